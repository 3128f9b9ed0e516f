//! Formats, streams, positions, and users' text in each of them.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn positions_are_in_the_file_as_it_is_on_disk_at_the_end() {
    let sandbox = Sandbox::new();
    sandbox.write(
        DEMO,
        format!("<pkgmetadata>{HERD}\r\n<use/><flag name='ä'>ä <pkg>dev-libs/gone</pkg></flag></pkgmetadata>"),
    );
    let place = |mode: &str| {
        let findings = sandbox
            .run(&format!("{mode} --output-format json"))
            .exits(1)
            .findings();
        let finding = findings
            .iter()
            .find(|finding| finding["rule"] == "pkg-ref")
            .unwrap();
        (
            finding["line"].as_u64().unwrap(),
            finding["column"].as_u64().unwrap(),
        )
    };
    assert_eq!(
        [
            place("--check"),
            place(""),
            place("--write"),
            place("--check")
        ],
        [(2, 24), (2, 24), (9, 20), (9, 20)]
    );
}

#[test]
fn each_format_has_its_shape() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("--output-format json").exits(0).out, "[]\n");
    sandbox.write(DEMO, package(HERD));
    let message = "`<herd>` is obsolete (GLEP 67); replace it with python@gentoo.org";
    let check = |format: &str| {
        sandbox
            .run(&format!("--check --output-format {format}"))
            .exits(1)
    };
    assert_eq!(
        check("concise").out,
        format!("{DEMO}:4:2: error[herd] {message}\n")
    );
    assert_eq!(
        check("github").out,
        format!("::error file={DEMO},line=4,col=2,title=glepfix (herd)::{DEMO}:4: {message}\n")
    );
    assert_eq!(
        check("json").json(),
        json!([{ "path": DEMO, "line": 4, "column": 2, "rule": "herd", "severity": "error", "message": message, "fix": "safe",
            "end_line": 4, "end_column": 21, "subject": "python", "help": "replace it with python@gentoo.org", "command": null }])
    );
    check("full")
        .prints(&format!(
            "error[herd]: `<herd>` is obsolete (GLEP 67)\n --> {DEMO}:4:2\n"
        ))
        .prints("= help: replace it with python@gentoo.org\n")
        .prints("4 |     <herd>python</herd>\n  |     ^^^^^^^^^^^^^^^^^^^\n");
    let sarif = check("sarif").json();
    assert_eq!(
        (
            &sarif["version"],
            &sarif["runs"][0]["tool"]["driver"]["rules"][0]["id"]
        ),
        (&json!("2.1.0"), &json!("herd"))
    );
    let place = json!({ "artifactLocation": { "uri": DEMO }, "region": { "startLine": 4, "startColumn": 2, "endLine": 4, "endColumn": 21 } });
    assert_eq!(
        sarif["runs"][0]["results"][0]["locations"][0]["physicalLocation"],
        place
    );
    assert_eq!(
        check("json --statistics").json(),
        json!([{ "rule": "herd", "count": 1, "errors": 1, "safe": 1, "unsafe": 0 }])
    );
    assert_eq!(
        check("full --statistics").out,
        "findings  errors  safe fixes  unsafe fixes  rule\n       1       1           1             0  herd\n"
    );
}

#[test]
fn a_diff_has_standard_output_to_itself() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, package(&format!("{HERD}\n<herd>relics</herd>")));
    for mode in [
        "",
        "--check --diff",
        "--diff --output-format json",
        "--write --diff",
    ] {
        let ran = sandbox.run(mode).exits(1);
        assert!(
            ran.out
                .starts_with(&format!("--- a/{DEMO}\n+++ b/{DEMO}\n@@ "))
                && !ran.out.contains("Convert each")
                && ran.err.contains("Convert each"),
            "{mode}"
        );
    }
    assert_eq!(sandbox.run("--check --quiet").exits(1).err, "");
}

