use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::shared::file::{Known, Metadata};
use super::shared::people;
use crate::fix::markup::Markup;
use crate::fix::xml::{self, WithComments};
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::rules::data::structure::{ContentModel, Key, Parent, content_of};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::normalize_name;
use crate::syntax::atom::Atom;
use crate::syntax::maintainer::restriction;
use crate::syntax::version;
use crate::syntax::xml::Node;
use crate::syntax::xml::text::{collapse, lines};
use crate::text::StableSort;

pub(crate) static RULE: Rule = Rule {
    name: "duplicate-element",
    subject: "elements that may stand only once",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
Removes an exact repeat. Several `<upstream>`, or several `<use>` or `<slots>`
of one language, merge into the first.

Repeats that differ need a person, and are errors. So are two descriptions of
one flag, or of the package, whose `restrict=` cover the same ebuild.",
    why: "\
Tools take one of the repeats and drop the other, and they do not agree on
which.",
    reference: r#"GLEP 68, "Package metadata""#,
    example: Example::Fixed {
        before: r#"
<use>
	<flag name="gui">Build the GUI</flag>
</use>
<use>
	<flag name="doc">Install the manual</flag>
</use>
"#,
        after: r#"
<use>
	<flag name="gui">Build the GUI</flag>
	<flag name="doc">Install the manual</flag>
</use>
"#,
    },
};

static REMOVE: FixKind = FixKind::new("remove duplicate elements", Rank::Content);
static MERGE: FixKind = FixKind::new("merge duplicate elements", Rank::Content);

/// Equal for two elements that may not both be there.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Identity<'a> {
    parent_offset: usize,
    name: &'static str,
    keys: [Cow<'a, str>; 2],
}

struct Identified<'a> {
    identity: Identity<'a>,
    known: Known<'a>,
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let mut elements = Vec::new();
    for known in metadata.current() {
        // Most elements are the only one of their name, which is cheaper to see than their keys.
        if has_namesake(known.node)
            && let Some(identity) = identity(known, None)
        {
            elements.push(Identified { identity, known });
        }
    }
    elements.stable_sort_by(|one, other| one.identity.cmp(&other.identity));
    for group in elements.chunk_by(|one, other| one.identity == other.identity) {
        let [first, _, ..] = group else { continue };
        let nodes: Vec<Node> = group.iter().map(|element| element.known.node).collect();
        match first.known.definition.content {
            ContentModel::Container(Parent::Use | Parent::Slots | Parent::Upstream) => {
                merge(metadata, &nodes, findings);
            }
            _ => remove_repeats(metadata, &first.identity, &nodes, findings),
        }
    }
    report_overlaps(metadata, findings)
}

fn has_namesake(node: Node) -> bool {
    let later = std::iter::successors(node.next(), |sibling| sibling.next());
    let earlier = std::iter::successors(node.previous(), |sibling| sibling.previous());
    later
        .chain(earlier)
        .any(|sibling| sibling.name() == node.name())
}

/// `None` if the element may repeat, or lacks what would identify it. The `ignored` key is blank.
fn identity(Known { node, definition }: Known<'_>, ignored: Option<Key>) -> Option<Identity<'_>> {
    let mut keys = [Cow::Borrowed(""), Cow::Borrowed("")];
    for (value, &key) in keys.iter_mut().zip(definition.keys?) {
        if Some(key) == ignored {
            continue;
        }
        *value = match key {
            Key::Language => language(node),
            Key::Versions => restriction(node),
            Key::Attribute(name) => node.attribute(name)?.value(),
            Key::Child("email") => normalized(node.child_value("email")?),
            Key::Child(name) => node.child_value(name)?,
            Key::Text => node.value(),
        };
    }
    Some(Identity {
        parent_offset: node.parent().span().start,
        name: definition.name,
        keys,
    })
}

fn normalized(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => normalize_name(text),
        Cow::Owned(text) => text.to_lowercase().into(),
    }
}

