//! The user's choices that rules follow.

use std::str::FromStr;

use foldhash::HashMap;

use crate::fix::style::Unit;
use crate::syntax::address::is_address;

/// `--style`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Strictness {
    #[default]
    Canonical,
    /// Only faults are fixed. Anything that tools accept, and that a maintainer may have intended, stays.
    Lenient,
    /// Files that differ only in their markup become the same bytes.
    Strict,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct RuleOptions {
    /// `None` keeps each file's own indentation unit.
    pub(crate) indent: Option<Unit>,
    /// What each herd becomes. The keys are normalized herd names.
    pub(crate) herds: HashMap<String, HerdTarget>,
    pub(crate) unmapped_herds: Vec<HerdChoice>,
    pub(crate) allows_removal_without_bug: bool,
    pub(crate) uses_history: bool,
}

/// What becomes of a herd that has no project.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HerdChoice {
    Keep,
    Address,
    Members,
    Drop,
}

impl FromStr for HerdChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_ascii_lowercase().as_str() {
            "keep" => Ok(Self::Keep),
            "address" => Ok(Self::Address),
            "members" => Ok(Self::Members),
            "drop" => Ok(Self::Drop),
            _ => Err(format!(
                "`{text}` is not a valid choice; use `keep`, `address`, `members` or `drop`"
            )),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum HerdTarget {
    Addresses(Vec<String>),
    Choice(HerdChoice),
}

impl FromStr for HerdTarget {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(choice) = text.parse() {
            return Ok(Self::Choice(choice));
        }
        let mut addresses = Vec::new();
        for word in text.split(',').map(str::trim) {
            if !is_address(word) {
                return Err(format!(
                    "`{word}` is not valid here; use an e-mail address, or one of `keep`, `address`, \
                     `members` or `drop`"
                ));
            }
            addresses.push(word.to_owned());
        }
        Ok(Self::Addresses(addresses))
    }
}