#[test]
fn colour_marks_changed_words_and_shows_white_space() {
    let sandbox = Sandbox::new();
    sandbox.write(
        DEMO,
        package(
            &ANN.replace("\t<email>", "  <email>")
                .replace(" type=\"person\"", ""),
        ),
    );
    sandbox
        .run("--color always")
        .exits(0)
        .prints("\x1b[7m\x1b[31m→\t··\x1b[0m")
        .prints("\x1b[7m\x1b[32m·type=\"person\"\x1b[0m");
    sandbox.run("").exits(0).omits("\x1b");
    Ran::of(
        sandbox
            .glepfix("")
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", "1"),
        b"",
    )
    .exits(0)
    .omits("\x1b");
}

#[test]
fn users_text_stays_text() {
    let sandbox = Sandbox::new();
    let directory = "app-misc/a\n::error::b,\x1b[2J %\"";
    sandbox.write(
        format!("{directory}/metadata.xml"),
        package("<herd>\u{9b}2J\u{202e}%0A</herd>  "),
    );
    sandbox.write(MASK, "#\x1b]0;title\x07\n\x1b[2J\n");
    for arguments in [
        "full",
        "concise",
        "json",
        "github",
        "sarif",
        "full --diff --color always",
    ] {
        let ran = sandbox
            .run(&format!("--check --output-format {arguments}"))
            .exits(1);
        [
            "\x1b[2J",
            "\x1b]",
            "\x07",
            "\u{9b}",
            "\u{202e}",
            "\n::error::b",
        ]
        .into_iter()
        .fold(ran, Ran::omits);
    }
    sandbox
        .run("--check --output-format github")
        .exits(1)
        .prints("file=app-misc/a%0A%3A%3Aerror%3A%3Ab%2C")
        .prints("%250A");
    sandbox
        .run("--check --output-format sarif")
        .exits(1)
        .prints("app-misc/a%0A%3A%3Aerror%3A%3Ab%2C%1B%5B2J%20%25%22/metadata.xml");
    assert_eq!(
        sandbox.run("--output-format json").exits(1).findings()[0]["path"],
        format!("{directory}/metadata.xml")
    );
    sandbox.apply(&sandbox.run("").exits(1).bytes);
    assert_eq!(sandbox.run("").exits(1).out, "");
}

#[test]
fn output_is_sorted_and_the_same_for_any_number_of_threads() {
    let sandbox = Sandbox::new();
    (0..300).for_each(|number| _ = sandbox.add_untidy(&format!("cat-{}/p{number}", number % 7)));
    let [one, many] = ["-j 1", "-j 8"].map(|jobs| {
        sandbox
            .run(&format!("--check --diff --output-format concise {jobs}"))
            .does_its_job()
    });
    assert!((&one.out, &one.err) == (&many.out, &many.err));
    assert!(
        one.out
            .lines()
            .filter(|line| line.starts_with("--- "))
            .is_sorted()
    );
    assert!(
        one.err
            .lines()
            .filter(|line| line.starts_with("cat-"))
            .map(|line| line.split(':').next())
            .is_sorted()
    );

    // More than a pipe holds, so that it does close under the program.
    let closed = sandbox
        .shell("glepfix --check -q | true; exit ${PIPESTATUS[0]}")
        .exits(1);
    assert_eq!(closed.err, "");
    if std::path::Path::new("/dev/full").exists() {
        sandbox
            .shell("glepfix > /dev/full")
            .exits(2)
            .says("cannot write the output");
    }
}

#[test]
fn the_diff_of_a_long_file_applies() {
    let sandbox = Sandbox::new();
    let flags: String = (0..3000)
        .map(|number| {
            format!(
                "{}<flag name=\"f{number}\">F</flag>\n",
                ["\t", "\t", "", "\n\n\t"][number / 300 % 4]
            )
        })
        .collect();
    sandbox.write(DEMO, package(&format!("{ANN}\n<use>\n{flags}</use>")));
    sandbox.apply(&sandbox.run("").exits(0).bytes);
    sandbox.run("--check").exits(0);
}

