use std::path::Path;

use foldhash::HashMap;

use crate::facts::Fact;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, Safety};
use crate::messages::suggest;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::updates::{Update, UpdateLine};
use crate::syntax::version::is_digits;
use crate::syntax::{Span, after_bom};
use crate::view::updates::{UpdatesText, remove, replace};

pub(crate) static RULE: Rule = Rule {
    name: "updates-syntax",
    subject: "invalid lines in `profiles/updates`",
    is_default: false,
    has_fixes: true,
    check: Check::Updates(check),
    reads: &[Fact::Moves, Fact::Profiles],
    explanation: "\
Each line must be `move OLD NEW` or `slotmove PACKAGE OLD NEW`. Before EAPI 8, each file must have a
name like `1Q-2025`. Anything else is an error. So is a backup file such as `1Q-2025~`, or a line about
a name that has already moved. Unusual spacing between words is a warning, which the lenient style
omits.

Safe fixes correct white space, and delete blank lines and lines that have no effect. Unsafe fixes
delete comments and correct mistyped commands. A file is deleted if no lines remain.",
    why: "\
Portage skips an invalid line, with a warning at each sync, so the move is not applied to installed
packages.",
    reference: r#"PMS, "The updates directory""#,
    example: Example::InFile {
        path: "profiles/updates/1Q-2025",
        example: &Example::Fixed {
            before: r"
move  app-misc/early app-misc/demo

slotmove app-misc/demo 1 1
",
            after: "move app-misc/early app-misc/demo",
        },
    },
};

static TIDY: FixKind = FixKind::new("tidy the layout", Rank::Cosmetic).without_file_name();
static CORRECT: FixKind = FixKind::new("correct invalid lines", Rank::Content).without_file_name();
static REMOVE: FixKind =
    FixKind::new("remove lines that do nothing", Rank::Content).without_file_name();

fn check(file: &UpdatesText, findings: &mut Findings) -> Checked {
    let eapi = file
        .context
        .facts
        .profile_syntax(Path::new("profiles"))?
        .eapi;
    if file.name.ends_with('~') {
        findings
            .error(
                Span::at(0),
                "this file looks like a backup, but Portage still applies the moves in it",
            )
            .help("delete the file");
    } else if eapi.is_some_and(|number| number < 8) && !is_quarter(file.name) {
        findings
            .error(
                Span::at(0),
                format!(
                    "`{}` is not a valid file name in profiles/updates before EAPI 8",
                    file.name
                ),
            )
            .help("use a name such as `1Q-2025`");
    }
    let bom = Span::new(0, after_bom(file.text));
    if !bom.is_empty() {
        findings
            .error(bom, "the file starts with a byte order mark")
            .fix(Fix::safe_edits(&TIDY, [Edit::delete(bom)]));
    }
    for line in &file.lines {
        check_line(file, line, findings);
    }
    check_order(file, findings)
}

fn is_quarter(name: &str) -> bool {
    matches!(name.split_once("Q-"), Some(("1" | "2" | "3" | "4", year)) if year.len() == 4 && is_digits(year))
}

fn check_line(file: &UpdatesText, line: &UpdateLine, findings: &mut Findings) {
    let span = line.span();
    match &line.update {
        None if line.text.trim().is_empty() => {
            findings
                .error(span, "a blank line is not allowed here")
                .fix(remove(Safety::Safe, &TIDY, line));
        }
        None => {
            findings
                .error(span, "a comment is not allowed here")
                .fix(remove(Safety::Unsafe, &CORRECT, line).detail("remove a comment"));
        }
        Some(Err(message)) => {
            findings
                .error(span, message.clone())
                .fix(with_right_command(line));
        }
        Some(Ok(update)) if line.text.contains('#') => {
            let fix = replace(Safety::Unsafe, &CORRECT, line, update.to_string());
            findings
                .error(
                    span,
                    "a comment is not allowed here, so Portage skips the line",
                )
                .fix(fix.detail("remove a comment"));
        }
        Some(Ok(update)) if update.does_nothing() => {
            findings
                .error(span, "this line changes nothing")
                .fix(remove(Safety::Safe, &REMOVE, line));
        }
        Some(Ok(update)) if line.text != line.text.trim() => {
            findings
                .error(
                    span,
                    "white space is not allowed at the start or end of the line",
                )
                .fix(replace(Safety::Safe, &TIDY, line, update.to_string()));
        }
        // Portage and pkgcheck accept any other white space.
        Some(Ok(_)) if file.context.is_lenient() => {}
        Some(Ok(update)) if line.text != update.to_string() => {
            findings
                .warning(span, "the words should be separated by single spaces")
                .fix(replace(Safety::Safe, &TIDY, line, update.to_string()));
        }
        Some(Ok(_)) => {
            let end = Span::new(span.end, line.whole.end);
            if let Some(edit) = Edit::unless_equal(file.text, end, "\n") {
                findings
                    .warning(end, "the line should end with a single newline (LF)")
                    .fix(Fix::safe_edits(&TIDY, [edit]));
            }
        }
    }
}

/// `None` unless the line is valid once its mistyped command is corrected.
fn with_right_command(line: &UpdateLine) -> Option<Fix> {
    let (command, operands) = line.text.trim().split_once(char::is_whitespace)?;
    let right = if command == "mv" {
        "move"
    } else {
        suggest::closest(command, ["move", "slotmove"])?
    };
    let text = format!("{right} {operands}");
    Update::parse(&text)?.ok()?;
    Some(replace(Safety::Unsafe, &CORRECT, line, text).detail(format!("write `{right}`")))
}

/// Reports the lines about a name that an earlier line has moved away.
fn check_order(file: &UpdatesText, findings: &mut Findings) -> Checked {
    let mut moved_to = HashMap::<&str, &str>::default();
    for step in file
        .history()?
        .iter()
        .filter(|step| !step.update.does_nothing())
    {
        let (Update::Move { old: subject, .. }
        | Update::SlotMove {
            package: subject, ..
        }) = step.update;
        if let Some(&earlier) = moved_to.get(subject.as_str()) {
            let Some(line) = step.line else {
                continue;
            };
            let finding = findings.error(
                line.span(),
                format!("`{subject}` was already moved to `{earlier}`, so this line has no effect"),
            );
            if step.update.package() == earlier && !line.text.contains('#') {
                finding.fix(remove(Safety::Safe, &REMOVE, line));
            } else {
                finding.help(format!("write `{earlier}` instead, or remove the line"));
            }
        } else if let Update::Move { old, new } = step.update {
            moved_to.remove(new.as_str());
            moved_to.insert(old, new);
        }
    }
    Ok(())
}
