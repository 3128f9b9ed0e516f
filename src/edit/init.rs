//! The config file that `glepfix init` writes, and the lines that it prints for a hook and for CI.

use anyhow::{Context, Result};

use crate::git;
use crate::plan::{Plan, Request, Workspace};
use crate::rules;
use crate::settings::{CONFIG_FILE, Choices};
use crate::view::options::Strictness;

const HOOK: &str = r"To check each commit, save this as .git/hooks/pre-commit and make it executable:

#!/bin/sh
exec glepfix --check --staged --fail-on warning

If you use the pre-commit tool, put this into .pre-commit-config.yaml instead:

repos:
  - repo: local
    hooks:
      - id: glepfix
        name: glepfix
        entry: glepfix --staged --pre-commit --write --exit-non-zero-on-fix --fail-on warning
        language: system
        always_run: true
        require_serial: true
";

/// `init` leaves these rules off: they are only suggestions, and would produce most of the findings.
const SUGGESTING_RULES: [&str; 2] = ["ebuild-remote-id", "ebuild-repeated-text"];

/// What `init` has learnt of a repository.
pub(crate) struct Setup {
    is_gentoo: bool,
    master_names: Vec<String>,
    has_removals_without_bugs: bool,
    signs_off: bool,
}

impl Setup {
    /// Inspects the repository, which `open` opens with the `Choices` passed to it.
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
            signs_off: git::commits_are_signed_off(&own.root),
            has_removals_without_bugs: left(&strict)? > left(&removals(true)?)?,
        })
    }

    pub(crate) fn config(&self) -> String {
        let mut text = String::from(
            "# Settings for glepfix. Each key is an option that `glepfix --help` explains.\n\n\
             # Fix only real problems. To also format every file, use \"canonical\".\n\
             style = \"lenient\"\n\n\
             # Run these rules in addition to the default ones. `glepfix rules` lists all.\n",
        );
        let mut selected: Vec<&str> = rules::all()
            .map(|rule| rule.name)
            .filter(|name| name.starts_with("ebuild-") && !SUGGESTING_RULES.contains(name))
            .collect();
        selected.extend(["missing", "moved", "profile", "updates", "use"]);
        // pkgcheck asks for `proxied=` only in ::gentoo.
        if self.is_gentoo {
            selected.push("proxied");
        }
        text += "extend-select = [\n";
        for name in selected {
            text.extend(["    \"", name, "\",\n"]);
        }
        text.extend([
            "]\n# These rules only make suggestions: ",
            &SUGGESTING_RULES.join(", "),
            "\n",
        ]);
        if self.has_removals_without_bugs && !self.is_gentoo {
            text += "\n# Last rites in this repository do not need a bug number.\nallow-removal-without-bug = true\n";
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
            commands.push("# Also clone each of the other masters, to ../NAME.");
        }
        commands.push("glepfix --check --require-masters");
        let signoff = if self.signs_off { " --signoff" } else { "" };
        format!(
            "To commit the settings and then the fixes, run:\n\n\
             git add {CONFIG_FILE}\n\
             git commit{signoff} -m 'metadata: add glepfix.toml' {CONFIG_FILE}\n\
             glepfix --commit --commit-by run{signoff}\n\n\
             {HOOK}\nIn CI, run:\n\n{}\n",
            commands.join("\n")
        )
    }
}
