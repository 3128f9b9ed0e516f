//! The commands and words of a script. A command that cannot be evaluated is kept only as its `Effects`.

#[derive(Debug)]
pub(crate) enum ShellCommand {
    Simple(Simple),
    Group(Vec<ShellCommand>),
    Not(Box<ShellCommand>),
    /// Commands joined by `&&` and `||`.
    Chain {
        first: Box<ShellCommand>,
        rest: Vec<Link>,
    },
    If(Vec<Branch>),
    Case {
        subject: ShellWord,
        arms: Vec<Arm>,
    },
    For {
        variable: String,
        words: Vec<ShellWord>,
        body: Vec<ShellCommand>,
    },
    Test(Condition),
    /// A command of which only the effects are kept, such as a `while` loop or arithmetic. The only effect of a
    /// subshell is that it may print.
    Opaque(Box<Effects>),
}

#[derive(Debug, Default)]
pub(crate) struct Simple {
    /// The assignments before the command's name, or among the operands of `declare` and similar builtins.
    pub assignments: Vec<Assignment>,
    pub words: Vec<ShellWord>,
}

#[derive(Debug)]
pub(crate) struct Link {
    pub runs_on_success: bool,
    pub command: ShellCommand,
}

#[derive(Debug)]
pub(crate) struct Branch {
    /// The condition of an `else` is empty.
    pub condition: Vec<ShellCommand>,
    pub body: Vec<ShellCommand>,
}

#[derive(Debug)]
pub(crate) struct Arm {
    pub patterns: Vec<ShellWord>,
    pub body: Vec<ShellCommand>,
}

#[derive(Debug)]
pub(crate) struct Assignment {
    pub name: String,
    pub appends: bool,
    pub value: AssignedValue,
}

#[derive(Debug)]
pub(crate) enum AssignedValue {
    Text(ShellWord),
    Array(Vec<ShellWord>),
    /// An assignment such as `a[1]=x` or `a=([key]=x)`, which is not evaluated.
    Indexed,
}

/// The condition inside `[[ ]]`.
#[derive(Debug)]
pub(crate) enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    NotEmpty(ShellWord),
    Binary {
        left: ShellWord,
        operator: String,
        right: ShellWord,
    },
    Unknown,
}

pub(crate) type ShellWord = Vec<Part>;

#[derive(Debug, Clone)]
pub(crate) enum Part {
    /// Unquoted text, in which braces and wildcards are expanded.
    Bare(String),
    Quoted(String),
    DoubleQuoted(Vec<Part>),
    Parameter(Box<Parameter>),
    /// `$(…)` around one simple command.
    Substitution(Vec<ShellWord>),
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
        word: ShellWord,
    },
    Trim {
        side: Side,
        is_greedy: bool,
        pattern: ShellWord,
    },
    Replace {
        place: Occurrence,
        pattern: ShellWord,
        replacement: ShellWord,
    },
    ChangeCase {
        to_upper: bool,
        is_for_all: bool,
    },
    Slice {
        offset: ShellWord,
        length: Option<ShellWord>,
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Assigned {
    Anew,
    /// The variable's words stay whole, and more may follow.
    MoreWords,
    MoreElements,
    /// The variable gets an attribute, as by `declare -u`, which also changes what is assigned
    /// later.
    WithAttribute,
}

/// Ordered by how much code the jump skips, least first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Jump {
    OutOfLoop,
    OutOfScript,
}

/// How much commands may change beyond the variables that they name. Ordered from least to most.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    #[default]
    NamedVariables,
    /// The commands may set any variable, define any function and inherit any eclass, as `eval` may.
    AnyCode,
    /// The commands may change the meaning of later commands, as `shopt` may.
    TheShell,
}

/// An assignment that may happen.
#[derive(Debug, Clone)]
pub(crate) struct PossibleAssignment {
    pub(crate) name: String,
    pub(crate) how: Assigned,
    /// The words that the value is made of, or `None` if it may be anything.
    pub(crate) words: Option<Vec<ShellWord>>,
    /// Whether a `local` for this variable is certain to have run before.
    pub(crate) is_local: bool,
}

/// What some commands may do. `effects.rs` works it out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Effects {
    pub(crate) assignments: Vec<PossibleAssignment>,
    /// The names of the commands that may be called. Some may be functions.
    pub(crate) calls: Vec<String>,
    pub(crate) eclasses: Vec<String>,
    pub(crate) jump: Option<Jump>,
    pub(crate) reach: Reach,
    /// How many commands and parts of words were looked at.
    pub(crate) size: usize,
}

/// The text of a word that has no expansion.
pub(crate) fn literal(word: &[Part]) -> Option<&str> {
    match word {
        [Part::Bare(text) | Part::Quoted(text)] => Some(text),
        [Part::DoubleQuoted(inner)] => literal(inner),
        _ => None,
    }
}

/// Whether a word has an unquoted `{`, which may start a brace expansion.
pub(crate) fn has_brace(word: &[Part]) -> bool {
    word.iter()
        .any(|part| matches!(part, Part::Bare(text) if text.contains('{')))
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
