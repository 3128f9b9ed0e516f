//! Faulty rules, for the tests of the guards.

use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;

static HARM: FixKind = FixKind::new("do harm", Rank::Content);

const fn faulty(check: Check) -> Rule {
    Rule {
        name: "faulty",
        subject: "",
        is_default: false,
        has_fixes: true,
        check,
        reads: &[],
        explanation: "",
        why: "",
        reference: "",
        example: Example::Reported {
            given: "",
            message: "",
        },
    }
}

fn propose<const COUNT: usize>(findings: &mut Findings, edits: [Edit; COUNT]) -> Checked {
    findings
        .warning(Span::at(0), "harm")
        .fix(Fix::safe_edits(&HARM, edits));
    Ok(())
}

pub(crate) static BREAKS_XML: Rule = faulty(Check::Metadata(|_, findings| {
    propose(findings, [Edit::insert(0, "<")])
}));

pub(crate) static NEVER_SETTLES: Rule = faulty(Check::Metadata(|_, findings| {
    propose(findings, [Edit::insert(0, " ")])
}));

pub(crate) static OVERLAPS: Rule = faulty(Check::Metadata(|_, findings| {
    propose(
        findings,
        [Edit::delete(Span::new(0, 2)), Edit::delete(Span::new(1, 3))],
    )
}));

pub(crate) static EDITS_OUTSIDE: Rule = faulty(Check::Metadata(|_, findings| {
    propose(findings, [Edit::insert(9999, "x")])
}));

pub(crate) static REPORTS_OUTSIDE: Rule = faulty(Check::Metadata(|_, findings| {
    findings.warning(Span::at(9999), "nowhere");
    Ok(())
}));

/// Panics in a file that has the word `boom`.
pub(crate) static PANICS: Rule = faulty(Check::Metadata(|metadata, _| {
    assert!(!metadata.document.source.contains("boom"), "it went boom");
    Ok(())
}));

pub(crate) static UNMASKS: Rule = faulty(Check::Mask(|_, findings| {
    propose(findings, [Edit::insert(0, "#")])
}));

/// Declares that it removes a mask line, which a safe fix must not do.
pub(crate) static UNMASKS_SAFELY: Rule = faulty(Check::Profile(|mask, findings| {
    if let Some(entry) = mask.file.entries.first() {
        let removal = crate::fix::mask::remove_lines(mask.file, entry, &[entry.list.start]);
        findings
            .warning(Span::at(0), "harm")
            .fix(Fix::safe_edits(&HARM, removal.edits).declaring(removal.changes));
    }
    Ok(())
}));

pub(crate) static BREAKS_MASK: Rule = faulty(Check::Mask(|_, findings| {
    propose(findings, [Edit::insert(0, "#\0\n")])
}));

/// Reports a warning in every mask, and is not a GLEP 84 rule.
pub(crate) static COMPLAINS: Rule = faulty(Check::Mask(|_, findings| {
    findings.warning(Span::at(0), "a complaint");
    Ok(())
}));

pub(crate) static READS_UNDECLARED: Rule = faulty(Check::Metadata(|metadata, _| {
    metadata.context.facts.moves()?;
    Ok(())
}));

/// Deletes a comment without declaring that.
pub(crate) static LOSES_WORD: Rule = faulty(Check::Metadata(|metadata, findings| {
    match metadata.root.items().next() {
        Some(comment) => propose(findings, [Edit::delete(comment.span())]),
        None => Ok(()),
    }
}));
