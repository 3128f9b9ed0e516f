//! `--output-format sarif`.

use crate::support::*;

#[test]
fn sarif_has_paths_from_the_git_root_with_ends_and_descriptions() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package("<herd>\npython</herd>"))
        .write("../second/profiles/repo_name", "second")
        .shell("git init -q ..")
        .exits(0);
    for (directory, paths) in [(".", ""), ("../second", ". ../overlay")] {
        let sarif = sandbox
            .shell(&format!(
                "cd {directory} && glepfix --check --select herd --output-format sarif {paths}"
            ))
            .does_its_job()
            .json();
        let run = &sarif["runs"][0];
        let place = &run["results"][0]["locations"][0]["physicalLocation"];
        assert_eq!(place["artifactLocation"]["uri"], format!("overlay/{DEMO}"));
        assert_eq!(
            place["region"],
            serde_json::json!({"startLine": 4, "startColumn": 2, "endLine": 5, "endColumn": 15})
        );
        let description = run["tool"]["driver"]["rules"][0]["fullDescription"]["text"]
            .as_str()
            .unwrap();
        assert!(description.starts_with("Converts each `<herd>`"));
    }
    for rule in sandbox
        .run("rules --output-format json")
        .exits(0)
        .findings()
    {
        let page = rule["markdown"].as_str().unwrap();
        assert!(
            page.split("\n\n").nth(2).unwrap().len() <= 1024,
            "too long for GitHub: {page}"
        );
    }
}

#[test]
fn sarif_past_github_s_limit_gets_a_note() {
    let sandbox = Sandbox::new();
    for (count, has_note) in [(5000, false), (5001, true)] {
        let ran = sandbox
            .write(DEMO, package(&"<x/>\n".repeat(count)))
            .run("--check --select schema --output-format sarif --exit-zero")
            .exits(0);
        assert_eq!(ran.err.contains("only 5,000"), has_note);
    }
}
