//! Makes the same edit to each package, or to each mask. The edit gets a `Seen` of its own for each
//! file, which lasts over the engine's passes and is then returned.

use anyhow::Result;

use crate::engine::{FileView, Fixes};
use crate::fix::maintainers::{add_needed_comment, needed_comments};
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::{MissingFiles, Proposal, Request, TargetInRepo, Workspace};
use crate::syntax::xml::PACKAGE_ROOT;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;

/// The packages that were asked for. It is an error if there are none, without a good reason.
pub(super) fn packages_of(workspace: &Workspace) -> Result<Vec<TargetInRepo<'_>>> {
    let packages = workspace.packages();
    if packages.is_empty() {
        workspace.require_reason_to_be_empty()?;
    }
    Ok(packages)
}

pub(super) fn package<'a, Seen: Default + Send>(
    packages: &[TargetInRepo<'a>],
    request: Request,
    command: &'static str,
    missing: MissingFiles,
    fixes: impl Fn(&PackageFile, &mut Seen, &mut Findings) -> Fixes + Sync,
) -> Result<(Proposal<'a>, Vec<Seen>)> {
    Ok(Proposal::of_edit(
        packages,
        request,
        command,
        missing,
        |view, seen, findings| match view {
            FileView::Metadata(file) if file.root.name() == PACKAGE_ROOT => {
                let own = fixes(file, seen, findings)?;
                Ok(if own.is_empty() {
                    mark_new_orphan(file)
                } else {
                    own
                })
            }
            _ => Ok(Vec::new()),
        },
    )?)
}

/// A file that an edit creates for a flag or an upstream fact must say that it has no maintainer.
fn mark_new_orphan(file: &PackageFile) -> Vec<Fix> {
    static MARK: FixKind = FixKind::new("mark as maintainer-needed", Rank::Cosmetic);
    let root = file.root;
    let has_content = root.elements().next().is_some();
    if file.is_new
        && has_content
        && root.child("maintainer").is_none()
        && needed_comments(root).is_empty()
    {
        return vec![Fix::safe_edits(&MARK, add_needed_comment(root, file.style))];
    }
    Vec::new()
}

/// The workspace must hold only masks and their sisters.
pub(super) fn mask<Seen: Default + Send>(
    workspace: &Workspace,
    request: Request,
    missing: MissingFiles,
    fixes: impl Fn(&Mask, &mut Seen, &mut Findings) -> Vec<Fix> + Sync,
) -> Result<(Proposal<'_>, Vec<Seen>)> {
    Ok(Proposal::of_edit(
        &workspace.targets(),
        request,
        "mask",
        missing,
        |view, seen, findings| match view {
            FileView::Mask(mask) => Ok(fixes(mask, seen, findings)),
            _ => Ok(Vec::new()),
        },
    )?)
}
