//! Writes the new objects as one git pack. libgit2's pack builder would hold every tree in memory and then search
//! for deltas; we know each delta already, since a tree changes only in its ids. libgit2 checks and indexes the result.

use std::collections::HashSet;
use std::fs;
use std::io::Write;

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use git2::{Oid, Repository};
use sha1::{Digest, Sha1};

use super::locks::Workshop;

pub const ID_LENGTH: usize = 20;
const HEADER_LENGTH: usize = 12;
const OFFSET_DELTA: u8 = 6;
/// Git's own default.
const LONGEST_CHAIN: usize = 50;
const LONGEST_COPY: usize = 0xffff;

/// The values are the pack format's.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Commit = 1,
    Tree = 2,
    Blob = 3,
}

pub fn object_id(kind: Kind, content: &[u8]) -> Oid {
    let name = match kind {
        Kind::Commit => "commit",
        Kind::Tree => "tree",
        Kind::Blob => "blob",
    };
    let digest = Sha1::new()
        .chain_update(format!("{name} {}\0", content.len()))
        .chain_update(content)
        .finalize();
    Oid::from_bytes(&digest).unwrap_or(Oid::ZERO_SHA1)
}

/// Where an object is in the pack, so that its next version can refer to it.
#[derive(Debug, Clone, Copy)]
pub struct Base {
    offset: usize,
    chain: usize,
}

pub struct Pack {
    bytes: Vec<u8>,
    ids: HashSet<Oid>,
    compressor: ZlibEncoder<Vec<u8>>,
}

impl Default for Pack {
    fn default() -> Self {
        Self {
            bytes: vec![0; HEADER_LENGTH],
            ids: HashSet::new(),
            compressor: ZlibEncoder::new(Vec::new(), Compression::fast()),
        }
    }
}

impl Pack {
    pub fn add(&mut self, kind: Kind, content: &[u8]) -> Result<Oid> {
        let id = object_id(kind, content);
        if self.ids.insert(id) {
            self.push(kind as u8, &[], content)?;
        }
        Ok(id)
    }

    /// Adds a tree that differs from `base` only in the ids at the `changed` offsets, which rise.
    pub fn add_tree(
        &mut self,
        content: &[u8],
        base: Option<Base>,
        changed: &[usize],
    ) -> Result<(Oid, Option<Base>)> {
        let (id, offset) = (object_id(Kind::Tree, content), self.bytes.len());
        if !self.ids.insert(id) {
            return Ok((id, None));
        }
        let base = base.filter(|base| base.chain < LONGEST_CHAIN);
        match base {
            Some(base) => self.push(
                OFFSET_DELTA,
                &distance(offset - base.offset),
                &delta(content, changed),
            )?,
            None => self.push(Kind::Tree as u8, &[], content)?,
        }
        Ok((
            id,
            Some(Base {
                offset,
                chain: base.map_or(0, |base| base.chain + 1),
            }),
        ))
    }

    fn push(&mut self, kind: u8, base: &[u8], content: &[u8]) -> Result<()> {
        let rest = content.len() >> 4;
        self.bytes
            .push(u8::from(rest > 0) << 7 | kind << 4 | (content.len() & 0xf) as u8);
        if rest > 0 {
            push_size(&mut self.bytes, rest);
        }
        self.compressor.write_all(content)?;
        self.bytes
            .extend([base, &self.compressor.reset(Vec::new())?].concat());
        Ok(())
    }

    /// Has libgit2 check and index the pack, out of git's sight.
    pub fn stage(mut self, workshop: Workshop) -> Result<StagedPack> {
        let header = [
            *b"PACK",
            2u32.to_be_bytes(),
            u32::try_from(self.ids.len())?.to_be_bytes(),
        ]
        .concat();
        self.bytes[..HEADER_LENGTH].copy_from_slice(&header);
        let checksum = Sha1::digest(&self.bytes);
        let mut indexer = git2::Indexer::new(None, &workshop.0, 0o444, false)?;
        // libgit2 writes through mmap, which a full disk answers with SIGBUS. Trying the space first gives an error.
        let trial = workshop.0.join("space");
        fs::write(&trial, &self.bytes)
            .and_then(|()| fs::remove_file(trial))
            .context("cannot write the pack")?;
        self.bytes
            .chunks(1 << 16)
            .chain([&checksum[..]])
            .try_for_each(|chunk| indexer.write_all(chunk))
            .context("cannot write the pack")?;
        Ok(StagedPack {
            name: format!(
                "pack-{}",
                indexer.commit().context("cannot index the pack")?
            ),
            workshop,
        })
    }
}

pub struct StagedPack {
    name: String,
    workshop: Workshop,
}

impl StagedPack {
    pub fn workshop(&self) -> &Workshop {
        &self.workshop
    }

    /// Git sees a pack once its index is there, so that goes last.
    pub fn publish(&self, repository: &Repository) -> Result<()> {
        let objects = std::env::var_os("GIT_OBJECT_DIRECTORY")
            .map_or_else(|| repository.commondir().join("objects"), Into::into);
        fs::create_dir_all(objects.join("pack"))?;
        for file in ["pack", "idx"].map(|ending| format!("{}.{ending}", self.name)) {
            // The branch must never outlive its objects in a power cut.
            fs::File::open(self.workshop.0.join(&file))?.sync_all()?;
            fs::rename(
                self.workshop.0.join(&file),
                objects.join("pack").join(&file),
            )?;
        }
        Ok(repository.odb()?.refresh()?)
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
    let (mut delta, mut done) = (Vec::new(), 0);
    push_size(&mut delta, content.len());
    push_size(&mut delta, content.len());
    for &at in changed.iter().chain([&content.len()]) {
        for start in (done..at).step_by(LONGEST_COPY) {
            // A copy with four bytes of offset and two of length.
            delta.push(0b1011_1111);
            delta.extend((start as u32).to_le_bytes());
            delta.extend(((at - start).min(LONGEST_COPY) as u16).to_le_bytes());
        }
        if let Some(id) = content.get(at..at + ID_LENGTH) {
            delta.push(ID_LENGTH as u8);
            delta.extend(id);
        }
        done = at + ID_LENGTH;
    }
    delta
}
