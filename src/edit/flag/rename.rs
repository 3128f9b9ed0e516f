//! `glepfix flag rename`, which changes a flag's descriptions and its package's lines under `profiles/`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use foldhash::{HashMap, HashSet};

use super::usage::{descriptions, may_have};
use crate::edit::{advice, each};
use crate::engine::{Diagnostic, FileView, Origin};
use crate::facts::ebuilds::Ebuild;
use crate::files::target::Selected;
use crate::fix::mask::replace_in_line;
use crate::fix::{Findings, Fix, FixKind, Rank, Severity, xml};
use crate::mentions::Mentions;
use crate::mentions::elsewhere::{for_each_line, profile_files};
use crate::messages::Message;
use crate::plan::{
    Change, ChangeSet, EditCommand, MissingFiles, Proposal, RepoContext, Request, SharedEdit,
    SharedFile, Subject, TargetInRepo, Workspace,
};
use crate::syntax::Span;
use crate::syntax::atom::{Atom, flag_dependencies};
use crate::syntax::mask::LineForm;
use crate::syntax::xml::Node;
use crate::view::mask::Mask;
use crate::view::package_file::PackageFile;

static RENAME: FixKind = FixKind::new("rename a USE flag", Rank::Content);
const COMMAND: &str = "flag";

#[derive(Clone)]
pub(crate) struct RenameFlag {
    pub(crate) old: String,
    pub(crate) new: String,
}

/// Where the profiles have the old flag for one package.
#[derive(Default)]
struct ProfileLines {
    files: Vec<Arc<SharedFile>>,
    lines: Vec<LineWithFlag>,
}

struct LineWithFlag {
    /// The path from the root.
    path: PathBuf,
    number: usize,
    atom: String,
    has_new_flag: bool,
}

impl EditCommand for RenameFlag {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let Self { old, new } = self;
        if old == new {
            bail!("the flag is already called `{new}`; give a different new name");
        }
        if workspace.repos.len() > 1 {
            bail!(
                "the packages are in more than one repository; rename the flag in one repository at a time"
            );
        }
        let repo = workspace.only_repository()?;
        let files = each::packages_of(workspace)?;
        let (mut proposal, flags) = each::package(
            &files,
            request,
            COMMAND,
            MissingFiles::Skip,
            |file, flags, findings| Ok(self.in_metadata(file, flags, findings)),
        )?;

        let changes = proposal.sets.drain(..).flat_map(|set| set.changes);
        let mut own_changes: HashMap<PathBuf, Change> = changes
            .map(|change| (change.path().into(), change))
            .collect();
        let diagnostics = &mut proposal.report.diagnostics;
        let with_errors: HashSet<Arc<Path>> = diagnostics
            .iter()
            .map(|error| Arc::clone(&error.at.path))
            .collect();
        let mut profile_lines = self.profile_lines_by_package(repo)?;
        let mut renamed = Vec::new();
        for (TargetInRepo { target, .. }, flags) in files.iter().zip(&flags) {
            // If the package neither describes the flag nor was named by the user, `old` may be a global flag.
            let is_meant = flags.contains(old) || target.selected == Selected::Named;
            if !is_meant || with_errors.contains(&*repo.shown(&target.path)) {
                continue;
            }
            let package = target
                .path
                .parent()
                .unwrap_or(Path::new(""))
                .to_string_lossy();
            let changes = Vec::from_iter(own_changes.remove(&target.path));
            let ProfileLines {
                files: shared,
                lines,
            } = profile_lines.remove(&*package).unwrap_or_default();
            let mut errors = self.errors_for_lines_in_use(repo, &package, &lines)?;
            if !errors.is_empty() {
                diagnostics.append(&mut errors);
                continue;
            }
            if !changes.is_empty() || !shared.is_empty() {
                let summary = format!("rename USE={old} to {new}");
                let subject = Subject::of(&repo.tree.path_of(target), target);
                proposal.sets.push(ChangeSet {
                    shared,
                    ..ChangeSet::with_summary(repo, subject, summary, changes)
                });
            }
            diagnostics.extend(self.warnings_for_ebuilds(repo, &package)?);
            renamed.push(package.into_owned());
        }
        diagnostics.extend(self.warnings_for_dependents(repo, &renamed)?);
        let shared = proposal.sets.iter().flat_map(|set| &set.shared);
        proposal.report.checked += shared
            .map(|file| file.position)
            .collect::<HashSet<usize>>()
            .len();

