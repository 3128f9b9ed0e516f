//! Opens a repository's history, and reads who made a commit.

use std::path::{Path, PathBuf};

use git2::{ErrorCode, Oid, Repository};
use jiff::civil::Date;

use crate::facts::FactsError;
use crate::git::config::PARTIAL_CLONE_KEYS;
use crate::git::objects::Objects;
use crate::git::{Git, GitError, Libgit2Repository};
use crate::syntax::address::normalize_name;
use crate::syntax::mask::author::Person;

/// A name or address that is not UTF-8 is stored as empty, so that no author line is made from it.
#[derive(Debug)]
pub(crate) struct Author {
    pub(crate) name: String,
    pub(crate) email: String,
}

impl Author {
    /// Whether the address cannot receive mail, like git-svn's `user@UUID` or `user@localhost`.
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
    pub(super) id: Oid,
    /// The author as `.mailmap` corrects it.
    pub(crate) author: Author,
    pub(crate) author_as_written: Author,
    pub(crate) seconds: i64,
    /// A root commit is usually an import, so it does not show who wrote a line.
    pub(crate) is_root: bool,
}

impl Authorship {
    /// Whether the author has this name, before or after `.mailmap`.
    pub(crate) fn has_name(&self, name: &str) -> bool {
        [&self.author, &self.author_as_written]
            .iter()
            .any(|author| normalize_name(&author.name) == normalize_name(name))
    }

    pub(crate) fn is_by(&self, person: Person) -> bool {
        let has_address =
            |author: &Author| normalize_name(&author.email) == normalize_name(person.email);
        self.has_name(person.name)
            || has_address(&self.author)
            || has_address(&self.author_as_written)
    }

    /// The author date in UTC.
    pub(crate) fn day(&self) -> Option<Date> {
        crate::facts::clock::day_of(self.seconds)
    }
}

pub(super) struct History {
    pub(super) repository: Repository,
    top: PathBuf,
    pub(super) head: Option<Oid>,
    /// `None` if git is not installed.
    git: Option<Git>,
    _objects: Option<Objects>,
}

impl History {
    pub(super) fn open(root: &Path) -> Result<Self, GitError> {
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

    /// Makes a canonical path relative to the top of the work tree, as git names files.
    pub(super) fn name_of<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.top).unwrap_or(path)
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
    pub(super) fn text_at(&self, commit: Oid, name: &Path) -> Result<Option<String>, GitError> {
        let entry = match self.repository.find_commit(commit)?.tree()?.get_path(name) {
            Err(error) if error.code() == ErrorCode::NotFound => return Ok(None),
            entry => entry?,
        };
        let blob = self.repository.find_blob(entry.id())?;
        Ok(Some(String::from_utf8_lossy(blob.content()).into()))
    }

    pub(super) fn authorship(&self, id: Oid) -> Result<Authorship, GitError> {
        let commit = self.repository.find_commit(id)?;
        let signature = commit.author();
        Ok(Authorship {
            id,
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

/// Refuses a shallow or partial clone, where blame would name the wrong person.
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
            "this is a partial (for example, blobless) clone; clone again without `--filter`",
        ));
    }
    Ok(None)
}
