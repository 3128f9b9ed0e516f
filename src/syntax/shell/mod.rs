//! Reads bash, as far as ebuilds and eclasses use it: with a strict parser, or with a lenient lexer.
//! Nothing here evaluates or runs anything.

mod builtin_effects;
mod commands;
mod conditions;
mod cursor;
mod effects;
pub(crate) mod lexer;
mod line_ends;
mod names;
mod program;
mod tree;
mod words;

pub(crate) use builtin_effects::OUTPUT;
pub(crate) use line_ends::require_line_feeds;
pub(crate) use names::{expansion_length, is_name, leading_name};
pub(crate) use program::{Program, parse};
pub(crate) use tree::{
    Arm, Assigned, AssignedValue, Assignment, Branch, Condition, Effects, Fallback, Index, Jump,
    Link, Occurrence, Operation, Parameter, Part, PossibleAssignment, Reach, ShellCommand,
    ShellWord, Side, Simple, has_brace, is_declaration, literal,
};
