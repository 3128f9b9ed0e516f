//! All the variables that an ebuild's global scope sets, for comparing two ebuilds.

use std::collections::BTreeMap;

use super::reader::Reader;
use super::{FindEclass, Identity, Text};
use crate::syntax::{BOM, shell};

/// The values that `GlobalScope::of` gives to `WORKDIR` and `FILESDIR`.
pub(crate) const WORK_DIRECTORY: &str = "/work";
pub(crate) const FILES_DIRECTORY: &str = "/files";

pub(crate) struct GlobalScope {
    /// The elements of an array are joined by spaces. `S` starts with its default.
    pub(crate) variables: BTreeMap<String, Text>,
    /// The expansion, inside double quotes, of each word that was passed to `GlobalScope::of`.
    pub(crate) words: Vec<Text>,
    /// False if code that was not read may have set further variables.
    pub(crate) has_seen_all: bool,
}

impl GlobalScope {
    /// `None` if the ebuild cannot be read, or dies.
    pub(crate) fn of(
        source: &str,
        identity: Identity,
        find_eclass: FindEclass,
        words: &[&str],
    ) -> Option<Self> {
        let code = source.trim_start_matches(BOM).replace("\r\n", "\n");
        let script = shell::parse(&format!(
            "unset WORKDIR FILESDIR S; WORKDIR={WORK_DIRECTORY} FILESDIR={FILES_DIRECTORY}; S=${{WORKDIR}}/${{P}}\n{code}"
        ))?;
        let mut reader = Reader::new(&script, identity, find_eclass);
        reader.run_script(&script).ok()?;
        let assigned = reader.variables.assigned();
        let variables = assigned
            .map(|(name, elements)| (name.into(), Text(elements.join(" "))))
            .collect();

        let mut expand = |word: &str| {
            let assignment = shell::parse(&format!("EXPANDED=\"{word}\""))?;
            reader.run(&assignment.commands).ok()?;
            Some(Text(reader.variables.first("EXPANDED").into()))
        };
        let words = words
            .iter()
            .map(|word| expand(word).unwrap_or_else(Text::unsure))
            .collect();
        Some(Self {
            variables,
            words,
            has_seen_all: reader.variables.has_seen_all,
        })
    }

    /// The value is empty if nothing is known to set the variable.
    pub(crate) fn get(&self, name: &str) -> &Text {
        static UNSET: Text = Text(String::new());
        self.variables.get(name).unwrap_or(&UNSET)
    }
}
