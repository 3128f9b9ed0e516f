//! A temporary file with the new content, next to its target, so that one rename can replace the target.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown, symlink};
use std::path::{Path, PathBuf};

use crate::files::kind::TEMPORARY_ENDING;
use crate::git::blob::{Blob, FileMode};
use crate::syntax::manifest::hex_digest;

const EXECUTE_BITS: u32 = 0o111;
const READ_BITS: u32 = 0o444;
/// The longest file name, in bytes, that the usual file systems allow.
const MAX_NAME_LENGTH: usize = 255;

/// The leading dot hides the file from package managers, even in a `package.mask` directory.
pub(super) fn temporary_name(path: &Path) -> PathBuf {
    let own = path.file_name().unwrap_or_default();
    let mut name = OsString::from(".");
    if own.len() < MAX_NAME_LENGTH - TEMPORARY_ENDING.len() {
        name.push(own);
    } else {
        name.push(hex_digest::<sha2::Sha256>(own.as_bytes()));
    }
    name.push(TEMPORARY_ENDING);
    path.with_file_name(name)
}

/// The temporary file is removed when this is dropped, unless it has replaced its target.
pub(super) struct TemporaryFile {
    target: PathBuf,
    temporary: Option<PathBuf>,
}

/// The existing file whose owner and permissions the new file gets.
#[derive(Clone, Copy)]
pub(super) struct Model<'a> {
    pub(super) path: &'a Path,
    /// The file's mode before the plan. The permissions change only if the plan changes the mode.
    pub(super) mode: FileMode,
}

impl TemporaryFile {
    /// The caller must hold the repository's lock.
    pub(super) fn new(target: &Path, blob: &Blob, model: Option<Model>) -> io::Result<Self> {
        let temporary = temporary_name(target);
        let staged = Self {
            target: target.into(),
            temporary: Some(temporary.clone()),
        };
        match create(&temporary, blob, model) {
            // A killed run has left its temporary file behind.
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                fs::remove_file(&temporary)?;
                create(&temporary, blob, model)?;
            }
            result => result?,
        }
        Ok(staged)
    }

    pub(super) fn replace_target(mut self) -> io::Result<()> {
        if let Some(temporary) = &self.temporary {
            fs::rename(temporary, &self.target)?;
        }
        self.temporary = None;
        Ok(())
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            let _ = fs::remove_file(temporary);
        }
    }
}

fn create(path: &Path, blob: &Blob, model: Option<Model>) -> io::Result<()> {
    if blob.is_link() {
        return symlink(OsStr::from_bytes(&blob.content), path);
    }
    let old = match model.map(|model| model.path.symlink_metadata()) {
        Some(Ok(old)) if old.is_file() => Some(old),
        Some(Err(error)) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => None,
    };
    let permissions = match &old {
        Some(old) if model.is_some_and(|model| model.mode == blob.mode) => old.mode(),
        Some(old) => with_mode(old.mode(), blob.mode),
        // The umask still applies to these permissions.
        None => with_mode(0o666, blob.mode),
    };
    let mut file = OpenOptions::new()
        .write(true)
        .create_new(true)
        .mode(permissions & 0o777)
        .open(path)?;
    file.write_all(&blob.content)?;
    if let Some(old) = old {
        copy_owner(&old, &file, permissions)?;
    }
    Ok(())
}

/// As in git, whoever may read an executable file may run it.
fn with_mode(permissions: u32, mode: FileMode) -> u32 {
    if mode == FileMode::Executable {
        permissions | ((permissions & READ_BITS) >> 2)
    } else {
        permissions & !EXECUTE_BITS
    }
}

/// Gives `file` the owner and group of `old`, and exactly `permissions`.
fn copy_owner(old: &Metadata, file: &File, permissions: u32) -> io::Result<()> {
    let new = file.metadata()?;
    let has_other_owner = new.uid() != old.uid() || new.gid() != old.gid();
    if has_other_owner && fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
        // Only root may change the owner. Other users can still keep the group, if they are members of it.
        let _ = fchown(file, None, Some(old.gid()));
    }
    if new.mode() != permissions {
        file.set_permissions(Permissions::from_mode(permissions))?;
    }
    Ok(())
}
