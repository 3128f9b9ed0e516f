//! E-mail addresses, and how they are compared.

use std::borrow::Cow;

use super::xml::text::is_allowed;

/// Whether the text is one plain e-mail address, with nothing around it.
pub(crate) fn is_address(text: &str) -> bool {
    if text.contains(is_forbidden) {
        return false;
    }
    let Some((user, host)) = text.split_once('@') else {
        return false;
    };
    !user.is_empty()
        && host.contains('.')
        && !host.contains(['@', '/', '&'])
        && !host.starts_with('.')
        && !host.ends_with('.')
        && !host.contains("..")
}

fn is_forbidden(character: char) -> bool {
    if character.is_ascii_alphanumeric() {
        return false;
    }
    character.is_whitespace()
        || character.is_control()
        || !is_allowed(character)
        || "<>()[],;:\"\\".contains(character)
}

/// The form in which addresses and herd names are compared: in lower case, and without a pasted
/// no-break space at either end.
pub(crate) fn normalize_name(name: &str) -> Cow<'_, str> {
    if name
        .bytes()
        .any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii())
    {
        name.trim().to_lowercase().into()
    } else {
        name.into()
    }
}
