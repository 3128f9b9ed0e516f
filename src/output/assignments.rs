//! The output of `glepfix maintainer show`.

use std::io::{self, Write};

use serde_json::json;

use super::structured::write_array;
use crate::plan::assignment::{Assignment, Responsible};
use crate::printable;
use crate::settings::OutputFormat;

pub fn write(
    out: &mut dyn Write,
    assignments: &[Assignment],
    format: OutputFormat,
) -> io::Result<()> {
    match format {
        OutputFormat::Json => write_array(out, assignments.iter().map(record)),
        _ => assignments
            .iter()
            .flat_map(lines)
            .try_for_each(|line| writeln!(out, "{}", printable::text(&line))),
    }
}

fn record(assignment: &Assignment) -> serde_json::Value {
    let mut addresses = assignment
        .maintainers
        .iter()
        .map(|found| found.email.as_str());
    let details = |found: &Responsible| json!({ "email": found.email, "name": found.name, "type": found.kind.as_str(), "restrict": found.restrict });
    json!({
        "package": assignment.package,
        "assignee": addresses.next().or(assignment.fallback),
        "cc": addresses.collect::<Vec<_>>(),
        "maintainers": assignment.maintainers.iter().map(details).collect::<Vec<_>>(),
        "herds": assignment.herds,
    })
}

fn lines(assignment: &Assignment) -> Vec<String> {
    let describe = |found: &Responsible| {
        let name = found
            .name
            .as_ref()
            .map(|name| format!(" ({name})"))
            .unwrap_or_default();
        format!(
            "{}{name}{}",
            found.email,
            found
                .restrict
                .as_ref()
                .map(|restrict| format!(", for {restrict}"))
                .unwrap_or_default()
        )
    };
    let mut maintainers = assignment.maintainers.iter().map(describe);
    let assignee = maintainers.next().unwrap_or_else(|| {
        assignment
            .fallback
            .unwrap_or("nobody (maintainer-needed)")
            .into()
    });
    let further = maintainers.map(|text| format!("  cc:       {text}")).chain(
        assignment
            .herds
            .iter()
            .map(|herd| format!("  herd:     {herd}")),
    );
    [
        assignment.package.clone(),
        format!("  assignee: {assignee}"),
    ]
    .into_iter()
    .chain(further)
    .collect()
}
