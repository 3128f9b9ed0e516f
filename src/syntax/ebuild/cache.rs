//! An entry of `metadata/md5-cache`.

use super::text::{Text, known};
use super::{FindEclass, Values};

pub(crate) fn checksum(bytes: &[u8]) -> String {
    crate::syntax::manifest::hex_digest::<md5::Md5>(bytes)
}

#[derive(Default)]
pub(crate) struct CacheEntry<'a> {
    description: &'a str,
    homepage: &'a str,
    src_uri: &'a str,
    flags: &'a str,
    slot: &'a str,
    keywords: &'a str,
    dependencies: Vec<&'a [u8]>,
    ebuild_checksum: &'a [u8],
    /// The name and the checksum of each eclass that is inherited, directly or not.
    pub(crate) eclasses: &'a str,
}

impl<'a> CacheEntry<'a> {
    /// `None` if the entry is malformed.
    pub(crate) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let mut entry = Self::default();
        let mut start = 0;
        // Most of an entry is long lists of dependencies, on which `lines` would be slower than `memchr`.
        for end in memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]) {
            let line = &bytes[start.min(end)..end];
            start = end + 1;
            if line.is_empty() {
                continue;
            }
            let key = &line[..line.iter().position(|&byte| byte == b'=')?];
            let value = &line[key.len() + 1..];
            let text = || known(str::from_utf8(value).ok()?);
            match key {
                b"DESCRIPTION" => entry.description = text()?,
                b"HOMEPAGE" => entry.homepage = text()?,
                b"SRC_URI" => entry.src_uri = text()?,
                b"SLOT" => entry.slot = text()?,
                b"KEYWORDS" => entry.keywords = text()?,
                b"IUSE" => entry.flags = text()?,
                b"_eclasses_" => entry.eclasses = text()?,
                b"_md5_" => entry.ebuild_checksum = value,
                _ if key.ends_with(b"DEPEND") => entry.dependencies.push(value),
                _ => {}
            }
        }
        Some(entry)
    }

    pub(crate) fn is_made_from(&self, ebuild: &[u8]) -> bool {
        self.ebuild_checksum == checksum(ebuild).as_bytes()
    }

    pub(crate) fn has_current_eclasses(&self, find_eclass: FindEclass) -> bool {
        let mut fields = self.eclasses.split_ascii_whitespace();
        while let Some(name) = fields.next() {
            if find_eclass(name).is_none_or(|eclass| Some(eclass.checksum()) != fields.next()) {
                return false;
            }
        }
        true
    }

    pub(crate) fn eclass_names(&self) -> impl Iterator<Item = &'a str> {
        self.eclasses.split_ascii_whitespace().step_by(2)
    }

    /// Whether the ebuild may fetch from git. The cache does not have the git URL.
    pub(crate) fn is_live(&self) -> bool {
        self.eclasses.contains("git-r3")
    }

    pub(crate) fn dependencies(&self) -> Text {
        Text(String::from_utf8_lossy(&self.dependencies.join(&b' ')).into())
    }

    pub(crate) fn values(&self) -> Values {
        Values {
            description: Text(self.description.into()),
            homepage: Text(self.homepage.into()),
            src_uri: Text(self.src_uri.into()),
            slot: Text(self.slot.into()),
            keywords: Text(self.keywords.into()),
            own_flags: Text(self.flags.into()),
            ..Values::default()
        }
    }
}
