//! The choices that can be made both as options and in `metadata/glepfix.toml`.

use std::path::PathBuf;
use std::str::FromStr;

use super::selection::{Selector, best_match};
use crate::fix::Severity;
use crate::fix::style::Unit;
use crate::rules::Rule;
use crate::view::options::{HerdChoice, HerdTarget, Strictness};

/// The file of `--config`. It may be a pipe, so it is read only once.
#[derive(Debug, Clone)]
pub(crate) struct GivenConfig {
    pub(super) path: PathBuf,
    pub(super) bytes: Vec<u8>,
}

/// A choice among a few words, which options and the config file spell alike.
pub(crate) trait Keyword: Copy + 'static {
    const ALL: &[(&str, Self)];

    fn from_word(word: &str) -> Result<Self, String> {
        if let Some(&(_, value)) = Self::ALL.iter().find(|(known, _)| *known == word) {
            return Ok(value);
        }
        let words: Vec<&str> = Self::ALL.iter().map(|&(word, _)| word).collect();
        Err(format!(
            "unknown value `{word}`; use one of `{}`",
            words.join("`, `")
        ))
    }
}

impl Keyword for Severity {
    const ALL: &[(&str, Self)] = &[("warning", Self::Warning), ("error", Self::Error)];
}

impl Keyword for Strictness {
    const ALL: &[(&str, Self)] = &[
        ("canonical", Self::Canonical),
        ("lenient", Self::Lenient),
        ("strict", Self::Strict),
    ];
}

impl Keyword for HerdChoice {
    const ALL: &[(&str, Self)] = &[
        ("keep", Self::Keep),
        ("address", Self::Address),
        ("members", Self::Members),
        ("drop", Self::Drop),
    ];
}

/// The least serious result that makes the exit status 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FailOn {
    Error,
    Change,
    Warning,
}

impl Keyword for FailOn {
    const ALL: &[(&str, Self)] = &[
        ("error", Self::Error),
        ("change", Self::Change),
        ("warning", Self::Warning),
    ];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum OutputFormat {
    #[default]
    Full,
    Concise,
    Json,
    Github,
    Gitlab,
    Sarif,
    /// Only for `review`.
    Markdown,
}

impl OutputFormat {
    /// Whether standard output is one document, which a diff would spoil.
    pub(crate) fn is_one_document(self) -> bool {
        match self {
            Self::Json | Self::Gitlab | Self::Sarif => true,
            Self::Full | Self::Concise | Self::Github | Self::Markdown => false,
        }
    }

    /// Whether the format can hold only findings, and so not a review, or the answer of a `show` command.
    pub(crate) fn is_only_for_findings(self) -> bool {
        match self {
            Self::Github | Self::Gitlab | Self::Sarif => true,
            Self::Full | Self::Concise | Self::Json | Self::Markdown => false,
        }
    }

    /// The format's name for a message, if it has no place for `--statistics`.
    pub(crate) fn without_statistics(self) -> Option<&'static str> {
        match self {
            Self::Sarif => Some("SARIF"),
            Self::Gitlab => Some("GitLab's report"),
            Self::Full | Self::Concise | Self::Json | Self::Github | Self::Markdown => None,
        }
    }
}

impl Keyword for OutputFormat {
    const ALL: &[(&str, Self)] = &[
        ("full", Self::Full),
        ("concise", Self::Concise),
        ("json", Self::Json),
        ("github", Self::Github),
        ("gitlab", Self::Gitlab),
        ("sarif", Self::Sarif),
        ("markdown", Self::Markdown),
    ];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum CommitBy {
    #[default]
    Package,
    Category,
    Rule,
    Run,
}

impl Keyword for CommitBy {
    const ALL: &[(&str, Self)] = &[
        ("package", Self::Package),
        ("category", Self::Category),
        ("rule", Self::Rule),
        ("run", Self::Run),
    ];
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Indent {
    /// Each file keeps its own indentation.
    Keep,
    Use(Unit),
}

impl FromStr for Indent {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text == "keep" {
            return Ok(Self::Keep);
        }
        if text == "tab" {
            return Ok(Self::Use(Unit::Tab));
        }
        match text.parse() {
            Ok(count @ 1..=16) => Ok(Self::Use(Unit::Spaces(count))),
            _ => Err(format!(
                "`{text}` is not a valid indentation; use `keep`, `tab`, or a number of spaces from 1 to 16"
            )),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum UnsafeFixes {
    All,
    Of(Vec<UnsafeFix>),
}

/// One value of `--unsafe-fixes=`.
#[derive(Debug, Clone)]
pub(crate) enum UnsafeFix {
    Rules(Selector),
    /// Takes the signature off a Manifest that must change.
    Manifest,
}

impl FromStr for UnsafeFix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim() == "manifest" {
            return Ok(Self::Manifest);
        }
        text.parse().map(Self::Rules)
    }
}

/// What one herd becomes.
#[derive(Debug, Clone)]
pub(crate) struct HerdSetting {
    pub name: String,
    pub target: HerdTarget,
}

/// The choices of the command line, or of the config file. An unset choice falls back to the config file, and then
/// to the default.
#[derive(Debug, Clone, Default)]
#[expect(
    clippy::struct_excessive_bools,
    reason = "each is a switch of the command line"
)]
pub(crate) struct Choices {
    /// The file of `--config`, which is read instead of `metadata/glepfix.toml`.
    pub config: Option<GivenConfig>,
    pub select: Option<Vec<Selector>>,
    pub extend_select: Vec<Selector>,
    pub ignore: Vec<Selector>,
    pub unsafe_fixes: Option<UnsafeFixes>,
    pub fail_on: Option<FailOn>,
    pub style: Option<Strictness>,
    pub indent: Option<Indent>,
    pub masters: Vec<PathBuf>,
    pub projects_xml: Vec<PathBuf>,
    pub herds_xml: Vec<PathBuf>,
    pub herds: Vec<HerdSetting>,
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
    /// Whether `rule` runs, or `None` if these choices leave that open. The more precise selector wins, and
    /// `ignore` wins a tie.
    pub(super) fn selects(&self, rule: &Rule) -> Option<bool> {
        let selected = best_match(self.select.as_deref().unwrap_or_default(), rule)
            .max(best_match(&self.extend_select, rule));
        let ignored = best_match(&self.ignore, rule);
        if self.select.is_none() && selected.is_none() && ignored.is_none() {
            return None;
        }
        Some(selected > ignored)
    }
}
