//! A fresh overlay beside its master, and the real binary, cut off from the user's configuration.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::case::Case;
use super::{Files, HERD, PROJECT, manifest_line, package, read_tree};

pub fn binary() -> PathBuf {
    std::env::var_os("GLEPFIX").map_or(env!("CARGO_BIN_EXE_glepfix").into(), |path| {
        fs::canonicalize(path).unwrap()
    })
}

pub struct Sandbox {
    _scratch: tempfile::TempDir,
    pub top: PathBuf,
    /// Commands run here.
    pub root: PathBuf,
}

/// The moment before the `count`th system call of a name, from 1.
#[derive(Debug)]
pub struct KillPoint {
    call: String,
    count: usize,
}

pub struct Ran {
    command: String,
    pub status: Option<i32>,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

/// A run whose output cannot be looked at until its exit status is checked. So no test can take a
/// crash for an empty output.
#[must_use = "check the exit status"]
pub struct Unchecked(Ran);

impl Unchecked {
    #[track_caller]
    pub fn exits(self, status: i32) -> Ran {
        self.exits_with_one_of(&[status])
    }

    /// Accepts the statuses of a run on input that may have errors.
    #[track_caller]
    pub fn does_its_job(self) -> Ran {
        self.exits_with_one_of(&[0, 1])
    }

    #[track_caller]
    pub fn exits_with_one_of(self, statuses: &[i32]) -> Ran {
        let Self(ran) = self;
        assert!(
            ran.status.is_some_and(|status| statuses.contains(&status)),
            "expected a status in {statuses:?}, but {}",
            ran.describe()
        );
        ran
    }
}

impl Ran {
    pub fn of(command: &mut Command, input: &[u8]) -> Unchecked {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let [out, err] = [&output.stdout, &output.stderr]
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Unchecked(Self {
            command: format!("{:?}", command.get_args()),
            status: output.status.code(),
            bytes: output.stdout,
            out,
            err,
        })
    }

    fn describe(&self) -> String {
        let start = |text: &str| text.chars().take(4000).collect::<String>();
        format!(
            "{} exits {:?}\n--- stdout\n{}--- stderr\n{}",
            self.command,
            self.status,
            start(&self.out),
            start(&self.err)
        )
    }

    /// Checks standard output.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(
            self.out.contains(text),
            "expected {text:?} on stdout, but {}",
            self.describe()
        );
        self
    }

    /// Checks standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.err.contains(text),
            "expected {text:?} on stderr, but {}",
            self.describe()
        );
        self
    }

    #[track_caller]
    pub fn omits(self, text: &str) -> Self {
        assert!(
            !self.out.contains(text) && !self.err.contains(text),
            "did not expect {text:?}, but {}",
            self.describe()
        );
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|error| panic!("{error}: {}", self.describe()))
    }

    /// The findings of a run with `--output-format json`.
    pub fn findings(&self) -> Vec<serde_json::Value> {
        self.json().as_array().unwrap().clone()
    }
}

