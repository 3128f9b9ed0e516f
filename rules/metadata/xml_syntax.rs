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
    subject: "malformed XML, or a wrong encoding",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Always on. A file that is not well-formed XML 1.0 stays untouched, and gets an error with the place
and the cause. That includes an empty file, and an entity that the file does not declare itself:
DTDs and entities are never loaded or expanded.

These faults have an unsafe fix where the format's structure leaves one reading of them. It never
drops a word, and a file's faults are repaired all together or not at all.

| Fault | Repair |
|---|---|
| a bare `&` or `<`; in text, a `<word>` that is no element and is never closed | escaped |
| Latin-1 bytes in a file that claims UTF-8 | transcoded |
| `--` in a comment | becomes `- -` |
| an end tag that closes nothing, or one of two; a stray `>` in a container | dropped |
| a missing start tag that needs no attribute | added |
| a missing end tag | added after the last content |
| a tag that lacks a bracket or its `/`, or is misspelt by a letter or two | mended |
| a `/` in a start tag that has content and an end tag | dropped |
| an attribute without its quotes or its `=` | mended |

A file that was cut off, text outside the root and a merge conflict are left to you. So are a `<pkg>` that
may be a placeholder in a sentence, and text that may be an element which has lost its start tag.",
    why: "\
No tool can read such a file, and some indexers drop the whole repository for it.",
    reference: "XML 1.0",
    example: Example::Reported {
        given: r#"
<use>
	<flag name="gui">Build the GUI
</use>
"#,
        message: "`</use>` closes `<flag>`",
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
                .error(span, "`>` stands after a tag that is complete")
                .help("delete it")
                .fix(fix.detail("remove a stray >"));
        }
    }
    Ok(())
}
