//! The temporary directory inside git's object directory, and the pack that is staged there. Git indexes the pack there
//! as it would in the real object directory, so the pack's files get the right permissions.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use rustix::fs::Access;

use super::checkout::Checkout;

/// The directory is removed when this is dropped.
pub(crate) struct TempDir {
    pub path: PathBuf,
}

impl TempDir {
    fn path_in(checkout: &Checkout) -> PathBuf {
        checkout.head.objects.join("glepfix-tmp")
    }

    pub(crate) fn create(checkout: &Checkout) -> Result<Self> {
        let path = Self::path_in(checkout);
        fs::create_dir(&path).with_context(|| format!("cannot create {}", path.display()))?;
        let directory = Self { path };
        // In a shared repository, another user must be able to delete the directory that a killed run leaves.
        let permissions = checkout.head.objects.metadata()?.permissions();
        let _ = fs::set_permissions(&directory.path, permissions);
        Ok(directory)
    }

    pub(crate) fn remove_leftover(checkout: &Checkout) -> Result<()> {
        let path = Self::path_in(checkout);
        match fs::remove_dir_all(&path) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(error).with_context(|| format!("cannot remove {}", path.display()))
            }
            _ => Ok(()),
        }
    }
}

impl Drop for TempDir {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}

/// A pack that git has checked and indexed, but cannot see yet.
pub(crate) struct StagedPack {
    /// The pack's files are `NAME.pack`, `NAME.idx` and `NAME.rev`.
    name: String,
    directory: TempDir,
}

impl StagedPack {
    pub(crate) fn new(checkout: &Checkout, pack: &[u8], directory: TempDir) -> Result<Self> {
        let objects = &checkout.head.objects;
        let packs = objects.join("pack");
        match rustix::fs::access(&packs, Access::WRITE_OK | Access::EXEC_OK) {
            Ok(()) | Err(rustix::io::Errno::NOENT) => {}
            Err(error) => bail!(
                "cannot write to {}: {}",
                packs.display(),
                std::io::Error::from(error)
            ),
        }
        let index_pack = checkout
            .writer("index-pack")
            .arg("--stdin")
            .env("GIT_OBJECT_DIRECTORY", &directory.path);
        let answer = checkout.run_writer(index_pack, pack)?;
        let answer = String::from_utf8_lossy(&answer);
        let hash = answer
            .split_whitespace()
            .nth(1)
            .context("`git index-pack` did not print the name of the pack")?;
        Ok(Self {
            name: format!("pack-{hash}"),
            directory,
        })
    }

    pub(crate) fn publish(&self, checkout: &Checkout) -> Result<()> {
        let staged = self.directory.path.join("pack");
        let packs = checkout.head.objects.join("pack");
        let context = || format!("cannot write to {}", packs.display());
        if !packs.exists() {
            return fs::rename(staged, &packs).with_context(context);
        }
        // Git sees a pack once its index is there, so the index is moved last.
        for ending in ["pack", "rev", "idx"] {
            let file = format!("{}.{ending}", self.name);
            // Git writes a reverse index only if it is configured to.
            if ending != "rev" || staged.join(&file).exists() {
                fs::rename(staged.join(&file), packs.join(&file)).with_context(context)?;
            }
        }
        Ok(())
    }
}
