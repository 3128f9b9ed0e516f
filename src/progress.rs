//! A progress bar on standard error, which appears only on a terminal and after a second.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub struct Progress {
    is_shown: bool,
}

impl Progress {
    pub fn new(is_wanted: bool) -> Self {
        Self {
            is_shown: is_wanted && std::io::stderr().is_terminal(),
        }
    }

    pub fn start(self, activity: &'static str, total: usize) -> Bar {
        let style = self
            .is_shown
            .then(|| ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}, {eta} left").ok())
            .flatten();
        let bar = || {
            ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::hidden())
                .with_message(activity)
        };
        Bar(style.map(|style| bar().with_style(style.progress_chars("=> "))))
    }
}

/// Clears itself when dropped.
pub struct Bar(Option<ProgressBar>);

impl Bar {
    pub fn advance(&self) {
        if let Some(bar) = &self.0 {
            bar.inc(1);
            if bar.elapsed() > PATIENCE && bar.is_hidden() {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
        }
    }
}
