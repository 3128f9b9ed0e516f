//! A rule's view of the facts. A rule declares the facts that it reads, and cannot read the others.
//! That is how `--since` knows which rules a change can affect.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashSet;
use jiff::civil::Date;

use super::ebuilds::{Ebuild, Holder};
use super::flags::global::GlobalFlags;
use super::flags::implicit::ImplicitFlags;
use super::history::{Blame, EntryOrigins};
use super::moves::Moves;
use super::on_demand::Holders;
use super::packages::Packages;
use super::teams::herds::Herds;
use super::teams::projects::Projects;
use super::{Facts, FactsError};
use crate::syntax::atom::Atom;
use crate::syntax::ebuild::{Eclass, Identity, Values};
use crate::syntax::mask::package_line::ProfileSyntax;

/// Something outside a file that a rule's findings in that file depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fact {
    /// Which ebuilds and other files the file's own package has.
    OwnVersions,
    /// What the own package's ebuilds say, with their eclasses and their cache.
    OwnEbuilds,
    /// Ebuilds that are read only to choose a fix or its help text. They never add or remove a finding, so a
    /// changed ebuild is no reason to run the rule.
    EbuildHints,
    /// Which categories and packages the repository and its masters have.
    Packages,
    /// The ebuilds of each package that the file names, and what they say.
    Ebuilds,
    /// `profiles/updates`.
    Moves,
    Projects,
    Herds,
    /// `use.desc`, `desc/`, `arch.list`, and the flags that `make.defaults` names.
    GlobalFlags,
    /// The `eapi` and `parent` files of the profiles.
    Profiles,
    /// Who added each line of the file, according to git.
    History,
    Today,
}

/// Every rule may ask about the repository's name and masters, since all facts depend on those.
#[derive(Clone, Copy)]
pub(crate) struct DeclaredFacts<'a> {
    facts: &'a Facts,
    declared: &'static [Fact],
}

impl<'a> DeclaredFacts<'a> {
    pub(crate) fn new(facts: &'a Facts, declared: &'static [Fact]) -> Self {
        Self { facts, declared }
    }

    pub(crate) fn require(self, fact: Fact) -> Result<(), FactsError> {
        if self.declared.contains(&fact) {
            Ok(())
        } else {
            Err(FactsError::Undeclared(format!("{fact:?}")))
        }
    }

    pub(crate) fn is_gentoo(self) -> bool {
        self.facts.is_gentoo()
    }

    pub(crate) fn sees_all_packages(self) -> bool {
        self.facts.sees_all_packages()
    }

    pub(crate) fn note_masters(self) {
        self.facts.note_masters();
    }

    pub(crate) fn operand(self, path: &Path) -> String {
        self.facts.operand(path)
    }

