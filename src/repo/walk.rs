//! From the user's PATHs to repositories and the files in them that are ours.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;

use super::projects::PROJECTS_XML;
use super::target::{
    FileKind, METADATA_XML, Place, Target, classify, classify_lone, is_category, is_hidden,
    is_hidden_or_backup,
};
use super::{Repository, files};

/// A repository, or the directory of a lone file, with the files that were asked for.
#[derive(Debug, Default)]
pub struct Tree {
    pub root: PathBuf,
    pub is_repository: bool,
    pub targets: Vec<Target>,
}

impl Tree {
    /// A target's real path.
    pub fn path_of(&self, target: &Target) -> PathBuf {
        joined(&[self.root.as_os_str(), target.path.as_os_str()])
    }

    /// The real paths that fixing a target may write to: its Manifest's and its own.
    pub fn written_paths(&self, target: &Target) -> impl Iterator<Item = PathBuf> + use<> {
        target
            .manifest()
            .map(|manifest| self.root.join(manifest))
            .into_iter()
            .chain([self.path_of(target)])
    }
}

/// `Path::join` with a single allocation, for what is done for every file.
fn joined(parts: &[&OsStr]) -> PathBuf {
    let mut path = PathBuf::with_capacity(parts.iter().map(|part| part.len() + 1).sum());
    path.extend(parts);
    path
}

#[derive(Debug, Default)]
pub struct Walk {
    pub trees: Vec<Tree>,
    /// Paths that could not be read.
    pub failures: Vec<(PathBuf, io::Error)>,
    /// PATHs that are, or lie behind, a symbolic link inside a repository.
    pub links: Vec<PathBuf>,
}

/// Makes a path absolute and resolves its `..`, but no link after those, so that links can still be told.
fn absolute(path: &Path) -> io::Result<PathBuf> {
    let mut result = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        result.push(component);
        if component == Component::ParentDir {
            result = result.canonicalize()?;
        }
    }
    Ok(result)
}

/// The real root of the repository that holds a path, and the way from there.
fn locate(path: &Path) -> io::Result<Option<(PathBuf, PathBuf)>> {
    let real = path.canonicalize().ok();
    for candidate in [path].into_iter().chain(real.as_deref()) {
        if let Some(root) = candidate
            .ancestors()
            .find(|directory| Repository::is_root(directory))
        {
            return Ok(Some((
                root.canonicalize()?,
                candidate.strip_prefix(root).unwrap_or(candidate).into(),
            )));
        }
    }
    Ok(None)
}

/// The tree that a file would be in, whether or not it exists. It has no target if the file is not ours.
pub fn tree_of_file(path: &Path) -> io::Result<Tree> {
    let path = absolute(path)?;
    let (root, is_repository, path, kind) = match locate(&path)? {
        Some((root, inside)) => (root, true, inside.clone(), classify(&inside)),
        None => {
            let directory = path.parent().unwrap_or(&path);
            (
                directory
                    .canonicalize()
                    .unwrap_or_else(|_| directory.into()),
                false,
                path.file_name().unwrap_or_default().into(),
                classify_lone(&path),
            )
        }
    };
    Ok(Tree {
        root,
        is_repository,
        targets: kind.map(|kind| Target { path, kind }).into_iter().collect(),
    })
}

pub fn walk(paths: &[PathBuf]) -> Walk {
    let mut walk = Walk::default();
    for path in paths {
        if let Err(error) = walk.visit(path) {
            walk.failures
                .push((absolute(path).unwrap_or_else(|_| path.clone()), error));
        }
    }
    let mut merged = BTreeMap::<PathBuf, Tree>::new();
    for mut tree in std::mem::take(&mut walk.trees) {
        match merged.get_mut(&tree.root) {
            Some(known) => known.targets.append(&mut tree.targets),
            None => drop(merged.insert(tree.root.clone(), tree)),
        }
    }
    // Only PATHs that overlap can name a file twice.
    for tree in merged.values_mut().filter(|_| paths.len() > 1) {
        tree.targets
            .sort_by(|one, other| one.path.as_os_str().cmp(other.path.as_os_str()));
        tree.targets.dedup_by(|one, other| one.path == other.path);
    }
    walk.trees = merged.into_values().collect();
    walk
}

impl Walk {
    fn visit(&mut self, given: &Path) -> io::Result<()> {
        let path = absolute(given)?;
        path.symlink_metadata()?;
        match locate(&path)? {
            Some((root, inside)) if inside.ancestors().any(|part| root.join(part).is_symlink()) => {
                self.links.push(path)
            }
            _ if !path.is_dir() => self.trees.push(tree_of_file(&path)?),
            Some((root, inside)) => self.add_repository(root, &inside),
            None => self.search(&path.canonicalize()?)?,
        }
        Ok(())
    }

