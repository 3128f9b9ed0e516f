//! The trees of a run, each with its settings and facts.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use foldhash::HashSet;

use super::{Diagnostic, Origin};
use crate::engine::{self, Job, Outcome};
use crate::repo::listing::Unreadable;
use crate::repo::store::{FileContent, Links, Store};
use crate::repo::target::{FileKind, Interest, Place, Target};
use crate::repo::tree::{Tree, TreeKind};
use crate::repo::walk::Walk;
use crate::repo::{Facts, FactsError, git, history, since};
use crate::rules::{self, Check, Rule};
use crate::settings::{Choices, Config, Settings, Strictness};

/// What a workspace's store holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    WorkTree,
    /// Git's HEAD, from which the work tree may differ.
    Commit,
}

/// A tree, with all that is needed to work on it.
pub(crate) struct RepoContext {
    pub(crate) tree: Tree,
    pub(crate) store: Arc<dyn Store>,
    pub(crate) source: Source,
    pub(crate) settings: Settings,
    pub(crate) facts: Facts,
    /// How the root is shown: as nothing, or from the current directory.
    pub(crate) shown_root: PathBuf,
    /// The targets that the config file excludes.
    pub(crate) excluded: Vec<Target>,
}

pub(crate) struct Workspace {
    pub(crate) repos: Vec<RepoContext>,
    /// The directory that shown paths start from.
    pub(crate) base: PathBuf,
    /// For PATHs and directories that could not be read.
    pub(crate) failures: Vec<Diagnostic>,
    /// PATHs behind a symbolic link, as shown.
    pub(crate) links: Vec<PathBuf>,
    /// PATHs that are files, but none of ours, as shown.
    pub(crate) foreign: Vec<PathBuf>,
    /// Whether there is a good reason why no file may be left to look at.
    may_be_empty: bool,
}

impl Workspace {
    pub(crate) fn open(
        mut walk: Walk,
        choices: &Choices,
        store: &Arc<dyn Store>,
        source: Source,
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
            _ => std::env::current_dir().context("cannot tell the current directory")?,
        };
        let mut workspace = Self {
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
            may_be_empty: walk.has_only_files || walk.has_whole_repository,
            base,
        };
        for Unreadable { path, error } in walk.unreadable {
            let shown = relative(&path, &workspace.base);
            workspace.failures.push(Diagnostic::error(
                &shown,
                Origin::Io,
                format!("cannot read this path: {error}"),
            ));
        }
        for tree in walk.trees {
            workspace.add(tree, choices, store, source)?;
        }
        Ok(workspace)
    }

    fn add(
        &mut self,
        tree: Tree,
        choices: &Choices,
        store: &Arc<dyn Store>,
        source: Source,
    ) -> Result<()> {
        let config = if tree.is_whole_tree() {
            Config::load(&tree.root)?
        } else {
            Config::default()
        };
        let settings = Settings::new(config, choices);
        let facts = Facts::load(store, &tree, settings.sources.clone())?;
        if settings.requires_masters && !facts.masters.missing.is_empty() {
            bail!(missing_masters(&facts, "and masters are required"));
        }
        let mut repo = RepoContext {
            shown_root: relative(&tree.root, &self.base),
            tree,
            store: Arc::clone(store),
            source,
            settings,
            facts,
            excluded: Vec::new(),
        };
        repo.drop_excluded();
        self.may_be_empty |= !repo.excluded.is_empty();
        self.repos.push(repo);
        Ok(())
    }

    /// Keeps the files that differ from the merge base of HEAD and `revision`.
    pub(crate) fn keep_changed_since(&mut self, revision: &str) -> Result<()> {
        for repo in &mut self.repos {
            since::keep_changed(&mut repo.tree, revision).context("--since")?;
            repo.drop_excluded();
        }
        self.may_be_empty = true;
        Ok(())
    }

    pub(crate) fn keep_only_packages(&mut self) {
        for repo in &mut self.repos {
            repo.tree.targets.retain(|target| {
                matches!(
                    target.kind,
                    FileKind::Metadata(Place::Package | Place::Lone)
                ) && target.interest == Interest::Itself
            });
        }
    }

    /// Refuses `--from-history` where git does not have all of it.
    pub(crate) fn require_history(&self) -> Result<()> {
        for repo in &self.repos {
            if repo.settings.options.uses_history {
                history::require_whole(&repo.tree.root)?;
            }
        }
        Ok(())
    }

    /// Refuses a run that has found no file, which is most likely a wrong PATH.
    pub(crate) fn require_reason_to_be_empty(&self) -> Result<()> {
        if self.may_be_empty || !self.failures.is_empty() {
            return Ok(());
        }
        if let Some(link) = self.links.first() {
            bail!(
                "{} is behind a symbolic link; name the real directory",
                link.display()
            );
        }
        if let Some(repo) = self.repos.first() {
            bail!(
                "found no file to look at in the given part of {}; name a category, a package, \
                 profiles/ or the whole repository",
                repo.tree.root.display()
            );
        }
        bail!(
            "found no Gentoo repository (a directory with profiles/repo_name or \
             metadata/layout.conf); run glepfix in one, or give its path"
        )
    }

    /// The way from the top of the git work tree to the directory that shown paths start from.
    pub(crate) fn base_in_work_tree(&self) -> PathBuf {
        git::guess_top(&self.base)
            .map(|top| relative(&self.base, top))
            .unwrap_or_default()
    }

    /// Each is said once, however many repositories it holds for.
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

