//! Lossless decoding and encoding of files. A byte order mark stays in the text as U+FEFF.

use std::borrow::Cow;

use super::xml::declaration::declared_encoding;
use super::{BOM, SyntaxError};

const SAVE_AS_UTF8: &str = "save the file as UTF-8";
const SAVE_AND_DECLARE: &str = "save the file as UTF-8, and declare `encoding=\"UTF-8\"`";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Be,
    Utf16Le,
    Ascii,
    Latin1,
    SingleByte(&'static encoding_rs::Encoding),
}

pub(crate) struct Decoded<'a> {
    /// After an error, this is a best-effort decoding, good enough to show where the error is.
    pub text: Cow<'a, str>,
    pub encoding: Encoding,
    pub error: Option<DecodeError>,
}

pub(crate) enum DecodeError {
    /// The file claims to be UTF-8, but has invalid bytes. `Decoded::text` has those bytes decoded as Windows-1252.
    Latin1InUtf8(SyntaxError),
    Unreadable(SyntaxError),
}

/// Decodes an XML file by its byte order mark, else by its declaration.
pub(crate) fn decode_xml(bytes: &[u8]) -> Decoded<'_> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return unreadable(
                bytes,
                "the file is in UTF-32, which glepfix cannot read".into(),
                SAVE_AS_UTF8,
            );
        }
        [0xff, 0xfe, ..] => return decode_utf16(bytes, Encoding::Utf16Le),
        [0xfe, 0xff, ..] => return decode_utf16(bytes, Encoding::Utf16Be),
        [b'<', 0, ..] | [0, b'<', ..] => {
            let problem = "the file looks like UTF-16 without a byte order mark";
            return unreadable(bytes, problem.into(), SAVE_AS_UTF8);
        }
        _ => {}
    }
    // An editor that writes a UTF-8 byte order mark has written UTF-8, whatever the declaration says.
    if bytes.starts_with(BOM.as_bytes()) {
        return decode_utf8(bytes);
    }
    let Some(label) = declared_encoding(bytes) else {
        return decode_utf8(bytes);
    };
    match Encoding::named(label) {
        Some(Encoding::Utf8) => decode_utf8(bytes),
        Some(encoding) => decode_single_byte(bytes, encoding, label),
        None => {
            let problem = format!("cannot read the file in its declared encoding, `{label}`");
            unreadable(bytes, problem, SAVE_AND_DECLARE)
        }
    }
}

impl Encoding {
    pub(crate) fn named(label: &str) -> Option<Self> {
        let is = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(label));
        if is(&["utf-8", "utf8"]) {
            Some(Self::Utf8)
        } else if is(&["us-ascii", "ascii"]) {
            Some(Self::Ascii)
        } else if is(&[
            "iso-8859-1",
            "iso8859-1",
            "iso_8859-1",
            "latin1",
            "latin-1",
            "l1",
        ]) {
            // encoding_rs reads these names as Windows-1252, as browsers do. XML parsers do not.
            Some(Self::Latin1)
        } else {
            encoding_rs::Encoding::for_label(label.as_bytes())
                .filter(|found| found.is_single_byte())
                .map(Self::SingleByte)
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Be | Self::Utf16Le => "UTF-16",
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::SingleByte(encoding) => encoding.name(),
        }
    }

    /// A character that the encoding cannot represent is written as a character reference.
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Ascii => encode_up_to(text, 0x7f),
            Self::Latin1 => encode_up_to(text, 0xff),
            Self::SingleByte(encoding) => encoding.encode(text).0.into_owned(),
        }
    }
}

fn encode_up_to(text: &str, highest: u8) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u8::try_from(character) {
            Ok(byte) if byte <= highest => bytes.push(byte),
            _ => bytes.extend(format!("&#{};", u32::from(character)).bytes()),
        }
    }
    bytes
}

pub(crate) fn mixed_with_utf8(declared: Encoding) -> SyntaxError {
    let problem = format!(
        "the file mixes UTF-8 with its declared encoding, {}",
        declared.name()
    );
    SyntaxError::new(0, problem).help(SAVE_AND_DECLARE)
}

fn unreadable<'a>(bytes: &'a [u8], problem: String, help: &'static str) -> Decoded<'a> {
    let error = DecodeError::Unreadable(SyntaxError::new(0, problem).help(help));
    Decoded {
        text: String::from_utf8_lossy(bytes),
        encoding: Encoding::Utf8,
        error: Some(error),
    }
}

