//! `--since` and `--staged`: the files that a branch has changed, and those that it may have broken.

use std::sync::Arc;

use anyhow::Result;
use rayon::prelude::*;

use super::changed_packages::ChangedPackages;
use super::merge_base::MergeBase;
use super::repo_context::RepoContext;
use super::since::{Changes, ComparedWith};
use crate::facts::{Fact, Facts};
use crate::files::listing::Unreadable;
use crate::files::target::Target;
use crate::git::GitError;
use crate::rules::{Check, Rule};
use crate::settings::{CONFIG_FILE, Choices, Config, Settings};
use crate::store::Store;

/// Gives the repository its targets. The result is the directories that could not be listed.
pub(super) fn select(
    repo: &mut RepoContext,
    comparison: ComparedWith,
    choices: &Choices,
) -> Result<Vec<Unreadable>> {
    let changes = Changes::since(comparison, &repo.tree, &repo.facts)?;
    let changes_every_rule = changes.include_layout() || changes.include(CONFIG_FILE);
    let packages = ChangedPackages::of(&changes);
    let mut facts_of_any_file = changes.facts();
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
        unchanged = repo.tree.all_targets(&mut unreadable);
        if let ComparedWith::Head(staged) = comparison {
            let deleted = staged.deleted_below(&repo.tree.root);
            unchanged.extend(deleted.filter_map(|path| Target::if_ours(path.into())));
        }
    }
    if for_any_file.is_empty() {
        let may_be_affected = |target: &Target| packages.may_affect(repo, target);
        unchanged = unchanged.into_par_iter().filter(may_be_affected).collect();
    } else if for_any_file
        .iter()
        .any(|rule| matches!(rule.check, Check::Script(_)))
    {
        unchanged.extend(repo.tree.script_targets(&mut unreadable));
    }

    changes.select_targets(&mut repo.tree, unchanged);
    if repo
        .tree
        .targets
        .iter()
        .all(|target| target.selected.is_direct())
    {
        return Ok(unreadable);
    }

    let old_store: Arc<dyn Store> = match changes.old_store(CONFIG_FILE) {
        Ok(store) => Arc::new(store),
        Err(error @ GitError::BlobsNotFetched(_)) => {
            repo.facts
                .notes
                .add(format!("old findings are reported too, since {error}"));
            return Ok(unreadable);
        }
        Err(error) => return Err(error.into()),
    };
    // The branch may be the one that mends the config or the layout. Then no finding is an old one.
    let Ok(old_config) = Config::load(&*old_store, &repo.tree, choices) else {
        return Ok(unreadable);
    };
    let settings = Settings::new(old_config, choices);
    let Ok(facts) = Facts::load(&old_store, &repo.tree, settings.sources.clone()) else {
        return Ok(unreadable);
    };
    repo.merge_base = Some(Arc::new(MergeBase {
        store: old_store,
        facts,
        settings,
        changed_facts,
        changes_every_rule,
    }));
    Ok(unreadable)
}
