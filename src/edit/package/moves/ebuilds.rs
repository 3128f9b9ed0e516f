//! Renames a package's ebuilds and rewrites their text. If the new name changes what an ebuild does, the user must
//! choose with `--pn old` or `--pn new`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::HashSet;

use super::directory::{MovedFile, PackageMove};
use super::distfiles::SourceDirectory;
use super::named_files::Consequences;
use crate::analysis::renaming::{Kept, RenamedEbuild, ScriptLine, keep};
use crate::edit::package::shared::doubts::Doubts;
use crate::mentions::SymbolicLink;
use crate::messages::Message;
use crate::plan::RepoContext;
use crate::store::{FileContent, Links, MAX_FILE_SIZE};
use crate::syntax::ebuild::Identity;
use crate::syntax::encoding::decode_any;
use crate::syntax::version::Version;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NameChoice {
    /// The ebuilds are rewritten so that they behave as they did under the old name.
    Old,
    /// Upstream has the new name too.
    New,
}

/// One of the package's ebuilds, which may be a link.
struct EbuildFile {
    /// The index in the package's list of `MovedFile`s.
    index: usize,
    /// The path before the move, from the repository's root.
    path: PathBuf,
    version: String,
}

/// Returns the other changes that the new name requires. There are none without `--pn new`.
pub(super) fn rename(
    repo: &RepoContext,
    moving: PackageMove,
    choice: Option<NameChoice>,
    files: &mut [MovedFile],
    links: &[SymbolicLink],
    doubts: &mut Doubts,
) -> Result<Consequences> {
    let by_text = name_ebuilds(repo, moving, files)?;
    // If the ebuilds are renamed already, the user has decided what the name means, and `--pn` is not needed.
    let is_settled = moving.source == moving.new && files.iter().all(|file| file.from == file.to);
    let paths: HashSet<&Path> = by_text
        .values()
        .flatten()
        .map(|ebuild| ebuild.path.as_path())
        .collect();
    let leads_elsewhere = |link: &&SymbolicLink| {
        link.target
            .as_deref()
            .is_none_or(|target| !paths.contains(target))
    };
    let foreign_links: HashSet<&Path> = links
        .iter()
        .filter(leads_elsewhere)
        .map(|link| link.path.as_path())
        .collect();

    let mut consequences = Consequences::default();
    for (text, ebuilds) in &by_text {
        let versions: Vec<Version> = ebuilds
            .iter()
            .filter_map(|ebuild| Version::parse(&ebuild.version))
            .collect();
        let identity = |name| Identity::of_package(name, *versions.first()?);
        let (Some(old), Some(new)) = (identity(moving.old), identity(moving.new)) else {
            continue;
        };
        let renamed = RenamedEbuild {
            text,
            old,
            new,
            versions: &versions,
            find_eclass: &|name| repo.facts.eclass(name),
        };
        let kept = keep(&renamed);
        let mut rewriting = renamed.with_own_category();
        match choice {
            None if is_settled => {}
            None => add_doubts(repo, &kept, &kept.causes, ebuilds, doubts),
            Some(NameChoice::New) if kept.causes.is_empty() && kept.doubts.is_empty() => {
                consequences.distfiles.keep(&renamed);
            }
            Some(NameChoice::New) => {
                if consequences.add(&renamed) == SourceDirectory::LeavesArchive {
                    doubt_source_directory(&renamed, ebuilds, doubts);
                }
            }
            Some(NameChoice::Old) => {
                add_doubts(repo, &kept, &[], ebuilds, doubts);
                rewriting = kept.rewriting;
            }
        }
        for ebuild in ebuilds.iter().filter(|_| !rewriting.passes.is_empty()) {
            if foreign_links.contains(ebuild.path.as_path()) {
                let problem = "an ebuild must be changed, but it is a symbolic link to a file that is not \
                     an ebuild of this package";
                doubts.at_path(
                    &ebuild.path,
                    Message::new(problem).help("replace the link with a regular file first"),
                );
            } else if !files[ebuild.index].file.is_link() {
                files[ebuild.index].passes.clone_from(&rewriting.passes);
            }
        }
    }
    Ok(consequences)
}

fn doubt_source_directory(renamed: &RenamedEbuild, ebuilds: &[EbuildFile], doubts: &mut Doubts) {
    let message =
        Message::new("after the move, `S` would contain the new package name, but the ebuild would still download the same archive")
            .help("pass --pn old, or first set `S` to the directory that the archive unpacks to");
    let line = renamed.line_with(&["S", "SRC_URI", "inherit"]).number;
    for ebuild in ebuilds {
        doubts.at_line(&ebuild.path, line, message.clone());
    }
}

/// Sets the new path of each ebuild, and groups the ebuilds by their text.
fn name_ebuilds(
    repo: &RepoContext,
    moving: PackageMove,
    files: &mut [MovedFile],
) -> Result<BTreeMap<String, Vec<EbuildFile>>> {
    let mut by_text = BTreeMap::<String, Vec<EbuildFile>>::new();
    let new_package = moving.new.rsplit('/').next().unwrap_or_default();
    for (index, file) in files.iter_mut().enumerate() {
        // In the new directory, an ebuild may have either name.
        let version_in = |package: &str| {
            Identity::of_path(&Path::new(package).join(&file.from))
                .map(|found| found.version.as_str().to_owned())
        };
        let Some(version) = version_in(moving.source)
            .or_else(|| version_in(moving.old))
            .filter(|_| file.from.iter().count() == 1)
        else {
            continue;
        };
        file.to = format!("{new_package}-{version}.ebuild").into();
        let path = Path::new(moving.source).join(&file.from);
        if let FileContent::Bytes(bytes) =
            repo.store
                .read(&repo.tree.root.join(&path), MAX_FILE_SIZE, Links::Follow)?
        {
            by_text
                .entry(decode_any(&bytes).0.into())
                .or_default()
                .push(EbuildFile {
                    index,
                    path,
                    version,
                });
        }
    }
    Ok(by_text)
}

/// `undecided` are the lines that need a `--pn` option, which the user has not given.
fn add_doubts(
    repo: &RepoContext,
    kept: &Kept,
    undecided: &[ScriptLine],
    ebuilds: &[EbuildFile],
    doubts: &mut Doubts,
) {
    let question = Message::new("the new name changes what the ebuilds do").help(
        "pass --pn old to write the old name into the ebuilds, or --pn new if upstream also \
         uses the new name",
    );
    if !undecided.is_empty() {
        doubts.require_decision();
    }
    let others = kept
        .doubts
        .iter()
        .map(|doubt| (&doubt.line, &doubt.message));
    for (line, message) in undecided.iter().map(|line| (line, &question)).chain(others) {
        match &line.eclass {
            Some(eclass) => {
                let root = if eclass.root == repo.tree.root {
                    Path::new("")
                } else {
                    &eclass.root
                };
                let source = eclass.source();
                let code = source.lines().nth(line.number - 1).unwrap_or_default();
                doubts.at_code(
                    &root.join(eclass.path()),
                    line.number,
                    code,
                    message.clone(),
                );
            }
            None => ebuilds
                .iter()
                .for_each(|ebuild| doubts.at_line(&ebuild.path, line.number, message.clone())),
        }
    }
}
