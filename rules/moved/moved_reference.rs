use crate::analysis::following::{Follower, Following};
use crate::facts::{DeclaredFacts, Fact, FactsError};
use crate::fix::Findings;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::references::Purpose;
use crate::view::script::Script;

pub(crate) static RULE: Rule = Rule {
    name: "moved-reference",
    subject: "old package names in ebuilds, eclasses or sets",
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
Reports an atom whose package no longer exists, and has moved to a package that exists. The fix changes
only the package name. The rule reports nothing if a master is missing.

The fix is unsafe if the name is in text that users read: `elog`, `die` and similar commands,
`DESCRIPTION`, `DOC_CONTENTS` and here-documents. It is also unsafe for a plain `category/name` in a
function, which may be a path. There is no fix if the name is built from variables, or if the new
name would cause a problem in a blocker or a `||` group.",
    why: "\
Package managers apply moves only to installed packages, so an ebuild that uses the old name cannot be
built.",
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
                format!(
                    "remove the atom or change it by hand, because with the new name it would {harm}"
                ),
                None,
            ),
            Following::Follows(fix) => {
                let condition = match reference.purpose {
                    Purpose::Message => ", unless the message is meant to show the old name",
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
                .help("change the name by hand, because it is built from variables");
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
