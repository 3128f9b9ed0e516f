//! Checks whether HEAD has exactly a file's content. The index is not used, since an index flag such as
//! `assume-unchanged` hides an edit.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};

use git2::{TreeWalkMode, TreeWalkResult};

use super::filters::hash_object;
use super::objects::blob_id;
use super::{Git, GitError, Libgit2Repository, path_from};

/// The files that HEAD has below some directories.
pub(crate) struct CommittedFiles {
    /// The id of each file's blob, by the file's real path.
    ids: BTreeMap<PathBuf, String>,
    /// `None` if the `git` program is not installed.
    git: Option<Git>,
}

impl CommittedFiles {
    /// `directories` are relative to `root`. The result is `None` outside a git work tree.
    pub(crate) fn below(root: &Path, directories: &[&Path]) -> Result<Option<Self>, GitError> {
        let result = match Git::discover(root) {
            Ok(git) => Self::ask_git(git, root, directories),
            Err(GitError::NotInstalled) => Self::ask_libgit2(root),
            Err(error) => Err(error),
        };
        match result {
            Err(GitError::Outside(_)) => Ok(None),
            result => result.map(Some),
        }
    }

    fn ask_git(git: Git, root: &Path, directories: &[&Path]) -> Result<Self, GitError> {
        let mut ids = BTreeMap::new();
        if let Some(head) = git.resolve_to_hex("HEAD")? {
            let paths = directories
                .iter()
                .map(|directory| git.name_of(&root.join(directory)).to_owned());
            let command = git
                .command("ls-tree")
                .args(["-r", "-z", &head])
                .paths(paths);
            // Each record is `MODE KIND ID`, a tab and a name.
            for record in command.run()?.split(|&byte| byte == 0) {
                if let Some(tab) = memchr::memchr(b'\t', record) {
                    let fields = String::from_utf8_lossy(&record[..tab]);
                    let id = fields.rsplit(' ').next().unwrap_or_default();
                    ids.insert(git.top.join(path_from(record[tab + 1..].into())), id.into());
                }
            }
        }
        Ok(Self {
            ids,
            git: Some(git),
        })
    }

    fn ask_libgit2(root: &Path) -> Result<Self, GitError> {
        let Libgit2Repository { repository, top } = Libgit2Repository::open(root)?;
        let mut ids = BTreeMap::new();
        if let Ok(head) = repository.head() {
            head.peel_to_tree()?
                .walk(TreeWalkMode::PreOrder, |directory, entry| {
                    let name = path_from(entry.name_bytes().into());
                    ids.insert(top.join(directory).join(name), entry.id().to_string());
                    TreeWalkResult::Ok
                })?;
        }
        Ok(Self { ids, git: None })
    }

    pub(crate) fn has_file_below(&self, directory: &Path) -> bool {
        let mut later = self
            .ids
            .range::<Path, _>((Bound::Excluded(directory), Bound::Unbounded));
        later
            .next()
            .is_some_and(|(path, _)| path.starts_with(directory))
    }

    /// The real path of each file.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.ids.keys().map(PathBuf::as_path)
    }

    /// Whether `git add` would turn `content` into the blob that HEAD has at `path`.
    pub(crate) fn has(&self, path: &Path, content: &[u8]) -> Result<bool, GitError> {
        let Some(id) = self.ids.get(path) else {
            return Ok(false);
        };
        if blob_id(content).to_string() == *id {
            return Ok(true);
        }
        // Git's filters, or a hash other than SHA-1, may still turn `content` into `id`.
        let Some(git) = &self.git else {
            return Ok(false);
        };
        let answer = hash_object(git, git.name_of(path)).run_with_input(content)?;
        Ok(answer.trim_ascii() == id.as_bytes())
    }
}

/// Whether HEAD or one of its ancestors has a file below `directory`, which is relative to `root`.
/// `None` outside a git work tree, and before the first commit.
pub(crate) fn has_ever_had(root: &Path, directory: &Path) -> Result<Option<bool>, GitError> {
    let Ok(git) = Git::discover(root) else {
        // Without the `git` program, only HEAD is checked.
        return Ok(CommittedFiles::below(root, &[directory])?
            .map(|files| files.has_file_below(&root.join(directory))));
    };
    let Some(head) = git.resolve_to_hex("HEAD")? else {
        return Ok(None);
    };
    let command = git.command("rev-list").args(["-1", &head]);
    let commit = command.paths([git.name_of(&root.join(directory))]).run()?;
    Ok(Some(!commit.is_empty()))
}
