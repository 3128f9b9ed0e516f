//! Runs that are killed, that run out of room, or that meet each other.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::Instant;

use rustix::process::{Pid, Signal, kill_process};

use crate::apply::commits::assert_clean;
use crate::support::generate::Dice;
use crate::support::*;

/// A checkout, its files, and what an undisturbed run makes of them.
fn prepare(packages: usize) -> (Sandbox, Files, Files) {
    let sandbox = Sandbox::new();
    (0..packages)
        .for_each(|number| _ = sandbox.add_untidy(&format!("cat-{}/p{number}", number % 3)));
    let old = sandbox.put_into_git().files();
    sandbox.git("tag start");
    sandbox.run("--write").exits(0);
    let new = sandbox.files();
    reset(&sandbox);
    (sandbox, old, new)
}

fn reset(sandbox: &Sandbox) {
    sandbox.git("reset -q --hard start && git reflog expire --expire=now --all && rm -f .git/objects/pack/*");
}

#[track_caller]
fn assert_recovers(sandbox: &Sandbox, mode: &str, old: &Files, new: &Files) {
    let now = sandbox.files();
    assert!(
        old.keys()
            .all(|path| now[path] == old[path] || now[path] == new[path]),
        "a file is neither old nor new"
    );
    sandbox.wait_for_git();
    assert_eq!(sandbox.git("fsck --strict --no-dangling 2>&1"), "");
    let commits = old.keys().filter(|path| path.ends_with("Manifest")).count();
    assert!([0, commits].contains(&sandbox.summaries().len()));
    sandbox.run(mode).exits(0);
    assert_same_files(&sandbox.files(), new, "after running again");
    if mode == "--commit" {
        assert_eq!(sandbox.summaries().len(), commits);
        assert_clean(sandbox);
    }
}

fn survives_kills(mode: &str) {
    let (sandbox, old, new) = prepare(30);
    let start = Instant::now();
    sandbox.run(mode).exits(0);
    let mut duration = start.elapsed();
    let mut dice = Dice::new(66);
    let mut landed = 0;
    let wanted = if is_thorough() { 50 } else { 15 };
    for signal in [Signal::KILL, Signal::INT].into_iter().cycle().take(400) {
        reset(&sandbox);
        let mut child = sandbox
            .glepfix(mode)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(duration.mul_f64(dice.below(1000) as f64 / 1000.0));
        kill_process(Pid::from_child(&child), signal).unwrap();
        let has_landed = child.wait().unwrap().signal().is_some();
        assert_recovers(&sandbox, mode, &old, &new);
        if has_landed {
            landed += 1;
        } else {
            // The run ended first, so the moments are too late.
            duration = duration.mul_f64(0.98);
        }
        if landed == wanted {
            return;
        }
    }
    panic!("only {landed} of 400 signals met a running process");
}

#[test]
fn a_write_survives_being_killed() {
    survives_kills("--write");
}

#[test]
fn a_commit_survives_being_killed() {
    survives_kills("--commit");
}

/// Kills a commit before each of these calls, and counts the kills.
fn kill_at_each(calls: &[&str]) -> usize {
    let (sandbox, old, new) = prepare(2);
    let points = sandbox.kill_points(calls, "--commit");
    assert_recovers(&sandbox, "--commit", &old, &new);
    for point in sample(&points) {
        reset(&sandbox);
        sandbox.run_and_kill_at(point, "--commit");
        assert_recovers(&sandbox, "--commit", &old, &new);
    }
    points.len()
}

/// Random moments rarely fall between two system calls of the last phase, so each is aimed at.
#[test]
fn a_commit_survives_being_killed_at_each_change_to_a_name() {
    if !has_program("strace") {
        return;
    }
    for (calls, at_least) in [
        (RENAME, 7),
        (&["link", "linkat"], 1),
        (UNLINK, 3),
        (&["write"], 8),
    ] {
        let kills = kill_at_each(calls);
        assert!(kills >= at_least, "only {kills} kills at {calls:?}");
    }
}

