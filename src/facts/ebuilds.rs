//! What a package's ebuilds say: from the `md5-cache` where that is current, else from their text.

use std::path::PathBuf;
use std::sync::Arc;

use bstr::{ByteSlice, ByteVec};
use foldhash::HashSet;

use super::code::{Code, read};
use super::{Facts, FactsError, Repository};
use crate::store::{Disk, MIB};
use crate::syntax::atom::Atom;
use crate::syntax::ebuild::{self, Identity, Values, cache};
use crate::syntax::version::{self, Version};

/// Once a package's ebuilds and their values take this many bytes, older ebuilds are not read, and count as unsure.
const MAX_PACKAGE_SIZE: usize = 32 * MIB;

pub(crate) struct Ebuild {
    pub(crate) version: String,
    /// The text is empty if the ebuild cannot be read.
    pub(crate) source: String,
    pub(crate) values: Values,
}

impl Ebuild {
    fn unread(version: Version) -> Self {
        Self {
            version: version.as_str().into(),
            source: String::new(),
            values: Values::unsure(),
        }
    }

    /// Whether the ebuild matches, by its version, slot and subslot. `None` if that is not known.
    pub(crate) fn matches(&self, atom: &Atom) -> Option<bool> {
        if !atom.admits(Version::parse(&self.version)?) {
            return Some(false);
        }
        match atom.slot.unwrap_or_default().trim_end_matches(['=', '*']) {
            "" => Some(true),
            slot => self.values.has_slot(slot),
        }
    }

    /// True unless the ebuild is known not to match. `atom` is `None` if it does not parse.
    pub(crate) fn may_match(&self, atom: Option<Atom>) -> bool {
        atom.is_none_or(|atom| self.matches(&atom) != Some(false))
    }

    /// The ebuild's path from the root of its repository. `package` is its `category/package`.
    pub(crate) fn path(&self, package: &str) -> PathBuf {
        let name = package.rsplit('/').next().unwrap_or(package);
        format!("{package}/{name}-{}.ebuild", self.version).into()
    }

    /// Whether the ebuild builds upstream's newest commit instead of a release.
    pub(crate) fn is_live(&self) -> bool {
        self.version.contains("9999")
    }
}

/// Which repository has an ebuild.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holder {
    Own,
    Master,
}

impl Facts {
    /// The own repository's ebuilds of a package, the newest first.
    pub(crate) fn ebuilds(&self, qualified_name: &str) -> Result<Vec<Ebuild>, FactsError> {
        match &self.own {
            Some(own) => self.ebuilds_in(own, qualified_name),
            None => Ok(Vec::new()),
        }
    }

    pub(crate) fn master_ebuilds(&self, qualified_name: &str) -> Result<Vec<Ebuild>, FactsError> {
        let mut ebuilds = Vec::new();
        for master in &self.masters.found {
            ebuilds.extend(self.ebuilds_in(master, qualified_name)?);
        }
        Ok(ebuilds)
    }

    /// The ebuilds of a package in the repository and in its masters.
    pub(crate) fn all_ebuilds(&self, qualified_name: &str) -> Result<Vec<Ebuild>, FactsError> {
        let mut ebuilds = self.ebuilds(qualified_name)?;
        ebuilds.extend(self.master_ebuilds(qualified_name)?);
        Ok(ebuilds)
    }

    /// The flags that at least one ebuild of the package certainly has, in the repository or a master. Many
    /// profiles ask about the same package, so the result is cached.
    pub(super) fn known_flags(
        &self,
        qualified_name: &str,
    ) -> Result<Arc<HashSet<String>>, FactsError> {
        self.known_flags.get(qualified_name, || {
            let ebuilds = self.all_ebuilds(qualified_name)?;
            let flags = ebuilds
                .iter()
                .flat_map(|ebuild| ebuild.values.known_flags());
            Ok(Arc::new(flags.map(String::from).collect()))
        })
    }

    /// One repository's ebuilds of a package, the newest first.
    fn ebuilds_in(
        &self,
        repository: &Repository,
        qualified_name: &str,
    ) -> Result<Vec<Ebuild>, FactsError> {
        let Some((category, package)) = qualified_name.split_once('/') else {
            return Ok(Vec::new());
        };
        let versions = repository.versions(qualified_name)?;
        let mut ebuilds = Vec::new();
        let mut size = 0;
        for version in version::sorted(&versions).into_iter().rev() {
            let ebuild = if size < MAX_PACKAGE_SIZE {
                self.read_ebuild(
                    repository,
                    Identity {
                        category,
                        package,
                        version,
                    },
                )
            } else {
                Ebuild::unread(version)
            };
            size += ebuild.source.len() + ebuild.values.size();
            ebuilds.push(ebuild);
        }
        Ok(ebuilds)
    }

