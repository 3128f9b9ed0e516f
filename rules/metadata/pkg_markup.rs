use super::shared::words::{CLOSING_PUNCTUATION, space_runs, text_spans};
use crate::data::structure::{ContentModel, Parent};
use crate::facts::Fact;
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::atom::is_qualified_name;
use crate::syntax::xml::Node;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "pkg-markup",
    subject: "package names in descriptions without `<pkg>`",
    is_default: false,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::Packages],
    explanation: "\
Puts `<pkg>` around a plain `category/package` in a `<flag>` or a `<longdescription>`, if that
package exists. Only whole words count, so URLs and paths are not changed.",
    why: "\
A name in `<pkg>` becomes a link in package browsers, and is updated when the
package moves.",
    reference: r#"GLEP 68, "Text data""#,
    example: Example::Fixed {
        before: r"
<longdescription>Links to dev-libs/openssl.</longdescription>
",
        after: r"
<longdescription>Links to <pkg>dev-libs/openssl</pkg>.</longdescription>
",
    },
};

static MARK_UP: FixKind = FixKind::new("mark up package names", Rank::Content);

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let packages = metadata.context.facts.packages()?;
    for known in metadata.current() {
        if known.definition.content != ContentModel::Prose(Some(Parent::TextWithReferences)) {
            continue;
        }
        for span in whole_words(known.node) {
            let name = span.of(metadata.document.source);
            if is_qualified_name(name) && packages.exists(name)? {
                findings
                    .warning(
                        span,
                        format!("`{name}` is a package, and should be in `<pkg>`"),
                    )
                    .subject(name)
                    .fix(Fix::safe_edits(&MARK_UP, xml::wrap(span, "pkg")));
            }
        }
    }
    Ok(())
}

/// The words directly in an element, without the punctuation around them.
fn whole_words(element: Node) -> Vec<Span> {
    let source = element.source();
    let inner = element.inner_span();
    let mut words = Vec::new();
    for text in text_spans(element) {
        let mut start = text.start;
        for gap in space_runs(source, text).chain([Span::at(text.end)]) {
            let word = without_punctuation(source, Span::new(start, gap.start));
            start = gap.end;
            // If markup touches the word, the word may be part of a path that continues in the markup.
            let follows_markup = word.start == text.start && text.start != inner.start;
            let precedes_markup = word.end == text.end && text.end != inner.end;
            if !follows_markup && !precedes_markup {
                words.push(word);
            }
        }
    }
    words
}

fn without_punctuation(source: &str, word: Span) -> Span {
    let rest = word.of(source).trim_start_matches(['(', '"', '\'']);
    let name = rest
        .trim_end_matches(|mark| CLOSING_PUNCTUATION.contains(&mark) || matches!(mark, '"' | '\''));
    let start = word.end - rest.len();
    Span::new(start, start + name.len())
}
