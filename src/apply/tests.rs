//! A test-only edit renames, deletes, creates and changes files at random. Applying its diff with
//! `git apply`, writing it and committing it must all give the expected tree.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::commit::{self, Checkouts};
use super::write;
use crate::engine::View;
use crate::files::walk::{Depth, Walk};
use crate::git::blob::{Blob, FileMode};
use crate::output::diff::{self, DiffStyle};
use crate::parallel::Progress;
use crate::plan::{
    ChangeSet, Draft, EditCommand, Plan, Planner, Proposal, Request, Subject, Workspace,
};
use crate::settings::{Choices, CommitBy};
use crate::store::{Disk, Store};

type Files = BTreeMap<PathBuf, Blob>;

const REQUEST: Request = Request {
    view: View::Result,
    keeps_steps: false,
    keeps_manifests: true,
    with_excerpts: false,
    progress: Progress::Hidden,
};
// `a.b` and `a-b` sort between the file `a` and the directory `a` in a git tree.
const DIRECTORIES: [&[u8]; 7] = [
    b"",
    b"a",
    b"a/b",
    b"a/b/files",
    b"a.b",
    b"a-b/with space",
    b"c/caf\xe9",
];
const NAMES: [&str; 5] = ["one", "two.ebuild", "b.x", "with space", "\"quoted\"\n"];
const CONTENTS: [&[u8]; 7] = [
    b"",
    b"one\n",
    b"one\ntwo\n",
    b"no newline",
    b"crlf\r\n",
    b"\0\xff\n\0binary",
    b"--- a/one\n+++ b/one\n",
];

#[derive(Debug, Clone)]
enum Operation {
    Write(PathBuf, Blob),
    Rename(Index, PathBuf),
    Delete(Index),
    Change(Index, Blob),
}

fn any_path() -> impl Strategy<Value = PathBuf> {
    (select(&DIRECTORIES[..]), select(&NAMES[..]))
        .prop_map(|(directory, name)| Path::new(OsStr::from_bytes(directory)).join(name))
}

fn blob(content: &[u8], mode: FileMode) -> Blob {
    Blob {
        content: content.into(),
        mode,
    }
}

fn any_blob() -> impl Strategy<Value = Blob> {
    prop_oneof![
        3 => select(&CONTENTS[..]).prop_map(Blob::regular),
        1 => select(&CONTENTS[..]).prop_map(|content| blob(content, FileMode::Executable)),
        1 => select(&["one", "../a", "/nowhere"][..]).prop_map(|target| blob(target.as_bytes(), FileMode::Link)),
    ]
}

fn any_operation() -> impl Strategy<Value = Operation> {
    prop_oneof![
        1 => (any_path(), any_blob()).prop_map(|(path, file)| Operation::Write(path, file)),
        3 => (any::<Index>(), any_path()).prop_map(|(from, to)| Operation::Rename(from, to)),
        2 => any::<Index>().prop_map(Operation::Delete),
        2 => (any::<Index>(), any_blob()).prop_map(|(which, file)| Operation::Change(which, file)),

    ]
}

/// Applies `operations` to both `draft` and the plain map `files`, and returns the map.
fn shuffle(draft: &mut Draft, mut files: Files, operations: &[Operation]) -> Files {
    for operation in operations {
        let paths: Vec<PathBuf> = files.keys().cloned().collect();
        match operation {
            Operation::Write(path, file) => {
                draft.put(path, file.clone()).unwrap();
                files.insert(path.clone(), file.clone());
            }
            _ if paths.is_empty() => {}
            Operation::Change(which, file) => {
                draft
                    .put(which.get::<PathBuf>(&paths), file.clone())
                    .unwrap();
                files.insert(which.get::<PathBuf>(&paths).clone(), file.clone());
            }
            Operation::Delete(which) => {
                draft.delete(which.get::<PathBuf>(&paths)).unwrap();
                files.remove(which.get::<PathBuf>(&paths));
            }
            Operation::Rename(which, to) => {
                draft.rename(which.get::<PathBuf>(&paths), to).unwrap();
                let file = files.remove(which.get::<PathBuf>(&paths)).unwrap();
                files.insert(to.clone(), file);
            }
        }
    }
    files
}

struct Checkout {
    _scratch: tempfile::TempDir,
    root: PathBuf,
}

