//! Runs the `git` program. It never runs a hook, and never fetches.

use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Output, Stdio};

use super::GitError;

pub(crate) struct GitCommand {
    name: &'static str,
    directory: PathBuf,
    command: Command,
}

impl GitCommand {
    pub(super) fn new(directory: &Path, name: &'static str) -> Self {
        Self::with_settings(directory, &[], name)
    }

    pub(super) fn with_settings(directory: &Path, settings: &[&str], name: &'static str) -> Self {
        let mut command = Command::new("git");
        command.arg("-C").arg(directory);
        for setting in ["core.hooksPath=/dev/null"].iter().chain(settings) {
            command.args(["-c", setting]);
        }
        command
            .arg(name)
            .env("GIT_NO_LAZY_FETCH", "1")
            // This prevents fetching in a git that is too old to know `GIT_NO_LAZY_FETCH`.
            .env("GIT_ALLOW_PROTOCOL", "none")
            .env("GIT_OPTIONAL_LOCKS", "0")
            .env("GIT_FLUSH", "1")
            // A few errors are recognized by their English text.
            .env("LANGUAGE", "C")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        Self {
            name,
            directory: directory.into(),
            command,
        }
    }

    pub(crate) fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.command.arg(argument);
        self
    }

    pub(crate) fn args(mut self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        self.command.args(arguments);
        self
    }

    /// Limits the command to these paths, none of which is read as a pattern. No argument may follow.
    pub(super) fn paths(self, paths: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        self.env("GIT_LITERAL_PATHSPECS", "1").arg("--").args(paths)
    }

    pub(crate) fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    pub(crate) fn without_env(mut self, name: &str) -> Self {
        self.command.env_remove(name);
        self
    }

    /// Keeps Ctrl-C and other signals to our process group from stopping git half way.
    pub(crate) fn in_own_process_group(mut self) -> Self {
        self.command.process_group(0);
        self
    }

    /// Use this for a command that may warn at every request, and so would fill a pipe that nobody
    /// reads.
    pub(crate) fn discarding_errors(mut self) -> Self {
        self.command.stderr(Stdio::null());
        self
    }

    /// The standard output.
    pub(crate) fn run(self) -> Result<Vec<u8>, GitError> {
        self.run_with_input(b"")
    }

    pub(crate) fn run_with_input(mut self, input: &[u8]) -> Result<Vec<u8>, GitError> {
        let output = self.output(input)?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            Err(self.failure(&output))
        }
    }

    /// The standard output without its final line end.
    pub(crate) fn line(self) -> Result<Vec<u8>, GitError> {
        self.run().map(without_line_end)
    }

    /// The standard output without its final line end, or `None` for status 1, with which a query
    /// says that it has no answer.
    pub(crate) fn optional_line(mut self) -> Result<Option<Vec<u8>>, GitError> {
        let output = self.output(b"")?;
        match output.status.code() {
            Some(0) => Ok(Some(without_line_end(output.stdout))),
            Some(1) => Ok(None),
            _ => Err(self.failure(&output)),
        }
    }

    /// Starts a command that answers requests until its input ends.
    pub(crate) fn start(mut self) -> Result<Dialogue, GitError> {
        let mut child = self.spawn()?;
        let answers = child
            .stdout
            .take()
            .map(|pipe| BufReader::with_capacity(1 << 16, pipe));
        Ok(Dialogue {
            command: self,
            child: Some(child),
            answers,
        })
    }

    fn spawn(&mut self) -> Result<Child, GitError> {
        self.command.spawn().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => GitError::NotInstalled,
            _ => self.error(error.to_string()),
        })
    }

    fn output(&mut self, input: &[u8]) -> Result<Output, GitError> {
        let child = self.spawn()?;
        feed_and_wait(child, input).map_err(|error| self.error(error.to_string()))
    }

    fn failure(&self, output: &Output) -> GitError {
        let stderr = String::from_utf8_lossy(&output.stderr);
        let words: Vec<&str> = stderr
            .split_whitespace()
            .filter(|&word| word != "fatal:" && word != "error:")
            .collect();
        if words.is_empty() {
            self.error(output.status.to_string())
        } else {
            self.error(words.join(" "))
        }
    }

    fn error(&self, said: String) -> GitError {
        GitError::Failed {
            command: self.name,
            directory: self.directory.clone(),
            said,
        }
    }
}

/// Writes a child's input while its output is read, so that neither pipe can fill up.
pub(crate) fn feed_and_wait(mut child: Child, input: &[u8]) -> io::Result<Output> {
    if input.is_empty() {
        return child.wait_with_output();
    }
    let stdin = child.stdin.take();
    std::thread::scope(|scope| {
        // A child that stops reading has failed. Its exit status says more than the write error, which is ignored.
        std::thread::Builder::new()
            .spawn_scoped(scope, || stdin.map(|mut pipe| pipe.write_all(input)))?;
        child.wait_with_output()
    })
}

fn without_line_end(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.pop_if(|last| *last == b'\n');
    bytes
}

/// A running git command. Dropping it ends its input, and waits for it.
pub(crate) struct Dialogue {
    command: GitCommand,
    child: Option<Child>,
    answers: Option<BufReader<ChildStdout>>,
}

impl Dialogue {
    /// Sends a request, and reads `count` answers that each end in `terminator`.
    pub(crate) fn ask(
        &mut self,
        request: &[u8],
        count: usize,
        terminator: u8,
    ) -> Result<Vec<Vec<u8>>, GitError> {
        self.exchange(request, |output| {
            let mut answers = Vec::with_capacity(count);
            for _ in 0..count {
                let mut answer = Vec::new();
                output.read_until(terminator, &mut answer)?;
                answer
                    .pop_if(|last| *last == terminator)
                    .ok_or(io::ErrorKind::UnexpectedEof)?;
                answers.push(answer);
            }
            Ok(answers)
        })
    }

    /// Sends `request`, and calls `read` to read the answer. If either step fails, the error has git's message.
    pub(super) fn exchange<T>(
        &mut self,
        request: &[u8],
        read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
    ) -> Result<T, GitError> {
        if let Some(input) = self.child.as_mut().and_then(|child| child.stdin.as_mut())
            && let Some(output) = &mut self.answers
            && let Ok(answer) = input.write_all(request).and_then(|()| read(output))
        {
            return Ok(answer);
        }
        self.answers = None;
        match self.child.take().map(Child::wait_with_output) {
            Some(Ok(output)) => Err(self.command.failure(&output)),
            _ => Err(self.command.error("git stopped unexpectedly".into())),
        }
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        // Git would wait for ever if it still had answers to write into an open pipe.
        self.answers = None;
        if let Some(child) = self.child.take() {
            let _ = child.wait_with_output();
        }
    }
}
