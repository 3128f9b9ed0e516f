//! The text of a new entry. The GLEP 84 rules check the text before it is written to any file.

use anyhow::{Context, Result, anyhow, bail};
use jiff::civil::Date;

use super::ending::NEEDS_BUG;
use crate::files::kind::{FileKind, MAIN_MASK};
use crate::files::target::Target;
use crate::git;
use crate::messages::wrapped;
use crate::plan::RepoContext;
use crate::syntax::mask::author::Person;
use crate::syntax::mask::date::add_days;
use crate::syntax::mask::last_rites::LastRites;
use crate::syntax::mask::removal::ending_text;
use crate::syntax::mask::{self, HEADER, WIDTH};

const READS_AS_LAST_RITES: &str = "the reason looks like last rites; delete the removal notice \
     from the reason, and pass --removal DAYS or --removal DATE";

#[derive(Debug, Clone, Copy)]
pub(crate) enum RemovalDate {
    InDays(u32),
    On(Date),
}

pub(crate) struct NewEntry {
    /// Each atom is one word.
    pub atoms: Vec<String>,
    /// The flags that follow each atom. If there are no atoms, each flag is a line of its own.
    pub flags: Vec<String>,
    /// A blank line starts a paragraph.
    pub reason: Option<String>,
    /// The package whose entry the lines join.
    pub with: Option<String>,
    pub bugs: Vec<u32>,
    pub removal: Option<RemovalDate>,
    /// `Name <address>`. If `None`, the author comes from git.
    pub author: Option<String>,
}

impl RemovalDate {
    pub(super) fn day(self, today: Date) -> Result<Date> {
        match self {
            Self::On(day) => Ok(day),
            Self::InDays(count) => add_days(today, count.into()).with_context(|| {
                format!(
                    "--removal {count} is too far in the future; give fewer days, or a date as YYYY-MM-DD"
                )
            }),
        }
    }
}

impl NewEntry {
    pub(super) fn removal_day(&self, today: Date) -> Result<Option<Date>> {
        self.removal.map(|removal| removal.day(today)).transpose()
    }

    /// The lines of the comment. There are none if the lines join another entry, or need no reason.
    pub(super) fn comment(&self, repo: &RepoContext, target: &Target) -> Result<Vec<String>> {
        let Some(reason) = &self.reason else {
            let needs_none =
                matches!(target.kind, FileKind::Sister(sister) if sister.needs_no_reason());
            if needs_none || self.with.is_some() {
                return Ok(Vec::new());
            }
            bail!(
                "a new entry needs a reason; pass --reason TEXT, or pass --with PACKAGE \
                 to add to an existing entry"
            );
        };
        let removal = self.removal_day(repo.facts.today()?)?;
        if removal.is_some()
            && self.bugs.is_empty()
            && !repo.settings.options.allows_removal_without_bug
        {
            bail!(NEEDS_BUG);
        }
        let mut texts = vec![self.author_line(repo)?];
        for line in reason.trim().lines() {
            if !line.trim().is_empty() {
                texts.extend(wrapped(line, WIDTH - "# ".len()));
            } else if texts.last().is_some_and(|last| !last.is_empty()) {
                texts.push(String::new());
            }
        }
        if removal.is_some() || !self.bugs.is_empty() {
            texts.push(ending_text(removal, &self.bugs));
        }
        let comment: Vec<String> = texts
            .iter()
            .map(|text| format!("# {text}").trim_end().to_owned())
            .collect();

        // The mask rules cannot check a sister file's lines, so check its comment above a dummy line in the main mask.
        let main_mask = Target::new(MAIN_MASK.into(), FileKind::Mask);
        let (target, lines) = match target.kind {
            FileKind::Mask => (target, self.atoms.join("\n")),
            _ => (&main_mask, "any/package".into()),
        };
        let draft = format!("{HEADER}\n\n{}\n{lines}\n", comment.join("\n"));
        let removal_in = |text: &str| {
            let file = mask::parse(text).ok()?;
            LastRites::of(file.comment(file.entries.first()?)).map(|rites| rites.day)
        };
        if removal_in(&draft) != removal {
            bail!(READS_AS_LAST_RITES);
        }
        let tidied = repo.tidy_new_mask(target, &draft)?;
        let Ok(file) = mask::parse(&tidied) else {
            bail!("the reason must be plain text");
        };
        let [entry] = &file.entries[..] else {
            bail!("a line of the reason would be read as the end of the entry; reword the reason");
        };
        // Wrapping can make part of a sentence read as a removal notice.
        if removal_in(&tidied) != removal {
            bail!(READS_AS_LAST_RITES);
        }
        Ok(file
            .comment(entry)
            .iter()
            .map(|line| line.content.into())
            .collect())
    }

    fn author_line(&self, repo: &RepoContext) -> Result<String> {
        let refuse = |error: git::NoAuthor| anyhow!("{error}, or pass --author 'Name <address>'");
        let author = match &self.author {
            Some(given) => given.clone(),
            None => git::author_in(&repo.tree.root).map_err(refuse)?,
        };
        let (person, _) = Person::parse(&author).ok_or_else(|| refuse(git::NoAuthor::Unknown))?;
        Ok(person.author_line(repo.facts.today()?))
    }
}
