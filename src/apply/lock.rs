//! `flock` on a directory, so that two writing runs take turns. The lock is released when the process ends.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::path::Path;

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;

pub(crate) struct DirectoryLock {
    directory: File,
}

impl DirectoryLock {
    /// Calls `on_wait` if another run has the lock, and waits.
    pub(crate) fn acquire(directory: &Path, on_wait: impl FnOnce()) -> io::Result<Self> {
        let file = File::open(directory)?;
        match flock(&file, FlockOperation::NonBlockingLockExclusive) {
            Err(Errno::WOULDBLOCK) => {
                on_wait();
                rustix::io::retry_on_intr(|| flock(&file, FlockOperation::LockExclusive))?;
            }
            // Some network file systems cannot lock a directory. Each file is still checked for
            // changes before it is replaced.
            Ok(()) | Err(Errno::NOLCK | Errno::BADF | Errno::NOTSUP) => {}
            Err(error) => return Err(error.into()),
        }
        Ok(Self { directory: file })
    }

    /// A child process that is started while the returned descriptor is open holds the lock too. If
    /// glepfix is killed, the next run then waits for that child.
    pub(crate) fn share_with_children(&self) -> io::Result<OwnedFd> {
        Ok(rustix::io::dup(&self.directory)?)
    }
}
