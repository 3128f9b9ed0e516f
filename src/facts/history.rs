//! Who added each line of a mask, and when, by libgit2's blame.

use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;
use git2::{BlameOptions, ErrorCode, Oid, Repository};
use jiff::civil::Date;
use similar::{Algorithm, DiffOp};

use super::FactsError;
use crate::git::config::PARTIAL_CLONE_KEYS;
use crate::git::objects::Objects;
use crate::git::{Git, GitError, Libgit2Repository};

/// What is not UTF-8 is empty here, so that no author line is made of it.
#[derive(Debug)]
pub(crate) struct Author {
    pub(crate) name: String,
    pub(crate) email: String,
}

impl Author {
    /// Whether no mail could reach it: git-svn's `user@UUID`, or `user@localhost` and its like.
    pub(crate) fn has_made_up_address(&self) -> bool {
        let host = self.email.rsplit('@').next().unwrap_or_default();
        host.rsplit_once('.')
            .is_none_or(|(_, ending)| matches!(ending, "(none)" | "localdomain" | "local"))
    }

    fn of(signature: &git2::Signature) -> Self {
        Self {
            name: signature.name().unwrap_or_default().into(),
            email: signature.email().unwrap_or_default().into(),
        }
    }
}

/// The commit that a line comes from.
#[derive(Debug)]
pub(crate) struct Authorship {
    /// The author as `.mailmap` corrects it.
    pub(crate) author: Author,
    pub(crate) author_as_written: Author,
    pub(crate) seconds: i64,
    /// A root commit is usually an import, and proves nothing.
    pub(crate) is_root: bool,
}

impl Authorship {
    /// The author date in UTC.
    pub(crate) fn day(&self) -> Option<Date> {
        super::clock::day_of(self.seconds)
    }
}

struct History {
    repository: Repository,
    top: PathBuf,
    head: Option<Oid>,
    /// `None` where the program is not installed.
    git: Option<Git>,
    _objects: Option<Objects>,
}

impl History {
    fn open(root: &Path) -> Result<Self, GitError> {
        let git = match Git::discover(root) {
            Ok(git) => git,
            Err(GitError::NotInstalled) => {
                let Libgit2Repository { repository, top } = Libgit2Repository::open(root)?;
                let head = repository.refname_to_id("HEAD").ok();
                return Ok(Self {
                    repository,
                    top,
                    head,
                    git: None,
                    _objects: None,
                });
            }
            Err(error) => return Err(error),
        };
        let objects = Objects::open(&git)?;
        let repository = Repository::from_odb(git2::Odb::new()?)?;
        repository.set_odb(&objects.database)?;
        Ok(Self {
            repository,
            top: git.top.clone(),
            head: git.resolve("HEAD")?,
            git: Some(git),
            _objects: Some(objects),
        })
    }

    fn is_shallow(&self) -> Result<bool, GitError> {
        match &self.git {
            Some(git) => Ok(git
                .command("rev-parse")
                .arg("--is-shallow-repository")
                .line()?
                == b"true"),
            None => Ok(self.repository.is_shallow()),
        }
    }

    fn is_partial(&self) -> Result<bool, GitError> {
        if let Some(git) = &self.git {
            return git.is_partial_clone();
        }
        let config = self.repository.config()?;
        Ok(config.entries(Some(PARTIAL_CLONE_KEYS))?.next().is_some())
    }

    /// The file's text in a commit, if it is there.
    fn text_at(&self, commit: Oid, name: &Path) -> Result<Option<String>, GitError> {
        let entry = match self.repository.find_commit(commit)?.tree()?.get_path(name) {
            Err(error) if error.code() == ErrorCode::NotFound => return Ok(None),
            entry => entry?,
        };
        let blob = self.repository.find_blob(entry.id())?;
        Ok(Some(String::from_utf8_lossy(blob.content()).into()))
    }

    fn authorship(&self, id: Oid) -> Result<Authorship, GitError> {
        let commit = self.repository.find_commit(id)?;
        let signature = commit.author();
        Ok(Authorship {
            author: self.mapped(&signature)?,
            author_as_written: Author::of(&signature),
            seconds: signature.when().seconds(),
            is_root: commit.parent_count() == 0,
        })
    }

