use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::data::structure::{Content, Definition, Key, Parent, content_of};
use super::support::maintainers::restriction;
use super::support::metadata::{Known, Metadata};
use super::{Check, Checked, Example, Rule};
use crate::fix::markup::Markup;
use crate::fix::xml::{self, Luggage};
use crate::fix::{Findings, Fix};
use crate::repo::fold;
use crate::syntax::atom::Atom;
use crate::syntax::version::Version;
use crate::syntax::xml::Node;
use crate::syntax::xml::text::{collapse, lines};

pub static RULE: Rule = Rule {
    name: "duplicate-element",
    subject: "elements that may stand only once",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
Removes an exact repeat. Several `<upstream>`, or several `<use>` or `<slots>`
of one language, merge into the first.

Repeats that differ need a person, and are errors. So are two descriptions of
one flag, or of the package, whose `restrict=` cover the same ebuild.",
    example: Example::Fixed {
        before: "<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n</use>\n<use>\n\t<flag name=\"doc\">Install the manual</flag>\n</use>",
        after: "<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n\t<flag name=\"doc\">Install the manual</flag>\n</use>",
    },
};

/// Equal for two elements that may not both be there: their parent's offset, their name and their keys.
type Identity<'a> = (usize, &'static str, [Cow<'a, str>; 2]);

fn check<'a>(metadata: &Metadata<'a>, findings: &mut Findings) -> Checked {
    // Most elements are the only one of their name among their siblings, which is cheaper to see than their keys.
    let has_namesake = |&Known { node, .. }: &Known<'a>| {
        let is_met = |step: fn(Node<'a>) -> Option<Node<'a>>| {
            std::iter::successors(step(node), |&from| step(from))
                .any(|other| other.name() == node.name())
        };
        is_met(Node::next) || is_met(Node::previous)
    };
    let mut identified: Vec<(Identity, Known)> = metadata
        .current()
        .filter(has_namesake)
        .filter_map(|known| Some((identity(known, None)?, known)))
        .collect();
    identified.sort_by(|one, other| one.0.cmp(&other.0));
    for group in identified
        .chunk_by(|one, other| one.0 == other.0)
        .filter(|group| group.len() > 1)
    {
        let (definition, nodes) = (
            group[0].1.definition,
            group
                .iter()
                .map(|(_, known)| known.node)
                .collect::<Vec<_>>(),
        );
        match definition.content {
            Content::Container(Parent::Use | Parent::Slots | Parent::Upstream) => {
                merge(metadata, &nodes, findings)
            }
            _ => remove_repeats(metadata, definition, &nodes, findings),
        }
    }
    overlaps(metadata, findings);
    Ok(())
}

/// Nothing if the element may repeat, or lacks what would identify it. The `ignored` key is left blank.
fn identity(Known { node, definition }: Known<'_>, ignored: Option<Key>) -> Option<Identity<'_>> {
    let mut values = [Cow::Borrowed(""), Cow::Borrowed("")];
    for (value, &key) in values
        .iter_mut()
        .zip(definition.keys?)
        .filter(|(_, key)| Some(**key) != ignored)
    {
        *value = match key {
            Key::Language => language(node),
            Key::Versions => restriction(node),
            Key::Attribute(name) => node.attribute(name)?.value(),
            Key::Child("email") => folded(node.child_value("email")?),
            Key::Child(name) => node.child_value(name)?,
            Key::Text => node.value(),
        };
    }
    Some((node.parent().span().start, definition.name, values))
}

fn folded(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => fold(text),
        Cow::Owned(text) => text.to_lowercase().into(),
    }
}

