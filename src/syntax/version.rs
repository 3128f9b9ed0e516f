//! Package versions, read and compared as PMS 3.2 and 3.3 say.

use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Alpha,
    Beta,
    Pre,
    Rc,
    /// No further suffix, which sorts between `_rc` and `_p`.
    Release,
    Patch,
}

const STAGES: [(&str, Stage); 5] = [
    ("alpha", Stage::Alpha),
    ("beta", Stage::Beta),
    ("pre", Stage::Pre),
    ("rc", Stage::Rc),
    ("p", Stage::Patch),
];

/// Digits of any length, ordered by their value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Number<'a>(usize, &'a str);

impl<'a> Number<'a> {
    fn new(digits: &'a str) -> Self {
        let digits = digits.trim_start_matches('0');
        Self(digits.len(), digits)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Version<'a> {
    text: &'a str,
    numbers: &'a str,
    letter: Option<char>,
    suffixes: &'a str,
    revision: &'a str,
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn suffix(text: &str) -> Option<(Stage, Number<'_>)> {
    let word = text.trim_end_matches(|character: char| character.is_ascii_digit());
    STAGES
        .iter()
        .find(|(name, _)| *name == word)
        .map(|&(_, stage)| (stage, Number::new(&text[word.len()..])))
}

impl<'a> Version<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (base, revision) = match text.split_once("-r") {
            Some((base, revision)) => (base, Some(revision).filter(|digits| is_digits(digits))?),
            None => (text, ""),
        };
        let (head, suffixes) = base.split_at(base.find('_').unwrap_or(base.len()));
        let letter = head.chars().next_back().filter(char::is_ascii_lowercase);
        let numbers = &head[..head.len() - usize::from(letter.is_some())];
        let is_valid = numbers.split('.').all(is_digits)
            && suffixes
                .split('_')
                .skip(1)
                .all(|part| suffix(part).is_some());
        is_valid.then_some(Self {
            text,
            numbers,
            letter,
            suffixes,
            revision,
        })
    }

    pub fn compare(self, other: Self) -> Ordering {
        self.compare_without_revision(other)
            .then(Number::new(self.revision).cmp(&Number::new(other.revision)))
    }

    pub fn compare_without_revision(self, other: Self) -> Ordering {
        let (ours, theirs) = (self.numbers.split('.'), other.numbers.split('.'));
        let first_difference =
            ours.clone()
                .zip(theirs.clone())
                .enumerate()
                .map(|(index, (ours, theirs))| {
                    if index > 0 && (ours.starts_with('0') || theirs.starts_with('0')) {
                        ours.trim_end_matches('0').cmp(theirs.trim_end_matches('0'))
                    } else {
                        Number::new(ours).cmp(&Number::new(theirs))
                    }
                });
        first_difference
            .fold(Ordering::Equal, Ordering::then)
            .then(ours.count().cmp(&theirs.count()))
            .then(self.letter.cmp(&other.letter))
            .then_with(|| self.stages().cmp(other.stages()))
    }

    fn stages(self) -> impl Iterator<Item = (Stage, Number<'a>)> {
        self.suffixes
            .split('_')
            .filter_map(suffix)
            .chain([(Stage::Release, Number::new(""))])
    }

    /// Whether `=prefix*` matches: whole components only, so `1.2*` matches 1.2.3 but not 1.20.
    pub fn starts_with(self, prefix: Self) -> bool {
        let kind = |character: char| (character.is_ascii_digit(), character.is_ascii_alphabetic());
        let [ours, theirs] = [self, prefix].map(|version| version.text.trim_start_matches('0'));
        self.compare(prefix).is_eq()
            || ours.strip_prefix(theirs).is_some_and(|rest| {
                rest.chars().next().map(kind) != prefix.text.chars().next_back().map(kind)
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn version(text: &str) -> Version<'_> {
        Version::parse(text).unwrap()
    }

    #[test]
    fn versions_sort_as_in_pms() {
        let rising = "1 1.0_alpha 1.0_beta2 1.0_pre 1.0_rc1_p1 1.0 1.0-r1 1.0_p 1.0_p1 1.0a 1.0.0 1.01 1.1 1.2 1.10 2 99999999999999999999999";
        for pair in rising.split(' ').collect::<Vec<_>>().windows(2) {
            assert_eq!(
                version(pair[0]).compare(version(pair[1])),
                Ordering::Less,
                "{pair:?}"
            );
        }
        assert!(version("01.010-r0").compare(version("1.01")).is_eq());
    }

    #[test]
    fn a_wildcard_matches_whole_components() {
        let matches = |text| version(text).starts_with(version("1.2"));
        assert_eq!(
            ["1.2", "1.2.3", "1.2b", "1.2_rc1", "1.2-r1", "1.20", "1"].map(matches),
            [true, true, true, true, true, false, false]
        );
    }
}
