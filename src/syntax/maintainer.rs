//! Reads a `<maintainer>` element.

use std::borrow::Cow;

use super::address::normalize_name;
use super::xml::Node;

pub(crate) const MAINTAINER_NEEDED: &str = "maintainer-needed@gentoo.org";
pub(crate) const MAINTAINER_WANTED: &str = "maintainer-wanted@gentoo.org";
pub(crate) const PROXY_PROJECT: &str = "proxy-maint@gentoo.org";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MaintainerType {
    Person,
    Project,
}

impl MaintainerType {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Person => "person",
            Self::Project => "project",
        }
    }
}

/// Whether an address only says that the package has no maintainer.
pub(crate) fn is_nobody(address: &str) -> bool {
    [MAINTAINER_NEEDED, MAINTAINER_WANTED].contains(&normalize_name(address).as_ref())
}

/// Whether a herd's name only says that the package has no herd.
pub(crate) fn is_placeholder_herd(name: &str) -> bool {
    ["", "no-herd", "maintainer-needed", "maintainer-wanted"]
        .contains(&normalize_name(name).as_ref())
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Contact {
    pub email: String,
    pub name: Option<String>,
}

impl Contact {
    /// Reads any element with an `<email>` and perhaps a `<name>`.
    pub(crate) fn read(element: Node) -> Option<Self> {
        Some(Self {
            email: element.child_value("email")?.into(),
            name: element.child_value("name").map(Into::into),
        })
    }
}

/// A maintainer who is to be added to a file.
#[derive(Debug, Clone)]
pub(crate) struct NewMaintainer {
    pub contact: Contact,
    pub kind: MaintainerType,
}

/// A maintainer who is listed in a file.
pub(crate) struct Maintainer<'a> {
    pub node: Node<'a>,
    /// `None` if the address is missing, empty or hidden in an entity.
    pub email: Option<Cow<'a, str>>,
}

impl<'a> Maintainer<'a> {
    /// The maintainers directly in `<pkgmetadata>`, in order.
    pub(crate) fn all(root: Node<'a>) -> Vec<Self> {
        root.named("maintainer").map(Self::new).collect()
    }

    fn new(node: Node<'a>) -> Self {
        if node.named("email").any(Node::uses_entity) {
            return Self { node, email: None };
        }
        Self {
            node,
            email: node.child_value("email"),
        }
    }

    pub(crate) fn has_address(&self, address: &str) -> bool {
        let Some(email) = self.email.as_deref() else {
            return false;
        };
        if email.is_ascii() {
            email.eq_ignore_ascii_case(address)
        } else {
            normalize_name(email) == normalize_name(address)
        }
    }

    /// What `type=` says, in any letter case.
    pub(crate) fn stated_type(&self) -> Option<MaintainerType> {
        let stated = self.node.attribute_value("type");
        [MaintainerType::Person, MaintainerType::Project]
            .into_iter()
            .find(|kind| stated.eq_ignore_ascii_case(kind.as_str()))
    }

    pub(crate) fn restriction(&self) -> Cow<'a, str> {
        restriction(self.node)
    }

    pub(crate) fn is_outside_gentoo(&self) -> bool {
        self.email
            .as_deref()
            .is_some_and(|email| !normalize_name(email).ends_with("@gentoo.org"))
    }

    pub(crate) fn is_proxy(&self) -> bool {
        let proxied = self.node.attribute_value("proxied");
        self.has_address(PROXY_PROJECT) || proxied == "proxy" || proxied == "maintainer-and-proxy"
    }

    pub(crate) fn is_marked_proxied(&self) -> bool {
        self.node.attribute_value("proxied") == "yes"
    }

    /// Marked as proxied, or outside gentoo.org.
    pub(crate) fn is_proxied(&self) -> bool {
        self.is_marked_proxied() || (self.is_outside_gentoo() && !self.is_proxy())
    }
}

/// An element's `restrict=`; empty if the element applies to every version.
pub(crate) fn restriction(element: Node<'_>) -> Cow<'_, str> {
    let value = element.attribute_value("restrict");
    if value == "*" { "".into() } else { value }
}
