//! Extracts the `<remote-id>` identifier from a URL. A URL that does not show where the identifier ends
//! gives no identifier.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::trackers::{Shape, TRACKERS, Tracker};
use crate::syntax::version::is_digits;

/// What GitLab puts after a project's path, in the URLs that have no `/-/`.
const GITLAB_PAGES: [&str; 20] = [
    "-",
    "archive",
    "badges",
    "blame",
    "blob",
    "branches",
    "commit",
    "commits",
    "compare",
    "issues",
    "merge_requests",
    "milestones",
    "pipelines",
    "raw",
    "releases",
    "repository",
    "tags",
    "tree",
    "uploads",
    "wikis",
];
/// GitLab's own pages, which appear in a URL in place of an owner.
#[rustfmt::skip]
const GITLAB_SITE_PAGES: &[&str] = &[
    "-", "admin", "api", "assets", "dashboard", "explore", "groups", "help", "oauth", "profile", "projects",
    "public", "search", "snippets", "uploads", "users",
];

/// GitHub's, Codeberg's and Bitbucket's own pages, which appear in a URL in place of an owner.
#[rustfmt::skip]
const FORGE_SITE_PAGES: &[&str] = &[
    "-", "about", "account", "advisories", "api", "apps", "assets", "attachments", "avatars", "blog", "codespaces",
    "collections", "contact", "customer-stories", "dashboard", "downloads", "enterprise", "enterprises", "events",
    "explore", "features", "gist", "groups", "issues", "login", "marketplace", "new", "notifications", "org",
    "organizations", "orgs", "pricing", "product", "pulls", "readme", "repo", "resources", "search", "security",
    "settings", "site", "snippets", "solutions", "sponsors", "stars", "topics", "trending", "user",
    "user-attachments", "users",
];

/// Launchpad's own pages and the distributions that it hosts, which appear in a URL in place of a project.
#[rustfmt::skip]
const LAUNCHPAD_SITE_PAGES: &[&str] = &[
    "bugs", "builders", "debian", "distros", "people", "products", "projectgroups", "projects", "questions",
    "sprints", "ubuntu",
];
/// Subdomains that name no project: the trackers' own hosts, shared sites and language codes.
#[rustfmt::skip]
const SHARED_HOSTS: &[&str] = &[
    "apps", "bzr", "cvs", "de", "dl", "download", "downloads", "en", "es", "fr", "freshmeat", "ftp", "git", "hg",
    "images", "ja", "ko", "lists", "master", "mirror", "osdn", "p", "prdownloads", "project", "projects", "pt",
    "scm", "shell", "sourceforge", "static", "svn", "users", "web", "www", "zh",
];

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum UrlReading<'a> {
    /// The URL does not belong to this tracker.
    Foreign,
    Identifier(&'a str),
    Unclear,
}

/// A URL without its scheme and `www.`.
struct Address<'a> {
    text: &'a str,
    /// The host, split at its first `.`.
    project_and_domain: Option<(&'a str, &'a str)>,
}

impl<'a> Address<'a> {
    fn of(text: &'a str) -> Option<Self> {
        memchr::memchr2(b'.', b':', text.as_bytes())?;

        let schemes = ["https://", "http://", "git://", "ssh://"];
        let text = schemes
            .iter()
            .find_map(|scheme| after_prefix(text, scheme))
            .unwrap_or(text);
        let text = after_prefix(text, "www.").unwrap_or(text);
        let host = text.split('/').next()?;
        Some(Self {
            text,
            project_and_domain: host.split_once('.'),
        })
    }

    fn read(&self, tracker: &Tracker) -> UrlReading<'a> {
        // The project may be the first label of the host, as in `demo.sourceforge.net`.
        if let Some((project, domain)) = self.project_and_domain
            && tracker
                .domains
                .iter()
                .any(|known| known.eq_ignore_ascii_case(domain))
            && !is_listed(project, SHARED_HOSTS)
        {
            return UrlReading::Identifier(project);
        }
        let Some(path) = tracker
            .urls
            .iter()
            .find_map(|site| after_site(self.text, site))
        else {
            return UrlReading::Foreign;
        };
        match identifier_in(path, tracker) {
            Some(identifier) if !identifier.contains('%') => UrlReading::Identifier(identifier),
            _ => UrlReading::Unclear,
        }
    }
}

pub(crate) fn read<'a>(text: &'a str, tracker: &Tracker) -> UrlReading<'a> {
    Address::of(text).map_or(UrlReading::Foreign, |address| address.read(tracker))
}

