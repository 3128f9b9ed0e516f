//! What must hold for every edit: beside uncommitted work, and after a kill.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::rules::moved::ebuild_line;
use crate::support::generate::Dice;
use crate::support::*;

const EDITS_OF_ONE_FILE: [&str; 12] = [
    "maintainer add bo@example.org",
    "maintainer set bo@example.org",
    "maintainer drop ann@example.org",
    "maintainer rename ann@example.org bo@example.org",
    "flag add cli Text app-misc/demo",
    "flag drop gui app-misc/demo",
    "upstream add pypi:demo app-misc/demo",
    "upstream drop github",
    "upstream set doc https://example.org/ app-misc/demo",
    "mask add app-misc/user --reason Broken.",
    "mask add app-misc/old --removal 2030-01-01",
    "mask drop app-misc/old",
];
const RENAME_FLAG: &str = "flag rename gui qt6";
const MOVE: &str = "move app-misc/demo dev-libs/shiny --pn old";
const REMOVE: &str = "remove app-misc/demo app-misc/user";
const REMOVE_DUE: &str = "remove --due";
const HAND_OVER: &str = "remove app-misc/demo --moved-to dev-libs/libbar";
const EDITS_OF_MANY_FILES: [&str; 5] = [RENAME_FLAG, MOVE, REMOVE, REMOVE_DUE, HAND_OVER];

