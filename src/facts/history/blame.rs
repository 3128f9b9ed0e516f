//! Who added each line of a mask, and when, by libgit2's blame.

use std::collections::hash_map::Entry;
use std::path::Path;
use std::rc::Rc;

use foldhash::HashMap;
use git2::BlameOptions;
use similar::{Algorithm, DiffOp};

use super::commits::{Authorship, History};
use crate::facts::FactsError;
use crate::git::GitError;

pub(crate) struct Blame {
    line_starts: Vec<usize>,
    /// The commit of each committed line, by the line's index.
    commits: HashMap<usize, Rc<Authorship>>,
}

impl Blame {
    /// Blames `text`, the present content of the file at `path`.
    pub(crate) fn of(root: &Path, path: &Path, text: &str) -> Result<Self, FactsError> {
        let path = root.join(path);
        let later_starts = text.match_indices('\n').map(|(at, _)| at + 1);
        let mut blame = Self {
            line_starts: [0].into_iter().chain(later_starts).collect(),
            commits: HashMap::default(),
        };
        History::open(root)
            .and_then(|history| blame.fill_in(&history, &path, text))
            .map_err(|error| FactsError::unusable(&path, error))?;
        Ok(blame)
    }

    fn fill_in(&mut self, history: &History, path: &Path, text: &str) -> Result<(), GitError> {
        let name = history.name_of(path);
        let Some(head) = history.head else {
            return Ok(());
        };
        let Some(committed) = history.text_at(head, name)? else {
            return Ok(());
        };
        let mut options = BlameOptions::new();
        options.ignore_whitespace(true).newest_commit(head);
        let hunks = history.repository.blame_file(name, Some(&mut options))?;

        let committed = without_white_space(&committed);
        let present = without_white_space(text);
        let mut by_id = HashMap::default();
        for step in similar::capture_diff_slices(
            Algorithm::Myers,
            &split_lines(&committed),
            &split_lines(&present),
        ) {
            let DiffOp::Equal {
                old_index,
                new_index,
                len,
            } = step
            else {
                continue;
            };
            for offset in 0..len {
                let Some(hunk) = hunks.get_line(old_index + offset + 1) else {
                    continue;
                };
                let id = hunk.final_commit_id();
                let commit = match by_id.entry(id) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(Rc::new(history.authorship(id)?)),
                };
                self.commits.insert(new_index + offset, Rc::clone(commit));
            }
        }
        Ok(())
    }

    /// The commit of the line at this offset.
    pub(crate) fn at(&self, offset: usize) -> Option<Rc<Authorship>> {
        let count = self.line_starts.partition_point(|&start| start <= offset);
        self.commits.get(&(count - 1)).cloned()
    }
}

/// Keeps the line breaks.
fn without_white_space(text: &str) -> String {
    text.replace(
        |letter: char| (letter.is_whitespace() && letter != '\n') || letter == '\u{feff}',
        "",
    )
}

fn split_lines(text: &str) -> Vec<&[u8]> {
    text.split('\n').map(str::as_bytes).collect()
}
