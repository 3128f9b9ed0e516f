use crate::fix::{Edit, Findings, Fix, FixKind, Rank, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::encoding::Encoding;
use crate::syntax::xml::declaration::declared_encoding;
use crate::syntax::xml::text::{is_blank, is_space};
use crate::syntax::xml::{
    CATEGORY_DOCTYPE, CATEGORY_ROOT, DECLARATION, DTD_URL, Kind, Node, PACKAGE_DOCTYPE,
    PACKAGE_ROOT,
};
use crate::syntax::{Span, after_bom};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "xml-prolog",
    subject: "encoding, line ends, declaration and DOCTYPE",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Converts the file to UTF-8 without a byte order mark, with LF line ends and one final newline.
glepfix can convert UTF-16 that has a byte order mark, and any single-byte encoding that the file
declares.

The file gets the standard XML declaration and DOCTYPE. A DOCTYPE with an internal subset (`[...]`)
is not changed. With `--style lenient`, the rule fixes only real problems, such as a wrong DOCTYPE.
It does not add a missing declaration or DOCTYPE.

If this rule is off, the file keeps its encoding. A new character that the encoding cannot represent
is then written as a character reference.",
    why: "\
Tools that search or edit these files line by line expect UTF-8 and LF. Validators use the
DOCTYPE to find the DTD.",
    reference: r#"GLEP 68, "Metadata files""#,
    example: Example::Fixed {
        before: r"
<?xml version='1.0'?>
<!DOCTYPE pkgmetadata SYSTEM 'http://www.gentoo.org/dtd/metadata.dtd'>
<pkgmetadata/>
",
        after: r#"
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata/>
"#,
    },
};

static PROLOG: FixKind = FixKind::new("update the XML prolog", Rank::Cosmetic);
static USE_LF: FixKind = prolog_fix("use LF line ends");
static CONVERT: FixKind = prolog_fix("use UTF-8");
static REMOVE_BOM: FixKind = prolog_fix("remove the byte order mark");
static ADD_DECLARATION: FixKind = prolog_fix("add the XML declaration");
static UPDATE_DECLARATION: FixKind = prolog_fix("update the XML declaration");
static ADD_DOCTYPE: FixKind = prolog_fix("add the DOCTYPE");
static UPDATE_DOCTYPE: FixKind = prolog_fix("update the DOCTYPE");
static FINAL_NEWLINE: FixKind = prolog_fix("fix the final newline");

const fn prolog_fix(summary: &'static str) -> FixKind {
    FixKind::new(summary, Rank::Cosmetic).part_of(&PROLOG)
}

/// A stage runs only if the earlier stages found nothing, so later stages can rely on LF and on the declaration.
fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let stages: &[fn(&Metadata, &mut Findings)] = if metadata.context.is_lenient() {
        &[line_ends, faulty_start, faulty_doctype]
    } else {
        &[line_ends, declaration, doctype, final_newline]
    };
    for stage in stages {
        if findings.is_empty() {
            stage(metadata, findings);
        }
    }
    Ok(())
}

/// The lenient style neither adds an XML declaration nor rewrites a correct declaration.
fn faulty_start(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let declared = declared_encoding(source.as_bytes());
    if declared.is_some_and(|label| Encoding::named(label) != Some(Encoding::Utf8)) {
        return declaration(metadata, findings);
    }
    let first = first_item(metadata);
    let head = Span::new(
        0,
        if first.kind() == Kind::Declaration {
            first.span().start
        } else {
            after_bom(source)
        },
    );
    let (problem, kind) = if metadata.encoding != Encoding::Utf8 {
        (
            format!("the file is in {}, not UTF-8", metadata.encoding.name()),
            &CONVERT,
        )
    } else if after_bom(source) > 0 {
        ("the file starts with a byte order mark".into(), &REMOVE_BOM)
    } else if !head.is_empty() {
        (
            "there is white space before the XML declaration".into(),
            &UPDATE_DECLARATION,
        )
    } else {
        return;
    };
    findings
        .warning(head, problem)
        .fix(Fix::safe_edits(kind, [Edit::delete(head)]).converting_to_utf8());
}

fn first_item<'a>(metadata: &Metadata<'a>) -> Node<'a> {
    metadata
        .document
        .top()
        .items()
        .next()
        .unwrap_or(metadata.root)
}

/// The lenient style replaces a DOCTYPE only if its root name or URL is wrong, and never moves the DOCTYPE.
fn faulty_doctype(metadata: &Metadata, findings: &mut Findings) {
    let Some(doctype) = &metadata.document.doctype else {
        return;
    };
    let Some(standard) = standard_doctype(metadata) else {
        return;
    };
    let root = if standard == CATEGORY_DOCTYPE {
        CATEGORY_ROOT
    } else {
        PACKAGE_ROOT
    };
    // Gentoo's tools accept the older `http://` too.
    let is_gentoo_s = |url: &str| url.replacen("http://", "https://", 1) == DTD_URL;
    let is_right = doctype.root == root && doctype.url.is_none_or(is_gentoo_s);
    if is_right || doctype.has_subset || report_markup_in(doctype.span, metadata, findings) {
        return;
    }
    findings
        .warning(doctype.span, format!("the DOCTYPE should be `{standard}`"))
        .fix(Fix::safe_edits(
            &UPDATE_DOCTYPE,
            [Edit::replace(doctype.span, standard)],
        ));
}

