//! One eclass, which many ebuilds share.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;
use foldhash::HashSet;

use super::code_words::code_words;
use crate::syntax::manifest::hex_digest;
use crate::syntax::shell::{self, Effects, Program};

/// Looks up an eclass by name.
pub(crate) type FindEclass<'a> = &'a dyn Fn(&str) -> Option<Arc<Eclass>>;

/// `checksum`, `script` and `words` are computed on first use.
pub(crate) struct Eclass {
    pub(crate) name: String,
    /// The root of the repository that contains the eclass.
    pub(crate) root: PathBuf,
    bytes: Vec<u8>,
    checksum: OnceLock<String>,
    script: OnceLock<Option<Program>>,
    words: OnceLock<HashSet<String>>,
}

impl Eclass {
    pub(crate) fn new(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            name: name.into(),
            root: PathBuf::new(),
            bytes,
            checksum: OnceLock::new(),
            script: OnceLock::new(),
            words: OnceLock::new(),
        }
    }

    pub(crate) fn in_repository(self, root: &Path) -> Self {
        Self {
            root: root.into(),
            ..self
        }
    }

    /// The path from its repository's root.
    pub(crate) fn path(&self) -> PathBuf {
        format!("eclass/{}.eclass", self.name).into()
    }

    pub(crate) fn is_readable(&self) -> bool {
        self.script().is_some()
    }

    pub(crate) fn checksum(&self) -> &str {
        self.checksum
            .get_or_init(|| hex_digest::<md5::Md5>(&self.bytes))
    }

    pub(super) fn script(&self) -> Option<&Program> {
        self.script
            .get_or_init(|| shell::parse(&self.source()))
            .as_ref()
    }

    /// What a function of the eclass may do.
    pub(super) fn function(&self, name: &str) -> Option<&Effects> {
        self.script()?.functions.get(name)
    }

    pub(crate) fn source(&self) -> std::borrow::Cow<'_, str> {
        self.bytes.to_str_lossy()
    }

    /// The words in the eclass's code, split at the characters that a USE flag cannot contain.
    pub(crate) fn words(&self) -> &HashSet<String> {
        self.words
            .get_or_init(|| code_words(&self.source()).map(String::from).collect())
    }
}
