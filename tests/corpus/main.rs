//! Real trees, judged by programs that we did not write. These tests need `../shared`, so `.ci/run`
//! starts them.

#[path = "../support/mod.rs"]
mod support;

mod commits;
mod edits;
mod masks;
mod review;

use std::collections::BTreeSet;
use std::path::Path;

use support::*;

const TREES: [&str; 9] = [
    "gentoo-2014",
    "gentoo-2021",
    "guru",
    "sunrise",
    "karma",
    "necromancy",
    "core-kit",
    "flatcar",
    "haskell-before",
];

fn shared(path: &str) -> String {
    format!("{PROJECT}/../shared/{path}")
}

/// Unpacks a tree once, for all tests and runs.
fn pristine(name: &str) -> String {
    static UNPACKING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = UNPACKING.lock().unwrap();
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    if !Path::new(&path).exists() {
        Sandbox::empty()
            .shell(&format!(
                "rm -rf '{path}~' && mkdir -p '{path}~' && tar -xf '{}' -C '{path}~' && mv '{path}~' '{path}'",
                shared(&format!("corpus/{name}.tar.xz"))
            ))
            .exits(0);
    }
    path
}

/// A copy of a tree, with `gentoo-2021` next door as its master.
fn copy_of(name: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox
        .shell(&format!(
            "cp -a '{}/.' . && ln -s '{}' ../gentoo",
            pristine(name),
            pristine("gentoo-2021")
        ))
        .exits(0);
    sandbox
}

/// With the user's environment, since the tools' interpreters may depend on it.
fn tool(sandbox: &Sandbox, name: &str, arguments: &[&str]) -> Unchecked {
    Ran::of(
        std::process::Command::new(name)
            .args(arguments)
            .env("PROJECT", PROJECT)
            .current_dir(&sandbox.root),
        b"",
    )
}

fn text(finding: &serde_json::Value, key: &str) -> String {
    finding[key].as_str().unwrap().into()
}

/// The files that Gentoo's schema rejects.
fn invalid_files(sandbox: &Sandbox) -> BTreeSet<String> {
    let verdicts = sandbox
        .shell(&format!(
            "find * -maxdepth 2 -name metadata.xml -exec xmllint --nonet --noout --schema '{}' {{}} +",
            shared("specs/metadata.xsd"))).exits_with_one_of(&[0, 1])
        .err;
    let valid: BTreeSet<&str> = verdicts
        .lines()
        .filter_map(|line| line.strip_suffix(" validates"))
        .collect();
    sandbox
        .shell("find * -maxdepth 2 -name metadata.xml")
        .exits(0)
        .out
        .lines()
        .filter(|path| !valid.contains(path))
        .map(Into::into)
        .collect()
}

