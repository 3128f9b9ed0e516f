//! `--pn new`: the distfiles that get another name, and their lines in the Manifest.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::directory::MovedFile;
use crate::analysis::renaming::RenamedEbuild;
use crate::files::kind::MANIFEST;
use crate::messages::listed;
use crate::plan::RepoContext;
use crate::syntax::ebuild::{GlobalScope, Text, TextWord};
use crate::syntax::manifest;

#[derive(Default)]
pub(super) struct Distfiles {
    /// The names that the ebuilds need after the move.
    needed: BTreeSet<String>,
    /// The needed names that no ebuild had before the move.
    new: BTreeSet<String>,
    /// The distfiles that keep their URL, and only get another local name.
    new_by_old: BTreeMap<String, String>,
    /// Whether some distfile's name could not be worked out, and so may have changed.
    has_unknown: bool,
}

/// Whether `S` is still the directory that the archive unpacks to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SourceDirectory {
    Fits,
    /// `S` changes, and the URLs do not.
    LeavesArchive,
}

struct Download<'a> {
    url: TextWord<'a>,
    /// The local name, if it is known.
    name: Option<&'a str>,
}

fn downloads(src_uri: &Text) -> Vec<Download<'_>> {
    let mut downloads = Vec::new();
    let mut words = src_uri.words().peekable();
    while let Some(url) = words.next() {
        if url
            .known()
            .is_some_and(|word| matches!(word, "(" | ")") || word.ends_with('?'))
        {
            continue;
        }
        let name = match words.next_if(|word| word.is("->")) {
            Some(_) => words.next().and_then(TextWord::known),
            None => url.known().and_then(|url| url.rsplit('/').next()),
        };
        downloads.push(Download { url, name });
    }
    downloads
}

impl Distfiles {
    pub(super) fn add_unknown(&mut self) {
        self.has_unknown = true;
    }

    /// Records the distfiles of an ebuild that does not use the package's name.
    pub(super) fn keep(&mut self, ebuild: &RenamedEbuild) {
        for &version in ebuild.versions {
            if let Some(scope) = ebuild.new_scope(ebuild.text, version) {
                let names = downloads(scope.get("SRC_URI"))
                    .into_iter()
                    .filter_map(|download| download.name);
                self.needed.extend(names.map(String::from));
            }
        }
    }

    /// Records the distfiles of one ebuild, evaluated under the old name (`before`) and the new name (`after`).
    pub(super) fn add(&mut self, before: &GlobalScope, after: &GlobalScope) -> SourceDirectory {
        let [old_sources, new_sources] = [before, after].map(|scope| scope.get("SRC_URI"));
        self.has_unknown |=
            !after.has_seen_all || old_sources.known().is_none() || new_sources.known().is_none();
        let [old, new] = [old_sources, new_sources].map(downloads);
        let old_names: BTreeSet<&str> = old.iter().filter_map(|download| download.name).collect();
        let old_names_by_url: BTreeMap<&str, &str> = old
            .iter()
            .filter_map(|download| Some((download.url.known()?, download.name?)))
            .collect();
        for download in &new {
            let Some(name) = download.name else { continue };
            self.needed.insert(name.into());
            if !old_names.contains(name) {
                self.new.insert(name.into());
                if let Some(&old_name) = download
                    .url
                    .known()
                    .and_then(|url| old_names_by_url.get(url))
                {
                    self.new_by_old.insert(old_name.into(), name.into());
                }
            }
        }
        let [old_urls, new_urls] =
            [&old, &new].map(|list| list.iter().map(|download| download.url));
        let has_known_url = new.iter().any(|download| download.url.known().is_some());
        if has_known_url && old_urls.eq(new_urls) && before.get("S") != after.get("S") {
            SourceDirectory::LeavesArchive
        } else {
            SourceDirectory::Fits
        }
    }

    /// Renames distfiles in the package's Manifest. Returns a message if the Manifest may still lack entries.
    pub(super) fn update_manifest(
        mut self,
        repo: &RepoContext,
        files: &mut [MovedFile],
    ) -> Option<String> {
        if let Some(moved) = files
            .iter_mut()
            .find(|file| file.from == Path::new(MANIFEST))
        {
            let file = &moved.file;
            if repo.settings.updates_manifests
                && !file.is_link()
                && !manifest::is_signed(&file.content)
            {
                let is_needed = |name: &str| self.needed.contains(name);
                let renamed =
                    manifest::with_renamed_distfiles(&file.content, &self.new_by_old, &is_needed);
                moved.file = file.with_content(renamed);
            }
            let present = manifest::distfiles(&moved.file.content);
            self.new.retain(|name| !present.contains(name.as_bytes()));
        }
        if !self.new.is_empty() {
            Some(format!(
                "after the move, the Manifest has no entry for {}",
                listed(&Vec::from_iter(self.new))
            ))
        } else if self.has_unknown {
            Some("the distfiles may have new names, so the Manifest must be regenerated".into())
        } else {
            None
        }
    }
}
