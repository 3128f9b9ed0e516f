//! What kind of file a path names.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::profile_files::Sister;
use crate::store::{MAX_FILE_SIZE, MIB};
use crate::syntax::SyntaxError;
use crate::syntax::atom::is_qualified_name;
use crate::syntax::mask::{self, LineForm, MaskFile};

pub(crate) const METADATA_XML: &str = "metadata.xml";
pub(crate) const PROJECTS_XML: &str = "metadata/projects.xml";
pub(crate) const UPDATES: &str = "profiles/updates";
pub(crate) const MANIFEST: &str = "Manifest";
const PACKAGE_MASK: &str = "package.mask";
const OTHER_PROFILE_FILES: [&str; 8] = [
    "deprecated",
    "eapi",
    "make.defaults",
    "package.bashrc",
    "package.provided",
    "packages.build",
    "parent",
    "profile.bashrc",
];
/// The mask that applies to every profile.
pub(crate) const MAIN_MASK: &str = "profiles/package.mask";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Category,
    Package,
    /// Outside any repository.
    Lone,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Metadata(Place),
    Mask,
    Sister(&'static Sister),
    /// The repository's own `projects.xml`, which is checked but never rewritten.
    Projects,
    Script(ScriptKind),
    /// A file of `profiles/updates`.
    Updates,
}

/// The files in which any word may name a package.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ScriptKind {
    Ebuild,
    Eclass,
    Set,
    /// A stabilization group, or a file such as `packages.build`. Only `move` and `remove` read these files.
    List,
    /// Only `move` and `remove` read news items.
    NewsItem,
}

impl ScriptKind {
    /// Whether bash reads the file.
    pub(crate) fn is_code(self) -> bool {
        matches!(self, Self::Ebuild | Self::Eclass)
    }
}

impl FileKind {
    pub(crate) fn size_limit(self) -> usize {
        match self {
            Self::Metadata(_) | Self::Script(_) | Self::Updates => 4 * MIB,
            Self::Mask | Self::Sister(_) | Self::Projects => MAX_FILE_SIZE,
        }
    }

    /// `None` unless the file is a mask or a sister file.
    pub(crate) fn line_form(self) -> Option<LineForm> {
        match self {
            Self::Mask => Some(LineForm::Specification),
            Self::Sister(sister) => Some(sister.lines),
            Self::Metadata(_) | Self::Projects | Self::Script(_) | Self::Updates => None,
        }
    }

    /// Parses the text of a mask or a sister file.
    pub(crate) fn parse_profile_file(self, text: &str) -> Result<MaskFile<'_>, SyntaxError> {
        match self {
            Self::Sister(sister) => mask::parse_sister(text, sister.lines),
            _ => mask::parse(text),
        }
    }

    /// What people call such a file.
    pub(crate) fn file_name(self) -> &'static str {
        match self {
            Self::Metadata(_) => METADATA_XML,
            Self::Mask => PACKAGE_MASK,
            Self::Sister(sister) => sister.name,
            Self::Projects => "projects.xml",
            Self::Script(ScriptKind::Ebuild) => "ebuilds",
            Self::Script(ScriptKind::Eclass) => "eclasses",
            Self::Script(ScriptKind::Set) => "sets",
            Self::Script(ScriptKind::List) => "lists",
            Self::Script(ScriptKind::NewsItem) => "news items",
            Self::Updates => "profiles/updates",
        }
    }
}

pub(crate) fn has_ebuild_ending(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "ebuild")
}

pub(crate) fn is_category(name: &OsStr) -> bool {
    !is_hidden(name)
        && !["metadata", "profiles", "eclass", "licenses"]
            .iter()
            .any(|other| name == *other)
}

fn has_ending(file: &OsStr, ending: &str) -> bool {
    !is_hidden(file)
        && Path::new(file)
            .extension()
            .is_some_and(|found| found == ending)
}

/// The suffix of the temporary file that glepfix uses to write a file.
pub(crate) const TEMPORARY_ENDING: &str = ".glepfix-tmp";

pub(crate) fn is_temporary(name: &OsStr) -> bool {
    name.as_encoded_bytes()
        .ends_with(TEMPORARY_ENDING.as_bytes())
}

pub(crate) fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// Whether Portage skips `name` in a directory of files: hidden files, backups, and version control directories.
pub(crate) fn is_skipped_by_portage(name: &OsStr) -> bool {
    is_skipped_in_updates(name) || name.as_encoded_bytes().ends_with(b"~")
}

/// In `profiles/updates`, Portage reads backups too.
pub(crate) fn is_skipped_in_updates(name: &OsStr) -> bool {
    is_hidden(name) || ["CVS", "RCS", "SCCS"].iter().any(|other| name == *other)
}

