//! The git repository that contains a tree. Its location, configuration and references are read with
//! the `git` program, because libgit2 interprets them differently. libgit2 reads objects, and does the rest only where the program is missing.

pub(crate) mod blob;
mod changes;
mod committed;
pub(crate) mod config;
mod error;
pub(crate) mod filters;
mod identity;
mod index;
mod libgit2;
mod object_id;
pub(crate) mod objects;
pub(crate) mod program;
mod reader;
mod sparse;
mod work_tree;

pub(crate) use changes::{ChangedFile, Difference, FileVersion, Revisions};
pub(crate) use committed::{CommittedFiles, has_ever_had};
pub(crate) use error::GitError;
pub(crate) use identity::{NoAuthor, author_in, commits_are_signed_off, identity_settings};
pub(crate) use index::{TrackedFile, Tracking, entries_to_commit, index_entries, tracked_among};
pub(crate) use libgit2::Libgit2Repository;
pub(crate) use object_id::ObjectId;
pub(crate) use reader::{ObjectReader, ObjectStream};
pub(crate) use sparse::{guess_top, is_sparse_checkout};
pub(crate) use work_tree::{Git, innermost, path_from};
