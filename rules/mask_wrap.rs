use super::support::mask::Mask;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix};
use crate::syntax::Span;
use crate::syntax::mask::Line;
use crate::syntax::mask::bugs::names_other_tracker;
use crate::syntax::version::is_digits;

pub static RULE: Rule = Rule {
    name: "mask-wrap",
    subject: "comment lines of more than 80 characters",
    is_default: true,
    check: Check::Mask(check),
    explanation: "\
Refills an over-long line together with the lines that continue it, up to the
first break that the writer may have meant. Words are never split, and the
spacing between them stays. Author lines, and lines of a single word such as a
URL, may be of any length.

Indented and fenced lines, tables, list items, commands and lines with an address
are never broken or joined; an over-long one is reported. No break is made where
it would change how the text is read: before `Removal` or a list marker, or
between `bug` and its number.",
    example: Example::Fixed {
        before: "# Ada Quill <ada@example.org> (2024-03-09)\n# This release cannot read any of the files that the earlier releases have saved to disk.\ndev-libs/libfoo",
        after: "# Ada Quill <ada@example.org> (2024-03-09)\n# This release cannot read any of the files that the earlier releases have saved\n# to disk.\ndev-libs/libfoo",
    },
};

const WIDTH: usize = 80;
const PREFIX: &str = "# ";
const FENCE: &str = "```";

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for comment in mask
        .comments()
        .filter(|comment| comment.iter().any(is_over_long))
    {
        let fixed = fixed_lines(comment);
        let mut next = 0;
        while let Some(index) = (next..comment.len()).find(|&index| is_over_long(&comment[index])) {
            let continues = |&below: &usize| {
                let is_meant = comment[below - 1].text().ends_with(['.', '!', '?', ':'])
                    || comment[below].text().starts_with(char::is_uppercase);
                !is_meant && !fixed[index] && !fixed[below] && !comment[below].is_bare()
            };
            next = index + 1 + (index + 1..comment.len()).take_while(continues).count();
            let message = |line: &Line| {
                format!(
                    "this line has {} characters, more than {WIDTH}",
                    line.content.chars().count()
                )
            };
            let edits = if fixed[index] {
                Vec::new()
            } else {
                refill(mask, &comment[index..next])
            };
            if edits.is_empty() {
                for line in comment[index..next]
                    .iter()
                    .filter(|line| is_over_long(line))
                {
                    mask.report(
                        findings,
                        line.span(),
                        message(line)
                            + "; breaking it could change its meaning, so do that by hand",
                    );
                }
            } else {
                mask.report(findings, comment[index].span(), message(&comment[index]))
                    .fix(Fix::safe("wrap long lines in package.mask", edits));
            }
        }
    }
    Ok(())
}

fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split([' ', '\t']).filter(|word| !word.is_empty())
}

fn is_over_long(line: &Line) -> bool {
    let marker = usize::from(words(line.text()).next().is_some_and(is_marker));
    line.content.chars().nth(WIDTH).is_some()
        && words(line.text()).nth(marker + 1).is_some()
        && line.author().is_none()
}

/// Whether a line that starts with this word is a list item or a command.
fn is_marker(word: &str) -> bool {
    let number = word
        .strip_suffix(['.', ')'])
        .or_else(|| word.strip_prefix('[')?.strip_suffix(']'));
    matches!(word, "-" | "*" | "+" | ">" | ">>" | "$" | "emerge")
        || number.is_some_and(|digits| is_digits(digits) && digits.len() <= 2)
        || matches!(word.as_bytes(), [b'a'..=b'z', b')'])
}

