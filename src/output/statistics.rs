//! Counts of findings by rule.

use std::cmp::Reverse;
use std::io::{self, Write};

use serde::Serialize;

use super::json;
use crate::engine::Diagnostic;
use crate::fix::{Safety, Severity};
use crate::settings::OutputFormat;

/// The fields are also those of the JSON output, in its order.
#[derive(Default, Serialize)]
struct Tally {
    rule: &'static str,
    count: usize,
    errors: usize,
    #[serde(rename = "safe")]
    safe_fixes: usize,
    #[serde(rename = "unsafe")]
    unsafe_fixes: usize,
}

pub(crate) fn write(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    format: OutputFormat,
) -> io::Result<()> {
    let tallies = tally(diagnostics);
    if format == OutputFormat::Json {
        json::write(out, &tallies)?;
        return writeln!(out);
    }
    if !tallies.is_empty() {
        writeln!(out, "findings  errors  safe fixes  unsafe fixes  rule")?;
    }
    for tally in &tallies {
        writeln!(
            out,
            "{:8}  {:6}  {:10}  {:12}  {}",
            tally.count, tally.errors, tally.safe_fixes, tally.unsafe_fixes, tally.rule
        )?;
    }
    Ok(())
}

/// The counts, starting with the rule that has the most findings.
fn tally(diagnostics: &[Diagnostic]) -> Vec<Tally> {
    let mut tallies: Vec<Tally> = Vec::new();
    for diagnostic in diagnostics {
        let rule = diagnostic.origin.name();
        let index = tallies
            .iter()
            .position(|tally| tally.rule == rule)
            .unwrap_or(tallies.len());
        if index == tallies.len() {
            tallies.push(Tally {
                rule,
                ..Tally::default()
            });
        }
        let tally = &mut tallies[index];
        tally.count += 1;
        tally.errors += usize::from(diagnostic.severity == Severity::Error);
        tally.safe_fixes += usize::from(diagnostic.fix.safety() == Some(Safety::Safe));
        tally.unsafe_fixes += usize::from(diagnostic.fix.safety() == Some(Safety::Unsafe));
    }
    tallies.sort_by_key(|tally| (Reverse(tally.count), tally.rule));
    tallies
}
