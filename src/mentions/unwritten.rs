//! The dependents that do not write the package's name out: they build it from variables, or get it from a master's
//! eclass. The ebuild parser or `md5-cache` may know the result. If neither does, an ebuild or eclass is a possible
//! dependent of each package whose name it has as a word and could build.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use bstr::ByteSlice;
use foldhash::HashSet;
use rayon::prelude::*;

use super::code_words::CodeWords;
use super::mention::{Mention, MentionForm, Need};
use super::wanted::WantedNames;
use crate::files::search;
use crate::plan::RepoContext;
use crate::store::Disk;
use crate::syntax::ebuild::{Eclass, Identity, Text, TextWord};
use crate::syntax::position::line_of;
use crate::syntax::references::{self, BuiltName, Purpose, Reference};

/// A name that no package has. It replaces the written names, to see whether a script also builds them.
const NO_PACKAGE: &str = "_/_";

pub(super) struct UnwrittenNames<'a> {
    repo: &'a RepoContext,
    wanted: &'a WantedNames<'a>,
    /// The eclasses that write or may build one of the names.
    eclasses: BTreeMap<String, NamingEclass>,
    /// The entries of `md5-cache` that have one of the names, such as `app-misc/hello-1.0`.
    cached: HashSet<PathBuf>,
}

struct NamingEclass {
    eclass: Arc<Eclass>,
    is_own: bool,
    written: HashSet<String>,
    built: Vec<BuiltName>,
}

impl NamingEclass {
    /// `None` if the eclass neither writes nor may build one of the names.
    fn of(eclass: Arc<Eclass>, repo: &RepoContext, wanted: &WantedNames) -> Option<Self> {
        let source = eclass.source();
        let found = references::in_script(&source, &|name| wanted.has(name));
        let unknown = references::unknown_forms(&source, &found, &|name| wanted.has(name));
        let mut written: HashSet<String> = unknown.into_iter().map(|form| form.name).collect();
        written.extend(
            found
                .into_iter()
                .filter(is_dependency)
                .map(|reference| reference.name.into()),
        );
        let built = references::built_names(&source, &|built| {
            wanted.may_have_category(built.category(None))
        });
        (!written.is_empty() || !built.is_empty()).then(|| Self {
            is_own: eclass.root == repo.tree.root,
            eclass,
            written,
            built,
        })
    }
}

impl<'a> UnwrittenNames<'a> {
    pub(super) fn new(repo: &'a RepoContext, wanted: &'a WantedNames) -> Result<Self> {
        let naming = |name: &String| {
            let eclass = NamingEclass::of(repo.facts.eclass(name)?, repo, wanted)?;
            Some((name.clone(), eclass))
        };
        // Git usually ignores the cache, so read it from disk. An entry's checksums show whether it is valid for the
        // files of any store.
        let cache = repo.tree.root.join("metadata/md5-cache");
        let cached = search::files_with(&Disk, &cache, &|_| true, &|_, content| {
            wanted.whole_name.is_match(content)
        })?;
        Ok(Self {
            repo,
            wanted,
            eclasses: repo
                .facts
                .eclass_names()?
                .par_iter()
                .filter_map(naming)
                .collect(),
            cached: cached.files.into_iter().collect(),
        })
    }

    /// A quick test of whether the ebuild may have an unwritten dependency. Rules out nearly all without parsing them.
    pub(super) fn is_suspect(&self, path: &Path, content: &[u8]) -> bool {
        let is_cached = |own: Identity| {
            let entry = format!("{}-{}", own.qualified_name(), own.version.as_str());
            self.cached.contains(Path::new(&entry))
        };
        (!self.cached.is_empty() && Identity::of_path(path).is_some_and(is_cached))
            || self.has_suspect_text(path, content)
    }

    fn has_suspect_text(&self, path: &Path, content: &[u8]) -> bool {
        let Some((package, (category, bare_name))) =
            package_of(path).and_then(|package| Some((package, package.split_once('/')?)))
        else {
            return false;
        };
        let gives_name = |eclass: &NamingEclass| {
            let is_named = |built: &BuiltName| {
                self.wanted
                    .may_have_category(built.category(Some(category)))
                    && built
                        .in_package(Some(package))
                        .name()
                        .is_some_and(|name| name != package && self.wanted.has(&name))
            };
            (!eclass.is_own && !eclass.written.is_empty())
                || eclass
                    .built
                    .iter()
                    .any(|built| built.is_whole_with_own_part() && is_named(built))
        };
        self.wanted.is_word_in(content)
            || !self.wanted.named(bare_name).is_empty()
            || (self.wanted.built_name.is_match(content)
                && !self.built_in(&content.to_str_lossy(), package).is_empty())
            || self.eclasses.values().any(gives_name)
    }

    fn built_in(&self, text: &str, package: &str) -> Vec<BuiltName> {
        // A package that names itself is not a dependent.
        references::built_names(text, &|built| {
            let pattern = built.in_package(Some(package));
            pattern.name().is_none_or(|name| name != package)
                && self.wanted.matching(&pattern).next().is_some()
        })
    }

    /// An eclass of the repository counts even if no ebuild inherits it.
    pub(super) fn of_eclasses(&self) -> Vec<Mention> {
        let mut mentions = Vec::new();
        for naming in self
            .eclasses
            .values()
            .filter(|naming| naming.is_own && !naming.built.is_empty())
        {
            let path = naming.eclass.path();
            let source = naming.eclass.source();
            let mut written = references::in_script(&source, &|name| self.wanted.has(name));
            written.retain(is_dependency);
            let text = references::replace_names(&source, &written, NO_PACKAGE);
            let words = CodeWords::of(&text);
            for built in references::built_names(&text, &|built| !built.has_own_part()) {
                let pattern = built.in_package(None);
                for name in self
                    .wanted
                    .matching(&pattern)
                    .filter(|name| words.could_complete(&pattern, name))
                {
                    let line = line_of(&text, built.span.start);
                    mentions.push(Mention::possible(&path, line, name, MentionForm::Built));
                }
            }
        }
        mentions
    }

