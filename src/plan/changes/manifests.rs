//! Updates the sizes and checksums in thick Manifests. No other module does that.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fmt::Display;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::change::{Change, File, PathChange, Reason};
use crate::engine::{Diagnostic, FixStatus, Origin};
use crate::files::kind::{MANIFEST, METADATA_XML, is_category, is_temporary};
use crate::git::blob::{Blob, FileMode};
use crate::messages::{Message, printable};
use crate::plan::repo_context::RepoContext;
use crate::store::walk::files_below;
use crate::store::{FileContent, Links, MAX_FILE_SIZE, MAX_LINKS, MIB, Store};
use crate::syntax::manifest::{self, Cause, NewContents};

/// A file that cannot be changed. The change sets that need to change it are left out.
pub(crate) struct Obstacle {
    /// The path from the root.
    pub(crate) path: PathBuf,
    pub(crate) error: Box<Diagnostic>,
}

/// The directory of the Manifest that would list a file.
pub(crate) fn directory_of(file: &Path) -> Option<&Path> {
    // A path from the root has no `.` and no doubled slash, so the second slash ends the package's directory.
    let bytes = file.as_os_str().as_bytes();
    let mut slashes = memchr::memchr_iter(b'/', bytes);
    if let (Some(first), Some(second)) = (slashes.next(), slashes.next())
        && is_category(OsStr::from_bytes(&bytes[..first]))
    {
        return Some(Path::new(OsStr::from_bytes(&bytes[..second])));
    }
    file.parent().filter(|_| file.ends_with(METADATA_XML))
}

/// The changes to Manifests that `changes` make necessary. `before` has the files without `changes`.
pub(super) fn changes(
    repo: &RepoContext,
    before: &dyn Store,
    changes: &[&Change],
) -> Result<Vec<Change>, Vec<Obstacle>> {
    if !repo.settings.updates_manifests {
        return Ok(Vec::new());
    }
    let parts = changes.iter().flat_map(|change| change.by_path());
    let tree = ChangedTree {
        repo,
        before,
        changes: parts.map(|part| (part.path, part)).collect(),
    };
    let mut manifests = Vec::new();
    let mut obstacles = Vec::new();
    let directories = directories(changes);
    let results: Vec<_> = directories
        .par_iter()
        .map(|directory| tree.manifest_change(directory))
        .collect();
    for (directory, result) in std::iter::zip(&directories, results) {
        match result {
            Ok(change) => manifests.extend(change),
            Err(error) => obstacles.push(Obstacle {
                path: directory.new.join(MANIFEST),
                error,
            }),
        }
    }
    if obstacles.is_empty() {
        Ok(manifests)
    } else {
        Err(obstacles)
    }
}

/// A directory that may have a Manifest. `old` and `new` differ if the package moves.
struct ChangedDirectory<'a> {
    old: &'a Path,
    new: &'a Path,
    /// The files that change, as paths from the directory.
    names: BTreeSet<&'a Path>,
}

fn directories<'a>(changes: &[&'a Change]) -> Vec<ChangedDirectory<'a>> {
    let mut moves = HashMap::default();
    for change in changes
        .iter()
        .filter(|change| change.path().ends_with(MANIFEST))
    {
        if let Some(old) = change.renamed_from().and_then(directory_of) {
            moves.extend(directory_of(change.path()).map(|new| (old, new)));
        }
    }
    let mut directories = BTreeMap::new();
    for part in changes.iter().flat_map(|change| change.by_path()) {
        let Some(own) = directory_of(part.path) else {
            continue;
        };
        let new = moves.get(own).copied().unwrap_or(own);
        let directory = directories.entry(new).or_insert_with(|| ChangedDirectory {
            old: new,
            new,
            names: BTreeSet::new(),
        });
        if own != new {
            directory.old = own;
        }
        directory.names.extend(part.path.strip_prefix(own));
    }
    directories.into_values().collect()
}

#[derive(Clone, Copy)]
enum Moment {
    Before,
    After,
}

