//! Turns a file's bytes and the facts into new bytes and findings. The engine writes no file, and every mode uses it.

mod declared_names;
mod diagnostic;
mod effective_lines;
mod failure;
mod file_edit;
mod job;
mod location;
mod lost_words;
mod mask;
mod old_findings;
mod origin;
mod outcome;
mod panics;
mod script;
mod session;
#[cfg(test)]
pub(crate) mod test_rules;
#[cfg(test)]
mod tests;
mod updates;
mod working_text;
mod xml;

pub(crate) use diagnostic::{Diagnostic, FixStatus, Spans};
pub(crate) use file_edit::{FileEdit, FileView, Fixes};
pub(crate) use job::Job;
pub(crate) use location::Location;
pub(crate) use old_findings::{FindingKey, OldFindings};
pub(crate) use origin::{Origin, syntax_origin};
pub(crate) use outcome::{Outcome, Rewritten, Step, StepOrder, View};

use crate::facts::FactsError;
use crate::files::kind::FileKind;
use crate::store::MIB;
use crate::syntax::SyntaxError;

pub(crate) fn too_large(limit: usize) -> String {
    format!(
        "the file is larger than the limit of {} MiB, and was not read",
        limit / MIB
    )
}

/// Fails only for a `FactsError` that must end the whole run. Any other fault becomes an error in the `Outcome`.
pub(crate) fn run<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let limit = job.kind.size_limit();
    if bytes.len() > limit {
        let error = SyntaxError::new(0, too_large(limit));
        return Ok(Outcome::untouched(
            "".into(),
            syntax_origin(job.kind),
            error,
        ));
    }
    match job.kind {
        FileKind::Metadata(place) => xml::run(bytes, place, job),
        FileKind::Projects => xml::run_projects(bytes, job),
        FileKind::Script(kind) => script::run(bytes, kind, job),
        FileKind::Updates => updates::run(bytes, job),
        FileKind::Mask | FileKind::Sister(_) => mask::run(bytes, job),
    }
}
