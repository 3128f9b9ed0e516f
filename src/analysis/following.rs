//! Whether a reference in a script may be changed to the new name of a moved package.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};

use crate::facts::FactsError;
use crate::facts::ebuilds::Ebuild;
use crate::fix::{Edit, Fix, FixKind, Rank, Safety};
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::references::{self, Purpose, Reference};
use crate::view::script::Script;

static FOLLOW: FixKind = FixKind::new("follow package moves", Rank::Content)
    .without_file_name()
    .named_by_detail();

pub(crate) enum Following {
    Follows(Fix),
    /// The old name is intended: a message has both names, or a package blocks its own old name.
    TellsOfMove,
    /// The reference keeps the old name. The text says what harm the new name would do.
    Stays(&'static str),
}

/// Judges the references of one script, each once.
pub(crate) struct Follower<'a> {
    script: &'a Script<'a>,
    /// The packages that the script needs.
    needed: OnceCell<HashSet<String>>,
    /// For each new name, that package's ebuilds that are installed together with the script's package, because one of
    /// the two depends on the other.
    tied: HashMap<String, Vec<Ebuild>>,
    alternatives: Option<Alternatives>,
}

/// The words directly inside the `|| ( … )` groups of a script.
#[derive(Default)]
struct Alternatives {
    /// The group of each word, by the offset at which the word starts.
    groups: HashMap<usize, usize>,
    words: HashSet<(usize, String)>,
}

impl<'a> Follower<'a> {
    pub(crate) fn of(script: &'a Script<'a>) -> Self {
        Self {
            script,
            needed: OnceCell::new(),
            tied: HashMap::default(),
            alternatives: None,
        }
    }

    pub(crate) fn follow(
        &mut self,
        reference: &Reference,
        new: &str,
    ) -> Result<Following, FactsError> {
        let safety = match reference.purpose {
            Purpose::Message if references::mentions(self.line_around(reference.span), new) => {
                return Ok(Following::TellsOfMove);
            }
            Purpose::Message | Purpose::PathOrPackage => Safety::Unsafe,
            Purpose::Blocker if self.script.package() == Some(new) => {
                if self.may_match_itself(reference.without_flags())? {
                    return Ok(Following::TellsOfMove);
                }
                Safety::Safe
            }
            Purpose::Blocker if self.may_block_tied_ebuild(reference, new)? => {
                return Ok(Following::Stays(
                    "block a package that must be installed at the same time",
                ));
            }
            Purpose::Dependency if self.repeats_alternative(reference, new) => {
                return Ok(Following::Stays("appear twice in this `||` group"));
            }
            Purpose::Blocker | Purpose::Dependency | Purpose::Query => Safety::Safe,
        };
        let old = reference.name;
        let fix = Fix::new(safety, &FOLLOW, [Edit::replace(reference.span, new)]);
        Ok(Following::Follows(
            fix.renaming(old, new)
                .detail(format!("follow the move of {old}")),
        ))
    }

    fn line_around(&self, span: Span) -> &'a str {
        // The limit keeps one very long line from costing quadratic time.
        const REACH: usize = 1000;
        let length = |characters: &mut dyn Iterator<Item = char>| -> usize {
            characters
                .take(REACH)
                .take_while(|&character| character != '\n')
                .map(char::len_utf8)
                .sum()
        };
        &self.script.text[span.start - length(&mut self.script.text[..span.start].chars().rev())
            ..span.end + length(&mut self.script.text[span.end..].chars())]
    }

    /// Whether an atom may match this ebuild, by its version and its slot.
    fn may_match_itself(&self, specification: &str) -> Result<bool, FactsError> {
        let Some(identity) = self.script.identity() else {
            return Ok(true);
        };
        let specification = identity.expand_version(specification);
        let (versioned, slot) = specification
            .split_once(':')
            .unwrap_or((&specification, ""));
        if Atom::parse(versioned).is_ok_and(|atom| !atom.admits(identity.version)) {
            return Ok(false);
        }
        let slot = slot.split(['/', '=', '*', ':']).next().unwrap_or_default();
        if slot.is_empty() || slot.contains('$') {
            return Ok(true);
        }
        Ok(self
            .script
            .context
            .facts
            .values_of(identity, self.script.text)?
            .known_slot()
            .is_none_or(|own| own == slot))
    }

    fn may_block_tied_ebuild(
        &mut self,
        blocker: &Reference,
        new: &str,
    ) -> Result<bool, FactsError> {
        if !self.tied.contains_key(new) {
            let mut ebuilds = self.script.context.facts.all_ebuilds_as_hints(new)?;
            if !self.needs(new)? {
                let is_own = |name: &str| Some(name) == self.script.package();
                ebuilds.retain(|ebuild| !dependencies(&ebuild.source, &is_own).is_empty());
            }
            self.tied.insert(new.into(), ebuilds);
        }
        let atom = Atom::parse(blocker.without_flags()).ok();
        Ok(self
            .tied
            .get(new)
            .is_some_and(|ebuilds| ebuilds.iter().any(|ebuild| ebuild.may_match(atom))))
    }

    fn needs(&self, package: &str) -> Result<bool, FactsError> {
        if let Some(needed) = self.needed.get() {
            return Ok(needed.contains(package));
        }
        let script = self.script;
        let mut needed = dependencies(script.text, &|_| true);
        if let Some(identity) = script.identity() {
            let values = script.context.facts.values_of(identity, script.text)?;
            let all = values.dependencies.followed_by(&values.eclass_dependencies);
            needed.extend(all.known_dependencies().map(|known| known.name.into()));
        }
        Ok(self.needed.get_or_init(|| needed).contains(package))
    }

    /// Whether the renamed atom is already in its `||` group. Records the renamed atom, so that two old names in one
    /// group do not both become the same atom.
    fn repeats_alternative(&mut self, reference: &Reference, new: &str) -> bool {
        let text = self.script.text;
        if !self.script.kind.is_code() {
            return false;
        }
        let alternatives = self
            .alternatives
            .get_or_insert_with(|| Alternatives::of(text));
        let start = text[..reference.span.start]
            .trim_end_matches(['<', '>', '=', '~'])
            .len();
        let Some(&group) = alternatives.groups.get(&start) else {
            return false;
        };
        let word = text[start..]
            .split_ascii_whitespace()
            .next()
            .unwrap_or_default();
        !alternatives
            .words
            .insert((group, word.replacen(reference.name, new, 1)))
    }
}

/// The `wanted` packages that a text depends on.
fn dependencies(text: &str, wanted: &dyn Fn(&str) -> bool) -> HashSet<String> {
    let found = references::in_script(text, wanted).into_iter();
    found
        .filter(|reference| reference.purpose == Purpose::Dependency)
        .map(|reference| reference.name.into())
        .collect()
}

impl Alternatives {
    fn of(text: &str) -> Self {
        let mut alternatives = Self::default();
        // For each open parenthesis, its offset if it starts a `||` group.
        let mut open = Vec::new();
        let mut previous = "";
        let mut start = 0;
        for piece in text.split_inclusive([' ', '\t', '\r', '\n']) {
            let word = piece.trim_ascii_end();
            if word == "(" {
                open.push(previous.ends_with("||").then_some(start));
            } else if word.starts_with(')') {
                open.pop();
            } else if let Some(&Some(group)) = open.last() {
                alternatives.groups.insert(start, group);
                alternatives.words.insert((group, word.into()));
            }
            if !word.is_empty() {
                previous = word;
            }
            start += piece.len();
        }
        alternatives
    }
}
