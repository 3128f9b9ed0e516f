//! What to say when an edit is given a name that no file has.

use std::collections::BTreeSet;

use crate::messages::suggest;

/// Suggests the name in `seen` that is closest to `given`. If none is close, lists `seen` if it is short.
/// `noun` says what the names are, in the singular.
pub(crate) fn other_names(noun: &str, given: &str, seen: &BTreeSet<String>) -> String {
    const LISTED: usize = 8;
    let names: Vec<&str> = seen.iter().map(String::as_str).collect();
    let otherwise = match names.len() {
        0 => format!("there are no {noun}s"),
        1 => format!("the only {noun} is `{}`", names[0]),
        2..=LISTED => format!("the only {noun}s are `{}`", names.join("`, `")),
        _ => "check the spelling".into(),
    };
    suggest::advice(given, names.iter().copied(), &otherwise)
}
