//! What a change to a mask, another profile file or a file of `profiles/updates` means.

use std::rc::Rc;

use foldhash::HashSet;

use super::explanation::{Explanation, with_single_spaces};
use super::parse_failure::{self, ParseFailure};
use super::rows::{Effect, RowKind, take_pairs};
use crate::files::kind::FileKind;
use crate::syntax::after_bom;
use crate::syntax::mask::LineKind;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::references::qualified_names;
use crate::syntax::updates;

struct ProfileLine {
    /// With single spaces.
    text: String,
    /// The explanation of the line's entry. Equal explanations share one allocation, on both sides.
    explanation: Rc<Explanation>,
}

#[derive(Default)]
struct ProfileFile {
    lines: Vec<ProfileLine>,
    /// The comments that explain no entry.
    other_comments: Explanation,
}

/// A side is `None` if it lacks the file. An empty result means that only the layout changed.
pub(super) fn effects(kind: FileKind, before: Option<&[u8]>, after: Option<&[u8]>) -> Vec<Effect> {
    let mut explanations = HashSet::default();
    let sides = [before, after].map(|side| read(kind, side.unwrap_or_default(), &mut explanations));
    let [mut old, mut new] = match parse_failure::both_sides(sides) {
        Ok(files) => files,
        Err(unreadable) => return vec![unreadable],
    };
    let order_of = |file: &ProfileFile| -> Vec<String> {
        file.lines.iter().map(|line| line.text.clone()).collect()
    };
    let (order_before, order_after) = (order_of(&old), order_of(&new));

    // Pair lines with an unchanged explanation first, so that the right copy of a duplicated line counts as kept.
    take_pairs(&mut old.lines, &mut new.lines, |line| {
        (line.text.clone(), Rc::as_ptr(&line.explanation))
    });
    let mut pairs = take_pairs(&mut old.lines, &mut new.lines, |line| line.text.clone());
    let mut effects: Vec<Effect> = pairs
        .iter()
        .filter_map(|(old, new)| removal_date(Some(old), new))
        .collect();

    let came_or_went: HashSet<&String> = old
        .lines
        .iter()
        .chain(&new.lines)
        .map(|line| &line.text)
        .collect();
    let stays = |text: &&String| !came_or_went.contains(text);
    let mut neighbours = std::iter::zip(
        order_before.iter().filter(stays),
        order_after.iter().filter(stays),
    );
    if let Some((one, other)) = neighbours.find(|(one, other)| one != other) {
        effects.push(RowKind::Other.changed_text(
            "the order",
            &format!("{one} before {other}"),
            &format!("{other} before {one}"),
        ));
    }
    let (old_comments, new_comments) = (&old.other_comments, &new.other_comments);
    if old_comments.authors != new_comments.authors {
        effects.push(RowKind::Text.changed_text(
            "an author outside the entries",
            &old_comments.authors,
            &new_comments.authors,
        ));
    }
    if !old_comments.says_the_same_as(new_comments) {
        effects.push(RowKind::Text.changed_text(
            "a comment",
            &old_comments.text,
            &new_comments.text,
        ));
    }

    if kind == FileKind::Mask {
        let copy = |line: &ProfileLine| format!("a second copy of {}", line.text);
        let gone = take_copies(&mut old.lines, &order_after);
        effects.extend(
            gone.iter()
                .map(|line| RowKind::Other.went(copy(line)).about(&line.text)),
        );
        let come = take_copies(&mut new.lines, &order_before);
        effects.extend(
            come.iter()
                .map(|line| RowKind::Other.came(copy(line)).about(&line.text)),
        );
        effects.extend(come.iter().filter_map(|line| removal_date(None, line)));
        add_masks(&old.lines, &new.lines, &mut effects);
        pairs.extend(replaced_lines(old.lines, new.lines));
    } else {
        add_other_lines(old.lines, new.lines, &mut effects);
    }
    effects.extend(changes_of_entries(&pairs));
    if effects.is_empty() && before.is_some() != after.is_some() {
        effects.push(if after.is_some() {
            RowKind::Other.came("an empty file")
        } else {
            RowKind::Other.went("an empty file")
        });
    }
    effects
}

/// Pairs the lines of the same package or author. A new version bound or a package move must not
/// hide a new explanation.
fn replaced_lines(
    mut gone: Vec<ProfileLine>,
    mut come: Vec<ProfileLine>,
) -> Vec<(ProfileLine, ProfileLine)> {
    let package = |line: &ProfileLine| {
        qualified_names(&line.text)
            .next()
            .unwrap_or(&line.text)
            .to_owned()
    };
    let mut pairs = take_pairs(&mut gone, &mut come, package);
    gone.retain(|line| !line.explanation.authors.is_empty());
    pairs.extend(take_pairs(&mut gone, &mut come, |line| {
        line.explanation.authors.clone()
    }));
    pairs
}

