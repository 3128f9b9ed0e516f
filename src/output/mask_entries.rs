//! The output of `glepfix mask show`.

use std::io::{self, Write};

use super::json;
use crate::messages::printable;
use crate::settings::OutputFormat;
use crate::show::mask_entries::MaskEntry;

pub(crate) fn write(
    out: &mut dyn Write,
    entries: &[MaskEntry],
    format: OutputFormat,
    names_files: bool,
) -> io::Result<()> {
    if format == OutputFormat::Json {
        return json::write_array(out, entries);
    }
    for (index, entry) in entries.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_text(out, entry)?;
        if names_files {
            writeln!(
                out,
                "  {:9}{}:{}",
                "file:",
                printable::text(&entry.path),
                entry.line
            )?;
        }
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
