//! The built-in tables of Gentoo's projects and herds, which serve where no `projects.xml` is at hand.

use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Debug, Clone, Copy)]
pub struct TableProject {
    pub email: &'static str,
    pub name: &'static str,
    pub is_current: bool,
}

fn rows(table: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    table.lines().skip(1).filter_map(|row| row.split_once('\t'))
}

static PROJECTS: LazyLock<HashMap<&str, TableProject>> = LazyLock::new(|| {
    let project = |(email, rest): (&'static str, &'static str)| {
        let (status, name) = rest.split_once('\t')?;
        Some((
            email,
            TableProject {
                email,
                name,
                is_current: status == "current",
            },
        ))
    };
    rows(include_str!("../../rules/data/gentoo-projects.tsv"))
        .filter_map(project)
        .collect()
});

static HERDS: LazyLock<HashMap<&str, &str>> =
    LazyLock::new(|| rows(include_str!("../../rules/data/gentoo-herds.tsv")).collect());

pub fn project(email: &str) -> Option<TableProject> {
    PROJECTS.get(super::fold(email).as_ref()).copied()
}

/// What became of a herd.
#[derive(Debug, Clone, Copy)]
pub enum Fate {
    Project(&'static str),
    Disbanded,
}

pub fn herd(name: &str) -> Option<Fate> {
    HERDS.get(super::fold(name).as_ref()).map(|&email| {
        if email == "-" {
            Fate::Disbanded
        } else {
            Fate::Project(email)
        }
    })
}

pub fn herd_names<'a>() -> impl Iterator<Item = &'a str> {
    HERDS.keys().copied()
}
