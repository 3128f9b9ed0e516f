//! The engine's loop for the files of `profiles/updates`.

use super::failure::Failure;
use super::file_edit::FileView;
use super::session;
use super::working_text::WorkingText;
use super::{Job, Outcome};
use crate::facts::FactsError;
use crate::rules::Check;
use crate::syntax::encoding::Encoding;
use crate::syntax::{SyntaxError, updates};
use crate::view::updates::UpdatesText;

pub(crate) fn run<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let rules = job.rules();
    session::run_on_any_bytes(job, bytes, |session, working| {
        require_one_encoding(bytes, working).map_err(Failure::Unreadable)?;
        loop {
            let text = working.text();
            let name = job.path.file_name().unwrap_or_default().to_string_lossy();
            let mut file = UpdatesText {
                name: &name,
                text,
                lines: updates::lines(text),
                has_all_files: job.has_all_updates,
                context: job.context(&[]),
            };
            let pass = if let Some(edit) = job.edit {
                session.run_edit(working, edit, FileView::Updates(&file))?
            } else {
                session.run_rules(working, &rules, &mut |rule, findings| {
                    file.context = job.context(rule.reads);
                    match rule.check {
                        Check::Updates(check) => check(&file, findings),
                        _ => Ok(()),
                    }
                })?
            };
            let Some(pass) = pass else { return Ok(()) };
            session.apply_to_lines(
                working,
                pass,
                "would change a line that it should not change",
            )?;
        }
    })
}

/// A file that is partly UTF-8 would be decoded differently once a fix has removed its non-UTF-8 bytes.
fn require_one_encoding(bytes: &[u8], working: &WorkingText) -> Result<(), SyntaxError> {
    if working.encoding == Encoding::Utf8 {
        return Ok(());
    }
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Err(
            SyntaxError::new(0, "the file mixes UTF-8 with another encoding")
                .help("save the file as UTF-8"),
        );
    }
    Ok(())
}
