//! An entry of `metadata/md5-cache`.

use super::text::GAP;
use super::{FindEclass, Text, Values};

pub(crate) fn checksum(bytes: &[u8]) -> String {
    crate::syntax::manifest::hex_digest::<md5::Md5>(bytes)
}

/// `None` unless the entry's checksums of the ebuild and of each eclass hold. It has no
/// `EGIT_REPO_URI`.
pub(crate) fn read(entry: &str, ebuild: &[u8], find_eclass: FindEclass) -> Option<Values> {
    if memchr::memchr(GAP as u8, entry.as_bytes()).is_some() {
        return None;
    }
    let mut values = Values::default();
    let mut is_current = false;
    let mut start = 0;
    // Most of an entry is long lists of dependencies, which `lines` would be slow to pass.
    for end in memchr::memchr_iter(b'\n', entry.as_bytes()).chain([entry.len()]) {
        let line = &entry[start.min(end)..end];
        start = end + 1;
        if line.is_empty() {
            continue;
        }
        let (key, value) = line.split_once('=')?;
        let text = || Text(value.into());
        match key {
            "DESCRIPTION" => values.description = text(),
            "HOMEPAGE" => values.homepage = text(),
            "SRC_URI" => values.src_uri = text(),
            "IUSE" => values.own_flags = text(),
            "_md5_" => is_current = value == checksum(ebuild),
            "_eclasses_" => {
                let mut fields = value.split_ascii_whitespace();
                while let Some(name) = fields.next() {
                    if find_eclass(name)?.checksum() != fields.next()? {
                        return None;
                    }
                }
            }
            _ => {}
        }
    }
    is_current.then_some(values)
}
