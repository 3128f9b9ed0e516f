//! Puts the tokenizer's errors into words that name the cause.

use xmlparser::{Error, StreamError, TextPos};

use crate::syntax::SyntaxError;

pub(crate) fn misplaced_declaration(offset: usize) -> SyntaxError {
    SyntaxError::new(
        offset,
        "the XML declaration must be the first thing in the file, and `<?xml` must be in lower case",
    )
    .help("move, correct or delete this declaration")
}

pub(crate) fn explain(error: Error, source: &str) -> SyntaxError {
    let start = offset_of(error.pos(), source);
    let (cause, part) = match error {
        Error::UnknownToken(_) => return unknown_token(source, start),
        Error::InvalidElement(StreamError::InvalidName, _)
            if !source[start..].starts_with("<<<<<<<") =>
        {
            return SyntaxError::new(start, "`<` is not followed by a name")
                .help("write `&lt;` for a `<` in text");
        }
        Error::InvalidComment(cause, _) => (cause, "comment"),
        Error::InvalidPI(cause, _) => (cause, "processing instruction"),
        Error::InvalidCdata(cause, _) => (cause, "CDATA section"),
        Error::InvalidCharData(cause, _) => (cause, "text"),
        Error::InvalidElement(cause, _)
        | Error::InvalidAttribute(cause, _)
        | Error::InvalidDeclaration(cause, _)
        | Error::InvalidDoctype(cause, _)
        | Error::InvalidEntity(cause, _) => (cause, "tag"),
    };
    invalid_token(cause, part, source, start)
}

fn unknown_token(source: &str, start: usize) -> SyntaxError {
    let rest = &source[start..];
    let keyword = rest.get(.."<!DOCTYPE".len()).unwrap_or_default();
    if rest.starts_with("<?xml") {
        misplaced_declaration(start)
    } else if keyword == "<!DOCTYPE" {
        SyntaxError::new(
            start,
            "only one DOCTYPE is allowed, and it must come before the root element",
        )
        .help("delete this DOCTYPE")
    } else if keyword.eq_ignore_ascii_case("<!DOCTYPE") {
        SyntaxError::new(start, "`<!DOCTYPE` must be written in upper case")
    } else if rest.starts_with("<!") {
        SyntaxError::new(
            start,
            "this `<!` does not start a comment or a CDATA section",
        )
        .help("write `<!--` or `<![CDATA[`")
    } else {
        SyntaxError::new(start, "the file ends in the middle of a tag")
            .help("restore the rest of the file")
    }
}

/// `part` names the kind of token, which starts at `start`.
fn invalid_token(cause: StreamError, part: &str, source: &str, start: usize) -> SyntaxError {
    match cause {
        StreamError::NonXmlChar(character, at) => {
            let code = u32::from(character);
            let problem = format!("the character U+{code:04X} is not allowed in XML");
            SyntaxError::new(offset_of(at, source), problem).help("delete it")
        }
        StreamError::InvalidCommentData | StreamError::InvalidCommentEnd => {
            let offset = find_from(source, start + "<!--".len(), "--").unwrap_or(start);
            SyntaxError::new(offset, "`--` is not allowed inside a comment")
                .help("write `- -`, or close the comment")
        }
        StreamError::InvalidCharacterData => {
            let offset = find_from(source, start, "]]>").unwrap_or(start);
            SyntaxError::new(offset, "`]]>` is not allowed in text").help("write `]]&gt;`")
        }

        StreamError::InvalidName => {
            SyntaxError::new(start, format!("a name is expected in this {part}"))
                .help("check whether a `>` is missing")
        }
        StreamError::InvalidQuote(_, at) => SyntaxError::new(
            offset_of(at, source),
            "an attribute value must be in straight quotes",
        ),
        StreamError::InvalidSpace(_, at) => {
            SyntaxError::new(offset_of(at, source), "white space or `>` is expected here")
                .help("if this is text and not a tag, write `&lt;` instead of `<`")
        }
        StreamError::InvalidChar(b'<', b'"' | b'\'', at) => SyntaxError::new(
            offset_of(at, source),
            "`<` is not allowed in an attribute value",
        )
        .help("write `&lt;`, or add the closing quote"),
        StreamError::InvalidChar(_, expected, at) => {
            let problem = format!("`{}` is expected in this {part}", char::from(expected));
            SyntaxError::new(offset_of(at, source), problem)
        }
        _ => SyntaxError::new(start, format!("this {part} is never closed")),
    }
}

fn find_from(source: &str, start: usize, needle: &str) -> Option<usize> {
    Some(start + source.get(start..)?.find(needle)?)
}

fn offset_of(position: TextPos, source: &str) -> usize {
    let lines_above = source.split_inclusive('\n').take(position.row as usize - 1);
    let line_start: usize = lines_above.map(str::len).sum();
    match source[line_start..]
        .char_indices()
        .nth(position.col as usize - 1)
    {
        Some((offset, _)) => line_start + offset,
        None => source.len(),
    }
}
