//! Lets the last steps of a commit finish, so that Ctrl-C and similar signals leave no git lock behind.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

/// The signals that ask a program to end are ignored until this is dropped.
pub(crate) struct IgnoredSignals {
    is_over: Arc<AtomicBool>,
}

impl IgnoredSignals {
    pub(crate) fn start() -> io::Result<Self> {
        let is_over = Arc::new(AtomicBool::new(false));
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&is_over))?;
        }
        Ok(Self { is_over })
    }
}

impl Drop for IgnoredSignals {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
    }
}
