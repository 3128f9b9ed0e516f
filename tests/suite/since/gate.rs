//! `--staged` and `--since` stop a commit for its own faults, and for no others.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::generate::Dice;
use crate::support::generate_trees::PACKAGES;
use crate::support::*;

const CHECK: &str = "--check --staged --fail-on warning --output-format concise";
const DEAD_REFERENCE: &str = "<longdescription><pkg>a/gone</pkg></longdescription>";

/// Shell commands, in which `$p` is a package's name without its category, and `$d` its directory.
const CHANGES: [&str; 10] = [
    "rm -rf $d",
    "[ ! -f $d/$p-1.ebuild ] || cp $d/$p-1.ebuild $d/$p-7.ebuild",
    "mkdir -p $d && echo IUSE=fresh >$d/$p-8.ebuild",
    "rm -f $d/$p-1.ebuild",
    "rm -f $d/metadata.xml",
    "glepfix maintainer add bo@example.org $d --write --no-manifest -q",
    "[ ! -f $d/metadata.xml ] || sed -i 's,</pkgmetadata>,<slots><slot name=\"9\"/></slots>&,' $d/metadata.xml",
    "printf '\\n# Why.\\n=%s-99\\n' $d >>profiles/base/package.mask",
    "echo IUSE=other >eclass/demo.eclass",
    "echo 'b - word' >profiles/use.desc",
];

/// A finding's file, or for an ebuild its package, with its rule and its words.
fn identity(finding: &Value) -> String {
    let path = finding["path"].as_str().unwrap();
    let place = if path.ends_with(".ebuild") {
        path.rsplit_once('/').unwrap().0
    } else {
        path
    };
    let problem = problem_of(finding);
    let words: String = problem
        .chars()
        .filter(|character| !character.is_ascii_digit())
        .collect();
    format!("{place} {} {} {words}", finding["rule"], finding["subject"])
}

fn by_identity(sandbox: &Sandbox, options: &str) -> BTreeMap<String, Value> {
    let command = format!("--check --select all --no-manifest --output-format json {options}");
    let findings = sandbox.run(&command).does_its_job().findings();
    findings
        .into_iter()
        .map(|finding| (identity(&finding), finding))
        .collect()
}

/// A full check creates or repairs such a file, and only then finds more in it.
fn has_no_usable_file(findings: &BTreeMap<String, Value>, path: &Value) -> bool {
    let is_about_whole_file =
        |finding: &Value| finding["rule"] == "missing-file" || finding["rule"] == "xml-syntax";
    findings
        .values()
        .any(|finding| finding["path"] == *path && is_about_whole_file(finding))
}

#[test]
fn a_commit_gets_each_finding_that_it_brings_and_no_old_one_without_a_safe_fix() {
    let (mut brought, mut hidden) = (0, 0);
    for seed in rounds(12) {
        let dice = &mut Dice::new(4200 + seed);
        let sandbox = dice.overlay();
        let before = by_identity(&sandbox, "");
        for _ in 0..8 {
            let mut script = String::from("git reset -q --hard && git clean -qfd");
            for _ in 0..=dice.below(3) {
                let change = CHANGES[dice.below(CHANGES.len())];
                script.extend([
                    "\np=p",
                    &dice.below(PACKAGES).to_string(),
                    "; d=app-misc/$p; ",
                    change,
                ]);
            }
            sandbox.shell(&format!("{script}\ngit add -A")).exits(0);
            let after = by_identity(&sandbox, "");
            let changed = sandbox.git("diff --cached --name-only --no-renames");
            for gate in ["--staged", "--since HEAD"] {
                let reported = by_identity(&sandbox, gate);
                for (identity, finding) in &after {
                    let is_changed = changed.lines().any(|path| finding["path"] == path);
                    let case = format!("seed {seed}, {gate}: {finding}\n{script}");
                    let is_about_file = finding["rule"] == "missing-file";
                    if !is_about_file && has_no_usable_file(&after, &finding["path"]) {
                        continue;
                    }
                    // No change touches profiles/updates. Its old faults only show when no fix hides them.
                    if !before.contains_key(identity) && finding["rule"] != "updates-syntax" {
                        brought += 1;
                        assert!(reported.contains_key(identity), "missed with {case}");
                    } else if finding["fix"] != "safe" || !is_changed {
                        hidden += usize::from(is_changed);
                        // A change may bring a second finding of the same words.
                        let is_second = identity.contains("slot")
                            || identity.contains("profiles/base/package.mask");
                        let is_fixed = reported
                            .get(identity)
                            .is_some_and(|own| own["fix"] == "safe");
                        assert!(
                            !reported.contains_key(identity) || is_second || is_fixed,
                            "old with {case}"
                        );
                    }
                }
            }
        }
    }
    assert!(
        brought > 20 && hidden > 20,
        "{brought} new and {hidden} old findings"
    );
}

