//! The places that still mention a package's old name after a move or a removal.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::HashSet;
use rayon::prelude::*;

use crate::files::kind::{FileKind, classify};
use crate::messages::{listed, printable};
use crate::plan::Draft;
use crate::syntax::references;

/// For each of the `names`, a note listing the lines of the draft that still mention it, such as comments and prose.
pub(crate) fn notes_on_names(
    draft: &Draft,
    files: &BTreeSet<PathBuf>,
    names: &HashSet<&str>,
) -> Result<Vec<String>> {
    let by_file: Result<Vec<_>> = files
        .par_iter()
        .map(|path| places_in(draft, path, names))
        .collect();
    let mut places = BTreeMap::<&str, Vec<String>>::new();
    for (name, place) in by_file?.into_iter().flatten() {
        places.entry(name).or_default().push(place);
    }
    let note = |(name, places): (&str, Vec<String>)| {
        format!("{name} still appears at {}", listed(&places))
    };
    Ok(places.into_iter().map(note).collect())
}

/// Each occurrence of one of the `names` in the file, with its `path:line`.
fn places_in<'a>(
    draft: &Draft,
    path: &Path,
    names: &HashSet<&'a str>,
) -> Result<Vec<(&'a str, String)>> {
    let mut places = Vec::new();
    if classify(path) == Some(FileKind::Updates) {
        return Ok(places);
    }
    let text = draft.text(path)?;
    // Most files no longer have any of the names.
    if names_in(&text, names).is_empty() {
        return Ok(places);
    }
    for (number, line) in (1..).zip(text.lines()) {
        for name in names_in(line, names) {
            let shown = printable::path(&draft.repo.shown(path));
            places.push((name, format!("{shown}:{number}")));
        }
    }
    Ok(places)
}

fn names_in<'a>(text: &str, names: &HashSet<&'a str>) -> BTreeSet<&'a str> {
    references::qualified_names(text)
        .filter_map(|name| names.get(name).copied())
        .collect()
}