impl Checkout {
    fn with(files: &Files) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path().canonicalize().unwrap();
        let name = (
            PathBuf::from("profiles/repo_name"),
            Blob::regular(*b"gentoo\n"),
        );
        for (path, file) in files.clone().into_iter().chain([name]) {
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            if file.is_link() {
                symlink(OsStr::from_bytes(&file.content), path).unwrap();
                continue;
            }
            fs::write(&path, &file.content).unwrap();
            if file.mode == FileMode::Executable {
                fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
            }
        }
        let checkout = Self {
            _scratch: scratch,
            root,
        };
        checkout.git("init -q", b"");
        // These settings override the git configuration of the user who runs the test.
        let config = "[user]\nname = Ada Quill\nemail = ada@example.org\n[commit]\ngpgsign = false\n[core]\nautocrlf = false\nhooksPath = /dev/null\n";
        let mut file = fs::OpenOptions::new()
            .append(true)
            .open(checkout.root.join(".git/config"))
            .unwrap();
        file.write_all(config.as_bytes()).unwrap();
        checkout.git("add -Af", b"");
        checkout.git("commit -qm import", b"");
        checkout
    }

    fn git(&self, arguments: &str, input: &[u8]) -> String {
        let mut child = Command::new("git")
            .args(arguments.split(' '))
            .current_dir(&self.root)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(
            output.status.success(),
            "git {arguments}: {said}\n{}",
            String::from_utf8_lossy(input)
        );
        said
    }

    /// Every file outside `.git` and `profiles`. Asserts that no directory is empty.
    fn files(&self) -> Files {
        let mut files = Files::new();
        let walk = ignore::WalkBuilder::new(&self.root)
            .standard_filters(false)
            .filter_entry(|entry| entry.file_name() != ".git" && entry.file_name() != "profiles")
            .build();
        for entry in walk.map(Result::unwrap) {
            if entry.file_type().unwrap().is_dir() {
                assert_ne!(Disk.list(entry.path()).unwrap(), [], "{:?}", entry.path());
            } else {
                let path = entry.path().strip_prefix(&self.root).unwrap();
                files.insert(path.into(), Disk.blob(entry.path()).unwrap().unwrap());
            }
        }
        files
    }

    fn workspace(&self, store: &Arc<dyn Store>, by: CommitBy) -> Workspace {
        let walk = Walk::of(std::slice::from_ref(&self.root), Depth::Roots);
        let choices = Choices {
            commit_by: Some(by),
            ..Choices::default()
        };
        Workspace::open(walk, &choices, store).unwrap()
    }

    fn on_disk(&self) -> Workspace {
        let store: Arc<dyn Store> = Arc::new(Disk);
        self.workspace(&store, CommitBy::Package)
    }

    fn commit(&self, by: CommitBy, edit: impl Fn(&mut Draft)) -> anyhow::Result<()> {
        let checkouts = Checkouts::open(&[&self.root], &|_| {})?;
        let workspace = self.workspace(&checkouts.store(), by);
        let mut plan = plan(&workspace, edit)?;
        commit::commit(&mut plan, &checkouts, None, Progress::Hidden)?;
        assert!(
            plan.report.diagnostics.is_empty(),
            "{:?}",
            plan.report.diagnostics
        );
        assert_eq!(self.git("status --porcelain", b""), "");
        assert_eq!(self.git("fsck --strict --no-dangling", b""), "");
        Ok(())
    }
}

/// An edit command that proposes one change set: the changes that the function makes to a draft.
struct Drafted<'a>(&'a dyn Fn(&mut Draft));

impl EditCommand for Drafted<'_> {
    fn propose<'a>(&self, workspace: &'a Workspace, _: Request) -> anyhow::Result<Proposal<'a>> {
        let repo = &workspace.repos[0];
        let mut draft = Draft::of(repo, "shuffle");
        self.0(&mut draft);
        let set =
            ChangeSet::with_summary(repo, Subject::Everything, "shuffle".into(), draft.changes());
        Ok(Proposal {
            planner: Planner::AllOrNothing,
            sets: vec![set],
            ..Proposal::default()
        })
    }
}

