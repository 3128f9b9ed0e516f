//! Findings as SARIF 2.1.0.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use super::json::{self, Json};
use crate::fix::Safety;
use crate::plan::{Diagnostic, Origin};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

pub(crate) fn write(out: &mut dyn Write, diagnostics: &[Diagnostic]) -> io::Result<()> {
    let mut origins = Vec::new();
    for diagnostic in diagnostics {
        if !origins.contains(&diagnostic.origin) {
            origins.push(diagnostic.origin);
        }
    }
    origins.sort_unstable_by_key(|origin| origin.name());
    let driver = Json::Object(vec![
        ("name", "glepfix".into()),
        (
            "rules",
            Json::Array(origins.into_iter().map(rule).collect()),
        ),
        ("version", env!("CARGO_PKG_VERSION").into()),
    ]);
    write!(
        out,
        r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"#
    )?;
    write!(
        out,
        r#""tool":{{"driver":{driver}}},"columnKind":"unicodeCodePoints","results":"#
    )?;
    json::write_array(out, &mut diagnostics.iter().map(result))?;
    writeln!(out, "}}]}}")
}

fn text<'a>(text: impl Into<std::borrow::Cow<'a, str>>) -> Json<'a> {
    Json::Object(vec![("text", Json::Text(text.into()))])
}

fn rule(origin: Origin) -> Json<'static> {
    let explanation = origin.explanation();
    Json::Object(vec![
        (
            "help",
            Json::Object(vec![
                ("markdown", explanation.into()),
                ("text", explanation.into()),
            ]),
        ),
        ("id", origin.name().into()),
        ("shortDescription", text(origin.subject())),
    ])
}

fn result(diagnostic: &Diagnostic) -> Json<'_> {
    let region = Json::Object(vec![
        ("startColumn", diagnostic.column.into()),
        ("startLine", diagnostic.line.into()),
    ]);
    let place = Json::Object(vec![
        (
            "artifactLocation",
            Json::Object(vec![("uri", Json::Text(uri(&diagnostic.path).into()))]),
        ),
        ("region", region),
    ]);
    // In SARIF's messages, `[text](target)` is a link.
    let message = diagnostic.one_line().replace("](", "\\](");
    Json::Object(vec![
        ("level", diagnostic.severity.as_str().into()),
        (
            "locations",
            Json::Array(vec![Json::Object(vec![("physicalLocation", place)])]),
        ),
        ("message", text(message)),
        (
            "properties",
            Json::Object(vec![("fix", diagnostic.fix.map(Safety::as_str).into())]),
        ),
        ("ruleId", diagnostic.origin.name().into()),
    ])
}

fn uri(path: &Path) -> String {
    let mut uri = String::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
