//! Edits to XML, such as "remove this" and "insert that after this". They take care of the white
//! space, so that rules need not.

use super::Edit;
use super::comments::{end_with_comments, leading_comments, neighbour_on_line};
use super::discard::own_parts;
use super::markup::{self, Markup, Writer};
use super::style::Style;
use crate::syntax::Span;
use crate::syntax::xml::text::{escape, is_blank, is_space};
use crate::syntax::xml::{Attribute, Kind, Node};

pub(crate) fn inner_comments(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.descendants()
        .filter(|inner| matches!(inner.kind(), Kind::Comment | Kind::Instruction))
}

pub(crate) fn copy(node: Node) -> Markup {
    Markup::Copy(node.span())
}

/// The comments inside a node, which are kept when the node itself is deleted.
pub(crate) fn copy_inner_comments(node: Node) -> Vec<Markup> {
    inner_comments(node).map(copy).collect()
}

/// Moves `offset` past any blanks that end the line, so that they stay on that line when a line is added below.
fn past_trailing_blanks(source: &str, offset: usize) -> usize {
    let rest = source[offset..].trim_start_matches(is_blank);
    if rest.starts_with(['\n', '\r']) {
        source.len() - rest.len()
    } else {
        offset
    }
}

/// The indentation for a new sibling: the node's own, or else that of the first sibling that starts a line.
fn sibling_indentation(node: Node<'_>) -> Option<&str> {
    node.indentation().or_else(|| {
        node.parent()
            .items()
            .take(MAX_SIBLINGS_ASKED)
            .find_map(Node::indentation)
    })
}

/// Keeps a file of one long line from costing quadratic time.
const MAX_SIBLINGS_ASKED: usize = 16;

/// Deletes siblings, given in document order, with the lines that they leave empty. Nothing inside
/// them is kept.
pub(crate) fn cut(nodes: &[Node]) -> Vec<Edit> {
    let runs = nodes.chunk_by(|&one, &other| neighbour_on_line(one, Node::next) == Some(other));
    runs.filter_map(|run| Some(cut_run(*run.first()?, *run.last()?)))
        .collect()
}

/// `None` if the text does not end with a line break.
fn without_last_line_break(text: &str) -> Option<&str> {
    text.strip_suffix("\r\n")
        .or_else(|| text.strip_suffix(['\n', '\r']))
}

/// Deletes siblings that share a line.
fn cut_run(first: Node, last: Node) -> Edit {
    let source = first.source();
    let before = source[..first.span().start].trim_end_matches(is_blank);
    let after = source[last.span().end..].trim_start_matches(is_blank);
    let after_blanks = source.len() - after.len();
    let span = if let Some(lines_above) = without_last_line_break(before) {
        if after.starts_with(['\n', '\r']) {
            Span::new(lines_above.len(), after_blanks)
        } else {
            Span::new(first.span().start, after_blanks)
        }
    } else if first
        .previous()
        .is_some_and(|previous| previous.kind() == Kind::Text)
    {
        // In stray text, keep the blanks: they are all that separates the words.
        Span::new(first.span().start, last.span().end)
    } else {
        Span::new(before.len(), last.span().end)
    };
    let parts_words = first.kind() == Kind::Element
        && source[..span.start].ends_with(char::is_alphanumeric)
        && source[span.end..].starts_with(char::is_alphanumeric);
    if parts_words {
        Edit::replace(span, " ")
    } else {
        Edit::delete(span)
    }
}

/// The span to delete for a piece of text: its whole line, if it is alone there.
pub(crate) fn cut_span(source: &str, span: Span) -> Span {
    let before = source[..span.start].trim_end_matches(is_blank);
    let after = source[span.end..].trim_start_matches(is_blank);
    match without_last_line_break(before) {
        Some(above) if after.is_empty() || after.starts_with(['\n', '\r']) => {
            Span::new(above.len(), span.end)
        }
        _ => span,
    }
}

/// Takes away an element's tags and keeps its content.
pub(crate) fn unwrap(element: Node) -> [Edit; 2] {
    [
        Edit::delete(element.start_tag()),
        Edit::delete(element.end_tag()),
    ]
}

