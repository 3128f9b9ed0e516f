//! `glepfix review`.

use serde_json::Value;

use crate::support::*;

pub fn review(sandbox: &Sandbox) -> Value {
    sandbox.run("review --output-format json").exits(0).json()
}

/// Each row as `kind before after`, with `-` for nothing.
pub fn rows(sandbox: &Sandbox) -> Vec<String> {
    let row = |change: &Value| {
        ["kind", "before", "after"]
            .map(|key| change[key].as_str().unwrap_or("-"))
            .join(" ")
    };
    review(sandbox)["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect()
}

#[test]
fn each_change_to_a_package_has_its_kind() {
    let ann = "<maintainer><email>ann@example.org</email></maintainer>";
    let bo = "<maintainer><email>bo@example.org</email></maintainer>";
    let python = "<maintainer type='project'><email>python@gentoo.org</email></maintainer>";
    let flag = |text: &str| format!("<use><flag name='gui'>{text}</flag></use>");
    let cases: [(String, String, &[&str]); 13] = [
        (
            "<herd>relics</herd>".into(),
            String::new(),
            &["orphaned - -", "herd-removed relics -"],
        ),
        (
            "<herd>python</herd>".into(),
            python.into(),
            &["herd-converted python python@gentoo.org"],
        ),
        (
            "<herd>no-herd</herd>".into(),
            String::new(),
            &["other <herd>no-herd</herd> -"],
        ),
        (
            format!("{ann}{bo}"),
            format!("{bo}{ann}"),
            &["assignee ann@example.org bo@example.org"],
        ),
        (
            format!("{python}{ann}"),
            format!("{python}{bo}"),
            &[
                "maintainer-removed ann@example.org -",
                "maintainer-added - bo@example.org",
            ],
        ),
        (
            ann.into(),
            ann.replace("<maintainer", "<maintainer proxied='yes' type='person'"),
            &[
                "typed-person - ann@example.org",
                "other - proxied=\"yes\" on ann@example.org",
            ],
        ),
        (
            flag("<pkg>a/b:2</pkg>"),
            flag("<pkg>a/b</pkg>:2"),
            &["reference a/b:2 a/b"],
        ),
        (
            flag("<pkg>a/b</pkg>, <pkg>c/d</pkg>"),
            flag("a/b, <pkg>c/e</pkg>"),
            &["reference a/b -", "reference c/d c/e"],
        ),
        (
            flag("<pkg>gtk</pkg>3"),
            flag("<pkg>a/gtk</pkg>3"),
            &["reference gtk a/gtk"],
        ),
        (flag("On"), flag("Off"), &["flag gui: On gui: Off"]),
        (
            "<upstream><doc>a</doc></upstream>".into(),
            "<upstream><doc>b</doc></upstream>".into(),
            &["upstream doc: a doc: b"],
        ),
        (
            "<!-- a --><longdescription/>".into(),
            "<!-- b -->".into(),
            &[
                "text a comment: a a comment: b",
                "other an empty <longdescription> -",
            ],
        ),
        (
            ann.into(),
            "<maintainer>".into(),
            &[
                "unreadable - line 5: `<maintainer>` on line 4 is not closed before `</pkgmetadata>`",
            ],
        ),
    ];
    for (before, after, expected) in cases {
        let sandbox = Sandbox::new();
        sandbox
            .write(DEMO, package(&before))
            .put_into_git()
            .write(DEMO, package(&after));
        assert_eq!(rows(&sandbox), expected, "{before} to {after}");
        sandbox
            .run("review --fail-on change")
            .exits(1)
            .prints("app-misc/demo");
    }
}

#[test]
fn a_mask_is_compared_by_its_lines_dates_and_words() {
    let sandbox = Sandbox::new();
    let old = "#Ada Quill<ada@example.org> 9 Mar 2024\n# Masked for removal in 30 days.\n# Dead. (bug 900100)\na/b\nc/d\n";
    sandbox
        .write(MASK, old)
        .write(USE_MASK, "a/b gui\n")
        .put_into_git();
    sandbox.run("--write --select mask").exits(0);
    sandbox
        .run("review --fail-on change")
        .exits(0)
        .prints("1 file differs only in layout");

    let tidy = sandbox.read(MASK);
    sandbox
        .write(
            MASK,
            tidy.replace("04-08", "05-08")
                .replace("Dead", "Slow")
                .replace("c/d", "e/f"),
        )
        .write(USE_MASK, "a/b -gui\n");
    assert_eq!(
        rows(&sandbox),
        [
            "masked - e/f",
            "unmasked c/d -",
            "removal-date 2024-04-08 2024-05-08",
            "removal-date - 2024-05-08",
            "profile-line a/b gui a/b -gui",
            "text the explanation: Dead. (bug 900100) the explanation: Slow."
        ]
    );
}

#[test]
fn a_moved_package_is_compared_across_the_move() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app-misc/gone/gone-1.ebuild", "")
        .put_into_git();
    sandbox.shell("glepfix move app-misc/demo dev-libs/demo --write && rm -r app-misc/gone && sed -i s/ann@/bo@/ dev-libs/demo/metadata.xml").exits(0);
    sandbox.write("app-misc/new/metadata.xml", package(ANN));
    assert_eq!(
        rows(&sandbox)[..4],
        [
            "package-removed - -",
            "package-added - -",
            "package-moved app-misc/demo dev-libs/demo",
            "assignee ann@example.org bo@example.org"
        ]
    );
    assert_eq!(review(&sandbox)["not_compared"], 0);
    sandbox.write("dev-libs/demo/demo-2.0.ebuild", "SLOT=2\n");
    assert_eq!(
        review(&sandbox)["not_compared_paths"],
        serde_json::json!(["dev-libs/demo/demo-2.0.ebuild"])
    );
    sandbox
        .run("review profiles")
        .exits(0)
        .prints("1 file has changed")
        .omits("Removed");
}

