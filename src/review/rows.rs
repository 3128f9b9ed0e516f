//! The rows of a review.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::kind::{METADATA_XML, package_name};

/// A side of a row has at most about this many bytes of a text, so that rows cannot use up the memory.
const MAX_TEXT_LENGTH: usize = 2000;
/// The bytes that a shortened text keeps before its first difference.
const LEAD_LENGTH: usize = 100;

/// Ordered by risk, the riskiest kind first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RowKind {
    Unreadable,
    PackageRemoved,
    PackageAdded,
    PackageMoved,
    Orphaned,
    Assignee,
    HerdRemoved,
    MaintainerRemoved,
    MaintainerAdded,
    Masked,
    Unmasked,
    RemovalDate,
    ProfileLine,
    HerdConverted,
    TypedProject,
    TypedPerson,
    Reference,
    Flag,
    Upstream,
    Text,
    Other,
}

/// One difference in meaning. Equal effects in different files share a row.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Effect {
    pub(crate) kind: RowKind,
    /// The mask line, the address or the versions that the row is about.
    pub(crate) subject: Option<String>,
    pub(crate) before: Option<String>,
    pub(crate) after: Option<String>,
}

pub(crate) struct Row {
    pub(crate) effect: Effect,
    /// The paths as they are shown to the user, sorted.
    pub(crate) paths: Vec<Arc<Path>>,
}

impl Effect {
    pub(super) fn about(self, subject: impl AsRef<str>) -> Self {
        Self {
            subject: Some(cut(subject.as_ref(), 0)),
            ..self
        }
    }
}

impl Row {
    /// The directory of the package that one of a row's files is in.
    pub(crate) fn package_of(file: &Path) -> Option<&Path> {
        let files_directory = file.ancestors().find(|path| path.ends_with("files"));
        let directory = files_directory
            .filter(|_| !file.ends_with(METADATA_XML))
            .unwrap_or(file)
            .parent()?;
        let parts: Vec<_> = directory.iter().collect();
        let last_two: PathBuf = parts.get(parts.len().checked_sub(2)?..)?.iter().collect();
        let is_of_package =
            file.ends_with(METADATA_XML) || !parts.iter().any(|part| *part == "profiles");
        package_name(&last_two)
            .filter(|_| is_of_package)
            .map(|_| directory)
    }
}

impl RowKind {
    /// Each kind with its name in JSON and for `--kind`.
    pub(crate) const NAMES: [(&str, Self); 21] = [
        ("unreadable", Self::Unreadable),
        ("package-removed", Self::PackageRemoved),
        ("package-added", Self::PackageAdded),
        ("package-moved", Self::PackageMoved),
        ("orphaned", Self::Orphaned),
        ("assignee", Self::Assignee),
        ("herd-removed", Self::HerdRemoved),
        ("maintainer-removed", Self::MaintainerRemoved),
        ("maintainer-added", Self::MaintainerAdded),
        ("masked", Self::Masked),
        ("unmasked", Self::Unmasked),
        ("removal-date", Self::RemovalDate),
        ("profile-line", Self::ProfileLine),
        ("herd-converted", Self::HerdConverted),
        ("typed-project", Self::TypedProject),
        ("typed-person", Self::TypedPerson),
        ("reference", Self::Reference),
        ("flag", Self::Flag),
        ("upstream", Self::Upstream),
        ("text", Self::Text),
        ("other", Self::Other),
    ];

    pub(crate) fn name(self) -> &'static str {
        let found = Self::NAMES.iter().find(|(_, kind)| *kind == self);
        found.map_or("other", |(name, _)| name)
    }
    /// Whether each package or file has a row of its own.
    pub(crate) fn is_for_each_package(self) -> bool {
        matches!(
            self,
            Self::Unreadable | Self::PackageRemoved | Self::PackageAdded | Self::Orphaned
        )
    }

    pub(super) fn alone(self) -> Effect {
        Effect {
            kind: self,
            subject: None,
            before: None,
            after: None,
        }
    }

    pub(super) fn went(self, before: impl AsRef<str>) -> Effect {
        Effect {
            before: Some(cut(before.as_ref(), 0)),
            ..self.alone()
        }
    }

    pub(super) fn came(self, after: impl AsRef<str>) -> Effect {
        Effect {
            after: Some(cut(after.as_ref(), 0)),
            ..self.alone()
        }
    }

    /// Equal sides would show no difference, so the row then has only the new side.
    pub(super) fn changed(self, before: impl AsRef<str>, after: impl AsRef<str>) -> Effect {
        let [before, after] = around_difference(before.as_ref(), after.as_ref());
        Effect {
            before: (before != after).then_some(before),
            after: Some(after),
            ..self.alone()
        }
    }

    /// For a text that was added, removed or changed. Each side that is not empty reads `label: text`.
    pub(super) fn changed_text(self, label: &str, before: &str, after: &str) -> Effect {
        let [before, after] = around_difference(before, after);
        let labelled = |text: &str| (!text.is_empty()).then(|| format!("{label}: {text}"));
        Effect {
            before: labelled(&before).filter(|_| before != after),
            after: labelled(&after),
            ..self.alone()
        }
    }
}

/// The two texts. Long texts are cut to start just before their first difference.
fn around_difference(before: &str, after: &str) -> [String; 2] {
    let mut start = 0;
    if before.len().max(after.len()) > MAX_TEXT_LENGTH {
        let common =
            std::iter::zip(before.bytes(), after.bytes()).take_while(|(one, other)| one == other);
        start = common.count().saturating_sub(LEAD_LENGTH);
    }
    [cut(before, start), cut(after, start)]
}

/// About `MAX_TEXT_LENGTH` bytes of `text` at most, from near the byte `start`. `…` marks what is left out.
fn cut(text: &str, start: usize) -> String {
    let boundary = |offset: usize| {
        (0..=offset.min(text.len()))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(0)
    };
    let (start, end) = (boundary(start), boundary(start + MAX_TEXT_LENGTH));
    let opening = if start > 0 { "…" } else { "" };
    let closing = if end < text.len() { "…" } else { "" };
    [opening, &text[start..end], closing].concat()
}

/// Pairs items of `before` and `after` that have the same key, and returns the pairs. Unpaired items stay in the lists.
pub(super) fn take_pairs<T, Key: Ord>(
    before: &mut Vec<T>,
    after: &mut Vec<T>,
    key: impl Fn(&T) -> Key,
) -> Vec<(T, T)> {
    let mut waiting = BTreeMap::<Key, VecDeque<usize>>::new();
    for (index, item) in after.iter().enumerate() {
        waiting.entry(key(item)).or_default().push_back(index);
    }
    let mut unpaired: Vec<Option<T>> = after.drain(..).map(Some).collect();
    let mut pairs = Vec::new();
    for old in std::mem::take(before) {
        let index = waiting.get_mut(&key(&old)).and_then(VecDeque::pop_front);
        match index.and_then(|index| unpaired[index].take()) {
            Some(new) => pairs.push((old, new)),
            None => before.push(old),
        }
    }
    after.extend(unpaired.into_iter().flatten());
    pairs
}
