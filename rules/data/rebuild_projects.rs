//! `cargo run --example rebuild-projects -- PROJECTS_XML` brings `gentoo-projects.tsv` up to date.
//! A project that the file no longer lists stays in the table as a former one, so that it is never taken for a person.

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
    let former = old.lines().skip(1).filter_map(|row| {
        Some((
            row.split_once('\t')?.0.to_owned(),
            format!("former\t{}", row.rsplit_once('\t')?.1),
        ))
    });
    let current = read_projects(projects_xml)?;
    ensure!(!current.is_empty(), "the file lists no project");
    let rows: BTreeMap<String, String> = former
        .chain(
            current
                .into_iter()
                .map(|(email, name)| (email, format!("current\t{name}"))),
        )
        .collect();
    Ok(rows.iter().fold(
        "email\tstatus\tname\n".into(),
        |table: String, (email, rest)| table + email + "\t" + rest + "\n",
    ))
}

/// The address, in lower case, and the name of each project.
fn read_projects(projects_xml: impl Read) -> Result<Vec<(String, String)>> {
    let (mut projects, mut path, mut fields) =
        (Vec::new(), Vec::new(), BTreeMap::<String, String>::new());
    for event in EventReader::new(projects_xml) {
        match event? {
            XmlEvent::StartElement { name, .. } => path.push(name.local_name),
            XmlEvent::Characters(text) | XmlEvent::CData(text) if path.len() == 3 => {
                *fields.entry(path[2].clone()).or_default() += &text
            }
            XmlEvent::EndElement { .. } => {
                if path == ["projects", "project"] {
                    let field = |name: &str| {
                        Some(
                            fields
                                .get(name)?
                                .split_whitespace()
                                .collect::<Vec<_>>()
                                .join(" "),
                        )
                    };
                    let (email, name) = field("email")
                        .zip(field("name"))
                        .context("a project has no address or no name")?;
                    projects.push((email.to_lowercase(), name));
                    fields.clear();
                }
                path.pop();
            }
            _ => {}
        }
    }
    Ok(projects)
}

#[test]
fn projects_come_go_and_return() {
    let old =
        "email\tstatus\tname\nback@example.org\tformer\tOld\ngone@example.org\tcurrent\tGone\n";
    let member = "<member><email>ann@example.org</email><name>Ann</name></member>";
    let xml = format!(
        "<projects><project><email>New@example.org</email><name>A &amp;\n B</name>{member}</project><project><email>back@example.org</email><name>Back</name></project></projects>"
    );
    let new = "email\tstatus\tname\nback@example.org\tcurrent\tBack\ngone@example.org\tformer\tGone\nnew@example.org\tcurrent\tA & B\n";
    assert_eq!(rebuild(old, xml.as_bytes()).unwrap(), new);
    assert!(rebuild(old, &b"<herds/>"[..]).is_err());
}
