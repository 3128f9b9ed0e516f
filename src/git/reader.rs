//! Reads git's objects by their ids, one at a time or as a stream.

use std::fmt::Write;
use std::io::{self, BufRead, Read};
use std::sync::Mutex;

use git2::ErrorCode;

use super::objects::Objects;
use super::program::Dialogue;
use super::{Git, GitError, ObjectId};
use crate::parallel::threads::lock;

/// This many requests fit into any pipe, so writing them never waits for git's answers to be read.
const REQUESTS_AT_ONCE: usize = 120;

/// libgit2 can only read an object whole, so an object above this size is not read at all.
const MAX_WHOLE_READ: usize = 64 << 20;

pub(crate) enum ObjectReader {
    /// `git cat-file`, which reads every kind of repository. Each thread gets a process of its own.
    Program {
        git: Git,
        idle: Mutex<Vec<Dialogue>>,
    },
    Libgit2(Objects),
}

impl ObjectReader {
    pub(crate) fn of_program(git: &Git) -> Self {
        Self::Program {
            git: git.clone(),
            idle: Mutex::default(),
        }
    }

    /// Reads one object. See [`ObjectStream::next`] for the limit.
    pub(crate) fn read(&self, id: ObjectId, limit: usize) -> Result<Vec<u8>, GitError> {
        self.stream(&[id])
            .next(limit)?
            .ok_or(GitError::MissingObject(id))
    }

    /// Much faster than reading each object alone, because git works ahead.
    pub(crate) fn stream<'a>(&'a self, ids: &'a [ObjectId]) -> ObjectStream<'a> {
        ObjectStream {
            reader: self,
            ids,
            unanswered: 0,
            process: None,
        }
    }
}

pub(crate) struct ObjectStream<'a> {
    reader: &'a ObjectReader,
    /// The objects that are not read yet.
    ids: &'a [ObjectId],
    /// How many of `ids` have been requested from git, but not read yet.
    unanswered: usize,
    process: Option<Dialogue>,
}

impl ObjectStream<'_> {
    /// The next object, or `None` if a partial clone has not fetched it. A result longer than `limit`
    /// means that the object is too large, and the result must not be taken as its content.
    pub(crate) fn next(&mut self, limit: usize) -> Result<Option<Vec<u8>>, GitError> {
        let Some(&id) = self.ids.first() else {
            return Ok(None);
        };
        let result = match self.reader {
            ObjectReader::Libgit2(objects) => read_with_libgit2(objects, id, limit),
            ObjectReader::Program { git, idle } => match self.ask_git(git, idle, limit) {
                // Some versions of git stop at the first object that they may not fetch.
                Err(_) if git.is_partial_clone()? => Ok(None),
                result => result,
            },
        };
        self.ids = &self.ids[1..];
        result
    }

    fn ask_git(
        &mut self,
        git: &Git,
        idle: &Mutex<Vec<Dialogue>>,
        limit: usize,
    ) -> Result<Option<Vec<u8>>, GitError> {
        // After a failure the process is gone, and the unanswered requests are sent again to the next process.
        let mut unanswered = std::mem::take(&mut self.unanswered);
        let running = self.process.take().or_else(|| lock(idle).pop());
        let mut process = match running {
            Some(process) => process,
            None => git
                .command_with(&["core.bigFileThreshold=16m"], "cat-file")
                .arg("--batch")
                .discarding_errors()
                .start()?,
        };
        let mut request = String::new();
        if unanswered == 0 {
            for id in self.ids.iter().take(REQUESTS_AT_ONCE) {
                let _ = writeln!(request, "{id}");
                unanswered += 1;
            }
        }
        let object = process.exchange(request.as_bytes(), |answers| read_answer(answers, limit))?;
        self.unanswered = unanswered - 1;
        if self.unanswered == 0 {
            lock(idle).push(process);
        } else {
            self.process = Some(process);
        }
        Ok(object)
    }
}

/// An answer is a line `ID KIND SIZE`, the content and a line end; or the line `ID missing`.
fn read_answer(answers: &mut dyn BufRead, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let mut heading = String::new();
    answers.read_line(&mut heading)?;
    if heading.ends_with(" missing\n") {
        return Ok(None);
    }
    let last_word = heading.trim_end().rsplit(' ').next().unwrap_or_default();
    let size: usize = last_word.parse().map_err(io::Error::other)?;
    let mut content = vec![0; size.min(limit.saturating_add(1))];
    answers.read_exact(&mut content)?;
    let unread = size - content.len() + "\n".len();
    io::copy(&mut answers.take(unread as u64), &mut io::sink())?;
    Ok(Some(content))
}

fn read_with_libgit2(
    objects: &Objects,
    id: ObjectId,
    limit: usize,
) -> Result<Option<Vec<u8>>, GitError> {
    let id = id.to_oid()?;
    let read = || {
        if limit <= MAX_WHOLE_READ && objects.database.read_header(id)?.0 > MAX_WHOLE_READ {
            return Ok(vec![0; limit + 1]);
        }
        Ok::<_, git2::Error>(objects.database.read(id)?.data().into())
    };
    match read() {
        Ok(content) => Ok(Some(content)),
        Err(error) if error.code() == ErrorCode::NotFound => Ok(None),
        Err(error) => Err(error.into()),
    }
}
