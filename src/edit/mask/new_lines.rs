//! The package lines of a new entry, in the form that its file takes.

use anyhow::{Result, anyhow, bail};

use super::NewEntry;
use super::ending::NEEDS_MASK;
use crate::files::kind::{FileKind, profile_directory};
use crate::files::target::Target;
use crate::plan::RepoContext;
use crate::syntax::mask::{Line, LineForm};

/// One thing that a line switches on or off: a package, a flag, or a flag of a package.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Setting<'a> {
    subject: &'a str,
    word: Option<&'a str>,
    is_undone: bool,
}

impl<'a> Setting<'a> {
    pub(crate) fn all_in(line: &Line<'a>) -> Vec<Self> {
        let subject = line.subject();
        let mut settings: Vec<Self> = line
            .words()
            .map(|word| Self {
                subject,
                word: Some(word.name()),
                is_undone: word.text != word.name(),
            })
            .collect();
        if settings.is_empty() {
            settings.push(Self {
                subject,
                word: None,
                is_undone: line.is_negated(),
            });
        }
        settings
    }

    pub(crate) fn opposite(self) -> Self {
        Self {
            is_undone: !self.is_undone,
            ..self
        }
    }
}

/// Refuses `flags` if the file's lines take no flags, and empty `atoms` if its lines need a package.
pub(super) fn require_operands_to_fit(
    kind: FileKind,
    atoms: &[String],
    flags: &[String],
) -> Result<()> {
    if !flags.is_empty()
        && matches!(
            kind.line_form(),
            Some(LineForm::Specification | LineForm::SystemSet)
        )
    {
        bail!(
            "{} cannot contain flags; use --file to choose a file that can, such as \
             package.use.mask or use.mask",
            kind.file_name()
        );
    }
    if atoms.is_empty() && kind.line_form() != Some(LineForm::Flag) {
        bail!(
            "each line of {} needs a package; give a package, such as app-misc/demo",
            kind.file_name()
        );
    }
    Ok(())
}

impl NewEntry {
    pub(super) fn lines(&self, repo: &RepoContext, target: &Target) -> Result<Vec<String>> {
        let name = target.kind.file_name();
        require_operands_to_fit(target.kind, &self.atoms, &self.flags)?;
        if let Some(atom) = self.atoms.iter().find(|atom| atom.contains('[')) {
            bail!(
                "Portage ignores the flag in `{atom}` in this file; to mask a flag, give only \
                 the package, and pass --flag FLAG --file profiles/package.use.mask"
            );
        }
        let lines = match target.kind.line_form() {
            Some(LineForm::Flag) if self.atoms.is_empty() => self.flags.clone(),
            Some(LineForm::Flag) => bail!(
                "{name} applies to all packages; pass --flag FLAG without a package, or use package.{name}"
            ),
            Some(LineForm::SpecificationAndFlags) if self.flags.is_empty() => {
                bail!("each line of {name} needs a flag; pass --flag FLAG")
            }
            _ if self.flags.is_empty() => self.atoms.clone(),
            _ => self
                .atoms
                .iter()
                .map(|atom| format!("{atom} {}", self.flags.join(" ")))
                .collect(),
        };
        let FileKind::Sister(sister) = target.kind else {
            return Ok(lines);
        };
        if self.removal.is_some() {
            bail!(NEEDS_MASK);
        }
        let syntax = repo
            .facts
            .profile_syntax(profile_directory(&target.path, target.kind))?;
        if let Some(eapi) = syntax.eapi.filter(|&eapi| eapi < sister.first_eapi()) {
            bail!(
                "this profile has EAPI {eapi}, so Portage would ignore {name}; the file needs \
                 EAPI {} or later",
                sister.first_eapi()
            );
        }
        let text = lines.join("\n");
        let file = target
            .kind
            .parse_profile_file(&text)
            .map_err(|error| anyhow!(error.message))?;
        for line in file.package_lines() {
            syntax
                .check_line(line, sister.lines)
                .map_err(|message| anyhow!(message))?;
        }
        Ok(lines)
    }
}
