//! A change that creates a file, in each mode. `maintainer add` makes one.

use std::os::unix::fs::MetadataExt;

use crate::apply::commits::assert_clean;
use crate::support::*;

const ADD: &str = "maintainer add ann@example.org";
const NEW: &str = "a/new/metadata.xml";
const EBUILD_LINE: &str = "EBUILD new-1.ebuild 0 SHA256 00\n";

fn without_metadata() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("a/new/new-1.ebuild", "")
        .write("a/new/Manifest", EBUILD_LINE)
        // In a git tree, these two sort on either side of the new file.
        .write("a/new/metadata/note", "")
        .write("a/new/metadata-old", "")
        .write("a/thin/thin-1.ebuild", "")
        .write("a/thin/Manifest", "DIST thin.tar 1 SHA256 00\n")
        .write("a/no-package/README", "");
    sandbox
}

fn expected_files() -> Files {
    let sandbox = without_metadata();
    let manifest = EBUILD_LINE.to_owned() + &manifest_line(package(ANN).as_bytes());
    sandbox
        .write(NEW, package(ANN))
        .write("a/thin/metadata.xml", package(ANN))
        .write("a/new/Manifest", manifest)
        .files()
}

#[test]
fn the_diff_creates_the_file_and_its_manifest_line() {
    let sandbox = without_metadata();
    let patch = sandbox
        .run(ADD)
        .exits(0)
        .prints(&format!("--- /dev/null\n+++ b/{NEW}\n@@ -0,0 +1,7 @@\n"));
    sandbox.apply(&patch.bytes);
    assert_same_files(
        &sandbox.files(),
        &expected_files(),
        "after applying the diff",
    );
}

#[test]
fn the_write_creates_the_file_with_the_usual_mode() {
    let sandbox = without_metadata();
    sandbox
        .shell(&format!("umask 027 && glepfix {ADD} --write"))
        .exits(0)
        .says("Changed 2 of 3 files");
    assert_same_files(&sandbox.files(), &expected_files(), "after --write");
    assert_eq!(
        sandbox.root.join(NEW).metadata().unwrap().mode() & 0o777,
        0o640
    );
}

#[test]
fn the_commit_creates_the_file_also_after_a_write() {
    for before in [
        "true".into(),
        format!("glepfix {ADD} --write"),
        format!("glepfix {ADD} --write && git add -A"),
    ] {
        let sandbox = without_metadata();
        sandbox.put_into_git().shell(&before).exits(0);
        sandbox.run(&format!("{ADD} --commit")).exits(0);
        assert_eq!(
            sandbox.summaries(),
            [
                "a/new: add maintainer ann@example.org",
                "a/thin: add maintainer ann@example.org"
            ]
        );
        assert_same_files(&sandbox.files(), &expected_files(), "after --commit");
        assert_clean(&sandbox);
    }
}

#[test]
fn a_file_that_appears_meanwhile_is_not_replaced() {
    let sandbox = without_metadata();
    let signer = sandbox.script(
        "signer",
        &format!("echo mine > {NEW}; {}", crate::apply::signing::SIGNS),
    );
    sandbox
        .put_into_git()
        .git(&format!("config gpg.program {signer}"));
    sandbox
        .run(&format!("{ADD} --commit --gpg-sign"))
        .exits(2)
        .prints("changed on disk while glepfix was running");
    assert_eq!(sandbox.read(NEW), "mine\n");
    assert_eq!(sandbox.read("a/new/Manifest"), EBUILD_LINE);
}

/// Kills it before each of these calls, and counts the kills.
fn kill_at_each(calls: &[&str], command: &str) -> usize {
    let sandbox = without_metadata();
    let old = sandbox.put_into_git().files();
    sandbox.git("tag start");
    let points = sandbox.kill_points(calls, command);
    let new = sandbox.files();
    let commits = sandbox.summaries();
    assert!(new.len() > old.len());
    let assert_finishes = |when: &str| {
        sandbox.run(command).exits(0);
        assert_same_files(&sandbox.files(), &new, when);
        assert_eq!(sandbox.summaries(), commits);
    };
    assert_finishes("after two whole runs");
    for point in sample(&points) {
        sandbox.git("reset -q --hard start && git clean -qfdx");
        sandbox.run_and_kill_at(point, command);
        let now = sandbox.files();
        for path in new.keys() {
            assert!(
                [old.get(path), new.get(path)].contains(&now.get(path)),
                "{path:?} is neither old nor new"
            );
        }
        assert_finishes(&format!("after a kill at {point:?} and a second run"));
    }
    points.len()
}

#[test]
fn after_a_kill_a_second_run_creates_the_same_files() {
    if !has_program("strace") {
        return;
    }
    for task in ["--select missing", ADD] {
        for mode in ["--write", "--commit"] {
            // Two files are created, and one Manifest changes.
            for calls in [&["write"], RENAME] {
                let kills = kill_at_each(calls, &format!("{task} {mode}"));
                assert!(kills >= 3, "only {kills} kills at {calls:?}");
            }
        }
    }
}
