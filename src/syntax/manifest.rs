//! The line of a thick `Manifest` that checksums a file of its package.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashSet;
use sha2::Digest;

use super::BOM;
use super::conflict::is_conflict_marker;
use super::version::is_digits;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("the Manifest is signed, and glepfix cannot renew the signature")]
    Signed,
    #[error("the Manifest contains merge conflict markers")]
    Conflict,
    #[error("the Manifest has a `{0}` hash, which glepfix cannot compute")]
    UnknownHash(String),
    #[error("a line of the Manifest has no file name")]
    NoFileName,
    #[error("the Manifest's line for `{0}` is malformed")]
    Malformed(String),
}

/// Why a Manifest cannot be updated.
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

/// A line's tag and name, by which Portage sorts the lines.
type LineKey<'a> = [&'a [u8]; 2];

impl<'a> ManifestLine<'a> {
    fn word(&self, index: usize) -> &'a [u8] {
        let (_, bytes) = split_bom(self.bytes);
        let mut words = bytes
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        words.nth(index).unwrap_or_default()
    }

    /// The repository file that this line lists, as a path from the Manifest's directory. Only a thick
    /// Manifest has such lines.
    fn own_file(&self) -> Option<Vec<u8>> {
        match self.word(0) {
            b"AUX" => Some([b"files/", self.word(1)].concat()),
            b"EBUILD" | b"MISC" | b"DATA" => Some(self.word(1).into()),
            _ => None,
        }
    }

    /// What follows the tag and the name, with the white space before it.
    fn after_name(&self) -> &'a [u8] {
        let mut rest = self.bytes;
        for _ in 0..2 {
            rest = rest.trim_ascii_start();
            rest = &rest[rest
                .iter()
                .take_while(|byte| !byte.is_ascii_whitespace())
                .count()..];
        }
        rest
    }

    fn key(&self) -> LineKey<'a> {
        [self.word(0), self.word(1)]
    }

    fn line_end(&self) -> &'static str {
        match self.bytes {
            [.., b'\r', b'\n'] => "\r\n",
            [.., b'\r'] => "\r",
            _ => "\n",
        }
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

/// The byte order mark, if there is one, and the rest.
fn split_bom(manifest: &[u8]) -> (&[u8], &[u8]) {
    let body = manifest.strip_prefix(BOM.as_bytes()).unwrap_or(manifest);
    manifest.split_at(manifest.len() - body.len())
}

/// Joins the `old_lines`, with each of the `new_lines` before the first line that does not sort before it.
/// `line_end` ends an old last line that has no end, if a new line follows it.
fn merged(
    old_lines: Vec<(LineKey, Vec<u8>)>,
    new_lines: BTreeMap<LineKey, Vec<u8>>,
    line_end: &str,
) -> Vec<u8> {
    let mut new_lines = new_lines.into_iter().peekable();
    let mut result = Vec::new();
    for (key, old) in old_lines {
        while let Some((_, new)) = new_lines.next_if(|(new_key, _)| *new_key <= key) {
            result.extend(new);
        }
        result.extend(old);
    }
    for (_, new) in new_lines {
        if !matches!(result[..], [] | [.., b'\n' | b'\r']) {
            result.extend(line_end.as_bytes());
        }
        result.extend(new);
    }
    result
}

/// The tag and the name under which a Manifest lists `file`, a path from the package's directory.
fn entry_for(file: &[u8]) -> (&'static str, &[u8]) {
    match file.strip_prefix(b"files/") {
        Some(name) => ("AUX", name),
        None if file.ends_with(b".ebuild") => ("EBUILD", file),
        None => ("MISC", file),
    }
}

/// The repository files that the Manifest lists. Here and below, a file is a path from the Manifest's directory.
pub(crate) fn own_files(manifest: &[u8]) -> HashSet<Vec<u8>> {
    lines(manifest).filter_map(|line| line.own_file()).collect()
}

pub(crate) fn distfiles(manifest: &[u8]) -> HashSet<&[u8]> {
    let of_distfiles = lines(manifest).filter(|line| line.word(0) == b"DIST");
    of_distfiles.map(|line| line.word(1)).collect()
}

/// The size and the hashes of each distfile, which stay the same when the distfile is renamed.
pub(crate) fn distfile_checksums(manifest: &[u8]) -> HashSet<&[u8]> {
    let of_distfiles = lines(manifest).filter(|line| line.word(0) == b"DIST");
    of_distfiles
        .map(|line| line.after_name().trim_ascii())
        .collect()
}

