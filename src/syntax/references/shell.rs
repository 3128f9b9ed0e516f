//! References in ebuilds, eclasses and sets: the words that are atoms.

use super::{Purpose, Reference};
use crate::syntax::Span;
use crate::syntax::atom::is_qualified_name;
use crate::syntax::shell::expansion_length;
use crate::syntax::shell::lexer::{Lexed, Role};
use crate::syntax::version::Version;

/// No real name with its version is nearly as long. The limit keeps the time linear.
pub(super) const MAX_WORD_LENGTH: usize = 300;

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'_' | b'.' | b'-')
}

/// Splits `text` after the name characters that it starts with.
pub(super) fn split_after_name(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|&byte| is_name_byte(byte)).count())
}

/// Where the category before a `/` starts.
pub(super) fn category_start(text: &str, slash: usize) -> usize {
    let start = slash
        - text.as_bytes()[..slash]
            .iter()
            .rev()
            .take_while(|&&byte| is_name_byte(byte))
            .count();
    // In `${NAME:-a/b}`, the `-` is not part of the category.
    start + usize::from(text[..start].ends_with(':') && text[start..].starts_with(['-', '+']))
}

/// The operator and the blocker's `!` before a name, if any.
pub(super) struct Prefix {
    start: usize,
    pub(super) has_operator: bool,
    is_blocker: bool,
}

/// `None` if the name does not start a word.
pub(super) fn prefix_before(text: &str, name_start: usize) -> Option<Prefix> {
    let before = &text[..name_start];
    let mut outside = before.trim_end_matches(['!', '<', '>', '=', '~']);
    let mut signs = &before[outside.len()..];
    let is_assignment = signs.starts_with('=') && {
        let target = outside.trim_end_matches(['+', ':']);
        let before_target = target.trim_end_matches(|character: char| {
            character.is_ascii_alphanumeric() || character == '_'
        });
        before_target.len() < target.len() && !before_target.ends_with(['-', '?', '&', '/', '.'])
    };
    if is_assignment {
        signs = &signs[1..];
    } else {
        outside = outside.trim_end_matches(['"', '\'']);
        let is_quoted = outside.len() + signs.len() < before.len();
        let is_default = outside.ends_with(":-") || outside.ends_with(":+");
        let is_boundary = match outside.as_bytes() {
            [.., b'/'] | [.., b'$', b'{'] => false,
            []
            | [
                ..,
                b' ' | b'\t' | b'\n' | b'\r' | b'(' | b'`' | b'{' | b',' | b'|',
            ] => true,
            _ => is_quoted || is_default || outside == crate::syntax::BOM,
        };
        if !is_boundary {
            return None;
        }
    }
    let operator = signs.trim_start_matches('!');
    matches!(operator, "" | "<" | "<=" | "=" | "~" | ">=" | ">").then_some(Prefix {
        start: name_start - operator.len(),
        has_operator: !operator.is_empty(),
        is_blocker: operator.len() < signs.len(),
    })
}

/// The length of the package name in `rest`, the text after the `/`. `None` if the word is not an atom.
pub(super) fn package_length(rest: &str, has_operator: bool) -> Option<usize> {
    let (run, after) = split_after_name(rest);
    if run.len() > MAX_WORD_LENGTH {
        return None;
    }
    let hyphens = || run.match_indices('-').map(|(at, _)| at);
    if after.starts_with(['$', '{', '%']) {
        // After an operator, the version may be or end in a variable, or in a `%s` of `printf`.
        let starts_version = |&at: &usize| {
            let start = &run[at + 1..];
            Version::parse(start).is_some()
                || Version::parse(&format!("{start}0")).is_some()
                || Version::parse(&format!("{start}p")).is_some()
        };
        let length = hyphens().find(starts_version).filter(|_| has_operator)?;
        return (length + 1 < run.len() || is_whole_version(after)).then_some(length);
    }
    // A sentence may end after the name.
    let word = run.trim_end_matches('.');
    let version_start = hyphens().find(|&at| word.get(at + 1..).and_then(Version::parse).is_some());
    let is_ended = match after.trim_start_matches(['"', '\'']).as_bytes() {
        [b'/', ..] => false,
        [b'*', ..] => version_start.is_some(),
        [b'=' | b'@' | b'#' | b'~' | 0x80.., ..] => after.starts_with(['"', '\'']),
        _ => true,
    };
    (is_ended && (version_start.is_some() || !has_operator))
        .then_some(version_start.unwrap_or(word.len()))
}

/// Whether the expansion after `name-` is the version, rather than more of the name with the version still to come.
fn is_whole_version(text: &str) -> bool {
    if let Some(alternatives) = text.strip_prefix('{') {
        return alternatives.starts_with(|first: char| first.is_ascii_digit());
    }
    let after = &text[expansion_length(text)..];
    !after.starts_with('-') || after.starts_with("-r") || after.starts_with("-${PR}")
}

