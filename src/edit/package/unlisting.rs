//! Takes a package that is removed out of the profiles, the sets, `profiles/updates` and `<pkg>`.

use anyhow::Result;

use super::line_files::{self, LineEdit};
use super::mentions::Place;
use crate::fix::mask::remove_lines;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::{Draft, MaskEdit, PackageFile, UserEdit, XmlEdit};
use crate::repo::target::{FileKind, ScriptKind};
use crate::rules::Checked;
use crate::rules::mask::shared::Mask;
use crate::rules::metadata::pkg_ref::untag;
use crate::syntax::mask::removal::removal_day;
use crate::syntax::references;

static UNLIST: FixKind = FixKind::new("remove a package", Rank::Content);
const PROBLEM: &str = "this is to go with its package";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lines {
    All,
    /// The package lives on, so only its last rites go.
    LastRites,
}

pub(super) struct Unlisting<'a> {
    pub(crate) package: &'a str,
    pub(crate) lines: Lines,
    /// Whether its entries in `package.mask` stay.
    pub(crate) keeps_mask: bool,
}

impl Unlisting<'_> {
    /// `places` are the package's references.
    pub(crate) fn apply(&self, draft: &mut Draft, places: &[&Place]) -> Result<()> {
        for group in places.chunk_by(|one, other| one.target.path == other.target.path) {
            let target = &group[0].target;
            match (target.kind, self.lines) {
                (FileKind::Mask, _) if !self.keeps_mask => {
                    draft.edit(target, UserEdit::Mask(self))?;
                }
                (FileKind::Sister(_), Lines::All) => draft.edit(target, UserEdit::Mask(self))?,
                (FileKind::Metadata(_), Lines::All) => draft.edit(target, UserEdit::Xml(self))?,
                (FileKind::Script(ScriptKind::Set), Lines::All) => {
                    let Some(file) = draft.read(&target.path)? else {
                        continue;
                    };
                    let names_it = |line: &str| {
                        !references::in_script(line, &|name| name == self.package).is_empty()
                    };
                    let content = line_files::edited(&file.content, &|line| {
                        if names_it(line) {
                            LineEdit::Remove
                        } else {
                            LineEdit::Keep
                        }
                    });
                    draft.write(&target.path, file.with_content(content))?;
                }
                _ => {}
            }
        }
        if self.lines == Lines::All {
            let moves = draft.repo.facts.moves()?;
            let leads_here =
                |name: &str| name == self.package || moves.replay(name) == Some(self.package);
            for file in moves.own_files.iter().filter(|file| {
                file.updates
                    .iter()
                    .any(|update| leads_here(update.package()))
            }) {
                line_files::edit_updates(draft, &file.name, &|update| {
                    if leads_here(update.package()) {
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
            let own_lines = mask
                .file
                .packages(entry)
                .filter(|(_, line)| line.package() == Some(self.package));
            let indexes: Vec<usize> = own_lines.map(|(index, _)| index).collect();
            if let Some(&first) = indexes.first()
                && (self.lines == Lines::All || removal_day(mask.file.comment(entry)).is_some())
            {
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
                && reference.name == self.package
            {
                findings
                    .warning(reference.span, PROBLEM)
                    .fix(Fix::safe_edits(&UNLIST, untag(element)));
            }
        }
        Ok(())
    }
}
