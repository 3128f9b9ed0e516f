//! What a repository needs to keep glepfix on: `init`, the lenient style, `-v` and SARIF.

use crate::support::*;

const CONFIG: &str = "metadata/glepfix.toml";

fn with_single_quotes() -> String {
    package(&ANN.replace('"', "'"))
}

#[test]
fn init_writes_a_lenient_config_and_says_what_is_found() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, with_single_quotes())
        .write("a/b/metadata.xml", package(HERD));
    sandbox
        .shell("cd app-misc/demo && glepfix init")
        .exits(0)
        .prints("1  herd")
        .prints("1 of 4 files would change")
        .prints("glepfix --check --require-masters");
    assert!(sandbox.read(CONFIG).contains("\nstyle = \"lenient\"\n"));
    assert!(!sandbox.read(CONFIG).contains("allow-removal"));
    sandbox.run("--check app-misc").exits(0);
    sandbox.run("--check --style canonical app-misc").exits(1);
}

#[test]
fn init_suits_gentoo_and_an_overlay_without_a_tracker() {
    let sandbox = Sandbox::new();
    sandbox.write(
        MASK,
        "# Ada Quill <ada@example.org> (2024-03-09)\n# Dead.\n# Removal on 9999-04-08.\napp-misc/demo\n",
    );
    sandbox.run("init").exits(0).prints("all in order");
    assert!(
        sandbox
            .read(CONFIG)
            .contains("\nallow-removal-without-bug = true\n")
    );
    sandbox.run("init ../gentoo").exits(0).omits("git clone");
    assert!(
        sandbox
            .read(&format!("../gentoo/{CONFIG}"))
            .contains("extend-select = [\"ebuild\", \"missing\", \"moved\", \"profile\", \"updates\", \"use\", \"proxied\"]")
    );
}

#[test]
fn init_writes_nothing_where_it_should_not() {
    let sandbox = Sandbox::new();
    for arguments in [
        "init --check",
        "--write init",
        "init --since HEAD",
        "init nowhere",
        "init ..",
    ] {
        sandbox.run(arguments).exits(2);
    }
    sandbox
        .shell(&format!("ln -s ../target {CONFIG} && glepfix init"))
        .exits(2)
        .says("exists");
    assert!(!sandbox.root.join("target").exists());
    sandbox.shell(&format!("rm {CONFIG}")).exits(0);
    sandbox
        .write(CONFIG, "# mine")
        .run("init")
        .exits(2)
        .says("stays as it is");
    assert_eq!(sandbox.read(CONFIG), "# mine");
}

#[test]
fn a_run_that_is_mostly_taste_names_the_lenient_style() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, with_single_quotes())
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
fn all_selects_every_rule_and_yields_to_any_other_selector() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, package(&format!("<stabilize-allarches/>\n{ANN}")));
    sandbox.run("--check").exits(0);
    sandbox
        .run("--check --select all")
        .exits(1)
        .prints("element-order");
    sandbox
        .run("--check --select all --ignore element")
        .exits(0);
    sandbox
        .run("--check --ignore all --extend-select element")
        .exits(1);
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
        .says("the built-in table")
        .says(&format!("skipped {DEMO}: `exclude`"))
        .says("skipped profiles/repo_name: it is no")
        .says("skipped profiles/package.mask: no rule");
}

#[test]
fn a_package_is_called_nonexistent_only_with_the_master_s_path() {
    let sandbox = Sandbox::new();
    let master = format!("{}/gentoo", sandbox.top.display());
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n<longdescription><pkg>dev-libs/openssl</pkg></longdescription>"
        )),
    );
    sandbox.run("--check").exits(0).omits(&master);
    sandbox
        .shell("rm -r ../gentoo/dev-libs && glepfix --check")
        .exits(0)
        .prints("does not exist")
        .says(&master);
}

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
        assert!(description.starts_with("Turns each `<herd>`"));
    }
    for page in sandbox.run("rules all").exits(0).out.split("## ").skip(1) {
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

#[test]
fn a_subcommand_s_help_lists_only_what_it_takes() {
    let sandbox = Sandbox::new();
    for command in ["maintainer show", "init"] {
        let help = sandbox
            .run(&format!("{command} --help"))
            .exits(0)
            .prints("--master");
        help.omits("--write")
            .omits("--commit")
            .omits("--no-manifest")
            .omits("--fail-on")
            .omits("sarif");
    }
    sandbox
        .run("maintainer add --help")
        .exits(0)
        .prints("--commit");
    sandbox.run("maintainer show --no-manifest").exits(0);
    sandbox
        .run("maintainer show --write")
        .exits(2)
        .says("takes no mode");
}

#[test]
fn a_command_s_name_is_the_command_even_beside_a_directory_of_that_name() {
    let sandbox = Sandbox::new();
    sandbox.write("init/demo/metadata.xml", package(HERD));
    sandbox
        .run("./init")
        .exits(0)
        .prints("+++ b/init/demo/metadata.xml");
    assert!(!sandbox.root.join(CONFIG).exists());
    sandbox.run("init").exits(0).prints("Wrote");
}
