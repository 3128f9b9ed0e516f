//! `glepfix init`.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use crate::apply::lock::DirectoryLock;
use crate::apply::{Applied, write};
use crate::cli::invocation::Invocation;
use crate::cli::status::Status;
use crate::edit::init::Setup;
use crate::engine::View;
use crate::files::tree::{Tree, TreeKind};
use crate::files::walk::{Depth, Walk};
use crate::output::console::Stream;
use crate::output::{statistics, summary};
use crate::plan::{Plan, Request, Workspace};
use crate::settings::{CONFIG_FILE, Choices, OutputFormat};
use crate::store::{Disk, Store};

pub(crate) fn run(invocation: &Invocation, path: Option<&Path>) -> Result<Status> {
    let path = path.unwrap_or(Path::new("."));
    let tree = path
        .metadata()
        .and_then(|_| Tree::of_file(path))
        .with_context(|| format!("cannot read {}", path.display()))?;
    if tree.kind != TreeKind::Repository {
        bail!(
            "{} is not in a Gentoo repository; run `glepfix init` in a directory that has profiles/repo_name or metadata/layout.conf",
            path.display()
        );
    }
    let file = tree.root.join(CONFIG_FILE);
    let refuse = || {
        format!(
            "{} already exists; edit it, or delete it and run `glepfix init` again",
            file.display()
        )
    };
    if file.symlink_metadata().is_ok() {
        bail!(refuse());
    }

    let console = invocation.console;
    let request = Request {
        view: View::Everything,
        keeps_steps: false,
        keeps_manifests: false,
        with_excerpts: false,
        progress: console.progress(),
    };
    let open = |choices: &Choices| {
        let disk: Arc<dyn Store> = Arc::new(Disk);
        Workspace::open(
            Walk::of(std::slice::from_ref(&tree.root), Depth::Files),
            choices,
            &disk,
        )
    };
    let setup = Setup::suiting(&invocation.choices, &open, request)?;
    let lock = DirectoryLock::acquire(&tree.root, || {
        console.note("waiting for another glepfix to finish");
    })
    .with_context(|| format!("cannot lock {}", tree.root.display()))?;
    match write::create(&file, setup.config().as_bytes()) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => bail!(refuse()),
        created => created.with_context(|| format!("cannot write {}", file.display()))?,
    }

    drop(lock);
    let workspace = open(&invocation.choices)?;
    invocation.tell_sources(&workspace);
    let plan = Plan::new(&workspace, None, request)?;
    // The notes come first, so that nobody copies them together with the commands at the end.
    for note in workspace.notes() {
        console.note(&note);
    }
    console.write(Stream::Out, |out| {
        writeln!(out, "Wrote {CONFIG_FILE}.\n")?;
        if !plan.report.diagnostics.is_empty() {
            writeln!(out, "With these settings, `glepfix --check` reports:\n")?;
            statistics::write(out, &plan.report.diagnostics, OutputFormat::Full)?;
            writeln!(out)?;
        }
        for line in summary::lines(&plan, &Applied::Shown) {
            writeln!(out, "{}", Stream::Out.fit(&line))?;
        }
        write!(out, "\n{}", setup.recipes())
    });
    Ok(Status::Done)
}
