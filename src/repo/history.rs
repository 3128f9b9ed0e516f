//! Who added each line of a mask, and when, by `git blame`.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use git2::{BlameOptions, Oid};
use jiff::civil::Date;
use similar::{Algorithm, DiffOp};

use super::FactsError;
use super::git::{Git, GitError};

/// The commit that a line comes from.
#[derive(Debug)]
pub struct Authorship {
    /// Through `.mailmap`.
    pub name: String,
    pub email: String,
    /// The name and the address as the commit has them.
    pub unmapped: [String; 2],
    pub seconds: i64,
    /// A root commit is usually an import, and proves nothing.
    pub is_root: bool,
}

impl Authorship {
    /// The author date in UTC.
    pub fn day(&self) -> Option<Date> {
        Date::constant(1970, 1, 1)
            .checked_add(
                jiff::Span::new()
                    .try_days(self.seconds.div_euclid(24 * 60 * 60))
                    .ok()?,
            )
            .ok()
    }
}

/// Refuses a tree whose history is not all there, where blame would name the wrong person.
pub fn require_whole(root: &Path) -> Result<(), FactsError> {
    let refuse = |cause: &dyn std::fmt::Display| {
        FactsError(format!(
            "--from-history needs the whole git history, but {cause}"
        ))
    };
    let git = Git::discover(root).map_err(|error| refuse(&error))?;
    if git.repository.is_shallow() {
        return Err(refuse(
            &"this clone is shallow; run `git fetch --unshallow`",
        ));
    }
    let config = git.repository.config().map_err(|error| refuse(&error))?;
    let mut partial = config
        .entries(Some(r"^(extensions\.partialclone|remote\..*\.promisor)$"))
        .map_err(|error| refuse(&error))?;
    match partial.next() {
        Some(_) => Err(refuse(
            &"this is a blobless or other partial clone; clone again without `--filter`",
        )),
        None => Ok(()),
    }
}

pub struct Blame {
    /// Where each line starts, and its commit unless it is uncommitted.
    lines: Vec<(usize, Option<Rc<Authorship>>)>,
}

impl Blame {
    /// Blames `text`, the present content of the file at `path`.
    pub fn of(root: &Path, path: &Path, text: &str) -> Result<Self, FactsError> {
        let path = root.join(path);
        Git::discover(root)
            .and_then(|git| Self::ask(&git, &path, text))
            .map_err(|error| FactsError::at(&path, error))
    }

    fn ask(git: &Git, path: &Path, text: &str) -> Result<Self, GitError> {
        let (repository, path) = (&git.repository, git.name_of(path));
        let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let mut lines: Vec<_> = starts.map(|start| (start, None)).collect();
        let Ok(entry) = repository
            .head()
            .and_then(|head| head.peel_to_tree()?.get_path(path))
        else {
            return Ok(Self { lines });
        };
        let committed =
            String::from_utf8_lossy(repository.find_blob(entry.id())?.content()).into_owned();
        let blame =
            repository.blame_file(path, Some(BlameOptions::new().ignore_whitespace(true)))?;
        let words = |text: &str| {
            text.split('\n')
                .map(|line| {
                    line.replace(
                        |letter: char| letter.is_whitespace() || letter == '\u{feff}',
                        "",
                    )
                })
                .collect::<Vec<_>>()
        };
        let (mailmap, mut commits) = (repository.mailmap()?, HashMap::new());
        for step in similar::capture_diff_slices(Algorithm::Myers, &words(&committed), &words(text))
        {
            let DiffOp::Equal {
                old_index,
                new_index,
                len,
            } = step
            else {
                continue;
            };
            for (old, line) in (old_index..).zip(&mut lines[new_index..new_index + len]) {
                let Some(id) = blame.get_line(old + 1).map(|hunk| hunk.final_commit_id()) else {
                    continue;
                };
                line.1 = Some(match commits.get(&id) {
                    Some(known) => Rc::clone(known),
                    None => Rc::clone(
                        commits
                            .entry(id)
                            .or_insert(Rc::new(authorship(repository, &mailmap, id)?)),
                    ),
                });
            }
        }
        Ok(Self { lines })
    }

    /// The commit of the line at this offset.
    pub fn at(&self, offset: usize) -> Option<Rc<Authorship>> {
        self.lines[..self.lines.partition_point(|(start, _)| *start <= offset)]
            .last()?
            .1
            .clone()
    }
}

fn authorship(
    repository: &git2::Repository,
    mailmap: &git2::Mailmap,
    id: Oid,
) -> Result<Authorship, git2::Error> {
    let commit = repository.find_commit(id)?;
    // What is not UTF-8 becomes empty, which no author line can be made of.
    let parts = |author: git2::Signature| {
        [author.name(), author.email()].map(|part| part.unwrap_or_default().to_owned())
    };
    let [name, email] = parts(commit.author_with_mailmap(mailmap)?);
    Ok(Authorship {
        name,
        email,
        unmapped: parts(commit.author()),
        seconds: commit.author().when().seconds(),
        is_root: commit.parent_count() == 0,
    })
}
