//! Takes the packages that are removed out of the profiles, the sets, `profiles/updates` and `<pkg>`.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::engine::FileView;
use crate::files::target::FileKind;
use crate::fix::mask::{LineChange, remove_lines};
use crate::fix::xml::untag;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::syntax::mask::Line;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::updates::{Update, UpdateLine};
use crate::syntax::xml::text::lines;
use crate::syntax::{Span, after_bom, references};
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::updates;

static UNLIST: FixKind = FixKind::new("remove a package", Rank::Content);

/// Which of a package's lines are deleted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lines {
    All,
    /// The package lives on, so only its last rites are deleted.
    LastRites,
}

/// The edit to the files that name the packages of a removal.
pub(super) struct Unlisting {
    pub(super) packages: BTreeMap<String, Lines>,
    /// For each earlier name of one of the packages, the name that it has now.
    pub(super) present_names: HashMap<String, String>,
}

impl Unlisting {
    /// The fixes once the packages that are `gone` have been removed.
    pub(super) fn fixes(&self, view: FileView, gone: &HashSet<String>) -> Vec<Fix> {
        let lines_of = |name: &str| {
            self.packages
                .get(name)
                .copied()
                .filter(|_| gone.contains(name))
        };
        let is_unlisted = |name: &str| lines_of(name) == Some(Lines::All);
        match view {
            FileView::Mask(mask) => in_profile_file(mask, &lines_of),
            FileView::Metadata(file) => in_metadata(file, &is_unlisted),
            FileView::Script(set) => in_set(set.text, &is_unlisted),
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

    /// The package that a line of `profiles/updates` leads to.
    pub(super) fn package_of<'a>(&'a self, update: &'a Update) -> &'a str {
        let name = update.package();
        match self.present_names.get(name) {
            Some(present) if !self.packages.contains_key(name) => present,
            _ => name,
        }
    }
}

fn in_profile_file(mask: &Mask, lines_of: &dyn Fn(&str) -> Option<Lines>) -> Vec<Fix> {
    let mut fixes = Vec::new();
    for entry in &mask.file.entries {
        let is_deleted = |line: &Line| match line.package().and_then(lines_of) {
            Some(Lines::All) => true,
            Some(Lines::LastRites) => {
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

fn in_set(text: &str, is_unlisted: &dyn Fn(&str) -> bool) -> Vec<Fix> {
    let mut fixes = Vec::new();
    let mut start = after_bom(text);
    for line in lines(&text[start..]) {
        let whole = Span::new(start, start + line.content.len() + line.ending.len());
        start = whole.end;
        if !references::in_script(line.content, is_unlisted).is_empty() {
            let fix = Fix::safe_edits(&UNLIST, [Edit::delete(whole)]);
            fixes.push(fix.declaring(vec![LineChange::Remove { at: whole.start }]));
        }
    }
    fixes
}
