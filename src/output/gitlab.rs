//! Findings as a Code Quality report for GitLab.

use std::io::{self, Write};
use std::path::Path;

use foldhash::HashMap;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::json;
use crate::engine::Diagnostic;
use crate::fix::Severity;
use crate::messages::printable;

/// The paths in `diagnostics` are relative to `directory`, which is relative to the top of the git work tree.
pub(super) fn write(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    directory: &Path,
) -> io::Result<()> {
    // GitLab recognises an old finding by its fingerprint, so the fingerprint has no line number in it.
    // GitLab shows only one finding per fingerprint, so equal findings are numbered.
    let mut counts = HashMap::<String, usize>::default();
    let records = diagnostics.iter().map(|diagnostic| {
        let path = path_clean::clean(directory.join(&diagnostic.at.path));
        let path = printable::lossless(path.as_os_str().as_encoded_bytes());
        let rule = diagnostic.origin.name();
        let subject = diagnostic.subject.as_deref().unwrap_or_default();
        let problem = diagnostic.message.problem_without_places();
        let identity = [&path, rule, subject, &problem].join("\0");
        let count = counts.entry(identity.clone()).or_default();
        *count += 1;
        let severity = match diagnostic.severity {
            Severity::Error => "major",
            Severity::Warning => "minor",
        };
        json!({
            "check_name": rule,
            "description": diagnostic.one_line(),
            "fingerprint": hex::encode(Sha256::digest(format!("{identity}\0{count}"))),
            "location": { "lines": { "begin": diagnostic.at.line }, "path": path },
            "severity": severity,
        })
    });
    json::write_array(out, records)
}
