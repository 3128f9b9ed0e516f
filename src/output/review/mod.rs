//! The output of `glepfix review`.

mod json;
mod label;
mod markdown;
mod sections;
mod text;

pub(crate) use json::write as write_json;
pub(crate) use markdown::write as write_markdown;
pub(crate) use sections::{PageOptions, ShownKind};
pub(crate) use text::write as write_text;
