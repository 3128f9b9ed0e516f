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
    let changed = plan.changed();
    let mut lines = vec![what_was_done(plan, applied, changed)];
    if matches!(applied, Applied::Shown) {
        lines.extend(how_to_keep_layout(plan, changed));
    }
    lines.extend(losses(plan));
    lines.extend(how_to_adopt(plan));
    if let Applied::Committed(all) = applied {
        let here = std::env::current_dir().unwrap_or_default();
        for committed in all {
            let is_here = all.len() == 1 && here.starts_with(&committed.top);
            lines.push(how_to_undo(committed, is_here));
        }
    }
    if changed >= LARGE_RUN {
        lines.extend(how_to_review(plan, applied));
    }
    let left: Vec<&Diagnostic> = plan
        .report
        .diagnostics
        .iter()
        .filter(|diagnostic| !diagnostic.is_planned())
        .collect();
    if !left.is_empty() {
        let is_preview = matches!(applied, Applied::Shown) && !plan.series.is_empty();
        let opening = if is_preview {
            "Remaining after these changes"
        } else {
            "Remaining"
        };
        lines.push(format!("{opening}: {}", what_is_left(&left)));
    }
    lines.extend(hints(&left));
    lines
}

fn what_was_done(plan: &Plan, applied: &Applied, changed: usize) -> String {
    if changed == 0 {
        return what_was_checked(plan);
    }
    let deleted = plan.changes().filter(|change| change.new.is_none()).count();
    let deleted_files = count(deleted, "file");
    let (done, planned) = if deleted == 0 {
        let files = format!("{changed} of {}", count(plan.report.checked, "file"));
        (format!("Changed {files}"), format!("{files} would change"))
    } else if deleted >= changed {
        (
            format!("Deleted {deleted_files}"),
            format!("{deleted_files} would be deleted"),
        )
    } else {
        let files = count(changed - deleted, "file");
        (
            format!("Changed {files} and deleted {deleted_files}"),
            format!("{files} would change, and {deleted_files} would be deleted"),
        )
    };
    if !matches!(applied, Applied::Shown) {
        format!("{done}.")
    } else if plan.is_of_index {
        format!(
            "{planned}. To apply the fixes, run `glepfix --staged --write`, and then `git add` the files."
        )
    } else {
        format!("{planned}. To apply the changes, pass --write or --commit.")
    }
}

/// The first line of a run that changes nothing.
fn what_was_checked(plan: &Plan) -> String {
    let report = &plan.report;
    let checked = count(report.checked, "file");
    if !report.diagnostics.is_empty() {
        format!("Checked {checked} and changed none.")
    } else if report.checked == 0 {
        "Checked no files.".into()
    } else if !report.skipped.is_empty() {
        let skipped = count(report.skipped.len(), "file");
        format!("Found no problems in {checked}, but skipped {skipped}.")
    } else {
        format!("Checked {checked} and found no problems.")
    }
}

/// Advice for a run that would mostly reformat, in a repository that has not chosen a style.
fn how_to_keep_layout(plan: &Plan, changed: usize) -> Option<String> {
    let in_layout = plan.changed_in_layout();
    (2 * in_layout > changed).then(|| {
        format!(
            "In {}, only the layout would change. To fix only real problems, pass --style lenient, or run \
             `glepfix init` to make that the default.",
            count(in_layout, "file")
        )
    })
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
    Some(format!(
        "For a one-page summary of the changes, run `glepfix review{since}{place}`."
    ))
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
        "This marks {} as maintainer-needed. To adopt every package that has no maintainer, run \
         `glepfix maintainer add --orphans --write{}`.",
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
    let pronoun = if *number == 1 { "it" } else { "them" };
    format!(
        "Made {commits} on {branch}. To undo {pronoun}, run `{} {parent}`.",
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
        0 => format!("{counts}."),
        fixable => format!("{counts}. --unsafe-fixes would fix {fixable} of them."),
    }
}

/// A longer option does not widen the column for the other options.
const MAX_OPTION_WIDTH: usize = 52;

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
        let widths = group.iter().map(|hint| hint.option.chars().count());
        let width = widths.max().unwrap_or(0).min(MAX_OPTION_WIDTH);
        for hint in group {
            let packages = count(counts[hint], "package");
            let mut line = format!("  {:width$}  {packages}", hint.option);
            if let Some(remark) = &hint.remark {
                line.extend([", ", remark]);
            }
            lines.push(line);
        }
    }
    lines
}
