//! The commit that wrote a mask entry. Blame alone would also name a commit that only copied, moved,
//! restored or reworded the entry, so every past version of every mask is read.

use std::path::{Path, PathBuf};

use std::rc::Rc;

use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};
use git2::{Commit, ErrorCode, ObjectType, Oid, Sort};

use super::commits::{Authorship, History};
use super::mask_changes::{MaskChanges, comparable};
use crate::facts::FactsError;
use crate::git::GitError;
use crate::store::MAX_FILE_SIZE;

use crate::syntax::mask::{self, Entry, Line, MaskFile, first_text};

/// Two people may each write `Broken.` by chance. A repeated line with more words than this counts as copied.
const MAX_WORDS_BY_CHANCE: usize = 3;

/// An entry is recognised by one of its packages and the first line of its comment.
#[derive(PartialEq, Eq, Hash)]
struct EntryKey {
    package: String,
    opening: String,
}

/// The first commit that has an entry.
#[derive(Clone, Copy)]
struct FirstCommit {
    /// The commit's place in the history, from the oldest.
    position: usize,
    commit: Oid,
    /// Whether no earlier commit had any of the entry's package lines, or its first comment line.
    /// A comment line of at most `MAX_WORDS_BY_CHANCE` words may have appeared before.
    is_new_text: bool,
}

pub(crate) struct EntryOrigins {
    root: PathBuf,
    origins: HashMap<EntryKey, FirstCommit>,
    /// The full name of each author in the history, in lower case.
    author_names: HashSet<String>,
}

impl EntryOrigins {
    pub(crate) fn load(root: &Path) -> Result<Self, FactsError> {
        let mut origins = Self {
            root: root.into(),
            origins: HashMap::default(),
            author_names: HashSet::default(),
        };
        History::open(root)
            .and_then(|history| origins.read_all(&history))
            .map_err(|error| FactsError::unusable(root, error))?;
        Ok(origins)
    }

    fn read_all(&mut self, history: &History) -> Result<(), GitError> {
        let Some(head) = history.head else {
            return Ok(());
        };
        let mut walk = history.repository.revwalk()?;
        walk.set_sorting(Sort::TOPOLOGICAL | Sort::TIME | Sort::REVERSE)?;
        walk.push(head)?;
        let mut seen_objects = HashSet::default();
        let mut first_commits = HashMap::default();
        for (position, id) in walk.enumerate() {
            let commit = history.repository.find_commit(id?)?;
            let name = commit.author().name_bytes().to_str_lossy().to_lowercase();
            if name.contains(' ') {
                self.author_names.insert(name);
            }
            for text in self.unseen_masks(history, &commit, &mut seen_objects)? {
                if let Ok(file) = mask::parse(&text) {
                    self.add_version(&file, position, commit.id(), &mut first_commits);
                }
            }
        }
        Ok(())
    }

    /// `first_commits` has the first commit of each line that was seen so far.
    fn add_version(
        &mut self,
        file: &MaskFile,
        position: usize,
        commit: Oid,
        first_commits: &mut HashMap<String, Oid>,
    ) {
        for line in &file.lines {
            first_commits.entry(comparable(line)).or_insert(commit);
        }
        let is_new = |line: &Line| first_commits.get(&comparable(line)) == Some(&commit);
        for entry in &file.entries {
            let is_copied = |line: &Line| {
                line.text().split_whitespace().count() > MAX_WORDS_BY_CHANCE && !is_new(line)
            };
            let is_new_text = file.packages(entry).all(|(_, line)| is_new(line))
                && !first_text(file.comment(entry)).is_some_and(is_copied);
            for key in keys(file, entry) {
                self.origins.entry(key).or_insert(FirstCommit {
                    position,
                    commit,
                    is_new_text,
                });
            }
        }
    }