impl RepoContext {
    /// Runs the selected rules on a file that exists.
    pub(super) fn job<'a>(&'a self, target: &'a Target) -> Job<'a> {
        Job {
            path: &target.path,
            kind: target.kind,
            facts: &self.facts,
            settings: &self.settings,
            strictness: self.settings.strictness(),
            is_new: false,
            edit: None,
            rules: None,
            keeps_step_contents: false,
        }
    }

    /// What all the rules for GLEP 84 would make of a text, if it were this mask.
    pub(crate) fn run_mask_rules<'a>(
        &self,
        target: &Target,
        text: &'a str,
    ) -> Result<Outcome<'a>, FactsError> {
        let rules: Vec<&Rule> = rules::all()
            .filter(|rule| rule.is_default && matches!(rule.check, Check::Mask(_)))
            .collect();
        let job = Job {
            strictness: Strictness::Canonical,
            rules: Some(&rules),
            ..self.job(target)
        };
        engine::run(text.as_bytes(), job)
    }

    /// For the commands that only show what a file says, and so may follow a link.
    pub(super) fn read_to_show(&self, target: &Target) -> Result<FileContent, Box<Diagnostic>> {
        let limit = target.kind.size_limit();
        let (origin, problem) =
            match self
                .store
                .read(&self.tree.path_of(target), limit, Links::Follow)
            {
                Ok(FileContent::Bytes(bytes)) if bytes.len() > limit => {
                    (engine::syntax_origin(target.kind), engine::too_large(limit))
                }
                Ok(content) => return Ok(content),
                Err(error) => (Origin::Io, format!("cannot read the file: {error}")),
            };
        Err(Diagnostic::error(&self.shown_root.join(&target.path), origin, problem).into())
    }

    fn drop_excluded(&mut self) {
        if !self.settings.rules.has_any_for_sisters() {
            self.tree
                .targets
                .retain(|target| !matches!(target.kind, FileKind::Sister(_)));
        }
        let is_excluded = |target: &mut Target| self.settings.excludes(&target.path);
        self.excluded
            .extend(self.tree.targets.extract_if(.., is_excluded));
    }

    fn why_references_are_not_checked(&self) -> Option<String> {
        if self.tree.kind == TreeKind::Unnamed {
            return Some(format!(
                "{} has no profiles/repo_name, so only the built-in facts are at hand, and references are not checked",
                self.tree.root.display()
            ));
        }
        if self.tree.kind == TreeKind::LoneFiles {
            let note = "outside a repository, only the built-in facts are at hand, and references \
                        are not checked";
            return Some(note.into());
        }
        if !self.facts.masters.missing.is_empty() {
            let consequence = "so the built-in facts serve, and references are not checked";
            return Some(missing_masters(&self.facts, consequence));
        }
        let sparse = self
            .facts
            .repositories()
            .find(|repository| !repository.is_complete)?;
        Some(format!(
            "{} is a sparse checkout, so references are not checked",
            sparse.root.display()
        ))
    }
}

fn missing_masters(facts: &Facts, consequence: &str) -> String {
    let missing = &facts.masters.missing;
    let noun = if missing.len() == 1 {
        "master"
    } else {
        "masters"
    };
    let names = missing.join("`, `");
    format!("cannot find the {noun} `{names}`, {consequence}; give the place with --master PATH")
}

/// The path as seen from a directory. It stays as it is if only the directory is absolute.
fn relative(path: &Path, base: &Path) -> PathBuf {
    pathdiff::diff_paths(path, base).unwrap_or_else(|| path.into())
}
