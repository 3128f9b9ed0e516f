//! Takes the packages that are removed out of the profiles, the sets, `profiles/updates` and `<pkg>`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::line_files::{self, LineEdit};
use crate::engine::{MaskEdit, UserEdit, XmlEdit};
use crate::files::target::{FileKind, ScriptKind, Target};
use crate::fix::mask::remove_lines;
use crate::fix::xml::untag;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::Draft;
use crate::rules::Checked;
use crate::syntax::mask::Line;
use crate::syntax::mask::removal::removal_day;
use crate::syntax::references;
use crate::syntax::updates::Update;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;

static UNLIST: FixKind = FixKind::new("remove a package", Rank::Content);
const PROBLEM: &str = "this is to go with its package";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lines {
    All,
    /// The package lives on, so only its last rites go.
    LastRites,
}

pub(super) struct Unlisting<'a> {
    /// The packages that have gone so far.
    packages: BTreeMap<&'a str, Lines>,
    /// Whether their entries in `package.mask` stay.
    keeps_mask: bool,
}

impl<'a> Unlisting<'a> {
    pub(crate) fn new(keeps_mask: bool) -> Self {
        Self {
            packages: BTreeMap::new(),
            keeps_mask,
        }
    }

    pub(crate) fn add(&mut self, package: &'a str, lines: Lines) {
        self.packages.insert(package, lines);
    }

    fn takes_all_lines_of(&self, package: &str) -> bool {
        self.packages.get(package) == Some(&Lines::All)
    }

    /// The `targets` are the files that name the packages which were added last.
    pub(crate) fn apply(
        &self,
        draft: &mut Draft,
        targets: impl Iterator<Item = &'a Target>,
    ) -> Result<()> {
        let mut edits = Vec::new();
        for target in targets {
            match target.kind {
                FileKind::Mask if self.keeps_mask => {}
                FileKind::Mask | FileKind::Sister(_) => {
                    // Which comments go depends on which lines go together. Starting from the
                    // original gives the same file for any number of steps.
                    draft.restore(&target.path)?;
                    edits.push((target, UserEdit::Mask(self)));
                }
                FileKind::Metadata(_) => edits.push((target, UserEdit::Xml(self))),
                FileKind::Script(ScriptKind::Set) => self.edit_set(draft, &target.path)?,
                FileKind::Script(_) | FileKind::Projects | FileKind::Updates => {}
            }
        }
        draft.edit_each(edits)?;
        self.edit_updates(draft)
    }

    fn edit_set(&self, draft: &mut Draft, path: &Path) -> Result<()> {
        let Some(file) = draft.read(path)? else {
            return Ok(());
        };
        let content = line_files::edited(&file.content, &|line| {
            if references::in_script(line, &|name| self.takes_all_lines_of(name)).is_empty() {
                LineEdit::Keep
            } else {
                LineEdit::Remove
            }
        });
        draft.write(path, file.with_content(content))
    }

    fn edit_updates(&self, draft: &mut Draft) -> Result<()> {
        let moves = draft.repo.facts.moves()?;
        let goes = |update: &Update| {
            let name = update.package();
            self.takes_all_lines_of(name)
                || moves
                    .replay(name)
                    .is_some_and(|last| self.takes_all_lines_of(last))
        };
        for file in &moves.own_files {
            if file.updates.iter().any(goes) {
                line_files::edit_updates(draft, &file.name, &|update| {
                    if goes(update) {
                        LineEdit::Remove
                    } else {
                        LineEdit::Keep
                    }
                })?;
            }
        }
        Ok(())
    }
}

impl MaskEdit for Unlisting<'_> {
    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, mask: &Mask, findings: &mut Findings) {
        for entry in &mask.file.entries {
            let goes = |line: &Line| match line.package().and_then(|name| self.packages.get(name)) {
                Some(Lines::All) => true,
                Some(Lines::LastRites) => {
                    mask.kind == FileKind::Mask && removal_day(mask.file.comment(entry)).is_some()
                }
                None => false,
            };
            let leaving = mask.file.packages(entry).filter(|(_, line)| goes(line));
            let indexes: Vec<usize> = leaving.map(|(index, _)| index).collect();
            if let Some(&first) = indexes.first() {
                let removal = remove_lines(mask.file, entry, &indexes);
                findings
                    .warning(mask.file.lines[first].span(), PROBLEM)
                    .fix(Fix::safe_edits(&UNLIST, removal.edits).declaring(removal.changes));
            }
        }
    }
}

impl XmlEdit for Unlisting<'_> {
    fn name(&self) -> &'static str {
        "remove"
    }

    fn creates_file(&self) -> bool {
        false
    }

    fn is_for_any_root(&self) -> bool {
        true
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Checked {
        for (element, reference) in references::in_metadata(file.root) {
            if element.name() == "pkg"
                && element.attributes().is_empty()
                && self.takes_all_lines_of(reference.name)
            {
                findings
                    .warning(reference.span, PROBLEM)
                    .fix(Fix::safe_edits(&UNLIST, untag(element)));
            }
        }
        Ok(())
    }
}
