use super::repair::{self, Diagnosis};
use super::shared::words::is_stray_bracket;
use crate::fix::xml::cut_span;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::encoding::DecodeError;
use crate::syntax::xml::text::is_space;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "xml-syntax",
    subject: "XML syntax and character encoding",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
This rule is always on. A file that is not well-formed XML 1.0 is not formatted, and gets an error
that gives the position and the cause. An empty file is an error too. An entity must be declared in
the file itself, because glepfix never loads DTDs or expands entities.

The problems in the table have an unsafe fix, if only one repair fits the structure of
`metadata.xml`. The fix never deletes a word. It repairs either all problems in a file or none.

| Problem | Repair |
|---|---|
| a bare `&` or `<` | escaped |
| a `<word>` in text that is not a known element and is never closed | escaped |
| Latin-1 bytes in a file that should be UTF-8 | converted to UTF-8 |
| `--` in a comment | replaced with `- -` |
| an unmatched or repeated end tag, or a stray `>` between elements | deleted |
| a missing start tag that needs no attribute | added |
| a missing end tag | added after the element's content |
| a tag with a missing bracket or `/`, or with one or two wrong letters | corrected |
| a `/` in the start tag of an element that has content and an end tag | deleted |
| an attribute without its quotes or its `=` | corrected |

You must fix these problems by hand:

- a truncated file, a merge conflict, or text outside the root element
- an unclosed `<pkg>` that may be ordinary text, as in `run emerge <pkg>`
- text that may be an element whose start tag is missing",
    why: "\
No tool can read a malformed file, and some indexers then skip the whole repository.",
    reference: "XML 1.0",
    example: Example::Reported {
        given: r"
<longdescription>Reads & writes archives</longdescription>
",
        message: "this `&` does not start an entity or a character reference; write `&amp;` \
             (--unsafe-fixes would escape a bare &)",
    },
};

static CONVERT: FixKind = FixKind::new("use UTF-8", Rank::Content);
static REPAIR: FixKind =
    FixKind::new("repair malformed XML", Rank::Content).short("repair the XML");

/// Says why a text could not be decoded or parsed. Either every finding has a fix, or none has.
pub(crate) fn diagnose(text: &str, decoding: Option<DecodeError>, findings: &mut Findings) {
    if let Some(DecodeError::Unreadable(error)) = decoding {
        findings.error(Span::at(error.offset), error.message);
        return;
    }
    let diagnosis = repair::diagnose(text);
    if let Some(DecodeError::Latin1InUtf8(error)) = decoding {
        let finding = findings.error(Span::at(error.offset), error.message);
        if matches!(diagnosis, Diagnosis::Repairable(_)) {
            let fix = Fix::unsafe_edits(&CONVERT, []).detail("convert Latin-1 bytes to UTF-8");
            finding.fix(fix.converting_to_utf8());
        }
    }
    match diagnosis {
        Diagnosis::Repairable(faults) => {
            for fault in faults {
                let fix = Fix::unsafe_edits(&REPAIR, fault.edits).detail(fault.effect);
                findings
                    .error(Span::at(fault.offset), fault.message)
                    .fix(fix);
            }
        }
        Diagnosis::Unrepairable(errors) => {
            for error in errors {
                findings.error(Span::at(error.offset), error.message);
            }
        }
    }
}

/// Reports a doubled `>`, the only syntax fault that leaves a file well-formed.
fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let source = metadata.document.source;
    for container in metadata.containers() {
        for text in container
            .children()
            .filter(|&child| is_stray_bracket(child))
        {
            let span = text.span().trim(source, is_space);
            let fix = Fix::unsafe_edits(&REPAIR, [Edit::delete(cut_span(source, span))]);
            findings
                .error(span, "`>` appears after a tag that is already complete")
                .help("delete it")
                .fix(fix.detail("remove a stray >"));
        }
    }
    Ok(())
}
