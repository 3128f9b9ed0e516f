//! The id of a git object, in a SHA-1 or a SHA-256 repository.

use std::fmt;

use git2::Oid;

const SHA1_LENGTH: usize = 20;
const SHA256_LENGTH: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ObjectId {
    bytes: [u8; SHA256_LENGTH],
    length: u8,
}

impl ObjectId {
    pub(crate) fn from_bytes(digest: &[u8]) -> Option<Self> {
        if digest.len() != SHA1_LENGTH && digest.len() != SHA256_LENGTH {
            return None;
        }
        let mut bytes = [0; SHA256_LENGTH];
        bytes[..digest.len()].copy_from_slice(digest);
        Some(Self {
            bytes,
            length: digest.len().try_into().ok()?,
        })
    }

    pub(crate) fn from_hex(text: &[u8]) -> Option<Self> {
        let mut bytes = [0; SHA256_LENGTH];
        let digest = bytes.get_mut(..text.len() / 2)?;
        hex::decode_to_slice(text, digest).ok()?;
        Self::from_bytes(digest)
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    /// Git prints this id for content that it has not hashed, or that does not exist.
    pub(super) fn is_zero(self) -> bool {
        self.bytes == [0; SHA256_LENGTH]
    }

    /// Fails for SHA-256, which libgit2 cannot read.
    pub(crate) fn to_oid(self) -> Result<Oid, git2::Error> {
        Oid::from_bytes(self.as_bytes())
    }
}

impl From<Oid> for ObjectId {
    fn from(id: Oid) -> Self {
        Self::from_bytes(id.as_bytes()).expect("libgit2's ids are SHA-1 digests")
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut text = [0; 2 * SHA256_LENGTH];
        let text = &mut text[..2 * self.as_bytes().len()];
        hex::encode_to_slice(self.as_bytes(), text).map_err(|_| fmt::Error)?;
        out.write_str(&String::from_utf8_lossy(text))
    }
}
