//! The output of `glepfix maintainer show`.

use std::io::{self, Write};

use serde::Serialize;

use super::json;
use crate::messages::printable;
use crate::settings::OutputFormat;
use crate::show::assignment::{BugAssignment, Responsible};
use crate::syntax::maintainer::Contact;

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
        cc: addresses
            .chain(
                assignment
                    .upstream_cc
                    .iter()
                    .map(|contact| contact.email.as_str()),
            )
            .collect(),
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
    for contact in &assignment.upstream_cc {
        lines.push(format!(
            "  cc:       {}, upstream",
            describe_contact(contact)
        ));
    }
    for herd in &assignment.herds {
        lines.push(format!("  herd:     {herd}"));
    }
    lines
}

fn describe_contact(contact: &Contact) -> String {
    match &contact.name {
        Some(name) => format!("{} ({name})", contact.email),
        None => contact.email.clone(),
    }
}

fn describe(maintainer: &Responsible) -> String {
    let mut text = describe_contact(&maintainer.contact);
    if let Some(restrict) = &maintainer.restrict {
        text.extend([", for ", restrict]);
    }
    text
}
