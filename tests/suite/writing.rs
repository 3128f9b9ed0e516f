//! What `--write` does to files, and what it leaves.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;

use crate::support::*;

#[test]
fn a_file_keeps_its_mode_and_an_unchanged_one_is_not_touched() {
    let sandbox = Sandbox::new();
    let status = |path: &str| fs::metadata(sandbox.root.join(path)).unwrap();
    sandbox
        .add_untidy("a/b")
        .shell("chmod 466 a/b/metadata.xml && chmod 600 a/b/Manifest")
        .exits(0);
    let clean = status(DEMO);
    sandbox.run("--write").exits(0).says("Rewrote 1 of 2 files");
    assert_eq!(
        ["a/b/metadata.xml", "a/b/Manifest"].map(|path| status(path).mode() & 0o7777),
        [0o466, 0o600]
    );
    assert_eq!(
        (status(DEMO).ino(), status(DEMO).modified().unwrap()),
        (clean.ino(), clean.modified().unwrap())
    );
    sandbox.assert_manifests_hold();
}

#[test]
fn a_bad_file_stays_as_it_is_and_stops_no_other() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a/empty/metadata.xml", "")
        .write("a/binary/metadata.xml", b"\x7fELF\0\xff")
        .write("a/cut/metadata.xml", "<pkgmetadata>\n<use>");
    let mut expected = sandbox.write(DEMO, package(HERD)).files();
    let ran = sandbox.run("--write --output-format concise").exits(1);
    ran.says("a/empty/metadata.xml:1:1: error[xml-syntax] the file is empty")
        .says("a/binary/metadata.xml:1:1: error[xml-syntax] the file is binary")
        .says("a/cut/metadata.xml:2:6: error[xml-syntax] the file ends before `<use>`");
    expected.insert(DEMO.into(), package(PYTHON).into());
    assert_same_files(&sandbox.files(), &expected, "after --write");
}

#[test]
fn what_cannot_be_read_or_written_is_status_2_and_stops_no_other() {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("a/unreadable")
        .add_untidy("a/unwritable")
        .add_untidy("locked/b")
        .write(DEMO, package(HERD));
    // Root may read anything, so it runs a copy of the program as nobody.
    sandbox.shell("cp \"$(command -v glepfix)\" .. && chmod -R a+rwX .. && chmod 0 a/unreadable/metadata.xml locked && chmod 555 a/unwritable").exits(0);
    let mut command = sandbox.command("sh");
    if fs::metadata(&sandbox.top).unwrap().uid() == 0 {
        command.uid(65534);
    }
    let ran = Ran::of(
        command.args(["-c", "../glepfix --write --output-format concise"]),
        b"",
    );
    for directory in ["locked", "a/unwritable", "a/unreadable/metadata.xml"] {
        fs::set_permissions(
            sandbox.root.join(directory),
            fs::Permissions::from_mode(0o755),
        )
        .unwrap();
    }
    ran.exits(2)
        .says("a/unreadable/metadata.xml:1:1: error[io] cannot read the file: Permission denied")
        .says("a/unwritable/metadata.xml:1:1: error[io] the file was not written")
        .says("locked:1:1: error[io]");
    assert_eq!(sandbox.read(DEMO), package(PYTHON));
    sandbox.assert_manifests_hold();
}

#[test]
fn a_manifest_that_cannot_be_kept_right_holds_its_package_back() {
    let sandbox = Sandbox::new();
    sandbox.add_untidy("a/hash").write(
        "a/hash/Manifest",
        "DIST a 1 MD5 0\nMISC metadata.xml 1 STREEBOG256 00\n",
    );
    sandbox
        .add_untidy("a/link")
        .shell("cd a/link && mv Manifest real && ln -s real Manifest")
        .exits(0);
    let before = sandbox.files();
    sandbox
        .run("--write --output-format concise")
        .exits(1)
        .says("a/hash/Manifest:2:1: error[manifest] the Manifest has a `STREEBOG256` hash")
        .says("is a symbolic link");
    assert_same_files(&sandbox.files(), &before, "after --write");
}

#[test]
fn a_run_that_died_between_a_manifest_and_its_file_is_completed() {
    let sandbox = Sandbox::new();
    let old = sandbox.add_untidy("a/b").read("a/b/metadata.xml");
    sandbox.run("--write").exits(0);
    let expected = sandbox.files();
    sandbox
        .write("a/b/metadata.xml", old)
        .write("a/b/.metadata.xml.glepfix-tmp", "half")
        .write("app-misc/demo/.Manifest.glepfix-tmp", "half");
    sandbox.run("--write").exits(0);
    assert_same_files(&sandbox.files(), &expected, "after the second run");
}
