//! The conversions between a file in the work tree and its blob: line ends, `ident`, encodings and filter drivers. Git
//! does the converting, and is started for a file only if a conversion can change that file.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use foldhash::HashMap;
use git2::Oid;

use super::objects::{ObjectKind, object_id, parse_id};
use super::program::{Dialogue, GitCommand};
use super::{Git, GitError};
use crate::parallel::threads::lock;

const ATTRIBUTES: [&str; 4] = ["filter", "working-tree-encoding", "ident", "eol"];
/// For each attribute, git answers with the path, the attribute and its value.
const FIELDS_IN_ANSWER: usize = 3 * ATTRIBUTES.len();

pub(crate) struct Filters {
    git: Git,
    /// Whether the configuration may ask for CRLF in the work tree.
    may_add_crlf: bool,
    /// `git check-attr`, started on first use.
    attributes: Mutex<Option<Dialogue>>,
    known: Mutex<HashMap<PathBuf, FileConversion>>,
}

/// What a file's attributes ask for.
#[derive(Clone, Copy)]
struct FileConversion {
    /// A filter driver or an encoding, which may change anything.
    is_arbitrary: bool,
    has_ident: bool,
    has_crlf: bool,
}

impl FileConversion {
    fn of(answer: &[impl AsRef<[u8]>]) -> Self {
        let value = |attribute: &str| {
            let mut records = answer.chunks_exact(3);
            let record = records.find(|record| record[1].as_ref() == attribute.as_bytes());
            record.map_or(&b"unspecified"[..], |record| record[2].as_ref())
        };
        let is_set = |attribute| !matches!(value(attribute), b"unspecified" | b"unset");
        Self {
            is_arbitrary: is_set("filter") || is_set("working-tree-encoding"),
            has_ident: is_set("ident"),
            has_crlf: value("eol") == b"crlf",
        }
    }

    fn may_change(self, content: &[u8]) -> bool {
        self.is_arbitrary || (self.has_ident && memchr::memmem::find(content, b"$Id").is_some())
    }
}

impl Filters {
    pub(crate) fn new(git: &Git) -> Result<Self, GitError> {
        // `core.autocrlf` is a boolean, or `input`.
        let autocrlf = git
            .text_setting("core.autocrlf")?
            .unwrap_or_else(|| "input".into());
        let may_add_crlf = git
            .text_setting("core.eol")?
            .is_some_and(|eol| eol.eq_ignore_ascii_case("crlf"))
            || (!autocrlf.eq_ignore_ascii_case("input")
                && git.bool_setting("core.autocrlf")? == Some(true));
        Ok(Self {
            git: git.clone(),
            may_add_crlf,
            attributes: Mutex::default(),
            known: Mutex::default(),
        })
    }

    /// The id of the blob that `git add` would make of this content.
    pub(crate) fn clean_id(&self, name: &Path, content: &[u8]) -> Result<Oid, GitError> {
        if self.is_stored_as_it_is(name, content)? {
            return Ok(object_id(ObjectKind::Blob, content));
        }
        parse_id(&hash_object(&self.git, name).run_with_input(content)?)
    }

    /// Whether git is certain to store `content` unchanged.
    pub(crate) fn is_stored_as_it_is(&self, name: &Path, content: &[u8]) -> Result<bool, GitError> {
        Ok(!content.contains(&b'\r') && !self.conversion(name)?.may_change(content))
    }

    /// Runs git to convert `content` to a blob and to store the blob.
    pub(crate) fn store(&self, name: &Path, content: &[u8]) -> Result<Oid, GitError> {
        parse_id(
            &hash_object(&self.git, name)
                .arg("-w")
                .run_with_input(content)?,
        )
    }

    /// The file that `git checkout` would make of a blob.
    pub(crate) fn smudge(&self, name: &Path, id: Oid, blob: Vec<u8>) -> Result<Vec<u8>, GitError> {
        let conversion = self.conversion(name)?;
        if !conversion.may_change(&blob) && !conversion.has_crlf && !self.may_add_crlf {
            return Ok(blob);
        }
        self.git
            .command("cat-file")
            .arg("--filters")
            .arg(path_option(name))
            .arg(id.to_string())
            .run()
    }

    /// Reads and caches the attributes of many files at once, which is far quicker than one by one.
    pub(crate) fn ask_ahead(&self, names: &[PathBuf]) -> Result<(), GitError> {
        let request: Vec<u8> = names.iter().flat_map(|name| request_for(name)).collect();
        let output = self.check_attributes().run_with_input(&request)?;
        let fields: Vec<&[u8]> = output.split(|&byte| byte == 0).collect();
        let conversions = fields
            .chunks_exact(FIELDS_IN_ANSWER)
            .map(FileConversion::of);
        lock(&self.known).extend(names.iter().cloned().zip(conversions));
        Ok(())
    }

    fn conversion(&self, name: &Path) -> Result<FileConversion, GitError> {
        if let Some(&known) = lock(&self.known).get(name) {
            return Ok(known);
        }
        let mut attributes = lock(&self.attributes);
        let dialogue = match &mut *attributes {
            Some(dialogue) => dialogue,
            unstarted => unstarted.insert(self.check_attributes().discarding_errors().start()?),
        };
        let answer = dialogue.ask(&request_for(name), FIELDS_IN_ANSWER, 0)?;
        Ok(FileConversion::of(&answer))
    }

    fn check_attributes(&self) -> GitCommand {
        self.git
            .command("check-attr")
            .args(["--stdin", "-z"])
            .args(ATTRIBUTES)
    }
}

fn request_for(name: &Path) -> Vec<u8> {
    [name.as_os_str().as_bytes(), b"\0"].concat()
}

fn path_option(name: &Path) -> OsString {
    let mut option = OsString::from("--path=");
    option.push(name);
    option
}

/// The command that makes a blob of its input, with the conversions that apply to the file `name`.
pub(super) fn hash_object(git: &Git, name: &Path) -> GitCommand {
    git.command("hash-object")
        .arg("--stdin")
        .arg(path_option(name))
}
