//! Finding a repository's masters on this machine.

use std::cell::OnceCell;
use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use super::{FactsError, Notes, Repository, Sources, files};
use crate::syntax::conf::ReposConf;

/// The masters that were found, nearest first, and the names of those that were not.
pub fn find(
    own: Option<&Repository>,
    sources: &Sources,
    notes: &Notes,
) -> Result<(Vec<Repository>, Vec<String>), FactsError> {
    let mut given = Vec::new();
    for path in &sources.masters {
        let cause = "--master needs the root of a repository, and this has no profiles/repo_name";
        given.push(open(path, notes)?.ok_or_else(|| FactsError::at(path, cause))?);
    }
    for path in &sources.possible_masters {
        given.extend(open(path, notes)?);
    }
    let search = Search {
        own,
        given: &given,
        repos_conf: OnceCell::new(),
        notes,
    };
    let (mut found, mut missing) = (Vec::<Repository>::new(), Vec::new());
    let mut wanted: VecDeque<String> = own
        .iter()
        .flat_map(|own| own.master_names.clone())
        .collect();
    let mut seen: HashSet<String> = own.iter().filter_map(|own| own.name.clone()).collect();
    let mut unnamed = given.iter();
    loop {
        let master = match wanted.pop_front() {
            Some(name) if !seen.insert(name.clone()) => continue,
            Some(name) => {
                let master = search.by_name(&name)?;
                missing.extend(master.is_none().then_some(name));
                master
            }
            // A path that nothing names is one more master, unless the config file just lists another place for one.
            None => match unnamed.next() {
                Some(extra)
                    if found
                        .iter()
                        .any(|known| known.name.is_some() && known.name == extra.name) =>
                {
                    continue;
                }
                Some(extra) => Some(extra.clone()),
                None => return Ok((found, missing)),
            },
        };
        if let Some(master) = master.filter(|master| {
            own.into_iter()
                .chain(&found)
                .all(|known| known.root != master.root)
        }) {
            wanted.extend(master.master_names.iter().cloned());
            found.push(master);
        }
    }
}

fn open(path: &Path, notes: &Notes) -> Result<Option<Repository>, FactsError> {
    path.canonicalize()
        .ok()
        .filter(|root| Repository::is_root(root))
        .map(|root| Repository::open(&root, notes))
        .transpose()
}

struct Search<'a> {
    own: Option<&'a Repository>,
    given: &'a [Repository],
    repos_conf: OnceCell<ReposConf>,
    notes: &'a Notes,
}

impl Search<'_> {
    fn by_name(&self, name: &str) -> Result<Option<Repository>, FactsError> {
        let named = self
            .given
            .iter()
            .find(|given| given.name.as_deref() == Some(name));
        if let Some(given) =
            named.or_else(|| self.given.iter().find(|given| given.answers_to(name)))
        {
            return Ok(Some(given.clone()));
        }
        let config_root = std::env::var_os("PORTAGE_CONFIGROOT")
            .filter(|root| !root.is_empty())
            .map_or_else(|| "/".into(), PathBuf::from);
        if let Some(location) = self
            .repos_conf
            .get_or_init(|| read_repos_conf(&config_root, self.notes))
            .location(name)
            && let Some(master) = open(Path::new(&location), self.notes)?
        {
            return Ok(Some(master));
        }
        let next_door = self
            .own
            .and_then(|own| own.root.parent())
            .map(|parent| parent.join(name));
        for guess in [config_root.join("var/db/repos").join(name)]
            .into_iter()
            .chain(next_door)
        {
            if let Some(master) = open(&guess, self.notes)?
                .filter(|master| master.name.is_none() || master.answers_to(name))
            {
                return Ok(Some(master));
            }
        }
        Ok(None)
    }
}

/// Portage's defaults, then the user's file or directory of files.
fn read_repos_conf(config_root: &Path, notes: &Notes) -> ReposConf {
    let mut conf = ReposConf::default();
    for start in [
        "usr/share/portage/config/repos.conf",
        "etc/portage/repos.conf",
    ]
    .map(|path| config_root.join(path))
    {
        let is_used =
            |entry: &ignore::DirEntry| !super::target::is_hidden_or_backup(entry.file_name());
        let walk = ignore::WalkBuilder::new(&start)
            .standard_filters(false)
            .follow_links(true)
            .sort_by_file_name(Ord::cmp)
            .filter_entry(is_used)
            .build();
        for entry in walk.filter(|_| start.exists()) {
            let text = match entry {
                Ok(entry) if entry.path().is_dir() => continue,
                Ok(entry) => files::read_text(entry.path()).map_err(|error| error.to_string()),
                Err(error) => Err(error.to_string()),
            };
            match text {
                Ok(text) => conf.add(&text.unwrap_or_default()),
                Err(error) => notes.add(format!("skipped part of repos.conf: {error}")),
            }
        }
    }
    conf
}
