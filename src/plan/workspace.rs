//! The trees of a run, each with its settings and facts.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use foldhash::HashSet;

use super::repo_context::{RepoContext, missing_masters};
use super::since::changes::ComparedWith;
use super::since::staged::{HookCaller, StagedFiles};
use super::since::targets;
use crate::engine::{Diagnostic, Origin};
use crate::facts::{Facts, history};
use crate::files::kind::{FileKind, Place};
use crate::files::listing::Unreadable;
use crate::files::target::Target;
use crate::files::tree::{Tree, TreeKind};
use crate::files::walk::{Depth, Walk};
use crate::git;
use crate::settings::{Choices, Config, Settings};
use crate::store::{Disk, Store};

#[derive(Clone, Copy)]
pub(crate) struct TargetInRepo<'a> {
    pub(crate) repo: &'a RepoContext,
    pub(crate) target: &'a Target,
}

pub(crate) struct Workspace {
    /// What all repositories are read from.
    pub(super) store: Arc<dyn Store>,
    pub(crate) repos: Vec<RepoContext>,
    /// The directory that shown paths start from.
    pub(crate) base: PathBuf,
    /// The errors for the PATHs and directories that could not be read.
    pub(crate) failures: Vec<Diagnostic>,
    /// PATHs behind a symbolic link, as shown.
    pub(crate) links: Vec<PathBuf>,
    /// PATHs that are files of a kind that glepfix does not handle, as shown.
    pub(crate) foreign: Vec<PathBuf>,
    /// With `--staged`, the index.
    pub(crate) staged: Option<Arc<StagedFiles>>,
    /// Whether a run without any file to check is expected, and so is not an error.
    may_be_empty: bool,
}

impl Workspace {
    pub(crate) fn open(walk: Walk, choices: &Choices, store: &Arc<dyn Store>) -> Result<Self> {
        Self::open_with(walk, choices, store, None)
    }

    /// For `--staged`: selects the files that the next commit would change or break, anywhere in each repository.
    pub(crate) fn open_staged(
        mut walk: Walk,
        choices: &Choices,
        caller: &HookCaller,
    ) -> Result<Self> {
        let has_repository = walk
            .trees
            .iter()
            .any(|tree| tree.kind == TreeKind::Repository);
        if !has_repository && git::is_sparse_checkout(&std::env::current_dir()?) {
            bail!(
                "this sparse checkout does not have the files that identify a Gentoo repository; \
                 run `git sparse-checkout add metadata`"
            );
        }
        walk.trees.retain(Tree::is_worth_opening);
        for tree in walk.trees.iter_mut().filter(|tree| tree.is_whole_tree()) {
            tree.directories = vec![PathBuf::new()];
        }
        let staged = StagedFiles::of(&walk.trees, caller).context("--staged")?;
        let store = Arc::clone(&staged.store);
        let staged = Arc::new(staged);
        let mut workspace = Self::open_with(walk, choices, &store, Some(Arc::clone(&staged)))?;
        workspace
            .keep_changed(ComparedWith::Head(&staged), choices)
            .context("--staged")?;
        Ok(workspace)
    }

    fn open_with(
        mut walk: Walk,
        choices: &Choices,
        store: &Arc<dyn Store>,
        staged: Option<Arc<StagedFiles>>,
    ) -> Result<Self> {
        if walk.trees.is_empty()
            && let Some(Unreadable { path, error }) = walk.unreadable.first()
        {
            bail!(
                "cannot read {}: {error}; give a repository, a category, a package or a file, or \
                 see --help",
                path.display()
            );
        }
        walk.trees.retain(Tree::is_worth_opening);
        let base = match walk.trees.as_slice() {
            [only] if only.is_whole_tree() => only.root.clone(),
            _ => std::env::current_dir().context("cannot determine the current directory")?,
        };
        let mut workspace = Self {
            store: Arc::clone(store),
            repos: Vec::new(),
            failures: Vec::new(),
            links: walk
                .links
                .iter()
                .map(|path| relative(path, &base))
                .collect(),
            foreign: walk
                .foreign
                .iter()
                .map(|path| relative(path, &base))
                .collect(),
            staged,
            may_be_empty: walk.has_only_files || walk.has_whole_repository,
            base,
        };
        workspace.report_unreadable(walk.unreadable);
        for tree in walk.trees {
            workspace.add(tree, choices, store, walk.depth)?;
        }
        Ok(workspace)
    }

    fn report_unreadable(&mut self, all: Vec<Unreadable>) {
        for Unreadable { path, error } in all {
            let shown = relative(&path, &self.base);
            if self.failures.iter().all(|known| *known.at.path != shown) {
                self.failures.push(Diagnostic::error(
                    &shown,
                    Origin::Io,
                    format!("cannot read this path: {error}"),
                ));
            }
        }
    }

