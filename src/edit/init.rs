//! The config file that `glepfix init` writes, and the lines that it prints for a hook and for CI.

use anyhow::{Context, Result};

use crate::plan::{Plan, Request, Workspace};
use crate::settings::Choices;
use crate::view::options::Strictness;

const HOOK: &str = r"As a hook, in .pre-commit-config.yaml:

repos:
  - repo: local
    hooks:
      - id: glepfix
        name: glepfix
        entry: glepfix --write --exit-non-zero-on-fix --fail-on warning
        language: system
        files: (^|/)(metadata\.xml|[^/]+\.(ebuild|eclass)|sets/.+|profiles/updates/[^/]+|metadata/projects\.xml|profiles/(.+/)?(packages|(package|use)\.[a-z._]+)(/.+)?)$
        require_serial: true
";

/// What `init` has learnt of a repository.
pub(crate) struct Setup {
    is_gentoo: bool,
    master_names: Vec<String>,
    has_removals_without_bugs: bool,
}

impl Setup {
    /// `open` opens the repository with some choices.
    pub(crate) fn suiting(
        given: &Choices,
        open: &dyn Fn(&Choices) -> Result<Workspace>,
        request: Request,
    ) -> Result<Self> {
        let removals = |allow_removal_without_bug| -> Result<Workspace> {
            let select = "mask-removal".parse().map_err(anyhow::Error::msg)?;
            open(&Choices {
                select: Some(vec![select]),
                style: Some(Strictness::Lenient),
                allow_removal_without_bug,
                ..given.clone()
            })
        };
        let left = |workspace: &Workspace| -> Result<usize> {
            let plan = Plan::new(workspace, None, request)?;
            Ok(plan
                .report
                .diagnostics
                .iter()
                .filter(|diagnostic| !diagnostic.is_planned())
                .count())
        };
        let strict = removals(false)?;
        let own = strict
            .repos
            .first()
            .and_then(|repo| repo.facts.own.as_ref())
            .context("the repository has gone")?;
        Ok(Self {
            is_gentoo: own.is_gentoo(),
            master_names: own.master_names.clone(),
            has_removals_without_bugs: left(&strict)? > left(&removals(true)?)?,
        })
    }

    pub(crate) fn config(&self) -> String {
        let mut text = String::from(
            "# Settings for glepfix. `glepfix --help` explains the option of each name.\n\n\
             # Mend faults, and leave matters of taste alone. \"canonical\" formats every file.\n\
             style = \"lenient\"\n\n\
             # Rules that are off by default; `glepfix rules` lists them.\n",
        );
        // pkgcheck asks for `proxied=` only in ::gentoo.
        let proxied = if self.is_gentoo { ", \"proxied\"" } else { "" };
        text.extend([
            "extend-select = [\"ebuild\", \"missing\", \"moved\", \"profile\", \"updates\", \"use\"",
            proxied,
            "]\n",
        ]);
        if self.has_removals_without_bugs && !self.is_gentoo {
            text += "\n# Last rites in this repository need not name a bug.\nallow-removal-without-bug = true\n";
        }
        text
    }

    pub(crate) fn recipes(&self) -> String {
        let mut commands = Vec::new();
        if self.master_names.iter().any(|name| name == "gentoo") {
            commands
                .push("git clone --depth 1 https://github.com/gentoo-mirror/gentoo.git ../gentoo");
        }
        if self.master_names.iter().any(|name| name != "gentoo") {
            commands.push("# Also clone each other master beside this repository, under its name.");
        }
        commands.push("glepfix --check --require-masters");
        format!(
            "To mend what it finds in one commit:\n\nglepfix --commit --commit-by run\n\n{HOOK}\nIn CI:\n\n{}\n",
            commands.join("\n")
        )
    }
}
