//! The places where a script's code has a package's name in a form that is neither a known reference nor known to be
//! harmless. Examples are `flag:cat/pkg` and `${version#cat/pkg-}`.

use super::Reference;
use super::shell::{MAX_WORD_LENGTH, is_name_byte, prefix_before};
use crate::syntax::Span;
use crate::syntax::shell::lexer::{Lexed, Role};
use crate::syntax::version::Version;

pub(crate) struct UnknownForm {
    /// `category/package`.
    pub(crate) name: String,
    pub(crate) offset: usize,
}

/// Every `wanted` name outside comments, messages, paths and URLs that is not among the text's `references`, in order.
pub(crate) fn unknown_forms(
    text: &str,
    references: &[Reference],
    wanted: &dyn Fn(&str) -> bool,
) -> Vec<UnknownForm> {
    let is_reference = |span: Span| {
        references
            .binary_search_by_key(&span.start, |reference| reference.span.start)
            .is_ok()
    };
    let mut candidates = Vec::new();
    for slash in memchr::memchr_iter(b'/', text.as_bytes()) {
        if let Some((span, name)) = name_around(text, slash)
            && wanted(&name)
            && !is_reference(span)
            && !is_in_path_or_url(text, span)
        {
            candidates.push((span.start, name));
        }
    }
    if candidates.is_empty() {
        return Vec::new();
    }
    let lexed = Lexed::of(text);
    let mut forms = Vec::new();
    for (offset, name) in candidates {
        let is_harmless = match lexed.at(offset).role {
            Role::Comment => true,
            Role::Message | Role::Document => lexed.is_balanced,
            Role::FileName => prefix_before(text, offset).is_some(),
            Role::Code | Role::Query | Role::Operand => false,
        };
        if !is_harmless {
            forms.push(UnknownForm { name, offset });
        }
    }
    forms
}

/// The `category/package` around the `/` at `slash`, without a version. In a pattern, the slash may be escaped.
fn name_around(text: &str, slash: usize) -> Option<(Span, String)> {
    let before = text[..slash].strip_suffix('\\').unwrap_or(&text[..slash]);
    let category = &before[before.len() - run_length(before.bytes().rev())..];
    let category = category.trim_start_matches(['-', '+', '.']);

    let after = &text[slash + 1..];
    let (run, rest) = after.split_at(run_length(after.bytes()));
    let is_version = |version: &str| {
        let version = version.trim_end_matches(['.', '-', '_']);
        let goes_on = rest.starts_with(['$', '{', '%']);
        version.is_empty()
            || Version::parse(version).is_some()
            || (goes_on && version.starts_with(|first: char| first.is_ascii_digit()))
    };
    let mut hyphens = run.match_indices('-').map(|(at, _)| at);
    let package = match hyphens.find(|at| is_version(&run[at + 1..])) {
        Some(hyphen) => &run[..hyphen],
        None => run.trim_end_matches('.'),
    };
    if category.is_empty() || package.is_empty() {
        return None;
    }
    let span = Span::new(before.len() - category.len(), slash + 1 + run.len());
    Some((span, [category, package].join("/")))
}

fn run_length(bytes: impl Iterator<Item = u8>) -> usize {
    bytes
        .take(MAX_WORD_LENGTH)
        .take_while(|&byte| is_name_byte(byte))
        .count()
}

fn is_in_path_or_url(text: &str, name: Span) -> bool {
    if name.of(text).contains('\\') {
        return false;
    }
    let before = text[..name.start].trim_end_matches(['"', '\'']);
    let after = text[name.end..].trim_start_matches(['"', '\'']);
    let word_length = before
        .bytes()
        .rev()
        .take(MAX_WORD_LENGTH)
        .take_while(|byte| !byte.is_ascii_whitespace())
        .count();
    let word = &before.as_bytes()[before.len() - word_length..];
    before.ends_with('/') || after.starts_with('/') || memchr::memmem::find(word, b"://").is_some()
}

/// The offsets at which code may strip `name`, a category or a package name, from the output of `best_version`, as in
/// `${answer#*/package-}`.
pub(crate) fn version_prefixes(text: &str, name: &str) -> Vec<usize> {
    let mut offsets: Vec<usize> = text
        .match_indices(name)
        .map(|(start, _)| start)
        .filter(|&start| is_version_prefix(text, Span::new(start, start + name.len())))
        .collect();
    if !offsets.is_empty() {
        let lexed = Lexed::of(text);
        offsets.retain(|&offset| !lexed.at(offset).role.is_prose());
    }
    offsets
}

/// Whether the text at `name` starts a pattern, or is followed by a hyphen without a version. The text is a name, or a
/// variable that expands to the name.
pub(crate) fn is_version_prefix(text: &str, name: Span) -> bool {
    let before = &text[..name.start];
    let after = text[name.end..].trim_start_matches('"');
    let starts_pattern = before
        .trim_end_matches(['/', '\\', '"'])
        .ends_with(['*', '#']);
    if before.bytes().next_back().is_some_and(is_name_byte) {
        return false;
    }
    match after.as_bytes() {
        [b'-', b'a'..=b'z' | b'A'..=b'Z', ..] => false,
        [b'-', b'0'..=b'9' | b'$', ..] | [b'}', ..] | [b'/', b'}' | b'*', ..] => starts_pattern,
        [b'-', ..] => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::references::in_script;

    fn count(code: &str) -> usize {
        let wanted = |name: &str| name == "a/b";
        unknown_forms(code, &in_script(code, &wanted), &wanted).len()
    }

    #[test]
    fn a_name_that_is_not_understood_is_found() {
        for code in [
            "X=( small:a/b )",
            "X=( \"small:>=a/b-1\" )",
            "X=( small:a/b:2[gui] )",
            "has_version \\>=a/b-1.2",
            "f() { echo ${v#a/b-}; }",
            "f() { dosym x ${v#a/b-}; }",
            "f() { sed 's:a/b-::'; }",
            "f() { sed 's/a\\/b-//'; }",
            "f() { has_version a/b${SLOT_OF_B}; }",
            "X=${OPERATOR}a/b-1_pre${N}",
        ] {
            assert_eq!(count(code), 1, "{code}");
        }
    }

    #[test]
    fn references_prose_paths_and_longer_names_are_not_found() {
        for code in [
            "RDEPEND=\">=a/b-1 !a/b a/b:2\"",
            "# small:a/b",
            "f() { elog small:a/b; }",
            "X=( small:a/b-c small:a/b-2d.e x:aa/b x:a/b.git )",
            "X=${S}/a/b Y=x:a/b/c",
            "f() { cd a/b; }",
            "HOMEPAGE=https://example.org/?q=a/b",
        ] {
            assert_eq!(count(code), 0, "{code}");
        }
    }

    #[test]
    fn a_version_prefix_is_told_from_a_file_name() {
        for (code, expected) in [
            ("x=${v#*/b-}", 1),
            ("x=${v/*b-/}", 1),
            ("x=${v##*b} y=${v#b/}", 2),
            ("[[ $v == */b-2* ]]", 1),
            ("sed 's:.*b-\\(.*\\):\\1:'", 1),
            ("doins b-${v}.txt b-2.txt b-extra lib-}", 0),
            ("elog ${v#*/b-}", 0),
        ] {
            assert_eq!(version_prefixes(code, "b").len(), expected, "{code}");
        }
    }
}
