//! Takes one file through its rules, again and again, until none has anything left to fix.

use std::borrow::Cow;

use super::{Job, Outcome, Reported, Rewritten, Step, Turn};
use crate::fix::{EditSet, Finding, Findings, Safety, Trail};
use crate::repo::FactsError;
use crate::rules::{Checked, REGISTRY, Rule};
use crate::syntax::Span;
use crate::syntax::encoding::Encoding;

/// Far more than a real file needs. It turns rules that undo each other into an error.
const MAX_PASSES: usize = 100;

/// The edits of one run of one rule.
pub struct Pass {
    rule: &'static Rule,
    edits: EditSet,
    fixes: Vec<(&'static str, Option<String>)>,
    transcodes: bool,
}

/// The text as it stands, and the way back to the original.
pub struct Draft<'a> {
    pub original: Cow<'a, str>,
    edited: Option<String>,
    pub encoding: Encoding,
    trails: Vec<Trail>,
    steps: Vec<Step>,
}

impl<'a> Draft<'a> {
    pub fn new(original: Cow<'a, str>, encoding: Encoding) -> Self {
        Self {
            original,
            edited: None,
            encoding,
            trails: Vec::new(),
            steps: Vec::new(),
        }
    }

    pub fn text(&self) -> &str {
        self.edited.as_deref().unwrap_or(&self.original)
    }

    pub fn is_edited(&self) -> bool {
        self.edited.is_some()
    }

    pub fn origin(&self, offset: usize) -> usize {
        self.trails
            .iter()
            .rev()
            .fold(offset, |offset, trail| trail.origin(offset))
    }

    /// The rule that made the last change, for the message of an internal error.
    pub fn culprit(&self) -> &'static str {
        self.steps.last().map_or("", |step| step.rule.name)
    }
}

pub struct Session<'a> {
    job: Job<'a>,
    rules: Cow<'a, [&'static Rule]>,
    /// Counts the turns taken, through all rounds.
    cursor: usize,
    fixed: Vec<Reported>,
    remaining: Vec<Reported>,
}

impl<'a> Session<'a> {
    pub fn new(job: Job<'a>) -> Self {
        Self {
            job,
            rules: job.settings.rules_for(job.path, job.kind),
            cursor: 0,
            fixed: Vec::new(),
            remaining: Vec::new(),
        }
    }

    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Runs the rules, from the one that made the last change, until one has edits or all have none.
    pub fn next_pass(
        &mut self,
        draft: &Draft,
        check: impl Fn(&Rule, &mut Findings) -> Checked,
    ) -> Result<Option<Pass>, FactsError> {
        self.remaining.clear();
        for _ in 0..self.rules.len() {
            let rule = self.rules[self.cursor % self.rules.len()];
            let mut findings = Findings::default();
            check(rule, &mut findings)?;
            if !findings.0.is_empty()
                && let Some(pass) = self.sort_out(draft, rule, findings)
            {
                return Ok(Some(pass));
            }
            self.cursor += 1;
        }
        Ok(None)
    }

    /// Takes the fixes that may be applied. One that overlaps another waits for the next pass.
    pub fn sort_out(
        &mut self,
        draft: &Draft,
        rule: &'static Rule,
        findings: Findings,
    ) -> Option<Pass> {
        let mut pass: Option<Pass> = None;
        for mut finding in findings.0 {
            match finding
                .fix
                .as_mut()
                .filter(|fix| fix.safety == Safety::Safe || self.job.settings.allows_unsafe(rule))
            {
                Some(fix) => {
                    let pass = pass.get_or_insert_with(|| Pass {
                        rule,
                        edits: EditSet::default(),
                        fixes: Vec::new(),
                        transcodes: false,
                    });
                    if pass.edits.add(&mut fix.edits) {
                        pass.transcodes |= fix.transcodes;
                        pass.fixes.push((fix.summary, fix.detail.take()));
                        self.fixed.push(self.locate(draft, rule, finding));
                    }
                }
                None => self.remaining.push(self.locate(draft, rule, finding)),
            }
        }
        pass
    }

    fn locate(&self, draft: &Draft, rule: &'static Rule, finding: Finding) -> Reported {
        let start = draft.origin(finding.span.start);
        let end = if finding.span.is_empty() {
            start
        } else {
            (draft.origin(finding.span.end - 1) + 1).max(start)
        };
        Reported {
            rule: rule.name,
            severity: self
                .job
                .settings
                .severity_of(rule)
                .unwrap_or(finding.severity),
            message: finding.message,
            fix: finding.fix.map(|fix| fix.safety),
            original: Span::new(start, end),
            current: finding.span,
            open_herd: finding.open_herd,
        }
    }

    /// Splices a pass into the draft. An error is a fault of a rule.
    pub fn apply(&self, draft: &mut Draft, mut pass: Pass) -> Result<(), String> {
        let name = pass.rule.name;
        if draft.trails.len() >= MAX_PASSES {
            return Err(format!("the fixes of `{name}` do not settle"));
        }
        let (text, trail) = pass
            .edits
            .apply(draft.text())
            .ok_or_else(|| format!("the edits of `{name}` overlap"))?;
        if pass.transcodes {
            draft.encoding = Encoding::Utf8;
        }
        let content = self.job.keeps_steps.then(|| draft.encoding.encode(&text));
        let turn = Turn(
            self.cursor / self.rules.len().max(1),
            REGISTRY
                .iter()
                .position(|&rule| rule == pass.rule)
                .unwrap_or(REGISTRY.len()),
        );
        match draft.steps.last_mut().filter(|step| step.turn == turn) {
            Some(step) => {
                step.fixes.append(&mut pass.fixes);
                step.content = content;
            }
            None => draft.steps.push(Step {
                turn,
                rule: pass.rule,
                fixes: pass.fixes,
                content,
            }),
        }
        draft.edited = Some(text);
        draft.trails.push(trail);
        Ok(())
    }

    pub fn finish<'b>(self, draft: Draft<'b>, before: &[u8]) -> Outcome<'b> {
        let rewritten = draft.edited.map(|text| Rewritten {
            bytes: draft.encoding.encode(&text),
            text,
            steps: draft.steps,
        });
        Outcome {
            original: draft.original,
            rewritten: rewritten.filter(|new| new.bytes != before),
            fixed: self.fixed,
            remaining: self.remaining,
        }
    }
}
