//! Writes the new objects as one git pack. A general pack builder would hold every tree in memory
//! and then search for deltas. We know each delta already, since a tree changes only in its ids.

#![expect(
    clippy::cast_possible_truncation,
    reason = "the format splits numbers into bytes"
)]

use std::io::Write;

use anyhow::Result;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use foldhash::HashSet;
use git2::Oid;
use sha1::{Digest, Sha1};

use crate::git::objects::{ID_LENGTH, ObjectKind, object_id};

const HEADER_LENGTH: usize = 12;
const OFFSET_DELTA: u8 = 6;
/// Git's own default.
const MAX_DELTA_CHAIN: usize = 50;
const MAX_COPY_LENGTH: usize = 0xffff;

/// A tree in the pack, which its next version can refer to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Base {
    offset: usize,
    /// The number of deltas that it takes to rebuild the tree.
    chain: usize,
}

pub(crate) struct StoredTree {
    pub(crate) id: Oid,
    /// `None` if the pack had this tree already.
    pub(crate) base: Option<Base>,
}

pub(crate) struct Pack {
    bytes: Vec<u8>,
    ids: HashSet<Oid>,
    compressor: ZlibEncoder<Vec<u8>>,
}

impl Default for Pack {
    fn default() -> Self {
        Self {
            bytes: vec![0; HEADER_LENGTH],
            ids: HashSet::default(),
            compressor: ZlibEncoder::new(Vec::new(), Compression::fast()),
        }
    }
}

impl Pack {
    pub(crate) fn add(&mut self, kind: ObjectKind, content: &[u8]) -> Result<Oid> {
        let id = object_id(kind, content);
        if self.ids.insert(id) {
            self.push_header(kind as u8, content.len());
            self.push_compressed(content)?;
        }
        Ok(id)
    }

    /// Adds a tree that differs from `base` only in the ids at the `changed` offsets, which rise.
    pub(crate) fn add_tree(
        &mut self,
        content: &[u8],
        base: Option<Base>,
        changed: &[usize],
    ) -> Result<StoredTree> {
        let id = object_id(ObjectKind::Tree, content);
        if !self.ids.insert(id) {
            return Ok(StoredTree { id, base: None });
        }
        let mut stored = Base {
            offset: self.bytes.len(),
            chain: 0,
        };
        if let Some(base) = base
            && base.chain < MAX_DELTA_CHAIN
        {
            let delta = delta(content, changed);
            self.push_header(OFFSET_DELTA, delta.len());
            self.bytes.extend(distance(stored.offset - base.offset));
            self.push_compressed(&delta)?;
            stored.chain = base.chain + 1;
        } else {
            self.push_header(ObjectKind::Tree as u8, content.len());
            self.push_compressed(content)?;
        }
        Ok(StoredTree {
            id,
            base: Some(stored),
        })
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

    /// The pack's file.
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

/// Seven bits a byte, the lowest first.
fn push_size(bytes: &mut Vec<u8>, mut size: usize) {
    while size >= 0x80 {
        bytes.push(size as u8 | 0x80);
        size >>= 7;
    }
    bytes.push(size as u8);
}

/// Seven bits a byte, the highest first, and each byte but the last counts from 1.
fn distance(mut value: usize) -> Vec<u8> {
    let mut bytes = vec![(value & 0x7f) as u8];
    while value >= 0x80 {
        value = (value >> 7) - 1;
        bytes.insert(0, value as u8 | 0x80);
    }
    bytes
}

/// Copies from the base all but the changed ids, which are given anew.
fn delta(content: &[u8], changed: &[usize]) -> Vec<u8> {
    let mut delta = Vec::new();
    let mut done = 0;
    push_size(&mut delta, content.len());
    push_size(&mut delta, content.len());
    for &at in changed.iter().chain([&content.len()]) {
        for start in (done..at).step_by(MAX_COPY_LENGTH) {
            // A copy with four bytes of offset and two of length.
            delta.push(0b1011_1111);
            delta.extend((start as u32).to_le_bytes());
            delta.extend(((at - start).min(MAX_COPY_LENGTH) as u16).to_le_bytes());
        }
        if let Some(id) = content.get(at..at + ID_LENGTH) {
            delta.push(ID_LENGTH as u8);
            delta.extend(id);
        }
        done = at + ID_LENGTH;
    }
    delta
}
