//! `glepfix maintainer add`, `drop` and `rename`. Each keeps the `maintainer-needed` comment true.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, bail};

use crate::fix::maintainers::{
    add_needed_comment, maintainer_markup, may_name_others, needed_comments,
};
use crate::fix::markup::{Markup, attribute};
use crate::fix::style::Style;
use crate::fix::xml::{self, WithComments};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::plan::assignment::{Assignments, Query};
use crate::plan::{PackageFile, Plan, Request, Workspace, XmlEdit};
use crate::repo::FactsError;
use crate::repo::projects::Projects;
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::{Maintainer, MaintainerType, PROXY_PROJECT};
use crate::syntax::xml::Node;
use crate::text::suggest;

static ADD: FixKind = FixKind::new("add a maintainer", Rank::Maintainers).without_file_name();
static DROP: FixKind = FixKind::new("drop a maintainer", Rank::Maintainers).without_file_name();
static ORPHAN: FixKind = FixKind::new("drop to maintainer-needed", Rank::Maintainers)
    .short("maintainer-needed")
    .without_file_name();
static RENAME: FixKind =
    FixKind::new("update a maintainer's address", Rank::Maintainers).without_file_name();

#[derive(Debug, Clone)]
pub(crate) enum MaintainerEdit {
    Add(Addition),
    Drop { email: String },
    Rename(Renaming),
}

#[derive(Debug, Clone)]
pub(crate) struct Addition {
    pub email: String,
    pub name: Option<String>,
    pub is_first: bool,
    pub is_proxied: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Renaming {
    pub old: String,
    pub new: String,
    pub name: Option<String>,
}

impl MaintainerEdit {
    /// The workspace must hold packages only.
    pub(crate) fn plan<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Plan<'a>> {
        let mut plan = Plan::of_edit(workspace, self, request)?;
        if !plan.has_met_files() {
            workspace.require_reason_to_be_empty()?;
        }
        if plan.changed > 0 || !workspace.failures.is_empty() {
            return Ok(plan);
        }
        match self {
            Self::Add(addition) if plan.diagnostics.is_empty() && plan.checked > 0 => {
                plan.notes
                    .push(format!("{} is listed already", addition.email));
            }
            Self::Add(_) => {}
            Self::Drop { email: old } | Self::Rename(Renaming { old, .. }) => {
                require_listed(workspace, old)?;
            }
        }
        Ok(plan)
    }
}

/// Refuses an address that no package lists, which is most likely mistyped.
fn require_listed(workspace: &Workspace, email: &str) -> Result<()> {
    let assignments = Assignments::of(workspace, Query::default())?;
    let maintainers = assignments
        .packages
        .iter()
        .flat_map(|package| &package.maintainers);
    let listed: Vec<_> = maintainers
        .map(|maintainer| normalize_name(&maintainer.contact.email))
        .collect();
    if listed.contains(&normalize_name(email)) {
        return Ok(());
    }
    let unread = match assignments.errors.first() {
        Some(error) => format!(" ({} could not be read)", error.path.display()),
        None => String::new(),
    };
    let otherwise = "`glepfix maintainer show` lists the maintainers";
    let advice = suggest::advice(email, listed.iter().map(AsRef::as_ref), otherwise);
    bail!("no package here lists {email} as a maintainer{unread}; {advice}")
}

impl XmlEdit for MaintainerEdit {
    fn name(&self) -> &'static str {
        "maintainer"
    }

    fn creates_file(&self) -> bool {
        matches!(self, Self::Add(_))
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Result<(), FactsError> {
        let maintainers = Maintainer::all(file.root);
        match self {
            Self::Add(addition) => add(file, &maintainers, addition, findings)?,
            Self::Drop { email } => drop(file, &maintainers, email, findings),
            Self::Rename(renaming) => rename(file, &maintainers, renaming, findings)?,
        }
        Ok(())
    }
}

