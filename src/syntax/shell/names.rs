//! The names of variables, and their expansions.

pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && leading_name(text) == text
}

/// The variable name at the start of `text`; empty if there is none.
pub(crate) fn leading_name(text: &str) -> &str {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return "";
    }
    let length = text
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
        .count();
    &text[..length]
}

/// The length of the `$NAME`, `${…}` or `$(…)` that a text starts with; 0 if there is none.
pub(crate) fn expansion_length(text: &str) -> usize {
    const LONGEST: usize = 300;
    let (opening, closing) = match text.as_bytes() {
        [b'$', b'{', ..] => (b'{', b'}'),
        [b'$', b'(', ..] => (b'(', b')'),
        [b'$', ..] => return 1 + leading_name(&text[1..]).len(),
        _ => return 0,
    };
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate().take(LONGEST).skip(1) {
        depth += usize::from(byte == opening);
        depth -= usize::from(byte == closing);
        if depth == 0 {
            return index + 1;
        }
    }
    1
}
