//! `glepfix maintainer add` and `set`.

use super::rename::set_name;
use crate::edit::refusal::report_foreign_part;
use crate::engine::Fixes;
use crate::facts::FactsError;
use crate::fix::comments::WithComments;
use crate::fix::maintainers::{maintainer_markup, needed_comments, remove_needed_comments};
use crate::fix::markup::{Markup, attribute};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, xml};
use crate::syntax::maintainer::{Maintainer, PROXY_PROJECT};
use crate::syntax::xml::Node;
use crate::view::package_file::PackageFile;

static ADD: FixKind = FixKind::new("add a maintainer", Rank::Maintainers)
    .without_file_name()
    .named_by_detail();
static SET: FixKind = FixKind::new("set the maintainer", Rank::Maintainers)
    .without_file_name()
    .named_by_detail();
static UPDATE: FixKind = FixKind::new("update a maintainer", Rank::Content)
    .without_file_name()
    .named_by_detail();

#[derive(Debug, Clone)]
pub(crate) struct Addition {
    pub(crate) email: String,
    pub(crate) name: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) is_first: bool,
    pub(crate) is_proxied: bool,
}

pub(super) fn add(
    file: &PackageFile,
    all: &[Maintainer],
    addition: &Addition,
    findings: &mut Findings,
) -> Fixes {
    let email = &addition.email;
    if let Some(listed) = find_listed(all, email) {
        if addition.description.is_some()
            && report_foreign_part(listed.node.named("description"), findings)
        {
            return Ok(Vec::new());
        }
        let mut edits = mark_as_proxied(listed.node, addition);
        if edits.is_empty() {
            edits = set_description(file, listed.node, addition);
        }
        return Ok(update(file, all, listed, addition, edits, findings));
    }
    let markup = [markup(file, all, addition)?];
    let mut comments = needed_comments(file.root);
    let mut edits = match all {
        [first, ..] if addition.is_first => file.style.insert_before(first.node, &markup),
        [.., last] => file.style.insert_after(last.node, &markup),
        [] => match comments.pop() {
            Some(comment) => file.style.replace(comment, &markup),
            None => file.style.prepend(file.root, &markup),
        },
    };
    edits.extend(remove_needed_comments(&comments));
    Ok(vec![
        Fix::safe_edits(&ADD, edits).detail(format!("add maintainer {email}")),
    ])
}

/// Makes `addition` the only maintainer. If that maintainer is listed already, the existing element is kept.
pub(super) fn set(
    file: &PackageFile,
    all: &[Maintainer],
    addition: &Addition,
    findings: &mut Findings,
) -> Fixes {
    let email = &addition.email;
    let style = file.style;
    let present: Vec<Node> = file
        .root
        .elements()
        .filter(|node| matches!(node.name(), "maintainer" | "herd"))
        .collect();
    let Some((&first, others)) = present.split_first() else {
        return add(file, all, addition, findings);
    };
    let listed = find_listed(all, email);
    let leaving = present
        .iter()
        .copied()
        .filter(|&node| listed.is_none_or(|listed| listed.node != node));
    let described = listed
        .filter(|_| addition.description.is_some())
        .into_iter()
        .flat_map(|listed| listed.node.named("description"));
    if report_foreign_part(leaving.chain(described), findings) {
        return Ok(Vec::new());
    }
    let comments = needed_comments(file.root);
    let edits = match listed {
        Some(listed) if others.is_empty() && comments.is_empty() => {
            let edits = next_update(file, listed.node, addition);
            return Ok(update(file, all, listed, addition, edits, findings));
        }
        Some(listed) if listed.node == first && others.is_empty() => {
            remove_needed_comments(&comments)
        }
        Some(listed) if listed.node == first => style.remove(others),
        // Move the listed maintainer to the top. The next pass removes the other maintainers and herds.
        Some(listed) => {
            let line = WithComments::of(listed.node);
            [
                style.insert_before(first, &[line.markup()]),
                xml::cut(&line.nodes),
            ]
            .concat()
        }
        None => style.insert_before(first, &[markup(file, &[], addition)?]),
    };
    let fix = Fix::safe_edits(&SET, edits).detail(format!("make {email} the only maintainer"));
    Ok(vec![fix])
}