fn language(element: Node<'_>) -> Cow<'_, str> {
    element
        .attribute("lang")
        .map_or("en".into(), |lang| normalized(lang.value()))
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
    pairs.stable_sort();
    pairs
}

/// All that an element says, whatever its layout and comments.
fn meaning(element: Node) -> String {
    let name = element.name();
    let is_container = matches!(content_of(name), ContentModel::Container(_));
    let content = if name == "email" {
        element.value().to_lowercase()
    } else if is_container && element.stray_text().is_none() {
        let mut children: Vec<_> = element.elements().map(meaning).collect();
        children.stable_sort();
        children.concat()
    } else {
        meaning_of_text(element)
    };
    let attributes = (
        language(element),
        restriction(element),
        other_attributes(element),
    );
    // XML cannot hold these control characters, so no text can pass for structure.
    format!("\u{1}{name} {attributes:?}\u{2}{content}\u{3}")
}

fn meaning_of_text(element: Node) -> String {
    let mut text = String::new();
    for child in element.children() {
        if child.is_element() {
            text += &meaning(child);
        } else {
            text += &child.own_text();
        }
    }
    let collapsed: Vec<_> = lines(text.trim())
        .map(|line| collapse(line.content))
        .collect();
    collapsed.join("\n")
}

fn remove_repeats(
    metadata: &Metadata,
    identity: &Identity,
    nodes: &[Node],
    findings: &mut Findings,
) {
    let name = identity.name;
    let mut seen = HashSet::default();
    // That is one problem, which `schema` reports.
    let is_of_several_people = nodes
        .first()
        .is_some_and(|first| people::first_nodes(first.parent()).is_some());
    for (index, &node) in nodes.iter().enumerate() {
        if !seen.insert(meaning(node)) {
            let fix = Fix::safe_edits(&REMOVE, metadata.style.remove(&[node]))
                .detail(format!("remove a repeated <{name}>"));
            findings
                .error(
                    node.start_tag(),
                    format!("this `<{name}>` repeats an earlier one exactly"),
                )
                .fix(fix);
        } else if index > 0 && !is_of_several_people {
            let key = &identity.keys[0];
            let subject = if key.is_empty() {
                String::new()
            } else {
                format!(" for `{key}`")
            };
            let problem =
                format!("this is a second `<{name}>`{subject}, and differs from the first");
            findings
                .error(node.start_tag(), problem)
                .help("merge the two by hand");
        }
    }
}

fn merge(metadata: &Metadata, nodes: &[Node], findings: &mut Findings) {
    let Some((&first, repeats)) = nodes.split_first() else {
        return;
    };
    let name = first.name();
    let attributes = other_attributes(first);
    let first_has_text = first.stray_text().is_some();
    let mut mergeable = Vec::new();
    for &repeat in repeats {
        if first_has_text || repeat.stray_text().is_some() || other_attributes(repeat) != attributes
        {
            let problem = format!(
                "this `<{name}>` is a second one, and one has stray text or unknown attributes"
            );
            findings
                .error(repeat.start_tag(), problem)
                .help("merge them by hand");
        } else {
            mergeable.push(repeat);
        }
    }
    let children: Vec<Markup> = mergeable
        .iter()
        .flat_map(|&repeat| WithComments::children_of(repeat))
        .map(|child| child.markup())
        .collect();
    let mut edits = xml::cut(&mergeable);
    if !children.is_empty() {
        edits.extend(metadata.style.append(first, &children));
    }
    let fix = findings
        .share(Fix::safe_edits(&MERGE, edits).detail(format!("merge several <{name}> into one")));
    for repeat in mergeable {
        findings
            .error(
                repeat.start_tag(),
                format!("this `<{name}>` is a second one"),
            )
            .help("its children belong in the first")
            .shared_fix(fix);
    }
}

/// Some ebuilds that a description covers. Its key in a map is the index of the first.
struct Covered<'a> {
    end: usize,
    restriction: Cow<'a, str>,
}

/// Reports two descriptions of one thing whose `restrict=` cover the same ebuild.
fn report_overlaps(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let restricted: Vec<Known> = metadata
        .current()
        .filter(|known| matches!(known.definition.content, ContentModel::Prose(_)))
        .filter(|known| known.node.attribute("restrict").is_some())
        .collect();
    if restricted.len() < 2 {
        return Ok(());
    }
    let texts = metadata.ebuild_versions()?;
    let versions = version::sorted(&texts);
    let mut covered = HashMap::<Identity, BTreeMap<usize, Covered>>::default();
    for known in restricted {
        let value = restriction(known.node);
        let Ok(atom) = Atom::parse(&value) else {
            continue;
        };
        let ebuilds = atom.admitted(&versions);
        // Ebuilds are not read, so we cannot know what a slot covers.
        if ebuilds.is_empty() || atom.slot.is_some() || Some(atom.name) != metadata.package_name() {
            continue;
        }
        let Some(subject) = identity(known, Some(Key::Versions)) else {
            continue;
        };
        let runs = covered.entry(subject).or_default();
        // The runs are disjoint, so only the last that starts before this one's end can overlap.
        match runs.range(..ebuilds.end).next_back() {
            Some((&start, earlier)) if earlier.end > ebuilds.start => {
                if earlier.restriction != value {
                    let shared = versions[start.max(ebuilds.start)].as_str();
                    let problem = format!(
                        "`{value}` and the earlier `{:.80}` both describe version {shared}",
                        earlier.restriction
                    );
                    findings
                        .error(known.node.start_tag(), problem)
                        .help("narrow one of them");
                }
            }
            _ => {
                runs.insert(
                    ebuilds.start,
                    Covered {
                        end: ebuilds.end,
                        restriction: value,
                    },
                );
            }
        }
    }
    Ok(())
}
