//! `glepfix maintainer show`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::sites::Workspace;
use super::{Invocation, Mode, Status};
use crate::output::console::Stream;
use crate::output::{assignments, findings};
use crate::plan::assignment::{self, Query};
use crate::repo::fold;
use crate::settings::OutputFormat;
use crate::suggest;
use crate::syntax::version::Version;

pub fn run(
    invocation: &Invocation,
    paths: &[PathBuf],
    expands: bool,
    version: Option<&str>,
) -> Result<Status> {
    let console = invocation.console;
    if invocation.mode != Mode::Diff {
        bail!("`glepfix maintainer show` changes nothing, and takes no mode");
    }
    if matches!(
        invocation.arguments.output.output_format,
        Some(OutputFormat::Github | OutputFormat::Sarif)
    ) {
        bail!("`glepfix maintainer show` prints text, or JSON with --output-format json");
    }
    let mut workspace = Workspace::open(invocation, paths)?;
    workspace.keep_only_packages();
    let (found, mut faults) = assignment::of_all(
        &workspace.sites,
        Query {
            expands,
            version: version.and_then(Version::parse),
        },
    )?;
    workspace.require_files(found.len() + faults.len())?;
    faults.extend(workspace.failures.iter().cloned());
    console.write(Stream::Out, |out| {
        assignments::write(out, &found, workspace.output_format(invocation))
    });
    console.write(Stream::Err, |out| {
        findings::write(
            out,
            &faults,
            OutputFormat::Concise,
            console.palette(Stream::Err),
            &workspace.base,
        )
    });
    if expands {
        workspace.notes().iter().for_each(|note| console.note(note));
    }
    if found.iter().any(|package| !package.herds.is_empty()) {
        console.note("herds get no bugs under GLEP 67; `glepfix --write` converts them");
    }
    Ok(faults
        .iter()
        .map(|fault| {
            if fault.is_failure() {
                Status::CouldNot
            } else {
                Status::FindingsRemain
            }
        })
        .max()
        .unwrap_or(Status::Done))
}

/// Refuses an address that no package lists, which is most likely mistyped.
pub fn require_listed(workspace: &Workspace, email: &str) -> Result<()> {
    let (packages, faults) = assignment::of_all(&workspace.sites, Query::default())?;
    let listed: Vec<_> = packages
        .iter()
        .flat_map(|package| &package.maintainers)
        .map(|maintainer| fold(&maintainer.email))
        .collect();
    if listed.contains(&fold(email)) {
        return Ok(());
    }
    let unread = faults
        .first()
        .map(|fault| format!(" ({} could not be read)", fault.path.display()))
        .unwrap_or_default();
    let advice = suggest::advice(
        email,
        listed.iter().map(AsRef::as_ref),
        "`glepfix maintainer show` lists the maintainers",
    );
    bail!("no package here lists {email} as a maintainer{unread}; {advice}")
}
