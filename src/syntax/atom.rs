//! Names and package dependency specifications ("atoms"), from PMS 3.1 and 8.3.

use super::Span;
use super::version::Version;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Less,
    AtMost,
    Equal,
    AnyRevision,
    AtLeast,
    Greater,
}

const OPERATORS: [(&str, Operator); 6] = [
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("=", Operator::Equal),
    ("~", Operator::AnyRevision),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum AtomError {
    #[error("it holds white space; give one specification only")]
    Space,
    #[error("a blocker is not allowed here; drop the `!`")]
    Blocker,
    #[error("PMS has no `::repository`; drop it")]
    Repository,
    #[error("a name cannot hold a wildcard; name each package")]
    Wildcard,
    #[error("it has no category; write `category/package`")]
    NoCategory,
    #[error("its name or version is malformed; write it like `>=category/package-1.2`")]
    Name,
    #[error("its operator needs a version; add one, or drop the operator")]
    NoVersion,
    #[error("its version needs an operator; put one such as `=` in front")]
    NoOperator,
    #[error("`*` goes only with `=` and a version; correct the operator, or drop the `*`")]
    Glob,
    #[error("its slot is malformed; write it like `:2`")]
    Slot,
    #[error("its USE dependency is malformed; write it like `[flag]`")]
    Use,
}

#[derive(Debug, Clone, Copy)]
pub struct Atom<'a> {
    pub operator: Option<Operator>,
    /// `category/package`, and where it stands in the text.
    pub name: &'a str,
    pub name_span: Span,
    pub version: Option<Version<'a>>,
    pub has_glob: bool,
    pub slot: Option<&'a str>,
    pub has_use: bool,
}

impl<'a> Atom<'a> {
    pub fn parse(text: &'a str) -> Result<Self, AtomError> {
        let atom = Self::parse_loosely(text)?;
        match atom {
            _ if !atom.name.contains('/') => Err(AtomError::NoCategory),
            Self {
                operator: Some(_),
                version: None,
                ..
            } => Err(AtomError::NoVersion),
            Self {
                operator: None,
                version: Some(_),
                ..
            } => Err(AtomError::NoOperator),
            Self {
                has_glob: true,
                operator,
                ..
            } if operator != Some(Operator::Equal) => Err(AtomError::Glob),
            _ => Ok(atom),
        }
    }

    /// Reads what people write in prose too: no category, or an operator or a version alone.
    pub fn parse_loosely(text: &'a str) -> Result<Self, AtomError> {
        if text.contains(char::is_whitespace) {
            return Err(AtomError::Space);
        } else if text.starts_with('!') {
            return Err(AtomError::Blocker);
        } else if text.contains("::") {
            return Err(AtomError::Repository);
        }
        let (start, operator) = OPERATORS
            .iter()
            .find(|(sign, _)| text.starts_with(sign))
            .map_or((0, None), |&(sign, found)| (sign.len(), Some(found)));
        let (rest, flags) = split_optional(&text[start..], '[');
        if flags.is_some_and(|flags| {
            !flags
                .strip_suffix(']')
                .is_some_and(|list| list.split(',').all(is_use_dependency))
        }) {
            return Err(AtomError::Use);
        }
        let (rest, slot) = split_optional(rest, ':');
        if slot.is_some_and(|slot| !is_slot_dependency(slot)) {
            return Err(AtomError::Slot);
        }
        let unstarred = rest.strip_suffix('*').unwrap_or(rest);
        let (name, version) = split_version(unstarred);
        let has_glob = unstarred.len() < rest.len();
        if name.contains('*') || (has_glob && version.is_none()) {
            return Err(AtomError::Wildcard);
        } else if !is_qualified_name(name) && !is_package_name(name) {
            return Err(AtomError::Name);
        }
        Ok(Self {
            operator,
            name,
            name_span: Span::new(start, start + name.len()),
            version,
            has_glob,
            slot,
            has_use: flags.is_some(),
        })
    }

