//! The user's choices that rules follow.

use std::collections::HashMap;
use std::str::FromStr;

use super::formats::is_address;
use crate::fix::style::Unit;
use crate::rules::maintainer_edit::MaintainerEdit;

#[derive(Debug, Default)]
pub struct RuleOptions {
    /// Nothing keeps each file's own.
    pub indent: Option<Unit>,
    /// By folded herd name.
    pub herds: HashMap<String, HerdTarget>,
    pub unmapped_herds: Vec<HerdChoice>,
    pub allows_removal_without_bug: bool,
    pub uses_history: bool,
    pub maintainer_edit: Option<MaintainerEdit>,
}

/// What becomes of a herd that has no project.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum HerdChoice {
    Keep,
    Address,
    Members,
    Drop,
}

impl FromStr for HerdChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        clap::ValueEnum::from_str(text.trim(), true)
            .map_err(|_| format!("`{text}` is none of `keep`, `address`, `members` and `drop`"))
    }
}

#[derive(Debug, Clone)]
pub enum HerdTarget {
    Addresses(Vec<String>),
    Choice(HerdChoice),
}

impl FromStr for HerdTarget {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(choice) = text.parse() {
            return Ok(Self::Choice(choice));
        }
        let address = |word: &str| match word.trim() {
            word if is_address(word) => Ok(word.to_owned()),
            word => Err(format!(
                "`{word}` is neither an e-mail address nor `address`, `members` or `drop`"
            )),
        };
        text.split(',')
            .map(address)
            .collect::<Result<_, _>>()
            .map(Self::Addresses)
    }
}
