//! How the common eclasses use a package's name. `glepfix move --pn old` refuses any use that is not
//! listed here, even if other uses in the same eclass are listed.

/// An eclass variable whose default is derived from the package's name. An ebuild may set the variable itself.
pub(crate) struct NameVariable {
    pub(crate) eclass: &'static str,
    pub(crate) name: &'static str,
    pub(crate) default: &'static str,
    pub(crate) read: ReadAt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReadAt {
    Inherit,
    Phases,
}

const fn variable(
    eclass: &'static str,
    name: &'static str,
    default: &'static str,
    read: ReadAt,
) -> NameVariable {
    NameVariable {
        eclass,
        name,
        default,
        read,
    }
}

/// Each entry covers both `${NAME:=default}` and `${NAME:-default}` in its eclass.
#[rustfmt::skip]
pub(crate) static NAME_VARIABLES: &[NameVariable] = &[
    variable("ant-tasks", "ANT_TASK_NAME", "${PN#ant-}", ReadAt::Inherit),
    variable("dune", "DUNE_PKG_NAME", "${PN}", ReadAt::Inherit),
    variable("font", "FONT_PN", "${PN}", ReadAt::Inherit),
    variable("git-r3", "EGIT_CHECKOUT_DIR", "${WORKDIR}/${P}", ReadAt::Phases),
    variable("gnome.org", "GNOME_ORG_MODULE", "${PN}", ReadAt::Inherit),
    variable("haskell-cabal", "CABAL_PN", "${PN}", ReadAt::Inherit),
    variable("kde.org", "KDE_ORG_NAME", "${PN}", ReadAt::Inherit),
    variable("perl-module", "DIST_NAME", "${PN}", ReadAt::Inherit),
    variable("php-ext-pecl-r3", "PHP_EXT_PECL_PKG", "${PN#pecl-}", ReadAt::Inherit),
    variable("php-pear-r2", "PHP_PEAR_PKG_NAME", "${PN/PEAR-/}", ReadAt::Inherit),
    variable("pypi", "PYPI_PN", "${PN}", ReadAt::Inherit),
    variable("qt5-build", "QT5_MODULE", "${PN}", ReadAt::Inherit),
    variable("ruby-fakegem", "RUBY_FAKEGEM_NAME", "${PN}", ReadAt::Inherit),
    variable("ruby-ng", "RUBY_S", "${P}", ReadAt::Phases),
];

/// Eclasses that overwrite `S`, in a function that the ebuild parser does not follow.
pub(crate) const REPLACING_SOURCE_DIRECTORY: [&str; 1] = ["pypi"];

/// A piece of an eclass's code. `verdict` applies to every expansion inside `code`.
pub(crate) struct KnownUse {
    pub(crate) eclass: &'static str,
    pub(crate) code: &'static str,
    pub(crate) verdict: Verdict,
}

#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Harmless,
    /// The code is the default of this variable of [`NAME_VARIABLES`].
    DefaultOf(&'static str),
    /// The code names the build directory, which has this suffix. The use matters only to an ebuild
    /// that hard-codes the directory's name.
    BuildDirectory(&'static str),
    /// The code matters only to this category, name or `category/name`.
    OnlyFor(&'static str),
    /// The code matters only if this function is called.
    OnlyIn(&'static str),
    /// The code matters only if the package is one of its own `CRATES`.
    OnlyForOwnCrate,
}

const fn known(eclass: &'static str, code: &'static str, verdict: Verdict) -> KnownUse {
    KnownUse {
        eclass,
        code,
        verdict,
    }
}

#[rustfmt::skip]
pub(crate) static KNOWN_USES: &[KnownUse] = &[
    known("cargo", "${P} == ${pkg}*", Verdict::OnlyForOwnCrate),
    known("chromium-2", "${PN} == chromium ", Verdict::OnlyFor("chromium")),
    known("cmake", "${PN} != cmake ", Verdict::OnlyFor("cmake")),
    known("cmake", "/${P}_build", Verdict::BuildDirectory("_build")),
    known("desktop", "name=${2:-${PN}}", Verdict::OnlyIn("make_desktop_entry")),
    known("desktop", "icon=${3:-${PN}}", Verdict::OnlyIn("make_desktop_entry")),
    known("desktop", "catmaj=${CATEGORY%%-*}", Verdict::OnlyIn("make_desktop_entry")),
    known("desktop", "catmin=${CATEGORY##*-}", Verdict::OnlyIn("make_desktop_entry")),
    known("desktop", "desktop_suffix=\"-${PN}", Verdict::OnlyIn("make_desktop_entry")),
    known("desktop", "${wm:-${PN}}", Verdict::OnlyIn("make_session_desktop")),
    // The message of a tag in a throw-away git repository.
    known("docs", "-m \"${PN} version", Verdict::Harmless),
    known("font", "${CATEGORY}/${PN} != media-fonts/encodings ", Verdict::OnlyFor("media-fonts/encodings")),
    // The variables that let a user override the fetch source, and a ref name in the eclass's git store.
    known("git-r3", "esc_pn=${PN//[-+]/_}", Verdict::Harmless),
    known("git-r3", "${CATEGORY}/${PN}/${SLOT", Verdict::Harmless),
    known("meson", "/${P}-build", Verdict::BuildDirectory("-build")),
    known("perl-functions", "${CATEGORY} == \"perl-core\"", Verdict::OnlyFor("perl-core")),
    known("perl-functions", "${CATEGORY} != perl-core ", Verdict::OnlyFor("perl-core")),
    // The address of a wiki page, for a message.
    known("perl-functions", "maint-notes/${CATEGORY}/${PN}", Verdict::Harmless),
    known("perl-functions", "-${PV}-${P}", Verdict::OnlyFor("perl-core")),
    known("perl-module", "${CATEGORY} == perl-core ", Verdict::OnlyFor("perl-core")),
    known("perl-module", "${CATEGORY} != perl-core ", Verdict::OnlyFor("perl-core")),
    known("perl-module", "${PN} != Module-Build ", Verdict::OnlyFor("Module-Build")),
    known("perl-module", "${PN} != Module-Build-Tiny ", Verdict::OnlyFor("Module-Build-Tiny")),
    known("ruby-ng", "sub_S=${P}", Verdict::DefaultOf("RUBY_S")),
    known("shards", "${CATEGORY} == dev-crystal ", Verdict::OnlyFor("dev-crystal")),
    known("vim-doc", "${PN} != vim-core ", Verdict::OnlyFor("vim-core")),
    known("xdg", "${CATEGORY}/${P} != dev-libs/glib-", Verdict::OnlyFor("dev-libs/glib")),
    known("zig", "/${P}-build", Verdict::BuildDirectory("-build")),
];
