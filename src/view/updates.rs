//! A file of `profiles/updates` as a rule sees it, among the repository's other such files.

use super::context::Context;
use crate::facts::FactsError;
use crate::fix::mask::LineChange;
use crate::fix::{Edit, Fix, FixKind, Safety};
use crate::syntax::updates::{FileOrder, Update, UpdateLine};

pub(crate) struct UpdatesText<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    pub(crate) lines: Vec<UpdateLine<'a>>,
    /// Whether the run may also change all the other files of `profiles/updates`.
    pub(crate) has_all_files: bool,
    pub(crate) context: Context<'a>,
}

/// One update in the combined history of all the files.
pub(crate) struct OrderedUpdate<'a> {
    pub(crate) update: &'a Update,
    /// `None` if the update is in another file.
    pub(crate) line: Option<&'a UpdateLine<'a>>,
    pub(crate) file: &'a str,
}

impl UpdatesText<'_> {
    /// The updates of all the repository's files, the oldest first.
    pub(crate) fn history(&self) -> Result<Vec<OrderedUpdate<'_>>, FactsError> {
        let mut steps = Vec::new();
        for file in self
            .context
            .facts
            .moves()?
            .own_files
            .iter()
            .filter(|file| file.name != self.name)
        {
            steps.extend(file.updates.iter().map(|update| OrderedUpdate {
                update,
                line: None,
                file: &file.name,
            }));
        }
        let position =
            steps.partition_point(|step| FileOrder::of(step.file) < FileOrder::of(self.name));
        let own = self.lines.iter().filter_map(|line| {
            Some(OrderedUpdate {
                update: line.applied()?,
                line: Some(line),
                file: self.name,
            })
        });
        steps.splice(position..position, own);
        Ok(steps)
    }
}

pub(crate) fn remove(safety: Safety, kind: &'static FixKind, line: &UpdateLine) -> Fix {
    let is_read = line.update.is_some();
    let changes = Vec::from_iter(is_read.then_some(LineChange::Remove {
        at: line.whole.start,
    }));
    Fix::new(safety, kind, [Edit::delete(line.whole)]).declaring(changes)
}

pub(crate) fn rewrite(
    safety: Safety,
    kind: &'static FixKind,
    line: &UpdateLine,
    update: &Update,
) -> Fix {
    // Keep any comment on the line: `updates-syntax` deals with comments.
    let comment = line
        .text
        .find('#')
        .map_or(String::new(), |start| format!(" {}", &line.text[start..]));
    replace(safety, kind, line, format!("{update}{comment}"))
}

pub(crate) fn replace(
    safety: Safety,
    kind: &'static FixKind,
    line: &UpdateLine,
    text: String,
) -> Fix {
    Fix::new(safety, kind, [Edit::replace(line.span(), &text)]).declaring(vec![
        LineChange::Replace {
            at: line.whole.start,
            text,
        },
    ])
}
