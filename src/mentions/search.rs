//! Searches a repository once for all the names.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bstr::ByteSlice;
use rayon::prelude::*;

use super::links::SymbolicLink;
use super::mention::{Mention, MentionForm, Need};
use super::unwritten::UnwrittenNames;
use super::wanted::WantedNames;
use super::written;
use crate::files::kind::{FileKind, ScriptKind, classify_naming_packages, has_ebuild_ending};
use crate::files::search;
use crate::plan::RepoContext;
use crate::store::{FileContent, Links, MAX_FILE_SIZE};
use crate::syntax::encoding::decode_xml;
use crate::syntax::references::may_hide_names;
use crate::view::script::references_in;

pub(crate) struct Mentions {
    pub(crate) list: Vec<Mention>,
    /// The regular files that may have one of the names, if only in a comment.
    pub(crate) files: BTreeSet<PathBuf>,
    /// All links of the repository.
    pub(crate) links: Vec<SymbolicLink>,
}

struct MentionSearch<'a> {
    repo: &'a RepoContext,
    wanted: &'a WantedNames<'a>,
    unwritten: UnwrittenNames<'a>,
}

impl Mentions {
    /// `observe` sees each file that is read, so that a caller needs no search of its own.
    pub(crate) fn of(
        repo: &RepoContext,
        names: &[String],
        observe: &(dyn Fn(&Path, &[u8]) + Sync),
    ) -> Result<Self> {
        let wanted = &WantedNames::new(names)?;
        let search = MentionSearch {
            repo,
            wanted,
            unwritten: UnwrittenNames::new(repo, wanted)?,
        };
        let found = search::files_with(
            &*repo.store,
            &repo.tree.root,
            &|_| true,
            &|path, content| {
                observe(path, content);
                let is_ebuild = has_ebuild_ending(path);
                wanted.whole_name.is_match(content)
                    || (may_hide_names(content) && classify_naming_packages(path).is_some())
                    || (is_ebuild && search.unwritten.is_suspect(path, content))
            },
        )?;

        let by_file: Result<Vec<Vec<Mention>>> = found
            .files
            .par_iter()
            .map(|path| search.in_file(path, Some(path)))
            .collect();
        let mut list: Vec<Mention> = by_file?.into_iter().flatten().collect();
        list.extend(search.unwritten.of_eclasses());
        let mut links = Vec::new();
        for path in &found.others {
            if let Some(link) = SymbolicLink::at(repo, path)? {
                list.extend(search.behind(&link)?);
                links.push(link);
            }
        }
        Ok(Self {
            list,
            files: found.files.into_iter().collect(),
            links,
        })
    }
}

impl MentionSearch<'_> {
    /// For a link, `real_path` is the link's target, or `None` if the target is outside the repository.
    fn in_file(&self, path: &Path, real_path: Option<&Path>) -> Result<Vec<Mention>> {
        let repo = self.repo;
        let Some(kind) = classify_naming_packages(path) else {
            return Ok(Vec::new());
        };
        let content = repo
            .store
            .read(&repo.tree.root.join(path), MAX_FILE_SIZE, Links::Follow);
        let FileContent::Bytes(content) =
            content.with_context(|| format!("cannot read {}", repo.shown(path).display()))?
        else {
            return Ok(Vec::new());
        };
        if kind == FileKind::Script(ScriptKind::NewsItem) && self.is_signed(path, &content)? {
            return Ok(Vec::new());
        }

        let text = match kind {
            FileKind::Metadata(_) => decode_xml(&content).text,
            _ => content.to_str_lossy(),
        };
        let in_script = match kind {
            FileKind::Script(kind) => references_in(kind, &text, &|name| self.wanted.has(name)),
            _ => Vec::new(),
        };
        let mut mentions = written::mentions(path, kind, &text, &in_script, self.wanted);
        let is_in_reach = real_path.is_some_and(|real| {
            classify_naming_packages(real).is_some() && !repo.settings.excludes(real)
        });
        for mention in &mut mentions {
            match mention.form {
                MentionForm::Written(kind, purpose) if !is_in_reach => {
                    mention.form = MentionForm::OutOfReach(kind, purpose);
                }
                MentionForm::Written(..) if real_path != Some(path) => {
                    mention.form = MentionForm::Linked;
                }
                _ => {}
            }
        }
        if kind == FileKind::Script(ScriptKind::Ebuild) {
            mentions.extend(self.unwritten.of_ebuild(path, &content, in_script));
        }
        Ok(mentions)
    }

    fn is_signed(&self, news_item: &Path, content: &[u8]) -> Result<bool> {
        let signature = self
            .repo
            .tree
            .root
            .join(news_item.with_extension("txt.asc"));
        Ok(content.starts_with(b"-----BEGIN PGP") || self.repo.store.mode(&signature)?.is_some())
    }

    fn behind(&self, link: &SymbolicLink) -> Result<Vec<Mention>> {
        let mut mentions = self.in_file(&link.path, link.last_target(self.repo)?.as_deref())?;
        for path in link.hidden_files(self.repo)? {
            mentions.extend(self.in_file(&path, None)?);
        }
        if let Some(name) = link.package().filter(|name| self.wanted.has(name)) {
            mentions.push(Mention {
                need: Need::Certain,
                ..Mention::possible(&link.path, 1, name, MentionForm::Link)
            });
        }
        Ok(mentions)
    }
}
