//! Checks a value against the `Format` that `structure` gives its element or attribute.

use language_tags::LanguageTag;

use super::structure::Format;
use crate::syntax::address::is_address;
use crate::syntax::atom::{is_flag_name, is_slot_name};
use crate::syntax::version::is_digits;
use crate::syntax::xml::Node;

/// The schema's test for an address, which is far looser than [`is_address`].
fn passes_as_address(text: &str) -> bool {
    let Some((user, host)) = text.split_once('@') else {
        return false;
    };
    let Some((domain, ending)) = host.split_once('.') else {
        return false;
    };
    !user.is_empty() && !domain.is_empty() && !ending.is_empty()
}

/// Whether the element is a `<bugs-to>` whose address lacks `mailto:`.
pub(crate) fn is_bare_bug_address(element: Node) -> bool {
    element.name() == "bugs-to" && is_address(&element.value())
}

/// Whether a `lang=` value is a locale name such as `C` or `pt_BR`, as used before GLEP 68.
pub(crate) fn is_locale(value: &str) -> bool {
    value.eq_ignore_ascii_case("C")
        || (value.contains('_') && has_form_of_language(&value.replace('_', "-")))
}

/// Whether the built-in copy of IANA's registry has each part of a language tag.
pub(crate) fn is_registered_language(value: &str) -> bool {
    LanguageTag::parse(value).is_ok_and(|tag| tag.validate().is_ok())
}

fn has_form_of_language(text: &str) -> bool {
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
    let (main, fragment) = text.split_once('#').unwrap_or((text, ""));
    if fragment.contains('#') || !text.split('%').skip(1).all(starts_with_hex_byte) {
        return false;
    }
    if let Some(address) = main.strip_prefix("mailto:") {
        let Some((user, host)) = address.split_once('@') else {
            return false;
        };
        return !user.is_empty() && !host.is_empty() && !address.contains(['[', ']']);
    }
    let Some(("http" | "https" | "ftp", rest)) = main.split_once("://") else {
        return false;
    };
    let (authority, path) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
    !rest.is_empty() && !text.contains(' ') && !path.contains(['[', ']']) && is_authority(authority)
}

fn starts_with_hex_byte(text: &str) -> bool {
    let digits = text.as_bytes().get(..2);
    digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}

/// `user@host:port`, where the host may be an IPv6 address in brackets.
fn is_authority(authority: &str) -> bool {
    let mut host = authority
        .split_once('@')
        .map_or(authority, |(_, host)| host);
    if let Some(literal) = host.strip_prefix('[')
        && let Some((_, after)) = literal.split_once(']')
    {
        host = after;
    }
    !host.contains(['[', ']', '@']) && host.split_once(':').is_none_or(|(_, port)| is_digits(port))
}

impl Format {
    pub(crate) fn accepts(self, value: &str) -> bool {
        match self {
            Self::Any => true,
            Self::OneOf(words) => words.contains(&value),
            Self::Email => passes_as_address(value),
            Self::Url => is_url(value),
            Self::Language => LanguageTag::parse(value).is_ok(),
            Self::FlagName => is_flag_name(value),
            Self::SlotName => value == "*" || is_slot_name(value),
        }
    }

    /// The help for a value that the format does not accept.
    pub(crate) fn help(self) -> String {
        let expected = match self {
            Self::Any => "any text",
            Self::OneOf(words) => &format!("one of `{}`", words.join("`, `")),
            Self::Email => "an address such as `name@example.org`",
            Self::Url => "a single `https:`, `http:`, `ftp:` or `mailto:` URL",
            Self::Language => "a BCP 47 language tag such as `de` or `pt-BR`",
            Self::FlagName => "a USE flag name that contains only letters, digits and `+_@-`",
            Self::SlotName => "the name of a single slot, or `*`",
        };
        format!("write {expected}")
    }
}
