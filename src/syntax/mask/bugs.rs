//! Bug lists: `bugs #123, #456`, in all the spellings that old masks have.

use super::prose::Prose;
use crate::syntax::Span;

/// After one of these words, a bug is not Gentoo's.
const OTHER_TRACKERS: [&str; 9] = [
    "upstream", "debian", "fedora", "ubuntu", "mozilla", "gnome", "kde", "gcc", "kernel",
];

#[derive(Debug)]
pub struct BugList {
    /// The word `bug` or `bugs`.
    pub word: Span,
    /// The digits of each number; never empty.
    pub numbers: Vec<Span>,
    pub has_and: bool,
}

impl BugList {
    pub fn end(&self) -> usize {
        self.numbers.last().map_or(self.word.end, |last| last.end)
    }

    /// Reads the list that starts exactly here.
    pub fn at(prose: &Prose, start: usize) -> Option<Self> {
        let text = &prose.text;
        let word = ["bugs", "Bugs", "bug", "Bug"]
            .into_iter()
            .find(|word| text[start..].starts_with(word))?;
        let word = Span::new(start, start + word.len());
        if !(start == 0 || text[..start].ends_with([' ', '\t', '\n', '(']))
            || !prose.is_running(word)
            || is_foreign(prose, start)
        {
            return None;
        }
        let after_word =
            prose.skip_space(word.end + usize::from(text[word.end..].starts_with(':')));
        let first = number(prose, after_word).filter(|digits| digits.start > word.end)?;
        let mut list = Self {
            word,
            numbers: vec![first],
            has_and: false,
        };
        while let Some((digits, is_after_and)) = further_number(prose, list.end()) {
            list.numbers.push(digits);
            list.has_and |= is_after_and;
        }
        Some(list)
    }

    pub fn all(prose: &Prose) -> impl Iterator<Item = Self> {
        prose
            .text
            .match_indices(['b', 'B'])
            .filter_map(|(at, _)| Self::at(prose, at))
    }
}

pub fn names_other_tracker(word: &str) -> bool {
    let word = word
        .rsplit(|character: char| !character.is_alphanumeric())
        .next()
        .unwrap_or_default();
    OTHER_TRACKERS
        .iter()
        .any(|tracker| tracker.eq_ignore_ascii_case(word))
}

fn is_foreign(prose: &Prose, start: usize) -> bool {
    names_other_tracker(prose.text[..start].trim_end()) && !prose.starts_sentence(start)
}

fn number(prose: &Prose, start: usize) -> Option<Span> {
    let text = &prose.text;
    let after_sign = text[start..]
        .strip_prefix('#')
        .map(|rest| rest.trim_start_matches(' '));
    let digits = after_sign.unwrap_or(&text[start..]);
    let rest = digits.trim_start_matches(|character: char| character.is_ascii_digit());
    let span = Span::new(text.len() - digits.len(), text.len() - rest.len());
    let is_long_enough = if after_sign.is_some() {
        !span.is_empty()
    } else {
        (5..=7).contains(&span.len())
    };
    let is_whole = match rest.as_bytes() {
        [b'.', next, ..] => !next.is_ascii_digit(),
        [next, ..] => b" \t\n.,;:!?)".contains(next),
        [] => true,
    };
    (is_long_enough && is_whole).then_some(span)
}

/// The number that follows the one ending at `end`, and whether `and` stands before it.
fn further_number(prose: &Prose, end: usize) -> Option<(Span, bool)> {
    let text = &prose.text;
    let mut at = prose.skip_space(end);
    let has_comma = text[at..].starts_with(',');
    if has_comma {
        at = prose.skip_space(at + 1);
    }
    let has_and = text[at..]
        .strip_prefix("and")
        .is_some_and(|rest| rest.starts_with(char::is_whitespace));
    if has_and {
        at = prose.skip_space(at + "and".len());
    }
    if !(has_comma || has_and || text[at..].starts_with('#')) {
        return None;
    }
    Some((number(prose, at)?, has_and))
}

/// The digits of each link to a Gentoo bug.
pub fn linked_bugs(text: &str) -> impl Iterator<Item = Span> {
    text.match_indices("bugs.gentoo.org/")
        .filter_map(|(at, host)| {
            let path = &text[at + host.len()..];
            let digits = path.strip_prefix("show_bug.cgi?id=").unwrap_or(path);
            let rest = digits.trim_start_matches(|character: char| character.is_ascii_digit());
            let is_whole = !text[..at].ends_with(char::is_alphanumeric)
                && !rest.starts_with(char::is_alphanumeric);
            (is_whole && rest.len() < digits.len())
                .then(|| Span::new(text.len() - digits.len(), text.len() - rest.len()))
        })
}
