//! Git's configuration, as git itself reads it: with its includes, `git -c` and the environment.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use super::program::GitCommand;
use super::{Git, GitError};

impl Git {
    pub(crate) fn setting(&self, key: &str) -> Result<Option<OsString>, GitError> {
        self.typed_setting("--no-type", key)
    }

    pub(crate) fn text_setting(&self, key: &str) -> Result<Option<String>, GitError> {
        Ok(self
            .setting(key)?
            .map(|value| value.to_string_lossy().into()))
    }

    /// Reads a setting that is a path, with its `~` expanded.
    pub(crate) fn path_setting(&self, key: &str) -> Result<Option<OsString>, GitError> {
        self.typed_setting("--type=path", key)
    }

    pub(crate) fn bool_setting(&self, key: &str) -> Result<Option<bool>, GitError> {
        Ok(self
            .typed_setting("--type=bool", key)?
            .map(|value| value == "true"))
    }

    /// The keys that match a pattern, in the order in which git reads them. The last one wins.
    pub(crate) fn keys_matching(&self, pattern: &str) -> Result<Vec<String>, GitError> {
        let command = self.config().args(["--name-only", "--get-regexp", pattern]);
        let keys = command.optional_line()?.unwrap_or_default();
        Ok(String::from_utf8_lossy(&keys)
            .lines()
            .map(Into::into)
            .collect())
    }

    pub(crate) fn is_partial_clone(&self) -> Result<bool, GitError> {
        Ok(!self.keys_matching(PARTIAL_CLONE_KEYS)?.is_empty())
    }

    fn typed_setting(&self, kind: &str, key: &str) -> Result<Option<OsString>, GitError> {
        let value = self.config().args([kind, "--get", key]).optional_line()?;
        Ok(value.map(OsString::from_vec))
    }

    fn config(&self) -> GitCommand {
        // `GIT_CONFIG` would give this command a file that no other git command reads.
        self.command("config").without_env("GIT_CONFIG")
    }
}

/// A partial clone has one of these keys.
pub(crate) const PARTIAL_CLONE_KEYS: &str = r"^(extensions\.partialclone|remote\..*\.promisor)$";
