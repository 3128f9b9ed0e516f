use super::shared::atom_of;
use crate::fix::Findings;
use crate::repo::Fact;

use crate::rules::mask::shared::Mask;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::mask::removal::{RemovalDay, removal_day};

pub(crate) static RULE: Rule = Rule {
    name: "profile-due",
    subject: "last rites that are overdue",
    is_default: false,
    check: Check::Mask(check),
    reads: &[Fact::Packages, Fact::Today],
    explanation: "\
Reports an entry of a `package.mask` whose removal date is before today, and which still matches an
ebuild. Today is the day in UTC, or that of `SOURCE_DATE_EPOCH`. There is no fix, since glepfix
removes no package.",
    why: "\
Users were told that the package would be gone by now.",
    reference: r#"GLEP 84, "Comments Block""#,
    example: Example::Reported {
        given: r"
# Ada Quill <ada@example.org> (2024-03-09)
# Dead upstream.
# Removal on 2024-04-08.  Bug #900100.
app-misc/demo
",
        message: "`app-misc/demo` was to be removed on 2024-04-08, and is still there",
    },
};

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for entry in &mask.file.entries {
        let Some(RemovalDay { day, place }) = removal_day(mask.file.comment(entry)) else {
            continue;
        };
        if day >= mask.context.facts.today()? {
            continue;
        }
        for (_, line) in mask.file.packages(entry) {
            let Some(atom) = atom_of(mask, line) else {
                continue;
            };
            if !line.is_negated() && mask.context.facts.packages()?.has_match(&atom)? {
                let then = mask
                    .drop_command(line)
                    .map_or("its line".into(), |command| format!("run `{command}`"));
                findings
                    .warning(
                        place,
                        format!(
                            "`{}` was to be removed on {day}, and is still there",
                            line.subject()
                        ),
                    )
                    .help(format!(
                        "remove the ebuilds and then {then}, or set a new date"
                    ));
                break;
            }
        }
    }
    Ok(())
}
