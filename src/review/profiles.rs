//! What a change to a mask, one of its sisters or a file of `profiles/updates` means.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::explanation::{Explanation, explanation_of, with_single_spaces};
use super::rows::{Effect, RowKind, take_pairs};
use crate::files::kind::FileKind;
use crate::syntax::mask::LineKind;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::updates;

#[derive(PartialEq, Eq)]
struct ProfileLine {
    /// With single spaces.
    text: String,
    /// That of its entry.
    explanation: Rc<Explanation>,
}

#[derive(Default)]
struct ProfileFile {
    lines: Vec<ProfileLine>,
    /// The comments that explain no entry.
    other_comments: Explanation,
}

/// A side is `None` if it lacks the file. Without any effect, the change is one of layout.
pub(super) fn effects(kind: FileKind, before: Option<&[u8]>, after: Option<&[u8]>) -> Vec<Effect> {
    let [Some(mut old), Some(mut new)] =
        [before, after].map(|side| read(kind, side.unwrap_or_default()))
    else {
        return vec![RowKind::Unreadable.alone()];
    };
    let mut effects = Vec::new();
    let order_before: Vec<String> = old.lines.iter().map(|line| line.text.clone()).collect();
    let order_after: Vec<String> = new.lines.iter().map(|line| line.text.clone()).collect();

    let pairs = take_pairs(&mut old.lines, &mut new.lines, |line| line.text.clone());
    // The lines of an entry share their explanation, which is compared once.
    for alike in pairs.chunk_by(|one, next| {
        Rc::ptr_eq(&one.0.explanation, &next.0.explanation)
            && Rc::ptr_eq(&one.1.explanation, &next.1.explanation)
    }) {
        let (one, other) = (&alike[0].0.explanation, &alike[0].1.explanation);
        if one.removal != other.removal {
            let [before, after] = [one, other].map(|side| side.removal.map(|day| day.to_string()));
            effects.push(Effect {
                kind: RowKind::RemovalDate,
                before,
                after,
            });
        }
        if one.authors != other.authors {
            effects.push(RowKind::Text.altered("the author of an entry"));
        }
        if one.words != other.words || one.bugs != other.bugs {
            effects.push(RowKind::Text.altered("the explanation of an entry"));
        }
    }
    let came_or_went: BTreeSet<&String> = old
        .lines
        .iter()
        .chain(&new.lines)
        .map(|line| &line.text)
        .collect();
    let stays = |text: &&String| !came_or_went.contains(text);
    if order_before
        .iter()
        .filter(stays)
        .ne(order_after.iter().filter(stays))
    {
        effects.push(RowKind::Other.altered("the order of the lines"));
    }
    if old.other_comments != new.other_comments {
        effects.push(RowKind::Text.altered("a comment"));
    }
    if kind == FileKind::Mask {
        add_masks(old.lines, new.lines, &mut effects);
    } else {
        add_other_lines(old.lines, new.lines, &mut effects);
    }
    if effects.is_empty() && before.is_some() != after.is_some() {
        effects.push(if after.is_some() {
            RowKind::Other.came("an empty file")
        } else {
            RowKind::Other.went("an empty file")
        });
    }
    effects
}

fn add_masks(gone: Vec<ProfileLine>, come: Vec<ProfileLine>, effects: &mut Vec<Effect>) {
    let undoes_mask = |line: &str| line.starts_with('-');
    for ProfileLine { text, .. } in gone {
        let kind = if undoes_mask(&text) {
            RowKind::Masked
        } else {
            RowKind::Unmasked
        };
        effects.push(kind.went(text));
    }
    for ProfileLine { text, explanation } in come {
        let kind = if undoes_mask(&text) {
            RowKind::Unmasked
        } else {
            RowKind::Masked
        };
        effects.push(kind.came(text));
        effects.extend(
            explanation
                .removal
                .map(|day| RowKind::RemovalDate.came(day.to_string())),
        );
    }
}

fn add_other_lines(
    mut gone: Vec<ProfileLine>,
    mut come: Vec<ProfileLine>,
    effects: &mut Vec<Effect>,
) {
    let subject = |line: &ProfileLine| {
        let count = if line.text.starts_with("move ") || line.text.starts_with("slotmove ") {
            2
        } else {
            1
        };
        line.text
            .split(' ')
            .take(count)
            .collect::<Vec<_>>()
            .join(" ")
    };
    for (old, new) in take_pairs(&mut gone, &mut come, subject) {
        effects.push(RowKind::ProfileLine.changed(old.text, new.text));
    }
    effects.extend(
        gone.into_iter()
            .map(|line| RowKind::ProfileLine.went(line.text)),
    );
    effects.extend(
        come.into_iter()
            .map(|line| RowKind::ProfileLine.came(line.text)),
    );
}

fn read(kind: FileKind, bytes: &[u8]) -> Option<ProfileFile> {
    let text = str::from_utf8(bytes).ok()?;
    let mut result = ProfileFile::default();
    if kind == FileKind::Updates {
        let explanation = Rc::default();
        for line in updates::lines(text)
            .iter()
            .filter(|line| !line.text.trim().is_empty())
        {
            result.lines.push(ProfileLine {
                text: with_single_spaces(line.text),
                explanation: Rc::clone(&explanation),
            });
        }
        return Some(result);
    }

    let file = kind.parse_profile_file(text).ok()?;
    let mut is_explanation = vec![false; file.lines.len()];
    for entry in &file.entries {
        is_explanation[entry.comment.clone()].fill(true);
        let comment = file.comment(entry);
        let explanation = Rc::new(explanation_of(
            comment,
            LastRites::of(comment).map(|rites| rites.day),
        ));
        for (_, line) in file.packages(entry) {
            result.lines.push(ProfileLine {
                text: with_single_spaces(line.content),
                explanation: Rc::clone(&explanation),
            });
        }
    }
    let others = std::iter::zip(&file.lines, is_explanation)
        .filter(|(line, is_explanation)| line.kind == LineKind::Comment && !is_explanation);
    result.other_comments =
        explanation_of(&others.map(|(line, _)| *line).collect::<Vec<_>>(), None);
    Some(result)
}
