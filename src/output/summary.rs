//! The closing summary: what was done, what is left, and the next step.

use std::cmp::Reverse;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use crate::apply::{Applied, Committed};
use crate::engine::Diagnostic;
use crate::fix::{OptionHint, Rank, Safety, Severity};
use crate::git;
use crate::messages::printable::{self, count};
use crate::plan::{Plan, RepoContext};

pub(crate) fn lines(plan: &Plan, applied: &Applied) -> Vec<String> {
    let mut lines = vec![what_was_done(plan, applied)];
    lines.extend(losses(plan));
    lines.extend(how_to_adopt(plan));
    if let Applied::Committed(all) = applied {
        let here = std::env::current_dir().unwrap_or_default();
        for committed in all {
            let is_here = all.len() == 1 && here.starts_with(&committed.top);
            lines.push(how_to_undo(committed, is_here));
        }
    }
    lines.extend(how_to_review(plan, applied));
    let in_layout = plan.changed_in_layout();
    if 2 * in_layout > plan.changed() {
        let verb = if in_layout == 1 { "changes" } else { "change" };
        lines.push(format!(
            "Of these, {in_layout} {verb} in layout alone; --style lenient leaves what is only a matter of \
             taste, and `glepfix init` makes that the default."
        ));
    }
    let left: Vec<&Diagnostic> = plan
        .report
        .diagnostics
        .iter()
        .filter(|diagnostic| !diagnostic.is_planned())
        .collect();
    if !left.is_empty() {
        lines.push(what_is_left(&left));
    }
    lines.extend(hints(&left));
    lines
}

fn what_was_done(plan: &Plan, applied: &Applied) -> String {
    let changed = plan.changed();
    let checked = count(plan.report.checked, "file");
    let is_clean = changed == 0 && plan.report.diagnostics.is_empty();
    if is_clean && plan.report.checked == 0 {
        "Checked no file.".into()
    } else if is_clean && !plan.report.skipped.is_empty() {
        format!(
            "Checked {checked} and found nothing; skipped {}.",
            plan.report.skipped.len()
        )
    } else if is_clean && plan.report.without_file > 0 {
        format!("Checked {checked} and found nothing.")
    } else if is_clean {
        format!("Checked {checked}: all in order.")
    } else if changed == 0 {
        format!("Checked {checked}, and changed none.")
    } else if matches!(applied, Applied::Shown) {
        if plan.is_of_index {
            format!(
                "{changed} of {checked} would change; run `glepfix --staged --write`, and `git add` the result."
            )
        } else {
            format!(
                "{changed} of {checked} would change; run again with --write or --commit to do it."
            )
        }
    } else {
        format!("Rewrote {changed} of {checked}.")
    }
}

/// From this many files on, nobody reads the whole diff.
const LARGE_RUN: usize = 20;

fn how_to_review(plan: &Plan, applied: &Applied) -> Option<String> {
    let place = root_operand(plan.series.first()?.repo);
    let since = match applied {
        Applied::Committed(all) if all.len() == 1 => format!(" --since {}", all[0].parent),
        Applied::Written if git::guess_top(&plan.series[0].repo.tree.root).is_some() => {
            String::new()
        }
        _ => return None,
    };
    (plan.changed() >= LARGE_RUN)
        .then(|| format!("To see on one page what this means: glepfix review{since}{place}"))
}

