//! `--staged`: the files as `git commit` would record them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use foldhash::HashSet;

use crate::files::tree::Tree;
use crate::git::{
    self, Difference, FileVersion, Git, GitError, ObjectReader, Revisions, Tracking, path_from,
};
use crate::plan::changes::change::Change;
use crate::store::{Overlay, Recorded, RecordedTree, Snapshot, Store};

/// Who runs `--staged`.
#[derive(Clone)]
pub(crate) enum HookCaller {
    /// A user, or a plain git hook.
    Plain,
    /// pre-commit, for a commit. It passes each changed file that it does not exclude.
    PreCommit,
    /// pre-commit, for a merge. It passes only some of the changed files, whatever it excludes.
    PreCommitMerge,
    /// pre-commit, for a push or with `--from-ref`.
    PreCommitRange { from: String, to: String },
}

impl HookCaller {
    /// Whether a changed file that is missing from the command line was excluded by the user.
    pub(super) fn withholds_files(&self) -> bool {
        matches!(self, Self::PreCommit | Self::PreCommitRange { .. })
    }
    pub(super) fn is_pre_commit(&self) -> bool {
        !matches!(self, Self::Plain)
    }
}

pub(crate) struct StagedFiles {
    pub(crate) store: Arc<dyn Store>,
    pub(super) caller: HookCaller,
    /// The real paths of the files that the command line names.
    named: HashSet<PathBuf>,
    /// The real paths of the `metadata.xml` beside each ebuild that the command line names.
    beside_named: HashSet<PathBuf>,
    /// For each git work tree, how it differs from each base. HEAD's difference comes first.
    differences: Vec<Vec<Arc<Difference>>>,
}

impl StagedFiles {
    pub(crate) fn of(trees: &[Tree], caller: &HookCaller) -> Result<Self> {
        let mut named = HashSet::default();
        let mut beside_named = HashSet::default();
        let mut recorded: Vec<RecordedTree> = Vec::new();
        let mut differences = Vec::new();
        for tree in trees {
            for target in &tree.targets {
                let paths = if target.selected.is_direct() {
                    &mut named
                } else {
                    &mut beside_named
                };
                paths.insert(tree.path_of(target));
            }
            let git = Git::discover(&tree.root)?;
            if recorded.iter().all(|known| known.git.top != git.top) {
                let (files, since_bases) = read_work_tree(git, caller)?;
                recorded.push(files);
                differences.push(since_bases.into_iter().map(Arc::new).collect());
            }
        }
        let mut staged = Self {
            store: Arc::new(Recorded(recorded)),
            caller: caller.clone(),
            named,
            beside_named,
            differences,
        };
        if !caller.is_pre_commit() {
            staged.add_untracked_named_files()?;
        }
        Ok(staged)
    }

    /// An untracked file that the user names is checked as it is.
    fn add_untracked_named_files(&mut self) -> Result<()> {
        let mut store = None;
        for path in &self.named {
            if self.store.mode(path)?.is_none() {
                let reader = &self.differences(path)?[0].reader;
                store
                    .get_or_insert_with(|| Overlay::over(Arc::clone(&self.store)))
                    .set_version(path, FileVersion::Untracked, reader)?;
            }
        }
        if let Some(store) = store {
            self.store = Arc::new(store);
        }
        Ok(())
    }

    /// How the work tree that contains `path` differs from each base.
    pub(super) fn differences(&self, path: &Path) -> Result<&[Arc<Difference>], GitError> {
        match git::innermost(&self.differences, path, |of_tree| &of_tree[0].top) {
            Some(innermost) => Ok(innermost),
            None => Err(GitError::Outside(path.into())),
        }
    }

    /// Under pre-commit, a file that was not passed to glepfix may match the hook's `exclude`, so it is not written.
    pub(crate) fn may_write(&self, path: &Path, change: &Change) -> bool {
        !self.caller.is_pre_commit()
            || self.named.contains(path)
            || (change.old.is_none() && self.beside_named.contains(path))
    }
}

/// The files to check, and their difference from each base. There is always at least one base.
fn read_work_tree(
    git: Git,
    caller: &HookCaller,
) -> Result<(RecordedTree, Vec<Difference>), GitError> {
    if let HookCaller::PreCommitRange { from, to } = caller {
        let revisions = Revisions {
            since: from,
            until: Some(to),
        };
        let range = Difference::between(revisions, &git.top, &[])?.without_repositories();
        let snapshot = Snapshot::of_commit(&git.top, range.tip, Arc::clone(&range.reader))?;
        return Ok((
            RecordedTree {
                git,
                snapshot,
                is_complete: true,
            },
            vec![range],
        ));
    }
    let since_bases = || -> Result<_, GitError> {
        let mut differences = vec![Difference::staged(&git, None)?];
        for merged in git.merged_commits()? {
            differences.push(Difference::staged(&git, Some(merged))?);
        }
        Ok(differences)
    };
    let (entries, differences) = rayon::join(|| git::entries_to_commit(&git), since_bases);
    let (mut entries, differences) = (entries?, differences?);

    // A partial clone may lack the content of the files that are not checked out.
    let is_sparse = entries
        .iter()
        .any(|entry| entry.tracking == Tracking::Skipped);
    let is_complete = !(is_sparse && git.is_partial_clone()?);
    if !is_complete {
        let changed: HashSet<&Path> = differences[0]
            .files
            .iter()
            .map(|file| git.name_of(&file.path))
            .collect();
        entries.retain(|entry| {
            entry.tracking == Tracking::CheckedOut
                || changed.contains(&*path_from(entry.name.clone()))
        });
    }
    let snapshot = Snapshot::of_index(&git.top, entries, Arc::new(ObjectReader::of_program(&git)));
    Ok((
        RecordedTree {
            git,
            snapshot,
            is_complete,
        },
        differences,
    ))
}
