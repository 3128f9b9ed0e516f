//! Two descriptions of one thing, or two markers, whose `restrict=` cover the same ebuild.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::comparing::{ElementKey, identity};
use crate::data::structure::{ContentModel, Key};
use crate::fix::Findings;
use crate::rules::Checked;
use crate::syntax::atom::Atom;
use crate::syntax::maintainer::restriction;
use crate::syntax::version;
use crate::view::metadata::{Known, Metadata};

/// A run of ebuilds that one description covers. The map's key is the index of its first ebuild.
struct Covered<'a> {
    end: usize,
    restriction: Cow<'a, str>,
}

/// GLEP 68 allows one description for each version. Gentoo's tools let a restricted description
/// override the general one, so this is only a warning, and the lenient style accepts it.
pub(super) fn report_general_beside_restricted(metadata: &Metadata, findings: &mut Findings) {
    if metadata.context.is_lenient() {
        return;
    }
    let descriptions = || {
        metadata
            .current()
            .filter(|known| matches!(known.definition.content, ContentModel::Prose(_)))
    };
    let is_restricted = |known: &Known| !restriction(known.node).is_empty();
    let restricted: HashSet<ElementKey> = descriptions()
        .filter(is_restricted)
        .filter_map(|known| identity(known, Some(Key::Versions)))
        .collect();
    if restricted.is_empty() {
        return;
    }
    for general in descriptions().filter(|known| !is_restricted(known)) {
        if identity(general, Some(Key::Versions)).is_some_and(|key| restricted.contains(&key)) {
            let problem = format!(
                "this `<{}>` applies to all versions, but some versions also have their own description",
                general.node.name()
            );
            findings
                .warning(general.node.start_tag(), problem)
                .help("add a `restrict=` that excludes those versions");
        }
    }
}

pub(super) fn report_overlaps(metadata: &Metadata, findings: &mut Findings) -> Checked {
    // A marker without `restrict=` covers every version. An unrestricted description gets a separate warning.
    let can_overlap = |known: &Known| match known.definition.content {
        ContentModel::Prose(_) => known.node.attribute("restrict").is_some(),
        ContentModel::Marker => true,
        _ => false,
    };
    let restricted: Vec<Known> = metadata.current().filter(can_overlap).collect();
    if restricted.len() < 2 {
        return Ok(());
    }
    let texts = metadata.ebuild_versions()?;
    let versions = version::sorted(&texts);
    let mut covered = HashMap::<ElementKey, BTreeMap<usize, Covered>>::default();
    for known in restricted {
        let mut value = restriction(known.node);
        if value.is_empty() && known.definition.content == ContentModel::Marker {
            value = metadata.package_name().unwrap_or_default().into();
        }
        let Ok(atom) = Atom::parse(&value) else {
            continue;
        };
        let ebuilds = atom.admitted(&versions);
        // Ebuilds are not read, so we cannot know what a slot covers.
        if ebuilds.is_empty() || atom.slot.is_some() || Some(atom.name) != metadata.package_name() {
            continue;
        }
        let Some(subject) = identity(known, Some(Key::Versions)) else {
            continue;
        };
        let runs = covered.entry(subject).or_default();
        // The runs are disjoint, so only the last run that starts before `ebuilds.end` needs checking.
        match runs.range(..ebuilds.end).next_back() {
            Some((&start, earlier)) if earlier.end > ebuilds.start => {
                if earlier.restriction != value {
                    let shared = versions[start.max(ebuilds.start)].as_str();
                    let problem = format!(
                        "`{value}` and the earlier `{:.80}` both match version {shared}",
                        earlier.restriction
                    );
                    findings.error(known.node.start_tag(), problem).help(
                        "change a `restrict=` so that only one element applies to each version",
                    );
                }
            }
            _ => {
                runs.insert(
                    ebuilds.start,
                    Covered {
                        end: ebuilds.end,
                        restriction: value,
                    },
                );
            }
        }
    }
    Ok(())
}
