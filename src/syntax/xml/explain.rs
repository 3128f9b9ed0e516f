//! Puts the tokenizer's errors into words that name the cause.

use xmlparser::{Error, StreamError, TextPos};

use crate::syntax::SyntaxError;

pub const MISPLACED_DECLARATION: &str = "the XML declaration must be the first thing in the file, in lower case; move or delete this one";

pub fn explain(error: Error, source: &str) -> SyntaxError {
    let start = offset_of(error.pos(), source);
    let (cause, part) = match error {
        Error::UnknownToken(_) => {
            let message = match &source[start..] {
                rest if rest.starts_with("<?xml") => MISPLACED_DECLARATION,
                rest if rest.starts_with("<!DOCTYPE") => {
                    "a DOCTYPE may stand only once, before the root element; delete this one"
                }
                rest if rest
                    .get(..9)
                    .is_some_and(|word| word.eq_ignore_ascii_case("<!doctype")) =>
                {
                    "XML spells this `<!DOCTYPE`"
                }
                rest if rest.starts_with("<!") => {
                    "`<!` starts neither a comment (`<!--`) nor CDATA; correct it"
                }
                _ => "the file ends in the middle of a tag; restore the rest",
            };
            return SyntaxError::new(start, message);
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
    let find = |needle, skip: usize| {
        source
            .get(start + skip..)
            .and_then(|rest| rest.find(needle))
            .map_or(start, |at| start + skip + at)
    };
    let (offset, message) = match cause {
        StreamError::NonXmlChar(character, at) => (
            offset_of(at, source),
            format!(
                "the character U+{:04X} is not allowed in XML; delete it",
                u32::from(character)
            ),
        ),
        StreamError::InvalidCommentData | StreamError::InvalidCommentEnd => (
            find("--", "<!--".len()),
            "`--` is not allowed inside a comment; write `- -`, or close the comment".into(),
        ),
        StreamError::InvalidCharacterData => (
            find("]]>", 0),
            "`]]>` is not allowed in text; write `]]&gt;`".into(),
        ),
        StreamError::InvalidName if source[start..].starts_with("<<<<<<<") => {
            (start, "a merge conflict is left here; resolve it".into())
        }
        StreamError::InvalidName if matches!(error, Error::InvalidElement(..)) => (
            start,
            "`<` is not followed by a name; in text, write `&lt;`".into(),
        ),
        StreamError::InvalidName => (
            start,
            format!("a name is expected in this {part}; is a `>` missing?"),
        ),
        StreamError::InvalidQuote(_, at) => (
            offset_of(at, source),
            "an attribute's value must be in straight quotes".into(),
        ),
        StreamError::InvalidSpace(_, at) => (
            offset_of(at, source),
            "white space or `>` is expected here; if this is no tag, write `&lt;` for its `<`"
                .into(),
        ),
        StreamError::InvalidChar(b'<', b'"' | b'\'', at) => (
            offset_of(at, source),
            "`<` is not allowed in an attribute's value; write `&lt;`, or close the quote".into(),
        ),
        StreamError::InvalidChar(_, expected, at) => (
            offset_of(at, source),
            format!("`{}` is expected in this {part}", char::from(expected)),
        ),
        _ => (start, format!("this {part} is never closed")),
    };
    SyntaxError::new(offset, message)
}

fn offset_of(position: TextPos, source: &str) -> usize {
    let line_start: usize = source
        .split_inclusive('\n')
        .take(position.row as usize - 1)
        .map(str::len)
        .sum();
    source[line_start..]
        .char_indices()
        .nth(position.col as usize - 1)
        .map_or(source.len(), |(at, _)| line_start + at)
}
