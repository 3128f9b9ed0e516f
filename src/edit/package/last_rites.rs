//! What the top `package.mask` says about the packages that are to be removed.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow};

use crate::files::target::{FileKind, MAIN_MASK, Target};
use crate::plan::Draft;
use crate::syntax::atom::Atom;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::mask::{self, bugs};
use crate::syntax::version::Version;

#[derive(Default)]
pub(super) struct PackageRites {
    pub(crate) bugs: Vec<usize>,
    /// The lines of the entries whose date has passed, and is after the entry's own.
    due_lines: Vec<String>,
    /// The numbers of all its lines, in any file of the mask.
    pub(crate) places: Vec<(std::path::PathBuf, usize)>,
}

/// The last rites by package.
pub(super) fn all(draft: &Draft) -> Result<BTreeMap<String, PackageRites>> {
    let today = draft.repo.facts.today()?;
    let mut all = BTreeMap::<String, PackageRites>::new();
    for (path, text) in draft
        .repo
        .files_read_from(&Target::new(Path::new(MAIN_MASK).into(), FileKind::Mask))?
    {
        let file = mask::parse(&text)
            .map_err(|error| anyhow!("{}: {}", draft.repo.shown(&path).display(), error.message))?;
        for entry in &file.entries {
            let comment = file.comment(entry);
            let Some(removal) = LastRites::of(comment) else {
                continue;
            };
            for (index, line) in file.packages(entry).filter(|(_, line)| !line.is_negated()) {
                let Some(package) = line.package() else {
                    continue;
                };
                let rites = all.entry(package.into()).or_default();
                rites.places.push((path.clone(), index + 1));
                for bug in bugs::numbers(comment) {
                    if !rites.bugs.contains(&bug) {
                        rites.bugs.push(bug);
                    }
                }
                if removal.day < today && !removal.is_mistyped() {
                    rites.due_lines.push(line.subject().into());
                }
            }
        }
    }
    Ok(all)
}

impl PackageRites {
    /// Whether the lines that are due mask every version that the repository has of the package.
    pub(crate) fn are_due(&self, draft: &Draft, package: &str) -> Result<bool> {
        let atoms: Vec<Atom> = self
            .due_lines
            .iter()
            .filter_map(|line| Atom::parse(line).ok())
            .filter(|atom| atom.flags.is_none())
            .collect();
        if atoms.is_empty() {
            return Ok(false);
        }
        let facts = &draft.repo.facts;
        let ebuilds = facts.ebuilds(package)?;
        // A killed run leaves the mask of a package that is gone. A notice to users names versions.
        if ebuilds.is_empty() {
            let is_whole = atoms
                .iter()
                .any(|atom| atom.version.is_none() && atom.slot.is_none());
            let has_files = !draft.repo.files_below(Path::new(package))?.is_empty();
            return Ok(has_files
                || (is_whole
                    && facts.sees_all_packages()
                    && !facts.packages().exists(package)?));
        }
        Ok(ebuilds.iter().all(|ebuild| {
            let has_slot = |atom: &Atom| {
                atom.slot_name()
                    .is_none_or(|slot| ebuild.values.known_slot() == Some(slot))
            };
            Version::parse(&ebuild.version).is_some_and(|version| {
                atoms
                    .iter()
                    .any(|atom| atom.admits(version) && has_slot(atom))
            })
        }))
    }
}
