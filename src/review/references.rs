//! Compares the `<pkg>` and `<cat>` references in the old and the new version of one text.

use super::document::{PlainElement, TaggedName};
use super::rows::{Effect, RowKind, take_pairs};

/// Each changed name costs a search of the text. Above this limit, names are not paired and the text counts as changed.
const MAX_CHANGED_NAMES: usize = 100;

/// Adds an effect for each changed reference. Returns whether the texts also differ outside the references.
pub(super) fn compare(
    before: &PlainElement,
    after: &PlainElement,
    effects: &mut Vec<Effect>,
) -> bool {
    let mut gone = before.references.clone();
    let mut come = after.references.clone();
    take_pairs(&mut gone, &mut come, TaggedName::clone);
    if gone.len() + come.len() > MAX_CHANGED_NAMES {
        effects.extend(
            gone.into_iter()
                .map(|old| RowKind::Reference.went(old.name)),
        );
        effects.extend(
            come.into_iter()
                .map(|new| RowKind::Reference.came(new.name)),
        );
        return before.words != after.words;
    }
    for (old, new) in take_pairs(&mut gone, &mut come, |reference| reference.name.clone()) {
        let [old, new] =
            [old, new].map(|TaggedName { tag, name }| format!("<{tag}>{name}</{tag}>"));
        effects.push(RowKind::Reference.changed(old, new));
    }

    // The old text, with each replaced name updated. It equals the new text if only references changed.
    let mut expected = before.words.clone();
    for old in gone {
        // `places` misses a name that touches the next word, as in `<pkg>gtk</pkg>3`.
        let place = places(&expected, &old.name)
            .next()
            .or_else(|| expected.find(&old.name));
        let is_still_there = count(&after.words, &old.name) >= count(&expected, &old.name)
            && !come
                .iter()
                .any(|new| new.name.ends_with(&format!("/{}", old.name)));
        let successor = if is_still_there {
            // A version or the like may have moved out of the tag.
            come.iter().position(|new| old.name.contains(&new.name))
        } else {
            let is_new =
                |name: &str| after.words.matches(name).count() > expected.matches(name).count();
            come.iter()
                .position(|new| is_new(&new.name) || old.name.starts_with(&new.name))
        };
        let Some(new) = successor.map(|index| come.remove(index)) else {
            effects.push(RowKind::Reference.went(old.name));
            continue;
        };
        if !is_still_there && let Some(at) = place {
            expected.replace_range(at..at + old.name.len(), &new.name);
        }
        effects.push(RowKind::Reference.changed(old.name, new.name));
    }
    effects.extend(
        come.into_iter()
            .map(|new| RowKind::Reference.came(new.name)),
    );
    before.words != after.words && expected != after.words
}

/// The offsets at which `name` appears in `text` as a whole name, not as part of a longer name.
fn places<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = usize> + 'a {
    let is_part = |character: char| character.is_alphanumeric() || "+_/-".contains(character);
    let starts = text.match_indices(name).map(|(at, _)| at);
    starts.filter(move |&at| {
        !text[..at].ends_with(is_part) && !text[at + name.len()..].starts_with(is_part)
    })
}

fn count(text: &str, name: &str) -> usize {
    places(text, name).count()
}