#[test]
fn the_index_is_checked_whatever_the_work_tree_has() {
    for hiding in [
        "git sparse-checkout set metadata profiles",
        &format!("git update-index --assume-unchanged {DEMO} && git show HEAD:{DEMO} >{DEMO}"),
        &format!("git update-index --skip-worktree {DEMO} && rm {DEMO}"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.put_into_git().write(DEMO, package(HERD));
        sandbox.shell(&format!("git add -A && {hiding}")).exits(0);
        sandbox.run(CHECK).exits(1).prints("[herd]");
    }
    let sandbox = Sandbox::new();
    sandbox.put_into_git().git("config core.autocrlf true");
    sandbox
        .write(DEMO, package(PYTHON).replace('\n', "\r\n"))
        .git("add -A");
    sandbox
        .write("a/intended/metadata.xml", "")
        .git("add --intent-to-add a");
    sandbox
        .run(&format!("{CHECK} --select all --ignore ebuild"))
        .exits(0);
}

#[test]
fn a_merge_is_not_stopped_for_what_either_parent_had() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git().git("checkout -qb theirs");
    sandbox.write(DEMO, package(&format!("{HERD}\n{DEAD_REFERENCE}")));
    sandbox
        .git("commit -qam theirs && git checkout -q main && git commit -q --allow-empty -m mine");
    sandbox.script(
        "overlay/.git/hooks/pre-merge-commit",
        &format!("glepfix {CHECK}"),
    );
    sandbox.git(
        "merge -q --no-edit theirs && git reset -q --hard HEAD~ && git merge -q --no-commit theirs",
    );
    sandbox.run(CHECK).exits(0);
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n{}",
            DEAD_REFERENCE.replace("</pkg>", "</pkg> <pkg>a/new</pkg>")
        )),
    );
    sandbox.git("add -A");
    sandbox.run(CHECK).exits(1).prints("a/new").omits("a/gone");
}

#[test]
fn a_moved_package_keeps_its_old_findings() {
    for change in [
        "git mv app-misc dev-libs",
        "glepfix move app-misc/demo dev-libs/demo --write && echo >>dev-libs/demo/metadata.xml",
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .write(DEMO, package(&format!("{ANN}\n{DEAD_REFERENCE}")))
            .put_into_git();
        sandbox.shell(&format!("{change} && git add -A")).exits(0);
        sandbox.run(&format!("{CHECK} --select pkg-ref")).exits(0);
    }
}

#[test]
fn a_list_of_projects_is_read_from_the_index_unless_git_ignores_it() {
    let list =
        |email: &str| format!("<projects><project><email>{email}</email></project></projects>");
    let check = format!("{CHECK} --select maintainer-type");
    let sandbox = Sandbox::new();
    sandbox
        .write(CONFIG, "projects-xml = ['teams.xml']\n")
        .write("teams.xml", list("team@example.org"))
        .write(".gitignore", "/metadata/projects.xml\n")
        .put_into_git();
    sandbox
        .write("teams.xml", list("ann@example.org"))
        .git("add -A");
    sandbox.write("teams.xml", list("team@example.org"));
    sandbox
        .run(&check)
        .exits(1)
        .prints("ann@example.org is a project");

    sandbox.write("metadata/projects.xml", list("bo@example.org"));
    sandbox
        .write(DEMO, package(&ANN.replace("ann", "bo")))
        .git("add -A");
    sandbox
        .run(&check)
        .exits(1)
        .prints("bo@example.org is a project");
}

