use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::mask::bugs::{BUG_WORDS, names_other_tracker};
use crate::syntax::mask::removal::phrases;
use crate::syntax::mask::{Line, WIDTH};
use crate::syntax::version::is_digits;
use crate::view::mask::Mask;

pub(crate) static RULE: Rule = Rule {
    name: "mask-wrap",
    subject: "comment lines longer than 80 characters",
    is_default: true,
    has_fixes: true,
    check: Check::Mask(check),
    reads: &[],
    explanation: "\
Wraps a long line, together with the lines that continue it. Only line breaks change. Author lines may
have any length, and so may lines with a single word, such as a URL.

The rule reports but does not wrap indented lines, code blocks, tables, list items, commands and lines
with an e-mail address. It never breaks a line before `Removal` or a list marker, after an operator such
as `>=`, or inside `bug #123`.",
    why: "\
Package managers print the comment without wrapping it, and many terminals have 80 columns.",
    reference: r#"GLEP 84, "Comments Block""#,
    example: Example::Fixed {
        before: r"
# Ada Quill <ada@example.org> (2024-03-09)
# This release cannot read any of the files that the earlier releases have saved to disk.
dev-libs/libfoo
",
        after: r"
# Ada Quill <ada@example.org> (2024-03-09)
# This release cannot read any of the files that the earlier releases have saved
# to disk.
dev-libs/libfoo
",
    },
};

static WRAP: FixKind = FixKind::new("wrap long lines", Rank::Content);

const PREFIX: &str = "# ";
const FENCE: &str = "```";

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    for comment in mask.comments() {
        if comment.iter().any(is_over_long) {
            check_comment(mask, comment, findings);
        }
    }
    Ok(())
}

fn check_comment(mask: &Mask, comment: &[Line], findings: &mut Findings) {
    let is_fixed = fixed_lines(comment);
    let mut end = 0;
    while let Some(start) = (end..comment.len()).find(|&index| is_over_long(&comment[index])) {
        end = start + 1;
        let mut edits = Vec::new();
        if !is_fixed[start] {
            while end < comment.len()
                && !is_fixed[end]
                && continues(&comment[end - 1], &comment[end])
            {
                end += 1;
            }
            edits = refill(mask, &comment[start..end]);
        }
        if !edits.is_empty() {
            let line = &comment[start];
            mask.report(findings, line.span(), too_long(line))
                .fix(Fix::safe_edits(&WRAP, edits));
            continue;
        }
        for line in comment[start..end].iter().filter(|line| is_over_long(line)) {
            mask.report(findings, line.span(), too_long(line))
                .help("wrap the line by hand, because automatic wrapping could change its meaning");
        }
    }
}

fn too_long(line: &Line) -> String {
    format!(
        "this line has {} characters, but the limit is {WIDTH}",
        line.content.chars().count()
    )
}

