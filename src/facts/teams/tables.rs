//! The built-in tables of Gentoo's projects and herds, for when no `projects.xml` is available.
//! `rules/data/README.md` says how they were made.

use std::sync::LazyLock;

use foldhash::HashMap;

use crate::syntax::address::normalize_name;

#[derive(Debug, Clone, Copy)]
pub(crate) struct TableProject {
    pub(crate) email: &'static str,
    pub(crate) name: &'static str,
    pub(crate) is_current: bool,
}

/// What became of a herd.
#[derive(Debug, Clone, Copy)]
pub(crate) enum HerdOutcome {
    Project(&'static str),
    Disbanded,
}

static PROJECTS: LazyLock<HashMap<&str, TableProject>> = LazyLock::new(|| {
    let mut projects = HashMap::default();
    for row in include_str!("../../../rules/data/gentoo-projects.tsv")
        .lines()
        .skip(1)
    {
        let (email, rest) = row.split_once('\t').expect("a row has three columns");
        let (status, name) = rest.split_once('\t').expect("a row has three columns");
        projects.insert(
            email,
            TableProject {
                email,
                name,
                is_current: status == "current",
            },
        );
    }
    projects
});

static HERDS: LazyLock<HashMap<&str, HerdOutcome>> = LazyLock::new(|| {
    let mut herds = HashMap::default();
    for row in include_str!("../../../rules/data/gentoo-herds.tsv")
        .lines()
        .skip(1)
    {
        let (name, email) = row.split_once('\t').expect("a row has two columns");
        let outcome = if email == "-" {
            HerdOutcome::Disbanded
        } else {
            HerdOutcome::Project(email)
        };
        herds.insert(name, outcome);
    }
    herds
});

pub(crate) fn project(email: &str) -> Option<TableProject> {
    PROJECTS.get(normalize_name(email).as_ref()).copied()
}

pub(crate) fn herd(name: &str) -> Option<HerdOutcome> {
    HERDS.get(normalize_name(name).as_ref()).copied()
}

pub(crate) fn herd_names<'a>() -> impl Iterator<Item = &'a str> {
    HERDS.keys().copied()
}
