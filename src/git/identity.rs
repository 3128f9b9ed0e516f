//! The user's identity, according to git.

use std::path::Path;

use super::GitError;
use super::program::GitCommand;

/// Each message ends with what to do, so that a command can append an alternative, such as ", or give --author".
#[derive(Debug, thiserror::Error)]
pub(crate) enum NoAuthor {
    #[error("{}; install git", GitError::NotInstalled)]
    WithoutGit,
    #[error("git does not know who you are; set `user.name` and `user.email`")]
    Unknown,
}

/// The settings that keep `git var` from making up an address from the host's name. They are left out
/// if `EMAIL` is set, because they would make git ignore `EMAIL` too.
pub(crate) fn identity_settings() -> &'static [&'static str] {
    if std::env::var_os("EMAIL").is_some_and(|email| !email.is_empty()) {
        &[]
    } else {
        &["user.useConfigOnly=true"]
    }
}

/// `Name <mail>`, in or outside a git repository.
pub(crate) fn author_in(directory: &Path) -> Result<String, NoAuthor> {
    let command = GitCommand::with_settings(directory, identity_settings(), "var");
    let line = match command.arg("GIT_AUTHOR_IDENT").line() {
        Ok(line) => line,
        Err(GitError::NotInstalled) => return Err(NoAuthor::WithoutGit),
        Err(_) => return Err(NoAuthor::Unknown),
    };
    let mut author = String::from_utf8(line).map_err(|_| NoAuthor::Unknown)?;
    // The time follows the address.
    author.truncate(author.rfind('>').map_or(0, |at| at + 1));
    Ok(author)
}

/// Whether most of the latest commits have a `Signed-off-by` line.
pub(crate) fn commits_are_signed_off(directory: &Path) -> bool {
    let log = GitCommand::new(directory, "log")
        .args([
            "-z",
            "-20",
            "--no-merges",
            "--no-show-signature",
            "--format=%B",
        ])
        .run()
        .unwrap_or_default();
    let log = String::from_utf8_lossy(&log);
    let signed = log
        .split_terminator('\0')
        .filter(|message| message.contains("\nSigned-off-by: "));
    2 * signed.count() > log.split_terminator('\0').count()
}
