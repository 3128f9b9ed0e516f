//! Follows a script's commands. Where it cannot tell which of them run, it forgets whatever they
//! may have set.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::eclasses::{Eclass, FindEclass};
use super::expansion::ExpansionMode;
use super::pattern::Pattern;
use super::possible_flags::ReachedAssignment;
use super::text::{self, GAP};
use super::variables::{Shadowed, Variables};
use super::{DEPENDENCY_VARIABLES, Identity, Text, Values};
use crate::syntax::shell::{
    Arm, Assigned, Branch, Condition, Effects, Jump, Link, Program, ShellCommand, ShellWord,
};

/// The work that one ebuild may take with its eclasses, in bytes that are copied or compared.
const BUDGET: usize = 40 << 20;
/// Each command or word takes this much of the budget.
pub(crate) const STEP: usize = 128;
/// Commands may be nested this deep, counted through all eclasses.
const MAX_DEPTH: usize = 100;

/// The script dies, or takes too much. Nothing of it is known then.
pub(crate) struct Abandoned;
pub(crate) type Followed<T> = Result<T, Abandoned>;

/// How a command ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    /// With success or failure, if that is known.
    Next(Option<bool>),
    Break,
    Continue,
    Return,
    MayJump(Jump),
}

pub(crate) const SUCCESS: Flow = Flow::Next(Some(true));

pub(crate) struct Reader<'a> {
    pub(crate) ebuild: &'a Program,
    pub(crate) find_eclass: FindEclass<'a>,
    pub(crate) variables: Variables,
    pub(crate) eclasses: Vec<Arc<Eclass>>,
    /// The eclasses that are being read now.
    pub(crate) open_eclasses: Vec<String>,
    /// For each `inherit` that is running, the variables that are local to it, with their outer values.
    pub(super) shadowed: Vec<HashMap<String, Shadowed>>,
    pub(crate) eclass_flags: String,
    pub(crate) has_unread_eclass: bool,
    /// Whether code has run that is not in any script, as with `eval`.
    pub(crate) has_unread_code: bool,
    pub(crate) possible_flags: Vec<String>,
    /// For a variable that was unset until code that is not followed ran: the assignments of that code.
    pub(super) set_by_function: HashMap<String, Rc<[ReachedAssignment]>>,
    budget: usize,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        ebuild: &'a Program,
        identity: Identity,
        find_eclass: FindEclass<'a>,
    ) -> Self {
        Self {
            ebuild,
            find_eclass,
            variables: Variables::new(identity),
            eclasses: Vec::new(),
            open_eclasses: Vec::new(),
            shadowed: Vec::new(),
            eclass_flags: String::new(),
            has_unread_eclass: false,
            has_unread_code: false,
            possible_flags: Vec::new(),
            set_by_function: HashMap::default(),
            budget: BUDGET,
            depth: 0,
        }
    }

    pub(crate) fn into_values(mut self) -> Values {
        self.possible_flags.sort();
        self.possible_flags.dedup();
        let value = |name| Text(self.variables.first(name).into());
        Values {
            description: value("DESCRIPTION"),
            homepage: value("HOMEPAGE"),
            src_uri: value("SRC_URI"),
            git_uri: Text(self.variables.get("EGIT_REPO_URI").join(" ")),
            slot: value("SLOT"),
            dependencies: Text(
                DEPENDENCY_VARIABLES
                    .map(|name| self.variables.first(name))
                    .join(" "),
            ),
            own_flags: value("IUSE"),
            eclass_flags: Text(self.eclass_flags),
            eclasses: self.eclasses,
            has_unread_eclass: self.has_unread_eclass,
            possible_flags: Text(self.possible_flags.join(" ")),
        }
    }

    pub(crate) fn spend(&mut self, amount: usize) -> Followed<()> {
        self.budget = self.budget.checked_sub(amount).ok_or(Abandoned)?;
        Ok(())
    }

    /// Call this before what can nest, and [`Self::leave`] after it.
    pub(crate) fn enter(&mut self) -> Followed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Abandoned);
        }
        self.spend(STEP)
    }

    pub(crate) fn leave(&mut self) {
        self.depth -= 1;
    }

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

    /// Forgets the effects of what may follow a command that has ended with `flow`.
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
                    _ => super::builtins::compare_numbers(
                        &left,
                        operator,
                        &self.expand(right, ExpansionMode::Text)?,
                    ),
                }
            }
            Condition::Unknown => None,
        })
    }

    /// Gives `deciding` if one of the conditions does.
    fn decide_until(&mut self, conditions: &[Condition], deciding: bool) -> Followed<Option<bool>> {
        let mut result = Some(!deciding);
        for condition in conditions {
            let outcome = self.decide(condition)?;
            if result.is_none() {
                // Bash may have stopped before this one.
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
