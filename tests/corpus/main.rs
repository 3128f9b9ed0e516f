//! Real trees, judged by programs that we did not write. These tests need `../shared`, so `.ci/run` starts them.

#[path = "../support/mod.rs"]
mod support;

mod edits;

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
    let (_turn, path) = (
        UNPACKING.lock().unwrap(),
        format!("{}/{name}", env!("CARGO_TARGET_TMPDIR")),
    );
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
fn tool(sandbox: &Sandbox, name: &str, arguments: &[&str]) -> Ran {
    Ran::of(
        std::process::Command::new(name)
            .args(arguments)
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
            shared("specs/metadata.xsd")
        ))
        .err;
    let valid: BTreeSet<&str> = verdicts
        .lines()
        .filter_map(|line| line.strip_suffix(" validates"))
        .collect();
    sandbox
        .shell("find * -maxdepth 2 -name metadata.xml")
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
    ] {
        let arguments = [binary.to_str().unwrap(), "*", &shared(folder)];
        tool(&Sandbox::empty(), &shared("tools/run-cases"), &arguments).exits(0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn nothing_is_lost_on_any_tree() {
    for name in TREES {
        let (written, patched) = (copy_of(name), copy_of(name));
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
        assert_eq!(written.run("").out, "", "{name}: a second run");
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
    let (once, twice) = (copy_of("gentoo-2014"), copy_of("gentoo-2014"));
    let left = twice
        .run("--write --output-format json")
        .exits(1)
        .says("--herd media-tv=EMAIL|address|members|drop")
        .findings();
    for herd in left.iter().filter(|finding| finding["rule"] == "herd") {
        assert!(
            ["has no project", "has closed", "was disbanded", "waits for"]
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
    sandbox.run("--write").exits(0);
    tool(
        &sandbox,
        &shared("tools/judge"),
        &["--maintainers", ".", &pristine("haskell-after")],
    )
    .exits(0);
}

#[test]
#[ignore = "needs ../shared"]
fn the_figures_for_masks_in_the_manual_are_true() {
    let mut missing = Vec::new();
    let manual = project_file("docs/package-mask.md");
    for (name, label) in [
        ("gentoo-2014", "::gentoo, 2014"),
        ("gentoo-2021", "::gentoo, 2021"),
        ("guru", "::guru"),
        ("flatcar", "Flatcar's copy of ::gentoo, 2026"),
    ] {
        let (sandbox, original) = (
            Sandbox::new(),
            std::fs::read(format!("{}/{MASK}", pristine(name))).unwrap(),
        );
        let [(_, before), (all, safe), (_, utmost)] = [
            "--check",
            "--write",
            "--write --unsafe-fixes --allow-removal-without-bug",
        ]
        .map(|options| {
            let findings = sandbox
                .write(MASK, &original)
                .run(&format!(
                    "{options} --ignore mask-header --output-format json {MASK}"
                ))
                .findings();
            conforming_entries(
                &sandbox.read(MASK),
                &findings
                    .iter()
                    .map(|finding| finding["line"].as_u64().unwrap())
                    .collect(),
            )
        });
        let row = format!("| {label} | {all} | {before} | {safe} | {utmost} |");
        if !manual.contains(&row) {
            missing.push(row);
        }
    }
    assert_eq!(missing, [""; 0]);
}

/// The blocks that hold a comment and packages, and how many of them have no finding.
fn conforming_entries(mask: &str, faulty_lines: &BTreeSet<u64>) -> (usize, usize) {
    let lines: Vec<(u64, &str)> = (1..).zip(mask.lines().map(str::trim)).collect();
    let blocks = lines.split(|(_, line)| line.is_empty());
    let entries: Vec<_> = blocks
        .filter(|block| {
            block.first().is_some_and(|(_, line)| line.starts_with('#'))
                && block.iter().any(|(_, line)| !line.starts_with('#'))
        })
        .collect();
    (
        entries.len(),
        entries
            .iter()
            .filter(|block| {
                block
                    .iter()
                    .all(|(number, _)| !faulty_lines.contains(number))
            })
            .count(),
    )
}

#[test]
#[ignore = "needs ../shared"]
fn every_mask_that_gets_the_header_conforms() {
    let mut count = 0;
    for name in TREES {
        let sandbox = Sandbox::empty();
        sandbox
            .shell(&format!("cp -a '{}/profiles' .", pristine(name)))
            .exits(0);
        let (before, has_header) = (sandbox.files(), |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).contains("# Uses GLEP 84 format")
        });
        sandbox.run("--write").does_its_job();
        for (path, content) in sandbox
            .files()
            .iter()
            .filter(|(path, content)| has_header(content) && !has_header(&before[*path]))
        {
            assert_eq!(
                glep84::check(std::str::from_utf8(content).unwrap()),
                Ok(()),
                "{name}: {}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count > 100, "only {count} masks got the header");
}

#[test]
#[ignore = "needs ../shared"]
fn gentoo_2014_gets_a_commit_a_package() {
    let (committed, written) = (copy_of("gentoo-2014"), copy_of("gentoo-2014"));
    committed.put_into_git().run("--commit").exits(1);
    written.run("--write").exits(1);
    assert_same_files(&committed.files(), &written.files(), "after --commit");
    assert_eq!(
        committed.git("fsck --strict 2>&1 && git status --porcelain"),
        ""
    );
    let changed = committed.git("diff --name-only $(git rev-list --max-parents=0 HEAD) HEAD");
    let prefix = |path: &str| match path.split('/').collect::<Vec<_>>()[..] {
        ["profiles", ..] => path.split_once("/package.mask").unwrap().0.into(),
        [category, _] => format!("{category}/*"),
        _ => path.rsplit_once('/').unwrap().0.to_owned(),
    };
    let mut prefixes: Vec<String> = committed
        .summaries()
        .iter()
        .inspect(|summary| assert!(summary.len() <= 69, "{summary}"))
        .map(|summary| summary.split_once(": ").unwrap().0.into())
        .collect();
    prefixes.sort();
    assert!(
        prefixes
            == changed
                .lines()
                .map(prefix)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect::<Vec<_>>()
    );
}

#[test]
#[ignore = "needs ../shared"]
fn every_commit_of_sunrise_has_its_manifests_right() {
    for unit in ["package", "category", "rule", "run"] {
        let sandbox = copy_of("sunrise");
        sandbox
            .put_into_git()
            .run(&format!("--commit --commit-by {unit}"))
            .exits(1);
        let git = git2::Repository::open(&sandbox.root).unwrap();
        let (mut commit, mut checked) = (git.head().unwrap().peel_to_commit().unwrap(), 0);
        while let Ok(parent) = commit.parent(0) {
            let tree = commit.tree().unwrap();
            let read = |path: &Path| {
                Some(
                    git.find_blob(tree.get_path(path).ok()?.id())
                        .unwrap()
                        .content()
                        .to_vec(),
                )
            };
            for delta in git
                .diff_tree_to_tree(Some(&parent.tree().unwrap()), Some(&tree), None)
                .unwrap()
                .deltas()
            {
                let path = delta.new_file().path().unwrap();
                let manifest =
                    String::from_utf8(read(&path.with_file_name("Manifest")).unwrap_or_default())
                        .unwrap();
                if let Some(line) = manifest
                    .lines()
                    .find(|line| line.starts_with("MISC metadata.xml "))
                {
                    let right = manifest_line(&read(&path.with_file_name("metadata.xml")).unwrap());
                    let (size, hash) = right.trim_end().split_once(" SHA256").unwrap();
                    assert!(
                        line.starts_with(&format!("{size} ")) && line.contains(hash),
                        "by {unit}: {}",
                        path.display()
                    );
                    checked += 1;
                }
            }
            commit = parent;
        }
        assert!(checked > 1000, "by {unit}: {checked}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn dropping_guru_s_busiest_maintainer_changes_only_their_lines() {
    let sandbox = copy_of("guru");
    let shown = sandbox
        .run("maintainer show --output-format json")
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
        .says(&format!("Rewrote {} of", busiest.len()));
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
        // The first is a matter of taste, and needs the ebuilds; the others are about files that are not there.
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
