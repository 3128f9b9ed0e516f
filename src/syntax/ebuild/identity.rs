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
    /// `path` starts at the repository's root.
    pub(crate) fn of_path(path: &'a Path) -> Option<Self> {
        let (package_name, file) = path.to_str()?.rsplit_once('/')?;
        let (category, package) = package_name.split_once('/')?;
        let version = version_in_name(package, file)?;
        Some(Self {
            category,
            package,
            version: Version::parse(version)?,
        })
    }
}

/// The `VERSION` part of `file`, if the file is named `PACKAGE-VERSION.ebuild`. The version is not validated.
pub(crate) fn version_in_name<'a>(package: &str, file: &'a str) -> Option<&'a str> {
    file.strip_suffix(".ebuild")?
        .strip_prefix(package)?
        .strip_prefix('-')
}
