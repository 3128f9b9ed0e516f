//! The engine's loop for ebuilds, eclasses and sets.

use super::failure::Failure;
use super::file_edit::FileView;
use super::session;
use super::{Job, Outcome, declared_names};
use crate::facts::{Fact, FactsError};
use crate::files::kind::ScriptKind;
use crate::rules::Check;
use crate::syntax::shell::require_line_feeds;
use crate::view::script::Script;

pub(crate) fn run<'a>(
    bytes: &'a [u8],
    kind: ScriptKind,
    job: Job,
) -> Result<Outcome<'a>, FactsError> {
    let rules = job.rules();
    session::run_on_any_bytes(job, bytes, |session, working| {
        if kind.is_code() {
            require_line_feeds(working.text()).map_err(Failure::Unreadable)?;
        }
        loop {
            let script = |reads| Script {
                text: working.text(),
                path: job.path,
                kind,
                context: job.context(reads),
            };
            let pass = if let Some(edit) = job.edit {
                session.run_edit(
                    working,
                    edit,
                    FileView::Script(&script(&[Fact::OwnEbuilds, Fact::EbuildHints])),
                )?
            } else {
                session.run_rules(working, &rules, &mut |rule, findings| match rule.check {
                    Check::Script(check) => check(&script(rule.reads), findings),
                    _ => Ok(()),
                })?
            };
            let Some(mut pass) = pass else { return Ok(()) };
            if !pass.line_changes.is_empty() {
                session.apply_to_lines(
                    working,
                    pass,
                    "would change a line that it should not change",
                )?;
                continue;
            }
            let before = working.text().to_owned();
            let declared = std::mem::take(&mut pass.renamings);
            session.apply(working, pass)?;
            if !declared_names::differ_only_by(&before, working.text(), &declared) {
                return Err(Failure::Bug("would change more than package names".into()));
            }
        }
    })
}