/// Each pair is the old and the new side of one line.
fn changes_of_entries(pairs: &[(ProfileLine, ProfileLine)]) -> Vec<Effect> {
    let mut effects = Vec::new();
    let mut compared = HashSet::default();
    for (old_line, new_line) in pairs {
        // The lines of an entry share one explanation, so the row names only the entry's first paired line.
        let (old, new) = (&old_line.explanation, &new_line.explanation);
        if !compared.insert((Rc::as_ptr(old), Rc::as_ptr(new))) {
            continue;
        }
        if old.authors != new.authors {
            effects.push(
                RowKind::Text
                    .changed_text("the author", &old.authors, &new.authors)
                    .about(&new_line.text),
            );
        }
        if old.says_the_same_as(new) {
            continue;
        }
        let [old_bugs, new_bugs] = [old, new].map(|side| side.removal_bugs_text());
        let has_other_bugs = old_bugs != new_bugs && !old.has_same_bugs(new);
        if has_other_bugs {
            effects.push(
                RowKind::Text
                    .changed_text("the bugs of the removal", &old_bugs, &new_bugs)
                    .about(&new_line.text),
            );
        }
        if old.text != new.text || !has_other_bugs {
            effects.push(
                RowKind::Text
                    .changed_text("the explanation", &old.text, &new.text)
                    .about(&new_line.text),
            );
        }
    }
    effects
}

fn removal_date(old: Option<&ProfileLine>, new: &ProfileLine) -> Option<Effect> {
    let before = old.and_then(|line| line.explanation.removal);
    let after = new.explanation.removal;
    (before != after).then(|| Effect {
        before: before.map(|day| day.to_string()),
        after: after.map(|day| day.to_string()),
        ..RowKind::RemovalDate.alone().about(&new.text)
    })
}

/// Removes and returns the lines that also appear in `other_side`.
fn take_copies(lines: &mut Vec<ProfileLine>, other_side: &[String]) -> Vec<ProfileLine> {
    let other_side: HashSet<&String> = other_side.iter().collect();
    lines
        .extract_if(.., |line| other_side.contains(&line.text))
        .collect()
}

fn add_masks(gone: &[ProfileLine], come: &[ProfileLine], effects: &mut Vec<Effect>) {
    let undoes_mask = |line: &ProfileLine| line.text.starts_with('-');
    for line in gone {
        let kind = if undoes_mask(line) {
            RowKind::Masked
        } else {
            RowKind::Unmasked
        };
        effects.push(kind.went(&line.text).about(&line.text));
    }
    for line in come {
        let kind = if undoes_mask(line) {
            RowKind::Unmasked
        } else {
            RowKind::Masked
        };
        effects.push(kind.came(&line.text).about(&line.text));
        effects.extend(removal_date(None, line));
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

/// `known` has the explanations that were read so far.
fn read(
    kind: FileKind,
    bytes: &[u8],
    known: &mut HashSet<Rc<Explanation>>,
) -> Result<ProfileFile, ParseFailure> {
    let mut shared = |explanation: Explanation| {
        let shared = known
            .get(&explanation)
            .cloned()
            .unwrap_or_else(|| Rc::new(explanation));
        known.insert(Rc::clone(&shared));
        shared
    };
    let text = str::from_utf8(bytes).map_err(|_| ParseFailure("it is not valid UTF-8".into()))?;
    let mut result = ProfileFile::default();
    if kind == FileKind::Updates {
        let explanation = shared(Explanation::default());
        for line in updates::lines(text)
            .iter()
            .filter(|line| !line.text.trim().is_empty())
        {
            result.lines.push(ProfileLine {
                text: with_single_spaces(line.text),
                explanation: Rc::clone(&explanation),
            });
        }
        return Ok(result);
    }
    let file = kind
        .parse_profile_file(text)
        .map_err(|error| ParseFailure::at(text, &error))?;
    let mut is_explanation = vec![false; file.lines.len()];
    for entry in &file.entries {
        is_explanation[entry.comment.clone()].fill(true);
        let comment = file.comment(entry);
        let explanation = shared(Explanation::of(
            comment,
            LastRites::of(comment).map(|rites| rites.day),
        ));
        for (index, line) in file.packages(entry) {
            // Portage reads a byte order mark as a part of the first line, and then skips that line.
            let mark = if index == 0 {
                &text[..after_bom(text)]
            } else {
                ""
            };
            result.lines.push(ProfileLine {
                text: [mark, &with_single_spaces(line.content)].concat(),
                explanation: Rc::clone(&explanation),
            });
        }
    }
    let others = std::iter::zip(&file.lines, is_explanation)
        .filter(|(line, is_explanation)| line.kind == LineKind::Comment && !is_explanation);
    result.other_comments =
        Explanation::of(&others.map(|(line, _)| *line).collect::<Vec<_>>(), None);
    Ok(result)
}
