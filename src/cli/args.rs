//! The command line as clap reads it. Nothing here looks at the system.

#![expect(
    clippy::struct_excessive_bools,
    reason = "each is a switch of the command line"
)]

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser};

use crate::settings::{
    Choices, CommitBy, FailOn, HerdSetting, Indent, Keyword, OutputFormat, Selector, UnsafeFix,
    UnsafeFixes,
};
use crate::view::options::{HerdChoice, Strictness};

const EXAMPLES: &str = "\
Examples:
  glepfix                                  show what would change, as a diff
  glepfix --write app-misc/foo             fix one package
  glepfix --check --since origin/master    check a branch in CI
  glepfix --commit --unmapped-herds drop   migrate a tree, a commit a package

Lasting choices go into metadata/glepfix.toml, under the options' names.
Exit status: 0 done, 1 findings remain (see --fail-on), 2 could not do its job.";

/// Fix and format Gentoo's metadata.xml and package.mask, losing nothing.
#[derive(Debug, Parser)]
#[command(name = "glepfix", version, after_help = EXAMPLES, max_term_width = 80)]
#[command(args_override_self = true)]
#[command(override_usage = "glepfix [OPTIONS] [PATH]...\n       glepfix <COMMAND>")]
pub(crate) struct Arguments {
    /// Repositories, categories, packages, profiles/ or files [default: .]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Mode (the default prints a diff)")]
    pub(crate) mode: ModeOptions,
    #[command(flatten, next_help_heading = "Choice of rules")]
    pub(crate) rules: RuleArguments,
    #[command(flatten, next_help_heading = "Files and facts")]
    pub(crate) files: FileOptions,
    #[command(flatten, next_help_heading = "Commits")]
    pub(crate) commits: CommitOptions,
    #[command(flatten, next_help_heading = "Output")]
    pub(crate) output: OutputOptions,
}

#[derive(Debug, Args)]
pub(crate) struct ModeOptions {
    /// List findings and change nothing; for CI
    #[arg(long, global = true, conflicts_with_all = ["write", "commit"])]
    pub(crate) check: bool,
    /// Rewrite the files
    #[arg(short, long, global = true, conflicts_with = "commit")]
    pub(crate) write: bool,
    /// Rewrite the files and commit them (runs no git hooks)
    #[arg(long, global = true)]
    pub(crate) commit: bool,
    /// Print the diff too
    #[arg(long, global = true)]
    pub(crate) diff: bool,
    /// Fix standard input as if it were PATH; for editors
    #[arg(long, value_name = "PATH", conflicts_with_all = ["write", "commit", "since", "paths"])]
    pub(crate) stdin_filename: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct RuleArguments {
    /// Run only these: names, prefixes such as mask, or all
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub(crate) select: Option<Vec<Selector>>,
    /// Run these rules too
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub(crate) extend_select: Vec<Selector>,
    /// Do not run these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub(crate) ignore: Vec<Selector>,
    /// Also apply fixes that guess or discard something; =manifest only removes the signature of a Manifest that must change
    #[arg(long, global = true, value_name = "RULES", value_delimiter = ',')]
    #[arg(num_args = 0..=1, require_equals = true)]
    pub(crate) unsafe_fixes: Option<Vec<UnsafeFix>>,
    /// canonical (the default), lenient (only faults) or strict (one form)
    #[arg(long, value_name = "STYLE", hide_possible_values = true)]
    #[arg(value_parser = keyword::<Strictness>())]
    pub(crate) style: Option<Strictness>,
    /// keep (the default), tab, or a number of spaces
    #[arg(long, value_name = "UNIT")]
    pub(crate) indent: Option<Indent>,
    /// What a herd becomes: EMAIL[,EMAIL], address, members or drop
    #[arg(long, value_name = "NAME=WHAT", value_parser = herd)]
    pub(crate) herd: Vec<HerdSetting>,
    /// For herds without a project: keep, address, members, drop
    #[arg(
        long,
        value_name = "CHOICES",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = keyword::<HerdChoice>())]
    pub(crate) unmapped_herds: Option<Vec<HerdChoice>>,
    /// Take missing author lines in masks from git blame
    #[arg(long)]
    pub(crate) from_history: bool,
    /// Accept a mask's removal line that names no bug
    #[arg(long)]
    pub(crate) allow_removal_without_bug: bool,
}

#[derive(Debug, Args)]
pub(crate) struct FileOptions {
    /// Only what was changed or broken since the merge base with REV
    #[arg(long, global = true, value_name = "REV")]
    pub(crate) since: Option<String>,
    /// The same for the next commit: the index against HEAD; for hooks
    #[arg(long, conflicts_with_all = ["since", "commit", "stdin_filename"])]
    pub(crate) staged: bool,
    /// Check the files and the range that pre-commit means; for its hooks
    #[arg(long, requires = "staged")]
    pub(crate) pre_commit: bool,
    /// Use this file in place of metadata/glepfix.toml
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// Where a master repository is; repeatable
    #[arg(long, global = true, value_name = "PATH", value_hint = clap::ValueHint::DirPath)]
    pub(crate) master: Vec<PathBuf>,
    /// Stop if a master is missing
    #[arg(long, global = true)]
    pub(crate) require_masters: bool,
    /// Use this list of projects, ahead of those found
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) projects_xml: Vec<PathBuf>,
    /// Use this list of herds, ahead of those found
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) herds_xml: Vec<PathBuf>,
    /// Leave Manifests alone
    #[arg(long, global = true)]
    pub(crate) no_manifest: bool,
}

