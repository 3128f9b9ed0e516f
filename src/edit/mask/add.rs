//! `glepfix mask add`.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use foldhash::{HashMap, HashSet};

use super::message::{add_bug_trailers, named_briefly};
use super::new_lines::Setting;
use super::placing::{LineInsertion, start_of_new_entry, take_out};
use super::{NewEntry, notes};
use crate::edit::{advice, each};
use crate::files::kind::{FileKind, profile_directory};
use crate::files::target::Target;
use crate::fix::{Fix, FixKind, Rank};
use crate::messages::printable;
use crate::plan::{EditCommand, MissingFiles, Proposal, RepoContext, Request, Workspace};
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::mask::removal::day_spoken_of;
use crate::syntax::mask::{Entry, Line, MaskFile, Word};
use crate::syntax::position::line_of;
use crate::view::mask::Mask;

static MASK: FixKind = FixKind::new("mask packages", Rank::Content)
    .without_file_name()
    .named_by_detail();
static LIST: FixKind = FixKind::new("add an entry", Rank::Content).named_by_detail();
static LAST_RITE: FixKind = FixKind::new("last rite packages", Rank::Content)
    .without_file_name()
    .named_by_detail();

/// The new lines, ready to be put into their file.
struct AddMask<'a> {
    entry: &'a NewEntry,
    /// The lines of the entry's comment. Empty if no `--reason` was given.
    comment: Vec<String>,
    lines: Vec<&'a Line<'a>>,
}

impl EditCommand for NewEntry {
    /// The workspace must contain exactly one mask or sister file.
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let first = workspace
            .repos
            .first()
            .and_then(|repo| Some((repo, repo.tree.targets.first()?)));
        let Some((repo, target)) = first else {
            bail!("this file is excluded; remove it from `exclude` in metadata/glepfix.toml");
        };
        let mut texts = self.lines(repo, target)?;
        let mut seen = BTreeSet::new();
        texts.retain(|text| seen.insert(text.clone()));
        let text = texts.join("\n");
        let new = target
            .kind
            .parse_profile_file(&text)
            .map_err(|error| anyhow!(error.message))?;
        let edit = AddMask {
            lines: new.package_lines().collect(),
            entry: self,
            comment: self.comment(repo, target)?,
        };
        let profile_note = require_profile(repo, target)?;
        edit.require_to_fit(repo, target)?;
        let (mut proposal, added) = each::mask(
            workspace,
            request,
            MissingFiles::Create,
            |mask, added, _| edit.fixes(mask, added),
        )?;
        if !proposal.report.diagnostics.is_empty() || !proposal.report.skipped.is_empty() {
            return Ok(proposal);
        }
        add_bug_trailers(&mut proposal, &self.bugs);

        let added: BTreeSet<String> = added.into_iter().flatten().collect();
        let (new, old): (Vec<&Line>, Vec<&Line>) = edit
            .lines
            .iter()
            .partition(|line| added.contains(line.content));
        let report = &mut proposal.report;
        report.notes.extend(profile_note);
        let state = if target.kind == FileKind::Mask {
            "masked"
        } else {
            "listed"
        };
        for line in old {
            report
                .notes
                .push(format!("`{}` is already {state}", line.content));
        }
        report
            .notes
            .extend(notes::on_new_lines(repo, target, &new)?);
        let today = repo.facts.today()?;
        if let Some(day) = self.removal_day(today)?
            && day < today
        {
            report
                .notes
                .push(format!("the removal date {day} is in the past"));
        }
        Ok(proposal)
    }
}

