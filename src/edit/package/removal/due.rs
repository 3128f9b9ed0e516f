//! What the top `package.mask` says about the packages that are to be removed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use crate::files::kind::{FileKind, MAIN_MASK, is_temporary};
use crate::files::target::Target;
use crate::messages::printable;
use crate::plan::RepoContext;
use crate::syntax::atom::Atom;
use crate::syntax::mask::last_rites::{LastRites, may_be_overdue};
use crate::syntax::mask::{self, LineForm, bugs};
use crate::syntax::references::qualified_names;

#[derive(Default)]
pub(super) struct MaskRites {
    pub(super) by_package: BTreeMap<String, PackageRites>,
    /// The places of the entries whose removal may be overdue, but which have no last rites, or a mistyped date.
    pub(super) doubtful_entries: Vec<String>,
}

#[derive(Default)]
pub(super) struct PackageRites {
    pub(super) bugs: Vec<usize>,
    /// The package's lines in entries whose removal date has passed, and is later than the entry's own date.
    overdue: Vec<OverdueLine>,
    /// The file and line number of each of the package's lines under last rites, in any file of the mask.
    pub(super) places: Vec<(PathBuf, usize)>,
}

struct OverdueLine {
    specification: String,
    /// The file and the line, as users see them.
    shown: String,
    /// False if Portage skips the line, or if a `-` line or `package.unmask` names the package.
    masks: bool,
}

impl MaskRites {
    pub(super) fn of(repo: &RepoContext) -> Result<Self> {
        let today = repo.facts.today()?;
        let syntax = repo.facts.profile_syntax(Path::new("profiles"))?;
        let mut all = Self::default();
        for (path, text) in repo.files_read_from(&Target::new(MAIN_MASK.into(), FileKind::Mask))? {
            let shown = printable::path(&repo.shown(&path));
            let file = mask::parse(&text).map_err(|error| anyhow!("{shown}: {}", error.message))?;
            for entry in &file.entries {
                let comment = file.comment(entry);
                let last_rites = LastRites::of(comment);
                let (is_doubtful, bugs) = match &last_rites {
                    Some(rites) => (
                        rites.is_mistyped() && rites.day < today,
                        bugs::numbers_and_links(comment),
                    ),
                    None => (may_be_overdue(comment, today), Vec::new()),
                };
                if is_doubtful {
                    all.doubtful_entries
                        .push(format!("{shown}:{}", entry.comment.start + 1));
                }
                for (index, line) in file.packages(entry) {
                    let Some(package) = line.package() else {
                        continue;
                    };
                    if line.is_negated() {
                        all.lift(package);
                    } else if let Some(last_rites) = &last_rites {
                        let rites = all.by_package.entry(package.into()).or_default();
                        rites.places.push((path.clone(), index + 1));
                        rites.bugs.extend(&bugs);
                        if last_rites.day < today && !last_rites.is_mistyped() {
                            rites.overdue.push(OverdueLine {
                                specification: line.subject().into(),
                                shown: format!("{shown}:{}", index + 1),
                                masks: syntax.check_line(line, LineForm::Specification).is_ok(),
                            });
                        }
                    }
                }
            }
        }
        if let Some(unmask) = Target::if_ours("profiles/package.unmask".into()) {
            for (_, text) in repo.files_read_from(&unmask)? {
                let lines = text
                    .lines()
                    .filter(|line| !line.trim_start().starts_with('#'));
                for package in lines.flat_map(qualified_names) {
                    all.lift(package);
                }
            }
        }
        Ok(all)
    }

    fn lift(&mut self, package: &str) {
        if let Some(rites) = self.by_package.get_mut(package) {
            for line in &mut rites.overdue {
                line.masks = false;
            }
        }
    }
}

/// Whether a run was killed after deleting packages and before replacing the mask, leaving a temporary file.
pub(super) fn has_killed_run(repo: &RepoContext) -> Result<bool> {
    for directory in ["profiles", MAIN_MASK] {
        if repo
            .store
            .list(&repo.tree.root.join(directory))?
            .iter()
            .any(|entry| is_temporary(&entry.name))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

impl PackageRites {
    /// Each overdue line with its place, for a note.
    pub(super) fn overdue_lines(&self) -> impl Iterator<Item = String> {
        self.overdue
            .iter()
            .map(|line| format!("{} ({})", line.specification, line.shown))
    }

    fn atoms(&self) -> impl Iterator<Item = Atom<'_>> {
        let masking = self.overdue.iter().filter(|line| line.masks);
        masking
            .filter_map(|line| Atom::parse(&line.specification).ok())
            .filter(|atom| atom.flags.is_none())
    }

    /// Whether the overdue lines mask every version that the repository has of the package.
    pub(super) fn are_due(&self, repo: &RepoContext, package: &str) -> Result<bool> {
        if self.atoms().next().is_none() {
            return Ok(false);
        }
        let ebuilds = repo.facts.ebuilds(package)?;
        if ebuilds.is_empty() {
            return Ok(!repo.files_below(Path::new(package))?.is_empty());
        }
        Ok(ebuilds
            .iter()
            .all(|ebuild| self.atoms().any(|atom| ebuild.matches(&atom) == Some(true))))
    }

    /// Whether the overdue lines are all that is left of the package.
    pub(super) fn have_outlived(&self, repo: &RepoContext, package: &str) -> Result<bool> {
        let is_whole = self
            .atoms()
            .any(|atom| atom.version.is_none() && atom.slot.is_none());
        Ok(is_whole && repo.facts.sees_all_packages() && !repo.facts.packages().exists(package)?)
    }
}
