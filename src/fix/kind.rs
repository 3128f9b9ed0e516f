//! How a fix is described in a commit message.

/// How much a kind of fix matters to a reader of the log. The first is the most important.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    /// Takes a package's last maintainer or herd away.
    LastMaintainer,
    /// Removes a herd without a replacement.
    DroppedHerd,
    /// Any other change to who is assigned the package's bugs.
    Maintainers,
    /// Marks the package as having no maintainer.
    Orphaned,
    MaintainerTypes,
    /// Changes anything else that the file says.
    Content,
    /// Changes no meaning.
    Cosmetic,
}

/// One kind of fix. Each is a `static` beside its rule, and equals only itself.
#[derive(Debug)]
pub(crate) struct FixKind {
    /// The summary is in the imperative, as in "convert herds to maintainers".
    pub summary: &'static str,
    /// A shorter summary, for a package whose name leaves little room.
    pub short_summary: Option<&'static str>,
    pub rank: Rank,
    /// Whether a commit's subject line must add "in metadata.xml", or similar, to be clear.
    pub needs_file_name: bool,
    /// Whether a commit's subject line is the fix's `detail`, provided that it fits and all notes have the same text.
    pub is_named_by_detail: bool,
    /// The broader kind that summarizes this kind and similar kinds.
    pub group: Option<&'static FixKind>,
}

impl FixKind {
    pub(crate) const fn new(summary: &'static str, rank: Rank) -> Self {
        Self {
            summary,
            short_summary: None,
            rank,
            needs_file_name: true,
            is_named_by_detail: false,
            group: None,
        }
    }

    pub(crate) const fn short(self, summary: &'static str) -> Self {
        Self {
            short_summary: Some(summary),
            ..self
        }
    }

    /// Marks a summary that can apply to only one kind of file, and so needs no file name.
    pub(crate) const fn without_file_name(self) -> Self {
        Self {
            needs_file_name: false,
            ..self
        }
    }

    pub(crate) const fn named_by_detail(self) -> Self {
        Self {
            is_named_by_detail: true,
            ..self
        }
    }

    pub(crate) const fn part_of(self, group: &'static FixKind) -> Self {
        Self {
            group: Some(group),
            ..self
        }
    }
}

impl PartialEq for FixKind {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// One thing that a fix does.
#[derive(Debug, Clone)]
pub(crate) struct FixNote {
    pub kind: &'static FixKind,
    /// The summary with this file's particulars: "replace herd x11 with x11@gentoo.org".
    pub detail: Option<String>,
}

impl FixNote {
    pub(crate) fn new(kind: &'static FixKind, detail: impl Into<String>) -> Self {
        Self {
            kind,
            detail: Some(detail.into()),
        }
    }

    pub(crate) fn text(&self) -> &str {
        self.detail.as_deref().unwrap_or(self.kind.summary)
    }
}
