use super::shared::{PackageStatus, atom_of, status_of};
use crate::fix::mask::remove_lines;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::repo::{Fact, FactsError};
use crate::rules::mask::shared::Mask;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::{Atom, Operator};
use crate::syntax::mask::Entry;

pub(crate) static RULE: Rule = Rule {
    name: "profile-stale",
    subject: "lines under `profiles/` that match no ebuild",
    is_default: false,
    check: Check::Profile(check),
    reads: &[Fact::Packages, Fact::Moves],
    explanation: "\
Reports a line of `package.mask` or a sister file whose package does not exist and was not moved, or
whose `=` or `~` version no ebuild has. An unsafe fix removes the line, and with an entry's last line
its comment and one blank line. Ranges are left alone, since they guard against old and future
versions on purpose. Nothing is reported while a master is missing.",
    why: "\
Dead lines hide the live ones, and come back to life if the name is used again.",
    reference: r#"PMS, "Profiles""#,
    example: Example::InFile {
        path: "profiles/base/package.use.mask",
        example: &Example::Fixed {
            before: r"
# Fails to build.
app-misc/gone gui

=app-misc/demo-0.9 gui
<app-misc/demo-0.9 gui
",
            after: "<app-misc/demo-0.9 gui",
        },
    },
};

static REMOVE: FixKind = FixKind::new("remove stale lines", Rank::Content);

struct Stale<'a> {
    index: usize,
    package: &'a str,
    problem: String,
}

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    if !mask.context.facts.sees_all_packages() {
        return Ok(());
    }
    for entry in &mask.file.entries {
        let mut stale = Vec::new();
        for (index, line) in mask.file.packages(entry) {
            if let Some(atom) = atom_of(mask, line)
                && let Some(problem) = problem_with(mask, &atom, line.subject())?
            {
                stale.push(Stale {
                    index,
                    package: atom.name,
                    problem,
                });
            }
        }
        if !stale.is_empty() {
            mask.context.facts.note_masters();
            report(mask, entry, stale, findings);
        }
    }
    Ok(())
}

fn problem_with(mask: &Mask, atom: &Atom, written: &str) -> Result<Option<String>, FactsError> {
    let is_one_version =
        matches!(atom.operator, Some(Operator::Equal | Operator::AnyRevision)) && !atom.has_glob;
    Ok(match status_of(mask, atom)? {
        PackageStatus::Gone => Some(format!("the package `{}` does not exist", atom.name)),
        PackageStatus::Exists
            if is_one_version && !mask.context.facts.packages()?.has_match(atom)? =>
        {
            Some(format!("no ebuild matches `{written}`"))
        }
        PackageStatus::Exists | PackageStatus::MovedTo(_) => None,
    })
}

fn report(mask: &Mask, entry: &Entry, stale: Vec<Stale>, findings: &mut Findings) {
    let indexes: Vec<usize> = stale.iter().map(|line| line.index).collect();
    let removal = remove_lines(mask.file, entry, &indexes);
    let first = mask.file.lines[indexes[0]].subject();
    let detail = match indexes.len() {
        1 => format!("remove {first}"),
        count => format!("remove {first} and {} more of its entry", count - 1),
    };
    let fix = findings.share(
        Fix::unsafe_edits(&REMOVE, removal.edits)
            .declaring(removal.changes)
            .detail(detail),
    );
    for Stale {
        index,
        package,
        problem,
    } in stale
    {
        let line = &mask.file.lines[index];
        let way_out = match mask.drop_command(line) {
            Some(command) => format!("run `{command}`"),
            None => "remove the line".into(),
        };
        let path = mask.path.display();
        findings.warning(line.span(), problem)
            .help(format!("{way_out}; to keep it, add `\"{path}:{package}\" = [\"profile-stale\"]` to `[per-path-ignore]`"))
            .shared_fix(fix);
    }
}
