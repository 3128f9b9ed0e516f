//! One tree of a run, with its settings and its facts.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bstr::ByteVec;
use foldhash::HashSet;

use super::merge_base::MergeBase;
use crate::engine::{self, Job, OldFindings, Origin};
use crate::facts::Facts;
use crate::files::kind::{FileKind, is_skipped_by_portage, profile_directory};
use crate::files::listing::Unreadable;
use crate::files::target::{Selected, Target};
use crate::files::tree::{Tree, TreeKind};
use crate::fix::Severity;
use crate::rules::mask::{mask_bugs, mask_removal, mask_wrap};
use crate::rules::updates::updates_chain;
use crate::rules::{self, Check, Rule};
use crate::settings::Settings;
use crate::store::walk::files_below;
use crate::store::{FileContent, Links, MAX_FILE_SIZE, Store};
use crate::view::options::Strictness;

/// A tree, with all that is needed to work on it.
pub(crate) struct RepoContext {
    pub(crate) tree: Tree,
    pub(crate) store: Arc<dyn Store>,

    pub(crate) settings: Settings,
    pub(crate) facts: Facts,
    /// With `--since` or `--staged`, the repository before the change. A merge has one base for each
    /// parent, HEAD first.
    pub(crate) bases: Vec<Arc<MergeBase>>,
    /// The root as it is shown: empty, or relative to the current directory.
    pub(super) shown_root: PathBuf,
    /// The targets that the config file excludes.
    pub(crate) excluded: Vec<Target>,
}

impl RepoContext {
    /// How users see a path that starts at the root.
    pub(crate) fn shown(&self, path: &Path) -> PathBuf {
        self.shown_root.join(path)
    }

    /// A job that runs the selected rules on an existing file.
    pub(super) fn job<'a>(&'a self, target: &'a Target) -> Job<'a> {
        Job {
            path: &target.path,
            kind: target.kind,
            facts: &self.facts,
            settings: &self.settings,
            strictness: self.settings.strictness(),
            is_new: false,
            has_all_updates: target.kind == FileKind::Updates && self.has_all_updates(),
            selected: target.selected,
            old_findings: OldFindings::None,
            edit: None,
            rules: None,
            keeps_step_contents: false,
        }
    }

    /// Runs the GLEP 84 rules on `text` as if it were the mask `target`, to normalize bug references and
    /// wrap lines. Any other fault that the rules find is an error.
    pub(crate) fn tidy_new_mask(&self, target: &Target, text: &str) -> anyhow::Result<String> {
        let rules: Vec<&Rule> = rules::all()
            .filter(|rule| rule.is_default && matches!(rule.check, Check::Mask(_)))
            .collect();
        let job = Job {
            strictness: Strictness::Canonical,
            rules: Some(&rules),
            ..self.job(target)
        };
        let outcome = engine::run(text.as_bytes(), job)?;
        let harmless = [&mask_bugs::RULE, &mask_wrap::RULE].map(Origin::Rule);
        for finding in &outcome.diagnostics {
            // GLEP 84 allows a sentence that only mentions a removal.
            let is_allowed = finding.origin == Origin::Rule(&mask_removal::RULE)
                && finding.severity == Severity::Warning;
            if !(is_allowed || finding.is_planned() && harmless.contains(&finding.origin)) {
                anyhow::bail!(
                    "the entry would not conform to GLEP 84: {}",
                    finding.message.one_line()
                );
            }
        }
        Ok(outcome
            .rewritten
            .map_or_else(|| text.into(), |rewritten| rewritten.text))
    }

    /// The path and text of a mask, and of each file that Portage reads after it in the same
    /// `package.mask` directory.
    pub(crate) fn files_read_from(&self, target: &Target) -> io::Result<Vec<(PathBuf, String)>> {
        let mask = profile_directory(&target.path, target.kind).join(target.kind.file_name());
        let is_skipped = |path: &Path| path.file_name().is_some_and(is_skipped_by_portage);
        let mut paths = files_below(&*self.store, &self.tree.root, &mask, &is_skipped)?;
        paths.insert(0, mask);
        let mut files = Vec::new();
        for path in paths.into_iter().filter(|path| *path >= target.path) {
            if let FileContent::Bytes(bytes) =
                self.store
                    .read(&self.tree.root.join(&path), MAX_FILE_SIZE, Links::Refuse)?
            {
                files.push((path, bytes.into_string_lossy()));
            }
        }
        Ok(files)
    }

    /// Adds the ebuilds, eclasses and sets to the targets, if a rule for them is selected.
    pub(super) fn add_script_targets(&mut self, unreadable: &mut Vec<Unreadable>) {
        if self.settings.rules.has_any_for_scripts() {
            let scripts = self.tree.script_targets(&*self.store, unreadable);
            self.tree.targets.extend(scripts);
            if self.tree.directories.len() > 1
                || self
                    .tree
                    .targets
                    .iter()
                    .any(|target| target.selected != Selected::InGroup)
            {
                let mut seen = HashSet::default();
                self.tree
                    .targets
                    .retain(|target| seen.insert(target.path.clone()));
            }
        }
    }

    /// Whether the rules may change each file of `profiles/updates`, and so can move a line between them.
    fn has_all_updates(&self) -> bool {
        let Ok(moves) = self.facts.moves() else {
            return false;
        };
        let mut targets = self
            .tree
            .targets
            .iter()
            .filter(|target| target.kind == FileKind::Updates && target.selected.is_direct());
        let count = targets.clone().count();
        count == moves.own_files.len()
            && targets.all(|target| {
                self.settings
                    .rules_for(&target.path, target.kind)
                    .contains(&&updates_chain::RULE)
            })
    }

    pub(super) fn drop_excluded(&mut self) {
        if !self.tree.has_fixed_targets {
            self.tree
                .targets
                .retain(|target| self.settings.rules.read(target.kind));
        }
        let is_excluded = |target: &mut Target| self.settings.excludes(&target.path);
        self.excluded
            .extend(self.tree.targets.extract_if(.., is_excluded));
    }

    pub(crate) fn why_references_are_not_checked(&self) -> Option<String> {
        if self.tree.kind == TreeKind::Unnamed {
            return Some(format!(
                "{} has no profiles/repo_name, so package names are not checked",
                self.tree.root.display()
            ));
        }
        if self.tree.kind == TreeKind::LoneFiles {
            let note = "the files are not in a Gentoo repository, so package names are not checked";
            return Some(note.into());
        }
        if !self.facts.masters.missing.is_empty() {
            let consequence = "so package names and most USE flags are not checked";
            return Some(missing_masters(&self.facts, consequence));
        }
        let sparse = self
            .facts
            .repositories()
            .find(|repository| !repository.is_complete)?;
        Some(format!(
            "{} is a sparse checkout, so package names are not checked",
            sparse.root.display()
        ))
    }
}

pub(super) fn missing_masters(facts: &Facts, consequence: &str) -> String {
    let missing = &facts.masters.missing;
    let noun = if missing.len() == 1 {
        "master"
    } else {
        "masters"
    };
    let names = missing.join("`, `");
    format!("cannot find the {noun} `{names}`, {consequence}; pass --master PATH")
}
