//! The dependents that do not write the name out: they build it from variables, or get it from a
//! master's eclass. The reader or the cache may know the result. Where neither does, an ebuild or an
//! eclass may depend on each package whose name it has as a word, and could build.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::mention::{Mention, MentionForm, Need};
use super::wanted::WantedNames;
use crate::files::search;
use crate::plan::RepoContext;
use crate::store::Disk;
use crate::syntax::ebuild::{Eclass, Identity, TextWord};
use crate::syntax::position::line_of;
use crate::syntax::references::{self, BuiltName, NamePattern, Purpose, Reference};
use crate::syntax::shell::lexer::Lexed;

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

/// The words of a script outside its comments and messages, each with its first offset.
struct CodeWords<'a>(HashMap<&'a str, usize>);

impl<'a> UnwrittenNames<'a> {
    pub(super) fn new(repo: &'a RepoContext, wanted: &'a WantedNames) -> Result<Self> {
        let naming = |name: &String| {
            let eclass = repo.facts.eclass(name)?;
            let source = eclass.source();
            let written: HashSet<String> = dependencies(&source, wanted)
                .map(|reference| reference.name.into())
                .collect();
            let built = references::built_names(&source, &|built| {
                wanted.may_have_category_of(&built.in_package(None))
            });
            let is_own = eclass.root == repo.tree.root;
            (!written.is_empty() || !built.is_empty()).then(|| {
                (
                    name.clone(),
                    NamingEclass {
                        eclass: Arc::clone(&eclass),
                        is_own,
                        written,
                        built,
                    },
                )
            })
        };
        // Git usually ignores the cache. Its checksums tell whether an entry holds for any store.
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

    /// False for nearly every ebuild, without reading it as a script.
    pub(super) fn is_suspect(&self, path: &Path, content: &[u8]) -> bool {
        let is_cached = |own: Identity| {
            self.cached.contains(Path::new(&format!(
                "{}/{}-{}",
                own.category,
                own.package,
                own.version.as_str()
            )))
        };
        (!self.cached.is_empty() && Identity::of_path(path).is_some_and(is_cached))
            || self.has_suspect_text(path, content)
    }

    fn has_suspect_text(&self, path: &Path, content: &[u8]) -> bool {
        let Some((package, (_, bare_name))) =
            package_of(path).and_then(|package| Some((package, package.split_once('/')?)))
        else {
            return false;
        };
        let gives_name = |eclass: &NamingEclass| {
            let is_named = |built: &BuiltName| {
                built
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
                && !self
                    .built_in(&String::from_utf8_lossy(content), package)
                    .is_empty())
            || self.eclasses.values().any(gives_name)
    }

    fn built_in(&self, text: &str, package: &str) -> Vec<BuiltName> {
        // The package's specification of itself is no dependent.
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
            let source = naming.eclass.source();
            let text = without(&source, dependencies(&source, self.wanted));
            let words = CodeWords::of(&text);
            for built in references::built_names(&text, &|built| !built.has_own_part()) {
                let pattern = built.in_package(None);
                for name in self
                    .wanted
                    .matching(&pattern)
                    .filter(|name| words.could_complete(&pattern, name))
                {
                    mentions.push(built_mention(
                        &naming.eclass.path(),
                        line_of(&text, built.span.start),
                        name,
                        Need::Possible,
                    ));
                }
            }
        }
        mentions
    }

    pub(super) fn of_ebuild(&self, path: &Path, content: &[u8]) -> Vec<Mention> {
        let text = String::from_utf8_lossy(content);
        let written: Vec<Reference> = dependencies(&text, self.wanted).collect();
        let written_names: HashSet<&str> = written.iter().map(|reference| reference.name).collect();
        let mut mentions = Vec::new();
        if written_names.len() < self.wanted.count() && self.is_suspect(path, content) {
            mentions = self.judge(path, content);
            mentions.retain(|mention| !written_names.contains(mention.name.as_str()));
        }
        // A name that is written may be built as well, which shows once the written ones are gone.
        let rest = without(&text, written.into_iter());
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
        let text = String::from_utf8_lossy(content);
        let values = self.repo.facts.values_of(identity, content);
        let dependencies = values.dependencies.followed_by(&values.eclass_dependencies);
        let eclasses: Vec<&NamingEclass> = values
            .eclasses
            .iter()
            .filter_map(|eclass| self.eclasses.get(&eclass.name))
            .collect();
        let own_built = self.built_in(&text, package);
        let mut words = CodeWords::of(&text);
        if let Some(&offset) = words.0.get("PN").or(words.0.get("P")) {
            words.0.entry(identity.package).or_insert(offset);
        }
        let building = |name: &str| {
            own_built
                .iter()
                .find(|built| built.in_package(Some(package)).could_be(name))
        };
        let mention = |name: &str, need| {
            let word = words
                .0
                .get(name.rsplit('/').next().unwrap_or(name))
                .or(words.0.get("inherit"))
                .copied();
            let offset = building(name).map(|built| built.span.start).or(word);
            built_mention(path, line_of(&text, offset.unwrap_or(0)), name, need)
        };

        let mut mentions = Vec::new();
        let mut seen = HashSet::default();
        for known in dependencies
            .known_dependencies()
            .filter(|known| self.wanted.has(known.name))
        {
            // The eclass is a dependent of its own, and that is where the name can be changed.
            let is_of_own_eclass = eclasses
                .iter()
                .any(|eclass| eclass.is_own && eclass.written.contains(known.name));
            let is_explained =
                (is_of_own_eclass || known.name == package) && building(known.name).is_none();
            if !is_explained && seen.insert((known.name, known.specification)) {
                mentions.push(Mention {
                    specification: known.specification.map(String::from),
                    ..mention(known.name, Need::Certain)
                });
            }
        }
        if dependencies.known().is_some() {
            return mentions;
        }

        let mut possible = Vec::new();
        for built in own_built
            .iter()
            .chain(eclasses.iter().flat_map(|eclass| &eclass.built))
        {
            let pattern = built.in_package(Some(package));
            let is_whole = pattern.name().is_some();
            possible.extend(
                self.wanted
                    .matching(&pattern)
                    .filter(|name| is_whole || words.could_complete(&pattern, name)),
            );
        }
        let unsure_parts: Vec<&str> = dependencies
            .words()
            .filter(|word| word.known().is_none())
            .flat_map(TextWord::known_parts)
            .collect();
        for word in words
            .0
            .keys()
            .filter(|word| !self.wanted.named(word).is_empty())
        {
            let has_unknown_category = unsure_parts.iter().any(|part| {
                part.strip_prefix('/')
                    .is_some_and(|rest| rest.starts_with(word))
            });
            if values.has_unread_eclass || has_unknown_category {
                possible.extend(self.wanted.named(word));
            }
        }
        for eclass in eclasses.iter().filter(|eclass| !eclass.is_own) {
            possible.extend(eclass.written.iter().map(String::as_str));
        }
        possible.sort_unstable();
        possible.dedup();
        possible.retain(|&name| name != package && seen.iter().all(|&(known, _)| known != name));
        mentions.extend(
            possible
                .into_iter()
                .map(|name| mention(name, Need::Possible)),
        );
        mentions
    }
}

impl<'a> CodeWords<'a> {
    fn of(text: &'a str) -> Self {
        let lexed = Lexed::of(text);
        let mut words = HashMap::default();
        for word in references::bare_names(text) {
            // A part of a path or a URL is no word.
            let is_in_path =
                text[..word.start].ends_with('/') && !text[..word.start].ends_with("}/");
            if !lexed.is_balanced || !(is_in_path || lexed.at(word.start).role.is_prose()) {
                words.entry(word.of(text)).or_insert(word.start);
            }
        }
        Self(words)
    }