/// The trackers, indexed by the first three bytes of their `urls` and `domains`. Trying every tracker on each
/// URL of each ebuild would take much of the run time.
static BY_INITIALS: LazyLock<HashMap<[u8; 3], Vec<&Tracker>>> = LazyLock::new(|| {
    let mut table = HashMap::<[u8; 3], Vec<&Tracker>>::default();
    for tracker in TRACKERS {
        for site in tracker.urls.iter().chain(tracker.domains) {
            let trackers = table.entry(initials(site)).or_default();
            if trackers.last().is_none_or(|last| last.name != tracker.name) {
                trackers.push(tracker);
            }
        }
    }
    table
});

fn initials(text: &str) -> [u8; 3] {
    let initials = text.as_bytes().first_chunk().copied().unwrap_or_default();
    initials.map(|byte| byte.to_ascii_lowercase())
}

/// The tracker that a URL belongs to, and the result of reading the URL's identifier.
pub(crate) fn find(text: &str) -> Option<(&'static Tracker, UrlReading<'_>)> {
    let address = Address::of(text)?;
    let site = address.text.strip_prefix("git@").unwrap_or(address.text);
    let (_, domain) = address.project_and_domain.unwrap_or_default();
    for start in [site, domain] {
        for &tracker in BY_INITIALS.get(&initials(start)).into_iter().flatten() {
            let reading = address.read(tracker);
            if reading != UrlReading::Foreign {
                return Some((tracker, reading));
            }
        }
    }
    None
}

/// The identifier that the text of a `<remote-id>` means. `written` may be a URL or an untidy identifier.
pub(crate) fn identifier(written: &str, tracker: &Tracker) -> Option<String> {
    match read(written, tracker) {
        UrlReading::Identifier(identifier) => tracker.tidy(identifier),
        UrlReading::Foreign if !written.contains("://") => tracker.tidy(written),
        UrlReading::Foreign | UrlReading::Unclear => None,
    }
}

fn is_listed(word: &str, list: &[&str]) -> bool {
    list.iter().any(|listed| listed.eq_ignore_ascii_case(word))
}

fn after_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    let is_same =
        |(found, wanted): (u8, u8)| found.to_ascii_lowercase() == wanted || wanted == b'?';
    start
        .bytes()
        .zip(prefix.bytes())
        .all(is_same)
        .then_some(rest)
}

fn after_site<'a>(address: &'a str, site: &str) -> Option<&'a str> {
    match address.strip_prefix("git@") {
        Some(by_ssh) => after_prefix(by_ssh, site.strip_suffix('/')?)?.strip_prefix([':', '/']),
        None => after_prefix(address, site),
    }
}

fn identifier_in<'a>(after_site: &'a str, tracker: &Tracker) -> Option<&'a str> {
    let query = memchr::memchr3(b'?', b'#', b'&', after_site.as_bytes());
    let path = after_site[..query.unwrap_or(after_site.len())].trim_matches('/');
    let parts: Vec<&str> = path.split('/').filter(|part| !part.is_empty()).collect();
    let first = *parts.first()?;
    let up_to_git = parts
        .iter()
        .position(|part| part.strip_suffix(".git").is_some())
        .map(|index| index + 1);
    if tracker.name == "rubygems"
        && let Some(release) = first.strip_suffix(".gem")
    {
        return without_version(release).filter(|&name| name != release);
    }
    let count = match tracker.shape {
        Shape::Name if tracker.name == "launchpad" && is_listed(first, LAUNCHPAD_SITE_PAGES) => {
            return None;
        }
        Shape::Name
            if tracker.name == "sourceforge"
                && is_listed(first, &["forge", "project", "projects", "sourceforge"]) =>
        {
            return None;
        }
        Shape::Name if tracker.has_release_urls => return without_release(&parts),
        Shape::Name => return is_project_name(&parts).then_some(first),
        Shape::Number | Shape::Cpe => return Some(path),
        Shape::OwnerAndName if is_listed(first, FORGE_SITE_PAGES) => return None,
        Shape::Path if is_listed(first, GITLAB_SITE_PAGES) => return None,
        Shape::OwnerAndName | Shape::Sourcehut => 2,
        Shape::Path => {
            let page = (1..parts.len()).find(|&index| {
                parts[index] == "-" || (index >= 2 && GITLAB_PAGES.contains(&parts[index]))
            });
            // Before `/-/`, even the name of a page is part of the path.
            let separator = parts.iter().position(|&part| part == "-");
            separator.or(up_to_git).or(page).unwrap_or(parts.len())
        }
        Shape::Unchecked if after_site.contains(['?', '#']) => up_to_git?,
        Shape::Unchecked => up_to_git.unwrap_or(parts.len()),
    };
    first_parts(path, count)
}

/// The first `count` parts of `path`. `None` if `path` has fewer parts.
fn first_parts(path: &str, count: usize) -> Option<&str> {
    let mut end = 0;
    for _ in 0..count {
        let rest = path[end..].trim_start_matches('/');
        if rest.is_empty() {
            return None;
        }
        end = path.len() - rest.len() + rest.find('/').unwrap_or(rest.len());
    }
    Some(&path[..end])
}