#[test]
#[ignore = "needs ../shared"]
fn the_acceptance_cases_pass() {
    let binary = sandbox::binary();
    for folder in [
        "cases",
        "cases/repair",
        "cases/lenient",
        "cases/ebuilds",
        "cases/profiles",
        "cases/edits",
        "cases/harm",
        "cases/moved",
        "cases/packages",
        "cases/chores",
        "cases/sure",
        "cases/migration",
        "cases/daily",
        "cases/rewriting",
    ] {
        let arguments = [binary.to_str().unwrap(), "*", &shared(folder)];
        tool(&Sandbox::empty(), &shared("tools/run-cases"), &arguments).exits(0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn no_known_fault_is_back() {
    let binary = sandbox::binary();
    for folder in [
        "faults",
        "faults/plan",
        "faults/packages",
        "faults/migration",
        "faults/daily",
        "faults/rewriting",
        "faults/review",
        "faults/editing",
        "faults/hooks",
        "faults/advice",
    ] {
        let arguments = [binary.to_str().unwrap(), &shared(folder)];
        tool(&Sandbox::empty(), &shared("faults/run"), &arguments).exits(0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn nothing_is_lost_on_any_tree() {
    for name in TREES {
        let written = copy_of(name);
        let patched = copy_of(name);
        assert_eq!(
            written.run("--select xml-syntax").does_its_job().out,
            "",
            "{name}"
        );
        patched.apply(&patched.run("").does_its_job().bytes);
        let findings = written
            .run("--write --output-format json")
            .does_its_job()
            .findings();
        assert_same_files(&patched.files(), &written.files(), name);
        assert_eq!(
            written.run("").does_its_job().out,
            "",
            "{name}: a second run"
        );
        tool(&written, &shared("tools/judge"), &[&pristine(name), "."]).exits(0);

        let invalid = invalid_files(&written);
        let reported: BTreeSet<String> = findings
            .iter()
            .map(|finding| text(finding, "path"))
            .collect();
        assert_eq!(
            invalid.difference(&reported).collect::<Vec<_>>(),
            [""; 0],
            "{name}: invalid without a finding"
        );
        let beyond_schema = |rule: &str| {
            [
                "restrict",
                "remote-id",
                "duplicate-element",
                "pkg-ref",
                "maintainer-type",
                "manifest",
            ]
            .contains(&rule)
                || rule.starts_with("mask")
        };
        for error in findings.iter().filter(|finding| {
            finding["severity"] == "error" && !beyond_schema(&text(finding, "rule"))
        }) {
            assert!(
                invalid.contains(&text(error, "path")),
                "{name}: an error in a valid file: {error}"
            );
        }

        patched.run("--write --unsafe-fixes").does_its_job();
        tool(
            &patched,
            &shared("tools/judge"),
            &["--unsafe", &pristine(name), "."],
        )
        .exits(0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn gentoo_2014_is_migrated_in_one_run_or_two() {
    let once = copy_of("gentoo-2014");
    let twice = copy_of("gentoo-2014");
    let left = twice
        .run("--write --output-format json")
        .exits(1)
        .says("--herd media-tv=EMAIL|address|members|drop")
        .findings();
    for herd in left.iter().filter(|finding| finding["rule"] == "herd") {
        assert!(
            [
                "has no project",
                "has closed",
                "was disbanded",
                "not converted yet"
            ]
            .iter()
            .any(|cause| text(herd, "message").contains(cause)),
            "{herd}"
        );
    }
    for sandbox in [&once, &twice] {
        sandbox
            .run("--write --unmapped-herds drop --unsafe-fixes")
            .does_its_job()
            .omits("[herd]")
            .omits("error[maintainer-type]");
    }
    let addresses = |sandbox: &Sandbox| sandbox.run("maintainer show").exits(0).omits("herd:").out;
    assert!(addresses(&once) == addresses(&twice));
    let invalid = invalid_files(&once).len();
    assert!(invalid <= 45, "{invalid} files are invalid");
    println!("gentoo-2014: {invalid} files are still invalid");
}

#[test]
#[ignore = "needs ../shared"]
fn haskell_comes_out_as_its_maintainers_migrated_it() {
    let sandbox = copy_of("haskell-before");
    // One `<email>` ends in a stray `>`, so its maintainer gets no type.
    sandbox.run("--write").exits(1).says("Remaining: 1 error");
    tool(
        &sandbox,
        &shared("tools/judge"),
        &["--maintainers", ".", &pristine("haskell-after")],
    )
    .exits(1)
    .prints("app-emacs/idris-mode/metadata.xml")
    .prints("1636 of 1637 packages agree");
}

#[test]
#[ignore = "needs ../shared"]
fn dropping_guru_s_busiest_maintainer_changes_only_their_lines() {
    let sandbox = copy_of("guru");
    let shown = sandbox
        .run("maintainer show --output-format json")
        .exits(0)
        .findings();
    let mut listed: Vec<String> = shown
        .iter()
        .flat_map(|package| package["maintainers"].as_array().unwrap())
        .map(|found| text(found, "email"))
        .collect();
    listed.sort();
    let busiest = listed
        .chunk_by(PartialEq::eq)
        .max_by_key(|run| run.len())
        .unwrap();
    let before = sandbox.files();
    sandbox
        .run(&format!("maintainer drop {} --write", busiest[0]))
        .exits(0)
        .says(&format!("Changed {} of", busiest.len()));
    let theirs = regex::Regex::new(&format!(r"[ \t]*<maintainer [^>]*>(\s*<(name|description)>[^<]*</\w+>)*\s*<email>{}</email>(\s*<(name|description)>[^<]*</\w+>)*\s*</maintainer>[ \t]*\n", regex::escape(&busiest[0]))).unwrap();
    for (path, after) in sandbox
        .files()
        .iter()
        .filter(|(path, after)| before[*path] != **after)
    {
        let after: String = std::str::from_utf8(after)
            .unwrap()
            .split_inclusive('\n')
            .filter(|line| line.trim() != "<!-- maintainer-needed -->")
            .collect();
        assert_eq!(
            after,
            theirs.replace(std::str::from_utf8(&before[path]).unwrap(), ""),
            "{}",
            path.display()
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn what_pkgcheck_still_reports_needs_a_person_and_is_reported() {
    if !has_program("pkgcheck") {
        return;
    }
    let sandbox = copy_of("gentoo-2021");
    let ours: BTreeSet<String> = sandbox
        .run("--write --extend-select proxied --output-format json")
        .does_its_job()
        .findings()
        .iter()
        .map(|finding| text(finding, "path"))
        .collect();
    let scan = tool(
        &sandbox,
        "env",
        &["VERBOSE=1", &shared("tools/pkgcheck-scan"), "."],
    )
    .exits(0)
    .omits("MetadataXmlIndentation")
    .omits("MaintainerNeeded")
    .omits("UnmarkedProxyMaint");
    println!(
        "{}",
        scan.out
            .lines()
            .filter(|line| !line.starts_with('{'))
            .collect::<Vec<_>>()
            .join("\n")
    );
    for result in scan
        .out
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok())
    {
        let path = format!(
            "{}/{}metadata.xml",
            text(&result, "category"),
            result["package"]
                .as_str()
                .map_or(String::new(), |name| format!("{name}/"))
        );
        // The first is a matter of taste, and needs the ebuilds; the others are about files that
        // are not there.
        let is_out_of_scope = [
            "RedundantLongDescription",
            "PkgMissingMetadataXml",
            "CatMissingMetadataXml",
        ]
        .contains(&text(&result, "__class__").as_str());
        assert!(is_out_of_scope || ours.contains(&path), "{result}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_lenient_style_changes_few_files_of_guru_and_leaves_none_mixed() {
    let sandbox = copy_of("guru");
    let before = sandbox.files();
    // Not `init`, whose rules would read the corpus's ebuilds, which are empty.
    sandbox.write("metadata/glepfix.toml", "style = \"lenient\"\n");
    sandbox.run("--write").does_its_job();
    let mut changed = 0;
    for (path, content) in sandbox.files() {
        changed += usize::from(before.get(&path).is_some_and(|old| *old != content));
        let text = String::from_utf8_lossy(&content);
        let lines = text.lines().filter(|line| !line.trim().is_empty());
        let kinds: BTreeSet<char> = lines
            .flat_map(|line| line.chars().take_while(|first| first.is_whitespace()))
            .collect();
        assert!(
            kinds.len() <= 1 || !path.ends_with("metadata.xml"),
            "{}",
            path.display()
        );
    }
    assert!((1..=60).contains(&changed), "{changed} files changed");
}

#[test]
#[ignore = "needs ../shared, and the binary of the last release"]
fn what_the_baseline_left_clean_is_still_clean() {
    for name in TREES {
        let unclean = baseline::assert_what_was_clean_stays_clean(&copy_of(name));
        assert!(
            unclean < 200,
            "{unclean} files of {name} were left with a finding"
        );
    }
}
