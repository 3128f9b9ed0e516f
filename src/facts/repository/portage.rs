//! Where Portage has its repositories on this machine.

use std::path::{Path, PathBuf};

use crate::facts::{Notes, reading};
use crate::files::kind::is_skipped_by_portage;
use crate::store::Disk;
use crate::syntax::conf::ReposConf;

pub(crate) struct Portage {
    /// The directories that may contain `etc` and `var`, highest priority first.
    roots: Vec<PathBuf>,
    repos_conf: ReposConf,
}

fn variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

impl Portage {
    pub(crate) fn read(notes: &Notes) -> Self {
        let prefix = variable("PORTAGE_OVERRIDE_EPREFIX").or_else(|| variable("EPREFIX"));
        let mut roots = Vec::new();
        if let Some(config_root) = variable("PORTAGE_CONFIGROOT") {
            let prefixed = prefix.as_deref().map(|prefix| below(&config_root, prefix));
            roots.push(config_root);
            roots.extend(prefixed);
        }
        roots.extend(prefix.clone());
        if roots.is_empty() {
            roots.push("/".into());
        }

        let mut repos_conf = ReposConf::default();
        let prefix = prefix.unwrap_or_default();
        let root = variable("ROOT").unwrap_or_else(|| "/".into());
        for (name, value) in [
            ("EPREFIX", &prefix),
            ("EROOT", &below(&root, &prefix).join("")),
            ("ROOT", &root.join("")),
            ("PORTAGE_CONFIGROOT", &roots[0].join("")),
        ] {
            repos_conf.set_default(name, &value.to_string_lossy());
        }
        // Portage's defaults, then the user's settings, then the environment.
        for path in [
            "usr/share/portage/config/repos.conf",
            "etc/portage/repos.conf",
        ] {
            for root in roots.iter().rev() {
                add_files(&mut repos_conf, &root.join(path), notes);
            }
        }
        if let Some(text) = std::env::var_os("PORTAGE_REPOSITORIES") {
            repos_conf.add(&text.to_string_lossy());
        }
        Self { roots, repos_conf }
    }

    pub(crate) fn location(&self, name: &str) -> Option<PathBuf> {
        self.repos_conf.location(name).map(PathBuf::from)
    }

    /// Where a repository usually is.
    pub(crate) fn default_locations(&self, name: &str) -> Vec<PathBuf> {
        self.roots
            .iter()
            .map(|root| root.join("var/db/repos").join(name))
            .collect()
    }
}

fn below(root: &Path, absolute: &Path) -> PathBuf {
    root.join(absolute.strip_prefix("/").unwrap_or(absolute))
}

/// Reads a file, or a directory of files.
fn add_files(repos_conf: &mut ReposConf, start: &Path, notes: &Notes) {
    if !start.exists() {
        return;
    }
    let walk = ignore::WalkBuilder::new(start)
        .standard_filters(false)
        .follow_links(true)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(|entry| !is_skipped_by_portage(entry.file_name()))
        .build();
    for entry in walk {
        let text = match entry {
            Ok(entry) if entry.path().is_dir() => continue,
            Ok(entry) => reading::read_text(&Disk, entry.path()).map_err(|error| error.to_string()),
            Err(error) => Err(error.to_string()),
        };
        match text {
            Ok(text) => repos_conf.add(&text.unwrap_or_default()),
            Err(error) => notes.add(format!("skipped part of repos.conf: {error}")),
        }
    }
}
