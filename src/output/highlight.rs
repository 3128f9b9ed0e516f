//! The lines of a diff for a terminal: changed words stand out, and changed white space is drawn.

use anstyle::{AnsiColor, Style};
use similar::{Algorithm, DiffOp, DiffTag};

use super::console::Palette;
use crate::messages::printable;

/// How many added lines are tried as a match for one removed line.
const LOOKAHEAD: usize = 6;
/// Two lines that together have more words than this are not compared word by word.
const MAX_WORDS: usize = 200;

#[derive(Clone, Copy)]
struct DiffWord<'a> {
    text: &'a str,
    is_changed: bool,
}

/// How two lines differ.
struct LineDifference {
    changed_bytes: usize,
    steps: Vec<DiffOp>,
}

fn decode(lines: &[&[u8]]) -> String {
    printable::lossless(&lines.concat()).into_owned()
}

pub(crate) fn context(lines: &[&[u8]]) -> String {
    let text = DiffWord {
        text: &decode(lines),
        is_changed: false,
    };
    render(" ", Style::new(), &[text], Palette::Plain)
}

/// The removed lines, and the added ones.
pub(crate) fn replacement(removed: &[&[u8]], added: &[&[u8]], palette: Palette) -> [String; 2] {
    let removed = decode(removed);
    let added = decode(added);
    let mut old: Vec<Vec<DiffWord>> = removed.split_inclusive('\n').map(words).collect();
    let mut new: Vec<Vec<DiffWord>> = added.split_inclusive('\n').map(words).collect();
    if palette == Palette::Coloured {
        mark_changes(&mut old, &mut new);
    }
    [
        render("-", AnsiColor::Red.on_default(), &old.concat(), palette),
        render("+", AnsiColor::Green.on_default(), &new.concat(), palette),
    ]
}

/// Pairs each old line with the most similar of the next `LOOKAHEAD` new lines, and marks the differing words.
fn mark_changes(old: &mut [Vec<DiffWord>], new: &mut [Vec<DiffWord>]) {
    let mut first_unpaired = 0;
    for line in old {
        let candidates = new.iter().enumerate().skip(first_unpaired).take(LOOKAHEAD);
        let similar =
            candidates.filter_map(|(index, candidate)| Some((index, difference(line, candidate)?)));
        let Some((index, best)) = similar.min_by_key(|(_, found)| found.changed_bytes) else {
            let trailing_space = line
                .iter()
                .rev()
                .take_while(|word| word.text.trim().is_empty())
                .count();
            let start = line.len() - trailing_space;
            mark(&mut line[start..]);
            continue;
        };
        for step in best.steps {
            mark(&mut line[step.old_range()]);
            mark(&mut new[index][step.new_range()]);
        }
        first_unpaired = index + 1;
    }
}

fn mark(words: &mut [DiffWord]) {
    for word in words {
        word.is_changed = true;
    }
}

/// `None` unless the lines are more alike than not, white space aside.
fn difference(old: &[DiffWord], new: &[DiffWord]) -> Option<LineDifference> {
    if old.len() + new.len() > MAX_WORDS {
        return None;
    }
    let mut steps = similar::capture_diff_slices(Algorithm::Myers, &texts(old), &texts(new));
    steps.retain(|step| step.tag() != DiffTag::Equal);
    let changed_bytes = steps
        .iter()
        .map(|step| size(&old[step.old_range()]) + size(&new[step.new_range()]))
        .sum();
    (2 * changed_bytes <= size(old) + size(new)).then_some(LineDifference {
        changed_bytes,
        steps,
    })
}

fn texts<'a>(words: &[DiffWord<'a>]) -> Vec<&'a [u8]> {
    words.iter().map(|word| word.text.as_bytes()).collect()
}

fn size(words: &[DiffWord]) -> usize {
    words.iter().map(|word| word.text.trim().len()).sum()
}

/// Splits a line into runs of letters and digits, runs of blanks, and single other characters.
fn words(mut line: &str) -> Vec<DiffWord<'_>> {
    let mut words = Vec::new();
    while let Some(first) = line.chars().next() {
        let rest = if first.is_alphanumeric() {
            line.trim_start_matches(char::is_alphanumeric)
        } else if first == ' ' || first == '\t' {
            line.trim_start_matches([' ', '\t'])
        } else {
            &line[first.len_utf8()..]
        };
        words.push(DiffWord {
            text: &line[..line.len() - rest.len()],
            is_changed: false,
        });
        line = rest;
    }
    words
}

fn render(sign: &str, style: Style, words: &[DiffWord], palette: Palette) -> String {
    let mut out = String::new();
    for run in words.chunk_by(|one, other| one.is_changed == other.is_changed) {
        let text: String = run.iter().map(|word| word.text).collect();
        let is_changed = run[0].is_changed;
        let run_style = if is_changed { style.invert() } else { style };
        for piece in text.split_inclusive('\n') {
            if out.is_empty() || out.ends_with('\n') {
                out += &palette.paint(style, sign);
            }
            let content = piece.trim_end_matches('\n');
            if !content.is_empty() {
                out += &palette.paint(run_style, &visible(content, is_changed));
            }
            out += &piece[content.len()..];
        }
    }
    out
}

/// In changed text, draws tabs and the spaces at either end. Drawing the spaces between words would only be noise.
fn visible(text: &str, is_changed: bool) -> String {
    let between_words = text.len() - text.trim_start().len()..text.trim_end().len();
    let mut shown = String::new();
    for (at, character) in text.char_indices() {
        match character {
            ' ' if is_changed && !between_words.contains(&at) => shown.push('·'),
            '\t' if is_changed => shown.push_str("→\t"),
            '\t' => shown.push('\t'),
            '\r' => shown.push('␍'),
            other => shown += &printable::text(other.encode_utf8(&mut [0; 4])),
        }
    }
    shown
}