    /// The nearest repository with an ebuild that is known to match `atom`, including its slot.
    pub(crate) fn holder_of(&self, atom: &Atom) -> Result<Option<Holder>, FactsError> {
        if !self.packages().has_match(atom)? {
            return Ok(None);
        }
        let admits =
            |version: &str| Version::parse(version).is_some_and(|version| atom.admits(version));
        for (index, repository) in self.repositories().enumerate() {
            let has_match = match atom.slot_name() {
                None => repository
                    .versions(atom.name)?
                    .iter()
                    .any(|version| admits(version)),
                Some(slot) => self
                    .ebuilds_in(repository, atom.name)?
                    .iter()
                    .any(|ebuild| {
                        admits(&ebuild.version) && ebuild.values.known_slot() == Some(slot)
                    }),
            };
            if has_match {
                return Ok(Some(if index == 0 && self.own.is_some() {
                    Holder::Own
                } else {
                    Holder::Master
                }));
            }
        }
        Ok(None)
    }

    fn read_ebuild(&self, repository: &Repository, identity: Identity) -> Ebuild {
        let Identity {
            category,
            package,
            version,
        } = identity;
        let name = [package, "-", version.as_str()].concat();
        let Code::Bytes(bytes) = read(
            &*repository.store,
            repository,
            &format!("{category}/{package}/{name}.ebuild"),
        ) else {
            return Ebuild::unread(version);
        };
        let find_eclass = |name: &str| self.eclass(name);
        // Git usually ignores the cache, so read it from the disk. Checksums show whether an entry fits the store.
        let cached = read(
            &Disk,
            repository,
            &format!("metadata/md5-cache/{category}/{name}"),
        );
        let entry = self.current_entry(&cached, &bytes);
        let source = bytes.into_string_lossy();
        let values = match entry {
            // The cache does not record `EGIT_REPO_URI`.
            Some(entry) if entry.is_live() && source.contains("EGIT_REPO_URI") => Values {
                git_uri: ebuild::read(&source, identity, &find_eclass).git_uri,
                ..entry.values()
            },
            Some(entry) => entry.values(),
            None => ebuild::read(&source, identity, &find_eclass),
        };
        Ebuild {
            version: version.as_str().into(),
            source,
            values,
        }
    }

    /// The slot, eclasses and dependencies that an ebuild of the own repository would have with the text `source`.
    /// The dependencies include those of a cache entry made from `source`, even if an eclass has changed since.
    pub(crate) fn values_of(&self, identity: Identity, source: &[u8]) -> Values {
        let Identity {
            category,
            package,
            version,
        } = identity;
        let Some(own) = &self.own else {
            return Values::unsure();
        };
        let cached = read(
            &Disk,
            own,
            &format!(
                "metadata/md5-cache/{category}/{package}-{}",
                version.as_str()
            ),
        );
        if let Some(entry) = self.current_entry(&cached, source) {
            return Values {
                dependencies: entry.dependencies(),
                eclasses: entry
                    .eclass_names()
                    .filter_map(|name| self.eclass(name))
                    .collect(),
                ..entry.values()
            };
        }
        let mut values = ebuild::read(&source.to_str_lossy(), identity, &|name| self.eclass(name));
        if let Code::Bytes(bytes) = &cached
            && let Some(entry) = cache::CacheEntry::parse(bytes)
            && entry.is_made_from(source)
        {
            values.eclass_dependencies = values
                .eclass_dependencies
                .followed_by(&entry.dependencies());
        }
        values
    }

    /// The parsed cache entry. `None` unless its checksums match the ebuild and each eclass.
    fn current_entry<'a>(&self, cached: &'a Code, ebuild: &[u8]) -> Option<cache::CacheEntry<'a>> {
        let Code::Bytes(bytes) = cached else {
            return None;
        };
        let entry = cache::CacheEntry::parse(bytes)?;
        (entry.is_made_from(ebuild) && self.eclasses.are_current_in(&entry, self.origins()))
            .then_some(entry)
    }
}
