//! Names and package dependency specifications ("atoms"), from PMS 3.1 and 8.3.

use std::ops::Range;

use super::Span;
use super::version::Version;
use crate::messages::Message;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Less,
    AtMost,
    Equal,
    AnyRevision,
    AtLeast,
    Greater,
}

impl Operator {
    /// The longer signs come first, so that `<=` is not read as `<`.
    const ALL: [Self; 6] = [
        Self::AtMost,
        Self::AtLeast,
        Self::Less,
        Self::Greater,
        Self::Equal,
        Self::AnyRevision,
    ];

    fn sign(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::AnyRevision => "~",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AtomError {
    Space,
    Blocker,
    Repository,
    Wildcard,
    NoCategory,
    Name,
    Version,
    Revision,
    NoVersion,
    NoOperator,
    Glob,
    Slot,
    Use,
}

impl AtomError {
    /// Says why `text` is no atom.
    pub(crate) fn message(self, text: &str) -> Message {
        let problem = format!("`{text}` is not a valid atom: {}", self.cause());
        Message::new(problem).help(self.help())
    }

    fn cause(self) -> &'static str {
        match self {
            Self::Space => "it contains white space",
            Self::Blocker => "a blocker is not allowed here",
            Self::Repository => "PMS does not allow `::repository`",
            Self::Wildcard => "a name cannot contain a wildcard",
            Self::NoCategory => "the category is missing",
            Self::Name => "the name is malformed",
            Self::Version => "the version is malformed",
            Self::Revision => "a revision is not allowed with `~`, which matches every revision",
            Self::NoVersion => "an operator needs a version",
            Self::NoOperator => "a version needs an operator",
            Self::Glob => "`*` is allowed only with `=` and a version",
            Self::Slot => "the slot is malformed",
            Self::Use => "the USE dependency is malformed",
        }
    }

    fn help(self) -> &'static str {
        match self {
            Self::Space => "write only one atom",
            Self::Blocker => "drop the `!`",
            Self::Repository => "drop the `::repository` part",
            Self::Wildcard => "list each package by its full name",
            Self::NoCategory => "write `category/package`",
            Self::Name => "write an atom such as `>=category/package-1.2`",
            Self::Version => "write a version such as `1.2b_rc3-r1`",
            Self::Revision => "drop the revision, or use `=` to match only that revision",
            Self::NoVersion => "add a version, or drop the operator",
            Self::NoOperator => "put an operator such as `=` in front",
            Self::Glob => "correct the operator, or drop the `*`",
            Self::Slot => "write a slot such as `:2`",
            Self::Use => "write a USE dependency such as `[flag]`",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Atom<'a> {
    pub operator: Option<Operator>,
    /// `category/package`. `name_span` is its position in the parsed text.
    pub name: &'a str,
    pub name_span: Span,
    pub version: Option<Version<'a>>,
    pub has_glob: bool,
    pub slot: Option<&'a str>,
    /// The USE dependencies, without their brackets.
    pub flags: Option<&'a str>,
}

impl<'a> Atom<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, AtomError> {
        let atom = Self::parse_loosely(text)?;
        if !atom.name.contains('/') {
            Err(AtomError::NoCategory)
        } else if atom.operator.is_some() && atom.version.is_none() {
            Err(AtomError::NoVersion)
        } else if atom.operator.is_none() && atom.version.is_some() {
            Err(AtomError::NoOperator)
        } else if atom.has_glob && atom.operator != Some(Operator::Equal) {
            Err(AtomError::Glob)
        } else {
            Ok(atom)
        }
    }

