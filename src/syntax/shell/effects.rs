//! What some commands may do, whichever of them run and however often. This stands in for a
//! function, and for whatever depends on a condition that cannot be decided.

use foldhash::HashSet;

use super::tree::{
    AssignedValue, Assignment, Command, Condition, Fallback, Operation, Part, Simple, Word,
    is_declaration, literal,
};
use super::{is_name, leading_name};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Assigned {
    Anew,
    /// The words that it has stay whole, and more may follow.
    MoreWords,
    MoreElements,
    /// The variable gets an attribute, as by `declare -u`, which also changes what is assigned
    /// later.
    WithAttribute,
}

/// A jump that leaves more code sorts later.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Jump {
    OutOfLoop,
    OutOfScript,
}

#[derive(Debug, Default)]
pub(crate) struct Effects {
    pub(crate) variables: Vec<(String, Assigned)>,
    /// The variables that belong to the function.
    pub(crate) locals: Vec<String>,
    /// The names of the commands, of which some are functions.
    pub(crate) calls: Vec<String>,
    pub(crate) eclasses: Vec<String>,
    pub(crate) jump: Option<Jump>,
    /// Whether any variable may change, as through `eval`.
    pub(crate) is_unbounded: bool,
    /// How many commands and parts of words were looked at.
    pub(crate) size: usize,
}

/// The variables that an arithmetic expression may set.
pub(super) fn arithmetic_targets(expression: &str) -> Vec<String> {
    let without_comparisons = expression.replace("==", "").replace("!=", "");
    if !without_comparisons.contains('=')
        && !expression.contains("++")
        && !expression.contains("--")
    {
        return Vec::new();
    }
    let words =
        expression.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    words.filter(|word| is_name(word)).map(Into::into).collect()
}

/// The text that a word starts with, before any expansion.
fn leading_text(word: &[Part]) -> &str {
    match word.first() {
        Some(Part::Bare(text) | Part::Quoted(text)) => text,
        Some(Part::DoubleQuoted(inner)) => leading_text(inner),
        _ => "",
    }
}

impl Effects {
    pub(crate) fn assigning(names: Vec<String>) -> Self {
        Self {
            variables: names
                .into_iter()
                .map(|name| (name, Assigned::Anew))
                .collect(),
            ..Self::default()
        }
    }

    pub(crate) fn of(commands: &[Command]) -> Self {
        let mut effects = Self::default();
        effects.add_commands(commands);
        effects
    }

    pub(crate) fn of_command(command: &Command) -> Self {
        Self::of(std::slice::from_ref(command))
    }

    pub(crate) fn of_loop(body: &[Command]) -> Self {
        let mut effects = Self::of(body);
        effects.jump = effects.jump.filter(|&jump| jump == Jump::OutOfScript);
        effects
    }

    pub(super) fn of_function(body: &Command) -> Self {
        let mut effects = Self::of_command(body);
        let locals: HashSet<&String> = effects.locals.iter().collect();
        effects.variables.retain(|(name, _)| !locals.contains(name));
        effects.jump = None;
        effects
    }

    pub(super) fn add(&mut self, other: Self) {
        self.variables.extend(other.variables);
        self.locals.extend(other.locals);
        self.calls.extend(other.calls);
        self.eclasses.extend(other.eclasses);
        self.jump = self.jump.max(other.jump);
        self.is_unbounded |= other.is_unbounded;
        self.size += other.size;
    }

    fn assign(&mut self, name: &str, how: Assigned) {
        self.variables.push((name.into(), how));
    }

    pub(crate) fn add_commands(&mut self, commands: &[Command]) {
        for command in commands {
            self.add_command(command);
        }
    }

