//! The upstream projects that a package's ebuilds name.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::data::tracker_urls::{self, UrlReading};
use crate::data::trackers::{Shape, TRACKERS, Tracker};
use crate::facts::ebuilds::Ebuild;
use crate::syntax::ebuild::{Text, TextWord};

/// Text in a file name that marks a patch. A compression suffix may follow.
const PATCH_ENDINGS: [&str; 4] = [".patch", ".diff", "-patches", "-patchset"];
/// Text in a file name that marks a bundle of dependencies.
const BUNDLE_MARKS: [&str; 6] = [
    "-deps",
    "_deps",
    "-vendor",
    "_vendor",
    "-crates",
    "node_modules",
];

/// Words in the name of a repository that holds a packager's work or extras, and not the project.
#[rustfmt::skip]
const SIDE_WORDS: &[&str] = &[
    "assets", "crates", "debian", "dependencies", "deps", "dist", "distfiles", "doc", "docs", "ebuild", "ebuilds",
    "examples", "extra", "extras", "files", "fixtures", "gentoo", "man", "manpages", "overlay", "packaging", "patch",
    "patches", "patchset", "patchsets", "tarballs", "test", "testdata", "tests", "vendor",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum UrlRole {
    Homepage,
    Source,
    /// A patch, a bundle of dependencies, or a download behind a USE condition.
    Aside,
}

struct TrackerUrl {
    tracker: &'static Tracker,
    /// `None` if that part of the URL is unsure.
    identifier: Option<String>,
    role: UrlRole,
    is_of_live_ebuild: bool,
}

/// The URLs of trackers in a package's ebuilds, starting with the newest ebuild.
pub(crate) struct TrackerUrls<'a> {
    /// The package's name, without its category.
    package: &'a str,
    list: Vec<TrackerUrl>,
    /// Whether the main download of a release comes from a host that is no tracker.
    has_source_elsewhere: bool,
}

impl<'a> TrackerUrls<'a> {
    pub(crate) fn of(package: &'a str, ebuilds: &[Ebuild]) -> Self {
        let mut urls = Self {
            package,
            list: Vec::new(),
            has_source_elsewhere: false,
        };
        let mut last_homepage = None;
        for ebuild in ebuilds {
            let values = &ebuild.values;
            let homepage = (&values.homepage, ebuild.is_live());
            if last_homepage.replace(homepage) != Some(homepage) {
                urls.add_all(ebuild, &values.homepage, UrlRole::Homepage, "");
            }
            urls.add_all(
                ebuild,
                &values.src_uri,
                UrlRole::Source,
                git_crates(&ebuild.source),
            );
            urls.add_all(ebuild, &values.git_uri, UrlRole::Source, "");
            let main_download = values.src_uri.words().next().map(TextWord::known_start);
            urls.has_source_elsewhere |= main_download
                .is_some_and(|url| url.contains("://") && tracker_urls::find(url).is_none());
        }
        urls
    }

    /// `crates` is the text that names the Rust crates which come from git.
    fn add_all(&mut self, ebuild: &Ebuild, text: &Text, role: UrlRole, crates: &str) {
        let words: Vec<TextWord> = text.words().collect();
        let mut depth = 0_usize;
        for (index, &word) in words.iter().enumerate() {
            if word.is("(") {
                depth += 1;
            } else if word.is(")") {
                depth = depth.saturating_sub(1);
            }
            let is_file_name = index > 0 && words[index - 1].is("->");
            // An ebuild may have hundreds of crate and Go module URLs, and none of them belongs to a tracker.
            if is_file_name || word.starts_with_any(&["https://crates.io/", "mirror://goproxy/"]) {
                continue;
            }
            let Some(mut url) = TrackerUrl::in_url(word, role) else {
                continue;
            };
            let mut names = vec![word];
            if words.get(index + 1).is_some_and(|next| next.is("->")) {
                names.extend(words.get(index + 2));
            }
            let is_side = url.identifier.as_deref().is_some_and(|found| {
                is_side_repository(found, self.package, &ebuild.values.homepage)
            });
            if is_side && role == UrlRole::Source && index == 0 {
                // The main source is in a side repository, so the project is unsure: no other URL is a better guess.
                self.list.push(TrackerUrl {
                    identifier: None,
                    ..url
                });
                continue;
            }
            if depth > 0 || is_side || (role == UrlRole::Source && url.is_aside(&names, crates)) {
                url.role = UrlRole::Aside;
            }
            url.is_of_live_ebuild = ebuild.is_live();
            self.list.push(url);
        }
    }

