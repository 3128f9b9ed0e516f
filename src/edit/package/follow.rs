//! Makes every reference to one package follow its move.

use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use regex::Regex;

use super::mentions::Mentions;
use crate::engine::{FileView, Fixes};
use crate::fix::mask::replace_in_line;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::plan::Draft;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::position::Locator;
use crate::syntax::references;
use crate::text::Message;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::script::Script;

static FOLLOW: FixKind = FixKind::new("follow a package move", Rank::Content);

#[derive(Clone, Copy)]
pub(super) struct Follow<'a> {
    pub(crate) old: &'a str,
    pub(crate) new: &'a str,
    /// Whether last rites keep the old name, since the package that lives on must not get them.
    pub(crate) keeps_last_rites: bool,
}

impl Follow<'_> {
    pub(crate) fn change_references(self, draft: &mut Draft, mentions: &Mentions) -> Result<()> {
        let places = mentions.list(draft)?;
        let mut targets = Vec::new();
        for place in places.iter().filter(|place| place.name == self.old) {
            let target = &place.target;
            if place.is_built {
                let message = Message::new(format!("this builds the dependency `{}`", self.old))
                    .help(format!("change it to `{}` by hand", self.new));
                draft.warn(&target.path, place.line, message);
                continue;
            }
            targets.push(target);
        }
        targets.dedup_by_key(|target| &target.path);
        for target in &targets {
            self.warn_of_substitutions(draft, &target.path)?;
        }
        draft.edit_each(&targets, |view| match view {
            FileView::Metadata(file) => Ok(self.in_metadata(file)),
            FileView::Mask(mask) => Ok(self.in_profile_file(mask)),
            FileView::Script(script) => self.in_script(script),
            FileView::Updates(_) => Ok(Vec::new()),
        })
    }

    /// `${LLVM_DEPSTR//llvm/clang}` makes another package's name from the one that has just changed.
    fn warn_of_substitutions(self, draft: &mut Draft, path: &Path) -> Result<()> {
        static SUBSTITUTION: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?-u:\$\{\w*DEP\w*/)[^}]*\}").expect("the pattern is valid")
        });
        let text = draft.text(path)?;
        let mut locator = Locator::new(&text);
        for found in SUBSTITUTION.find_iter(&text) {
            if self
                .old
                .split('/')
                .any(|part| found.as_str().contains(part))
            {
                let message = Message::new(format!(
                    "`{}` may build a dependency from the name {}",
                    found.as_str(),
                    self.old
                ))
                .help(format!("check what it gives with {}", self.new));
                draft.warn(path, locator.locate(found.start()).line, message);
            }
        }
        Ok(())
    }

    fn in_metadata(self, file: &PackageFile) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for (_, reference) in references::in_metadata(file.root) {
            if reference.name == self.old {
                fixes.push(Fix::safe_edits(
                    &FOLLOW,
                    [Edit::overwrite(reference.span, self.new)],
                ));
            }
        }
        fixes
    }

    fn in_profile_file(self, mask: &Mask) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for entry in &mask.file.entries {
            if self.keeps_last_rites && LastRites::of(mask.file.comment(entry)).is_some() {
                continue;
            }
            for (_, line) in mask.file.packages(entry) {
                if let Some(reference) =
                    references::in_profile_line(line).filter(|found| found.name == self.old)
                {
                    let (edits, change) =
                        replace_in_line(mask.file, line, &[(reference.span, self.new)]);
                    fixes.push(Fix::safe_edits(&FOLLOW, edits).declaring(vec![change]));
                }
            }
        }
        fixes
    }

    fn in_script(self, script: &Script) -> Fixes {
        let mut fixes = Vec::new();
        for reference in references::in_script(script.text, &|name| name == self.old) {
            // The user has asked for this move, so a message follows it too.
            if let Some(fix) = script.follow(&reference, self.new)? {
                fixes.push(Fix {
                    safety: Safety::Safe,
                    ..fix
                });
            }
        }
        Ok(fixes)
    }
}
