//! What a page says, in any format: a first line, and a section for each kind of row.

use std::path::Path;
use std::str::FromStr;

use foldhash::HashSet;

use super::label::{Length, escaped, label};
use crate::messages::printable::{self, count};
use crate::messages::suggest;
use crate::review::{Review, Row, RowKind};

const MAX_ROWS: usize = 10;
const MAX_PLACES: usize = 3;
const SHORT_ID_LENGTH: usize = 7;
const NOT_COMPARED: &str = "not-compared";

/// A value of `--kind`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ShownKind {
    Rows(RowKind),
    NotCompared,
}

impl ShownKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Rows(kind) => kind.name(),
            Self::NotCompared => NOT_COMPARED,
        }
    }
}

impl FromStr for ShownKind {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let rows = RowKind::NAMES.map(|(_, kind)| Self::Rows(kind));
        let all = rows.into_iter().chain([Self::NotCompared]);
        all.clone()
            .find(|kind| kind.name() == text.trim())
            .ok_or_else(|| {
                let names: Vec<&str> = all.map(Self::name).collect();
                let advice = suggest::advice(
                    text,
                    names.iter().copied(),
                    &format!("use one of {}", names.join(", ")),
                );
                format!("there is no kind `{text}`; {advice}")
            })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PageOptions<'a> {
    /// The values of `--kind`. If empty, every kind is shown.
    pub(crate) kinds: &'a [ShownKind],
    pub(crate) is_verbose: bool,
}

impl PageOptions<'_> {
    pub(super) fn shows(self, kind: ShownKind) -> bool {
        self.kinds.is_empty() || self.kinds.contains(&kind)
    }

    fn max_rows(self) -> usize {
        if self.is_verbose || !self.kinds.is_empty() {
            usize::MAX
        } else {
            MAX_ROWS
        }
    }
}

pub(super) struct PageSection {
    pub(super) kind: ShownKind,
    /// Contains no text from the repository, so it needs no escaping.
    pub(super) heading: String,
    pub(super) rows: Vec<PageRow>,
    /// The number of rows that are left out.
    pub(super) more: usize,
}

/// `label` and `places` are text from the repository, with invisible characters escaped.
pub(super) struct PageRow {
    /// `None` in a section that only lists packages or files.
    pub(super) label: Option<String>,
    /// The packages or files. Empty if there are too many to list.
    pub(super) places: Vec<String>,
    /// Such as "187 packages", if the row has more than `MAX_PLACES` places.
    pub(super) total: Option<String>,
}

/// `quote` marks the commit's id as code.
pub(super) fn first_line(review: &Review, quote: fn(&str) -> String) -> String {
    let base = quote(review.base.get(..SHORT_ID_LENGTH).unwrap_or(&review.base));
    let mut line = match review.files {
        0 => format!("No file has changed since {base}."),
        1 => format!("1 file has changed since {base}."),
        files => format!("{files} files have changed since {base}."),
    };
    match review.layout_only {
        0 => {}
        1 => line += " 1 file differs only in layout.",
        files => line.extend([" ", &files.to_string(), " files differ only in layout."]),
    }
    match review.renewed_manifests {
        0 => {}
        1 => line += " 1 file is a correctly updated Manifest.",
        manifests => line.extend([
            " ",
            &manifests.to_string(),
            " files are correctly updated Manifests.",
        ]),
    }
    if review.has_uncommitted_changes {
        line += " The work tree has uncommitted changes.";
    }
    line
}

pub(super) fn sections(review: &Review, options: PageOptions) -> Vec<PageSection> {
    let mut sections = Vec::new();
    for rows in review
        .rows
        .chunk_by(|one, next| one.effect.kind == next.effect.kind)
    {
        let kind = rows[0].effect.kind;
        if options.shows(ShownKind::Rows(kind)) {
            sections.push(section_of(kind, rows, options));
        }
    }
    if !review.not_compared.is_empty() && options.shows(ShownKind::NotCompared) {
        let paths: Vec<&Path> = review.not_compared.iter().map(AsRef::as_ref).collect();
        sections.push(list(
            ShownKind::NotCompared,
            "Not compared",
            "file",
            &paths,
            options,
        ));
    }
    sections
}

