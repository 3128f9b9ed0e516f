//! `--commit` beside uncommitted work, and what else must not pass for a success.

use crate::support::*;

const WITH_FLAG: &str =
    "<!-- maintainer-needed -->\n<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n</use>";
const ADD_MASK: &str = "mask add app-misc/demo --reason Broken.";

#[test]
fn a_change_that_the_diff_would_not_show_is_not_committed() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a/b/metadata.xml", package(WITH_FLAG))
        .write("a/b/b-1.ebuild", "EAPI=8\n")
        .put_into_git();
    sandbox.write("a/b/b-2.ebuild", "IUSE=gui\n").git("add -A");
    sandbox
        .run("--commit --select ebuild-unused-flag --unsafe-fixes")
        .exits(1)
        .prints("not committed, such as an ebuild");
    assert_eq!(sandbox.read("a/b/metadata.xml"), package(WITH_FLAG));
    assert_eq!(sandbox.summaries(), [""; 0]);
}

#[test]
fn a_change_that_is_passed_over_is_named_with_its_cause() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package(HERD))
        .write(MASK, "app-misc/demo\n")
        .put_into_git();
    sandbox
        .write(MASK, "")
        .run(&format!("{ADD_MASK} --commit"))
        .exits(1)
        .prints("it has uncommitted edits");
    sandbox
        .write("a/new/new-1.ebuild", "")
        .run("maintainer add bo@example.org a/new --commit")
        .exits(1)
        .prints("ebuilds of its package are not committed");
    std::fs::remove_file(sandbox.root.join(DEMO)).unwrap();
    sandbox
        .run("--commit app-misc")
        .exits(0)
        .prints("it is deleted in the work tree");
    assert_eq!(sandbox.summaries(), [""; 0]);
}

#[test]
fn a_mask_that_a_later_line_would_cancel_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .put_into_git()
        .write("profiles/package.mask/b", "-app-misc/demo\n");
    sandbox
        .run(&format!("{ADD_MASK} --file {MASK}/a"))
        .exits(2)
        .says("package.mask/b:1 would cancel");
    sandbox
        .run(&format!("{ADD_MASK} --file {MASK}/c"))
        .exits(0)
        .prints("+app-misc/demo");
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

#[test]
fn a_killed_init_leaves_no_config() {
    let sandbox = Sandbox::new();
    sandbox.shell("ulimit -f 0; ! glepfix init .").exits(0);
    sandbox.run("init .").exits(0).prints("--commit-by run");
    assert!(sandbox.read("metadata/glepfix.toml").contains("lenient"));
}

#[test]
fn a_category_s_own_file_is_committed_under_its_name() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app-misc/metadata.xml", "<catmetadata/>")
        .put_into_git()
        .run("--commit")
        .exits(0);
    assert!(sandbox.summaries()[0].starts_with("app-misc: "));
}
