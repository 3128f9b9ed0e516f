//! `glepfix rules`.

use crate::cli::invocation::Invocation;
use crate::output::console::Stream;
use crate::output::rules::{list, pages, write_json};
use crate::rules;
use crate::settings::{OutputFormat, Selector};

/// Explains the rules that `selector` names. Without a selector, lists all rules.
pub(crate) fn print(invocation: &Invocation, selector: Option<&Selector>) {
    let console = invocation.console;
    let chosen: Vec<_> = match selector {
        Some(selector) => selector.rules().collect(),
        None => rules::all().collect(),
    };
    if invocation.arguments.output.output_format == Some(OutputFormat::Json) {
        console.write(Stream::Out, |out| write_json(out, &chosen));
    } else if selector.is_some() {
        console.print(&pages(&chosen));
    } else {
        console.print(&list(&chosen));
        console.note("`on` or `off` shows whether a rule runs by default; `glepfix rules NAME` explains a rule");
    }
}
