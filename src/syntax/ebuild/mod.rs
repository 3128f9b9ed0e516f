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
pub(crate) use identity::Identity;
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

/// What `WORKDIR` and `FILESDIR` are for [`expand_after`].
pub(crate) const WORK_DIRECTORY: &str = "/work";
pub(crate) const FILES_DIRECTORY: &str = "/files";

/// What each word gives inside double quotes, after the ebuild's global scope. `S` has its default.
pub(crate) fn expand_after(
    source: &str,
    identity: Identity,
    find_eclass: FindEclass,
    words: &[&str],
) -> Vec<Text> {
    let unsure = || vec![Text::unsure(); words.len()];
    let directories =
        format!("WORKDIR={WORK_DIRECTORY}; FILESDIR={FILES_DIRECTORY}; S=${{WORKDIR}}/${{P}}\n");
    let Some(script) = shell::parse(&(directories + source)) else {
        return unsure();
    };
    let mut reader = reader::Reader::new(&script, identity, find_eclass);
    if reader.run_script(&script).is_err() {
        return unsure();
    }
    let mut expand = |word: &str| {
        let assignment = shell::parse(&format!("EXPANDED=\"{word}\""))?;
        reader.run(&assignment.commands).ok()?;
        Some(Text(reader.variables.first("EXPANDED").into()))
    };
    words
        .iter()
        .map(|word| expand(word).unwrap_or_else(Text::unsure))
        .collect()
}
