//! The line of a thick `Manifest` that checksums `metadata.xml`.

use sha2::Digest;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ManifestError {
    #[error("the Manifest is signed, and glepfix cannot renew the signature")]
    Signed,
    #[error("the Manifest has a `{0}` hash, which glepfix cannot compute")]
    UnknownHash(String),
    #[error("the Manifest's line for `metadata.xml` is malformed")]
    Malformed,
}

/// The Manifest for a new `metadata.xml`, or nothing if it does not list one. An error comes with its offset.
pub fn updated(
    manifest: &[u8],
    metadata: &[u8],
) -> Result<Option<Vec<u8>>, (usize, ManifestError)> {
    let (mut result, mut offset, mut is_listed) = (Vec::with_capacity(manifest.len()), 0, false);
    for line in manifest.split_inclusive(|&byte| byte == b'\n') {
        let mut words = line
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        if matches!(words.next(), Some(b"MISC" | b"DATA"))
            && matches!(words.next(), Some(b"metadata.xml"))
        {
            if let Some(at) = memchr::memmem::find(manifest, b"-----BEGIN PGP") {
                return Err((at, ManifestError::Signed));
            }
            is_listed = true;
            result.extend(
                updated_line(line, metadata)
                    .map_err(|error| (offset, error))?
                    .bytes(),
            );
        } else {
            result.extend(line);
        }
        offset += line.len();
    }
    Ok(is_listed.then_some(result))
}

/// Replaces the size and the digests, and keeps the white space between them.
fn updated_line(line: &[u8], metadata: &[u8]) -> Result<String, ManifestError> {
    let line = std::str::from_utf8(line).map_err(|_| ManifestError::Malformed)?;
    let (mut result, mut count, mut previous) = (String::new(), 0, "");
    for piece in line.split_inclusive(|character: char| character.is_ascii_whitespace()) {
        let word = piece.trim_ascii_end();
        if !word.is_empty() {
            match count {
                2 if super::version::is_digits(word) => result += &metadata.len().to_string(),
                2 => return Err(ManifestError::Malformed),
                4.. if count % 2 == 0 => {
                    result += &digest(previous, metadata)
                        .ok_or_else(|| ManifestError::UnknownHash(previous.into()))?
                }
                _ => result += word,
            }
            (count, previous) = (count + 1, word);
        }
        result += &piece[word.len()..];
    }
    if count % 2 == 1 {
        Ok(result)
    } else {
        Err(ManifestError::Malformed)
    }
}

fn digest(kind: &str, data: &[u8]) -> Option<String> {
    fn hex<Hash: Digest>(data: &[u8]) -> String {
        Hash::digest(data)
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }
    Some(match kind {
        "BLAKE2B" => hex::<blake2::Blake2b512>(data),
        "BLAKE2S" => hex::<blake2::Blake2s256>(data),
        "SHA512" => hex::<sha2::Sha512>(data),
        "SHA256" => hex::<sha2::Sha256>(data),
        "WHIRLPOOL" => hex::<whirlpool::Whirlpool>(data),
        "SHA1" => hex::<sha1::Sha1>(data),
        "RMD160" => hex::<ripemd::Ripemd160>(data),
        "MD5" => hex::<md5::Md5>(data),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_hash_gives_its_published_digest_of_abc() {
        for (kind, start) in [
            ("BLAKE2B", "ba80a53f981c4d0d"),
            ("BLAKE2S", "508c5e8c327c14e2"),
            ("SHA512", "ddaf35a193617aba"),
            ("SHA256", "ba7816bf8f01cfea"),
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
        let new = updated(
            b"AUX metadata.xml 1 MD5 0\r\nMISC metadata.xml  10 MD5 0\r\nMISC \xff",
            b"abc",
        );
        let expected =
            b"AUX metadata.xml 1 MD5 0\r\nMISC metadata.xml  3 MD5 900150983cd24fb0d6963f7d28e17f72\r\nMISC \xff";
        assert_eq!(new, Ok(Some(expected.to_vec())));
    }

    #[test]
    fn what_cannot_be_renewed_is_refused() {
        assert_eq!(
            updated(b"MISC metadata.xml 1 MD5", b""),
            Err((0, ManifestError::Malformed))
        );
        assert_eq!(
            updated(b"\nMISC metadata.xml 1 X 0", b""),
            Err((1, ManifestError::UnknownHash("X".into())))
        );
        assert_eq!(
            updated(b"-----BEGIN PGP SIGNED MESSAGE-----\nDIST a 1", b""),
            Ok(None)
        );
    }
}