    pub(crate) fn add_command(&mut self, command: &Command) {
        self.size += 1;
        match command {
            Command::Simple(simple) => self.add_simple(simple),
            Command::Group(commands) => self.add_commands(commands),
            Command::Not(inner) => self.add_command(inner),
            Command::Chain { first, rest } => {
                self.add_command(first);
                for link in rest {
                    self.add_command(&link.command);
                }
            }
            Command::If(branches) => {
                for branch in branches {
                    self.add_commands(&branch.condition);
                    self.add_commands(&branch.body);
                }
            }
            Command::Case { subject, arms } => {
                self.add_word(subject);
                for arm in arms {
                    self.add_commands(&arm.body);
                }
            }
            Command::For {
                variable,
                words,
                body,
            } => {
                self.assign(variable, Assigned::Anew);
                self.add_words(words);
                self.add(Self::of_loop(body));
            }
            Command::Test(condition) => self.add_condition(condition),
            Command::Opaque(inner) => {
                self.variables.extend_from_slice(&inner.variables);
                self.locals.extend_from_slice(&inner.locals);
                self.calls.extend_from_slice(&inner.calls);
                self.eclasses.extend_from_slice(&inner.eclasses);
                self.jump = self.jump.max(inner.jump);
                self.is_unbounded |= inner.is_unbounded;
                self.size += inner.size;
            }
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

    fn add_words(&mut self, words: &[Word]) {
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
                            self.assign(&parameter.name, Assigned::Anew);
                        }
                    }
                }
                Part::Unknown(names) => self.add(Self::assigning(names.clone())),
                Part::Bare(_) | Part::Quoted(_) | Part::Substitution(_) => {}
            }
        }
    }

    fn add_assignment(&mut self, assignment: &Assignment) {
        let how = match &assignment.value {
            AssignedValue::Text(word) => {
                self.add_word(word);
                let adds_words =
                    assignment.appends && leading_text(word).starts_with([' ', '\t', '\n']);
                if adds_words || starts_with_own_value(&assignment.name, word) {
                    Assigned::MoreWords
                } else {
                    Assigned::Anew
                }
            }
            AssignedValue::Array(words) => {
                self.add_words(words);
                if assignment.appends {
                    Assigned::MoreElements
                } else {
                    Assigned::Anew
                }
            }
            AssignedValue::Indexed => Assigned::Anew,
        };
        self.assign(&assignment.name, how);
    }

    pub(crate) fn add_simple(&mut self, simple: &Simple) {
        self.add_words(&simple.words);
        let name = simple.words.first().map(|word| literal(word));
        if name.is_none_or(|name| name.is_some_and(is_declaration)) {
            for assignment in &simple.assignments {
                self.add_assignment(assignment);
            }
        }
        let Some(Some(name)) = name else { return };
        let operands = &simple.words[1..];
        let has_option = |letter: char| {
            operands.iter().any(|word| {
                leading_text(word).starts_with('-') && leading_text(word).contains(letter)
            })
        };
        match name {
            "local" | "declare" | "typeset" | "export" | "readonly" => {
                let is_local = !matches!(name, "export" | "readonly") && !has_option('g');
                self.add_declaration(simple, is_local);
                if "Ailu".chars().any(has_option) {
                    let assigned = simple
                        .assignments
                        .iter()
                        .map(|assignment| assignment.name.as_str());
                    for name in assigned.chain(operands.iter().filter_map(|word| literal(word))) {
                        self.assign(name, Assigned::WithAttribute);
                    }
                }
                // An assignment to such a variable changes another.
                self.is_unbounded |= name != "export" && has_option('n');
            }
            "unset" if has_option('f') => {}
            "unset" | "read" | "mapfile" | "readarray" | "getopts" | "let" => {
                self.assign_operands(operands);
            }
            "printf"
                if operands
                    .first()
                    .is_some_and(|first| leading_text(first) == "-v") =>
            {
                self.assign_operands(operands.get(1..2).unwrap_or_default());
            }
            "eval" => {
                self.is_unbounded |= !operands.first().is_some_and(|code| defines_function(code));
            }
            "source" | "." | "builtin" | "alias" | "trap" => self.is_unbounded = true,
            "inherit" => {
                for operand in operands {
                    // No eclass has an empty name, so that stands for one that cannot be found.
                    self.eclasses
                        .push(literal(operand).unwrap_or_default().into());
                }
            }
            "break" | "continue" if operands.is_empty() => {
                self.jump = self.jump.max(Some(Jump::OutOfLoop));
            }
            "break" | "continue" | "return" | "exit" => self.jump = Some(Jump::OutOfScript),
            _ => self.calls.push(name.into()),
        }
    }

    fn add_declaration(&mut self, simple: &Simple, is_local: bool) {
        let operands = &simple.words[1..];
        if is_local {
            self.locals.extend(
                simple
                    .assignments
                    .iter()
                    .map(|assignment| assignment.name.clone()),
            );
            self.locals.extend(
                operands
                    .iter()
                    .filter_map(|word| literal(word))
                    .map(String::from),
            );
        }
        for word in operands {
            // The operand may be a quoted assignment, as in `export "NAME=$value"`.
            if literal(word).is_none_or(|text| text.contains('=')) {
                self.assign_operands(std::slice::from_ref(word));
            }
        }
    }

    /// Each operand that is no option starts with the name of a variable that changes.
    fn assign_operands(&mut self, operands: &[Word]) {
        for word in operands {
            let text = leading_text(word);
            let name = leading_name(text);
            if literal(word).is_none() && name == text {
                self.is_unbounded = true;
            } else if !name.is_empty() {
                self.assign(name, Assigned::Anew);
            }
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

/// Whether the code that `eval` gets starts as `NAME() {` does.
fn defines_function(code: &[Part]) -> bool {
    let parts = match code {
        [Part::DoubleQuoted(inner)] => inner,
        _ => code,
    };
    let text: String = parts
        .iter()
        .map(|part| leading_text(std::slice::from_ref(part)))
        .collect();
    text.split_once("()")
        .is_some_and(|(name, _)| !name.contains(['=', ';']))
}
