//! The commands and words of a script. What cannot be followed is kept only as its effects.

use super::Effects;

#[derive(Debug)]
pub(crate) enum Command {
    Simple(Simple),
    Group(Vec<Command>),
    Not(Box<Command>),
    /// Commands joined by `&&` and `||`.
    Chain {
        first: Box<Command>,
        rest: Vec<Link>,
    },
    If(Vec<Branch>),
    Case {
        subject: Word,
        arms: Vec<Arm>,
    },
    For {
        variable: String,
        words: Vec<Word>,
        body: Vec<Command>,
    },
    Test(Condition),
    /// A command of which only the effects are kept, such as a `while` loop or arithmetic. A
    /// subshell has no effects.
    Opaque(Box<Effects>),
}

#[derive(Debug, Default)]
pub(crate) struct Simple {
    /// The assignments before the command's name, or the operands of `declare` and its like.
    pub assignments: Vec<Assignment>,
    pub words: Vec<Word>,
}

#[derive(Debug)]
pub(crate) struct Link {
    pub runs_on_success: bool,
    pub command: Command,
}

#[derive(Debug)]
pub(crate) struct Branch {
    /// The condition of an `else` is empty.
    pub condition: Vec<Command>,
    pub body: Vec<Command>,
}

#[derive(Debug)]
pub(crate) struct Arm {
    pub patterns: Vec<Word>,
    pub body: Vec<Command>,
}

#[derive(Debug)]
pub(crate) struct Assignment {
    pub name: String,
    pub appends: bool,
    pub value: AssignedValue,
}

#[derive(Debug)]
pub(crate) enum AssignedValue {
    Text(Word),
    Array(Vec<Word>),
    /// To an element or by keys, which is not followed.
    Indexed,
}

/// What stands in `[[ ]]`.
#[derive(Debug)]
pub(crate) enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    NotEmpty(Word),
    Binary {
        left: Word,
        operator: String,
        right: Word,
    },
    Unknown,
}

pub(crate) type Word = Vec<Part>;

#[derive(Debug, Clone)]
pub(crate) enum Part {
    /// Unquoted text, in which braces and wildcards count.
    Bare(String),
    Quoted(String),
    DoubleQuoted(Vec<Part>),
    Parameter(Box<Parameter>),
    /// `$(…)` around one simple command.
    Substitution(Vec<Word>),
    /// Any other expansion, with the variables that it may set.
    Unknown(Vec<String>),
    /// An expansion that may set any variable, such as `${!name:=value}`.
    AnyCode,
}

#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    pub name: String,
    pub index: Index,
    pub operation: Operation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Index {
    /// `$NAME` is element 0.
    At(usize),
    /// `[@]`
    Each,
    /// `[*]`
    Joined,
}

#[derive(Debug, Clone)]
pub(crate) enum Operation {
    None,
    Length,
    Fallback {
        kind: Fallback,
        empty_counts_as_unset: bool,
        word: Word,
    },
    Trim {
        side: Side,
        is_greedy: bool,
        pattern: Word,
    },
    Replace {
        place: Occurrence,
        pattern: Word,
        replacement: Word,
    },
    ChangeCase {
        to_upper: bool,
        is_for_all: bool,
    },
    Slice {
        offset: Word,
        length: Option<Word>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fallback {
    /// `-`
    Default,
    /// `=`
    Assign,
    /// `+`
    Alternative,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Start,
    End,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Occurrence {
    First,
    Each,
    At(Side),
}

/// The text of a word that has no expansion.
pub(crate) fn literal(word: &[Part]) -> Option<&str> {
    match word {
        [Part::Bare(text) | Part::Quoted(text)] => Some(text),
        [Part::DoubleQuoted(inner)] => literal(inner),
        _ => None,
    }
}

/// The commands whose operands may be assignments.
pub(crate) fn is_declaration(name: &str) -> bool {
    matches!(
        name,
        "declare" | "typeset" | "local" | "export" | "readonly"
    )
}

/// The text that a word starts with, before any expansion.
pub(super) fn leading_text(word: &[Part]) -> &str {
    match word.first() {
        Some(Part::Bare(text) | Part::Quoted(text)) => text,
        Some(Part::DoubleQuoted(inner)) => leading_text(inner),
        _ => "",
    }
}

impl Part {
    /// `$NAME`.
    pub(super) fn variable(name: &str) -> Self {
        Self::Parameter(Box::new(Parameter {
            name: name.into(),
            index: Index::At(0),
            operation: Operation::None,
        }))
    }
}
