//! `--commit`.

use crate::support::*;

const MASKED: &str = "# Ada Quill <ada@example.org> (9 Mar 2024)\n# Broken.\napp-misc/demo\n";

fn untidy_checkout() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("app-misc/demo")
        .add_untidy("app-misc/other")
        .add_untidy("dev-libs/lib")
        .write(MASK, MASKED)
        .write("README", "one\n");
    sandbox
        .write("app-misc/metadata.xml", "<catmetadata/>")
        .put_into_git();
    sandbox
}

#[track_caller]
pub fn assert_clean(sandbox: &Sandbox) {
    assert_eq!(sandbox.git("status --porcelain"), "");
    assert_eq!(sandbox.git("fsck --strict --no-dangling 2>&1"), "");
    assert_eq!(
        sandbox
            .shell("find \"$(git rev-parse --git-common-dir)\" -name '*.lock' -o -name '*glepfix*'")
            .out,
        ""
    );
}

#[test]
fn each_grouping_ends_in_the_tree_of_a_write_with_right_manifests_on_the_way() {
    let written = untidy_checkout();
    written.run("--write").exits(0);
    let (herds, mask) = (
        "convert herds to maintainers",
        "profiles: normalise author lines in package.mask",
    );
    let by_package = ["app-misc/demo", "app-misc/other", "dev-libs/lib"]
        .map(|name| format!("{name}: {herds}"))
        .join("|");
    for (unit, summaries) in [
        (
            "package",
            format!("app-misc/*: update the XML prolog|{by_package}|{mask}"),
        ),
        (
            "category",
            format!("app-misc/*: {herds}, among other fixes|dev-libs/lib: {herds}|{mask}"),
        ),
        (
            "rule",
            format!(
                "app-misc/*: update the XML prolog|*/*: {herds}|*/*: reformat metadata.xml|{mask}|profiles: add the GLEP 84 header"
            ),
        ),
        ("run", format!("*/*: {herds}, among other fixes")),
    ] {
        let sandbox = untidy_checkout();
        let old = sandbox.git("rev-parse HEAD");
        sandbox
            .run(&format!("--commit --commit-by {unit}"))
            .exits(0)
            .says(&format!("git reset --keep {old}"));
        assert_eq!(sandbox.summaries().join("|"), summaries);
        assert_same_files(&sandbox.files(), &written.files(), unit);
        assert_clean(&sandbox);
        assert_eq!(
            ["HEAD", "main"].map(|name| sandbox.git(&format!("reflog {name}")).lines().count()),
            [2, 2]
        );
        sandbox.run("--commit").exits(0).omits("Made");
        for commit in sandbox.git("rev-list HEAD").lines() {
            sandbox.git(&format!("reset -q --keep {commit}"));
            sandbox.assert_manifests_hold();
        }
    }
}

#[test]
fn a_rule_s_commit_holds_its_changes_alone() {
    let sandbox = untidy_checkout();
    sandbox
        .run("--commit --commit-by rule app-misc/demo")
        .exits(0);
    assert_eq!(
        sandbox.git(&format!("show HEAD~:{DEMO}")) + "\n",
        package(&format!(
            "{PYTHON}\n<use><flag name='a'>Of app-misc/demo</flag></use>"
        ))
    );
}

#[test]
fn the_message_lists_the_changes_and_identity_comes_from_where_git_takes_it() {
    let sandbox = untidy_checkout();
    let mut command = sandbox.glepfix("--commit --signoff app-misc/demo");
    command.envs([
        ("GIT_AUTHOR_NAME", "Bram Oakes"),
        ("GIT_AUTHOR_DATE", "2024-03-09T12:00:00+05:30"),
        ("GIT_COMMITTER_DATE", "@1700000000 -0130"),
    ]);
    Ran::of(
        command.envs([
            ("GIT_CONFIG_COUNT", "1"),
            ("GIT_CONFIG_KEY_0", "committer.email"),
            ("GIT_CONFIG_VALUE_0", "quill@example.org"),
        ]),
        b"",
    )
    .exits(0);
    let expected = "\
author Bram Oakes <ada@example.org> 1709965800 +0530
committer Ada Quill <quill@example.org> 1700000000 -0130

app-misc/demo: convert herds to maintainers

- replace herd python with python@gentoo.org
- put each element on its own line
- use double quotes
- update the Manifest

Signed-off-by: Ada Quill <quill@example.org>";
    assert_eq!(sandbox.git("cat-file commit HEAD | tail -n +3"), expected);
}

#[test]
fn a_summary_never_exceeds_69_characters() {
    let sandbox = Sandbox::new();
    [40, 52, 80]
        .iter()
        .for_each(|&length| _ = sandbox.add_untidy(&format!("a/{}", "b".repeat(length))));
    sandbox
        .add_untidy("c/d")
        .add_untidy("c/e")
        .put_into_git()
        .run("--commit a")
        .exits(0);
    let long =
        "follow the new policy on maintainers that the council agreed upon in its last meeting";
    for (text, path) in [("tidy up", "c/d"), (long, "c/e")] {
        Ran::of(sandbox.glepfix("--commit").args(["-m", text, path]), b"").exits(0);
    }
    let summaries = sandbox.summaries();
    assert!(
        summaries.iter().all(|summary| summary.len() <= 69),
        "{summaries:?}"
    );
    assert!(
        summaries[0].ends_with("b: convert herds")
            && summaries[3] == "c/d: tidy up"
            && sandbox.git("log -1 --format=%b").starts_with(long)
    );
}

