//! Shared by the test binaries, each of which uses a part.
#![allow(dead_code, unused_imports)]

pub mod baseline;
pub mod case;
pub mod generate;
pub mod generate_trees;
pub mod glep84;
pub mod sandbox;
pub mod shapes;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use sandbox::{Ran, Sandbox, Unchecked};

/// System calls at which tests kill a run.
pub const RENAME: &[&str] = &["rename", "renameat", "renameat2"];
pub const MKDIR: &[&str] = &["mkdir", "mkdirat"];
pub const UNLINK: &[&str] = &["unlink", "unlinkat"];

pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
pub const DEMO: &str = "app-misc/demo/metadata.xml";
pub const MASK: &str = "profiles/package.mask";
pub const USE_MASK: &str = "profiles/base/package.use.mask";
pub const CONFIG: &str = "metadata/glepfix.toml";
pub const PROLOG: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE pkgmetadata SYSTEM \"https://www.gentoo.org/dtd/metadata.dtd\">\n";
pub const ANN: &str =
    "<maintainer type=\"person\">\n\t<email>ann@example.org</email>\n</maintainer>";
pub const PYTHON: &str = "<maintainer type=\"project\">\n\t<email>python@gentoo.org</email>\n\t<name>Python</name>\n</maintainer>";
pub const HERD: &str = "<herd>python</herd>";

/// A package's file with these children, indented by a tab.
pub fn package(children: &str) -> String {
    let body: String = children.lines().map(|line| format!("\t{line}\n")).collect();
    format!("{PROLOG}<pkgmetadata>\n{body}</pkgmetadata>\n")
}

/// The Manifest line for a `metadata.xml`.
pub fn manifest_line(metadata: &[u8]) -> String {
    use sha2::Digest;
    let digest: String = sha2::Sha256::digest(metadata)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    format!("MISC metadata.xml {} SHA256 {digest}\n", metadata.len())
}

pub type Files = BTreeMap<PathBuf, Vec<u8>>;

/// Every regular file below a directory, git's own excepted.
pub fn read_tree(root: &Path) -> Files {
    let walk = ignore::WalkBuilder::new(root)
        .standard_filters(false)
        .filter_entry(|entry| entry.file_name() != ".git")
        .build();
    let files = walk
        .map(Result::unwrap)
        .filter(|entry| entry.file_type().unwrap().is_file());
    files
        .map(|entry| {
            (
                entry.path().strip_prefix(root).unwrap().into(),
                std::fs::read(entry.path()).unwrap(),
            )
        })
        .collect()
}

#[track_caller]
pub fn assert_same_files(got: &Files, expected: &Files, when: &str) {
    for path in got.keys().chain(expected.keys()) {
        let [got, expected] = [got, expected].map(|files| files.get(path));
        let show = |bytes: Option<&Vec<u8>>| {
            bytes.map_or("(no file)".into(), |bytes| {
                bytes.escape_ascii().to_string().replace("\\n", "\\n\n")
            })
        };
        assert!(
            got == expected,
            "{when}, {} is\n{}\nand not\n{}",
            path.display(),
            show(got),
            show(expected)
        );
    }
}

/// Whether expected files are to be rewritten rather than compared.
pub fn is_updating() -> bool {
    std::env::var_os("UPDATE_SNAPSHOTS").is_some()
}

/// Whether the longest tests try all their cases at full size, as they do in `.ci/run`.
pub fn is_thorough() -> bool {
    std::env::var_os("GLEPFIX_THOROUGH").is_some()
}

/// Every third case, or all in a thorough run.
pub fn sample<T>(cases: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    cases.into_iter().step_by(if is_thorough() { 1 } else { 3 })
}

/// The first third of the rounds, or all in a thorough run.
pub fn rounds(count: u64) -> std::ops::Range<u64> {
    0..if is_thorough() {
        count
    } else {
        count.div_ceil(3)
    }
}

/// Whether a test can use this program. `.ci/run` installs those of Debian, and sets the variable
/// that insists on them.
pub fn has_program(name: &str) -> bool {
    let is_found = std::env::split_paths(&std::env::var_os("PATH").unwrap())
        .any(|directory| directory.join(name).is_file());
    assert!(
        is_found
            || !std::env::var("GLEPFIX_REQUIRE")
                .unwrap_or_default()
                .split(' ')
                .any(|required| required == name),
        "{name} is missing"
    );
    if !is_found {
        say_skipped(&format!("{name} is not installed"));
    }
    is_found
}

pub fn say_skipped(reason: &str) {
    use std::io::Write;
    // Unlike eprintln!, this is not captured.
    let _ = writeln!(std::io::stderr(), "skipped a test: {reason}");
}

pub fn project_file(path: &str) -> String {
    std::fs::read_to_string(Path::new(PROJECT).join(path)).unwrap()
}

/// What follows `opening` in the first fenced block of a page of the manual that starts with it.
pub fn recipe_in(page: &str, opening: &str) -> String {
    let manual = project_file(&format!("docs/{page}.md"));
    let (_, rest) = manual.split_once(opening).unwrap();
    rest.split_once("```").unwrap().0.into()
}

/// For a file of the project that is made from others.
#[track_caller]
pub fn assert_current(path: &str, expected: &str) {
    if is_updating() {
        std::fs::write(Path::new(PROJECT).join(path), expected).unwrap();
    }
    assert!(
        project_file(path) == expected,
        "{path} is out of date; run `UPDATE_SNAPSHOTS=1 cargo test`"
    );
}

/// The message of a finding in JSON, without its advice.
pub fn problem_of(finding: &serde_json::Value) -> &str {
    let message = finding["message"].as_str().unwrap();
    message.split(';').next().unwrap()
}
