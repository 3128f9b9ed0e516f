//! Findings, and the edits that fix them. Nothing is printed from a tree: edits are spliced into
//! the source.

pub(crate) mod comments;
pub(crate) mod discard;
mod edit;
mod finding;
mod findings;
mod kind;

pub(crate) mod maintainers;
pub(crate) mod markup;
pub(crate) mod mask;
mod proposal;
pub(crate) mod style;
pub(crate) mod xml;

pub(crate) use edit::{Edit, EditSet, SourceMap};
pub(crate) use finding::{Finding, FixId, FixRef, OptionHint, Severity};
pub(crate) use findings::{FindingBuilder, Findings, MAX_FINDINGS};
pub(crate) use kind::{FixKind, FixNote, Rank};
pub(crate) use proposal::{Fix, Renaming, Safety};
