//! Tells apart several people in one `<maintainer>`.

use foldhash::HashSet;

use crate::syntax::address::normalize_name;
use crate::syntax::xml::Node;

/// The first element of each person. `None` unless there are several people, and each child clearly
/// belongs to one person.
pub(crate) fn first_nodes(maintainer: Node<'_>) -> Option<Vec<Node<'_>>> {
    if maintainer.name() != "maintainer" {
        return None;
    }
    let key = if maintainer.parent().name() == "upstream" {
        "name"
    } else {
        "email"
    };
    maintainer.named(key).nth(1)?;
    let mut seen = HashSet::default();
    let are_distinct = maintainer
        .named(key)
        .all(|node| !node.is_empty() && seen.insert(normalize_name(&node.value()).into_owned()));
    if !are_distinct || maintainer.stray_text().is_some() {
        return None;
    }

    // Each person starts with an element of the same name as the first child.
    let children: Vec<Node> = maintainer.elements().collect();
    let opening = children.first()?.name();
    let people: Vec<&[Node]> = children
        .chunk_by(|_, next| next.name() != opening)
        .collect();
    let count =
        |person: &[Node], name: &str| person.iter().filter(|child| child.name() == name).count();
    let are_whole = people.iter().all(|person| {
        count(person, key) == 1 && count(person, "email") <= 1 && count(person, "name") <= 1
    });
    // Two addresses and then a name may well be one person.
    let is_doubtful = people.first()?.len() == 1 && people.last()?.len() > 1;
    if !are_whole || is_doubtful {
        return None;
    }
    Some(people.iter().map(|person| person[0]).collect())
}
