//! The DOCTYPE. xmlparser rejects some legal internal subsets, so this module parses their outline
//! itself. Nothing in a subset is ever loaded or expanded.

use foldhash::HashSet;
use xmlparser::{Stream, StreamError};

use super::text::first_forbidden;
use crate::syntax::{Span, SyntaxError};

#[derive(Debug, Default)]
pub(crate) struct Doctype<'a> {
    pub(crate) span: Span,
    pub(crate) root: &'a str,
    pub(crate) url: Option<&'a str>,
    pub(crate) has_subset: bool,
    /// The general entities that the subset declares.
    pub(crate) entities: HashSet<&'a str>,
    /// The declarations of entities whose content is in another file.
    pub(crate) external_entities: Vec<Span>,
}

pub(crate) fn parse(source: &str, start: usize) -> Result<Doctype<'_>, SyntaxError> {
    let mut doctype = Doctype::default();
    let mut stream = Stream::from_substr(source, start..source.len());
    let result = read(&mut stream, &mut doctype);
    doctype.span = Span::new(start, stream.pos());
    if let Some(at) = first_forbidden(doctype.span.of(source)) {
        return Err(malformed(start + at));
    }
    if result.is_err() {
        return Err(malformed(stream.pos()));
    }
    Ok(doctype)
}

fn malformed(offset: usize) -> SyntaxError {
    SyntaxError::new(offset, "the DOCTYPE is malformed").help("correct it, or delete it")
}

fn read<'a>(stream: &mut Stream<'a>, doctype: &mut Doctype<'a>) -> Result<(), StreamError> {
    stream.skip_string(b"<!DOCTYPE")?;
    stream.consume_spaces()?;
    doctype.root = stream.consume_name()?.as_str();
    stream.skip_spaces();
    doctype.url = external_id(stream)?;
    stream.skip_spaces();
    doctype.has_subset = stream.try_consume_byte(b'[');
    while doctype.has_subset && !stream.try_consume_byte(b']') {
        subset_item(stream, doctype)?;
    }
    stream.skip_spaces();
    stream.consume_byte(b'>')
}

/// Reads a `SYSTEM` or `PUBLIC` identifier if there is one, and gives its URL.
fn external_id<'a>(stream: &mut Stream<'a>) -> Result<Option<&'a str>, StreamError> {
    let is_public = stream.starts_with(b"PUBLIC");
    if !is_public && !stream.starts_with(b"SYSTEM") {
        return Ok(None);
    }
    stream.advance("SYSTEM".len());
    stream.consume_spaces()?;
    if is_public {
        let is_public_id =
            |byte: u8| byte.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(&byte);
        if !literal(stream)?.bytes().all(is_public_id) {
            return Err(StreamError::InvalidExternalID);
        }
        stream.consume_spaces()?;
    }
    literal(stream).map(Some)
}

fn literal<'a>(stream: &mut Stream<'a>) -> Result<&'a str, StreamError> {
    let quote = stream.consume_quote()?;
    let value = stream.consume_bytes(|_, byte| byte != quote);
    stream.consume_byte(quote)?;
    Ok(value.as_str())
}

fn subset_item<'a>(stream: &mut Stream<'a>, doctype: &mut Doctype<'a>) -> Result<(), StreamError> {
    if stream.starts_with_space() {
        stream.skip_spaces();
        Ok(())
    } else if stream.try_consume_byte(b'%') {
        stream.skip_name()?;
        stream.consume_byte(b';')
    } else if stream.starts_with(b"<!--") {
        stream.advance("<!--".len());
        stream.skip_bytes(|ahead, _| !ahead.starts_with(b"--"));
        stream.skip_string(b"-->")
    } else if stream.starts_with(b"<?") {
        stream.skip_bytes(|ahead, _| !ahead.starts_with(b"?>"));
        stream.skip_string(b"?>")
    } else {
        markup_declaration(stream, doctype)
    }
}

fn markup_declaration<'a>(
    stream: &mut Stream<'a>,
    doctype: &mut Doctype<'a>,
) -> Result<(), StreamError> {
    let start = stream.pos();
    stream.skip_string(b"<!")?;
    let keyword = stream.consume_name()?.as_str();
    stream.consume_spaces()?;
    match keyword {
        "ENTITY" => {
            let is_parameter = stream.try_consume_byte(b'%');
            stream.skip_spaces();
            let name = stream.consume_name()?.as_str();
            stream.consume_spaces()?;
            if external_id(stream)?.is_some() {
                doctype
                    .external_entities
                    .push(Span::new(start, stream.pos()));
            } else {
                literal(stream)?;
            }
            if !is_parameter {
                doctype.entities.insert(name);
            }
        }
        "ELEMENT" | "ATTLIST" | "NOTATION" => {}
        _ => return Err(StreamError::InvalidName),
    }
    loop {
        stream.skip_bytes(|_, byte| !b"<>\"'".contains(&byte));
        if stream.try_consume_byte(b'>') {
            return Ok(());
        }
        literal(stream)?;
    }
}
