//! A `metadata.xml` as a rule sees it.

use super::context::Context;
use super::own_package::OwnPackage;
use crate::data::structure::{self, ContentModel, Definition, Parent, Presence};
use crate::facts::FactsError;
use crate::facts::ebuilds::Ebuild;
use crate::files::kind::Place;
use crate::fix::style::{Style, Unit};
use crate::messages::SuggestedCommand;
use crate::syntax::encoding::Encoding;
use crate::syntax::maintainer::Maintainer;
use crate::syntax::xml::{CATEGORY_ROOT, Document, Node, PACKAGE_ROOT};

/// An element that the format allows, or once allowed, inside its parent.
#[derive(Clone, Copy)]
pub(crate) struct Known<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) definition: &'static Definition,
}

pub(crate) struct Metadata<'a> {
    pub(crate) document: &'a Document<'a>,
    pub(crate) root: Node<'a>,
    /// The kind of file, according to the root element's name.
    pub(crate) kind: Option<Parent>,
    pub(crate) encoding: Encoding,
    /// The style in which a rule writes what it inserts.
    pub(crate) style: Style,
    /// The indentation unit that `xml-layout` gives the file.
    pub(crate) own_unit: Unit,
    pub(crate) place: Place,
    pub(crate) context: Context<'a>,
    /// The elements that the format allows, or once allowed, inside their parents, in document order.
    pub(crate) known: Vec<Known<'a>>,
    /// The package's own maintainers (not upstream's), in order.
    pub(crate) maintainers: Vec<Maintainer<'a>>,
    /// The file's text before any fix, which is what a suggested command would run on.
    pub(crate) original: &'a str,
    package: &'a OwnPackage<'a>,
}

impl<'a> Metadata<'a> {
    pub(crate) fn new(
        document: &'a Document<'a>,
        encoding: Encoding,
        style: Style,
        own_unit: Unit,
        place: Place,
        context: Context<'a>,
        package: &'a OwnPackage<'a>,
    ) -> Self {
        let root = document.root();
        let kind = match root.name() {
            PACKAGE_ROOT => Some(Parent::Package),
            CATEGORY_ROOT => Some(Parent::Category),
            _ => None,
        };
        let mut known = Vec::with_capacity(16);
        collect_known(root, kind, &mut known);
        let maintainers = if kind == Some(Parent::Package) {
            Maintainer::all(root)
        } else {
            Vec::new()
        };
        Self {
            document,
            root,
            kind,
            encoding,
            style,
            own_unit,
            place,
            context,
            known,
            maintainers,
            original: root.source(),
            package,
        }
    }

    /// The known elements called `name` inside `parent`.
    pub(crate) fn all(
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
    pub(crate) fn current(&self) -> impl Iterator<Item = Known<'a>> {
        self.known
            .iter()
            .copied()
            .filter(|known| known.definition.presence != Presence::Legacy)
    }

    /// The root and the known containers. Empty unless the root is `<pkgmetadata>` or `<catmetadata>`.
    pub(crate) fn containers(&self) -> impl Iterator<Item = Node<'a>> {
        let inner = self
            .known
            .iter()
            .filter(|known| matches!(known.definition.content, ContentModel::Container(_)));
        self.kind
            .map(|_| self.root)
            .into_iter()
            .chain(inner.map(|known| known.node))
    }

    /// Whether the root is `<pkgmetadata>` and the file is not in a category's directory.
    pub(crate) fn is_package(&self) -> bool {
        self.kind == Some(Parent::Package) && self.place != Place::Category
    }

    /// `category/package`, for a package in a repository.
    pub(crate) fn package_name(&self) -> Option<&'a str> {
        if self.place != Place::Package {
            return None;
        }
        self.package.name()
    }

    /// A suggested command that edits this package: `words`, the package and `--write`.
    pub(crate) fn command(&self, words: &[&str]) -> SuggestedCommand {
        let package = self.context.facts.operand(self.package.directory());
        SuggestedCommand::writing(&[words, &[&package]].concat())
    }

    /// The versions of the package's ebuilds. Each call lists the package's directory again.
    pub(crate) fn ebuild_versions(&self) -> Result<Vec<String>, FactsError> {
        match self.package_name() {
            Some(name) => self.context.facts.own_versions(name),
            None => Ok(Vec::new()),
        }
    }

    /// The package's ebuilds, newest first. Empty unless the file belongs to a package in a repository.
    pub(crate) fn ebuilds(&self) -> Result<&'a [Ebuild], FactsError> {
        if self.place != Place::Package || !self.is_package() {
            return Ok(&[]);
        }
        self.package.ebuilds(self.context.facts)
    }

    /// The root element that the file's directory requires.
    pub(crate) fn expected_root(&self) -> Option<&'static str> {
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
