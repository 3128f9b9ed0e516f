//! A review for scripts.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::sections::{PageOptions, ShownKind};
use crate::messages::printable;
use crate::output::json;
use crate::review::{Review, Row};

#[derive(Serialize)]
struct JsonReview<'a> {
    files: usize,
    layout_only: usize,
    renewed_manifests: usize,
    not_compared: usize,
    not_compared_paths: Vec<Cow<'a, str>>,
    changes: Vec<JsonRow<'a>>,
}

#[derive(Serialize)]
struct JsonRow<'a> {
    kind: &'a str,
    before: Option<&'a str>,
    after: Option<&'a str>,
    subject: Option<&'a str>,
    paths: Vec<Cow<'a, str>>,
}

pub(crate) fn write(out: &mut dyn Write, review: &Review, options: PageOptions) -> io::Result<()> {
    let mut changes = Vec::new();
    for Row { effect, paths } in &review.rows {
        if options.shows(ShownKind::Rows(effect.kind)) {
            changes.push(JsonRow {
                kind: effect.kind.name(),
                before: effect.before.as_deref(),
                after: effect.after.as_deref(),
                subject: effect.subject.as_deref(),
                paths: texts_of(paths),
            });
        }
    }
    let whole = JsonReview {
        files: review.files,
        layout_only: review.layout_only,
        renewed_manifests: review.renewed_manifests,
        not_compared: review.not_compared.len(),
        not_compared_paths: texts_of(&review.not_compared),
        changes,
    };
    json::write(out, &whole)?;
    writeln!(out)
}

fn texts_of(paths: &[Arc<Path>]) -> Vec<Cow<'_, str>> {
    paths
        .iter()
        .map(|path| printable::lossless(path.as_os_str().as_encoded_bytes()))
        .collect()
}