fn list(
    kind: ShownKind,
    title: &str,
    noun: &str,
    paths: &[&Path],
    options: PageOptions,
) -> PageSection {
    let shown = paths.iter().take(options.max_rows());
    let rows: Vec<PageRow> = shown
        .map(|path| PageRow {
            label: None,
            places: vec![name_of(path)],
            total: None,
        })
        .collect();
    PageSection {
        kind,
        heading: format!("{title}: {}", count(paths.len(), noun)),
        more: paths.len() - rows.len(),
        rows,
    }
}

fn section_of(kind: RowKind, rows: &[Row], options: PageOptions) -> PageSection {
    let title = title(kind);
    if kind.is_for_each_package() && kind != RowKind::Unreadable {
        let places: Vec<&Path> = rows.iter().flat_map(places_of).collect();
        return list(ShownKind::Rows(kind), title, "package", &places, options);
    }
    let places = count_of(&rows.iter().flat_map(places_of).collect(), rows);
    let heading = match kind {
        RowKind::PackageMoved => format!("{title}: {}", rows.len()),
        RowKind::Unreadable | RowKind::Assignee => format!("{title}: {places}"),
        _ => format!("{title}: {}, in {places}", rows.len()),
    };
    let shown: Vec<PageRow> = rows
        .iter()
        .take(options.max_rows())
        .map(|row| page_row(row, options))
        .collect();
    PageSection {
        kind: ShownKind::Rows(kind),
        heading,
        more: rows.len() - shown.len(),
        rows: shown,
    }
}

fn page_row(row: &Row, options: PageOptions) -> PageRow {
    let length = if options.is_verbose {
        Length::Whole
    } else {
        Length::Short
    };
    let mut places = places_of(row);
    let is_many = places.len() > MAX_PLACES;
    let total =
        is_many.then(|| count_of(&places.iter().copied().collect(), std::slice::from_ref(row)));
    // The label of a move already names both packages.
    if row.effect.kind == RowKind::PackageMoved || (is_many && !options.is_verbose) {
        places.clear();
    }
    PageRow {
        label: Some(label(&row.effect, length)),
        places: places.into_iter().map(name_of).collect(),
        total,
    }
}

/// The packages of a row, and the row's files that belong to no package.
fn places_of(row: &Row) -> Vec<&Path> {
    let names_files = row.effect.kind == RowKind::Unreadable;
    let mut places: Vec<&Path> = row
        .paths
        .iter()
        .map(|path| {
            Row::package_of(path)
                .filter(|_| !names_files)
                .unwrap_or(path)
        })
        .collect();
    places.dedup();
    places
}

fn count_of(places: &HashSet<&Path>, rows: &[Row]) -> String {
    let mut paths = rows.iter().flat_map(|row| &row.paths);
    let has_plain_file = paths.any(|path| places.contains(&**path));
    count(
        places.len(),
        if has_plain_file { "file" } else { "package" },
    )
}

fn name_of(path: &Path) -> String {
    escaped(&printable::lossless(path.as_os_str().as_encoded_bytes()))
}

fn title(kind: RowKind) -> &'static str {
    match kind {
        RowKind::Unreadable => "Cannot be parsed",
        RowKind::PackageRemoved => "Removed",
        RowKind::PackageAdded => "Added",
        RowKind::PackageMoved => "Packages moved",
        RowKind::Orphaned => "Left without a maintainer",
        RowKind::Assignee => "Bug assignee changed",
        RowKind::HerdRemoved => "Herds removed",
        RowKind::MaintainerRemoved => "Maintainers removed",
        RowKind::MaintainerAdded => "Maintainers added",
        RowKind::Masked => "Atoms masked",
        RowKind::Unmasked => "Atoms unmasked",
        RowKind::RemovalDate => "Removal dates changed",
        RowKind::ProfileLine => "Profile lines changed",
        RowKind::HerdConverted => "Herds converted",
        RowKind::TypedProject => "Maintainers marked as a project",
        RowKind::TypedPerson => "Maintainers marked as a person",
        RowKind::Reference => "Package and category references changed",
        RowKind::Flag => "USE flag descriptions changed",
        RowKind::Upstream => "Upstream information changed",
        RowKind::Text => "Descriptions and comments changed",
        RowKind::Other => "Other changes",
    }
}
