//! A review for a terminal or a CI log.

use std::io::{self, Write};

use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

use super::sections::{PageOptions, PageSection, first_line, sections};
use crate::review::Review;

/// Longer labels do not push the column of the packages further to the right.
const MAX_LABEL_COLUMN: usize = 56;
/// A list of names is broken at this width, even in a pipe.
const LIST_WIDTH: usize = 100;
const INDENT: &str = "  ";
const DEEPER_INDENT: &str = "      ";

struct Page<'a> {
    out: &'a mut dyn Write,
    /// The maximum width of a line.
    width: usize,
}

/// `width` is the terminal's width, or `None` for a pipe.
pub(crate) fn write(
    out: &mut dyn Write,
    review: &Review,
    options: PageOptions,
    width: Option<usize>,
) -> io::Result<()> {
    let mut page = Page {
        out,
        width: width.unwrap_or(usize::MAX),
    };
    page.paragraph(&first_line(review, str::to_owned), "", "")?;
    let sections = sections(review, options);
    if !sections.is_empty() {
        writeln!(page.out)?;
    }
    sections
        .iter()
        .try_for_each(|section| page.section(section, options))
}

impl Page<'_> {
    fn section(&mut self, section: &PageSection, options: PageOptions) -> io::Result<()> {
        self.paragraph(&section.heading, "", INDENT)?;
        if section.rows.iter().any(|row| row.label.is_some()) {
            self.table(section)?;
        } else if options.is_verbose || !options.kinds.is_empty() {
            for place in section.rows.iter().flat_map(|row| &row.places) {
                self.paragraph(place, INDENT, DEEPER_INDENT)?;
            }
        } else {
            let names: Vec<&str> = section
                .rows
                .iter()
                .flat_map(|row| &row.places)
                .map(String::as_str)
                .collect();
            self.wrapped(
                &names.join(", "),
                INDENT,
                INDENT,
                self.width.min(LIST_WIDTH),
            )?;
        }
        if section.more > 0 {
            let more = format!(
                "and {} more; pass --kind {} to list them",
                section.more,
                section.kind.name()
            );
            self.paragraph(&more, INDENT, INDENT)?;
        }
        Ok(())
    }

    fn table(&mut self, section: &PageSection) -> io::Result<()> {
        let labels = section.rows.iter().filter_map(|row| row.label.as_deref());
        let widths = labels
            .map(display_width)
            .filter(|&width| width <= MAX_LABEL_COLUMN.min(self.width / 2));
        let column = widths.max().unwrap_or(0);
        for row in &section.rows {
            let label = row.label.as_deref().unwrap_or_default();
            let places = row.total.clone().unwrap_or_else(|| row.places.join(", "));
            let padding = " ".repeat(column.saturating_sub(display_width(label)));
            let line = format!("{label}{padding}  {places}");
            if INDENT.len() + display_width(&line) <= self.width {
                self.paragraph(line.trim_end(), INDENT, DEEPER_INDENT)?;
            } else {
                self.paragraph(
                    format!("{label}  {places}").trim_end(),
                    INDENT,
                    DEEPER_INDENT,
                )?;
            }
            for place in row.places.iter().filter(|_| row.total.is_some()) {
                self.paragraph(place, DEEPER_INDENT, DEEPER_INDENT)?;
            }
        }
        Ok(())
    }

    fn paragraph(&mut self, text: &str, first_indent: &str, next_indent: &str) -> io::Result<()> {
        self.wrapped(text, first_indent, next_indent, self.width)
    }

    fn wrapped(
        &mut self,
        text: &str,
        first_indent: &str,
        next_indent: &str,
        width: usize,
    ) -> io::Result<()> {
        let options = Options::new(width)
            .initial_indent(first_indent)
            .subsequent_indent(next_indent)
            .word_splitter(WordSplitter::NoHyphenation)
            .break_words(width == self.width);
        // GitHub's runner takes `##[` anywhere in a line for a command, and `::` at its start.
        for line in textwrap::wrap(&text.replace("##[", "##\\["), options) {
            match line.trim_start().strip_prefix("::") {
                Some(rest) => writeln!(
                    self.out,
                    "{:1$}\\::{rest}",
                    "",
                    (line.len() - line.trim_start().len()).saturating_sub(1)
                )?,
                None => writeln!(self.out, "{line}")?,
            }
        }
        Ok(())
    }
}
