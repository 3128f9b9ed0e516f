//! Changes that belong together. This is what the rules and the edits return.

use std::sync::Arc;

use foldhash::HashSet;

use super::change::{Change, Reason};
use super::subject::Subject;
use crate::engine::{Diagnostic, FileView, Step};
use crate::files::target::Target;
use crate::fix::Fix;
use crate::git::blob::Blob;
use crate::plan::repo_context::RepoContext;

/// The changes to one subject, such as a package. They are made all or not at all.
pub(crate) struct ChangeSet<'a> {
    pub(crate) repo: &'a RepoContext,
    pub(crate) subject: Subject,
    pub(crate) description: Description<'a>,
    pub(crate) bugs: Vec<BugTrailer>,
    /// The changes to the files that no other set changes, in a safe order of writing.
    pub(crate) changes: Vec<Change>,
    /// The files that the sets of other packages may change too.
    pub(crate) shared: Vec<Arc<SharedFile>>,
}

/// A line of a commit's message that names a Gentoo bug.
#[derive(Clone, Copy)]
pub(crate) struct BugTrailer {
    pub(crate) kind: TrailerKind,
    pub(crate) number: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum TrailerKind {
    Bug,
    /// The bug is closed because its package is removed.
    Closes,
}

/// The source of the commit message.
pub(crate) enum Description<'a> {
    /// The set changes one file, in these steps of the engine.
    Fixes {
        target: &'a Target,
        steps: Vec<Step>,
    },
    /// The commit's subject line, without the prefix that `Subject` gives.
    Summary(String),
}

impl<'a> ChangeSet<'a> {
    pub(crate) fn with_summary(
        repo: &'a RepoContext,
        subject: Subject,
        summary: String,
        changes: Vec<Change>,
    ) -> Self {
        Self {
            repo,
            subject,
            description: Description::Summary(summary),
            bugs: Vec::new(),
            changes,
            shared: Vec::new(),
        }
    }
}

/// Returns the next fixes to a shared file, given the packages whose change sets are applied.
pub(crate) type SharedEdit = Arc<dyn Fn(FileView, &HashSet<String>) -> Vec<Fix> + Send + Sync>;

/// A file that changes for many packages, such as a mask. Edited versions are not stored: each version
/// is computed from `original` when needed, in one run of the engine.
pub(crate) struct SharedFile {
    pub(crate) target: Target,
    original: Blob,
    command: &'static str,
    edit: SharedEdit,
    /// Shared files are written in ascending order of `position`.
    pub(crate) position: usize,
}

impl SharedFile {
    /// `None` unless a regular file is at the target's path.
    pub(crate) fn read(
        repo: &RepoContext,
        target: Target,
        command: &'static str,
        edit: &SharedEdit,
        position: usize,
    ) -> anyhow::Result<Option<Arc<Self>>> {
        let original = repo.read_file(&target.path)?.filter(|file| !file.is_link());
        Ok(original.map(|original| {
            Arc::new(Self {
                target,
                original,
                command,
                edit: Arc::clone(edit),
                position,
            })
        }))
    }

    /// The change from `original` to the file as it is after the change sets of `packages` are applied.
    pub(super) fn change_for(
        &self,
        repo: &RepoContext,
        packages: &HashSet<String>,
    ) -> Result<Change, Box<Diagnostic>> {
        let Self {
            target,
            original,
            command,
            edit,
            ..
        } = self;
        let after = repo.edited(target, original, command, |file| Ok(edit(file, packages)))?;
        Ok(Change::in_place(
            &target.path,
            Some(original.clone()),
            after,
            Reason::Content,
        ))
    }
}
