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

/// Fix and format Gentoo's metadata.xml and package.mask.
#[derive(Debug, Parser)]
#[command(name = "glepfix", version, max_term_width = 80)]
#[command(args_override_self = true)]
#[command(override_usage = "glepfix [OPTIONS] [PATH]...\n       glepfix <COMMAND>")]
pub(crate) struct Arguments {
    /// Repositories, categories, packages, profiles/ or files [default: .]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(
        flatten,
        next_help_heading = "Mode (without one, glepfix prints a diff and changes nothing)"
    )]
    pub(crate) mode: ModeOptions,
    #[command(flatten, next_help_heading = "Rules and fixes")]
    pub(crate) rules: RuleArguments,
    #[command(flatten, next_help_heading = "Files and masters")]
    pub(crate) files: FileOptions,
    #[command(flatten, next_help_heading = "Commits")]
    pub(crate) commits: CommitOptions,
    #[command(flatten, next_help_heading = "Output")]
    pub(crate) output: OutputOptions,
}

#[derive(Debug, Args)]
pub(crate) struct ModeOptions {
    /// List the findings and change nothing. Exit with 1 if a file needs a fix
    #[arg(long, global = true, conflicts_with_all = ["write", "commit"])]
    pub(crate) check: bool,
    /// Write the changes to the files
    #[arg(short, long, global = true, conflicts_with = "commit")]
    pub(crate) write: bool,
    /// Write the changes and commit them. Git's hooks are not run
    #[arg(long, global = true)]
    pub(crate) commit: bool,
    /// Also print the diff, in any mode
    #[arg(long, global = true)]
    pub(crate) diff: bool,
    /// Fix standard input as if it were the file PATH, and print the result
    #[arg(long, value_name = "PATH", conflicts_with_all = ["write", "commit", "since", "paths"])]
    pub(crate) stdin_filename: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct RuleArguments {
    /// Run only these rules. Give names, prefixes such as `mask`, or `all`, separated by commas
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub(crate) select: Option<Vec<Selector>>,
    /// Run these rules in addition to the selected ones
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub(crate) extend_select: Vec<Selector>,
    /// Do not run these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub(crate) ignore: Vec<Selector>,
    /// Also apply the fixes that guess or that discard information. With RULES, only for those rules. The value
    /// `manifest` allows removing the signature of a Manifest that must change
    #[arg(long, global = true, value_name = "RULES", value_delimiter = ',')]
    #[arg(num_args = 0..=1, require_equals = true)]
    pub(crate) unsafe_fixes: Option<Vec<UnsafeFix>>,
    /// How much to format: `canonical` (the default) tidies every file, `lenient` fixes only real problems, and
    /// `strict` also sorts and gives all files the same layout
    #[arg(long, value_name = "STYLE", hide_possible_values = true)]
    #[arg(value_parser = keyword::<Strictness>())]
    pub(crate) style: Option<Strictness>,
    /// How to indent: `keep` (the default), `tab`, or a number of spaces
    #[arg(long, value_name = "UNIT")]
    pub(crate) indent: Option<Indent>,
    /// Replace the herd NAME. WHAT is one or more e-mail addresses, separated by commas. Or give `address` for the
    /// herd's old address, `members` for its members, or `drop` to remove the herd. Can be repeated
    #[arg(long, value_name = "NAME=WHAT", value_parser = herd)]
    pub(crate) herd: Vec<HerdSetting>,
    /// What to do with a herd that has no project and no --herd option: `keep` (the default), `address`, `members` or
    /// `drop`. Several
    /// choices are tried in order
    #[arg(
        long,
        value_name = "CHOICES",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = keyword::<HerdChoice>())]
    pub(crate) unmapped_herds: Option<Vec<HerdChoice>>,
    /// Take the missing authors of package.mask entries from git's history
    #[arg(long)]
    pub(crate) from_history: bool,
    /// Accept last rites that have no bug number
    #[arg(long)]
    pub(crate) allow_removal_without_bug: bool,
}

