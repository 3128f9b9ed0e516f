//! A package's maintainers: reading them, writing new ones, and the comment that stands in for none.

use std::borrow::Cow;

use super::metadata::Metadata;
use crate::fix::Edit;
use crate::fix::markup::{Markup, attribute};
use crate::repo::fold;
use crate::repo::projects::{Contact, MaintainerType, Projects};
use crate::syntax::xml::{Kind, Node};

pub const NEEDED: &str = "maintainer-needed@gentoo.org";
pub const WANTED: &str = "maintainer-wanted@gentoo.org";
pub const PROXY_PROJECT: &str = "proxy-maint@gentoo.org";
const NEEDED_COMMENT: &str = "maintainer-needed";

pub struct Maintainer<'a> {
    pub node: Node<'a>,
    /// Nothing if it is missing, empty or hidden in an entity.
    pub email: Option<Cow<'a, str>>,
}

impl<'a> Maintainer<'a> {
    pub fn new(node: Node<'a>) -> Self {
        Self {
            node,
            email: node
                .child_value("email")
                .filter(|_| !node.named("email").any(Node::uses_entity)),
        }
    }

    pub fn is(&self, address: &str) -> bool {
        self.email.as_deref().is_some_and(|email| {
            email.eq_ignore_ascii_case(address)
                || (!email.is_ascii() && fold(email) == fold(address))
        })
    }

    /// What `type=` says, in any letter case.
    pub fn stated_type(&self) -> Option<MaintainerType> {
        let stated = self.node.attribute_value("type");
        [MaintainerType::Person, MaintainerType::Project]
            .into_iter()
            .find(|kind| stated.eq_ignore_ascii_case(kind.as_str()))
    }

    pub fn is_project(&self, projects: &Projects) -> bool {
        self.stated_type() == Some(MaintainerType::Project)
            || self
                .email
                .as_deref()
                .is_some_and(|email| projects.type_of(email) == MaintainerType::Project)
    }

    pub fn restriction(&self) -> Cow<'a, str> {
        restriction(self.node)
    }

    pub fn is_outside_gentoo(&self) -> bool {
        self.email
            .as_deref()
            .is_some_and(|email| !fold(email).ends_with("@gentoo.org"))
    }

    pub fn is_proxy(&self) -> bool {
        self.is(PROXY_PROJECT)
            || matches!(
                self.node.attribute_value("proxied").as_ref(),
                "proxy" | "maintainer-and-proxy"
            )
    }

    /// Marked so, or outside gentoo.org.
    pub fn is_proxied(&self) -> bool {
        self.node.attribute_value("proxied") == "yes"
            || (self.is_outside_gentoo() && !self.is_proxy())
    }
}

/// An element's `restrict=`; empty if it holds for every version.
pub fn restriction(element: Node<'_>) -> Cow<'_, str> {
    Some(element.attribute_value("restrict"))
        .filter(|value| value != "*")
        .unwrap_or_default()
}

#[derive(Debug, Clone)]
pub struct NewMaintainer {
    pub contact: Contact,
    pub kind: MaintainerType,
}

impl NewMaintainer {
    /// Typed as `maintainer-type` would type it; a project gets its name.
    pub fn of(email: &str, name: Option<&str>, projects: &Projects) -> Self {
        let name = name
            .map(str::to_owned)
            .or_else(|| projects.contact(email)?.name);
        Self {
            contact: Contact {
                email: email.into(),
                name,
            },
            kind: projects.type_of(email),
        }
    }

    pub fn markup(&self, further_attributes: &str) -> Markup {
        let name = self
            .contact
            .name
            .as_deref()
            .map(|name| Markup::value("name", name));
        let children = [Markup::value("email", &self.contact.email)]
            .into_iter()
            .chain(name)
            .collect();
        Markup::Container {
            name: "maintainer",
            attributes: attribute("type", self.kind.as_str()) + further_attributes,
            children,
        }
    }
}

/// The `<!-- maintainer-needed -->` comments in the root.
pub fn needed_comments<'a>(metadata: &Metadata<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
    metadata
        .root
        .children()
        .filter(|child| child.kind() == Kind::Comment && child.inner_raw().trim() == NEEDED_COMMENT)
}

/// Whether anything but the `<maintainer>`s may name somebody: a herd, or something misspelt, misplaced or in an entity.
pub fn may_name_others(metadata: &Metadata) -> bool {
    let names_somebody = |node: Node| matches!(node.name(), "herd" | "maintainer" | "email");
    let hides_somebody = |child: Node| match child.name() {
        "maintainer" | "upstream" => child.descendants().any(|inner| inner.name() == "herd"),
        _ => names_somebody(child) || child.descendants().any(names_somebody),
    };
    metadata.root.elements().any(hides_somebody)
        || metadata.root.children().any(|child| {
            child.kind() == Kind::Text && (child.uses_entity() || child.raw().contains('@'))
        })
}

/// Corrects a comment that says `maintainer-needed` but for case and punctuation, or else adds one.
pub fn add_needed_comment(metadata: &Metadata) -> Vec<Edit> {
    let is_near_miss = |child: &Node| {
        let letters: String = child
            .inner_raw()
            .chars()
            .filter(|letter| letter.is_alphanumeric())
            .take(32)
            .flat_map(char::to_lowercase)
            .collect();
        child.kind() == Kind::Comment
            && !child.inner_raw().contains(['?', '<'])
            && letters == "maintainerneeded"
    };
    let comment = [Markup::comment(NEEDED_COMMENT)];
    match metadata.root.children().find(is_near_miss) {
        Some(near_miss) => metadata.style.replace(near_miss, &comment),
        None => metadata.style.prepend(metadata.root, &comment),
    }
}
