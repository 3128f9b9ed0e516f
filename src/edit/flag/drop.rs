//! `glepfix flag drop`.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::usage::{descriptions, may_have};
use crate::edit::refusal::report_foreign_part;
use crate::edit::{advice, each};
use crate::engine::Fixes;
use crate::facts::FactsError;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::{EditCommand, MissingFiles, Proposal, Request, Workspace};
use crate::syntax::xml::Node;
use crate::view::package_file::PackageFile;

static DROP: FixKind = FixKind::new("drop a USE flag", Rank::Content).named_by_detail();

pub(crate) struct DropFlag {
    pub(crate) name: String,
}

#[derive(Default)]
struct SeenWhileDropping {
    flags: BTreeSet<String>,
    /// Whether this edit has dropped the only description of a flag that an ebuild may still have.
    is_undescribed: bool,
}

impl EditCommand for DropFlag {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let files = each::packages_of(workspace)?;
        let (proposal, seen) = each::package(
            &files,
            request,
            "flag",
            MissingFiles::Skip,
            |file, seen, findings| self.fixes(file, seen, findings),
        )?;
        let flags: BTreeSet<String> = seen.into_iter().flat_map(|seen| seen.flags).collect();
        if !flags.contains(&self.name) && workspace.failures.is_empty() {
            bail!(
                "no package here describes the flag `{}`; {}",
                self.name,
                advice::other_names("described flag", &self.name, &flags)
            );
        }
        Ok(proposal)
    }
}

impl DropFlag {
    /// Whether an ebuild may have the flag, and no profile describes it.
    fn needs_description(&self, file: &PackageFile) -> Result<bool, FactsError> {
        let name = self.name.as_str();
        if file.facts.global_flags()?.describes(name) {
            return Ok(false);
        }
        Ok(file.ebuilds()?.iter().any(|ebuild| may_have(ebuild, name)))
    }

    fn fixes(
        &self,
        file: &PackageFile,
        seen: &mut SeenWhileDropping,
        findings: &mut Findings,
    ) -> Fixes {
        let name = &self.name;
        let package = file.package.to_string_lossy();
        let flags = || descriptions(file.root);
        seen.flags
            .extend(flags().map(|flag| flag.attribute_value("name").into()));
        let is_dropped = |flag: &Node| flag.attribute_value("name") == *name;
        let Some(first) = flags().find(is_dropped) else {
            if seen.is_undescribed {
                findings
                    .warning(
                        file.root.start_tag(),
                        format!(
                            "an ebuild still has the flag `{name}`, which now has no description"
                        ),
                    )
                    .help("remove the flag from `IUSE`");
            }
            return Ok(Vec::new());
        };
        if report_foreign_part(flags().filter(is_dropped), findings) {
            return Ok(Vec::new());
        }
        if self.needs_description(file)? {
            if !file.is_named {
                let problem = format!(
                    "{package} keeps its description of `{name}`, because an ebuild still has the flag"
                );
                findings.warning(first.start_tag(), problem).help_to_run(
                    "to drop the description anyway, run",
                    file.command(&["flag", "drop", name]),
                );
                return Ok(Vec::new());
            }
            seen.is_undescribed = true;
        }
        let mut fixes = Vec::new();
        for container in file.root.named("use") {
            let dropped: Vec<Node> = container.named("flag").filter(is_dropped).collect();
            if !dropped.is_empty() {
                let edits = file.style.remove_from(container, &dropped);
                fixes.push(Fix::safe_edits(&DROP, edits).detail(format!("drop USE={name}")));
            }
        }
        Ok(fixes)
    }
}
