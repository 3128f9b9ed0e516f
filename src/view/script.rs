//! An ebuild, an eclass or a set as a rule sees it.

use std::path::Path;

use super::context::Context;
use crate::facts::FactsError;
use crate::files::target::ScriptKind;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::ebuild::Identity;
use crate::syntax::references::{self, Purpose, Reference};

static FOLLOW: FixKind = FixKind::new("follow package moves", Rank::Content)
    .without_file_name()
    .named_by_detail();

pub(crate) struct Script<'a> {
    pub(crate) text: &'a str,
    /// The file's path from the repository's root.
    pub(crate) path: &'a Path,
    pub(crate) kind: ScriptKind,
    pub(crate) context: Context<'a>,
}

impl<'a> Script<'a> {
    /// `None` unless the file is an ebuild with a valid name.
    pub(crate) fn identity(&self) -> Option<Identity<'a>> {
        Identity::of_path(self.path).filter(|_| self.kind == ScriptKind::Ebuild)
    }

    /// `category/package`, for an ebuild.
    pub(crate) fn package(&self) -> Option<&'a str> {
        self.path
            .parent()?
            .to_str()
            .filter(|_| self.kind == ScriptKind::Ebuild)
    }

    /// The fix that writes the new name. `None` if the reference must keep the old one.
    pub(crate) fn follow(
        &self,
        reference: &Reference,
        new: &str,
    ) -> Result<Option<Fix>, FactsError> {
        let mut safety = Safety::Safe;
        if reference.purpose == Purpose::Message {
            // A line that has both names tells of the move.
            if references::mentions(self.line_around(reference.span), new) {
                return Ok(None);
            }
            safety = Safety::Unsafe;
        }
        if reference.purpose == Purpose::Blocker
            && self.package() == Some(new)
            && self.may_match_itself(reference.specification)?
        {
            return Ok(None);
        }
        let old = reference.name;
        Ok(Some(
            Fix::new(safety, &FOLLOW, [Edit::replace(reference.span, new)])
                .renaming(old, new)
                .detail(format!("follow the move of {old}")),
        ))
    }

    fn line_around(&self, span: Span) -> &'a str {
        // The limit keeps one very long line from costing quadratic time.
        const REACH: usize = 1000;
        let length = |characters: &mut dyn Iterator<Item = char>| -> usize {
            characters
                .take(REACH)
                .take_while(|&character| character != '\n')
                .map(char::len_utf8)
                .sum()
        };
        &self.text[span.start - length(&mut self.text[..span.start].chars().rev())
            ..span.end + length(&mut self.text[span.end..].chars())]
    }

    /// Whether a specification may match this ebuild, by its version and its slot.
    fn may_match_itself(&self, specification: &str) -> Result<bool, FactsError> {
        let Some(identity) = self.identity() else {
            return Ok(true);
        };
        let version = identity.version;
        let specification = specification
            .replace("${PV}", version.without_revision())
            .replace("${PVR}", version.as_str());
        let (versioned, slot) = specification
            .split_once(':')
            .unwrap_or((&specification, ""));
        if Atom::parse(versioned).is_ok_and(|atom| !atom.admits(version)) {
            return Ok(false);
        }
        let slot = slot.split(['/', '=', '*', ':']).next().unwrap_or_default();
        if slot.is_empty() || slot.contains('$') {
            return Ok(true);
        }
        Ok(self
            .context
            .facts
            .values_of(identity, self.text)?
            .known_slot()
            .is_none_or(|own| own == slot))
    }

    /// The dependencies that are built from variables or braces and have a `wanted` name, each with
    /// the place of the word that may give it.
    pub(crate) fn built_dependencies(
        &self,
        is_category: &dyn Fn(&str) -> bool,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<(Span, String)>, FactsError> {
        let (Some(identity), Some(package)) = (self.identity(), self.package()) else {
            return Ok(Vec::new());
        };
        let words = references::built_names(self.text, package, is_category);
        if words.is_empty() {
            return Ok(Vec::new());
        }
        let values = self.context.facts.values_of(identity, self.text)?;
        let known = values.dependencies.words().map(|word| {
            word.known()
                .unwrap_or_else(|| before_unsure_part(word.known_start()))
        });
        let known = known.collect::<Vec<_>>().join(" ");
        let mut found = Vec::new();
        for reference in references::in_script(&known, wanted) {
            if reference.purpose == Purpose::Dependency
                && found.iter().all(|(_, name)| name != reference.name)
                && let Some(word) = words.iter().find(|word| word.could_be(reference.name))
            {
                found.push((word.span, reference.name.to_owned()));
            }
        }
        Ok(found)
    }
}

/// The start of a dependency shows its whole name only if the slot or the flags have begun.
fn before_unsure_part(start: &str) -> &str {
    start
        .split_once([':', '['])
        .map_or("", |(specification, _)| specification)
}
