//! The hooks, the recipe for a master, and the ebuild.

use crate::support::*;

#[test]
fn the_manual_s_cheap_master_has_all_that_glepfix_needs() {
    let sandbox = Sandbox::without_master();
    sandbox.put_into_git();
    sandbox.shell("cd ../upstream && git init -q && git add -A && git commit -qm all && git config uploadpack.allowFilter true").exits(0);
    let recipe = recipe_in("ci", "```sh\n");
    let url = recipe
        .split(' ')
        .find(|word| word.starts_with("https://"))
        .unwrap();
    sandbox
        .shell(&recipe.replace(url, "file://$HOME/upstream"))
        .exits(0);
    let references = "<longdescription><pkg>net-libs/oldname</pkg> <pkg>ffmpeg</pkg> <pkg>a/gone</pkg></longdescription>";
    sandbox.write(DEMO, package(&format!("<herd>tools</herd>\n{references}")));
    let ran = sandbox
        .run("--require-masters")
        .exits(0)
        .prints("net-libs/newname")
        .prints("Tools &amp; Toys");
    assert_eq!(
        ran.says("`a/gone` does not exist").out,
        sandbox.run("--master ../upstream").exits(0).out
    );
}

#[test]
fn one_hook_fails_and_the_other_fixes() {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("app-misc/demo")
        .write(
            "profiles/base/package.mask/one",
            "# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\napp-misc/demo ",
        )
        .write("app-misc/demo/files/metadata.xml", "<other");
    let hooks = project_file(".pre-commit-hooks.yaml");
    let values = |key| {
        hooks
            .lines()
            .filter_map(|line| line.trim().strip_prefix(key))
            .collect::<Vec<_>>()
    };
    let [fix, check, system_fix, system_check] = values("entry: ")[..] else {
        panic!("there are not four hooks")
    };
    assert_eq!([system_fix, system_check], [fix, check]);
    assert_eq!(values("language: "), ["rust", "rust", "system", "system"]);
    assert_eq!(values("files: "), [values("files: ")[0]; 4]);
    let pattern = regex::Regex::new(values("files: ")[0]).unwrap();
    sandbox
        .run("init")
        .exits(0)
        .prints(&format!("entry: {fix}\n"));
    let files: Vec<String> = sandbox
        .files()
        .keys()
        .map(|path| path.to_str().unwrap().to_owned())
        .filter(|path| pattern.is_match(path))
        .collect();
    assert_eq!(files.len(), 5);
    sandbox.put_into_git();
    assert_eq!(
        files
            .iter()
            .filter(|path| path.ends_with(".ebuild"))
            .count(),
        2
    );
    for (entry, status) in [(check, 1), (fix, 1), (fix, 0), (check, 0)] {
        sandbox
            .shell(&format!("git add -A && {entry} {}", files.join(" ")))
            .exits(status);
    }
    sandbox.assert_manifests_hold();
}

#[test]
fn the_plain_git_hook_checks_what_is_staged() {
    let sandbox = Sandbox::new();
    let hook = recipe_in("ci", "```sh\n#!/bin/sh\n");
    sandbox
        .put_into_git()
        .write("../hook", hook)
        .script("overlay/.git/hooks/pre-commit", "exec bash ~/hook");
    sandbox
        .write(DEMO, package(HERD))
        .shell("git add -A && glepfix --write && git commit -m staged")
        .exits(1)
        .says("error[herd]");
    sandbox
        .write("README", "")
        .shell("git add -A && git commit -m fixed")
        .exits(0);
}

#[test]
fn our_own_package_passes() {
    let sandbox = Sandbox::empty();
    sandbox
        .run(&format!(
            "--check --fail-on warning {PROJECT}/packaging/gentoo"
        ))
        .exits(0)
        .says("Checked 1 file");
}

#[test]
fn the_ebuild_names_the_crates_of_the_lock_file() {
    let lock: toml::Table = project_file("Cargo.lock").parse().unwrap();
    let fetched = lock["package"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|package| package.get("source").is_some());
    let crates: String = fetched
        .map(|package| {
            format!(
                "\t{}@{}\n",
                package["name"].as_str().unwrap(),
                package["version"].as_str().unwrap()
            )
        })
        .collect();
    let path = format!(
        "packaging/gentoo/dev-util/glepfix/glepfix-{}.ebuild",
        env!("CARGO_PKG_VERSION")
    );
    let ebuild = project_file(&path);
    let (head, rest) = ebuild.split_once("CRATES=\"\n").unwrap();
    assert_current(
        &path,
        &format!(
            "{head}CRATES=\"\n{crates}\t${{PN}}@${{PV}}\n\"{}",
            rest.split_once('"').unwrap().1
        ),
    );
    assert!(ebuild.contains(&format!(
        "RUST_MIN_VER=\"{}.0\"",
        env!("CARGO_PKG_RUST_VERSION")
    )));
    Sandbox::empty()
        .shell(&format!("bash -n '{PROJECT}/{path}'"))
        .exits(0);
}

#[test]
fn the_hook_of_init_stops_a_commit_and_shows_why() {
    if !has_program("pre-commit") {
        return;
    }
    let sandbox = Sandbox::new();
    let hook = sandbox.hook_of_init();
    sandbox
        .write(".pre-commit-config.yaml", hook)
        .put_into_git()
        .shell("pre-commit install")
        .exits(0);
    let commit = || sandbox.shell("git add -A && git commit -m change");
    sandbox.write("a/new/new-1.ebuild", "EAPI=8\n");
    commit().exits(1).says("created a/new/metadata.xml");
    commit().exits(0);
    sandbox.write("a/new/new-1.ebuild", "IUSE=turbo\n");
    commit().exits(1).says("the flag `turbo` is in `IUSE`");
}
