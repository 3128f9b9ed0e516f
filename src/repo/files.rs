//! Reading files and directories without being trapped by a FIFO, a link or a huge file.

use std::fs::{self, DirEntry, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use rustix::fs::{FileType, Mode, OFlags};
use rustix::io::Errno;

use super::FactsError;
use crate::syntax::SyntaxError;
use crate::syntax::encoding::{DecodeError, decode_xml};
use crate::syntax::position::{Locator, Position};
use crate::syntax::xml::{self, Node};

pub const MIB: usize = 1 << 20;
/// The size limit for every file that is not a `metadata.xml`.
pub const LARGEST_FILE: usize = 64 * MIB;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Follow,
    Refuse,
}

pub enum Content {
    Missing,
    /// A symbolic link, a FIFO, a directory or the like.
    NotRegular,
    /// At most one byte more than the limit, which tells that the file is beyond it.
    Bytes(Vec<u8>),
}

pub fn read(path: &Path, limit: usize, links: Links) -> io::Result<Content> {
    let follow = if links == Links::Refuse {
        OFlags::NOFOLLOW
    } else {
        OFlags::empty()
    };
    let descriptor = match rustix::fs::open(
        path,
        OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC | OFlags::NOCTTY | follow,
        Mode::empty(),
    ) {
        Ok(descriptor) => descriptor,
        Err(Errno::NOENT | Errno::NOTDIR) => return Ok(Content::Missing),
        Err(Errno::LOOP | Errno::MLINK | Errno::NXIO) => return Ok(Content::NotRegular),
        Err(error) => return Err(error.into()),
    };
    let status = rustix::fs::fstat(&descriptor)?;
    if FileType::from_raw_mode(status.st_mode) != FileType::RegularFile {
        return Ok(Content::NotRegular);
    }
    let size = usize::try_from(status.st_size)
        .unwrap_or(usize::MAX)
        .min(limit);
    let (mut file, mut bytes) = (File::from(descriptor), vec![0; size + 1]);
    let count = file.read(&mut bytes)?;
    bytes.truncate(count);
    // Asking for one byte more and getting just the size proves the end, and spares a second call.
    if count != size {
        file.take((limit + 1 - count) as u64)
            .read_to_end(&mut bytes)?;
    }
    Ok(Content::Bytes(bytes))
}

/// The entries of a directory; none if it is not there.
pub fn list(directory: &Path) -> io::Result<Vec<DirEntry>> {
    match fs::read_dir(directory) {
        Ok(entries) => entries.collect(),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(Vec::new())
        }
        Err(error) => Err(error),
    }
}

fn read_facts(path: &Path) -> Result<Option<Vec<u8>>, FactsError> {
    match read(path, LARGEST_FILE, Links::Follow).map_err(|error| FactsError::at(path, error))? {
        Content::Missing => Ok(None),
        Content::NotRegular => Err(FactsError::at(path, "not a regular file")),
        Content::Bytes(bytes) if bytes.len() > LARGEST_FILE => Err(FactsError::at(
            path,
            format!("larger than the limit of {} MiB", LARGEST_FILE / MIB),
        )),
        Content::Bytes(bytes) => Ok(Some(bytes)),
    }
}

/// A text file of facts, if it exists. What matters in these is ASCII, so a comment may be in any encoding.
pub fn read_text(path: &Path) -> Result<Option<String>, FactsError> {
    match read_facts(path)? {
        Some(bytes) if bytes.contains(&0) => Err(FactsError::at(
            path,
            "binary or UTF-16, not text; save it as UTF-8",
        )),
        bytes => Ok(bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())),
    }
}

/// Decodes and parses XML that is only read, and hands its root to `extract`.
pub fn with_xml_root<T>(
    bytes: &[u8],
    extract: impl FnOnce(Node) -> Result<T, SyntaxError>,
) -> Result<T, (Position, String)> {
    let decoded = decode_xml(bytes);
    let result = match decoded.error {
        Some(DecodeError::Latin1InUtf8(error) | DecodeError::Unreadable(error)) => Err(error),
        None => xml::parse(&decoded.text).and_then(|document| extract(document.root())),
    };
    result.map_err(|error| {
        (
            Locator::new(&decoded.text).locate(error.offset),
            error.message,
        )
    })
}

/// Hands the root of an XML file of facts to `extract`, and tells whether the file exists.
pub fn read_xml(
    path: &Path,
    root_name: &str,
    extract: impl FnOnce(Node),
) -> Result<bool, FactsError> {
    let Some(bytes) = read_facts(path)? else {
        return Ok(false);
    };
    let extract = |root: Node| {
        if root.name() != root_name {
            return Err(SyntaxError::new(
                root.span().start,
                format!("the root is `<{}>`, not `<{root_name}>`", root.name()),
            ));
        }
        extract(root);
        Ok(true)
    };
    with_xml_root(&bytes, extract).map_err(|(position, message)| {
        FactsError(format!(
            "{}:{}:{}: {message}",
            path.display(),
            position.line,
            position.column
        ))
    })
}

/// Like [`read_xml`], for a file that the user named.
pub fn require_xml(
    path: &Path,
    root_name: &str,
    extract: impl FnOnce(Node),
) -> Result<(), FactsError> {
    read_xml(path, root_name, extract)?
        .then_some(())
        .ok_or_else(|| FactsError::at(path, "no such file"))
}