/// Warns if the DOCTYPE at this span contains markup, and returns whether it does.
fn report_markup_in(doctype: Span, metadata: &Metadata, findings: &mut Findings) -> bool {
    let has_markup = doctype.of(metadata.document.source)[1..].contains('<');
    if has_markup {
        findings
            .warning(
                doctype,
                "the DOCTYPE cannot be replaced, because the markup inside it would be lost",
            )
            .help("check whether a closing quote is missing");
    }
    has_markup
}

fn line_ends(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let mut edits = Vec::new();
    for at in memchr::memchr_iter(b'\r', source.as_bytes()) {
        let replacement = if source[at..].starts_with("\r\n") {
            ""
        } else {
            "\n"
        };
        edits.push(Edit::replace(Span::new(at, at + 1), replacement));
    }
    findings.warn_once("lines end in CRLF or CR, not LF", &USE_LF, edits);
}

fn declaration(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let first = first_item(metadata);
    let is_declared = first.kind() == Kind::Declaration;
    let head = Span::new(
        0,
        if is_declared {
            first.span().end
        } else {
            first.span().start
        },
    );
    let fix = |kind| {
        let line_end = if is_declared { "" } else { "\n" };
        Fix::safe_edits(
            kind,
            [Edit::replace(head, [DECLARATION, line_end].concat())],
        )
        .converting_to_utf8()
    };
    if metadata.encoding != Encoding::Utf8 {
        let problem = format!("the file is in {}, not UTF-8", metadata.encoding.name());
        findings.warning(head, problem).fix(fix(&CONVERT));
    } else if after_bom(source) > 0 {
        findings
            .warning(head, "the file starts with a byte order mark")
            .fix(fix(&REMOVE_BOM));
    } else if !is_declared {
        findings
            .warning(head, "the XML declaration is missing")
            .fix(fix(&ADD_DECLARATION));
    } else if head.of(source) != DECLARATION {
        findings
            .warning(head, format!("the file should start with `{DECLARATION}`"))
            .fix(fix(&UPDATE_DECLARATION));
    }
}

/// `None` if neither the root nor the directory shows whether the file is a package's or a category's.
fn standard_doctype(metadata: &Metadata) -> Option<&'static str> {
    let root_name = if metadata.kind.is_some() {
        metadata.root.name()
    } else {
        metadata.expected_root()?
    };
    Some(if root_name == CATEGORY_ROOT {
        CATEGORY_DOCTYPE
    } else {
        PACKAGE_DOCTYPE
    })
}

fn is_second_line(source: &str, line: &str) -> bool {
    let Some(rest) = source[DECLARATION.len()..].strip_prefix('\n') else {
        return false;
    };
    rest.strip_prefix(line)
        .is_some_and(|rest| rest.starts_with('\n'))
}

fn doctype(metadata: &Metadata, findings: &mut Findings) {
    let document = metadata.document;
    let source = document.source;
    let Some(standard) = standard_doctype(metadata) else {
        return;
    };
    let has_subset = document
        .doctype
        .as_ref()
        .is_some_and(|doctype| doctype.has_subset);
    if is_second_line(source, standard) || has_subset {
        return;
    }
    let Some(existing) = document
        .top()
        .items()
        .find(|item| item.kind() == Kind::Doctype)
    else {
        let edit = replace_after_declaration(source, DECLARATION.len(), standard);
        findings
            .warning(metadata.root.start_tag(), "the DOCTYPE is missing")
            .fix(Fix::safe_edits(&ADD_DOCTYPE, [edit]));
        return;
    };
    if report_markup_in(existing.span(), metadata, findings) {
        return;
    }
    let mut edits = Vec::new();
    if document.top().items().nth(1) == Some(existing) {
        edits.push(replace_after_declaration(
            source,
            existing.span().end,
            standard,
        ));
    } else {
        edits.push(replace_after_declaration(
            source,
            DECLARATION.len(),
            standard,
        ));
        edits.extend(xml::cut(&[existing]));
    }
    findings
        .warning(
            existing.span(),
            format!("the second line should be `{standard}`"),
        )
        .fix(Fix::safe_edits(&UPDATE_DOCTYPE, edits));
}

/// Replaces the text between the declaration and `end` with a line.
fn replace_after_declaration(source: &str, end: usize, line: &str) -> Edit {
    let rest = source[end..].trim_start_matches(is_blank);
    let line_end = if rest.starts_with('\n') { "" } else { "\n" };
    Edit::replace(
        Span::new(DECLARATION.len(), source.len() - rest.len()),
        ["\n", line, line_end].concat(),
    )
}

fn final_newline(metadata: &Metadata, findings: &mut Findings) {
    let source = metadata.document.source;
    let tail = Span::new(source.trim_end_matches(is_space).len(), source.len());
    if tail.of(source) != "\n" {
        findings
            .warning(tail, "the file should end in exactly one newline")
            .fix(Fix::safe_edits(&FINAL_NEWLINE, [Edit::replace(tail, "\n")]));
    }
}
