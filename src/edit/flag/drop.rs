//! `glepfix flag drop`.

use anyhow::{Result, bail};

use crate::edit::PackageEdit;
use crate::edit::refusal::report_foreign_part;
use crate::edit::seen::Seen;
use crate::engine::XmlEdit;
use crate::facts::FactsError;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::plan::Workspace;
use crate::syntax::xml::Node;
use crate::view::package_file::PackageFile;

static DROP: FixKind = FixKind::new("drop a USE flag", Rank::Content).named_by_detail();

pub(crate) struct DropFlag {
    name: String,
    seen: Seen,
    /// The packages that lose the only description of a flag which they have.
    undescribed: Seen,
}

impl DropFlag {
    pub(crate) fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            seen: Seen::default(),
            undescribed: Seen::default(),
        }
    }

    /// Whether an ebuild may have the flag, and no profile describes it.
    fn needs_description(&self, file: &PackageFile) -> Result<bool, FactsError> {
        let name = self.name.as_str();
        if file.facts.global_flags()?.describes(name) {
            return Ok(false);
        }
        Ok(file
            .ebuilds()?
            .iter()
            .any(|ebuild| super::may_have(ebuild, name)))
    }
}

impl PackageEdit for DropFlag {
    fn is_about_one_package(&self) -> bool {
        false
    }

    fn explain_no_change(&self, _: &Workspace) -> Result<Option<String>> {
        if self.seen.has(&self.name) {
            return Ok(None);
        }
        bail!(
            "no package here describes the flag `{}`; {}",
            self.name,
            self.seen.advice(&self.name)
        )
    }
}

impl XmlEdit for DropFlag {
    fn name(&self) -> &'static str {
        "flag"
    }

    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Result<(), FactsError> {
        let name = &self.name;
        let package = file.package.to_string_lossy();
        let flags = || super::descriptions(file.root);
        flags().for_each(|flag| self.seen.add(&flag.attribute_value("name")));
        let is_dropped = |flag: &Node| flag.attribute_value("name") == *name;
        let Some(first) = flags().find(is_dropped) else {
            if self.undescribed.has(&package) {
                findings
                    .warning(
                        file.root.start_tag(),
                        format!(
                            "an ebuild still has the flag `{name}`, and now nothing describes it"
                        ),
                    )
                    .help("take it out of `IUSE`");
            }
            return Ok(());
        };
        if report_foreign_part(flags().filter(is_dropped), findings) {
            return Ok(());
        }
        if self.needs_description(file)? {
            if !file.is_named {
                findings.warning(first.start_tag(), format!("{package} keeps `{name}`, since an ebuild has the flag and nothing else describes it"))
                    .help_to_run("to drop it all the same, run", file.command(&["flag", "drop", name]));
                return Ok(());
            }
            self.undescribed.add(&package);
        }
        for container in file.root.named("use") {
            let dropped: Vec<Node> = container.named("flag").filter(is_dropped).collect();
            if let Some(first) = dropped.first() {
                let fix = Fix::safe_edits(&DROP, file.style.remove_from(container, &dropped))
                    .detail(format!("drop USE={name}"));
                findings
                    .warning(first.start_tag(), format!("`{name}` is to be dropped"))
                    .fix(fix);
            }
        }
        Ok(())
    }
}
