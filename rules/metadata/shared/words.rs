//! The words in an element's text, and the white space between them.

use crate::syntax::xml::text::is_space;
use crate::syntax::xml::{Kind, Node};
use crate::syntax::{NO_BREAK_SPACE, Span};

pub(crate) const CLOSING_PUNCTUATION: [char; 7] = ['.', ',', ';', ':', '!', '?', ')'];

/// Whether a child of a container only repeats the `>` of the preceding tag.
pub(crate) fn is_stray_bracket(child: Node) -> bool {
    child.kind() == Kind::Text
        && child
            .raw()
            .trim_matches(is_space)
            .bytes()
            .all(|byte| byte == b'>')
        && child.previous().is_none_or(Node::is_element)
}

/// Whether a child of a container is only white space, with no-break spaces in it.
pub(crate) fn is_pasted_space(child: Node) -> bool {
    child.kind() == Kind::Text
        && child
            .raw()
            .chars()
            .all(|character| is_space(character) || character == NO_BREAK_SPACE)
}

/// The first text in a container that is more than a typing mistake in its markup.
pub(crate) fn stray_words(container: Node<'_>) -> Option<Node<'_>> {
    container.children().find(|&child| {
        matches!(child.kind(), Kind::Text | Kind::Cdata)
            && !is_stray_bracket(child)
            && !is_pasted_space(child)
    })
}

/// The spans of the text directly in an element, CDATA excepted.
pub(crate) fn text_spans(element: Node<'_>) -> impl Iterator<Item = Span> {
    element
        .children()
        .filter(|child| matches!(child.kind(), Kind::Text | Kind::Space))
        .map(Node::span)
}

/// Every run of white space in a span.
pub(crate) fn space_runs(source: &str, span: Span) -> impl Iterator<Item = Span> {
    runs(source, span, |bytes| {
        bytes.iter().position(|&byte| byte <= b' ')
    })
}

/// The runs of white space that contain a line break.
pub(crate) fn line_gaps(source: &str, span: Span) -> impl Iterator<Item = Span> {
    runs(source, span, |bytes| memchr::memchr2(b'\n', b'\r', bytes))
}

/// The runs of white space around each byte that `find` finds.
fn runs(source: &str, span: Span, find: fn(&[u8]) -> Option<usize>) -> impl Iterator<Item = Span> {
    let mut done = span.start;
    std::iter::from_fn(move || {
        let found = done + find(&source.as_bytes()[done..span.end])?;
        let start = done + source[done..found].trim_end_matches(is_space).len();
        done = span.end - source[found..span.end].trim_start_matches(is_space).len();
        Some(Span::new(start, done))
    })
}

/// Whether a word touches the element's start tag, so that only space inside the element can separate the words.
pub(crate) fn touches_word_before(element: Node) -> bool {
    let Some(previous) = element.previous() else {
        return false;
    };
    // The trailing space of that `<pkg>` or `<cat>` will be moved out, and will separate the words.
    if matches!(previous.name(), "pkg" | "cat") && previous.inner_raw().ends_with(is_space) {
        return false;
    }
    !previous
        .raw()
        .ends_with(|last| is_space(last) || "([".contains(last))
}

pub(crate) fn touches_word_after(element: Node) -> bool {
    let Some(next) = element.next() else {
        return false;
    };
    !next
        .raw()
        .starts_with(|first| is_space(first) || CLOSING_PUNCTUATION.contains(&first))
}