fn language(element: Node<'_>) -> Cow<'_, str> {
    element
        .attribute("lang")
        .map_or("en".into(), |lang| folded(lang.value()))
}

/// The attributes that are not keys by another spelling, in one order.
fn other_attributes(element: Node<'_>) -> Vec<(&str, Cow<'_, str>)> {
    let others = element
        .attributes()
        .iter()
        .filter(|attribute| !matches!(attribute.name, "lang" | "restrict"));
    let mut pairs: Vec<_> = others
        .map(|attribute| (attribute.name, attribute.value()))
        .collect();
    pairs.sort();
    pairs
}

/// All that an element says, whatever its layout and comments.
fn meaning(element: Node) -> String {
    let content = match content_of(element.name()) {
        Content::Value(_) if element.name() == "email" => element.value().to_lowercase(),
        Content::Container(_) if element.stray_text().is_none() => {
            let mut children: Vec<_> = element.elements().map(meaning).collect();
            children.sort();
            children.concat()
        }
        _ => {
            let text: String = element
                .children()
                .map(|child| {
                    if child.is_element() {
                        meaning(child).into()
                    } else {
                        child.own_text()
                    }
                })
                .collect();
            lines(text.trim())
                .map(|(line, _)| collapse(line))
                .collect::<Vec<_>>()
                .join("\n")
        }
    };
    // XML cannot hold these control characters, so no text can pass for structure.
    format!(
        "\u{1}{} {:?}\u{2}{content}\u{3}",
        element.name(),
        (
            language(element),
            restriction(element),
            other_attributes(element)
        )
    )
}

fn remove_repeats(
    metadata: &Metadata,
    definition: &'static Definition,
    nodes: &[Node],
    findings: &mut Findings,
) {
    let (name, mut seen) = (definition.name, std::collections::HashSet::new());
    for (index, &node) in nodes.iter().enumerate() {
        if !seen.insert(meaning(node)) {
            let fix = Fix::safe("remove duplicate elements", metadata.style.remove(&[node]))
                .with_detail(format!("remove a repeated <{name}>"));
            findings
                .error(
                    node.start_tag(),
                    format!("this `<{name}>` repeats an earlier one exactly"),
                )
                .fix(fix);
        } else if index > 0 {
            let keys = identity(Known { node, definition }, None)
                .map(|(_, _, keys)| keys)
                .unwrap_or_default();
            let subject = Some(&keys[0])
                .filter(|key| !key.is_empty())
                .map(|key| format!(" for `{key}`"))
                .unwrap_or_default();
            findings.error(
                node.start_tag(),
                format!("this is a second `<{name}>`{subject}, and differs from the first; merge the two by hand"),
            );
        }
    }
}

fn merge(metadata: &Metadata, nodes: &[Node], findings: &mut Findings) {
    let Some((&first, repeats)) = nodes.split_first() else {
        return;
    };
    let (name, attributes, is_clean) = (
        first.name(),
        other_attributes(first),
        first.stray_text().is_none(),
    );
    let (mergeable, others): (Vec<Node>, Vec<Node>) = repeats.iter().partition(|&&repeat| {
        is_clean && repeat.stray_text().is_none() && other_attributes(repeat) == attributes
    });
    let children: Vec<Markup> = mergeable
        .iter()
        .flat_map(|&repeat| Luggage::contents(repeat))
        .map(|luggage| luggage.markup())
        .collect();
    let mut edits = xml::cut(&mergeable);
    if !children.is_empty() {
        edits.extend(metadata.style.append(first, &children));
    }
    // They share an anchor, so they are one fix, which the first finding carries.
    for repeat in mergeable {
        let fix = Fix::safe("merge duplicate elements", std::mem::take(&mut edits))
            .with_detail(format!("merge several <{name}> into one"));
        findings
            .error(
                repeat.start_tag(),
                format!("this `<{name}>` is a second one; its children belong in the first"),
            )
            .fix(fix);
    }
    for repeat in others {
        findings.error(
            repeat.start_tag(),
            format!(
                "this `<{name}>` is a second one, and one has stray text or unknown attributes; merge them by hand"
            ),
        );
    }
}

fn overlaps(metadata: &Metadata, findings: &mut Findings) {
    let versions = LazyCell::new(|| metadata.ebuild_versions());
    let mut covered = HashMap::new();
    for known in metadata.current().filter(|known| {
        matches!(known.definition.content, Content::Prose(_))
            && known.node.attribute("restrict").is_some()
    }) {
        let value = Rc::<str>::from(restriction(known.node));
        // Ebuilds are not read, so we cannot know what a slot covers.
        let atom = Atom::parse(&value)
            .ok()
            .filter(|atom| atom.slot.is_none() && Some(atom.name) == metadata.package_name());
        let (Some(atom), Some(subject)) = (atom, identity(known, Some(Key::Versions))) else {
            continue;
        };
        let mut clash = None;
        for version in versions
            .iter()
            .filter(|text| Version::parse(text).is_some_and(|version| atom.admits(version)))
        {
            match covered.entry((subject.clone(), version)) {
                Entry::Vacant(free) => {
                    free.insert(value.clone());
                }
                Entry::Occupied(taken) => {
                    clash =
                        clash.or((*taken.get() != value).then(|| (taken.get().clone(), version)))
                }
            }
        }
        if let Some((earlier, version)) = clash {
            let message = format!(
                "`{value}` and the earlier `{earlier:.80}` both describe version {version}; narrow one of them"
            );
            findings.error(known.node.start_tag(), message);
        }
    }
}