impl AddMask<'_> {
    /// The existing entry that the new lines join. `None` if they get a new entry.
    fn entry_to_join<'f>(&self, file: &'f MaskFile) -> Option<&'f Entry> {
        if let Some(other) = &self.entry.with {
            return entries_with(file, other).first().copied();
        }
        if self.comment.is_empty() {
            return file.entries.last().filter(|entry| entry.comment.is_empty());
        }
        let top = file
            .entries
            .iter()
            .find(|entry| !entry.comment.is_empty())?;
        let comment = file.comment(top).iter().map(|line| line.content);
        comment.eq(&self.comment).then_some(top)
    }

    /// Whether a requested line that is already in `entry` can stay there. `joined` is the result of `entry_to_join`.
    fn may_stay_in(&self, file: &MaskFile, entry: &Entry, joined: Option<&Entry>) -> bool {
        if self.entry.with.is_some() {
            return joined.is_some_and(|joined| joined.list == entry.list);
        }
        // Skip the author line: only the reason has to be the same.
        let reason = file.comment(entry).iter().skip(1).map(|line| line.content);
        self.comment.is_empty() || reason.eq(self.comment.iter().skip(1))
    }

    /// The new lines that the file lacks, or has only in an entry that they must leave.
    fn lines_to_place(&self, file: &MaskFile, joined: Option<&Entry>) -> Vec<&Line<'_>> {
        let mut in_place = HashSet::default();
        for entry in file
            .entries
            .iter()
            .filter(|entry| self.may_stay_in(file, entry, joined))
        {
            in_place.extend(
                file.packages(entry)
                    .flat_map(|(_, line)| Setting::all_in(line)),
            );
        }
        let mut lines = self.lines.clone();
        lines.retain(|line| {
            !Setting::all_in(line)
                .iter()
                .all(|setting| in_place.contains(setting))
        });
        lines
    }

    /// One pass removes the lines from their old entries. The next pass inserts them, and records them in `added`.
    fn fixes(&self, mask: &Mask, added: &mut BTreeSet<String>) -> Vec<Fix> {
        let file = mask.file;
        let joined = self.entry_to_join(file);
        let lines = self.lines_to_place(file, joined);
        if lines.is_empty() {
            return Vec::new();
        }
        let names = named_briefly(&lines.iter().map(|line| line.content).collect::<Vec<_>>());
        let has_rites = |entry| LastRites::of(file.comment(entry)).is_some();
        let (kind, detail) = match mask.kind {
            FileKind::Sister(sister) => (&LIST, format!("add {names} to {}", sister.name)),
            _ if self.entry.removal.is_some() || joined.is_some_and(has_rites) => {
                (&LAST_RITE, format!("last rite {names}"))
            }
            _ => (&MASK, format!("mask {names}")),
        };
        let fix = |edits, changes| {
            Fix::safe_edits(kind, edits)
                .declaring(changes)
                .detail(detail.clone())
        };

        let settings: HashSet<Setting> = lines
            .iter()
            .flat_map(|line| Setting::all_in(line))
            .collect();
        let is_moving = |line: &Line| {
            !line.has_second_package()
                && Setting::all_in(line)
                    .iter()
                    .all(|setting| settings.contains(setting))
        };
        let words: HashSet<(&str, &str)> = lines
            .iter()
            .flat_map(|line| line.words().map(|word| (line.subject(), word.text)))
            .collect();
        let is_word_moving = |line: &Line, word: Word| words.contains(&(line.subject(), word.text));
        let mut removals = Vec::new();
        for entry in &file.entries {
            let removal = take_out(file, entry, &is_moving, &is_word_moving);
            if !removal.changes.is_empty() && !self.may_stay_in(file, entry, joined) {
                removals.push(fix(removal.edits, removal.changes));
            }
        }
        if !removals.is_empty() {
            return removals;
        }

        added.extend(lines.iter().map(|line| line.content.into()));
        let insertion = match joined {
            Some(entry) => LineInsertion::into_entry(file, entry, &lines),
            None => LineInsertion::as_new_entry(file, mask.kind, &self.comment, &lines),
        };
        vec![fix(insertion.edits, insertion.changes)]
    }

    /// Refuses to take a line out of an entry with last rites, unless the line's new entry has last rites too.
    fn require_last_rites_to_stay(&self, file: &MaskFile, shown: &Path) -> Result<()> {
        let has_rites = |entry: &Entry| {
            let comment = file.comment(entry);
            LastRites::of(comment).is_some() || day_spoken_of(comment).is_some()
        };
        let joined = self.entry_to_join(file);
        if self.entry.removal.is_some() || joined.is_some_and(has_rites) {
            return Ok(());
        }
        let new_lines: HashSet<Vec<Setting>> = self
            .lines
            .iter()
            .map(|line| Setting::all_in(line))
            .collect();
        for entry in file
            .entries
            .iter()
            .filter(|entry| !self.may_stay_in(file, entry, joined) && has_rites(entry))
        {
            for (index, line) in file.packages(entry) {
                if new_lines.contains(&Setting::all_in(line)) {
                    bail!(
                        "{} would lose its last rites at {}:{}; to end the last rites, run \
                         `glepfix mask drop` first; to replace them, pass --reason TEXT \
                         --removal DAYS --bug N",
                        line.subject(),
                        shown.display(),
                        index + 1
                    );
                }
            }
        }
        Ok(())
    }

    /// Refuses `--with` unless it names exactly one entry. Also refuses a new line that an existing line would cancel,
    /// either further down or in a later file of the directory.
    fn require_to_fit(&self, repo: &RepoContext, target: &Target) -> Result<()> {
        let files = repo.files_read_from(target)?;
        if let Some(other) = &self.entry.with {
            let own = files.iter().find(|(path, _)| *path == target.path);
            if let Ok(file) = target
                .kind
                .parse_profile_file(own.map_or("", |(_, text)| text))
            {
                require_one_entry_with(&file, other)?;
            }
        }
        let new_settings: Vec<Setting> = self
            .lines
            .iter()
            .flat_map(|line| Setting::all_in(line))
            .collect();
        let wanted: HashSet<Setting> = new_settings.iter().copied().collect();
        // For each new setting, the later line that undoes it, unless a still later one sets it again.
        let mut cancelling = HashMap::default();
        for (path, text) in &files {
            let Ok(file) = target.kind.parse_profile_file(text) else {
                continue;
            };
            let is_own = *path == target.path;
            if is_own && target.kind == FileKind::Mask {
                self.require_last_rites_to_stay(&file, &repo.shown(path))?;
            }
            let joined = self.entry_to_join(&file);
            let start = match joined {
                _ if !is_own => 0,
                Some(entry) => file.lines[entry.list.start].whole.start,
                None => start_of_new_entry(&file, target.kind),
            };
            for entry in &file.entries {
                let stays = !is_own || self.may_stay_in(&file, entry, joined);
                for (_, line) in file
                    .packages(entry)
                    .filter(|(_, line)| line.whole.start >= start)
                {
                    let settings = Setting::all_in(line);
                    for setting in settings.iter().filter(|_| stays) {
                        cancelling.remove(setting);
                    }
                    for undone in settings.iter().map(|setting| setting.opposite()) {
                        if wanted.contains(&undone) {
                            cancelling.insert(undone, (path, text, *line));
                        }
                    }
                }
            }
        }
        for setting in new_settings {
            if let Some((path, text, line)) = cancelling.get(&setting) {
                bail!(
                    "the line `{}` at {}:{} would cancel the mask; remove that line first",
                    line.content,
                    repo.shown(path).display(),
                    line_of(text, line.whole.start)
                );
            }
        }
        Ok(())
    }
}

