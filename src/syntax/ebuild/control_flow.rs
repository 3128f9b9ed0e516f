//! Evaluates a script's commands. Where it is not known which commands run, every variable that they may set becomes
//! unsure.

use super::expansion::ExpansionMode;
use super::pattern::Pattern;
use super::reader::{Flow, Followed, Reader, STEP, SUCCESS};
use super::text::{self, GAP};
use crate::syntax::shell::{
    Arm, Assigned, Branch, Condition, Effects, Jump, Link, Program, ShellCommand, ShellWord,
};

impl Reader<'_> {
    pub(crate) fn run_script(&mut self, script: &Program) -> Followed<Flow> {
        self.stop_tracking(script);
        self.run(&script.commands)
    }

    pub(crate) fn stop_tracking(&mut self, script: &Program) {
        for name in &script.untracked {
            self.variables.forget(name, Assigned::WithAttribute);
        }
    }

    pub(crate) fn run(&mut self, commands: &[ShellCommand]) -> Followed<Flow> {
        let mut flow = SUCCESS;
        for (index, command) in commands.iter().enumerate() {
            flow = self.run_one(command)?;
            match flow {
                Flow::Next(_) => {}
                Flow::MayJump(jump) => {
                    let rest = Effects::of(&commands[index + 1..]);
                    self.forget(&rest)?;
                    return Ok(Flow::MayJump(jump.max(rest.jump.unwrap_or(jump))));
                }
                Flow::Break | Flow::Continue | Flow::Return => break,
            }
        }
        Ok(flow)
    }

    fn run_one(&mut self, command: &ShellCommand) -> Followed<Flow> {
        self.enter()?;
        let flow = match command {
            ShellCommand::Simple(simple) => self.run_simple(simple)?,
            ShellCommand::Group(commands) => self.run(commands)?,
            ShellCommand::Not(inner) => match self.run_one(inner)? {
                Flow::Next(status) => Flow::Next(status.map(|success| !success)),
                jump => jump,
            },
            ShellCommand::Chain { first, rest } => self.run_chain(first, rest)?,
            ShellCommand::If(branches) => self.run_branches(branches)?,
            ShellCommand::Case { subject, arms } => self.run_case(subject, arms)?,
            ShellCommand::For {
                variable,
                words,
                body,
            } => self.run_loop(variable, words, body)?,
            ShellCommand::Test(condition) => Flow::Next(self.decide(condition)?),
            ShellCommand::Opaque(effects) => self.forget(effects)?,
        };
        self.leave();
        Ok(flow)
    }

    /// Makes unsure whatever `effects` may change. They belong to the code after a command that ended with `flow`.
    fn forget_after(&mut self, flow: Flow, mut effects: Effects) -> Followed<Flow> {
        if let Flow::MayJump(jump) = flow {
            effects.jump = effects.jump.max(Some(jump));
        }
        self.forget(&effects)
    }

    fn run_chain(&mut self, first: &ShellCommand, rest: &[Link]) -> Followed<Flow> {
        let mut flow = self.run_one(first)?;
        for (index, link) in rest.iter().enumerate() {
            self.spend(STEP)?;
            match flow {
                Flow::Next(Some(success)) if success == link.runs_on_success => {
                    flow = self.run_one(&link.command)?;
                }
                Flow::Next(Some(_)) => {}
                Flow::Next(None) | Flow::MayJump(_) => {
                    let mut effects = Effects::default();
                    for later in &rest[index..] {
                        effects.add_command(&later.command);
                    }
                    return self.forget_after(flow, effects);
                }
                Flow::Break | Flow::Continue | Flow::Return => break,
            }
        }
        Ok(flow)
    }

    fn run_branches(&mut self, branches: &[Branch]) -> Followed<Flow> {
        for (index, branch) in branches.iter().enumerate() {
            match self.run(&branch.condition)? {
                Flow::Next(Some(true)) => return self.run(&branch.body),
                Flow::Next(Some(false)) => {}
                flow @ (Flow::Next(None) | Flow::MayJump(_)) => {
                    let mut effects = Effects::of(&branch.body);
                    for later in &branches[index + 1..] {
                        effects.add_commands(&later.condition);
                        effects.add_commands(&later.body);
                    }
                    return self.forget_after(flow, effects);
                }
                jump => return Ok(jump),
            }
        }
        Ok(SUCCESS)
    }

    fn run_case(&mut self, subject: &ShellWord, arms: &[Arm]) -> Followed<Flow> {
        let subject = self.expand(subject, ExpansionMode::Text)?;
        for (index, arm) in arms.iter().enumerate() {
            for pattern in &arm.patterns {
                match self.matches(&subject, pattern)? {
                    Some(true) => return self.run(&arm.body),
                    Some(false) => {}
                    None => {
                        let mut effects = Effects::default();
                        for later in &arms[index..] {
                            effects.add_commands(&later.body);
                        }
                        return self.forget(&effects);
                    }
                }
            }
        }
        Ok(SUCCESS)
    }

    fn run_loop(
        &mut self,
        variable: &str,
        words: &[ShellWord],
        body: &[ShellCommand],
    ) -> Followed<Flow> {
        let mut flow = SUCCESS;
        for item in self.expand_to_fields(words)? {
            self.spend(STEP)?;
            let is_known = !item.contains(GAP);
            self.note_assignment(variable, words)?;
            self.variables.set_first(variable, item);
            flow = if is_known {
                self.run(body)?
            } else {
                Flow::MayJump(Jump::OutOfLoop)
            };
            match flow {
                Flow::Next(_) => {}
                Flow::Continue => flow = SUCCESS,
                Flow::Break => return Ok(SUCCESS),
                Flow::Return => break,
                Flow::MayJump(_) => {
                    self.variables.set_first(variable, GAP.into());
                    return self.forget(&Effects::of_loop(body));
                }
            }
        }
        Ok(flow)
    }

    fn matches(&mut self, subject: &str, pattern: &ShellWord) -> Followed<Option<bool>> {
        let pattern = self.expand(pattern, ExpansionMode::Pattern)?;
        self.spend(subject.len().saturating_mul(pattern.len()))?;
        let Some(pattern) = Pattern::parse(&pattern) else {
            return Ok(None);
        };
        Ok(text::known(subject)
            .filter(|text| text.is_ascii())
            .map(|text| pattern.matches(text)))
    }

    fn decide(&mut self, condition: &Condition) -> Followed<Option<bool>> {
        self.spend(STEP)?;
        Ok(match condition {
            Condition::All(all) => self.decide_until(all, false)?,
            Condition::Any(any) => self.decide_until(any, true)?,
            Condition::Not(inner) => self.decide(inner)?.map(|holds| !holds),
            Condition::NotEmpty(word) => {
                text::is_empty(&self.expand(word, ExpansionMode::Text)?).map(|is_empty| !is_empty)
            }
            Condition::Binary {
                left,
                operator,
                right,
            } => {
                let left = self.expand(left, ExpansionMode::Text)?;
                match operator.as_str() {
                    "==" | "=" => self.matches(&left, right)?,
                    "!=" => self.matches(&left, right)?.map(|holds| !holds),
                    _ => super::numbers::compare_numbers(
                        &left,
                        operator,
                        &self.expand(right, ExpansionMode::Text)?,
                    ),
                }
            }
            Condition::Unknown => None,
        })
    }

    /// Evaluates `conditions` until one gives `deciding`, which is false for `&&` and true for `||`.
    fn decide_until(&mut self, conditions: &[Condition], deciding: bool) -> Followed<Option<bool>> {
        let mut result = Some(!deciding);
        for condition in conditions {
            let outcome = self.decide(condition)?;
            if result.is_none() {
                // An earlier outcome is unknown, so bash may have stopped before this condition.
                let mut effects = Effects::default();
                effects.add_condition(condition);
                self.forget(&effects)?;
            }
            match outcome {
                Some(holds) if holds == deciding => return Ok(outcome),
                Some(_) => {}
                None => result = None,
            }
        }
        Ok(result)
    }
}
