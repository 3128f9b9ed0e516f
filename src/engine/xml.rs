//! The engine's loop for XML. The file is parsed again after each change, so the result is known to be well-formed.

use super::session::{Draft, Session};
use super::{Job, Outcome};
use crate::fix::Findings;
use crate::fix::style::Style;
use crate::repo::FactsError;
use crate::repo::target::Place;
use crate::rules::support::metadata::{Metadata, Surroundings};
use crate::rules::{Check, xml_syntax};
use crate::syntax::encoding::{Decoded, decode_xml};
use crate::syntax::{newline_of, xml};

pub fn run<'a>(bytes: &'a [u8], place: Place, job: Job) -> Result<Outcome<'a>, FactsError> {
    let Decoded {
        text,
        encoding,
        mut error,
    } = decode_xml(bytes);
    let (mut draft, mut session) = (Draft::new(text, encoding), Session::new(job));
    let surroundings = Surroundings {
        path: job.path,
        place,
        facts: job.facts,
        options: &job.settings.options,
    };
    // The file's own unit is the one that it came with, whatever the rules then add or remove.
    let mut own_style = None;
    loop {
        let pass = match xml::parse(draft.text()) {
            Ok(document) if error.is_none() => {
                let style = Style {
                    newline: newline_of(draft.text()).unwrap_or("\n"),
                    ..*own_style.get_or_insert_with(|| Style::of(&document))
                };
                let metadata = Metadata::new(&document, draft.encoding, style, surroundings);
                session.next_pass(&draft, |rule, findings| match rule.check {
                    Check::Metadata(check) => check(&metadata, findings),
                    _ => Ok(()),
                })?
            }
            Err(fault) if draft.is_edited() => {
                let cause = format!(
                    "`{}` would make the file malformed ({})",
                    draft.culprit(),
                    fault.message
                );
                return Ok(Outcome::internal_error(draft.original, &cause));
            }
            _ => {
                let mut findings = Findings::default();
                xml_syntax::diagnose(draft.text(), error.take(), &mut findings);
                session.sort_out(&draft, &xml_syntax::RULE, findings)
            }
        };
        match pass.map(|pass| session.apply(&mut draft, pass)) {
            Some(Ok(())) => {}
            Some(Err(cause)) => return Ok(Outcome::internal_error(draft.original, &cause)),
            None => return Ok(session.finish(draft, bytes)),
        }
    }
}

pub fn run_projects<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let decoded = decode_xml(bytes);
    let (draft, mut session) = (
        Draft::new(decoded.text, decoded.encoding),
        Session::new(job),
    );
    if session.has_rules() {
        // One that cannot be parsed is a fault in the facts, which ends the run.
        job.facts.projects()?;
        match xml::parse(draft.text()) {
            Ok(document) => drop(
                session.next_pass(&draft, |rule, findings| match rule.check {
                    Check::Projects(check) => check(document.root(), job.facts, findings),
                    _ => Ok(()),
                })?,
            ),
            Err(fault) => {
                return Ok(Outcome::untouched(
                    draft.original.clone(),
                    xml_syntax::RULE.name,
                    fault.offset,
                    fault.message,
                ));
            }
        }
    }
    Ok(session.finish(draft, bytes))
}