/// Refuses a profile directory that does not exist: no profile inherits it, so a mask there would have no effect.
/// The exception is the customary `profiles/base`, for which a note is returned.
fn require_profile(repo: &RepoContext, target: &Target) -> Result<Option<String>> {
    let profile = profile_directory(&target.path, target.kind);
    let name = profile.to_string_lossy().into_owned();
    if profile.iter().count() <= 1 || !repo.store.existing(&repo.tree.root, vec![name])?.is_empty()
    {
        return Ok(None);
    }
    let shown = printable::path(&repo.shown(profile));
    if profile != Path::new("profiles/base") {
        bail!(
            "there is no profile {shown}; correct the path after --file, or create that profile first"
        );
    }
    Ok(Some(format!(
        "{shown} is a new directory, and has no effect until you list it in the `parent` file of a profile"
    )))
}

/// The entries with a line or atom equal to `other`. If there are none, the entries that list the package `other`.
fn entries_with<'f>(file: &'f MaskFile, other: &str) -> Vec<&'f Entry> {
    let with = |is_meant: &dyn Fn(&Line) -> bool| -> Vec<&Entry> {
        let lists = |entry: &&Entry| {
            file.packages(entry)
                .any(|(_, line)| !line.is_negated() && is_meant(line))
        };
        file.entries.iter().filter(lists).collect()
    };
    let exact = with(&|line| line.content == other || line.subject() == other);
    if exact.is_empty() {
        with(&|line| line.is_about(other))
    } else {
        exact
    }
}

fn require_one_entry_with(file: &MaskFile, other: &str) -> Result<()> {
    match entries_with(file, other).len() {
        0 => {
            let names: BTreeSet<String> = file
                .package_lines()
                .map(|line| line.subject().into())
                .collect();
            bail!(
                "no entry here lists `{other}`; {}",
                advice::other_names("atom", other, &names)
            )
        }
        1 => Ok(()),
        count => {
            bail!(
                "{count} entries list `{other}`; after --with, give a line that appears in only one entry"
            )
        }
    }
}
