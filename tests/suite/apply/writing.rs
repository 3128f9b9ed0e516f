//! What `--write` does to files, and what it leaves.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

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
    sandbox.run("--write").exits(0).says("Changed 1 of 2 files");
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
    ran.prints("a/empty/metadata.xml:1:1: error[xml-syntax] the file is empty")
        .prints("a/binary/metadata.xml:1:1: error[xml-syntax] the file is binary")
        .prints("a/cut/metadata.xml:2:6: error[xml-syntax] `<use>` on line 2 is not closed");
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
    sandbox.shell("chmod -R a+rwX .. && chmod 0 a/unreadable/metadata.xml locked && chmod 555 a/unwritable").exits(0);
    let ran = sandbox.run_unprivileged("--write --output-format concise");
    for directory in ["locked", "a/unwritable", "a/unreadable/metadata.xml"] {
        fs::set_permissions(
            sandbox.root.join(directory),
            fs::Permissions::from_mode(0o755),
        )
        .unwrap();
    }
    ran.exits(2)
        .prints("a/unreadable/metadata.xml:1:1: error[io] cannot read the file: Permission denied")
        .prints("a/unwritable/metadata.xml:1:1: error[io] the file was not written")
        .prints("locked:1:1: error[io]");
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
        .prints("a/hash/Manifest:2:1: error[manifest] the Manifest has a `STREEBOG256` hash")
        .prints("is a symbolic link");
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

#[test]
fn a_package_that_cannot_be_looked_into_is_not_called_missing() {
    let sandbox = Sandbox::new();
    let file = package(&format!(
        "{ANN}\n<longdescription><pkg>dev-libs/openssl</pkg></longdescription>"
    ));
    sandbox
        .write(DEMO, &file)
        .add_untidy("a/b")
        .shell("chmod -R a+rwX .. && chmod 0 ../gentoo/dev-libs/openssl")
        .exits(0);
    let ran = sandbox.run_unprivileged("--write --unsafe-fixes");
    sandbox
        .shell("chmod 755 ../gentoo/dev-libs/openssl")
        .exits(0);
    ran.exits(2)
        .prints("gentoo/dev-libs/openssl: Permission denied")
        .says("Changed 1 of 2");
    assert_eq!(sandbox.read(DEMO), file);
}

#[test]
fn a_manifest_follows_the_target_of_a_link() {
    let sandbox = Sandbox::new();
    let lines = |text| {
        crate::rules::moved::ebuild_line("demo-1.0.ebuild", text)
            + &crate::rules::moved::ebuild_line("demo-2.0.ebuild", text)
    };
    let (old, new) = ("RDEPEND=net-libs/oldname\n", "RDEPEND=net-libs/newname\n");
    sandbox
        .write("app-misc/demo/demo-1.0.ebuild", old)
        .write("app-misc/demo/Manifest", lines(old));
    sandbox
        .shell("ln -sf demo-1.0.ebuild app-misc/demo/demo-2.0.ebuild")
        .exits(0);
    sandbox.run("--write --select moved").exits(0);
    assert_eq!(sandbox.read("app-misc/demo/Manifest"), lines(new));
    sandbox
        .run("move app-misc/demo app-misc/shiny --write")
        .exits(0);
    assert_eq!(
        sandbox.read("app-misc/shiny/Manifest"),
        lines(new).replace("demo", "shiny")
    );
}

#[test]
fn a_file_stays_if_another_package_s_manifest_lists_a_link_to_it() {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("a/real")
        .shell("cp -r a/real a/linked && ln -sf ../real/metadata.xml a/linked/")
        .exits(0);
    sandbox
        .run("--write")
        .exits(1)
        .prints("lists a symbolic link to a/real/metadata.xml");
    assert!(sandbox.read("a/real/metadata.xml").contains(HERD));
}
