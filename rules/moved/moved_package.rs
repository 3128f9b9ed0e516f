use std::path::Path;

use crate::analysis::renaming::{RenamedEbuild, keep};
use crate::facts::{DeclaredFacts, Fact, FactsError};
use crate::fix::Findings;
use crate::messages::SuggestedCommand;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::is_account;
use crate::syntax::ebuild::Identity;
use crate::syntax::version::Version;
use crate::syntax::{Span, version};
use crate::view::script::Script;

pub(crate) static RULE: Rule = Rule {
    name: "moved-package",
    subject: "packages that still have their old name",
    is_default: false,
    has_fixes: false,
    check: Check::Script(check),
    reads: &[
        Fact::Packages,
        Fact::Moves,
        Fact::OwnVersions,
        Fact::OwnEbuilds,
    ],
    explanation: "\
Reports a package in this repository that still has its old name after a move in `profiles/updates`. The
message suggests a `glepfix move` command if a package with the new name exists, and glepfix can
rename the ebuilds safely. The rule reports nothing if a master is missing.",
    why: "\
At each sync, Portage renames the installed package, which then no longer matches the ebuilds under
the old name.",
    reference: r#"PMS, "The updates directory""#,
    example: Example::InFile {
        path: "net-libs/oldname/oldname-1.ebuild",
        example: &Example::Reported {
            given: "EAPI=8",
            message: "this package is still called `net-libs/oldname`, but that name has moved to \
                `net-libs/newname`; run `glepfix move net-libs/oldname net-libs/newname --write`",
        },
    },
};

fn check(script: &Script, findings: &mut Findings) -> Checked {
    let facts = script.context.facts;
    let (Some(identity), Some(old)) = (script.identity(), script.package()) else {
        return Ok(());
    };
    // A name that a master uses again is not retired.
    if !facts.sees_all_packages()
        || facts.moves()?.replay(old).is_none()
        || facts.holders_of(old)?.master
    {
        return Ok(());
    }
    let Some(new) = facts.moves()?.last_name(old, facts.packages()?)? else {
        return Ok(());
    };
    let versions = facts.own_versions(old)?;
    if version::sorted(&versions)
        .last()
        .is_some_and(|newest| newest.as_str() != identity.version.as_str())
    {
        return Ok(());
    }

    let finding = findings
        .warning(
            Span::at(0),
            format!("this package is still called `{old}`, but that name has moved to `{new}`"),
        )
        .subject(old);
    if facts.holders_of(&new)?.own {
        finding.help(format!(
            "move the ebuilds into `{new}`, or remove this package"
        ));
    } else if is_account(old) || is_account(&new) {
        finding.help(
            "rename the package by hand, because its name is also the name of a user or group",
        );
    } else if !facts.packages()?.exists(&new)? {
        finding.help(if facts.moves()?.has_own_move_of(old) {
            "no package has the new name, so remove the move from `profiles/updates`, or rename the \
                package by hand"
        } else {
            "give your package another name, because Portage also applies this move from a master to your \
                package"
        });
    } else if let Some(options) = options_of_move(facts, identity, &new)? {
        let directory = facts.operand(Path::new(old));
        finding.help_to_run(
            "run",
            SuggestedCommand::writing(&[&["move", &directory, &new], options].concat())
                .with_masters(facts.given_masters()),
        );
    } else {
        finding.help(
            "rename the package by hand, because its ebuilds or their eclasses depend on the name",
        );
    }
    Ok(())
}

/// The options that `glepfix move` needs for the package's ebuilds. `None` if it would refuse the move.
fn options_of_move(
    facts: DeclaredFacts,
    old: Identity,
    new_name: &str,
) -> Result<Option<&'static [&'static str]>, FactsError> {
    let Some(new) = Identity::of_package(new_name, old.version) else {
        return Ok(None);
    };
    if !facts
        .packages()?
        .listed_categories()?
        .contains(new.category)
        && new.category != old.category
    {
        return Ok(None);
    }
    let mut options: &[&str] = &[];
    for ebuild in facts.own_ebuilds(&old.qualified_name())? {
        let Some(version) = Version::parse(&ebuild.version) else {
            continue;
        };
        let kept = keep(&RenamedEbuild {
            text: &ebuild.source,
            old: old.with_version(version),
            new: new.with_version(version),
            versions: &[version],
            find_eclass: &facts.eclass_finder()?,
        });
        if !kept.doubts.is_empty() {
            return Ok(None);
        }
        if !kept.causes.is_empty() {
            options = &["--pn", "old"];
        }
    }
    Ok(Some(options))
}
