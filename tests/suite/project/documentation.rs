//! The manual says what the program does. `UPDATE_SNAPSHOTS=1 cargo test` rewrites the parts that
//! are made from it.

use std::collections::BTreeSet;
use std::path::Path;

use crate::project::picture;
use crate::support::*;

/// The fenced blocks of a Markdown text: their language and their content.
pub fn blocks(text: &str) -> Vec<(&str, &str)> {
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
    let head = "# Rules\n\nIn the order in which they run. This page is made from the text of `glepfix rules NAME`, which is in `rules/`.\nThe examples include unsafe fixes, and XML without a declaration stands for the children of `<pkgmetadata>`.\n";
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
            .and_then(|(_, rest)| rest.split_once("`:"))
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
    // `move` needs the master, which a Gentoo system has.
    if command.starts_with("glepfix move") {
        sandbox.write("docs/gentoo/profiles/repo_name", "gentoo\n");
    }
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
        if command.starts_with("glepfix review") {
            let migration = "glepfix --commit --unmapped-herds drop";
            run_in_project(&format!("{migration} && {command}"))
                .exits(0)
                .prints("python -> python@gentoo.org");
        } else {
            run_in_project(command).exits(command.contains("--check").into());
        }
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

/// The commands that have options of their own.
pub const COMMANDS: [&str; 15] = [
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
];

/// Every `--option` in a text, as a whole word.
pub fn options(text: &str) -> BTreeSet<&str> {
    let words = text.split(|character: char| !character.is_ascii_lowercase() && character != '-');
    words
        .filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic))
        .collect()
}

#[test]
fn the_manual_has_every_option() {
    let sandbox = Sandbox::empty();
    let manual = ["command-line", "editing", "moves", "output", "writing"]
        .map(|page| project_file(&format!("docs/{page}.md")))
        .concat();
    let documented = options(&manual);
    for command in COMMANDS {
        let help = sandbox.run(&format!("{command} --help")).exits(0).out;
        let missing: Vec<_> = options(&help).difference(&documented).copied().collect();
        assert_eq!(missing, [""; 0], "glepfix {command}");
    }
    assert!(!options("--herds-xml").contains("--herd"));
}

/// GitHub's name for the place of a heading.
fn anchor(heading: &str) -> String {
    let is_kept = |character: &char| character.is_alphanumeric() || " -_".contains(*character);
    let words: String = heading
        .trim_start_matches('#')
        .trim()
        .chars()
        .filter(is_kept)
        .collect();
    words.to_lowercase().replace(' ', "-")
}

#[test]
fn each_link_leads_to_a_heading_and_the_readme_lists_each_page() {
    let link = regex::Regex::new(r"\]\(([^)#]*)(?:#([^)]+))?\)").unwrap();
    let readme = project_file("README.md");
    let mut pages = vec!["README.md".to_owned(), "CHANGELOG.md".to_owned()];
    for entry in std::fs::read_dir(format!("{PROJECT}/docs")).unwrap() {
        let page = format!("docs/{}", entry.unwrap().file_name().display());
        if page.ends_with(".md") {
            assert!(
                readme.contains(&format!("({page})")),
                "the README lacks {page}"
            );
            pages.push(page);
        }
    }
    for page in pages {
        for found in link.captures_iter(&project_file(&page)) {
            let target = match &found[1] {
                "" => Path::new(&page).to_owned(),
                other => Path::new(&page).with_file_name(other),
            };
            let text = project_file(target.to_str().unwrap());
            if let Some(wanted) = found.get(2) {
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(
                    headings.any(|heading| anchor(heading) == wanted.as_str()),
                    "{page}: {}",
                    &found[0]
                );
            }
        }
    }
}

#[test]
fn the_manual_s_migration_works_and_gives_its_review() {
    let sandbox = Sandbox::new();
    let viewer = "<herd>relics</herd>\n<use>\n\t<flag name=\"gui\">Use <pkg>dev-libs/gtk</pkg></flag>\n</use>";
    sandbox
        .write(
            "app-misc/hello/metadata.xml",
            package("<herd>python</herd>\n<maintainer><email>ada@example.org</email></maintainer>"),
        )
        .write("app-misc/hello/hello-1.ebuild", "")
        .write("app-misc/viewer/metadata.xml", package(viewer))
        .write(
            "app-misc/viewer/viewer-1.ebuild",
            "RDEPEND=\"gui? ( dev-libs/gtk+ )\"\n",
        )
        .put_into_git()
        .write(MASK, "# Dead upstream.\napp-misc/viewer\n")
        .git("add -A && git commit -qm mask && git branch -M main");

    let page = project_file("docs/migrating.md");
    let mut printed = String::new();
    for command in page.lines().filter(|line| {
        ["glepfix ", "git "]
            .iter()
            .any(|start| line.starts_with(start))
    }) {
        let statuses: &[i32] = if command.contains("--check") {
            &[0, 1]
        } else {
            &[0]
        };
        let ran = sandbox.shell(command).exits_with_one_of(statuses);
        printed.extend([ran.out, ran.err]);
    }
    for block in page.split("```text\n").skip(1) {
        for line in block.split("```").next().unwrap().lines() {
            let without_commit = line.strip_prefix("Since 1a2b3c4").unwrap_or(line);
            assert!(
                printed.contains(without_commit),
                "`{line}` is not in\n{printed}"
            );
        }
    }
    assert_eq!(sandbox.git("diff main && git status --porcelain"), "");
}

/// Has the packages that the manual's edits name.
pub fn overlay_of_the_manual() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("app-misc/hello/hello-1.0.ebuild", "IUSE=gui\n")
        .write(
            "app-misc/viewer/viewer-1.0.ebuild",
            "SRC_URI=https://example.org/${P}.tar.xz\n",
        )
        .write("dev-libs/bar/bar-1.0.ebuild", "")
        .put_into_git();
    sandbox
}

#[test]
fn the_manual_s_tasks_work_in_order() {
    let sandbox = overlay_of_the_manual();
    let page = project_file("docs/editing.md") + &project_file("docs/moves.md");
    let commands: Vec<&str> = page
        .lines()
        .filter(|line| line.starts_with("glepfix ") || line.starts_with("git "))
        .collect();
    assert!(commands.len() > 10);
    for command in commands {
        sandbox.shell(command).exits(0);
    }
    let summaries = sandbox.summaries();
    for expected in [
        "profiles: last rite app-misc/hello",
        "profiles: unmask app-misc/hello",
        "app-misc/hello: describe USE=gui",
        "app-misc/hello: treeclean",
        "media-video/player: rename media-video/viewer",
        "dev-libs/bar: treeclean, moved to dev-libs/libbar",
    ] {
        assert!(summaries.contains(&expected.into()), "{summaries:?}");
    }
}
