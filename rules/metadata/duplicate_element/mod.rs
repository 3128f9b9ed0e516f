mod comparing;
mod overlaps;

use foldhash::HashSet;

use self::comparing::{ElementKey, identity, meaning, other_attributes};
use self::overlaps::{report_general_beside_restricted, report_overlaps};
use crate::data::structure::{ContentModel, Parent};
use crate::facts::Fact;
use crate::fix::comments::WithComments;
use crate::fix::maintainers::is_needed_comment;
use crate::fix::markup::Markup;
use crate::fix::xml::{self};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::metadata::shared::people;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::xml::{Kind, Node};
use crate::view::metadata::{Known, Metadata};

pub(crate) static RULE: Rule = Rule {
    name: "duplicate-element",
    subject: "elements that may appear only once",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::OwnVersions],
    explanation: "\
Removes an element that is an exact copy of an earlier element. Several `<upstream>` elements are
merged into the first. `<use>` and `<slots>` elements are merged too, if they have the same language.

Repeated elements that differ are errors, which you must fix by hand. It is also an error if two
descriptions of the same flag or package have `restrict=` values that match the same ebuild. A
description without `restrict=` gets a warning if there is also a description with `restrict=`. The
lenient style does not give this warning.",
    why: "\
Tools use only one of the repeated elements, and different tools choose differently.",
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

struct WithKey<'a> {
    identity: ElementKey<'a>,
    known: Known<'a>,
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let mut elements = Vec::new();
    for known in metadata.current() {
        // Most elements have no sibling of the same name, and that test is cheaper than computing the keys.
        if has_namesake(known.node)
            && let Some(identity) = identity(known, None)
        {
            elements.push(WithKey { identity, known });
        }
    }
    elements.sort_by(|one, other| one.identity.cmp(&other.identity));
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
    report_general_beside_restricted(metadata, findings);
    report_overlaps(metadata, findings)
}

fn has_namesake(node: Node) -> bool {
    let later = std::iter::successors(node.next(), |sibling| sibling.next());
    let earlier = std::iter::successors(node.previous(), |sibling| sibling.previous());
    later
        .chain(earlier)
        .any(|sibling| sibling.name() == node.name())
}

fn remove_repeats(
    metadata: &Metadata,
    identity: &ElementKey,
    nodes: &[Node],
    findings: &mut Findings,
) {
    let name = identity.name;
    let mut seen = HashSet::default();
    // Several people in one `<maintainer>` are one problem, which `schema` reports.
    let is_of_several_people = nodes
        .first()
        .is_some_and(|first| people::first_nodes(first.parent()).is_some());
    for (index, &node) in nodes.iter().enumerate() {
        if !seen.insert(meaning(node)) {
            let fix = Fix::safe_edits(
                &REMOVE,
                Edit::discarding(metadata.style.remove(&[node]), [node.span()]),
            )
            .detail(format!("remove a repeated <{name}>"));
            findings
                .error(
                    node.start_tag(),
                    format!("this `<{name}>` is an exact copy of an earlier `<{name}>`"),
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
                format!("this is a second `<{name}>`{subject}, and it differs from the first");
            let finding = findings
                .error(node.start_tag(), problem)
                .help("merge the two elements by hand");
            if !key.is_empty() {
                finding.subject(key);
            }
        }
    }
}

/// The comment lines directly above a `<use>`. They may be headings for its flags, and so move with the flags.
fn headings_of(element: Node<'_>) -> Vec<Node<'_>> {
    if element.name() != "use" {
        return Vec::new();
    }
    let above = std::iter::successors(element.previous(), |node| node.previous());
    let mut headings: Vec<Node> = above
        .filter(|node| node.kind() != Kind::Space)
        .take_while(|node| {
            node.kind() == Kind::Comment
                && node.indentation().is_some()
                && !is_needed_comment(*node)
        })
        .collect();
    headings.reverse();
    headings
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
                "this second `<{name}>` cannot be merged with the first, because of stray text or \
                 unknown attributes"
            );
            findings
                .error(repeat.start_tag(), problem)
                .help("merge the two elements by hand");
        } else {
            mergeable.push(repeat);
        }
    }
    let mut children: Vec<Markup> = Vec::new();
    let mut removed = Vec::new();
    for &repeat in &mergeable {
        for heading in headings_of(repeat) {
            children.push(xml::copy(heading));
            removed.push(heading);
        }
        children.extend(
            WithComments::children_of(repeat)
                .iter()
                .map(WithComments::markup),
        );
        removed.push(repeat);
    }
    let mut edits = Edit::discarding(
        xml::cut(&removed),
        mergeable.iter().map(|repeat| repeat.start_tag()),
    );
    if !children.is_empty() {
        edits.extend(metadata.style.append(first, &children));
    }
    let fix = findings
        .share(Fix::safe_edits(&MERGE, edits).detail(format!("merge several <{name}> into one")));
    for repeat in mergeable {
        findings
            .error(repeat.start_tag(), format!("this is a second `<{name}>`"))
            .help(format!("move its contents into the first `<{name}>`"))
            .shared_fix(fix);
    }
}
