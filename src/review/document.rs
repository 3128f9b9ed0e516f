//! A `metadata.xml` as a plain value. Two files have equal values if they differ only in layout.

use super::parse_failure::ParseFailure;
use crate::data::structure::{self, ContentModel, Definition, Parent};
use crate::syntax::NO_BREAK_SPACE;
use crate::syntax::encoding::{DecodeError, decode_xml};
use crate::syntax::xml::text::{collapse, has_line_break, is_all_space, is_space};
use crate::syntax::xml::{self, CATEGORY_ROOT, Kind, Node, PACKAGE_ROOT};

#[derive(Default, PartialEq, Eq)]
pub(super) struct PlainElement {
    pub(super) name: String,
    /// False if the format has no such element in this place.
    pub(super) is_known: bool,
    /// Sorted. Attributes that have their default value are omitted.
    pub(super) attributes: Vec<(String, String)>,
    /// The text, with each run of white space as one space. For an unknown element it has the markup too.
    pub(super) words: String,
    /// Like `words`, but with `MARK` at tags, CDATA sections and entities.
    marked: String,
    pub(super) references: Vec<TaggedName>,
    /// Sorted by `sort_key`. Children whose order matters keep their order from the file.
    pub(super) children: Vec<PlainElement>,
    /// The comments next to or inside this element, except the comments that belong to a child.
    pub(super) comments: Vec<String>,
}

/// A `<pkg>` or a `<cat>`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TaggedName {
    pub(super) tag: String,
    pub(super) name: String,
}

/// Which element owns a comment at the end of an element's line. Sorting moves the comment with that
/// element, but reformatting the lines puts the comment above the next element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TrailingComments {
    WithTheirLine,
    WithNextElement,
}

/// No XML text has this character.
const MARK: char = '\0';

pub(super) fn read(bytes: &[u8], trailing: TrailingComments) -> Result<PlainElement, ParseFailure> {
    let decoded = decode_xml(bytes);
    if let Some(DecodeError::Latin1InUtf8(error) | DecodeError::Unreadable(error)) = &decoded.error
    {
        return Err(ParseFailure::at(&decoded.text, error));
    }
    let document =
        xml::parse(&decoded.text).map_err(|error| ParseFailure::at(&decoded.text, &error))?;
    let root = document.root();
    let mut element = match root.name() {
        PACKAGE_ROOT => container(root, None, Parent::Package, trailing),
        CATEGORY_ROOT => container(root, None, Parent::Category, trailing),
        _ => unknown(root),
    };
    for node in document.top().children() {
        if is_comment(node) {
            element.comments.push(comment_text(node));
        } else if node.kind() == Kind::Doctype
            && document
                .doctype
                .as_ref()
                .is_some_and(|doctype| doctype.has_subset)
        {
            element.children.push(PlainElement {
                name: "!DOCTYPE".into(),
                words: collapse(node.raw()).into(),
                ..PlainElement::default()
            });
        }
    }
    Ok(element)
}

impl PlainElement {
    /// The value that represents a missing `metadata.xml`.
    pub(super) fn empty_root(name: &str) -> Self {
        Self {
            name: name.into(),
            is_known: true,
            ..Self::default()
        }
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, value)| value.as_str())
    }

    pub(super) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children
            .iter()
            .filter(move |child| child.is_known && child.name == name)
    }

    /// Elements with equal keys keep their order.
    fn sort_key(&self) -> (&str, String, &str, &str) {
        let language = self.attribute("lang").unwrap_or_default().to_lowercase();
        match self.name.as_str() {
            _ if !self.is_known => ("", String::new(), "", ""),
            "maintainer" | "herd" => ("maintainer", String::new(), "", ""),
            "remote-id" => (
                &self.name,
                String::new(),
                self.attribute("type").unwrap_or_default(),
                &self.words,
            ),
            name => (
                name,
                language,
                self.attribute("name").unwrap_or_default(),
                "",
            ),
        }
    }
}

fn is_comment(node: Node) -> bool {
    matches!(node.kind(), Kind::Comment | Kind::Instruction)
}

fn comment_text(node: Node) -> String {
    collapse(if node.kind() == Kind::Comment {
        node.inner_raw()
    } else {
        node.raw()
    })
    .into()
}

fn start_of(node: Node, definition: Option<&Definition>) -> PlainElement {
    let mut attributes = Vec::new();
    for attribute in node.attributes() {
        let value = attribute.value();
        let says_default = matches!(
            (attribute.name, &*value),
            ("proxied", "no") | ("status", "unknown")
        ) || (attribute.name == "lang" && value.eq_ignore_ascii_case("en"));
        if !says_default || definition.is_none_or(|known| known.attribute(attribute.name).is_none())
        {
            attributes.push((attribute.name.to_owned(), value.into_owned()));
        }
    }
    attributes.sort();
    PlainElement {
        name: node.name().into(),
        is_known: true,
        attributes,
        ..PlainElement::default()
    }
}