#[derive(Debug, Args)]
pub(crate) struct FileOptions {
    /// Check the changes since the merge base of HEAD and REV, and hide most findings that existed before
    #[arg(long, global = true, value_name = "REV")]
    pub(crate) since: Option<String>,
    /// Check the staged changes, and hide most findings that existed before. Use this in a commit hook
    #[arg(long, conflicts_with_all = ["since", "commit", "stdin_filename"])]
    pub(crate) staged: bool,
    /// With --staged, check the files or the commits that the pre-commit tool has selected
    #[arg(long, requires = "staged")]
    pub(crate) pre_commit: bool,
    /// Read the settings from FILE instead of metadata/glepfix.toml
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// The path of a master repository, such as ../gentoo. Can be repeated
    #[arg(long, global = true, value_name = "PATH", value_hint = clap::ValueHint::DirPath)]
    pub(crate) master: Vec<PathBuf>,
    /// Exit with 2 if a master is not found, or is a sparse checkout
    #[arg(long, global = true)]
    pub(crate) require_masters: bool,
    /// Also read projects from FILE. It overrides the other projects.xml files
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) projects_xml: Vec<PathBuf>,
    /// Also read herds from FILE. It overrides the other herds.xml files
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) herds_xml: Vec<PathBuf>,
    /// Do not update Manifests
    #[arg(long, global = true)]
    pub(crate) no_manifest: bool,
}

#[derive(Debug, Args)]
pub(crate) struct CommitOptions {
    /// Make one commit per `package` (the default), `category`, `rule` or `run`
    #[arg(long, global = true, value_name = "UNIT", hide_possible_values = true)]
    #[arg(value_parser = keyword::<CommitBy>())]
    pub(crate) commit_by: Option<CommitBy>,
    /// The commit message. glepfix puts a prefix such as `app-misc/hello:` before it
    #[arg(short, long, global = true, value_name = "TEXT", value_parser = message)]
    pub(crate) message: Option<String>,
    /// Add a Signed-off-by line
    #[arg(short, long, global = true)]
    pub(crate) signoff: bool,
    /// Sign the commits
    #[arg(long, global = true, overrides_with = "no_gpg_sign")]
    pub(crate) gpg_sign: bool,
    /// Do not sign the commits, even if git's config or layout.conf asks for it
    #[arg(long, global = true)]
    pub(crate) no_gpg_sign: bool,
}

#[derive(Debug, Args)]
pub(crate) struct OutputOptions {
    /// How to print findings: `full` (the default), `concise`, `json`, `github`, `gitlab` or `sarif`
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        hide_possible_values = true
    )]
    #[arg(value_parser = keyword::<OutputFormat>())]
    pub(crate) output_format: Option<OutputFormat>,
    /// Count the findings of each rule instead of listing them
    #[arg(long, global = true)]
    pub(crate) statistics: bool,
    /// When to exit with 1: `error` (an error remains), `change` (also if a file needs a fix) or `warning` (also
    /// for any warning). The default is `change` with --check, and `error` otherwise
    #[arg(long, global = true, value_name = "LEVEL", hide_possible_values = true)]
    #[arg(value_parser = keyword::<FailOn>())]
    pub(crate) fail_on: Option<FailOn>,
    /// Exit with 0 even if findings remain
    #[arg(long, global = true)]
    pub(crate) exit_zero: bool,
    /// Exit with 1 if a file was changed or created. Use this with --write in a commit hook
    #[arg(long, global = true, conflicts_with = "exit_zero")]
    pub(crate) exit_non_zero_on_fix: bool,

    /// When to use colour: `auto` (the default), `always` or `never`
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        hide_possible_values = true,
        hide_default_value = true
    )]
    pub(crate) color: ColorChoice,
    /// Do not print notes, progress or the summary
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// Print which config file and masters are used, and which files are skipped. On a terminal, also show every
    /// finding of a long list
    #[arg(short, long, global = true)]
    pub(crate) verbose: bool,
    /// The number of threads [default: one per core]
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
