use crate::facts::{DeclaredFacts, Fact, FactsError};
use crate::fix::Findings;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::references::{self, Purpose};
use crate::view::script::Script;

pub(crate) static RULE: Rule = Rule {
    name: "moved-reference",
    subject: "old names of packages in ebuilds, eclasses and sets",
    is_default: false,
    check: Check::Script(check),
    reads: &[Fact::Packages, Fact::Moves, Fact::OwnEbuilds],
    explanation: "\
Finds each package specification whose name does not exist, and whose moves in `profiles/updates` lead to one
that does. The fix changes only the name, and bumps no revision. A longer name, a part of a path or URL, and a
comment stay as they are.

In a message (`elog`, `die` and their kin, `DESCRIPTION`, `DOC_CONTENTS`, a here-document) the name may be
history, so the fix is unsafe, and a line that has both names stays. A blocker follows the move, unless it might
then match its own ebuild. A dependency that is built from variables, such as `sys-devel/${PN}`, is reported and
not rewritten. Nothing is reported while a master is missing.",
    why: "\
Package managers apply moves only to what is installed, so an ebuild that has the old name cannot be built.",
    reference: r#"PMS, "The updates directory""#,
    example: Example::InFile {
        path: "eclass/demo.eclass",
        example: &Example::Fixed {
            before: r#"RDEPEND=">=net-libs/oldname-2[ssl] net-libs/oldname-extras""#,
            after: r#"RDEPEND=">=net-libs/newname-2[ssl] net-libs/oldname-extras""#,
        },
    },
};

fn check(script: &Script, findings: &mut Findings) -> Checked {
    let facts = script.context.facts;
    if !facts.sees_all_packages() {
        return Ok(());
    }
    let moves = facts.moves()?;
    let was_moved = |name: &str| moves.replay(name).is_some();
    for reference in references::in_script(script.text, &was_moved) {
        let Some(new) = present_name(facts, reference.name)? else {
            continue;
        };
        let Some(fix) = script.follow(&reference, &new)? else {
            continue;
        };
        facts.note_masters();
        let help = if reference.purpose == Purpose::Message {
            "write the new name, unless the message is about the past"
        } else {
            "write the new name"
        };
        findings
            .warning(
                reference.span,
                format!("`{}` has moved to `{new}`", reference.name),
            )
            .subject(reference.name)
            .help(help)
            .fix(fix);
    }
    for (span, old) in
        script.built_dependencies(&|category| moves.has_old_name_in(category), &was_moved)?
    {
        if let Some(new) = present_name(facts, &old)? {
            findings
                .warning(span, format!("the dependency `{old}` has moved to `{new}`"))
                .subject(&old)
                .help("its name is built here, so change it by hand");
        }
    }
    Ok(())
}

/// `None` unless the name does not exist, and its moves lead to one that does.
fn present_name(facts: DeclaredFacts, old: &str) -> Result<Option<String>, FactsError> {
    let packages = facts.packages()?;
    if packages.exists(old)? {
        return Ok(None);
    }
    match facts.moves()?.last_name(old, packages)? {
        Some(new) if packages.exists(&new)? => Ok(Some(new)),
        _ => Ok(None),
    }
}
