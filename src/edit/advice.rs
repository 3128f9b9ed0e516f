//! What to say when an edit is given a name that no file has.

use std::collections::BTreeSet;

use crate::messages::suggest;

/// Suggests the name in `seen` that is closest to `given`. If none is close, lists `seen` if it is short.
pub(crate) fn other_names(given: &str, seen: &BTreeSet<String>) -> String {
    const LISTED: usize = 8;
    let names: Vec<&str> = seen.iter().map(String::as_str).collect();
    let otherwise = match names.len() {
        0 => "there are none at all".into(),
        1..=LISTED => format!("there are only `{}`", names.join("`, `")),
        _ => "check its spelling".into(),
    };
    suggest::advice(given, names.iter().copied(), &otherwise)
}
