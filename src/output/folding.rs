//! A long list of findings on a terminal: a few of each rule, and a count of the others.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::console::{BOLD, Palette};
use super::findings::full;
use crate::engine::Diagnostic;
use crate::messages::printable::count;

/// Up to this many findings are all shown.
pub(crate) const MAX_UNFOLDED: usize = 50;
const SHOWN_FOR_EACH_RULE: usize = 3;

pub(crate) fn write(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    palette: Palette,
) -> io::Result<()> {
    let mut totals = BTreeMap::<&str, usize>::new();
    for diagnostic in diagnostics {
        let total = totals.entry(diagnostic.origin.name()).or_default();
        *total += 1;
        if *total <= SHOWN_FOR_EACH_RULE {
            out.write_all(full(diagnostic, palette).as_bytes())?;
        }
    }
    totals.retain(|_, total| *total > SHOWN_FOR_EACH_RULE);
    if totals.is_empty() {
        return Ok(());
    }
    let hidden: usize = totals
        .values()
        .map(|total| total - SHOWN_FOR_EACH_RULE)
        .sum();
    let heading = format!(
        "Not shown: {}. Pass -v to see them, or --statistics to count them.",
        count(hidden, "more finding")
    );
    writeln!(out, "{}", palette.paint(BOLD, &heading))?;
    for (rule, total) in totals {
        writeln!(out, "{:>7}  {rule}", total - SHOWN_FOR_EACH_RULE)?;
    }
    writeln!(out)
}