#[test]
fn neither_the_config_nor_a_text_can_mislead_a_review() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "metadata/glepfix.toml",
            "exclude = [\"app-misc\"]\nfail-on = \"error\"\n",
        )
        .put_into_git();
    sandbox.write(
        DEMO,
        package("<use><flag name='gui'>a&#155;2J&#10;Herds removed</flag></use>"),
    );
    for format in ["full", "json"] {
        let ran = sandbox
            .run(&format!("review --fail-on change --output-format {format}"))
            .exits(1);
        ran.prints("app-misc/demo").omits("\u{9b}").omits("\nHerds");
    }
}

#[test]
fn a_new_mode_has_a_row_even_beside_a_change_of_layout() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, package(ANN)).put_into_git();
    sandbox
        .shell(&format!("chmod +x {DEMO} && echo >> {DEMO}"))
        .exits(0);
    assert_eq!(rows(&sandbox), ["other file mode 100644 file mode 100755"]);
    sandbox.git("config core.fileMode false");
    assert_eq!(rows(&sandbox), [""; 0]);
}

#[test]
fn a_byte_order_mark_before_a_mask_line_is_no_layout() {
    let sandbox = Sandbox::new();
    sandbox.write(MASK, "a/b\n").put_into_git();
    sandbox.write(MASK, "\u{feff}a/b\n");
    assert_eq!(rows(&sandbox), ["masked - \u{feff}a/b", "unmasked a/b -"]);
}

#[test]
fn a_new_package_does_not_hide_edits_to_files_that_were_there() {
    let sandbox = Sandbox::new();
    sandbox.write("scripts/ci/run.sh", "true\n").put_into_git();
    sandbox
        .write("scripts/ci/run.sh", "false\n")
        .write("scripts/ci/metadata.xml", package(ANN));
    assert_eq!(
        review(&sandbox)["not_compared_paths"][0],
        "scripts/ci/run.sh"
    );
}

#[test]
fn a_replaced_mask_line_does_not_hide_a_new_explanation() {
    let entry = |author: &str, reason: &str, line: &str| {
        format!("# {author} <ada@example.org> (2024-03-09)\n# {reason}\n{line}\n")
    };
    for (author, line) in [("Bo Reed", ">=a/b-2"), ("Ada Quill", "a/c")] {
        let sandbox = Sandbox::new();
        sandbox
            .write(MASK, entry("Ada Quill", "Broken.", "a/b"))
            .put_into_git();
        sandbox.write(MASK, entry(author, "Fine.", line));
        let text = "text the explanation: Broken. the explanation: Fine.".to_owned();
        assert!(rows(&sandbox).contains(&text), "{line}");
    }
}

#[test]
fn a_letter_that_passes_for_another_is_escaped_in_an_added_address() {
    let sandbox = Sandbox::new();
    let with = |email: &str| {
        package(&format!(
            "{ANN}<maintainer><email>{email}</email></maintainer>"
        ))
    };
    sandbox.write(DEMO, with("bo@example.org")).put_into_git();
    sandbox.write(DEMO, with("bo@ex\u{430}mple.org"));
    sandbox
        .run("review")
        .exits(0)
        .prints("bo@ex\\u{430}mple.org");
}

#[test]
fn a_file_that_cannot_be_parsed_has_its_side_and_its_cause() {
    let sandbox = Sandbox::new();
    sandbox.write(MASK, "a/b\rc/d\n").put_into_git();
    sandbox.write(MASK, "a/b\nc/d\n");
    sandbox
        .run("review")
        .exits(0)
        .prints("before the change: line 1: a line ends in a carriage return (CR) without an LF  profiles/package.mask");
}
