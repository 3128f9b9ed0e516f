//! What a repository says about itself, in `repo_name`, `layout.conf` and `repo.conf`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use crate::facts::{FactsError, Notes, reading};
use crate::files::root::{LAYOUT_CONF, REPO_CONF, REPO_NAME};
use crate::store::{DirectoryEntry, Store};
use crate::syntax::conf::{numbered_lines, parse_key_values};
use crate::syntax::ebuild::version_in_name;

pub(crate) const GENTOO: &str = "gentoo";

type ConfValues = HashMap<String, String>;

#[derive(Clone)]
pub(crate) struct Repository {
    pub(crate) store: Arc<dyn Store>,
    pub(crate) root: PathBuf,
    pub(crate) name: Option<String>,
    aliases: Vec<String>,
    pub(crate) master_names: Vec<String>,
    /// `None` if `layout.conf` lacks the key.
    pub(super) profile_formats: Option<Vec<String>>,
    pub(super) default_profile_eapi: Option<String>,
    pub(crate) signs_commits: bool,
    pub(crate) signs_manifests: bool,
    /// False for a sparse checkout.
    pub(crate) is_complete: bool,
}

impl Repository {
    pub(crate) fn open(
        store: Arc<dyn Store>,
        root: &Path,
        notes: &Notes,
    ) -> Result<Self, FactsError> {
        let layout = read_key_values(&*store, &root.join(LAYOUT_CONF), notes)?;
        let conf = read_key_values(&*store, &root.join(REPO_CONF), notes)?;
        require_supported(root, &layout, &conf)?;

        let name_file = reading::read_text(&*store, &root.join(REPO_NAME))?.unwrap_or_default();
        let first_line = first_line(&name_file);
        let own_name = layout
            .get("repo-name")
            .map(String::as_str)
            .filter(|name| !name.is_empty());
        let name = own_name.or(first_line);
        let master_names = match layout.get("masters").or(conf.get("parents")) {
            Some(list) => words(list),
            None if name == Some(GENTOO) => Vec::new(),
            None => vec![GENTOO.into()],
        };
        let list = |key: &str| layout.get(key).map(|list| words(list)).unwrap_or_default();
        let is_true = |key: &str| {
            layout
                .get(key)
                .is_some_and(|value| value.eq_ignore_ascii_case("true"))
        };
        let mut aliases = list("aliases");
        aliases.extend(first_line.map(String::from));
        Ok(Self {
            root: root.into(),
            name: name.map(Into::into),
            aliases,
            master_names,
            profile_formats: layout.get("profile-formats").map(|list| words(list)),
            default_profile_eapi: layout.get("profile_eapi_when_unspecified").cloned(),
            signs_commits: is_true("sign-commits"),
            signs_manifests: is_true("sign-manifests"),
            is_complete: store.is_complete(root),
            store,
        })
    }

    pub(crate) fn is_gentoo(&self) -> bool {
        self.name.as_deref() == Some(GENTOO)
    }

    pub(crate) fn describe_as_master(&self) -> String {
        match &self.name {
            Some(name) => format!("the master `{name}` in {}", self.root.display()),
            None => format!("the master in {}", self.root.display()),
        }
    }

    /// The versions in the file names of a package's ebuilds, in any order.
    pub(crate) fn versions(&self, qualified_name: &str) -> Result<Vec<String>, FactsError> {
        let package = qualified_name.rsplit('/').next().unwrap_or_default();
        let mut versions = Vec::new();
        for entry in self.list(qualified_name)? {
            if let Some(file) = entry.name.to_str()
                && let Some(version) = version_in_name(package, file)
            {
                versions.push(version.to_owned());
            }
        }
        Ok(versions)
    }

    pub(crate) fn answers_to(&self, name: &str) -> bool {
        self.name.iter().chain(&self.aliases).any(|own| own == name)
    }

    /// A text file of the repository; empty if it does not exist.
    pub(crate) fn read_text(&self, path: impl AsRef<Path>) -> Result<String, FactsError> {
        Ok(reading::read_text(&*self.store, &self.root.join(path))?.unwrap_or_default())
    }

    pub(crate) fn list(
        &self,
        directory: impl AsRef<Path>,
    ) -> Result<Vec<DirectoryEntry>, FactsError> {
        let directory = self.root.join(directory);
        self.store
            .list(&directory)
            .map_err(|error| FactsError::unreadable(&directory, &error))
    }
}

fn read_key_values(
    store: &dyn Store,
    path: &Path,
    notes: &Notes,
) -> Result<ConfValues, FactsError> {
    let parsed = parse_key_values(&reading::read_text(store, path)?.unwrap_or_default());
    notes.skipped_lines(path, &parsed.bad_lines, "key = value");
    Ok(parsed.values)
}

fn require_supported(
    root: &Path,
    layout: &ConfValues,
    conf: &ConfValues,
) -> Result<(), FactsError> {
    if let Some(kind) = conf.get("type")
        && !matches!(kind.as_str(), "" | "pms-0" | "portage-0")
    {
        let cause = format!(
            "the repository type `{kind}` is not supported; glepfix supports only `pms-0` and `portage-0`"
        );
        return Err(FactsError::unusable(&root.join(REPO_CONF), cause));
    }
    if layout.get("layout").is_some_and(|kind| kind == "exheres") {
        let cause =
            "`layout = exheres` is not supported; glepfix supports only ebuild repositories";
        return Err(FactsError::unusable(&root.join(LAYOUT_CONF), cause));
    }
    Ok(())
}

fn words(list: &str) -> Vec<String> {
    list.split_whitespace().map(Into::into).collect()
}

pub(super) fn first_line(text: &str) -> Option<&str> {
    numbered_lines(text)
        .map(|(_, line)| line.trim())
        .find(|line| !line.is_empty() && !line.starts_with('#'))
}
