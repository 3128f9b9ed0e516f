//! `flag`, `upstream`, `mask`, and what `maintainer` shares with them.

use crate::support::*;

const ENTRY: &str = "# Bo Reed <bo@example.org> (2024-02-04)\n# Broken.\ndev-libs/libfoo\n";
const AUTHOR: &str = "Ada Quill <ada@example.org>";

const HOSTILE_TEXTS: [&str; 11] = [
    "a < b & c --> ]]> </flag><!--",
    "# a hash",
    "one\n\ndev-libs/libfoo\n",
    "one\rdev-libs/libfoo",
    "one\n\nSigned-off-by: Nobody <nobody@example.org>",
    "an escape \u{1b}[2J",
    "Uses GLEP 84 format",
    "----- a line -----",
    "Dead.\nRemoval on 2030-01-01.  Bug #900100.",
    "one\u{2028}dev-libs/libfoo",
    " ",
];

fn run(sandbox: &Sandbox, words: &[&str]) -> Unchecked {
    Ran::of(
        sandbox
            .glepfix("")
            .args(words)
            .env("SOURCE_DATE_EPOCH", "1735689600"),
        b"",
    )
}

fn mask_demo(sandbox: &Sandbox, more: &[&str]) -> Unchecked {
    run(
        sandbox,
        &[&["mask", "add", "app-misc/demo", "--author", AUTHOR], more].concat(),
    )
}

#[test]
fn adding_and_dropping_gives_back_the_same_bytes() {
    let tidy = package(&format!(
        "{ANN}\n<use>\n\t<flag name=\"doc\">Manual</flag>\n</use>"
    ));
    let layouts = [
        tidy.replace('\t', ""),
        tidy.replace('\t', "   "),
        tidy.replace('\n', "\r\n"),
        tidy.replace(">\n", "> \n"),
        tidy.replace(['\n', '\t'], ""),
        tidy,
    ];
    for before in layouts {
        let sandbox = Sandbox::new();
        sandbox.write(DEMO, &before);
        for (add, drop) in [
            ("flag add a Text", "flag drop a"),
            ("flag add gui Text", "flag drop gui"),
            (
                "upstream add pypi:Demo_Tool",
                "upstream drop pypi:demo-tool",
            ),
            (
                "maintainer add bo@example.org",
                "maintainer drop bo@example.org",
            ),
        ] {
            let edit = |command| sandbox.run(&format!("{command} app-misc/demo --write"));
            edit(add).exits(0);
            assert_ne!(sandbox.read(DEMO), before);
            edit(add).exits(0).says("already");
            edit(drop).exits(0);
            assert_eq!(sandbox.read(DEMO), before, "{add}");
            edit(drop).exits(2).says("no package here");
        }
    }
}

#[test]
fn a_mask_is_added_and_dropped_without_a_trace() {
    let texts = [
        ENTRY.to_owned(),
        ENTRY.replace('\n', "\r\n"),
        format!("\u{feff}{ENTRY}"),
        format!("# Copyright 2024 Ada Quill\n#--- END OF EXAMPLES ---\n{ENTRY}"),
        format!("a/b\n\n{ENTRY}"),
        "a/b\n".into(),
        "a/b".into(),
    ];
    for before in texts {
        let sandbox = Sandbox::new();
        sandbox.write(MASK, &before);
        mask_demo(&sandbox, &["--reason", "Dead.", "-w"]).exits(0);
        mask_demo(&sandbox, &["--reason", "Dead.", "-w"])
            .exits(0)
            .says("already");
        let shown = sandbox
            .run("mask show app-misc/demo --output-format json")
            .exits(0)
            .json();
        assert_eq!(shown[0]["atoms"], serde_json::json!(["app-misc/demo"]));
        sandbox.run("mask drop app-misc/demo -w").exits(0);
        assert_eq!(sandbox.read(MASK), before);
        sandbox.run("mask drop app-misc/demo -w").exits(2);
    }
}

