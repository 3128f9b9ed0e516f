use foldhash::{HashMap, HashSet};

use crate::facts::{Fact, FactsError};
use crate::fix::mask::LineChange;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, Safety};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::updates::{Update, UpdateLine};
use crate::view::updates::{OrderedUpdate, UpdatesText, remove, rewrite};

pub(crate) static RULE: Rule = Rule {
    name: "updates-chain",
    subject: "moves to a name that was moved again",
    is_default: false,
    has_fixes: true,
    check: Check::Updates(check),
    reads: &[Fact::Packages, Fact::Moves],
    explanation: "\
If A moves to B and B later moves to C, the fix makes A move directly to C. If C is the same as A, the
fix deletes the first move. A slot move of B becomes a slot move of C, and is placed after the last
move. If the slot move and the moves are in different files, you must run glepfix on all of
`profiles/updates`. The rule reports nothing if a master is missing.",
    why: "\
Package managers read the files in different orders, so each old name must move directly to the current
name.",
    reference: r#"PMS, "The updates directory""#,
    example: Example::InFile {
        path: "profiles/updates/1Q-2025",
        example: &Example::Fixed {
            before: r"
move app-misc/first app-misc/second
slotmove app-misc/second 0 1
move app-misc/second app-misc/demo
",
            after: r"
move app-misc/first app-misc/demo
move app-misc/second app-misc/demo
slotmove app-misc/demo 0 1
",
        },
    },
};

static SHORTEN: FixKind =
    FixKind::new("let moves lead to the last name", Rank::Content).without_file_name();

/// Where the package of a step ends up, if it is moved again later.
#[derive(Clone)]
struct Destination {
    name: String,
    /// The index of the last move among the steps. `None` if that move is a master's, or comes before this step.
    last_move: Option<usize>,
}

fn check(file: &UpdatesText, findings: &mut Findings) -> Checked {
    if !file.context.facts.sees_all_packages() {
        return Ok(());
    }
    let steps = file.history()?;
    let destinations = destinations(file, &steps)?;
    // `slot_moves` collects the slot moves between two moves of a package, each with the package's destination.
    let mut slot_moves = Vec::new();
    let mut arrived = HashSet::default();
    let mut blocked = HashSet::default();
    for (step, destination) in steps.iter().zip(&destinations) {
        let Some(destination) = destination else {
            continue;
        };
        if let Update::Move { new, .. } = step.update {
            arrived.insert(new.as_str());
        } else if arrived.contains(step.update.package()) {
            let is_in_reach = |last: usize| {
                file.has_all_files || (step.line.is_some() && steps[last].line.is_some())
            };
            if destination.last_move.is_some_and(|last| !is_in_reach(last)) {
                blocked.insert(destination.name.as_str());
            }
            slot_moves.push((step, destination));
        }
    }

    // The lines depend on each other, so they share one fix.
    let mut fix = Fix::safe_edits(&SHORTEN, []);
    let mut reports: Vec<(&UpdateLine, String)> = Vec::new();
    let mut add = |part: Fix| {
        fix.edits.extend(part.edits);
        fix.line_changes.extend(part.line_changes);
    };
    for (step, destination) in steps.iter().zip(&destinations) {
        let (Update::Move { new, .. }, Some(line), Some(Destination { name, .. })) =
            (step.update, step.line, destination)
        else {
            continue;
        };
        let problem = format!("`{new}` was moved again, to `{name}`");
        if blocked.contains(name.as_str()) {
            findings.warning(line.span(), problem).help(
                "a `slotmove` in another file must change too, so run glepfix on all of profiles/updates",
            );
            continue;
        }
        let straight = step.update.for_package(name);
        add(if straight.does_nothing() {
            remove(Safety::Safe, &SHORTEN, line)
        } else {
            rewrite(Safety::Safe, &SHORTEN, line, &straight)
        });
        reports.push((line, problem));
    }
    for (step, Destination { name, last_move }) in slot_moves {
        if blocked.contains(name.as_str()) {
            continue;
        }
        let renamed = step.update.for_package(name);
        let problem = format!(
            "the slot move `{}` should come after the last move, written as `{renamed}`",
            step.update
        );
        if let Some(line) = step.line {
            add(if last_move.is_some() {
                remove(Safety::Safe, &SHORTEN, line)
            } else {
                rewrite(Safety::Safe, &SHORTEN, line, &renamed)
            });
            reports.push((line, problem.clone()));
        }
        if let Some(last) = *last_move
            && let Some(line) = steps[last].line
            && steps[last..].iter().all(|later| *later.update != renamed)
        {
            add(insert_below(file, line, renamed.to_string()));
            reports.extend(step.line.is_none().then_some((line, problem)));
        }
    }
    let fix = findings.share(fix);
    for (line, problem) in reports {
        findings.warning(line.span(), problem).shared_fix(fix);
    }
    Ok(())
}

/// The destination of each step. A chain that ends at no existing package is left to `updates-stale`.
fn destinations(
    file: &UpdatesText,
    steps: &[OrderedUpdate],
) -> Result<Vec<Option<Destination>>, FactsError> {
    let packages = file.context.facts.packages()?;
    let moves = file.context.facts.moves()?;
    let mut later = HashMap::<&str, Destination>::default();
    let mut all = Vec::with_capacity(steps.len());
    for (index, step) in steps.iter().enumerate().rev() {
        let package = step.update.package();
        let mut destination = later.get(package).cloned();
        if destination.is_none() && moves.replay(package).is_some() && !packages.exists(package)? {
            destination = moves.last_name(package, packages)?.map(|name| Destination {
                name,
                last_move: None,
            });
        }
        if let Update::Move { old, new } = step.update
            && old != new
        {
            let name = destination
                .as_ref()
                .map_or(new, |further| &further.name)
                .clone();
            let last_move = destination
                .as_ref()
                .and_then(|further| further.last_move)
                .or(Some(index));
            later.insert(old, Destination { name, last_move });
        }
        match destination {
            Some(found)
                if !step.update.does_nothing()
                    && found.name != package
                    && packages.exists(&found.name)? =>
            {
                all.push(Some(found));
            }
            _ => all.push(None),
        }
    }
    all.reverse();
    Ok(all)
}

fn insert_below(file: &UpdatesText, line: &UpdateLine, text: String) -> Fix {
    let end = line.span().end;
    let newline = crate::syntax::newline_of(file.text).unwrap_or("\n");
    // At the end of the text, `at` is one past the end, so that the insertion comes after the last line.
    let at = line.whole.end + usize::from(line.whole.end == file.text.len());
    Fix::safe_edits(&SHORTEN, [Edit::insert(end, format!("{newline}{text}"))])
        .declaring(vec![LineChange::Insert { at, text }])
}