/// The kind of file at `path`, which starts at a repository's root. `None` if glepfix does not handle the file.
pub(crate) fn classify(path: &Path) -> Option<FileKind> {
    let parts: Vec<&OsStr> = path.iter().collect();
    match parts[..] {
        [category, file] if file == METADATA_XML && is_category(category) => {
            Some(FileKind::Metadata(Place::Category))
        }
        [category, package, file]
            if file == METADATA_XML && is_category(category) && !is_hidden(package) =>
        {
            Some(FileKind::Metadata(Place::Package))
        }
        [category, package, file]
            if has_ending(file, "ebuild") && is_category(category) && !is_hidden(package) =>
        {
            Some(FileKind::Script(ScriptKind::Ebuild))
        }
        [top, file] if top == "eclass" && has_ending(file, "eclass") => {
            Some(FileKind::Script(ScriptKind::Eclass))
        }
        [top, ref below @ ..]
            if top == "sets"
                && !below.is_empty()
                && !below.iter().copied().any(is_skipped_by_portage) =>
        {
            Some(FileKind::Script(ScriptKind::Set))
        }
        [top, directory, file] if top == "profiles" && directory == "updates" => {
            (!is_skipped_in_updates(file)).then_some(FileKind::Updates)
        }
        [top, ref below @ ..] if top == "profiles" => classify_in_profiles(below),
        _ if path == Path::new(PROJECTS_XML) => Some(FileKind::Projects),
        _ => None,
    }
}

/// Like [`classify`], but also recognizes the files that name packages although no rule checks them.
pub(crate) fn classify_naming_packages(path: &Path) -> Option<FileKind> {
    const PROFILE_LISTS: [&str; 5] = [
        "info_pkgs",
        "package.bashrc",
        "package.license",
        "package.provided",
        "packages.build",
    ];
    if let Some(kind) = classify(path) {
        return Some(kind);
    }
    if path.iter().any(is_skipped_by_portage) {
        return None;
    }
    let is_list = |part: &OsStr| PROFILE_LISTS.iter().any(|list| part == *list);
    if path.starts_with("metadata/stabilization-groups")
        || (path.starts_with("profiles") && path.iter().any(is_list))
    {
        return Some(FileKind::Script(ScriptKind::List));
    }
    (path.starts_with("metadata/news") && has_ending(path.file_name()?, "txt"))
        .then_some(FileKind::Script(ScriptKind::NewsItem))
}

/// The `metadata.xml` of the package that a file is in.
pub(crate) fn metadata_of_package(file: &Path) -> Option<PathBuf> {
    file.iter().nth(2)?;
    let path: PathBuf = file.iter().take(2).chain([METADATA_XML.as_ref()]).collect();
    (classify(&path) == Some(FileKind::Metadata(Place::Package))).then_some(path)
}

/// `parts` is a path below `profiles`.
fn classify_in_profiles(parts: &[&OsStr]) -> Option<FileKind> {
    if parts.iter().copied().any(is_skipped_by_portage) {
        return None;
    }
    if parts.contains(&OsStr::new(PACKAGE_MASK)) {
        return Some(FileKind::Mask);
    }
    let mut sisters = parts.iter().filter_map(|part| Sister::named(part));
    let outermost = sisters.next()?;
    if outermost.lines != LineForm::SystemSet {
        return Some(FileKind::Sister(outermost));
    }
    // `packages` may also be the name of a profile, which has files of its own.
    if parts
        .last()
        .is_some_and(|name| OTHER_PROFILE_FILES.iter().any(|other| name == other))
    {
        return None;
    }
    Some(FileKind::Sister(sisters.next().unwrap_or(outermost)))
}

/// The profile directory of a mask or sister file. `file` may also be inside a directory such as `package.mask/`.
pub(crate) fn profile_directory(file: &Path, kind: FileKind) -> &Path {
    let outermost = file
        .ancestors()
        .filter(|part| part.ends_with(kind.file_name()))
        .last();
    outermost.and_then(Path::parent).unwrap_or(Path::new(""))
}

/// The kind of file at a path outside any repository. `None` if glepfix does not handle the file.
pub(crate) fn classify_lone(path: &Path) -> Option<FileKind> {
    let name = path.file_name()?;
    let directory = path.parent()?;
    if name == METADATA_XML {
        return (!directory.ends_with("files")).then_some(FileKind::Metadata(Place::Lone));
    }
    let is_in_mask_directory = directory.ends_with(PACKAGE_MASK) && !is_skipped_by_portage(name);
    (name == PACKAGE_MASK || is_in_mask_directory).then_some(FileKind::Mask)
}

/// `category/name`, if a path from the root has that form.
pub(crate) fn package_name(path: &Path) -> Option<&str> {
    let name = path.to_str()?.trim_end_matches('/');
    (is_qualified_name(name) && is_category(path.iter().next()?)).then_some(name)
}