    /// `written` are the ebuild's references to the wanted names.
    pub(super) fn of_ebuild(
        &self,
        path: &Path,
        content: &[u8],
        mut written: Vec<Reference>,
    ) -> Vec<Mention> {
        let text = content.to_str_lossy();
        written.retain(is_dependency);
        let written_names: HashSet<&str> = written.iter().map(|reference| reference.name).collect();
        let mut mentions = Vec::new();
        if written_names.len() < self.wanted.count() && self.is_suspect(path, content) {
            mentions = self.judge(path, content);
            mentions.retain(|mention| !written_names.contains(mention.name.as_str()));
        }
        // A written name may also be built from variables. To find out, search again without the written names.
        let rest = references::replace_names(&text, &written, NO_PACKAGE);
        if !written_names.is_empty() && self.has_suspect_text(path, rest.as_bytes()) {
            let built = self.judge(path, rest.as_bytes()).into_iter();
            mentions.extend(built.filter(|mention| written_names.contains(mention.name.as_str())));
        }
        mentions
    }

    fn judge(&self, path: &Path, content: &[u8]) -> Vec<Mention> {
        let (Some(identity), Some(package)) = (Identity::of_path(path), package_of(path)) else {
            return Vec::new();
        };
        let text = content.to_str_lossy();
        let values = self.repo.facts.values_of(identity, content);
        let dependencies = values.dependencies.followed_by(&values.eclass_dependencies);
        let eclasses: Vec<&NamingEclass> = values
            .eclasses
            .iter()
            .filter_map(|eclass| self.eclasses.get(&eclass.name))
            .collect();
        // Both are lazy, because most ebuilds need neither `own_built` nor `words`.
        let own_built = LazyCell::new(|| self.built_in(&text, package));
        let words = LazyCell::new(|| CodeWords::of_ebuild(&text, identity.package));
        let building = |name: &str| {
            own_built
                .iter()
                .find(|built| built.in_package(Some(package)).could_be(name))
        };
        let mention = |name: &str| {
            let bare_name = name.rsplit('/').next().unwrap_or(name);
            let word = words.offset_of(bare_name).or(words.offset_of("inherit"));
            let offset = building(name).map(|built| built.span.start).or(word);
            let line = line_of(&text, offset.unwrap_or(0));
            Mention::possible(path, line, name, MentionForm::Built)
        };

        let mut mentions = Vec::new();
        let mut seen = HashSet::default();
        for known in dependencies
            .known_dependencies()
            .filter(|known| self.wanted.has(known.name))
        {
            // The repository's own eclass is reported separately, since the name can be changed there.
            let is_of_own_eclass = eclasses
                .iter()
                .any(|eclass| eclass.is_own && eclass.written.contains(known.name));
            let is_explained =
                (is_of_own_eclass || known.name == package) && building(known.name).is_none();
            if !is_explained && seen.insert((known.name, known.specification)) {
                mentions.push(Mention {
                    specification: known.specification.map(String::from),
                    need: Need::Certain,
                    ..mention(known.name)
                });
            }
        }
        if dependencies.known().is_some() {
            return mentions;
        }

        let mut possible = self.names_it_may_build(package, &own_built, &eclasses, &words);
        possible.extend(self.names_of_unknown_category(
            &dependencies,
            values.has_unread_eclass,
            &words,
        ));
        for eclass in eclasses.iter().filter(|eclass| !eclass.is_own) {
            possible.extend(eclass.written.iter().map(String::as_str));
        }
        possible.retain(|&name| name != package && seen.iter().all(|&(known, _)| known != name));
        mentions.extend(possible.into_iter().map(mention));
        mentions
    }

    /// The wanted names that match a name which the ebuild or one of its eclasses builds from variables.
    fn names_it_may_build(
        &self,
        package: &str,
        own: &[BuiltName],
        eclasses: &[&NamingEclass],
        words: &CodeWords,
    ) -> BTreeSet<&'a str> {
        let mut names = BTreeSet::new();
        for built in own
            .iter()
            .chain(eclasses.iter().flat_map(|eclass| &eclass.built))
        {
            let pattern = built.in_package(Some(package));
            let is_whole = pattern.name().is_some();
            let matching = self.wanted.matching(&pattern);
            names.extend(matching.filter(|name| is_whole || words.could_complete(&pattern, name)));
        }
        names
    }

    /// The wanted names whose package part is a word of the ebuild, and whose category may come from a variable or an
    /// unread eclass.
    fn names_of_unknown_category(
        &self,
        dependencies: &Text,
        has_unread_eclass: bool,
        words: &CodeWords,
    ) -> Vec<&'a str> {
        let unsure_words = dependencies.words().filter(|word| word.known().is_none());
        let after_gaps: Vec<&str> = unsure_words
            .flat_map(TextWord::known_parts)
            .filter_map(|part| part.strip_prefix('/'))
            .collect();
        let mut names = Vec::new();
        for word in words.all() {
            let packages = self.wanted.named(word);
            if !packages.is_empty()
                && (has_unread_eclass || after_gaps.iter().any(|rest| rest.starts_with(word)))
            {
                names.extend(packages);
            }
        }
        names
    }
}

fn package_of(ebuild: &Path) -> Option<&str> {
    ebuild.parent()?.to_str()
}

fn is_dependency(reference: &Reference) -> bool {
    matches!(
        reference.purpose,
        Purpose::Dependency | Purpose::PathOrPackage
    )
}
