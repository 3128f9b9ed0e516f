//! For `--since`: the findings that a file had before the branch stay unreported and unfixed.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::{Diagnostic, Origin, Outcome, Spans};
use crate::rules::Check;

/// Identifies a finding within one version of a file.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct FindingKey {
    pub(super) origin: &'static str,
    /// The offset in the original text.
    pub(super) start: usize,
    pub(super) problem: String,
}

#[derive(Clone, Copy)]
pub(crate) enum OldFindings<'a> {
    None,
    /// This run only finds the old findings, so it fixes nothing.
    Wanted,
    Known(&'a HashSet<FindingKey>),
}

impl OldFindings<'_> {
    pub(super) fn contains(self, origin: Origin, start: usize, problem: &str) -> bool {
        match self {
            Self::Known(keys) => keys.contains(&FindingKey {
                origin: origin.name(),
                start,
                problem: problem.into(),
            }),
            Self::None | Self::Wanted => false,
        }
    }
}

/// How many bytes before and after a finding are compared.
const REACH: usize = 200;

/// Identifies a finding across versions of a file, even if lines are added around it.
#[derive(PartialEq, Eq, Hash)]
struct Likeness<'a> {
    origin: &'static str,
    problem: Cow<'a, str>,
    /// The finding's subject, or else the text at the finding's position.
    about: &'a [u8],
}

/// Which line identifies a finding without a subject, in a line-based file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Anchor {
    OwnPlace,
    /// The first package of the entry, for a finding in a comment that was reworded.
    MaskedPackage,
}

impl Outcome<'_> {
    pub(crate) fn finding_keys(&self) -> HashSet<FindingKey> {
        self.diagnostics.iter().map(key).collect()
    }

    /// Drops the findings among `old` that this run does not fix.
    pub(crate) fn drop_unfixed(&mut self, old: &HashSet<FindingKey>) {
        self.diagnostics
            .retain(|finding| finding.is_planned() || !old.contains(&key(finding)));
    }

    /// The findings that `before`, an earlier version of the file, had too. Each old finding matches at
    /// most one finding of `self`.
    pub(crate) fn findings_also_in(&self, before: &Outcome) -> HashSet<FindingKey> {
        let old_places: HashSet<&[u8]> = before
            .diagnostics
            .iter()
            .map(|finding| before.text_after(finding))
            .collect();
        let mut old: Vec<_> = before.diagnostics.iter().collect();
        // Among findings with the same `Likeness`, first match the findings whose following text is unchanged.
        let mut new: Vec<_> = self.diagnostics.iter().collect();
        new.sort_by_cached_key(|finding| !old_places.contains(self.text_after(finding)));
        let mut keys = HashSet::default();
        for anchor in [Anchor::OwnPlace, Anchor::MaskedPackage] {
            let mut unmatched = HashMap::<Likeness, Vec<_>>::default();
            for finding in old {
                unmatched
                    .entry(before.likeness(finding, anchor))
                    .or_default()
                    .push(finding);
            }
            new.retain(|finding| {
                let earlier = unmatched
                    .get_mut(&self.likeness(finding, anchor))
                    .and_then(Vec::pop);
                keys.extend(earlier.map(|_| key(finding)));
                earlier.is_none()
            });
            old = unmatched.into_values().flatten().collect();
        }
        keys
    }

    fn likeness<'a>(&'a self, finding: &'a Diagnostic<Spans>, anchor: Anchor) -> Likeness<'a> {
        let about = match finding.subject.as_deref() {
            Some(subject) => subject.as_bytes(),
            // A finding about the whole file is placed at offset 0, so the line there does not identify it.
            None if finding.at.original.end == 0 => b"",
            // In XML, formatting changes the lines, so only the first word of the finding's span is compared.
            None if matches!(finding.origin, Origin::Rule(rule) if matches!(rule.check, Check::Metadata(_))) =>
            {
                let text = self.text_after(finding);
                let mut words = text[..text.len().min(finding.at.original.len())]
                    .split(|byte| b" \t\r\n>".contains(byte));
                words.next().unwrap_or_default()
            }
            None if anchor == Anchor::MaskedPackage => {
                self.package_line_from(finding.at.original.start)
            }
            None => self.line_at(finding.at.original.start),
        };
        Likeness {
            origin: finding.origin.name(),
            problem: finding.message.problem_without_places(),
            about,
        }
    }

    /// The first line from `offset` on that is not a comment.
    fn package_line_from(&self, offset: usize) -> &[u8] {
        // Real comments are shorter, and the limit keeps the time linear.
        const MAX_COMMENT_LENGTH: usize = 4000;
        let own = self.line_at(offset);
        let rest = self.original.as_bytes().get(offset..).unwrap_or_default();
        let mut later_lines = rest[..rest.len().min(MAX_COMMENT_LENGTH)]
            .split(|&byte| byte == b'\n')
            .skip(1);
        let package = later_lines.find(|line| !line.starts_with(b"#"));
        package
            .filter(|line| own.starts_with(b"#") && !line.is_empty())
            .unwrap_or(own)
    }

    fn line_at(&self, offset: usize) -> &[u8] {
        let text = self.original.as_bytes();
        let at = offset.min(text.len());
        let (first, last) = (at.saturating_sub(REACH), text.len().min(at + REACH));
        let start =
            memchr::memrchr(b'\n', &text[first..at]).map_or(first, |found| first + found + 1);
        let end = memchr::memchr(b'\n', &text[at..last]).map_or(last, |found| at + found);
        &text[start..end]
    }

    /// New entries are added at the top, so the text after an old finding usually stays the same.
    fn text_after(&self, finding: &Diagnostic<Spans>) -> &[u8] {
        let text = self.original.as_bytes();
        let rest = text.get(finding.at.original.start..).unwrap_or_default();
        &rest[..rest.len().min(REACH)]
    }
}

fn key(finding: &Diagnostic<Spans>) -> FindingKey {
    FindingKey {
        origin: finding.origin.name(),
        start: finding.at.original.start,
        problem: finding.message.problem.to_string(),
    }
}