    /// Also accepts the forms that people write in prose: no category, an operator without a version,
    /// or a version without an operator.
    pub(crate) fn parse_loosely(text: &'a str) -> Result<Self, AtomError> {
        if text.contains(char::is_whitespace) {
            return Err(AtomError::Space);
        } else if text.starts_with('!') {
            return Err(AtomError::Blocker);
        } else if text.contains("::") {
            return Err(AtomError::Repository);
        }
        let operator = Operator::ALL
            .into_iter()
            .find(|operator| text.starts_with(operator.sign()));
        let start = operator.map_or(0, |operator| operator.sign().len());
        let (rest, flags) = split_optional(&text[start..], '[');
        if flags.is_some_and(|flags| !is_use_list(flags)) {
            return Err(AtomError::Use);
        }
        let (rest, slot) = split_optional(rest, ':');
        if slot.is_some_and(|slot| !is_slot_dependency(slot)) {
            return Err(AtomError::Slot);
        }
        let unstarred = rest.strip_suffix('*').unwrap_or(rest);
        let (name, version) = split_version(unstarred);
        let has_glob = unstarred.len() < rest.len();
        let is_name = is_qualified_name(name) || is_package_name(name);
        if (!is_name || (has_glob && version.is_none() && operator.is_some()))
            && has_version_start(name)
        {
            return Err(AtomError::Version);
        } else if name.contains('*') || (has_glob && version.is_none()) {
            return Err(AtomError::Wildcard);
        } else if !is_name {
            return Err(AtomError::Name);
        }
        Ok(Self {
            operator,
            name,
            name_span: Span::new(start, start + name.len()),
            version,
            has_glob,
            slot,
            flags: flags.map(|flags| flags.trim_end_matches(']')),
        })
    }

    /// Like [`Self::parse`], but also rejects `~a/b-1-r1`, as pkgcore does.
    pub(crate) fn parse_strictly(text: &'a str) -> Result<Self, AtomError> {
        let atom = Self::parse(text)?;
        if atom.operator == Some(Operator::AnyRevision)
            && atom.version.is_some_and(Version::has_revision)
        {
            return Err(AtomError::Revision);
        }
        Ok(atom)
    }

    /// The slot that the atom asks for, without a subslot or an operator.
    pub(crate) fn slot_name(&self) -> Option<&'a str> {
        self.slot?
            .split(['/', '=', '*'])
            .next()
            .filter(|name| !name.is_empty())
    }

    /// The index range of the versions in `sorted` that match the atom.
    pub(crate) fn admitted(&self, sorted: &[Version]) -> Range<usize> {
        self.admitted_among(sorted, |&version| Some(version))
    }

    /// The index range of the items in `sorted` whose versions match the atom.
    pub(crate) fn admitted_among<T>(
        &self,
        sorted: &[T],
        version_of: impl Fn(&T) -> Option<Version<'_>>,
    ) -> Range<usize> {
        let Some(own) = self.version else {
            return 0..sorted.len();
        };
        let matches = |item: &T| version_of(item).is_some_and(|found| self.admits(found));
        let is_at_most_own =
            |item: &T| version_of(item).is_some_and(|found| found.compare(own).is_le());
        // The matches are contiguous. They start at the lowest version, or next to the atom's version.
        let start = match self.operator {
            Some(Operator::Less | Operator::AtMost) => 0,
            _ => sorted.partition_point(|item| !matches(item) && is_at_most_own(item)),
        };
        start..start + sorted[start..].partition_point(matches)
    }

    /// Whether the version matches. The slot and the USE flags are ignored.
    pub(crate) fn admits(&self, candidate: Version) -> bool {
        let (Some(operator), Some(version)) = (self.operator, self.version) else {
            return true;
        };
        match operator {
            Operator::Equal if self.has_glob => candidate.starts_with(version),
            Operator::Equal => candidate.compare(version).is_eq(),
            Operator::AnyRevision => candidate.compare_without_revision(version).is_eq(),
            Operator::Less => candidate.compare(version).is_lt(),
            Operator::AtMost => candidate.compare(version).is_le(),
            Operator::AtLeast => candidate.compare(version).is_ge(),
            Operator::Greater => candidate.compare(version).is_gt(),
        }
    }
}

