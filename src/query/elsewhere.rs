//! Where else a package or an address stands, beyond the files that a command has looked at.

use std::path::{Path, PathBuf};

use anyhow::Result;
use regex::bytes::Regex;

use super::reading;
use crate::files::search;
use crate::files::target::Target;
use crate::files::tree::TreeKind;
use crate::files::walk::{Depth, Walk};
use crate::plan::{RepoContext, Workspace};
use crate::store::FileContent;
use crate::syntax::mask::Line;
use crate::text::{listed, printable};

/// The masks and sister files of a repository, sorted by path.
pub(crate) fn profile_files(repo: &RepoContext) -> Vec<Target> {
    if repo.tree.kind == TreeKind::LoneFiles {
        return Vec::new();
    }
    let walk = Walk::of(&[repo.tree.root.join("profiles")], Depth::Files);
    let mut targets: Vec<Target> = walk
        .trees
        .into_iter()
        .flat_map(|tree| tree.targets)
        .collect();
    targets.retain(|target| {
        target.kind.line_form().is_some() && !repo.settings.excludes(&target.path)
    });
    targets.sort_by(|one, other| one.path.cmp(&other.path));
    targets
}

/// Visits the package lines of a profile file, if it can be read.
pub(crate) fn for_each_line(repo: &RepoContext, target: &Target, visit: &mut dyn FnMut(&Line)) {
    if let Ok(FileContent::Bytes(bytes)) = reading::read(repo, target)
        && let Ok(file) = target
            .kind
            .parse_profile_file(&String::from_utf8_lossy(&bytes))
    {
        file.package_lines().for_each(visit);
    }
}

/// Says which other masks and sister files have one of these packages or specifications.
pub(crate) fn other_files(workspace: &Workspace, names: &[String]) -> Option<String> {
    let repo = workspace.repos.first().filter(|_| !names.is_empty())?;
    let names_one = |line: &Line| names.iter().any(|name| line.is_about(name));
    let mut options = Vec::new();
    for target in profile_files(repo) {
        let mut has_one = false;
        for_each_line(repo, &target, &mut |line| has_one |= names_one(line));
        if has_one && repo.tree.targets.iter().all(|own| own.path != target.path) {
            options.push(format!(
                "--file {}",
                printable::path(&repo.shown(&target.path))
            ));
        }
    }
    (!options.is_empty()).then(|| {
        format!(
            "{} stands in other files, which these options name: {}",
            names.join(" or "),
            listed(&options)
        )
    })
}

/// Says which files outside the packages have an address. News and advisories are records of the
/// past, and do not count.
pub(crate) fn other_places_of(repo: &RepoContext, email: &str) -> Result<Option<String>> {
    let address = Regex::new(&format!(
        r"(?i-u)(?:^|[^\w.+-]){}(?:$|[^\w.-]|\.\W)",
        regex::escape(email)
    ))?;
    let is_record =
        |path: &Path| path.starts_with("metadata/news") || path.starts_with("metadata/glsa");
    let mut files = Vec::<PathBuf>::new();
    for directory in ["metadata", "eclass", "profiles"] {
        files.extend(search::files_with(
            &repo.tree.root,
            directory.as_ref(),
            &|path, content| !is_record(path) && address.is_match(content),
        )?);
    }
    let shown: Vec<String> = files
        .iter()
        .map(|path| printable::path(&repo.shown(path)))
        .collect();
    Ok((!shown.is_empty()).then(|| format!("{email} still stands in {}", listed(&shown))))
}
