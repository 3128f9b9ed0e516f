//! The line of a thick `Manifest` that checksums a file of its package.

use sha2::Digest;

use super::BOM;
use super::version::is_digits;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("the Manifest is signed, and glepfix cannot renew the signature")]
    Signed,
    #[error("the Manifest has a `{0}` hash, which glepfix cannot compute")]
    UnknownHash(String),
    #[error("a line of the Manifest names no file")]
    NoFileName,
    #[error("the Manifest's line for `{0}` is malformed")]
    Malformed(String),
}

/// Why a Manifest cannot be kept right.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ManifestError {
    /// Lines count from 1.
    pub(crate) line: usize,
    pub(crate) cause: Cause,
}

struct ManifestLine<'a> {
    number: usize,
    /// The bytes include the line end.
    bytes: &'a [u8],
}

impl<'a> ManifestLine<'a> {
    fn word(&self, index: usize) -> &'a [u8] {
        let bytes = self
            .bytes
            .strip_prefix(BOM.as_bytes())
            .unwrap_or(self.bytes);
        let mut words = bytes
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        words.nth(index).unwrap_or_default()
    }

    fn lists(&self, file: &[u8]) -> bool {
        let (tag, name) = entry_for(file);
        (self.word(0) == tag.as_bytes() && self.word(1) == name)
            || (self.word(0) == b"DATA" && self.word(1) == file)
    }

    /// Whether it lists a file of the repository, as only a thick Manifest does.
    fn lists_own_file(&self) -> bool {
        matches!(self.word(0), b"EBUILD" | b"MISC" | b"AUX" | b"DATA")
    }

    fn error(&self, cause: Cause) -> ManifestError {
        ManifestError {
            line: self.number,
            cause,
        }
    }

    fn malformed(&self) -> ManifestError {
        match self.word(1) {
            b"" => self.error(Cause::NoFileName),
            name => self.error(Cause::Malformed(String::from_utf8_lossy(name).into())),
        }
    }
}

/// A line may end in LF, CRLF or CR, as for Portage.
fn lines(manifest: &[u8]) -> impl Iterator<Item = ManifestLine<'_>> {
    let mut rest = manifest;
    (1..).map_while(move |number| {
        let length = match memchr::memchr2(b'\n', b'\r', rest) {
            Some(at) if rest[at..].starts_with(b"\r\n") => at + 2,
            Some(at) => at + 1,
            None if rest.is_empty() => return None,
            None => rest.len(),
        };
        let bytes = rest.split_off(..length)?;
        Some(ManifestLine { number, bytes })
    })
}

/// The tag and the name under which a package's Manifest lists the file at a path in the package.
fn entry_for(file: &[u8]) -> (&'static str, &[u8]) {
    match file.strip_prefix(b"files/") {
        Some(name) => ("AUX", name),
        None if file.ends_with(b".ebuild") => ("EBUILD", file),
        None => ("MISC", file),
    }
}

/// Here and below, `file` is a path from the Manifest's directory.
pub(crate) fn lists(manifest: &[u8], file: &[u8]) -> bool {
    lines(manifest).any(|line| line.lists(file))
}

pub(crate) fn has_distfile(manifest: &[u8], name: &str) -> bool {
    lines(manifest).any(|line| line.word(0) == b"DIST" && line.word(1) == name.as_bytes())
}

/// The Manifest without the line of a file.
pub(crate) fn without(manifest: &[u8], file: &[u8]) -> Vec<u8> {
    lines(manifest)
        .filter(|line| !line.lists(file))
        .flat_map(|line| line.bytes)
        .copied()
        .collect()
}

pub(crate) fn is_thick(manifest: &[u8]) -> bool {
    lines(manifest).any(|line| line.lists_own_file())
}

/// Whether it is one of GLEP 74, which lists files or Manifests below its directory.
pub(crate) fn covers_subdirectories(manifest: &[u8]) -> bool {
    lines(manifest)
        .any(|line| matches!(line.word(0), b"MANIFEST" | b"DATA") && line.word(1).contains(&b'/'))
}

