//! The lines of a diff for a terminal: changed words stand out, and changed white space can be seen.

use anstyle::{AnsiColor, Style};
use similar::{Algorithm, DiffTag};

use super::console::Palette;
use super::diff::NO_NEWLINE;
use crate::printable;

/// Beyond this many words, a replacement is shown without comparing them.
const MOST_WORDS: usize = 2000;

fn decode(lines: &[&[u8]]) -> String {
    printable::lossless(&lines.concat()).into_owned()
}

pub fn context(lines: &[&[u8]]) -> String {
    render(' ', Style::new(), &[(decode(lines).as_str(), false)], Palette { has_colour: false })
}

pub fn replacement(removed: &[&[u8]], added: &[&[u8]], palette: Palette) -> String {
    let (removed, added) = (decode(removed), decode(added));
    let (old, new) = (words(&removed), words(&added));
    let [mut old_marked, mut new_marked] =
        [&old, &new].map(|words| words.iter().map(|&word| (word, false)).collect::<Vec<_>>());
    if palette.has_colour && !old.is_empty() && !new.is_empty() && old.len() + new.len() <= MOST_WORDS {
        for step in similar::capture_diff_slices(Algorithm::Myers, &old, &new)
            .iter()
            .filter(|step| step.tag() != DiffTag::Equal)
        {
            old_marked[step.old_range()]
                .iter_mut()
                .chain(&mut new_marked[step.new_range()])
                .for_each(|word| word.1 = true);
        }
    }
    render('-', AnsiColor::Red.on_default(), &old_marked, palette)
        + &render('+', AnsiColor::Green.on_default(), &new_marked, palette)
}

/// Runs of letters, runs of blanks, and single other characters.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let continues = |next: char| {
            (first.is_alphanumeric() && next.is_alphanumeric())
                || ([first, next].iter().all(|blank| matches!(blank, ' ' | '\t')))
        };
        let (word, rest) =
            text.split_at(text.find(|next| !continues(next)).unwrap_or(text.len()).max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
    words
}

fn render(sign: char, style: Style, words: &[(&str, bool)], palette: Palette) -> String {
    let (mut out, mut starts_line) = (String::new(), true);
    for run in words.chunk_by(|one, other| one.1 == other.1) {
        let (text, is_changed) = (run.iter().map(|word| word.0).collect::<String>(), run.iter().any(|word| word.1));
        for piece in text.split_inclusive('\n') {
            if starts_line {
                out += &palette.paint(style, sign);
            }
            starts_line = piece.ends_with('\n');
            let piece = piece.trim_end_matches('\n');
            if !piece.is_empty() {
                out += &palette.paint(if is_changed { style.invert() } else { style }, visible(piece, is_changed));
            }
            out.extend(starts_line.then_some('\n'));
        }
    }
    if starts_line { out } else { out + "\n" + NO_NEWLINE }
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
