use crate::facts::Fact;
use crate::fix::{Findings, FixKind, Rank, Safety};
use crate::rules::{Check, Checked, Example, Rule};
use crate::view::updates::{UpdatesText, remove};

pub(crate) static RULE: Rule = Rule {
    name: "updates-stale",
    subject: "moves and slot moves of removed packages",
    is_default: false,
    has_fixes: true,
    check: Check::Updates(check),
    reads: &[Fact::Packages, Fact::Moves],
    explanation: "\
Reports a move or a slot move if the package does not exist under that name or under any later name. The
unsafe fix deletes the line, and deletes the file if no lines remain. The rule reports nothing if a
master is missing.",
    why: "\
The line keeps the old name reserved, and pkgcheck reports the line.",
    reference: r#"the devmanual, "Removing ebuilds and packages""#,
    example: Example::InFile {
        path: "profiles/updates/1Q-2025",
        example: &Example::Fixed {
            before: r"
move app-misc/first app-misc/gone
move app-misc/early app-misc/demo
",
            after: "move app-misc/early app-misc/demo",
        },
    },
};

static REMOVE: FixKind =
    FixKind::new("remove moves of packages that are gone", Rank::Content).without_file_name();

fn check(file: &UpdatesText, findings: &mut Findings) -> Checked {
    let facts = file.context.facts;
    if !facts.sees_all_packages() {
        return Ok(());
    }
    let packages = facts.packages()?;
    for line in &file.lines {
        let Some(update) = line.valid() else {
            continue;
        };
        let name = update.package();
        if packages.exists(name)? {
            continue;
        }
        let last_name = facts
            .moves()?
            .last_name(name, packages)?
            .unwrap_or_else(|| name.into());
        if !packages.exists(&last_name)? {
            facts.note_masters();
            let fix = remove(Safety::Unsafe, &REMOVE, line).detail(format!("remove `{update}`"));
            findings
                .warning(
                    line.span(),
                    format!("the package `{last_name}` does not exist"),
                )
                .subject(last_name)
                .help("remove the line")
                .fix(fix);
        }
    }
    Ok(())
}