    /// The commit among `blamed` that clearly wrote the entry, if there is one.
    pub(crate) fn writer_of(
        &self,
        file: &MaskFile,
        entry: &Entry,
        blamed: Vec<Rc<Authorship>>,
    ) -> Result<Option<Rc<Authorship>>, FactsError> {
        let origins = keys(file, entry).filter_map(|key| self.origins.get(&key));
        let Some(origin) = origins.min_by_key(|origin| origin.position) else {
            return Ok(None);
        };
        let Some(commit) = blamed.into_iter().find(|commit| commit.id == origin.commit) else {
            return Ok(None);
        };
        if !origin.is_new_text {
            return Ok(None);
        }
        let is_plain = History::open(&self.root)
            .and_then(|history| self.is_plain_addition(&history, &commit, file, entry))
            .map_err(|error| FactsError::unusable(&self.root, error))?;
        Ok(is_plain.then_some(commit))
    }

    /// Whether the text has the full name of somebody in the history who did not make this commit.
    pub(crate) fn names_other_author(&self, text: &str, commit: &Authorship) -> bool {
        let text = text.to_lowercase();
        self.author_names
            .iter()
            .any(|name| text.contains(name) && !commit.has_name(name))
    }

    /// Whether the commit neither rewords an entry into `entry`, nor adds an entry of somebody else.
    fn is_plain_addition(
        &self,
        history: &History,
        authorship: &Authorship,
        file: &MaskFile,
        entry: &Entry,
    ) -> Result<bool, GitError> {
        let commit = history.repository.find_commit(authorship.id)?;
        // Neither a root commit nor a merge shows who wrote an entry.
        if commit.parent_count() != 1 {
            return Ok(false);
        }
        let parent = commit.parent(0)?;
        let old = self.masks_only_in(history, &parent, &commit)?;
        let new = self.masks_only_in(history, &commit, &parent)?;
        let changes = MaskChanges::of(&old, &new);
        Ok(!changes.may_reword(file, entry) && !changes.add_entry_of_other(authorship))
    }

    fn masks_only_in(
        &self,
        history: &History,
        commit: &Commit,
        other: &Commit,
    ) -> Result<Vec<String>, GitError> {
        let mut seen_objects = HashSet::default();
        self.unseen_masks(history, other, &mut seen_objects)?;
        self.unseen_masks(history, commit, &mut seen_objects)
    }

    /// The texts of a commit's files under `profiles/` with `mask` in their path. That includes an
    /// earlier name such as `package.mask.old`. Objects in `seen` are skipped, and the others are added.
    fn unseen_masks(
        &self,
        history: &History,
        commit: &Commit,
        seen: &mut HashSet<Oid>,
    ) -> Result<Vec<String>, GitError> {
        let repository = &history.repository;
        let profiles = match commit
            .tree()?
            .get_path(history.name_of(&self.root.join("profiles")))
        {
            Err(error) if error.code() == ErrorCode::NotFound => return Ok(Vec::new()),
            entry => entry?,
        };
        let mut texts = Vec::new();
        let mut pending = vec![(profiles, false)];
        while let Some((entry, is_below_mask)) = pending.pop() {
            let is_mask = is_below_mask || entry.name_bytes().contains_str("mask");
            match entry.kind() {
                Some(ObjectType::Tree) if seen.insert(entry.id()) => {
                    let tree = repository.find_tree(entry.id())?;
                    pending.extend(tree.iter().map(|child| (child.to_owned(), is_mask)));
                }
                Some(ObjectType::Blob) if is_mask && seen.insert(entry.id()) => {
                    let blob = repository.find_blob(entry.id())?;
                    if blob.size() <= MAX_FILE_SIZE {
                        texts.push(blob.content().to_str_lossy().into_owned());
                    }
                }
                _ => {}
            }
        }
        Ok(texts)
    }
}

fn keys<'a>(file: &'a MaskFile, entry: &'a Entry) -> impl Iterator<Item = EntryKey> + 'a {
    let opening = first_text(file.comment(entry))
        .map(comparable)
        .unwrap_or_default();
    file.packages(entry).map(move |(_, line)| EntryKey {
        package: line.package().unwrap_or(line.content).into(),
        opening: opening.clone(),
    })
}
