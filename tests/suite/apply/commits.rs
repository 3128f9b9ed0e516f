//! `--commit`.

use crate::support::*;

const MASKED: &str = "# Ada Quill <ada@example.org> (9 Mar 2024)\n# Broken.\napp-misc/demo\n";

pub fn untidy_checkout() -> Sandbox {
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
            .exits(0)
            .out,
        ""
    );
}

#[test]
fn each_grouping_ends_in_the_tree_of_a_write_with_right_manifests_on_the_way() {
    let written = untidy_checkout();
    written.run("--write").exits(0);
    let herds = "convert herds to maintainers";
    let mask = "profiles: normalise author lines in package.mask";
    let prolog = "app-misc: update the XML prolog in metadata.xml";
    let header = "profiles: add the GLEP 84 header to package.mask";
    let by_package = ["app-misc/demo", "app-misc/other", "dev-libs/lib"]
        .map(|name| format!("{name}: {herds}"))
        .join("|");
    for (unit, summaries) in [
        ("package", format!("{prolog}|{by_package}|{mask}")),
        (
            "category",
            format!("app-misc/*: {herds}, among other fixes|dev-libs/lib: {herds}|{mask}"),
        ),
        (
            "rule",
            format!("{prolog}|*/*: {herds}|*/*: reformat metadata.xml|{mask}|{header}"),
        ),
        ("run", format!("*/*: {herds}, among other fixes")),
    ] {
        let sandbox = untidy_checkout();
        let old = sandbox.git("rev-parse HEAD");
        sandbox
            .run(&format!("--commit --commit-by {unit}"))
            .exits(0)
            .says(&format!("git checkout -B main {old}"));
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
            && sandbox
                .git("log -1 --format=%b")
                .replace('\n', " ")
                .starts_with(long)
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
        (format!("{conflict} merge side"), "a merge is in progress"),
        (format!("{conflict} rebase side"), "a rebase"),
        ("rm ../.gitconfig".into(), "does not know the name"),
        ("touch .git/index.lock".into(), "another git process"),
        ("touch .git/refs/heads/main.lock".into(), "main.lock exists"),
("glepfix --write --indent 2".into(), "has uncommitted edits"),
("printf 'DIST a 1\n' > a && mv a app-misc/demo/Manifest && git commit -qam thin && git show HEAD~:app-misc/demo/Manifest > app-misc/demo/Manifest".into(), "app-misc/demo/Manifest has uncommitted edits"),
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
fn the_result_of_some_of_the_rules_is_no_uncommitted_edit() {
    let written = untidy_checkout();
    written.run("--write").exits(0);
    for earlier in [
        "--select herd",
        "--select xml && git add -A",
        "--select herd && glepfix --write --select mask-author",
    ] {
        let sandbox = untidy_checkout();
        sandbox
            .shell(&format!("glepfix --write {earlier}"))
            .exits(0);
        sandbox.run("--commit").exits(0).says("Made 5 commits");
        assert_same_files(&sandbox.files(), &written.files(), earlier);
        assert_clean(&sandbox);
    }
}

fn with_reference(name: &str) -> String {
    package(&format!(
        "{ANN}\n<longdescription><pkg>{name}</pkg></longdescription>"
    ))
}

#[test]
fn an_uncommitted_move_is_no_fact() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a/old/old-1.ebuild", "")
        .write("a/old/metadata.xml", package(ANN))
        .write(DEMO, with_reference("a/old"))
        .put_into_git();
    sandbox.git("mv a/old a/new");
    sandbox.write("profiles/updates/1Q-2025", "move a/old a/new\n");
    sandbox.run("").exits(0).prints("<pkg>a/new</pkg>");
    sandbox
        .run("--commit --unsafe-fixes")
        .exits(1)
        .prints("other files that are not committed");
    assert_eq!(sandbox.read(DEMO), with_reference("a/old"));

    sandbox.git("add -A && git commit -qm move");
    sandbox.run("--commit").exits(0).says("Made 1 commit");
    assert_eq!(sandbox.read(DEMO), with_reference("a/new"));
}

#[test]
fn facts_are_found_behind_committed_links_and_in_an_untracked_master() {
    let sandbox = Sandbox::without_master();
    sandbox
        .write("docs/moves/1Q-2025", "move a/old dev-libs/openssl\n")
        .write(DEMO, with_reference("a/old"));
    sandbox
        .shell("ln -s ../docs/moves profiles/updates")
        .exits(0);
    sandbox
        .put_into_git()
        .shell("mv ../upstream .master")
        .exits(0);
    sandbox
        .run("--commit --master .master --fail-on warning")
        .exits(0)
        .says("Made 1 commit");
    assert_eq!(sandbox.read(DEMO), with_reference("dev-libs/openssl"));
}

#[test]
fn a_sparse_checkout_proves_nothing_about_what_exists() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a/twin/twin-1.ebuild", "")
        .write("b/twin/twin-1.ebuild", "");
    sandbox
        .write(DEMO, with_reference("twin"))
        .write("a/user/metadata.xml", with_reference("b/twin"))
        .put_into_git();
    sandbox.git("sparse-checkout set a app-misc profiles metadata");
    let before = sandbox.files();
    sandbox
        .run("--write")
        .exits(1)
        .says("is a sparse checkout")
        .omits("does not exist");
    sandbox
        .run("--commit")
        .exits(1)
        .prints("`twin` is not a valid `category/package` name")
        .omits("does not exist");
    assert_same_files(&sandbox.files(), &before, "in a sparse checkout");
    sandbox.git("sparse-checkout disable");
    sandbox.run("--check").exits(1).omits("sparse");
}

