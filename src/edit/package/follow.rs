//! Makes every reference to one package follow its move.

use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use regex::Regex;

use super::mentions::Mentions;
use crate::engine::{MaskEdit, ScriptEdit, UserEdit, XmlEdit};
use crate::files::target::FileKind;
use crate::fix::mask::replace_in_line;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, Safety};
use crate::plan::Draft;
use crate::rules::Checked;
use crate::syntax::mask::Entry;
use crate::syntax::mask::removal::removal_day;
use crate::syntax::position::line_of;
use crate::syntax::references;
use crate::text::Message;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::script::Script;

static FOLLOW: FixKind = FixKind::new("follow a package move", Rank::Content);
const PROBLEM: &str = "this name is to follow the move";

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
        let mut edits = Vec::new();
        for place in places.iter().filter(|place| place.name == self.old) {
            let target = &place.target;
            if place.is_built {
                let message = Message::new(format!("this builds the dependency `{}`", self.old))
                    .help(format!("change it to `{}` by hand", self.new));
                draft.warn("move", &target.path, place.line, message);
                continue;
            }
            let edit = match target.kind {
                FileKind::Metadata(_) => UserEdit::Xml(&self),
                FileKind::Script(_) => UserEdit::Script(&self),
                _ => UserEdit::Mask(&self),
            };
            edits.push((target, edit));
        }
        edits.dedup_by_key(|(target, _)| &target.path);
        for (target, _) in &edits {
            self.warn_of_substitutions(draft, &target.path)?;
        }
        draft.edit_each(edits)
    }

    /// `${LLVM_DEPSTR//llvm/clang}` makes another package's name from the one that has just changed.
    fn warn_of_substitutions(self, draft: &mut Draft, path: &Path) -> Result<()> {
        static SUBSTITUTION: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?-u:\$\{\w*DEP\w*/)[^}]*\}").expect("the pattern is valid")
        });
        let text = draft.text(path)?;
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
                draft.warn("move", path, line_of(&text, found.start()), message);
            }
        }
        Ok(())
    }
}

impl XmlEdit for Follow<'_> {
    fn name(&self) -> &'static str {
        "move"
    }

    fn creates_file(&self) -> bool {
        false
    }

    fn is_for_any_root(&self) -> bool {
        true
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Checked {
        for (_, reference) in references::in_metadata(file.root) {
            if reference.name == self.old {
                findings
                    .warning(reference.span, PROBLEM)
                    .fix(Fix::safe_edits(
                        &FOLLOW,
                        [Edit::overwrite(reference.span, self.new)],
                    ));
            }
        }
        Ok(())
    }
}

impl MaskEdit for Follow<'_> {
    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, mask: &Mask, findings: &mut Findings) {
        let follows = |entry: &&Entry| {
            !self.keeps_last_rites || removal_day(mask.file.comment(entry)).is_none()
        };
        for (_, line) in mask
            .file
            .entries
            .iter()
            .filter(follows)
            .flat_map(|entry| mask.file.packages(entry))
        {
            if let Some(reference) =
                references::in_profile_line(line).filter(|found| found.name == self.old)
            {
                let (edits, change) =
                    replace_in_line(mask.file, line, &[(reference.span, self.new)]);
                let fix = Fix::safe_edits(&FOLLOW, edits).declaring(vec![change]);
                findings.warning(reference.span, PROBLEM).fix(fix);
            }
        }
    }
}

impl ScriptEdit for Follow<'_> {
    fn name(&self) -> &'static str {
        "move"
    }

    fn propose(&self, script: &Script, findings: &mut Findings) -> Checked {
        for reference in references::in_script(script.text, &|name| name == self.old) {
            // The user has asked for this move, so a message follows it too.
            if let Some(fix) = script.follow(&reference, self.new)? {
                findings.warning(reference.span, PROBLEM).fix(Fix {
                    safety: Safety::Safe,
                    ..fix
                });
            }
        }
        Ok(())
    }
}
