//! Reads the files that facts come from. An unusable file ends the run.

use std::path::Path;

use bstr::ByteVec;

use super::FactsError;
use crate::messages::Message;
use crate::store::{FileContent, Links, MAX_FILE_SIZE, MIB, Store};
use crate::syntax::SyntaxError;
use crate::syntax::encoding::{DecodeError, decode_xml};
use crate::syntax::position::{Locator, Position};
use crate::syntax::xml::{self, Node};

fn read_bytes(store: &dyn Store, path: &Path) -> Result<Option<Vec<u8>>, FactsError> {
    match store.read(path, MAX_FILE_SIZE, Links::Follow) {
        Ok(FileContent::Missing) => Ok(None),
        Ok(FileContent::NotRegular) => {
            Err(FactsError::unusable(path, "this is not a regular file"))
        }
        Ok(FileContent::Bytes(bytes)) if bytes.len() > MAX_FILE_SIZE => {
            let cause = format!(
                "the file is larger than the limit of {} MiB",
                MAX_FILE_SIZE / MIB
            );
            Err(FactsError::unusable(path, cause))
        }
        Ok(FileContent::Bytes(bytes)) => Ok(Some(bytes)),
        Err(error) => Err(FactsError::unusable(path, error)),
    }
}

/// A text file, if it exists. Only ASCII text matters in these files, so their comments may be in any encoding.
pub(crate) fn read_text(store: &dyn Store, path: &Path) -> Result<Option<String>, FactsError> {
    read_bytes(store, path)?
        .map(|bytes| text_of(path, bytes))
        .transpose()
}

pub(crate) fn text_of(path: &Path, bytes: Vec<u8>) -> Result<String, FactsError> {
    if bytes.contains(&0) {
        return Err(FactsError::unusable(
            path,
            "the file is binary or UTF-16; save it as UTF-8 text",
        ));
    }
    Ok(bytes.into_string_lossy())
}

pub(crate) struct XmlError {
    pub position: Position,
    pub message: Message,
}

/// Decodes and parses XML that will not be edited, and passes its root to `extract`.
pub(crate) fn with_xml_root<T>(
    bytes: &[u8],
    root_name: &str,
    extract: impl FnOnce(Node) -> Result<T, SyntaxError>,
) -> Result<T, XmlError> {
    let decoded = decode_xml(bytes);
    let result = match decoded.error {
        Some(DecodeError::Latin1InUtf8(error) | DecodeError::Unreadable(error)) => Err(error),
        None => xml::parse_expecting(&decoded.text, &format!("`<{root_name}>`"))
            .and_then(|document| extract(document.root())),
    };
    result.map_err(|error| XmlError {
        position: Locator::new(&decoded.text).locate(error.offset),
        message: error.message,
    })
}

/// Hands the root of an XML file to `extract`, and tells whether the file exists.
pub(crate) fn read_xml(
    store: &dyn Store,
    path: &Path,
    root_name: &str,
    extract: &mut dyn FnMut(Node),
) -> Result<bool, FactsError> {
    let Some(bytes) = read_bytes(store, path)? else {
        return Ok(false);
    };
    let result = with_xml_root(&bytes, root_name, |root| {
        if root.name() != root_name {
            let problem = format!(
                "the root element is `<{}>`, but must be `<{root_name}>`",
                root.name()
            );
            return Err(SyntaxError::new(root.span().start, problem));
        }
        extract(root);
        Ok(true)
    });
    result.map_err(|error| FactsError::unusable_at(path, error.position, &error.message))
}
