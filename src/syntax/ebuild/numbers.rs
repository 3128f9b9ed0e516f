//! Comparisons of numbers and versions, such as `-lt`.

use std::cmp::Ordering;

use super::text;
use crate::syntax::version::Version;

pub(crate) fn compare_numbers(left: &str, operator: &str, right: &str) -> Option<bool> {
    holds(operator, number(left)?.cmp(&number(right)?))
}

/// Parses a number only in its plain decimal form, because bash reads a leading zero as octal.
pub(crate) fn number(text: &str) -> Option<i64> {
    let written = text::known(text)?.trim();
    written
        .parse()
        .ok()
        .filter(|number: &i64| number.to_string() == written)
}

pub(crate) fn compare_versions(left: &str, operator: &str, right: &str) -> Option<bool> {
    holds(
        operator,
        Version::parse(left)?.compare(Version::parse(right)?),
    )
}

fn holds(operator: &str, order: Ordering) -> Option<bool> {
    Some(match operator {
        "-eq" => order.is_eq(),
        "-ne" => order.is_ne(),
        "-lt" => order.is_lt(),
        "-le" => order.is_le(),
        "-gt" => order.is_gt(),
        "-ge" => order.is_ge(),
        _ => return None,
    })
}
