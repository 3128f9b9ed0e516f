use super::support::metadata::{CATEGORY_ROOT, Metadata};
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix, xml};
use crate::syntax::encoding::Encoding;
use crate::syntax::xml::text::{is_blank, is_space};
use crate::syntax::xml::{CATEGORY_DOCTYPE, DECLARATION, Kind, Node, PACKAGE_DOCTYPE};
use crate::syntax::{Span, after_bom};

pub static RULE: Rule = Rule {
    name: "xml-prolog",
    subject: "encoding, line ends, the XML declaration and the DOCTYPE",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
Makes the file UTF-8 without a byte order mark, with LF line ends and one final
newline, and starts it with the standard declaration and DOCTYPE. UTF-16 with a
byte order mark, and declared single-byte encodings such as ISO-8859-1 and
Windows-1252, are transcoded. A DOCTYPE with an internal subset stays as it is.

With this rule off a file keeps its encoding, and what that cannot hold is
inserted as a character reference.",
    example: Example::Fixed {
        before: "<?xml version='1.0'?>\n<!DOCTYPE pkgmetadata SYSTEM 'http://www.gentoo.org/dtd/metadata.dtd'>\n<pkgmetadata/>",
        after: "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE pkgmetadata SYSTEM \"https://www.gentoo.org/dtd/metadata.dtd\">\n<pkgmetadata/>",
    },
};

/// Each stage waits for the one before, and so can count on LF and on a declaration.
fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    for stage in [line_ends, declaration, doctype, final_newline] {
        if findings.0.is_empty() {
            stage(metadata, findings);
        }
    }
    Ok(())
}

fn line_ends(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let to_lf = |at: usize| {
        Edit::replace(
            Span::new(at, at + 1),
            if source[at..].starts_with("\r\n") {
                ""
            } else {
                "\n"
            },
        )
    };
    findings.warn_once(
        "lines end in CRLF or CR, not LF",
        "use LF line ends",
        memchr::memchr_iter(b'\r', source.as_bytes())
            .map(to_lf)
            .collect(),
    );
}

fn declaration(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let first = metadata
        .document
        .top()
        .items()
        .next()
        .unwrap_or(metadata.root);
    let is_declared = first.kind() == Kind::Declaration;
    let head = Span::new(
        0,
        if is_declared {
            first.span().end
        } else {
            first.span().start
        },
    );
    let (message, summary) = if metadata.encoding != Encoding::Utf8 {
        (
            format!("the file is in {}, not UTF-8", metadata.encoding.name()),
            "convert to UTF-8",
        )
    } else if after_bom(source) > 0 {
        (
            "the file starts with a byte order mark".into(),
            "remove the byte order mark",
        )
    } else if !is_declared {
        (
            "the XML declaration is missing".into(),
            "add the XML declaration",
        )
    } else if head.of(source) != DECLARATION {
        (
            format!("the file should start with `{DECLARATION}`"),
            "update the XML declaration",
        )
    } else {
        return;
    };
    let edit = Edit::replace(
        head,
        [DECLARATION, if is_declared { "" } else { "\n" }].concat(),
    );
    findings.warning(head, message).fix(Fix {
        transcodes: true,
        ..Fix::safe(summary, [edit])
    });
}

fn doctype(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let root_name = if metadata.kind.is_some() {
        Some(metadata.root.name())
    } else {
        metadata.expected_root()
    };
    let standard = if root_name == Some(CATEGORY_ROOT) {
        CATEGORY_DOCTYPE
    } else {
        PACKAGE_DOCTYPE
    };
    let is_standard = source[DECLARATION.len()..]
        .strip_prefix('\n')
        .and_then(|rest| rest.strip_prefix(standard))
        .is_some_and(|rest| rest.starts_with('\n'));
    if is_standard
        || root_name.is_none()
        || metadata
            .document
            .doctype
            .as_ref()
            .is_some_and(|doctype| doctype.has_subset)
    {
        return;
    }
    let mut items = metadata.document.top().items().skip(1);
    let existing = items.clone().find(|item| item.kind() == Kind::Doctype);
    if let Some(swallowing) = existing.filter(|doctype| doctype.raw()[1..].contains('<')) {
        findings.warning(
            swallowing.span(),
            "the DOCTYPE holds markup, which replacing it would lose; is a quote missing?",
        );
        return;
    }
    let second = items.next().filter(|&second| Some(second) == existing);
    let rest = source[second.map_or(DECLARATION.len(), |doctype| doctype.span().end)..]
        .trim_start_matches(is_blank);
    let lines = [
        "\n",
        standard,
        if rest.starts_with('\n') { "" } else { "\n" },
    ]
    .concat();
    let mut edits = vec![Edit::replace(
        Span::new(DECLARATION.len(), source.len() - rest.len()),
        lines,
    )];
    edits.extend(xml::cut(existing.filter(|_| second.is_none()).as_slice()));
    match existing.map(Node::span) {
        Some(span) => findings
            .warning(span, format!("the second line should be `{standard}`"))
            .fix(Fix::safe("update the DOCTYPE", edits)),
        None => findings
            .warning(metadata.root.start_tag(), "the DOCTYPE is missing")
            .fix(Fix::safe("add the DOCTYPE", edits)),
    };
}

fn final_newline(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let tail = Span::new(source.trim_end_matches(is_space).len(), source.len());
    findings.warn_once(
        "the file should end in exactly one newline",
        "fix the final newline",
        Edit::unless_equal(source, tail, "\n").into_iter().collect(),
    );
}
