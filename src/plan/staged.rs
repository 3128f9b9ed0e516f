//! `--staged`: the files as `git commit` would record them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use foldhash::HashSet;

use crate::files::tree::Tree;
use crate::git::{ChangedFile, Difference, Git, GitError, IfUnfetched};
use crate::store::{Disk, MAX_FILE_SIZE, Overlay, Store};

/// Git's index. Files that git ignores, such as a metadata cache, are read from the disk.
pub(crate) struct StagedFiles {
    pub(super) store: Arc<dyn Store>,
    /// The real paths at which the work tree differs from the index.
    pub(super) unstaged: HashSet<PathBuf>,
    /// The git work trees that hold the repositories.
    work_trees: Vec<Git>,
}

impl StagedFiles {
    pub(super) fn of(trees: &[Tree]) -> Result<Self> {
        let mut named = HashSet::default();
        for tree in trees {
            let direct = tree
                .targets
                .iter()
                .filter(|target| target.selected.is_direct());
            named.extend(direct.map(|target| tree.path_of(target)));
        }

        let mut store = Overlay::over(Arc::new(Disk));
        let mut unstaged = HashSet::default();
        let mut work_trees: Vec<Git> = Vec::new();
        for tree in trees {
            let git = Git::discover(&tree.root)?;
            if work_trees.iter().any(|known| known.top == git.top) {
                continue;
            }
            let difference = Difference::unstaged(&git)?;
            // An untracked file that the user names is checked as it is.
            let files: Vec<&ChangedFile> = difference
                .files
                .iter()
                .filter(|file| file.existed() || !named.contains(&file.path))
                .collect();
            let blobs = difference.old_blobs(&files, MAX_FILE_SIZE, IfUnfetched::Refuse)?;
            for (file, blob) in files.iter().zip(blobs) {
                store.set(file.path.clone(), blob);
            }
            unstaged.extend(difference.files.into_iter().map(|file| file.path));
            work_trees.push(git);
        }
        Ok(Self {
            store: Arc::new(store),
            unstaged,
            work_trees,
        })
    }

    /// What the next commit would change in the work tree that holds a repository.
    pub(super) fn next_commit(&self, root: &Path) -> Result<Difference, GitError> {
        let around = self
            .work_trees
            .iter()
            .filter(|git| root.starts_with(&git.top));
        match around.max_by_key(|git| &git.top) {
            Some(innermost) => Difference::staged(innermost),
            None => Err(GitError::Outside(root.into())),
        }
    }

    /// The paths from `root` that the index has and the work tree lacks, so that no walk finds them.
    pub(super) fn deleted_below<'a>(&'a self, root: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.unstaged
            .iter()
            .filter(|path| path.symlink_metadata().is_err())
            .filter_map(move |path| path.strip_prefix(root).ok())
    }
}
