//! Runs the rules on one file repeatedly, until no rule has anything left to fix.

use foldhash::HashSet;

use super::failure::{Failure, soften_in_sister};
use super::file_edit::{FileEdit, FileView};
use super::working_text::WorkingText;
use super::{
    Diagnostic, FixStatus, Job, OldFindings, Origin, Outcome, Spans, Step, StepOrder,
    effective_lines, panics,
};
use crate::facts::FactsError;
use crate::files::kind::FileKind;
use crate::fix::mask::LineChange;
use crate::fix::{
    EditSet, Finding, Findings, Fix, FixId, FixNote, FixRef, MAX_FINDINGS, Renaming, Safety,
    Severity,
};
use crate::messages::shorten;
use crate::rules::{self, Checked, Rule};
use crate::syntax::SyntaxError;
use crate::syntax::conflict::require_no_conflict;
use crate::syntax::encoding::Encoding;

/// Far more passes than a real file needs. Rules that undo each other reach this limit and cause an error.
const MAX_PASSES: usize = 100;

/// The fixes of one run of one rule.
#[derive(Default)]
pub(crate) struct Pass {
    edits: EditSet,
    notes: Vec<FixNote>,
    converts_to_utf8: bool,
    pub line_changes: Vec<LineChange>,
    pub renamings: HashSet<Renaming>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FixDecision {
    Taken,
    /// The fix overlaps another, and is proposed again in the next pass.
    Postponed,
    NotAllowed,
}

impl FixDecision {
    /// `None` if the finding is not reported in this pass.
    fn status_of(self, fix: &Fix) -> Option<FixStatus> {
        match self {
            Self::Taken => Some(FixStatus::Planned(fix.safety)),
            Self::Postponed => None,
            Self::NotAllowed => Some(FixStatus::NeedsUnsafeFixes {
                effect: fix.effect().map(|effect| shorten(effect.to_owned().into())),
            }),
        }
    }
}

pub(crate) struct Session<'a> {
    job: Job<'a>,
    /// The rule whose turn it is, as an index into the file's rules.
    turn: usize,
    round: usize,
    /// The rule or edit that is running, or else that ran last.
    current: Origin,
    steps: Vec<Step>,
    fixed: Vec<Diagnostic<Spans>>,
    remaining: Vec<Diagnostic<Spans>>,
    /// The texts that the edits so far have declared as discarded.
    pub discarded: String,
}

/// Runs `settle`, the loop for one kind of file, and turns its result into an `Outcome`.
pub(crate) fn run<'a>(
    job: Job,
    bytes: &[u8],
    mut working: WorkingText<'a>,
    settle: impl FnOnce(&mut Session, &mut WorkingText) -> Result<(), Failure>,
) -> Result<Outcome<'a>, FactsError> {
    let mut session = Session {
        job,
        turn: 0,
        round: 0,
        current: super::syntax_origin(job.kind),
        steps: Vec::new(),
        fixed: Vec::new(),
        remaining: Vec::new(),
        discarded: String::new(),
    };
    let result = panics::catch(|| settle(&mut session, &mut working))
        .unwrap_or_else(|panic| Err(Failure::Bug(panic)));
    match result {
        Ok(()) => {
            let mut outcome = Outcome {
                rewritten: working.take_result(bytes, session.steps),
                original: working.original,
                diagnostics: session.fixed,
            };
            outcome.diagnostics.append(&mut session.remaining);
            if outcome.rewritten.is_none() {
                outcome.discard_fixes();
            }
            soften_in_sister(job, &mut outcome);
            Ok(outcome)
        }
        Err(failure) => failure.into_outcome(job, working.original, session.current),
    }
}

/// Like [`run`], for a file that need not be UTF-8. Bytes that are not UTF-8 are kept as they are.
pub(super) fn run_on_any_bytes<'a>(
    job: Job,
    bytes: &'a [u8],
    settle: impl FnOnce(&mut Session, &mut WorkingText) -> Result<(), Failure>,
) -> Result<Outcome<'a>, FactsError> {
    run(
        job,
        bytes,
        WorkingText::of_any_bytes(bytes),
        |session, working| {
            if memchr::memchr(0, bytes).is_some() {
                let error =
                    SyntaxError::new(0, "the file contains a NUL byte, so it is binary or UTF-16");
                return Err(Failure::Unreadable(error.help("save the file as UTF-8")));
            }
            require_no_conflict(working.text()).map_err(Failure::Unreadable)?;
            settle(session, working)
        },
    )
}

