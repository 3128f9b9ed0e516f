//! What a finding comes from.

use crate::files::kind::FileKind;
use crate::rules::Rule;
use crate::rules::mask::mask_layout;
use crate::rules::metadata::xml_syntax;
use crate::rules::moved::moved_reference;
use crate::rules::profile::profile_comments;
use crate::rules::updates::updates_syntax;

/// Users see the name of an origin where they would see the name of a rule.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Rule(&'static Rule),
    /// An edit, by the name of its command.
    Edit(&'static str),
    /// A Manifest that cannot be updated.
    Manifest,
    /// A change that is left out because of uncommitted work, or because a tracked file is missing on disk.
    Commit,
    /// A file or directory that cannot be read or written.
    Io,
    /// A bug in glepfix.
    Internal,
}

impl Origin {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.name,
            Self::Edit(name) => name,
            Self::Manifest => "manifest",
            Self::Commit => "commit",
            Self::Io => "io",
            Self::Internal => "internal",
        }
    }

    /// One line on what the origin's findings are about.
    pub(crate) fn subject(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.subject,
            Self::Edit(_) => "a change that an editing command makes",
            Self::Manifest => "a Manifest that cannot be updated",
            Self::Commit => "a change that cannot be committed because of uncommitted work",
            Self::Io => "a file that cannot be read or written",
            Self::Internal => "a bug in glepfix",
        }
    }

    /// The explanation is in Markdown.
    pub(crate) fn explanation(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.explanation,
            _ => self.subject(),
        }
    }

    /// Whether glepfix could not do its job, as opposed to finding a fault.
    pub(crate) fn is_failure(self) -> bool {
        matches!(self, Self::Io | Self::Internal)
    }
}

/// The rule under whose name a file that cannot be read at all is reported.
pub(crate) fn syntax_origin(kind: FileKind) -> Origin {
    match kind {
        FileKind::Mask => Origin::Rule(&mask_layout::RULE),
        FileKind::Sister(_) => Origin::Rule(&profile_comments::RULE),
        FileKind::Script(_) => Origin::Rule(&moved_reference::RULE),
        FileKind::Updates => Origin::Rule(&updates_syntax::RULE),
        FileKind::Metadata(_) | FileKind::Projects => Origin::Rule(&xml_syntax::RULE),
    }
}
