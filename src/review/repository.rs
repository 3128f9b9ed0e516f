//! Assigns each changed path of one repository to a `PathGroup`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::HashMap;
use rayon::prelude::*;

use super::manifests;
use super::one_file::file_effects;
use super::packages::{PackageChange, PackageChanges, package_of};
use super::rows::{Effect, RowKind};
use super::sides::Sides;
use super::surroundings::Surroundings;
use crate::facts::Facts;
use crate::files::kind::{
    FileKind, MANIFEST, METADATA_XML, Place, classify, classify_lone, has_ebuild_ending,
};
use crate::files::tree::{Tree, TreeKind};
use crate::git::blob::Blob;
use crate::git::{ChangedFile, FileVersion, ObjectId};
use crate::settings::{Choices, Config, Settings};
use crate::store::MAX_FILE_SIZE;
use crate::syntax::ebuild::version_in_name;

/// Large enough for git to read ahead, and small enough to keep every thread busy to the end.
const FILES_PER_TASK: usize = 240;

/// The group that a changed path is in.
pub(super) enum PathGroup {
    /// The list is never empty.
    Rows(Vec<Effect>),
    LayoutOnly,
    RenewedManifest,
    NotCompared,
}

/// How the two sides of a file are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WayToCompare {
    Parsed(FileKind),
    Manifest,
    /// Only whether the bytes are equal, for a file that has moved with its package.
    Bytes,
    /// The content is not needed.
    None,
}

/// A changed path, with the file that it is compared with.
struct Pair<'a, 'f> {
    file: &'f ChangedFile,
    /// The path from the root.
    path: &'f Path,
    /// The file that supplies the old side: `file` itself, or for a moved package the file at the old path.
    former: &'a ChangedFile,
    package: Option<PackageChange<'a>>,
    way: WayToCompare,
}

pub(super) struct RepositoryChanges<'a> {
    tree: &'a Tree,
    sides: &'a Sides<'a>,
    /// All changed files of the repository, by their paths from the root.
    files: HashMap<&'a OsStr, &'a ChangedFile>,
    packages: PackageChanges<'a>,
    adds_or_deletes_ebuild: bool,
    /// A branch must not vouch for itself, so the herds and the config file are those of the old side.
    old_facts: Facts,
}

