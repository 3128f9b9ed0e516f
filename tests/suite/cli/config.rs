//! `metadata/glepfix.toml`.

use std::collections::BTreeSet;

use crate::support::generate::Dice;
use crate::support::*;

/// Users have stored files like this one. It must open in every later release, so never edit it:
/// add another.
const EVERY_KEY: &str = r#"
select = ["xml", "herd", "mask"]
extend-select = "maintainer,proxied"
ignore = ["xml-prolog"]
unsafe-fixes = ["pkg-ref"]
fail-on = "warning"
indent = 2
masters = ["../absent", "../upstream"]
require-masters = true
projects-xml = "../upstream/metadata/projects.xml"
herds-xml = ["../upstream/metadata/herds.xml"]
unmapped-herds = ["members", "drop"]
from-history = true
allow-removal-without-bug = true
no-manifest = true
output-format = "concise"
commit-by = "run"
signoff = true
gpg-sign = false
exclude = ["app-misc/ex*"]

[herds]
python = ["dov@example.org"]
x11 = "drop"

[severity]
mask = "error"

[per-path-ignore]
"app-misc/other" = ["herd"]
"profiles/package.mask:app-misc/demo" = ["mask-author"]
"#;

#[test]
fn every_key_is_accepted_and_followed() {
    let sandbox = Sandbox::without_master();
    sandbox
        .add_untidy("app-misc/excluded")
        .add_untidy("app-misc/other")
        .write(CONFIG, EVERY_KEY);
    sandbox.write(
        DEMO,
        package("<herd>python</herd>\n<herd>x11</herd>\n<herd>gone</herd>")
            .replace("https", "http"),
    );
    let before = sandbox
        .write(MASK, "# Why.\napp-misc/demo\n\n# Why.\napp-misc/other\n")
        .put_into_git()
        .files();
    let ran = sandbox.run("--commit").exits(1);
    assert_eq!(
        ran.out
            .lines()
            .map(|line| line.split(" the").next().unwrap())
            .collect::<Vec<_>>(),
        ["profiles/package.mask:4:1: error[mask-author]"]
    );
    let expected = package(&ANN.replace("ann", "dov"))
        .replace("https", "http")
        .replace('\t', "  ");
    assert_eq!(sandbox.read(DEMO), expected);
    assert!(
        sandbox
            .read("app-misc/other/metadata.xml")
            .contains("\n  <herd>python</herd>")
    );
    for same in ["app-misc/excluded/metadata.xml", "app-misc/other/Manifest"] {
        assert_eq!(
            sandbox.read(same).as_bytes(),
            before[std::path::Path::new(same)]
        );
    }
    assert_eq!(sandbox.summaries().len(), 1);
    assert!(
        sandbox
            .git("log -1")
            .ends_with("Signed-off-by: Ada Quill <ada@example.org>")
    );
}

#[test]
fn options_override_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, package(HERD)).write(
        CONFIG,
        "\u{feff}indent = 2\r\nignore = ['herd']\r\n[herds]\r\npython = 'drop'\r\n",
    );
    sandbox
        .run("--write --select herd,xml-layout --indent tab --herd Python=ann@example.org")
        .exits(0);
    assert_eq!(sandbox.read(DEMO), package(ANN));
}

#[test]
fn severity_decides_the_status() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package("<herd>relics</herd>"))
        .run("--check")
        .exits(1);
    sandbox
        .write(CONFIG, "[severity]\nherd = 'warning'")
        .run("--check")
        .exits(0)
        .prints("warning[herd]");
}

#[test]
fn an_ignored_entry_keeps_its_text_and_holds_back_the_header() {
    let sandbox = Sandbox::new();
    let entry = |date: &str, atom: &str| {
        format!("# Ada Quill <ada@example.org> ({date})\n# Broken.\n{atom}\n")
    };
    sandbox.write(
        CONFIG,
        "[per-path-ignore]\n'profiles/package.mask:a/b' = ['mask']",
    );
    sandbox
        .write(
            MASK,
            entry("9 Mar 2024", ">=a/b-2") + "\n" + &entry("9 Mar 2024", "a/bc"),
        )
        .run("--write --fail-on warning")
        .exits(0);
    assert_eq!(
        sandbox.read(MASK),
        entry("9 Mar 2024", ">=a/b-2") + "\n" + &entry("2024-03-09", "a/bc")
    );
}

#[test]
fn a_fault_is_named_with_its_line_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, package(HERD));
    for (setting, advice) in [
        ("idnent = 2", "did you mean `indent`?"),
        ("unmapped_herds = 'drop'", "did you mean `unmapped-herds`?"),
        ("ignore = ['hred']", "did you mean `herd`?"),
        ("indent = 99", "from 1 to 16"),
        (
            "fail-on = 'never'",
            "use one of `error`, `change`, `warning`",
        ),
        ("signoff = 'yes'", "expected `true` or `false`"),
        ("exclude = ['a[']", "unclosed character class"),
        ("herds = 'drop'", "must be a table"),
        ("severity = { herd = 'fatal' }", "`fatal`"),
        ("select = [", "glepfix.toml"),
    ] {
        sandbox
            .write(CONFIG, format!("# Ours.\n{setting}"))
            .run("--write")
            .exits(2)
            .says("glepfix.toml:2:")
            .says(advice);
    }
    assert_eq!(sandbox.read(DEMO), package(HERD));
}

