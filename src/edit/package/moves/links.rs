//! Updates the symbolic links that lead into or out of a moved package, so that they keep working.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::directory::{MovedFile, PackageMove};
use crate::edit::package::shared::doubts::Doubts;
use crate::git::blob::Blob;
use crate::mentions::SymbolicLink;
use crate::messages::Message;
use crate::plan::Draft;

struct NewPaths<'a> {
    moving: PackageMove<'a>,
    root: &'a Path,
    /// Maps the old path of each file and directory to its new path. Both are relative to the package's directory.
    inside: HashMap<PathBuf, PathBuf>,
    /// The ebuilds whose text changes, and the directories in which a name changes.
    altered: HashSet<PathBuf>,
}

/// Updates the package's own links in `files`, and the links from outside the package in `draft`.
pub(super) fn relink(
    draft: &mut Draft,
    moving: PackageMove,
    files: &mut [MovedFile],
    links: &[SymbolicLink],
    doubts: &mut Doubts,
) -> Result<()> {
    let repo = draft.repo;
    let paths = NewPaths::of(moving, &repo.tree.root, files);
    let targets: HashMap<&Path, &Path> = links
        .iter()
        .filter_map(|link| Some((link.path.as_path(), link.target.as_deref()?)))
        .collect();
    for file in files.iter_mut() {
        if let Some(target) = targets.get(&*Path::new(moving.source).join(&file.from)) {
            file.file = paths.leading_to(target, &Path::new(moving.new).join(&file.to), &file.file);
        }
    }

    let is_foreign = |link: &&SymbolicLink| {
        !link.path.starts_with(moving.old) && !link.path.starts_with(moving.new)
    };
    for link in links.iter().filter(is_foreign) {
        if let Some(target) = &link.target
            && let Some(inside) = paths.inside_package(target)
            && let Some(file) = draft.read(&link.path)?
        {
            if paths.altered.contains(inside) {
                doubts.at_path(
                    &link.path,
                    Message::new(
                        "a symbolic link outside the package points to a file or directory that \
                         this move changes",
                    )
                    .help("replace the link with a copy of its target first"),
                );
            }
            draft.put(&link.path, paths.leading_to(target, &link.path, &file))?;
        }
    }
    Ok(())
}

impl<'a> NewPaths<'a> {
    fn of(moving: PackageMove<'a>, root: &'a Path, files: &[MovedFile]) -> Self {
        let mut inside = HashMap::default();
        let mut altered = HashSet::default();
        for file in files {
            for (from, to) in std::iter::zip(file.from.ancestors(), file.to.ancestors()) {
                inside
                    .entry(from.to_owned())
                    .or_insert_with(|| to.to_owned());
                if from.file_name() != to.file_name() {
                    altered.extend(from.ancestors().skip(1).map(PathBuf::from));
                }
            }
            if !file.passes.is_empty() {
                altered.insert(file.from.clone());
            }
        }
        Self {
            moving,
            root,
            inside,
            altered,
        }
    }

    fn inside_package<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.strip_prefix(self.moving.old)
            .or(path.strip_prefix(self.moving.source))
            .ok()
    }

    fn after_move(&self, path: &Path) -> PathBuf {
        let Some(inside) = self.inside_package(path) else {
            return path.into();
        };
        // The path may lead on through another link.
        let renamed = inside.ancestors().find_map(|start| {
            Some(
                self.inside
                    .get(start)?
                    .join(inside.strip_prefix(start).ok()?),
            )
        });
        path_clean::clean(Path::new(self.moving.new).join(renamed.as_deref().unwrap_or(inside)))
    }

    /// Returns `link` as it must be at the path `at` to reach the new location of `old_target`.
    fn leading_to(&self, old_target: &Path, at: &Path, link: &Blob) -> Blob {
        let target = self.root.join(self.after_move(old_target));
        let directory = self.root.join(at.parent().unwrap_or(at));
        let written = Path::new(OsStr::from_bytes(&link.content));
        if path_clean::clean(directory.join(written)) == target {
            return link.clone();
        }
        let relative = pathdiff::diff_paths(&target, &directory).filter(|_| written.is_relative());
        let new = match relative {
            Some(path) if written.starts_with(".") || path.as_os_str().is_empty() => {
                Path::new(".").join(path)
            }
            Some(path) => path,
            None => target,
        };
        link.with_content(new.into_os_string().into_encoded_bytes())
    }
}
