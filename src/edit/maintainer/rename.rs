//! `glepfix maintainer rename`.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::engine::Fixes;
use crate::facts::teams::projects::Projects;
use crate::fix::comments::WithComments;
use crate::fix::discard::{foreign_part, is_part_of_parent, own_parts};
use crate::fix::markup::Markup;
use crate::fix::style::Style;
use crate::fix::xml::{self};
use crate::fix::{Edit, Fix, FixKind, Rank};
use crate::syntax::maintainer::{Maintainer, MaintainerType};
use crate::syntax::xml::Node;
use crate::view::package_file::PackageFile;

static RENAME: FixKind = FixKind::new("update a maintainer's address", Rank::Maintainers)
    .without_file_name()
    .named_by_detail();

pub(crate) struct AddressChange {
    pub(crate) old: String,
    pub(crate) new: String,
    pub(crate) name: Option<String>,
}

/// Adds the names that the file has for the old address to `old_names`.
pub(super) fn rename(
    file: &PackageFile,
    all: &[Maintainer],
    change: &AddressChange,
    old_names: &mut BTreeSet<String>,
) -> Fixes {
    let AddressChange { old, new, name } = change;
    let projects = file.facts.projects()?;
    let style = file.style;
    // For each `restrict` value, the first `<maintainer>` that already has the new address.
    let mut twins = HashMap::default();
    for maintainer in all {
        if maintainer.has_address(new) && !maintainer.has_address(old) {
            twins
                .entry(maintainer.restriction())
                .or_insert(maintainer.node);
        }
    }
    let mut listed: Vec<&Maintainer> = all
        .iter()
        .filter(|maintainer| maintainer.has_address(old))
        .collect();
    listed.sort_by(|one, other| one.restriction().cmp(&other.restriction()));
    let mut fixes = Vec::new();
    for group in listed.chunk_by(|one, other| one.restriction() == other.restriction()) {
        let renamed: Vec<Node> = group.iter().map(|maintainer| maintainer.node).collect();
        let first = renamed[0];
        old_names.extend(first.child_value("name").map(String::from));
        let mut edits = Vec::new();
        match twins.get(&group[0].restriction()) {
            // The order decides who gets the bugs. So `twin` moves up before `first`, and the next pass merges the
            // elements in `renamed` into `twin`.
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
            fixes.push(
                Fix::safe_edits(&RENAME, edits).detail(format!("change maintainer {old} to {new}")),
            );
        }
    }
    Ok(fixes)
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

pub(super) fn set_name(style: Style, maintainer: Node, name: Option<&str>) -> Vec<Edit> {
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

/// Removes the maintainers in `gone`, and copies into `kept` the content that only they had.
fn merge(style: Style, gone: &[Node], kept: Node, new_name: Option<&str>) -> Vec<Edit> {
    // The first name, and the first description, in each language.
    let mut said = HashMap::default();
    for child in kept.elements() {
        said.entry((child.name(), child.attribute_value("lang")))
            .or_insert_with(|| child.value());
    }
    let mut carried = Vec::new();
    for child in gone.iter().flat_map(|maintainer| maintainer.items()) {
        let key = (child.name(), child.attribute_value("lang"));
        let rival = said.get(&key);
        let is_superseded = match child.name() {
            // A second `<email>` belongs to another person, unless it has the new address.
            "email" => {
                is_part_of_parent(child) || rival.is_some_and(|rival| *rival == child.value())
            }
            "name" => rival.is_some() || new_name.is_some(),
            "description" => rival.is_some(),
            _ => false,
        };
        if !is_superseded || foreign_part(child).is_some() {
            carried.push(xml::copy(child));
            said.insert(key, child.value());
            continue;
        }
        // A second description in the same language can only be kept as a comment.
        if child.name() == "description" && rival.is_some_and(|rival| *rival != child.value()) {
            carried.push(Markup::comment(&child.value()));
        }
        carried.extend(xml::copy_inner_comments(child));
    }
    [
        set_name(style, kept, new_name),
        style.append(kept, &carried),
        Edit::discarding(xml::cut(gone), gone.iter().copied().flat_map(own_parts)),
    ]
    .concat()
}
