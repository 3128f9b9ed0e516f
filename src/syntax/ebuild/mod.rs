//! Reads what an ebuild's global scope sets, without running anything. What cannot be worked out
//! from the text is marked as unsure.

mod braces;
mod builtins;
pub(crate) mod cache;
mod code_words;
mod control_flow;
mod eclass;
mod expansion;
mod forgetting;
mod global_scope;
mod identity;
mod inherit;
mod numbers;
mod parameters;
mod pattern;
mod possible_flags;
mod reader;
#[cfg(test)]
mod tests;
mod text;
mod values;
mod variables;
mod versions;

pub(crate) use code_words::code_words;
pub(crate) use eclass::{Eclass, FindEclass};
pub(crate) use global_scope::{FILES_DIRECTORY, GlobalScope, WORK_DIRECTORY};
pub(crate) use identity::{Identity, version_in_name};
pub(crate) use text::{Text, TextWord};
pub(crate) use values::Values;

use super::shell;

/// A larger ebuild or eclass is not read.
pub(crate) const MAX_SIZE: usize = 1 << 20;

pub(crate) fn read(source: &str, identity: Identity, find_eclass: FindEclass) -> Values {
    // No valid ebuild is empty, so such a file is a placeholder or was cut off.
    let Some(script) = shell::parse(source).filter(|script| !script.commands.is_empty()) else {
        return Values::unsure();
    };
    let mut reader = reader::Reader::new(&script, identity, find_eclass);
    match reader.run_script(&script) {
        Ok(_) => reader.into_values(),
        Err(reader::Abandoned) => Values::unsure(),
    }
}