/// Whether the first part of a path names the project.
fn is_project_name(parts: &[&str]) -> bool {
    let first = parts[0];
    // The first part may be a person or a distribution on Launchpad, or a release page on MetaCPAN.
    let is_other_page = first.starts_with(['~', '+'])
        || parts.contains(&"+source")
        || parts.contains(&"+archive")
        || matches!(parts, ["release" | "distribution", _, ..]);
    !is_other_page
}

/// The `demo` of `demo-1.2`, or of CPAN's `AUTHOR/demo-1.2`.
fn without_release<'a>(parts: &[&'a str]) -> Option<&'a str> {
    let is_author =
        |part: &str| !part.contains(|letter: char| letter.is_ascii_lowercase() || letter == '.');
    if let [author, release, ..] = parts
        && is_author(author)
        && !release.starts_with(author)
        && release.contains('-')
    {
        return without_version(release);
    }
    without_version(parts[0])
}

fn without_version(release: &str) -> Option<&str> {
    let release = release
        .trim_end_matches(".tar.gz")
        .trim_end_matches("-TRIAL");
    let Some((name, last)) = release.rsplit_once('-') else {
        return Some(release);
    };
    let version = last.strip_prefix('v').unwrap_or(last);
    if is_digits(version) {
        // The last part may be a version, or the end of the name.
        return None;
    }
    if version.split(['.', '_']).all(is_digits) {
        return Some(name);
    }
    (!release.contains('.')).then_some(release)
}

#[cfg(test)]
mod tests {
    use super::super::trackers::TRACKERS;
    use super::*;

    #[test]
    fn only_what_a_url_shows_is_taken() {
        for (name, url, expected) in [
            (
                "github",
                "https://github.com/a/b/tree/main#readme",
                Some("a/b"),
            ),
            ("github", "git@github.com:a/b.git", Some("a/b.git")),
            ("github", "https://github.com/orgs/a/repositories", None),
            ("github", "https://github.com/a", None),
            ("github", "https://github.com/Features/demo", None),
            ("codeberg", "https://codeberg.org/attachments/0123", None),
            ("launchpad", "https://launchpad.net/products", None),
            ("gitlab", "gitlab.com/a/b/issues", Some("a/b")),
            ("gitlab", "https://gitlab.com/a/b/c/-/tags", Some("a/b/c")),
            (
                "gitlab",
                "https://gitlab.com/a/b/tags/-/tags",
                Some("a/b/tags"),
            ),
            ("gitlab", "https://gitlab.com/a/issues", Some("a/issues")),
            ("gitlab", "https://gitlab.com/groups/a/b", None),
            (
                "hackage",
                "https://hackage.haskell.org/package/utf8-string-1.0/docs",
                Some("utf8-string"),
            ),
            (
                "hackage",
                "https://hackage.haskell.org/package/SHA/SHA-1.6.tar.gz",
                Some("SHA"),
            ),
            (
                "hackage",
                "https://hackage.haskell.org/package/base64",
                Some("base64"),
            ),
            (
                "cpan",
                "https://metacpan.org/release/AQUILL/Foo-Bar-v1.2.3",
                Some("Foo-Bar"),
            ),
            (
                "cpan",
                "http://search.cpan.org/dist/Foo-Bar-0.01_02/",
                Some("Foo-Bar"),
            ),
            ("cpan", "https://metacpan.org/dist/Foo-2", None),
            (
                "cpan-module",
                "https://metacpan.org/pod/Foo::Bar#NAME",
                Some("Foo::Bar"),
            ),
            (
                "cpan-module",
                "https://metacpan.org/pod/release/A/Foo-1.0/Foo.pm",
                None,
            ),
            ("pypi", "https://pypi.org/project/demo/1.2/", Some("demo")),
            (
                "launchpad",
                "https://launchpad.net/ubuntu/+source/demo",
                None,
            ),
            ("launchpad", "https://launchpad.net/~ada", None),
            (
                "sourceforge",
                "https://demo.sourceforge.io/docs",
                Some("demo"),
            ),
            (
                "gentoo",
                "https://gitweb.gentoo.org/proj/demo.git/log/?h=x",
                Some("proj/demo.git"),
            ),
            (
                "vim",
                "https://www.vim.org/scripts/script.php?script_id=12#x",
                Some("12"),
            ),
        ] {
            let tracker = TRACKERS
                .iter()
                .find(|tracker| tracker.name == name)
                .unwrap();
            let expected = expected.map_or(UrlReading::Unclear, UrlReading::Identifier);
            assert_eq!(read(url, tracker), expected, "{url}");
        }
    }
}