    /// A directory outside any repository: the repositories below it, or else its own lone files.
    fn search(&mut self, directory: &Path) -> io::Result<()> {
        let is_searched = |entry: &ignore::DirEntry| {
            entry.file_type().is_some_and(|kind| kind.is_dir())
                && !is_hidden(entry.file_name())
                && !entry.path().parent().is_some_and(Repository::is_root)
        };
        for entry in self.descend(directory, is_searched) {
            if Repository::is_root(entry.path()) {
                self.add_repository(entry.into_path(), Path::new(""));
            }
        }
        let lone = |entry: std::fs::DirEntry| {
            Some(Target {
                kind: classify_lone(&entry.path())?,
                path: entry.file_name().into(),
            })
        };
        let targets: Vec<_> = files::list(directory)?
            .into_iter()
            .filter_map(lone)
            .collect();
        if !targets.is_empty() {
            self.trees.push(Tree {
                root: directory.into(),
                is_repository: false,
                targets,
            });
        }
        Ok(())
    }

    /// Everything below a directory that `is_wanted`, with no link followed and no ignore file obeyed.
    fn descend(
        &mut self,
        directory: &Path,
        is_wanted: fn(&ignore::DirEntry) -> bool,
    ) -> Vec<ignore::DirEntry> {
        let mut entries = Vec::new();
        for entry in ignore::WalkBuilder::new(directory)
            .standard_filters(false)
            .filter_entry(is_wanted)
            .build()
        {
            match entry {
                Ok(entry) => entries.push(entry),
                Err(error) => self
                    .failures
                    .push((directory.into(), io::Error::other(error))),
            }
        }
        entries
    }

    fn add_repository(&mut self, root: PathBuf, inside: &Path) {
        let mut targets = Vec::new();
        let tops = match inside.iter().collect::<Vec<_>>()[..] {
            [] => subdirectories(&root).unwrap_or_else(|error| {
                self.failures.push((root.clone(), error));
                Vec::new()
            }),
            [top] => vec![top.into()],
            [top, ..] if top == "profiles" => vec![top.into()],
            _ => {
                let path = inside.join(METADATA_XML);
                targets.extend(classify(&path).map(|kind| Target { path, kind }));
                Vec::new()
            }
        };
        let categories: Vec<_> = tops
            .par_iter()
            .filter(|top| is_category(top))
            .map(|top| (top, category_targets(&root, top)))
            .collect();
        for (category, listing) in categories {
            match listing {
                Ok(mut found) => targets.append(&mut found),
                Err(error) => self.failures.push((root.join(category), error)),
            }
        }
        if tops.iter().any(|top| top == "metadata") {
            targets.push(Target {
                path: PROJECTS_XML.into(),
                kind: FileKind::Projects,
            });
        }
        if tops.iter().any(|top| top == "profiles") {
            let start = root.join(if inside.starts_with("profiles") {
                inside
            } else {
                Path::new("profiles")
            });
            for entry in self.descend(&start, |entry| !is_hidden_or_backup(entry.file_name())) {
                let path = entry.path().strip_prefix(&root).unwrap_or(entry.path());
                let kind =
                    classify(path).filter(|_| !entry.file_type().is_some_and(|kind| kind.is_dir()));
                targets.extend(kind.map(|kind| Target {
                    path: path.into(),
                    kind,
                }));
            }
        }
        self.trees.push(Tree {
            root,
            is_repository: true,
            targets,
        });
    }
}

/// The names of the real, visible directories in a directory.
fn subdirectories(directory: &Path) -> io::Result<Vec<OsString>> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(directory)? {
        let entry = entry?;
        let name = entry.file_name();
        if entry.file_type()?.is_dir() && !is_hidden(&name) {
            names.push(name);
        }
    }
    Ok(names)
}

/// Package directories are not listed: that would cost ten times as much as reading their `metadata.xml`.
fn category_targets(root: &Path, category: &OsStr) -> io::Result<Vec<Target>> {
    let directory = root.join(category);
    let packages = subdirectories(&directory)?;
    if packages
        .iter()
        .any(|name| name == "profiles" || name == "metadata")
        && Repository::is_root(&directory)
    {
        return Ok(Vec::new());
    }
    let target = |parts: &[&OsStr], place| Target {
        path: joined(parts),
        kind: FileKind::Metadata(place),
    };
    let file = OsStr::new(METADATA_XML);
    let packages = packages
        .iter()
        .map(|package| target(&[category, package, file], Place::Package));
    Ok(packages
        .chain([target(&[category, file], Place::Category)])
        .collect())
}
