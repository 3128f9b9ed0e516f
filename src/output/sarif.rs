//! Findings as SARIF 2.1.0.

use std::io::{self, Write};
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::json;
use crate::engine::{Diagnostic, Origin};
use crate::fix::Safety;

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

const ESCAPED_IN_URI: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// GitHub keeps only this many results of a run, and refuses a file with five times as many.
const GITHUB_LIMIT: usize = 5000;

pub(crate) fn note_on_size(diagnostics: &[Diagnostic]) -> Option<String> {
    let count = diagnostics.len();
    (count > GITHUB_LIMIT).then(|| {
        format!(
            "this SARIF report has {count} results, but GitHub keeps only 5,000 and rejects a \
             report with more than 25,000; use --since, --select or a PATH to get fewer results"
        )
    })
}

/// The paths in `diagnostics` are relative to `directory`, which is relative to the top of the git work tree.
pub(crate) fn write(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    directory: &Path,
) -> io::Result<()> {
    let mut origins = Vec::new();
    for diagnostic in diagnostics {
        if !origins.contains(&diagnostic.origin) {
            origins.push(diagnostic.origin);
        }
    }
    origins.sort_by_key(|origin| origin.name());
    let rules: Vec<Value> = origins.into_iter().map(rule).collect();
    let driver = json!({ "name": "glepfix", "rules": rules, "version": env!("CARGO_PKG_VERSION") });
    // The outer JSON is written as text, so that each result gets its own line.
    write!(
        out,
        r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":"#
    )?;
    json::write(out, &json!({ "driver": driver }))?;
    write!(out, r#","columnKind":"unicodeCodePoints","results":"#)?;
    let results = diagnostics
        .iter()
        .map(|diagnostic| result(diagnostic, directory));
    json::write_array(out, results)?;
    writeln!(out, "}}]}}")
}

fn rule(origin: Origin) -> Value {
    let explanation = origin.explanation();
    // GitHub shows at most 1,024 characters of the description.
    let first_paragraph = explanation.split("\n\n").next().unwrap_or_default();
    json!({
        "fullDescription": { "text": first_paragraph.replace('\n', " ") },
        "help": { "markdown": explanation, "text": explanation },
        "id": origin.name(),
        "shortDescription": { "text": origin.subject() },
    })
}

fn result(diagnostic: &Diagnostic, directory: &Path) -> Value {
    // The directories are not symbolic links, so `a/../b` is the same file as `b`.
    let path = path_clean::clean(directory.join(&diagnostic.at.path));
    let uri = percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED_IN_URI).to_string();
    let region = json!({
        "endColumn": diagnostic.at.end_column,
        "endLine": diagnostic.at.end_line,
        "startColumn": diagnostic.at.column,
        "startLine": diagnostic.at.line,
    });
    // In SARIF's messages, `[text](target)` is a link, and `{0}` is a placeholder.
    let message = diagnostic
        .one_line()
        .replace("](", "\\](")
        .replace('{', "{{")
        .replace('}', "}}");
    json!({
        "level": diagnostic.severity.as_str(),
        "locations": [{
            "physicalLocation": { "artifactLocation": { "uri": uri }, "region": region },
        }],
        "message": { "text": message },
        "properties": { "fix": diagnostic.fix.safety().map(Safety::as_str) },
        "ruleId": diagnostic.origin.name(),
    })
}
