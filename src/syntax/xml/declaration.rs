//! The `<?xml ...?>` declaration. It is parsed from bytes, since it names the file's encoding.

use crate::syntax::BOM;

pub(crate) struct Declaration<'a> {
    pub length: usize,
    pub encoding: Option<&'a str>,
}

pub(crate) fn starts_with_declaration(bytes: &[u8]) -> bool {
    matches!(
        bytes.strip_prefix(b"<?xml"),
        Some([b' ' | b'\t' | b'\n' | b'\r' | b'?', ..])
    )
}

/// Reads the declaration that `bytes` starts with, if it is well-formed.
pub(crate) fn parse(bytes: &[u8]) -> Option<Declaration<'_>> {
    let mut rest = bytes.strip_prefix(b"<?xml")?;
    let minor = pseudo_attribute(&mut rest, "version")?.strip_prefix("1.")?;
    let encoding = pseudo_attribute(&mut rest, "encoding");
    let standalone = pseudo_attribute(&mut rest, "standalone");
    let rest = skip_space(rest).strip_prefix(b"?>")?;

    let is_valid = !minor.is_empty()
        && minor.bytes().all(|byte| byte.is_ascii_digit())
        && encoding.is_none_or(is_encoding_name)
        && matches!(standalone, None | Some("yes" | "no"));
    is_valid.then_some(Declaration {
        length: bytes.len() - rest.len(),
        encoding,
    })
}

fn is_encoding_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
}

pub(crate) fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    parse(skip_space(
        bytes.strip_prefix(BOM.as_bytes()).unwrap_or(bytes),
    ))?
    .encoding
}

fn skip_space(bytes: &[u8]) -> &[u8] {
    &bytes[bytes
        .iter()
        .take_while(|&&byte| super::text::is_space(byte.into()))
        .count()..]
}

fn pseudo_attribute<'a>(bytes: &mut &'a [u8], name: &str) -> Option<&'a str> {
    let spaced = skip_space(bytes);
    if spaced.len() == bytes.len() {
        return None;
    }
    let assignment = skip_space(spaced.strip_prefix(name.as_bytes())?).strip_prefix(b"=")?;
    let [quote @ (b'"' | b'\''), rest @ ..] = skip_space(assignment) else {
        return None;
    };
    let length = rest.iter().position(|byte| byte == quote)?;
    let value = std::str::from_utf8(&rest[..length]).ok()?;
    *bytes = &rest[length + 1..];
    Some(value)
}
