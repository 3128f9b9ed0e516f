//! The output of `glepfix review`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::json;
use crate::files::kind::package_name;
use crate::review::{Effect, Review, Row, RowKind};
use crate::text::printable::{self, count};

const MAX_ROWS: usize = 10;
const MAX_PLACES: usize = 3;
const LABEL_WIDTH: usize = 56;
/// Of each side of a row, unless all is shown.
const MAX_CHARACTERS: usize = 60;
const SHORT_ID_LENGTH: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    OnePage,
    Everything,
}

#[derive(Serialize)]
struct JsonReview<'a> {
    files: usize,
    layout_only: usize,
    not_compared: usize,
    changes: Vec<JsonRow<'a>>,
}

#[derive(Serialize)]
struct JsonRow<'a> {
    kind: RowKind,
    before: Option<&'a str>,
    after: Option<&'a str>,
    paths: Vec<String>,
}

pub(crate) fn write_json(out: &mut dyn Write, review: &Review) -> io::Result<()> {
    let mut changes = Vec::new();
    for Row { effect, paths } in &review.rows {
        changes.push(JsonRow {
            kind: effect.kind,
            before: effect.before.as_deref(),
            after: effect.after.as_deref(),
            paths: paths
                .iter()
                .map(|path| printable::lossless(path.as_os_str().as_encoded_bytes()).into())
                .collect(),
        });
    }
    let Review {
        files,
        layout_only,
        not_compared,
        ..
    } = *review;
    json::write(
        out,
        &JsonReview {
            files,
            layout_only,
            not_compared,
            changes,
        },
    )?;
    writeln!(out)
}

pub(crate) fn write_text(out: &mut dyn Write, review: &Review, detail: Detail) -> io::Result<()> {
    let base = review.base.get(..SHORT_ID_LENGTH).unwrap_or(&review.base);
    if review.files == 0 {
        return writeln!(out, "Since {base}, no file differs.");
    }
    let verb = if review.files == 1 {
        "differs"
    } else {
        "differ"
    };
    write!(
        out,
        "Since {base}, {} {verb}; {} of them only in layout.",
        count(review.files, "file"),
        review.layout_only
    )?;
    if review.not_compared > 0 {
        write!(
            out,
            " Not compared: {} of other kinds.",
            count(review.not_compared, "file")
        )?;
    }
    writeln!(out)?;
    if !review.rows.is_empty() {
        writeln!(out)?;
    }
    for rows in review
        .rows
        .chunk_by(|one, next| one.effect.kind == next.effect.kind)
    {
        write_kind(out, rows, detail)?;
    }
    Ok(())
}

fn write_kind(out: &mut dyn Write, rows: &[Row], detail: Detail) -> io::Result<()> {
    let kind = rows[0].effect.kind;
    if kind.is_for_each_package() {
        let mut places: Vec<String> = rows.iter().flat_map(|row| places_of(row, kind)).collect();
        let noun = if kind == RowKind::Unreadable {
            "file"
        } else {
            "package"
        };
        writeln!(out, "{}: {}", heading(kind), count(places.len(), noun))?;
        if detail == Detail::Everything {
            return places
                .iter()
                .try_for_each(|place| writeln!(out, "  {place}"));
        }
        let more = places.split_off(places.len().min(MAX_ROWS)).len();
        for line in places.chunks(MAX_PLACES + 1) {
            writeln!(out, "  {}", line.join(", "))?;
        }
        return write_more(out, more);
    }

    let size = |row: &Row| {
        if kind == RowKind::PackageMoved {
            1
        } else {
            row.paths.len()
        }
    };
    writeln!(
        out,
        "{}: {}",
        heading(kind),
        rows.iter().map(size).sum::<usize>()
    )?;
    let shown = if detail == Detail::Everything {
        rows.len()
    } else {
        rows.len().min(MAX_ROWS)
    };
    for row in &rows[..shown] {
        let label = label(&row.effect, detail);
        let places = places_of(row, kind);
        if kind == RowKind::PackageMoved {
            writeln!(out, "  {label}")?;
        } else if places.len() <= MAX_PLACES {
            writeln!(out, "  {label:LABEL_WIDTH$}  {}", places.join(", "))?;
        } else {
            let noun = if row.paths.iter().all(|path| package_of(path).is_some()) {
                "package"
            } else {
                "file"
            };
            writeln!(out, "  {label:LABEL_WIDTH$}  {}", count(places.len(), noun))?;
            for place in places.iter().filter(|_| detail == Detail::Everything) {
                writeln!(out, "    {place}")?;
            }
        }
    }
    write_more(out, rows.len() - shown)
}