#[test]
fn the_undo_command_keeps_other_work() {
    for arrange in [
        "git switch -qc 'it'\\''s'",
        "git switch -qc $'caf\\xe9'",
        "git switch -q --detach",
    ] {
        let sandbox = untidy_checkout();
        sandbox
            .shell(&format!(
                "{arrange} && echo two >> README && git add README && echo three >> README"
            ))
            .exits(0);
        let state = || {
            (
                sandbox.files(),
                sandbox.git("status -sb && git rev-parse HEAD && git diff --cached"),
            )
        };
        let before = state();
        let summary = sandbox.run("--commit").exits(0).err;
        sandbox.shell(undo_command(&summary).unwrap()).exits(0);
        assert!(state() == before, "{summary}");
    }
}

#[test]
fn each_repository_s_undo_command_names_it() {
    let sandbox = untidy_checkout();
    sandbox.shell("git clone -q . '../the other'").exits(0);
    let summary = sandbox
        .shell("glepfix --commit . '../the other'")
        .exits(0)
        .err;
    let commands: Vec<&str> = summary.lines().filter_map(undo_command).collect();
    assert_eq!(commands.len(), 2);
    sandbox
        .shell(&format!("cd / && {}", commands.join(" && ")))
        .exits(0);
    for directory in [".", "'../the other'"] {
        assert_eq!(
            sandbox.git(&format!("-C {directory} rev-list --count HEAD")),
            "1"
        );
    }
}

#[test]
fn without_git_only_a_commit_is_refused() {
    let sandbox = untidy_checkout();
    let run = |arguments| Ran::of(sandbox.glepfix(arguments).env("PATH", "/nowhere"), b"");
    let before = sandbox.files();
    let refusal = run("--commit")
        .exits(2)
        .says("the `git` program is not on the PATH");
    assert_eq!(refusal.err.lines().count(), 1);
    assert_same_files(&sandbox.files(), &before, "after the refusal");

    sandbox
        .write(MASK, "# Why.\na/b\n")
        .git("commit -qam mask --date 2020-01-02T12:00:00Z");
    run("--check --since HEAD~").exits(0).says("Checked 1 file");
    run("--from-history")
        .exits(0)
        .prints("+# Ada Quill <ada@example.org> (2020-01-02)");
    run("--write").exits(0).says("Changed 4 of 5 files");
}

#[test]
fn an_unwritable_pack_directory_is_named() {
    let sandbox = untidy_checkout();
    sandbox.shell("git config --global safe.directory '*' && chmod -R a+rwX .. && chmod 555 .git/objects/pack").exits(0);
    let before = sandbox.files();
    sandbox
        .run_unprivileged("--commit")
        .exits(2)
        .says(".git/objects/pack: Permission denied");
    assert_same_files(&sandbox.files(), &before, "after the refusal");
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
    for hook in [
        "pre-commit",
        "post-commit",
        "reference-transaction",
        "post-index-change",
    ] {
        sandbox.script(&format!("overlay/.git/hooks/{hook}"), "touch ~/ran; exit 1");
    }
    sandbox.run("--commit").exits(0).says("Made 5 commits");
    assert!(!sandbox.top.join("ran").exists());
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

#[test]
fn an_old_git_is_refused_by_its_version() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, package(HERD)).put_into_git();
    let real = sandbox.shell("mkdir ../bin && command -v git").exits(0).out;
    sandbox.script(
        "bin/git",
        &format!(
            "case \"$*\" in *version) echo git version 2.33.0 ;; *) exec {} \"$@\" ;; esac",
            real.trim()
        ),
    );
    sandbox
        .shell("PATH=~/bin:$PATH glepfix --commit")
        .exits(2)
        .says("needs git 2.33.1");
    assert_eq!(sandbox.read(DEMO), package(HERD));
}

fn undo_command(summary: &str) -> Option<&str> {
    summary.split_once("To undo ")?.1.split('`').nth(1)
}
