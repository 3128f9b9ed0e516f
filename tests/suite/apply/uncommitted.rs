//! `--commit` beside uncommitted work.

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
        .write(
            MASK,
            "# Bo Reed <bo@example.org> (2024-02-04)\n# Broken.\napp-misc/demo\n",
        )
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
        .prints("ebuilds have uncommitted changes");
    std::fs::remove_file(sandbox.root.join(DEMO)).unwrap();
    sandbox
        .run("--commit app-misc")
        .exits(0)
        .prints("it was deleted");
    assert_eq!(sandbox.summaries(), [""; 0]);
}
