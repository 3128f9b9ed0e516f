//! Parses one tag, and records the faults inside the tag.

use super::syntax_fault::{SyntaxFault, escape_opening};
use crate::data::structure::{element_names, is_element_name};
use crate::fix::Edit;
use crate::messages::Message;
use crate::syntax::Span;
use crate::syntax::xml::text::is_space;

/// No tag of the format has nearly this many attributes. The limit keeps the time linear.
const MAX_ATTRIBUTES: usize = 16;
const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];

pub(crate) struct StartTag<'a> {
    pub name: &'a str,
    pub attributes: Vec<&'a str>,
    pub is_empty_element: bool,
    /// These faults count only if the text is read as a start tag.
    pub faults: Vec<SyntaxFault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flaw {
    NoOpeningBracket,
    NoClosingBracket,
    /// The start of the tag is mistyped, as in `</ name>` or `<\name>`.
    Garbled,
}

pub(crate) struct EndTag<'a> {
    pub name: &'a str,
    pub flaw: Option<Flaw>,
}

/// The name that a text starts with; empty if there is none.
fn leading_name(text: &str) -> &str {
    if !text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return "";
    }
    let rest =
        text.trim_start_matches(|next: char| next.is_alphanumeric() || "-_.:".contains(next));
    &text[..text.len() - rest.len()]
}

/// The element name that `text` starts with, if the format has that element and a `>` follows.
pub(crate) fn name_before_bracket(text: &str) -> Option<&str> {
    let name = leading_name(text);
    (text[name.len()..].starts_with('>') && is_element_name(name)).then_some(name)
}

/// Whether `text`, which starts with `<` but does not parse as a tag, looks too much like a tag to be plain text.
pub(crate) fn is_meant_as_tag(text: &str) -> bool {
    let after_bracket = &text["<".len()..];
    let name = leading_name(after_bracket);
    let rest = &after_bracket[name.len()..];
    let is_cut_off = rest.trim_start_matches(is_space).is_empty();
    is_cut_off
        || text.starts_with("</")
        || (is_element_name(name) && rest.starts_with(|next| is_space(next) || next == '>'))
}

/// The end tag at a `<`, and the offset after it.
pub(crate) fn end_tag(source: &str, at: usize) -> Option<(EndTag<'_>, usize)> {
    let after_slash = source[at + 1..]
        .trim_start_matches(' ')
        .strip_prefix(['/', '\\'])?;
    let named = after_slash.trim_start_matches(' ');
    let name_start = source.len() - named.len();
    let name = leading_name(named);
    let is_garbled = &source[at..name_start] != "</";
    if name.is_empty() || (is_garbled && !is_element_name(name)) {
        return None;
    }
    if let Some(rest) = named[name.len()..]
        .trim_start_matches(is_space)
        .strip_prefix('>')
    {
        let flaw = is_garbled.then_some(Flaw::Garbled);
        return Some((EndTag { name, flaw }, source.len() - rest.len()));
    }
    // The tag lacks its `>`, so the name may run into the following text.
    let known = element_names()
        .filter(|known| name.starts_with(known))
        .max_by_key(|known| known.len());
    let name = &name[..known.unwrap_or(name).len()];
    let up_to_next_tag = named[name.len()..]
        .split(['<', '\n'])
        .next()
        .unwrap_or_default();
    if is_garbled || up_to_next_tag.trim_end().ends_with('>') {
        return None;
    }
    let flaw = Some(Flaw::NoClosingBracket);
    Some((EndTag { name, flaw }, name_start + name.len()))
}

