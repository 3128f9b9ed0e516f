//! A `metadata.xml` as a rule sees it.

use std::path::Path;

use super::maintainers::Maintainer;
use super::options::RuleOptions;
use crate::fix::style::Style;
use crate::repo::Facts;
use crate::repo::target::Place;
use crate::rules::data::structure::{self, Definition, Parent, Presence};
use crate::syntax::encoding::Encoding;
use crate::syntax::xml::{Document, Node};

pub const PACKAGE_ROOT: &str = "pkgmetadata";
pub const CATEGORY_ROOT: &str = "catmetadata";

/// Where a file is, and what is known there.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// From the repository's root.
    pub path: &'a Path,
    pub place: Place,
    pub facts: &'a Facts,
    pub options: &'a RuleOptions,
}

/// An element that stands where the format has, or once had, a place for it.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub node: Node<'a>,
    pub definition: &'static Definition,
}

pub struct Metadata<'a> {
    pub document: &'a Document<'a>,
    pub root: Node<'a>,
    /// What the root says that the file is.
    pub kind: Option<Parent>,
    pub encoding: Encoding,
    pub style: Style,
    pub path: &'a Path,
    pub place: Place,
    pub facts: &'a Facts,
    pub options: &'a RuleOptions,
    /// In document order.
    pub known: Vec<Known<'a>>,
    /// The package's own, in order.
    pub maintainers: Vec<Maintainer<'a>>,
}

impl<'a> Metadata<'a> {
    pub fn new(
        document: &'a Document<'a>,
        encoding: Encoding,
        style: Style,
        surroundings: Surroundings<'a>,
    ) -> Self {
        let root = document.root();
        let kind = match root.name() {
            PACKAGE_ROOT => Some(Parent::Package),
            CATEGORY_ROOT => Some(Parent::Category),
            _ => None,
        };
        let mut known = Vec::with_capacity(16);
        collect_known(root, kind, &mut known);
        let maintainers = root
            .named("maintainer")
            .filter(|_| kind == Some(Parent::Package))
            .map(Maintainer::new)
            .collect();
        let Surroundings {
            path,
            place,
            facts,
            options,
        } = surroundings;
        Self {
            document,
            root,
            kind,
            encoding,
            style,
            path,
            place,
            facts,
            options,
            known,
            maintainers,
        }
    }

    /// The known elements of one name in one place.
    pub fn all(
        &self,
        parent: Parent,
        name: &'static str,
    ) -> impl Iterator<Item = Node<'a>> + Clone {
        self.known
            .iter()
            .filter(move |known| known.definition.parent == parent && known.definition.name == name)
            .map(|known| known.node)
    }

    /// The known elements that are still part of the format.
    pub fn current(&self) -> impl Iterator<Item = Known<'a>> {
        self.known
            .iter()
            .copied()
            .filter(|known| known.definition.presence != Presence::Legacy)
    }

    /// Whether both its root and its directory say that it is a package's.
    pub fn is_package(&self) -> bool {
        self.kind == Some(Parent::Package) && self.place != Place::Category
    }

    /// `category/package`, for a package in a repository.
    pub fn package_name(&self) -> Option<&'a str> {
        self.path
            .parent()
            .filter(|_| self.place == Place::Package)?
            .to_str()
    }

    /// The versions of the package's ebuilds. Each call lists its directory.
    pub fn ebuild_versions(&self) -> Vec<String> {
        self.package_name()
            .map(|name| self.facts.packages().versions(name))
            .unwrap_or_default()
    }

    /// The root that the file's directory calls for.
    pub fn expected_root(&self) -> Option<&'static str> {
        match self.place {
            Place::Package => Some(PACKAGE_ROOT),
            Place::Category => Some(CATEGORY_ROOT),
            Place::Lone => None,
        }
    }
}

fn collect_known<'a>(element: Node<'a>, inside: Option<Parent>, known: &mut Vec<Known<'a>>) {
    let Some(parent) = inside else { return };
    for node in element.elements() {
        if let Some(definition) = structure::definition(parent, node.name()) {
            known.push(Known { node, definition });
            collect_known(node, definition.content.inside(), known);
        }
    }
}