/// A repository before and after some changes.
struct ChangedTree<'a> {
    repo: &'a RepoContext,
    before: &'a dyn Store,
    changes: HashMap<&'a Path, PathChange<'a>>,
}

impl ChangedTree<'_> {
    fn manifest_change(
        &self,
        directory: &ChangedDirectory,
    ) -> Result<Option<Change>, Box<Diagnostic>> {
        let (old_path, new_path) = (directory.old.join(MANIFEST), directory.new.join(MANIFEST));
        if self
            .changes
            .get(&*new_path)
            .is_some_and(|part| part.after.is_none())
        {
            return Ok(None);
        }
        let repo = self.repo;
        let cannot_read = |error| unreadable(repo, &old_path, &error);
        let real_path = repo.tree.root.join(&old_path);
        let FileContent::Bytes(content) = self
            .before
            .read(&real_path, MAX_FILE_SIZE, Links::Follow)
            .map_err(cannot_read)?
        else {
            return Ok(None);
        };
        if content.len() > MAX_FILE_SIZE {
            let cause = format!(
                "the Manifest is larger than the limit of {} MiB",
                MAX_FILE_SIZE / MIB
            );
            return Err(not_renewable(repo, &old_path, 1, &cause));
        }
        let files = self
            .new_contents(directory, &content)
            .map_err(cannot_read)?;
        if files.is_empty() {
            return Ok(None);
        }
        let mode = self
            .before
            .mode(&real_path)
            .map_err(cannot_read)?
            .unwrap_or(FileMode::Regular);
        if mode == FileMode::Link {
            return Err(not_renewable(
                repo,
                &old_path,
                1,
                &"the Manifest is a symbolic link",
            ));
        }
        // A move may have renamed the lines of distfiles already.
        let edited = self.changes.get(&*new_path).and_then(|part| part.after);
        let start = edited.map_or(&content[..], |file| &file.content);
        let updated = renewed(repo, &old_path, start, &files)?;
        if updated == start {
            return Ok(None);
        }
        let file = |path, content: Vec<u8>| {
            Some(File {
                path,
                blob: Blob {
                    content: content.into(),
                    mode,
                },
            })
        };
        Ok(Some(Change {
            old: file(old_path, content),
            new: file(new_path, updated),
            reason: Reason::Manifest,
            earlier_result: None,
        }))
    }

    /// The new contents of the files whose Manifest lines change: changed files that `manifest` lists,
    /// and new files if `manifest` is thick.
    fn new_contents(
        &self,
        directory: &ChangedDirectory,
        manifest: &[u8],
    ) -> io::Result<NewContents> {
        let listed = manifest::own_files(manifest);
        let mut files = NewContents::new();
        if listed.is_empty() {
            return Ok(files);
        }
        for name in self.names_to_compare(directory)? {
            let before = self.content(&directory.old.join(&name), Moment::Before)?;
            let after = self.content(&directory.new.join(&name), Moment::After)?;
            let name = name.into_os_string().into_encoded_bytes();
            if before != after && (before.is_none() || listed.contains(&name)) {
                files.insert(name, after);
            }
        }
        Ok(files)
    }

    /// The changed files, the links that may point to them, and any files that a killed `move` left in
    /// the new directory.
    fn names_to_compare(&self, directory: &ChangedDirectory) -> io::Result<BTreeSet<PathBuf>> {
        let mut names: BTreeSet<PathBuf> = directory.names.iter().map(PathBuf::from).collect();
        // No file in the directory links to `metadata.xml`, so most runs need not list the directory.
        if names.iter().any(|name| name != Path::new(METADATA_XML)) {
            let real_path = self.repo.tree.root.join(directory.new);
            let is_skipped = |path: &Path| path.file_name().is_some_and(is_temporary);
            for name in files_below(self.before, &real_path, Path::new(""), &is_skipped)? {
                if directory.old != directory.new
                    || self.before.mode(&real_path.join(&name))? == Some(FileMode::Link)
                {
                    names.insert(name);
                }
            }
        }
        names.remove(Path::new(MANIFEST));
        Ok(names)
    }

    /// What Portage checksums at a path. For a symbolic link, that is the content of its target.
    fn content(&self, path: &Path, moment: Moment) -> io::Result<Option<Arc<[u8]>>> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            let real_path = path_clean::clean(self.repo.tree.root.join(&path));
            let blob = match (self.changes.get(&*path), moment) {
                (Some(part), Moment::Before) => part.before.cloned(),
                (Some(part), Moment::After) => part.after.cloned(),
                (None, _) => self.before.file_or_link(&real_path)?,
            };
            match blob {
                Some(link) if link.is_link() => path = link_target(&path, &link.content),
                file => return Ok(file.map(|file| file.content)),
            }
        }
        Ok(None)
    }
}

