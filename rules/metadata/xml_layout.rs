use super::shared::spacing::{Fault, Spacing, WantedIndent, count_breaks};
use super::shared::strict_markup;
use super::shared::words::{
    is_pasted_space, line_gaps, space_runs, stray_words, text_spans, touches_word_after,
    touches_word_before,
};
use crate::data::structure::{ContentModel, content_of};
use crate::fix::Findings;
use crate::fix::style::{Style, Unit, line_indentations};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::xml::text::{has_line_break, is_space};
use crate::syntax::xml::{Kind, Node};
use crate::syntax::{NO_BREAK_SPACE, Span};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "xml-layout",
    subject: "indentation, quotes and blank lines",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Puts each element on its own line, except inside a description. At most one blank line is kept
between elements. A value such as `<email>` is written on one line. Tags get double quotes and single
spaces. White space at the end of a line is removed.

A file that is indented in steps of 2 to 8 spaces keeps that step. Any other file gets tabs. If the
elements directly inside the root are not indented, glepfix takes the indentation from the next
level. `--indent` overrides this choice. A no-break space counts as indentation.

Descriptions keep their line breaks, spacing and relative indentation. In a comment, the lines after
the first are re-indented only if they use tabs where the file uses spaces, or the reverse. The same
applies to a `<longdescription>` whose text starts on the same line as its tag. Nothing changes
inside CDATA, unknown elements, or elements that contain stray text.

The lenient style formats a file only if it mixes tabs and spaces. The strict style also
standardises how attributes, empty elements and special characters are written.",
    why: "\
A consistent layout keeps later diffs small. pkgcheck reports a file that mixes tabs and
spaces.",
    reference: r#"GLEP 68, "Text data""#,
    example: Example::Fixed {
        before: r"
<use><flag name='gui'> Build the GUI </flag></use>
",
        after: r#"
<use>
	<flag name="gui">Build the GUI</flag>
</use>
"#,
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if metadata.context.is_lenient() && !has_faulty_indentation(metadata) {
        return Ok(());
    }
    let style = Style {
        unit: metadata.context.options.indent.unwrap_or(metadata.own_unit),
        ..metadata.style
    };
    if metadata.context.is_strict() {
        strict_markup::check(metadata, findings);
        // The markup fixes and the spacing fixes both edit tags, so spacing waits for the next pass.
        if !findings.is_empty() {
            return Ok(());
        }
    }
    let mut spacing = Spacing::new(metadata.document.source, style, metadata.context.strictness);
    top_level(&mut spacing, metadata.document.top());
    spacing.report(findings);
    Ok(())
}

/// pkgcheck's test: the file is indented with more than one kind of white space. Two more cases count: any
/// indentation character that differs from `--indent`, and a no-break space that XML reads as text.
fn has_faulty_indentation(metadata: &Metadata) -> bool {
    let mut characters = line_indentations(metadata.document.source)
        .flat_map(str::chars)
        .peekable();
    let chosen = metadata.context.options.indent.map(Unit::character);
    let expected = chosen.or(characters.peek().copied());
    characters.any(|character| Some(character) != expected)
        || metadata
            .containers()
            .any(|container| container.children().any(is_pasted_space))
}

