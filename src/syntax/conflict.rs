//! The markers that git leaves in a file whose merge is not finished.

use super::{BOM, SyntaxError};

const MARKER_LENGTH: usize = 7;

/// Whether a line starts a conflict, ends it, or starts its common base. The middle marker,
/// `=======`, does not count, because it also underlines headings.
pub(crate) fn is_conflict_marker(line: &[u8]) -> bool {
    let line = line.strip_prefix(BOM.as_bytes()).unwrap_or(line);
    let Some(&sign @ (b'<' | b'>' | b'|')) = line.first() else {
        return false;
    };
    let length = line.iter().take_while(|&&byte| byte == sign).count();
    length == MARKER_LENGTH && line.get(length).is_none_or(u8::is_ascii_whitespace)
}

/// Rejects a text with a conflict marker, because no fix can know which side of the conflict will be kept.
pub(crate) fn require_no_conflict(text: &str) -> Result<(), SyntaxError> {
    let bytes = text.as_bytes();
    let line_starts = memchr::memchr_iter(b'\n', bytes).map(|at| at + 1);
    for start in [0].into_iter().chain(line_starts) {
        if is_conflict_marker(&bytes[start..]) {
            let error = SyntaxError::new(start, "the file contains merge conflict markers");
            return Err(error
                .help("resolve the conflict, and run glepfix again")
                .always_error());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_marker_that_is_left_counts() {
        for text in [
            "<<<<<<< HEAD\na\n",
            "a\r\n>>>>>>>\r\n",
            "a\n||||||| base",
            "\u{feff}<<<<<<< HEAD",
        ] {
            assert!(require_no_conflict(text).is_err(), "{text}");
        }
        for text in [
            "Title\n=======\n",
            "# <<<<<<< HEAD\n",
            ">>>>>>>>>>>> note\n",
            ">=a/b-1\n",
            "",
        ] {
            assert_eq!(require_no_conflict(text), Ok(()), "{text}");
        }
    }
}
