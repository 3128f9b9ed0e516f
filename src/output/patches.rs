//! The patches of a diff, one for each file, and their headers in git's format.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use crate::git::blob::{Blob, FileMode};
use crate::plan::{File, RepoContext, Series};

struct PatchSide<'a> {
    shown: PathBuf,
    blob: &'a Blob,
}

/// At least one of `old` and `new` is `Some`.
pub(super) struct Patch<'a> {
    old: Option<PatchSide<'a>>,
    new: Option<PatchSide<'a>>,
}

/// The patches, sorted by path.
pub(super) fn of<'a>(all_series: &'a [Series]) -> Vec<Patch<'a>> {
    let mut patches = Vec::new();
    for series in all_series {
        for change in series.changes() {
            let old = change
                .old
                .as_ref()
                .map(|file| PatchSide::of(series.repo, file));
            let new = change
                .new
                .as_ref()
                .map(|file| PatchSide::of(series.repo, file));
            if let (Some(before), Some(after)) = (change.before(), change.after())
                && before.is_link() != after.is_link()
            {
                // A patch cannot turn a file into a link or back, so git writes a deletion and a creation.
                patches.push(Patch { old, new: None });
                patches.push(Patch { old: None, new });
            } else {
                patches.push(Patch { old, new });
            }
        }
    }
    patches.sort_by(|one, other| one.new_path().as_os_str().cmp(other.new_path().as_os_str()));
    patches
}

impl<'a> PatchSide<'a> {
    fn of(repo: &RepoContext, file: &'a File) -> Self {
        Self {
            shown: repo.shown(&file.path),
            blob: &file.blob,
        }
    }
}

impl Patch<'_> {
    pub(super) fn start_paths_at(&mut self, directory: &Path) {
        for side in self.old.iter_mut().chain(&mut self.new) {
            side.shown = path_clean::clean(directory.join(&side.shown));
        }
    }

    pub(super) fn old_content(&self) -> &[u8] {
        self.old.as_ref().map_or(&[], |side| &side.blob.content)
    }

    pub(super) fn new_content(&self) -> &[u8] {
        self.new.as_ref().map_or(&[], |side| &side.blob.content)
    }

    fn old_path(&self) -> &Path {
        self.old
            .as_ref()
            .or(self.new.as_ref())
            .map_or(Path::new(""), |side| &side.shown)
    }

    fn new_path(&self) -> &Path {
        self.new
            .as_ref()
            .or(self.old.as_ref())
            .map_or(Path::new(""), |side| &side.shown)
    }

    /// Whether a plain unified diff cannot express the patch.
    pub(super) fn needs_git_header(&self) -> bool {
        match (&self.old, &self.new) {
            (Some(old), Some(new)) => old.shown != new.shown || old.blob.mode != new.blob.mode,
            (None, Some(new)) => new.blob.mode != FileMode::Regular || new.blob.content.is_empty(),
            (_, None) => true,
        }
    }

    pub(super) fn git_header(&self) -> Vec<String> {
        let (old_path, new_path) = (self.old_path(), self.new_path());
        let mut lines = vec![format!(
            "diff --git {} {}",
            quoted("a/", old_path),
            quoted("b/", new_path)
        )];
        let mode = |side: &Option<PatchSide>| side.as_ref().map(|side| side.blob.mode.as_str());
        match (mode(&self.old), mode(&self.new)) {
            (None, Some(new)) => lines.push(format!("new file mode {new}")),
            (Some(old), None) => lines.push(format!("deleted file mode {old}")),
            (Some(old), Some(new)) if old != new => {
                lines.push(format!("old mode {old}"));
                lines.push(format!("new mode {new}"));
            }
            _ => {}
        }
        if old_path != new_path {
            lines.push(format!("rename from {}", quoted("", old_path)));
            lines.push(format!("rename to {}", quoted("", new_path)));
        }
        lines
    }

    /// The two lines above the hunks.
    pub(super) fn file_header(&self) -> [String; 2] {
        let name = |prefix, side: &Option<PatchSide>| {
            let Some(side) = side else {
                return "/dev/null".into();
            };
            let name = quoted(prefix, &side.shown);
            // The tab shows where a name with a space ends.
            if name.contains(' ') && !name.starts_with('"') {
                name + "\t"
            } else {
                name
            }
        };
        [
            ["--- ", &name("a/", &self.old)].concat(),
            ["+++ ", &name("b/", &self.new)].concat(),
        ]
    }
}

/// The path, in quotes and with escapes if git would write it so.
fn quoted(prefix: &str, path: &Path) -> String {
    let mut name = String::with_capacity(prefix.len() + path.as_os_str().len());
    name.push_str(prefix);
    let mut needs_quotes = false;
    for &byte in path.as_os_str().as_encoded_bytes() {
        if (b' '..=b'~').contains(&byte) && !matches!(byte, b'"' | b'\\') {
            name.push(byte.into());
        } else {
            needs_quotes = true;
            let _ = write!(name, "\\{byte:03o}");
        }
    }
    if needs_quotes {
        format!("\"{name}\"")
    } else {
        name
    }
}