fn find_listed<'a>(all: &'a [Maintainer<'a>], email: &str) -> Option<&'a Maintainer<'a>> {
    all.iter()
        .find(|maintainer| maintainer.has_address(email) && maintainer.restriction().is_empty())
}

fn markup(
    file: &PackageFile,
    others: &[Maintainer],
    addition: &Addition,
) -> Result<Markup, FactsError> {
    let email = &addition.email;
    let new = file
        .facts
        .projects()?
        .new_maintainer(email, addition.name.as_deref());
    let proxied = if addition.is_proxied {
        attribute("proxied", "yes")
    } else if email.eq_ignore_ascii_case(PROXY_PROJECT)
        && others.iter().any(Maintainer::is_marked_proxied)
    {
        attribute("proxied", "proxy")
    } else {
        String::new()
    };
    let mut markup = maintainer_markup(&new.contact, Some(new.kind), &proxied);
    if let Markup::Container { children, .. } = &mut markup {
        children.extend(
            addition
                .description
                .as_deref()
                .map(|text| Markup::value("description", text)),
        );
    }
    Ok(markup)
}

/// Wraps the `edits` to a listed maintainer in a fix. If `edits` is empty, warns of a missing proxy instead.
fn update(
    file: &PackageFile,
    all: &[Maintainer],
    listed: &Maintainer,
    addition: &Addition,
    edits: Vec<Edit>,
    findings: &mut Findings,
) -> Vec<Fix> {
    let email = &addition.email;
    if !edits.is_empty() {
        return vec![Fix::safe_edits(&UPDATE, edits).detail(format!("update maintainer {email}"))];
    }
    if addition.is_proxied && !all.iter().any(Maintainer::is_proxy) {
        findings
            .warning(
                listed.node.start_tag(),
                format!("{email} is proxied, but no proxy is listed"),
            )
            .help_to_run("run", file.command(&["maintainer", "add", PROXY_PROJECT]));
    }
    Vec::new()
}

/// Makes only one update in a pass, because the edits of two updates could touch.
fn next_update(file: &PackageFile, maintainer: Node, addition: &Addition) -> Vec<Edit> {
    // A sole maintainer can neither be a proxy nor have a proxy.
    if let Some(mark) = maintainer.attribute("proxied")
        && !addition.is_proxied
        && mark.value() != "no"
    {
        return vec![xml::remove_attribute(maintainer, mark)];
    }
    let mut edits = mark_as_proxied(maintainer, addition);
    if edits.is_empty() {
        edits = set_name(file.style, maintainer, addition.name.as_deref());
    }
    if edits.is_empty() {
        edits = set_description(file, maintainer, addition);
    }
    edits
}

fn mark_as_proxied(maintainer: Node, addition: &Addition) -> Vec<Edit> {
    match maintainer.attribute("proxied") {
        None if addition.is_proxied => vec![xml::append_attribute(maintainer, "proxied", "yes")],
        Some(mark) if addition.is_proxied && mark.value() != "yes" => {
            vec![xml::set_value(mark, "yes")]
        }
        _ => Vec::new(),
    }
}

fn set_description(file: &PackageFile, maintainer: Node, addition: &Addition) -> Vec<Edit> {
    let Some(text) = &addition.description else {
        return Vec::new();
    };
    match maintainer
        .named("description")
        .find(|element| element.is_english())
    {
        Some(element) if element.value() == *text => Vec::new(),
        Some(element) => xml::set_content(element, &crate::syntax::xml::text::escape(text)),
        None => file
            .style
            .append(maintainer, &[Markup::value("description", text)]),
    }
}
