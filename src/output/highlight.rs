//! The lines of a diff for a terminal: changed words stand out, and changed white space can be seen.

use anstyle::{AnsiColor, Style};
use similar::{Algorithm, DiffOp, DiffTag};

use super::console::Palette;
use super::diff::NO_NEWLINE;
use crate::printable;

/// How many added lines are tried as the new form of a removed one.
const LOOKAHEAD: usize = 6;
/// The words of longer lines are not compared.
const MOST_WORDS: usize = 200;

/// A line's words, each with whether it changed.
type Marked<'a> = Vec<(&'a str, bool)>;

fn decode(lines: &[&[u8]]) -> String {
    printable::lossless(&lines.concat()).into_owned()
}

fn split(text: &str) -> Vec<Marked<'_>> {
    text.split_inclusive('\n')
        .map(|line| words(line).into_iter().map(|word| (word, false)).collect())
        .collect()
}

pub fn context(lines: &[&[u8]]) -> String {
    render(
        ' ',
        Style::new(),
        &[(decode(lines).as_str(), false)],
        Palette { has_colour: false },
    )
}

pub fn replacement(removed: &[&[u8]], added: &[&[u8]], palette: Palette) -> String {
    let (removed, added) = (decode(removed), decode(added));
    let (mut old, mut new, mut unpaired) = (split(&removed), split(&added), 0);
    for line in old.iter_mut().filter(|_| palette.has_colour) {
        let candidates = new.iter().enumerate().skip(unpaired).take(LOOKAHEAD);
        let alike = candidates
            .filter_map(|(index, candidate)| Some((index, differences(line, candidate)?)));
        match alike.min_by_key(|(_, (changed_bytes, _))| *changed_bytes) {
            Some((index, (_, steps))) => {
                for step in steps {
                    line[step.old_range()]
                        .iter_mut()
                        .chain(&mut new[index][step.new_range()])
                        .for_each(|word| word.1 = true);
                }
                unpaired = index + 1;
            }
            None => line
                .iter_mut()
                .rev()
                .take_while(|word| word.0.trim().is_empty())
                .for_each(|word| word.1 = true),
        }
    }
    render('-', AnsiColor::Red.on_default(), &old.concat(), palette)
        + &render('+', AnsiColor::Green.on_default(), &new.concat(), palette)
}

/// If two lines are more alike than not, white space aside: how many bytes differ, and in which words.
fn differences(old: &Marked, new: &Marked) -> Option<(usize, Vec<DiffOp>)> {
    if old.len() + new.len() > MOST_WORDS {
        return None;
    }
    let mut steps = similar::capture_diff_slices(Algorithm::Myers, old, new);
    steps.retain(|step| step.tag() != DiffTag::Equal);
    let size = |words: &[(&str, bool)]| words.iter().map(|word| word.0.trim().len()).sum::<usize>();
    let changed = steps
        .iter()
        .map(|step| size(&old[step.old_range()]) + size(&new[step.new_range()]))
        .sum();
    (2 * changed <= size(old) + size(new)).then_some((changed, steps))
}

/// Runs of letters, runs of blanks, and single other characters.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let continues = |next: char| {
            (first.is_alphanumeric() && next.is_alphanumeric())
                || ([first, next]
                    .iter()
                    .all(|blank| matches!(blank, ' ' | '\t')))
        };
        let (word, rest) = text.split_at(
            text.find(|next| !continues(next))
                .unwrap_or(text.len())
                .max(first.len_utf8()),
        );
        words.push(word);
        text = rest;
    }
    words
}

fn render(sign: char, style: Style, words: &[(&str, bool)], palette: Palette) -> String {
    let (mut out, mut starts_line) = (String::new(), true);
    for run in words.chunk_by(|one, other| one.1 == other.1) {
        let (text, is_changed) = (
            run.iter().map(|word| word.0).collect::<String>(),
            run.iter().any(|word| word.1),
        );
        for piece in text.split_inclusive('\n') {
            if starts_line {
                out += &palette.paint(style, sign);
            }
            starts_line = piece.ends_with('\n');
            let piece = piece.trim_end_matches('\n');
            if !piece.is_empty() {
                out += &palette.paint(
                    if is_changed { style.invert() } else { style },
                    visible(piece, is_changed),
                );
            }
            out.extend(starts_line.then_some('\n'));
        }
    }
    if starts_line {
        out
    } else {
        out + "\n" + NO_NEWLINE
    }
}

/// In a changed run, the white space at its ends is drawn; between its words it would only be noise.
fn visible(text: &str, is_changed: bool) -> String {
    let words = text.len() - text.trim_start().len()..text.trim_end().len();
    let shown = |(at, character): (usize, char)| match character {
        ' ' if is_changed && !words.contains(&at) => "·".into(),
        '\t' if is_changed => "→\t".into(),
        '\t' => "\t".into(),
        '\r' => "␍".into(),
        other => printable::text(other.encode_utf8(&mut [0; 4])).into_owned(),
    };
    text.char_indices().map(shown).collect()
}
