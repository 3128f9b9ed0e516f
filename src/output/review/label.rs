//! One line of text that shows the difference in a row.

use similar::{Algorithm, DiffOp};

use crate::messages::printable::is_invisible;
use crate::review::{Effect, RowKind};

/// Two sides of at most this many characters each are shown whole.
const MAX_SHORT_SIDE: usize = 40;
/// The number of unchanged words shown on each side of a change.
const CONTEXT_WORDS: usize = 3;
/// The limits for [`Length::Short`]: characters per deleted or inserted text, and changes per row.
const MAX_CHARACTERS: usize = 110;
const MAX_CHANGES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Short,
    Whole,
}

pub(super) fn label(effect: &Effect, length: Length) -> String {
    let shown = |text: &str| escaped(&cut(text, length));
    // For these kinds, the section heading already says what happened.
    let is_plain = matches!(
        effect.kind,
        RowKind::HerdRemoved
            | RowKind::MaintainerRemoved
            | RowKind::MaintainerAdded
            | RowKind::Masked
            | RowKind::Unmasked
            | RowKind::TypedProject
            | RowKind::TypedPerson
    );
    let (before, after) = (effect.before.as_deref(), effect.after.as_deref());
    let text = match (before, after) {
        (_, Some(after)) if effect.kind == RowKind::Unreadable => {
            format!("after the change: {}", shown(after))
        }
        (Some(before), None) if effect.kind == RowKind::Unreadable => {
            format!("before the change: {}", shown(before))
        }
        (Some(before), Some(after)) if is_plain => {
            format!("{} (was {})", shown(after), shown(before))
        }
        (Some(before), Some(after)) => difference(before, after, length),
        (Some(only), None) | (None, Some(only)) if is_plain => in_ascii(&shown(only)),
        (Some(before), None) if effect.kind == RowKind::Assignee => {
            format!("{} -> nobody", shown(before))
        }
        (Some(before), None) => format!("removed: {}", shown(before)),
        (None, Some(after)) => format!("added: {}", shown(after)),
        (None, None) => String::new(),
    };
    match effect.subject.as_deref().map(shown) {
        Some(subject)
            if effect.kind == RowKind::Text
                || !(text.contains(&subject) || text == in_ascii(&subject)) =>
        {
            with_subject(effect, &subject, text)
        }
        _ => text,
    }
}

/// Escapes non-ASCII characters. Addresses and atoms are ASCII, so any other letter may be a look-alike.
fn in_ascii(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_ascii() || character == '…' {
            shown.push(character);
        } else {
            shown.extend(character.escape_unicode());
        }
    }
    shown
}

fn with_subject(effect: &Effect, subject: &str, text: String) -> String {
    // The text of a maintainer's element already names the maintainer.
    if effect.kind == RowKind::Text && text.contains(&format!(" of {subject}:")) {
        return text;
    }
    format!("{subject}: {text}")
}

/// `old -> new`, or for long texts only the words that changed, as in `and [-never-]{+always+} send`.
fn difference(before: &str, after: &str, length: Length) -> String {
    let old: Vec<&str> = before.split(' ').collect();
    let new: Vec<&str> = after.split(' ').collect();
    let is_short = |text: &str| text.chars().count() <= MAX_SHORT_SIDE;
    if (is_short(before) && is_short(after)) || (old.len() == 1 && new.len() == 1) {
        let [before, after] = told_apart(before, after, length);
        return format!("{before} -> {after}");
    }

    let mut pieces: Vec<String> = Vec::new();
    let steps = joined_changes(similar::capture_diff_slices(Algorithm::Myers, &old, &new));
    let mut changes = 0;
    for (index, step) in steps.iter().enumerate() {
        let deleted = &old[step.old_range()];
        if matches!(step, DiffOp::Equal { .. }) {
            pieces.push(context(deleted, index == 0, index + 1 == steps.len()));
            continue;
        }
        changes += 1;
        if changes > MAX_CHANGES && length == Length::Short {
            pieces.push("(pass -v to see more changes)".into());
            break;
        }
        let inserted = &new[step.new_range()];
        let [deleted_text, inserted_text] =
            told_apart(&deleted.join(" "), &inserted.join(" "), length);
        let mut piece = String::new();
        if !deleted.is_empty() {
            piece.extend(["[-", &deleted_text, "-]"]);
        }
        if !inserted.is_empty() {
            piece.extend(["{+", &inserted_text, "+}"]);
        }
        pieces.push(piece);
    }
    pieces.join(" ")
}

