//! The guard for ebuilds, eclasses and sets: the text differs only by the names that the fixes
//! declare. On purpose, this shares no code with the search for references.

use foldhash::{HashMap, HashSet};

use crate::fix::Renaming;
use crate::syntax::shell::expansion_length;

/// One pass either changes the names of packages, or spells out expansions such as `${PN}`.
pub(super) fn differ_only_by(before: &str, after: &str, declared: &HashSet<Renaming>) -> bool {
    if declared
        .iter()
        .any(|renaming| renaming.old.starts_with('$'))
    {
        return differ_only_by_expansions(before, after, declared);
    }
    let old_lines: Vec<&str> = before.split('\n').collect();
    let new_lines: Vec<&str> = after.split('\n').collect();
    old_lines.len() == new_lines.len()
        && std::iter::zip(old_lines, new_lines)
            .all(|(old, new)| old == new || line_differs_only_by(old, new, declared))
}

fn differ_only_by_expansions(
    mut before: &str,
    mut after: &str,
    declared: &HashSet<Renaming>,
) -> bool {
    let spellings: HashMap<&str, &str> = declared
        .iter()
        .map(|Renaming { old, new }| (old.as_str(), new.as_str()))
        .collect();
    while let Some(dollar) = before.find('$') {
        let (plain, rest) = before.split_at(dollar);
        let Some(after_plain) = after.strip_prefix(plain) else {
            return false;
        };
        let expansion = &rest[..expansion_length(rest)];
        let (old, new) = match spellings.get(expansion) {
            Some(&spelling) if !after_plain.starts_with(expansion) => (expansion, spelling),
            _ => ("$", "$"),
        };
        let Some(after_expansion) = after_plain.strip_prefix(new) else {
            return false;
        };
        before = &rest[old.len()..];
        after = after_expansion;
    }
    before == after
}

fn line_differs_only_by(before: &str, after: &str, declared: &HashSet<Renaming>) -> bool {
    let ends_word =
        |character: char| !character.is_ascii_alphanumeric() && !"+_./-".contains(character);
    let is_declared = |old_word: &str, new_word: &str| {
        declared
            .iter()
            .any(|Renaming { old, new }| old_word.replacen(old, new, 1) == new_word)
    };
    let mut new_words = after.split_inclusive(ends_word);
    let are_equal = before.split_inclusive(ends_word).all(|old_word| {
        new_words
            .next()
            .is_some_and(|new_word| old_word == new_word || is_declared(old_word, new_word))
    });
    are_equal && new_words.next().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_declared_name_may_change() {
        let declared = HashSet::from_iter([Renaming {
            old: "a/b".into(),
            new: "c/d".into(),
        }]);
        assert!(differ_only_by(">=a/b-1 a/b\n", ">=c/d-1 a/b\n", &declared));
        for after in [
            ">=c/d-2 a/b\n",
            ">=c/e-1 a/b\n",
            ">c/d-1 a/b\n",
            ">=c/d-1 a/b",
            ">=c/d-1 a/b\n\n",
        ] {
            assert!(
                !differ_only_by(">=a/b-1 a/b\n", after, &declared),
                "{after}"
            );
        }
    }

    #[test]
    fn only_a_declared_expansion_may_be_spelt_out() {
        let declared = HashSet::from_iter([Renaming {
            old: "${P}".into(),
            new: "a-${PV}".into(),
        }]);
        let allows = |after| differ_only_by("x ${P} ${PN} ${P}\n", after, &declared);
        assert!(allows("x a-${PV} ${PN} ${P}\n"));
        for after in [
            "x a-1 ${PN} ${P}\n",
            "x a-${PV} a ${P}\n",
            "a-${PV} ${PN} ${P}\n",
            "x a-${PV} ${PN} ${P}",
        ] {
            assert!(!allows(after), "{after}");
        }
    }
}
