//! One ebuild under its old and its new name.

use std::sync::Arc;

use super::expansions;
use super::rewriting::{KEEP_MEANING, Rewriting};
use crate::facts::Facts;
use crate::fix::{Edit, Fix};
use crate::syntax::Span;
use crate::syntax::ebuild::{self, Eclass, Identity, Text};
use crate::syntax::position::Locator;
use crate::syntax::shell::lexer::{Lexed, Role};

/// These use the package's name only for work directories, its documentation and messages. The
/// checkout of git-r3 is compared with the other values.
const HARMLESS_ECLASSES: [&str; 4] = ["cmake", "git-r3", "go-module", "meson"];

/// What an ebuild fetches and where it builds that.
#[derive(PartialEq, Eq)]
pub(crate) struct Behaviour {
    pub(crate) src_uri: Text,
    pub(crate) homepage: Text,
    pub(crate) git_uri: Text,
    pub(crate) source_directory: Text,
    /// Where git-r3 checks a live ebuild out.
    pub(crate) checkout: Text,
    /// The paths under `FILESDIR`.
    pub(crate) files: Vec<Text>,
}

impl Behaviour {
    pub(crate) fn is_live(&self) -> bool {
        self.git_uri
            .words()
            .any(|word| !word.known_start().is_empty())
    }

    /// Without sources, `S` means nothing.
    pub(crate) fn has_sources(&self) -> bool {
        self.is_live()
            || self
                .src_uri
                .words()
                .any(|word| word.known_parts().any(|part| !part.is_empty()))
    }

    /// The names of the values that differ.
    pub(crate) fn differences(&self, other: &Self) -> Vec<&'static str> {
        let comparisons = [
            ("SRC_URI", self.src_uri != other.src_uri),
            ("HOMEPAGE", self.homepage != other.homepage),
            ("EGIT_REPO_URI", self.git_uri != other.git_uri),
            (
                "S",
                self.has_sources() && self.source_directory != other.source_directory,
            ),
            (
                "EGIT_CHECKOUT_DIR",
                self.is_live() && self.checkout != other.checkout,
            ),
            ("a path under FILESDIR", self.files != other.files),
        ];
        comparisons
            .into_iter()
            .filter(|(_, differs)| *differs)
            .map(|(name, _)| name)
            .collect()
    }
}

pub(crate) struct RenamedEbuild<'a> {
    facts: &'a Facts,
    pub(crate) text: String,

    pub(crate) old: Identity<'a>,
    pub(crate) new: Identity<'a>,
    /// Its path as users see it.
    pub(crate) shown: String,
}

impl<'a> RenamedEbuild<'a> {
    pub(crate) fn new(
        facts: &'a Facts,
        bytes: &[u8],
        old: Identity<'a>,
        new: Identity<'a>,
        shown: String,
    ) -> Self {
        let (text, _) = crate::syntax::encoding::decode_any(bytes);
        Self {
            facts,
            text: text.into_owned(),
            old,
            new,
            shown,
        }
    }

    /// The text with the new category where the package names itself as `app-misc/${PN}`.
    pub(crate) fn with_own_category(&self) -> Rewriting {
        let lexed = Lexed::of(&self.text);
        let mut spans = expansions::own_specifications(&self.text, self.old);
        spans.retain(|span| {
            !span.of(&self.text).starts_with('$') && lexed.at(span.start).role != Role::Comment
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
        Rewriting::of(&self.text).then(fixes)
    }

    pub(crate) fn behaviour(&self, text: &str, identity: Identity) -> Behaviour {
        let file_words = expansions::files_directory_words(text);
        let mut words = vec![
            "${SRC_URI}",
            "${HOMEPAGE}",
            "${EGIT_REPO_URI[*]}",
            "${S}",
            "${EGIT_CHECKOUT_DIR:-${WORKDIR}/${P}}",
        ];
        words.extend(file_words.iter().map(String::as_str));
        let mut values =
            ebuild::expand_after(text, identity, &|name| self.facts.eclass(name), &words)
                .into_iter();
        let mut next = || values.next().unwrap_or_default();
        Behaviour {
            src_uri: next(),
            homepage: next(),
            git_uri: next(),
            source_directory: next(),
            checkout: next(),
            files: values.collect(),
        }
    }

    /// The eclasses that it inherits, directly or not, and whether some could not be read.
    pub(crate) fn eclasses(&self) -> (Vec<Arc<Eclass>>, bool) {
        let values = ebuild::read(&self.text, self.old, &|name| self.facts.eclass(name));
        (
            values.eclasses,
            values.has_unread_eclass && self.text.contains("inherit"),
        )
    }

    /// The names of the inherited eclasses that expand the package's name.
    pub(crate) fn eclasses_using_name(&self) -> Vec<String> {
        let only_name = Identity {
            category: self.old.category,
            ..self.new
        };
        let uses_name = |eclass: &&Arc<Eclass>| {
            !HARMLESS_ECLASSES.contains(&eclass.name.as_str())
                && !expansions::that_change(&eclass.source(), self.old, only_name).is_empty()
        };
        self.eclasses()
            .0
            .iter()
            .filter(uses_name)
            .map(|eclass| eclass.name.clone())
            .collect()
    }

    /// Where the new name would change what the ebuild does, for a message.
    pub(crate) fn places_that_change(&self) -> Vec<String> {
        let shown = &self.shown;
        let mut locator = Locator::new(&self.text);
        let mut lines: Vec<usize> = expansions::that_change(&self.text, self.old, self.new)
            .iter()
            .map(|found| locator.locate(found.span.start).line)
            .collect();
        lines.dedup();
        if !lines.is_empty() {
            return lines.iter().map(|line| format!("{shown}:{line}")).collect();
        }
        let differences = self
            .behaviour(&self.text, self.old)
            .differences(&self.behaviour(&self.text, self.new));
        let mut causes: Vec<String> = differences.into_iter().map(String::from).collect();
        causes.extend(
            self.eclasses_using_name()
                .iter()
                .map(|name| format!("{name}.eclass")),
        );
        if self.old.package != self.new.package && self.eclasses().1 {
            causes.push("an eclass that is not at hand".into());
        }
        Vec::from_iter((!causes.is_empty()).then(|| format!("{shown} ({})", causes.join(", "))))
    }
}
