//! Moves the files of a package's directory, also after a killed run has moved some.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};

use crate::files::kind::{FileKind, MANIFEST, ScriptKind};
use crate::files::target::Target;
use crate::fix::Fix;
use crate::git::blob::Blob;
use crate::plan::{Draft, RepoContext};
use crate::syntax::manifest;

/// Each name is a `category/package`.
#[derive(Clone, Copy)]
pub(super) struct PackageMove<'a> {
    pub(super) old: &'a str,
    pub(crate) new: &'a str,
    /// The directory that has the files: `old`, or `new` after a `git mv`.
    pub(super) source: &'a str,
    /// Whether the new directory has files already.
    pub(super) has_begun: bool,
}

/// What becomes of one file. `from` and `to` are relative to the package's directory.
#[derive(Clone)]
pub(super) struct MovedFile {
    pub(crate) from: PathBuf,
    pub(crate) to: PathBuf,
    /// The file as it is, or a link with its new target.
    pub(crate) file: Blob,
    /// For an ebuild, the fixes of each pass of the engine.
    pub(crate) passes: Vec<Vec<Fix>>,
}

/// Each file of a package, as it would move unchanged.
pub(super) fn files_of(repo: &RepoContext, package: &str) -> Result<Vec<MovedFile>> {
    let mut files = Vec::new();
    for path in repo.files_below(Path::new(package))? {
        if let Some(file) = repo.read_file(&path)? {
            let from = path.strip_prefix(package)?.to_owned();
            files.push(MovedFile {
                to: from.clone(),
                from,
                file,
                passes: Vec::new(),
            });
        }
    }
    Ok(files)
}

/// Moves the files in the draft, and returns their new paths from the root.
pub(super) fn move_files(
    draft: &mut Draft,
    moving: PackageMove,
    mut files: Vec<MovedFile>,
) -> Result<Vec<PathBuf>> {
    // The Manifest is written last, so a new directory that has it is complete.
    files.sort_by_key(|file| file.from == Path::new(MANIFEST));
    let mut paths = Vec::new();
    for moved in files {
        let from = Path::new(moving.source).join(&moved.from);
        let to = Path::new(moving.new).join(&moved.to);
        if from != to && draft.read(&to)?.is_some() {
            bail!(
                "two files would both be renamed to {}; rename one of them first",
                draft.repo.shown(&to).display()
            );
        }
        // A file that gets two names is renamed to the first.
        if from != to && draft.read(&from)?.is_some() {
            draft.rename(&from, &to)?;
        }
        draft.put(&to, moved.file)?;
        if !moved.passes.is_empty() {
            let target = Target::new(to.clone(), FileKind::Script(ScriptKind::Ebuild));
            let mut passes = moved.passes.into_iter();
            draft.edit(&target, |_| Ok(passes.next().unwrap_or_default()))?;
        }
        paths.push(to);
    }
    Ok(paths)
}

pub(super) fn never_merges(new: &str) -> String {
    format!(
        "this repository already has {new}, and a move cannot merge two packages; remove one of them first"
    )
}

/// For a move within the new directory: removes from `files`, and returns, the renamed copies that a killed run wrote.
pub(super) fn take_copies(files: &mut Vec<MovedFile>) -> Vec<MovedFile> {
    let made: HashSet<PathBuf> = files
        .iter()
        .filter(|file| file.from != file.to)
        .map(|file| file.to.clone())
        .collect();
    files
        .extract_if(.., |file| file.from == file.to && made.contains(&file.from))
        .collect()
}

/// Refuses the move if the new directory already existed, unless a killed run of this move created it.
/// `present` are the files that were there, and `moved` are the paths that the draft has written there.
pub(super) fn accept_killed_run(
    draft: &mut Draft,
    new: &str,
    present: Vec<MovedFile>,
    moved: &[PathBuf],
) -> Result<()> {
    let mut planned = HashMap::default();
    for path in moved {
        planned.extend(draft.read(path)?.map(|file| (path.as_path(), file)));
    }
    let directory = Path::new(new);
    let manifest = directory.join(MANIFEST);

    // A run first writes the new directory, and only then empties the old one.
    let is_planned = |file: &MovedFile| {
        let path = directory.join(&file.from);
        path != manifest && Blob::have_same_content(planned.get(&*path), Some(&file.file))
    };
    if !present.iter().all(is_planned) {
        let contents: HashSet<&[u8]> = present.iter().map(|file| &*file.file.content).collect();
        let links = present.iter().filter(|file| file.file.is_link());
        let present_links: HashSet<PathBuf> =
            links.map(|link| directory.join(&link.from)).collect();
        let present_manifest = present.iter().find(|file| file.from == Path::new(MANIFEST));
        let has_arrived = |(path, file): (&&Path, &Blob)| match present_manifest {
            Some(other) if *path == manifest => {
                manifest::distfile_checksums(&file.content)
                    == manifest::distfile_checksums(&other.file.content)
            }
            // A link in the old directory may have lost its target, and so cannot be planned again.
            _ if file.is_link() => present_links.contains(*path),
            _ => contents.contains(&*file.content),
        };
        if !planned.iter().all(has_arrived) {
            bail!(never_merges(new));
        }
        for path in moved {
            draft.delete(path)?;
        }
    }
    for file in present {
        draft.put(&directory.join(file.from), file.file)?;
    }
    Ok(())
}

/// The directories that are deleted with a package: the package's, and the category's if it is left empty.
pub(crate) fn vacated_by(repo: &RepoContext, package: &str) -> [PathBuf; 2] {
    let category = package.split('/').next().unwrap_or(package);
    [package, category].map(|directory| repo.tree.root.join(directory))
}
