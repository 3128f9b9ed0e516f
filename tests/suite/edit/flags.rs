//! `glepfix flag`. Its edits also have snapshots.

use crate::support::*;

#[test]
fn a_flag_that_is_described_under_both_names_is_not_renamed() {
    let sandbox = Sandbox::with_flags("gui");
    let described =
        package("<use>\n\t<flag name=\"gui\">New</flag>\n\t<flag name=\"qt\">Old</flag>\n</use>");
    sandbox
        .write(DEMO, described)
        .write(USE_MASK, "app-misc/demo qt\n");
    let before = sandbox.files();
    sandbox
        .run("flag rename qt gui app-misc/demo --write")
        .exits(1)
        .prints("already have a description");
    assert_same_files(&sandbox.files(), &before, "after the refusal");
}
