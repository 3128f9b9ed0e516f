//! `glepfix review`, and the strict style, by which it tells layout from meaning.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::generate::Dice;
use crate::support::*;

const FILES: usize = 150;
const STRICT: &str = "--select xml-prolog,xml-layout,element-order --style strict --write";

fn review(sandbox: &Sandbox) -> Value {
    sandbox.run("review --output-format json").exits(0).json()
}

/// Each row as `kind before after`, with `-` for nothing.
fn rows(sandbox: &Sandbox) -> Vec<String> {
    let row = |change: &Value| {
        ["kind", "before", "after"]
            .map(|key| change[key].as_str().unwrap_or("-"))
            .join(" ")
    };
    review(sandbox)["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect()
}

fn path(number: usize) -> String {
    format!("app-misc/p{number}/metadata.xml")
}

#[test]
fn each_change_to_a_package_has_its_kind() {
    let ann = "<maintainer><email>ann@example.org</email></maintainer>";
    let bo = "<maintainer><email>bo@example.org</email></maintainer>";
    let python = "<maintainer type='project'><email>python@gentoo.org</email></maintainer>";
    let flag = |text: &str| format!("<use><flag name='gui'>{text}</flag></use>");
    let cases: [(String, String, &[&str]); 12] = [
        (
            "<herd>relics</herd>".into(),
            String::new(),
            &["orphaned - -", "herd-removed relics -"],
        ),
        (
            "<herd>python</herd>".into(),
            python.into(),
            &["herd-converted python python@gentoo.org"],
        ),
        (
            "<herd>no-herd</herd>".into(),
            String::new(),
            &["other <herd>no-herd</herd> -"],
        ),
        (
            format!("{ann}{bo}"),
            format!("{bo}{ann}"),
            &["assignee ann@example.org bo@example.org"],
        ),
        (
            format!("{python}{ann}"),
            format!("{python}{bo}"),
            &[
                "maintainer-removed ann@example.org -",
                "maintainer-added - bo@example.org",
            ],
        ),
        (
            ann.into(),
            ann.replace("<maintainer", "<maintainer proxied='yes' type='person'"),
            &[
                "typed-person - ann@example.org",
                "other - proxied= of <maintainer>",
            ],
        ),
        (
            flag("<pkg>a/b:2</pkg>"),
            flag("<pkg>a/b</pkg>:2"),
            &["reference a/b:2 a/b"],
        ),
        (
            flag("<pkg>a/b</pkg>, <pkg>c/d</pkg>"),
            flag("a/b, <pkg>c/e</pkg>"),
            &["reference a/b -", "reference c/d c/e"],
        ),
        (flag("On"), flag("Off"), &["flag gui: On gui: Off"]),
        (
            "<upstream><doc>a</doc></upstream>".into(),
            "<upstream><doc>b</doc></upstream>".into(),
            &["upstream doc: a doc: b"],
        ),
        (
            "<!-- a --><longdescription/>".into(),
            "<!-- b -->".into(),
            &[
                "text a comment a comment",
                "other an empty <longdescription> -",
            ],
        ),
        (ann.into(), "<maintainer>".into(), &["unreadable - -"]),
    ];
    for (before, after, expected) in cases {
        let sandbox = Sandbox::new();
        sandbox
            .write(DEMO, package(&before))
            .put_into_git()
            .write(DEMO, package(&after));
        assert_eq!(rows(&sandbox), expected, "{before} to {after}");
        sandbox
            .run("review --fail-on change")
            .exits(1)
            .prints("app-misc/demo");
    }
}

#[test]
fn a_mask_is_compared_by_its_lines_dates_and_words() {
    let sandbox = Sandbox::new();
    let old = "#Ada Quill<ada@example.org> 9 Mar 2024\n# Masked for removal in 30 days.\n# Dead. (bug 900100)\na/b\nc/d\n";
    sandbox
        .write(MASK, old)
        .write(USE_MASK, "a/b gui\n")
        .put_into_git();
    sandbox.run("--write --select mask").exits(0);
    sandbox
        .run("review --fail-on change")
        .exits(0)
        .prints("1 file differs; 1 of them only in layout");

    let tidy = sandbox.read(MASK);
    sandbox
        .write(
            MASK,
            tidy.replace("04-08", "05-08")
                .replace("Dead", "Slow")
                .replace("c/d", "e/f"),
        )
        .write(USE_MASK, "a/b -gui\n");
    assert_eq!(
        rows(&sandbox),
        [
            "masked - e/f",
            "unmasked c/d -",
            "removal-date - 2024-05-08",
            "removal-date 2024-04-08 2024-05-08",
            "profile-line a/b gui a/b -gui",
            "text the explanation of an entry the explanation of an entry"
        ]
    );
}

#[test]
fn a_moved_package_is_compared_across_the_move() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app-misc/gone/gone-1.ebuild", "")
        .put_into_git();
    sandbox.shell("glepfix move app-misc/demo dev-libs/demo --write && rm -r app-misc/gone && sed -i s/ann@/bo@/ dev-libs/demo/metadata.xml").exits(0);
    sandbox.write("app-misc/new/metadata.xml", package(ANN));
    assert_eq!(
        rows(&sandbox)[..4],
        [
            "package-removed - -",
            "package-added - -",
            "package-moved app-misc/demo dev-libs/demo",
            "assignee ann@example.org bo@example.org"
        ]
    );
    assert_eq!(review(&sandbox)["not_compared"], 5);
    sandbox
        .run("review profiles")
        .exits(0)
        .prints("1 file differs")
        .omits("Removed");
}

