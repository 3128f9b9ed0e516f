//! Package versions, read and compared as PMS 3.2 and 3.3 say.

use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Alpha,
    Beta,
    Pre,
    Rc,
    /// The version has no further suffix. That sorts between `_rc` and `_p`.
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

/// Digits of any length. Without leading zeros, they sort by length first and then as text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Number<'a> {
    length: usize,
    digits: &'a str,
}

/// A part such as `_rc2`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Suffix<'a> {
    stage: Stage,
    number: Number<'a>,
}

impl<'a> Number<'a> {
    fn new(digits: &'a str) -> Self {
        let digits = digits.trim_start_matches('0');
        Self {
            length: digits.len(),
            digits,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Version<'a> {
    text: &'a str,
    numbers: &'a str,
    letter: Option<char>,
    suffixes: &'a str,
    revision: &'a str,
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The valid versions among `texts`, in ascending order.
pub(crate) fn sorted(texts: &[String]) -> Vec<Version<'_>> {
    let mut versions: Vec<Version> = texts
        .iter()
        .filter_map(|text| Version::parse(text))
        .collect();
    versions.sort_by(|one, other| one.compare(*other).then(one.text.cmp(other.text)));
    versions
}

fn parse_suffix(text: &str) -> Option<Suffix<'_>> {
    let word = text.trim_end_matches(|character: char| character.is_ascii_digit());
    let &(_, stage) = STAGES.iter().find(|(name, _)| *name == word)?;
    Some(Suffix {
        stage,
        number: Number::new(&text[word.len()..]),
    })
}

/// PMS compares components after the first as decimal fractions if either has a leading zero.
fn compare_component(index: usize, ours: &str, theirs: &str) -> Ordering {
    if index > 0 && (ours.starts_with('0') || theirs.starts_with('0')) {
        ours.trim_end_matches('0').cmp(theirs.trim_end_matches('0'))
    } else {
        Number::new(ours).cmp(&Number::new(theirs))
    }
}

fn is_same_component(one: char, next: char) -> bool {
    one.is_ascii_digit() == next.is_ascii_digit()
        && one.is_ascii_alphabetic() == next.is_ascii_alphabetic()
}

impl<'a> Version<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (base, revision) = match text.split_once("-r") {
            Some((base, revision)) if is_digits(revision) => (base, revision),
            Some(_) => return None,
            None => (text, ""),
        };
        let (head, suffixes) = base.split_at(base.find('_').unwrap_or(base.len()));
        let letter = head.chars().next_back().filter(char::is_ascii_lowercase);
        let numbers = &head[..head.len() - usize::from(letter.is_some())];
        let is_valid = numbers.split('.').all(is_digits)
            && suffixes
                .split('_')
                .skip(1)
                .all(|part| parse_suffix(part).is_some());
        is_valid.then_some(Self {
            text,
            numbers,
            letter,
            suffixes,
            revision,
        })
    }

    pub(crate) fn as_str(self) -> &'a str {
        self.text
    }

    pub(crate) fn without_revision(self) -> &'a str {
        self.text
            .split_once("-r")
            .map_or(self.text, |(base, _)| base)
    }

    pub(crate) fn has_revision(self) -> bool {
        !self.revision.is_empty()
    }

    pub(crate) fn compare(self, other: Self) -> Ordering {
        self.compare_without_revision(other)
            .then(Number::new(self.revision).cmp(&Number::new(other.revision)))
    }

    pub(crate) fn compare_without_revision(self, other: Self) -> Ordering {
        let ours = self.numbers.split('.');
        let theirs = other.numbers.split('.');
        for (index, (our_part, their_part)) in ours.clone().zip(theirs.clone()).enumerate() {
            let order = compare_component(index, our_part, their_part);
            if order.is_ne() {
                return order;
            }
        }
        ours.count()
            .cmp(&theirs.count())
            .then(self.letter.cmp(&other.letter))
            .then_with(|| self.suffixes().cmp(other.suffixes()))
    }

    fn suffixes(self) -> impl Iterator<Item = Suffix<'a>> {
        let end = Suffix {
            stage: Stage::Release,
            number: Number::new(""),
        };
        self.suffixes
            .split('_')
            .filter_map(parse_suffix)
            .chain([end])
    }

    /// Whether `=prefix*` matches: whole components only, so `1.2*` matches 1.2.3 but not 1.20.
    pub(crate) fn starts_with(self, prefix: Self) -> bool {
        if self.compare(prefix).is_eq() {
            return true;
        }
        let ours = self.text.trim_start_matches('0');
        let Some(rest) = ours.strip_prefix(prefix.text.trim_start_matches('0')) else {
            return false;
        };
        match (prefix.text.chars().next_back(), rest.chars().next()) {
            (Some(last), Some(next)) => !is_same_component(last, next),
            _ => true,
        }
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
        let rising = "1 1.0_alpha 1.0_beta2 1.0_pre 1.0_rc1_p1 1.0 1.0-r1 1.0_p 1.0_p1 \
                      1.0a 1.0.0 1.01 1.1 1.2 1.10 2 99999999999999999999999";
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
