//! Edits to the sister files, renamed flags, one maintainer's packages, and JSON for scripts.

use serde_json::{Value, json};

use crate::support::*;

const USE_MASK: &str = "profiles/base/package.use.mask";
const EBUILDS: [&str; 2] = [
    "app-misc/demo/demo-1.0.ebuild",
    "app-misc/demo/demo-2.0.ebuild",
];
const ENTRY: &str = "# Bo Reed <bo@example.org> (2024-02-04)\n# Why.\n";

fn with_flags(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for ebuild in EBUILDS {
        sandbox.write(ebuild, format!("EAPI=8\nIUSE=\"{flags}\"\n"));
    }
    sandbox
}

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
            format!("{ENTRY}{other}\n").replace('\n', "\r\n"),
            format!("# Copyright\n{ENTRY}{other}\n"),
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
fn a_bad_flag_file_or_date_gets_one_line_and_nothing_is_written() {
    let sandbox = with_flags("gui");
    sandbox
        .write(USE_MASK, format!("{ENTRY}app-misc/demo -gui\n"))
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
            "give --flag",
        ),
        (
            format!("{add} --flag gui --file {USE_MASK}"),
            "starts with a package",
        ),
        (
            format!("{add} app-misc/demo --flag g*i --file {USE_MASK}"),
            "is no USE flag",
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
            "last rites belong",
        ),
        (
            format!("{add} app-misc/demo --file profiles/base/use.mask"),
            "give only --flag",
        ),
        (
            format!("{add} --flag gui --file profiles/base/use.stable"),
            "EAPI 9",
        ),
        (
            format!("{add} app-misc/demo --file profiles/base/make.defaults"),
            "sister file",
        ),
        (
            "mask add app-misc/demo --removal 2025-13-01".into(),
            "YYYY-MM-DD",
        ),
        (
            "mask add app-misc/demo --removal 30".into(),
            "no last rites",
        ),
        (
            "mask drop app-misc/demo".into(),
            "--file profiles/base/package.use.mask",
        ),
        (
            format!("mask drop app-misc/demo --flag gui --file {USE_MASK}"),
            "`-gui`",
        ),
        ("flag rename gui g*i".into(), "a USE flag starts"),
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

#[test]
fn commits_name_the_person_the_flag_and_the_bugs() {
    let sandbox = with_flags("gui");
    sandbox.write(USE_MASK, "app-misc/demo qt\n").put_into_git();
    for command in [
        "maintainer add bo@example.org",
        "maintainer drop bo@example.org --maintainer ann@example.org",
        "flag add qt Windows app-misc/demo",
        "flag rename qt gui",
        "flag drop gui app-misc/demo",
        "mask add app-misc/demo --reason Dead. --removal 30 --bug 1,2",
    ] {
        sandbox.run(&format!("{command} --commit")).exits(0);
    }
    assert_eq!(sandbox.read(USE_MASK), "app-misc/demo gui\n");
    assert_eq!(
        sandbox.summaries(),
        [
            "app-misc/demo: add bo@example.org",
            "app-misc/demo: drop bo@example.org",
            "app-misc/demo: describe USE=qt",
            "app-misc/demo: rename USE=qt to gui",
            "app-misc/demo: drop USE=gui",
            "profiles: last rite app-misc/demo",
        ]
    );
    let trailers = sandbox.git("log -1 '--format=%(trailers)'");
    assert_eq!(
        trailers.trim(),
        "Bug: https://bugs.gentoo.org/1\nBug: https://bugs.gentoo.org/2"
    );
}

#[test]
fn a_flag_that_is_described_under_both_names_is_not_renamed() {
    let sandbox = with_flags("gui");
    let described =
        package("<use>\n\t<flag name=\"gui\">New</flag>\n\t<flag name=\"qt\">Old</flag>\n</use>");
    sandbox
        .write(DEMO, described)
        .write(USE_MASK, "app-misc/demo qt\n");
    let before = sandbox.files();
    sandbox
        .run("flag rename qt gui app-misc/demo --write")
        .exits(1)
        .prints("described already");
    assert_same_files(&sandbox.files(), &before, "after the refusal");
}