#[test]
fn a_new_mask_conforms_and_is_shown() {
    let sandbox = Sandbox::new();
    let reason = format!("{}\n\nSee bug 900001.", "Dead upstream. ".repeat(12));
    let bugs: Vec<String> = (900_100..900_112)
        .map(|number| number.to_string())
        .collect();
    mask_demo(
        &sandbox,
        &[
            "--reason",
            &reason,
            "--removal",
            "2025-02-01",
            "--bug",
            &bugs.join(","),
            "-w",
        ],
    )
    .exits(0);
    assert_eq!(glep84::check(&sandbox.read(MASK)), Ok(()));
    sandbox.run("--check --fail-on warning profiles").exits(0);
    let shown = &sandbox
        .run("mask show --due --output-format json")
        .exits(0)
        .json()[0];
    assert_eq!(
        [&shown["author"], &shown["date"], &shown["removal"]],
        [AUTHOR, "2025-01-01", "2025-02-01"]
    );
    assert!(
        shown["reason"]
            .as_str()
            .unwrap()
            .ends_with("upstream.\n\nSee bug #900001.")
    );
    assert_eq!(shown["bugs"].as_array().unwrap().len(), 13);
    assert_eq!(run(&sandbox, &["mask", "show", "--due"]).exits(0).out, "");
}

#[test]
fn a_directory_of_masks_needs_a_file_for_adding() {
    let sandbox = Sandbox::new();
    sandbox.write("profiles/package.mask/old", ENTRY);
    mask_demo(&sandbox, &["--reason", "Dead."])
        .exits(2)
        .says("--file");
    mask_demo(
        &sandbox,
        &[
            "--reason",
            "Dead.",
            "--file",
            "profiles/package.mask/new",
            "-w",
        ],
    )
    .exits(0);
    sandbox.run("mask drop dev-libs/libfoo -w").exits(0);
    sandbox
        .run("mask show")
        .exits(0)
        .prints("app-misc/demo")
        .omits("libfoo");
}

#[test]
fn any_text_stays_text_or_is_refused() {
    for text in HOSTILE_TEXTS {
        let sandbox = Sandbox::new();
        sandbox
            .write(MASK, format!("# Uses GLEP 84 format\n\n{ENTRY}"))
            .put_into_git();
        mask_demo(&sandbox, &["--commit", "--reason", text])
            .exits_with_one_of(&[0, 2])
            .omits("internal");
        run(
            &sandbox,
            &["flag", "add", "gui", text, "app-misc/demo", "--commit"],
        )
        .exits_with_one_of(&[0, 2])
        .omits("internal");
        let who = format!("{text} <bo@example.org>");
        run(
            &sandbox,
            &[
                "maintainer",
                "set",
                "--commit",
                "--description",
                text,
                "--",
                &who,
                "app-misc/demo",
            ],
        )
        .exits_with_one_of(&[0, 2])
        .omits("internal");
        sandbox.run("--check --fail-on warning").exits(0);
        let mask = sandbox.read(MASK);
        assert_eq!(glep84::check(&mask), Ok(()), "{text:?}");
        assert_eq!(mask.matches("\ndev-libs/libfoo").count(), 1);
        assert!(!mask.contains("Removal") && !mask.contains(['\r', '\u{1b}', '\u{2028}']));
        assert!(!sandbox.read(DEMO).contains("<!--"));
        assert_eq!(sandbox.git("log '--format=%(trailers)'").trim(), "");
    }
}

#[test]
fn a_bad_value_gets_one_line_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let before = sandbox.files();
    let mask = "mask add --reason Dead --author 'Ada Quill <ada@example.org>'";
    for (command, expected) in [
        ("maintainer set 'Bo <bo>'".to_owned(), "name@example.org"),
        (
            "flag add 'a\nb' Text app-misc/demo".into(),
            "letter or digit",
        ),
        ("flag add gui Text app-misc".into(), "one package"),
        ("upstream add github:a/b".into(), "one package"),
        (
            "upstream add https://example.org/a app-misc/demo".into(),
            "TYPE:ID",
        ),
        (
            "upstream add github:a app-misc/demo".into(),
            "write the remote-id as github:",
        ),
        (
            "upstream set doc example.org app-misc/demo".into(),
            "`https:`",
        ),
        (format!("{mask} app-misc/demo-1.0"), "operator"),
        (format!("{mask} app-misc/demo::other"), "profile-repo-deps"),
        (format!("{mask} demo"), "app-misc/demo"),
        (
            format!("{mask} app-misc/demo --removal 2025-02-30"),
            "YYYY-MM-DD",
        ),
        (format!("{mask} app-misc/demo --removal 30"), "--bug"),
        (format!("{mask} app-misc/demo --bug x"), "900100"),
    ] {
        let ran = sandbox
            .shell(&format!("glepfix {command} --write"))
            .exits(2)
            .says(expected);
        assert_eq!(ran.err.lines().count(), 1, "{}", ran.err);
    }
    assert_same_files(&sandbox.files(), &before, "after bad values");
}

