//! A file as git sees it: its content and its mode.

use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileMode {
    Regular,
    Executable,
    Link,
}

impl FileMode {
    /// The mode as git writes it in trees, in the index and in patches.
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Regular => "100644",
            Self::Executable => "100755",
            Self::Link => "120000",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Blob {
    /// For a symbolic link, this is the path that it points to.
    pub(crate) content: Arc<[u8]>,
    pub(crate) mode: FileMode,
}

impl Blob {
    pub(crate) fn regular(content: impl Into<Arc<[u8]>>) -> Self {
        Self {
            content: content.into(),
            mode: FileMode::Regular,
        }
    }

    pub(crate) fn with_content(&self, content: impl Into<Arc<[u8]>>) -> Self {
        Self {
            content: content.into(),
            mode: self.mode,
        }
    }

    pub(crate) fn is_link(&self) -> bool {
        self.mode == FileMode::Link
    }

    /// Whether two files are both absent, or differ at most in their permissions. A work tree may be on
    /// a file system that does not store permissions.
    pub(crate) fn have_same_content(one: Option<&Self>, other: Option<&Self>) -> bool {
        match (one, other) {
            (Some(one), Some(other)) => {
                one.content == other.content && one.is_link() == other.is_link()
            }
            (one, other) => one.is_none() && other.is_none(),
        }
    }
}
