//! The edits on real files: adding and dropping again leaves no trace.

use std::path::Path;

use crate::support::*;
use crate::{TREES, copy_of};

/// What dropping a maintainer, or the last child of a container, rightly changes.
fn was_wrong(text: &str) -> bool {
    let squeezed: String = text.split_whitespace().collect();
    let has_maintainer = text
        .lines()
        .any(|line| line.trim().starts_with("<maintainer") && line.contains("type="));
    // Its place is first in the root.
    let has_comment = squeezed.contains("<pkgmetadata><!--maintainer-needed-->")
        && text.contains("<!-- maintainer-needed -->");
    // The new comment is indented like the elements, even if the old one was not.
    let is_outdented = text.contains("\n<!-- maintainer-needed -->\n ");
    has_maintainer == has_comment
        || is_outdented
        || [
            "<use></use>",
            "<use/>",
            "<upstream></upstream>",
            "<upstream/>",
        ]
        .iter()
        .any(|empty| squeezed.contains(empty))
}

#[test]
#[ignore = "needs ../shared"]
fn an_edit_and_its_reverse_give_back_every_file_of_guru() {
    for (add, drop) in [
        (
            &["flag", "add", "m-new", "Text"][..],
            ["flag", "drop", "m-new"],
        ),
        (
            &["upstream", "add", "github:example/new"],
            ["upstream", "drop", "github:example/new"],
        ),
        (
            &["maintainer", "add", "new@example.org"],
            ["maintainer", "drop", "new@example.org"],
        ),
    ] {
        let sandbox = copy_of("guru");
        let before = sandbox.files();
        let is_package_file =
            |path: &&std::path::PathBuf| path.ends_with("metadata.xml") && path.iter().count() == 3;
        let packages: Vec<_> = before.keys().filter(is_package_file).collect();
        let run = |words: &[&str]| {
            Ran::of(
                sandbox
                    .glepfix("")
                    .args(words)
                    .arg("--write")
                    .args(&packages),
                b"",
            )
        };
        run(add)
            .exits(0)
            .says(&format!("Changed {0} of {0} files", packages.len()));
        run(&drop).exits(0);
        let after = sandbox.files();
        let differing: Vec<_> = packages
            .iter()
            .filter(|&&path| {
                before[path] != after[path] && !was_wrong(&String::from_utf8_lossy(&before[path]))
            })
            .collect();
        assert!(differing.is_empty(), "{add:?}: {differing:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_mask_is_added_and_dropped_in_every_real_mask() {
    let mut count = 0;
    for name in TREES {
        let sandbox = copy_of(name);
        for (path, before) in sandbox.files() {
            let text = String::from_utf8_lossy(&before);
            let has_entry = text
                .lines()
                .any(|line| !line.trim().is_empty() && !line.trim().starts_with('#'));
            if !has_entry
                || !path
                    .iter()
                    .any(|part| Path::new(part) == Path::new("package.mask"))
            {
                continue;
            }
            let file = format!("example/new --write --file '{}'", path.display());
            let add = format!(
                "glepfix mask add {file} --reason Dead. --author 'Ada Quill <ada@example.org>'"
            );
            sandbox.shell(&add).exits(0).says("Changed 1");
            sandbox.shell(&format!("glepfix mask drop {file}")).exits(0);
            assert!(
                std::fs::read(sandbox.root.join(&path)).unwrap() == before,
                "{name}: {}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count > 100, "only {count} masks");
}