        let flags: BTreeSet<String> = flags.into_iter().flatten().collect();
        let has_errors = diagnostics
            .iter()
            .any(|finding| finding.severity == Severity::Error);
        if proposal.sets.is_empty() && !flags.contains(old) && !has_errors {
            if !flags.contains(new) {
                bail!(
                    "no package here describes the flag `{old}`; {}",
                    advice::other_names("described flag", old, &flags)
                );
            }
            proposal
                .report
                .notes
                .push(format!("`{old}` has been renamed already"));
        }
        Ok(proposal)
    }
}

impl RenameFlag {
    /// Adds the flags that the file describes to `flags`.
    fn in_metadata(
        &self,
        file: &PackageFile,
        flags: &mut BTreeSet<String>,
        findings: &mut Findings,
    ) -> Vec<Fix> {
        flags.extend(descriptions(file.root).map(|flag| flag.attribute_value("name").into()));
        let called = |name: &str| -> Vec<Node> {
            descriptions(file.root)
                .filter(|flag| flag.attribute_value("name") == name)
                .collect()
        };
        let renamed = called(&self.old);
        if renamed.is_empty() {
            return Vec::new();
        }
        if let Some(rival) = called(&self.new).first() {
            let problem = format!(
                "both `{}` and `{}` already have a description",
                self.new, self.old
            );
            findings
                .error(rival.start_tag(), problem)
                .help("drop one of the two descriptions first");
            return Vec::new();
        }
        let edits = renamed
            .iter()
            .filter_map(|flag| Some(xml::set_value(flag.attribute("name")?, &self.new)));
        vec![Fix::safe_edits(&RENAME, edits)]
    }

