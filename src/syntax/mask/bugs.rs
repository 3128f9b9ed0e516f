//! Bug lists: `bugs #123, #456`, in all the spellings that old masks have.

use super::prose::Prose;
use crate::syntax::Span;

/// After one of these words, a bug is not Gentoo's.
const OTHER_TRACKERS: [&str; 9] = [
    "upstream", "debian", "fedora", "ubuntu", "mozilla", "gnome", "kde", "gcc", "kernel",
];

/// The plurals come first, so that `bugs` is not matched as `bug`.
pub(crate) const BUG_WORDS: [&str; 4] = ["bugs", "Bugs", "bug", "Bug"];

#[derive(Debug)]
pub(crate) struct BugList {
    /// The word `bug` or `bugs`.
    pub word: Span,
    /// The digits of each number; never empty.
    pub numbers: Vec<Span>,
    pub has_and: bool,
}

impl BugList {
    pub(crate) fn end(&self) -> usize {
        self.numbers.last().map_or(self.word.end, |last| last.end)
    }

    pub(crate) fn span(&self) -> Span {
        Span::new(self.word.start, self.end())
    }

    /// Whether GLEP 84's grammar allows the list as it is written. The grammar makes the commas optional.
    pub(crate) fn is_in_grammar(&self, text: &str) -> bool {
        let mut end = self.word.end;
        for number in &self.numbers {
            let mut gap = &text[end..number.start];
            if end != self.word.end {
                gap = gap.strip_prefix(',').unwrap_or(gap);
            }
            if gap.len() < " #".len() || gap.trim_start_matches([' ', '\n']) != "#" {
                return false;
            }
            end = number.end;
        }
        true
    }

    /// Whether the list follows what may be the name of another project, as in `Red Hat bug 1234567`.
    pub(crate) fn follows_name(&self, prose: &Prose) -> bool {
        let before = prose.text[..self.word.start].trim_end();
        let word_start = before.trim_end_matches(char::is_alphanumeric).len();
        let word = &before[word_start..];
        if word.eq_ignore_ascii_case("gentoo") || prose.starts_sentence(self.word.start) {
            return false;
        }
        // Any word has a capital letter at the start of a sentence.
        let ordinary_capitals = usize::from(prose.starts_sentence(word_start));
        word.matches(char::is_uppercase).count() > ordinary_capitals
    }

    /// Reads the bug list that starts exactly at `start`.
    pub(crate) fn at(prose: &Prose, start: usize) -> Option<Self> {
        let text = &prose.text;
        let word = BUG_WORDS
            .into_iter()
            .find(|word| text[start..].starts_with(word))?;
        let word = Span::new(start, start + word.len());
        let starts_word = start == 0 || text[..start].ends_with([' ', '\t', '\n', '(']);
        if !starts_word || !prose.is_running(word) || is_foreign(prose, start) {
            return None;
        }
        let after_colon = word.end + usize::from(text[word.end..].starts_with(':'));
        let first = number(prose, prose.skip_space(after_colon))?;
        if first.start == word.end {
            return None;
        }
        let mut list = Self {
            word,
            numbers: vec![first],
            has_and: false,
        };
        while let Some(next) = further_number(prose, list.end()) {
            list.numbers.push(next.digits);
            list.has_and |= next.follows_and;
        }
        Some(list)
    }

    pub(crate) fn all(prose: &Prose) -> impl Iterator<Item = Self> {
        prose
            .text
            .match_indices(['b', 'B'])
            .filter_map(|(at, _)| Self::at(prose, at))
    }
}

pub(crate) fn names_other_tracker(word: &str) -> bool {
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

struct FurtherNumber {
    digits: Span,
    follows_and: bool,
}

/// The list's next bug number, after the number that ends at `end`.
fn further_number(prose: &Prose, end: usize) -> Option<FurtherNumber> {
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
    Some(FurtherNumber {
        digits: number(prose, at)?,
        follows_and: has_and,
    })
}

/// The digits of each link to a Gentoo bug.
pub(crate) fn linked_bugs(text: &str) -> Vec<Span> {
    let mut bugs = Vec::new();
    for (at, host) in text.match_indices("bugs.gentoo.org/") {
        let path = &text[at + host.len()..];
        let digits = path.strip_prefix("show_bug.cgi?id=").unwrap_or(path);
        let rest = digits.trim_start_matches(|character: char| character.is_ascii_digit());
        let is_whole = !text[..at].ends_with(char::is_alphanumeric)
            && !rest.starts_with(char::is_alphanumeric);
        if is_whole && rest.len() < digits.len() {
            bugs.push(Span::new(
                text.len() - digits.len(),
                text.len() - rest.len(),
            ));
        }
    }
    bugs
}

/// The bugs that a comment lists, without duplicates.
pub(crate) fn numbers(comment: &[super::Line]) -> Vec<usize> {
    let prose = Prose::of(comment);
    let mut bugs = Vec::new();
    for number in BugList::all(&prose).flat_map(|list| list.numbers) {
        if let Ok(number) = number.of(&prose.text).parse()
            && !bugs.contains(&number)
        {
            bugs.push(number);
        }
    }
    bugs
}

/// The bugs that a comment lists or links to. The result may have duplicates.
pub(crate) fn numbers_and_links(comment: &[super::Line]) -> Vec<usize> {
    let text = Prose::of(comment).text;
    let mut bugs = numbers(comment);
    bugs.extend(
        linked_bugs(&text)
            .iter()
            .filter_map(|digits| digits.of(&text).parse::<usize>().ok()),
    );
    bugs
}