fn unknown(node: Node) -> PlainElement {
    let mut words = String::new();
    for child in node.children() {
        if child.is_element() {
            let inner = unknown(child);
            words.extend([
                "<",
                &inner.name,
                &format!("{:?}", inner.attributes),
                ">",
                &inner.words,
                "</>",
            ]);
        } else {
            words.push_str(&if child.kind() == Kind::Text {
                child.own_text()
            } else {
                child.raw().into()
            });
        }
    }
    PlainElement {
        is_known: false,
        words: collapse(&words).into(),
        ..start_of(node, None)
    }
}

/// A known element in the wrong parent is formatted as usual, so it is also read as usual.
fn child_element(node: Node, inside: Option<Parent>, trailing: TrailingComments) -> PlainElement {
    let in_place = inside.and_then(|parent| structure::definition(parent, node.name()));
    let Some(definition) = in_place.or_else(|| {
        structure::ELEMENTS
            .iter()
            .find(|known| known.name == node.name())
    }) else {
        return unknown(node);
    };
    let element = match definition.content {
        ContentModel::Container(parent) => container(node, Some(definition), parent, trailing),
        _ => with_text(node, definition, trailing),
    };
    PlainElement {
        is_known: in_place.is_some(),
        ..element
    }
}

fn container(
    node: Node,
    definition: Option<&Definition>,
    inside: Parent,
    trailing: TrailingComments,
) -> PlainElement {
    let mut element = start_of(node, definition);
    let mut comments = Vec::new();
    let mut instructions = Vec::new();
    let mut is_on_line_of_child = false;
    for child in node.children() {
        if child.is_element() {
            let mut inner = child_element(child, Some(inside), trailing);
            inner.comments.append(&mut comments);
            element.children.push(inner);
            is_on_line_of_child = trailing == TrailingComments::WithTheirLine;
        } else if child.kind() == Kind::Instruction {
            // Unlike a comment, a processing instruction does not belong to a nearby element.
            instructions.push(comment_text(child));
        } else if is_comment(child) {
            let text = comment_text(child);
            let is_about_package = inside == Parent::Package && text == "maintainer-needed";
            let is_on_line_of_tag = trailing == TrailingComments::WithTheirLine
                && element.children.is_empty()
                && comments.is_empty()
                && child.indentation().is_none();
            match element.children.last_mut() {
                Some(last) if is_on_line_of_child && !is_about_package => last.comments.push(text),
                _ if is_about_package || is_on_line_of_tag => element.comments.push(text),
                _ => comments.push(text),
            }
        } else {
            is_on_line_of_child &= !has_line_break(child.raw());
            if !child
                .raw()
                .chars()
                .all(|character| is_space(character) || character == NO_BREAK_SPACE)
            {
                element.words.extend([" ", &child.own_text()]);
            }
        }
    }
    element.words = collapse(&element.words).into();
    element.comments.append(&mut comments);
    instructions.sort();
    element.comments.append(&mut instructions);
    // With two people in one maintainer, only the order tells whose each name is.
    let has_several_people = node.name() == "maintainer"
        && ["email", "name"]
            .iter()
            .any(|name| node.named(name).nth(1).is_some());
    // A comment may head a group of flags.
    let has_groups = node.name() == "use" && node.has_comment_line();
    if !has_several_people && !has_groups {
        element
            .children
            .sort_by(|one, other| one.sort_key().cmp(&other.sort_key()));
    }
    element
}

fn with_text(node: Node, definition: &Definition, trailing: TrailingComments) -> PlainElement {
    let mut element = start_of(node, Some(definition));
    let mut words = String::new();
    let mut marked = String::new();
    for child in node.children() {
        let is_reference = definition
            .content
            .inside()
            .is_some_and(|inside| structure::definition(inside, child.name()).is_some());
        let mut text = child.own_text();
        if is_reference && child.attributes().is_empty() && !child.has_elements() {
            let name = child.value().into_owned();
            let inner: String = child.children().map(Node::own_text).collect();
            // Space at the edge of a name only counts where it keeps two words apart.
            let is_parted_before = inner.starts_with(is_space)
                && !is_all_space(&inner)
                && !words.ends_with(['(', '[']);
            let is_parted_after = inner.ends_with(is_space)
                && !child.next().is_some_and(|next| {
                    next.raw().starts_with(['.', ',', ';', ':', '!', '?', ')'])
                });
            let [before, after] = [is_parted_before, is_parted_after]
                .map(|is_parted| if is_parted { " " } else { "" });
            words.extend([before, &name, after]);
            marked.extend([before, &format!("{MARK}{name}{MARK}"), after]);
            element.comments.extend(
                child
                    .children()
                    .filter(|&inner| is_comment(inner))
                    .map(comment_text),
            );
            element.references.push(TaggedName {
                tag: child.name().into(),
                name,
            });
            continue;
        }
        if child.is_element() {
            let inner = child_element(child, None, trailing);
            text = format!("{MARK}{}", inner.words).into();
            element.children.push(inner);
        } else if is_comment(child) {
            element.comments.push(comment_text(child));
        }
        words.push_str(text.trim_start_matches(MARK));
        if child.kind() == Kind::Cdata || child.uses_entity() {
            marked.push(MARK);
        }
        marked.push_str(&text);
    }
    element.words = collapse(&words).into();
    element.marked = collapse(&marked).into();
    element
}
