mod maintainers;
mod moves;

use super::shared::words::stray_words;
use crate::data::formats::{is_bare_bug_address, is_locale, is_registered_language};
use crate::data::structure::{self, ContentModel, ELEMENTS, Format, Parent, Presence};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::messages::suggest;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::is_address;
use crate::syntax::xml::text::is_space;
use crate::syntax::xml::{CATEGORY_ROOT, Kind, Node, PACKAGE_ROOT};
use crate::view::metadata::{Known, Metadata};

pub(crate) static RULE: Rule = Rule {
    name: "schema",
    subject: "the remaining requirements of GLEP 68",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation:
        "\
Safe fixes move misplaced content:

- An address written directly in `<maintainer>` moves into `<email>`.
- A `<flag>` in the root element moves into `<use>`.
- A `<remote-id>`, `<bugs-to>` or `<doc>` in the root element moves into `<upstream>`.
- A `<use>` or `<upstream>` inside a `<maintainer>` moves to the root element.

Unsafe fixes replace ` at ` in an address with `@`, and split a `<maintainer>` that contains several
people.

These errors have no fix: other unknown or misplaced elements and attributes, stray text, missing
or malformed values, the wrong root element, and external entities.

An `<email>` must contain one plain address. Anything else, such as `Name <a@example.org>`, gets a warning.
A well-formed `lang=` gets a warning if it is not in the built-in copy of IANA's language registry.",
    why: "\
Tools ignore content that is in the wrong place, and pkgcheck rejects the file.",
    reference: r#"GLEP 68, "Specification""#,
    example: Example::Fixed {
        before: r#"
<flag name="gui">Build the GUI</flag>
"#,
        after: r#"
<use>
	<flag name="gui">Build the GUI</flag>
</use>
"#,
    },
};

static EMPTY_MARKER: FixKind = FixKind::new("tidy white space", Rank::Content);

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if let Some(doctype) = &metadata.document.doctype {
        for &span in &doctype.external_entities {
            findings
                .error(span, "GLEP 68 forbids external entities")
                .help("replace the entity with its text");
        }
    }
    check_root_name(metadata, findings);
    let Some(kind) = metadata.kind else {
        return Ok(());
    };
    let root = metadata.root;
    for attribute in root.attributes() {
        findings
            .error(
                attribute.span,
                format!("`<{}>` must not have attributes", root.name()),
            )
            .help(format!("remove `{}=`", attribute.name));
    }
    // Nearly every file has no unknown or misplaced element, so the checks for such elements are skipped.
    let element_count = root.descendants().filter(|node| node.is_element()).count();
    let has_unknown = element_count > metadata.known.len();
    if has_unknown {
        check_children(root, Some(kind), findings);
    }
    check_container(root, kind, findings);
    if has_unknown && kind == Parent::Package {
        moves::check(metadata, findings);
    }
    for known in metadata.current() {
        check_attributes(known, findings);
        if has_unknown {
            check_children(known.node, known.definition.content.inside(), findings);
        }
        check_content(known.node, known.definition.content, findings);
        maintainers::check_people(metadata, known.node, findings);
    }
    Ok(())
}

fn check_root_name(metadata: &Metadata, findings: &mut Findings) {
    let name = metadata.root.name();
    let tag = metadata.root.start_tag();
    if let Some(expected) = metadata.expected_root() {
        if name != expected {
            let problem = format!(
                "the root element is `<{name}>`, but it must be `<{expected}>` in this directory"
            );
            findings.error(tag, problem).help(format!(
                "if the file is in the right directory, write `{expected}` in the start tag and the end tag"
            ));
        }
    } else if metadata.kind.is_none() {
        findings
            .error(tag, format!("`<{name}>` is not a valid root element"))
            .help(format!("use `<{PACKAGE_ROOT}>` or `<{CATEGORY_ROOT}>`"));
    }
}

fn check_attributes(Known { node, definition }: Known, findings: &mut Findings) {
    let element = definition.name;
    for attribute in node.attributes() {
        let name = attribute.name;
        let Some(allowed) = definition.attribute(name) else {
            let current = definition
                .attributes
                .iter()
                .filter(|allowed| allowed.presence != Presence::Legacy);
            let help = suggest::advice(name, current.map(|allowed| allowed.name), "remove it");
            let parent = node.parent().name();
            findings
                .error(
                    attribute.span,
                    format!("`{name}=` is not allowed on `<{element}>` in `<{parent}>`"),
                )
                .help(help);
            continue;
        };
        if allowed.format == Format::Any {
            continue;
        }
        let value = attribute.value();
        let is_obsolete = allowed.format == Format::Language && is_locale(&value);
        if !allowed.format.accepts(&value) && !is_obsolete {
            findings
                .error(attribute.span, format!("`{name}=\"{value}\"` is not valid"))
                .help(allowed.format.help());
        } else if allowed.format == Format::Language
            && !is_obsolete
            && !is_registered_language(&value)
        {
            findings
                .warning(attribute.span, format!("`{name}=\"{value}\"` is not a language that glepfix knows"))
                .help("look up the code in IANA's language subtag registry (for example, Japanese is `ja`)");
        }
    }
    for allowed in definition.attributes {
        if allowed.presence == Presence::Required && node.attribute(allowed.name).is_none() {
            findings
                .error(
                    node.start_tag(),
                    format!("`<{element}>` is missing the attribute `{}=`", allowed.name),
                )
                .help("add it");
        }
    }
}

