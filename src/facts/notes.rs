//! Notes for the user. Each is shown once, however often it is added.

use std::path::Path;
use std::sync::Mutex;

use foldhash::HashSet;

use crate::parallel::threads::lock;

#[derive(Default)]
pub(crate) struct Notes(Mutex<HashSet<String>>);

impl Notes {
    pub(crate) fn add(&self, note: String) {
        lock(&self.0).insert(note);
    }

    pub(crate) fn take(&self) -> Vec<String> {
        let mut notes: Vec<String> = lock(&self.0).drain().collect();
        notes.sort();
        notes
    }

    pub(super) fn skipped_lines(&self, path: &Path, lines: &[usize], expected: &str) {
        if let Some(first) = lines.first() {
            let path = path.display();
            let skipped = match lines.len() {
                1 => "1 line that does".into(),
                count => format!("{count} lines that do"),
            };
            self.add(format!(
                "{path}:{first}: skipped {skipped} not have the form `{expected}`"
            ));
        }
    }
}
