//! What an edit has met in the files, for its closing note.

use std::sync::Mutex;

use foldhash::HashSet;

use crate::text::suggest;
use crate::work::threads::lock;

#[derive(Default)]
pub(crate) struct Seen(Mutex<HashSet<String>>);

impl Seen {
    pub(crate) fn add(&self, name: &str) {
        lock(&self.0).insert(name.into());
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        lock(&self.0).contains(name)
    }

    /// The name that comes first in the alphabet.
    pub(crate) fn first(&self) -> Option<String> {
        lock(&self.0).iter().min().cloned()
    }

    /// The name that is closest, or else the first few.
    pub(crate) fn advice(&self, given: &str) -> String {
        const LISTED: usize = 8;
        let seen = lock(&self.0);
        let mut names: Vec<&str> = seen.iter().map(String::as_str).collect();
        names.sort_unstable();
        let otherwise = match names.len() {
            0 => "there are none at all".into(),
            1..=LISTED => format!("there are only `{}`", names.join("`, `")),
            _ => "check its spelling".into(),
        };
        suggest::advice(given, names.iter().copied(), &otherwise)
    }
}
