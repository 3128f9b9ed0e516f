//! A glepfix command that a finding tells the user to run.

use std::fmt;
use std::path::PathBuf;

use super::printable::shell_word;

/// The arguments, without the program's name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SuggestedCommand(pub(crate) Vec<String>);

impl SuggestedCommand {
    /// An edit with `--write`.
    pub(crate) fn writing(arguments: &[&str]) -> Self {
        Self(
            arguments
                .iter()
                .chain(&["--write"])
                .map(|&word| word.into())
                .collect(),
        )
    }

    /// Appends the run's `--master` options, without which `move` and `remove` would refuse.
    pub(crate) fn with_masters(mut self, masters: &[PathBuf]) -> Self {
        for master in masters {
            self.0
                .extend(["--master".into(), master.to_string_lossy().into()]);
        }
        self
    }
}

/// Writes the command in backquotes, ready to be pasted into a shell.
impl fmt::Display for SuggestedCommand {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words: Vec<String> = self
            .0
            .iter()
            .map(|word| shell_word(word.as_ref()))
            .collect();
        write!(out, "`glepfix {}`", words.join(" "))
    }
}