/// The line that reports dropped herds, orphaned packages and removed Manifest signatures.
fn losses(plan: &Plan) -> Option<String> {
    let mut effects = Vec::new();
    let mut herds = HashSet::default();
    let mut packages = 0;
    for notes in plan.notes_by_file(Rank::DroppedHerd) {
        // Each note names one herd.
        herds.extend(notes.iter().map(|note| note.text().to_lowercase()));
        packages += 1;
    }
    if packages > 0 {
        effects.push(format!(
            "drops {} from {}",
            count(herds.len(), "herd"),
            count(packages, "package")
        ));
    }
    let orphans = plan.notes_by_file(Rank::LastMaintainer).count();
    if orphans > 0 {
        effects.push(format!(
            "leaves {} without a maintainer",
            count(orphans, "package")
        ));
    }
    let unsigned = plan
        .changes()
        .filter(|change| change.removes_signature())
        .count();
    if unsigned > 0 {
        effects.push(format!(
            "removes the signature from {}",
            count(unsigned, "Manifest")
        ));
    }
    (!effects.is_empty()).then(|| format!("This {}.", effects.join(", and ")))
}

/// In an overlay, a package without a maintainer often belongs to the overlay's owner.
fn how_to_adopt(plan: &Plan) -> Option<String> {
    let marked = plan.notes_by_file(Rank::Orphaned).count();
    let repo = plan.series.first()?.repo;
    if marked == 0 || repo.facts.is_gentoo() || !repo.tree.is_whole_tree() {
        return None;
    }
    Some(format!(
        "This marks {} as maintainer-needed. To adopt all such packages: glepfix maintainer add --orphans{}",
        count(marked, "package"),
        root_operand(repo)
    ))
}

/// The repository's root as a command's last argument, with a leading space. Empty if the root is `.`, the default.
fn root_operand(repo: &RepoContext) -> String {
    match repo.facts.operand(Path::new("")).as_str() {
        "." => String::new(),
        root => format!(" {}", printable::shell_word(root.as_ref())),
    }
}

/// Suggests `git checkout`, which keeps other staged and unstaged work. No mode of `git reset` does that.
fn how_to_undo(committed: &Committed, is_here: bool) -> String {
    let Committed {
        count: number,
        top,
        branch,
        parent,
    } = committed;
    let mut command = vec!["git".to_owned()];
    if !is_here {
        command.extend(["-C".into(), printable::shell_word(top.as_os_str())]);
    }
    command.push("checkout".into());
    match branch {
        Some(branch) => command.extend(["-B".into(), printable::shell_word(branch)]),
        None => command.push("--detach".into()),
    }
    let commits = count(*number, "commit");
    let branch = printable::path(branch.as_deref().map_or(Path::new("HEAD"), Path::new));
    format!(
        "Made {commits} on {branch}. To undo them: {} {parent}",
        command.join(" ")
    )
}

fn what_is_left(left: &[&Diagnostic]) -> String {
    let errors = left
        .iter()
        .filter(|diagnostic| diagnostic.severity == Severity::Error)
        .count();
    let counts = format!(
        "{} and {}",
        count(errors, "error"),
        count(left.len() - errors, "warning")
    );
    match left
        .iter()
        .filter(|diagnostic| diagnostic.fix.safety() == Some(Safety::Unsafe))
        .count()
    {
        0 => format!("Left to do: {counts}."),
        fixable => format!("Left to do: {counts}; --unsafe-fixes would fix {fixable} of them."),
    }
}

/// The options that would resolve the remaining findings, the most useful first.
fn hints(left: &[&Diagnostic]) -> Vec<String> {
    let mut counts = HashMap::<&OptionHint, usize>::default();
    for hint in left
        .iter()
        .filter_map(|diagnostic| diagnostic.hint.as_deref())
    {
        *counts.entry(hint).or_default() += 1;
    }
    let mut hints: Vec<&OptionHint> = counts.keys().copied().collect();
    hints.sort_by_key(|&hint| (hint.heading, Reverse(counts[hint]), hint));
    let mut lines = Vec::new();
    for group in hints.chunk_by(|one, other| one.heading == other.heading) {
        lines.push(group[0].heading.into());
        for hint in group {
            let mut line = format!("  {:52} {}", hint.option, count(counts[hint], "package"));
            if let Some(remark) = &hint.remark {
                line.extend([", ", remark]);
            }
            lines.push(line);
        }
    }
    lines
}
