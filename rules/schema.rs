use super::data::structure::{self, Content, ELEMENTS, Format, Parent, Presence};
use super::support::formats::is_address;
use super::support::metadata::{CATEGORY_ROOT, Known, Metadata, PACKAGE_ROOT};
use super::{Check, Checked, Example, Rule, obsolete};
use crate::fix::markup::Markup;
use crate::fix::xml::{self, Luggage};
use crate::fix::{Edit, Findings, Fix};
use crate::suggest;
use crate::syntax::xml::text::{is_space, token};
use crate::syntax::xml::{Kind, Node};

pub static RULE: Rule = Rule {
    name: "schema",
    subject: "everything else that GLEP 68 forbids",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
A bare address in `<maintainer>` goes into `<email>`. A stray `<flag>` moves into
`<use>`, and a stray `<remote-id>`, `<bugs-to>` or `<doc>` into `<upstream>`,
which is made in its place if there is none.

All else that the format forbids is an error, and stays as it is: unknown or
misplaced elements and attributes, stray text, missing or malformed values, the
wrong root for the directory, and external entities. What another rule reports
is not repeated here.",
    example: Example::Fixed {
        before: "<flag name=\"gui\">Build the GUI</flag>",
        after: "<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n</use>",
    },
};

/// A container, and the strays in a package's root that can belong only there.
const HOMES: [(&str, &[&str]); 2] = [
    ("use", &["flag"]),
    ("upstream", &["remote-id", "bugs-to", "doc"]),
];

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let root = metadata.root;
    for &span in metadata
        .document
        .doctype
        .iter()
        .flat_map(|doctype| &doctype.external_entities)
    {
        findings.error(
            span,
            "GLEP 68 forbids external entities; write the text itself",
        );
    }
    match metadata.expected_root() {
        Some(expected) if expected != root.name() => {
            findings.error(
                root.start_tag(),
                format!(
                    "the root is `<{}>`, but this directory's file needs `<{expected}>`",
                    root.name()
                ),
            );
        }
        None if metadata.kind.is_none() => {
            findings.error(
                root.start_tag(),
                format!(
                    "the root is `<{}>`; it must be `<{PACKAGE_ROOT}>` or `<{CATEGORY_ROOT}>`",
                    root.name()
                ),
            );
        }
        _ => {}
    }
    let Some(kind) = metadata.kind else {
        return Ok(());
    };
    for attribute in root.attributes() {
        findings.error(
            attribute.span,
            format!(
                "`<{}>` takes no attributes; remove `{}=`",
                root.name(),
                attribute.name
            ),
        );
    }
    content(root, Content::Container(kind), findings);
    if kind == Parent::Package {
        HOMES
            .iter()
            .for_each(|&(home, names)| move_strays(metadata, home, names, findings));
    }
    for known in metadata.current() {
        attributes(known, findings);
        content(known.node, known.definition.content, findings);
    }
    for slots in metadata.all(Parent::Package, "slots") {
        let is_for_all = |slot: &Node| slot.attribute_value("name") == "*";
        if let Some(slot) = slots.named("slot").find(is_for_all)
            && !slots.named("slot").all(|slot| is_for_all(&slot))
        {
            findings.error(
                slot.start_tag(),
                "the slot `*` stands for all slots, and must be the only `<slot>`; keep one kind",
            );
        }
    }
    for maintainer in metadata.all(Parent::Upstream, "maintainer") {
        if maintainer.attribute_value("cc-on-bugs") == "yes" && maintainer.child("email").is_none()
        {
            findings.warning(
                maintainer.start_tag(),
                "`cc-on-bugs=\"yes\"` needs an address to CC; add an `<email>`",
            );
        }
    }
    Ok(())
}

fn attributes(Known { node, definition }: Known, findings: &mut Findings) {
    let element = definition.name;
    for attribute in node.attributes() {
        let Some(allowed) = definition.attribute(attribute.name) else {
            let names = definition
                .attributes
                .iter()
                .filter(|allowed| allowed.presence != Presence::Legacy)
                .map(|allowed| allowed.name);
            let advice = suggest::advice(attribute.name, names, "remove it");
            findings.error(
                attribute.span,
                format!("`<{element}>` takes no `{}=`; {advice}", attribute.name),
            );
            continue;
        };
        if allowed.format != Format::Any
            && let value = attribute.value()
            && let Some(expected) = allowed.format.objection(&value)
            && !(allowed.format == Format::Language && obsolete::is_locale(&value))
        {
            findings.error(
                attribute.span,
                format!(
                    "`{}=\"{value}\"` is not valid; write {expected}",
                    attribute.name
                ),
            );
        }
    }
    for required in definition.attributes.iter().filter(|allowed| {
        allowed.presence == Presence::Required && node.attribute(allowed.name).is_none()
    }) {
        findings.error(
            node.start_tag(),
            format!("`<{element}>` has no `{}=`; add it", required.name),
        );
    }
}

