//! An edit discards only what it is about. Where it would delete more, it is refused.

use crate::fix::{Findings, discard};
use crate::syntax::xml::Node;

/// Reports the first element that holds something which is not about it, and tells whether there is one.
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
        "the edit would discard {what} together with the `<{}>` around it, so it was not made",
        part.parent().name()
    );
    findings
        .error(part.span(), problem)
        .help("move it out or delete it, and run the edit again");
    true
}
