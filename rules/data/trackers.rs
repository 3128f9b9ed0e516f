//! The trackers that `<remote-id>` may name, one per line.

use Shape::{Cpe, Name, Number, OwnerAndName, Path, Sourcehut, Unchecked};

use crate::syntax::version::is_digits;

/// The form of a tracker's identifiers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Name,
    OwnerAndName,
    /// An owner, any number of groups, and a name.
    Path,
    Sourcehut,
    Cpe,
    Number,
    Unchecked,
}

#[derive(Debug)]
pub(crate) struct Tracker {
    pub(crate) name: &'static str,
    pub(crate) shape: Shape,
    /// The URL prefixes that precede the identifier, without the scheme and `www.`. A `?` matches any one character.
    pub(crate) urls: &'static [&'static str],
    /// The domains under which each project has a subdomain, as in `demo.sourceforge.net`.
    pub(crate) domains: &'static [&'static str],
    /// Whether the tracker's URLs add a version to the name, as in `demo-1.2`.
    pub(crate) has_release_urls: bool,
}

const fn tracker(name: &'static str, shape: Shape, urls: &'static [&'static str]) -> Tracker {
    Tracker {
        name,
        shape,
        urls,
        domains: &[],
        has_release_urls: false,
    }
}

impl Tracker {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        TRACKERS.iter().find(|tracker| tracker.name == name)
    }

    /// Whether the tracker is now only an archive. The schema still allows its remote-ids, but glepfix adds none.
    pub(crate) fn has_closed(&self) -> bool {
        matches!(self.name, "google-code" | "osdn")
    }

    /// Removes a stray or doubled `/` and a final `.git`. Returns `None` if the identifier has the
    /// wrong shape even then.
    pub(crate) fn tidy(&self, identifier: &str) -> Option<String> {
        let mut tidy = identifier.trim_matches('/').to_owned();
        while tidy.contains("//") {
            tidy = tidy.replace("//", "/");
        }
        while self.shape.names_repository() && tidy.strip_suffix(".git").is_some() {
            tidy.truncate(tidy.len() - ".git".len());
        }
        self.shape.fits(&tidy).then_some(tidy)
    }

    /// Whether the tracker treats two identifiers as the same.
    pub(crate) fn is_same(&self, one: &str, other: &str) -> bool {
        one == other || self.key_of(one) == self.key_of(other)
    }

    /// A key that is equal for two identifiers that the tracker treats as the same.
    fn key_of(&self, identifier: &str) -> String {
        match self.name {
            "pypi" => {
                let parts: Vec<&str> = identifier
                    .split(['-', '_', '.'])
                    .filter(|part| !part.is_empty())
                    .collect();
                parts.join("-").to_lowercase()
            }
            "cpan" | "cpan-module" | "cran" | "hackage" | "rubygems" => identifier.into(),
            _ => identifier.to_lowercase(),
        }
    }

    const fn with_domains(self, domains: &'static [&'static str]) -> Self {
        Self { domains, ..self }
    }

    const fn with_release_urls(self) -> Self {
        Self {
            has_release_urls: true,
            ..self
        }
    }
}