    fn mapped(&self, signature: &git2::Signature) -> Result<Author, GitError> {
        let Some(git) = &self.git else {
            return Ok(Author::of(
                &self.repository.mailmap()?.resolve_signature(signature)?,
            ));
        };
        let contact = [
            signature.name_bytes(),
            b" <",
            signature.email_bytes(),
            b">\n",
        ]
        .concat();
        let mapped = git
            .command("check-mailmap")
            .arg("--stdin")
            .run_with_input(&contact)?;
        let mapped = String::from_utf8(mapped).unwrap_or_default();
        let (name, email) = mapped.split_once('<').unwrap_or_default();
        Ok(Author {
            name: name.trim().into(),
            email: email.trim_end().trim_end_matches('>').into(),
        })
    }
}

/// Refuses a tree whose history is not all there, where blame would name the wrong person.
pub(crate) fn require_whole(root: &Path) -> Result<(), FactsError> {
    let cause = match find_gap(root) {
        Ok(None) => return Ok(()),
        Ok(Some(gap)) => gap.into(),
        Err(error) => error.to_string(),
    };
    Err(FactsError::Unusable(format!(
        "--from-history needs the whole git history, but {cause}"
    )))
}

fn find_gap(root: &Path) -> Result<Option<&'static str>, GitError> {
    let history = History::open(root)?;
    if history.is_shallow()? {
        return Ok(Some("this clone is shallow; run `git fetch --unshallow`"));
    }
    if history.is_partial()? {
        return Ok(Some(
            "this is a blobless or other partial clone; clone again without `--filter`",
        ));
    }
    Ok(None)
}

struct BlamedLine {
    start: usize,
    /// `None` if the line is uncommitted.
    commit: Option<Rc<Authorship>>,
}

pub(crate) struct Blame {
    lines: Vec<BlamedLine>,
}

impl Blame {
    /// Blames `text`, the present content of the file at `path`.
    pub(crate) fn of(root: &Path, path: &Path, text: &str) -> Result<Self, FactsError> {
        let path = root.join(path);
        let mut blame = Self {
            lines: vec![BlamedLine {
                start: 0,
                commit: None,
            }],
        };
        for (at, _) in text.match_indices('\n') {
            blame.lines.push(BlamedLine {
                start: at + 1,
                commit: None,
            });
        }
        History::open(root)
            .and_then(|history| blame.fill_in(&history, &path, text))
            .map_err(|error| FactsError::unusable(&path, error))?;
        Ok(blame)
    }

    fn fill_in(&mut self, history: &History, path: &Path, text: &str) -> Result<(), GitError> {
        let name = path.strip_prefix(&history.top).unwrap_or(path);
        let Some(head) = history.head else {
            return Ok(());
        };
        let Some(committed) = history.text_at(head, name)? else {
            return Ok(());
        };
        let mut options = BlameOptions::new();
        options.ignore_whitespace(true).newest_commit(head);
        let hunks = history.repository.blame_file(name, Some(&mut options))?;

        let committed = without_white_space(&committed);
        let present = without_white_space(text);
        let mut commits = HashMap::default();
        for step in similar::capture_diff_slices(
            Algorithm::Myers,
            &split_lines(&committed),
            &split_lines(&present),
        ) {
            let DiffOp::Equal {
                old_index,
                new_index,
                len,
            } = step
            else {
                continue;
            };
            for offset in 0..len {
                let Some(hunk) = hunks.get_line(old_index + offset + 1) else {
                    continue;
                };
                let id = hunk.final_commit_id();
                let commit = match commits.entry(id) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(Rc::new(history.authorship(id)?)),
                };
                self.lines[new_index + offset].commit = Some(Rc::clone(commit));
            }
        }
        Ok(())
    }

    /// The commit of the line at this offset.
    pub(crate) fn at(&self, offset: usize) -> Option<Rc<Authorship>> {
        let count = self.lines.partition_point(|line| line.start <= offset);
        self.lines[..count].last()?.commit.clone()
    }
}

/// The line breaks stay.
fn without_white_space(text: &str) -> String {
    text.replace(
        |letter: char| (letter.is_whitespace() && letter != '\n') || letter == '\u{feff}',
        "",
    )
}

fn split_lines(text: &str) -> Vec<&[u8]> {
    text.split('\n').map(str::as_bytes).collect()
}
