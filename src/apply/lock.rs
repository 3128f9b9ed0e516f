//! `flock` on a directory, so that two writing runs take turns. The kernel frees it however the run ends.

use std::fs::File;
use std::io;
use std::path::Path;

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;

pub struct DirectoryLock {
    _held: File,
}

impl DirectoryLock {
    /// Calls `on_wait` if another run has it, and waits.
    pub fn acquire(directory: &Path, on_wait: impl FnOnce()) -> io::Result<Self> {
        let file = File::open(directory)?;
        match flock(&file, FlockOperation::NonBlockingLockExclusive) {
            Err(Errno::WOULDBLOCK) => {
                on_wait();
                rustix::io::retry_on_intr(|| flock(&file, FlockOperation::LockExclusive))?;
            }
            // Some network file systems cannot lock a directory. The check for changes on disk still guards each file.
            Ok(()) | Err(Errno::NOLCK | Errno::BADF | Errno::NOTSUP) => {}
            Err(error) => return Err(error.into()),
        }
        Ok(Self { _held: file })
    }
}