    fn in_profile_file(&self, mask: &Mask, packages: &HashSet<String>) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for line in mask.file.package_lines() {
            let mut parts = Vec::new();
            for word in line.words().filter(|word| word.name() == self.old) {
                parts.push((
                    Span::new(word.span.end - self.old.len(), word.span.end),
                    self.new.as_str(),
                ));
            }
            if !parts.is_empty()
                && line
                    .package()
                    .is_some_and(|package| packages.contains(package))
            {
                let (edits, change) = replace_in_line(mask.file, line, &parts);
                fixes.push(Fix::safe_edits(&RENAME, edits).declaring(vec![change]));
            }
        }
        fixes
    }

    fn profile_lines_by_package(
        &self,
        repo: &RepoContext,
    ) -> Result<HashMap<String, ProfileLines>> {
        let rename = self.clone();
        let edit: SharedEdit = Arc::new(move |view, packages| match view {
            FileView::Mask(mask) => rename.in_profile_file(mask, packages),
            _ => Vec::new(),
        });
        let mut by_package = HashMap::<String, ProfileLines>::default();
        for (position, target) in profile_files(repo)?.into_iter().enumerate() {
            if target.kind.line_form() != Some(LineForm::SpecificationAndFlags) {
                continue;
            }
            let mut packages = BTreeSet::new();
            for_each_line(repo, &target, &self.old, &mut |number, line| {
                if let Some(package) = line.package()
                    && line.words().any(|word| word.name() == self.old)
                {
                    packages.insert(package.to_owned());
                    by_package
                        .entry(package.into())
                        .or_default()
                        .lines
                        .push(LineWithFlag {
                            path: target.path.clone(),
                            number,
                            atom: line.subject().into(),
                            has_new_flag: line.words().any(|word| word.name() == self.new),
                        });
                }
            })?;
            if !packages.is_empty()
                && let Some(file) = SharedFile::read(repo, target, COMMAND, &edit, position)?
            {
                for package in packages {
                    by_package
                        .entry(package)
                        .or_default()
                        .files
                        .push(Arc::clone(&file));
                }
            }
        }
        Ok(by_package)
    }

    /// Reports each profile line that would stop applying to an ebuild that keeps the old flag, even a master's
    /// ebuild, and each line that has both flags.
    fn errors_for_lines_in_use(
        &self,
        repo: &RepoContext,
        package: &str,
        lines: &[LineWithFlag],
    ) -> Result<Vec<Diagnostic>> {
        let Self { old, new } = self;
        let mut errors = Vec::new();
        if lines.is_empty() {
            return Ok(errors);
        }
        let mut ebuilds = repo.facts.all_ebuilds(package)?;
        // A missing eclass may add any flag. But if an ebuild has the new flag, the old flag came from the ebuild
        // itself.
        let may_inherit_flag = |ebuild: &Ebuild| {
            ebuild.values.has_unread_eclass
                && ebuild.source.contains("inherit")
                && !may_have(ebuild, new)
        };
        ebuilds.retain(|ebuild| may_have(ebuild, old) || may_inherit_flag(ebuild));
        for line in lines {
            let atom = Atom::parse(&line.atom).ok();
            let message = match ebuilds.iter().find(|ebuild| ebuild.may_match(atom)) {
                Some(ebuild) if may_have(ebuild, old) => Message::new(format!(
                    "{package}-{} still has the flag `{old}`, so this line would no longer \
                     apply to that version",
                    ebuild.version
                ))
                .help(format!(
                    "rename the flag in the ebuilds first; if some ebuilds must keep `{old}`, \
                     add `{new}` with `glepfix flag add` and `glepfix mask add` instead"
                )),
                Some(ebuild) => Message::new(format!(
                    "{package}-{} may get the flag `{old}` from a missing eclass",
                    ebuild.version
                ))
                .help("pass --master PATH, or rename the flag in the ebuilds first"),
                None if line.has_new_flag => {
                    Message::new(format!("this line has both `{old}` and `{new}`"))
                        .help("delete one of the two flags first")
                }
                None => continue,
            };
            let error = Diagnostic::error(&repo.shown(&line.path), Origin::Edit(COMMAND), message);
            errors.push(error.at(line.number, 1));
        }
        Ok(errors)
    }

    fn warnings_for_dependents(
        &self,
        repo: &RepoContext,
        packages: &[String],
    ) -> Result<Vec<Diagnostic>> {
        let Self { old, new } = self;
        let mut warnings = Vec::new();
        if packages.is_empty() || !repo.tree.is_whole_tree() {
            return Ok(warnings);
        }
        for mention in Mentions::of(repo, packages, &|_, _| {})?.list {
            let flags = flag_dependencies(mention.specification.as_deref().unwrap_or_default());
            if flags
                .iter()
                .flatten()
                .any(|dependency| dependency.flag == old)
            {
                let message = Message::new(format!(
                    "this line still refers to `{}[{old}]`",
                    mention.name
                ))
                .help(format!("change the flag to `{new}` here"));
                let warning =
                    Diagnostic::warning(&repo.shown(&mention.path), Origin::Edit(COMMAND), message);
                warnings.push(warning.at(mention.line, 1));
            }
        }
        Ok(warnings)
    }

    fn warnings_for_ebuilds(&self, repo: &RepoContext, package: &str) -> Result<Vec<Diagnostic>> {
        let mut warnings = Vec::new();
        for ebuild in repo.facts.ebuilds(package)? {
            if may_have(&ebuild, &self.old) {
                let path = ebuild.path(package);
                let mut lines = ebuild.source.lines();
                let index = lines
                    .position(|line| line.trim_start().starts_with("IUSE"))
                    .unwrap_or(0);
                let message =
                    Message::new(format!("this ebuild still has the flag `{}`", self.old))
                        .help(format!("rename the flag to `{}` in the ebuild", self.new));
                let warning =
                    Diagnostic::warning(&repo.shown(&path), Origin::Edit(COMMAND), message);
                warnings.push(warning.at(index + 1, 1));
            }
        }
        Ok(warnings)
    }
}