#[rustfmt::skip]
pub(crate) static TRACKERS: &[Tracker] = &[
    tracker("bitbucket", OwnerAndName, &["bitbucket.org/"]),
    tracker("codeberg", OwnerAndName, &["codeberg.org/"]),
    tracker("cpan", Name, &["metacpan.org/dist/", "metacpan.org/release/", "search.cpan.org/dist/"]).with_release_urls(),
    tracker("cpan-module", Name, &["metacpan.org/pod/"]),
    tracker("cpe", Cpe, &[]),
    tracker("cran", Name, &["cran.r-project.org/web/packages/", "cran.r-project.org/package="]),
    tracker("ctan", Name, &["ctan.org/pkg/"]),
    tracker("freedesktop-gitlab", Path, &["gitlab.freedesktop.org/"]),
    tracker("gentoo", Unchecked, &["gitweb.gentoo.org/", "anongit.gentoo.org/git/", "anongit.gentoo.org/", "git.gentoo.org/"]),
    tracker("github", OwnerAndName, &["github.com/", "codeload.github.com/"]),
    tracker("gitlab", Path, &["gitlab.com/"]),
    tracker("gnome-gitlab", Path, &["gitlab.gnome.org/"]),
    tracker("google-code", Name, &["code.google.com/p/", "code.google.com/archive/p/", "storage.googleapis.com/google-code-archive-downloads/v2/code.google.com/"]).with_domains(&["googlecode.com"]),
    tracker("hackage", Name, &["hackage.haskell.org/package/", "mirror://hackage/packages/archive/"]).with_release_urls(),
    tracker("heptapod", Path, &["foss.heptapod.net/"]),
    tracker("kde-invent", Path, &["invent.kde.org/"]),
    tracker("launchpad", Name, &["launchpad.net/", "lp:"]),
    tracker("osdn", Name, &["osdn.net/projects/", "osdn.jp/projects/", "sourceforge.jp/projects/"]).with_domains(&["osdn.jp", "osdn.io", "sourceforge.jp"]),
    tracker("pear", Name, &["pear.php.net/package/"]),
    tracker("pecl", Name, &["pecl.php.net/package/"]),
    tracker("pypi", Name, &["pypi.org/project/", "pypi.python.org/pypi/", "pypi.org/pypi/", "mirror://pypi/?/", "files.pythonhosted.org/packages/source/?/"]),
    tracker("rubygems", Name, &["rubygems.org/gems/", "mirror://rubygems/"]),
    tracker("savannah", Name, &["savannah.gnu.org/projects/"]),
    tracker("savannah-nongnu", Name, &["savannah.nongnu.org/projects/", "mirror://nongnu/", "download.savannah.nongnu.org/releases/"]),
    tracker("sourceforge", Name, &["sourceforge.net/projects/", "sourceforge.net/p/", "sf.net/projects/", "mirror://sourceforge/project/", "mirror://sourceforge/", "downloads.sourceforge.net/project/", "downloads.sourceforge.net/sourceforge/", "downloads.sourceforge.net/", "git.code.sf.net/p/"]).with_domains(&["sourceforge.net", "sourceforge.io", "sf.net"]),
    tracker("sourcehut", Sourcehut, &["sr.ht/", "git.sr.ht/", "hg.sr.ht/"]),
    tracker("vim", Number, &["vim.org/scripts/script.php?script_id="]),
];

/// Trackers that have shut down.
pub(crate) const CLOSED: &[&str] = &["freshmeat", "freecode", "rubyforge", "gitorious"];

/// The name that a tracker has today.
pub(crate) fn current_name(name: &str) -> &str {
    match name {
        "sourceforge-jp" => "osdn",
        other => other,
    }
}

impl Shape {
    pub(crate) fn fits(self, identifier: &str) -> bool {
        let bytes = identifier.as_bytes();
        if bytes.contains(&b' ') {
            return false;
        }
        let has_empty_part =
            matches!(bytes, [] | [b'/', ..] | [.., b'/']) || identifier.contains("//");
        let parts = if has_empty_part {
            0
        } else {
            1 + memchr::memchr_iter(b'/', bytes).count()
        };
        match self {
            Name => parts == 1,
            OwnerAndName => parts == 2 && !identifier.contains(':'),
            Path => parts >= 2 && !identifier.contains(':'),
            Sourcehut => parts == 2 && identifier.starts_with('~') && !identifier.starts_with("~/"),
            Number => is_digits(identifier) && !identifier.starts_with('0'),
            Unchecked => parts > 0,
            Cpe => is_cpe(identifier),
        }
    }

    /// Whether identifiers name git repositories, so that a final `.git` is not part of an identifier.
    pub(crate) fn names_repository(self) -> bool {
        matches!(self, OwnerAndName | Path | Sourcehut | Unchecked)
    }

    pub(crate) fn pattern(self) -> &'static str {
        match self {
            Name => "project",
            OwnerAndName => "owner/project",
            Path => "owner/[group/]project",
            Sourcehut => "~owner/project",
            Cpe => "cpe:/a:vendor:product",
            Number => "1234",
            Unchecked => "path/of/project",
        }
    }
}

fn is_cpe(identifier: &str) -> bool {
    let parts: Vec<&str> = identifier.split(':').collect();
    let ["cpe", "/a" | "/h" | "/o", vendor, product] = parts[..] else {
        return false;
    };
    !vendor.is_empty() && !product.is_empty()
}
