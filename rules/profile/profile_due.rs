use std::path::Path;

use super::shared::atom_of;
use crate::facts::Fact;
use crate::facts::ebuilds::Holder;
use crate::fix::Findings;
use crate::messages::SuggestedCommand;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::mask::Line;
use crate::syntax::mask::last_rites::LastRites;
use crate::view::mask::Mask;

pub(crate) static RULE: Rule = Rule {
    name: "profile-due",
    subject: "last rites that are overdue",
    is_default: false,
    has_fixes: false,
    check: Check::Mask(check),
    reads: &[Fact::Ebuilds, Fact::Today],
    explanation: "\
Reports last rites in `package.mask` that are past their removal date and still match an ebuild. Today's
date is in UTC, or comes from `SOURCE_DATE_EPOCH`.

The finding usually tells you to remove the package. If only a master has the package, it tells you to
drop the line. If the removal date is not after the date of the entry, it tells you to correct the date.",
    why: "\
Users were told that the package would be removed by now.",
    reference: r#"GLEP 84, "Comments Block""#,
    example: Example::Reported {
        given: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Dead upstream.
# Removal on 2024-04-08.  Bug #900100.
app-misc/demo
",
        message: "`app-misc/demo` was due for removal on 2024-04-08, but still exists; \
            set a new date, or run `glepfix remove app-misc/demo --write`",
    },
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for entry in &mask.file.entries {
        let comment = mask.file.comment(entry);
        let Some(removal) = LastRites::of(comment) else {
            continue;
        };
        if removal.day >= mask.context.facts.today()? {
            continue;
        }
        for (_, line) in mask.file.packages(entry) {
            if !line.is_negated()
                && let Some(atom) = atom_of(mask, line)
                && let Some(holder) = mask.context.facts.holder_of(&atom)?
            {
                report(mask, line, holder, &removal, findings);
                break;
            }
        }
    }
    Ok(())
}

fn report(mask: &Mask, line: &Line, holder: Holder, removal: &LastRites, findings: &mut Findings) {
    let LastRites { day, place, .. } = *removal;
    let subject = line.subject();
    if let Some(written_on) = removal.written_on.filter(|_| removal.is_mistyped()) {
        findings
            .warning(
                place,
                format!("the removal date {day} is not after the date of the entry, {written_on}"),
            )
            .help("correct the date");
        return;
    }
    let command = mask.drop_command(line);
    let drop = command
        .as_ref()
        .map_or("drop the line".into(), |command| format!("run {command}"));
    let state = match holder {
        Holder::Own => "but still exists",
        Holder::Master => "and now exists only in a master",
    };
    let problem = format!("`{subject}` was due for removal on {day}, {state}");
    let finding = findings
        .warning(place, problem)
        .subject(line.package().unwrap_or(subject));
    if holder == Holder::Master {
        let finding = finding.help(format!("to stop masking the master's package, {drop}"));
        if let Some(command) = command {
            finding.command(command);
        }
    } else if line.package() == Some(subject) {
        let facts = mask.context.facts;
        let directory = facts.operand(Path::new(subject));
        let remove = SuggestedCommand::writing(&["remove", &directory]);
        finding.help_to_run(
            "set a new date, or run",
            remove.with_masters(facts.given_masters()),
        );
    } else {
        finding.help(format!(
            "remove the ebuilds and then {drop}, or set a new date"
        ));
    }
}
