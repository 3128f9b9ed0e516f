//! `--since` and `--staged`: a file gets only the findings that no base had. A changed file is also
//! formatted, unless it is under `profiles/`, where many people edit each file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashSet;

use crate::engine::{self, Diagnostic, FindingKey, Job, OldFindings, Outcome};
use crate::facts::FactsError;
use crate::files::kind::{FileKind, ScriptKind, has_ebuild_ending, package_name};
use crate::plan::file_run::FileRun;
use crate::plan::merge_base::{MergeBase, note_unfetched};
use crate::store::{FileContent, Links};
use crate::syntax::xml::EMPTY_PACKAGE_FILE;

impl FileRun<'_, '_> {
    pub(crate) fn examine_for_gate<'b>(&self, bytes: &'b [u8]) -> Result<Outcome<'b>, FactsError> {
        let is_changed = |base: &Arc<MergeBase>| base.changed.contains(&self.target.path);
        if self.target.selected.is_direct() && self.repo.bases.iter().all(is_changed) {
            return self.with_all_fixes(bytes);
        }

        let only_finding = Job {
            old_findings: OldFindings::Wanted,
            ..self.job()
        };
        let mut outcome = engine::run(bytes, only_finding)?;
        if outcome.diagnostics.is_empty() {
            return Ok(outcome);
        }
        let old = self.old_findings(&outcome, OldFindings::Wanted);
        if outcome.finding_keys().is_subset(&old) {
            outcome.diagnostics.clear();
        } else {
            outcome = engine::run(
                bytes,
                Job {
                    old_findings: OldFindings::Known(&old),
                    ..self.job()
                },
            )?;
        }
        // A new finding may show only after an old fault is fixed, such as a misplaced element.
        if outcome.rewritten.is_none() && !old.is_empty() {
            let mut fixed = self.with_all_fixes(bytes)?;
            fixed.diagnostics.retain(|finding| !finding.is_planned());
            fixed.drop_unfixed(&old);
            fixed.drop_unfixed(&fixed.findings_also_in(&outcome));
            outcome.diagnostics.append(&mut fixed.diagnostics);
        }
        Ok(outcome)
    }

    /// Applies every fix. A finding that is not fixed is kept only if it is new.
    fn with_all_fixes<'b>(&self, bytes: &'b [u8]) -> Result<Outcome<'b>, FactsError> {
        let mut outcome = engine::run(bytes, self.job())?;
        if !outcome.diagnostics.iter().all(Diagnostic::is_planned) {
            outcome.drop_unfixed(&self.old_findings(&outcome, OldFindings::None));
        }
        Ok(outcome)
    }

    /// The findings of `now` that a base had too. The bases are run in the same `way` as `now` was.
    fn old_findings(&self, now: &Outcome, way: OldFindings) -> HashSet<FindingKey> {
        let count = now.finding_keys().len();
        let mut old = HashSet::default();
        for base in &self.repo.bases {
            for path in self.former_paths(base) {
                let real_path = self.repo.tree.root.join(&path);
                let bytes =
                    match base
                        .store
                        .read(&real_path, self.target.kind.size_limit(), Links::Refuse)
                    {
                        Ok(FileContent::Bytes(bytes)) => bytes,
                        // A missing `metadata.xml` counts as empty: the package already lacked what its
                        // ebuilds require.
                        Ok(FileContent::Missing) if self.target.package().is_some() => {
                            EMPTY_PACKAGE_FILE.into()
                        }
                        Ok(FileContent::Missing | FileContent::NotRegular) => continue,
                        Err(_) => {
                            self.note_unreadable(base);
                            continue;
                        }
                    };
                let job = Job {
                    path: &path,
                    facts: &base.facts,
                    settings: &base.settings,
                    strictness: base.settings.strictness(),
                    old_findings: way,
                    ..self.job()
                };
                // If the old facts cannot be used, the change has repaired them, and no finding counts as old.
                match engine::run(&bytes, job) {
                    Ok(before) => old.extend(now.findings_also_in(&before)),
                    Err(_) => self.note_unreadable(base),
                }
                if old.len() == count {
                    return old;
                }
            }
        }
        old
    }

    fn note_unreadable(&self, base: &MergeBase) {
        base.has_failed
            .call_once(|| note_unfetched(&base.difference, &self.repo.facts));
    }

    /// The files of a base that may have this file's findings. A finding about a package may be on any of its ebuilds.
    fn former_paths(&self, base: &MergeBase) -> Vec<PathBuf> {
        // The rules run on each of these ebuilds, so the limit keeps the time linear in the number of ebuilds.
        const MAX_OTHER_EBUILDS: usize = 50;
        let path = &self.target.path;
        let directory = self.former_directory(base, path.parent().unwrap_or(path));
        let mut paths = vec![directory.join(path.file_name().unwrap_or_default())];
        if self.target.kind == FileKind::Script(ScriptKind::Ebuild) {
            let entries = base
                .store
                .list(&self.repo.tree.root.join(&directory))
                .unwrap_or_default();
            let mut others: Vec<PathBuf> = entries
                .iter()
                .map(|entry| directory.join(&entry.name))
                .collect();
            others.retain(|other| has_ebuild_ending(other) && *other != paths[0]);
            others.sort();
            paths.extend(others.into_iter().rev().take(MAX_OTHER_EBUILDS));
        }
        paths
    }

    /// The package's directory in `base`, so that the old findings of a moved package still count as old.
    fn former_directory(&self, base: &MergeBase, directory: &Path) -> PathBuf {
        if let Some(former) = base.former_packages.get(directory) {
            return former.clone();
        }
        let has = |package: &str| {
            base.facts
                .own_versions(package)
                .is_ok_and(|versions| !versions.is_empty())
        };
        if let Some(package) = package_name(directory).filter(|package| !has(package))
            && let Ok(moves) = self.repo.facts.moves()
            && let Some(former) = moves
                .former_names(package)
                .iter()
                .find(|former| has(former))
        {
            return former.into();
        }
        directory.into()
    }
}
