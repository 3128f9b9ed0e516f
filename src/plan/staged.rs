//! `--staged`: the files as `git commit` would record them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use foldhash::HashSet;

use crate::files::tree::Tree;
use crate::git::{ChangedFile, Difference};
use crate::store::{Disk, Overlay, Store};

/// Git's index. Files that git ignores, such as a metadata cache, are read from the disk.
pub(crate) struct StagedFiles {
    pub(super) store: Arc<dyn Store>,
    /// The real paths at which the work tree differs from the index.
    pub(super) unstaged: HashSet<PathBuf>,
}

impl StagedFiles {
    pub(super) fn of(trees: &[Tree]) -> Result<Self> {
        let mut store = Overlay::over(Arc::new(Disk));
        let mut unstaged = HashSet::default();
        for tree in trees {
            let difference = Difference::unstaged(&tree.root)?;
            let named: HashSet<PathBuf> = tree
                .targets
                .iter()
                .filter(|target| target.selected.is_direct())
                .map(|target| tree.path_of(target))
                .collect();
            // An untracked file that the user names is checked as it is.
            let files: Vec<&ChangedFile> = difference
                .files
                .iter()
                .filter(|file| file.existed() || !named.contains(&file.path))
                .collect();
            for (file, blob) in files.iter().zip(difference.old_blobs(&files)?) {
                store.set(file.path.clone(), blob);
            }
            unstaged.extend(difference.files.into_iter().map(|file| file.path));
        }
        Ok(Self {
            store: Arc::new(store),
            unstaged,
        })
    }

    /// The paths from `root` that the index has and the work tree lacks, so that no walk finds them.
    pub(super) fn deleted_below<'a>(&'a self, root: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.unstaged
            .iter()
            .filter(|path| path.symlink_metadata().is_err())
            .filter_map(move |path| path.strip_prefix(root).ok())
    }
}
