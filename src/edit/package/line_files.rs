//! Edits to whole lines of sets and of `profiles/updates`. Every other byte stays.

use std::path::Path;

use anyhow::{Result, bail};

use crate::files::target::UPDATES;
use crate::git::blob::Blob;
use crate::plan::Draft;
use crate::syntax::updates::Update;
use crate::syntax::{BOM, newline_of};

pub(super) enum LineEdit {
    Keep,
    Remove,
    Replace(String),
}

/// The content after an edit to each of its lines.
pub(super) fn edited(content: &[u8], edit: &dyn Fn(&str) -> LineEdit) -> Vec<u8> {
    let body = content.strip_prefix(BOM.as_bytes()).unwrap_or(content);
    let mut result = content[..content.len() - body.len()].to_vec();
    for line in body.split_inclusive(|&byte| byte == b'\n') {
        match edit(&String::from_utf8_lossy(line)) {
            LineEdit::Keep => result.extend(line),
            LineEdit::Remove => {}
            LineEdit::Replace(text) => {
                let comment = line
                    .iter()
                    .position(|&byte| byte == b'#')
                    .unwrap_or(line.len());
                result.extend(text.as_bytes());
                result.extend(&line[line[..comment].trim_ascii_end().len()..]);
            }
        }
    }
    result
}

/// A file goes with its last line.
pub(super) fn edit_updates(
    draft: &mut Draft,
    name: &str,
    edit: &dyn Fn(&Update) -> LineEdit,
) -> Result<()> {
    let path = Path::new(UPDATES).join(name);
    let Some(file) = draft.read(&path)?.filter(|file| !file.is_link()) else {
        return Ok(());
    };
    let content = edited(&file.content, &|line| match Update::parse(line) {
        Some(Ok(update)) => edit(&update),
        _ => LineEdit::Keep,
    });
    if content == *file.content {
        Ok(())
    } else if content.trim_ascii().is_empty() {
        draft.delete(&path)
    } else {
        draft.write(&path, file.with_content(content))
    }
}

pub(super) fn append(draft: &mut Draft, path: &Path, updates: &[Update]) -> Result<()> {
    if updates.is_empty() {
        return Ok(());
    }
    let file = draft.read(path)?.unwrap_or_else(|| Blob::regular([]));
    if file.is_link() {
        bail!(
            "{} is a symbolic link; make it a regular file",
            draft.repo.shown(path).display()
        );
    }
    let newline = newline_of(&String::from_utf8_lossy(&file.content)).unwrap_or("\n");
    let mut content = file.content.to_vec();
    if content.last().is_some_and(|last| !b"\r\n".contains(last)) {
        content.extend(newline.bytes());
    }
    for update in updates {
        content.extend(format!("{update}{newline}").bytes());
    }
    draft.write(path, file.with_content(content))
}
