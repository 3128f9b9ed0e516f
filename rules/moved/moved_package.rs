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
    subject: "packages under a name that a move has retired",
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
Reports a package of this repository whose name `profiles/updates` has moved. The message gives the
`glepfix move` command, where the new name exists and the ebuilds allow the move. Nothing is
reported while a master is missing.",
    why: "\
Portage renames the installed package at each sync, and then takes it for the other one.",
    reference: r#"PMS, "The updates directory""#,
    example: Example::InFile {
        path: "net-libs/oldname/oldname-1.ebuild",
        example: &Example::Reported {
            given: "EAPI=8",
            message: "glepfix move net-libs/oldname net-libs/newname",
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
            format!("this package is still called `{old}`, which has moved to `{new}`"),
        )
        .subject(old);
    if facts.holders_of(&new)?.own {
        finding.help(format!("move its ebuilds into `{new}`, or remove it"));
    } else if is_account(old) || is_account(&new) {
        finding.help("its name is that of its account, so rename it by hand");
    } else if !facts.packages()?.exists(&new)? {
        finding.help(if facts.moves()?.has_own_move_of(old) {
            "no package has that name, so remove the move from `profiles/updates`, or finish it by hand"
        } else {
            "the move is a master's, and Portage applies it to your package too; give the package another name"
        });
    } else if let Some(options) = options_of_move(facts, identity, &new)? {
        let directory = facts.operand(Path::new(old));
        finding.help_to_run(
            "run",
            SuggestedCommand::writing(&[&["move", &directory, &new], options].concat())
                .with_masters(facts.given_masters()),
        );
    } else {
        finding.help("rename it by hand, since its ebuilds or their eclasses depend on the name");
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
