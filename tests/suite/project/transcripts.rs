//! The `console` blocks of the manual show real commands with their real output. `UPDATE_SNAPSHOTS=1 cargo test`
//! rewrites the output.

use regex::Regex;

use crate::support::*;

const END_OF_OUTPUT: &str = "\u{1e}";

/// The top directory of glepfix's source, as far as the manual uses it.
pub fn source_with_examples() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox
        .write(
            "../.gitconfig",
            "[user]\nname = Ada Quill\nemail = ada@example.org\n",
        )
        .shell(&format!(
            "mkdir docs && cp -r '{PROJECT}/docs/example' '{PROJECT}/docs/overlay' docs/"
        ))
        .exits(0);
    sandbox
}

/// Runs the commands in one shell, and returns what each has printed. Commit ids and the home directory are replaced.
fn outputs_of(sandbox: &Sandbox, commands: &[&str]) -> Vec<String> {
    // 2025-01-01
    let mut script = String::from("exec 2>&1; export SOURCE_DATE_EPOCH=1735689600\n");
    for command in commands {
        script.extend([command, "\nprintf '", END_OF_OUTPUT, "'\n"]);
    }
    let printed = sandbox.shell(&script).exits(0).out;
    let printed = printed.replace(sandbox.top.to_str().unwrap(), "/home/ada");
    let commit_id = Regex::new(r"\b[0-9a-f]{7,40}\b").unwrap();
    let printed = commit_id.replace_all(&printed, "1a2b3c4");
    printed.split(END_OF_OUTPUT).map(String::from).collect()
}

/// Checks a page's output, and returns the sandbox in which its commands have run.
fn replay(path: &str) -> Sandbox {
    let page = project_file(path);
    let commands: Vec<&str> = page
        .lines()
        .filter_map(|line| line.strip_prefix("$ "))
        .collect();
    assert!(commands.len() >= 5, "{path}");
    let sandbox = source_with_examples();
    let mut outputs = outputs_of(&sandbox, &commands).into_iter();

    let mut current = String::new();
    let mut is_in_transcript = false;
    for line in page.split_inclusive('\n') {
        if line.starts_with("```") {
            is_in_transcript = line == "```console\n";
            current += line;
        } else if !is_in_transcript {
            current += line;
        } else if line.starts_with("$ ") {
            current += line;
            current += &outputs.next().unwrap();
        }
    }
    assert_current(path, &current);
    sandbox
}

#[test]
fn the_readme_s_example_ends_without_findings() {
    replay("README.md")
        .shell("cd ~/example && glepfix --check")
        .exits(0);
}

#[test]
fn the_tutorial_ends_with_a_commit_that_the_hook_has_passed() {
    replay("docs/tutorial.md")
        .shell("cd ~/tutorial && git diff --exit-code HEAD && .git/hooks/pre-commit && git log -1 --format=%s")
        .exits(0)
        .prints("add USE=fancy");
}

#[test]
fn the_migration_can_be_undone() {
    replay("docs/migrating.md")
        .shell("cd ~/migration && git diff --exit-code main")
        .exits(0);
}

#[test]
fn the_reformatting_after_a_migration_passes_its_review() {
    let sandbox = source_with_examples();
    let steps = recipe_in("migrating", "```sh\n");
    sandbox
        .shell(&format!(
            "set -e; cd docs/overlay; glepfix --write --unmapped-herds drop; \
             git init -q; git add -A; git commit -qm import\n{steps}"
        ))
        .exits(0)
        .says("Made 1 commit");
}

#[test]
fn the_moves_leave_a_tree_without_the_old_names() {
    let following = recipe_in("moves", "```sh\n");
    replay("docs/moves.md")
        .shell(&format!(
            "cd ~/moves && test ! -e app-misc/oldtool && git grep -l app-misc/viewer && {following}"
        ))
        .does_its_job()
        .prints("profiles/updates/1Q-2025\n")
        .omits("hello-1.0.ebuild");
}