/// The Manifest with each old distfile's line copied under the new name, in sorted position. The old
/// line is deleted unless `is_needed` is true for the old name.
pub(crate) fn with_renamed_distfiles(
    manifest: &[u8],
    new_by_old: &BTreeMap<String, String>,
    is_needed: &dyn Fn(&str) -> bool,
) -> Vec<u8> {
    let (bom, body) = split_bom(manifest);
    let listed = distfiles(body);
    let mut kept = Vec::new();
    let mut new_lines = BTreeMap::new();
    for line in lines(body) {
        let old = String::from_utf8_lossy(line.word(1));
        let new = new_by_old.get(&*old).filter(|_| line.word(0) == b"DIST");
        if let Some(new) = new.filter(|new| !listed.contains(new.as_bytes())) {
            let checksums = line.after_name().trim_ascii_end();
            let text = [
                b"DIST ",
                new.as_bytes(),
                checksums,
                line.line_end().as_bytes(),
            ]
            .concat();
            new_lines.insert([b"DIST", new.as_bytes()], text);
            if !is_needed(&old) {
                continue;
            }
        }
        kept.push((line.key(), line.bytes.to_vec()));
    }
    [bom, &merged(kept, new_lines, "\n")].concat()
}

/// Whether two Manifests are the same, apart from the lines of the files that `may_differ`.
pub(crate) fn are_equal_but_for(
    one: &[u8],
    other: &[u8],
    may_differ: &dyn Fn(&[u8]) -> bool,
) -> bool {
    let counts = |line: &ManifestLine| !line.own_file().is_some_and(|file| may_differ(&file));
    let [one, other] = [one, other].map(|manifest| {
        lines(manifest)
            .filter(counts)
            .map(|line| line.bytes.trim_ascii_end())
    });
    one.eq(other)
}

/// The files of the repository whose lines are not the same in two Manifests.
pub(crate) fn files_with_other_lines(one: &[u8], other: &[u8]) -> HashSet<Vec<u8>> {
    let mut files = HashSet::default();
    for (own, opposite) in [(one, other), (other, one)] {
        let opposite: HashSet<&[u8]> = lines(opposite).map(|line| line.bytes).collect();
        let only_own = lines(own).filter(|line| !opposite.contains(line.bytes));
        files.extend(only_own.filter_map(|line| line.own_file()));
    }
    files
}

/// Whether this is a GLEP 74 Manifest that lists files or Manifests in subdirectories.
pub(crate) fn covers_subdirectories(manifest: &[u8]) -> bool {
    lines(manifest)
        .any(|line| matches!(line.word(0), b"MANIFEST" | b"DATA") && line.word(1).contains(&b'/'))
}

/// The first line that belongs to a signature.
fn first_armor_line(manifest: &[u8]) -> Option<ManifestLine<'_>> {
    let armor_start = memchr::memmem::Finder::new(b"-----BEGIN PGP");
    lines(manifest).find(|line| armor_start.find(line.bytes).is_some())
}

pub(crate) fn is_signed(manifest: &[u8]) -> bool {
    first_armor_line(manifest).is_some()
}

/// The parts of a signed text (RFC 9580, "Cleartext Signature Framework").
#[derive(Clone, Copy, PartialEq, Eq)]
enum SignedPart {
    Outside,
    Headers,
    Text,
    Signature,
}

/// The Manifest without its signature. `None` if the signature is damaged, so that its end is unclear.
pub(crate) fn without_signature(manifest: &[u8]) -> Option<Vec<u8>> {
    // Old tools sometimes signed a Manifest that was already signed.
    const MAX_SIGNATURES: usize = 8;
    let mut text = manifest.to_vec();
    for _ in 0..MAX_SIGNATURES {
        if !is_signed(&text) {
            return Some(text);
        }
        text = without_outer_signature(&text)?;
    }
    None
}

fn without_outer_signature(manifest: &[u8]) -> Option<Vec<u8>> {
    let (bom, body) = split_bom(manifest);
    let mut text = bom.to_vec();
    let mut part = SignedPart::Outside;
    for line in lines(body) {
        let content = line.bytes.trim_ascii_end();
        match (part, content) {
            (SignedPart::Outside, b"-----BEGIN PGP SIGNED MESSAGE-----") => {
                part = SignedPart::Headers;
            }
            (SignedPart::Outside, _) => text.extend(line.bytes),
            (SignedPart::Headers, b"") => part = SignedPart::Text,
            (SignedPart::Text, b"-----BEGIN PGP SIGNATURE-----") => part = SignedPart::Signature,
            (SignedPart::Text, _) => {
                text.extend(line.bytes.strip_prefix(b"- ").unwrap_or(line.bytes));
            }
            (SignedPart::Signature, b"-----END PGP SIGNATURE-----") => part = SignedPart::Outside,
            (SignedPart::Headers | SignedPart::Signature, _) => {
                // Only `Key: value` headers and Base64 may be discarded, and never a file's line.
                if !line.word(1).is_empty() && !line.word(0).ends_with(b":") {
                    return None;
                }
            }
        }
    }
    (part == SignedPart::Outside).then_some(text)
}

/// The new content of each file, or `None` for a deleted file.
pub(crate) type NewContents = BTreeMap<Vec<u8>, Option<Arc<[u8]>>>;