impl<'a> RepositoryChanges<'a> {
    pub(super) fn new(
        tree: &'a Tree,
        sides: &'a Sides,
        files: &[&'a ChangedFile],
        choices: &Choices,
    ) -> Result<Self> {
        // Tolerate a broken config file on the old side, since the change under review may correct it.
        let config = match Config::load(&**sides.old, tree, choices) {
            Err(_) if choices.config.is_none() => Config::default(),
            config => config?,
        };
        let sources = Settings::new(config, choices).sources;
        let adds_or_deletes_ebuild = files
            .iter()
            .any(|file| file.is_added_or_deleted() && has_ebuild_ending(&file.path));
        let files = files
            .iter()
            .map(|&file| (inside(tree, file).as_os_str(), file))
            .collect();
        let new_facts = || Ok(Facts::load(sides.new_store()?, tree, sources.clone())?);
        Ok(Self {
            packages: PackageChanges::of(&tree.root, &**sides.old, &files, new_facts)?,
            old_facts: Facts::load(sides.old, tree, sources.clone())?,
            adds_or_deletes_ebuild,
            tree,
            sides,
            files,
        })
    }

    pub(super) fn groups<'f: 'a>(
        &self,
        asked: &[&'f ChangedFile],
    ) -> Result<Vec<(&'f Path, PathGroup)>> {
        // The results are joined in order, so that any error is the same for any number of threads.
        let tasks = asked.par_chunks(FILES_PER_TASK).with_max_len(1);
        let parts: Vec<Result<_>> = tasks.map(|files| self.groups_in_order(files)).collect();
        let mut groups = Vec::with_capacity(asked.len());
        for part in parts {
            groups.extend(part?);
        }
        Ok(groups)
    }

    fn groups_in_order<'f: 'a>(
        &self,
        files: &[&'f ChangedFile],
    ) -> Result<Vec<(&'f Path, PathGroup)>> {
        let pairs: Vec<Pair> = files.iter().map(|file| self.pair(file)).collect();
        let read = pairs.iter().filter(|pair| pair.way != WayToCompare::None);
        let ids: Vec<ObjectId> = read
            .flat_map(|pair| [pair.former.old.id(), pair.file.new.id()])
            .flatten()
            .collect();
        let mut stream = self.sides.difference.reader.stream(&ids);
        let mut groups = Vec::with_capacity(pairs.len());
        for pair in &pairs {
            let limit = match pair.way {
                WayToCompare::None => {
                    groups.push((pair.file.path.as_path(), self.unread_group(pair)));
                    continue;
                }
                WayToCompare::Parsed(kind) => kind.size_limit(),
                WayToCompare::Manifest | WayToCompare::Bytes => MAX_FILE_SIZE,
            };
            let before = self
                .sides
                .read(&pair.former.path, pair.former.old, &mut stream, limit)?;
            let after = self
                .sides
                .read(&pair.file.path, pair.file.new, &mut stream, limit)?;
            groups.push((
                pair.file.path.as_path(),
                self.group(pair, before.as_ref(), after.as_ref())?,
            ));
        }
        Ok(groups)
    }

    fn pair<'f: 'a>(&self, file: &'f ChangedFile) -> Pair<'_, 'f> {
        let path = inside(self.tree, file);
        // Adding a stray metadata.xml makes a directory a new package. That must not hide edits to its existing files.
        let package = self.packages.change_at(path).filter(|change| match change {
            PackageChange::Added | PackageChange::MovedHere { .. } => !file.existed(),
            PackageChange::Removed | PackageChange::MovedAway { .. } => {
                file.new == FileVersion::Absent
            }
        });
        let mut former = file;
        if let Some(PackageChange::MovedHere { old, new }) = package {
            former = self.counterpart(path, new, old).unwrap_or(file);
        }
        let kind = self.kind_of(path);
        let way = match (package, kind) {
            _ if file.is_repository() || former.is_repository() => WayToCompare::None,
            (Some(PackageChange::Removed | PackageChange::MovedAway { .. }), _) => {
                WayToCompare::None
            }
            (_, Some(kind)) => WayToCompare::Parsed(kind),
            (Some(PackageChange::Added), None) => WayToCompare::None,
            _ if path.ends_with(MANIFEST) => WayToCompare::Manifest,
            _ if former.path != file.path => WayToCompare::Bytes,
            _ => WayToCompare::None,
        };
        Pair {
            file,
            path,
            former,
            package,
            way,
        }
    }

    /// The changed file that has the same place in the other directory of a moved package.
    fn counterpart(&self, path: &Path, own: &str, other: &str) -> Option<&'a ChangedFile> {
        let mut name: PathBuf = path.strip_prefix(own).ok()?.into();
        let [own_name, other_name] =
            [own, other].map(|package| package.rsplit('/').next().unwrap_or_default());
        if let Some(version) = name
            .to_str()
            .and_then(|name| version_in_name(own_name, name))
        {
            name = format!("{other_name}-{version}.ebuild").into();
        }
        self.files
            .get(Path::new(other).join(name).as_os_str())
            .copied()
    }

    fn kind_of(&self, path: &Path) -> Option<FileKind> {
        let mut kind = classify(path);
        if kind.is_none() && self.tree.kind != TreeKind::Repository {
            kind = classify_lone(&self.tree.root.join(path));
        }
        kind.filter(|kind| !matches!(kind, FileKind::Script(_) | FileKind::Projects))
    }

    fn unread_group(&self, pair: &Pair) -> PathGroup {
        match pair.package {
            None | Some(PackageChange::MovedHere { .. }) => PathGroup::NotCompared,
            // The file did not move with its package.
            Some(change @ PackageChange::MovedAway { old, new })
                if self.counterpart(pair.path, old, new).is_none() =>
            {
                if pair.path.ends_with(METADATA_XML) {
                    PathGroup::Rows(vec![change.effect(), RowKind::Other.went(METADATA_XML)])
                } else {
                    PathGroup::NotCompared
                }
            }
            Some(change) => PathGroup::Rows(vec![change.effect()]),
        }
    }

    fn group(&self, pair: &Pair, before: Option<&Blob>, after: Option<&Blob>) -> Result<PathGroup> {
        let is_whole = before.is_some_and(|blob| blob.content.len() <= MAX_FILE_SIZE);
        let is_same = is_whole && Blob::have_same_content(before, after);
        let mut effects = match pair.way {
            _ if is_same => Vec::new(),
            WayToCompare::Parsed(kind) => self.parsed_effects(pair, kind, before, after)?,
            WayToCompare::Manifest => match manifests::compare(
                self.sides,
                [&pair.former.path, &pair.file.path],
                before,
                after,
            )? {
                Some(effects) => effects,
                None => return Ok(PathGroup::NotCompared),
            },
            WayToCompare::Bytes | WayToCompare::None => return Ok(PathGroup::NotCompared),
        };
        if pair.package == Some(PackageChange::Added) {
            effects.retain(|effect| effect.kind == RowKind::Unreadable);
        }
        effects.extend(pair.package.map(PackageChange::effect));
        effects.extend(change_beside_content(pair));
        if effects.is_empty() && pair.way == WayToCompare::Manifest {
            return Ok(PathGroup::RenewedManifest);
        }
        // Check the Manifest only for a file that would otherwise count as a layout change.
        if effects.is_empty()
            && pair.path.ends_with(METADATA_XML)
            && let (Some(before), Some(after)) = (before, after)
        {
            effects.extend(manifests::outdated_line(
                self.sides,
                &pair.file.path,
                before,
                after,
            )?);
        }
        Ok(if effects.is_empty() {
            PathGroup::LayoutOnly
        } else {
            PathGroup::Rows(effects)
        })
    }

    fn parsed_effects(
        &self,
        pair: &Pair,
        kind: FileKind,
        before: Option<&Blob>,
        after: Option<&Blob>,
    ) -> Result<Vec<Effect>> {
        let is_restricted =
            |blob: &Blob| memchr::memmem::find(&blob.content, b"restrict").is_some();
        let mut surroundings = Surroundings {
            herds: self.old_facts.herds().ok(),
            versions: Vec::new(),
        };
        if kind == FileKind::Metadata(Place::Package)
            && before.into_iter().chain(after).any(is_restricted)
        {
            surroundings.versions = self.new_versions(package_of(pair.path))?;
        }
        Ok(file_effects(kind, before, after, &surroundings))
    }

    fn new_versions(&self, package: &str) -> Result<Vec<String>> {
        let name = package.rsplit('/').next().unwrap_or_default();
        // Building the whole new side takes long, and most changes leave every ebuild where it is.
        let store = if self.adds_or_deletes_ebuild {
            self.sides.new_store()?
        } else {
            self.sides.old
        };
        let entries = store.list(&self.tree.root.join(package))?;
        let versions = entries
            .iter()
            .filter_map(|entry| version_in_name(name, entry.name.to_str()?));
        Ok(versions.map(String::from).collect())
    }
}

fn inside<'f>(tree: &Tree, file: &'f ChangedFile) -> &'f Path {
    file.path.strip_prefix(&tree.root).unwrap_or(&file.path)
}

/// A new mode, or a file that git no longer tracks.
fn change_beside_content(pair: &Pair) -> Option<Effect> {
    if pair.file.existed() && pair.file.new == FileVersion::Untracked {
        return Some(RowKind::Other.changed("a file that git tracks", "an untracked file"));
    }
    let (old, new) = (pair.former.old.mode()?, pair.file.new.mode()?);
    (old != new).then(|| {
        RowKind::Other.changed(
            format!("file mode {}", old.as_str()),
            format!("file mode {}", new.as_str()),
        )
    })
}
