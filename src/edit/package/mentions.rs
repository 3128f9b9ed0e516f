//! The files of a repository that name some packages. The tree is searched once for all of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;
use regex::bytes::Regex;

use crate::facts::{DeclaredFacts, Fact};
use crate::files::search;
use crate::files::target::{FileKind, ScriptKind, Target, classify};
use crate::plan::{Draft, RepoContext};
use crate::syntax::encoding::decode_xml;
use crate::syntax::position::Locator;
use crate::syntax::references::{self, Purpose, Reference};
use crate::syntax::xml;
use crate::text::{listed, printable};
use crate::view::context::Context;
use crate::view::script::Script;

pub(super) struct Mentions {
    names: BTreeSet<String>,
    categories: BTreeSet<String>,
    /// The files that have the bytes of a name, or that may build one from variables.
    files: BTreeSet<PathBuf>,
}

/// A reference to one of the packages.
pub(super) struct Mention {
    pub(crate) target: Target,
    pub(crate) line: usize,
    pub(crate) name: String,
    pub(crate) purpose: Purpose,
    /// Whether the name is built from variables, so that it cannot be rewritten.
    pub(crate) is_built: bool,
}

impl Mention {
    /// The directory of the file, which for an ebuild is its package's name.
    pub(crate) fn package(&self) -> &str {
        self.target
            .path
            .parent()
            .and_then(Path::to_str)
            .unwrap_or_default()
    }

    pub(crate) fn is_in_code(&self) -> bool {
        matches!(
            self.target.kind,
            FileKind::Script(ScriptKind::Ebuild | ScriptKind::Eclass)
        )
    }

    pub(crate) fn shown(&self, repo: &RepoContext) -> String {
        format!(
            "{}:{}",
            printable::path(&repo.shown(&self.target.path)),
            self.line
        )
    }
}

impl Mentions {
    pub(crate) fn of(repo: &RepoContext, names: &[String]) -> Result<Self> {
        let categories: BTreeSet<&str> = names
            .iter()
            .filter_map(|name| name.split('/').next())
            .collect();
        let any_of = |words: &mut dyn Iterator<Item = &str>| {
            words.map(regex::escape).collect::<Vec<_>>().join("|")
        };
        let whole_name = Regex::new(&any_of(&mut names.iter().map(String::as_str)))?;
        let built_name = Regex::new(&format!(
            r"(?-u)(?:{})/[\w+-]*[${{]|CATEGORY\}}?/",
            any_of(&mut categories.iter().copied())
        ))?;
        let may_build = |path: &Path, content: &[u8]| {
            let package = path.parent().unwrap_or(path).to_string_lossy();
            let built =
                references::built_names(&String::from_utf8_lossy(content), &package, &|category| {
                    categories.contains(category)
                });
            built
                .iter()
                .any(|word| names.iter().any(|name| word.could_be(name)))
        };
        let files = search::files_with(
            &*repo.store,
            &repo.tree.root,
            &|_| true,
            &|path, content| {
                // The bytes of a file in UTF-16 show no name.
                let is_wide = path.ends_with("metadata.xml")
                    && (content.starts_with(b"\xff\xfe") || content.starts_with(b"\xfe\xff"));
                let is_ebuild = path.extension().is_some_and(|ending| ending == "ebuild");
                is_wide
                    || whole_name.is_match(content)
                    || (is_ebuild && built_name.is_match(content) && may_build(path, content))
            },
        )?;

        Ok(Self {
            names: names.iter().cloned().collect(),
            categories: categories.into_iter().map(String::from).collect(),
            files: files.into_iter().collect(),
        })
    }

    /// Takes note of files that have got new paths.
    pub(crate) fn add(&mut self, paths: &[PathBuf]) {
        self.files.extend(paths.iter().cloned());
    }

    /// The references in the draft as it stands.
    pub(crate) fn list(&self, draft: &Draft) -> Result<Vec<Mention>> {
        let places_in = |path: &PathBuf| {
            let mut places = Vec::new();
            if let Some(kind) = classify(path).filter(|_| !draft.repo.settings.excludes(path))
                && let Some(file) = draft.read(path)?.filter(|file| !file.is_link())
            {
                self.add_places(
                    draft,
                    &Target::new(path.clone(), kind),
                    &file.content,
                    &mut places,
                )?;
            }
            Ok(places)
        };
        let by_file: Result<Vec<Vec<Mention>>> = self.files.par_iter().map(places_in).collect();
        Ok(by_file?.into_iter().flatten().collect())
    }

    fn add_places(
        &self,
        draft: &Draft,
        target: &Target,
        content: &[u8],
        places: &mut Vec<Mention>,
    ) -> Result<()> {
        let is_wanted = |name: &str| self.names.contains(name);
        let text = if matches!(target.kind, FileKind::Metadata(_)) {
            decode_xml(content).text
        } else {
            String::from_utf8_lossy(content)
        };
        let mut locator = Locator::new(&text);
        let mut add = |offset: usize, name: &str, purpose, is_built| {
            if is_wanted(name) {
                places.push(Mention {
                    target: target.clone(),
                    line: locator.locate(offset).line,
                    name: name.into(),
                    purpose,
                    is_built,
                });
            }
        };
        let mut add_reference =
            |found: &Reference| add(found.span.start, found.name, found.purpose, false);
        match target.kind {
            FileKind::Metadata(_) => {
                if let Ok(document) = xml::parse(&text) {
                    for (_, found) in references::in_metadata(document.root()) {
                        add_reference(&found);
                    }
                }
            }
            FileKind::Mask | FileKind::Sister(_) => {
                if let Ok(file) = target.kind.parse_profile_file(&text) {
                    references::in_profile_file(&file)
                        .iter()
                        .for_each(add_reference);
                }
            }
            FileKind::Script(kind) => {
                references::in_script(&text, &is_wanted)
                    .iter()
                    .for_each(add_reference);
                for (span, name) in self.built_dependencies(draft, &target.path, kind, &text)? {
                    add(span.start, &name, Purpose::Dependency, true);
                }
            }
            FileKind::Projects | FileKind::Updates => {}
        }
        Ok(())
    }

    fn built_dependencies(
        &self,
        draft: &Draft,
        path: &Path,
        kind: ScriptKind,
        text: &str,
    ) -> Result<Vec<(crate::syntax::Span, String)>> {
        let settings = &draft.repo.settings;
        let facts = DeclaredFacts::new(&draft.repo.facts, &[Fact::OwnEbuilds]);
        let context = Context {
            facts,
            options: &settings.options,
            strictness: settings.strictness(),
            is_new: false,
        };
        let is_category = |category: &str| self.categories.contains(category);
        Ok(Script {
            text,
            path,
            kind,
            context,
        }
        .built_dependencies(&is_category, &|name| self.names.contains(name))?)
    }

    /// Notes the lines that still have the name, such as comments and prose.
    pub(crate) fn note_the_rest(&self, draft: &mut Draft, name: &str) -> Result<()> {
        let mut places = Vec::new();
        for path in self
            .files
            .iter()
            .filter(|path| classify(path) != Some(FileKind::Updates))
        {
            let text = draft.text(path)?;
            if !text.contains(name) {
                continue;
            }
            let lines = (1..)
                .zip(text.lines())
                .filter(|(_, line)| references::mentions(line, name));
            places.extend(lines.map(|(number, _)| {
                format!("{}:{number}", printable::path(&draft.repo.shown(path)))
            }));
        }
        if !places.is_empty() {
            draft
                .report
                .notes
                .push(format!("{name} is still named at {}", listed(&places)));
        }
        Ok(())
    }
}
