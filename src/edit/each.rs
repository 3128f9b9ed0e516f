//! Makes the same edit to each package, or to each mask. Each file has its own `Seen` value, which is kept across
//! the engine's passes and returned at the end.

use anyhow::Result;

use crate::engine::{FileView, Fixes};
use crate::fix::maintainers::{add_needed_comment, needed_comments};
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::{MissingFiles, Proposal, Request, TargetInRepo, Workspace};
use crate::syntax::xml::PACKAGE_ROOT;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;

/// The packages that were asked for. An empty list is an error unless `require_reason_to_be_empty` accepts it.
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

/// Adds the `maintainer-needed` comment to a `metadata.xml` that an edit has created without a maintainer.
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

/// The workspace must contain only masks and sister files.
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
