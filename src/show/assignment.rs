//! Who gets a package's bugs, by GLEP 67.

use std::path::Path;

use foldhash::HashSet;
use rayon::prelude::*;

use crate::engine;
use crate::engine::{Diagnostic, Origin};
use crate::facts::FactsError;
use crate::facts::reading::{XmlError, with_xml_root};
use crate::facts::teams::members::Members;
use crate::facts::teams::projects::Projects;
use crate::files::target::Target;
use crate::mentions::reading;
use crate::messages::printable;
use crate::plan::{RepoContext, TargetInRepo};
use crate::store::FileContent;
use crate::syntax::address::normalize_name;
use crate::syntax::atom::Atom;
use crate::syntax::maintainer::{Contact, MAINTAINER_NEEDED, Maintainer, MaintainerType};
use crate::syntax::orphan::is_orphan;
use crate::syntax::version::Version;
use crate::syntax::xml::{EMPTY_PACKAGE_FILE, Node, PACKAGE_ROOT};

#[derive(Clone, Copy, Default)]
pub(crate) struct Query<'a> {
    /// Whether projects are resolved to their people.
    pub(crate) expands_projects: bool,
    pub(crate) version: Option<Version<'a>>,
    /// Keeps only the packages that have this address.
    pub(crate) maintainer: Option<&'a str>,
    /// Keeps only the packages without a maintainer and without a herd.
    pub(crate) only_orphans: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Responsible {
    pub(crate) contact: Contact,
    pub(crate) kind: MaintainerType,
    pub(crate) restrict: Option<String>,
}

#[derive(Debug)]
pub(crate) struct BugAssignment {
    /// The package's directory, as shown.
    pub(crate) package: String,
    /// The first is the assignee, and the others are in CC.
    pub(crate) maintainers: Vec<Responsible>,
    /// The upstream maintainers that have `cc-on-bugs="yes"`.
    pub(crate) upstream_cc: Vec<Contact>,
    /// Where the repository sends the bugs of a package without a maintainer, if we know.
    pub(crate) fallback: Option<&'static str>,
    pub(crate) herds: Vec<String>,
    is_orphan: bool,
}

/// Both lists are sorted by path.
#[derive(Default)]
pub(crate) struct Assignments {
    pub(crate) packages: Vec<BugAssignment>,
    /// The errors for the files that could not be read.
    pub(crate) errors: Vec<Diagnostic>,
}

impl Query<'_> {
    /// The files that match the query. Unreadable files are kept too, so that their errors are reported later.
    pub(crate) fn select<'w>(
        self,
        files: &[TargetInRepo<'w>],
    ) -> Result<Vec<TargetInRepo<'w>>, FactsError> {
        let mut kept = Vec::new();
        for (&file, result) in files.iter().zip(self.read(files)?) {
            if !matches!(result, Ok(None)) {
                kept.push(file);
            }
        }
        Ok(kept)
    }

    fn read(self, files: &[TargetInRepo]) -> Result<Vec<FileAssignment>, FactsError> {
        let read_file = |&TargetInRepo { repo, target }: &TargetInRepo| {
            let mut known = KnownProjects {
                projects: repo.facts.projects()?,
                members: None,
            };
            if self.expands_projects {
                known.members = Some(repo.facts.members()?);
            }
            let result = of_file(repo, target, known, self);
            Ok(result.map(|assignment| assignment.filter(|found| self.keeps(found))))
        };
        files.par_iter().map(read_file).collect()
    }

    fn keeps(self, assignment: &BugAssignment) -> bool {
        let mut addresses = assignment
            .maintainers
            .iter()
            .map(|found| normalize_name(&found.contact.email));
        match self.maintainer {
            Some(wanted) => addresses.any(|address| address == normalize_name(wanted)),
            None => !self.only_orphans || assignment.is_orphan,
        }
    }
}

#[derive(Clone, Copy)]
struct KnownProjects<'a> {
    projects: &'a Projects,
    /// This is `None` unless projects are to be resolved to people.
    members: Option<&'a Members>,
}

impl Assignments {
    pub(crate) fn of(files: &[TargetInRepo], query: Query) -> Result<Self, FactsError> {
        let mut all = Self::default();
        for result in query.read(files)? {
            match result {
                Ok(assignment) => all.packages.extend(assignment),
                Err(error) => all.errors.push(*error),
            }
        }
        all.packages
            .sort_by(|one, other| one.package.cmp(&other.package));
        all.errors.sort_by(Diagnostic::compare);
        Ok(all)
    }
}

