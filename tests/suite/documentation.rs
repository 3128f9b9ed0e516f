//! The manual says what the program does. `UPDATE_SNAPSHOTS=1 cargo test` rewrites the parts that are made from it.

use crate::picture;
use crate::support::*;

/// The fenced blocks of a Markdown text: their language and their content.
fn blocks(text: &str) -> Vec<(&str, &str)> {
    text.split("\n```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
        .collect()
}

fn explanations() -> Vec<(String, String)> {
    let sandbox = Sandbox::empty();
    let explain = |line: &str| {
        line.split(' ').next().map(|name| {
            (
                name.to_owned(),
                sandbox.run(&format!("rules {name}")).exits(0).out,
            )
        })
    };
    sandbox
        .run("rules")
        .exits(0)
        .out
        .lines()
        .filter_map(explain)
        .collect()
}

#[test]
fn the_rule_reference_is_current() {
    let head = "# Rules\n\nIn the order in which they run. This page is made from the text of `glepfix rules NAME`, which is in `rules/`.\nXML without a declaration stands for the children of `<pkgmetadata>`.\n";
    assert_current(
        "docs/rules.md",
        &explanations()
            .iter()
            .fold(head.to_owned(), |page, (_, text)| page + "\n" + text),
    );
}

#[test]
fn each_rule_s_example_gives_its_result() {
    for (name, text) in explanations() {
        let sandbox = Sandbox::new();
        let [(language, before), (result, after)] = blocks(&text)[..] else {
            panic!("{name} has no example")
        };
        let path = if language == "sh" {
            MASK
        } else if before.contains("<projects>") {
            "metadata/projects.xml"
        } else {
            DEMO
        };
        let file = |text: &str| {
            if language == "sh" || text.starts_with("<?xml") {
                format!("{text}\n")
            } else {
                package(text)
            }
        };
        let ran = sandbox
            .write(path, file(before))
            .run(&format!("--write --select {name}"));
        if result == "text" {
            ran.says(&format!("[{name}]")).says(after);
        }
        assert_eq!(
            sandbox.read(path),
            file(if result == "text" { before } else { after }),
            "{name}"
        );
    }
}

/// The example overlay where the README has it, in git, with `cargo run` standing for the program.
fn run_in_project(command: &str) -> Ran {
    let sandbox = Sandbox::empty();
    sandbox
        .shell(&format!(
            "mkdir docs && cp -r '{PROJECT}/docs/example' docs/"
        ))
        .exits(0);
    let in_overlay = if command.starts_with("glepfix") {
        "cd docs/example && "
    } else {
        ""
    };
    sandbox.put_into_git().shell(&format!(
        "{in_overlay}{}",
        command.replace("cargo run --", "glepfix")
    ))
}

#[test]
fn the_readme_s_commands_work() {
    let readme = project_file("README.md");
    let lines = blocks(&readme)
        .into_iter()
        .filter(|(language, _)| *language == "sh")
        .flat_map(|(_, block)| block.lines());
    let commands: Vec<&str> = lines
        .filter(|line| line.starts_with("glepfix") || line.starts_with("cargo run"))
        .collect();
    assert!(commands.len() >= 6 && commands[0].starts_with("cargo run"));
    for command in commands {
        run_in_project(command).exits(command.contains("--check").into());
    }
}

#[test]
fn the_readme_s_diff_is_real() {
    let readme = project_file("README.md");
    let (_, shown) = blocks(&readme)
        .into_iter()
        .find(|(language, _)| *language == "diff")
        .unwrap();
    assert_eq!(run_in_project("glepfix").out.trim_end(), shown);
}

#[test]
fn the_picture_is_real_terminal_output() {
    let output = run_in_project("glepfix app-misc/hello --color always 2>&1").out;
    assert_current(
        "docs/terminal.svg",
        &picture::of_terminal(&format!("$ glepfix app-misc/hello\n{output}")),
    );
}

#[test]
fn the_manual_s_config_file_is_accepted_and_its_options_exist() {
    let sandbox = Sandbox::new();
    let page = project_file("docs/configuration.md");
    sandbox
        .write("metadata/glepfix.toml", blocks(&page)[0].1)
        .run("--check")
        .exits(0);
    let help = sandbox.run("--help").out;
    let manual = project_file("docs/command-line.md");
    let options = help
        .split(|character: char| !character.is_ascii_lowercase() && character != '-')
        .filter(|word| word.starts_with("--"));
    assert_eq!(
        options
            .filter(|option| !manual.contains(option))
            .collect::<Vec<_>>(),
        [""; 0]
    );
}