#[test]
fn the_new_maintainer_is_by_default_git_s_author() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git();
    let author = "GIT_AUTHOR_NAME='Cy Vale' GIT_AUTHOR_EMAIL=cy@example.org";
    sandbox
        .shell(&format!(
            "{author} glepfix maintainer add app-misc/demo --write"
        ))
        .exits(0);
    assert!(sandbox.read(DEMO).contains("<name>Cy Vale</name>"));
    sandbox
        .shell(&format!(
            "{author} glepfix maintainer set --maintainer ann@example.org --write"
        ))
        .exits(0);
    assert!(!sandbox.read(DEMO).contains("ann@"));
}

#[test]
fn retiring_from_a_repository_says_where_else_the_address_stands() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "eclass/demo.eclass",
            "# @MAINTAINER:\n# Ann <Ann@example.org>\n",
        )
        .write("eclass/other.eclass", "# joann@example.org\n");
    for edit in [
        "drop ann@example.org",
        "rename ann@example.org bo@example.org",
    ] {
        sandbox
            .run(&format!("maintainer {edit}"))
            .exits(0)
            .says("still stands in eclass/demo.eclass\n");
        sandbox
            .run(&format!("maintainer {edit} app-misc"))
            .exits(0)
            .omits("still stands");
    }
}

#[test]
fn show_finds_what_other_files_hold_or_lack() {
    let sandbox = Sandbox::new();
    sandbox
        .write(USE_MASK, format!("{ENTRY}app-misc/demo gui\n"))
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
fn a_flag_that_any_profile_makes_implicit_is_not_stale() {
    let sandbox = with_flags("gui");
    sandbox
        .write("../gentoo/profiles/arch.list", "amd64\n")
        .write(
            "../gentoo/profiles/arch/x86/make.defaults",
            "IUSE_IMPLICIT=\"prefix\n\tabi_x86_32\"\nUSE_EXPAND_IMPLICIT='ELIBC BOARD'\n\
             USE_EXPAND_UNPREFIXED=BOARD\nUSE_EXPAND_VALUES_BOARD=pine\n# IUSE_IMPLICIT=gone\n",
        )
        .write(
            USE_MASK,
            "app-misc/demo amd64 prefix abi_x86_32 elibc_musl pine gone\n=app-misc/demo-9 other\n",
        );
    let findings = sandbox
        .run("--check --select use --output-format json")
        .exits(0)
        .findings();
    assert_eq!(
        Vec::from_iter(findings.iter().map(|finding| &finding["subject"])),
        ["gone"]
    );
}

#[test]
fn the_command_of_a_json_finding_ends_it() {
    let sandbox = with_flags("gui");
    sandbox
        .write(
            DEMO,
            package(&format!(
                "{ANN}\n<use>\n\t<flag name=\"old\">Old</flag>\n</use>"
            )),
        )
        .write(USE_MASK, "app-misc/demo gui -qt4\napp-misc/gone gui\n");
    let check = || {
        sandbox
            .run("--check --select ebuild-unused-flag,profile-stale,use --output-format json")
            .exits(0)
            .findings()
    };
    let findings = check();
    let stale = &findings[1];
    assert_eq!(
        json!([
            stale["column"],
            stale["end_line"],
            stale["end_column"],
            stale["subject"],
            stale["command"]
        ]),
        json!([
            19,
            1,
            23,
            "qt4",
            [
                "mask",
                "drop",
                "app-misc/demo",
                "--flag",
                "-qt4",
                "--file",
                USE_MASK,
                "--write"
            ]
        ])
    );
    assert_eq!(findings.len(), 3);
    for finding in &findings {
        assert!(
            finding["message"]
                .as_str()
                .unwrap()
                .contains(finding["help"].as_str().unwrap())
        );
        let words = finding["command"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(Value::as_str);
        Ran::of(sandbox.glepfix("").args(words), b"").exits(0);
    }
    assert_eq!(check(), [Value::Null; 0]);
}

#[test]
fn the_rules_are_listed_as_json() {
    let sandbox = Sandbox::empty();
    let all = sandbox.run("rules --output-format json").exits(0).json();
    assert_eq!(
        all.as_array().unwrap().len(),
        sandbox.run("rules").exits(0).out.lines().count()
    );
    let one = sandbox
        .run("rules use --output-format json")
        .exits(0)
        .json();
    assert_eq!(
        json!([one[0]["name"], one[0]["default"]]),
        json!(["use-stale", false])
    );
}
