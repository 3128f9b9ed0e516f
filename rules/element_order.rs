use super::data::structure::{Parent, children_of};
use super::support::maintainers::needed_comments;
use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::xml::Luggage;
use crate::fix::{Edit, Findings, Fix};
use crate::syntax::Span;
use crate::syntax::xml::Node;

pub static RULE: Rule = Rule {
    name: "element-order",
    subject: "the order of a package's elements and flags",
    is_default: false,
    check: Check::Metadata(check),
    explanation: "\
Sorts the root's children as `maintainer`, `longdescription`, `slots`,
`stabilize-allarches`, `use`, `upstream`, and flags by name. Elements of one
kind keep their order, and unknown ones go last. Comments travel with the
element below them, or with the one on whose line they stand; only
`<!-- maintainer-needed -->` stays on top.",
    example: Example::Fixed {
        before: "<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n\t<flag name=\"doc\">Install the manual</flag>\n</use>",
        after: "<use>\n\t<flag name=\"doc\">Install the manual</flag>\n\t<flag name=\"gui\">Build the GUI</flag>\n</use>",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if metadata.kind != Some(Parent::Package) {
        return Ok(());
    }
    let rank = |element: Node| {
        children_of(Parent::Package)
            .position(|known| known.name == element.name() || element.name() == "herd")
            .unwrap_or(usize::MAX)
    };
    let top_comment = needed_comments(metadata)
        .next()
        .filter(|&comment| metadata.root.items().next() == Some(comment));
    sort(metadata.root, top_comment, rank, "sort elements", findings);
    for flags in metadata.all(Parent::Package, "use") {
        sort(
            flags,
            None,
            |flag| (flag.name() != "flag", flag.attribute_value("name")),
            "sort USE flags",
            findings,
        );
    }
    Ok(())
}

/// Moves each element, with its comments, into the place of another, so that the white space between them stays.
fn sort<'a, Key: Ord>(
    container: Node<'a>,
    pinned: Option<Node>,
    key: impl Fn(Node<'a>) -> Key,
    summary: &'static str,
    findings: &mut Findings,
) {
    let Some((_, misplaced)) = container
        .elements()
        .zip(container.elements().skip(1))
        .find(|&(one, next)| key(one) > key(next))
    else {
        return;
    };
    let finding = findings.warning(
        misplaced.start_tag(),
        format!(
            "this `<{}>` is out of order, and belongs further up",
            misplaced.name()
        ),
    );
    if container.stray_text().is_some() {
        return;
    }
    let (mut units, mut start) = (Vec::new(), None);
    for line in Luggage::contents(container) {
        let Some(&first) = line.0.first().filter(|&&first| Some(first) != pinned) else {
            continue;
        };
        if first.is_element() {
            units.push((
                first,
                Span::new(start.take().unwrap_or(first.span().start), line.span().end),
            ));
        } else if first.indentation().is_some() {
            start.get_or_insert(first.span().start);
        }
    }
    let mut sorted = units.clone();
    sorted.sort_by_cached_key(|&(element, _)| key(element));
    let moves = units
        .iter()
        .zip(&sorted)
        .filter(|(old, new)| old.1 != new.1)
        .map(|(old, new)| Edit::copy(new.1, old.1));
    finding.fix(Fix::safe(summary, moves));
}
