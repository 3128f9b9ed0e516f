//! What a list of commands may do, no matter which of them run or how often. `Effects` are used instead of evaluating a
//! function, or code that depends on a condition that cannot be decided.

use super::tree::{
    Assigned, AssignedValue, Assignment, Condition, Effects, Fallback, Jump, Operation, Part,
    PossibleAssignment, Reach, ShellCommand, ShellWord, leading_text,
};

impl Effects {
    pub(crate) fn assigning(names: &[String]) -> Self {
        let mut effects = Self::default();
        for name in names {
            effects.assign_anything(name);
        }
        effects
    }

    pub(crate) fn of(commands: &[ShellCommand]) -> Self {
        let mut effects = Self::default();
        effects.add_commands(commands);
        effects
    }

    pub(crate) fn of_command(command: &ShellCommand) -> Self {
        Self::of(std::slice::from_ref(command))
    }

    pub(crate) fn of_loop(body: &[ShellCommand]) -> Self {
        let mut effects = Self::of(body);
        effects.jump = effects.jump.filter(|&jump| jump == Jump::OutOfScript);
        effects
    }

    pub(super) fn of_function(body: &ShellCommand) -> Self {
        Self {
            jump: None,
            ..Self::of_command(body)
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.assignments.extend(other.assignments);
        self.calls.extend(other.calls);
        self.eclasses.extend(other.eclasses);
        self.jump = self.jump.max(other.jump);
        self.extend_reach(other.reach);
        self.size += other.size;
    }

    pub(super) fn extend_reach(&mut self, reach: Reach) {
        self.reach = self.reach.max(reach);
    }

    pub(super) fn assign(&mut self, name: &str, how: Assigned, words: Option<Vec<ShellWord>>) {
        self.assignments.push(PossibleAssignment {
            name: name.into(),
            how,
            words,
            is_local: false,
        });
    }

    pub(super) fn assign_anything(&mut self, name: &str) {
        self.assign(name, Assigned::Anew, None);
    }

    /// A `local` applies to the rest of its own command list. For code outside that list, the `local` may not have run.
    pub(crate) fn add_commands(&mut self, commands: &[ShellCommand]) {
        let mut locals = foldhash::HashSet::default();
        for command in commands {
            if let ShellCommand::Simple(simple) = command {
                locals.extend(simple.local_names());
            }
            let first_new = self.assignments.len();
            self.add_command(command);
            for assignment in &mut self.assignments[first_new..] {
                assignment.is_local |= locals.contains(assignment.name.as_str());
            }
        }
    }

    pub(crate) fn add_command(&mut self, command: &ShellCommand) {
        self.size += 1;
        match command {
            ShellCommand::Simple(simple) => self.add_simple(simple),
            ShellCommand::Group(commands) => self.add_commands(commands),
            ShellCommand::Not(inner) => self.add_command(inner),
            ShellCommand::Chain { first, rest } => {
                self.add_command(first);
                for link in rest {
                    self.add_command(&link.command);
                }
            }
            ShellCommand::If(branches) => {
                for branch in branches {
                    self.add_commands(&branch.condition);
                    self.add_commands(&branch.body);
                }
            }
            ShellCommand::Case { subject, arms } => {
                self.add_word(subject);
                for arm in arms {
                    self.add_commands(&arm.body);
                }
            }
            ShellCommand::For {
                variable,
                words,
                body,
            } => {
                self.assign(variable, Assigned::Anew, Some(words.clone()));
                self.add_words(words);
                self.add(Self::of_loop(body));
            }
            ShellCommand::Test(condition) => self.add_condition(condition),
            ShellCommand::Opaque(inner) => self.add(Self::clone(inner)),
        }
    }

    pub(crate) fn add_condition(&mut self, condition: &Condition) {
        match condition {
            Condition::All(all) | Condition::Any(all) => {
                for inner in all {
                    self.add_condition(inner);
                }
            }
            Condition::Not(inner) => self.add_condition(inner),
            Condition::NotEmpty(word) => self.add_word(word),
            Condition::Binary { left, right, .. } => {
                self.add_word(left);
                self.add_word(right);
            }
            Condition::Unknown => {}
        }
    }

    pub(crate) fn add_words(&mut self, words: &[ShellWord]) {
        for word in words {
            self.add_word(word);
        }
    }

    pub(crate) fn add_word(&mut self, word: &[Part]) {
        self.size += word.len();
        for part in word {
            match part {
                Part::DoubleQuoted(inner) => self.add_word(inner),
                Part::Parameter(parameter) => {
                    if let Operation::Fallback { kind, word, .. } = &parameter.operation {
                        self.add_word(word);
                        if *kind == Fallback::Assign {
                            self.assign(&parameter.name, Assigned::Anew, Some(vec![word.clone()]));
                        }
                    }
                }
                Part::Unknown(names) => self.add(Self::assigning(names)),
                Part::AnyCode => self.extend_reach(Reach::AnyCode),
                Part::Bare(_) | Part::Quoted(_) | Part::Substitution(_) => {}
            }
        }
    }

    pub(crate) fn add_assignment(&mut self, assignment: &Assignment) {
        let Assignment {
            name,
            appends,
            value,
        } = assignment;
        match value {
            AssignedValue::Text(word) => {
                self.add_word(word);
                let starts_with_space = leading_text(word).starts_with([' ', '\t', '\n']);
                let mut words = vec![word.clone()];
                if *appends && !starts_with_space {
                    // The text may also join the last word that the variable has.
                    words.push([vec![Part::variable(name)], word.clone()].concat());
                }
                let adds_words =
                    (*appends && starts_with_space) || starts_with_own_value(name, word);
                let how = if adds_words {
                    Assigned::MoreWords
                } else {
                    Assigned::Anew
                };
                self.assign(name, how, Some(words));
            }
            AssignedValue::Array(words) => {
                self.add_words(words);
                let how = if *appends {
                    Assigned::MoreElements
                } else {
                    Assigned::Anew
                };
                self.assign(name, how, Some(words.clone()));
            }
            AssignedValue::Indexed => self.assign_anything(name),
        }
    }
}

/// `NAME="${NAME} more"`.
fn starts_with_own_value(name: &str, word: &[Part]) -> bool {
    let [Part::DoubleQuoted(inner)] = word else {
        return false;
    };
    let [Part::Parameter(own), rest @ ..] = &inner[..] else {
        return false;
    };
    own.name == name
        && matches!(own.operation, Operation::None)
        && leading_text(rest).starts_with([' ', '\t', '\n'])
}
