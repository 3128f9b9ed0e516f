//! Compares the work tree with a merge base, file by file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::packages::{PackageChanges, Sides};
use super::rows::{Effect, Row, RowKind};
use super::{metadata, profiles};
use crate::facts::Facts;
use crate::facts::herds::Herds;
use crate::files::kind::{FileKind, METADATA_XML, classify, classify_lone, package_name};
use crate::git::blob::Blob;
use crate::git::{ChangedFile, Difference};
use crate::plan::{RepoContext, Workspace};
use crate::store::{Disk, Overlay, Store};

const HERDS_XML: &str = "metadata/herds.xml";

#[derive(Default)]
pub(crate) struct Review {
    /// The commit that the work tree is compared with.
    pub(crate) base: String,
    pub(crate) files: usize,
    pub(crate) layout_only: usize,
    pub(crate) not_compared: usize,
    /// By kind, and then the largest first.
    pub(crate) rows: Vec<Row>,
}

/// For each effect, the files that have it, as users see them.
type EffectPaths = BTreeMap<Effect, BTreeSet<PathBuf>>;

/// A file of a kind that is compared.
struct OwnFile<'a> {
    path: &'a Path,
    kind: FileKind,
    before: Option<Blob>,
}

impl Review {
    pub(crate) fn of(workspace: &Workspace, revision: &str) -> Result<Self> {
        let mut review = Self::default();
        let mut effects = EffectPaths::new();
        for repo in &workspace.repos {
            review.add(repo, revision, &mut effects)?;
        }
        for (effect, paths) in effects {
            let paths = Vec::from_iter(paths);
            let is_same_row = |one: &PathBuf, next: &PathBuf| match effect.kind {
                RowKind::Unreadable => false,
                kind => !kind.is_for_each_package() || one.parent() == next.parent(),
            };
            review
                .rows
                .extend(paths.chunk_by(is_same_row).map(|paths| Row {
                    effect: effect.clone(),
                    paths: paths.into(),
                }));
        }
        review.rows.sort_by_key(|row| {
            (
                row.effect.kind,
                std::cmp::Reverse(if row.effect.kind.is_for_each_package() {
                    0
                } else {
                    row.paths.len()
                }),
            )
        });
        Ok(review)
    }

    fn add(&mut self, repo: &RepoContext, revision: &str, effects: &mut EffectPaths) -> Result<()> {
        let root = &repo.tree.root;
        let difference = Difference::since(revision, root, std::slice::from_ref(root))?;
        self.base.clone_from(&difference.base);
        let mut changed = BTreeMap::<&Path, &ChangedFile>::new();
        // A file that is only taken out of the index is listed twice, the second time with its past.
        for file in &difference.files {
            changed.extend(file.path.strip_prefix(root).map(|path| (path, file)));
        }
        let mut sides = BTreeMap::new();
        for (&path, file) in &changed {
            let after = !file.is_added_or_deleted || Disk.mode(&file.path)?.is_some();
            sides.insert(
                path,
                Sides {
                    before: file.existed(),
                    after,
                },
            );
        }
        let packages = PackageChanges::of(repo, &sides)?;
        let old_facts = old_facts(
            repo,
            &difference,
            changed.get(Path::new(HERDS_XML)).copied(),
        )?;
        let herds: Vec<&Herds> = old_facts
            .iter()
            .chain([&repo.facts])
            .filter_map(|facts| facts.herds().ok())
            .collect();

        let kind_of = |path: &Path| {
            let kind = if repo.tree.is_whole_tree() {
                classify(path)
            } else {
                classify_lone(&root.join(path))
            };
            kind.filter(|kind| !matches!(kind, FileKind::Script(_) | FileKind::Projects))
        };
        let ours: Vec<(&Path, FileKind)> = changed
            .keys()
            .filter_map(|&path| Some((path, kind_of(path)?)))
            .collect();
        let blobs = difference.old_blobs(
            &ours
                .iter()
                .map(|(path, _)| changed[path])
                .collect::<Vec<_>>(),
        )?;
        let mut files: BTreeMap<&Path, OwnFile> = std::iter::zip(ours, blobs)
            .map(|((path, kind), before)| (path, OwnFile { path, kind, before }))
            .collect();

        let asked_for = asked_for(repo);
        changed.retain(|path, _| path.ancestors().any(|part| asked_for.contains(part)));
        self.files += changed.len();
        self.not_compared += changed
            .keys()
            .filter(|path| !files.contains_key(*path))
            .count();
        let new_names = add_packages(repo, &packages, changed.keys().copied(), effects);
        for (old, new) in &packages.moved {
            let before = files
                .remove(&*Path::new(old).join(METADATA_XML))
                .and_then(|file| file.before);
            if let Some(file) = files.get_mut(&*Path::new(new).join(METADATA_XML)) {
                file.before = before;
            } else if before.is_some() {
                effects
                    .entry(RowKind::Other.went(METADATA_XML))
                    .or_default()
                    .insert(repo.shown(&Path::new(old).join(METADATA_XML)));
            }
        }

        let package_of = |file: &OwnFile| {
            file.path
                .parent()
                .and_then(package_name)
                .unwrap_or_default()
                .to_owned()
        };
        files.retain(|path, file| {
            changed.contains_key(path) && !packages.removed.contains(&package_of(file))
        });
        let by_file: Result<Vec<Vec<Effect>>> = files
            .par_iter()
            .map(|(_, file)| effects_of(repo, file, &herds))
            .collect();
        for (file, mut own) in std::iter::zip(files.values(), by_file?) {
            let package = package_of(file);
            if packages.added.contains(&package) {
                own.retain(|effect| effect.kind == RowKind::Unreadable);
            } else if own.is_empty() && !new_names.contains(package.as_str()) {
                self.layout_only += 1;
            }
            for effect in own {
                effects
                    .entry(effect)
                    .or_default()
                    .insert(repo.shown(file.path));
            }
        }
        Ok(())
    }
}

