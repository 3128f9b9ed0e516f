//! Findings, and the edits that fix them. Nothing is ever printed from a tree: edits are spliced into the source.

mod edit;
mod finding;
pub mod markup;
pub mod style;
pub mod xml;

pub use edit::{Edit, EditSet, Trail};
pub use finding::{Finding, Findings, Fix, OpenHerd, Safety, Severity};
