//! References in `metadata.xml`: `<pkg>` and `restrict=`.

use super::{Purpose, Reference};
use crate::syntax::Span;
use crate::syntax::atom::Atom;
use crate::syntax::xml::{Attribute, Kind, Node};

/// `value` is the decoded form of the raw text at `span`.
fn in_value<'a>(source: &'a str, span: Span, value: &str) -> Option<Reference<'a>> {
    let name = Atom::parse_loosely(value).ok()?.name;
    let specification = span.of(source);
    let start = span.start + specification.find(name).filter(|_| name.contains('/'))?;
    let span = Span::new(start, start + name.len());
    Some(Reference {
        name: span.of(source),
        span,
        specification,
        purpose: Purpose::Dependency,
    })
}

/// `None` also if the name is written with character references.
pub(crate) fn in_restriction<'a>(
    element: Node<'a>,
    attribute: &Attribute,
) -> Option<Reference<'a>> {
    in_value(element.source(), attribute.value_span(), &attribute.value())
}

fn in_pkg(element: Node<'_>) -> Option<Reference<'_>> {
    let mut texts = element
        .children()
        .filter(|child| matches!(child.kind(), Kind::Text | Kind::Cdata));
    texts.find_map(|text| in_value(element.source(), text.span(), &element.value()))
}

/// Each reference, with the element that contains it.
pub(crate) fn in_metadata(root: Node<'_>) -> Vec<(Node<'_>, Reference<'_>)> {
    let mut references = Vec::new();
    for element in root.descendants().filter(|node| node.is_element()) {
        let restriction = element
            .attribute("restrict")
            .and_then(|attribute| in_restriction(element, attribute));
        references.extend(restriction.map(|reference| (element, reference)));
        if element.name() == "pkg" {
            references.extend(in_pkg(element).map(|reference| (element, reference)));
        }
    }
    references
}

/// The names that [`in_metadata`] leaves out because they contain markup, as in `a/gtk&#43;`.
pub(crate) fn hidden_in_metadata(root: Node<'_>) -> Vec<(Node<'_>, String)> {
    let mut names = Vec::new();
    for element in root.descendants().filter(|node| node.is_element()) {
        let mut add = |value: &str| {
            if let Ok(atom) = Atom::parse_loosely(value) {
                names.push((element, atom.name.to_owned()));
            }
        };
        if let Some(attribute) = element.attribute("restrict")
            && in_restriction(element, attribute).is_none()
        {
            add(&attribute.value());
        }
        if element.name() == "pkg" && in_pkg(element).is_none() {
            add(&element.value());
        }
    }
    names
}
