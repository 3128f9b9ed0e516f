//! Refuses an edit that would delete unrelated content along with an element.

use crate::fix::{Findings, discard};
use crate::syntax::xml::Node;

/// Reports the first unrelated child element or text inside `elements`. Returns whether there was any.
pub(crate) fn report_foreign_part<'a>(
    elements: impl IntoIterator<Item = Node<'a>>,
    findings: &mut Findings,
) -> bool {
    let Some(part) = elements.into_iter().find_map(discard::foreign_part) else {
        return false;
    };
    let what = if part.is_element() {
        format!("this `<{}>`", part.name())
    } else {
        "this text".into()
    };
    let problem = format!(
        "the edit was not made, because {what} inside `<{}>` would be lost",
        part.parent().name()
    );
    findings
        .error(part.span(), problem)
        .help(format!("move or delete {what}, then run the command again"));
    true
}
