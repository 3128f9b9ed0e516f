//! `--commit` on the real trees.

use std::collections::BTreeSet;
use std::path::Path;

use crate::copy_of;
use crate::support::*;

#[test]
#[ignore = "needs ../shared"]
fn gentoo_2014_gets_a_commit_a_package() {
    let committed = copy_of("gentoo-2014");
    let written = copy_of("gentoo-2014");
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
        let mut commit = git.head().unwrap().peel_to_commit().unwrap();
        let mut checked = 0;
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
