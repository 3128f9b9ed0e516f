//! The output of `glepfix maintainer show`.

use std::io::{self, Write};

use super::json::{self, Json};
use crate::plan::assignment::{Assignment, Responsible};
use crate::settings::OutputFormat;
use crate::text::printable;

pub(crate) fn write(
    out: &mut dyn Write,
    assignments: &[Assignment],
    format: OutputFormat,
) -> io::Result<()> {
    if format == OutputFormat::Json {
        return json::write_array(out, &mut assignments.iter().map(record));
    }
    for line in assignments.iter().flat_map(lines) {
        writeln!(out, "{}", printable::text(&line))?;
    }
    Ok(())
}

fn record(assignment: &Assignment) -> Json<'_> {
    let mut addresses = assignment
        .maintainers
        .iter()
        .map(|found| found.contact.email.as_str());
    let assignee = addresses.next().or(assignment.fallback);
    Json::Object(vec![
        ("assignee", assignee.into()),
        ("cc", Json::Array(addresses.map(Into::into).collect())),
        (
            "herds",
            Json::Array(
                assignment
                    .herds
                    .iter()
                    .map(|herd| herd.as_str().into())
                    .collect(),
            ),
        ),
        (
            "maintainers",
            Json::Array(assignment.maintainers.iter().map(details).collect()),
        ),
        ("package", assignment.package.as_str().into()),
    ])
}

fn details(maintainer: &Responsible) -> Json<'_> {
    Json::Object(vec![
        ("email", maintainer.contact.email.as_str().into()),
        ("name", maintainer.contact.name.as_deref().into()),
        ("restrict", maintainer.restrict.as_deref().into()),
        ("type", maintainer.kind.as_str().into()),
    ])
}

fn lines(assignment: &Assignment) -> Vec<String> {
    let mut maintainers = assignment.maintainers.iter().map(describe);
    let nobody = assignment.fallback.unwrap_or("nobody (maintainer-needed)");
    let assignee = maintainers.next().unwrap_or_else(|| nobody.into());
    let mut lines = vec![
        assignment.package.clone(),
        format!("  assignee: {assignee}"),
    ];
    for maintainer in maintainers {
        lines.push(format!("  cc:       {maintainer}"));
    }
    for herd in &assignment.herds {
        lines.push(format!("  herd:     {herd}"));
    }
    lines
}

fn describe(maintainer: &Responsible) -> String {
    let mut text = maintainer.contact.email.clone();
    if let Some(name) = &maintainer.contact.name {
        text.extend([" (", name, ")"]);
    }
    if let Some(restrict) = &maintainer.restrict {
        text.extend([", for ", restrict]);
    }
    text
}
