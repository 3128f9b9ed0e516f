use super::shared::{PackageStatus, atom_of, status_of};
use crate::fix::mask::LineChange;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::repo::Fact;
use crate::rules::mask::shared::Mask;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::mask::Line;

pub(crate) static RULE: Rule = Rule {
    name: "profile-moved",
    subject: "lines under `profiles/` whose package has moved",
    is_default: false,
    check: Check::Profile(check),
    reads: &[Fact::Packages, Fact::Moves],
    explanation: "\
Reports a line of `package.mask` or a sister file whose package does not exist, and was moved by
`profiles/updates`. An unsafe fix replaces the name, and keeps the operator, version, slot and words.
It is unsafe because the line had no effect and will have one. Nothing is reported while a master is
missing.",
    why: "\
Package managers do not apply moves to profiles, so the mask or the flag no longer holds.",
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
    for (_, line) in mask
        .file
        .entries
        .iter()
        .flat_map(|entry| mask.file.packages(entry))
    {
        if let Some(atom) = atom_of(mask, line)
            && let PackageStatus::MovedTo(new) = status_of(mask, &atom)?
        {
            mask.context.facts.note_masters();
            report(mask, line, &atom, &new, findings);
        }
    }
    Ok(())
}

fn report(mask: &Mask, line: &Line, atom: &Atom, new: &str, findings: &mut Findings) {
    let old = atom.name;
    let start = line.subject_start() + atom.name_span.start;
    let name = Span::new(start, start + old.len());
    let source = mask.file.source;
    let change = LineChange::Replace {
        at: start,
        text: [
            &source[line.span().start..name.start],
            new,
            &source[name.end..line.span().end],
        ]
        .concat(),
    };
    let fix = Fix::unsafe_edits(&FOLLOW, [Edit::replace(name, new)])
        .declaring(vec![change])
        .detail(format!("change {old} to {new}"));
    findings
        .warning(
            name,
            format!("`{old}` has moved to `{new}`, so this line has no effect"),
        )
        .help("write the new name, or remove the line")
        .fix(fix);
}