/// The Manifest with its lines for `files` updated. An unlisted file gets a new line with the same hash
/// types as the first file line, in Portage's order: by tag, then by name.
pub(crate) fn updated(manifest: &[u8], files: &NewContents) -> Result<Vec<u8>, ManifestError> {
    if let Some(marker) = lines(manifest).find(|line| is_conflict_marker(line.bytes)) {
        return Err(marker.error(Cause::Conflict));
    }
    if let Some(armor) = first_armor_line(manifest) {
        return Err(armor.error(Cause::Signed));
    }
    let (bom, body) = split_bom(manifest);
    let Some(model) = lines(body).find(|line| line.own_file().is_some()) else {
        return Ok(manifest.into());
    };
    let new_lines = new_lines(&model, &own_files(body), files)?;
    let mut old_lines = Vec::new();
    for line in lines(body) {
        let bytes = match line.own_file().and_then(|file| files.get(&file)) {
            None => line.bytes.to_vec(),
            Some(None) => Vec::new(),
            Some(Some(content)) => updated_line(&line, content)?.into_bytes(),
        };
        old_lines.push((line.key(), bytes));
    }
    Ok([bom, &merged(old_lines, new_lines, model.line_end())].concat())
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

/// The lines for the files that are not `listed` yet, by their tag and name.
fn new_lines<'a>(
    model: &ManifestLine,
    listed: &HashSet<Vec<u8>>,
    files: &'a NewContents,
) -> Result<BTreeMap<LineKey<'a>, Vec<u8>>, ManifestError> {
    let mut new_lines = BTreeMap::new();
    for (file, content) in files {
        let Some(content) = content.as_ref().filter(|_| !listed.contains(file)) else {
            continue;
        };
        let (tag, name) = if model.word(0) == b"DATA" {
            ("DATA", &file[..])
        } else {
            entry_for(file)
        };
        let updated_model = updated_line(model, content)?;
        let checksums: Vec<&str> = updated_model.split_ascii_whitespace().skip(2).collect();
        let end = checksums.join(" ") + model.line_end();
        new_lines.insert(
            [tag.as_bytes(), name],
            [tag.as_bytes(), name, end.as_bytes()].join(&b' '),
        );
    }
    Ok(new_lines)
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

    fn metadata(content: &[u8]) -> NewContents {
        [(b"metadata.xml".into(), Some(content.into()))].into()
    }

    #[test]
    fn lines_are_dropped_and_added_in_one_pass() {
        let old = b"AUX a.patch 1 MD5 0\nDIST a 1 MD5 0\nEBUILD a-1.ebuild 1 MD5 0\n";
        let abc = || Some(b"abc"[..].into());
        let files = NewContents::from([
            (b"a-1.ebuild".into(), None),
            (b"b-1.ebuild".into(), abc()),
            (b"files/a.patch".into(), None),
            (b"files/b.patch".into(), abc()),
        ]);
        let sum = format!("3 MD5 {MD5_OF_ABC}");
        let new = format!("AUX b.patch {sum}\nDIST a 1 MD5 0\nEBUILD b-1.ebuild {sum}\n");
        assert_eq!(updated(old, &files), Ok(new.into_bytes()));
    }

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
        assert_eq!(updated(old, &metadata(b"abc")), Ok(new));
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
                updated(old.as_bytes(), &metadata(b"abc")),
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
                updated(old.as_bytes(), &metadata(b"abc")),
                Ok(new.into_bytes())
            );
        }
    }

    fn signed(text: &str) -> String {
        let escaped = text.replace("\n-", "\n- -");
        let escaped = escaped
            .strip_prefix('-')
            .map_or(escaped.clone(), |rest| format!("- -{rest}"));
        format!(
            "-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n{escaped}\
             -----BEGIN PGP SIGNATURE-----\nVersion: GnuPG v2\n\nAAAA\n=BBBB\n-----END PGP SIGNATURE-----\n"
        )
    }

    #[test]
    fn only_the_signature_is_taken_off() {
        let text = "DIST a 1 MD5 0\nMISC metadata.xml 1 MD5 0\n";
        let appended = "MISC notes 1 MD5 0\n";
        for (manifest, expected) in [
            (signed(text), text.to_owned()),
            (signed(&signed(text)), text.to_owned()),
            (signed(text) + appended, format!("{text}{appended}")),
            (
                signed(text).replace('\n', "\r\n"),
                text.replace('\n', "\r\n"),
            ),
        ] {
            assert_eq!(
                without_signature(manifest.as_bytes()),
                Some(expected.into())
            );
        }
    }

    #[test]
    fn a_damaged_signature_is_not_taken_off() {
        let whole = signed("MISC metadata.xml 1 MD5 0\n");
        for (old, new) in [
            ("-----END PGP SIGNATURE-----\n", ""),
            ("SHA256\n\n", "SHA256\n"),
            ("AAAA", "DIST a 1 MD5 0"),
            ("-----BEGIN PGP SIGNED MESSAGE-----\n", ""),
        ] {
            assert_eq!(
                without_signature(whole.replace(old, new).as_bytes()),
                None,
                "{old}"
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
                updated(manifest.as_bytes(), &metadata(b"")),
                Err(ManifestError { line, cause })
            );
        }
    }
}