/// The Manifest with a right line for a file. If it has none, one is added with the
/// hashes of the other files.
pub(crate) fn updated(
    manifest: &[u8],
    file: &[u8],
    content: &[u8],
) -> Result<Vec<u8>, ManifestError> {
    let armor_start = memchr::memmem::Finder::new(b"-----BEGIN PGP");
    let is_armor = |line: &ManifestLine| armor_start.find(line.bytes).is_some();
    if let Some(armor) = lines(manifest).find(is_armor) {
        return Err(armor.error(Cause::Signed));
    }
    if !lists(manifest, file) {
        return with_new_line(manifest, file, content);
    }
    let mut result = Vec::with_capacity(manifest.len());
    for line in lines(manifest) {
        if line.lists(file) {
            result.extend(updated_line(&line, content)?.as_bytes());
        } else {
            result.extend(line.bytes);
        }
    }
    Ok(result)
}

/// Replaces the size and the digests, and keeps the white space between them.
fn updated_line(line: &ManifestLine, content: &[u8]) -> Result<String, ManifestError> {
    let text = std::str::from_utf8(line.bytes).map_err(|_| line.malformed())?;
    let mut result = String::new();
    // The words are a tag, a name, a size, and then pairs of a hash's name and its digest.
    let mut index = 0;
    let mut previous = "";
    for piece in text.split_inclusive(|character: char| character.is_ascii_whitespace()) {
        let word = piece.trim_ascii_end();
        if word.is_empty() {
            result += piece;
            continue;
        }
        if index == 2 {
            if !is_digits(word) {
                return Err(line.malformed());
            }
            result += &content.len().to_string();
        } else if index >= 4 && index % 2 == 0 {
            result += &digest(previous, content).map_err(|cause| line.error(cause))?;
        } else {
            result += word;
        }
        result += &piece[word.len()..];
        index += 1;
        previous = word;
    }
    if index < 3 || index % 2 == 0 {
        return Err(line.malformed());
    }
    Ok(result)
}

/// Adds the line where Portage would have it: sorted by tag, then by name.
fn with_new_line(manifest: &[u8], file: &[u8], content: &[u8]) -> Result<Vec<u8>, ManifestError> {
    let Some(model) = lines(manifest).find(ManifestLine::lists_own_file) else {
        return Ok(manifest.into());
    };
    let (tag, name) = if model.word(0) == b"DATA" {
        ("DATA", file)
    } else {
        entry_for(file)
    };
    let newline = match model.bytes {
        [.., b'\r', b'\n'] => "\r\n",
        [.., b'\r'] => "\r",
        _ => "\n",
    };
    let updated_model = updated_line(&model, content)?;
    let checksums: Vec<&str> = updated_model.split_ascii_whitespace().skip(2).collect();
    let entry = [
        tag.as_bytes(),
        b" ",
        name,
        b" ",
        checksums.join(" ").as_bytes(),
        newline.as_bytes(),
    ]
    .concat();

    let new_key: [&[u8]; 2] = [tag.as_bytes(), name];
    let earlier = lines(manifest).take_while(|line| [line.word(0), line.word(1)] < new_key);
    let start = if manifest.starts_with(BOM.as_bytes()) {
        BOM.len()
    } else {
        0
    };
    let (before, after) = manifest.split_at(
        earlier
            .map(|line| line.bytes.len())
            .sum::<usize>()
            .max(start),
    );
    let is_line_open = !matches!(before[start..], [] | [.., b'\n' | b'\r']);
    let line_end = if is_line_open { newline } else { "" };
    Ok([before, line_end.as_bytes(), &entry, after].concat())
}

fn digest(hash: &str, data: &[u8]) -> Result<String, Cause> {
    Ok(match hash {
        "BLAKE2B" => hex_digest::<blake2::Blake2b512>(data),
        "BLAKE2S" => hex_digest::<blake2::Blake2s256>(data),
        "SHA512" => hex_digest::<sha2::Sha512>(data),
        "SHA256" => hex_digest::<sha2::Sha256>(data),
        "SHA3_512" => hex_digest::<sha3::Sha3_512>(data),
        "SHA3_256" => hex_digest::<sha3::Sha3_256>(data),
        "WHIRLPOOL" => hex_digest::<whirlpool::Whirlpool>(data),
        "SHA1" => hex_digest::<sha1::Sha1>(data),
        "RMD160" => hex_digest::<ripemd::Ripemd160>(data),
        "MD5" => hex_digest::<md5::Md5>(data),
        _ => return Err(Cause::UnknownHash(hash.into())),
    })
}

