//! An ebuild, an eclass or a set as a rule sees it.

use std::path::Path;

use super::context::Context;
use crate::facts::FactsError;
use crate::files::kind::ScriptKind;
use crate::syntax::Span;
use crate::syntax::ebuild::Identity;
use crate::syntax::references::{self, Reference};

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

    /// The references to the names that are `wanted`, in order.
    pub(crate) fn references(&self, wanted: &dyn Fn(&str) -> bool) -> Vec<Reference<'a>> {
        references_in(self.kind, self.text, wanted)
    }

    /// The dependencies that are built from variables or braces and have a `wanted` name, each with the
    /// span of the word that may expand to that name.
    pub(crate) fn built_dependencies(
        &self,
        is_category: &dyn Fn(&str) -> bool,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<(Span, String)>, FactsError> {
        let (Some(identity), Some(package)) = (self.identity(), self.package()) else {
            return Ok(Vec::new());
        };
        let words = references::built_names(self.text, &|word| {
            word.in_package(Some(package))
                .category
                .is_none_or(is_category)
        });
        if words.is_empty() {
            return Ok(Vec::new());
        }
        let values = self.context.facts.values_of(identity, self.text)?;
        let mut found = Vec::new();
        for reference in values.dependencies.known_dependencies() {
            if wanted(reference.name)
                && found.iter().all(|(_, name)| name != reference.name)
                && let Some(word) = words
                    .iter()
                    .find(|word| word.in_package(Some(package)).could_be(reference.name))
            {
                found.push((word.span, reference.name.to_owned()));
            }
        }
        Ok(found)
    }
}

/// The references in a file of some kind to the names that are `wanted`, in order.
pub(crate) fn references_in<'a>(
    kind: ScriptKind,
    text: &'a str,
    wanted: &dyn Fn(&str) -> bool,
) -> Vec<Reference<'a>> {
    match kind {
        ScriptKind::Ebuild | ScriptKind::Eclass => references::in_script(text, wanted),
        ScriptKind::Set => references::in_set(text, wanted),
        ScriptKind::List => references::in_list(text, wanted),
        ScriptKind::NewsItem => references::in_news_item(text, wanted),
    }
}
