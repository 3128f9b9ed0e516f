//! `glepfix mask`. Its edits also have snapshots.

use crate::support::*;

const COMMENT: &str = "# Bo Reed <bo@example.org> (2024-02-04)\n# Why.\n";
const ADD_MASK: &str = "mask add app-misc/demo --reason Broken.";

#[test]
fn adding_to_a_sister_file_and_dropping_gives_the_same_bytes() {
    for (name, operands, line, other) in [
        (
            "package.use.mask",
            "app-misc/demo --flag gui --flag -qt",
            "app-misc/demo gui -qt",
            "dev-libs/libbar x",
        ),
        ("use.force", "--flag gui", "gui", "x"),
        (
            "package.unmask",
            "app-misc/demo",
            "app-misc/demo",
            "dev-libs/libbar",
        ),
        (
            "package.accept_keywords",
            "app-misc/demo --flag ~amd64",
            "app-misc/demo ~amd64",
            "dev-libs/libbar",
        ),
        (
            "packages",
            "*app-misc/demo",
            "*app-misc/demo",
            "*dev-libs/libbar",
        ),
    ] {
        let sandbox = Sandbox::new();
        let path = format!("profiles/base/{name}");
        for text in [
            String::new(),
            "# Copyright\n".into(),
            "# Copyright\n\n".into(),
            other.into(),
            format!("{other}\n\n"),
            format!("{COMMENT}{other}\n").replace('\n', "\r\n"),
            format!("# Copyright\n{COMMENT}{other}\n"),
        ] {
            sandbox.write(&path, &text);
            let author = "--author A<a@example.org>";
            sandbox
                .run(&format!(
                    "mask add {operands} --file {path} --reason Broken. {author} --write"
                ))
                .exits(0);
            assert!(
                sandbox.read(&path).lines().any(|found| found == line),
                "{name}: {text:?}"
            );
            sandbox
                .run(&format!(
                    "mask add {operands} --file {path} --reason Broken. {author} --write"
                ))
                .exits(0)
                .says("already");
            sandbox
                .run(&format!("mask drop {operands} --file {path} --write"))
                .exits(0);
            assert_eq!(sandbox.read(&path), text, "{name}");
        }
    }
}

#[test]
fn show_finds_what_other_files_hold_or_lack() {
    let sandbox = Sandbox::new();
    sandbox
        .write(USE_MASK, format!("{COMMENT}app-misc/demo gui\n"))
        .write("app-misc/bare/bare-1.ebuild", "");
    sandbox
        .run("mask show app-misc/demo")
        .exits(0)
        .says("--file profiles/base/package.use.mask");
    sandbox
        .run("mask show --all")
        .exits(0)
        .prints("app-misc/demo gui")
        .prints(USE_MASK);
    sandbox
        .run("maintainer show")
        .exits(0)
        .prints("app-misc/bare");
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
