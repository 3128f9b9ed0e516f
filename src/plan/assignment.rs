//! Who gets a package's bugs, by GLEP 67.

use std::collections::HashSet;

use rayon::prelude::*;

use super::{Diagnostic, IO, Site};
use crate::repo::files::{self, Content, Links};
use crate::repo::projects::{MaintainerType, Projects};
use crate::repo::target::Target;
use crate::repo::{FactsError, fold};
use crate::rules::support::maintainers::{Maintainer, NEEDED};
use crate::rules::xml_syntax;
use crate::syntax::atom::Atom;
use crate::syntax::version::Version;
use crate::syntax::xml::Node;
use crate::{engine, printable};

#[derive(Clone, Copy, Default)]
pub struct Query<'a> {
    /// Whether projects are resolved to their people.
    pub expands: bool,
    pub version: Option<Version<'a>>,
}

#[derive(Debug, Clone)]
pub struct Responsible {
    pub email: String,
    pub name: Option<String>,
    pub kind: MaintainerType,
    pub restrict: Option<String>,
}

#[derive(Debug)]
pub struct Assignment {
    /// The package's directory, as shown.
    pub package: String,
    /// The first is the assignee, and the others are CCed.
    pub maintainers: Vec<Responsible>,
    /// Where the repository sends the bugs of a package without a maintainer, if we know.
    pub fallback: Option<&'static str>,
    pub herds: Vec<String>,
}

/// The assignments, and an error for each file that could not be read; both sorted by path.
pub fn of_all(
    sites: &[Site],
    query: Query,
) -> Result<(Vec<Assignment>, Vec<Diagnostic>), FactsError> {
    let (mut assignments, mut faults) = (Vec::new(), Vec::new());
    for site in sites {
        let projects = site.facts.projects()?;
        for result in site
            .tree
            .targets
            .par_iter()
            .map(|target| of_file(site, target, projects, query))
            .collect::<Vec<_>>()
        {
            match result {
                Ok(assignment) => assignments.extend(assignment),
                Err(fault) => faults.push(*fault),
            }
        }
    }
    assignments.sort_by(|one, other| one.package.cmp(&other.package));
    faults.sort_by(|one, other| one.order().cmp(&other.order()));
    Ok((assignments, faults))
}

fn of_file(
    site: &Site,
    target: &Target,
    projects: &Projects,
    query: Query,
) -> Result<Option<Assignment>, Box<Diagnostic>> {
    let (shown, limit) = (
        site.shown_root.join(&target.path),
        engine::size_limit(target.kind),
    );
    let bytes = match files::read(&site.tree.path_of(target), limit, Links::Follow) {
        Ok(Content::Bytes(bytes)) if bytes.len() > limit => {
            return Err(Diagnostic::error(
                &shown,
                1,
                xml_syntax::RULE.name,
                engine::too_large(limit),
            )
            .into());
        }
        Ok(Content::Bytes(bytes)) => bytes,
        Ok(Content::Missing | Content::NotRegular) => return Ok(None),
        Err(error) => {
            return Err(
                Diagnostic::error(&shown, 1, IO, format!("cannot read the file: {error}")).into(),
            );
        }
    };
    let assignment = |root: Node| Assignment {
        package: printable::lossless(
            shown
                .parent()
                .filter(|directory| !directory.as_os_str().is_empty())
                .map_or(b".", |directory| directory.as_os_str().as_encoded_bytes()),
        )
        .into(),
        maintainers: chain_of_responsibility(root, projects, query),
        fallback: site.facts.is_gentoo().then_some(NEEDED),
        herds: root.named("herd").map(|herd| herd.value().into()).collect(),
    };
    files::with_xml_root(&bytes, |root| Ok(Some(assignment(root)))).map_err(
        |(position, message)| {
            Diagnostic {
                column: position.column,
                ..Diagnostic::error(&shown, position.line, xml_syntax::RULE.name, message)
            }
            .into()
        },
    )
}

fn chain_of_responsibility(root: Node, projects: &Projects, query: Query) -> Vec<Responsible> {
    let mut chain = Vec::new();
    for maintainer in root.named("maintainer").map(Maintainer::new) {
        let restriction = maintainer.restriction();
        let is_ruled_out = query
            .version
            .zip(Atom::parse(&restriction).ok())
            .is_some_and(|(version, atom)| !atom.admits(version));
        let Some(email) = maintainer.email.as_deref().filter(|_| !is_ruled_out) else {
            continue;
        };
        let restrict = Some(restriction.to_string()).filter(|text| !text.is_empty());
        let kind = maintainer
            .stated_type()
            .unwrap_or_else(|| projects.type_of(email));
        let people = if query.expands && kind == MaintainerType::Project {
            projects.people(email)
        } else {
            Vec::new()
        };
        // A project whose people we do not know stands for itself.
        if people.is_empty() {
            chain.push(Responsible {
                email: email.into(),
                name: maintainer.node.child_value("name").map(Into::into),
                kind,
                restrict: restrict.clone(),
            });
        }
        let person = |contact: &crate::repo::projects::Contact| Responsible {
            email: contact.email.clone(),
            name: contact.name.clone(),
            kind: MaintainerType::Person,
            restrict: restrict.clone(),
        };
        chain.extend(people.into_iter().map(person));
    }
    let mut seen = HashSet::new();
    chain.retain(|found| {
        seen.insert((
            fold(&found.email).into_owned(),
            found.restrict.clone().filter(|_| query.version.is_none()),
        ))
    });
    chain
}