/// Each is a shell command for the file `$f`. `work` adds a line that git does not have.
const STATES: [&str; 10] = [
    "work",
    "work && git add $f",
    "rm $f",
    "git rm -q $f",
    "git rm -q --cached $f && git commit -qm untrack && work",
    "git rm -q --cached $f && git commit -qm untrack && work && echo /$f > .git/info/exclude",
    "git update-index --assume-unchanged $f && work",
    "git update-index --skip-worktree $f && work",
    "git sparse-checkout set --no-cone '/*' \"!/$f\"",
    "rm $f && ln -s ../my-work $f",
];
/// What the user's work has in it, in a file or as the target of a link.
const MARK: &str = "my-work";
const WORK: &str = "work() { case $f in
    *.xml) echo '<!-- my-work -->' ;;
    */Manifest) echo 'DIST my-work 1 MD5 0' ;;
    */updates/*) echo 'move a/my-work a/mine' ;;
    *) printf '\\n# my-work\\na/mine gui\\n' ;;
esac >> $f; }";

/// An overlay in git, with a copy beside it from which [`reset`] restores it.
fn checkout() -> Sandbox {
    let sandbox = Sandbox::new();
    let ebuild = "EAPI=8\nSRC_URI=\"https://example.org/${P}.tar.xz\"\n";
    let metadata = package(&format!(
        "{ANN}\n<use>\n\t<flag name=\"gui\">Window</flag>\n</use>\n<upstream>\n\t<remote-id type=\"github\">a/b</remote-id>\n</upstream>"
    ));
    let rites = "# Bo Reed <bo@example.org> (2024-03-09)\n# Dead.\n# Removal on 2024-04-08.  Bug #900100.\n";
    sandbox.shell("rm app-misc/demo/demo-2.0.ebuild").exits(0);
    sandbox
        .write("app-misc/demo/demo-1.0.ebuild", ebuild)
        .write("app-misc/demo/files/deep/fix.patch", "fix\n")
        .write(
            "app-misc/demo/Manifest",
            ebuild_line("demo-1.0.ebuild", ebuild) + &manifest_line(metadata.as_bytes()),
        )
        .write(DEMO, metadata)
        .write("app-misc/user/user-1.ebuild", "RDEPEND=app-misc/demo\n")
        .write("app-misc/old/old-1.ebuild", "EAPI=8\n")
        .write("net-misc/gone/gone-1.ebuild", "EAPI=8\n")
        .write(MASK, format!("{rites}app-misc/old\nnet-misc/gone\n"))
        .write(USE_MASK, "app-misc/demo gui\n")
        .write("profiles/updates/1Q-2020", "move a/first a/second\n")
        .write("profiles/updates/1Q-2021", "move a/second app-misc/demo\n")
        .put_into_git()
        .shell("rm -r .git/hooks && cp -a . ../start")
        .exits(0);
    sandbox
}

/// Restores the overlay, and then runs a command in it.
#[track_caller]
fn reset(sandbox: &Sandbox, command: &str) {
    sandbox
        .shell(&format!(
            "find . -mindepth 1 -delete && cp -a ../start/. . && git update-index --refresh && {command}"
        ))
        .exits(0);
}

#[derive(Debug, PartialEq, Eq)]
enum Item {
    Directory,
    File {
        content: String,
        is_executable: bool,
    },
    Link(PathBuf),
}

type WorkTree = BTreeMap<PathBuf, Item>;

fn work_tree(sandbox: &Sandbox) -> WorkTree {
    let mut walk = ignore::WalkBuilder::new(&sandbox.root);
    walk.standard_filters(false)
        .filter_entry(|entry| entry.file_name() != ".git");
    let mut items = WorkTree::new();
    for entry in walk.build().map(Result::unwrap) {
        let (path, metadata) = (entry.path(), entry.metadata().unwrap());
        let item = if metadata.is_dir() {
            Item::Directory
        } else if metadata.is_symlink() {
            Item::Link(path.read_link().unwrap())
        } else {
            Item::File {
                content: std::fs::read_to_string(path).unwrap(),
                is_executable: metadata.permissions().mode() & 0o100 != 0,
            }
        };
        items.insert(path.strip_prefix(&sandbox.root).unwrap().into(), item);
    }
    items
}

fn files_of(sandbox: &Sandbox) -> WorkTree {
    let mut files = work_tree(sandbox);
    files.retain(|_, item| *item != Item::Directory);
    files
}

fn has_mark(tree: &WorkTree) -> bool {
    format!("{tree:?}").contains(MARK)
}

/// The files that an edit changes or deletes where there is no uncommitted work, and the files afterwards.
fn touched_by(sandbox: &Sandbox, edit: &str) -> (Vec<PathBuf>, WorkTree) {
    reset(sandbox, "true");
    let mut before = files_of(sandbox);
    sandbox.run(&format!("{edit} --write")).exits(0);
    let after = files_of(sandbox);
    before.retain(|path, item| after.get(path) != Some(item));
    assert!(!before.is_empty(), "{edit} changes nothing");
    (before.into_keys().collect(), after)
}

fn assert_sound_beside(sandbox: &Sandbox, edit: &str, file: &Path, state: &str, usual: &WorkTree) {
    let is_deleted_by_edit = !usual.contains_key(file);
    let (path, file) = (file, file.display());
    let case = format!("`{edit}` after `{state}` on {file}");
    let arrange = format!("f={file} && {WORK} && {state}");
    reset(sandbox, &arrange);
    let given = files_of(sandbox);
    let diff = sandbox.run(edit).exits_with_one_of(&[0, 1, 2]);
    sandbox.apply(&diff.bytes);
    let patched = files_of(sandbox);
    assert_eq!(has_mark(&patched), has_mark(&given), "{case} loses work");

    let restore = || {
        if patched != given {
            reset(sandbox, &arrange);
        }
    };
    restore();
    sandbox
        .run(&format!("{edit} --write"))
        .exits(diff.status.unwrap());
    assert_eq!(files_of(sandbox), patched, "the write of {case}");

    restore();
    let index = sandbox.git("ls-files --stage");
    let commit = sandbox
        .run(&format!("{edit} --commit"))
        .exits_with_one_of(&[0, 1, 2]);
    let committed = files_of(sandbox);
    assert_eq!(
        has_mark(&committed),
        has_mark(&given),
        "the commit of {case} loses work"
    );
    assert_eq!(
        sandbox.git("log --format=%s -G my-work"),
        "",
        "{case} commits the user's work"
    );
    match commit.status {
        Some(2) => {
            assert_eq!(committed, given, "{case} is refused, and yet writes");
            assert_eq!(
                sandbox.git("ls-files --stage"),
                index,
                "{case} is refused, and yet stages"
            );
            commit.says("error: ");
        }
        Some(1) => drop(commit.prints("error[")),
        // A file that is as the edit would leave it is no uncommitted work.
        _ if is_deleted_by_edit && !given.contains_key(path) => {
            assert_eq!(committed, *usual, "the commit of {case}")
        }
        _ => assert_eq!(committed, patched, "the commit of {case}"),
    }
}

/// Each `first` gives another sample.
fn states_from(first: usize) -> impl Iterator<Item = &'static str> {
    sample(STATES.into_iter().cycle().skip(first).take(STATES.len()))
}

#[test]
fn an_edit_of_one_file_is_sound_in_each_state_of_that_file() {
    let sandbox = checkout();
    let mut dice = Dice::new(31);
    for (number, edit) in EDITS_OF_ONE_FILE.into_iter().enumerate() {
        // The other file is its Manifest.
        let (touched, usual) = touched_by(&sandbox, edit);
        for state in states_from(number) {
            let file = &touched[dice.below(touched.len())];
            assert_sound_beside(&sandbox, edit, file, state, &usual);
        }
    }
}

fn assert_sound_in_each_state_of_each_file(edit: &str) {
    let sandbox = checkout();
    let (touched, usual) = touched_by(&sandbox, edit);
    for (number, file) in touched.iter().enumerate() {
        for state in states_from(number) {
            assert_sound_beside(&sandbox, edit, file, state, &usual);
        }
    }
}

#[test]
fn renaming_a_flag_is_sound_in_each_state_of_each_file() {
    assert_sound_in_each_state_of_each_file(RENAME_FLAG);
}

#[test]
fn a_move_is_sound_in_each_state_of_each_file() {
    assert_sound_in_each_state_of_each_file(MOVE);
}

#[test]
fn a_removal_is_sound_in_each_state_of_each_file() {
    for edit in [REMOVE, REMOVE_DUE, HAND_OVER] {
        assert_sound_in_each_state_of_each_file(edit);
    }
}

#[test]
fn no_edit_creates_a_file_that_git_tracks_and_the_disk_lacks() {
    let sandbox = checkout();
    let this_quarter = "profiles/updates/1Q-2021";
    for (edit, file) in [
        ("maintainer add bo@example.org app-misc/demo", DEMO),
        ("maintainer set bo@example.org", DEMO),
        ("flag add cli Text app-misc/demo", DEMO),
        ("upstream add pypi:demo app-misc/demo", DEMO),
        ("upstream set doc https://example.org/ app-misc/demo", DEMO),
        ("mask add app-misc/user --reason Broken.", MASK),
        (
            &format!("mask add app-misc/user --flag gui --reason Broken. --file {USE_MASK}"),
            USE_MASK,
        ),
        (&format!("{MOVE} --force"), this_quarter),
        (&format!("{HAND_OVER} --force"), this_quarter),
    ] {
        for state in ["rm $f", "git sparse-checkout set --no-cone '/*' \"!/$f\""] {
            for mode in ["--write", "--commit"] {
                reset(&sandbox, &format!("f={file} && {state}"));
                let ran = sandbox
                    .shell(&format!(
                        "SOURCE_DATE_EPOCH=1610000000 glepfix {edit} {mode}"
                    ))
                    .exits_with_one_of(&[1, 2]);
                let case = format!("`{edit} {mode}` after `{state}`: {}{}", ran.out, ran.err);
                assert!(!sandbox.root.join(file).exists(), "{case}");
                assert!(ran.out.contains(file) || ran.err.contains(file), "{case}");
                assert_eq!(
                    sandbox.git(&format!("log --format=%s -- {file}")),
                    "import",
                    "{case}"
                );
            }
        }
    }
}

#[test]
fn a_file_outside_a_sparse_checkout_is_not_missing() {
    let sandbox = checkout();
    reset(
        &sandbox,
        &format!("git sparse-checkout set --no-cone '/*' '!/{DEMO}'"),
    );
    let ran = sandbox
        .run("--select missing --write app-misc/demo")
        .exits(0);
    assert_eq!(ran.says("were not created").out, "");
    assert!(!sandbox.root.join(DEMO).exists());
}

/// Kills the command before each of these calls.
fn assert_finished_after_each_kill(sandbox: &Sandbox, command: &str, calls: &[&[&str]]) {
    reset(sandbox, "true");
    let points = sandbox.kill_points(&calls.concat(), command);
    assert!(!points.is_empty(), "`{command}` cannot be killed");
    let expected = (work_tree(sandbox), sandbox.summaries());
    for point in sample(points) {
        reset(sandbox, "true");
        sandbox.run_and_kill_at(&point, command);
        // Dropping or removing what is gone already is an error.
        let again = sandbox.run(command).exits_with_one_of(&[0, 2]);
        let case = format!("`{command}`, killed at {point:?}: {}", again.err);
        assert_eq!(
            (work_tree(sandbox), sandbox.summaries()),
            expected,
            "{case}"
        );
        if command.ends_with("--commit") {
            assert_eq!(sandbox.git("status --porcelain"), "", "{case}");
        }
    }
}

/// A kill at any other call leaves the same files as one at the next of these.
#[test]
fn a_killed_write_is_finished_by_the_same_command() {
    if has_program("strace") {
        let sandbox = checkout();
        let calls = [MKDIR, &["write"], RENAME, UNLINK, &["rmdir"]];
        for edit in EDITS_OF_ONE_FILE.iter().chain(&EDITS_OF_MANY_FILES) {
            assert_finished_after_each_kill(&sandbox, &format!("{edit} --write -q"), &calls);
        }
    }
}

/// `interruptions.rs` has the kills while git's own files are written.
#[test]
fn a_killed_commit_is_finished_by_the_same_command() {
    if has_program("strace") {
        let sandbox = checkout();
        let calls = [MKDIR, RENAME, UNLINK, &["rmdir"]];
        for edit in [RENAME_FLAG, MOVE, REMOVE_DUE] {
            assert_finished_after_each_kill(&sandbox, &format!("{edit} --commit"), &calls);
        }
    }
}

#[test]
fn all_edits_commit_by_category_and_leave_only_the_package_that_they_cannot_change() {
    for edit in [
        "flag drop gui",
        RENAME_FLAG,
        "maintainer add bo@example.org",
    ] {
        let sandbox = Sandbox::new();
        let described = package(&format!(
            "{ANN}\n<use>\n\t<flag name=\"gui\">Window</flag>\n</use>"
        ));
        for name in ["a/one", "a/two", "a/signed"] {
            sandbox.write(format!("{name}/metadata.xml"), &described);
        }
        let signed = format!("-----BEGIN PGP SIGNED MESSAGE-----\n{}", manifest_line(b""));
        sandbox
            .write("a/signed/Manifest", signed)
            .write(USE_MASK, "a/one gui\na/signed gui\n")
            .put_into_git();
        let command = format!("{edit} a --commit --commit-by category --output-format json");
        let findings = sandbox.run(&command).exits(1).findings();
        assert_eq!(
            Vec::from_iter(findings.iter().map(|finding| &finding["rule"])),
            ["manifest"],
            "{edit}"
        );
        assert_eq!(sandbox.summaries().len(), 1, "{edit}");
        assert_eq!(
            sandbox.git("diff --name-only HEAD~ a"),
            "a/one/metadata.xml\na/two/metadata.xml"
        );
        assert!(sandbox.read(USE_MASK).ends_with("a/signed gui\n"), "{edit}");
        assert_eq!(
            sandbox.read(USE_MASK).contains("a/one qt6"),
            edit == RENAME_FLAG
        );
    }
}
