//! Writes the new objects as one git pack. A general pack builder would hold every tree in memory
//! and then search for deltas. Here the base of each delta is known: the last version of the same
//! tree or file.

#![expect(
    clippy::cast_possible_truncation,
    reason = "the format splits numbers into bytes"
)]

use std::io::Write;
use std::iter::zip;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use foldhash::{HashMap, HashSet};
use git2::Oid;
use sha1::{Digest, Sha1};

use crate::git::objects::{ObjectKind, object_id};

const HEADER_LENGTH: usize = 12;
const OFFSET_DELTA: u8 = 6;
/// Git's own default.
const MAX_DELTA_CHAIN: usize = 50;
const MAX_COPY_LENGTH: usize = 0xffff;

const MAX_INSERT_LENGTH: usize = 0x7f;

/// An object in the pack that can be the delta base of the next version of the same tree or file.
pub(crate) struct Base {
    content: Arc<[u8]>,
    offset: usize,
    /// The number of deltas that it takes to rebuild the object.
    chain: usize,
}

pub(crate) struct Pack {
    bytes: Vec<u8>,
    ids: HashSet<Oid>,
    /// The last version of each file.
    files: HashMap<PathBuf, Option<Base>>,
    compressor: ZlibEncoder<Vec<u8>>,
}

impl Default for Pack {
    fn default() -> Self {
        Self {
            bytes: vec![0; HEADER_LENGTH],
            ids: HashSet::default(),
            files: HashMap::default(),
            compressor: ZlibEncoder::new(Vec::new(), Compression::fast()),
        }
    }
}

impl Pack {
    pub(crate) fn add_commit(&mut self, content: Vec<u8>) -> Result<Oid> {
        self.add_version(ObjectKind::Commit, content.into(), &mut None)
    }

    pub(crate) fn add_file(&mut self, name: &Path, content: &Arc<[u8]>) -> Result<Oid> {
        let mut last = self.files.remove(name).flatten();
        let id = self.add_version(ObjectKind::Blob, Arc::clone(content), &mut last)?;
        self.files.insert(name.into(), last);
        Ok(id)
    }

    /// Adds the next version of a tree or a file, as a delta against `last` if the delta is shorter.
    pub(crate) fn add_version(
        &mut self,
        kind: ObjectKind,
        content: Arc<[u8]>,
        last: &mut Option<Base>,
    ) -> Result<Oid> {
        let id = object_id(kind, &content);
        if !self.ids.insert(id) {
            return Ok(id);
        }
        let offset = self.bytes.len();
        let mut chain = 0;
        if let Some(base) = last.as_ref().filter(|base| base.chain < MAX_DELTA_CHAIN)
            && let Some(delta) = delta(&base.content, &content)
        {
            self.push_header(OFFSET_DELTA, delta.len());
            self.bytes.extend(distance(offset - base.offset));
            self.push_compressed(&delta)?;
            chain = base.chain + 1;
        } else {
            self.push_header(kind as u8, content.len());
            self.push_compressed(&content)?;
        }
        *last = Some(Base {
            content,
            offset,
            chain,
        });
        Ok(id)
    }

    /// The first byte has a mark for "more follows", the kind, and four bits of the size.
    fn push_header(&mut self, kind: u8, size: usize) {
        let high_bits = size >> 4;
        let more = if high_bits > 0 { 0x80 } else { 0 };
        self.bytes.push(more | (kind << 4) | (size & 0xf) as u8);
        if high_bits > 0 {
            push_size(&mut self.bytes, high_bits);
        }
    }

    fn push_compressed(&mut self, content: &[u8]) -> Result<()> {
        self.compressor.write_all(content)?;
        self.bytes.extend(self.compressor.reset(Vec::new())?);
        Ok(())
    }

    /// Returns the bytes of the complete pack file.
    pub(crate) fn finish(mut self) -> Result<Vec<u8>> {
        let version = 2u32;
        let count = u32::try_from(self.ids.len())?;
        let header = [*b"PACK", version.to_be_bytes(), count.to_be_bytes()].concat();
        self.bytes[..HEADER_LENGTH].copy_from_slice(&header);
        let checksum = Sha1::digest(&self.bytes);
        self.bytes.extend(checksum);
        Ok(self.bytes)
    }
}

/// Git's encoding of a size: seven bits per byte, the lowest bits first.
fn push_size(bytes: &mut Vec<u8>, mut size: usize) {
    while size >= 0x80 {
        bytes.push(size as u8 | 0x80);
        size >>= 7;
    }
    bytes.push(size as u8);
}

/// Git's encoding of the distance to a delta's base: seven bits per byte, the highest bits first. Each
/// byte but the last stores its value minus 1.
fn distance(mut value: usize) -> Vec<u8> {
    let mut bytes = vec![(value & 0x7f) as u8];
    while value >= 0x80 {
        value = (value >> 7) - 1;
        bytes.insert(0, value as u8 | 0x80);
    }
    bytes
}

/// A delta that copies the common start and end from `old`, and inserts the rest of `new`. `None` if
/// the two have too little in common for the delta to be shorter than `new`.
fn delta(old: &[u8], new: &[u8]) -> Option<Vec<u8>> {
    // Whole blocks are quicker to compare than bytes.
    const BLOCK: usize = 16;
    let is_equal = |(one, other): &(&[u8], &[u8])| one == other;
    let start = BLOCK
        * zip(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK))
            .take_while(is_equal)
            .count();
    let (old_rest, new_rest) = (
        old[start..].rchunks_exact(BLOCK),
        new[start..].rchunks_exact(BLOCK),
    );
    let end = BLOCK * zip(old_rest, new_rest).take_while(is_equal).count();
    if start + end < 2 * BLOCK {
        return None;
    }

    let mut delta = Vec::new();
    push_size(&mut delta, old.len());
    push_size(&mut delta, new.len());
    push_copy(&mut delta, 0..start);
    for inserted in new[start..new.len() - end].chunks(MAX_INSERT_LENGTH) {
        delta.push(inserted.len() as u8);
        delta.extend(inserted);
    }
    push_copy(&mut delta, old.len() - end..old.len());
    Some(delta)
}

fn push_copy(delta: &mut Vec<u8>, of_base: Range<usize>) {
    for start in of_base.clone().step_by(MAX_COPY_LENGTH) {
        // A copy with four bytes of offset and two of length.
        delta.push(0b1011_1111);
        delta.extend((start as u32).to_le_bytes());
        delta.extend(((of_base.end - start).min(MAX_COPY_LENGTH) as u16).to_le_bytes());
    }
}
