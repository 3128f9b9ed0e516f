//! The output of `glepfix maintainer show`.

use std::io::{self, Write};

use serde::Serialize;

use super::json;
use crate::query::assignment::{BugAssignment, Responsible};
use crate::settings::OutputFormat;
use crate::text::printable;

pub(crate) fn write(
    out: &mut dyn Write,
    assignments: &[BugAssignment],
    format: OutputFormat,
) -> io::Result<()> {
    if format == OutputFormat::Json {
        return json::write_array(out, assignments.iter().map(record));
    }
    for line in assignments.iter().flat_map(lines) {
        writeln!(out, "{}", printable::text(&line))?;
    }
    Ok(())
}

#[derive(Serialize)]
struct AssignmentRecord<'a> {
    assignee: Option<&'a str>,
    cc: Vec<&'a str>,
    herds: &'a [String],
    maintainers: Vec<MaintainerRecord<'a>>,
    package: &'a str,
}

#[derive(Serialize)]
struct MaintainerRecord<'a> {
    email: &'a str,
    name: Option<&'a str>,
    restrict: Option<&'a str>,
    #[serde(rename = "type")]
    kind: &'a str,
}

fn record(assignment: &BugAssignment) -> AssignmentRecord<'_> {
    let maintainers = &assignment.maintainers;
    let mut addresses = maintainers.iter().map(|found| found.contact.email.as_str());
    AssignmentRecord {
        assignee: addresses.next().or(assignment.fallback),
        cc: addresses.collect(),
        herds: &assignment.herds,
        maintainers: maintainers.iter().map(maintainer_record).collect(),
        package: &assignment.package,
    }
}

fn maintainer_record(maintainer: &Responsible) -> MaintainerRecord<'_> {
    MaintainerRecord {
        email: &maintainer.contact.email,
        name: maintainer.contact.name.as_deref(),
        restrict: maintainer.restrict.as_deref(),
        kind: maintainer.kind.as_str(),
    }
}

fn lines(assignment: &BugAssignment) -> Vec<String> {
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