fn write_more(out: &mut dyn Write, more: usize) -> io::Result<()> {
    if more > 0 {
        writeln!(out, "  and {more} more; -v lists them")?;
    }
    Ok(())
}

/// The directory of a package's file.
fn package_of(file: &Path) -> Option<&Path> {
    let directory = file.parent()?;
    let parts: Vec<_> = directory.iter().collect();
    let last_two: PathBuf = parts.get(parts.len().checked_sub(2)?..)?.iter().collect();
    let is_of_package =
        file.ends_with("metadata.xml") || !parts.iter().any(|part| *part == "profiles");
    package_name(&last_two)
        .filter(|_| is_of_package)
        .map(|_| directory)
}

/// The packages of a row, and its files that are in none.
fn places_of(row: &Row, kind: RowKind) -> Vec<String> {
    let place = |path: &Path| {
        printable::path(
            package_of(path)
                .filter(|_| kind != RowKind::Unreadable)
                .unwrap_or(path),
        )
    };
    let mut places: Vec<String> = row.paths.iter().map(|path| place(path)).collect();
    places.dedup();
    places
}

fn label(effect: &Effect, detail: Detail) -> String {
    let shown = |text: &str| match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) if detail == Detail::OnePage => {
            format!("{}…", printable::text(&text[..end]))
        }
        _ => printable::text(text).into(),
    };
    // The heading of these kinds says what has happened.
    let is_plain = matches!(
        effect.kind,
        RowKind::HerdRemoved
            | RowKind::MaintainerRemoved
            | RowKind::MaintainerAdded
            | RowKind::Masked
            | RowKind::Unmasked
            | RowKind::TypedProject
            | RowKind::TypedPerson
    );
    match (effect.before.as_deref(), effect.after.as_deref()) {
        (Some(before), Some(after)) if is_plain => {
            format!("{} (was {})", shown(after), shown(before))
        }
        (Some(before), Some(after)) if before == after => format!("changed: {}", shown(after)),
        (Some(before), Some(after)) => format!("{} -> {}", shown(before), shown(after)),
        (Some(only), None) | (None, Some(only)) if is_plain => shown(only),
        (Some(before), None) => format!("gone: {}", shown(before)),
        (None, Some(after)) => format!("new: {}", shown(after)),
        (None, None) => String::new(),
    }
}

fn heading(kind: RowKind) -> &'static str {
    match kind {
        RowKind::Unreadable => "Cannot be parsed, and not compared",
        RowKind::PackageRemoved => "Removed",
        RowKind::PackageAdded => "Added",
        RowKind::PackageMoved => "Packages moved",
        RowKind::Orphaned => "Left without a maintainer",
        RowKind::Assignee => "Bugs go to somebody else",
        RowKind::HerdRemoved => "Herds removed",
        RowKind::MaintainerRemoved => "Maintainers removed",
        RowKind::MaintainerAdded => "Maintainers added",
        RowKind::Masked => "Masked",
        RowKind::Unmasked => "Unmasked",
        RowKind::RemovalDate => "Removal dates",
        RowKind::ProfileLine => "Lines of profiles",
        RowKind::HerdConverted => "Herds converted",
        RowKind::TypedProject => "Typed as a project",
        RowKind::TypedPerson => "Typed as a person",
        RowKind::Reference => "References",
        RowKind::Flag => "USE flags",
        RowKind::Upstream => "Upstream",
        RowKind::Text => "Texts",
        RowKind::Other => "Other changes",
    }
}
