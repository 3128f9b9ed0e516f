//! The paths from which each fact is read, so that `--since` knows which facts a change affects. A test checks
//! that loading a fact reads no other path.

use std::path::{Path, PathBuf};

use super::declared::Fact;
use super::sources::{
    ARCH_LIST, CATEGORIES, DESC_DIRECTORY, HERDS_XML, Sources, USE_DESC, real_path,
};
use crate::files::kind::{PROJECTS_XML, UPDATES};

impl Fact {
    pub(crate) const ALL: [Self; 12] = [
        Self::OwnVersions,
        Self::OwnEbuilds,
        Self::EbuildHints,
        Self::Packages,
        Self::Ebuilds,
        Self::Moves,
        Self::Projects,
        Self::Herds,
        Self::GlobalFlags,
        Self::Profiles,
        Self::History,
        Self::Today,
    ];

    /// Whether the fact is read from this path in a repository. Files in a package's own directory do not count,
    /// since a change there affects only the files that name that package.
    pub(crate) fn is_read_from(self, path: &Path) -> bool {
        let is = |name: &str| path == Path::new(name);
        let is_in_profiles = |name: &str| path.starts_with("profiles") && path.ends_with(name);
        match self {
            Self::OwnEbuilds | Self::Ebuilds => {
                path.starts_with("eclass") || path.starts_with("metadata/md5-cache")
            }
            Self::Packages => is(CATEGORIES),
            Self::Moves => path.starts_with(UPDATES),
            Self::Projects => is(PROJECTS_XML),
            Self::Herds => is(HERDS_XML),
            Self::GlobalFlags => {
                is(USE_DESC)
                    || is(ARCH_LIST)
                    || path.starts_with(DESC_DIRECTORY)
                    || is_in_profiles("make.defaults")
            }
            Self::Profiles => is_in_profiles("eapi") || is_in_profiles("parent"),
            Self::OwnVersions | Self::EbuildHints | Self::History | Self::Today => false,
        }
    }

    /// The canonical paths of the extra files that the options or the config file name for the fact.
    pub(crate) fn named_files(self, sources: &Sources) -> Vec<PathBuf> {
        let named = match self {
            Self::Projects => &sources.projects_xml[..],
            Self::Herds => &sources.herds_xml[..],
            _ => &[],
        };
        named.iter().map(|path| real_path(path)).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::io;
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::facts::{Facts, FactsError};
    use crate::files::tree::Tree;
    use crate::git::blob::FileMode;
    use crate::store::{DirectoryEntry, Disk, FileContent, Links, Store};

    /// The disk, with a list of the files that were read.
    #[derive(Default)]
    struct WatchedDisk(Mutex<Vec<PathBuf>>);

    impl Store for WatchedDisk {
        fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
            self.0.lock().unwrap().push(path.into());
            Disk.read(path, limit, links)
        }
        fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
            Disk.mode(path)
        }
        fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
            Disk.read_link(path)
        }
        fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
            Disk.list(directory)
        }
        fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
            Disk.existing(directory, paths)
        }
        fn is_complete(&self, _: &Path) -> bool {
            true
        }
    }

    /// Loads the fact. Returns false if the fact is read from no file outside a package directory.
    fn read(fact: Fact, facts: &Facts) -> Result<bool, FactsError> {
        match fact {
            Fact::OwnEbuilds | Fact::Ebuilds => drop(facts.all_ebuilds("a/b")?),
            Fact::Packages => drop(facts.packages().category_exists("a")?),
            Fact::Moves => drop(facts.moves()?),
            Fact::Projects => drop((facts.projects()?, facts.members()?)),
            Fact::Herds => drop(facts.herds()?),
            Fact::GlobalFlags => drop((facts.global_flags()?, facts.implicit_flags()?)),
            Fact::Profiles => {
                let profile = Path::new("profiles/base");
                facts.profile_syntax(profile)?;
                facts.own.as_ref().unwrap().has_foreign_parent(profile)?;
            }
            Fact::OwnVersions | Fact::EbuildHints | Fact::History | Fact::Today => {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[test]
    fn each_fact_reads_only_the_paths_that_it_names() {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path().canonicalize().unwrap();
        for (path, text) in [
            ("profiles/repo_name", "gentoo\n"),
            ("profiles/updates/1Q-2020", ""),
            ("profiles/desc/l10n.desc", ""),
            ("profiles/arch/x/make.defaults", ""),
            ("a/b/b-1.ebuild", "inherit e\n"),
        ] {
            std::fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            std::fs::write(root.join(path), text).unwrap();
        }
        for fact in Fact::ALL {
            let disk = Arc::new(WatchedDisk::default());
            let store: Arc<dyn Store> = disk.clone();
            let tree = Tree::of_file(&root.join("profiles/repo_name")).unwrap();
            let facts = Facts::load(&store, &tree, Sources::default()).unwrap();
            disk.0.lock().unwrap().clear();
            let has_files = read(fact, &facts).unwrap();
            let paths = disk.0.lock().unwrap();
            assert_eq!(has_files, !paths.is_empty(), "{fact:?}");
            for path in paths.iter().map(|path| path.strip_prefix(&root).unwrap()) {
                assert!(
                    path.starts_with("a/b") || fact.is_read_from(path),
                    "{fact:?} reads {}",
                    path.display()
                );
            }
        }
    }
}
