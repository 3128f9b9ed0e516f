//! Who git takes the user for.

use std::path::Path;

use super::program::GitCommand;

/// What keeps `git var` from making an address up from the host's name. It would also keep git from
/// taking the one in `EMAIL`.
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
    String::from_utf8(line.ok()?).ok()
}