#[test]
fn the_hooks_follow_the_conventions_of_pre_commit() {
    if !has_program("pre-commit") {
        return;
    }
    let sandbox = Sandbox::new();
    let hook = sandbox.hook_of_init();
    sandbox
        .write(
            ".pre-commit-config.yaml",
            format!("exclude: ^a/excluded/\n{hook}"),
        )
        .write(DEMO, package(&format!("{ANN}\n{DEAD_REFERENCE}")))
        .put_into_git();
    let run = |options: &str| sandbox.shell(&format!("pre-commit run {options}"));
    run("--all-files").exits(1).prints("a/gone");
    run(&format!("--files {DEMO}")).exits(1).prints("a/gone");

    sandbox
        .write(DEMO, package(&format!("{ANN}\n{PYTHON}\n{DEAD_REFERENCE}")))
        .write("a/excluded/metadata.xml", package(HERD))
        .git("add -A");
    run("").exits(0);
    assert_eq!(sandbox.read("a/excluded/metadata.xml"), package(HERD));
    sandbox.git("commit -qm own");
    run("--from-ref HEAD~ --to-ref HEAD").exits(0);

    sandbox.git("checkout -qb topic");
    sandbox.write(
        DEMO,
        package(&format!("{ANN}\n{}", DEAD_REFERENCE.replace("gone", "new"))),
    );
    sandbox.git("commit -qam broken");
    sandbox.git(&format!("checkout main {DEMO}"));
    run("--from-ref main --to-ref topic")
        .exits(1)
        .prints("a/new");
    sandbox.git("checkout -q main");
    run("--from-ref main --to-ref topic")
        .exits(1)
        .prints("a/new");

    // Each side is clean, and pre-commit passes no file for the merge.
    sandbox.git("checkout -q topic");
    sandbox
        .write("a/new/new-1.ebuild", "")
        .git("add -A && git commit -qm new && git branch -f main && git checkout -q main");
    sandbox.write(DEMO, package(ANN)).git(
        "commit -qam unlink && git branch -f topic && git rm -qr a/new && git commit -qm drop",
    );
    sandbox.git("checkout -q topic");
    sandbox.write(
        DEMO,
        package(&format!("{ANN}\n{}", DEAD_REFERENCE.replace("gone", "new"))),
    );
    sandbox.git("commit -qam link && git checkout -q main && git merge -q --no-commit topic");
    run("").exits(1).prints("a/new");
}

#[test]
fn a_sparse_master_is_judged_by_its_own_repository() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git();
    sandbox.shell("cd ../gentoo && git init -q && git add -A && git commit -qm all && git sparse-checkout set profiles metadata").exits(0);
    sandbox
        .run("--check --require-masters")
        .exits(2)
        .says("is a sparse checkout");
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n{}",
            DEAD_REFERENCE.replace("a/gone", "dev-libs/openssl")
        )),
    );
    sandbox
        .shell(&format!("git add -A && GIT_DIR=$PWD/.git glepfix {CHECK}"))
        .exits(0);
}

#[test]
fn a_config_may_be_a_pipe_and_has_a_limit() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git().write(DEMO, package(HERD));
    let check =
        |config: &str| sandbox.shell(&format!("glepfix --check --since HEAD --config {config}"));
    check("<(echo 'ignore = [\"herd\", \"maintainer\"]')").exits(0);
    check("/dev/null").exits(1);
    check("<(yes '# more')").exits(2).says("the limit of 4 MiB");
}

#[test]
fn a_reworded_mask_entry_keeps_its_old_findings() {
    let sandbox = Sandbox::new();
    sandbox
        .write(MASK, "# Broken.\napp-misc/demo\n")
        .put_into_git();
    sandbox
        .write(MASK, "# Still broken.\napp-misc/demo\n")
        .git("add -A");
    sandbox.run(CHECK).exits(0);
    sandbox
        .write(MASK, "# Slow.\ndev-libs/openssl\n")
        .git("add -A");
    sandbox.run(CHECK).exits(1).prints("[mask-author]");
}

#[test]
fn what_the_commit_lacks_is_named() {
    let sandbox = Sandbox::new();
    sandbox
        .put_into_git()
        .write("a/new/new-1.ebuild", "")
        .git("add -A");
    sandbox.run("upstream add pypi:new a/new --write").exits(0);
    let check = format!("{CHECK} --extend-select missing");
    sandbox
        .run(&check)
        .exits(1)
        .says("a/new/metadata.xml exists, but is not staged");
    sandbox.git("add -A");
    sandbox.run(&check).exits(0);
    sandbox.git("sparse-checkout set a");
    sandbox
        .run(&check)
        .exits(2)
        .says("git sparse-checkout add metadata");
}
