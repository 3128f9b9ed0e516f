//! Which changes go into which commit.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::Path;

use crate::engine::Step;
use crate::plan::FilePlan;
use crate::repo::target::{FileKind, Place};
use crate::settings::CommitBy;
use crate::syntax::manifest;

/// What a commit is about, in the words of GLEP 66.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope<'a> {
    Category(&'a OsStr),
    Package(&'a OsStr, &'a OsStr),
    Profiles,
    Everything,
}

impl Scope<'_> {
    fn widened(self) -> Self {
        if let Self::Package(category, _) = self {
            Self::Category(category)
        } else {
            self
        }
    }

    /// The narrowest scope that holds both.
    pub fn with(self, other: Self) -> Self {
        [(self, other), (self.widened(), other.widened())]
            .into_iter()
            .find(|(one, other)| one == other)
            .map_or(Self::Everything, |(both, _)| both)
    }
}

/// Some consecutive steps of one file.
pub struct Part<'a> {
    pub file: &'a FilePlan<'a>,
    pub steps: &'a [Step],
}

impl<'a> Part<'a> {
    pub fn scope(&self) -> Scope<'a> {
        let mut directories = self.file.change.path.iter().rev().skip(1);
        match (
            self.file.target.kind,
            directories.next(),
            directories.next(),
        ) {
            (FileKind::Metadata(Place::Category), Some(category), _) => Scope::Category(category),
            (FileKind::Metadata(_), Some(package), Some(category)) => {
                Scope::Package(category, package)
            }
            _ => Scope::Profiles,
        }
    }

    /// The file after these steps, and a Manifest that is right for it.
    pub fn contents(&self) -> impl Iterator<Item = (&'a Path, Cow<'a, [u8]>)> + use<'a> {
        let content = self
            .steps
            .last()
            .and_then(|step| step.content.as_deref())
            .unwrap_or(&self.file.change.after);
        // The plan has updated this Manifest once, so it can be done.
        let manifest = self.file.manifest.as_ref().and_then(|old| {
            Some((
                old.path.as_path(),
                manifest::updated(&old.before, content).ok()??.into(),
            ))
        });
        manifest
            .into_iter()
            .chain([(self.file.change.path.as_path(), content.into())])
    }
}

pub fn of<'a>(files: &[&'a FilePlan<'a>], by: CommitBy) -> Vec<Vec<Part<'a>>> {
    let mut batches = BTreeMap::<_, Vec<Part>>::new();
    for &file in files {
        for steps in file
            .steps
            .chunks(if by == CommitBy::Rule { 1 } else { usize::MAX })
        {
            let (part, root) = (Part { file, steps }, Some(&file.site.tree.root));
            let (turn, root, scope) = match by {
                CommitBy::Package => (None, root, part.scope()),
                CommitBy::Category => (None, root, part.scope().widened()),
                CommitBy::Rule => (steps.first().map(|step| step.turn), None, Scope::Everything),
                CommitBy::Run => (None, None, Scope::Everything),
            };
            batches.entry((turn, root, scope)).or_default().push(part);
        }
    }
    batches.into_values().collect()
}
