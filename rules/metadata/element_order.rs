use crate::data::structure::{Parent, children_of};
use crate::fix::comments::WithComments;
use crate::fix::maintainers::needed_comments;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::xml::{Kind, Node};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "element-order",
    subject: "the order of a package's elements and flags",
    is_default: false,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[],
    explanation: "\
Sorts the children of the root element in this order: `maintainer`, `longdescription`, `slots`,
`stabilize-allarches`, `straight-to-stable`, `use`, `upstream`, then unknown elements. Elements with
the same name keep their order. Flags are sorted by name.

A comment moves with the element on the same line, or else with the element below it.
`<!-- maintainer-needed -->` stays at the top. A `<use>` is not sorted if it contains a comment on a
separate line, because the comment may be a heading for a group of flags.

The strict style turns this rule on, and also sorts inside `<maintainer>`, `<slots>` and `<upstream>`.",
    why: "\
GLEP 68 allows any order. A fixed order makes entries easier to find, and causes fewer merge
conflicts.",
    reference: r#"GLEP 68, "Package metadata""#,
    example: Example::Fixed {
        before: r#"
<use>
	<flag name="gui">Build the GUI</flag>
	<flag name="doc">Install the manual</flag>
</use>
"#,
        after: r#"
<use>
	<flag name="doc">Install the manual</flag>
	<flag name="gui">Build the GUI</flag>
</use>
"#,
    },
};

static SORT_ELEMENTS: FixKind = FixKind::new("sort elements", Rank::Content);
static SORT_FLAGS: FixKind = FixKind::new("sort USE flags", Rank::Content);

/// An element, and a span that includes the comments that move with the element.
#[derive(Clone, Copy)]
struct Movable<'a> {
    element: Node<'a>,
    span: Span,
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if metadata.context.is_strict() {
        for container in metadata
            .containers()
            .filter(|&container| !holds_several_people(container))
        {
            let kind = if container.name() == "use" {
                &SORT_FLAGS
            } else {
                &SORT_ELEMENTS
            };
            sort(container, strict_key, kind, findings);
        }
        return Ok(());
    }
    if metadata.kind != Some(Parent::Package) {
        return Ok(());
    }
    sort(metadata.root, element_rank, &SORT_ELEMENTS, findings);
    for flags in metadata.all(Parent::Package, "use") {
        let flags_first_by_name = |flag: Node<'_>| {
            (
                flag.name() != "flag",
                flag.attribute_value("name").into_owned(),
            )
        };
        sort(flags, flags_first_by_name, &SORT_FLAGS, findings);
    }
    Ok(())
}

/// Such a `<maintainer>` is not sorted: only the order shows which `<name>` belongs to which `<email>`.
fn holds_several_people(container: Node) -> bool {
    container.name() == "maintainer"
        && ["email", "name"]
            .iter()
            .any(|name| container.named(name).nth(1).is_some())
}

/// Elements with equal keys keep their order.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct StrictKey {
    rank: usize,
    /// Empty for English, which comes first.
    language: String,
    /// The `name=` of a `<flag>` or `<slot>`, or the `type=` of a `<remote-id>`.
    name: String,
    id: String,
}

fn strict_key(element: Node) -> StrictKey {
    let order: &[&str] = match element.parent().name() {
        "maintainer" => &["email", "name", "description"],
        "upstream" => &["maintainer", "changelog", "doc", "bugs-to", "remote-id"],
        "slots" => &["slot", "subslots"],
        "use" => &["flag"],
        _ => &[],
    };
    let rank = if order.is_empty() {
        element_rank(element)
    } else {
        order
            .iter()
            .position(|name| *name == element.name())
            .unwrap_or(usize::MAX)
    };
    let mut key = StrictKey {
        rank,
        ..StrictKey::default()
    };
    match element.name() {
        _ if rank == usize::MAX => {}
        "flag" | "slot" => key.name = element.attribute_value("name").into(),
        "remote-id" => {
            key.name = element.attribute_value("type").into();
            key.id = element.value().into();
        }
        "longdescription" | "description" | "use" | "slots" | "doc" if !element.is_english() => {
            key.language = element.attribute_value("lang").to_lowercase();
            if key.language == "en" {
                key.language.clear();
            }
        }
        _ => {}
    }
    key
}

fn element_rank(element: Node) -> usize {
    let name = if element.name() == "herd" {
        "maintainer"
    } else {
        element.name()
    };
    children_of(Parent::Package)
        .position(|known| known.name == name)
        .unwrap_or(usize::MAX)
}

/// Moves each element into the place of another, so that the white space between them stays.
fn sort<Key: Ord>(
    container: Node,
    key: impl Fn(Node) -> Key,
    kind: &'static FixKind,
    findings: &mut Findings,
) {
    if container.name() == "use" && container.has_comment_line() {
        return;
    }
    let mut neighbours = container.elements().zip(container.elements().skip(1));
    let Some((_, misplaced)) = neighbours.find(|&(one, next)| key(one) > key(next)) else {
        return;
    };
    let problem = format!(
        "this `<{}>` is out of order, and should come earlier",
        misplaced.name()
    );
    let finding = findings.warning(misplaced.start_tag(), problem);
    if container.stray_text().is_some() {
        return;
    }
    // Where elements share a line, a moved comment could end up beside the wrong element.
    let has_comment = container.items().any(|item| !item.is_element());
    if has_comment
        && container
            .elements()
            .any(|element| element.indentation().is_none())
    {
        finding.help("first put each element on its own line, as the rule `xml-layout` does");
        return;
    }
    let places = movables(container);
    let mut sorted = places.clone();
    sorted.sort_by_key(|movable| key(movable.element));
    let mut edits = Vec::new();
    for (old, new) in places.iter().zip(&sorted) {
        if old.span != new.span {
            edits.push(Edit::copy(new.span, old.span));
        }
    }
    finding.fix(Fix::safe_edits(kind, edits));
}

fn movables(container: Node<'_>) -> Vec<Movable<'_>> {
    let mut lines = WithComments::children_of(container);
    let first_item = container.items().next();
    if container.parent().kind() == Kind::Document
        && first_item.is_some_and(|first| needed_comments(container).contains(&first))
    {
        lines.remove(0);
    }
    let mut movables = Vec::new();
    let mut comments_start = None;
    for line in lines {
        let Some(&first) = line.nodes.first() else {
            continue;
        };
        if first.is_element() {
            let start = comments_start.take().unwrap_or(first.span().start);
            movables.push(Movable {
                element: first,
                span: Span::new(start, line.span().end),
            });
        } else if first.indentation().is_some() {
            comments_start.get_or_insert(first.span().start);
        }
    }
    movables
}