impl Session<'_> {
    /// Runs the rules in turn, starting with the rule that made the last change. Returns the fixes of
    /// the first rule that has any, or `None` if no rule has fixes.
    pub(crate) fn run_rules(
        &mut self,
        working: &WorkingText,
        rules: &[&'static Rule],
        check: &mut dyn FnMut(&Rule, &mut Findings) -> Checked,
    ) -> Result<Option<Pass>, Failure> {
        self.remaining.clear();
        let mut findings = Findings::default();
        for _ in rules {
            let rule = rules[self.turn];
            self.current = Origin::Rule(rule);
            check(rule, &mut findings)?;
            if !findings.is_empty()
                && let Some(pass) = self.take(working, std::mem::take(&mut findings))?
            {
                return Ok(Some(pass));
            }
            self.turn += 1;
            if self.turn == rules.len() {
                self.turn = 0;
                self.round += 1;
            }
        }
        Ok(None)
    }

    /// Runs a single check, outside the rotation of the rules.
    pub(crate) fn run_alone(
        &mut self,
        working: &WorkingText,
        origin: Origin,
        check: impl FnOnce(&mut Findings) -> Checked,
    ) -> Result<Option<Pass>, Failure> {
        self.remaining.clear();
        self.current = origin;
        let mut findings = Findings::default();
        check(&mut findings)?;
        self.take(working, findings)
    }

    /// Asks an edit for its next fixes.
    pub(crate) fn run_edit(
        &mut self,
        working: &WorkingText,
        edit: FileEdit,
        file: FileView,
    ) -> Result<Option<Pass>, Failure> {
        let mut fixes = Vec::new();
        let mut pass = self.run_alone(working, Origin::Edit(edit.command), |findings| {
            fixes = (edit.fixes)(file, findings)?;
            Ok(())
        })?;
        for fix in &mut fixes {
            self.decide(fix, &mut pass);
        }
        Ok(pass)
    }

    /// Records the findings, and collects the fixes that may be applied.
    fn take(&mut self, working: &WorkingText, findings: Findings) -> Result<Option<Pass>, Failure> {
        if findings.is_overfull() {
            let problem = format!(
                "the file was not changed, because it has more than the limit of {MAX_FINDINGS} findings"
            );
            return Err(Failure::Unreadable(
                SyntaxError::new(0, problem).always_error(),
            ));
        }
        let Findings {
            mut list,
            mut shared_fixes,
        } = findings;
        self.drop_unwanted_findings(working, &mut list);
        let mut shared_verdicts = vec![None; shared_fixes.len()];
        let mut pass = None;
        for mut finding in list {
            if working
                .text()
                .get(finding.span.start..finding.span.end)
                .is_none()
            {
                return Err(Failure::Bug(
                    "reported a position that is not in the file".into(),
                ));
            }
            let status = match finding.fix.take() {
                None => Some(FixStatus::None),
                Some(FixRef::Own(mut fix)) => self.decide(&mut fix, &mut pass).status_of(&fix),
                Some(FixRef::Shared(FixId(index))) => {
                    let fix = &mut shared_fixes[index];
                    let verdict =
                        shared_verdicts[index].get_or_insert_with(|| self.decide(fix, &mut pass));
                    verdict.status_of(fix)
                }
            };
            let Some(status) = status else { continue };
            let diagnostic = self.diagnostic(working, finding, status);
            if diagnostic.is_planned() {
                self.fixed.push(diagnostic);
            } else {
                self.remaining.push(diagnostic);
            }
        }
        Ok(pass)
    }

    /// Drops the old findings, and the findings about a subject that `[per-path-ignore]` names. A
    /// remaining finding loses its fix if it shares that fix with a dropped finding.
    fn drop_unwanted_findings(&self, working: &WorkingText, list: &mut Vec<Finding>) {
        let old = self.job.old_findings;
        let ignored = match self.configured_rule() {
            Some(rule) => self.job.settings.ignored_subjects(self.job.path, rule),
            None => Vec::new(),
        };
        if matches!(old, OldFindings::None) && ignored.is_empty() {
            return;
        }
        let is_unwanted = |finding: &mut Finding| {
            let start = working.original_offset(finding.span.start);
            old.contains(self.current, start, &finding.message.problem)
                || finding
                    .subject
                    .as_deref()
                    .is_some_and(|subject| ignored.contains(&subject))
        };
        let shared_fix = |finding: &Finding| match finding.fix {
            Some(FixRef::Shared(FixId(index))) => Some(index),
            _ => None,
        };
        let lost_fixes: HashSet<usize> = list
            .extract_if(.., is_unwanted)
            .filter_map(|finding| shared_fix(&finding))
            .collect();
        for finding in list {
            if matches!(old, OldFindings::Wanted)
                || shared_fix(finding).is_some_and(|index| lost_fixes.contains(&index))
            {
                finding.fix = None;
            }
        }
    }

    fn decide(&self, fix: &mut Fix, pass: &mut Option<Pass>) -> FixDecision {
        let allows_unsafe = self
            .configured_rule()
            .is_some_and(|rule| self.job.settings.allows_unsafe(rule));
        if fix.safety == Safety::Unsafe && !allows_unsafe {
            return FixDecision::NotAllowed;
        }
        let pass = pass.get_or_insert_default();
        if !pass.edits.add(std::mem::take(&mut fix.edits)) {
            return FixDecision::Postponed;
        }
        pass.converts_to_utf8 |= fix.converts_to_utf8;
        if fix.safety == Safety::Unsafe
            || self.job.edit.is_some()
            || self.job.kind == FileKind::Updates
        {
            pass.line_changes.append(&mut fix.line_changes);
        }
        pass.renamings.extend(fix.renaming.take());
        pass.notes.extend(fix.notes.iter().cloned());
        FixDecision::Taken
    }

    /// The current rule, if the settings apply to it. They do not apply during an edit, which must make
    /// no other change.
    fn configured_rule(&self) -> Option<&'static Rule> {
        match self.current {
            Origin::Rule(rule) if self.job.edit.is_none() => Some(rule),
            _ => None,
        }
    }

    fn diagnostic(
        &self,
        working: &WorkingText,
        finding: Finding,
        fix: FixStatus,
    ) -> Diagnostic<Spans> {
        let configured: Option<Severity> = self
            .configured_rule()
            .and_then(|rule| self.job.settings.severity_of(rule));
        Diagnostic {
            origin: self.current,
            severity: configured.unwrap_or(finding.severity),
            message: finding.message,
            fix,
            hint: finding.hint,
            command: finding.command,
            subject: finding.subject,
            at: Spans {
                original: working.original_span(finding.span),
                result: finding.span,
            },
        }
    }

    /// Applies a pass to a file whose lines a package manager acts on. `bug` is the error text for when
    /// such a line changes although no fix has declared the change.
    pub(super) fn apply_to_lines(
        &mut self,
        working: &mut WorkingText,
        mut pass: Pass,
        bug: &str,
    ) -> Result<(), Failure> {
        let before = working.text().to_owned();
        let declared = std::mem::take(&mut pass.line_changes);
        self.apply(working, pass)?;
        working
            .require_no_bom_moved_up()
            .map_err(Failure::Unreadable)?;
        if !effective_lines::differ_as_declared(&before, working.text(), declared) {
            return Err(Failure::Bug(bug.into()));
        }
        Ok(())
    }

    /// Splices the current rule's pass into the working text.
    pub(crate) fn apply(
        &mut self,
        working: &mut WorkingText,
        mut pass: Pass,
    ) -> Result<(), Failure> {
        if working.passes() >= MAX_PASSES {
            return Err(Failure::Bug("never stops changing the file".into()));
        }
        for span in pass.edits.discarded() {
            self.discarded.extend([
                working.text().get(span.start..span.end).unwrap_or_default(),
                " ",
            ]);
        }
        let Some(edited) = pass.edits.apply(working.text()) else {
            return Err(Failure::Bug(
                "made changes that overlap or are outside the file".into(),
            ));
        };
        if pass.converts_to_utf8 {
            working.encoding = Encoding::Utf8;
        }
        let content = self
            .job
            .keeps_step_contents
            .then(|| working.encoding.encode(&edited.text));
        working.replace(edited.text, edited.map);

        let rule = rules::all()
            .position(|rule| Origin::Rule(rule) == self.current)
            .unwrap_or_default();
        let order = StepOrder {
            round: self.round,
            rule,
        };
        match self.steps.last_mut() {
            Some(step) if step.order == order => {
                step.notes.append(&mut pass.notes);
                step.content = content;
            }
            _ => self.steps.push(Step {
                order,
                notes: pass.notes,
                content,
            }),
        }
        Ok(())
    }
}
