//! `${PN}`, `${P}` and `${CATEGORY}` change with a package's name. Where that changes what an ebuild
//! does, the user must say which name is meant.

pub(crate) mod ebuild;
mod expansions;
pub(crate) mod keeping_old;
pub(crate) mod rewriting;
mod taking_new;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use ebuild::RenamedEbuild;

use super::directory::MovedFile;
use crate::plan::Draft;
use crate::syntax::ebuild::Identity;
use crate::text::{listed, printable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NameChoice {
    /// The ebuilds go on doing what they did.
    Old,
    /// Upstream has the new name too.
    New,
}

/// Gives the ebuilds among a package's files their new names, and their new text.
pub(super) fn rename(
    draft: &mut Draft,
    old: &str,
    new: &str,
    choice: Option<NameChoice>,
    files: &mut Vec<MovedFile>,
) -> Result<()> {
    let (category, package) = new.split_once('/').unwrap_or_default();
    let mut undecided = Vec::new();
    let mut consequences = taking_new::Consequences::default();
    for file in files.iter_mut() {
        let path = Path::new(old).join(&file.from);
        let Some(identity) = Identity::of_path(&path).filter(|_| file.from.iter().count() == 1)
        else {
            continue;
        };
        let renamed = Identity {
            category,
            package,
            ..identity
        };
        file.to = PathBuf::from(format!("{package}-{}.ebuild", identity.version.as_str()));
        if file.file.is_link() {
            file.file =
                file.file
                    .with_content(renamed_link(&file.file.content, identity.package, package));
            continue;
        }
        let shown = printable::path(&draft.repo.shown(&path));
        let ebuild = RenamedEbuild::new(
            &draft.repo.facts,
            &file.file.content,
            identity,
            renamed,
            shown,
        );
        let mut rewriting = ebuild.with_own_category();
        match choice {
            None => undecided.extend(ebuild.places_that_change()),
            Some(NameChoice::New) => consequences.add(&ebuild),
            Some(NameChoice::Old) => {
                let kept = keeping_old::keep(&ebuild)?;
                for warning in kept.warnings {
                    draft.warn(&Path::new(new).join(&file.to), 1, warning);
                }
                rewriting = kept.rewriting;
            }
        }
        file.passes = rewriting.passes;
    }
    if !undecided.is_empty() {
        bail!(
            "the new name changes what the ebuilds do, at {}; pass --pn old to spell the old name out, or --pn new if upstream has the new name too",
            listed(&undecided)
        );
    }
    consequences.apply(draft, new, files);
    Ok(())
}

/// An ebuild may be a link to another version's, whose name changes too.
fn renamed_link(target: &[u8], old: &str, new: &str) -> Vec<u8> {
    let in_directory = target.strip_prefix(b"./").unwrap_or(target);
    match in_directory.strip_prefix(old.as_bytes()) {
        Some(rest) if rest.ends_with(b".ebuild") && !rest.contains(&b'/') => [
            &target[..target.len() - in_directory.len()],
            new.as_bytes(),
            rest,
        ]
        .concat(),
        _ => target.into(),
    }
}
