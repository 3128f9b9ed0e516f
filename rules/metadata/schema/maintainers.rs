//! The faults of a `<maintainer>` that have a fix.

use crate::fix::comments::WithComments;
use crate::fix::markup::{Markup, Writer};
use crate::fix::xml::{self};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank};
use crate::rules::metadata::shared::people;
use crate::syntax::Span;
use crate::syntax::address::is_address;
use crate::syntax::xml::text::{is_space, token};
use crate::syntax::xml::{Kind, Node};
use crate::view::metadata::Metadata;

static WRAP_ADDRESS: FixKind =
    FixKind::new("put addresses into <email>", Rank::Content).without_file_name();
static SPELL_ADDRESS: FixKind = FixKind::new("correct e-mail addresses", Rank::Content);
static SPLIT: FixKind = FixKind::new("give each maintainer an element", Rank::Maintainers)
    .short("split maintainers")
    .without_file_name();

/// Wraps `text`, a direct child of `container`, in `<email>`. Returns `None` unless `text` is an address
/// and `container` is a `<maintainer>` without `<email>`.
pub(crate) fn wrap_address(container: Node, text: Node) -> Option<Fix> {
    let lacks_address = container.name() == "maintainer" && container.child("email").is_none();
    if !lacks_address || text.kind() != Kind::Text || !is_address(&token(text.raw())) {
        return None;
    }
    let span = text.span().trim(text.source(), is_space);
    Some(Fix::safe_edits(&WRAP_ADDRESS, xml::wrap(span, "email")))
}

/// Corrects an `<email>` such as `ann at example.org`.
pub(crate) fn spell_address(element: Node) -> Option<Fix> {
    let value = element.value();
    let [user, at, host] = value.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    let address = format!("{user}@{host}");
    if !at.eq_ignore_ascii_case("at") || !is_address(&address) || element.has_elements() {
        return None;
    }
    let fix = Fix::unsafe_edits(&SPELL_ADDRESS, xml::set_text(element, &address));
    Some(fix.detail(format!("write {address}")))
}

pub(crate) fn check_people(metadata: &Metadata, maintainer: Node, findings: &mut Findings) {
    let Some(people) = people::first_nodes(maintainer) else {
        return;
    };
    let mut edits = Vec::new();
    for &person in &people[1..] {
        // The comments above a person move with that person.
        let mut first = WithComments::of(person).nodes[0];
        while let Some(above) = first.previous().and_then(Node::previous)
            && above.kind() == Kind::Comment
            && above.indentation().is_some()
        {
            first = above;
        }
        let end_of_previous = maintainer.source()[..first.span().start]
            .trim_end_matches(is_space)
            .len();
        edits.extend(start_anew(metadata, maintainer, end_of_previous));
    }
    let problem = format!("this `<maintainer>` contains {} people", people.len());
    let fix = Fix::unsafe_edits(&SPLIT, edits)
        .detail(format!("split a <maintainer> into {}", people.len()));
    findings
        .error(
            Span::new(people[1].span().start, people[1].start_tag().end),
            problem,
        )
        .help("write a separate `<maintainer>` for each person")
        .fix(fix);
}

/// Closes the `<maintainer>` at the offset `at`, and opens a new `<maintainer>` with the same attributes.
fn start_anew(metadata: &Metadata, maintainer: Node, at: usize) -> Vec<Edit> {
    let tags = [
        Markup::Copy(maintainer.end_tag()),
        Markup::Copy(maintainer.start_tag()),
    ];
    let mut writer = Writer::new(metadata.style, at);
    writer.lines(&tags, maintainer.indentation());
    writer.finish()
}
