//! Standard output and standard error: colour, quiet, and pipes that close.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

use crate::messages::{ListedRefusal, printable, wrapped_message};
use crate::parallel::Progress;

pub(crate) const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
pub(crate) const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const NOTE: Style = AnsiColor::BrightCyan.on_default().bold();
pub(crate) const BOLD: Style = Style::new().bold();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stream {
    Out,
    Err,
}

impl Stream {
    /// `None` unless the stream is a terminal.
    pub(crate) fn terminal_width(self) -> Option<usize> {
        const USUAL_WIDTH: usize = 80;
        let size = match self {
            Self::Out => rustix::termios::tcgetwinsize(io::stdout()),
            Self::Err => rustix::termios::tcgetwinsize(io::stderr()),
        };
        // A serial line does not know its width.
        Some(match size.ok()?.ws_col {
            0 => USUAL_WIDTH,
            width => width.into(),
        })
    }

    /// A line of a message as this stream gets it: safe to print, and wrapped if the stream is a terminal.
    pub(crate) fn fit(self, line: &str) -> String {
        let line = printable::text(line);
        match self.terminal_width() {
            Some(width) => wrapped_message(&line, width),
            None => line.into(),
        }
    }

    pub(crate) fn is_terminal(self) -> bool {
        match self {
            Self::Out => io::stdout().is_terminal(),
            Self::Err => io::stderr().is_terminal(),
        }
    }
}

/// Whether a stream gets colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Palette {
    Coloured,
    Plain,
}

impl Palette {
    pub(crate) fn paint(self, style: Style, text: &str) -> String {
        match self {
            Self::Coloured => format!("{style}{text}{style:#}"),
            Self::Plain => text.into(),
        }
    }
}

pub(crate) struct Console {
    colour: ColorChoice,
    is_quiet: bool,
    has_failed: AtomicBool,
}

impl Console {
    pub(crate) fn new(colour: ColorChoice, is_quiet: bool) -> Self {
        Self {
            colour,
            is_quiet,
            has_failed: AtomicBool::new(false),
        }
    }

    pub(crate) fn palette(&self, stream: Stream) -> Palette {
        let choice = match (self.colour, stream) {
            (ColorChoice::Auto, Stream::Out) => AutoStream::choice(&io::stdout()),
            (ColorChoice::Auto, Stream::Err) => AutoStream::choice(&io::stderr()),
            (given, _) => given,
        };
        if choice == ColorChoice::Never {
            Palette::Plain
        } else {
            Palette::Coloured
        }
    }

    /// Whether a person reads standard output, and no program.
    pub(crate) fn is_read_by_person(&self) -> bool {
        self.palette(Stream::Out) == Palette::Coloured || Stream::Out.is_terminal()
    }

    pub(crate) fn progress(&self) -> Progress {
        if self.is_quiet {
            Progress::Hidden
        } else {
            Progress::on_terminal()
        }
    }

    /// Writes the bytes unfiltered. A closed pipe ends the output quietly, and does not change the exit status.
    pub(crate) fn write(
        &self,
        stream: Stream,
        produce: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) {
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

    pub(crate) fn print(&self, text: &str) {
        self.write(Stream::Out, |out| out.write_all(text.as_bytes()));
    }

    /// Whether output was lost, as on a full disk.
    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }

    pub(crate) fn error(&self, message: &str) {
        self.labelled(ERROR, "error", message);
    }

    /// Prints each place on its own line. Consecutive reasons with the same help text share one `help` line.
    pub(crate) fn refusal(&self, refusal: &ListedRefusal) {
        for alike in refusal
            .reasons
            .chunk_by(|one, next| one.message.help == next.message.help)
        {
            for reason in alike {
                self.error(&reason.message.problem);
                self.write(Stream::Err, |out| {
                    reason
                        .places
                        .iter()
                        .try_for_each(|place| writeln!(out, "  {}", printable::text(place)))
                });
            }
            if let Some(help) = &alike[0].message.help {
                self.labelled(BOLD, "help", help);
            }
        }
        self.labelled(NOTE, "note", refusal.closing);
    }

    pub(crate) fn note(&self, message: &str) {
        if !self.is_quiet {
            self.labelled(NOTE, "note", message);
        }
    }

    /// Prints the lines of `--verbose`.
    pub(crate) fn details(&self, lines: &[String]) {
        for line in lines {
            self.labelled(BOLD, "info", line);
        }
    }

    pub(crate) fn summary(&self, lines: &[String]) {
        if !self.is_quiet {
            self.write(Stream::Err, |out| {
                lines
                    .iter()
                    .try_for_each(|line| writeln!(out, "{}", Stream::Err.fit(line)))
            });
        }
    }

    fn labelled(&self, style: Style, label: &str, message: &str) {
        let text = Stream::Err.fit(&format!("{label}: {message}"));
        let painted_label = self.palette(Stream::Err).paint(style, label);
        self.write(Stream::Err, |out| {
            writeln!(out, "{}", text.replacen(label, &painted_label, 1))
        });
    }
}