#[test]
fn unrelated_work_stays_as_it_was() {
    let sandbox = untidy_checkout();
    sandbox
        .write("app-misc/clean/metadata.xml", package(ANN))
        .git("add -A && git commit -qm clean");
    sandbox.write("app-misc/clean/metadata.xml", package(&format!("{ANN} ")));
    sandbox.shell("echo two >> README && git add README && echo three >> README && touch new later && git add -N later && git rm -q app-misc/demo/demo-1.0.ebuild").exits(0);
    let state =
        || ["status --porcelain", "diff", "diff --cached"].map(|command| sandbox.git(command));
    let before = state();
    sandbox.run("--commit").exits(0);
    assert_eq!(state(), before);
    assert_eq!(sandbox.git("show HEAD:README"), "one");
}

#[test]
fn each_refusal_comes_before_anything_is_written() {
    let conflict = "git switch -qc side && echo a > README && git commit -qam a && git switch -q main && echo b > README && git commit -qam b && ! git";
    for (arrange, cause) in [
        (format!("echo >> {DEMO}"), "app-misc/demo/metadata.xml has uncommitted edits"),
        (format!("echo >> {DEMO} && git add -A && git restore -s HEAD {DEMO}"), "has uncommitted edits"),
        ("echo >> app-misc/demo/Manifest".into(), "Manifest has uncommitted edits"),
        ("rm app-misc/demo/Manifest".into(), "Manifest has uncommitted edits"),
        ("cp -r app-misc/demo app-misc/new".into(), "app-misc/new/metadata.xml is untracked"),
        (format!("{conflict} merge side"), "a merge is under way"),
        (format!("{conflict} rebase side"), "a rebase"),
        ("rm ../.gitconfig".into(), "no identity"),
        ("touch .git/index.lock".into(), "another git process"),
        ("git update-index --split-index".into(), "use --write"),
        (
            "rm -rf .git && git init -q --object-format=sha256 && git add -A && git commit -qm import".into(),
            "use --write",
        ),
    ] {
        let sandbox = untidy_checkout();
        sandbox.shell(&arrange).exits(0);
        let state =
            || (sandbox.files(), sandbox.git("rev-parse HEAD && git ls-files --stage && ls .git .git/objects/pack"));
        let before = state();
        sandbox.run("--commit").exits(2).says(cause);
        assert!(state() == before, "{arrange}");
    }
    Sandbox::new()
        .run("--commit")
        .exits(2)
        .says("not in a git work tree; use --write");
}

#[test]
fn the_planned_result_is_no_uncommitted_edit() {
    let sandbox = untidy_checkout();
    sandbox
        .shell("glepfix --write app-misc && git add app-misc/other")
        .exits(0);
    sandbox.run("--commit").exits(0).says("Made 5 commits");
    assert_clean(&sandbox);
}

#[test]
fn a_checkout_with_converted_line_ends_is_no_uncommitted_edit() {
    let sandbox = untidy_checkout();
    sandbox.git("config core.autocrlf true && rm -r app-misc && git checkout -q .");
    sandbox.run("--commit").exits(0);
    assert_clean(&sandbox);
}

#[test]
fn it_works_in_a_worktree_on_a_detached_head_and_in_a_subdirectory() {
    for (arrange, directory, main_moves) in [
        ("git worktree add -q ../linked -b side", "linked", false),
        ("git worktree add -q --detach ../linked", "linked", false),
        ("git switch -q --detach", "overlay", false),
        (
            "rm -rf .git && cd .. && git init -q -b main && git add -A && git commit -qm import && git pack-refs --all",
            ".",
            true,
        ),
    ] {
        let mut sandbox = untidy_checkout();
        sandbox.shell(arrange).exits(0);
        sandbox.root = sandbox.top.join(directory);
        let old = sandbox.git("rev-parse main");
        sandbox
            .shell("[ -d profiles ] || cd overlay; env -u GIT_CEILING_DIRECTORIES glepfix --commit")
            .exits(0);
        assert_eq!(
            (
                sandbox.summaries()[1].as_str(),
                sandbox.git("rev-parse main") != old
            ),
            ("app-misc/demo: convert herds to maintainers", main_moves)
        );
        assert_clean(&sandbox);
    }
}

#[test]
fn hooks_are_not_run() {
    let sandbox = untidy_checkout();
    sandbox.script("overlay/.git/hooks/pre-commit", "exit 1");
    sandbox.run("--commit").exits(0).says("Made 5 commits");
}

#[test]
fn a_large_directory_and_equal_files_make_a_sound_pack() {
    let sandbox = Sandbox::new();
    (0..300).for_each(|number| {
        _ = sandbox.write(
            format!("a/{}{number}/metadata.xml", "p".repeat(230)),
            package(HERD),
        )
    });
    sandbox
        .put_into_git()
        .run("--commit")
        .exits(0)
        .says("Made 300 commits");
    assert_clean(&sandbox);
    sandbox.git("verify-pack .git/objects/pack/*.idx");
}