#[test]
fn an_heir_who_is_listed_keeps_their_element() {
    let sandbox = Sandbox::new();
    let heir = "<maintainer type=\"person\">\n\t<email>bo@example.org</email>\n\t<name>Bo Reed</name>\n</maintainer>";
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n{}",
            heir.replace("person\"", "person\" proxied=\"yes\"")
        )),
    );
    sandbox.run("maintainer set bo@example.org -w").exits(0);
    assert_eq!(sandbox.read(DEMO), package(heir));
    sandbox
        .run("maintainer rename bo@example.org cy@example.org")
        .exits(0)
        .says("the name `Bo Reed` is not changed");
}

#[test]
fn a_bad_flag_file_or_date_gets_one_line_and_nothing_is_written() {
    let sandbox = Sandbox::with_flags("gui");
    sandbox
        .write(USE_MASK, "# Why.\napp-misc/demo -gui\n")
        .write("profiles/base/eapi", "5\n")
        .put_into_git();
    let add = "mask add --reason Broken.";
    for (command, expected) in [
        (
            format!("{add} app-misc/demo --flag gui"),
            "package.use.mask",
        ),
        (
            format!("{add} app-misc/demo --file {USE_MASK}"),
            "needs a flag",
        ),
        (
            format!("{add} --flag gui --file {USE_MASK}"),
            "needs a package",
        ),
        (
            format!("{add} app-misc/demo --flag g*i --file {USE_MASK}"),
            "is not a valid USE flag",
        ),
        (
            format!("{add} app-misc/demo --flag a#b --file {USE_MASK}"),
            "give one flag",
        ),
        (
            format!("{add} app-misc/demo --flag gui --file {USE_MASK}"),
            "would cancel",
        ),
        (
            format!("{add} app-misc/demo --flag x --removal 3 --file {USE_MASK}"),
            "last rites are only allowed",
        ),
        (
            format!("{add} app-misc/demo --file profiles/base/use.mask"),
            "without a package",
        ),
        (
            format!("{add} --flag gui --file profiles/base/use.stable"),
            "EAPI 9",
        ),
        (
            format!("{add} app-misc/demo --file profiles/base/make.defaults"),
            "is not a mask file",
        ),
        (
            "mask add app-misc/demo --removal 2025-13-01".into(),
            "YYYY-MM-DD",
        ),
        (
            "mask add app-misc/demo --removal 30".into(),
            "no entry to update",
        ),
        (
            "mask drop app-misc/demo".into(),
            "--file profiles/base/package.use.mask",
        ),
        (
            format!("mask drop app-misc/demo --flag gui --file {USE_MASK}"),
            "`-gui`",
        ),
        ("flag rename gui g*i".into(), "a USE flag must start"),
        (
            "flag rename nothing gui".into(),
            "no package here describes",
        ),
        (
            "flag add gui X --restrict app-misc/demo app-misc/demo".into(),
            "with a version",
        ),
        (
            "flag add gui X --restrict >=a/b-1 app-misc/demo".into(),
            "another package",
        ),
        (
            "flag add gui X --restrict >=app-misc/demo-3 app-misc/demo".into(),
            "matches no ebuild",
        ),
        (
            "maintainer add bo@example.org --maintainer anne@example.org".into(),
            "ann@example.org",
        ),
    ] {
        let ran = sandbox
            .run(&format!("{command} --write"))
            .exits(2)
            .says(expected);
        assert_eq!(ran.err.lines().count(), 1, "{command}: {}", ran.err);
        assert_eq!(sandbox.git("status --porcelain"), "", "{command}");
    }
}
