//! For `--since`: the unchanged files in which a change to some packages' ebuilds may cause a finding.
//! Nearly always, those are only the files that name one of the packages.

use anyhow::Result;
use bstr::ByteSlice;
use foldhash::HashSet;

use super::changes::BranchChanges;
use crate::facts::Fact;
use crate::files::kind::FileKind;
use crate::files::target::Target;
use crate::plan::repo_context::RepoContext;
use crate::store::{FileContent, Links};
use crate::syntax::references::{bare_names, may_hide_names, qualified_names};

pub(super) struct ChangedPackages<'a> {
    names: HashSet<&'a str>,
    /// `names` without their categories.
    bare_names: HashSet<&'a str>,
    /// The facts about these packages that may have changed.
    pub(super) facts: Vec<Fact>,
}

impl<'a> ChangedPackages<'a> {
    pub(crate) fn of(changes: &'a BranchChanges) -> Self {
        let names = changes.packages_with_changed_ebuilds();
        let mut facts = Vec::new();
        if !names.is_empty() {
            facts.push(Fact::Ebuilds);
        }
        if changes.may_add_or_remove_package() {
            facts.push(Fact::Packages);
        }
        let bare_names = names
            .iter()
            .filter_map(|name| name.rsplit('/').next())
            .collect();
        Self {
            names,
            bare_names,
            facts,
        }
    }

    /// Whether a file may depend on the changed packages without naming them: through a package move, or
    /// through a category that is not listed and exists only because it has packages.
    pub(super) fn reach_beyond_their_names(&self, repo: &RepoContext) -> Result<bool> {
        let mut rules = repo.settings.rules.all();
        if !self.facts.contains(&Fact::Packages)
            || !rules.any(|rule| rule.reads_any(&[Fact::Packages]))
        {
            return Ok(false);
        }
        let moves = repo.facts.moves()?;
        let categories = repo.facts.packages().listed_categories()?;
        for name in &self.names {
            let (category, _) = name.split_once('/').unwrap_or_default();
            if !categories.contains(category)
                || moves.replay(name).is_some()
                || !moves.former_names(name).is_empty()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn may_affect(&self, repo: &RepoContext, target: &Target) -> bool {
        let rules = repo.settings.rules_for(&target.path, target.kind);
        if !rules.iter().any(|rule| rule.reads_any(&self.facts)) {
            return false;
        }
        let path = repo.tree.path_of(target);
        let bytes = match repo
            .store
            .read(&path, target.kind.size_limit(), Links::Refuse)
        {
            Ok(FileContent::Bytes(bytes)) => bytes,
            Ok(FileContent::Missing | FileContent::NotRegular) => return false,
            // The run reports the error.
            Err(_) => return true,
        };
        if may_hide_names(&bytes) {
            return true;
        }
        let text = bytes.to_str_lossy();
        if matches!(target.kind, FileKind::Metadata(_)) {
            bare_names(&text).any(|word| self.bare_names.contains(word.of(&text)))
        } else {
            qualified_names(&text).any(|name| self.names.contains(name))
        }
    }
}
