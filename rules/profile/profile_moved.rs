use foldhash::HashSet;

use super::shared::{PackageStatus, atom_of, status_of};
use crate::facts::Fact;
use crate::fix::mask::{line_with, remove_lines, replace_in_line};
use crate::fix::{FindingBuilder, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::Atom;
use crate::syntax::mask::removal::day_spoken_of;
use crate::syntax::mask::{Entry, Line};
use crate::syntax::{Span, references};
use crate::view::mask::Mask;

pub(crate) static RULE: Rule = Rule {
    name: "profile-moved",
    subject: "profile lines for packages that have moved",
    is_default: false,
    has_fixes: true,
    check: Check::Profile(check),
    reads: &[Fact::Packages, Fact::Moves],
    explanation: "\
Reports a line whose package has moved and no longer exists under the old name. The unsafe fix writes
the new name, so that the line takes effect again. If the file already has the new line, the fix deletes
the old line. The fix skips a line in a last-rites entry if the entry's comment mentions the new name.
The rule reports nothing if a master is missing.",
    why: "\
Package managers do not apply moves to profiles, so the mask or the flag setting no longer has any
effect.",
    reference: r#"PMS, "The updates directory""#,
    example: Example::InFile {
        path: "profiles/base/package.use.mask",
        example: &Example::Fixed {
            before: "<net-libs/oldname-2:0 gui",
            after: "<net-libs/newname-2:0 gui",
        },
    },
};

static FOLLOW: FixKind = FixKind::new("follow package moves", Rank::Content);

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    if !mask.context.facts.sees_all_packages() {
        return Ok(());
    }
    let present: HashSet<String> = mask
        .file
        .package_lines()
        .map(|line| meaning(line.content))
        .collect();
    for entry in &mask.file.entries {
        let mut repeats = Vec::new();
        for (index, line) in mask.file.packages(entry) {
            let Some(atom) = atom_of(mask, line) else {
                continue;
            };
            let PackageStatus::MovedTo(new) = status_of(mask, &atom)? else {
                continue;
            };
            mask.context.facts.note_masters();
            let Some(reference) = references::in_profile_line(line) else {
                continue;
            };
            let moved = Moved {
                index,
                name: reference.span,
                new,
            };
            let renaming = [(moved.name, moved.new.as_str())];
            if announces(mask.file.comment(entry), &moved.new) {
                let help = "these last rites tell users about the new package, so keep the line \
                    until the removal date and then remove it";
                moved.report(mask, findings).help(help);
            } else if present.contains(&meaning(&line_with(mask.file, line, &renaming))) {
                repeats.push(moved);
            } else {
                let old = atom.name;
                let (edits, change) = replace_in_line(mask.file, line, &renaming);
                let fix = Fix::unsafe_edits(&FOLLOW, edits)
                    .declaring(vec![change])
                    .detail(format!("change {old} to {}", moved.new));
                moved
                    .report(mask, findings)
                    .help("write the new name, or remove the line")
                    .fix(fix);
            }
        }
        remove_repeats(mask, entry, &repeats, findings);
    }
    Ok(())
}

/// A line whose package has moved.
struct Moved {
    index: usize,
    /// The span of the old name.
    name: Span,
    new: String,
}

impl Moved {
    fn report<'f>(&self, mask: &Mask, findings: &'f mut Findings) -> FindingBuilder<'f> {
        let old = self.name.of(mask.file.source);
        findings
            .warning(
                self.name,
                format!(
                    "`{old}` has moved to `{}`, so this line has no effect",
                    self.new
                ),
            )
            .subject(old)
    }
}

/// Equal for lines that differ only in their spacing.
fn meaning(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether a comment is last rites that name this package.
fn announces(comment: &[Line], package: &str) -> bool {
    let mut words = comment.iter().flat_map(|line| {
        line.text()
            .split([' ', '\t', '(', ')', '"', '\'', '`', ','])
    });
    words.any(|word| {
        Atom::parse_loosely(word.trim_end_matches(['.', ';', ':', '!']))
            .is_ok_and(|atom| atom.name == package)
    }) && day_spoken_of(comment).is_some()
}

/// Reports the lines that the file also has with the package's new name. The fix deletes the old lines.
fn remove_repeats(mask: &Mask, entry: &Entry, repeats: &[Moved], findings: &mut Findings) {
    if repeats.is_empty() {
        return;
    }
    let indexes: Vec<usize> = repeats.iter().map(|moved| moved.index).collect();
    let removal = remove_lines(mask.file, entry, &indexes);
    let fix = Fix::unsafe_edits(&FOLLOW, removal.edits)
        .declaring(removal.changes)
        .detail("remove lines that are there under their new name");
    let fix = findings.share(fix);
    for moved in repeats {
        moved
            .report(mask, findings)
            .help("remove this line, because the file already has the same line with the new name")
            .shared_fix(fix);
    }
}
