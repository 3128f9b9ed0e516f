use foldhash::HashSet;

use crate::facts::Fact;
use crate::fix::Findings;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::is_flag_name;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "ebuild-undescribed-flag",
    subject: "flags in `IUSE` that have no description",
    is_default: false,
    has_fixes: false,
    check: Check::Metadata(check),
    reads: &[Fact::OwnEbuilds, Fact::GlobalFlags],
    explanation: "\
Reports a flag in `IUSE` that is not in the English `<use>`, `use.desc`, `desc/*.desc` or
`arch.list`. The message shows the command that adds a description, or the file in `desc/` to edit.
Nothing is reported if a master is missing.",
    why: "\
Users read the description to decide whether to enable a flag.",
    reference: r#"GLEP 68, "USE flag descriptions""#,
    example: Example::WithEbuild {
        ebuild: r#"
IUSE="+turbo"
"#,
        example: &Example::Reported {
            given: r"
<!-- maintainer-needed -->
",
            message: "the flag `turbo` is in `IUSE`, but has no description; to add a description, run \
                      `glepfix flag add turbo 'WHAT IT DOES' app-misc/demo --write`",
        },
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let facts = metadata.context.facts;
    if metadata.package_name().is_none() || !facts.sees_all_packages() {
        return Ok(());
    }
    let global_flags = facts.global_flags()?;
    let elements = metadata
        .root
        .descendants()
        .filter(|node| node.name() == "flag" && node.parent().is_english());
    let mut seen: HashSet<_> = elements.map(|flag| flag.attribute_value("name")).collect();
    let place = metadata
        .root
        .child("use")
        .unwrap_or(metadata.root)
        .start_tag();
    for flag in metadata
        .ebuilds()?
        .iter()
        .flat_map(|ebuild| ebuild.values.known_flags())
    {
        if global_flags.describes(flag) || !seen.insert(flag.into()) || !is_flag_name(flag) {
            continue;
        }
        facts.note_masters();
        let finding = findings
            .warning(
                place,
                format!("the flag `{flag}` is in `IUSE`, but has no description"),
            )
            .subject(flag);
        match global_flags.expanded_variable(flag) {
            Some(variable) => finding.help(format!(
                "correct the name, or describe this `{}` value in profiles/desc/{variable}.desc",
                variable.to_ascii_uppercase()
            )),
            None => finding.help_to_run(
                "to add a description, run",
                metadata.command(&["flag", "add", flag, "WHAT IT DOES"]),
            ),
        };
    }
    Ok(())
}
