//! Compares elements: whether two have the same key, and whether they have the same content.

use std::borrow::Cow;

use crate::data::structure::{ContentModel, Key, content_of};
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::restriction;
use crate::syntax::xml::Node;
use crate::syntax::xml::text::{collapse, lines};
use crate::view::metadata::Known;

/// Equal for two elements that are duplicates, so that only one is allowed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ElementKey<'a> {
    parent_offset: usize,
    pub(crate) name: &'static str,
    pub(crate) keys: [Cow<'a, str>; 2],
}

/// `None` if the element may repeat, or lacks a key attribute or key child. The `ignored` key is left empty.
pub(super) fn identity(
    Known { node, definition }: Known<'_>,
    ignored: Option<Key>,
) -> Option<ElementKey<'_>> {
    let mut keys = [Cow::Borrowed(""), Cow::Borrowed("")];
    for (value, &key) in keys.iter_mut().zip(definition.keys?) {
        if Some(key) == ignored {
            continue;
        }
        *value = match key {
            Key::Language => language(node),
            Key::Versions => restriction(node),
            Key::Attribute(name) => node.attribute(name)?.value(),
            Key::Child("email") => normalized(node.child_value("email")?),
            Key::Child(name) => node.child_value(name)?,
            Key::Text => node.value(),
        };
    }
    Some(ElementKey {
        parent_offset: node.parent().span().start,
        name: definition.name,
        keys,
    })
}

fn normalized(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => normalize_name(text),
        Cow::Owned(text) => text.to_lowercase().into(),
    }
}

fn language(element: Node<'_>) -> Cow<'_, str> {
    element
        .attribute("lang")
        .map_or("en".into(), |lang| normalized(lang.value()))
}

/// The attributes, sorted, except `lang=` and `restrict=`, which are normalized and compared separately.
pub(super) fn other_attributes(element: Node<'_>) -> Vec<(&str, Cow<'_, str>)> {
    let others = element
        .attributes()
        .iter()
        .filter(|attribute| !matches!(attribute.name, "lang" | "restrict"));
    let mut pairs: Vec<_> = others
        .map(|attribute| (attribute.name, attribute.value()))
        .collect();
    pairs.sort();
    pairs
}

/// The element's name, attributes and content as one string that does not depend on layout or comments.
pub(super) fn meaning(element: Node) -> String {
    let name = element.name();
    let is_container = matches!(content_of(name), ContentModel::Container(_));
    let content = if name == "email" {
        element.value().to_lowercase()
    } else if is_container && element.stray_text().is_none() {
        let mut children: Vec<_> = element.elements().map(meaning).collect();
        children.sort();
        children.concat()
    } else {
        meaning_of_text(element)
    };
    let attributes = (
        language(element),
        restriction(element),
        other_attributes(element),
    );
    // XML forbids these control characters, so no text can be mistaken for the delimiters.
    format!("\u{1}{name} {attributes:?}\u{2}{content}\u{3}")
}

fn meaning_of_text(element: Node) -> String {
    let mut text = String::new();
    for child in element.children() {
        if child.is_element() {
            text += &meaning(child);
        } else {
            text += &child.own_text();
        }
    }
    let collapsed: Vec<_> = lines(text.trim())
        .map(|line| collapse(line.content))
        .collect();
    collapsed.join("\n")
}
