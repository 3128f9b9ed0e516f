use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Example, Rule};
use crate::syntax::encoding::DecodeError;
use crate::syntax::{Span, SyntaxError, xml};

pub(crate) static RULE: Rule = Rule {
    name: "xml-syntax",
    subject: "a file that is not well-formed, or not in its declared encoding",
    is_default: true,
    check: Check::Syntax,
    explanation: "\
Always on. A file that is not well-formed XML 1.0 stays untouched, and gets an
error with the place and the cause. That includes an empty file, and an entity
that the file does not declare itself: DTDs and entities are never loaded or
expanded.

Two causes have an unsafe fix, if the file has no other fault: a bare `&`
becomes `&amp;`, and Latin-1 bytes in a file that claims UTF-8 are transcoded.",
    why: "\
No tool can read such a file, and some indexers drop the whole repository for
it.",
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
static ESCAPE: FixKind = FixKind::new("escape bare ampersands", Rank::Content);

const MOST_AMPERSANDS: usize = 1000;

/// Says why a text could not be decoded or parsed. Either every finding has a fix, or none has.
pub(crate) fn diagnose(text: &str, decoding: Option<DecodeError>, findings: &mut Findings) {
    let mut report = |error: SyntaxError, fix: Option<Fix>| {
        findings
            .error(Span::at(error.offset), error.message)
            .fix(fix);
    };
    if let Some(DecodeError::Unreadable(error)) = decoding {
        return report(error, None);
    }
    let ampersands = xml::bare_ampersands(text);
    if let Some(DecodeError::Latin1InUtf8(error)) = decoding {
        report(
            error,
            ampersands
                .is_ok()
                .then(|| Fix::unsafe_edits(&CONVERT, []).converting_to_utf8()),
        );
    }
    match ampersands {
        Err(error) => report(error, None),
        Ok(offsets) => {
            // Each is a finding of its own, as far as anybody would read them.
            for group in offsets.chunks(offsets.len().div_ceil(MOST_AMPERSANDS).max(1)) {
                let escapes = group.iter().map(|offset| Edit::insert(offset + 1, "amp;"));
                report(
                    xml::bare_ampersand_error(group[0]),
                    Some(Fix::unsafe_edits(&ESCAPE, escapes)),
                );
            }
        }
    }
}
