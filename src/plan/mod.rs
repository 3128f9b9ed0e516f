//! Runs the engine over the files. The report, the diff, the write and the commit are all views of the result.

pub mod assignment;
mod diagnostic;
mod file;

use std::io;
use std::path::{Path, PathBuf};

pub use diagnostic::{Diagnostic, IO};
pub use file::{Change, FilePlan};
use rayon::prelude::*;

use crate::progress::Progress;
use crate::repo::files::{self, Content, Links};
use crate::repo::target::{FileKind, Target};
use crate::repo::walk::Tree;
use crate::repo::{Facts, FactsError};
use crate::settings::Settings;

/// A tree, with all that is needed to work on it.
pub struct Site {
    pub tree: Tree,
    pub settings: Settings,
    pub facts: Facts,
    /// How the root is shown: as nothing, or from the current directory.
    pub shown_root: PathBuf,
}

/// Which findings are reported, and in which text they are placed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// All of them, in the original.
    Everything,
    /// Those that would remain, in the original.
    Preview,
    /// Those that remain, in the result.
    Result,
}

/// How much of a changed file stays in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keep {
    Nothing,
    Contents,
    /// Also what each rule did, for commit messages.
    Steps,
    /// Also the content after each rule.
    StepContents,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub view: View,
    pub keep: Keep,
    pub with_excerpts: bool,
    pub source: &'a dyn Source,
}

/// Where the contents to plan from are.
pub trait Source: Sync {
    /// What to plan from instead of the file at this real path, if not its content on disk.
    fn base(&self, path: &Path, on_disk: Option<&[u8]>) -> io::Result<Option<Vec<u8>>>;
}

pub struct Disk;

impl Source for Disk {
    fn base(&self, _: &Path, _: Option<&[u8]>) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }
}

#[derive(Default)]
pub struct Plan<'a> {
    /// The files that change, sorted by path.
    pub files: Vec<FilePlan<'a>>,
    pub diagnostics: Vec<Diagnostic>,
    /// The numbers of files that were looked at, and that change.
    pub checked: usize,
    pub changed: usize,
    /// As shown: what would be ours if it were a regular file.
    pub skipped: Vec<PathBuf>,
}

impl<'a> Plan<'a> {
    pub fn make(
        sites: &'a [Site],
        request: Request,
        progress: Progress,
    ) -> Result<Self, FactsError> {
        let targets = sites
            .iter()
            .flat_map(|site| {
                site.tree
                    .targets
                    .chunks(CHUNK)
                    .map(move |chunk| (site, chunk))
            })
            .collect::<Vec<_>>();
        let bar = progress.start(
            "Checking",
            sites.iter().map(|site| site.tree.targets.len()).sum(),
        );
        let plan_chunk = |&(site, chunk): &(&'a Site, &'a [Target])| {
            let mut plan = Self::default();
            for target in chunk {
                plan.read_and_add(site, target, request)?;
                bar.advance();
            }
            Ok(plan)
        };
        let mut whole = Self::default();
        for part in targets
            .par_iter()
            .map(plan_chunk)
            .collect::<Vec<Result<Self, FactsError>>>()
        {
            let part = part?;
            whole.files.extend(part.files);
            whole.diagnostics.extend(part.diagnostics);
            whole.skipped.extend(part.skipped);
            whole.checked += part.checked;
            whole.changed += part.changed;
        }
        whole.files.par_sort_unstable_by(|one, other| {
            one.change
                .shown
                .as_os_str()
                .cmp(other.change.shown.as_os_str())
        });
        whole.skipped.sort();
        Ok(whole)
    }

    fn read_and_add(
        &mut self,
        site: &'a Site,
        target: &'a Target,
        request: Request,
    ) -> Result<(), FactsError> {
        let path = site.tree.path_of(target);
        let read = files::read(&path, crate::engine::size_limit(target.kind), Links::Refuse)
            .and_then(|content| {
                let base = if let Content::Bytes(bytes) = &content {
                    request.source.base(&path, Some(bytes))?
                } else {
                    None
                };
                Ok((content, base))
            });
        match read {
            Ok((Content::Missing, _)) => {}
            Ok((Content::NotRegular, _)) => self.skipped.extend(
                (target.kind != FileKind::Projects).then(|| site.shown_root.join(&target.path)),
            ),
            Ok((Content::Bytes(bytes), None)) => self.add(site, target, &bytes, request)?,
            Ok((Content::Bytes(on_disk), Some(base))) => {
                self.add_edited(site, target, &base, &on_disk, request)?
            }
            Err(error) => self.fail(
                &site.shown_root.join(&target.path),
                format!("cannot read the file: {error}"),
            ),
        }
        Ok(())
    }

    pub fn fail(&mut self, shown: &Path, message: String) {
        self.diagnostics
            .push(Diagnostic::error(shown, 1, IO, message));
    }

    pub fn sort_diagnostics(&mut self) {
        self.diagnostics
            .par_sort_by(|one, other| one.order().cmp(&other.order()));
    }
}

/// Files are handed to the threads in runs of this many.
const CHUNK: usize = 64;