/// The Manifest at `path` with updated lines for `files`. Removing a signature is an unsafe fix.
fn renewed(
    repo: &RepoContext,
    path: &Path,
    content: &[u8],
    files: &NewContents,
) -> Result<Vec<u8>, Box<Diagnostic>> {
    let error = match manifest::updated(content, files) {
        Ok(updated) => return Ok(updated),
        Err(error) => error,
    };
    let mut finding = not_renewable(repo, path, error.line, &error.cause);
    if error.cause != Cause::Signed {
        return Err(finding);
    }
    if repo.facts.signs_manifests() {
        finding.message.help = Some(
            "pass --no-manifest, then regenerate and sign the Manifest (layout.conf has \
             `sign-manifests = true`)"
                .into(),
        );
        return Err(finding);
    }
    let unsigned = manifest::without_signature(content);
    let Some(updated) = unsigned.and_then(|text| manifest::updated(&text, files).ok()) else {
        return Err(finding);
    };
    if repo.settings.allows_unsigning() {
        return Ok(updated);
    }
    finding.message.help = Some(
        "to keep a signature, pass --no-manifest, then regenerate and sign the Manifest".into(),
    );
    finding.fix = FixStatus::NeedsUnsafeFixes {
        effect: Some("remove the signature".into()),
    };
    Err(finding)
}

/// Where a symbolic link at a path leads.
fn link_target(link: &Path, content: &[u8]) -> PathBuf {
    path_clean::clean(link.with_file_name(OsStr::from_bytes(content)))
}

/// An obstacle for the target of `link`, if a Manifest lists `link` and does not cover the target's
/// directory. That Manifest belongs to another series, so it cannot be updated when the target changes.
pub(crate) fn obstacle_behind(repo: &RepoContext, link: &Path) -> Option<Obstacle> {
    let directory = directory_of(link).filter(|_| repo.settings.updates_manifests)?;
    let target = link_target(
        link,
        &repo.store.read_link(&repo.tree.root.join(link)).ok()?,
    );
    let manifest_path = directory.join(MANIFEST);
    let manifest = repo
        .store
        .blob(&repo.tree.root.join(&manifest_path))
        .ok()??;
    let name = link.strip_prefix(directory).ok()?.as_os_str().as_bytes();
    if directory_of(&target) == Some(directory)
        || !manifest::own_files(&manifest.content).contains(name)
    {
        return None;
    }
    let cause = format!(
        "the Manifest lists a symbolic link to {}, which would change",
        printable::path(&repo.shown(&target))
    );
    Some(Obstacle {
        path: target,
        error: not_renewable(repo, &manifest_path, 1, &cause),
    })
}

fn unreadable(repo: &RepoContext, path: &Path, error: &io::Error) -> Box<Diagnostic> {
    let problem =
        format!("cannot read the Manifest, so the files listed in it are not changed: {error}");
    Box::new(Diagnostic::error(&repo.shown(path), Origin::Io, problem))
}

fn not_renewable(
    repo: &RepoContext,
    path: &Path,
    line: usize,
    cause: &dyn Display,
) -> Box<Diagnostic> {
    let message = Message::new(format!(
        "{cause}, so the files listed in the Manifest are not changed"
    ))
    .help("pass --no-manifest, then regenerate the Manifest");
    Box::new(Diagnostic::error(&repo.shown(path), Origin::Manifest, message).at(line, 1))
}
