//! The output of `glepfix mask show`.

use std::io::{self, Write};

use super::json::{self, Json};
use crate::plan::mask_entries::MaskEntry;
use crate::settings::OutputFormat;
use crate::text::printable;

pub(crate) fn write(
    out: &mut dyn Write,
    entries: &[MaskEntry],
    format: OutputFormat,
) -> io::Result<()> {
    if format == OutputFormat::Json {
        return json::write_array(out, &mut entries.iter().map(as_json));
    }
    for (index, entry) in entries.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_text(out, entry)?;
    }
    Ok(())
}

fn write_text(out: &mut dyn Write, entry: &MaskEntry) -> io::Result<()> {
    for atom in &entry.atoms {
        writeln!(out, "{}", printable::text(atom))?;
    }
    let bugs: Vec<String> = entry
        .bugs
        .iter()
        .map(|number| format!("#{number}"))
        .collect();
    let fields = [
        ("author:", entry.author.clone().unwrap_or_default()),
        (
            "date:",
            entry.date.map(|day| day.to_string()).unwrap_or_default(),
        ),
        ("reason:", entry.reason.clone()),
        (
            "removal:",
            entry.removal.map(|day| day.to_string()).unwrap_or_default(),
        ),
        ("bugs:", bugs.join(", ")),
    ];
    for (mut label, text) in fields {
        for line in text.lines().filter(|line| !line.is_empty()) {
            writeln!(out, "  {label:9}{}", printable::text(line))?;
            label = "";
        }
    }
    Ok(())
}

fn as_json(entry: &MaskEntry) -> Json<'_> {
    let date = |day: Option<jiff::civil::Date>| {
        day.map_or(Json::Null, |day| Json::Text(day.to_string().into()))
    };
    Json::Object(vec![
        ("path", entry.path.as_str().into()),
        ("line", entry.line.into()),
        (
            "atoms",
            Json::Array(
                entry
                    .atoms
                    .iter()
                    .map(|atom| atom.as_str().into())
                    .collect(),
            ),
        ),
        ("author", entry.author.as_deref().into()),
        ("date", date(entry.date)),
        ("reason", entry.reason.as_str().into()),
        ("removal", date(entry.removal)),
        (
            "bugs",
            Json::Array(entry.bugs.iter().map(|&number| number.into()).collect()),
        ),
    ])
}
