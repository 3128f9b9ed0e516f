use super::data::structure::{Content, content_of};
use super::support::metadata::Metadata;
use super::support::spacing::{
    self, Fault, Indent, Spacing, count_breaks, line_gaps, space_runs, text_spans,
};
use super::{Check, Checked, Example, Rule};
use crate::fix::Findings;
use crate::fix::style::Style;
use crate::syntax::Span;
use crate::syntax::xml::text::{has_line_break, is_space};
use crate::syntax::xml::{Kind, Node};

pub static RULE: Rule = Rule {
    name: "xml-layout",
    subject: "indentation, quotes and blank lines",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
Gives containers one child a line, with at most one blank line between. Values
such as `<email>` go on one line. Tags get double quotes and single spaces, and
no line ends in white space.

A file keeps its own unit of indentation if that is 2 to 8 spaces, and otherwise
gets tabs; `--indent` overrides that.

Prose is never re-wrapped: it keeps its line breaks, its spacing and the
relative indentation of its lines. The further lines of a comment, or of a
`<longdescription>` that starts on its tag's line, move only if one of them is
indented with the wrong character. CDATA, and the inside of an unknown element
or of a container with stray text, stay as they are.",
    example: Example::Fixed {
        before: "<use><flag name='gui'> Build the GUI </flag></use>",
        after: "<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n</use>",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let style = Style {
        unit: metadata.options.indent.unwrap_or(metadata.style.unit),
        ..metadata.style
    };
    let mut spacing = Spacing::new(metadata.document.source, style);
    top_level(&mut spacing, metadata.document.top());
    spacing.report(findings);
    Ok(())
}

fn top_level(spacing: &mut Spacing, top: Node) {
    let mut done = top.span().start;
    for (index, item) in top.items().enumerate() {
        let gap = Span::new(done, item.span().start);
        match index {
            // Space before the declaration is xml-prolog's.
            0 if item.kind() == Kind::Declaration => {}
            0 => spacing.set(gap, "", Fault::BlankLine),
            _ => before_child(spacing, gap, item, 1, 0),
        }
        if item.is_element() {
            tags(spacing, item);
            container(spacing, item, 0);
        } else {
            child(spacing, item, 0);
        }
        done = item.span().end;
    }
    own_line_or_nothing(spacing, Span::new(done, top.span().end), 0);
}

fn before_child(spacing: &mut Spacing, gap: Span, item: Node, most_breaks: usize, depth: usize) {
    if spacing.is_one_break(gap, depth) {
        return;
    }
    match count_breaks(gap.of(spacing.source)) {
        0 if item.kind() == Kind::Comment => spacing.set(gap, " ", Fault::SurplusSpace),
        breaks => spacing.break_lines(gap, breaks.clamp(1, most_breaks), spacing.at_depth(depth)),
    }
}

/// What starts a line after this gap goes on doing so; otherwise the gap goes.
fn own_line_or_nothing(spacing: &mut Spacing, gap: Span, depth: usize) {
    if has_line_break(gap.of(spacing.source)) {
        spacing.break_lines(gap, 1, spacing.at_depth(depth));
    } else {
        spacing.set(gap, "", Fault::SurplusSpace);
    }
}

fn child(spacing: &mut Spacing, node: Node, depth: usize) {
    if node.kind() == Kind::Comment {
        comment(spacing, node, depth);
    } else if node.is_element() {
        tags(spacing, node);
        if node.holds_tidy_text() {
            return;
        }
        match content_of(node.name()) {
            Content::Container(_) => container(spacing, node, depth),
            Content::Value(_) => value(spacing, node, depth),
            Content::Prose(_) => prose(spacing, node, depth),
            Content::Marker | Content::Opaque => {}
        }
    }
}

fn tags(spacing: &mut Spacing, element: Node) {
    // Every fault but a tab or line break between attributes makes the tags longer, or shows in a quote.
    let attributes: usize = element
        .attributes()
        .iter()
        .map(|attribute| attribute.name.len() + attribute.raw.len() + r#" ="""#.len())
        .sum();
    let is_shortest = element.span().len() - element.inner_span().len()
        == 2 * element.name().len() + attributes + "<></>".len();
    let bytes = spacing.source.as_bytes();
    if is_shortest
        && !element.end_tag().is_empty()
        && element
            .attributes()
            .iter()
            .all(|found| (bytes[found.span.start - 1], bytes[found.span.end - 1]) == (b' ', b'"'))
    {
        return;
    }
    let mut done = element.name_end();
    for attribute in element.attributes() {
        let value = attribute.value_span();
        let opening_quote = Span::new(value.start - 1, value.start);
        spacing.set(
            Span::new(done, attribute.span.start),
            " ",
            Fault::SurplusSpace,
        );
        spacing.set(
            Span::new(
                attribute.span.start + attribute.name.len(),
                opening_quote.start,
            ),
            "=",
            Fault::SurplusSpace,
        );
        if opening_quote.of(spacing.source) == "'" {
            let quoted = format!("\"{}\"", attribute.raw.replace('"', "&quot;"));
            spacing.set(
                Span::new(opening_quote.start, attribute.span.end),
                &quoted,
                Fault::Quotes,
            );
        }
        done = attribute.span.end;
    }
    let end_tag = element.end_tag();
    spacing.set(
        Span::new(done, element.start_tag().end),
        if end_tag.is_empty() { "/>" } else { ">" },
        Fault::SurplusSpace,
    );
    if !end_tag.is_empty() {
        spacing.set(
            Span::new(
                end_tag.start + "</".len() + element.name().len(),
                end_tag.end,
            ),
            ">",
            Fault::SurplusSpace,
        );
    }
}

fn container(spacing: &mut Spacing, element: Node, depth: usize) {
    if element.stray_text().is_some() {
        return;
    }
    let inner = element.inner_span();
    let mut done = inner.start;
    for item in element.items() {
        before_child(
            spacing,
            Span::new(done, item.span().start),
            item,
            if done == inner.start { 1 } else { 2 },
            depth + 1,
        );
        child(spacing, item, depth + 1);
        done = item.span().end;
    }
    if done == inner.start {
        own_line_or_nothing(spacing, inner, depth);
    } else if !spacing.is_one_break(Span::new(done, inner.end), depth) {
        spacing.break_lines(Span::new(done, inner.end), 1, spacing.at_depth(depth));
    }
}

fn value(spacing: &mut Spacing, element: Node, depth: usize) {
    let (source, inner, span) = (spacing.source, element.inner_span(), element.span());
    let is_inline = || matches!(content_of(element.parent().name()), Content::Prose(_));
    for run in text_spans(element).flat_map(|text| space_runs(source, text)) {
        let (is_first, is_last) = (run.start == inner.start, run.end == inner.end);
        spacing.set(
            run,
            if is_first || is_last { "" } else { " " },
            Fault::SurplusSpace,
        );
        if is_last && is_inline() && spacing::touches_word_after(element) {
            spacing.set(Span::at(span.end), " ", Fault::SurplusSpace);
        } else if is_first && !is_last && is_inline() && spacing::touches_word_before(element) {
            spacing.set(Span::at(span.start), " ", Fault::SurplusSpace);
        }
    }
    element
        .children()
        .filter(|inner| inner.kind() == Kind::Comment)
        .for_each(|inner| comment(spacing, inner, depth));
}

fn prose(spacing: &mut Spacing, element: Node, depth: usize) {
    let (source, inner) = (spacing.source, element.inner_span());
    let text = inner.trim(source, is_space);
    if text.is_empty() {
        return own_line_or_nothing(spacing, inner, depth);
    }
    let lead = Span::new(inner.start, text.start);
    let starts_below = has_line_break(lead.of(source));
    if !starts_below {
        spacing.set(lead, "", Fault::SurplusSpace);
    }
    let gaps: Vec<Span> = text_spans(element)
        .flat_map(|span| line_gaps(source, span))
        .filter(|gap| gap.end < inner.end)
        .collect();
    // There, GLEP 68 makes the indentation of further lines part of the text.
    let may_stay = !starts_below
        && element.name() == "longdescription"
        && !spacing.has_foreign_indentation(&gaps);
    for (&gap, indent) in gaps.iter().zip(spacing.prose_indents(&gaps, depth + 1)) {
        let breaks = if gap == lead {
            1
        } else {
            count_breaks(gap.of(source))
        };
        spacing.break_lines(gap, breaks, if may_stay { Indent::AsItIs } else { indent });
    }
    own_line_or_nothing(spacing, Span::new(text.end, inner.end), depth);
    element
        .children()
        .for_each(|inner| child(spacing, inner, depth + 1));
}

fn comment(spacing: &mut Spacing, comment: Node, depth: usize) {
    let gaps: Vec<Span> = line_gaps(spacing.source, comment.inner_span()).collect();
    let may_stay = !spacing.has_foreign_indentation(&gaps);
    let text_lines = gaps.partition_point(|gap| gap.end < comment.inner_span().end);
    let indents = spacing
        .prose_indents(&gaps[..text_lines], depth + 1)
        .into_iter()
        .chain([spacing.at_depth(depth)]);
    for (&gap, indent) in gaps.iter().zip(indents) {
        spacing.break_lines(
            gap,
            count_breaks(gap.of(spacing.source)),
            if may_stay { Indent::AsItIs } else { indent },
        );
    }
}
