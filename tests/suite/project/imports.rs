//! The project's source files, and which of them use which. `architecture.rs` judges the result.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use crate::support::*;

static IMPORT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?m)^ *use ([^;]*);"));
static RE_EXPORT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?m)^pub\S* use ([^;]*);"));
static DECLARATION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?m)^ *(pub\S* )?(use|mod) [^;]*;"));
static WRITTEN_PATH: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?-u)\w+(::\w+)+|\b[A-Z]\w*"));

fn pattern(text: &str) -> Regex {
    Regex::new(text).unwrap()
}

/// A module's path from the crate's root, such as `["plan", "draft"]`.
pub type Module = Vec<String>;

pub struct Sources {
    /// The code of each module, without its comments and unit tests.
    pub code: BTreeMap<Module, String>,
    /// For each item that a `mod.rs` re-exports, the path that it stands for.
    re_exports: BTreeMap<Module, Module>,
}

impl Sources {
    pub fn read() -> Self {
        let comment = Regex::new(r"(?m)^ *//.*").unwrap();
        let mut code = BTreeMap::new();
        for folder in ["src", "rules"] {
            for (path, content) in read_tree(&Path::new(PROJECT).join(folder)) {
                let Some(module) = module_of(&Path::new(folder).join(path)) else {
                    continue;
                };
                let text = String::from_utf8(content).unwrap();
                let without_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                code.insert(module, comment.replace_all(without_tests, "").into_owned());
            }
        }
        let mut sources = Self {
            code,
            re_exports: BTreeMap::new(),
        };
        sources.re_exports = sources.find_re_exports();
        sources
    }

    /// Fails for a re-export from outside its own folder, which would hide who uses what.
    fn find_re_exports(&self) -> BTreeMap<Module, Module> {
        let mut re_exports = BTreeMap::new();
        for (module, code) in &self.code {
            for statement in RE_EXPORT.captures_iter(code) {
                for path in paths_in(&statement[1]) {
                    let name = path.last().unwrap();
                    assert!(
                        self.code.contains_key(&joined(module, &path[..1])) && name != "*",
                        "{module:?} may re-export only items of its own files, by name, and not {path:?}"
                    );
                    re_exports.insert(
                        joined(module, std::slice::from_ref(name)),
                        joined(module, &path),
                    );
                }
            }
        }
        re_exports
    }

    /// The modules that define what a module uses.
    pub fn used_by(&self, module: &Module) -> BTreeSet<Module> {
        let code = RE_EXPORT.replace_all(&self.code[module], "");
        let mut paths = Vec::new();
        for statement in IMPORT.captures_iter(&code) {
            paths.extend(paths_in(&statement[1]));
        }
        // A `mod.rs` needs no import for its own files, nor for what it re-exports.
        let body = DECLARATION.replace_all(&code, "");
        for written in WRITTEN_PATH.find_iter(&body) {
            paths.extend(paths_in(written.as_str()));
        }
        let mut used: BTreeSet<Module> = paths
            .iter()
            .map(|path| self.resolve(module, path))
            .collect();
        used.remove(module);
        used
    }

    /// The module that defines what a path leads to, or `from` itself if that is not ours.
    fn resolve(&self, from: &Module, path: &[String]) -> Module {
        let mut module = from.clone();
        for name in path {
            let inner = joined(&module, std::slice::from_ref(name));
            if name == "crate" {
                module.clear();
            } else if name == "super" {
                module.pop();
            } else if self.code.contains_key(&inner) {
                module = inner;
            } else if let Some(original) = self.re_exports.get(&inner) {
                return self.resolve(&Vec::new(), original);
            } else if name != "self" {
                break;
            }
        }
        module
    }
}

/// `None` for a file that is no part of the program.
fn module_of(path: &Path) -> Option<Module> {
    let name = path.to_str()?.strip_suffix(".rs")?;
    let is_left_out = ["src/lib", "src/main", "rules/data/rebuild_projects"].contains(&name)
        || name.starts_with("src/fuzzing/")
        || name.contains("/test");
    let name = name
        .trim_start_matches("src/")
        .trim_end_matches("/mod")
        .replace("rules/data", "data");
    (!is_left_out).then(|| name.split('/').map(String::from).collect())
}

fn joined(module: &[String], path: &[String]) -> Module {
    [module, path].concat()
}

/// Each path of a `use` tree such as `a::{b, c::{self, D}}`.
fn paths_in(tree: &str) -> Vec<Vec<String>> {
    let mut paths = Vec::new();
    let mut path = Vec::<String>::new();
    // How long the path was at each open brace.
    let mut open = vec![0];
    let spaced = tree
        .replace("::", " ")
        .replace('{', " { ")
        .replace('}', " , } ")
        .replace(',', " , ");
    for token in spaced.split_whitespace().chain([","]) {
        let common = *open.last().unwrap();
        match token {
            "{" => open.push(path.len()),
            "}" => {
                open.pop();
                path.truncate(*open.last().unwrap());
            }
            "," if path.len() > common => {
                paths.push(path.clone());
                path.truncate(common);
            }
            "," => {}
            name => path.push(name.into()),
        }
    }
    paths
}

#[test]
fn a_use_tree_gives_each_of_its_paths() {
    let paths: Vec<String> = paths_in("a::{b, c::{self, D},\n}")
        .iter()
        .map(|path| path.join("::"))
        .collect();
    assert_eq!(paths, ["a::b", "a::c::self", "a::c::D"]);
}