#[derive(Debug, Args)]
pub(crate) struct CommitOptions {
    /// A commit for each: package (the default), category, rule, run
    #[arg(long, global = true, value_name = "UNIT", hide_possible_values = true)]
    #[arg(value_parser = keyword::<CommitBy>())]
    pub(crate) commit_by: Option<CommitBy>,
    /// The summary after its prefix, such as cat/pkg:
    #[arg(short, long, global = true, value_name = "TEXT", value_parser = message)]
    pub(crate) message: Option<String>,
    /// Add a Signed-off-by line
    #[arg(short, long, global = true)]
    pub(crate) signoff: bool,
    /// Sign the commits
    #[arg(long, global = true, overrides_with = "no_gpg_sign")]
    pub(crate) gpg_sign: bool,
    /// Do not sign, whatever git or layout.conf say
    #[arg(long, global = true)]
    pub(crate) no_gpg_sign: bool,
}

#[derive(Debug, Args)]
pub(crate) struct OutputOptions {
    /// full (the default), concise, json, github, gitlab or sarif
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        hide_possible_values = true
    )]
    #[arg(value_parser = keyword::<OutputFormat>())]
    pub(crate) output_format: Option<OutputFormat>,
    /// Count findings by rule instead of listing them
    #[arg(long, global = true)]
    pub(crate) statistics: bool,
    /// The least that makes the status 1: error, change (the default with --check) or warning
    #[arg(long, global = true, value_name = "LEVEL", hide_possible_values = true)]
    #[arg(value_parser = keyword::<FailOn>())]
    pub(crate) fail_on: Option<FailOn>,
    /// Exit with 0 even if findings remain
    #[arg(long, global = true)]
    pub(crate) exit_zero: bool,
    /// Exit with 1 if a file was changed or created; for commit hooks
    #[arg(long, global = true, conflicts_with = "exit_zero")]
    pub(crate) exit_non_zero_on_fix: bool,

    /// auto, always or never
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        hide_possible_values = true,
        hide_default_value = true
    )]
    pub(crate) color: ColorChoice,
    /// No notes, progress or summary
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// Say which config and facts are used, and what is skipped
    #[arg(short, long, global = true)]
    pub(crate) verbose: bool,
    /// The number of threads [default: one a core]
    #[arg(short, long, global = true, value_name = "N")]
    pub(crate) jobs: Option<u16>,
}

#[derive(Debug, Args)]
pub(crate) struct PackagePaths {
    /// Repositories, categories or packages [default: .]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct OnePackage {
    /// The package [default: .]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
}

fn keyword<T: Keyword + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let words = T::ALL.iter().map(|&(word, _)| word);
    PossibleValuesParser::new(words).try_map(|word| T::from_word(&word))
}

fn herd(text: &str) -> Result<HerdSetting, String> {
    let help = "write it like python=python@gentoo.org, or python=drop";
    let (name, target) = text.split_once('=').ok_or(help)?;
    Ok(HerdSetting {
        name: name.into(),
        target: target.parse()?,
    })
}

fn message(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() {
        Err("the message is empty")
    } else {
        Ok(text.into())
    }
}

impl Arguments {
    pub(crate) fn choices(&self) -> Choices {
        let Self {
            rules,
            files,
            commits,
            output,
            ..
        } = self;
        let unsafe_fixes = match rules.unsafe_fixes.as_deref() {
            None => None,
            Some([]) => Some(UnsafeFixes::All),
            Some(named) => Some(UnsafeFixes::Of(named.into())),
        };
        let gpg_sign = if commits.gpg_sign || commits.no_gpg_sign {
            Some(commits.gpg_sign)
        } else {
            None
        };
        Choices {
            config: None,
            select: rules.select.clone(),
            extend_select: rules.extend_select.clone(),
            ignore: rules.ignore.clone(),
            unsafe_fixes,
            fail_on: output.fail_on,
            style: rules.style,
            indent: rules.indent,
            masters: files.master.clone(),
            projects_xml: files.projects_xml.clone(),
            herds_xml: files.herds_xml.clone(),
            herds: rules.herd.clone(),
            unmapped_herds: rules.unmapped_herds.clone(),
            require_masters: files.require_masters,
            from_history: rules.from_history,
            allow_removal_without_bug: rules.allow_removal_without_bug,
            no_manifest: files.no_manifest,
            output_format: output.output_format,
            commit_by: commits.commit_by,
            signoff: commits.signoff,
            gpg_sign,
        }
    }
}