/// The directories and files that the PATHs name. The config's `exclude` hides nothing from a review.
fn asked_for(repo: &RepoContext) -> BTreeSet<&Path> {
    let files = repo
        .tree
        .targets
        .iter()
        .chain(&repo.excluded)
        .map(|target| target.path.as_path());
    repo.tree
        .directories
        .iter()
        .map(PathBuf::as_path)
        .chain(files)
        .collect()
}

/// The facts with the old `herds.xml`, if that has changed. A migration may well delete it.
fn old_facts(
    repo: &RepoContext,
    difference: &Difference,
    herds_xml: Option<&ChangedFile>,
) -> Result<Option<Facts>> {
    let Some(file) = herds_xml else {
        return Ok(None);
    };
    let mut store = Overlay::over(Arc::new(Disk));
    store.set(
        file.path.clone(),
        difference.old_blobs(&[file])?.pop().flatten(),
    );
    let store: Arc<dyn Store> = Arc::new(store);
    Ok(Some(Facts::load(
        &store,
        &repo.tree,
        repo.settings.sources.clone(),
    )?))
}

/// Gives the files directly in each package that came, went or moved to its row. Returns the new names of the moves.
fn add_packages<'a, 'p>(
    repo: &RepoContext,
    packages: &'a PackageChanges,
    paths: impl Iterator<Item = &'p Path>,
    effects: &mut EffectPaths,
) -> BTreeSet<&'a str> {
    let mut by_package = BTreeMap::new();
    by_package.extend(
        packages
            .removed
            .iter()
            .map(|name| (name.as_str(), RowKind::PackageRemoved.alone())),
    );
    by_package.extend(
        packages
            .added
            .iter()
            .map(|name| (name.as_str(), RowKind::PackageAdded.alone())),
    );
    for (old, new) in &packages.moved {
        by_package.extend(
            [old, new].map(|name| (name.as_str(), RowKind::PackageMoved.changed(old, new))),
        );
    }
    for path in paths {
        if let Some(effect) = path
            .parent()
            .and_then(package_name)
            .and_then(|name| by_package.get(name))
        {
            effects
                .entry(effect.clone())
                .or_default()
                .insert(repo.shown(path));
        }
    }
    packages.moved.values().map(String::as_str).collect()
}

fn effects_of(repo: &RepoContext, file: &OwnFile, herds: &[&Herds]) -> Result<Vec<Effect>> {
    let after = Disk
        .file_or_link(&repo.tree.root.join(file.path))
        .with_context(|| format!("cannot read {}", repo.shown(file.path).display()))?;
    let sides = [file.before.as_ref(), after.as_ref()];
    if sides
        .iter()
        .flatten()
        .any(|blob| blob.is_link() || blob.content.len() > file.kind.size_limit())
    {
        return Ok(vec![RowKind::Unreadable.alone()]);
    }
    let [old, new] = sides.map(|side| side.map(|blob| &*blob.content));
    let mut effects = match file.kind {
        FileKind::Metadata(_) => metadata::effects(old, new, herds),
        kind => profiles::effects(kind, old, new),
    };
    if let [Some(one), Some(other)] = sides
        && one.mode != other.mode
        && one.content == other.content
    {
        effects.push(RowKind::Other.altered("the mode of the file"));
    }
    Ok(effects)
}