/// The lines that the first released `init` wrote for ::gentoo.
const FIRST_INIT: &str =
    "style = \"lenient\"\nextend-select = [\"ebuild\", \"missing\", \"profile\", \"proxied\"]\n";

/// What `init` wrote for ::gentoo in the last release of version 0.1.0.
const LATER_INIT: &str = r#"# Settings for glepfix. `glepfix --help` explains the option of each name.

# Mend faults, and leave matters of taste alone. "canonical" formats every file.
style = "lenient"

# Rules that are off by default; `glepfix rules` lists them.
extend-select = ["ebuild", "missing", "moved", "profile", "updates", "use", "proxied"]
"#;

#[test]
fn the_config_of_an_earlier_init_still_selects_the_wishes() {
    let sandbox = Sandbox::new();
    sandbox.write(CONFIG, LATER_INIT);
    for version in ["1.0", "2.0"] {
        sandbox.write(
            format!("app-misc/demo/demo-{version}.ebuild"),
            "HOMEPAGE=https://github.com/example/demo\nRDEPEND=net-libs/oldname\n",
        );
    }
    let ran = sandbox.run("--check --output-format concise").exits(1);
    assert_eq!(
        Vec::from_iter(rules_in(&ran.out)),
        ["ebuild-remote-id", "moved-reference"]
    );
}

#[test]
fn a_released_config_selects_no_rule_that_came_later() {
    let sandbox = Sandbox::new();
    sandbox
        .write(CONFIG, FIRST_INIT)
        .write(
            "app-misc/demo/demo-1.0.ebuild",
            "IUSE=gui\nRDEPEND=net-libs/oldname\n",
        )
        .write("app-misc/demo/demo-2.0.ebuild", "IUSE=gui\n")
        .write("net-libs/oldname/oldname-1.ebuild", "")
        .write("profiles/updates/1Q-2025", "\nmove a/old a/gone\n")
        .write("profiles/base/package.use", "app-misc/demo qt4\n");
    let families = |arguments: &str| -> BTreeSet<String> {
        let findings = sandbox
            .run(&format!("--check --output-format json {arguments}"))
            .does_its_job()
            .findings();
        let family = |finding: &serde_json::Value| {
            finding["rule"]
                .as_str()
                .unwrap()
                .split('-')
                .next()
                .unwrap()
                .into()
        };
        findings.iter().map(family).collect()
    };
    assert_eq!(
        Vec::from_iter(families("--select all").difference(&families(""))),
        ["moved", "updates", "use"]
    );
}

/// The rules of the findings in some lines of `--output-format concise`.
fn rules_in(findings: &str) -> BTreeSet<String> {
    let rule = regex::Regex::new(r": \w+\[([a-z-]+)\]").unwrap();
    rule.captures_iter(findings)
        .map(|found| found[1].to_owned())
        .collect()
}

#[test]
#[ignore = "needs the binary of the last release"]
fn a_released_config_selects_the_rules_that_it_did_in_the_baseline() {
    // `style` is the one key of that release that the first config file lacks.
    let every_key = format!("style = 'lenient'\n{EVERY_KEY}");
    for config in [EVERY_KEY, &every_key, FIRST_INIT, LATER_INIT] {
        let mut then = BTreeSet::new();
        let mut now = BTreeSet::new();
        for seed in 0..5 {
            let sandbox = Dice::new(seed).overlay();
            sandbox.shell("cp -r ../gentoo ../upstream").exits(0);
            sandbox.write(CONFIG, config);
            let check = "--check --output-format concise";
            then.extend(rules_in(&baseline::run(&sandbox, check).out));
            now.extend(rules_in(&sandbox.run(check).does_its_job().out));
        }
        assert!(then.len() > 10, "only {then:?} found something");
        assert_eq!(now, then, "{config}");
    }
}

#[test]
fn another_config_can_silence_one_subject() {
    let sandbox = Sandbox::new();
    let text = "<longdescription><pkg>a/gone</pkg> and <pkg>a/lost</pkg></longdescription>";
    sandbox
        .write(DEMO, package(text))
        .write("metadata/glepfix.toml", "ignore = ['pkg-ref']")
        .write(
            "../other.toml",
            "[per-path-ignore]\n'app-misc:a/gone' = ['pkg-ref']",
        );
    let check = "--check --output-format concise --config";
    sandbox
        .run(&format!("{check} ../other.toml"))
        .does_its_job()
        .prints("a/lost")
        .omits("a/gone");
    sandbox
        .run(&format!("{check} ../none.toml"))
        .exits(2)
        .says("no such file");
}
