//! The symbolic links of a repository.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::files::kind::{is_category, package_name};
use crate::git::blob::FileMode;
use crate::plan::RepoContext;
use crate::store::MAX_LINKS;
use crate::store::walk::files_below;

pub(crate) struct SymbolicLink {
    /// The path from the root.
    pub(crate) path: PathBuf,
    /// The link's target, from the root. `None` if the target is outside the repository.
    pub(crate) target: Option<PathBuf>,
}

impl SymbolicLink {
    /// `None` if `path` is not a symbolic link.
    pub(super) fn at(repo: &RepoContext, path: &Path) -> Result<Option<Self>> {
        let real_path = repo.tree.root.join(path);
        if repo.store.mode(&real_path)? != Some(FileMode::Link) {
            return Ok(None);
        }
        let content = repo.store.read_link(&real_path)?;
        let target = path_clean::clean(real_path.with_file_name(OsStr::from_bytes(&content)));
        let target = target.strip_prefix(&repo.tree.root).ok().map(PathBuf::from);
        Ok(Some(Self {
            path: path.into(),
            target,
        }))
    }

    /// Where the last of a chain of links leads, from the root.
    pub(super) fn last_target(&self, repo: &RepoContext) -> Result<Option<PathBuf>> {
        let mut target = self.target.clone();
        for _ in 0..MAX_LINKS {
            let Some(path) = &target else { break };
            let Some(link) = Self::at(repo, path)? else {
                break;
            };
            target = link.target;
        }
        Ok(target)
    }

    /// The package that the link leads into.
    pub(super) fn package(&self) -> Option<&str> {
        self.target.as_deref()?.ancestors().find_map(package_name)
    }

    /// The files behind the link, if the link is a category or package directory that the search has not seen.
    pub(super) fn hidden_files(&self, repo: &RepoContext) -> Result<Vec<PathBuf>> {
        let is_in_category = |path: &Path| path.iter().next().is_some_and(is_category);
        let depth = self.path.iter().count();
        let is_seen = self
            .target
            .as_deref()
            .is_some_and(|target| is_in_category(target) && target.iter().count() == depth);
        if depth > 2 || !is_in_category(&self.path) || is_seen {
            return Ok(Vec::new());
        }
        // An ebuild's path has three parts.
        let is_too_deep = |path: &Path| path.iter().count() > 3;
        Ok(files_below(
            &*repo.store,
            &repo.tree.root,
            &self.path,
            &is_too_deep,
        )?)
    }
}
