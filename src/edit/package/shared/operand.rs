//! A package on the command line: `category/name`, or its directory.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::facts::Facts;
use crate::files::kind::package_name;
use crate::files::locate::RepositoryPath;
use crate::git::CommittedFiles;
use crate::plan::RepoContext;

/// Packages of one repository.
pub(crate) struct Operands {
    pub(crate) root: PathBuf,
    pub(crate) names: Vec<String>,
}

impl Operands {
    /// The repository is that of the first directory in `given`, or else that of the current directory.
    pub(crate) fn of(given: &[PathBuf]) -> Result<Self> {
        let mut root = None;
        let mut names = Vec::new();
        for path in given {
            if let Some(name) = package_name(path).filter(|_| !path.is_dir()) {
                names.push(name.into());
                continue;
            }
            let location = RepositoryPath::of(path)?;
            let Some((location, name)) = location
                .as_ref()
                .and_then(|found| Some((found, package_name(&found.inside)?)))
            else {
                bail!(
                    "`{}` is not a valid package; give category/name without a version, or the \
                     directory of the package",
                    path.display()
                );
            };
            if *root.get_or_insert_with(|| location.root.clone()) != location.root {
                bail!(
                    "{} is in another repository; run the command separately for each repository",
                    path.display()
                );
            }
            names.push(name.into());
        }
        let outside = "found no Gentoo repository here; run glepfix inside a repository, or give the \
             package's directory";
        let root = match root {
            Some(root) => root,
            None => RepositoryPath::of(Path::new("."))?.context(outside)?.root,
        };
        Ok(Self { root, names })
    }
}

/// The error for a package that the repository does not have.
pub(crate) fn why_missing(facts: &Facts, name: &str) -> Result<String> {
    if facts.holders_of(name)?.master {
        return Ok(format!(
            "{name} is only in a master, and glepfix never changes a master; run the command \
             inside that repository"
        ));
    }
    let advice = facts
        .packages()
        .similar(name)?
        .map_or("check the spelling".into(), |similar| {
            format!("did you mean `{similar}`?")
        });
    Ok(format!("this repository has no package {name}; {advice}"))
}

/// Refuses a package that the repository does not have, unless a killed run may have deleted it.
pub(crate) fn require_own(repo: &RepoContext, name: &str) -> Result<()> {
    let root = &repo.tree.root;
    let category = name.split('/').next().unwrap_or(name);
    let exists = |path: &str| {
        repo.store
            .existing(root, vec![path.into()])
            .map(|found| !found.is_empty())
    };
    // An interrupted deletion leaves an empty directory. After a finished deletion, git still has the files.
    if exists(name)? || (exists(category)? && repo.store.list(&root.join(category))?.is_empty()) {
        return Ok(());
    }
    let committed = CommittedFiles::below(root, &[Path::new(name)])?;
    if committed.is_some_and(|files| files.has_file_below(&root.join(name))) {
        return Ok(());
    }
    bail!(why_missing(&repo.facts, name)?)
}
