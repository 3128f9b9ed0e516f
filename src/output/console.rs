//! Standard output and standard error: colour, quiet, and pipes that close.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};
use clap::ColorChoice;

use crate::printable;
use crate::progress::Progress;

pub const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const NOTE: Style = AnsiColor::BrightCyan.on_default().bold();
pub const BOLD: Style = Style::new().bold();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Out,
    Err,
}

/// Whether a stream gets colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Palette {
    pub has_colour: bool,
}

impl Palette {
    pub fn paint(self, style: Style, text: impl std::fmt::Display) -> String {
        let style = if self.has_colour { style } else { Style::new() };
        format!("{style}{text}{style:#}")
    }
}

pub struct Console {
    colour: ColorChoice,
    is_quiet: bool,
    has_failed: AtomicBool,
}

impl Console {
    pub fn new(colour: ColorChoice, is_quiet: bool) -> Self {
        Self {
            colour,
            is_quiet,
            has_failed: AtomicBool::new(false),
        }
    }

    pub fn palette(&self, stream: Stream) -> Palette {
        let automatic = || match stream {
            Stream::Out => anstream::AutoStream::choice(&io::stdout()),
            Stream::Err => anstream::AutoStream::choice(&io::stderr()),
        };
        Palette {
            has_colour: self.colour == ColorChoice::Always
                || (self.colour == ColorChoice::Auto
                    && automatic() != anstream::ColorChoice::Never),
        }
    }

    pub fn output_is_terminal(&self) -> bool {
        io::stdout().is_terminal()
    }

    pub fn progress(&self) -> Progress {
        Progress::new(!self.is_quiet)
    }

    /// Bytes pass as they are. A closed pipe ends the output quietly, and changes no status.
    pub fn write(&self, stream: Stream, produce: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let sink: Box<dyn Write> = if stream == Stream::Out {
            Box::new(io::stdout().lock())
        } else {
            Box::new(io::stderr().lock())
        };
        let mut buffered = BufWriter::with_capacity(1 << 16, sink);
        if let Err(error) = produce(&mut buffered).and_then(|()| buffered.flush())
            && error.kind() != ErrorKind::BrokenPipe
            && !self.has_failed.swap(true, Ordering::Relaxed)
        {
            self.error(&format!("cannot write the output: {error}"));
        }
    }

    pub fn print(&self, text: &str) {
        self.write(Stream::Out, |out| out.write_all(text.as_bytes()));
    }

    /// Whether output was lost, as on a full disk.
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }

    pub fn error(&self, message: &str) {
        self.labelled(ERROR, "error", message);
    }

    pub fn note(&self, message: &str) {
        if !self.is_quiet {
            self.labelled(NOTE, "note", message);
        }
    }

    pub fn summary(&self, lines: &[String]) {
        if !self.is_quiet {
            self.write(Stream::Err, |out| {
                lines
                    .iter()
                    .try_for_each(|line| writeln!(out, "{}", printable::text(line)))
            });
        }
    }

    fn labelled(&self, style: Style, label: &str, message: &str) {
        let label = self.palette(Stream::Err).paint(style, label);
        self.write(Stream::Err, |out| {
            writeln!(out, "{label}: {}", printable::text(message))
        });
    }
}
