//! What the masks say, for `glepfix mask show`.

use jiff::civil::Date;
use serde::Serialize;

use crate::engine;
use crate::engine::Diagnostic;
use crate::files::target::Target;
use crate::mentions::reading;
use crate::plan::{RepoContext, Workspace};
use crate::store::FileContent;
use crate::syntax::mask::last_rites::{LastRites, may_be_overdue};
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::removal::Epilogue;
use crate::syntax::mask::{Entry, Line, MaskFile, bugs};

/// The fields are also those of the JSON output, in its order.
#[derive(Serialize)]
pub(crate) struct MaskEntry {
    /// The path as users see it.
    pub(crate) path: String,
    pub(crate) line: usize,
    pub(crate) atoms: Vec<String>,
    /// `category/package` of each atom that can be read.
    #[serde(skip)]
    pub(crate) packages: Vec<String>,
    /// `Name <address>`.
    pub(crate) author: Option<String>,
    pub(crate) date: Option<Date>,
    /// The comment without its author line and its epilogue.
    pub(crate) reason: String,
    pub(crate) removal: Option<Date>,
    pub(crate) bugs: Vec<usize>,
    /// Whether the entry has no last rites, but mentions a removal that may be overdue.
    #[serde(skip)]
    pub(crate) may_be_overdue: bool,
}

#[derive(Default)]
pub(crate) struct MaskEntries {
    pub(crate) entries: Vec<MaskEntry>,
    /// The errors for the files that could not be read.
    pub(crate) errors: Vec<Diagnostic>,
}

impl MaskEntries {
    /// The workspace must contain only masks and sister files.
    pub(crate) fn of(workspace: &Workspace) -> Self {
        let mut all = Self {
            entries: Vec::new(),
            errors: workspace.failures.clone(),
        };
        for repo in &workspace.repos {
            let mut targets: Vec<&Target> = repo.tree.targets.iter().collect();
            targets.sort_by_key(|&target| &target.path);
            for target in targets {
                if let Err(error) = all.add(repo, target) {
                    all.errors.push(*error);
                }
            }
        }
        all
    }

    fn add(&mut self, repo: &RepoContext, target: &Target) -> Result<(), Box<Diagnostic>> {
        let shown = repo.shown(&target.path);
        let unreadable = |message: String| {
            Box::new(Diagnostic::error(
                &shown,
                engine::syntax_origin(target.kind),
                message,
            ))
        };
        let FileContent::Bytes(bytes) = reading::read(repo, target)? else {
            return Ok(());
        };
        let text = std::str::from_utf8(&bytes)
            .map_err(|_| unreadable("the file is not valid UTF-8; convert it to UTF-8".into()))?;
        let file = target
            .kind
            .parse_profile_file(text)
            .map_err(|error| unreadable(error.message.one_line().into()))?;
        // Only `--due` needs today's date, and it reports the error itself if the date cannot be read.
        let today = repo.facts.today().ok();
        for entry in &file.entries {
            self.entries
                .push(read_entry(&file, entry, shown.display().to_string(), today));
        }
        Ok(())
    }
}

fn read_entry(file: &MaskFile, entry: &Entry, path: String, today: Option<Date>) -> MaskEntry {
    let comment = file.comment(entry);
    let first_text = comment.iter().position(|line| !line.is_bare()).unwrap_or(0);
    let author = comment.get(first_text).and_then(Line::author);
    let prose = Prose::of(&comment[first_text + usize::from(author.is_some())..]);
    let reason_end =
        Epilogue::find(&prose).map_or(prose.text.len(), |epilogue| epilogue.span.start);
    MaskEntry {
        path,
        line: entry.comment.start + 1,
        atoms: file
            .packages(entry)
            .map(|(_, line)| line.without_comment().into())
            .collect(),
        packages: file
            .packages(entry)
            .filter_map(|(_, line)| line.package())
            .map(Into::into)
            .collect(),
        author: author.map(|line| format!("{} <{}>", line.person.name, line.person.email)),
        date: author.and_then(|line| line.date.day()),
        reason: prose.text[..reason_end].trim().into(),
        removal: LastRites::of(comment).map(|found| found.day),
        bugs: bugs::numbers(comment),
        may_be_overdue: today.is_some_and(|today| may_be_overdue(comment, today)),
    }
}
