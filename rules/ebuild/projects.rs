//! The upstream projects that a package's ebuilds name.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::repo::ebuilds::Ebuild;
use crate::rules::data::tracker_urls::{self, UrlReading};
use crate::rules::data::trackers::{TRACKERS, Tracker};
use crate::syntax::ebuild::{Text, TextWord};

/// What the name of a patch ends in, before any compression.
const PATCH_ENDINGS: [&str; 2] = [".patch", ".diff"];
/// What the URL of a bundle of dependencies has in it.
const BUNDLE_MARKS: [&str; 6] = [
    "-deps",
    "_deps",
    "-vendor",
    "_vendor",
    "-crates",
    "node_modules",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Homepage,
    Source,
    /// A patch, a bundle of dependencies, or a download behind a USE condition.
    Aside,
}

struct Mention {
    tracker: &'static Tracker,
    /// `None` if that part of the URL is unsure.
    identifier: Option<String>,
    role: Role,
}

/// The URLs of trackers in a package's ebuilds, starting with the newest ebuild.
pub(crate) struct Mentions(Vec<Mention>);

impl Mentions {
    pub(crate) fn of(ebuilds: &[Ebuild]) -> Self {
        let mut mentions = Self(Vec::new());
        let mut last_homepage = None;
        for Ebuild { source, values } in ebuilds {
            if last_homepage.replace(&values.homepage) != Some(&values.homepage) {
                mentions.add_all(&values.homepage, Role::Homepage, "");
            }
            mentions.add_all(&values.src_uri, Role::Source, git_crates(source));
            mentions.add_all(&values.git_uri, Role::Source, "");
        }
        mentions
    }

    /// `crates` is the text that names the Rust crates which come from git.
    fn add_all(&mut self, text: &Text, role: Role, crates: &str) {
        let words: Vec<TextWord> = text.words().collect();
        let mut depth = 0_usize;
        for (index, &word) in words.iter().enumerate() {
            if word.is("(") {
                depth += 1;
            } else if word.is(")") {
                depth = depth.saturating_sub(1);
            }
            let is_file_name = index > 0 && words[index - 1].is("->");
            // An ebuild may have hundreds of these, and they are on no tracker.
            if is_file_name || word.starts_with_any(&["https://crates.io/", "mirror://goproxy/"]) {
                continue;
            }
            let Some(mut mention) = Mention::in_url(word, role) else {
                continue;
            };
            let mut names = vec![word];
            if words.get(index + 1).is_some_and(|next| next.is("->")) {
                names.extend(words.get(index + 2));
            }
            if depth > 0 || (role == Role::Source && mention.is_aside(&names, crates)) {
                mention.role = Role::Aside;
            }
            self.0.push(mention);
        }
    }

    /// The trackers that any URL belongs to, sorted by name.
    pub(crate) fn trackers(&self) -> impl Iterator<Item = &'static Tracker> {
        TRACKERS
            .iter()
            .filter(|tracker| self.on(tracker).next().is_some())
    }

    fn on(&self, tracker: &Tracker) -> impl Iterator<Item = &Mention> {
        self.0
            .iter()
            .filter(|mention| std::ptr::eq(mention.tracker, tracker))
    }

    /// Whether any URL has this identifier, whatever it is for.
    pub(crate) fn has(&self, tracker: &Tracker, identifier: &str) -> bool {
        self.on(tracker)
            .filter_map(|mention| mention.identifier.as_deref())
            .any(|found| tracker.is_same(found, identifier))
    }

    /// The package's own project on a tracker: the only one there, which stands in `HOMEPAGE` or
    /// resembles the package's name.
    pub(crate) fn one_project(&self, tracker: &Tracker, package: &str) -> Option<&str> {
        let mut mentions = self
            .on(tracker)
            .filter(|mention| mention.role != Role::Aside)
            .peekable();
        let identifier = mentions.peek()?.identifier.as_deref()?;
        let mut is_homepage = false;
        for mention in mentions {
            if !tracker.is_same(mention.identifier.as_deref()?, identifier) {
                return None;
            }
            is_homepage |= mention.role == Role::Homepage;
        }
        (is_homepage || resembles(identifier, package)).then_some(identifier)
    }
}

impl Mention {
    fn in_url(word: TextWord, role: Role) -> Option<Self> {
        let start = word.known_start();
        // The package manager drops these, which only say how the file may be fetched.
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
        })
    }

    /// `names` are its URL, and the file name that it is saved under.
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

/// Whether the identifier stays the same, whatever follows this start of a URL.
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

/// The repositories in which Gentoo keeps bundles, such as `gentoo-crate-dist/demo`.
fn is_gentoo_s_own(identifier: &str) -> bool {
    identifier.starts_with("gentoo-")
        && identifier
            .split('/')
            .any(|part| part.ends_with("-dist") || part.ends_with("-deps"))
}

fn resembles(identifier: &str, package: &str) -> bool {
    const SHORTEST_PART: usize = 3;
    let letters = |name: &str| -> String {
        name.chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|letter| letter.to_ascii_lowercase())
            .collect()
    };
    let project = letters(identifier.rsplit('/').next().unwrap_or_default());
    let package = letters(package);
    let is_part = |part: &str, whole: &str| part.len() >= SHORTEST_PART && whole.contains(part);
    project == package || is_part(&project, &package) || is_part(&package, &project)
}