    /// The trackers that any URL belongs to, sorted by name.
    pub(crate) fn trackers(&self) -> impl Iterator<Item = &'static Tracker> {
        TRACKERS
            .iter()
            .filter(|tracker| self.on(tracker).next().is_some())
    }

    fn on(&self, tracker: &Tracker) -> impl Iterator<Item = &TrackerUrl> {
        self.list
            .iter()
            .filter(|url| std::ptr::eq(url.tracker, tracker))
    }

    /// Whether any URL on `tracker` has this identifier, whatever the URL's role.
    pub(crate) fn has(&self, tracker: &Tracker, identifier: &str) -> bool {
        self.on(tracker)
            .filter_map(|url| url.identifier.as_deref())
            .any(|found| tracker.is_same(found, identifier))
    }

    /// The package's own project on `tracker`. It must be the only project that the URLs name there, and must
    /// appear in `HOMEPAGE` or resemble the package's name.
    pub(crate) fn one_project(&self, tracker: &Tracker) -> Option<&str> {
        let mut urls: Vec<&TrackerUrl> = self
            .on(tracker)
            .filter(|url| url.role != UrlRole::Aside)
            .collect();
        if let Some(longest) = urls
            .iter()
            .filter_map(|url| url.identifier.as_deref())
            .max_by_key(|found| found.len())
        {
            urls.retain(|url| !url.is_group_of(longest));
        }
        let identifier = urls.first()?.identifier.as_deref()?;
        for url in &urls {
            if !tracker.is_same(url.identifier.as_deref()?, identifier) {
                return None;
            }
        }
        let has_role = |role| urls.iter().any(|url| url.role == role);
        // On GitLab, the page of a group looks like that of a project.
        let may_be_group = tracker.shape == Shape::Path && !has_role(UrlRole::Source);
        if has_role(UrlRole::Homepage) && !may_be_group {
            return Some(identifier);
        }

        let project = letters(identifier.rsplit('/').next().unwrap_or_default());
        let package = letters(self.package);
        // If the main source is on no tracker, a project whose name extends the package's is probably an add-on.
        let may_be_add_on = self.has_source_elsewhere && !has_role(UrlRole::Homepage);
        let resembles = project == package
            || is_part(&project, &package)
            || (is_part(&package, &project) && !may_be_add_on);
        resembles.then_some(identifier)
    }

    /// If only live ebuilds use `tracker`, the other tracker on which a release ebuild has the same `identifier`.
    pub(crate) fn host_of_releases(
        &self,
        tracker: &Tracker,
        identifier: &str,
    ) -> Option<&'static Tracker> {
        if self.on(tracker).any(|url| !url.is_of_live_ebuild) {
            return None;
        }
        let has_path = |url: &&TrackerUrl| {
            !url.is_of_live_ebuild
                && url
                    .identifier
                    .as_deref()
                    .is_some_and(|found| found.eq_ignore_ascii_case(identifier))
        };
        Some(self.list.iter().find(has_path)?.tracker)
    }
}

impl TrackerUrl {
    fn in_url(word: TextWord, role: UrlRole) -> Option<Self> {
        let start = word.known_start();
        // The package manager drops these prefixes, which only say how the file may be fetched.
        let start = start
            .strip_prefix("fetch+")
            .or_else(|| start.strip_prefix("mirror+"))
            .unwrap_or(start);
        if !start.contains(':') {
            return None;
        }
        let (tracker, reading) = tracker_urls::find(start)?;
        let identifier = match reading {
            UrlReading::Identifier(found)
                if word.known().is_some() || is_complete(found, start, tracker) =>
            {
                Some(tracker.tidy(found)?)
            }
            // The URL is fully known and names no project. It may be a user's page.
            _ if word.known().is_some() => return None,
            _ => None,
        };
        Some(Self {
            tracker,
            identifier,
            role,
            is_of_live_ebuild: false,
        })
    }

    fn is_group_of(&self, project: &str) -> bool {
        let below = self
            .identifier
            .as_deref()
            .and_then(|group| project.strip_prefix(group));
        self.tracker.shape == Shape::Path
            && self.role == UrlRole::Homepage
            && below.is_some_and(|rest| rest.starts_with('/'))
    }

    /// `names` has the download's URL, and the file name after `->` if there is one.
    fn is_aside(&self, names: &[TextWord], crates: &str) -> bool {
        if let Some(identifier) = &self.identifier
            && (crates.contains(identifier) || is_gentoo_s_own(identifier))
        {
            return true;
        }
        names
            .iter()
            .flat_map(|name| name.known_parts())
            .any(is_patch_or_bundle)
    }
}

/// Whether a URL that begins with `start` has this identifier, whatever follows.
fn is_complete(identifier: &str, start: &str, tracker: &Tracker) -> bool {
    ["x", "x/x"].iter().all(|rest| {
        tracker_urls::read(&format!("{start}{rest}"), tracker) == UrlReading::Identifier(identifier)
    })
}

fn git_crates(source: &str) -> &str {
    static START: LazyLock<Finder> = LazyLock::new(|| Finder::new("GIT_CRATES=("));
    let Some(start) = START.find(source.as_bytes()) else {
        return "";
    };
    source[start..].split(')').next().unwrap_or_default()
}

fn is_patch_or_bundle(name: &str) -> bool {
    let file = name.rsplit('/').next().unwrap_or_default();
    PATCH_ENDINGS
        .iter()
        .chain(&BUNDLE_MARKS)
        .any(|mark| file.contains(mark))
        || name.contains("/commit/")
        || name.contains("/pull/")
}

/// Whether this is a repository in which Gentoo keeps dependency bundles, such as `gentoo-crate-dist/demo`.
fn is_gentoo_s_own(identifier: &str) -> bool {
    identifier.starts_with("gentoo-")
        && identifier
            .split('/')
            .any(|part| part.ends_with("-dist") || part.ends_with("-deps"))
}

/// Whether the repository's name has one of `SIDE_WORDS` that the package's name lacks. For a repository that
/// appears in `HOMEPAGE`, only the words for patches count.
fn is_side_repository(identifier: &str, package: &str, homepage: &Text) -> bool {
    let Some((_, name)) = identifier.rsplit_once('/') else {
        return false;
    };
    let name = name.to_ascii_lowercase();
    let package = package.to_ascii_lowercase();
    let is_homepage = || homepage.known_words().any(|url| url.contains(identifier));
    name.split(['-', '_', '.']).any(|word| {
        SIDE_WORDS.contains(&word)
            && !package.contains(word)
            && (word.starts_with("patch") || !is_homepage())
    })
}

fn letters(name: &str) -> String {
    name.chars()
        .filter(char::is_ascii_alphanumeric)
        .map(|letter| letter.to_ascii_lowercase())
        .collect()
}

fn is_part(part: &str, whole: &str) -> bool {
    const SHORTEST_PART: usize = 3;
    part.len() >= SHORTEST_PART && whole.contains(part)
}
