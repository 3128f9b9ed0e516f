use std::path::Path;

use crate::facts::Fact;
use crate::fix::Findings;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::is_account;
use crate::syntax::{Span, version};
use crate::text::SuggestedCommand;
use crate::view::script::Script;

pub(crate) static RULE: Rule = Rule {
    name: "moved-package",
    subject: "packages under a name that a move has retired",
    is_default: false,
    check: Check::Script(check),
    reads: &[Fact::Packages, Fact::Moves, Fact::OwnVersions],
    explanation: "\
Reports a package of this repository whose name `profiles/updates` has moved to another, at its newest ebuild.
There is no fix. The message gives the `glepfix move` command, where that would not be refused. Nothing is
reported while a master is missing.",
    why: "\
Portage renames the installed package at each sync, and then takes it for the other one.",
    reference: r#"PMS, "The updates directory""#,
    example: Example::InFile {
        path: "net-libs/oldname/oldname-1.ebuild",
        example: &Example::Reported { given: "EAPI=8", message: "glepfix move net-libs/oldname net-libs/newname" },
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
    } else {
        let directory = facts.operand(Path::new(old));
        let mut arguments = vec!["move", &directory, &new];
        // An ebuild that has no variable, eclass or download cannot depend on its name.
        if versions.len() > 1
            || ["$", "inherit", "SRC_URI"]
                .iter()
                .any(|sign| script.text.contains(sign))
        {
            arguments.extend(["--pn", "old"]);
        }
        finding.help_to_run("run", SuggestedCommand::writing(&arguments));
    }
    Ok(())
}
