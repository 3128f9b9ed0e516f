//! `glepfix flag rename`, which changes a flag's descriptions and its package's lines under `profiles/`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};

use super::descriptions;
use crate::edit::seen::Seen;
use crate::engine::{MaskEdit, UserEdit, XmlEdit};
use crate::files::target::{Selected, Target};
use crate::fix::mask::replace_in_line;
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::plan::{Draft, Plan, RepoContext, Request, Subject, Workspace};
use crate::query::elsewhere::{for_each_line, profile_files};
use crate::rules::Checked;
use crate::syntax::Span;
use crate::syntax::mask::LineForm;
use crate::syntax::xml::Node;
use crate::text::Message;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;

static RENAME: FixKind = FixKind::new("rename a USE flag", Rank::Content);
const PROBLEM: &str = "this flag is to be renamed";

pub(crate) struct RenameFlag {
    old: String,
    new: String,
    seen: Seen,
    /// The packages that describe the old flag.
    describing: Seen,
    /// The packages that describe both flags, and so stay as they are.
    refused: Seen,
}

/// The same edit in a profile file.
struct InLines<'a> {
    flag: &'a RenameFlag,
    package: &'a str,
}

impl RenameFlag {
    pub(crate) fn new(old: &str, new: &str) -> Self {
        Self {
            old: old.into(),
            new: new.into(),
            seen: Seen::default(),
            describing: Seen::default(),
            refused: Seen::default(),
        }
    }

    pub(crate) fn plan<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Plan<'a>> {
        let Self { old, new, .. } = self;
        if old == new {
            bail!("the flag is called `{new}` already; give another name");
        }
        if workspace.repos.len() > 1 {
            bail!("a flag is renamed in one repository at a time; give only the packages of one");
        }
        let repo = workspace.only_repository()?;
        let files_by_package = self.profile_files_by_package(repo);
        let mut targets: Vec<&Target> = repo.tree.targets.iter().collect();
        targets.sort_by_key(|&target| &target.path);
        let mut draft = Draft::of(repo, request);
        for target in targets {
            let package = target
                .path
                .parent()
                .unwrap_or(Path::new(""))
                .to_string_lossy();
            draft.edit(target, UserEdit::Xml(self))?;
            // Elsewhere in a category or a repository, the same name may be another, global flag.
            let is_meant = self.describing.has(&package) || target.selected == Selected::Named;
            if !is_meant || self.refused.has(&package) {
                continue;
            }
            for file in files_by_package.get(&*package).into_iter().flatten() {
                draft.edit(
                    file,
                    UserEdit::Mask(&InLines {
                        flag: self,
                        package: &package,
                    }),
                )?;
            }
            self.name_ebuilds(&mut draft, &package)?;
            draft.close_set(
                Subject::of_package(&package),
                &format!("rename USE={old} to {new}"),
                &[],
            );
        }
        let mut plan = draft.into_plan(workspace)?;
        if plan.changed == 0 && !self.seen.has(old) {
            if !self.seen.has(new) {
                bail!(
                    "no package here describes the flag `{old}`; {}",
                    self.seen.advice(old)
                );
            }
            plan.notes.push(format!("`{old}` is renamed already"));
        }
        Ok(plan)
    }

    /// For each package, the profile files that have the old flag in one of its lines.
    fn profile_files_by_package(&self, repo: &RepoContext) -> BTreeMap<String, Vec<Target>> {
        let mut files = BTreeMap::<String, Vec<Target>>::new();
        for target in profile_files(repo) {
            if target.kind.line_form() != Some(LineForm::SpecificationAndFlags) {
                continue;
            }
            for_each_line(repo, &target, &mut |line| {
                if let Some(package) = line.package()
                    && line.words().any(|word| word.name() == self.old)
                {
                    let own = files.entry(package.into()).or_default();
                    if own.last().is_none_or(|last| last.path != target.path) {
                        own.push(target.clone());
                    }
                }
            });
        }
        files
    }

    fn name_ebuilds(&self, draft: &mut Draft, package: &str) -> Result<()> {
        let name = package.rsplit('/').next().unwrap_or_default();
        for ebuild in draft.repo.facts.ebuilds(package)? {
            if super::may_have(&ebuild, &self.old) {
                let path = Path::new(package).join(format!("{name}-{}.ebuild", ebuild.version));
                let line = ebuild
                    .source
                    .lines()
                    .position(|line| line.trim_start().starts_with("IUSE"))
                    .unwrap_or(0);
                let message =
                    Message::new(format!("this ebuild still has the flag `{}`", self.old))
                        .help(format!("rename it to `{}` there", self.new));
                draft.warn("flag", &path, line + 1, message);
            }
        }
        Ok(())
    }
}

impl XmlEdit for RenameFlag {
    fn name(&self) -> &'static str {
        "flag"
    }

    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Checked {
        let package = file.package.to_string_lossy();
        let called = |name: &str| -> Vec<Node> {
            descriptions(file.root)
                .filter(|flag| flag.attribute_value("name") == name)
                .collect()
        };
        for flag in descriptions(file.root) {
            self.seen.add(&flag.attribute_value("name"));
        }
        let renamed = called(&self.old);
        let Some(first) = renamed.first() else {
            return Ok(());
        };
        self.describing.add(&package);
        if let Some(rival) = called(&self.new).first() {
            self.refused.add(&package);
            findings
                .error(
                    rival.start_tag(),
                    format!("`{}` is described already, beside `{}`", self.new, self.old),
                )
                .help("drop one of the two descriptions first");
            return Ok(());
        }
        let edits = renamed
            .iter()
            .filter_map(|flag| Some(xml::set_value(flag.attribute("name")?, &self.new)));
        findings
            .warning(first.start_tag(), PROBLEM)
            .fix(Fix::safe_edits(&RENAME, edits));
        Ok(())
    }
}

impl MaskEdit for InLines<'_> {
    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, mask: &Mask, findings: &mut Findings) {
        let RenameFlag { old, new, .. } = self.flag;
        for line in mask
            .file
            .package_lines()
            .filter(|line| line.package() == Some(self.package))
        {
            let words = line.words().filter(|word| word.name() == old);
            let parts: Vec<(Span, &str)> = words
                .map(|word| {
                    (
                        Span::new(word.span.end - old.len(), word.span.end),
                        new.as_str(),
                    )
                })
                .collect();
            if let Some(&(first, _)) = parts.first() {
                let (edits, change) = replace_in_line(mask.file, line, &parts);
                findings
                    .warning(first, PROBLEM)
                    .fix(Fix::safe_edits(&RENAME, edits).declaring(vec![change]));
            }
        }
    }
}
