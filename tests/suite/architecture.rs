//! The code keeps to the table in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::support::*;

/// For each top-level module, the modules that it may use.
fn allowed_imports() -> BTreeMap<String, BTreeSet<String>> {
    let row = Regex::new(r"(?m)^\| `(?:src/)?(\w+)/` \|.*\|(.*)\|$").unwrap();
    let mut table = BTreeMap::new();
    for found in row.captures_iter(&project_file("docs/architecture.md")) {
        let modules = found[2].split('`').skip(1).step_by(2);
        table.insert(found[1].to_owned(), modules.map(Into::into).collect());
    }
    table
}

/// The Rust files of a top-level module, each without its unit tests.
fn sources(module: &str) -> BTreeMap<PathBuf, String> {
    let directory = if module == "rules" {
        "rules".into()
    } else {
        format!("src/{module}")
    };
    let mut files = BTreeMap::new();
    for (path, content) in read_tree(&Path::new(PROJECT).join(&directory)) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.ends_with(".rs") && !name.starts_with("test") {
            let text = String::from_utf8(content).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            files.insert(Path::new(&directory).join(path), code.to_owned());
        }
    }
    files
}

#[test]
fn the_table_has_every_module() {
    let mut modules = BTreeSet::from(["rules".to_owned()]);
    for entry in std::fs::read_dir(Path::new(PROJECT).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if !["lib.rs", "main.rs", "fuzzing"].contains(&name) {
            modules.insert(name.into());
        }
    }
    assert_eq!(modules, allowed_imports().into_keys().collect());
}

#[test]
fn each_module_uses_what_the_table_says() {
    let import = Regex::new(r"\bcrate::(\w+|\{)").unwrap();
    for (module, allowed) in allowed_imports() {
        let mut used = BTreeSet::new();
        for (path, code) in sources(&module) {
            assert!(!code.contains("super::super"), "{}", path.display());
            used.extend(import.captures_iter(&code).map(|found| found[1].to_owned()));
        }
        used.remove(&module);
        assert_eq!(used, allowed, "what {module} uses");
    }
}

#[test]
fn the_table_has_no_circle() {
    assert_no_circle(allowed_imports());
}

/// A file that takes an item from its folder's `mod.rs` closes a circle too.
#[test]
fn the_files_of_these_folders_import_each_other_in_no_circle() {
    let sibling = Regex::new(r"(?m)^use super::\{?([\w, ]+)").unwrap();
    for folder in [
        "rules/metadata/repair",
        "src/apply/commit",
        "src/cli",
        "src/plan",
    ] {
        let mut table = BTreeMap::new();
        for (path, content) in read_tree(&Path::new(PROJECT).join(folder)) {
            let name = path.with_extension("").to_str().unwrap().to_owned();
            if name.contains('/') || name == "mod" || name == "tests" {
                continue;
            }
            let code = String::from_utf8(content).unwrap();
            let lists = sibling
                .captures_iter(&code)
                .map(|found| found.get(1).unwrap().as_str());
            let used: BTreeSet<String> = lists
                .flat_map(|list| list.split(", "))
                .map(Into::into)
                .collect();
            assert!(
                used.iter().all(|name| name.starts_with(char::is_lowercase)),
                "{folder}/{name} uses {used:?}"
            );
            table.insert(name, used);
        }
        assert_no_circle(table);
    }
}

fn assert_no_circle(mut table: BTreeMap<String, BTreeSet<String>>) {
    while !table.is_empty() {
        let is_free = |used: &BTreeSet<String>| used.iter().all(|name| !table.contains_key(name));
        let bottom = table.iter().find(|(_, used)| is_free(used));
        let name = bottom
            .unwrap_or_else(|| panic!("a circle in {table:?}"))
            .0
            .clone();
        table.remove(&name);
    }
}

#[test]
fn only_the_command_line_knows_clap_and_no_rule_touches_the_system() {
    let system = Regex::new(r"std::(fs|process|env)|git2|crate::(store|git)\b").unwrap();
    for module in allowed_imports()
        .into_keys()
        .filter(|module| module != "cli")
    {
        for (path, code) in sources(&module) {
            assert!(!code.contains("clap"), "{}", path.display());
            let is_rule = module == "rules" && !path.ends_with("rebuild_projects.rs");
            assert!(!is_rule || !system.is_match(&code), "{}", path.display());
        }
    }
}
