//! References in files that are read by lines: sets, the plain lists of a repository, and news.

use super::{Reference, in_script};
use crate::syntax::xml::text::lines;
use crate::syntax::{Span, after_bom};

/// The references in the part of each line that `part_of` picks.
fn in_lines<'a>(
    text: &'a str,
    wanted: &dyn Fn(&str) -> bool,
    part_of: impl Fn(&str) -> Option<Span>,
) -> Vec<Reference<'a>> {
    let mut references = Vec::new();
    let mut line_start = after_bom(text);
    for line in lines(&text[line_start..]) {
        if let Some(part) = part_of(line.content) {
            let offset = line_start + part.start;
            for found in in_script(part.of(line.content), wanted) {
                let span = Span::new(offset + found.span.start, offset + found.span.end);
                references.push(Reference { span, ..found });
            }
        }
        line_start += line.content.len() + line.ending.len();
    }
    references
}

pub(crate) fn in_set<'a>(text: &'a str, wanted: &dyn Fn(&str) -> bool) -> Vec<Reference<'a>> {
    in_lines(text, wanted, |line| Some(Span::new(0, line.len())))
}

/// The first word of each line, after any `-` or `*`.
pub(crate) fn in_list<'a>(text: &'a str, wanted: &dyn Fn(&str) -> bool) -> Vec<Reference<'a>> {
    in_lines(text, wanted, |line| {
        let rest = line.trim_start().trim_start_matches(['-', '*']);
        let start = line.len() - rest.len();
        Some(Span::new(
            start,
            start + rest.find(char::is_whitespace).unwrap_or(rest.len()),
        ))
    })
}

/// The `Display-If-Installed` lines of the header, which ends at the first blank line.
pub(crate) fn in_news_item<'a>(text: &'a str, wanted: &dyn Fn(&str) -> bool) -> Vec<Reference<'a>> {
    const KEY: &str = "Display-If-Installed:";
    let header = lines(text).take_while(|line| !line.content.trim().is_empty());
    let length = header
        .map(|line| line.content.len() + line.ending.len())
        .sum();
    in_lines(&text[..length], wanted, |line| {
        line.starts_with(KEY)
            .then(|| Span::new(KEY.len(), line.len()))
    })
}