    fn add(
        &mut self,
        tree: Tree,
        choices: &Choices,
        store: &Arc<dyn Store>,
        depth: Depth,
    ) -> Result<()> {
        // Even `--commit` reads the config from the disk, so that a new setting takes effect before it is committed.
        let config = match &self.staged {
            Some(staged) => Config::load(&*staged.store, &tree, choices)?,
            None => Config::load(&Disk, &tree, choices)?,
        };
        let settings = Settings::new(config, choices);
        let facts = Facts::load(store, &tree, settings.sources.clone())?;
        if settings.requires_masters && !facts.masters.missing.is_empty() {
            bail!(missing_masters(&facts, "but --require-masters is set"));
        }
        if settings.requires_masters
            && let Some(sparse) = facts
                .masters
                .found
                .iter()
                .find(|master| !master.is_complete)
        {
            bail!(
                "{} is a sparse checkout, but --require-masters needs a full checkout; run `git \
                 sparse-checkout disable` in that master",
                sparse.describe_as_master()
            );
        }
        let mut repo = RepoContext {
            bases: Vec::new(),
            shown_root: relative(&tree.root, &self.base),
            tree,
            store: Arc::clone(store),
            settings,
            facts,
            excluded: Vec::new(),
        };
        if depth == Depth::Files {
            let mut unreadable = Vec::new();
            repo.add_script_targets(&mut unreadable);
            self.report_unreadable(unreadable);
        }
        repo.drop_excluded();
        self.may_be_empty |= !repo.excluded.is_empty();
        self.repos.push(repo);
        Ok(())
    }

    /// Keeps the files that differ from the merge base of HEAD and `revision`, and the unchanged files
    /// in which such a difference may cause a finding.
    pub(crate) fn keep_changed_since(&mut self, revision: &str, choices: &Choices) -> Result<()> {
        self.keep_changed(ComparedWith::MergeBaseOf(revision), choices)
            .context("--since")
    }

    fn keep_changed(&mut self, comparison: ComparedWith, choices: &Choices) -> Result<()> {
        let mut unreadable = Vec::new();
        for repo in &mut self.repos {
            unreadable.extend(targets::select(repo, comparison, choices)?);
            repo.drop_excluded();
        }
        self.report_unreadable(unreadable);
        self.may_be_empty = true;
        Ok(())
    }

    pub(crate) fn only_repository(&self) -> Result<&RepoContext> {
        self.repos.first().context("found no Gentoo repository")
    }

    pub(crate) fn targets(&self) -> Vec<TargetInRepo<'_>> {
        let mut targets = Vec::new();
        for repo in &self.repos {
            targets.extend(
                repo.tree
                    .targets
                    .iter()
                    .map(|target| TargetInRepo { repo, target }),
            );
        }
        targets
    }

    /// The `metadata.xml` of each package that was asked for.
    pub(crate) fn packages(&self) -> Vec<TargetInRepo<'_>> {
        let mut targets = self.targets();
        targets.retain(|file| {
            matches!(
                file.target.kind,
                FileKind::Metadata(Place::Package | Place::Lone)
            ) && file.target.selected.is_direct()
        });
        targets
    }

    /// The same targets and settings, with the files and facts of another store.
    pub(super) fn read_from(&self, store: Arc<dyn Store>) -> Result<Self> {
        let mut repos = Vec::new();
        for repo in &self.repos {
            repos.push(RepoContext {
                tree: repo.tree.clone(),
                store: Arc::clone(&store),
                settings: repo.settings.clone(),
                facts: Facts::load(&store, &repo.tree, repo.settings.sources.clone())?,
                bases: repo.bases.clone(),
                shown_root: repo.shown_root.clone(),
                excluded: repo.excluded.clone(),
            });
        }
        Ok(Self {
            store,
            repos,
            base: self.base.clone(),
            failures: self.failures.clone(),
            links: self.links.clone(),
            foreign: self.foreign.clone(),
            staged: self.staged.clone(),
            may_be_empty: self.may_be_empty,
        })
    }

    /// Refuses `--from-history` if git does not have the complete history.
    pub(crate) fn require_history(&self) -> Result<()> {
        for repo in &self.repos {
            if repo.settings.options.uses_history {
                history::require_whole(&repo.tree.root)?;
            }
        }
        Ok(())
    }

    pub(crate) fn is_about_profiles(&self) -> bool {
        let mut directories = self.repos.iter().flat_map(|repo| &repo.tree.directories);
        directories.any(|directory| directory == Path::new("profiles"))
    }

    /// Refuses a run that has found no file, which is most likely a wrong PATH.
    pub(crate) fn require_reason_to_be_empty(&self) -> Result<()> {
        if self.may_be_empty || !self.failures.is_empty() {
            return Ok(());
        }
        if let Some(link) = self.links.first() {
            bail!(
                "{} is reached through a symbolic link; give the real path of the directory",
                link.display()
            );
        }
        if let Some(repo) = self.repos.first() {
            bail!(
                "found no file to look at: the given paths in {} contain no file that glepfix checks; name a category, a package, \
                 profiles/ or the whole repository",
                repo.tree.root.display()
            );
        }
        bail!(
            "found no Gentoo repository (a directory with profiles/repo_name or \
             metadata/layout.conf); run glepfix inside a repository, or give the path of a repository"
        )
    }

    /// The path of `self.base`, relative to the top of the git work tree.
    pub(crate) fn base_in_work_tree(&self) -> Option<PathBuf> {
        git::guess_top(&self.base).map(|top| relative(&self.base, top))
    }

    /// Each note is returned once, even if it applies to several repositories.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for repo in &self.repos {
            if !repo.tree.targets.is_empty() {
                notes.extend(repo.why_references_are_not_checked());
                notes.extend(repo.facts.notes.take());
            }
        }
        let mut seen = HashSet::default();
        notes.retain(|note| seen.insert(note.clone()));
        notes
    }
}

/// `path` relative to `base`. A relative `path` is returned unchanged if `base` is absolute.
fn relative(path: &Path, base: &Path) -> PathBuf {
    pathdiff::diff_paths(path, base).unwrap_or_else(|| path.into())
}
