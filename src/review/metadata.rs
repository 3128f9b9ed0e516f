//! What a change to a `metadata.xml` means.

use super::document::{self, PlainElement, TrailingComments};
use super::maintainers;
use super::parse_failure;
use super::responsibles::is_maintainer_or_herd;
use super::rows::{Effect, RowKind, take_pairs};
use super::statements::Statements;
use super::surroundings::Surroundings;
use crate::syntax::encoding::decode_xml;
use crate::syntax::xml::text::collapse;
use crate::syntax::xml::{CATEGORY_ROOT, PACKAGE_ROOT};

/// A side is `None` if it lacks the file. An empty result means that only the layout changed.
pub(super) fn effects(
    before: Option<&[u8]>,
    after: Option<&[u8]>,
    surroundings: &Surroundings,
) -> Vec<Effect> {
    let read = |side: Option<&[u8]>, trailing| side.map(|bytes| document::read(bytes, trailing));
    let mut effects = Vec::new();
    let sides = [before, after].map(|side| read(side, TrailingComments::WithTheirLine).transpose());
    let (old, new) = match parse_failure::both_sides(sides) {
        Err(unreadable) => return vec![unreadable],
        Ok([None, None]) => return vec![RowKind::Unreadable.alone()],
        Ok([Some(old), Some(new)]) if old == new => return effects,
        Ok([Some(old), Some(new)]) => (old, new),
        Ok([Some(old), None]) => {
            effects.push(RowKind::Other.went("metadata.xml"));
            let nothing = PlainElement::empty_root(&old.name);
            (old, nothing)
        }
        Ok([None, Some(new)]) => {
            effects.push(RowKind::Other.came("metadata.xml"));
            (PlainElement::empty_root(&new.name), new)
        }
    };

    if old.name != new.name {
        effects.push(RowKind::Other.changed(format!("<{}>", old.name), format!("<{}>", new.name)));
    }
    maintainers::compare(&old, &new, surroundings, &mut effects);
    // In a migration, most files differ only in their maintainers.
    let is_rest_equal = old.attributes == new.attributes
        && old.words == new.words
        && other_children(&old).eq(other_children(&new));
    if !is_rest_equal {
        statements(&old).compare(statements(&new), &mut effects);
    }
    compare_comments(&old, &new, &mut effects);
    // Report a difference that no statement shows, so that it does not pass as a layout change.
    if effects.is_empty()
        && read(before, TrailingComments::WithNextElement)
            != read(after, TrailingComments::WithNextElement)
    {
        let [old, new] = [before, after].map(|side| source_in_root(side.unwrap_or_default()));
        effects.push(RowKind::Other.changed_text(
            "the order, CDATA, or the place of a comment or a tag",
            &old,
            &new,
        ));
    }
    effects
}

/// The source text from the root element on, with white space collapsed.
fn source_in_root(bytes: &[u8]) -> String {
    let text = decode_xml(bytes).text;
    let start = [PACKAGE_ROOT, CATEGORY_ROOT]
        .iter()
        .find_map(|root| text.find(&format!("<{root}")));
    collapse(&text[start.unwrap_or(0)..]).into()
}

fn other_children(root: &PlainElement) -> impl Iterator<Item = &PlainElement> {
    root.children
        .iter()
        .filter(|child| !is_maintainer_or_herd(child))
}

fn statements(root: &PlainElement) -> Statements<'_> {
    let mut statements = Statements::default();
    statements.add_own_parts(root, &[]);
    for child in other_children(root) {
        statements.add_element(root, child);
    }
    statements
}

fn comments<'a>(element: &'a PlainElement, all: &mut Vec<&'a str>) {
    all.extend(element.comments.iter().map(String::as_str));
    for child in &element.children {
        comments(child, all);
    }
}

fn compare_comments(before: &PlainElement, after: &PlainElement, effects: &mut Vec<Effect>) {
    let (mut gone, mut come) = (Vec::new(), Vec::new());
    comments(before, &mut gone);
    comments(after, &mut come);
    take_pairs(&mut gone, &mut come, |&text| text);
    let is_mark = |text: &str| text == "maintainer-needed";
    for (old, new) in take_pairs(&mut gone, &mut come, |text| is_mark(text)) {
        effects.push(RowKind::Text.changed_text("a comment", old, new));
    }
    let shown = |text: &str| {
        if is_mark(text) || text.is_empty() {
            format!("<!-- {text} -->")
        } else {
            format!("a comment: {text}")
        }
    };
    effects.extend(gone.iter().map(|text| RowKind::Text.went(shown(text))));
    effects.extend(come.iter().map(|text| RowKind::Text.came(shown(text))));
}
