//! Findings as SARIF 2.1.0.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use super::json::{self, Json};
use crate::fix::Safety;
use crate::plan::{Diagnostic, Origin};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

/// GitHub refuses a file that has more results.
const GITHUB_LIMIT: usize = 25_000;

pub(crate) fn note_on_size(diagnostics: &[Diagnostic]) -> Option<String> {
    let count = diagnostics.len();
    (count > GITHUB_LIMIT).then(|| format!("GitHub takes at most 25,000 results, and this SARIF has {count}; narrow the run with --since, --select or a PATH"))
}

/// `directory` leads from the top of the git work tree to where the paths start.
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
    json::write_array(
        out,
        &mut diagnostics
            .iter()
            .map(|diagnostic| result(diagnostic, directory)),
    )?;
    writeln!(out, "}}]}}")
}

fn text<'a>(text: impl Into<std::borrow::Cow<'a, str>>) -> Json<'a> {
    Json::Object(vec![("text", Json::Text(text.into()))])
}

fn rule(origin: Origin) -> Json<'static> {
    let explanation = origin.explanation();
    // GitHub shows at most 1,024 characters here.
    let first_paragraph = explanation
        .split("\n\n")
        .next()
        .unwrap_or_default()
        .replace('\n', " ");
    Json::Object(vec![
        ("fullDescription", text(first_paragraph)),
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

fn result<'a>(diagnostic: &'a Diagnostic, directory: &Path) -> Json<'a> {
    let path = without_detours(&directory.join(&diagnostic.path));
    let region = Json::Object(vec![
        ("endColumn", diagnostic.end_column.into()),
        ("endLine", diagnostic.end_line.into()),
        ("startColumn", diagnostic.column.into()),
        ("startLine", diagnostic.line.into()),
    ]);
    let place = Json::Object(vec![
        (
            "artifactLocation",
            Json::Object(vec![("uri", Json::Text(uri(&path).into()))]),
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

/// Makes `b` of `a/../b`. The directories are real ones, so that is safe.
fn without_detours(path: &Path) -> PathBuf {
    let mut direct = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir && direct.file_name().is_some() {
            direct.pop();
        } else {
            direct.push(component);
        }
    }
    direct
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
