use crate::analysis::following::{Follower, Following};
use crate::facts::{DeclaredFacts, Fact, FactsError};
use crate::fix::Findings;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::references::Purpose;
use crate::view::script::Script;

pub(crate) static RULE: Rule = Rule {
    name: "moved-reference",
    subject: "old package names in ebuilds, eclasses, sets",
    is_default: false,
    has_fixes: true,
    check: Check::Script(check),
    reads: &[
        Fact::Packages,
        Fact::Moves,
        Fact::OwnEbuilds,
        Fact::EbuildHints,
    ],
    explanation: "\
Finds each specification whose name does not exist, and whose moves lead to one that does. The fix
changes only the name. Nothing is reported while a master is missing.

The fix is unsafe in a message (`elog`, `die` and their kin, `DESCRIPTION`, `DOC_CONTENTS`, a
here-document), and for a bare name in a function, which may be a path. A name that is built from
variables, or that would do harm as a blocker or in a `||` group, is only reported.",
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
    let mut follower = Follower::of(script);
    for reference in script.references(&was_moved) {
        let Some(new) = present_name(facts, reference.name)? else {
            continue;
        };
        let (help, fix) = match follower.follow(&reference, &new)? {
            Following::TellsOfMove => continue,
            Following::Stays(harm) => (
                format!("under the new name it would {harm}, so remove it, or change it by hand"),
                None,
            ),
            Following::Follows(fix) => {
                let condition = match reference.purpose {
                    Purpose::Message => ", unless the message is about the past",
                    Purpose::PathOrPackage => ", unless this is a path",
                    _ => "",
                };
                (format!("write the new name{condition}"), Some(fix))
            }
        };
        facts.note_masters();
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

/// The current name of `old`. `None` unless `old` does not exist and its moves lead to an existing package.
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
