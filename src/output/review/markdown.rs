//! A review for a pull request's comment or a job's summary. Text from the repository is always in code
//! spans, where it creates no links and notifies nobody.

use std::io::{self, Write};

use super::sections::{PageOptions, PageRow, PageSection, first_line, sections};
use crate::review::Review;

/// GitHub refuses a comment of over 65,536 characters. This leaves room for the headings.
const MAX_ROW_BYTES: usize = 54_000;

pub(crate) fn write(out: &mut dyn Write, review: &Review, options: PageOptions) -> io::Result<()> {
    writeln!(out, "{}", first_line(review, code))?;
    let sections = sections(review, options);
    let room = if options.is_verbose {
        usize::MAX
    } else {
        MAX_ROW_BYTES / sections.len().max(1)
    };
    sections
        .iter()
        .try_for_each(|section| write_section(out, section, room))
}

/// The rows take at most `room` bytes.
fn write_section(out: &mut dyn Write, section: &PageSection, mut room: usize) -> io::Result<()> {
    writeln!(out, "\n### {}\n", section.heading)?;
    let mut more = section.more + section.rows.len();
    for row in &section.rows {
        let item = item(row);
        let Some(left) = room.checked_sub(item.len()) else {
            break;
        };
        room = left;
        more -= 1;
        out.write_all(item.as_bytes())?;
    }
    if more > 0 {
        // `--kind` lifts the limit of ten rows, and only `-v` lifts the limit of the page's size.
        let options = format!("-v --kind {}", section.kind.name());
        writeln!(
            out,
            "- and {more} more; add {} to the command to list them",
            code(&options)
        )?;
    }
    Ok(())
}

fn item(row: &PageRow) -> String {
    let places: Vec<String> = row.places.iter().map(|place| code(place)).collect();
    let places = match (&row.total, places.join(", ")) {
        (Some(total), names) if names.is_empty() => total.clone(),
        (Some(total), names) => format!("{total}: {names}"),
        (None, names) => names,
    };
    match &row.label {
        Some(label) if places.is_empty() => format!("- {}\n", code(label)),
        Some(label) => format!("- {} in {places}\n", code(label)),
        None => format!("- {places}\n"),
    }
}

/// Wraps `text` in a code span. The fence has more backticks than any run in `text`, so `text` cannot end the span.
fn code(text: &str) -> String {
    let longest_run = text
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let padding = if longest_run > 0 || text.is_empty() {
        " "
    } else {
        ""
    };
    [&fence, padding, text, padding, &fence].concat()
}
