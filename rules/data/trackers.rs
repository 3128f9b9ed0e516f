//! The trackers that `<remote-id>` may name. One line a tracker.

use Shape::{Cpe, Name, Number, OwnerAndName, Path, Sourcehut, Unchecked};

/// The form of a tracker's identifiers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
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
pub struct Tracker {
    pub name: &'static str,
    pub shape: Shape,
    /// What stands before the identifier in its URLs, less the scheme and `www.`.
    pub urls: &'static [&'static str],
}

const fn tracker(name: &'static str, shape: Shape, urls: &'static [&'static str]) -> Tracker {
    Tracker { name, shape, urls }
}

#[rustfmt::skip]
pub static TRACKERS: &[Tracker] = &[
    tracker("bitbucket", OwnerAndName, &["bitbucket.org/"]),
    tracker("codeberg", OwnerAndName, &["codeberg.org/"]),
    tracker("cpan", Name, &["metacpan.org/dist/", "metacpan.org/release/", "search.cpan.org/dist/"]),
    tracker("cpan-module", Name, &["metacpan.org/pod/"]),
    tracker("cpe", Cpe, &[]),
    tracker("cran", Name, &["cran.r-project.org/web/packages/", "cran.r-project.org/package="]),
    tracker("ctan", Name, &["ctan.org/pkg/"]),
    tracker("freedesktop-gitlab", Path, &["gitlab.freedesktop.org/"]),
    tracker("gentoo", Unchecked, &["gitweb.gentoo.org/", "anongit.gentoo.org/git/", "anongit.gentoo.org/", "git.gentoo.org/"]),
    tracker("github", OwnerAndName, &["github.com/"]),
    tracker("gitlab", Path, &["gitlab.com/"]),
    tracker("gnome-gitlab", Path, &["gitlab.gnome.org/"]),
    tracker("google-code", Name, &["code.google.com/p/", "code.google.com/archive/p/"]),
    tracker("hackage", Name, &["hackage.haskell.org/package/"]),
    tracker("heptapod", Path, &["foss.heptapod.net/"]),
    tracker("kde-invent", Path, &["invent.kde.org/"]),
    tracker("launchpad", Name, &["launchpad.net/", "lp:"]),
    tracker("osdn", Name, &["osdn.net/projects/", "osdn.jp/projects/", "sourceforge.jp/projects/"]),
    tracker("pear", Name, &["pear.php.net/package/"]),
    tracker("pecl", Name, &["pecl.php.net/package/"]),
    tracker("pypi", Name, &["pypi.org/project/", "pypi.python.org/pypi/"]),
    tracker("rubygems", Name, &["rubygems.org/gems/"]),
    tracker("savannah", Name, &["savannah.gnu.org/projects/"]),
    tracker("savannah-nongnu", Name, &["savannah.nongnu.org/projects/"]),
    tracker("sourceforge", Name, &["sourceforge.net/projects/", "sourceforge.net/p/", "sf.net/projects/"]),
    tracker("sourcehut", Sourcehut, &["sr.ht/", "git.sr.ht/", "hg.sr.ht/"]),
    tracker("vim", Number, &["vim.org/scripts/script.php?script_id="]),
];

/// Trackers that have shut down.
pub const CLOSED: &[&str] = &["freshmeat", "freecode", "rubyforge", "gitorious"];

/// Old name, new name.
pub const RENAMED: &[(&str, &str)] = &[("sourceforge-jp", "osdn")];

impl Shape {
    pub fn fits(self, identifier: &str) -> bool {
        let parts = identifier
            .split('/')
            .try_fold(0, |count, part| (!part.is_empty()).then_some(count + 1));
        !identifier.contains(' ')
            && match self {
                Name => parts == Some(1),
                OwnerAndName => parts == Some(2) && !identifier.contains(':'),
                Path => parts >= Some(2) && !identifier.contains(':'),
                Sourcehut => parts == Some(2) && identifier.starts_with('~'),
                Number => crate::syntax::version::is_digits(identifier),
                Unchecked => parts.is_some(),
                Cpe => matches!(
                    identifier.split(':').collect::<Vec<_>>()[..],
                    ["cpe", "/a" | "/h" | "/o", vendor, product] if !vendor.is_empty() && !product.is_empty()
                ),
            }
    }

    /// Whether identifiers name git repositories, so that a final `.git` is no part of them.
    pub fn names_repository(self) -> bool {
        matches!(self, OwnerAndName | Path | Sourcehut | Unchecked)
    }

    pub fn pattern(self) -> &'static str {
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
