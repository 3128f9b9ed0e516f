//! Where Portage has its repositories on this machine.

use std::path::{Path, PathBuf};

use super::store::Disk;
use super::target::is_hidden_or_backup;
use super::{Notes, files};
use crate::syntax::conf::ReposConf;

pub(crate) struct Portage {
    config_root: PathBuf,
    repos_conf: ReposConf,
}

impl Portage {
    pub(crate) fn read(notes: &Notes) -> Self {
        let config_root = match std::env::var_os("PORTAGE_CONFIGROOT") {
            Some(root) if !root.is_empty() => PathBuf::from(root),
            _ => PathBuf::from("/"),
        };
        let mut repos_conf = ReposConf::default();
        // Portage's defaults, then the user's settings.
        for path in [
            "usr/share/portage/config/repos.conf",
            "etc/portage/repos.conf",
        ] {
            add_files(&mut repos_conf, &config_root.join(path), notes);
        }
        Self {
            config_root,
            repos_conf,
        }
    }

    pub(crate) fn location(&self, name: &str) -> Option<PathBuf> {
        self.repos_conf.location(name).map(PathBuf::from)
    }

    /// Where a repository usually is.
    pub(crate) fn default_locations(&self, name: &str) -> Vec<PathBuf> {
        vec![self.config_root.join("var/db/repos").join(name)]
    }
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
        .filter_entry(|entry| !is_hidden_or_backup(entry.file_name()))
        .build();
    for entry in walk {
        let text = match entry {
            Ok(entry) if entry.path().is_dir() => continue,
            Ok(entry) => files::read_text(&Disk, entry.path()).map_err(|error| error.to_string()),
            Err(error) => Err(error.to_string()),
        };
        match text {
            Ok(text) => repos_conf.add(&text.unwrap_or_default()),
            Err(error) => notes.add(format!("skipped part of repos.conf: {error}")),
        }
    }
}
