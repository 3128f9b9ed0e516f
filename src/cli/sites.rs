//! From PATHs and options to the trees to work on, each with its settings and facts.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::Invocation;
use crate::plan::{Diagnostic, IO, Site};
use crate::repo::git::Git;
use crate::repo::target::{FileKind, Place};
use crate::repo::walk::{self, Tree};
use crate::repo::{Facts, history};
use crate::settings::{Config, OutputFormat, Settings};

/// The trees of a run.
pub struct Workspace {
    pub sites: Vec<Site>,
    /// The directory that shown paths start from.
    pub base: PathBuf,
    /// For PATHs and directories that could not be read.
    pub failures: Vec<Diagnostic>,
    /// PATHs behind a symbolic link, as shown.
    pub links: Vec<PathBuf>,
    /// Whether there is a good reason why no file may be left to look at.
    pub may_be_empty: bool,
}

impl Workspace {
    pub fn open(invocation: &Invocation, paths: &[PathBuf]) -> Result<Self> {
        let here = [PathBuf::from(".")];
        let paths = if paths.is_empty() { &here } else { paths };
        let walk = walk::walk(paths);
        if let (true, Some((path, error))) = (walk.trees.is_empty(), walk.failures.first()) {
            bail!(
                "cannot read {}: {error}; give a repository, a category, a package or a file, or see --help",
                path.display()
            );
        }
        let mut workspace = Self::of_trees(invocation, walk.trees)?;
        workspace.may_be_empty |= paths.iter().all(|path| !path.is_dir());
        workspace.links = walk
            .links
            .iter()
            .map(|path| relative(path, &workspace.base))
            .collect();
        for (path, error) in walk.failures {
            workspace.failures.push(Diagnostic::error(
                &relative(&path, &workspace.base),
                1,
                IO,
                format!("cannot read this path: {error}"),
            ));
        }
        if let Some(revision) = &invocation.arguments.files.since {
            for Site { tree, .. } in &mut workspace.sites {
                let changed = Git::discover(&tree.root)
                    .and_then(|git| git.changed_since(revision))
                    .context("--since")?;
                tree.targets
                    .retain(|target| changed.contains(&tree.root.join(&target.path)));
                workspace.may_be_empty = true;
            }
        }
        Ok(workspace)
    }

    pub fn of_trees(invocation: &Invocation, mut trees: Vec<Tree>) -> Result<Self> {
        trees.retain(|tree| tree.is_repository || !tree.targets.is_empty());
        let base = match trees.as_slice() {
            [only] if only.is_repository => only.root.clone(),
            _ => std::env::current_dir().context("cannot tell the current directory")?,
        };
        let (choices, mut sites, mut may_be_empty) =
            (invocation.arguments.choices(), Vec::new(), false);
        for mut tree in trees {
            let root = tree.is_repository.then_some(tree.root.as_path());
            let (settings, sources) = Settings::new(
                root.map(Config::load).transpose()?.unwrap_or_default(),
                &choices,
            );
            let facts = Facts::load(root, sources)?;
            if settings.requires_masters && !facts.missing_masters.is_empty() {
                bail!("{}", missing_masters(&facts, "and masters are required"));
            }
            let count = tree.targets.len();
            tree.targets
                .retain(|target| !settings.excludes(&target.path));
            may_be_empty |= tree.targets.len() < count;
            sites.push(Site {
                shown_root: relative(&tree.root, &base),
                tree,
                settings,
                facts,
            });
        }
        Ok(Self {
            sites,
            base,
            failures: Vec::new(),
            links: Vec::new(),
            may_be_empty,
        })
    }

    /// Refuses `--from-history` where git does not have all of it.
    pub fn require_history(&self) -> Result<()> {
        for site in self
            .sites
            .iter()
            .filter(|site| site.settings.options.uses_history)
        {
            history::require_whole(&site.tree.root)?;
        }
        Ok(())
    }

    pub fn keep_only_packages(&mut self) {
        for site in &mut self.sites {
            site.tree
                .targets
                .retain(|target| matches!(target.kind, FileKind::Metadata(place) if place != Place::Category));
        }
    }

    /// One run has one format, so with several repositories the first one's config decides.
    pub fn output_format(&self, invocation: &Invocation) -> OutputFormat {
        self.sites
            .first()
            .map(|site| site.settings.output_format)
            .or(invocation.arguments.output.output_format)
            .unwrap_or_default()
    }

    pub fn require_files(&self, count: usize) -> Result<()> {
        match self.sites.first() {
            _ if count > 0 || self.may_be_empty || !self.failures.is_empty() => Ok(()),
            _ if !self.links.is_empty() => {
                bail!(
                    "{} is behind a symbolic link; name the real directory",
                    self.links[0].display()
                )
            }
            Some(site) => bail!(
                "found no file to look at in the given part of {}; name a category, a package, profiles/ or the whole repository",
                site.tree.root.display()
            ),
            None => bail!(
                "found no Gentoo repository (a directory with profiles/repo_name or metadata/layout.conf); run glepfix in one, or give its path"
            ),
        }
    }

    /// Each said once, however many repositories it holds for.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for Site { facts, tree, .. } in self
            .sites
            .iter()
            .filter(|site| !site.tree.targets.is_empty())
        {
            if !tree.is_repository {
                notes.push(
                    "outside a repository, only the built-in facts are at hand, and references are not checked".into(),
                );
            } else if !facts.missing_masters.is_empty() {
                notes.push(missing_masters(
                    facts,
                    "so the built-in facts serve, and references are not checked",
                ));
            }
            notes.extend(facts.notes.take());
        }
        let mut seen = HashSet::new();
        notes.retain(|note| seen.insert(note.clone()));
        notes
    }
}

fn missing_masters(facts: &Facts, consequence: &str) -> String {
    let (plural, names) = (
        if facts.missing_masters.len() == 1 {
            ""
        } else {
            "s"
        },
        facts.missing_masters.join("`, `"),
    );
    format!(
        "cannot find the master{plural} `{names}`, {consequence}; give the place with --master PATH"
    )
}

/// The way from one real directory to a path.
fn relative(path: &Path, base: &Path) -> PathBuf {
    let shared = path
        .components()
        .zip(base.components())
        .take_while(|(one, other)| one == other)
        .count();
    base.components()
        .skip(shared)
        .map(|_| Component::ParentDir)
        .chain(path.components().skip(shared))
        .collect()
}
