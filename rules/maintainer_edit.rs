//! `glepfix maintainer add`, `drop` and `rename`, as a rule that only those commands switch on.

use super::support::maintainers::{
    Maintainer, NewMaintainer, PROXY_PROJECT, add_needed_comment, may_name_others, needed_comments,
};
use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::markup::{Markup, attribute};
use crate::fix::style::Style;
use crate::fix::xml::{self, Luggage};
use crate::fix::{Edit, Findings, Fix};
use crate::repo::projects::{MaintainerType, Projects};
use crate::syntax::xml::Node;

pub static RULE: Rule = Rule {
    name: "maintainer",
    subject: "the edit of a `glepfix maintainer` command",
    is_default: false,
    check: Check::Metadata(check),
    explanation: "Makes only that edit, in the file's own style, and keeps the `maintainer-needed` comment true.",
    example: Example::Fixed {
        before: "<maintainer type=\"person\">\n\t<email>ann@example.org</email>\n</maintainer>",
        after: "<!-- maintainer-needed -->",
    },
};

#[derive(Debug, Clone)]
pub enum MaintainerEdit {
    Add {
        email: String,
        name: Option<String>,
        is_first: bool,
        is_proxied: bool,
    },
    Drop {
        email: String,
    },
    Rename {
        old: String,
        new: String,
        name: Option<String>,
    },
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if !metadata.is_package() {
        return Ok(());
    }
    match &metadata.options.maintainer_edit {
        Some(MaintainerEdit::Add {
            email,
            name,
            is_first,
            is_proxied,
        }) => {
            let new = NewMaintainer::of(email, name.as_deref(), metadata.facts.projects()?);
            add(metadata, &new, *is_first, *is_proxied, findings);
        }
        Some(MaintainerEdit::Drop { email }) => drop(metadata, email, findings),
        Some(MaintainerEdit::Rename { old, new, name }) => rename(
            metadata,
            old,
            new,
            name.as_deref(),
            metadata.facts.projects()?,
            findings,
        ),
        None => {}
    }
    Ok(())
}

fn add(
    metadata: &Metadata,
    new: &NewMaintainer,
    is_first: bool,
    is_proxied: bool,
    findings: &mut Findings,
) {
    let (email, style, all) = (&new.contact.email, metadata.style, &metadata.maintainers);
    if let Some(listed) = all
        .iter()
        .find(|maintainer| maintainer.is(email) && maintainer.restriction().is_empty())
    {
        if is_proxied && !all.iter().any(Maintainer::is_proxy) {
            findings.warning(
                listed.node.start_tag(),
                format!("{email} is proxied, but no proxy is listed; run `glepfix maintainer add {PROXY_PROJECT}`"),
            );
        }
        return;
    }
    let is_their_proxy = email.eq_ignore_ascii_case(PROXY_PROJECT)
        && all
            .iter()
            .any(|maintainer| maintainer.node.attribute_value("proxied") == "yes");
    let mark = if is_proxied {
        Some("yes")
    } else {
        is_their_proxy.then_some("proxy")
    };
    let markup = [new.markup(
        &mark
            .map(|value| attribute("proxied", value))
            .unwrap_or_default(),
    )];
    let mut comments: Vec<Node> = needed_comments(metadata).collect();
    let mut edits = match (all.first(), all.last()) {
        (Some(first), _) if is_first => style.insert_before(first.node, &markup),
        (_, Some(last)) => style.insert_after(last.node, &markup),
        _ => match comments.pop() {
            Some(comment) => style.replace(comment, &markup),
            None => style.prepend(metadata.root, &markup),
        },
    };
    edits.extend(xml::cut(&comments));
    let fix = Fix::safe("add a maintainer", edits).with_detail(format!("add {email}"));
    findings
        .warning(metadata.root.start_tag(), format!("{email} is to be added"))
        .fix(fix);
}

