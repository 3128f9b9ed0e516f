//! What an ebuild's path says.

use std::path::Path;

use crate::syntax::version::Version;

/// What an ebuild's path says.
#[derive(Clone, Copy)]
pub(crate) struct Identity<'a> {
    pub(crate) category: &'a str,
    pub(crate) package: &'a str,
    pub(crate) version: Version<'a>,
}

impl<'a> Identity<'a> {
    /// `name` is a `category/package`.
    pub(crate) fn of_package(name: &'a str, version: Version<'a>) -> Option<Self> {
        let (category, package) = name.split_once('/')?;
        Some(Self {
            category,
            package,
            version,
        })
    }

    /// `path` starts at the repository's root.
    pub(crate) fn of_path(path: &'a Path) -> Option<Self> {
        let (name, file) = path.to_str()?.rsplit_once('/')?;
        let (_, package) = name.split_once('/')?;
        Self::of_package(name, Version::parse(version_in_name(package, file)?)?)
    }

    /// `category/package`.
    pub(crate) fn qualified_name(self) -> String {
        format!("{}/{}", self.category, self.package)
    }

    /// The same package in another version.
    pub(crate) fn with_version(self, version: Version<'a>) -> Self {
        Self { version, ..self }
    }

    /// Replaces `${PV}` and `${PVR}` in `text`.
    pub(crate) fn expand_version(self, text: &str) -> String {
        text.replace("${PV}", self.version.without_revision())
            .replace("${PVR}", self.version.as_str())
    }
}

/// The `VERSION` part of `file`, if the file is named `PACKAGE-VERSION.ebuild`. The version is not validated.
pub(crate) fn version_in_name<'a>(package: &str, file: &'a str) -> Option<&'a str> {
    file.strip_suffix(".ebuild")?
        .strip_prefix(package)?
        .strip_prefix('-')
}