fn plan(workspace: &Workspace, edit: impl Fn(&mut Draft)) -> anyhow::Result<Plan<'_>> {
    Plan::new(workspace, Some(&Drafted(&edit)), REQUEST)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_diff_the_write_and_the_commit_give_one_tree(
        files in prop::collection::btree_map(any_path(), any_blob(), 0..12),
        operations in prop::collection::vec(any_operation(), 1..12),
        by in select(&[CommitBy::Package, CommitBy::Run][..]),
    ) {
        let checkout = Checkout::with(&files);
        let workspace = checkout.on_disk();
        let expected = shuffle(&mut Draft::of(&workspace.repos[0], "shuffle"), files.clone(), &operations);
        let mut planned = plan(&workspace, |draft| drop(shuffle(draft, files.clone(), &operations))).unwrap();

        let mut patch = Vec::new();
        diff::write(&mut patch, &planned.series, Path::new(""), DiffStyle::Exact).unwrap();
        if !patch.is_empty() {
            checkout.git("apply --whitespace=nowarn", &patch);
        }
        prop_assert_eq!(&checkout.files(), &expected, "after git apply");

        checkout.git("reset -q --hard", b"");
        checkout.git("clean -qfdx", b"");
        write::write_all(&mut planned, Progress::Hidden);
        prop_assert_eq!(&checkout.files(), &expected, "after the write");

        // A commit accepts both a clean work tree and one that is written already.
        if operations.len() % 2 == 0 {
            checkout.git("reset -q --hard", b"");
            checkout.git("clean -qfdx", b"");
        }
        checkout.commit(by, |draft| drop(shuffle(draft, files.clone(), &operations))).unwrap();
        prop_assert_eq!(&checkout.files(), &expected, "after the commit");
    }
}

fn files(list: &[(&str, &str)]) -> Files {
    list.iter()
        .map(|(path, content)| (path.into(), Blob::regular(content.as_bytes())))
        .collect()
}

fn move_package(draft: &mut Draft) {
    draft
        .rename(
            Path::new("a/old/old-1.ebuild"),
            Path::new("b/new/new-1.ebuild"),
        )
        .unwrap();
}

#[test]
fn the_manifest_follows_whatever_a_draft_changes() {
    let manifest = "EBUILD old-1.ebuild 0 MD5 0\nMISC metadata.xml 1 MD5 0\n";
    let checkout = Checkout::with(&files(&[
        ("a/old/old-1.ebuild", ""),
        ("a/old/metadata.xml", "x"),
        ("a/old/Manifest", manifest),
    ]));
    let edit = |draft: &mut Draft| {
        move_package(draft);
        draft
            .put(Path::new("a/old/metadata.xml"), Blob::regular(*b"abc"))
            .unwrap();
    };
    checkout.commit(CommitBy::Package, edit).unwrap();
    assert_eq!(
        checkout.git("show HEAD:a/old/Manifest", b""),
        "MISC metadata.xml 3 MD5 900150983cd24fb0d6963f7d28e17f72\n"
    );
}

#[test]
fn a_commit_refuses_to_lose_uncommitted_work() {
    for (path, cause) in [
        ("a/old/old-1.ebuild", "has uncommitted edits"),
        ("b/new/new-1.ebuild", "is untracked"),
    ] {
        let checkout = Checkout::with(&files(&[("a/old/old-1.ebuild", ""), ("b/new/x", "")]));
        fs::write(checkout.root.join(path), "work").unwrap();
        let before = checkout.files();
        let result = checkout.commit(CommitBy::Package, move_package);
        assert!(result.unwrap_err().to_string().contains(cause), "{path}");
        assert_eq!(checkout.files(), before);
    }
}

#[test]
fn a_series_that_cannot_be_written_leaves_everything_as_it_was() {
    let checkout = Checkout::with(&files(&[("a/old/old-1.ebuild", "")]));
    let workspace = checkout.on_disk();
    let mut planned = plan(&workspace, move_package).unwrap();
    fs::write(checkout.root.join("a/old/old-1.ebuild"), "work").unwrap();
    write::write_all(&mut planned, Progress::Hidden);
    assert!(
        planned.report.diagnostics[0]
            .message
            .problem
            .contains("changed on disk")
    );
    assert_eq!(checkout.files(), files(&[("a/old/old-1.ebuild", "work")]));
}

#[test]
fn a_draft_touches_nothing_outside_the_repository() {
    let mut given = files(&[("a/file", "")]);
    given.insert("link".into(), blob(b"..", FileMode::Link));
    let checkout = Checkout::with(&given);
    let workspace = checkout.on_disk();
    let mut draft = Draft::of(&workspace.repos[0], "shuffle");
    for path in [
        "../x",
        "/x",
        "a/../../x",
        "link/x",
        ".git/x",
        "a/file/x",
        "a",
    ] {
        assert!(
            draft.put(Path::new(path), Blob::regular(*b"")).is_err(),
            "{path}"
        );
        assert!(
            draft.rename(Path::new("a/file"), Path::new(path)).is_err(),
            "{path}"
        );
    }
    assert!(draft.repo.files_below(Path::new("link")).is_err());
}
