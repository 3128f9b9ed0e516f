//! `glepfix flag add`.

use anyhow::{Result, bail};

use crate::analysis::usage::Usage;
use crate::edit::refusal::report_foreign_part;
use crate::edit::{containers, each};
use crate::engine::Fixes;
use crate::facts::{Facts, FactsError};
use crate::fix::markup::{Markup, attribute};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, xml};
use crate::plan::{
    EditCommand, MissingFiles, Proposal, RepoContext, Request, TargetInRepo, Workspace,
};
use crate::syntax::atom::{Atom, is_qualified_name};
use crate::syntax::version::Version;
use crate::syntax::xml::Node;
use crate::syntax::xml::text::escape;
use crate::view::package_file::PackageFile;

static DESCRIBE: FixKind = FixKind::new("describe a USE flag", Rank::Content)
    .without_file_name()
    .named_by_detail();

pub(crate) struct AddFlag {
    pub(crate) name: String,
    /// The description has no line breaks.
    pub(crate) text: String,
    /// The versions that the description is for, if not all.
    pub(crate) restrict: Option<String>,
}

impl EditCommand for AddFlag {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let files = each::packages_of(workspace)?;
        self.require_restriction_to_fit(&files)?;
        let (mut proposal, _) = each::package(
            &files,
            request,
            "flag",
            MissingFiles::Create,
            |file, (), findings| self.fixes(file, findings),
        )?;
        if !proposal.sets.is_empty() {
            proposal.report.notes.extend(self.notes_on_ebuilds(&files)?);
        }
        proposal.note_if_done_already(format!("`{}` already has this description", self.name));
        Ok(proposal)
    }
}

impl AddFlag {
    fn require_restriction_to_fit(&self, files: &[TargetInRepo]) -> Result<()> {
        let Some(atom) = self
            .restrict
            .as_deref()
            .and_then(|text| Atom::parse(text).ok())
        else {
            return Ok(());
        };
        for (repo, package) in packages(files) {
            if package != atom.name {
                bail!(
                    "--restrict refers to another package, {}; use {package} instead",
                    atom.name
                );
            }
            let versions = repo.facts.own_versions(package)?;
            if !versions
                .iter()
                .filter_map(|version| Version::parse(version))
                .any(|version| atom.admits(version))
            {
                bail!(
                    "--restrict matches no ebuild of {package}; correct the atom, or add the ebuild first"
                );
            }
        }
        Ok(())
    }

    fn notes_on_ebuilds(&self, files: &[TargetInRepo]) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for (repo, package) in packages(files) {
            let ebuilds = repo.facts.ebuilds(package)?;
            if let Some(usage) = Usage::of(&ebuilds)
                && !usage.may_have(&self.name, repo.facts.global_flags()?)
            {
                notes.push(format!(
                    "no ebuild of {package} has the flag `{}`; add the flag to `IUSE`",
                    self.name
                ));
            }
        }
        Ok(notes)
    }

    fn fixes(&self, file: &PackageFile, findings: &mut Findings) -> Fixes {
        let restrict = self.restrict.as_deref().unwrap_or_default();
        let english = || {
            file.root
                .named("use")
                .filter(|container| container.is_english())
        };
        let described = english()
            .flat_map(|container| container.named("flag"))
            .find(|flag| {
                flag.attribute_value("name") == self.name
                    && flag.attribute_value("restrict") == restrict
            });
        if described.is_some_and(|flag| flag.value() == self.text) {
            return Ok(Vec::new());
        }
        if report_foreign_part(described, findings) {
            return Ok(Vec::new());
        }
        let content = with_packages_marked(&self.text, file.facts)?;
        let mut attributes = attribute("name", &self.name);
        attributes.extend(
            self.restrict
                .as_deref()
                .map(|versions| attribute("restrict", versions)),
        );
        let markup = Markup::Text(format!("<flag{attributes}>{content}</flag>"));
        let edits = match (described, english().next()) {
            (Some(flag), _) => xml::set_content(flag, &content),
            (None, Some(container)) => insert(file, container, &self.name, markup),
            (None, None) => containers::insert(file, "use", markup),
        };
        let fix = Fix::safe_edits(&DESCRIBE, edits).detail(format!("describe USE={}", self.name));
        Ok(vec![fix])
    }
}

/// The repository and package name of each of the `files` that is in a repository.
fn packages<'a>(files: &[TargetInRepo<'a>]) -> impl Iterator<Item = (&'a RepoContext, &'a str)> {
    files
        .iter()
        .filter_map(|file| Some((file.repo, file.target.package()?)))
}

/// Inserts the flag in order of name if the existing flags are sorted, and otherwise at the end.
fn insert(file: &PackageFile, container: Node, name: &str, markup: Markup) -> Vec<Edit> {
    let flags: Vec<Node> = container.named("flag").collect();
    let keys: [fn(&str) -> String; 2] = [str::to_ascii_lowercase, str::to_owned];
    for key in keys {
        let names: Vec<String> = flags
            .iter()
            .map(|flag| key(&flag.attribute_value("name")))
            .collect();
        if names.is_sorted() {
            let earlier = &flags[..names.partition_point(|other| *other <= key(name))];
            return match (earlier.last(), container.items().next()) {
                (Some(&flag), _) => file.style.insert_after(flag, &[markup]),
                (None, Some(first)) if first.is_element() => {
                    file.style.insert_before(first, &[markup])
                }
                (None, _) => file.style.prepend(container, &[markup]),
            };
        }
    }
    file.style.append(container, &[markup])
}

/// Escapes the text, and puts `<pkg>` around each word that is a package.
fn with_packages_marked(text: &str, facts: &Facts) -> Result<String, FactsError> {
    let mut words = Vec::new();
    for word in text.split(' ') {
        let rest = word.trim_start_matches(['(', '"', '\'', '`']);
        let name = rest.trim_end_matches(['.', ',', ';', ':', '!', '?', ')', '"', '\'', '`']);
        if is_qualified_name(name) && facts.packages().exists(name)? {
            let opening = &word[..word.len() - rest.len()];
            words.push(format!("{opening}<pkg>{name}</pkg>{}", &rest[name.len()..]));
        } else {
            words.push(escape(word).into());
        }
    }
    Ok(words.join(" "))
}