pub(crate) fn rename(element: Node, name: &str) -> [Edit; 2] {
    let name_at = |start| Edit::replace(Span::new(start, start + element.name().len()), name);
    [
        name_at(element.span().start + "<".len()),
        name_at(element.end_tag().start + "</".len()),
    ]
}

pub(crate) fn wrap(span: Span, name: &str) -> [Edit; 2] {
    [
        Edit::insert(span.start, format!("<{name}>")),
        Edit::insert(span.end, format!("</{name}>")),
    ]
}

/// Gives an element new text. The white space around the old text stays, and so do comments.
pub(crate) fn set_text(element: Node, text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    for piece in element.descendants() {
        if matches!(piece.kind(), Kind::Text | Kind::Cdata) {
            let span = piece.span().trim(element.source(), is_space);
            let new = if edits.is_empty() {
                escape(text).into_owned()
            } else {
                String::new()
            };
            edits.push(Edit::overwrite(span, new));
        }
    }
    edits
}

/// Replaces an element's content with `markup`, which must already be escaped. The element's comments stay.
pub(crate) fn set_content(element: Node, markup: &str) -> Vec<Edit> {
    if element.end_tag().is_empty() {
        let end = element.span().end;
        let rest = format!(">{markup}</{}>", element.name());
        return vec![Edit::replace(Span::new(end - "/>".len(), end), rest)];
    }
    let mut content = markup.to_owned();
    content.extend(inner_comments(element).map(Node::raw));
    Edit::discarding(
        vec![Edit::replace(element.inner_span(), content)],
        own_parts(element),
    )
}

pub(crate) fn set_value(attribute: &Attribute, value: &str) -> Edit {
    Edit::overwrite(attribute.value_span(), markup::escape_value(value))
}

pub(crate) fn remove_attribute(element: Node, attribute: &Attribute) -> Edit {
    let start = element.source()[..attribute.span.start]
        .trim_end_matches(is_space)
        .len();
    Edit::overwrite(Span::new(start, attribute.span.end), "")
}

pub(crate) fn prepend_attribute(element: Node, name: &str, value: &str) -> Edit {
    Edit::insert(element.name_end(), markup::attribute(name, value))
}

pub(crate) fn append_attribute(element: Node, name: &str, value: &str) -> Edit {
    Edit::insert(
        element
            .attributes()
            .last()
            .map_or(element.name_end(), |last| last.span.end),
        markup::attribute(name, value),
    )
}

/// The edits that add lines, which must know the file's style.
impl Style {
    /// Removes siblings, given in document order. The comments inside each take its place.
    pub(crate) fn remove(self, nodes: &[Node]) -> Vec<Edit> {
        let (commented, plain): (Vec<Node>, Vec<Node>) = nodes
            .iter()
            .partition(|&&node| inner_comments(node).next().is_some());
        let mut edits = cut(&plain);
        for node in commented {
            edits.extend(self.replace(node, &copy_inner_comments(node)));
        }
        Edit::discarding(edits, nodes.iter().copied().flat_map(own_parts))
    }

    /// Removes children of a container, and the container too if that leaves it empty.
    pub(crate) fn remove_from(self, container: Node, children: &[Node]) -> Vec<Edit> {
        if container.stray_text().is_none() && container.elements().count() == children.len() {
            Edit::discarding(
                self.remove(&[container]),
                children.iter().copied().flat_map(own_parts),
            )
        } else {
            self.remove(children)
        }
    }

    /// Removes an element, and keeps the text of each node in `prose` as a comment. `prose` is the
    /// element itself or some of its children. `None` if a comment would lose a child element, an
    /// entity or an attribute other than `lang`.
    pub(crate) fn replace_with_comments(self, element: Node, prose: &[Node]) -> Option<Vec<Edit>> {
        let mut comments = Vec::new();
        for node in prose {
            let mut attributes = node.attributes().iter();
            if node.has_elements()
                || node.uses_entity()
                || attributes.any(|attribute| attribute.name != "lang")
            {
                return None;
            }
            let text = node.value();
            if !text.is_empty() {
                comments.push(Markup::comment(&text));
            }
        }
        comments.extend(copy_inner_comments(element));
        Some(self.replace(element, &comments))
    }

