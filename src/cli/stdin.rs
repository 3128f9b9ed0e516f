//! `--stdin-filename`, for editors. If fixing fails, the input is printed unchanged.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};

use super::invocation::{Invocation, Mode};
use super::reporter::Reporter;
use super::status::Status;
use crate::files::tree::Tree;
use crate::files::walk::Walk;
use crate::git::blob::Blob;
use crate::output::console::Stream;
use crate::plan::{Plan, Workspace};
use crate::settings::Choices;
use crate::store::{Disk, MAX_FILE_SIZE, Overlay, Store};

struct Fixed {
    status: Status,
    /// `None` if nothing changes.
    content: Option<Vec<u8>>,
}

pub(crate) fn run(invocation: &Invocation, path: &Path) -> Result<Status> {
    let mut input = Vec::new();
    io::stdin()
        .take(MAX_FILE_SIZE as u64 + 1)
        .read_to_end(&mut input)
        .context("cannot read standard input")?;
    let result = fix(invocation, path, &input);
    if prints_text(invocation) {
        let content = match &result {
            Ok(Fixed {
                content: Some(content),
                ..
            }) => content,
            _ => &input,
        };
        invocation.console.write(Stream::Out, |out| {
            out.write_all(content)?;
            if input.len() > MAX_FILE_SIZE {
                io::copy(&mut io::stdin(), out)?;
            }
            Ok(())
        });
    }
    Ok(result?.status)
}

fn prints_text(invocation: &Invocation) -> bool {
    invocation.mode == Mode::Diff && !invocation.arguments.mode.diff
}

fn fix(invocation: &Invocation, path: &Path, input: &[u8]) -> Result<Fixed> {
    let tree = Tree::of_file(path)
        .with_context(|| format!("cannot resolve the path {}", path.display()))?;
    let mut overlay = Overlay::over(Arc::new(Disk));
    if let Some(target) = tree.targets.first() {
        overlay.set(tree.path_of(target), Some(Blob::regular(input)));
    }
    let store: Arc<dyn Store> = Arc::new(overlay);
    let walk = Walk {
        trees: vec![tree],
        ..Walk::default()
    };
    let choices = Choices {
        no_manifest: true,
        ..invocation.choices.clone()
    };
    let workspace = Workspace::open(walk, &choices, &store)?;
    invocation.tell_sources(&workspace);
    workspace.require_history()?;
    let mut reporter = Reporter::new(invocation, &workspace)?;
    if prints_text(invocation) {
        reporter = reporter.beside_text();
    }
    let plan = Plan::new(&workspace, None, reporter.request())?;
    reporter.print(&plan);
    let status = reporter.status(&plan);
    let content = plan.changes().next().map(|change| {
        change
            .after()
            .map_or(Vec::new(), |blob| blob.content.to_vec())
    });
    Ok(Fixed { status, content })
}
