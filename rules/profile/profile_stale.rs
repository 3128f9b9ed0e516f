use super::shared::{PackageStatus, atom_of, status_of};
use crate::facts::{Fact, FactsError};
use crate::fix::mask::remove_lines;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::messages::suggest;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::{Atom, Operator};
use crate::syntax::mask::Entry;
use crate::syntax::mask::last_rites::tells_of_past_removal;
use crate::syntax::mask::removal::day_spoken_of;
use crate::view::mask::Mask;

pub(crate) static RULE: Rule = Rule {
    name: "profile-stale",
    subject: "profile lines that match no ebuild",
    is_default: false,
    has_fixes: true,
    check: Check::Profile(check),
    reads: &[
        Fact::Packages,
        Fact::Ebuilds,
        Fact::Moves,
        Fact::Profiles,
        Fact::Today,
    ],
    explanation: "\
Reports a line whose package does not exist and was not moved, and a line whose `=` or `~` version
matches no ebuild. The unsafe fix deletes the line, and deletes the entry if no lines remain. If an `=`
atom differs from an ebuild only in the revision, the message suggests a `~` atom instead. The rule
reports nothing if a master is missing.

The rule skips:

- invalid lines, version ranges and crossdev's `cross-*` categories
- entries that say `Removed on`, or whose removal date has not passed
- entries that mention another repository (`::name` or the word `overlay`) and have no removal date
- profiles with a parent in another repository",
    why: "\
Stale lines make the file harder to read. They also take effect again if a new package gets the same
name.",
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
    similar_name: Option<String>,
}

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    let facts = mask.context.facts;
    let Some(form) = mask.kind.line_form() else {
        return Ok(());
    };
    if !facts.sees_all_packages() || facts.has_foreign_parent(mask.profile())? {
        return Ok(());
    }
    let syntax = facts.profile_syntax(mask.profile())?;
    for entry in &mask.file.entries {
        let mut unmatched = Vec::new();
        for (index, line) in mask.file.packages(entry) {
            if let Some(atom) = atom_of(mask, line)
                && matches_nothing(mask, &atom)?
                && syntax.check_line(line, form).is_ok()
                && !line.has_second_package()
            {
                unmatched.push((index, atom));
            }
        }
        if !unmatched.is_empty() && !is_on_purpose(mask, entry)? {
            facts.note_masters();
            check_entry(mask, entry, &unmatched, findings)?;
        }
    }
    Ok(())
}

fn matches_nothing(mask: &Mask, atom: &Atom) -> Result<bool, FactsError> {
    // crossdev makes these categories on the user's machine.
    if atom.name.starts_with("cross-") {
        return Ok(false);
    }
    let is_one_version =
        matches!(atom.operator, Some(Operator::Equal | Operator::AnyRevision)) && !atom.has_glob;
    Ok(match status_of(mask, atom)? {
        PackageStatus::Gone => true,
        PackageStatus::Exists => is_one_version && !mask.context.facts.has_match(atom)?,
        PackageStatus::MovedTo(_) => false,
    })
}

/// Whether the entry is meant to match no ebuild: it is a removal notice for users who still have the packages
/// installed, or it is about packages of another repository.
fn is_on_purpose(mask: &Mask, entry: &Entry) -> Result<bool, FactsError> {
    let comment = mask.file.comment(entry);
    if tells_of_past_removal(comment) {
        return Ok(true);
    }
    if let Some(day) = day_spoken_of(comment) {
        return Ok(day >= mask.context.facts.today()?);
    }
    let lines = &mask.file.lines[entry.comment.start..entry.list.end];
    let comments = lines
        .iter()
        .filter_map(|line| Some(line.content.split_once('#')?.1));
    Ok(comments
        .flat_map(str::split_whitespace)
        .any(names_other_repository))
}

fn names_other_repository(word: &str) -> bool {
    let word = word
        .trim_matches(|character: char| !character.is_alphanumeric() && character != ':')
        .to_ascii_lowercase();
    // `Foo::Bar` is a Perl module.
    let is_repository = word
        .split_once("::")
        .is_some_and(|(before, _)| before.is_empty() || before.contains('/'));
    let mut parts = word.split(|character: char| !character.is_alphabetic());
    is_repository || parts.any(|part| matches!(part, "overlay" | "overlays"))
}

/// `unmatched` has the index and the atom of each line that matches no ebuild.
fn check_entry(
    mask: &Mask,
    entry: &Entry,
    unmatched: &[(usize, Atom)],
    findings: &mut Findings,
) -> Checked {
    let packages = mask.context.facts.packages()?;
    let mut stale = Vec::new();
    for &(index, atom) in unmatched {
        let line = &mask.file.lines[index];
        let package = atom.name;
        let mut problem = format!("no ebuild matches `{}`", line.subject());
        let mut similar_name = None;
        if !packages.exists(package)? {
            problem = format!("the package `{package}` does not exist");
            if findings.list.len() + stale.len() < suggest::MAX_SEARCHES_IN_FILE {
                similar_name = packages.similar(package)?;
            }
        } else if let Some(version) = atom.version
            && mask.context.facts.has_match(&Atom {
                operator: Some(Operator::AnyRevision),
                ..atom
            })?
        {
            let help = format!(
                "write `~{package}-{}` to match every revision, or remove the line",
                version.without_revision()
            );
            findings
                .warning(line.span(), problem)
                .subject(package)
                .help(help);
            continue;
        }
        stale.push(Stale {
            index,
            package,
            problem,
            similar_name,
        });
    }
    if !stale.is_empty() {
        report(mask, entry, stale, findings);
    }
    Ok(())
}

fn report(mask: &Mask, entry: &Entry, stale: Vec<Stale>, findings: &mut Findings) {
    let indexes: Vec<usize> = stale.iter().map(|line| line.index).collect();
    let removal = remove_lines(mask.file, entry, &indexes);
    let first = mask.file.lines[indexes[0]].subject();
    let detail = match indexes.len() {
        1 => format!("remove {first}"),
        count => format!("remove {first} and {} more from the same entry", count - 1),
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
        similar_name,
    } in stale
    {
        let line = &mask.file.lines[index];
        let command = mask.drop_command(line);
        let mut help = command
            .as_ref()
            .map_or("remove the line".into(), |command| format!("run {command}"));
        if let Some(name) = similar_name {
            help = format!("did you mean `{name}`? If not, {help}");
        }
        let path = mask.path.display();
        let help = format!(
            "{help}. To keep the line, add `\"{path}:{package}\" = [\"profile-stale\"]` \
                 to `[per-path-ignore]` in the config file"
        );
        let finding = findings
            .warning(line.span(), problem)
            .subject(package)
            .help(help)
            .shared_fix(fix);
        if let Some(command) = command {
            finding.command(command);
        }
    }
}