/// Merges two changes that only one unchanged word separates, since they are hard to read otherwise.
fn joined_changes(steps: Vec<DiffOp>) -> Vec<DiffOp> {
    let mut joined: Vec<DiffOp> = Vec::new();
    for step in steps {
        match (joined.as_slice(), step) {
            (_, DiffOp::Equal { .. }) => joined.push(step),
            ([.., earlier, DiffOp::Equal { len: 1, .. }], _) => {
                let (old_index, new_index) = (earlier.old_range().start, earlier.new_range().start);
                joined.truncate(joined.len() - 2);
                joined.push(DiffOp::Replace {
                    old_index,
                    old_len: step.old_range().end - old_index,
                    new_index,
                    new_len: step.new_range().end - new_index,
                });
            }
            _ => joined.push(step),
        }
    }
    joined
}

/// Shortens unchanged words to those next to a change. At the start of the text, a label such as `gui:` is kept.
fn context(words: &[&str], is_first: bool, is_last: bool) -> String {
    let label_length = words
        .iter()
        .position(|word| word.ends_with(':'))
        .map_or(0, |index| index + 1);
    let head = if is_first {
        label_length
    } else {
        CONTEXT_WORDS
    };
    let tail = if is_last { 0 } else { CONTEXT_WORDS };
    let kept = if words.len() <= head + tail + 1 {
        words.to_vec()
    } else {
        [&words[..head], &["…"], &words[words.len() - tail..]].concat()
    };
    escaped(&cut(&kept.join(" "), Length::Short))
}

/// Formats two texts so that their difference is visible, escaping look-alike characters.
fn told_apart(one: &str, other: &str, length: Length) -> [String; 2] {
    let texts = [one, other].map(|text| text.chars().collect::<Vec<char>>());
    let pairs = || std::iter::zip(&texts[0], &texts[1]);
    let prefix = pairs().take_while(|(left, right)| left == right).count();
    let rests = texts.each_ref().map(|text| &text[prefix..]);
    let suffix = std::iter::zip(rests[0].iter().rev(), rests[1].iter().rev())
        .take_while(|(left, right)| left == right)
        .count();
    let middles = rests.map(|rest| &rest[..rest.len() - suffix]);

    // A Cyrillic letter may look like a Latin one, and one accented letter like a letter and an accent.
    let swaps_letters = texts[0].len() == texts[1].len()
        && pairs().all(|(left, right)| left == right || !left.is_ascii() || !right.is_ascii());
    let may_look_alike = swaps_letters || middles.iter().all(|middle| middle.len() <= 2);
    // Skip most of a long common prefix, so that `cut` does not remove the difference.
    let skipped = if length == Length::Short && prefix > MAX_CHARACTERS / 2 {
        prefix - MAX_CHARACTERS / 4
    } else {
        0
    };
    [0, 1].map(|side| {
        let mut shown = String::from(if skipped > 0 { "…" } else { "" });
        for (index, &character) in texts[side].iter().enumerate().skip(skipped) {
            let differs = (prefix..prefix + middles[side].len()).contains(&index)
                && (!swaps_letters || texts[0][index] != texts[1][index]);
            if may_look_alike && differs && !character.is_ascii() {
                shown.extend(character.escape_unicode());
            } else {
                shown.push(character);
            }
        }
        escaped(&cut(&shown, length))
    })
}

fn cut(text: &str, length: Length) -> String {
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) if length == Length::Short => format!("{}…", &text[..end]),
        _ => text.into(),
    }
}

/// Escapes the characters that cannot be seen, and those that only look like a space.
pub(super) fn escaped(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_invisible(character) || (character.is_whitespace() && character != ' ') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_sides_never_look_alike() {
        let long = "x".repeat(200);
        for (before, after, expected) in [
            (
                "ada@example.org",
                "\u{430}da@example.org",
                r"ada@example.org -> \u{430}da@example.org",
            ),
            ("Andr\u{e9}", "Andre\u{301}", r"Andr\u{e9} -> Andre\u{301}"),
            ("a b", "a\u{a0}b", r"a b -> a\u{a0}b"),
            ("ab", "a\u{200b}b", r"ab -> a\u{200b}b"),
            ("Müller", "Müller and Sons", "Müller -> Müller and Sons"),
            (
                &format!("{long}1"),
                &format!("{long}2"),
                &format!("…{0}1 -> …{0}2", &long[..27]),
            ),
            (
                "gui: Build the window and all of the helper programs, and never send statistics",
                "gui: Build the window and all of the helper programs, and always send statistics",
                "gui: … helper programs, and [-never-]{+always+} send statistics",
            ),
        ] {
            assert_eq!(difference(before, after, Length::Short), expected);
        }
    }
}