/// A `git` that runs a command of ours when it is called with a certain argument.
fn meddle(sandbox: &Sandbox, argument: &str, command: &str) -> Unchecked {
    let git = sandbox
        .shell("mkdir -p ../bin && command -v git")
        .exits(0)
        .out;
    sandbox.script(
        "bin/git",
        &format!(
            "case \" $* \" in *' {argument} '*) {command};; esac\nexec {} \"$@\"",
            git.trim()
        ),
    );
    sandbox.shell("PATH=~/bin:$PATH glepfix --commit; exit $?")
}

#[test]
fn a_signal_while_publishing_leaves_no_lock() {
    for signal in ["INT", "TERM", "HUP"] {
        for step in ["update-index", "update-ref"] {
            let (sandbox, _, new) = prepare(2);
            meddle(&sandbox, step, &format!("kill -{signal} $PPID"))
                .exits(0)
                .says("Made 2 commits");
            assert_same_files(&sandbox.files(), &new, signal);
            assert_clean(&sandbox);
        }
    }
}

#[test]
fn a_commit_survives_being_killed_together_with_git() {
    for (step, leftover) in [
        (
            "index-pack",
            "mkdir $GIT_OBJECT_DIRECTORY/pack && touch $GIT_OBJECT_DIRECTORY/pack/tmp",
        ),
        ("update-index", "touch $GIT_INDEX_FILE.lock"),
        (
            "update-ref",
            "touch .git/HEAD.lock; sed -n 3p .git/index.lock > .git/refs/heads/main.lock",
        ),
    ] {
        let (sandbox, old, new) = prepare(2);
        meddle(&sandbox, step, &format!("{leftover}; kill -KILL $PPID $$")).exits(128 + 9);
        assert_recovers(&sandbox, "--commit", &old, &new);
    }
}

#[test]
fn a_write_that_fails_halfway_loses_nothing() {
    for mode in ["--write", "--commit"] {
        let sandbox = Sandbox::new();
        let large = package(&format!(
            "{HERD}\n<longdescription>{}</longdescription>",
            "long".repeat(50_000)
        ));
        sandbox
            .add_untidy("a/small")
            .write("a/large/Manifest", manifest_line(large.as_bytes()))
            .write("a/large/metadata.xml", &large)
            .put_into_git();
        sandbox
            .shell(&format!("trap '' XFSZ; ulimit -f 100; glepfix {mode}"))
            .exits(2)
            .prints("a/large/metadata.xml")
            .prints("File too large");
        assert_eq!(
            (
                sandbox.read("a/large/metadata.xml") == large,
                sandbox.git("status --porcelain a/large"),
                sandbox.summaries().len()
            ),
            (true, String::new(), 0)
        );
        sandbox.run(mode).exits(0);
        sandbox.run("--check").exits(0);
        sandbox.assert_manifests_hold();
    }
}

#[test]
fn two_runs_at_once_lose_nothing() {
    for mode in ["--write", "--commit"] {
        let (sandbox, _, _) = prepare(100);
        sandbox
            .shell(&format!(
                "glepfix {mode} & glepfix maintainer add bob@example.org {mode} && wait $!"
            ))
            .exits(0);
        sandbox.assert_manifests_hold();
        assert_eq!(
            sandbox
                .shell("grep -l python@ cat-*/*/metadata.xml | xargs grep -l bob@ | wc -l")
                .exits(0)
                .out
                .trim(),
            "100"
        );
        if mode == "--commit" {
            assert_clean(&sandbox);
        }
    }
}

#[test]
fn a_lock_that_is_not_provably_ours_stays() {
    let (sandbox, _, _) = prepare(1);
    sandbox
        .write(".git/index.lock", "glepfix\nrefs/heads/main\n1111\n")
        .write(".git/refs/heads/main.lock", "2222\n");
    sandbox.run("--commit").exits(2).says("main.lock exists");
    assert_eq!(
        (
            sandbox.root.join(".git/index.lock").exists(),
            sandbox.read(".git/refs/heads/main.lock")
        ),
        (false, "2222\n".into())
    );
}