/// The references to the names that are `wanted`, in order.
pub(crate) fn in_script<'a>(text: &'a str, wanted: &dyn Fn(&str) -> bool) -> Vec<Reference<'a>> {
    let mut references = Vec::new();
    // Nearly every file has no wanted name, so lex the text only when one is found.
    let mut lexed = None;
    for slash in memchr::memchr_iter(b'/', text.as_bytes()) {
        let start = category_start(text, slash);
        let Some(prefix) = prefix_before(text, start).filter(|_| start < slash) else {
            continue;
        };
        let Some(length) = package_length(&text[slash + 1..], prefix.has_operator) else {
            continue;
        };
        let span = Span::new(start, slash + 1 + length);
        let name = span.of(text);
        if !wanted(name) || !is_qualified_name(name) {
            continue;
        }
        let lexed: &Lexed = lexed.get_or_insert_with(|| Lexed::of(text));
        let is_bare = !prefix.has_operator && !text[span.end..].starts_with([':', '[']);
        let purpose = match lexed.at(start).role {
            Role::Comment => continue,
            Role::FileName if !prefix.has_operator => continue,
            Role::Message | Role::Document => Purpose::Message,
            // In a file with unbalanced quotes or brackets, any word may be prose.
            _ if !lexed.is_balanced => Purpose::Message,
            _ if prefix.is_blocker => Purpose::Blocker,
            Role::Query => Purpose::Query,
            Role::Operand if is_bare => Purpose::PathOrPackage,
            Role::Code | Role::FileName | Role::Operand => Purpose::Dependency,
        };
        let ends_word =
            |byte: &u8| byte.is_ascii_whitespace() || b"\"'".contains(byte) || !byte.is_ascii();
        let tail = text.as_bytes()[span.end..]
            .iter()
            .take(MAX_WORD_LENGTH)
            .take_while(|byte| !ends_word(byte))
            .count();
        references.push(Reference {
            name,
            span,
            specification: &text[prefix.start..span.end + tail],
            purpose,
        });
    }
    references
}

/// Whether an atom's package name ends where `after` starts.
pub(crate) fn is_whole_name(after: &str, has_operator: bool) -> bool {
    name_ending(after, has_operator) == Some("")
}

/// `after` follows the first part of an atom's package name. Gives the rest of the name, or `None` if it is not known.
pub(super) fn name_ending(after: &str, has_operator: bool) -> Option<&str> {
    let near: String = "x"
        .chars()
        .chain(after.chars().take(2 * MAX_WORD_LENGTH))
        .collect();
    after.get(..package_length(&near, has_operator)?.checked_sub(1)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_names_outside_comments_and_paths_are_found() {
        use Purpose::{Blocker, Dependency, Message, PathOrPackage, Query};
        for (text, expected) in [
            ("A=a/b", Some(Dependency)),
            ("A=\">=a/b-1.2-r1:0=[x]\"", Some(Dependency)),
            ("A=( ~a/b-${PV} )", Some(Dependency)),
            ("A=\"=a/b-1.$(ver_cut 2)* \"", Some(Dependency)),
            (": ${A:=a/b}", Some(Dependency)),
            ("printf -v A '>=a/b-%s:%s ' 1 2", Some(Dependency)),
            ("x \"${A:-a/b}\"", Some(Dependency)),
            ("A=\"x # y\n a/b\"", Some(Dependency)),
            ("f() { echo a/b:2; }", Some(Dependency)),
            ("f() { x=$(python_gen_cond_dep a/b); }", Some(Dependency)),
            ("f() { { :; }; }\nneeds a/b", Some(Dependency)),
            ("f() { { :; }; emake -C a/b; }", Some(PathOrPackage)),
            ("function f {\n[[ -d a/b ]]\n}", Some(PathOrPackage)),
            ("DOCS=( a/b )", None),
            ("A='!!<a/b-2'", Some(Blocker)),
            ("if ! has_version -b a/b; then :; fi", Some(Query)),
            ("elog \"$(has_version a/b)\"", Some(Query)),
            ("f() { elog Try a/b.; }", Some(Message)),
            ("x || die \\\n 'no a/b'", Some(Message)),
            ("local DOC_CONTENTS=\"See\n a/b\"", Some(Message)),
            ("cat <<-EOF\n it's a/b\n\tEOF\n", Some(Message)),
            ("A=\"a/b\nB=1", Some(Message)),
            ("A=1 # it's a/b", None),
            ("A=( # a/b\n)", None),
            ("rm -r a/b", None),
            (
                "x > a/b/c \"$S\"/a/b \"$S/\"a/b \"a/b\"/c >a/b --in=a/b a/b.txt a/b*",
                None,
            ),
            (
                "A='a/b-x xa/b a/b+ a/b-${X} ~a/b-${X}-${PV} a/b${X} https://a/b'",
                None,
            ),
        ] {
            let found: Vec<Purpose> = in_script(text, &|name| name == "a/b")
                .iter()
                .map(|found| found.purpose)
                .collect();
            assert_eq!(found, Vec::from_iter(expected), "{text}");
        }
    }
}