/// The start tag at a `<`, and the offset after it.
pub(crate) fn start_tag(source: &str, at: usize) -> Option<(StartTag<'_>, usize)> {
    let name = leading_name(&source[at + 1..]);
    if name.is_empty() {
        return None;
    }
    let mut tag = StartTag {
        name,
        attributes: Vec::new(),
        is_empty_element: false,
        faults: Vec::new(),
    };
    let mut done = at + 1 + name.len();
    while tag.attributes.len() <= MAX_ATTRIBUTES {
        let rest = source[done..].trim_start_matches(is_space);
        let next = source.len() - rest.len();
        if rest.starts_with('>') {
            return Some((tag, next + ">".len()));
        }
        if rest.starts_with("/>") {
            tag.is_empty_element = true;
            return Some((tag, next + "/>".len()));
        }
        if rest.starts_with('<') && is_element_name(name) {
            tag.faults.push(SyntaxFault {
                offset: done,
                message: Message::new(format!("the tag `<{name}` has no closing `>`"))
                    .help("add the `>`"),
                effect: format!("add the > of <{name}>"),
                edits: vec![Edit::insert(done, ">")],
            });
            return Some((tag, done));
        }
        if next == done {
            return None;
        }
        done = attribute(source, next, &mut tag)?;
    }
    None
}

/// Adds the attribute at the offset `at` to `tag`, and returns the offset after the attribute.
fn attribute<'a>(source: &'a str, at: usize, tag: &mut StartTag<'a>) -> Option<usize> {
    let name = leading_name(&source[at..]);
    if name.is_empty() {
        return None;
    }
    tag.attributes.push(name);
    let name_end = at + name.len();
    let rest = source[name_end..].trim_start_matches(is_space);
    let written = match rest.strip_prefix('=') {
        Some(after_sign) => after_sign.trim_start_matches(is_space),
        None if quoted_length(rest).is_some() && is_element_name(tag.name) => {
            tag.faults.push(SyntaxFault {
                offset: name_end,
                message: Message::new(format!(
                    "the attribute `{name}` has no `=` before its value"
                ))
                .help("add the `=`"),
                effect: format!("add = after {name}"),
                edits: vec![Edit::insert(name_end, "=")],
            });
            rest
        }
        None => return None,
    };
    let start = source.len() - written.len();
    let length = if let Some(length) = quoted_length(written) {
        length
    } else {
        let value = Span::new(start, start + unquoted_length(written)?);
        tag.faults.push(add_quotes(source, name, value)?);
        value.len()
    };
    let brackets: Vec<usize> = written[..length]
        .match_indices('<')
        .map(|(offset, _)| start + offset)
        .collect();
    if let Some(&first) = brackets.first() {
        tag.faults.push(SyntaxFault {
            offset: first,
            message: Message::new("`<` is not allowed in an attribute value").help("write `&lt;`"),
            effect: "escape a bare <".into(),
            edits: brackets.into_iter().map(escape_opening).collect(),
        });
    }
    Some(start + length)
}

/// The length, quotes included, of the value that `text` starts with. `None` unless the value is correctly quoted.
fn quoted_length(text: &str) -> Option<usize> {
    let quote = text
        .chars()
        .next()
        .filter(|first| matches!(first, '"' | '\''))?;
    let (value, rest) = text[1..].split_once(quote)?;
    // A value that has lost its closing quote runs on into the next tag.
    let runs_on = value.contains('<') && value.contains(['>', '\n']);
    let is_ended = rest.starts_with(|next| is_space(next) || matches!(next, '>' | '/' | '<'));
    (is_ended && !runs_on).then_some(value.len() + 2)
}

fn unquoted_length(text: &str) -> Option<usize> {
    let length = text.find(|next| is_space(next) || next == '>')?;
    let ends_empty_element = text[..length].ends_with('/') && text[length..].starts_with('>');
    Some(length - usize::from(ends_empty_element))
}

/// Quotes the value `written`, which may have a lone quote or curly quotes. `None` unless it is clearly one value.
fn add_quotes(source: &str, name: &str, written: Span) -> Option<SyntaxFault> {
    let value = written.trim(source, |character| QUOTES.contains(&character));
    // In `restrict=>=a/b-1` the value looks empty, but the first `>` is not the end of the tag.
    if value.is_empty() || value.of(source).contains(QUOTES) {
        return None;
    }
    Some(SyntaxFault {
        offset: written.start,
        message: Message::new("an attribute value must be in straight quotes")
            .help(format!("write `{name}=\"{}\"`", value.of(source))),
        effect: format!("put the value of {name}= in quotes"),
        edits: vec![
            Edit::replace(Span::new(written.start, value.start), "\""),
            Edit::replace(Span::new(value.end, written.end), "\""),
        ],
    })
}
