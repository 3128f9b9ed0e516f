//! Notes on the files that other tools generate from ours.

use crate::support::*;

#[test]
fn a_change_under_a_manifest_tree_names_the_command_once() {
    for (path, content) in [
        ("Manifest", "MANIFEST a/Manifest.gz 1 SHA512 0\n"),
        ("a/Manifest.gz", ""),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .add_untidy("a/b")
            .add_untidy("a/c")
            .run("")
            .exits(0)
            .omits("gemato");
        let ran = sandbox.write(path, content).run("--write").exits(0);
        assert_eq!(ran.err.matches("gemato update").count(), 1, "{path}");
        sandbox.run("--write").exits(0).omits("gemato");
    }
}

#[test]
fn a_change_to_flags_names_the_command_for_use_local_desc() {
    let sandbox = Sandbox::new();
    sandbox
        .write("profiles/use.local.desc", "a/b:a - Of a/b\n")
        .write(DEMO, package(HERD));
    sandbox.run("--write").exits(0).omits("use.local.desc");
    sandbox
        .add_untidy("a/b")
        .put_into_git()
        .run("--commit")
        .exits(0)
        .says("profiles/use.local.desc")
        .says("--use-local-desc");
}
