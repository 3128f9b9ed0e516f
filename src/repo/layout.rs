//! What a repository says about itself, in `repo_name`, `layout.conf` and `repo.conf`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{FactsError, Notes, files};
use crate::syntax::conf::{numbered_lines, parse_key_values};

const REPO_NAME: &str = "profiles/repo_name";
const LAYOUT_CONF: &str = "metadata/layout.conf";
const REPO_CONF: &str = "metadata/repo.conf";
const GENTOO: &str = "gentoo";

#[derive(Debug, Clone)]
pub struct Repository {
    pub root: PathBuf,
    pub name: Option<String>,
    aliases: Vec<String>,
    pub master_names: Vec<String>,
    pub signs_commits: bool,
}

impl Repository {
    pub fn is_root(directory: &Path) -> bool {
        [REPO_NAME, LAYOUT_CONF, REPO_CONF]
            .iter()
            .any(|marker| directory.join(marker).symlink_metadata().is_ok())
    }

    pub(super) fn open(root: &Path, notes: &Notes) -> Result<Self, FactsError> {
        let read = |file: &str| -> Result<BTreeMap<String, String>, FactsError> {
            let parsed = parse_key_values(&files::read_text(&root.join(file))?.unwrap_or_default());
            notes.skipped_lines(&root.join(file), &parsed.bad_lines, "key = value");
            Ok(parsed.values)
        };
        let (layout, conf) = (read(LAYOUT_CONF)?, read(REPO_CONF)?);
        if let Some(kind) = conf
            .get("type")
            .filter(|kind| !matches!(kind.as_str(), "" | "pms-0" | "portage-0"))
        {
            return Err(FactsError::at(
                &root.join(REPO_CONF),
                format!(
                    "the repository type `{kind}` is not supported, only `pms-0` and `portage-0`"
                ),
            ));
        }
        if layout.get("layout").is_some_and(|kind| kind == "exheres") {
            return Err(FactsError::at(
                &root.join(LAYOUT_CONF),
                "`layout = exheres` is not supported, only ebuild repositories",
            ));
        }
        let words = |list: &String| {
            list.split_whitespace()
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        let name_file = files::read_text(&root.join(REPO_NAME))?.unwrap_or_default();
        let first_line = numbered_lines(&name_file)
            .map(|(_, line)| line.trim())
            .find(|line| !line.is_empty());
        let name = first_line
            .map(str::to_owned)
            .or_else(|| layout.get("repo-name").cloned());
        let master_names = match layout.get("masters").or(conf.get("parents")) {
            Some(list) => words(list),
            None if name.as_deref() == Some(GENTOO) => Vec::new(),
            None => vec![GENTOO.into()],
        };
        let aliases = ["repo-name", "aliases"]
            .iter()
            .filter_map(|key| layout.get(*key))
            .flat_map(words)
            .collect();
        let signs_commits = layout
            .get("sign-commits")
            .is_some_and(|value| value.eq_ignore_ascii_case("true"));
        Ok(Self {
            root: root.into(),
            name,
            aliases,
            master_names,
            signs_commits,
        })
    }

    pub fn is_gentoo(&self) -> bool {
        self.name.as_deref() == Some(GENTOO)
    }

    pub(super) fn answers_to(&self, name: &str) -> bool {
        self.name.iter().chain(&self.aliases).any(|own| own == name)
    }
}