#[test]
fn neither_the_config_nor_a_text_can_mislead_a_review() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "metadata/glepfix.toml",
            "exclude = [\"app-misc\"]\nfail-on = \"error\"\n",
        )
        .put_into_git();
    sandbox.write(
        DEMO,
        package("<use><flag name='gui'>a&#155;2J&#10;Herds removed</flag></use>"),
    );
    for format in ["full", "json"] {
        let ran = sandbox
            .run(&format!("review --fail-on change --output-format {format}"))
            .exits(1);
        ran.prints("app-misc/demo").omits("\u{9b}").omits("\nHerds");
    }
}

/// What a file says. Each number picks one of a few values.
#[derive(Clone)]
struct Content([usize; 12]);

/// Writes markup in a way of its own.
struct Speller<'a> {
    dice: &'a mut Dice,
    unit: &'static str,
}

impl Speller<'_> {
    fn shuffled(&mut self, mut items: Vec<String>) -> Vec<String> {
        for index in (1..items.len()).rev() {
            items.swap(index, self.dice.below(index + 1));
        }
        items
    }

    fn gap(&mut self, depth: usize) -> String {
        match self.dice.pick("\n|\n|\n\n|") {
            "" => String::new(),
            breaks => breaks.to_owned() + &self.unit.repeat(depth),
        }
    }

    fn element(&mut self, name: &str, attributes: &[&str], content: &str) -> String {
        let given = attributes.iter().filter(|text| !text.is_empty());
        let spelt = given
            .map(|text| format!(" {}", text.replace('\'', self.dice.pick("'|\""))))
            .collect();
        let attributes = self.shuffled(spelt).concat();
        if content.is_empty() && self.dice.below(2) == 0 {
            return format!("<{name}{attributes}/>");
        }
        format!("<{name}{attributes}>{content}</{name}>")
    }

    fn container(
        &mut self,
        name: &str,
        attributes: &[&str],
        children: Vec<String>,
        depth: usize,
    ) -> String {
        let content: String = self
            .shuffled(children)
            .iter()
            .map(|child| self.gap(depth + 1) + child)
            .collect();
        let end = self.gap(depth);
        self.element(name, attributes, &(content + &end))
    }

    fn text(&mut self, name: &str, attributes: &[&str], text: &str, depth: usize) -> String {
        let text = text
            .replace('ë', self.dice.pick("ë|&#235;|&#xEB;"))
            .replace(" > ", self.dice.pick(" > | &gt; "));
        let lines = text.replace('\n', &format!("\n{}", self.unit.repeat(depth + 1)));
        let content = [self.gap(depth + 1), lines, self.gap(depth)].concat();
        self.element(name, attributes, &content)
    }

    fn file(&mut self, Content(choices): &Content) -> String {
        let choose = |index: usize, values: [&'static str; 3]| values[choices[index]];
        let english = self.dice.pick("|lang='en'");
        let mut maintainers = String::new();
        for email in choose(
            0,
            [
                "a@example.org b@example.org",
                "b@example.org a@example.org",
                "a@example.org",
            ],
        )
        .split(' ')
        {
            let children = vec![
                self.text("email", &[], email, 2),
                self.text("name", &[], choose(1, ["Zoë", "Zoe", "Zoë Reed"]), 2),
            ];
            let proxied = choose(
                2,
                [
                    self.dice.pick("|proxied='no'"),
                    "proxied='yes'",
                    "proxied='proxy'",
                ],
            );
            maintainers += &self.container(
                "maintainer",
                &[choose(3, ["type='person'", "type='project'", ""]), proxied],
                children,
                1,
            );
        }
        let flags = vec![
            self.text(
                "flag",
                &["name='a'"],
                choose(
                    4,
                    ["a > b", "Use <pkg>a/b</pkg>\nfor it", "Use a/b\nfor it"],
                ),
                2,
            ),
            self.text(
                "flag",
                &[
                    "name='b'",
                    choose(5, ["", "restrict='=a/b-1'", "restrict='=a/b-2'"]),
                ],
                "B",
                2,
            ),
        ];
        let upstream = vec![
            self.text("remote-id", &["type='pypi'"], choose(6, ["a", "b", "c"]), 2),
            self.text(
                "remote-id",
                &[choose(7, ["type='github'", "type='gitlab'", "type='cpan'"])],
                "a/b",
                2,
            ),
            self.text("doc", &[english], "https://example.org/", 2),
        ];
        let children = vec![
            maintainers,
            self.text(
                "longdescription",
                &[english],
                choose(8, ["One", "One\ntwo", "<![CDATA[One]]>"]),
                1,
            ),
            self.text(
                "longdescription",
                &[choose(9, ["lang='de'", "lang='fr'", "lang='nl'"])],
                "Text",
                1,
            ),
            self.element(
                "stabilize-allarches",
                &[choose(10, ["", "restrict='=a/b-1'", "restrict='=a/b-2'"])],
                "",
            ),
            self.container("use", &[english], flags, 1),
            self.container("upstream", &[], upstream, 1),
        ];
        format!(
            "{}\n{}",
            choose(11, ["", "<!-- one -->", "<!-- two -->"]),
            self.container("pkgmetadata", &[], children, 0)
        )
    }
}

