//! The output of `--verbose`: what a run used, and what it skipped.

use std::path::Path;

use crate::files::tree::TreeKind;
use crate::plan::{Plan, RepoContext, Workspace};
use crate::settings::CONFIG_FILE;

pub(crate) fn sources(workspace: &Workspace) -> Vec<String> {
    workspace.repos.iter().flat_map(sources_of).collect()
}

fn sources_of(repo: &RepoContext) -> Vec<String> {
    let root = repo.tree.root.display();
    let mut lines = vec![match repo.tree.kind {
        TreeKind::Repository => format!("repository: {root}"),
        TreeKind::Unnamed | TreeKind::LoneFiles => format!("not a repository: {root}"),
    }];
    lines.push(match &repo.settings.config_file {
        Some(path) => format!("config: {}", path.display()),
        None => format!("config: the defaults, because there is no {CONFIG_FILE}"),
    });
    for master in &repo.facts.masters.found {
        lines.push(format!("using {}", master.describe_as_master()));
    }
    for name in &repo.facts.masters.missing {
        lines.push(format!("the master `{name}` was not found"));
    }
    match repo.facts.projects() {
        Ok(projects) => {
            lines.extend(
                projects
                    .files
                    .iter()
                    .map(|file| format!("projects: {}", file.display())),
            );
            if !projects.is_complete {
                lines.push(
                    "projects: the built-in list, because a projects.xml or a master is missing"
                        .into(),
                );
            }
        }
        // An error in the project list ends the run only if a rule needs that list.
        Err(error) => lines.push(format!("projects: {error}")),
    }
    lines
}

pub(crate) fn skipped(workspace: &Workspace, plan: &Plan) -> Vec<String> {
    let mut lines = Vec::new();
    let mut add =
        |path: &Path, reason: &str| lines.push(format!("skipped {}: {reason}", path.display()));
    for path in &workspace.foreign {
        add(
            path,
            "it is not a package.mask, or the metadata.xml of a category or package",
        );
    }
    for path in &workspace.links {
        add(
            path,
            "it is a symbolic link, or is reached through a symbolic link",
        );
    }
    for repo in &workspace.repos {
        for target in &repo.excluded {
            add(
                &repo.shown(&target.path),
                "it matches `exclude` in the config file",
            );
        }
    }
    for path in &plan.report.skipped {
        add(path, "it is not a regular file");
    }
    for path in &plan.report.templates {
        add(
            path,
            "it is treated as a template, because it describes a package but is not inside a category",
        );
    }
    for path in &plan.report.unexamined {
        add(path, "none of the selected rules applies to it");
    }
    lines
}
