//! The engine's loop for masks and sister files.

use std::cell::OnceCell;

use bstr::ByteSlice;

use super::failure::Failure;
use super::file_edit::FileView;
use super::session::{self, Session};
use super::working_text::WorkingText;
use super::{Job, Outcome};
use crate::facts::FactsError;
use crate::fix::Findings;
use crate::rules::{Check, Checked, Rule};
use crate::syntax::SyntaxError;
use crate::syntax::encoding::Encoding;
use crate::syntax::mask::{Line, MaskFile};
use crate::view::mask::{Mask, Original};

pub(crate) fn run<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let rules = job.rules();
    let working = WorkingText::new(bytes.to_str_lossy(), Encoding::Utf8);
    session::run(job, bytes, working, |session, working| {
        if rules.is_empty() && job.edit.is_none() {
            return Ok(());
        }
        require_utf8(bytes).map_err(Failure::Unreadable)?;

        settle(session, working, &rules, job)
    })
}

fn require_utf8(bytes: &[u8]) -> Result<(), SyntaxError> {
    let Err(error) = std::str::from_utf8(bytes) else {
        return Ok(());
    };
    let offset = error.valid_up_to();
    let problem = format!("byte 0x{:02X} is not valid UTF-8", bytes[offset]);
    Err(SyntaxError::new(offset, problem).help("save the file as UTF-8"))
}

fn settle(
    session: &mut Session,
    working: &mut WorkingText,
    rules: &[&'static Rule],
    job: Job,
) -> Result<(), Failure> {
    let blame = OnceCell::new();
    loop {
        let file = match job.kind.parse_profile_file(working.text()) {
            Ok(file) => file,
            Err(error) if working.passes() == 0 => return Err(Failure::Unreadable(error)),
            Err(error) if error.is_always_error => {
                let problem = format!("after the change, {}", error.message.problem);
                let error = SyntaxError::new(0, problem)
                    .help("first replace the file with a directory of smaller files");
                return Err(Failure::Unreadable(error.always_error()));
            }
            Err(error) => {
                let problem = error.message.problem;
                return Err(Failure::Bug(format!(
                    "would make the file unreadable ({problem})"
                )));
            }
        };
        let mut mask = Mask {
            file: &file,
            kind: job.kind,
            path: job.path,
            context: job.context(&[]),
            original: Original {
                text: &working.original,
                offset_of: &|offset| working.original_offset(offset),
                blame: &blame,
            },
        };
        let pass = if let Some(edit) = job.edit {
            session.run_edit(working, edit, FileView::Mask(&mask))?
        } else {
            session.run_rules(working, rules, &mut |rule, findings| {
                mask.context = job.context(rule.reads);
                check(rule, &mask, job, findings)
            })?
        };
        let Some(pass) = pass else { return Ok(()) };
        session.apply_to_lines(working, pass, "would change which packages are masked")?;
    }
}

fn check(rule: &Rule, mask: &Mask, job: Job, findings: &mut Findings) -> Checked {
    let (Check::Mask(check) | Check::Sister(check) | Check::Profile(check)) = rule.check else {
        return Ok(());
    };
    check(mask, findings)?;
    let ignored = job.settings.ignored_subjects(job.path, rule);
    drop_ignored(mask.file, &ignored, findings);
    Ok(())
}

/// Drops the findings, and so the fixes, in the entries that `[per-path-ignore]` names.
fn drop_ignored(file: &MaskFile, packages: &[&str], findings: &mut Findings) {
    if packages.is_empty() {
        return;
    }
    let mut ignored = Vec::new();
    for entry in &file.entries {
        if file
            .list(entry)
            .iter()
            .any(|line| names_any(line, packages))
        {
            ignored.push(file.span(entry.comment.start..entry.list.end));
        }
    }
    findings
        .list
        .retain(|finding| !ignored.iter().any(|span| span.contains(finding.span.start)));
}

fn names_any(line: &Line, packages: &[&str]) -> bool {
    packages.contains(&line.subject())
        || line.package().is_some_and(|name| packages.contains(&name))
}
