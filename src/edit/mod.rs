//! Edits: changes that the user decides on. Each starts from the workspace.

mod containers;
pub(crate) mod flag;
pub(crate) mod init;
pub(crate) mod maintainer;
pub(crate) mod mask;
pub(crate) mod package;
mod refusal;
mod seen;
pub(crate) mod upstream;

use anyhow::Result;

use crate::engine::{UserEdit, XmlEdit};
use crate::plan::{Plan, Request, Workspace};

/// An edit to the `metadata.xml` of packages.
pub(crate) trait PackageEdit: XmlEdit {
    /// Whether it states a fact about one package, which cannot hold for a whole category.
    fn is_about_one_package(&self) -> bool;

    /// Refuses arguments that cannot be right for these packages.
    fn require_to_fit(&self, _: &Workspace) -> Result<()> {
        Ok(())
    }

    /// Explains a plan that changes nothing. The result is a note if the edit is made already, and
    /// an error if it is most likely mistyped.
    fn explain_no_change(&self, workspace: &Workspace) -> Result<Option<String>>;

    fn notes_on_change(&self, _: &Workspace) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

/// The workspace must hold packages only.
pub(crate) fn plan<'a>(
    edit: &dyn PackageEdit,
    workspace: &'a Workspace,
    request: Request,
) -> Result<Plan<'a>> {
    edit.require_to_fit(workspace)?;
    let mut plan = Plan::of_file_edit(workspace, UserEdit::Xml(edit), request)?;
    if !plan.has_met_files() {
        workspace.require_reason_to_be_empty()?;
    }
    if plan.changed > 0 {
        plan.notes.extend(edit.notes_on_change(workspace)?);
    } else if workspace.failures.is_empty() {
        let note = edit.explain_no_change(workspace)?;
        if plan.diagnostics.is_empty() && plan.checked > 0 {
            plan.notes.extend(note);
        }
    }
    Ok(plan)
}