fn check_children(element: Node, inside: Option<Parent>, findings: &mut Findings) {
    for child in element.elements() {
        let name = child.name();
        let is_allowed = inside.is_some_and(|parent| structure::definition(parent, name).is_some());
        if !is_allowed && !moves::will_move(name, inside) {
            let problem = format!("`<{name}>` is not allowed in `<{}>`", element.name());
            findings
                .error(child.start_tag(), problem)
                .help(advice_on(name, inside));
        }
    }
}

fn check_content(element: Node, model: ContentModel, findings: &mut Findings) {
    match model {
        ContentModel::Container(parent) => check_container(element, parent, findings),
        ContentModel::Value(format @ (Format::Email | Format::Url)) => {
            check_value(element, format, findings);
        }
        ContentModel::Marker => check_marker(element, findings),
        _ => {}
    }
}

fn check_value(element: Node, format: Format, findings: &mut Findings) {
    let value = element.value();
    if format.accepts(&value) {
        if format == Format::Email && !is_address(&value) && !element.uses_entity() {
            findings
                .warning(element.span(), format!("`{value}` is not a single plain e-mail address"))
                .help("write only the address, as in `name@example.org` (a name belongs in `<name>`, and a \
                     second person in another `<maintainer>`)");
        }
        return;
    }
    // Other rules report an empty element and a missing `mailto:`. The value of an entity is unknown.
    if element.is_empty() || is_bare_bug_address(element) || element.uses_entity() {
        return;
    }
    let problem = format!("`{value}` is not valid in `<{}>`", element.name());
    let finding = findings.error(element.span(), problem).help(format.help());
    if format == Format::Email {
        finding.fix(maintainers::spell_address(element));
    }
}

fn check_marker(element: Node, findings: &mut Findings) {
    let name = element.name();
    if element.stray_text().is_some() {
        findings
            .error(element.span(), format!("`<{name}>` must not contain text"))
            .help("turn the text into a comment");
        return;
    }
    let spaces = element
        .children()
        .filter(|child| child.kind() == Kind::Space);
    let edits: Vec<Edit> = spaces.map(|space| Edit::delete(space.span())).collect();
    if !edits.is_empty() {
        findings
            .error(
                element.span(),
                format!("`<{name}>` must be empty, but contains white space"),
            )
            .fix(Fix::safe_edits(&EMPTY_MARKER, edits));
    }
}

fn advice_on(name: &str, inside: Option<Parent>) -> String {
    let homes: Vec<_> = ELEMENTS
        .iter()
        .filter(|known| known.name == name && known.parent != Parent::UpstreamMaintainer)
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
            "remove it, or turn it into a comment",
        )
    } else {
        format!("move it into {}", homes.join(" or "))
    }
}

fn check_container(element: Node, parent: Parent, findings: &mut Findings) {
    if let Some(text) = stray_words(element) {
        report_stray_text(element, text, findings);
    } else if matches!(parent, Parent::Maintainer | Parent::UpstreamMaintainer)
        && !element.is_empty()
    {
        for child in structure::children_of(parent) {
            if child.presence == Presence::Required && element.child(child.name).is_none() {
                let problem = format!("{} has no `<{}>`", parent.describe(), child.name);
                findings.error(element.start_tag(), problem).help("add it");
            }
        }
    }
    if parent == Parent::Slots {
        check_slots(element, findings);
    }
    if parent == Parent::UpstreamMaintainer
        && element.attribute_value("cc-on-bugs") == "yes"
        && element.child("email").is_none()
    {
        findings
            .warning(
                element.start_tag(),
                "`cc-on-bugs=\"yes\"` needs an address to CC",
            )
            .help("add an `<email>`");
    }
}

fn report_stray_text(container: Node, text: Node, findings: &mut Findings) {
    let span = text.span().trim(text.source(), is_space);
    if let Some(fix) = maintainers::wrap_address(container, text) {
        findings
            .error(span, "the address belongs in `<email>`")
            .fix(fix);
    } else {
        findings
            .error(
                span,
                format!("text is not allowed directly in `<{}>`", container.name()),
            )
            .help("put the text into an element, or turn it into a comment");
    }
}

fn check_slots(slots: Node, findings: &mut Findings) {
    let is_for_all = |slot: &Node| slot.attribute_value("name") == "*";
    if let Some(slot) = slots.named("slot").find(is_for_all)
        && !slots.named("slot").all(|slot| is_for_all(&slot))
    {
        let problem = "the slot `*` means all slots, so it must be the only `<slot>`";
        findings
            .error(slot.start_tag(), problem)
            .help("remove either the slot `*` or the other slots");
    }
}
