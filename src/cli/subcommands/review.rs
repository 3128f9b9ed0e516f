//! `glepfix review`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;

use crate::cli::invocation::{Invocation, Mode};
use crate::cli::status::Status;
use crate::git::{Git, Revisions};
use crate::output::console::Stream;
use crate::output::review::{self, PageOptions, ShownKind};
use crate::review::Review;
use crate::settings::{FailOn, OutputFormat};

#[derive(Debug, Args)]
pub(crate) struct ReviewArguments {
    /// Repositories, categories, packages, profiles/ or files [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Review up to the commit REV instead of the work tree. REV does not have to be checked out
    #[arg(long, value_name = "REV")]
    until: Option<String>,
    /// Show only these kinds of change, such as `orphaned`. Their lists are not shortened
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    kind: Vec<ShownKind>,
}

/// The config file is part of the change under review, so it must not affect the output format or the exit status.
pub(crate) fn run(invocation: &Invocation, arguments: &ReviewArguments) -> Result<Status> {
    let options = &invocation.arguments.output;
    if invocation.mode != Mode::Diff {
        bail!(
            "`glepfix review` does not take --check, --write or --commit; for CI, pass --fail-on change"
        );
    }
    let format = options.output_format.unwrap_or_default();
    if format.is_only_for_findings() {
        bail!("`glepfix review` has only the output formats full, markdown and json");
    }
    let revisions = Revisions {
        since: invocation
            .arguments
            .files
            .since
            .as_deref()
            .unwrap_or("HEAD"),
        until: arguments.until.as_deref(),
    };
    let mut paths = arguments
        .paths
        .iter()
        .map(|path| real_path(path))
        .collect::<Result<Vec<_>>>()?;
    if paths.is_empty() {
        paths.push(real_path(Path::new("."))?);
    }
    let review = Review::of(&paths, revisions, &invocation.choices).or_else(|error| {
        arguments
            .paths
            .iter()
            .try_for_each(|path| refuse_wrong_guess(path))?;
        Err(error)
    })?;
    let page = PageOptions {
        kinds: &arguments.kind,
        is_verbose: options.verbose,
    };
    invocation.console.write(Stream::Out, |out| match format {
        OutputFormat::Markdown => review::write_markdown(out, &review, page),
        OutputFormat::Json => review::write_json(out, &review, page),
        _ => review::write_text(out, &review, page, Stream::Out.terminal_width()),
    });
    let is_gate = options.fail_on >= Some(FailOn::Change) && !options.exit_zero;
    let has_change = !review.rows.is_empty() || !review.not_compared.is_empty();
    Ok(if is_gate && has_change {
        Status::FindingsRemain
    } else {
        Status::Done
    })
}

/// Fails with advice if a PATH is really a git revision, a range or a misspelt package.
fn refuse_wrong_guess(given: &Path) -> Result<()> {
    if crate::cli::paths::find(given).is_some() {
        return Ok(());
    }
    let word = given.to_string_lossy();
    if let Some((since, until)) = word
        .split_once("..")
        .filter(|(since, _)| is_revision(since))
    {
        let until = Some(until.trim_start_matches('.')).filter(|until| !until.is_empty());
        bail!(
            "`{word}` is a range, not a path; write --since {since} --until {}",
            until.unwrap_or("HEAD")
        );
    }
    if is_revision(&word) {
        bail!(
            "`{word}` is a revision, not a path; write --since {word} for the changes after it, or --until {word} for the changes up to it"
        );
    }
    if let Some(package) = crate::cli::paths::similar_package(&word) {
        bail!("{word} does not exist; did you mean {package}?");
    }
    Ok(())
}

fn is_revision(word: &str) -> bool {
    let git = Path::new(".")
        .canonicalize()
        .ok()
        .and_then(|here| Git::discover(&here).ok());
    git.is_some_and(|git| matches!(git.resolve_to_hex(word), Ok(Some(_))))
}

/// The path may be deleted, or only on another branch, so only the directories that exist are resolved.
fn real_path(given: &Path) -> Result<PathBuf> {
    let path = crate::cli::paths::find(given).unwrap_or_else(|| given.into());
    let path =
        std::path::absolute(&path).with_context(|| format!("cannot access {}", given.display()))?;
    let directory = path
        .ancestors()
        .find(|directory| directory.is_dir())
        .unwrap_or(&path);
    let real = directory
        .canonicalize()
        .with_context(|| format!("cannot access {}", given.display()))?;
    Ok(path_clean::clean(real.join(path.strip_prefix(directory)?)))
}