#[test]
fn the_command_of_a_json_finding_ends_it() {
    let sandbox = Sandbox::with_flags("gui");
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

#[test]
fn a_run_that_is_mostly_taste_names_the_lenient_style() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package(&ANN.replace('"', "'")))
        .run("--check")
        .does_its_job()
        .says("--style lenient");
    sandbox
        .run("--check --style canonical")
        .does_its_job()
        .omits("lenient");
    // This file changes in more than its layout.
    sandbox
        .write(DEMO, package(HERD))
        .run("--check")
        .exits(1)
        .omits("lenient");
}

#[test]
fn verbose_says_what_is_used_and_what_is_skipped() {
    let sandbox = Sandbox::new();
    let top = sandbox.top.display().to_string();
    sandbox.run("--check").exits(0).omits("info:");
    sandbox
        .run("--check -v")
        .exits(0)
        .says("config: the defaults")
        .says(&format!("the master `gentoo` in {top}/gentoo"))
        .says(&format!("projects: {top}/gentoo/metadata/projects.xml"))
        .omits("built-in");
    sandbox
        .write(CONFIG, "exclude = ['app-misc']")
        .write(MASK, "")
        .shell("rm -r ../gentoo")
        .exits(0);
    sandbox
        .run("--check -v --select herd . profiles/repo_name")
        .exits(0)
        .says(&format!("config: {top}/overlay/{CONFIG}"))
        .says("the built-in list")
        .says(&format!("skipped {DEMO}: it matches `exclude`"))
        .says("skipped profiles/repo_name: it is no")
        .says("skipped profiles/package.mask: none of the selected rules");
}

#[test]
fn gitlab_s_fingerprints_are_unique_and_survive_a_change_of_line() {
    let sandbox = Sandbox::new();
    let report = |above: &str| {
        sandbox.write(
            "profiles/package.mask",
            format!("# Uses GLEP 84 format\n\n{above}# One.\na/b\n\n# Two.\na/c\n"),
        );
        let findings = sandbox
            .run("--check --select mask-author --output-format gitlab")
            .exits(1)
            .findings();
        assert_eq!(findings[0]["location"]["path"], "profiles/package.mask");
        let values = |pointer| {
            Vec::from_iter(
                findings
                    .iter()
                    .map(|found| found.pointer(pointer).unwrap().to_string()),
            )
        };
        (values("/fingerprint"), values("/location/lines/begin"))
    };
    let (prints, lines) = report("");
    let (later_prints, later_lines) =
        report("# Ada Quill <ada@example.org> (2024-03-09)\n# Why.\na/a\n\n");
    assert_ne!(prints[0], prints[1]);
    assert_ne!(lines, later_lines);
    assert_eq!(prints, later_prints);
}

#[test]
fn only_a_terminal_gets_many_findings_folded() {
    if !has_program("script") {
        return;
    }
    let sandbox = Sandbox::new();
    for number in 10..70 {
        sandbox.write(format!("app-misc/p{number}/metadata.xml"), package(HERD));
    }
    sandbox.write("app-misc/p70/metadata.xml", "<pkgmetadata>");
    let on_terminal = |arguments: &str| {
        let command = format!("script -qec 'glepfix --check --color never {arguments}' /dev/null");
        sandbox.shell(&command).exits(1)
    };
    let summary = on_terminal("--statistics").out;
    assert!(
        summary.contains("\n    "),
        "the summary is wrapped: {summary}"
    );
    assert_eq!(
        summary.lines().find(|line| line.trim_end().len() > 80),
        None
    );
    let folded = on_terminal("")
        .prints("app-misc/p70/")
        .prints("Not shown: 57 more findings. Pass -v")
        .prints("57  herd");
    assert_eq!(folded.out.matches("error[herd]").count(), 3);
    for whole in [
        on_terminal("-v"),
        on_terminal("--output-format concise"),
        sandbox.run("--check").exits(1),
    ] {
        assert_eq!(whole.out.matches("error[herd]").count(), 60);
    }
}