fn spelt(content: &Content, dice: &mut Dice) -> String {
    let unit = ["\t", "  ", "    "][dice.below(3)];
    Speller { dice, unit }.file(content)
}

#[test]
fn a_review_sees_each_change_of_content_and_none_of_markup() {
    let dice = &mut Dice::new(33);
    let contents: Vec<Content> = (0..FILES)
        .map(|_| Content(std::array::from_fn(|_| dice.below(3))))
        .collect();
    let sandbox = Sandbox::new();
    let write_all = |contents: &[Content], dice: &mut Dice| {
        for (number, content) in contents.iter().enumerate() {
            sandbox.write(path(number), spelt(content, dice));
        }
    };
    write_all(&contents, dice);
    sandbox.put_into_git().run(STRICT).exits(0);
    let one_form = sandbox.files();
    assert_eq!(rows(&sandbox), [""; 0]);

    write_all(&contents, dice);
    assert_eq!(rows(&sandbox), [""; 0]);
    sandbox.run(STRICT).exits(0);
    assert_same_files(
        &sandbox.files(),
        &one_form,
        "the strict form of another spelling",
    );

    let mut changed = contents;
    for (number, Content(choices)) in changed.iter_mut().enumerate() {
        let choice = &mut choices[number % 12];
        *choice = (*choice + 1 + dice.below(2)) % 3;
    }
    write_all(&changed, dice);
    let review = review(&sandbox);
    let paths = review["changes"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|row| row["paths"].as_array().unwrap());
    assert_eq!(
        paths
            .map(|path| path.as_str().unwrap().to_owned())
            .collect::<BTreeSet<_>>(),
        (0..FILES).map(path).collect()
    );
}

#[test]
fn on_any_file_the_strict_style_changes_only_layout_and_is_clean_in_the_others() {
    for seed in 0..4 {
        let dice = &mut Dice::new(seed);
        let sandbox = Sandbox::new();
        for number in 0..FILES {
            sandbox.write(path(number), dice.metadata());
        }
        sandbox
            .put_into_git()
            .run(STRICT)
            .does_its_job()
            .omits("[internal]");
        if let Some(path) = review(&sandbox)["changes"][0]["paths"][0].as_str() {
            panic!("{}", sandbox.git(&format!("diff -U99 {path}")));
        }
        for style in ["strict", "canonical", "lenient"] {
            let command = format!("--select xml-prolog,xml-layout,element-order --style {style}");
            assert_eq!(
                sandbox.run(&command).does_its_job().out,
                "",
                "{style}, seed {seed}"
            );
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
