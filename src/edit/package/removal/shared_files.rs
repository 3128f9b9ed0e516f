//! The files that lose lines in a removal. One file may lose the lines of several packages.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::dependents::Afterlife;
use super::listings::Unlisting;
use super::order::AllLeaving;
use crate::files::kind::{FileKind, ScriptKind, UPDATES};
use crate::files::target::Target;
use crate::mentions::MentionForm;
use crate::plan::{ChangeSet, Draft, RepoContext, SharedEdit, SharedFile};

pub(super) const COMMAND: &str = "remove";

/// For each package, the files that its lines are deleted from.
pub(super) fn by_package<'a>(
    repo: &RepoContext,
    leaving: &AllLeaving<'a>,
    unlisting: &Arc<Unlisting>,
) -> Result<HashMap<&'a str, Vec<Arc<SharedFile>>>> {
    let mut naming = BTreeMap::<&Path, (FileKind, BTreeSet<&str>)>::new();
    for package in leaving.values() {
        for place in package
            .places
            .iter()
            .filter(|place| !leaving.contains_key(place.package()))
        {
            let MentionForm::Written(kind, _) = place.form else {
                continue;
            };
            let loses_lines = match kind {
                FileKind::Mask => true,
                FileKind::Script(
                    ScriptKind::Ebuild | ScriptKind::Eclass | ScriptKind::NewsItem,
                ) => false,
                _ => package.afterlife == Afterlife::Nothing,
            };
            if loses_lines {
                let (_, names) = naming.entry(&place.path).or_insert((kind, BTreeSet::new()));
                names.insert(package.name);
            }
        }
    }
    let mut files: Vec<(Target, BTreeSet<&str>)> = naming
        .into_iter()
        .map(|(path, (kind, names))| (Target::new(path.into(), kind), names))
        .collect();
    // The oldest file is written first: after a kill, the later moves must still lead to the package.
    for file in &repo.facts.moves()?.own_files {
        let packages = file
            .updates
            .iter()
            .filter_map(|update| leaving.get(unlisting.package_of(update)));
        let names: BTreeSet<&str> = packages
            .filter(|package| package.afterlife == Afterlife::Nothing)
            .map(|package| package.name)
            .collect();
        if !names.is_empty() {
            files.push((
                Target::new(Path::new(UPDATES).join(&file.name), FileKind::Updates),
                names,
            ));
        }
    }

    let unlisting = Arc::clone(unlisting);
    let edit: SharedEdit = Arc::new(move |view, gone| unlisting.fixes(view, gone));
    let mut by_package = HashMap::<&str, Vec<Arc<SharedFile>>>::default();
    for (position, (target, names)) in files.into_iter().enumerate() {
        if let Some(file) = SharedFile::read(repo, target, COMMAND, &edit, position)? {
            for name in names {
                by_package.entry(name).or_default().push(Arc::clone(&file));
            }
        }
    }
    Ok(by_package)
}

/// Applies the changes of all `sets` to `draft`.
pub(super) fn preview(
    draft: &mut Draft,
    sets: &[ChangeSet],
    leaving: &AllLeaving,
    unlisting: &Unlisting,
) -> Result<()> {
    let gone: HashSet<String> = leaving.keys().map(|&name| name.into()).collect();
    let mut targets = BTreeMap::new();
    for set in sets {
        targets.extend(set.shared.iter().map(|file| (file.position, &file.target)));
        for change in &set.changes {
            draft.delete(change.path())?;
        }
    }
    draft.edit_each(&targets.into_values().collect::<Vec<_>>(), |view| {
        Ok(unlisting.fixes(view, &gone))
    })
}
