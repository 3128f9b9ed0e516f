//! Why a file stays as it is, and the finding that says so.

use std::borrow::Cow;

use super::{Job, Origin, Outcome, syntax_origin};
use crate::facts::FactsError;
use crate::files::kind::FileKind;
use crate::fix::Severity;
use crate::syntax::SyntaxError;

pub(crate) enum Failure {
    Facts(FactsError),
    Unreadable(SyntaxError),
    /// A guard has caught a bug. The text says what the last rule did wrong.
    Bug(String),
    /// The guard for XML has caught a bug in one of the fixes of the run.
    LostWord(String),
}

impl From<FactsError> for Failure {
    fn from(error: FactsError) -> Self {
        match error {
            FactsError::Undeclared(_) => Self::Bug(error.to_string()),
            _ => Self::Facts(error),
        }
    }
}

impl Failure {
    /// `last` is the rule or edit that ran last. Fails only for a `FactsError` that must end the whole run.
    pub(super) fn into_outcome<'a>(
        self,
        job: Job,
        original: Cow<'a, str>,
        last: Origin,
    ) -> Result<Outcome<'a>, FactsError> {
        Ok(match self {
            Self::Facts(FactsError::Unreadable(cause)) => {
                let error = SyntaxError::new(0, format!("the file was not checked: {cause}"));
                Outcome::untouched(original, Origin::Io, error)
            }
            Self::Facts(error) => return Err(error),
            Self::Unreadable(error) => {
                let is_always_error = error.is_always_error;
                let mut outcome = Outcome::untouched(original, syntax_origin(job.kind), error);
                if !is_always_error {
                    soften_in_sister(job, &mut outcome);
                }
                outcome
            }
            Self::Bug(what) => internal_error(original, &format!("`{}` {what}", last.name())),
            Self::LostWord(word) => {
                internal_error(original, &format!("the fixes would lose the word `{word}`"))
            }
        })
    }
}

fn internal_error<'a>(original: Cow<'a, str>, what: &str) -> Outcome<'a> {
    let error = SyntaxError::new(0, format!("{what}, so the file was not changed"))
        .help("this is a bug in glepfix, so please report it and attach the file");
    Outcome::untouched(original, Origin::Internal, error)
}

/// No GLEP covers sister files, so a rule's findings there are warnings, unless the settings give another severity.
pub(super) fn soften_in_sister(job: Job, outcome: &mut Outcome) {
    if !matches!(job.kind, FileKind::Sister(_)) {
        return;
    }
    for finding in &mut outcome.diagnostics {
        if let Origin::Rule(rule) = finding.origin {
            finding.severity = job.settings.severity_of(rule).unwrap_or(Severity::Warning);
        }
    }
}
