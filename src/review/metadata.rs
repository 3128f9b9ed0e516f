//! What a change to a `metadata.xml` means.

use super::document::{self, PlainElement, TrailingComments};
use super::maintainers::{self, is_maintainer_or_herd};
use super::rows::{Effect, RowKind, take_pairs};
use super::statements::Statements;
use crate::facts::herds::Herds;

/// A side is `None` if it lacks the file. Without any effect, the change is one of layout.
pub(super) fn effects(
    before: Option<&[u8]>,
    after: Option<&[u8]>,
    herds: &[&Herds],
) -> Vec<Effect> {
    let read = |side: Option<&[u8]>, trailing| side.map(|bytes| document::read(bytes, trailing));
    let mut effects = Vec::new();
    let (old, new) = match [before, after].map(|side| read(side, TrailingComments::WithTheirLine)) {
        [Some(None), _] | [_, Some(None)] | [None, None] => {
            return vec![RowKind::Unreadable.alone()];
        }
        [Some(Some(old)), Some(Some(new))] if old == new => return effects,
        [Some(Some(old)), Some(Some(new))] => (old, new),
        [Some(Some(old)), None] => {
            effects.push(RowKind::Other.went("metadata.xml"));
            let nothing = PlainElement::empty_root(&old.name);
            (old, nothing)
        }
        [None, Some(Some(new))] => {
            effects.push(RowKind::Other.came("metadata.xml"));
            (PlainElement::empty_root(&new.name), new)
        }
    };

    if old.name != new.name {
        effects.push(RowKind::Other.changed(format!("<{}>", old.name), format!("<{}>", new.name)));
    }
    maintainers::compare(&old, &new, herds, &mut effects);
    statements(&old).compare(statements(&new), &mut effects);
    compare_comments(&old, &new, &mut effects);
    // Nothing is hidden, even if no statement shows it.
    if effects.is_empty()
        && read(before, TrailingComments::WithNextElement)
            != read(after, TrailingComments::WithNextElement)
    {
        effects
            .push(RowKind::Other.altered("the order, CDATA, or the place of a comment or a tag"));
    }
    effects
}

fn statements(root: &PlainElement) -> Statements<'_> {
    let mut statements = Statements::default();
    statements.add_own_parts(root, &[]);
    for child in root
        .children
        .iter()
        .filter(|child| !is_maintainer_or_herd(child))
    {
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
    let what = |text: &&str| {
        if *text == "maintainer-needed" {
            "<!-- maintainer-needed -->"
        } else {
            "a comment"
        }
    };
    effects.extend(
        take_pairs(&mut gone, &mut come, what)
            .iter()
            .map(|(old, _)| RowKind::Text.altered(what(old))),
    );
    effects.extend(gone.iter().map(|text| RowKind::Text.went(what(text))));
    effects.extend(come.iter().map(|text| RowKind::Text.came(what(text))));
}
