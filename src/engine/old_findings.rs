//! For `--since`: the findings that a file had before the branch stay unreported and unfixed.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::{Diagnostic, Origin, Outcome, Spans};
use crate::rules::Check;

/// What tells a finding from the others in one version of a file.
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

/// What tells a finding from others while lines are added around it.
#[derive(PartialEq, Eq, Hash)]
struct Likeness<'a> {
    origin: &'static str,
    problem: Cow<'a, str>,
    /// Its subject, or else the text of its place.
    about: &'a [u8],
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

    /// The findings that an earlier version of the file had too. Each old one stands for one new one.
    pub(crate) fn findings_also_in(&self, before: &Outcome) -> HashSet<FindingKey> {
        let mut unmatched = HashMap::<Likeness, usize>::default();
        let mut old_places = HashSet::default();
        for finding in &before.diagnostics {
            *unmatched.entry(before.likeness(finding)).or_default() += 1;
            old_places.insert(before.text_after(finding));
        }
        // Of several that are alike, those are the old ones whose neighbours have stayed.
        let mut findings: Vec<_> = self.diagnostics.iter().collect();
        findings.sort_by_cached_key(|finding| !old_places.contains(self.text_after(finding)));
        let mut keys = HashSet::default();
        for finding in findings {
            if let Some(count) = unmatched.get_mut(&self.likeness(finding))
                && *count > 0
            {
                *count -= 1;
                keys.insert(key(finding));
            }
        }
        keys
    }

    fn likeness<'a>(&'a self, finding: &'a Diagnostic<Spans>) -> Likeness<'a> {
        let about = match finding.subject.as_deref() {
            Some(subject) => subject.as_bytes(),
            // A finding about the whole file stands at its start, whatever line is there.
            None if finding.at.original.end == 0 => b"",
            // In XML, formatting changes the lines, so only the first word of the place counts.
            None if matches!(finding.origin, Origin::Rule(rule) if matches!(rule.check, Check::Metadata(_))) =>
            {
                let text = self.text_after(finding);
                let mut words = text[..text.len().min(finding.at.original.len())]
                    .split(|byte| b" \t\r\n>".contains(byte));
                words.next().unwrap_or_default()
            }
            None => self.line_at(finding.at.original.start),
        };
        Likeness {
            origin: finding.origin.name(),
            problem: finding.message.problem_without_places(),
            about,
        }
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

    /// New entries go above the others, so what follows an old finding mostly stays.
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