    /// Whether the version part matches. Slots and USE flags are not in a version, and are not looked at.
    pub fn admits(&self, candidate: Version) -> bool {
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
    text.split_once(separator)
        .map_or((text, None), |(head, tail)| (head, Some(tail)))
}

/// Splits `name-1.2-r3`. A version holds at most one hyphen, so only the last two can start it.
fn split_version(text: &str) -> (&str, Option<Version<'_>>) {
    let found = text
        .rmatch_indices('-')
        .take(2)
        .find_map(|(at, _)| Some((&text[..at], Some(Version::parse(&text[at + 1..])?))));
    found.unwrap_or((text, None))
}

fn is_name(text: &str, first: &[u8], further: &[u8]) -> bool {
    let allowed = |byte: &u8, extra: &[u8]| byte.is_ascii_alphanumeric() || extra.contains(byte);
    text.as_bytes().split_first().is_some_and(|(head, tail)| {
        allowed(head, first) && tail.iter().all(|byte| allowed(byte, further))
    })
}

pub fn is_category_name(text: &str) -> bool {
    is_name(text, b"_", b"+_.-")
}

pub fn is_package_name(text: &str) -> bool {
    is_name(text, b"_", b"+_-") && split_version(text).1.is_none()
}

pub fn is_qualified_name(text: &str) -> bool {
    text.split_once('/')
        .is_some_and(|(category, package)| is_category_name(category) && is_package_name(package))
}

pub fn is_slot_name(text: &str) -> bool {
    is_category_name(text)
}

pub fn is_flag_name(text: &str) -> bool {
    is_name(text, b"", b"+_@-")
}

fn is_slot_dependency(text: &str) -> bool {
    let (slot, subslot) = split_optional(text.strip_suffix('=').unwrap_or(text), '/');
    matches!(text, "*" | "=") || (is_slot_name(slot) && subslot.is_none_or(is_slot_name))
}

fn is_use_dependency(text: &str) -> bool {
    let flag = match text.strip_suffix(['=', '?']) {
        Some(conditional) => conditional.strip_prefix('!').unwrap_or(conditional),
        None => text.strip_prefix('-').unwrap_or(text),
    };
    is_flag_name(
        flag.strip_suffix("(+)")
            .or_else(|| flag.strip_suffix("(-)"))
            .unwrap_or(flag),
    )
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
            ("=a/b-1-2", AtomError::Name),
            (">=a/b", AtomError::NoVersion),
            ("a/b-1", AtomError::NoOperator),
            (">=a/b-1*", AtomError::Glob),
            ("a/b:", AtomError::Slot),
            ("a/b[x", AtomError::Use),
        ] {
            assert_eq!(Atom::parse(text).err(), Some(cause), "{text}");
        }
        assert_eq!(
            Atom::parse(">=a/font-100dpi-1.0k-r1:0/1=[-x,!y(+)?]")
                .unwrap()
                .name,
            "a/font-100dpi"
        );
    }

    const VERSION: &str =
        r"[0-2]{1,2}(\.[0-2]{1,2}){0,2}[ab]?(_(alpha|beta|pre|rc|p)[0-2]?){0,2}(-r[0-2])?";

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(84), cases: 2000, failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn another_parser_orders_versions_alike(one in VERSION, other in VERSION) {
            let theirs = |text| portage_atom::Version::parse(text).unwrap();
            prop_assert_eq!(Version::parse(&one).unwrap().compare(Version::parse(&other).unwrap()), theirs(&one).cmp(&theirs(&other)));
        }

        #[test]
        fn another_parser_accepts_the_same_atoms(text in r"(>=|<|=|~)?[a-c]{1,2}/[a-c]{1,2}(-[a-c1]{1,2})?(-[12](\.[0-2])?(_rc)?(-r1)?)?(:[0-2](/1)?)?(\[-?[ab]\])?") {
            let theirs = portage_atom::Dep::parse(&text).is_ok_and(|dep| dep.op.is_some() == dep.version.is_some());
            prop_assert_eq!(Atom::parse(&text).is_ok(), theirs);
        }
    }
}
