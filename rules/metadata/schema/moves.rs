//! Moves misplaced elements that have only one valid place.

use crate::data::structure::Parent;
use crate::fix::comments::WithComments;
use crate::fix::markup::Markup;
use crate::fix::xml::{self};
use crate::fix::{Findings, Fix, FixKind, FixNote, Rank, Safety};
use crate::syntax::xml::Node;
use crate::view::metadata::Metadata;

static MOVE: FixKind = FixKind::new("move misplaced elements", Rank::Content);

/// A container, and the elements that are moved into it when found in a package's root.
struct Home {
    container: &'static str,
    children: &'static [&'static str],
}

const HOMES: [Home; 2] = [
    Home {
        container: "use",
        children: &["flag"],
    },
    Home {
        container: "upstream",
        children: &["remote-id", "bugs-to", "doc"],
    },
];

/// Whether [`check`] reports an element of this name in this place.
pub(crate) fn will_move(name: &str, inside: Option<Parent>) -> bool {
    match inside {
        Some(Parent::Package) => HOMES.iter().any(|home| home.children.contains(&name)),
        Some(Parent::Maintainer) => HOMES.iter().any(|home| home.container == name),
        _ => false,
    }
}

pub(crate) fn check(metadata: &Metadata, findings: &mut Findings) {
    for home in &HOMES {
        move_strays(metadata, home, findings);
    }
    for maintainer in &metadata.maintainers {
        move_to_root(metadata, maintainer.node, findings);
    }
}

fn move_to_root(metadata: &Metadata, maintainer: Node, findings: &mut Findings) {
    let nested: Vec<Node> = maintainer
        .elements()
        .filter(|child| will_move(child.name(), Some(Parent::Maintainer)))
        .collect();
    if nested.is_empty() {
        return;
    }
    let lines: Vec<WithComments> = nested.iter().copied().map(WithComments::of).collect();
    let markup: Vec<Markup> = lines.iter().map(WithComments::markup).collect();
    let old_nodes: Vec<Node> = lines.into_iter().flat_map(|line| line.nodes).collect();
    let edits = [
        metadata.style.insert_after(maintainer, &markup),
        xml::cut(&old_nodes),
    ]
    .concat();
    let note = |element: &Node| {
        FixNote::new(
            &MOVE,
            format!("move <{}> out of <maintainer>", element.name()),
        )
    };
    let fix = findings.share(Fix::with_notes(
        Safety::Safe,
        nested.iter().map(note).collect(),
        edits,
    ));
    for element in nested {
        let problem = format!(
            "`<{}>` belongs directly in `<pkgmetadata>`, not in `<maintainer>`",
            element.name()
        );
        findings.error(element.start_tag(), problem).shared_fix(fix);
    }
}

fn move_strays(metadata: &Metadata, home: &Home, findings: &mut Findings) {
    let root = metadata.root;
    let strays: Vec<Node> = root
        .elements()
        .filter(|child| home.children.contains(&child.name()))
        .collect();
    if strays.is_empty() {
        return;
    }
    let container = home.container;
    let lines: Vec<WithComments> = strays.iter().copied().map(WithComments::of).collect();
    let children: Vec<Markup> = lines.iter().map(WithComments::markup).collect();
    let mut old_nodes: Vec<Node> = lines.into_iter().flat_map(|line| line.nodes).collect();

    let mut edits = if let Some(existing) = root.named(container).find(|found| found.is_english()) {
        metadata.style.append(existing, &children)
    } else {
        let new = Markup::container(container, children);
        metadata.style.replace(old_nodes.remove(0), &[new])
    };
    edits.extend(xml::cut(&old_nodes));

    let note =
        |stray: &Node| FixNote::new(&MOVE, format!("move <{}> into <{container}>", stray.name()));
    let fix = findings.share(Fix::with_notes(
        Safety::Safe,
        strays.iter().map(note).collect(),
        edits,
    ));
    for stray in strays {
        findings
            .error(
                stray.start_tag(),
                format!("`<{}>` belongs in `<{container}>`", stray.name()),
            )
            .shared_fix(fix);
    }
}
