//! Who git takes the user for.

use std::path::Path;

use super::program::GitCommand;

/// The settings that keep `git var` from making up an address from the host's name. They are left
/// out if `EMAIL` is set, because git would then ignore that too.
pub(crate) fn identity_settings() -> &'static [&'static str] {
    if std::env::var_os("EMAIL").is_some_and(|email| !email.is_empty()) {
        &[]
    } else {
        &["user.useConfigOnly=true"]
    }
}

/// `Name <mail>` and the time, in or outside a git repository. `None` if git cannot tell.
pub(crate) fn author_in(directory: &Path) -> Option<String> {
    let line = GitCommand::with_settings(directory, identity_settings(), "var")
        .arg("GIT_AUTHOR_IDENT")
        .line();
    let mut author = String::from_utf8(line.ok()?).ok()?;
    // The time follows the address.
    author.truncate(author.rfind('>')? + 1);
    Some(author)
}