/// Whether `below` continues the sentence of `above`, so that the line break between them has no meaning.
fn continues(above: &Line, below: &Line) -> bool {
    !above.text().ends_with(['.', '!', '?', ':'])
        && !below.text().starts_with(char::is_uppercase)
        && !below.is_bare()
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

/// Tells for each line whether it must be neither broken nor joined.
fn fixed_lines(comment: &[Line]) -> Vec<bool> {
    let mut fixed = Vec::with_capacity(comment.len());
    let mut is_fenced = false;
    for line in comment {
        let is_fence = line.text().starts_with(FENCE);
        if is_fence {
            is_fenced = !is_fenced;
        }
        fixed.push(is_fenced || is_fence || is_laid_out(line));
    }
    fixed
}

/// Whether the line is something other than running text.
fn is_laid_out(line: &Line) -> bool {
    let text = line.text();
    let is_aligned =
        text.starts_with(char::is_whitespace) || text.contains('\t') || text.contains("   ");
    let is_lone_path = text.contains('/') && !text.contains(' ');
    is_aligned
        || is_lone_path
        || has_address(text)
        || line.is_decoration()
        || words(text).next().is_some_and(is_marker)
        || line.author().is_some()
}

fn has_address(text: &str) -> bool {
    let mut after_brackets = text.split('<').skip(1);
    after_brackets.any(|rest| {
        rest.split([' ', '>'])
            .next()
            .unwrap_or_default()
            .contains('@')
    })
}

/// Whether a line break between `previous` and `rest` keeps the meaning of the text.
fn may_break(previous: &str, rest: &[&str]) -> bool {
    let word = rest[0];
    // A capital letter at the start of a line is read as a new sentence. A break there could turn ordinary text
    // into a removal notice, or another bug tracker's bug into a Gentoo bug.
    let would_start_sentence =
        word.starts_with(char::is_uppercase) || previous.ends_with(['.', '!', '?']);
    let starts_notice = word.starts_with("Removal")
        || (is_about_removal(rest) && (would_start_sentence || could_be_notice(rest)));
    let follows_comparison = matches!(
        previous.trim_start_matches('('),
        "<" | "<=" | "=" | "==" | "!=" | ">=" | ">" | "~"
    );
    let follows_bug_word = BUG_WORDS.contains(&previous.trim_start_matches('('));
    let splits_bug = (follows_bug_word && word.starts_with('#'))
        || (names_other_tracker(previous) && word.starts_with("Bug"));
    let looks_special = is_marker(word)
        || word.starts_with(FENCE)
        || word.starts_with("-----")
        || word.starts_with(char::is_whitespace);
    !(starts_notice || follows_comparison || splits_bug || looks_special)
}

fn is_about_removal(words: &[&str]) -> bool {
    let opening = words[..words.len().min(3)].join(" ").to_lowercase();
    let (first, rest) = opening.split_once(' ').unwrap_or((&opening, ""));
    first == "removal" || (first.starts_with("mask") && rest.starts_with("for removal"))
}

/// Whether `words`, on a line of their own, might be read as a complete removal notice.
fn could_be_notice(words: &[&str]) -> bool {
    const LONGEST_PHRASE: usize = 9;
    let text = words[..words.len().min(LONGEST_PHRASE + 1)].join(" ");
    let Some(phrase) = phrases(&text).into_iter().next() else {
        return false;
    };
    let rest = text[phrase.span.end..].trim_start_matches(['.', ',', ' ', '(']);
    rest.is_empty() || BUG_WORDS.iter().any(|word| rest.starts_with(word))
}

/// Any word of a paragraph except the first.
struct ProseWord {
    gap_before: Span,
    starts_line: bool,
    width: usize,
    may_start_line: bool,
}

impl ProseWord {
    /// The columns that the word takes in the middle of a line.
    fn width_with_gap(&self) -> usize {
        self.width
            + if self.starts_line {
                1
            } else {
                self.gap_before.len()
            }
    }
}

fn word_spans(lines: &[Line]) -> Vec<Span> {
    let mut spans = Vec::new();
    for line in lines {
        let mut start = line.text_span().start;
        for word in line.text().split(' ') {
            if !word.is_empty() {
                spans.push(Span::new(start, start + word.len()));
            }
            start += word.len() + 1;
        }
    }
    spans
}

/// Fills each line with as many words as fit. Only the gaps between words change.
fn refill(mask: &Mask, lines: &[Line]) -> Vec<Edit> {
    let source = mask.file.source;
    let spans = word_spans(lines);
    let texts: Vec<&str> = spans.iter().map(|span| span.of(source)).collect();
    // An epilogue must have its first bug on its first line: "Removal on DATE. Bug #1".
    let unbreakable_words = if texts.starts_with(&["Removal", "on"]) {
        5
    } else {
        1
    };
    let mut words = Vec::new();
    for index in 1..texts.len() {
        let gap_before = Span::new(spans[index - 1].end, spans[index].start);
        words.push(ProseWord {
            gap_before,
            starts_line: gap_before.of(source).contains('\n'),
            width: texts[index].chars().count(),
            may_start_line: index >= unbreakable_words
                && may_break(texts[index - 1], &texts[index..]),
        });
    }

    let mut edits = Vec::new();
    let mut column = PREFIX.len() + texts.first().map_or(0, |first| first.chars().count());
    for group in words.chunk_by(|_, next| !next.may_start_line) {
        let group_width: usize = group.iter().map(ProseWord::width_with_gap).sum();
        let is_too_wide = column + group_width > WIDTH;
        for word in group {
            if is_too_wide && word.may_start_line {
                column = PREFIX.len() + word.width;
                if !word.starts_line {
                    edits.push(Edit::replace(
                        word.gap_before,
                        [mask.file.newline(), PREFIX].concat(),
                    ));
                }
            } else {
                column += word.width_with_gap();
                if word.starts_line {
                    edits.push(Edit::replace(word.gap_before, " "));
                }
            }
        }
    }
    edits
}
