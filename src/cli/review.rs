//! `glepfix review`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::invocation::{Invocation, Mode};
use super::status::Status;
use crate::files::walk::{Depth, Walk};
use crate::output::console::Stream;
use crate::output::review::{self, Detail};
use crate::plan::Workspace;
use crate::review::Review;
use crate::settings::{FailOn, OutputFormat};
use crate::store::{Disk, Store};

/// The config file belongs to the change under review, so it has no say in the format or the status.
pub(super) fn run(invocation: &Invocation, paths: &[PathBuf]) -> Result<Status> {
    let options = &invocation.arguments.output;
    if invocation.mode != Mode::Diff {
        bail!("`glepfix review` changes nothing, and takes no mode; for CI, pass --fail-on change");
    }
    if !matches!(
        options.output_format,
        None | Some(OutputFormat::Full | OutputFormat::Concise | OutputFormat::Json)
    ) {
        bail!("`glepfix review` prints text, or JSON with --output-format json");
    }
    let walk = Walk::of(&super::paths::existing(paths)?, Depth::Roots);
    let store: Arc<dyn Store> = Arc::new(Disk);
    let workspace = Workspace::open(walk, &invocation.choices, &store)?;
    workspace.only_repository()?;
    if let Some(failure) = workspace.failures.first() {
        bail!(failure.as_refusal());
    }
    let review = Review::of(
        &workspace,
        invocation
            .arguments
            .files
            .since
            .as_deref()
            .unwrap_or("HEAD"),
    )?;

    let detail = if options.verbose {
        Detail::Everything
    } else {
        Detail::OnePage
    };
    invocation
        .console
        .write(Stream::Out, |out| match options.output_format {
            Some(OutputFormat::Json) => review::write_json(out, &review),
            _ => review::write_text(out, &review, detail),
        });
    let is_gate = options.fail_on >= Some(FailOn::Change) && !options.exit_zero;
    let has_change = !review.rows.is_empty() || review.not_compared > 0;
    Ok(if is_gate && has_change {
        Status::FindingsRemain
    } else {
        Status::Done
    })
}
