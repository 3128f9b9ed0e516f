//! Findings as JSON and as SARIF 2.1.0.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::json;

use crate::fix::Safety;
use crate::plan::Diagnostic;
use crate::printable;
use crate::rules::REGISTRY;

/// JSON on one line. serde_json leaves DEL and the C1 controls raw, which a terminal would obey.
pub fn to_json(value: &impl Serialize) -> io::Result<String> {
    let text = serde_json::to_string(value)?;
    if !text.contains(printable::is_unprintable) {
        return Ok(text);
    }
    Ok(text
        .chars()
        .map(|found| {
            if printable::is_unprintable(found) {
                format!("\\u{:04x}", u32::from(found))
            } else {
                found.into()
            }
        })
        .collect())
}

/// An array with one item a line.
pub fn write_array<T: Serialize>(
    out: &mut dyn Write,
    items: impl IntoIterator<Item = T>,
) -> io::Result<()> {
    let mut opening = "[\n";
    for item in items {
        write!(
            out,
            "{}  {}",
            std::mem::replace(&mut opening, ",\n"),
            to_json(&item)?
        )?;
    }
    out.write_all(if opening == "[\n" { b"[]\n" } else { b"\n]\n" })
}

#[derive(Serialize)]
struct Record<'a> {
    path: Cow<'a, str>,
    line: usize,
    column: usize,
    rule: &'a str,
    severity: &'a str,
    message: &'a str,
    fix: Option<&'a str>,
}

pub fn json(out: &mut dyn Write, diagnostics: &[Diagnostic]) -> io::Result<()> {
    write_array(
        out,
        diagnostics.iter().map(|found| Record {
            path: printable::lossless(found.path.as_os_str().as_encoded_bytes()),
            line: found.line,
            column: found.column,
            rule: found.rule,
            severity: found.severity.as_str(),
            message: &found.message,
            fix: found.fix.map(Safety::as_str),
        }),
    )
}

pub fn sarif(out: &mut dyn Write, diagnostics: &[Diagnostic]) -> io::Result<()> {
    let describe = |name: &str| match REGISTRY.iter().find(|rule| rule.name == name) {
        Some(rule) => {
            json!({ "id": name, "shortDescription": { "text": rule.subject }, "help": { "text": rule.explanation, "markdown": rule.explanation } })
        }
        None => json!({ "id": name }),
    };
    let rules: Vec<_> = diagnostics
        .iter()
        .map(|found| found.rule)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .map(describe)
        .collect();
    let tool = json!({ "driver": { "name": "glepfix", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    write!(
        out,
        r#"{{"$schema":"{schema}","version":"2.1.0","runs":[{{"tool":{},"columnKind":"unicodeCodePoints","results":"#,
        to_json(&tool)?
    )?;
    write_array(
        out,
        diagnostics.iter().map(|found| {
            let place = json!({ "artifactLocation": { "uri": uri(&found.path) }, "region": { "startLine": found.line, "startColumn": found.column } });
            // In SARIF's messages, `[text](target)` is a link.
            let text = found.message.replace("](", "\\](");
            json!({
                "ruleId": found.rule,
                "level": found.severity.as_str(),
                "message": { "text": text },
                "locations": [{ "physicalLocation": place }],
                "properties": { "fix": found.fix.map(Safety::as_str) },
            })
        }),
    )?;
    writeln!(out, "}}]}}")
}

fn uri(path: &Path) -> String {
    let encode = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    path.as_os_str()
        .as_encoded_bytes()
        .iter()
        .map(encode)
        .collect()
}
