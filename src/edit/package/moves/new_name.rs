//! Whether a package may take a name.

use anyhow::{Result, bail};

use super::directory::{PackageMove, never_merges};
use crate::edit::package::shared::doubts::Doubts;
use crate::edit::package::shared::operand::why_missing;
use crate::git::{self, CommittedFiles};
use crate::mentions::elsewhere::{for_each_line, profile_files};
use crate::messages::{Message, suggest};
use crate::plan::RepoContext;
use crate::syntax::atom::{Atom, is_account};
use crate::syntax::position::line_of;
use crate::syntax::references::{self, Purpose};

pub(super) fn require_possible(
    repo: &RepoContext,
    moving: PackageMove,
    doubts: &mut Doubts,
) -> Result<()> {
    let PackageMove { old, new, .. } = moving;
    let facts = &repo.facts;
    let moves = facts.moves()?;
    if old == new {
        bail!("the package is already called {new}; give a different new name");
    }
    if is_account(old) || is_account(new) {
        bail!(
            "acct-user and acct-group packages cannot be moved, because the package name is the \
             account name; add a new package instead"
        );
    }
    let is_recorded = moves.last_name(old, facts.packages())?.as_deref() == Some(new);
    if moving.source == old {
        require_free(repo, moving, is_recorded, doubts)?;
    } else {
        require_moved_by_hand(repo, moving, is_recorded, doubts)?;
    }
    require_category(repo, moving, doubts)?;
    doubt_masters(repo, moving, doubts)?;
    doubt_blockers(repo, moving, doubts)?;
    if let Some(holder) = moves.replay(new)
        && holder != old
    {
        bail!(
            "the name {new} is reserved, because an earlier move renames it to {holder}; choose another name"
        );
    }
    Ok(())
}

/// Portage applies a move to the installed package, whichever repository it came from.
fn doubt_masters(repo: &RepoContext, moving: PackageMove, doubts: &mut Doubts) -> Result<()> {
    let PackageMove {
        old, new, source, ..
    } = moving;
    let masters = &repo.facts.masters;
    if repo.facts.holders_of(old)?.master {
        let problem = format!(
            "a master also has {old}; after the move, users could install both {old} and {new}, and their files may collide"
        );
        let help = format!(
            "keep the old name, or make sure that {new} and {old} do not install the same files"
        );
        doubts.at_path(source, Message::new(problem).help(help));
    }
    if !masters.missing.is_empty() || masters.found.iter().any(|master| !master.is_complete) {
        doubts.for_missing_master(&format!("check whether a master has {old} or {new}"));
    }
    Ok(())
}

/// A package that blocks its new name would block itself.
fn doubt_blockers(repo: &RepoContext, moving: PackageMove, doubts: &mut Doubts) -> Result<()> {
    let PackageMove { new, source, .. } = moving;
    for ebuild in repo.facts.ebuilds(source)? {
        for reference in references::in_script(&ebuild.source, &|name| name == new) {
            let atom = Atom::parse(reference.without_flags()).ok();
            if reference.purpose == Purpose::Blocker && ebuild.may_match(atom) {
                let message = Message::new(format!(
                    "this ebuild blocks {new}, so after the move it would block itself"
                ))
                .help("delete the blocker first");
                doubts.at_line(
                    &ebuild.path(source),
                    line_of(&ebuild.source, reference.span.start),
                    message,
                );
            }
        }
    }
    Ok(())
}

/// Checks that the new name is free, for a move whose old directory still exists.
fn require_free(
    repo: &RepoContext,
    moving: PackageMove,
    is_recorded: bool,
    doubts: &mut Doubts,
) -> Result<()> {
    let PackageMove { old, new, .. } = moving;
    let root = &repo.tree.root;
    let committed = CommittedFiles::below(root, &[old.as_ref(), new.as_ref()])?;
    let is_committed = |package: &str| {
        committed
            .as_ref()
            .is_some_and(|files| files.has_file_below(&root.join(package)))
    };
    // A killed run would have recorded the move first, and would have committed nothing.
    if moving.has_begun && (is_committed(new) || !is_recorded) {
        bail!(never_merges(new));
    }
    if is_committed(new) && !is_committed(old) {
        doubts.at_path(
            old,
            Message::new(format!(
                "you asked to move {old} to {new}, but the last commit has only {new}; the names may be in the wrong order"
            ))
            .help("give the old name first"),
        );
    }
    if repo.facts.holders_of(new)?.master && !is_recorded {
        doubts.at_path(
            old,
            Message::new(format!(
                "a master already has {new}, so the move would merge two packages"
            ))
            .help("choose another name, unless they are the same package"),
        );
    }
    if !is_recorded {
        doubt_profile_lines(repo, new, doubts)?;
    }
    Ok(())
}

/// A profile line left over from an earlier package called `new` would start to apply to the moved package.
fn doubt_profile_lines(repo: &RepoContext, new: &str, doubts: &mut Doubts) -> Result<()> {
    let message = Message::new(format!(
        "a profile already has a line for {new}, which would apply to the moved package"
    ))
    .help("delete the line first, unless it is meant for this package");
    for target in profile_files(repo)? {
        for_each_line(repo, &target, new, &mut |number, line| {
            if line.package() == Some(new) {
                doubts.at_line(&target.path, number, message.clone());
            }
        })?;
    }
    Ok(())
}

/// Checks that the package was already moved to `new`, for a move whose old directory is gone.
fn require_moved_by_hand(
    repo: &RepoContext,
    moving: PackageMove,
    is_recorded: bool,
    doubts: &mut Doubts,
) -> Result<()> {
    let PackageMove { old, new, .. } = moving;
    if !moving.has_begun || repo.facts.holders_of(old)?.master {
        bail!(why_missing(&repo.facts, old)?);
    }
    if !is_recorded && git::has_ever_had(&repo.tree.root, old.as_ref())? == Some(false) {
        doubts.at_path(
            new,
            Message::new(format!("{old} does not appear in the git history"))
                .help("check the spelling, and give the old name first"),
        );
    }
    Ok(())
}

fn require_category(repo: &RepoContext, moving: PackageMove, doubts: &mut Doubts) -> Result<()> {
    let packages = repo.facts.packages();
    let [own, category] =
        [moving.old, moving.new].map(|name| name.split('/').next().unwrap_or_default());
    let listed = packages.listed_categories()?;
    if category == own || listed.contains(category) {
        return Ok(());
    }
    let closest = suggest::closest(category, listed.iter().map(String::as_str));
    let advice = closest.map_or(String::new(), |name| {
        format!("did you mean `{name}`? If not, ")
    });
    if repo.facts.masters.missing.is_empty() {
        bail!(
            "the category `{category}` is not listed in this repository or its masters; \
             {advice}add it to profiles/categories first"
        );
    }
    if !packages.category_exists(category)? {
        let message = Message::new(format!(
            "the category `{category}` is not in profiles/categories, and a master is missing"
        ));
        doubts.at_path(
            "profiles/categories",
            message.help(format!("{advice}pass --master PATH")),
        );
    }
    Ok(())
}
