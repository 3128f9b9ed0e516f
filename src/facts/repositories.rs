//! The repositories and files from which facts are loaded.

use std::path::{Path, PathBuf};

use super::repository::masters::Masters;
use super::sources::real_path;
use super::{FactsError, Notes, Repository, Sources, reading};
use crate::store::{Disk, Store};
use crate::syntax::xml::Node;

#[derive(Clone, Copy)]
pub(super) struct Repositories<'a> {
    /// `None` outside a repository.
    pub(super) own: Option<&'a Repository>,
    pub(super) masters: &'a Masters,
    pub(super) sources: &'a Sources,
    pub(super) notes: &'a Notes,
}

/// A `projects.xml` or a `herds.xml` that was read.
pub(super) struct ListFile<'a> {
    pub(super) path: PathBuf,
    /// `None` for a file that an option or the config file names.
    pub(super) repository: Option<&'a Repository>,
}

impl<'a> Repositories<'a> {
    /// The own repository first, then the masters from the nearest.
    pub(super) fn all(self) -> impl DoubleEndedIterator<Item = &'a Repository> {
        self.own.into_iter().chain(&self.masters.found)
    }

    /// Whether a package that we do not find really does not exist.
    pub(super) fn are_complete(self) -> bool {
        self.own.is_some()
            && self.masters.missing.is_empty()
            && self.all().all(|repository| repository.is_complete)
    }

    /// Calls `add` with the root element of each file in `named`, and then with that of each repository's file at
    /// `path`. Returns the files that were read.
    pub(super) fn read_lists(
        self,
        named: &[PathBuf],
        path: impl AsRef<Path>,
        root_name: &str,
        mut add: impl FnMut(Node, &ListFile),
    ) -> Result<Vec<ListFile<'a>>, FactsError> {
        let mut files = Vec::new();
        for path in named {
            let file = ListFile {
                path: path.clone(),
                repository: None,
            };
            // A file that no commit has is read from the disk.
            let store = self.own.map_or(&Disk as &dyn Store, |own| &*own.store);
            let mut add_root = |root: Node| add(root, &file);
            if !reading::read_xml(store, &real_path(path), root_name, &mut add_root)?
                && !reading::read_xml(&Disk, path, root_name, &mut add_root)?
            {
                return Err(FactsError::unusable(path, "no such file"));
            }
            files.push(file);
        }
        for repository in self.all() {
            let file = ListFile {
                path: repository.root.join(&path),
                repository: Some(repository),
            };
            let store = &*repository.store;
            if reading::read_xml(store, &file.path, root_name, &mut |root| add(root, &file))? {
                files.push(file);
            }
        }
        Ok(files)
    }
}