fn drop(metadata: &Metadata, email: &str, findings: &mut Findings) {
    let (leaving, staying): (Vec<&Maintainer>, Vec<&Maintainer>) = metadata
        .maintainers
        .iter()
        .partition(|maintainer| maintainer.is(email));
    let Some(first) = leaving.first() else { return };
    let leaves_idle_proxy = leaving.iter().any(|gone| gone.is_proxied())
        && !staying.iter().any(|kept| kept.is_proxied());
    let is_dropped = |maintainer: &&Maintainer| {
        maintainer.is(email) || (leaves_idle_proxy && maintainer.is(PROXY_PROJECT))
    };
    let dropped: Vec<Node> = metadata
        .maintainers
        .iter()
        .filter(is_dropped)
        .map(|maintainer| maintainer.node)
        .collect();
    let mut edits = metadata.style.remove(&dropped);
    let is_orphaned = dropped.len() == metadata.maintainers.len() && !may_name_others(metadata);
    if is_orphaned && needed_comments(metadata).next().is_none() {
        edits.extend(add_needed_comment(metadata));
    }
    let detail = if dropped.len() > leaving.len() {
        format!("drop {email}, and with them {PROXY_PROJECT}")
    } else {
        format!("drop {email}")
    };
    let fix = Fix::safe(
        if is_orphaned {
            "drop to maintainer-needed"
        } else {
            "drop a maintainer"
        },
        edits,
    )
    .with_detail(detail);
    findings
        .warning(first.node.start_tag(), format!("{email} is to be dropped"))
        .fix(fix);
}

fn rename(
    metadata: &Metadata,
    old: &str,
    new: &str,
    name: Option<&str>,
    projects: &Projects,
    findings: &mut Findings,
) {
    let (all, style) = (&metadata.maintainers, metadata.style);
    for renamed in all.iter().filter(|maintainer| maintainer.is(old)) {
        let edits = match all.iter().find(|other| {
            other.is(new) && !other.is(old) && other.restriction() == renamed.restriction()
        }) {
            // The earlier place counts for who gets the bugs, so the twin moves up, and the next pass merges.
            Some(twin) if twin.node.span() > renamed.node.span() => {
                let luggage = Luggage::of(twin.node);
                [
                    style.insert_before(renamed.node, &[luggage.markup()]),
                    xml::cut(&luggage.0),
                ]
                .concat()
            }
            Some(twin) => merge(style, renamed.node, twin.node, name),
            None => [
                set_address(renamed, new, projects),
                set_name(style, renamed.node, name),
            ]
            .concat(),
        };
        if !edits.is_empty() {
            let fix = Fix::safe("update a maintainer's address", edits)
                .with_detail(format!("change {old} to {new}"));
            findings
                .warning(
                    renamed.node.start_tag(),
                    format!("{old} is to become {new}"),
                )
                .fix(fix);
        }
    }
}

fn set_address(maintainer: &Maintainer, email: &str, projects: &Projects) -> Vec<Edit> {
    let element = maintainer
        .node
        .named("email")
        .find(|element| !element.is_empty())
        .filter(|element| element.value() != email);
    let wrong_type = maintainer.node.attribute("type").filter(|stated| {
        stated.value() == "person" && projects.type_of(email) == MaintainerType::Project
    });
    element
        .into_iter()
        .flat_map(|element| xml::set_text(element, email))
        .chain(wrong_type.map(|stated| xml::set_value(stated, "project")))
        .collect()
}

fn set_name(style: Style, maintainer: Node, name: Option<&str>) -> Vec<Edit> {
    match (name, maintainer.child("name"), maintainer.child("email")) {
        (Some(name), Some(element), _) if element.value() == name => Vec::new(),
        (Some(name), Some(element), _) if !element.is_empty() => xml::set_text(element, name),
        (Some(name), Some(empty), _) => style.replace(
            empty,
            &[Markup::value("name", name)]
                .into_iter()
                .chain(xml::inner_comments(empty).map(xml::copy))
                .collect::<Vec<_>>(),
        ),
        (Some(name), None, Some(email)) => {
            style.insert_after(email, &[Markup::value("name", name)])
        }
        _ => Vec::new(),
    }
}

/// Removes `gone`, and gives `kept` what only that one said. A second description can only be a comment.
fn merge(style: Style, gone: Node, kept: Node, name: Option<&str>) -> Vec<Edit> {
    let carry = |child: Node| {
        let rival = kept
            .named(child.name())
            .find(|other| other.attribute_value("lang") == child.attribute_value("lang"));
        match (child.name(), rival) {
            ("email", _) | ("name", Some(_)) => xml::inner_comments(child).map(xml::copy).collect(),
            ("name", None) if name.is_some() => xml::inner_comments(child).map(xml::copy).collect(),
            ("description", Some(rival)) => {
                let text =
                    (rival.value() != child.value()).then(|| Markup::comment(&child.value()));
                text.into_iter()
                    .chain(xml::inner_comments(child).map(xml::copy))
                    .collect()
            }
            _ => vec![xml::copy(child)],
        }
    };
    let carried: Vec<Markup> = gone.items().flat_map(carry).collect();
    [
        set_name(style, kept, name),
        style.append(kept, &carried),
        xml::cut(&[gone]),
    ]
    .concat()
}
