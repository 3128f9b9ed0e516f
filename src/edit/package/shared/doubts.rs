//! Doubts: the places where `move` or `remove` cannot prove a change harmless. One refusal lists them all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::engine::{Diagnostic, Origin};
use crate::messages::{ListedRefusal, Message, PlacedReason, printable, shorten};
use crate::plan::{RepoContext, Report};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnDoubt {
    Refuse,
    /// `--force`.
    Warn,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DoubtPlace {
    /// The path as users see it.
    shown: PathBuf,
    /// `None` for a whole file or directory.
    line: Option<usize>,
    /// The text of the line, for a file that the user does not know.
    code: Option<String>,
}

pub(crate) struct Doubts<'a> {
    repo: &'a RepoContext,
    places: BTreeMap<Message, BTreeSet<DoubtPlace>>,
    /// Whether the user must decide something, which `--force` cannot do for them.
    needs_decision: bool,
}

/// Each `path` argument is relative to the repository's root, or absolute.
impl<'a> Doubts<'a> {
    pub(crate) fn new(repo: &'a RepoContext) -> Self {
        Self {
            repo,
            places: BTreeMap::new(),
            needs_decision: false,
        }
    }

    pub(crate) fn at_line(&mut self, path: &Path, line: usize, message: Message) {
        self.add(path, Some(line), None, message);
    }

    pub(crate) fn at_code(&mut self, path: &Path, line: usize, code: &str, message: Message) {
        let code = shorten(code.trim().to_owned().into());
        self.add(path, Some(line), Some(code.into()), message);
    }

    pub(crate) fn at_path(&mut self, path: impl AsRef<Path>, message: Message) {
        self.add(path.as_ref(), None, None, message);
    }

    /// `check` is what glepfix cannot do without the master, such as `check that app-misc/a exists`.
    pub(crate) fn for_missing_master(&mut self, check: &str) {
        let problem =
            format!("cannot {check}, because a master is missing or is a sparse checkout");
        let help = "pass --master PATH with a complete copy of the master";
        self.at_path("metadata/layout.conf", Message::new(problem).help(help));
    }

    fn add(&mut self, path: &Path, line: Option<usize>, code: Option<String>, message: Message) {
        let shown = self.repo.shown(path);
        let places = self.places.entry(message).or_default();
        places.insert(DoubtPlace { shown, line, code });
    }

    pub(crate) fn require_decision(&mut self) {
        self.needs_decision = true;
    }

    pub(crate) fn into_reasons(self) -> Vec<PlacedReason> {
        let text = |place: &DoubtPlace| {
            let path = printable::path(&place.shown);
            match (place.line, &place.code) {
                (Some(line), Some(code)) => format!("{path}:{line}: {code}"),
                (Some(line), None) => format!("{path}:{line}"),
                (None, _) => path,
            }
        };
        let mut reasons = Vec::new();
        for (message, places) in self.places {
            reasons.push(PlacedReason {
                message,
                places: places.iter().map(text).collect(),
            });
        }
        reasons.sort_by(|one, other| one.message.help.cmp(&other.message.help));
        reasons
    }

    /// Refuses the command, or reports each place as a warning.
    pub(crate) fn settle(
        self,
        on_doubt: OnDoubt,
        command: &'static str,
        report: &mut Report,
    ) -> Result<()> {
        if self.needs_decision || (on_doubt == OnDoubt::Refuse && !self.places.is_empty()) {
            let closing = if self.needs_decision {
                "nothing was changed"
            } else {
                "nothing was changed; to continue anyway, pass --force"
            };
            return Err(ListedRefusal {
                reasons: self.into_reasons(),
                closing,
            }
            .into());
        }
        for (message, places) in self.places {
            for DoubtPlace { shown, line, .. } in places {
                let warning = Diagnostic::warning(&shown, Origin::Edit(command), message.clone());
                report.diagnostics.push(warning.at(line.unwrap_or(1), 1));
            }
        }
        Ok(())
    }
}
