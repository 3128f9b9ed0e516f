//! Reads what an ebuild's global scope sets, without running anything. What cannot be worked out
//! from the text is marked as unsure.

mod braces;
mod builtins;
pub(crate) mod cache;
mod eclasses;
mod expansion;
mod forgetting;
mod parameters;
mod pattern;
mod possible_flags;
mod reader;
#[cfg(test)]
mod tests;
mod text;
mod variables;
mod versions;

use std::path::Path;
use std::sync::Arc;

pub(crate) use eclasses::{Eclass, FindEclass};
pub(crate) use text::{Text, TextWord};

use super::shell;
use super::shell::lexer::Lexed;
use super::version::Version;

/// A larger ebuild or eclass is not read.
pub(crate) const MAX_SIZE: usize = 1 << 20;

const DEPENDENCY_VARIABLES: [&str; 5] = ["BDEPEND", "DEPEND", "IDEPEND", "PDEPEND", "RDEPEND"];

/// What an ebuild's path says.
#[derive(Clone, Copy)]
pub(crate) struct Identity<'a> {
    pub(crate) category: &'a str,
    pub(crate) package: &'a str,
    pub(crate) version: Version<'a>,
}

impl<'a> Identity<'a> {
    /// `path` starts at the repository's root.
    pub(crate) fn of_path(path: &'a Path) -> Option<Self> {
        let (package_name, file) = path.to_str()?.rsplit_once('/')?;
        let (category, package) = package_name.split_once('/')?;
        let version = file
            .strip_suffix(".ebuild")?
            .strip_prefix(package)?
            .strip_prefix('-')?;
        Some(Self {
            category,
            package,
            version: Version::parse(version)?,
        })
    }
}

#[derive(Default)]
pub(crate) struct Values {
    pub(crate) description: Text,
    pub(crate) homepage: Text,
    pub(crate) src_uri: Text,
    pub(crate) git_uri: Text,
    /// The slot, and after a `/` any subslot.
    pub(crate) slot: Text,
    /// `DEPEND`, `RDEPEND` and their kin, one after the other. Only [`cache::CacheEntry::dependencies`] gives
    /// those of the cache, since they are long and seldom needed.
    pub(crate) dependencies: Text,
    /// The flags that the ebuild itself puts into `IUSE`. If the values come from the cache, these
    /// are all flags.
    pub(crate) own_flags: Text,
    /// The flags that the ebuild's eclasses add.
    pub(crate) eclass_flags: Text,
    /// The eclasses that may be inherited, directly or not. The list is empty if the values come
    /// from the cache.
    pub(crate) eclasses: Vec<Arc<Eclass>>,
    /// Whether there may be more.
    pub(crate) has_unread_eclass: bool,
    /// Further flags that the eclasses may add. A gap in one stands for any text.
    pub(crate) possible_flags: Text,
}

impl Values {
    pub(crate) fn unsure() -> Self {
        Self {
            description: Text::unsure(),
            homepage: Text::unsure(),
            src_uri: Text::unsure(),
            git_uri: Text::unsure(),
            slot: Text::unsure(),
            dependencies: Text::unsure(),
            own_flags: Text::unsure(),
            has_unread_eclass: true,
            ..Self::default()
        }
    }

    /// About how many bytes the values take.
    pub(crate) fn size(&self) -> usize {
        let texts = [
            &self.description,
            &self.homepage,
            &self.src_uri,
            &self.git_uri,
            &self.slot,
            &self.dependencies,
            &self.own_flags,
            &self.eclass_flags,
            &self.possible_flags,
        ];
        texts.iter().map(|text| text.0.len()).sum()
    }

    /// The slot without its subslot, if that part is known.
    pub(crate) fn known_slot(&self) -> Option<&str> {
        let slot = self.slot.0.split('/').next()?;
        text::known(slot)
            .map(str::trim)
            .filter(|slot| !slot.is_empty())
    }

    /// The flags that are certainly in `IUSE`, without their `+` or `-`.
    pub(crate) fn known_flags(&self) -> impl Iterator<Item = &str> {
        let words = self
            .own_flags
            .known_words()
            .chain(self.eclass_flags.known_words());
        words.map(|word| word.trim_start_matches(['+', '-']))
    }
}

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

/// The runs of the characters that a flag may have, outside comments. Each comes as it is, and
/// without the `+` or `-` that it may start with.
pub(crate) fn code_words(source: &str) -> impl Iterator<Item = &str> {
    let is_other =
        |character: char| !character.is_ascii_alphanumeric() && !"+_@-".contains(character);
    let code = Lexed::of(source).without_comments(source);
    let words = code.into_iter().flat_map(move |part| part.split(is_other));
    words
        .filter(|word| !word.is_empty())
        .flat_map(|word| [word, word.trim_start_matches(['+', '-'])])
}
