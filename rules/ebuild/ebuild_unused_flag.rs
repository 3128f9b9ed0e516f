use foldhash::{HashMap, HashSet};

use crate::analysis::usage::Usage;
use crate::data::structure::Parent;
use crate::facts::Fact;
use crate::facts::flags::global::GlobalFlags;
use crate::fix::{Findings, Fix, FixKind, Rank, discard, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::is_flag_name;
use crate::syntax::xml::{Attribute, Node};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "ebuild-unused-flag",
    subject: "descriptions of flags that no ebuild has",
    is_default: false,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::OwnEbuilds, Fact::GlobalFlags],
    explanation: "\
Reports a `<flag>` that no ebuild has in `IUSE`. An unsafe fix deletes the `<flag>`. If the flag is
only misspelt, as with `foo_bar` for an undescribed `foo-bar` in `IUSE`, the fix renames the
`<flag>` instead. The two names may differ only in `_`, `-`, and upper or lower case.

If the metadata cache is missing or outdated, glepfix must work out the `IUSE` of every ebuild
itself. It reports nothing if it cannot do that, or if an eclass could add the flag. An inherited
eclass could add the flag if:

- The name appears in the code of the eclass or the ebuild.
- The name starts with a `USE_EXPAND` prefix, or with an eclass's prefix such as `python_targets_`.
- The eclass builds flag names from values that glepfix cannot work out.",
    why: "\
A description of a flag that no longer exists misleads people who search for the flag.",
    reference: r#"GLEP 68, "USE flag descriptions""#,
    example: Example::WithEbuild {
        ebuild: r#"
IUSE="+gui"
"#,
        example: &Example::Fixed {
            before: r#"
<use>
	<flag name="gui">Build the GUI</flag>
	<flag name="qt4">Build the old GUI</flag>
</use>
"#,
            after: r#"
<use>
	<flag name="gui">Build the GUI</flag>
</use>
"#,
        },
    },
};

static RENAME: FixKind = FixKind::new("follow renamed flags", Rank::Content);
static REMOVE: FixKind = FixKind::new("remove unused flags", Rank::Content);

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if metadata.all(Parent::Use, "flag").next().is_none() {
        return Ok(());
    }
    let Some(usage) = Usage::of(metadata.ebuilds()?) else {
        return Ok(());
    };
    let facts = metadata.context.facts;
    let global_flags = facts.global_flags()?;
    let undescribed = undescribed_flags(metadata, &usage, global_flags);
    for container in metadata.all(Parent::Package, "use") {
        let mut unused = Vec::new();
        for flag in container.named("flag") {
            let name = flag.attribute_value("name");
            let may_be_expanded = !facts.sees_all_packages() && usage.may_expand_to(&name);
            if !is_flag_name(&name) || may_be_expanded || usage.may_have(&name, global_flags) {
                continue;
            }
            match (undescribed.get(&folded(&name)), flag.attribute("name")) {
                (Some(new_name), Some(attribute)) => {
                    report_renamed(flag, attribute, new_name, findings);
                }
                _ => unused.push(flag),
            }
        }
        report_unused(metadata, container, &unused, findings);
    }
    Ok(())
}

/// Equal for names that differ only in `_`, `-` or case.
fn folded(flag: &str) -> String {
    flag.replace(['_', '-'], "").to_ascii_lowercase()
}

/// The flags that the ebuilds have and nothing describes, by their folded names.
fn undescribed_flags<'a>(
    metadata: &Metadata,
    usage: &Usage<'a>,
    global_flags: &GlobalFlags,
) -> HashMap<String, &'a str> {
    let described: HashSet<_> = metadata
        .all(Parent::Use, "flag")
        .map(|flag| flag.attribute_value("name"))
        .collect();
    let mut flags: Vec<&str> = usage.known.iter().copied().collect();
    flags.retain(|&flag| {
        is_flag_name(flag) && !described.contains(flag) && !global_flags.describes(flag)
    });
    flags.sort_unstable();
    flags.into_iter().map(|flag| (folded(flag), flag)).collect()
}

fn report_renamed(flag: Node, name: &Attribute, new_name: &str, findings: &mut Findings) {
    let old_name = name.value();
    let fix = Fix::unsafe_edits(&RENAME, [xml::set_value(name, new_name)]).detail(format!(
        "rename the description of {old_name} to {new_name}"
    ));
    findings
        .warning(
            flag.start_tag(),
            format!("no ebuild has the flag `{old_name}`"),
        )
        .subject(&old_name)
        .help(format!("did you mean `{new_name}`?"))
        .fix(fix);
}

fn report_unused(metadata: &Metadata, container: Node, unused: &[Node], findings: &mut Findings) {
    if unused.is_empty() {
        return;
    }
    let names: Vec<_> = unused
        .iter()
        .map(|flag| flag.attribute_value("name"))
        .collect();
    let fix = Fix::unsafe_edits(&REMOVE, metadata.style.remove_from(container, unused));
    let fix = findings.share(fix.detail(format!(
        "remove the description of {:.200}",
        names.join(", ")
    )));
    let can_remove = unused
        .iter()
        .all(|&flag| discard::foreign_part(flag).is_none());
    for (flag, name) in unused.iter().zip(&names) {
        let finding = findings
            .warning(flag.start_tag(), format!("no ebuild has the flag `{name}`"))
            .subject(name)
            .help_to_run(
                "correct the name, or run",
                metadata.command(&["flag", "drop", name]),
            );
        if can_remove {
            finding.shared_fix(fix);
        }
    }
}