fn decode_utf8(bytes: &[u8]) -> Decoded<'_> {
    let offset = match std::str::from_utf8(bytes) {
        Ok(text) => {
            return Decoded {
                text: text.into(),
                encoding: Encoding::Utf8,
                error: None,
            };
        }
        Err(error) => error.valid_up_to(),
    };
    if bytes.contains(&0) {
        let problem = "the file is binary, not XML";
        return unreadable(bytes, problem.into(), "restore it from version control");
    }
    // Such files often mix encodings, so the valid UTF-8 parts must not be transcoded again.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(
            &encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(chunk.invalid())
                .0,
        );
    }
    let byte = bytes[offset];
    let problem = format!("the file should be UTF-8, but byte 0x{byte:02X} is not valid UTF-8");
    let error = Some(DecodeError::Latin1InUtf8(
        SyntaxError::new(offset, problem).help(SAVE_AS_UTF8),
    ));
    Decoded {
        text: text.into(),
        encoding: Encoding::Utf8,
        error,
    }
}

fn decode_utf16(bytes: &[u8], encoding: Encoding) -> Decoded<'_> {
    let codec = if encoding == Encoding::Utf16Be {
        encoding_rs::UTF_16BE
    } else {
        encoding_rs::UTF_16LE
    };
    let (text, is_malformed) = codec.decode_without_bom_handling(bytes);
    let mut error = None;
    if is_malformed {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let cause = SyntaxError::new(
            offset,
            "the file has a UTF-16 byte order mark, but is not valid UTF-16 here",
        );
        error = Some(DecodeError::Unreadable(cause.help(SAVE_AS_UTF8)));
    }
    Decoded {
        text,
        encoding,
        error,
    }
}

fn decode_single_byte<'a>(bytes: &'a [u8], encoding: Encoding, label: &str) -> Decoded<'a> {
    let (text, is_malformed) = match encoding {
        Encoding::SingleByte(codec) => codec.decode_without_bom_handling(bytes),
        _ => (
            encoding_rs::mem::decode_latin1(bytes),
            encoding == Encoding::Ascii,
        ),
    };
    let mut error = None;
    if let Some(offset) = bytes.iter().position(|byte| !byte.is_ascii()) {
        // Transcoding text that is already UTF-8 would permanently turn "ä" into "Ã¤".
        if std::str::from_utf8(bytes).is_ok() {
            let problem = format!("the file declares the encoding `{label}`, but is in UTF-8");
            error = Some(SyntaxError::new(offset, problem).help("declare `encoding=\"UTF-8\"`"));
        } else if is_malformed {
            let problem = format!("the file is not in its declared encoding, `{label}`");
            error = Some(SyntaxError::new(offset, problem).help(SAVE_AND_DECLARE));
        }
    }
    Decoded {
        text,
        encoding,
        error: error.map(DecodeError::Unreadable),
    }
}

/// Decodes as UTF-8, or else as Latin-1, so that encoding the text again restores every byte.
pub(crate) fn decode_any(bytes: &[u8]) -> (Cow<'_, str>, Encoding) {
    match str::from_utf8(bytes) {
        Ok(text) => (text.into(), Encoding::Utf8),
        Err(_) => (encoding_rs::mem::decode_latin1(bytes), Encoding::Latin1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declared(label: &str, content: &[u8]) -> Vec<u8> {
        [
            format!("<?xml version='1.0' encoding='{label}'?>").as_bytes(),
            content,
        ]
        .concat()
    }

    #[test]
    fn declared_encodings_are_read_and_written_back_exactly() {
        for (label, byte, expected) in [
            ("ISO-8859-1", 0x80, '\u{80}'),
            ("windows-1252", 0x80, '€'),
            ("KOI8-R", 0xc1, 'а'),
        ] {
            let bytes = declared(label, &[byte]);
            let decoded = decode_xml(&bytes);
            assert!(
                decoded.error.is_none() && decoded.text.ends_with(expected),
                "{label}"
            );
            assert_eq!(decoded.encoding.encode(&decoded.text), bytes);
        }
    }

    #[test]
    fn only_the_stray_bytes_of_a_mixed_file_are_read_as_latin1() {
        let decoded = decode_xml(b"\xc3\xa4 \xe4");
        assert_eq!(decoded.text, "ä ä");
        assert!(matches!(
            decoded.error,
            Some(DecodeError::Latin1InUtf8(SyntaxError { offset: 3, .. }))
        ));
    }

    #[test]
    fn a_wrong_declaration_is_never_followed() {
        for bytes in [
            declared("ISO-8859-1", "ä".as_bytes()),
            declared("US-ASCII", b"\xe4"),
            declared("UTF-16", b""),
        ] {
            assert!(matches!(
                decode_xml(&bytes).error,
                Some(DecodeError::Unreadable(_))
            ));
        }
    }

    #[test]
    fn what_an_encoding_cannot_hold_becomes_a_reference() {
        assert_eq!(Encoding::Latin1.encode("äŁ"), b"\xe4&#321;");
    }
}
