//! The text of `-m`, cleaned up as git does, with the trailers separated from the body.

use super::body::WIDTH;
use crate::messages::{printable, wrapped};

const ELLIPSIS: &str = "...";
/// pkgcheck reports a longer line in the body.
const LONGEST_LINE: usize = 80;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct GivenMessage {
    pub summary: String,
    pub paragraphs: Vec<String>,
    /// Lines such as `Closes: URL`, which must stay last.
    pub trailers: Vec<String>,
}

impl GivenMessage {
    /// `room` is the number of characters that the summary may have.
    pub(crate) fn parse(text: &str, room: usize) -> Self {
        let lines: Vec<String> = text.trim().lines().map(tidy_line).collect();
        let Some((first, rest)) = lines.split_first() else {
            return Self::default();
        };
        let mut paragraphs: Vec<&[String]> = rest
            .split(String::is_empty)
            .filter(|paragraph| !paragraph.is_empty())
            .collect();
        let trailers = paragraphs.pop_if(|last| is_trailer_block(last));
        let mut message = Self {
            summary: cut(first, room),
            paragraphs: paragraphs.iter().map(|lines| paragraph(lines)).collect(),
            trailers: trailers.unwrap_or_default().into(),
        };
        // If the summary had to be cut, the body starts with its full text.
        if message.summary != *first {
            message
                .paragraphs
                .insert(0, paragraph(std::slice::from_ref(first)));
        }
        message
    }
}

/// A long line is wrapped, unless it is indented, as a quotation or a log is.
fn paragraph(lines: &[String]) -> String {
    let mut result = Vec::new();
    for line in lines {
        if line.chars().count() > LONGEST_LINE && !line.starts_with([' ', '\t']) {
            result.extend(wrapped(line, WIDTH));
        } else {
            result.push(line.clone());
        }
    }
    result.join("\n")
}

/// Keeps tabs, and escapes the other control characters.
fn tidy_line(line: &str) -> String {
    let pieces: Vec<_> = line.trim_end().split('\t').map(printable::text).collect();
    pieces.join("\t")
}

/// By git's rule: all lines are trailers, or a quarter are and one of them is a sign-off.
fn is_trailer_block(lines: &[String]) -> bool {
    let is_continuation = |line: &&String| line.starts_with([' ', '\t']);
    let entries: Vec<&String> = lines.iter().filter(|line| !is_continuation(line)).collect();
    let trailers = entries.iter().filter(|line| is_trailer(line)).count();
    let has_signoff = entries
        .iter()
        .any(|line| line.starts_with("Signed-off-by: "));
    trailers > 0 && (trailers == entries.len() || (has_signoff && 4 * trailers >= entries.len()))
}

fn is_trailer(line: &str) -> bool {
    let Some((token, _)) = line.split_once(':') else {
        return false;
    };
    let token = token.trim_end();
    !token.is_empty()
        && token
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

fn cut(text: &str, room: usize) -> String {
    if text.chars().count() <= room {
        return text.into();
    }
    let start: String = text.chars().take(room - ELLIPSIS.len()).collect();
    let whole_words = start
        .rsplit_once(' ')
        .map_or(start.as_str(), |(words, _)| words);
    format!("{whole_words}{ELLIPSIS}")
}
