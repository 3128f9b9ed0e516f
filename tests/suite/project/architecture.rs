//! The code keeps to the table in `docs/architecture.md`, and has no circles.

use std::collections::{BTreeMap, BTreeSet};

use regex::Regex;

use crate::project::imports::{Module, Sources};
use crate::support::*;

/// For each name, the names that it uses.
type Uses = BTreeMap<String, BTreeSet<String>>;

fn table() -> Uses {
    let row = Regex::new(r"(?m)^\| `(?:src/|rules/)?(\w+)/` \|.*\|(.*)\|$").unwrap();
    let mut table = BTreeMap::new();
    for found in row.captures_iter(&project_file("docs/architecture.md")) {
        let modules = found[2].split('`').skip(1).step_by(2);
        table.insert(found[1].to_owned(), modules.map(Into::into).collect());
    }
    table
}

/// For each folder, how the files and folders in it use each other. Its own file is called `mod`.
fn uses_by_folder() -> BTreeMap<Module, Uses> {
    let sources = Sources::read();
    let mut folders = BTreeMap::<Module, Uses>::new();
    for module in sources.code.keys() {
        folders
            .entry(Vec::new())
            .or_default()
            .entry(module[0].clone())
            .or_default();
        for used in sources.used_by(module) {
            let depth = module
                .iter()
                .zip(&used)
                .take_while(|(one, other)| one == other)
                .count();
            let name = |path: &Module| path.get(depth).map_or("mod", String::as_str).to_owned();
            let folder = folders.entry(module[..depth].into()).or_default();
            folder.entry(name(module)).or_default().insert(name(&used));
        }
    }
    folders
}

#[test]
fn each_module_uses_what_the_table_says() {
    assert_eq!(uses_by_folder()[&Vec::new()], table());
}

#[test]
fn the_files_of_no_folder_use_each_other_in_a_circle() {
    let mut circles = uses_by_folder();
    for uses in circles.values_mut() {
        keep_circles(uses);
    }
    circles.retain(|_, uses| !uses.is_empty());
    assert_eq!(circles, BTreeMap::new());
}

/// Takes out, again and again, the names that use none of the others or that none of them uses.
fn keep_circles(uses: &mut Uses) {
    loop {
        let before = uses.clone();
        uses.retain(|name, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|names| names.contains(name))
        });
        if *uses == before {
            return;
        }
    }
}

#[test]
fn a_circle_is_found() {
    let pairs = [("a", "b"), ("b", "c"), ("c", "b"), ("d", "e")];
    let mut uses: Uses = pairs
        .map(|(name, used)| (name.into(), [used.into()].into()))
        .into();
    keep_circles(&mut uses);
    assert_eq!(Vec::from_iter(uses.keys()), ["b", "c"]);
}

#[test]
fn no_two_types_have_the_same_name() {
    let definition = Regex::new(r"(?m)^(?:pub\S* )?(?:struct|enum|trait|type) (\w+)").unwrap();
    let mut homes = BTreeMap::new();
    for (module, code) in Sources::read().code {
        for found in definition.captures_iter(&code) {
            let other = homes.insert(found[1].to_owned(), module.clone());
            assert_eq!(other, None, "{module:?} has a type {} too", &found[1]);
        }
    }
}

#[test]
fn only_the_command_line_knows_clap_and_no_rule_touches_the_system() {
    let system = Regex::new(r"std::(fs|process|env)|git2").unwrap();
    for (module, code) in Sources::read().code {
        assert!(module[0] == "cli" || !code.contains("clap"), "{module:?}");
        let is_pure = ["rules", "view", "data", "engine"].contains(&module[0].as_str());
        assert!(!is_pure || !system.is_match(&code), "{module:?}");
    }
}