fn split_optional(text: &str, separator: char) -> (&str, Option<&str>) {
    match text.split_once(separator) {
        Some((head, tail)) => (head, Some(tail)),
        None => (text, None),
    }
}

/// Splits `name-1.2-r3`. A version has at most one hyphen, so it must start after one of the last two hyphens.
fn split_version(text: &str) -> (&str, Option<Version<'_>>) {
    for (hyphen, _) in text.rmatch_indices('-').take(2) {
        if let Some(version) = Version::parse(&text[hyphen + 1..]) {
            return (&text[..hyphen], Some(version));
        }
    }
    (text, None)
}

/// Whether `text` starts with a valid name, a hyphen and a digit.
fn has_version_start(text: &str) -> bool {
    let mut hyphens = text.match_indices('-').map(|(at, _)| at);
    let start = hyphens.find(|at| text[at + 1..].starts_with(|next: char| next.is_ascii_digit()));
    start.is_some_and(|at| is_qualified_name(&text[..at]) || is_package_name(&text[..at]))
}

/// Whether `text` has only ASCII letters and digits, plus `first_marks` at the start and `further_marks` after that.
fn is_name(text: &str, first_marks: &[u8], further_marks: &[u8]) -> bool {
    let Some((first, further)) = text.as_bytes().split_first() else {
        return false;
    };
    (first.is_ascii_alphanumeric() || first_marks.contains(first))
        && further
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || further_marks.contains(byte))
}

pub(crate) fn is_category_name(text: &str) -> bool {
    is_name(text, b"_", b"+_.-")
}

pub(crate) fn is_package_name(text: &str) -> bool {
    is_name(text, b"_", b"+_-") && split_version(text).1.is_none()
}

pub(crate) fn is_qualified_name(text: &str) -> bool {
    text.split_once('/')
        .is_some_and(|(category, package)| is_category_name(category) && is_package_name(package))
}

pub(crate) fn is_slot_name(text: &str) -> bool {
    is_category_name(text)
}

pub(crate) fn is_flag_name(text: &str) -> bool {
    is_name(text, b"", b"+_@-")
}

fn is_slot_dependency(text: &str) -> bool {
    let (slot, subslot) = split_optional(text.strip_suffix('=').unwrap_or(text), '/');
    matches!(text, "*" | "=") || (is_slot_name(slot) && subslot.is_none_or(is_slot_name))
}

/// Whether `text`, the part after an atom's `[`, is a valid USE dependency list with its closing `]`.
fn is_use_list(text: &str) -> bool {
    let Some(list) = text.strip_suffix(']') else {
        return false;
    };
    list.split(',')
        .all(|item| FlagDependency::parse(item).is_some())
}

/// One item between the brackets of an atom, such as `gui(-)?`.
pub(crate) struct FlagDependency<'a> {
    pub(crate) flag: &'a str,
    /// Whether the `(+)` or `(-)` default satisfies the dependency for an ebuild that lacks the flag.
    pub(crate) holds_without_flag: bool,
}

impl<'a> FlagDependency<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (signed, sign) = match text.strip_suffix(['=', '?']) {
            Some(conditional) => (conditional, '!'),
            None => (text, '-'),
        };
        let with_default = signed.strip_prefix(sign).unwrap_or(signed);
        let wanted_default = if signed.starts_with(sign) {
            "(-)"
        } else {
            "(+)"
        };
        let flag = with_default
            .strip_suffix("(+)")
            .or_else(|| with_default.strip_suffix("(-)"))
            .unwrap_or(with_default);
        is_flag_name(flag).then_some(Self {
            flag,
            holds_without_flag: with_default.ends_with(wanted_default) && !text.ends_with('='),
        })
    }
}

/// The items between the brackets of a dependency in a script. An item that comes from a variable is `None`.
pub(crate) fn flag_dependencies(dependency: &str) -> Vec<Option<FlagDependency<'_>>> {
    let Some((_, list)) = dependency.split_once('[') else {
        return Vec::new();
    };
    let items = list.trim_end_matches(']').split(',');
    items.map(FlagDependency::parse).collect()
}