    /// The values of `--master`.
    pub(crate) fn given_masters(self) -> &'a [PathBuf] {
        &self.facts.sources.masters
    }

    pub(crate) fn holds_current_directory(self) -> bool {
        self.facts.holds_current_directory()
    }

    pub(crate) fn own_versions(self, package: &str) -> Result<Vec<String>, FactsError> {
        self.require(Fact::OwnVersions)?;
        self.facts.own_versions(package)
    }

    /// The name of a file in the package's directory that has the content of a `metadata.xml`.
    pub(crate) fn own_misnamed_file(self, package: &str) -> Result<Option<String>, FactsError> {
        self.require(Fact::OwnVersions)?;
        self.facts.misnamed_metadata(package)
    }

    pub(crate) fn own_ebuilds(self, package: &str) -> Result<Vec<Ebuild>, FactsError> {
        self.require(Fact::OwnEbuilds)?;
        self.facts.ebuilds(package)
    }

    pub(crate) fn ebuilds_as_hints(self, package: &str) -> Result<Vec<Ebuild>, FactsError> {
        self.require(Fact::EbuildHints)?;
        self.facts.ebuilds(package)
    }

    /// The slot and dependencies that an ebuild of the own package would have with the text `source`.
    pub(crate) fn values_of(self, identity: Identity, source: &str) -> Result<Values, FactsError> {
        self.require(Fact::OwnEbuilds)?;
        Ok(self.facts.values_of(identity, source.as_bytes()))
    }

    /// A function that finds an eclass by name, for reading the own package's ebuilds.
    pub(crate) fn eclass_finder(self) -> Result<impl Fn(&str) -> Option<Arc<Eclass>>, FactsError> {
        self.require(Fact::OwnEbuilds)?;
        Ok(move |name: &str| self.facts.eclass(name))
    }

    pub(crate) fn packages(self) -> Result<&'a Packages, FactsError> {
        self.require(Fact::Packages)?;
        Ok(self.facts.packages())
    }

    pub(crate) fn moves(self) -> Result<&'a Moves, FactsError> {
        self.require(Fact::Moves)?;
        self.facts.moves()
    }

    pub(crate) fn projects(self) -> Result<&'a Projects, FactsError> {
        self.require(Fact::Projects)?;
        self.facts.projects()
    }

    pub(crate) fn herds(self) -> Result<&'a Herds, FactsError> {
        self.require(Fact::Herds)?;
        self.facts.herds()
    }

    pub(crate) fn implicit_flags(self) -> Result<&'a ImplicitFlags, FactsError> {
        self.require(Fact::GlobalFlags)?;
        self.facts.implicit_flags()
    }

    pub(crate) fn all_ebuilds_as_hints(self, package: &str) -> Result<Vec<Ebuild>, FactsError> {
        self.require(Fact::EbuildHints)?;
        self.facts.all_ebuilds(package)
    }

    pub(crate) fn has_match(self, atom: &Atom) -> Result<bool, FactsError> {
        self.require(Fact::Ebuilds)?;
        self.facts.packages().has_match(atom)
    }

    /// The ebuilds of a package in the repository and in its masters.
    pub(crate) fn all_ebuilds(self, package: &str) -> Result<Vec<Ebuild>, FactsError> {
        self.require(Fact::Ebuilds)?;
        self.facts.all_ebuilds(package)
    }

    /// The flags that one of a package's ebuilds certainly has, in any repository.
    pub(crate) fn known_flags(self, package: &str) -> Result<Arc<HashSet<String>>, FactsError> {
        self.require(Fact::Ebuilds)?;
        self.facts.known_flags(package)
    }

    pub(crate) fn global_flags(self) -> Result<&'a GlobalFlags, FactsError> {
        self.require(Fact::GlobalFlags)?;
        self.facts.global_flags()
    }

    /// The syntax that package lines may use in the files of one profile directory.
    pub(crate) fn profile_syntax(self, directory: &Path) -> Result<ProfileSyntax, FactsError> {
        self.require(Fact::Profiles)?;
        self.facts.profile_syntax(directory)
    }

    pub(crate) fn has_foreign_parent(self, profile: &Path) -> Result<bool, FactsError> {
        self.require(Fact::Profiles)?;
        self.facts
            .own
            .as_ref()
            .map_or(Ok(false), |own| own.has_foreign_parent(profile))
    }

    /// The nearest repository with an ebuild that is known to match `atom`, including its slot.
    pub(crate) fn holder_of(self, atom: &Atom) -> Result<Option<Holder>, FactsError> {
        self.require(Fact::Ebuilds)?;
        self.facts.holder_of(atom)
    }

    /// Whether the repository itself has an ebuild of the package, and whether a master has one.
    pub(crate) fn holders_of(self, package: &str) -> Result<Holders, FactsError> {
        self.require(Fact::Packages)?;
        self.facts.holders_of(package)
    }

    /// Blames `text`, which is the present content of the file at `path`.
    pub(crate) fn blame(self, path: &Path, text: &str) -> Result<Blame, FactsError> {
        self.require(Fact::History)?;
        Blame::of(&self.facts.root, path, text)
    }

    pub(crate) fn entry_origins(self) -> Result<&'a EntryOrigins, FactsError> {
        self.require(Fact::History)?;
        self.facts.entry_origins()
    }

    pub(crate) fn today(self) -> Result<Date, FactsError> {
        self.require(Fact::Today)?;
        self.facts.today()
    }
}