fn top_level(spacing: &mut Spacing, top: Node) {
    let mut done = top.span().start;
    for (index, item) in top.items().enumerate() {
        let gap = Span::new(done, item.span().start);
        match index {
            // xml-prolog handles space before the declaration.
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

fn before_child(spacing: &mut Spacing, gap: Span, item: Node, max_breaks: usize, depth: usize) {
    if spacing.is_one_break(gap, depth) {
        return;
    }
    match count_breaks(gap.of(spacing.source)) {
        0 if item.kind() == Kind::Comment => spacing.set(gap, " ", Fault::SurplusSpace),
        breaks => spacing.break_lines(gap, breaks.clamp(1, max_breaks), spacing.at_depth(depth)),
    }
}

/// Keeps one line break if the gap has any; otherwise removes the gap.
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

        match content_of(node.name()) {
            ContentModel::Container(_) => container(spacing, node, depth),
            ContentModel::Value(_) => value(spacing, node, depth),
            ContentModel::Prose(_) => prose(spacing, node, depth),
            ContentModel::Marker | ContentModel::Opaque => {}
        }
    }
}

/// A quick test for the usual case: extra white space would make the tags longer than their minimum length.
fn has_tidy_tags(element: Node) -> bool {
    let bytes = element.source().as_bytes();
    let mut tidy_length = 2 * element.name().len() + "<></>".len();
    for attribute in element.attributes() {
        if bytes[attribute.span.start - 1] != b' ' || bytes[attribute.span.end - 1] != b'"' {
            return false;
        }
        tidy_length += attribute.name.len() + attribute.raw.len() + r#" ="""#.len();
    }
    !element.end_tag().is_empty()
        && element.span().len() - element.inner_span().len() == tidy_length
}

fn tags(spacing: &mut Spacing, element: Node) {
    if has_tidy_tags(element) {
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
        return no_break_spaces(spacing, element);
    }
    let inner = element.inner_span();
    let mut done = inner.start;
    for item in element.items() {
        before_child(
            spacing,
            Span::new(done, item.span().start),
            item,
            if done == inner.start || spacing.is_strict() {
                1
            } else {
                2
            },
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

/// Turns no-break spaces into plain spaces. The next pass then lays the container out.
fn no_break_spaces(spacing: &mut Spacing, container: Node) {
    if stray_words(container).is_some() {
        return;
    }
    for gap in container.children().filter(|&child| is_pasted_space(child)) {
        let indentation = gap.span().trim(spacing.source, is_space);
        let plain = indentation.of(spacing.source).replace(NO_BREAK_SPACE, " ");
        spacing.set(indentation, &plain, Fault::NoBreakSpace);
    }
}

fn value(spacing: &mut Spacing, element: Node, depth: usize) {
    let source = spacing.source;
    let inner = element.inner_span();
    let span = element.span();
    let is_inline = matches!(content_of(element.parent().name()), ContentModel::Prose(_));
    for run in text_spans(element).flat_map(|text| space_runs(source, text)) {
        let is_first = run.start == inner.start;
        let is_last = run.end == inner.end;
        spacing.set(
            run,
            if is_first || is_last { "" } else { " " },
            Fault::SurplusSpace,
        );
        if is_last && is_inline && touches_word_after(element) {
            spacing.set(Span::at(span.end), " ", Fault::SurplusSpace);
        } else if is_first && !is_last && is_inline && touches_word_before(element) {
            spacing.set(Span::at(span.start), " ", Fault::SurplusSpace);
        }
    }
    for node in element.children() {
        if node.kind() == Kind::Comment {
            comment(spacing, node, depth);
        }
    }
}

fn prose(spacing: &mut Spacing, element: Node, depth: usize) {
    let source = spacing.source;
    let inner = element.inner_span();
    let text = inner.trim(source, is_space);
    if text.is_empty() {
        return own_line_or_nothing(spacing, inner, depth);
    }
    let lead = Span::new(inner.start, text.start);
    let tail = Span::new(text.end, inner.end);
    let starts_below = has_line_break(if spacing.is_strict() { text } else { lead }.of(source));
    if !starts_below {
        spacing.set(lead, "", Fault::SurplusSpace);
    } else if !has_line_break(lead.of(source)) {
        spacing.break_lines(lead, 1, spacing.at_depth(depth + 1));
    }
    let gaps: Vec<Span> = text_spans(element)
        .flat_map(|span| line_gaps(source, span))
        .filter(|&gap| gap.end < inner.end && (starts_below || gap != lead))
        .collect();
    // If the text starts on the tag's line, GLEP 68 counts the indentation of later lines as part of the text.
    let may_stay =
        !starts_below && element.name() == "longdescription" && spacing.may_keep_indentation(&gaps);
    for (&gap, indent) in gaps.iter().zip(spacing.prose_indents(&gaps, depth + 1)) {
        let breaks = if gap == lead {
            1
        } else {
            count_breaks(gap.of(source))
        };
        spacing.break_lines(
            gap,
            breaks,
            if may_stay {
                WantedIndent::Unchanged
            } else {
                indent
            },
        );
    }
    if !spacing.is_strict() {
        own_line_or_nothing(spacing, tail, depth);
    } else if starts_below {
        spacing.break_lines(tail, 1, spacing.at_depth(depth));
    } else {
        spacing.set(tail, "", Fault::SurplusSpace);
    }
    for node in element.children() {
        child(spacing, node, depth + 1);
    }
}

fn comment(spacing: &mut Spacing, comment: Node, depth: usize) {
    let gaps: Vec<Span> = line_gaps(spacing.source, comment.inner_span()).collect();
    let may_stay = spacing.may_keep_indentation(&gaps);
    let text_lines = gaps.partition_point(|gap| gap.end < comment.inner_span().end);
    let indents = spacing
        .prose_indents(&gaps[..text_lines], depth + 1)
        .into_iter()
        .chain([spacing.at_depth(depth)]);
    for (&gap, indent) in gaps.iter().zip(indents) {
        spacing.break_lines(
            gap,
            count_breaks(gap.of(spacing.source)),
            if may_stay {
                WantedIndent::Unchanged
            } else {
                indent
            },
        );
    }
}
