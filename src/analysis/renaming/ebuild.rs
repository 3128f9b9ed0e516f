//! One text of an ebuild under its old and its new name.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::expansions;
use super::rewriting::{KEEP_MEANING, Rewriting};
use crate::fix::{Edit, Fix};
use crate::messages::Message;
use crate::syntax::Span;
use crate::syntax::ebuild::{Eclass, FindEclass, GlobalScope, Identity};
use crate::syntax::position::line_of;
use crate::syntax::references::bare_names;
use crate::syntax::shell::lexer::{Lexed, Role};
use crate::syntax::shell::require_line_feeds;
use crate::syntax::version::Version;

#[derive(Clone, Copy)]
pub(crate) struct RenamedEbuild<'a> {
    pub(crate) text: &'a str,
    pub(crate) old: Identity<'a>,
    pub(crate) new: Identity<'a>,
    /// All the versions whose ebuild has this text. They all get the same new text.
    pub(crate) versions: &'a [Version<'a>],
    pub(crate) find_eclass: FindEclass<'a>,
}

/// A line of the ebuild, or of one of its eclasses.
#[derive(Clone)]
pub(crate) struct ScriptLine {
    pub(crate) eclass: Option<Arc<Eclass>>,
    pub(crate) number: usize,
}

/// A reason why the ebuild may behave differently under its new name.
pub(crate) struct NameDoubt {
    pub(crate) line: ScriptLine,
    pub(crate) message: Message,
}

/// An ebuild's text, changed so that it behaves as it did under its old name.
pub(crate) struct Kept {
    pub(crate) rewriting: Rewriting,
    /// The lines that make a change to the text necessary. If there are none, `--pn` is not needed.
    pub(crate) causes: Vec<ScriptLine>,
    pub(crate) doubts: Vec<NameDoubt>,
}

/// What the ebuild sets under its old name, for one version.
pub(super) struct OldScope<'a> {
    pub(super) version: Version<'a>,
    pub(super) scope: GlobalScope,
    /// The inherited eclasses, by name. `None` for an eclass that is missing or cannot be read.
    pub(super) eclasses: BTreeMap<String, Option<Arc<Eclass>>>,
}

impl ScriptLine {
    pub(super) fn of_ebuild(number: usize) -> Self {
        Self {
            eclass: None,
            number,
        }
    }
}

impl OldScope<'_> {
    /// Without sources, `S` means nothing.
    pub(super) fn has_sources(&self) -> bool {
        !self.scope.has_seen_all
            || ["SRC_URI", "EGIT_REPO_URI"]
                .iter()
                .any(|name| self.scope.get(name).words().next().is_some())
    }
}

impl<'a> RenamedEbuild<'a> {
    /// The text with the new category where the package names itself as `app-misc/${PN}`.
    pub(crate) fn with_own_category(&self) -> Rewriting {
        let lexed = Lexed::of(self.text);
        let mut spans = expansions::own_specifications(self.text, self.old);
        spans.retain(|span| {
            !span.of(self.text).starts_with('$') && lexed.at(span.start).role != Role::Comment
        });
        let (old, new) = (self.old.category, self.new.category);
        let mut fixes = Vec::new();
        for span in spans.into_iter().filter(|_| old != new) {
            let edit = Edit::replace(Span::new(span.start, span.start + old.len()), new);
            fixes.push(
                Fix::safe_edits(&KEEP_MEANING, [edit])
                    .renaming(&format!("{old}/"), &format!("{new}/")),
            );
        }
        Rewriting::of(self.text).then(fixes)
    }

    /// One scope for each version that can be read. A text with code for both releases and the live version is also
    /// read as `1.0` and as `9999`, since one kind of ebuild is copied from the other.
    pub(super) fn old_scopes(&self, doubts: &mut Vec<NameDoubt>) -> Vec<OldScope<'a>> {
        let mut scopes: Vec<OldScope> = self
            .versions
            .iter()
            .filter_map(|&version| self.old_scope(version))
            .collect();
        if scopes.len() < self.versions.len() {
            let message = match require_line_feeds(self.text) {
                Err(error) => error.message,
                Ok(()) => {
                    Message::new("the ebuild cannot be parsed, or calls `die` when it is sourced")
                        .help("check how the ebuild uses the package name")
                }
            };
            doubts.push(NameDoubt {
                line: ScriptLine::of_ebuild(1),
                message,
            });
        }
        let eclasses: BTreeMap<_, _> = scopes.iter().flat_map(|scope| &scope.eclasses).collect();
        for (name, _) in eclasses.into_iter().filter(|(_, eclass)| eclass.is_none()) {
            let eclass = if name.contains('\0') {
                "an eclass".into()
            } else {
                format!("{name}.eclass")
            };
            doubts.push(NameDoubt {
                line: self.line_with(&[name, "inherit"]),
                message: Message::new(format!(
                    "{eclass} is missing or cannot be read, and it may use the package name"
                ))
                .help("pass --master PATH for the master that has the eclass"),
            });
        }
        if self.text.contains("9999") {
            let others = ["1.0", "9999"].into_iter().filter_map(Version::parse);
            scopes.extend(others.filter_map(|version| self.old_scope(version)));
        }
        scopes
    }

    fn old_scope(&self, version: Version<'a>) -> Option<OldScope<'a>> {
        let eclasses = RefCell::new(BTreeMap::new());
        let find = |name: &str| {
            let eclass = (self.find_eclass)(name).filter(|eclass| eclass.is_readable());
            eclasses
                .borrow_mut()
                .insert(name.to_owned(), eclass.clone());
            eclass
        };
        let scope = GlobalScope::of(self.text, self.old.with_version(version), &find, &[])?;
        Some(OldScope {
            version,
            scope,
            eclasses: eclasses.into_inner(),
        })
    }

    /// What a text sets under the new name.
    pub(crate) fn new_scope(&self, text: &str, version: Version) -> Option<GlobalScope> {
        GlobalScope::of(text, self.new.with_version(version), self.find_eclass, &[])
    }

    /// The first line whose code has one of `words`, which are tried in order. Line 1 if none is found.
    pub(crate) fn line_with(&self, words: &[&str]) -> ScriptLine {
        ScriptLine::of_ebuild(
            words
                .iter()
                .find_map(|word| self.find_line_with(word))
                .unwrap_or(1),
        )
    }

    pub(super) fn find_line_with(&self, word: &str) -> Option<usize> {
        if !self.text.contains(word) {
            return None;
        }
        let lexed = Lexed::of(self.text);
        let found = bare_names(self.text)
            .find(|span| span.of(self.text) == word && !lexed.at(span.start).role.is_prose())?;
        Some(line_of(self.text, found.start))
    }
}