pub(crate) fn hex_digest<Hash: Digest>(data: &[u8]) -> String {
    hex::encode(Hash::digest(data))
}

#[cfg(test)]
mod tests {
    use super::*;

    const MD5_OF_ABC: &str = "900150983cd24fb0d6963f7d28e17f72";

    #[test]
    fn every_hash_gives_its_published_digest_of_abc() {
        for (kind, start) in [
            ("BLAKE2B", "ba80a53f981c4d0d"),
            ("BLAKE2S", "508c5e8c327c14e2"),
            ("SHA512", "ddaf35a193617aba"),
            ("SHA256", "ba7816bf8f01cfea"),
            ("SHA3_512", "b751850b1a57168a"),
            ("SHA3_256", "3a985da74fe225b2"),
            ("WHIRLPOOL", "4e2448a4c6f486bb"),
            ("SHA1", "a9993e364706816a"),
            ("RMD160", "8eb208f7e05d987a"),
            ("MD5", "900150983cd24fb0"),
        ] {
            assert!(digest(kind, b"abc").unwrap().starts_with(start), "{kind}");
        }
    }

    #[test]
    fn only_the_size_and_the_digests_change() {
        let old = b"AUX metadata.xml 1 MD5 0\r\nMISC metadata.xml  10 MD5 0\r\nMISC \xff";
        let start = "AUX metadata.xml 1 MD5 0\r\nMISC metadata.xml  3 MD5 ";
        let new = [start.as_bytes(), MD5_OF_ABC.as_bytes(), b"\r\nMISC \xff"].concat();
        assert_eq!(updated(old, b"metadata.xml", b"abc"), Ok(new));
    }

    #[test]
    fn a_byte_order_mark_and_any_line_end_are_read_and_kept() {
        for (before, after) in [
            ("\u{feff}", "\n"),
            ("DIST a 1 MD5 0\r", "\rMISC z 1 MD5 0\r"),
        ] {
            let old = format!("{before}MISC metadata.xml 10 MD5 0{after}");
            let new = format!("{before}MISC metadata.xml 3 MD5 {MD5_OF_ABC}{after}");
            assert_eq!(
                updated(old.as_bytes(), b"metadata.xml", b"abc"),
                Ok(new.into_bytes())
            );
        }
    }

    #[test]
    fn a_new_line_goes_in_order_with_the_hashes_of_the_others() {
        let line = format!("MISC metadata.xml 3 MD5 {MD5_OF_ABC}\n");
        let start = "DIST a 1 SHA1 0\nEBUILD a-1.ebuild 1 MD5 0";
        for (old, new) in [
            (start.to_owned(), format!("{start}\n{line}")),
            (
                format!("{start}\nMISC notes 1 MD5 0\n"),
                format!("{start}\n{line}MISC notes 1 MD5 0\n"),
            ),
        ] {
            assert_eq!(
                updated(old.as_bytes(), b"metadata.xml", b"abc"),
                Ok(new.into_bytes())
            );
        }
    }

    #[test]
    fn what_cannot_be_renewed_is_refused() {
        for (manifest, line, cause) in [
            (
                "MISC metadata.xml 1 MD5",
                1,
                Cause::Malformed("metadata.xml".into()),
            ),
            (
                "\nMISC metadata.xml 1 X 0",
                2,
                Cause::UnknownHash("X".into()),
            ),
            (
                "-----BEGIN PGP SIGNED MESSAGE-----\nEBUILD a 1",
                1,
                Cause::Signed,
            ),
        ] {
            assert_eq!(
                updated(manifest.as_bytes(), b"metadata.xml", b""),
                Err(ManifestError { line, cause })
            );
        }
    }
}