fn add(
    file: &PackageFile,
    all: &[Maintainer],
    addition: &Addition,
    findings: &mut Findings,
) -> Result<(), FactsError> {
    let email = &addition.email;
    let new = file
        .facts
        .projects()?
        .new_maintainer(email, addition.name.as_deref());
    let listed = all
        .iter()
        .find(|maintainer| maintainer.has_address(email) && maintainer.restriction().is_empty());
    if let Some(listed) = listed {
        if addition.is_proxied && !all.iter().any(Maintainer::is_proxy) {
            findings
                .warning(
                    listed.node.start_tag(),
                    format!("{email} is proxied, but no proxy is listed"),
                )
                .help(format!("run `glepfix maintainer add {PROXY_PROJECT}`"));
        }
        return Ok(());
    }
    let proxied = if addition.is_proxied {
        attribute("proxied", "yes")
    } else if email.eq_ignore_ascii_case(PROXY_PROJECT)
        && all.iter().any(Maintainer::is_marked_proxied)
    {
        attribute("proxied", "proxy")
    } else {
        String::new()
    };
    let markup = [maintainer_markup(&new, &proxied)];
    let mut comments = needed_comments(file.root);
    let mut edits = match all {
        [first, ..] if addition.is_first => file.style.insert_before(first.node, &markup),
        [.., last] => file.style.insert_after(last.node, &markup),
        [] => match comments.pop() {
            Some(comment) => file.style.replace(comment, &markup),
            None => file.style.prepend(file.root, &markup),
        },
    };
    edits.extend(xml::cut(&comments));
    findings
        .warning(file.root.start_tag(), format!("{email} is to be added"))
        .fix(Fix::safe_edits(&ADD, edits).detail(format!("add {email}")));
    Ok(())
}

fn drop(file: &PackageFile, all: &[Maintainer], email: &str, findings: &mut Findings) {
    let (leaving, staying): (Vec<&Maintainer>, Vec<&Maintainer>) = all
        .iter()
        .partition(|maintainer| maintainer.has_address(email));
    let Some(first) = leaving.first() else { return };
    let leaves_proxy_idle = leaving.iter().any(|gone| gone.is_proxied())
        && !staying.iter().any(|kept| kept.is_proxied());
    let mut dropped = Vec::new();
    for maintainer in all {
        if maintainer.has_address(email)
            || (leaves_proxy_idle && maintainer.has_address(PROXY_PROJECT))
        {
            dropped.push(maintainer.node);
        }
    }
    let mut edits = file.style.remove(&dropped);
    let is_dropped = |maintainer: &Maintainer| {
        maintainer.has_address(email)
            || (leaves_proxy_idle && maintainer.has_address(PROXY_PROJECT))
    };
    let (gone_proxies, kept_proxies): (Vec<&Maintainer>, Vec<&Maintainer>) = all
        .iter()
        .filter(|maintainer| maintainer.is_proxy())
        .partition(|proxy| is_dropped(proxy));
    if !gone_proxies.is_empty() && kept_proxies.is_empty() {
        for kept in staying
            .iter()
            .filter(|kept| kept.is_marked_proxied() && !is_dropped(kept))
        {
            edits.extend(
                kept.node
                    .attribute("proxied")
                    .map(|mark| xml::remove_attribute(kept.node, mark)),
            );
        }
    }
    let is_orphaned = dropped.len() == all.len() && !may_name_others(file.root);
    if is_orphaned && needed_comments(file.root).is_empty() {
        edits.extend(add_needed_comment(file.root, file.style));
    }
    let detail = if dropped.len() > leaving.len() {
        format!("drop {email}, and with them {PROXY_PROJECT}")
    } else {
        format!("drop {email}")
    };
    let kind = if is_orphaned { &ORPHAN } else { &DROP };
    findings
        .warning(first.node.start_tag(), format!("{email} is to be dropped"))
        .fix(Fix::safe_edits(kind, edits).detail(detail));
}

