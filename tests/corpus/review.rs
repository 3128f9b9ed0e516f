//! `glepfix review` and the strict style on the real trees.

use std::collections::BTreeSet;

use super::*;

/// The package files for which xmllint finds an XPath true.
fn files_where(sandbox: &Sandbox, test: &str) -> BTreeSet<String> {
    let script = format!(
        "files=(*/*/metadata.xml); paste <(printf '%s\\n' \"${{files[@]}}\") <(printf '%s\\n' \"${{files[@]}}\" | xargs xmllint --nonet --xpath 'boolean({test})')"
    );
    let answers = sandbox.shell(&script).exits(0).out;
    answers
        .lines()
        .filter_map(|line| line.strip_suffix("\ttrue"))
        .map(String::from)
        .collect()
}

#[test]
#[ignore = "needs ../shared"]
fn the_migration_of_2014_fits_on_a_page_that_another_parser_confirms() {
    const HAS_HERD: &str = r#"/*/herd[normalize-space() != "" and normalize-space() != "no-herd" and normalize-space() != "maintainer-needed"]"#;
    const HAS_MAINTAINER: &str =
        r#"/*/maintainer[normalize-space(email) != "maintainer-needed@gentoo.org"]"#;
    let sandbox = copy_of("gentoo-2014");
    let with_herd = files_where(&sandbox, HAS_HERD);
    let looked_after = &with_herd | &files_where(&sandbox, HAS_MAINTAINER);
    let summary = sandbox
        .put_into_git()
        .run("--write --unmapped-herds drop")
        .does_its_job()
        .err;
    let orphans =
        &looked_after - &files_where(&sandbox, &format!("{HAS_HERD} or {HAS_MAINTAINER}"));

    let page = sandbox.run("review").exits(0).out;
    assert!(page.lines().count() <= 150);
    let readme = project_file("README.md");
    let excerpt = readme.split("```text\n").nth(1).unwrap();
    let lines = excerpt.lines().take_while(|&line| line != "```");
    for part in lines.flat_map(|line| line.split("1a2b3c4")) {
        assert!(page.contains(part), "the README has `{part}`");
    }

    let review = sandbox.run("review --output-format json").exits(0).json();
    let paths_of = |kind: &str| -> Vec<String> {
        let rows = review["changes"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|row| text(row, "kind").starts_with(kind));
        rows.flat_map(|row| row["paths"].as_array().unwrap())
            .map(|path| path.as_str().unwrap().into())
            .collect()
    };
    assert_eq!(BTreeSet::from_iter(paths_of("orphaned")), orphans);
    assert_eq!(BTreeSet::from_iter(paths_of("herd-")), with_herd);
    let losses = format!(
        "herds from {} packages, and leaves {} packages",
        BTreeSet::from_iter(paths_of("herd-removed")).len(),
        orphans.len()
    );
    assert!(summary.contains(&losses), "{summary}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_strict_style_changes_only_the_layout_of_any_tree() {
    let strict = "--select xml-layout,element-order --style strict";
    for name in TREES {
        let sandbox = copy_of(name);
        sandbox
            .put_into_git()
            .run(&format!("{strict} --write"))
            .does_its_job()
            .omits("[internal]");
        sandbox.run("review --fail-on change").exits(0);
        assert_eq!(
            sandbox.run(strict).does_its_job().out,
            "",
            "{name}: a second run"
        );
        sandbox.shell("git checkout -q . && rm -rf .git").exits(0);
        sandbox.run("--style strict --write").does_its_job();
        tool(&sandbox, &shared("tools/judge"), &[&pristine(name), "."]).exits(0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_manual_s_proof_of_a_reformatting_holds_on_any_tree() {
    let steps = recipe_in("migrating", "```sh\nglepfix --style strict");
    let (reformat, proof) = (steps.lines().next().unwrap(), steps.lines().nth(1).unwrap());
    for name in TREES {
        let sandbox = copy_of(name);
        let migration =
            "--commit --no-gpg-sign --commit-by run --unsafe-fixes --unmapped-herds drop";
        sandbox.put_into_git().run(migration).does_its_job();
        sandbox.git("commit -q --allow-empty -m migrated");
        sandbox
            .run(&format!("--style strict {reformat} --no-gpg-sign"))
            .does_its_job();
        sandbox.shell(proof).exits(0);

        let manifests = sandbox.git("diff --name-only HEAD~ -- '*/Manifest'");
        assert!(name != "sunrise" || !manifests.is_empty());
        if let Some(manifest) = manifests.lines().next() {
            sandbox
                .shell(&format!("sed -i '/^MISC metadata.xml/s/.$/x/' {manifest}"))
                .exits(0);
            sandbox.shell(proof).exits(1).prints(manifest);
        }
    }
}
