//! `--since` and `--staged`: the files that a branch has changed, and those that it may have broken.

use std::path::PathBuf;
use std::sync::{Arc, Once};

use anyhow::Result;
use rayon::prelude::*;

use super::changed_packages::ChangedPackages;
use super::changes::{BranchChanges, ComparedWith};
use crate::facts::{Fact, Facts};
use crate::files::listing::Unreadable;
use crate::files::target::Target;
use crate::messages::{listed, printable};
use crate::plan::merge_base::{MergeBase, note_unfetched};
use crate::plan::repo_context::RepoContext;
use crate::rules::{Check, Rule};
use crate::settings::{CONFIG_FILE, Choices, Config, Settings};
use crate::store::Store;

/// Sets the targets and the bases of `repo`. Returns the directories that could not be listed.
pub(crate) fn select(
    repo: &mut RepoContext,
    comparison: ComparedWith,
    choices: &Choices,
) -> Result<Vec<Unreadable>> {
    let since_each_base = BranchChanges::since(comparison, repo)?;
    // A finding that HEAD lacks comes from a file that differs from HEAD, so the first base chooses the targets.
    let Some(changes) = since_each_base.first() else {
        return Ok(Vec::new());
    };
    let changes_every_rule = changes.include_layout() || changes.include(CONFIG_FILE);
    let packages = ChangedPackages::of(changes);
    let mut facts_of_any_file = changes.facts(&repo.settings.sources);
    if packages.reach_beyond_their_names(repo)? {
        facts_of_any_file.push(Fact::Packages);
    }
    let changed_facts = [&facts_of_any_file[..], &packages.facts].concat();
    let rules_reading = |facts: &[Fact]| -> Vec<&Rule> {
        let rules = repo.settings.rules.all();
        rules
            .filter(|rule| changes_every_rule || rule.reads_any(facts))
            .collect()
    };
    let for_any_file = rules_reading(&facts_of_any_file);

    let mut unreadable = Vec::new();
    let mut unchanged = Vec::new();
    if !rules_reading(&changed_facts).is_empty() {
        unchanged = repo.tree.all_targets(&*repo.store, &mut unreadable);
    }
    if for_any_file.is_empty() {
        let may_be_affected = |target: &Target| packages.may_affect(repo, target);
        unchanged = unchanged.into_par_iter().filter(may_be_affected).collect();
    } else if for_any_file
        .iter()
        .any(|rule| matches!(rule.check, Check::Script(_)))
    {
        unchanged.extend(repo.tree.script_targets(&*repo.store, &mut unreadable));
    }

    let caller = match comparison {
        ComparedWith::MergeBaseOf(_) => None,
        ComparedWith::Head(staged) => Some(&staged.caller),
    };
    let withheld = changes.select_targets(&mut repo.tree, unchanged, caller);
    if !withheld.is_empty() {
        let paths: Vec<String> = withheld
            .iter()
            .map(|path| printable::path(&repo.shown(path)))
            .collect();
        repo.facts.notes.add(format!(
            "these files were not checked, because pre-commit did not pass them to glepfix: {}",
            listed(&paths)
        ));
    }

    for changes in &since_each_base {
        let store: Arc<dyn Store> = Arc::new(changes.old_store()?);
        // The change itself may repair a broken config or layout. Then no finding counts as old.
        let Ok(config) = Config::load(&*store, &repo.tree, choices) else {
            note_unfetched(&changes.difference, &repo.facts);
            break;
        };
        let settings = Settings::new(config, choices);
        let Ok(facts) = Facts::load(&store, &repo.tree, settings.sources.clone()) else {
            note_unfetched(&changes.difference, &repo.facts);
            break;
        };
        repo.bases.push(Arc::new(MergeBase {
            store,
            facts,
            settings,
            changed: changes.paths().map(PathBuf::from).collect(),
            former_packages: changes.former_packages(),
            difference: Arc::clone(&changes.difference),
            has_failed: Once::new(),
            changed_facts: changed_facts.clone(),
            changes_every_rule,
        }));
    }
    Ok(unreadable)
}