/// For each line, whether it may be neither broken nor joined.
fn fixed_lines(comment: &[Line]) -> Vec<bool> {
    let mut is_fenced = false;
    let is_fixed = |line: &Line| {
        let text = line.text();
        is_fenced ^= text.starts_with(FENCE);
        let is_laid_out = is_fenced
            || text.starts_with(FENCE)
            || text.starts_with(char::is_whitespace)
            || text.contains('\t')
            || text.contains("   ");
        let has_address = text.split('<').skip(1).any(|rest| {
            rest.split([' ', '>'])
                .next()
                .is_some_and(|word| word.contains('@'))
        });
        let is_lone_path = text.contains('/') && !text.contains(' ');
        is_laid_out
            || has_address
            || is_lone_path
            || line.is_decoration()
            || words(text).next().is_some_and(is_marker)
            || line.author().is_some()
    };
    comment.iter().map(is_fixed).collect()
}

/// Whether a line break between two words leaves the text to be read as before. `rest` starts with the second word.
fn may_break(previous: &str, rest: &[&str]) -> bool {
    let word = rest[0];
    let is_bug = |word: &str| {
        matches!(
            word.trim_start_matches('('),
            "bug" | "bugs" | "Bug" | "Bugs"
        )
    };
    // A capital at the start of a line starts a sentence, which could turn plain talk into a notice, or another
    // tracker's bug into ours.
    let is_about_removal = word.eq_ignore_ascii_case("removal")
        || (word.to_lowercase().starts_with("mask")
            && rest
                .get(1..3)
                .is_some_and(|next| next.join(" ").to_lowercase().starts_with("for removal")));
    let starts_notice = word.starts_with("Removal")
        || (is_about_removal
            && (word.starts_with(char::is_uppercase) || previous.ends_with(['.', '!', '?'])));
    let parts_bug = (is_bug(previous) && word.starts_with('#'))
        || (names_other_tracker(previous) && word.starts_with("Bug"));
    let looks_special = is_marker(word)
        || word.starts_with(FENCE)
        || word.starts_with("-----")
        || word.starts_with(char::is_whitespace);
    !(starts_notice || parts_bug || looks_special)
}

/// Changes only the gaps between words, so that each line takes as many as fit.
fn refill(mask: &Mask, lines: &[Line]) -> Vec<Edit> {
    let source = mask.file.source;
    let mut spans = Vec::new();
    for line in lines {
        let mut start = line.text_span().start;
        for word in line.text().split(' ') {
            spans.extend((!word.is_empty()).then_some(Span::new(start, start + word.len())));
            start += word.len() + 1;
        }
    }
    let texts: Vec<&str> = spans.iter().map(|span| span.of(source)).collect();
    let gap_before = |index: usize| Span::new(spans[index - 1].end, spans[index].start);
    let is_break = |index| gap_before(index).of(source).contains('\n');
    let width_with_gap = |index: usize| {
        texts[index].chars().count()
            + if is_break(index) {
                1
            } else {
                gap_before(index).len()
            }
    };
    // An epilogue is none unless its first bug is on its first line: "Removal on DATE. Bug #1".
    let unbreakable = if texts.starts_with(&["Removal", "on"]) {
        5
    } else {
        1
    };
    let starts_group: Vec<bool> = (0..texts.len())
        .map(|index| index >= unbreakable && may_break(texts[index - 1], &texts[index..]))
        .collect();
    let (mut edits, mut column) = (
        Vec::new(),
        PREFIX.len() + texts.first().map_or(0, |first| first.chars().count()),
    );
    for index in 1..texts.len() {
        let glued =
            (index + 1..texts.len()).take_while(|&next| starts_group[index] && !starts_group[next]);
        let breaks = starts_group[index]
            && column + width_with_gap(index) + glued.map(width_with_gap).sum::<usize>() > WIDTH;
        column = if breaks {
            PREFIX.len() + texts[index].chars().count()
        } else {
            column + width_with_gap(index)
        };
        if breaks != is_break(index) {
            edits.push(Edit::replace(
                gap_before(index),
                if breaks {
                    [mask.file.newline(), PREFIX].concat()
                } else {
                    " ".into()
                },
            ));
        }
    }
    edits
}