fn content(element: Node, content: Content, findings: &mut Findings) {
    let (name, inside) = (element.name(), content.inside());
    let has_home = |child: Node| {
        inside == Some(Parent::Package)
            && HOMES.iter().any(|(_, names)| names.contains(&child.name()))
    };
    for child in element.elements().filter(|&child| {
        inside
            .and_then(|parent| structure::definition(parent, child.name()))
            .is_none()
            && !has_home(child)
    }) {
        findings.error(
            child.start_tag(),
            format!(
                "`<{}>` is not allowed in `<{name}>`; {}",
                child.name(),
                advice_on(child.name(), inside)
            ),
        );
    }
    match content {
        Content::Container(parent) => container(element, parent, findings),
        Content::Value(format @ (Format::Email | Format::Url)) => {
            let value = element.value();
            if let Some(expected) = format.objection(&value).filter(|_| {
                !element.is_empty()
                    && !obsolete::is_bare_bug_address(element)
                    && !element.uses_entity()
            }) {
                findings.error(
                    element.span(),
                    format!("`{value}` is not valid in `<{name}>`; write {expected}"),
                );
            }
        }
        Content::Marker if element.stray_text().is_some() => {
            findings.error(
                element.span(),
                format!("`<{name}>` holds no text; make that a comment"),
            );
        }
        Content::Marker => {
            let spaces: Vec<_> = element
                .children()
                .filter(|child| child.kind() == Kind::Space)
                .map(|space| Edit::delete(space.span()))
                .collect();
            if !spaces.is_empty() {
                findings
                    .error(
                        element.span(),
                        format!("`<{name}>` holds nothing, not even white space"),
                    )
                    .fix(Fix::safe("tidy white space", spaces));
            }
        }
        _ => {}
    }
}

fn advice_on(name: &str, inside: Option<Parent>) -> String {
    let homes: Vec<_> = ELEMENTS
        .iter()
        .filter(|known| known.name == name)
        .take(2)
        .map(|known| known.parent.describe())
        .collect();
    if homes.is_empty() {
        suggest::advice(
            name,
            inside
                .into_iter()
                .flat_map(structure::children_of)
                .map(|known| known.name),
            "remove it, or make it a comment",
        )
    } else {
        format!("it belongs in {}", homes.join(" or "))
    }
}

fn container(element: Node, parent: Parent, findings: &mut Findings) {
    let name = element.name();
    if let Some(stray) = element.stray_text() {
        let span = stray.span().trim(element.source(), is_space);
        if name == "maintainer"
            && element.child("email").is_none()
            && stray.kind() == Kind::Text
            && is_address(&token(stray.raw()))
        {
            findings
                .error(span, "the address belongs in `<email>`")
                .fix(Fix::safe(
                    "put addresses into <email>",
                    xml::wrap(span, "email"),
                ));
        } else {
            findings.error(
                span,
                format!("text is not allowed directly in `<{name}>`; put it into an element, or make it a comment"),
            );
        }
    } else if matches!(parent, Parent::Maintainer | Parent::UpstreamMaintainer)
        && !element.is_empty()
    {
        for required in structure::children_of(parent).filter(|known| {
            known.presence == Presence::Required && element.child(known.name).is_none()
        }) {
            findings.error(
                element.start_tag(),
                format!("{} has no `<{}>`; add it", parent.describe(), required.name),
            );
        }
    }
}

fn move_strays(metadata: &Metadata, home: &'static str, names: &[&str], findings: &mut Findings) {
    let strays: Vec<Node> = metadata
        .root
        .elements()
        .filter(|child| names.contains(&child.name()))
        .collect();
    if strays.is_empty() {
        return;
    }
    let luggage: Vec<Luggage> = strays.iter().copied().map(Luggage::of).collect();
    let children: Vec<Markup> = luggage.iter().map(Luggage::markup).collect();
    let mut old: Vec<Node> = luggage
        .into_iter()
        .flat_map(|Luggage(nodes)| nodes)
        .collect();
    let mut edits = match metadata
        .root
        .named(home)
        .find(|found| matches!(found.attribute_value("lang").as_ref(), "" | "en" | "C"))
    {
        Some(container) => metadata.style.append(container, &children),
        None => {
            let place = old.remove(0);
            metadata.style.replace(
                place,
                &[Markup::Container {
                    name: home,
                    attributes: String::new(),
                    children,
                }],
            )
        }
    };
    edits.extend(xml::cut(&old));
    // They share an anchor, so they are one fix, which the first finding carries.
    for stray in strays {
        let fix = Fix::safe("move misplaced elements", std::mem::take(&mut edits))
            .with_detail(format!("move <{}> into <{home}>", stray.name()));
        findings
            .error(
                stray.start_tag(),
                format!("`<{}>` belongs in `<{home}>`", stray.name()),
            )
            .fix(fix);
    }
}
