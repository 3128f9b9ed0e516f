//! The files of one repository that differ from a merge base, and what each change means.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::one_file::file_effects;
use super::packages::PackageChanges;
use super::rows::{Effect, RowKind};
use crate::facts::Facts;
use crate::facts::herds::Herds;
use crate::files::kind::{FileKind, METADATA_XML, classify, classify_lone, package_name};
use crate::git::blob::Blob;
use crate::git::{ChangedFile, Difference, IfUnfetched};
use crate::plan::RepoContext;
use crate::store::{Disk, Overlay, Store};

const HERDS_XML: &str = "metadata/herds.xml";

#[derive(Default)]
pub(super) struct RepositoryChanges {
    pub(super) base: String,
    pub(super) files: usize,
    pub(super) layout_only: usize,
    pub(super) not_compared: usize,
    /// Each with the path of its file from the root.
    pub(super) effects: Vec<(Effect, PathBuf)>,
}

/// A file of a kind that is compared.
struct ComparedFile<'a> {
    /// From the root.
    path: &'a Path,
    kind: FileKind,
    before: Option<Blob>,
    has_new_mode: bool,
}

/// By their paths from the root.
type ChangedFiles<'a> = HashMap<&'a Path, &'a ChangedFile>;
type ComparedFiles<'a> = HashMap<&'a Path, ComparedFile<'a>>;

impl RepositoryChanges {
    pub(super) fn since(revision: &str, repo: &RepoContext) -> Result<Self> {
        let root = &repo.tree.root;
        let difference = Difference::since(revision, root, std::slice::from_ref(root))?;
        let mut changed = ChangedFiles::default();
        // A file that is only taken out of the index is listed twice, the second time with its past.
        for file in &difference.files {
            changed.extend(file.path.strip_prefix(root).map(|path| (path, file)));
        }
        let packages = PackageChanges::of(repo, &changed)?;
        let old_facts = old_facts(repo, &difference, &changed)?;
        let mut compared = compared_files(repo, &difference, &changed)?;

        let asked_for = asked_for(repo);
        changed.retain(|path, _| path.ancestors().any(|part| asked_for.contains(part)));
        let mut result = Self {
            base: difference.base.clone(),
            files: changed.len(),
            ..Self::default()
        };
        for &path in changed.keys() {
            if !compared.contains_key(path) {
                result.not_compared += 1;
            }
            if let Some(effect) = packages.effect_on(package_of(path)) {
                result.effects.push((effect, path.into()));
            }
        }
        for (old, new) in &packages.moved {
            result.follow_move(&mut compared, old, new);
        }
        compared.retain(|path, _| {
            changed.contains_key(path) && !packages.removed.contains(package_of(path))
        });

        let both_sides = old_facts.iter().chain([&repo.facts]);
        let herds: Vec<&Herds> = both_sides.filter_map(|facts| facts.herds().ok()).collect();
        // In the order of the paths, neighbouring files are read together, and any error is always the same.
        let mut compared: Vec<ComparedFile> = compared.into_values().collect();
        compared.sort_unstable_by_key(|file| file.path.as_os_str());
        let by_file: Vec<Result<Vec<Effect>>> = compared
            .par_iter()
            .map(|file| file.effects(repo, &herds))
            .collect();
        for (file, effects) in std::iter::zip(&compared, by_file) {
            result.add_file(file.path, effects?, &packages);
        }
        Ok(result)
    }

    /// Lets the new `metadata.xml` of a moved package be compared with the old one.
    fn follow_move(&mut self, files: &mut ComparedFiles, old: &str, new: &str) {
        let old_path = Path::new(old).join(METADATA_XML);
        let before = files.remove(&*old_path).and_then(|file| file.before);
        if let Some(file) = files.get_mut(&*Path::new(new).join(METADATA_XML)) {
            file.before = before;
        } else if before.is_some() {
            self.effects
                .push((RowKind::Other.went(METADATA_XML), old_path));
        }
    }

    fn add_file(&mut self, path: &Path, mut effects: Vec<Effect>, packages: &PackageChanges) {
        let package = package_of(path);
        if packages.added.contains(package) {
            effects.retain(|effect| effect.kind == RowKind::Unreadable);
        } else if effects.is_empty() && packages.effect_on(package).is_none() {
            self.layout_only += 1;
        }
        self.effects
            .extend(effects.into_iter().map(|effect| (effect, path.into())));
    }
}

impl ComparedFile<'_> {
    fn effects(&self, repo: &RepoContext, herds: &[&Herds]) -> Result<Vec<Effect>> {
        let after = Disk
            .file_or_link(&repo.tree.root.join(self.path))
            .with_context(|| format!("cannot read {}", repo.shown(self.path).display()))?;
        let mut effects = file_effects(self.kind, self.before.as_ref(), after.as_ref(), herds);
        if self.has_new_mode {
            effects.push(RowKind::Other.altered("the mode of the file"));
        }
        Ok(effects)
    }
}

/// Empty unless the file is directly in a package's directory.
fn package_of(file: &Path) -> &str {
    file.parent().and_then(package_name).unwrap_or_default()
}

fn compared_kind(repo: &RepoContext, path: &Path) -> Option<FileKind> {
    let kind = if repo.tree.is_whole_tree() {
        classify(path)
    } else {
        classify_lone(&repo.tree.root.join(path))
    };
    kind.filter(|kind| !matches!(kind, FileKind::Script(_) | FileKind::Projects))
}

fn compared_files<'a>(
    repo: &RepoContext,
    difference: &Difference,
    changed: &ChangedFiles<'a>,
) -> Result<ComparedFiles<'a>> {
    // Git unpacks blobs fastest in the order of their paths.
    let mut changed = Vec::from_iter(changed);
    changed.sort_unstable_by_key(|(path, _)| path.as_os_str());
    let mut compared = Vec::new();
    let mut in_git = Vec::new();
    for (&path, &file) in changed {
        if let Some(kind) = compared_kind(repo, path) {
            compared.push(ComparedFile {
                path,
                kind,
                before: None,
                has_new_mode: file.has_new_mode,
            });
            in_git.push(file);
        }
    }
    let blobs = difference.old_blobs(&in_git, IfUnfetched::Refuse)?;
    for (file, blob) in std::iter::zip(&mut compared, blobs) {
        file.before = blob;
    }
    Ok(compared.into_iter().map(|file| (file.path, file)).collect())
}

/// The directories and files that the PATHs name. The config's `exclude` hides nothing from a review.
fn asked_for(repo: &RepoContext) -> HashSet<&Path> {
    let targets = repo.tree.targets.iter().chain(&repo.excluded);
    let files = targets.map(|target| target.path.as_path());
    let directories = repo.tree.directories.iter().map(PathBuf::as_path);
    directories.chain(files).collect()
}

/// The facts with the old `herds.xml`, if that has changed. A migration may well delete it.
fn old_facts(
    repo: &RepoContext,
    difference: &Difference,
    changed: &ChangedFiles,
) -> Result<Option<Facts>> {
    let Some(&file) = changed.get(Path::new(HERDS_XML)) else {
        return Ok(None);
    };
    let old = difference.old_blobs(&[file], IfUnfetched::Refuse)?.pop();
    let mut store = Overlay::over(Arc::new(Disk));
    store.set(file.path.clone(), old.flatten());
    let store: Arc<dyn Store> = Arc::new(store);
    let facts = Facts::load(&store, &repo.tree, repo.settings.sources.clone())?;
    Ok(Some(facts))
}