fn rename(
    file: &PackageFile,
    all: &[Maintainer],
    renaming: &Renaming,
    findings: &mut Findings,
) -> Result<(), FactsError> {
    let Renaming { old, new, name } = renaming;
    let projects = file.facts.projects()?;
    let style = file.style;
    // The first entry of the new address for each restriction.
    let mut twins = HashMap::new();
    for maintainer in all {
        if maintainer.has_address(new) && !maintainer.has_address(old) {
            twins
                .entry(maintainer.restriction())
                .or_insert(maintainer.node);
        }
    }
    let mut groups = BTreeMap::<_, Vec<Node>>::new();
    for renamed in all.iter().filter(|maintainer| maintainer.has_address(old)) {
        groups
            .entry(renamed.restriction())
            .or_default()
            .push(renamed.node);
    }
    for (restriction, renamed) in groups {
        let first = renamed[0];
        let mut edits = Vec::new();
        match twins.get(&restriction) {
            // The earlier place decides who gets the bugs. So the twin moves up, and the next pass
            // merges the others into it.
            Some(&twin) if twin.span() > first.span() => {
                let line = WithComments::of(twin);
                edits.extend(style.insert_before(first, &[line.markup()]));
                edits.extend(xml::cut(&line.nodes));
            }
            Some(&twin) => edits = merge(style, &renamed, twin, name.as_deref()),
            None => {
                for &node in &renamed {
                    edits.extend(set_address(node, new, projects));
                    edits.extend(set_name(style, node, name.as_deref()));
                }
            }
        }
        if !edits.is_empty() {
            findings
                .warning(first.start_tag(), format!("{old} is to become {new}"))
                .fix(Fix::safe_edits(&RENAME, edits).detail(format!("change {old} to {new}")));
        }
    }
    Ok(())
}

fn set_address(maintainer: Node, email: &str, projects: &Projects) -> Vec<Edit> {
    let mut edits = Vec::new();
    if let Some(element) = maintainer
        .named("email")
        .find(|element| !element.is_empty())
        && element.value() != email
    {
        edits.extend(xml::set_text(element, email));
    }
    if let Some(stated) = maintainer.attribute("type")
        && stated.value() == "person"
        && projects.type_of(email) == MaintainerType::Project
    {
        edits.push(xml::set_value(stated, "project"));
    }
    edits
}

fn set_name(style: Style, maintainer: Node, name: Option<&str>) -> Vec<Edit> {
    let Some(name) = name else { return Vec::new() };
    let mut markup = vec![Markup::value("name", name)];
    match maintainer.child("name") {
        Some(element) if element.value() == name => Vec::new(),
        Some(element) if element.is_empty() => {
            markup.extend(xml::copy_inner_comments(element));
            style.replace(element, &markup)
        }
        Some(element) => xml::set_text(element, name),
        None => match maintainer.child("email") {
            Some(email) => style.insert_after(email, &markup),
            None => Vec::new(),
        },
    }
}

/// Removes `gone`, and gives `kept` what only they said.
fn merge(style: Style, gone: &[Node], kept: Node, new_name: Option<&str>) -> Vec<Edit> {
    // The first name, and the first description, in each language.
    let mut said = HashMap::new();
    for child in kept.elements() {
        said.entry((child.name(), child.attribute_value("lang")))
            .or_insert_with(|| child.value());
    }
    let mut carried = Vec::new();
    for child in gone.iter().flat_map(|maintainer| maintainer.items()) {
        let key = (child.name(), child.attribute_value("lang"));
        let rival = said.get(&key);
        let is_superseded = match child.name() {
            "email" => true,
            "name" => rival.is_some() || new_name.is_some(),
            "description" => rival.is_some(),
            _ => false,
        };
        if !is_superseded {
            carried.push(xml::copy(child));
            said.insert(key, child.value());
            continue;
        }
        // A second description can only be a comment.
        if child.name() == "description" && rival.is_some_and(|rival| *rival != child.value()) {
            carried.push(Markup::comment(&child.value()));
        }
        carried.extend(xml::copy_inner_comments(child));
    }
    [
        set_name(style, kept, new_name),
        style.append(kept, &carried),
        xml::cut(gone),
    ]
    .concat()
}
