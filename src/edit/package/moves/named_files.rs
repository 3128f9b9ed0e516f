//! `--pn new`: the ebuilds keep their text, so the files that they find by the package's name must be renamed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::HashMap;

use super::directory::{MovedFile, PackageMove};
use super::distfiles::{Distfiles, SourceDirectory};
use crate::analysis::renaming::{RenamedEbuild, files_directory_words};
use crate::edit::package::shared::doubts::Doubts;
use crate::messages::Message;
use crate::plan::RepoContext;
use crate::syntax::ebuild::{FILES_DIRECTORY, GlobalScope, Identity, Text};

/// What a path in the package's directory is called under the package's new name.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NamedPath {
    new: String,
    /// Whether `new` is only the start of the path, as before a wildcard or a brace.
    is_start: bool,
}

#[derive(Default)]
pub(super) struct Consequences {
    /// The key is the path under the old name.
    paths: HashMap<String, BTreeSet<NamedPath>>,
    pub(super) distfiles: Distfiles,
    new_dependencies: BTreeSet<String>,
    uses_name: bool,
}

/// The known start of a path under `FILESDIR`, relative to the package's directory, and whether the path goes on.
fn known_start(value: &Text) -> Option<(String, bool)> {
    let word = value.words().next()?;
    let start = word.known_start().split(['{', '*', '?', '[']).next()?;
    Some((
        format!("files{}", start.strip_prefix(FILES_DIRECTORY)?),
        word.known() != Some(start),
    ))
}

fn dependencies(scope: &GlobalScope) -> BTreeSet<String> {
    let lists = scope
        .variables
        .iter()
        .filter(|(name, _)| name.ends_with("DEPEND"));
    lists
        .flat_map(|(_, list)| list.known_dependencies())
        .map(|known| known.name.into())
        .collect()
}

impl Consequences {
    pub(super) fn add(&mut self, ebuild: &RenamedEbuild) -> SourceDirectory {
        let mut source_directory = SourceDirectory::Fits;
        let words = files_directory_words(ebuild.text);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        self.uses_name = true;
        for &version in ebuild.versions {
            let scope = |identity: Identity| {
                let identity = identity.with_version(version);
                GlobalScope::of(ebuild.text, identity, ebuild.find_eclass, &words)
            };
            let (Some(before), Some(after)) = (scope(ebuild.old), scope(ebuild.new)) else {
                self.distfiles.add_unknown();
                continue;
            };
            for (old, new) in before.words.iter().zip(&after.words) {
                if let (Some((old, is_start)), Some((new, _))) =
                    (known_start(old), known_start(new))
                {
                    self.paths
                        .entry(old)
                        .or_default()
                        .insert(NamedPath { new, is_start });
                }
            }
            if self.distfiles.add(&before, &after) == SourceDirectory::LeavesArchive {
                source_directory = SourceDirectory::LeavesArchive;
            }
            self.new_dependencies.extend(
                dependencies(&after)
                    .difference(&dependencies(&before))
                    .cloned(),
            );
        }
        source_directory
    }

    /// The names under which the renamed ebuilds look for a file.
    fn new_names(&self, file: &str) -> BTreeSet<PathBuf> {
        let mut names = BTreeSet::new();
        for length in "files/".len() + 1..=file.len() {
            let Some((old, rest)) = file.split_at_checked(length) else {
                continue;
            };
            for path in self.paths.get(old).into_iter().flatten() {
                if path.is_start || rest.is_empty() || rest.starts_with('/') || old.ends_with('/') {
                    names.insert(PathBuf::from([&path.new, rest].concat()));
                }
            }
        }
        names
    }

    /// Renames the files. A file that the ebuilds name in two ways gets both names.
    pub(super) fn apply(
        self,
        repo: &RepoContext,
        moving: PackageMove,
        files: &mut Vec<MovedFile>,
        doubts: &mut Doubts,
    ) -> Result<Distfiles> {
        let [old_package, new_package] =
            [moving.old, moving.new].map(|name| name.rsplit('/').next().unwrap_or_default());
        let new_paths: BTreeSet<&str> = self
            .paths
            .values()
            .flatten()
            .map(|path| path.new.as_str())
            .filter(|path| path.contains(new_package))
            .collect();
        let mut copies = Vec::new();
        for file in files.iter_mut() {
            let Some(from) = file.from.to_str() else {
                continue;
            };
            let has_new_name = || {
                new_paths
                    .range(..=from)
                    .next_back()
                    .is_some_and(|path| from.starts_with(path))
            };
            if moving.source == moving.new && has_new_name() {
                continue;
            }
            let mut names = self.new_names(from);
            let has_old_name = from
                .strip_prefix("files/")
                .is_some_and(|name| name.contains(old_package))
                && old_package != new_package;
            // A killed run may have deleted the ebuild that names the file.
            if names.is_empty() && has_old_name && self.uses_name && !moving.has_begun {
                let message = Message::new(
                    "a file name contains the old package name, but the ebuilds may look for \
                     the file under the new name",
                )
                .help(
                    "refer to the file with `${FILESDIR}` in the ebuilds, or delete the file if \
                     it is unused",
                );
                doubts.at_path(Path::new(moving.source).join(from), message);
            }
            if let Some(first) = names.pop_first() {
                file.to = first;
            }
            copies.extend(names.into_iter().map(|to| MovedFile { to, ..file.clone() }));
        }
        files.append(&mut copies);

        for name in self
            .new_dependencies
            .iter()
            .filter(|&name| name != moving.new)
        {
            if !repo.facts.packages().exists(name)? {
                let message = Message::new(format!(
                    "with the new name, the ebuilds would depend on {name}, which was not found"
                ))
                .help("write the name of that dependency without variables first");
                doubts.at_path(moving.source, message);
            }
        }
        Ok(self.distfiles)
    }
}