/// `None` if the file does not belong to a package, or the query leaves the package out.
type FileAssignment = Result<Option<BugAssignment>, Box<Diagnostic>>;

fn of_file(
    repo: &RepoContext,
    target: &Target,
    known: KnownProjects,
    query: Query,
) -> FileAssignment {
    let shown = repo.shown(&target.path);
    let syntax = engine::syntax_origin(target.kind);
    let bytes = match reading::read(repo, target)? {
        FileContent::Bytes(bytes) => bytes,
        FileContent::Missing if has_ebuild(repo, target)? => EMPTY_PACKAGE_FILE.into(),
        FileContent::Missing | FileContent::NotRegular => return Ok(None),
    };
    let result = with_xml_root(&bytes, PACKAGE_ROOT, |root| {
        let maintainers = responsible_in(root, known, query);
        let mut upstream_cc = upstream_cc(root);
        upstream_cc.retain(|contact| {
            maintainers
                .iter()
                .all(|own| own.contact.email != contact.email)
        });
        Ok(Some(BugAssignment {
            package: directory_name(&shown),
            maintainers,
            upstream_cc,
            is_orphan: is_orphan(root),
            fallback: repo.facts.is_gentoo().then_some(MAINTAINER_NEEDED),
            herds: root.named("herd").map(|herd| herd.value().into()).collect(),
        }))
    });
    result.map_err(|XmlError { position, message }| {
        Box::new(Diagnostic::error(&shown, syntax, message).at(position.line, position.column))
    })
}

fn directory_name(file: &Path) -> String {
    let directory = file.parent().unwrap_or(file).as_os_str();
    if directory.is_empty() {
        return ".".into();
    }
    printable::lossless(directory.as_encoded_bytes()).into()
}

fn has_ebuild(repo: &RepoContext, target: &Target) -> Result<bool, Box<Diagnostic>> {
    let Some(package) = target.package() else {
        return Ok(false);
    };
    match repo.facts.own_versions(package) {
        Ok(versions) => Ok(!versions.is_empty()),
        Err(error) => {
            Err(Diagnostic::error(&repo.shown(&target.path), Origin::Io, error.to_string()).into())
        }
    }
}

fn contact_of(maintainer: Node, email: &str) -> Contact {
    Contact {
        email: email.into(),
        name: maintainer.child_value("name").map(Into::into),
    }
}

fn upstream_cc(root: Node) -> Vec<Contact> {
    let mut contacts = Vec::new();
    for maintainer in root
        .named("upstream")
        .flat_map(|upstream| upstream.named("maintainer"))
    {
        if maintainer.attribute_value("cc-on-bugs") == "yes"
            && let Some(email) = maintainer.child_value("email")
        {
            contacts.push(contact_of(maintainer, &email));
        }
    }
    contacts
}

/// The maintainers in the file's order, without repeats.
fn responsible_in(root: Node, known: KnownProjects, query: Query) -> Vec<Responsible> {
    let mut all = Vec::new();
    for maintainer in Maintainer::all(root) {
        let Some(email) = maintainer.email.as_deref() else {
            continue;
        };
        let restriction = maintainer.restriction();
        if let Some(version) = query.version
            && Atom::parse(&restriction).is_ok_and(|atom| !atom.admits(version))
        {
            continue;
        }
        let restrict = if restriction.is_empty() {
            None
        } else {
            Some(restriction.to_string())
        };
        let kind = maintainer
            .stated_type()
            .unwrap_or_else(|| known.projects.type_of(email));
        let mut people = Vec::new();
        if let Some(members) = known.members
            && kind == MaintainerType::Project
        {
            people = members.of(email);
        }
        // A person, or a project whose members are unknown or not asked for, is listed directly.
        if people.is_empty() {
            all.push(Responsible {
                contact: contact_of(maintainer.node, email),
                kind,
                restrict: restrict.clone(),
            });
        }
        for person in people {
            all.push(Responsible {
                contact: person.clone(),
                kind: MaintainerType::Person,
                restrict: restrict.clone(),
            });
        }
    }
    let mut seen = HashSet::default();
    all.retain(|found| {
        // With `query.version`, every remaining `restrict` admits that version, so ignore it when finding repeats.
        let restrict = if query.version.is_some() {
            None
        } else {
            found.restrict.clone()
        };
        seen.insert((normalize_name(&found.contact.email).into_owned(), restrict))
    });
    all
}
