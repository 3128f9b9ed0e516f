//! `--pn new`: the ebuilds' text stays, so the files that they name must follow.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::ebuild::RenamedEbuild;
use crate::edit::package::directory::MovedFile;
use crate::plan::Draft;
use crate::syntax::ebuild::{FILES_DIRECTORY, Text, TextWord};
use crate::syntax::manifest;
use crate::text::{Message, listed};

/// What a path in the package's directory is called under the package's new name.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NamedPath {
    new: String,
    /// Whether only the start is known, as before a wildcard or a brace.
    is_start: bool,
}

#[derive(Default)]
pub(super) struct Consequences {
    /// The key is the path under the old name.
    paths: HashMap<String, BTreeSet<NamedPath>>,
    new_distfiles: BTreeSet<String>,
}

/// The known start of a path under `FILESDIR`, from the package's directory, and whether more follows.
fn known_start(value: &Text) -> Option<(String, bool)> {
    let word = value.words().next()?;
    let start = word.known_start().split(['{', '*', '?', '[']).next()?;
    Some((
        format!("files{}", start.strip_prefix(FILES_DIRECTORY)?),
        word.known() != Some(start),
    ))
}

fn distfiles(src_uri: &Text) -> BTreeSet<String> {
    let words: Vec<TextWord> = src_uri.words().collect();
    let mut names = BTreeSet::new();
    for (index, word) in words.iter().enumerate() {
        let is_renamed = words.get(index + 1).is_some_and(|next| next.is("->"));
        if let Some(text) = word
            .known()
            .filter(|text| !is_renamed && text.contains('.') && !text.ends_with('?'))
        {
            names.extend(text.rsplit('/').next().map(String::from));
        }
    }
    names
}

impl Consequences {
    pub(crate) fn add(&mut self, ebuild: &RenamedEbuild) {
        let [before, after] =
            [ebuild.old, ebuild.new].map(|identity| ebuild.behaviour(&ebuild.text, identity));
        for (old, new) in before.files.iter().zip(&after.files) {
            if let (Some((old, is_start)), Some((new, _))) = (known_start(old), known_start(new)) {
                self.paths
                    .entry(old)
                    .or_default()
                    .insert(NamedPath { new, is_start });
            }
        }
        self.new_distfiles.extend(
            distfiles(&after.src_uri)
                .difference(&distfiles(&before.src_uri))
                .cloned(),
        );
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
    pub(crate) fn apply(mut self, draft: &mut Draft, package: &str, files: &mut Vec<MovedFile>) {
        let mut copies = Vec::new();
        for file in files.iter_mut() {
            let Some(from) = file.from.to_str() else {
                continue;
            };
            let mut names = self.new_names(from);
            if let Some(first) = names.pop_first() {
                file.to = first;
            }
            copies.extend(names.into_iter().map(|to| MovedFile { to, ..file.clone() }));
        }
        files.append(&mut copies);

        if let Some(file) = files.iter().find(|file| file.from == Path::new("Manifest")) {
            let listed = manifest::distfiles(&file.file.content);
            self.new_distfiles
                .retain(|name| !listed.contains(name.as_bytes()));
        }
        if !self.new_distfiles.is_empty() {
            let problem = format!(
                "the Manifest now lacks {}",
                listed(&Vec::from_iter(self.new_distfiles))
            );
            draft.warn(
                &Path::new(package).join("Manifest"),
                1,
                Message::new(problem).help("run `pkgdev manifest`"),
            );
        }
    }
}
