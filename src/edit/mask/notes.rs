//! What the author of a new mask should know.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use crate::analysis::usage::Usage;
use crate::facts::{DeclaredFacts, Fact};
use crate::files::kind::FileKind;
use crate::files::target::Target;
use crate::mentions::{Mentions, Need};
use crate::messages::listed;
use crate::plan::RepoContext;
use crate::syntax::atom::Atom;
use crate::syntax::mask::{Line, LineForm, Word};

pub(super) fn on_new_lines(
    repo: &RepoContext,
    target: &Target,
    lines: &[&Line],
) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    let mut atoms = Vec::new();
    for line in lines {
        let Ok(atom) = Atom::parse(line.subject()) else {
            continue;
        };
        if !repo.facts.packages().has_match(&atom)? {
            let remark = if repo.facts.sees_all_packages() {
                ""
            } else {
                " in the repositories that were found"
            };
            notes.push(format!("{} matches no ebuild{remark}", line.subject()));
        } else if target.kind.line_form() == Some(LineForm::SpecificationAndFlags) {
            notes.extend(unknown_flags(repo, atom.name, line)?);
        } else if target.kind == FileKind::Mask {
            atoms.push(atom);
        }
    }
    match dependents(repo, &atoms) {
        Ok(found) => notes.extend(found),
        Err(error) => notes.push(format!("cannot check for reverse dependencies: {error:#}")),
    }
    Ok(notes)
}

fn unknown_flags(repo: &RepoContext, package: &str, line: &Line) -> Result<Vec<String>> {
    let facts = DeclaredFacts::new(&repo.facts, &[Fact::Ebuilds, Fact::GlobalFlags]);
    let ebuilds = facts.all_ebuilds(package)?;
    let mut notes = Vec::new();
    if let Some(usage) = Usage::of(&ebuilds) {
        for flag in line.words().map(Word::name) {
            if usage.surely_lacks(flag, facts)? {
                notes.push(format!("no ebuild of {package} has the flag `{flag}`"));
            }
        }
    }
    Ok(notes)
}

/// For each package whose versions `atoms` all mask, a note on the packages that depend on it.
fn dependents(repo: &RepoContext, atoms: &[Atom]) -> Result<Vec<String>> {
    let mut masked = Vec::new();
    let mut by_package = BTreeMap::<&str, Vec<&Atom>>::new();
    for atom in atoms {
        by_package.entry(atom.name).or_default().push(atom);
    }
    for (package, own) in by_package {
        let ebuilds = repo.facts.all_ebuilds(package)?;
        if ebuilds
            .iter()
            .all(|ebuild| own.iter().any(|atom| ebuild.matches(atom) == Some(true)))
        {
            masked.push(package.to_owned());
        }
    }
    if masked.is_empty() || !repo.tree.is_whole_tree() {
        return Ok(Vec::new());
    }
    let mentions = Mentions::of(repo, &masked, &|_, _| {})?.list;
    let mut users_by_package = BTreeMap::<&str, BTreeSet<String>>::new();
    for mention in mentions
        .iter()
        .filter(|mention| mention.need == Need::Certain)
    {
        let user = mention.package().to_owned();
        // `masked` is sorted.
        if masked.binary_search(&user).is_err() {
            users_by_package
                .entry(&mention.name)
                .or_default()
                .insert(user);
        }
    }
    let mut notes = Vec::new();
    for (package, users) in users_by_package {
        notes.push(format!(
            "all versions of {package} are now masked, but the package is needed by {}",
            listed(&Vec::from_iter(users))
        ));
    }
    Ok(notes)
}
