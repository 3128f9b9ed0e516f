//! `glepfix mask add` on entries that exist.

use crate::support::*;

const MASK: &str = "profiles/package.mask";
const OLD: &str = "# Uses GLEP 84 format\n\n# Bo Reed <bo@example.org> (2024-02-04)\n# Broken.\n";
const ADA: &str = "--author 'Ada Quill <ada@example.org>'";

/// The mask afterwards, and the commit's summary. A second run must change nothing.
fn add(before: &str, arguments: &str) -> (String, String) {
    let sandbox = Sandbox::new();
    sandbox.write(MASK, before).put_into_git();
    for _ in 0..2 {
        sandbox
            .shell(&format!(
                "SOURCE_DATE_EPOCH=1735689600 glepfix mask add {arguments} --commit"
            ))
            .exits(0);
    }
    assert_eq!(sandbox.summaries().len(), 1);
    (
        sandbox.read(MASK),
        sandbox.git("log -1 --format=%s").trim().into(),
    )
}

#[test]
fn a_line_joins_an_entry_in_order_or_last() {
    for (before, after) in [
        ("a/a\n>=a/z-1\n", "a/a\na/m\n>=a/z-1\n"),
        ("a/z\na/a\n", "a/z\na/a\na/m\n"),
        ("a/z\n", "a/m\na/z\n"),
        ("a/z\na/a", "a/z\na/a\na/m"),
        (
            "a/z\n\n# Bo Reed <bo@example.org> (2024-02-03)\n# Other.\na/m\n",
            "a/m\na/z\n",
        ),
    ] {
        assert_eq!(
            add(&[OLD, before].concat(), "a/m --with a/z").0,
            [OLD, after].concat()
        );
    }
}

#[test]
fn without_a_reason_the_last_line_of_the_entry_changes() {
    let rites = "# Removal on 2025-01-31.  Bug #900100.\n";
    for (before, arguments, after, summary) in [
        (
            "",
            "--bug https://bugs.gentoo.org/900100",
            "# Bug #900100.\n",
            "add a bug for",
        ),
        ("", "--bug 900100 --removal 30", rites, "last rite"),
        ("# Bug #900100.\n", "--removal 30", rites, "last rite"),
        (
            rites,
            "--bug 900200",
            "# Removal on 2025-01-31.  Bugs #900100, #900200.\n",
            "add a bug for",
        ),
        (
            rites,
            "--removal 31",
            "# Removal on 2025-02-01.  Bug #900100.\n",
            "extend last rites of",
        ),
    ] {
        let expected = (
            [OLD, after, "a/b\n"].concat(),
            format!("profiles: {summary} a/b"),
        );
        assert_eq!(
            add(
                &[OLD, before, "a/b\n"].concat(),
                &format!("a/b {arguments}")
            ),
            expected
        );
    }
}

#[test]
fn new_last_rites_replace_the_old_ones() {
    let before = [OLD, "# Removal on 2025-06-01.  Bug #900100.\na/b\n"].concat();
    let (after, _) = add(
        &before,
        &format!("a/b --reason Unsafe. --bug 900200 --removal 7 {ADA}"),
    );
    assert_eq!(
        after,
        "# Uses GLEP 84 format\n\n# Ada Quill <ada@example.org> (2025-01-01)\n# Unsafe.\n# Removal on 2025-01-08.  Bug #900200.\na/b\n"
    );
}

#[test]
fn a_summary_always_names_a_package() {
    let names = "dev-python/first-example dev-python/second-example dev-python/third a/fourth";
    let (_, summary) = add("", &format!("{names} --reason Why. {ADA}"));
    assert_eq!(
        summary,
        "profiles: mask dev-python/first-example and 3 more"
    );
}

#[test]
fn what_would_do_harm_is_refused() {
    let sandbox = Sandbox::new();
    let before = [OLD, "a/b\na/c\n-a/d\na/d\n"].concat();
    sandbox.write(MASK, &before);
    for (arguments, status, cause) in [
        ("a/b --removal 30 --bug 900100", 1, "also lists a/c"),
        ("a/x --with a/none", 2, "no entry here lists"),
        ("a/x", 2, "needs a reason"),
        ("'a/x[gui]' --reason Why.", 2, "package.use.mask"),
        (
            "a/d --reason Other. --author 'Bo Reed <bo@example.org>'",
            2,
            "would cancel",
        ),
    ] {
        sandbox
            .shell(&format!("glepfix mask add {arguments} --write 2>&1"))
            .exits(status)
            .prints(cause);
    }
    assert_eq!(sandbox.read(MASK), before);
}

#[test]
fn notes_name_the_dependents_and_a_mistyped_flag() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a/lib/lib-1.ebuild", "EAPI=8\nIUSE=gui\n")
        .write("a/lib/lib-2.ebuild", "EAPI=8\n")
        .write("a/user/user-1.ebuild", "EAPI=8\nRDEPEND=a/lib\n");
    let add = |arguments: &str| {
        sandbox
            .shell(&format!("glepfix mask add {arguments} --reason Why. {ADA}"))
            .exits(0)
    };
    add("a/lib").says("needed by a/user");
    add("=a/lib-2").omits("a/user");
    add("a/lib a/user").omits("needed by");
    add("a/lib --flag giu --flag gui --file profiles/package.use.mask")
        .says("the flag `giu`")
        .omits("the flag `gui`");
}

#[test]
fn a_file_of_a_mask_directory_goes_with_its_last_line() {
    let sandbox = Sandbox::new();
    sandbox
        .write("profiles/package.mask/spent", [OLD, "a/b\n"].concat())
        .write(
            "profiles/package.mask/told",
            ["# Masks of the desktop.\n\n", OLD, "a/c\n"].concat(),
        );
    sandbox.run("mask drop a/b a/c --write").exits(0);
    assert!(!sandbox.root.join("profiles/package.mask/spent").exists());
    assert!(
        sandbox
            .read("profiles/package.mask/told")
            .contains("desktop")
    );
}
