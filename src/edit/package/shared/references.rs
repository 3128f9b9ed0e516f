//! Rewrites every reference to a moved package to its new name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::Result;
use rayon::prelude::*;
use regex::Regex;

use super::doubts::Doubts;
use crate::analysis::following::{Follower, Following};
use crate::engine::{FileView, Fixes};
use crate::files::kind::{FileKind, METADATA_XML, classify};
use crate::files::target::Target;
use crate::fix::mask::replace_in_line;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::mentions::{MentionForm, Mentions, Need};
use crate::messages::Message;
use crate::plan::Draft;
use crate::syntax::mask::last_rites::tells_of_past_removal;
use crate::syntax::mask::removal::day_spoken_of;
use crate::syntax::position::Locator;
use crate::syntax::references;
use crate::syntax::references::Purpose;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;
use crate::view::script::Script;

static FOLLOW: FixKind = FixKind::new("follow a package move", Rank::Content);

#[derive(Clone, Copy)]
pub(crate) struct Follow<'a> {
    pub(crate) old: &'a str,
    pub(crate) new: &'a str,
    /// Whether last rites keep the old name, so that they do not apply to the package under its new name.
    pub(crate) keeps_last_rites: bool,
}

/// Each `mentions` argument is the result of a search for `old` alone.
impl Follow<'_> {
    /// Adds a doubt for each reference that cannot be rewritten.
    pub(crate) fn add_doubts(
        self,
        draft: &Draft,
        mentions: &Mentions,
        doubts: &mut Doubts,
    ) -> Result<()> {
        let Self { old, new, .. } = self;
        let mut scripts = BTreeSet::new();
        let mut asking_scripts = BTreeSet::new();
        for mention in &mentions.list {
            // The files of a package that is deleted do not matter.
            if draft.is_deleted(&mention.path) {
                continue;
            }
            let problem = match mention.form {
                MentionForm::Written(_, Purpose::PathOrPackage) => {
                    format!("`{old}` may be either a path or a package")
                }
                MentionForm::Written(FileKind::Script(kind), Purpose::Dependency)
                    if kind.is_code() =>
                {
                    scripts.insert(&mention.path);
                    continue;
                }
                MentionForm::Written(_, Purpose::Query) => {
                    asking_scripts.insert(&mention.path);
                    continue;
                }
                MentionForm::UnknownForm => {
                    format!("the code mentions {old} in a form that glepfix cannot rewrite")
                }
                MentionForm::OutOfReach(FileKind::Metadata(_), _)
                | MentionForm::OutOfReach(_, Purpose::Message)
                | MentionForm::Written(..)
                | MentionForm::Linked
                | MentionForm::Link => continue,
                MentionForm::OutOfReach(..) => {
                    format!(
                        "{old} appears in a file that is excluded or is reached through a symbolic link"
                    )
                }
                MentionForm::Unreadable(ref cause) => {
                    let problem = format!("{old} appears in a file that cannot be parsed: {cause}");
                    let message = Message::new(problem).help("fix that file first");
                    doubts.at_line(&mention.path, mention.line, message);
                    continue;
                }
                MentionForm::Built if mention.need == Need::Certain => {
                    format!("a dependency on {old} comes from variables or an eclass")
                }
                MentionForm::Built => {
                    format!("a dependency on {old} may come from variables or an eclass")
                }
            };
            doubts.at_line(
                &mention.path,
                mention.line,
                Message::new(problem).help(format!(
                    "if the code refers to the package, change it to {new} by hand first"
                )),
            );
        }
        let doubts_in = |path: &&PathBuf| Ok(self.doubts_in_dependent(&draft.text(path)?));
        let by_script: Result<Vec<_>> = scripts.par_iter().map(doubts_in).collect();
        for (path, lines) in std::iter::zip(scripts, by_script?) {
            for (line, message) in lines {
                doubts.at_line(path, line, message);
            }
        }
        for path in asking_scripts {
            self.doubt_version_prefixes(path, &draft.text(path)?, doubts);
        }
        Ok(())
    }

    /// The lines of a script that go wrong once its dependency has the new name.
    fn doubts_in_dependent(self, text: &str) -> Vec<(usize, Message)> {
        let Self { old, new, .. } = self;
        let mut lines = Vec::new();
        for line in self.lines_with_substitution(text) {
            let problem = format!(
                "the ebuild seems to use `${{VAR/a/b}}` to turn {old} into another package name; the move could break that dependency"
            );
            lines.push((
                line,
                Message::new(problem).help("replace the substitution with its result first"),
            ));
        }
        if text.contains(new) {
            let mut locator = Locator::new(text);
            for reference in references::in_script(text, &|name| name == new) {
                if reference.purpose == Purpose::Blocker {
                    let problem = format!(
                        "this file depends on {old} and blocks {new}, so after the move it may \
                         block its own dependency"
                    );
                    let line = locator.locate(reference.span.start).line;
                    lines.push((line, Message::new(problem).help("delete the blocker first")));
                }
            }
        }
        lines
    }

    /// `best_version` will print the new name, so a pattern that strips the old name no longer yields the version.
    fn doubt_version_prefixes(self, path: &Path, text: &str, doubts: &mut Doubts) {
        if !text.contains("best_version") {
            return;
        }
        for (old, new) in std::iter::zip(self.old.split('/'), self.new.split('/')) {
            let message = Message::new(format!(
                "a bash pattern seems to remove `{old}` from the output of `best_version`; after the move, it would not match"
            ))
            .help(format!(
                "change the pattern first, so that it uses `{new}` or does not depend on the name"
            ));
            let mut locator = Locator::new(text);
            for offset in references::version_prefixes(text, old)
                .into_iter()
                .filter(|_| old != new)
            {
                doubts.at_line(path, locator.locate(offset).line, message.clone());
            }
        }
    }

    /// Finds substitutions such as `${LLVM_DEPSTR//llvm/clang}`, which derive another package's name from the name
    /// that is about to change.
    fn lines_with_substitution(self, text: &str) -> Vec<usize> {
        static SUBSTITUTION: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?-u:\$\{\w*DEP\w*//?)((?:[^/}\\]|\\.)+)").expect("the pattern is valid")
        });
        let mut locator = Locator::new(text);
        let mut lines = Vec::new();
        for pattern in SUBSTITUTION
            .captures_iter(text)
            .filter_map(|found| found.get(1))
        {
            let replaced = pattern.as_str().replace('\\', "");
            if [self.old, self.new]
                .iter()
                .any(|name| name.contains(&replaced) || references::mentions(&replaced, name))
            {
                lines.push(locator.locate(pattern.start()).line);
            }
        }
        lines
    }

    /// `moved` are the new paths of the package's own files.
    pub(crate) fn change_references(
        self,
        draft: &mut Draft,
        mentions: &Mentions,
        moved: &[PathBuf],
    ) -> Result<()> {
        let mut kinds = BTreeMap::new();
        for mention in &mentions.list {
            if let MentionForm::Written(kind, _) = mention.form {
                kinds.insert(&mention.path, kind);
            }
        }
        for path in moved
            .iter()
            .filter(|path| !draft.repo.settings.excludes(path))
        {
            if let Some(kind) = classify(path)
                && self.may_be_named_in(draft, path, kind, mentions)?
            {
                kinds.insert(path, kind);
            }
        }
        let targets: Vec<Target> = kinds
            .into_iter()
            .map(|(path, kind)| Target::new(path.clone(), kind))
            .collect();
        draft.edit_each(&Vec::from_iter(&targets), |view| match view {
            FileView::Metadata(file) => Ok(self.in_metadata(file)),
            FileView::Mask(mask) => Ok(self.in_profile_file(mask)),
            FileView::Script(script) => self.in_script(script),
            FileView::Updates(_) => Ok(Vec::new()),
        })
    }

    /// Whether the file `moved` may mention the old name. If not, it moves unchanged, even if it cannot be parsed.
    fn may_be_named_in(
        self,
        draft: &Draft,
        moved: &Path,
        kind: FileKind,
        mentions: &Mentions,
    ) -> Result<bool> {
        if let FileKind::Script(_) = kind {
            return Ok(references::mentions(&draft.text(moved)?, self.old));
        }
        let was_at = Path::new(self.old).join(METADATA_XML);
        Ok(mentions.list.iter().any(|mention| {
            mention.path == was_at && matches!(mention.form, MentionForm::Written(..))
        }))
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
            let comment = mask.file.comment(entry);
            if self.keeps_last_rites
                && (day_spoken_of(comment).is_some() || tells_of_past_removal(comment))
            {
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
        let mut follower = Follower::of(script);
        for reference in script.references(&|name| name == self.old) {
            // The user asked for this move, so every fix counts as safe, even a fix to the text of a message.
            if let Following::Follows(fix) = follower.follow(&reference, self.new)? {
                fixes.push(Fix {
                    safety: Safety::Safe,
                    ..fix
                });
            }
        }
        Ok(fixes)
    }
}
