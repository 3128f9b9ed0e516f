//! Whether a value has the format that the structure asks for.

use crate::rules::data::structure::Format;
use crate::syntax::atom::{is_flag_name, is_slot_name};
use crate::syntax::version::is_digits;

/// One plain e-mail address, and nothing around it.
pub fn is_address(text: &str) -> bool {
    let is_foreign = |character: char| {
        character.is_whitespace()
            || !crate::syntax::xml::text::is_allowed(character)
            || character.is_control()
            || "<>()[],;:\"\\".contains(character)
    };
    !text.contains(is_foreign)
        && text.split_once('@').is_some_and(|(user, host)| {
            !user.is_empty()
                && host.contains('.')
                && !host.contains(['@', '/', '&'])
                && host.split('.').all(|label| !label.is_empty())
        })
}

/// The schema's far looser idea of an address.
fn passes_as_address(text: &str) -> bool {
    let parts = text
        .split_once('@')
        .and_then(|(user, host)| Some((user, host.split_once('.')?)));
    parts.is_some_and(|(user, (domain, ending))| {
        !user.is_empty() && !domain.is_empty() && !ending.is_empty()
    })
}

pub fn is_language(text: &str) -> bool {
    let is_subtag = |subtag: &str| {
        (1..=8).contains(&subtag.len()) && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    text.split('-').all(is_subtag)
        && text
            .bytes()
            .take_while(|&byte| byte != b'-')
            .all(|byte| byte.is_ascii_alphabetic())
}

fn is_url(text: &str) -> bool {
    let is_escape = |after: &str| {
        after
            .as_bytes()
            .get(..2)
            .is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    let (main, fragment) = text.split_once('#').unwrap_or((text, ""));
    if fragment.contains('#') || !text.split('%').skip(1).all(is_escape) {
        return false;
    }
    if let Some(address) = main.strip_prefix("mailto:") {
        return !address.contains(['[', ']'])
            && address
                .split_once('@')
                .is_some_and(|(user, host)| !user.is_empty() && !host.is_empty());
    }
    let Some(("http" | "https" | "ftp", rest)) = main.split_once("://") else {
        return false;
    };
    let (authority, path) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
    let host = authority
        .split_once('@')
        .map_or(authority, |(_, host)| host);
    let after_literal = host
        .strip_prefix('[')
        .and_then(|literal| literal.split_once(']'))
        .map_or(host, |(_, after)| after);
    !rest.is_empty()
        && !text.contains(' ')
        && !path.contains(['[', ']'])
        && !after_literal.contains(['[', ']', '@'])
        && after_literal
            .split_once(':')
            .is_none_or(|(_, port)| is_digits(port))
}

impl Format {
    /// What to write instead, if the value does not fit.
    pub fn objection(self, value: &str) -> Option<String> {
        let (fits, expected) = match self {
            Self::Any => return None,
            Self::OneOf(words) => {
                return (!words.contains(&value))
                    .then(|| format!("one of `{}`", words.join("`, `")));
            }
            Self::Email => (
                passes_as_address(value),
                "an address like `name@example.org`",
            ),
            Self::Url => (
                is_url(value),
                "one `https:`, `http:`, `ftp:` or `mailto:` URL",
            ),
            Self::Language => (is_language(value), "a language tag like `de` or `pt-BR`"),
            Self::FlagName => (
                is_flag_name(value),
                "a USE flag, of letters, digits and `+_@-` only",
            ),
            Self::SlotName => (
                value == "*" || is_slot_name(value),
                "one slot's name, or `*`",
            ),
        };
        (!fits).then(|| expected.into())
    }
}
