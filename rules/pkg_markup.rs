use super::data::structure::{Content, Parent};
use super::support::metadata::Metadata;
use super::support::spacing::{CLOSING_PUNCTUATION, space_runs, text_spans};
use super::{Check, Checked, Example, Rule};
use crate::fix::{Findings, Fix, xml};
use crate::syntax::Span;
use crate::syntax::atom::is_qualified_name;

pub static RULE: Rule = Rule {
    name: "pkg-markup",
    subject: "package names in descriptions that lack `<pkg>`",
    is_default: false,
    check: Check::Metadata(check),
    explanation: "\
Puts `<pkg>` around a plain `category/package` in the text of a `<flag>` or
`<longdescription>`, if that package exists. Only a whole word counts, so
nothing inside a URL or a path is touched.",
    example: Example::Fixed {
        before: "<longdescription>Links to dev-libs/openssl.</longdescription>",
        after: "<longdescription>Links to <pkg>dev-libs/openssl</pkg>.</longdescription>",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let source = metadata.document.source;
    let descriptions = metadata.current().filter(|known| {
        known.definition.content == Content::Prose(Some(Parent::TextWithReferences))
    });
    for (inner, text) in descriptions
        .flat_map(|known| text_spans(known.node).map(move |text| (known.node.inner_span(), text)))
    {
        let mut start = text.start;
        for gap in space_runs(source, text).chain([Span::at(text.end)]) {
            let word = Span::new(std::mem::replace(&mut start, gap.end), gap.start);
            let opened = word.of(source).trim_start_matches(['(', '"', '\'']);
            let name = opened.trim_end_matches(|mark| {
                CLOSING_PUNCTUATION.contains(&mark) || matches!(mark, '"' | '\'')
            });
            let span = Span::new(
                word.end - opened.len(),
                word.end - opened.len() + name.len(),
            );
            // Markup that touches the name may hold the rest of a path.
            let is_whole = (span.start > text.start || text.start == inner.start)
                && (span.end < text.end || text.end == inner.end);
            if is_whole && is_qualified_name(name) && metadata.facts.packages().exists(name) {
                findings
                    .warning(
                        span,
                        format!("`{name}` is a package, and should be in `<pkg>`"),
                    )
                    .fix(Fix::safe("mark up package names", xml::wrap(span, "pkg")));
            }
        }
    }
    Ok(())
}