    pub(crate) fn replace(self, node: Node, items: &[Markup]) -> Vec<Edit> {
        let Some((first, further)) = items.split_first() else {
            return Edit::discarding(cut(&[node]), own_parts(node));
        };
        let mut writer = Writer::new(self, node.span().start);
        let mut indentation = sibling_indentation(node);
        // A comment may be unindented among indented elements. A new container follows the elements.
        if node.kind() == Kind::Comment
            && indentation == Some("")
            && matches!(first, Markup::Container { .. })
        {
            indentation = node
                .parent()
                .elements()
                .find_map(Node::indentation)
                .or(indentation);
            writer.text(indentation.unwrap_or_default());
        }
        writer.markup(first, indentation);
        writer.lines(further, indentation);
        let mut edits = writer.finish();
        edits.push(Edit::delete(node.span()));
        Edit::discarding(edits, own_parts(node))
    }

    /// Inserts below the node and the comments on its line.
    pub(crate) fn insert_after(self, node: Node, items: &[Markup]) -> Vec<Edit> {
        let mut writer = Writer::new(
            self,
            past_trailing_blanks(node.source(), end_with_comments(node)),
        );
        writer.lines(items, sibling_indentation(node));
        writer.finish()
    }

    /// Inserts above the node and the comments on its line.
    pub(crate) fn insert_before(self, node: Node, items: &[Markup]) -> Vec<Edit> {
        let first = leading_comments(node).first().copied().unwrap_or(node);
        let mut writer = Writer::new(self, first.span().start);
        let indentation = sibling_indentation(first);
        for item in items {
            writer.markup(item, indentation);
            writer.new_line(indentation);
        }
        writer.finish()
    }

    /// Inserts `items` as the container's first children, on lines of their own.
    pub(crate) fn prepend(self, container: Node, items: &[Markup]) -> Vec<Edit> {
        let on_tag_line = container
            .items()
            .take_while(|child| child.kind() == Kind::Comment && child.indentation().is_none());
        let mut at = on_tag_line
            .last()
            .map_or(container.inner_span().start, |comment| comment.span().end);
        if !container.end_tag().is_empty() {
            at = past_trailing_blanks(container.source(), at);
        }
        let outer = container.indentation().unwrap_or_default();
        let inner = container
            .items()
            .find_map(Node::indentation)
            .map_or_else(|| self.deeper(outer), str::to_owned);
        let mut writer = Writer::new(self, at);
        writer.lines(items, Some(&inner));
        let rest = container.source()[at..container.inner_span().end].trim_start_matches(is_blank);
        if rest.is_empty() {
            writer.new_line(Some(outer));
        } else if !rest.starts_with(['\n', '\r']) {
            writer.new_line(Some(&inner));
        }
        if !container.end_tag().is_empty() {
            return writer.finish();
        }
        writer.text(&format!("</{}>", container.name()));
        let mut edits = writer.finish();
        edits.push(Edit::replace(Span::new(at - "/>".len(), at), ">"));
        edits
    }

    /// Inserts `items` as the container's last children.
    pub(crate) fn append(self, container: Node, items: &[Markup]) -> Vec<Edit> {
        match container.items().last() {
            Some(last) => self.insert_after(last, items),
            None => self.prepend(container, items),
        }
    }
}

/// Removes an element's tags. A tag that alone separates two words becomes a space.
pub(crate) fn untag(element: Node) -> [Edit; 2] {
    let source = element.source();
    [element.start_tag(), element.end_tag()].map(|tag| {
        let joins_words = source[..tag.start].ends_with(char::is_alphanumeric)
            && source[tag.end..].starts_with(char::is_alphanumeric);
        Edit::replace(tag, if joins_words { " " } else { "" })
    })
}