/// Whether `name` is an `acct-user` or `acct-group` package. Such a package only creates an account for
/// a program, and is not the program itself.
pub(crate) fn is_account(name: &str) -> bool {
    name.starts_with("acct-user/") || name.starts_with("acct-group/")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn each_fault_has_its_own_cause() {
        for (text, cause) in [
            ("a/b c/d", AtomError::Space),
            ("!a/b", AtomError::Blocker),
            ("a/b::gentoo", AtomError::Repository),
            ("a/*", AtomError::Wildcard),
            ("b", AtomError::NoCategory),
            ("a/b.c", AtomError::Name),
            ("=a/b-1-2", AtomError::Version),
            ("=a/b-1.2_btea*", AtomError::Version),
            ("~a/b-1-r1", AtomError::Revision),
            (">=a/b", AtomError::NoVersion),
            ("a/b-1", AtomError::NoOperator),
            (">=a/b-1*", AtomError::Glob),
            ("a/b:", AtomError::Slot),
            ("a/b[x", AtomError::Use),
        ] {
            assert_eq!(Atom::parse_strictly(text).err(), Some(cause), "{text}");
        }
        assert_eq!(
            Atom::parse(">=a/font-100dpi-1.0k-r1:0/1=[-x,!y(+)?]")
                .unwrap()
                .name,
            "a/font-100dpi"
        );
    }

    const VERSION: &str = concat!(
        r"[0-2]{1,2}(\.[0-2]{1,2}){0,2}[ab]?",
        r"(_(alpha|beta|pre|rc|p)[0-2]?){0,2}(-r[0-2])?"
    );
    const ATOM: &str = concat!(
        r"(>=|<|=|~)?[a-c]{1,2}/[a-c]{1,2}(-[a-c1]{1,2})?",
        r"(-[12](\.[0-2])?(_rc)?(-r1)?)?(:[0-2](/1)?)?(\[-?[ab]\])?"
    );

    fn seeded() -> ProptestConfig {
        ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(84),
            cases: 2000,
            failure_persistence: None,
            ..ProptestConfig::default()
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn another_parser_orders_versions_alike(one in VERSION, other in VERSION) {
            let theirs = |text| portage_atom::Version::parse(text).unwrap();
            let ours = |text| Version::parse(text).unwrap();
            prop_assert_eq!(ours(&one).compare(ours(&other)), theirs(&one).cmp(&theirs(&other)));
        }

        #[test]
        fn the_admitted_run_is_all_that_matches(
            operator in "[<>]=?|=|~",
            own in r"[1-2](\.[0-2]){0,2}(_(rc|p)[0-2]?)?(-r1)?",
            has_glob: bool,
            texts in prop::collection::vec(r"[1-2](\.([0-2]|10)){0,2}a?(_(rc|p)[1-2]?)?(-r[12])?", 0..30),
        ) {
            let glob = if has_glob && operator == "=" { "*" } else { "" };
            let text = format!("{operator}a/b-{own}{glob}");
            let atom = Atom::parse(&text).unwrap();
            let mut versions: Vec<_> = texts.iter().filter_map(|text| Version::parse(text)).collect();
            versions.sort_by(|one, other| one.compare(*other));
            let matching: Vec<usize> = (0..versions.len()).filter(|&index| atom.admits(versions[index])).collect();
            prop_assert_eq!(atom.admitted(&versions).collect::<Vec<_>>(), matching);
        }

        #[test]
        fn another_parser_accepts_the_same_atoms(text in ATOM) {
            let theirs = portage_atom::Dep::parse(&text)
                .is_ok_and(|dep| dep.op.is_some() == dep.version.is_some());
            prop_assert_eq!(Atom::parse(&text).is_ok(), theirs);
        }
    }
}
