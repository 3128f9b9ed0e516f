//! The manual says what the program does. `UPDATE_SNAPSHOTS=1 cargo test` rewrites the parts that
//! are made from it.

use std::collections::BTreeSet;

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
    let rules = Sandbox::empty()
        .run("rules --output-format json")
        .exits(0)
        .findings();
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    rules
        .iter()
        .map(|rule| (text(&rule["name"]), text(&rule["markdown"])))
        .collect()
}

#[test]
fn the_help_on_rules_is_plain_text_in_80_columns() {
    let sandbox = Sandbox::empty();
    let list = sandbox.run("rules").exits(0).out;
    for (name, markdown) in explanations() {
        let row = list
            .lines()
            .find(|row| row.starts_with(&format!("{name} ")))
            .unwrap();
        if markdown.contains("\nAfter:") {
            assert_eq!(row.split_whitespace().nth(2), Some("fixes"), "{name}");
        }
        let page = sandbox
            .run(&format!("rules {name}"))
            .exits(0)
            .omits("```")
            .omits("## ")
            .omits("|---")
            .out;
        // An example is indented, and keeps its lines.
        for line in page.lines().filter(|line| !line.starts_with("    ")) {
            assert!(line.chars().count() <= 80, "{line}");
        }
    }
    for text in [
        list,
        sandbox.run("help").exits(0).out,
        sandbox.run("help mask add").exits(0).out,
    ] {
        assert_eq!(text.lines().find(|line| line.chars().count() > 80), None);
    }
    let man = sandbox
        .run("man")
        .exits(0)
        .prints("per\\-path\\-ignore")
        .out;
    assert_eq!(
        man.lines()
            .filter(|line| line.replace('"', "") == ".SH RULES")
            .count(),
        1
    );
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
        let mut blocks = blocks(&text);
        let mut arguments = format!("--write --select {name}");
        if let [("bash", ebuild), ..] = blocks[..] {
            for version in ["1.0", "2.0"] {
                sandbox.write(
                    format!("app-misc/demo/demo-{version}.ebuild"),
                    format!("{ebuild}\n"),
                );
            }
            arguments += " --unsafe-fixes";
            blocks.remove(0);
        }
        if let [(_, created)] = blocks[..] {
            std::fs::remove_file(sandbox.root.join(DEMO)).unwrap();
            sandbox.run(&arguments).exits(0);
            assert_eq!(sandbox.read(DEMO), package(created), "{name}");
            continue;
        }
        let [(language, before), (result, after)] = blocks[..] else {
            panic!("{name} has no example")
        };
        let own_path = text
            .rsplit_once("\nIn `")
            .and_then(|(_, rest)| rest.split_once("`, with any unsafe"))
            .map(|(path, _)| path.to_owned());
        let path = if let Some(path) = &own_path {
            if !arguments.ends_with("--unsafe-fixes") {
                arguments += " --unsafe-fixes";
            }
            path
        } else if language == "sh" {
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
            .run(&arguments)
            .does_its_job();
        if result == "text" {
            ran.prints(&format!("[{name}]")).prints(after);
        }
        assert_eq!(
            sandbox.read(path),
            file(if result == "text" { before } else { after }),
            "{name}"
        );
    }
}

/// The example overlay where the README has it, in git, with `cargo run` standing for the program.
fn run_in_project(command: &str) -> Unchecked {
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
    assert_eq!(run_in_project("glepfix").exits(0).out.trim_end(), shown);
}

#[test]
fn the_picture_is_real_terminal_output() {
    let output = run_in_project("glepfix app-misc/hello --color always 2>&1")
        .exits(0)
        .out;
    assert_current(
        "docs/terminal.svg",
        &picture::of_terminal(&format!("$ glepfix app-misc/hello\n{output}")),
    );
}

#[test]
fn the_manual_s_config_file_is_accepted() {
    let page = project_file("docs/configuration.md");
    Sandbox::new()
        .write("metadata/glepfix.toml", blocks(&page)[0].1)
        .run("--check")
        .exits(0);
}

/// Every `--option` in a text, as a whole word.
fn options(text: &str) -> BTreeSet<&str> {
    let words = text.split(|character: char| !character.is_ascii_lowercase() && character != '-');
    words
        .filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic))
        .collect()
}

#[test]
fn the_manual_has_every_option() {
    let sandbox = Sandbox::empty();
    let manual = ["command-line", "editing", "output", "writing"]
        .map(|page| project_file(&format!("docs/{page}.md")))
        .concat();
    let documented = options(&manual);
    for command in [
        "",
        "init",
        "maintainer show",
        "maintainer add",
        "maintainer drop",
        "maintainer rename",
        "maintainer set",
        "flag add",
        "flag rename",
        "upstream set",
        "mask add",
        "mask drop",
        "mask show",
        "move",
        "remove",
    ] {
        let help = sandbox.run(&format!("{command} --help")).exits(0).out;
        let missing: Vec<_> = options(&help).difference(&documented).copied().collect();
        assert_eq!(missing, [""; 0], "glepfix {command}");
    }
    assert!(!options("--herds-xml").contains("--herd"));
}
