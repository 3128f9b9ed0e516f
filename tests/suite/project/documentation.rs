//! The manual says what the program does. `UPDATE_SNAPSHOTS=1 cargo test` rewrites the parts that
//! are made from it.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use crate::project::{picture, transcripts};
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
    let mut page = String::from(
        "# Rules\n\n\
         The rules are listed in the order in which they run. `glepfix rules NAME` prints the same text as this page.\n\
         To turn rules on or off, see [Choosing rules](command-line.md#choosing-rules).\n\n\
         The examples also show unsafe fixes. If an XML example has no `<?xml` line, it shows only the content of\n\
         `<pkgmetadata>`.\n\n\
         | Rule | Default | Has fixes | Checks |\n|---|---|---|---|\n",
    );
    let listing = Sandbox::empty().run("rules --output-format json");
    for rule in listing.exits(0).findings() {
        let name = rule["name"].as_str().unwrap();
        let default = if rule["default"] == true { "on" } else { "off" };
        let fixes = if rule["fixes"] == true { "yes" } else { "no" };
        let subject = rule["subject"].as_str().unwrap();
        writeln!(
            page,
            "| [`{name}`](#{name}) | {default} | {fixes} | {subject} |"
        )
        .unwrap();
    }
    for (_, text) in explanations() {
        page.extend(["\n", &text]);
    }
    assert_current("docs/rules.md", &page);
}

#[test]
fn each_rule_s_example_gives_its_result() {
    for (name, text) in explanations() {
        let sandbox = Sandbox::new();
        let mut blocks = blocks(&text);
        let mut arguments = format!("--write --output-format concise --select {name}");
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
            ran.prints(&format!("[{name}] {after}\n"));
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
    let sandbox = transcripts::source_with_examples();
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
    assert!(commands.len() >= 6 && commands.iter().any(|line| line.starts_with("cargo run")));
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

/// The names under "Commands:" in a help page, without `help`.
fn commands_in(help: &str) -> Vec<&str> {
    let Some((_, list)) = help.split_once("Commands:\n") else {
        return Vec::new();
    };
    let lines = list.lines().take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  "));
    names
        .filter(|name| !name.starts_with(' ') && *name != "help")
        .collect()
}

/// Adds `command`, or the commands in it if it is a group, in the order of `--help`.
fn add_commands(command: &str, all: &mut Vec<String>) {
    let help = Sandbox::empty().run(&format!("{command} --help")).exits(0);
    let inner = commands_in(&help.out);
    if inner.is_empty() {
        all.push(command.into());
    }
    for name in inner {
        add_commands(format!("{command} {name}").trim(), all);
    }
}

#[test]
fn each_help_page_has_the_same_layout_and_examples_that_work() {
    let mut commands = vec![String::new()];
    add_commands("", &mut commands);
    assert!(commands.len() > 20);
    for command in commands {
        let help = Sandbox::empty()
            .run(&format!("{command} --help"))
            .exits(0)
            .prints("Options:\n")
            .prints("  -h, --help\n          Print help\n")
            .out;
        assert_eq!(help.lines().find(|line| line.len() > 80), None);
        let (_, examples) = help.split_once("\nExamples:\n").unwrap();
        let lines: Vec<&str> = examples
            .lines()
            .filter(|line| line.starts_with("  glepfix"))
            .collect();
        assert!(!lines.is_empty(), "{command}");
        for line in lines {
            let sandbox = transcripts::source_with_examples();
            let set_up = "cd docs/overlay; git init -q; git add -A; git commit -qm import; \
                          git update-ref refs/remotes/origin/master HEAD";
            // The `drop` examples need something to drop.
            let more = match command.as_str() {
                "upstream drop" => "glepfix upstream add github:example/hello app-misc/hello -w",
                "flag drop" | "flag rename" => "glepfix flag add qt5 Qt app-misc/hello -w",
                _ => "",
            };
            let example = line.replace("| man -l -", "");
            sandbox
                .shell(&format!("{set_up}\n{more}\n{example}"))
                .does_its_job();
        }
    }
}

#[test]
fn the_manual_page_has_the_usual_sections_and_the_commands_in_order() {
    let man = Sandbox::empty().run("man").exits(0).out.replace('"', "");
    let sections = [
        "DESCRIPTION",
        "EXAMPLES",
        "EXIT STATUS",
        "FILES",
        "ENVIRONMENT",
        "SEE ALSO",
    ];
    for section in sections {
        assert!(man.contains(&format!("\n.SH {section}\n")), "{section}");
    }
    let mut commands = Vec::new();
    add_commands("", &mut commands);
    let (_, mut rest) = man.split_once(".SH COMMANDS").unwrap();
    rest = rest.split_once(".SH RULES").unwrap().0;
    for command in commands {
        let entry = format!("\\fBglepfix {command}");
        rest = rest.split_once(&entry).expect(&command).1;
    }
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
                url if url.starts_with("https://") => continue,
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
    let page = project_file("docs/editing.md");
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
    ] {
        assert!(summaries.contains(&expected.into()), "{summaries:?}");
    }
}
