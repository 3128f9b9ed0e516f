//! `cargo run --example rebuild-projects -- PROJECTS_XML` brings `gentoo-projects.tsv` up to date.
//! A project that `PROJECTS_XML` no longer lists is kept as `former`, so it is never taken for a person.

use std::collections::BTreeMap;
use std::io::Read;

use anyhow::{Context, Result, ensure};
use xml::reader::{EventReader, XmlEvent};

const TABLE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/rules/data/gentoo-projects.tsv"
);

fn main() -> Result<()> {
    let path = std::env::args_os()
        .nth(1)
        .context("give the path of ::gentoo's metadata/projects.xml")?;
    let file =
        std::fs::File::open(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let table = rebuild(
        &std::fs::read_to_string(TABLE)?,
        std::io::BufReader::new(file),
    )?;
    std::fs::write(TABLE, &table)?;
    println!(
        "{TABLE} has {} current and {} former projects",
        table.matches("\tcurrent\t").count(),
        table.matches("\tformer\t").count()
    );
    Ok(())
}

fn rebuild(old: &str, projects_xml: impl Read) -> Result<String> {
    let mut rows = BTreeMap::new();
    for row in old.lines().skip(1) {
        if let [email, _status, name] = row.split('\t').collect::<Vec<_>>()[..] {
            rows.insert(email.to_owned(), format!("{email}\tformer\t{name}\n"));
        }
    }
    let current = read_projects(projects_xml)?;
    ensure!(!current.is_empty(), "the file does not list any projects");
    for Project { email, name } in current {
        rows.insert(email.clone(), format!("{email}\tcurrent\t{name}\n"));
    }
    let mut table = String::from("email\tstatus\tname\n");
    table.extend(rows.into_values());
    Ok(table)
}

struct Project {
    /// The address in lower case.
    email: String,
    name: String,
}

fn read_projects(projects_xml: impl Read) -> Result<Vec<Project>> {
    let mut projects = Vec::new();
    let mut open_elements = Vec::new();
    let mut fields = BTreeMap::<String, String>::new();
    for event in EventReader::new(projects_xml) {
        match event? {
            XmlEvent::StartElement { name, .. } => open_elements.push(name.local_name),
            XmlEvent::Characters(text) | XmlEvent::CData(text) => {
                if let [_root, _project, field] = &open_elements[..] {
                    *fields.entry(field.clone()).or_default() += &text;
                }
            }
            XmlEvent::EndElement { .. } => {
                if open_elements == ["projects", "project"] {
                    let email = fields.get("email").context("a project has no address")?;
                    let name = fields.get("name").context("a project has no name")?;
                    projects.push(Project {
                        email: email.trim().to_lowercase(),
                        name: name.split_whitespace().collect::<Vec<_>>().join(" "),
                    });
                    fields.clear();
                }
                open_elements.pop();
            }
            _ => {}
        }
    }
    Ok(projects)
}

#[test]
fn projects_come_go_and_return() {
    let old = "email\tstatus\tname\nback@example.org\tformer\tOld\n\
               gone@example.org\tcurrent\tGone\n";
    let member = "<member><email>ann@example.org</email><name>Ann</name></member>";
    let xml = format!(
        "<projects><project><email>New@example.org</email><name>A &amp;\n B</name>{member}</project>\
         <project><email>back@example.org</email><name>Back</name></project></projects>"
    );
    let new = "email\tstatus\tname\nback@example.org\tcurrent\tBack\n\
               gone@example.org\tformer\tGone\nnew@example.org\tcurrent\tA & B\n";
    assert_eq!(rebuild(old, xml.as_bytes()).unwrap(), new);
    assert!(rebuild(old, &b"<herds/>"[..]).is_err());
}
