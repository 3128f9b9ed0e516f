//! The engine's loop for XML. The file is parsed again after each change, so the result is known to
//! be well-formed.

use super::failure::Failure;
use super::file_edit::FileView;
use super::session::{self, Session};
use super::working_text::WorkingText;
use super::{Job, Origin, Outcome, lost_words};
use crate::facts::FactsError;
use crate::files::kind::Place;
use crate::files::target::Selected;
use crate::fix::Findings;
use crate::fix::style::Style;
use crate::rules::metadata::xml_syntax;
use crate::rules::{Check, Rule};
use crate::syntax::conflict::require_no_conflict;
use crate::syntax::encoding::{DecodeError, Decoded, Encoding, decode_xml, mixed_with_utf8};
use crate::syntax::newline_of;
use crate::syntax::xml::{self};
use crate::view::metadata::Metadata;
use crate::view::options::Strictness;
use crate::view::own_package::OwnPackage;
use crate::view::package_file::PackageFile;

pub(crate) fn run<'a>(bytes: &'a [u8], place: Place, job: Job) -> Result<Outcome<'a>, FactsError> {
    let Decoded {
        text,
        encoding,
        error,
    } = decode_xml(bytes);
    let package = OwnPackage::of_file(job.path);
    let outcome = session::run(
        job,
        bytes,
        WorkingText::new(text, encoding),
        |session, working| settle(session, working, error, place, &package, job),
    )?;
    // A fix may remove the only bytes that distinguish the declared encoding from UTF-8.
    if encoding != Encoding::Utf8
        && let Some(rewritten) = &outcome.rewritten
        && decode_xml(&rewritten.bytes).error.is_some()
    {
        let origin = Origin::Rule(&xml_syntax::RULE);
        return Ok(Outcome::untouched(
            outcome.original,
            origin,
            mixed_with_utf8(encoding),
        ));
    }

    Ok(outcome)
}

fn settle(
    session: &mut Session,
    working: &mut WorkingText,
    mut decode_error: Option<DecodeError>,
    place: Place,
    package: &OwnPackage,
    job: Job,
) -> Result<(), Failure> {
    require_no_conflict(working.text()).map_err(Failure::Unreadable)?;
    let rules = job.rules();
    // The file's indentation unit is detected once, so what the rules then add or remove does not change it.
    let mut own_unit = None;
    let mut own_style = None;
    loop {
        let pass = match xml::parse(working.text()) {
            Ok(document) if decode_error.is_none() => {
                let own_unit = *own_unit.get_or_insert_with(|| match job.settings.options.indent {
                    Some(unit) if job.is_new => unit,
                    _ => Style::of(&document).unit,
                });
                let keeps_layout = job.strictness == Strictness::Lenient || job.edit.is_some();
                let mut style = *own_style.get_or_insert_with(|| {
                    if keeps_layout && !job.is_new {
                        Style::as_written(&document)
                    } else {
                        Style {
                            unit: own_unit,
                            newline: "\n",
                        }
                    }
                });
                style.newline = newline_of(working.text()).unwrap_or("\n");
                if let Some(edit) = job.edit {
                    let file = PackageFile {
                        root: document.root(),
                        style,
                        facts: job.facts,
                        package: job.path.parent().unwrap_or(job.path),
                        is_named: job.selected == Selected::Named,
                        is_new: job.is_new,
                    };
                    session.run_edit(working, edit, FileView::Metadata(&file))?
                } else {
                    let mut metadata = Metadata::new(
                        &document,
                        working.encoding,
                        style,
                        own_unit,
                        place,
                        job.context(&[]),
                        package,
                    );
                    metadata.original = &working.original;
                    session.run_rules(working, &rules, &mut |rule, findings| {
                        metadata.context = job.context(rule.reads);
                        check(rule, &metadata, findings)
                    })?
                }
            }
            Err(error) if working.passes() > 0 => {
                let problem = error.message.problem;
                return Err(Failure::Bug(format!(
                    "would make the file malformed ({problem})"
                )));
            }
            _ => session.run_alone(working, Origin::Rule(&xml_syntax::RULE), |findings| {
                xml_syntax::diagnose(working.text(), decode_error.take(), findings);
                Ok(())
            })?,
        };
        let Some(pass) = pass else {
            return require_all_words(session, working);
        };
        session.apply(working, pass)?;
    }
}

fn require_all_words(session: &Session, working: &WorkingText) -> Result<(), Failure> {
    if working.passes() > 0
        && let Some(word) = lost_words::first(&working.original, working.text(), &session.discarded)
    {
        return Err(Failure::LostWord(word));
    }
    Ok(())
}

fn check(rule: &Rule, metadata: &Metadata, findings: &mut Findings) -> Result<(), FactsError> {
    match rule.check {
        Check::Metadata(check) => check(metadata, findings),
        _ => Ok(()),
    }
}

pub(crate) fn run_projects<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let decoded = decode_xml(bytes);
    session::run(
        job,
        bytes,
        WorkingText::new(decoded.text, decoded.encoding),
        |session, working| {
            let rules = job.rules();
            if rules.is_empty() {
                return Ok(());
            }
            // A `projects.xml` that cannot be parsed is a fault in the facts, which ends the run.
            job.facts.projects()?;
            let document = xml::parse(working.text()).map_err(Failure::Unreadable)?;
            session.run_rules(working, &rules, &mut |rule, findings| match rule.check {
                Check::Projects(check) => check(document.root(), job.context(rule.reads), findings),
                _ => Ok(()),
            })?;
            Ok(())
        },
    )
}
