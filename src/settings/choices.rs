//! The choices that can be made both as options and in `metadata/glepfix.toml`.

use std::path::PathBuf;
use std::str::FromStr;

use super::selection::{Layer, Selector};
use crate::fix::style::Unit;
use crate::rules::support::options::{HerdChoice, HerdTarget};

/// The least that makes the status 1.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum FailOn {
    Error,
    Change,
    Warning,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OutputFormat {
    #[default]
    Full,
    Concise,
    Json,
    Github,
    Sarif,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CommitBy {
    #[default]
    Package,
    Category,
    Rule,
    Run,
}

/// Nothing keeps each file's own unit.
#[derive(Debug, Clone, Copy)]
pub struct Indent(pub Option<Unit>);

impl FromStr for Indent {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (text, text.parse()) {
            ("keep", _) => Ok(Self(None)),
            ("tab", _) => Ok(Self(Some(Unit::Tab))),
            (_, Ok(count @ 1..=16)) => Ok(Self(Some(Unit::Spaces(count)))),
            _ => Err(format!(
                "`{text}` is no indentation; give `keep`, `tab`, or a number of spaces from 1 to 16"
            )),
        }
    }
}

#[derive(Debug, Clone)]
pub enum UnsafeFixes {
    All,
    Of(Vec<Selector>),
}

/// What is not set here is left to the layer below.
#[derive(Debug, Clone, Default)]
pub struct Choices {
    pub select: Option<Vec<Selector>>,
    pub extend_select: Vec<Selector>,
    pub ignore: Vec<Selector>,
    pub unsafe_fixes: Option<UnsafeFixes>,
    pub fail_on: Option<FailOn>,
    pub indent: Option<Indent>,
    pub masters: Vec<PathBuf>,
    pub projects_xml: Vec<PathBuf>,
    pub herds_xml: Vec<PathBuf>,
    pub herds: Vec<(String, HerdTarget)>,
    pub unmapped_herds: Option<Vec<HerdChoice>>,
    pub require_masters: bool,
    pub from_history: bool,
    pub allow_removal_without_bug: bool,
    pub no_manifest: bool,
    pub output_format: Option<OutputFormat>,
    pub commit_by: Option<CommitBy>,
    pub signoff: bool,
    pub gpg_sign: Option<bool>,
}

impl Choices {
    pub(super) fn layer(&self) -> Layer<'_> {
        Layer {
            select: self.select.as_deref(),
            extend_select: &self.extend_select,
            ignore: &self.ignore,
        }
    }
}
