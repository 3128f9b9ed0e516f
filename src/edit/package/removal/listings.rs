//! Takes the packages that are removed out of the profiles, the sets, `profiles/updates` and `<pkg>`.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use jiff::civil::Date;

use super::dependents::Afterlife;
use crate::engine::FileView;
use crate::files::kind::FileKind;
use crate::fix::mask::{LineChange, remove_lines};
use crate::fix::xml::untag;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::syntax::mask::Line;
use crate::syntax::mask::last_rites::{LastRites, REMOVED_OPENING};
use crate::syntax::updates::{Update, UpdateLine};
use crate::syntax::xml::text::lines;
use crate::syntax::{Span, after_bom, references};
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::updates;

static UNLIST: FixKind = FixKind::new("remove a package", Rank::Content);

/// What becomes of a package's entries in `package.mask`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MaskEntriesFate {
    Deleted,
    /// The entries stay as a notice to users.
    Kept,
}

/// The edit to the files that name the packages of a removal.
pub(super) struct Unlisting {
    /// The removed packages. Unless a package's `Afterlife` is `Nothing`, only its last rites are deleted.
    pub(super) packages: BTreeMap<String, Afterlife>,
    /// For each earlier name of one of the packages, the name that it has now.
    pub(super) present_names: HashMap<String, String>,
    pub(super) mask_entries: MaskEntriesFate,
    /// The packages that have last rites, but no longer existed before this run.
    pub(super) absent: HashSet<String>,
    pub(super) today: Date,
}

impl Unlisting {
    /// The fixes that the file needs once the packages in `gone` have been removed.
    pub(super) fn fixes(&self, view: FileView, gone: &HashSet<String>) -> Vec<Fix> {
        let afterlife_of = |name: &str| {
            self.packages
                .get(name)
                .copied()
                .filter(|_| gone.contains(name))
        };
        let is_unlisted = |name: &str| afterlife_of(name) == Some(Afterlife::Nothing);
        match view {
            FileView::Mask(mask)
                if mask.kind == FileKind::Mask && self.mask_entries == MaskEntriesFate::Kept =>
            {
                self.notices(mask, &afterlife_of)
            }
            FileView::Mask(mask) => in_profile_file(mask, &afterlife_of),
            FileView::Metadata(file) => in_metadata(file, &is_unlisted),
            FileView::Script(set) => in_list(set.text, &is_unlisted),
            FileView::Updates(file) => {
                let is_stale = |line: &&UpdateLine| {
                    line.valid()
                        .is_some_and(|update| is_unlisted(self.package_of(update)))
                };
                file.lines
                    .iter()
                    .filter(is_stale)
                    .map(|line| updates::remove(Safety::Safe, &UNLIST, line))
                    .collect()
            }
        }
    }

    /// Turns an entry's last rites into a notice of the removal, if none of the entry's packages is left.
    fn notices(&self, mask: &Mask, afterlife_of: &dyn Fn(&str) -> Option<Afterlife>) -> Vec<Fix> {
        let is_removed = |name: &str| {
            afterlife_of(name).is_some_and(|afterlife| afterlife != Afterlife::InMaster)
        };
        let mut fixes = Vec::new();
        for entry in &mask.file.entries {
            let names: Vec<&str> = mask
                .file
                .packages(entry)
                .map(|(_, line)| line.package().unwrap_or_default())
                .collect();
            if names.iter().any(|name| is_removed(name))
                && names
                    .iter()
                    .all(|&name| is_removed(name) || self.absent.contains(name))
                && let Some(rites) = LastRites::of(mask.file.comment(entry))
            {
                // The notice must start a line.
                let before = &mask.file.source[..rites.phrase.start];
                let (start, line_break) = if before.trim_end().ends_with('#') {
                    (before.len(), String::new())
                } else {
                    (
                        before.trim_end().len(),
                        format!("{}# ", mask.file.newline()),
                    )
                };
                let text = format!("{line_break}{REMOVED_OPENING} {}", self.today);
                fixes.push(Fix::safe_edits(
                    &UNLIST,
                    [Edit::replace(Span::new(start, rites.phrase.end), text)],
                ));
            }
        }
        fixes
    }

    /// The package that a line of `profiles/updates` leads to.
    pub(super) fn package_of<'a>(&'a self, update: &'a Update) -> &'a str {
        let name = update.package();
        match self.present_names.get(name) {
            Some(present) if !self.packages.contains_key(name) => present,
            _ => name,
        }
    }
}

fn in_profile_file(mask: &Mask, afterlife_of: &dyn Fn(&str) -> Option<Afterlife>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    for entry in &mask.file.entries {
        let is_deleted = |line: &Line| match line.package().and_then(afterlife_of) {
            Some(Afterlife::Nothing) => true,
            Some(_) => {
                mask.kind == FileKind::Mask && LastRites::of(mask.file.comment(entry)).is_some()
            }
            None => false,
        };
        let deleted = mask
            .file
            .packages(entry)
            .filter(|(_, line)| is_deleted(line) && !line.has_second_package());
        let indexes: Vec<usize> = deleted.map(|(index, _)| index).collect();
        if !indexes.is_empty() {
            let removal = remove_lines(mask.file, entry, &indexes);
            fixes.push(Fix::safe_edits(&UNLIST, removal.edits).declaring(removal.changes));
        }
    }
    fixes
}

fn in_metadata(file: &PackageFile, is_unlisted: &dyn Fn(&str) -> bool) -> Vec<Fix> {
    let mut fixes = Vec::new();
    for (element, reference) in references::in_metadata(file.root) {
        if element.name() == "pkg" && element.attributes().is_empty() && is_unlisted(reference.name)
        {
            fixes.push(Fix::safe_edits(&UNLIST, untag(element)));
        }
    }
    fixes
}

fn in_list(text: &str, is_unlisted: &dyn Fn(&str) -> bool) -> Vec<Fix> {
    let mut fixes = Vec::new();
    let mut start = after_bom(text);
    for line in lines(&text[start..]) {
        let whole = Span::new(start, start + line.content.len() + line.ending.len());
        start = whole.end;
        let mut later_words = line
            .content
            .split('#')
            .next()
            .unwrap_or_default()
            .split_whitespace()
            .skip(1);
        let has_second_package =
            later_words.any(|word| word.contains('/') || word.starts_with('@'));
        if !has_second_package && !references::in_list(line.content, is_unlisted).is_empty() {
            let fix = Fix::safe_edits(&UNLIST, [Edit::delete(whole)]);
            fixes.push(fix.declaring(vec![LineChange::Remove { at: whole.start }]));
        }
    }
    fixes
}