    /// Whether a word gives a name, alone or after the written start of a built one.
    fn could_complete(&self, pattern: &NamePattern, name: &str) -> bool {
        let bare_name = name.rsplit('/').next().unwrap_or(name);
        let is_word = |text: &str| text.is_empty() || self.0.contains_key(text);
        is_word(bare_name) || bare_name.strip_prefix(&pattern.start).is_some_and(is_word)
    }
}

fn package_of(ebuild: &Path) -> Option<&str> {
    ebuild.parent()?.to_str()
}

fn dependencies<'a>(
    text: &'a str,
    wanted: &WantedNames,
) -> impl Iterator<Item = Reference<'a>> + use<'a> {
    let found = references::in_script(text, &|name| wanted.has(name)).into_iter();
    found.filter(|reference| {
        matches!(
            reference.purpose,
            Purpose::Dependency | Purpose::PathOrPackage
        )
    })
}

/// A text with a name that no package has in place of these references.
fn without<'a>(text: &str, references: impl Iterator<Item = Reference<'a>>) -> String {
    let mut rest = String::new();
    let mut done = 0;
    for reference in references {
        rest.extend([&text[done..reference.span.start], "_/_"]);
        done = reference.span.end;
    }
    rest + &text[done..]
}

fn built_mention(path: &Path, line: usize, name: &str, need: Need) -> Mention {
    Mention {
        path: path.into(),
        line,
        name: name.into(),
        specification: None,
        form: MentionForm::Built,
        need,
    }
}
