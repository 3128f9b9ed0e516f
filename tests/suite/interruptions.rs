//! Runs that are killed, that run out of room, or that meet each other.

use std::process::Stdio;
use std::time::Instant;

use rustix::process::{Pid, Signal, kill_process};

use crate::commits::assert_clean;
use crate::generate::Dice;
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
    let (duration, mut dice) = (start.elapsed(), Dice::new(66));
    for signal in [Signal::KILL, Signal::INT].into_iter().cycle().take(100) {
        reset(&sandbox);
        let mut child = sandbox
            .glepfix(mode)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(duration.mul_f64(dice.below(1000) as f64 / 1000.0));
        kill_process(Pid::from_child(&child), signal).unwrap();
        child.wait().unwrap();
        assert_recovers(&sandbox, mode, &old, &new);
    }
}

#[test]
fn a_write_survives_being_killed() {
    survives_kills("--write");
}

#[test]
fn a_commit_survives_being_killed() {
    survives_kills("--commit");
}

/// Random moments rarely fall between two system calls of the last phase, so each of those is aimed at.
#[test]
fn a_commit_survives_being_killed_at_each_change_to_a_name() {
    if !has_program("strace") {
        return;
    }
    let (sandbox, old, new) = prepare(2);
    for calls in [
        "rename,renameat,renameat2",
        "link,linkat",
        "unlink",
        "fsync",
    ] {
        let calls = calls
            .split(',')
            .map(|call| format!("?{call}"))
            .collect::<Vec<_>>()
            .join(",");
        for number in 1.. {
            reset(&sandbox);
            let ran = sandbox.shell(&format!(
                "strace -o /dev/null -e 'inject={calls}:signal=KILL:when={number}' glepfix --commit -j 1; exit $?"
            ));
            assert_recovers(&sandbox, "--commit", &old, &new);
            if ran.status != Some(128 + 9) {
                ran.exits(0);
                break;
            }
        }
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
            .says("a/large/metadata.xml")
            .says("File too large");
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
