//! `ver_cut` and `ver_rs`, as PMS defines them. Invalid operands give `None`.

use std::ops::RangeInclusive;

/// Splits a version into alternating separators and components. A separator comes first, and may be empty.
fn split(version: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = version;
    while !rest.is_empty() {
        let component =
            rest.trim_start_matches(|character: char| !character.is_ascii_alphanumeric());
        pieces.push(&rest[..rest.len() - component.len()]);
        rest = if component.starts_with(|first: char| first.is_ascii_digit()) {
            component.trim_start_matches(|character: char| character.is_ascii_digit())
        } else {
            component.trim_start_matches(|character: char| character.is_ascii_alphabetic())
        };
        pieces.push(&component[..component.len() - rest.len()]);
    }
    pieces
}

/// Parses a range such as `2`, `2-` or `2-3`, and limits its end to `last`.
fn range(text: &str, last: usize) -> Option<RangeInclusive<usize>> {
    let index = |digits: &str| digits.parse::<u8>().ok().map(usize::from);
    let (start, end) = text.split_once('-').unwrap_or((text, text));
    let start = index(start)?;
    let end = if end.is_empty() {
        last
    } else {
        index(end).filter(|&end| end >= start)?
    };
    Some(start..=end.min(last))
}

pub(crate) fn cut(operands: &[String], own_version: &str) -> Option<String> {
    let version = operands.get(1).map_or(own_version, String::as_str);
    // An empty operand is treated as a missing operand.
    let pieces = split(if version.is_empty() {
        own_version
    } else {
        version
    });
    let components = range(operands.first()?, pieces.len() / 2)?;
    let start = (components.start() * 2).saturating_sub(1);
    Some(
        pieces
            .get(start..components.end() * 2)
            .unwrap_or_default()
            .concat(),
    )
}

pub(crate) fn replace_separators(operands: &[String], own_version: &str) -> Option<String> {
    let pairs = operands.chunks_exact(2);
    let mut pieces = split(
        pairs
            .remainder()
            .first()
            .map_or(own_version, String::as_str),
    );
    let last = (pieces.len() / 2).checked_sub(1)?;
    for pair in pairs {
        for separator in range(&pair[0], last)? {
            // Separator 0 comes before the first component, and is replaced only if the version has it.
            if separator > 0 || !pieces[0].is_empty() {
                pieces[separator * 2] = &pair[1];
            }
        }
    }
    Some(pieces.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_and_separators_are_counted_as_in_pms() {
        let operands = |text: &str| text.split(' ').map(String::from).collect::<Vec<_>>();
        for (given, expected) in [
            ("1-2", "1.2"),
            ("3-", "3b_rc4"),
            ("4", "b"),
            ("9", ""),
            ("0-1 .5.6", ".5"),
            ("2- 1.2.", "2."),
        ] {
            assert_eq!(
                cut(&operands(given), "1.2.3b_rc4").unwrap(),
                expected,
                "{given}"
            );
        }
        for (given, expected) in [
            ("1 -", "1-2.3b_rc4"),
            ("3-4 +", "1.2.3+b+rc4"),
            ("0 x 2- _ 1.2.3", "1.2_3"),
            ("0 x .1", "x1"),
        ] {
            assert_eq!(
                replace_separators(&operands(given), "1.2.3b_rc4").unwrap(),
                expected,
                "{given}"
            );
        }
        assert_eq!(cut(&operands("3-2"), "1"), None);
    }
}
