//! The package that a `metadata.xml` is in.

use std::cell::OnceCell;
use std::path::Path;

use crate::facts::ebuilds::Ebuild;
use crate::facts::{DeclaredFacts, Fact, FactsError};

/// Caches the package's ebuilds across all passes over its `metadata.xml`.
pub(crate) struct OwnPackage<'a> {
    /// The file's path from the repository's root.
    path: &'a Path,
    ebuilds: OnceCell<Result<Vec<Ebuild>, FactsError>>,
}

impl<'a> OwnPackage<'a> {
    pub(crate) fn of_file(path: &'a Path) -> Self {
        Self {
            path,
            ebuilds: OnceCell::new(),
        }
    }

    pub(super) fn directory(&self) -> &'a Path {
        self.path.parent().unwrap_or(self.path)
    }

    /// `category/package`.
    pub(super) fn name(&self) -> Option<&'a str> {
        self.path.parent()?.to_str()
    }

    /// The ebuilds are read only once for a file.
    pub(super) fn ebuilds(&self, facts: DeclaredFacts) -> Result<&[Ebuild], FactsError> {
        let Some(name) = self.name() else {
            return Ok(&[]);
        };
        // An earlier rule may have cached the ebuilds, so check here too that this rule declares `Fact::OwnEbuilds`.
        facts.require(Fact::OwnEbuilds)?;
        let ebuilds = self.ebuilds.get_or_init(|| facts.own_ebuilds(name));
        ebuilds.as_deref().map_err(Clone::clone)
    }
}
