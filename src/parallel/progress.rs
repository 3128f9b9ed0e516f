//! A progress bar on standard error, which appears only on a terminal and after a second.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const TEMPLATE: &str = "{msg} [{bar:30}] {pos}/{len}, {eta} left";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Shown,
    Hidden,
}

impl Progress {
    pub(crate) fn on_terminal() -> Self {
        if std::io::stderr().is_terminal() {
            Self::Shown
        } else {
            Self::Hidden
        }
    }

    pub(crate) fn start(self, activity: &'static str, total: usize) -> Bar {
        if self == Self::Hidden {
            return Bar(None);
        }
        let style = ProgressStyle::with_template(TEMPLATE)
            .expect("the template is valid")
            .progress_chars("=> ");
        let bar = ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::hidden());
        Bar(Some(bar.with_message(activity).with_style(style)))
    }
}

/// Clears itself when dropped.
pub(crate) struct Bar(Option<ProgressBar>);

impl Bar {
    pub(crate) fn advance(&self) {
        let Some(bar) = &self.0 else { return };
        bar.inc(1);
        if bar.elapsed() > DELAY && bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shown_bar_counts() {
        let bar = Progress::Shown.start("Checking", 2);
        bar.advance();
        assert_eq!(bar.0.unwrap().position(), 1);
    }
}