impl Sandbox {
    pub fn empty() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let top = scratch.path().canonicalize().unwrap();
        fs::create_dir(top.join("overlay")).unwrap();
        Self {
            root: top.join("overlay"),
            top,
            _scratch: scratch,
        }
    }

    /// `snapshots/base.txt`. Its master is `../upstream`, where glepfix does not look by itself.
    pub fn without_master() -> Self {
        let sandbox = Self::empty();
        sandbox.lay_out(&Case::read(&Path::new(PROJECT).join("snapshots/base.txt")).given);
        sandbox
    }

    /// The same, with the master next door under its own name.
    pub fn new() -> Self {
        let sandbox = Self::without_master();
        fs::rename(sandbox.top.join("upstream"), sandbox.top.join("gentoo")).unwrap();
        sandbox
    }

    /// The same, and the ebuilds of `app-misc/demo` have these flags.
    pub fn with_flags(flags: &str) -> Self {
        let sandbox = Self::new();
        for version in ["1.0", "2.0"] {
            sandbox.write(
                format!("app-misc/demo/demo-{version}.ebuild"),
                format!("EAPI=8\nIUSE=\"{flags}\"\n"),
            );
        }
        sandbox
    }

    /// Adds a package with a herd and a thick Manifest.
    pub fn add_untidy(&self, name: &str) -> &Self {
        let metadata = package(&format!(
            "{HERD}\n<use><flag name='a'>Of {name}</flag></use>"
        ));
        self.write(
            format!("{name}/Manifest"),
            manifest_line(metadata.as_bytes()),
        )
        .write(format!("{name}/metadata.xml"), metadata)
    }

    pub fn lay_out(&self, files: &Files) {
        files
            .iter()
            .for_each(|(path, content)| _ = self.write(path, content));
    }

    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn script(&self, path: &str, body: &str) -> String {
        // Written by a child, since a file that this process has open for writing cannot be run.
        let path = self.top.join(path).to_str().unwrap().to_owned();
        Ran::of(
            self.command("sh")
                .args(["-c", "cat > \"$0\" && chmod +x \"$0\"", &path]),
            format!("#!/bin/sh\n{body}\n").as_bytes(),
        )
        .exits(0);
        path
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn files(&self) -> Files {
        read_tree(&self.root)
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let programs = binary().parent().unwrap().to_owned();
        let path = std::env::join_paths(
            [programs]
                .into_iter()
                .chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())),
        )
        .unwrap();
        let mut command = Command::new(program);
        command
            .current_dir(&self.root)
            .env_clear()
            .env("PATH", path)
            .env("GIT_CONFIG_NOSYSTEM", "1");
        command.envs(
            ["HOME", "PORTAGE_CONFIGROOT", "GIT_CEILING_DIRECTORIES"].map(|name| (name, &self.top)),
        );
        command
    }

    /// The arguments are split at spaces.
    pub fn glepfix(&self, arguments: &str) -> Command {
        let mut command = self.command(binary());
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Unchecked {
        Ran::of(&mut self.glepfix(arguments), b"")
    }

    pub fn shell(&self, script: &str) -> Unchecked {
        Ran::of(self.command("bash").args(["-c", script]), b"")
    }

    /// Makes a whole run, and lists those of some system calls that succeed in it. A kill at any
    /// other of them would leave the same files as one at the next of these.
    #[track_caller]
    pub fn kill_points(&self, calls: &[&str], arguments: &str) -> Vec<KillPoint> {
        // With `?`, strace accepts a call that this processor lacks.
        let calls: Vec<String> = calls.iter().map(|call| format!("?{call}")).collect();
        let calls = calls.join(",");
        self.shell(&format!(
            "strace -qq -o ../trace -e signal=none -e 'trace={calls}' glepfix {arguments} -j 1"
        ))
        .exits(0);
        let mut counts = BTreeMap::<&str, usize>::new();
        let mut points = Vec::new();
        let trace = self.read("../trace");
        for line in trace.lines() {
            let (call, _) = line.split_once('(').unwrap();
            let count = counts.entry(call).or_default();
            *count += 1;
            let (_, result) = line.rsplit_once(" = ").unwrap();
            if !result.starts_with("-1") {
                points.push(KillPoint {
                    call: call.into(),
                    count: *count,
                });
            }
        }
        points
    }

    #[track_caller]
    pub fn run_and_kill_at(&self, point: &KillPoint, arguments: &str) {
        const KILLED_IN_SHELL: i32 = 128 + 9;
        let KillPoint { call, count } = point;
        let inject = format!("inject={call}:signal=KILL:when={count}");
        let ran = self.shell(&format!(
            "strace -o /dev/null -e trace={call} -e {inject} glepfix {arguments} -j 1; exit $?"
        ));
        ran.exits(KILLED_IN_SHELL);
        self.wait_for_git();
    }

    /// A git that a killed run has started may still be at work, and holds this lock.
    #[track_caller]
    pub fn wait_for_git(&self) {
        self.shell("flock .git/objects true").exits(0);
    }

    /// Root may read and write anything, so it runs a copy of the program as nobody.
    pub fn run_unprivileged(&self, arguments: &str) -> Unchecked {
        self.shell("install -m 755 \"$(command -v glepfix)\" ..")
            .exits(0);
        let mut command = self.command(self.top.join("glepfix"));
        if rustix::process::getuid().is_root() {
            command.uid(65534);
        }
        Ran::of(command.args(arguments.split_whitespace()), b"")
    }

    #[track_caller]
    pub fn git(&self, arguments: &str) -> String {
        self.shell(&format!("git {arguments}"))
            .exits(0)
            .out
            .trim_end()
            .into()
    }

    /// Runs `init`, and returns the pre-commit configuration that it prints.
    pub fn hook_of_init(&self) -> String {
        let printed = self.run("init").exits(0).out;
        printed[printed.find("repos:").unwrap()..printed.find("In CI, run:").unwrap()].to_owned()
    }

    /// Makes a git repository with one commit of everything.
    pub fn put_into_git(&self) -> &Self {
        self.write(
            "../.gitconfig",
            "[user]\nname = Ada Quill\nemail = ada@example.org\n[gc]\nauto = 0\n",
        );
        self.git("init -q -b main && git add -A && git commit -qm import");
        self
    }

    /// The summaries since the first commit, oldest first.
    pub fn summaries(&self) -> Vec<String> {
        self.git("log --reverse --format=%s")
            .lines()
            .skip(1)
            .map(Into::into)
            .collect()
    }

    #[track_caller]
    pub fn apply(&self, patch: &[u8]) {
        if !patch.is_empty() {
            Ran::of(
                self.command("git").args(["apply", "--whitespace=nowarn"]),
                patch,
            )
            .exits(0);
        }
    }

    /// Checks that each Manifest line for a `metadata.xml` is right.
    #[track_caller]
    pub fn assert_manifests_hold(&self) {
        let files = self.files();
        for (path, manifest) in files.iter().filter(|(path, _)| path.ends_with("Manifest")) {
            assert_eq!(
                String::from_utf8_lossy(manifest),
                manifest_line(&files[&path.with_file_name("metadata.xml")]),
                "{}",
                path.display()
            );
        }
    }
}
