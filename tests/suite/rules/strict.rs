//! The strict style, by which `review` tells layout from meaning.

use std::collections::BTreeSet;

use crate::review::rows::{review, rows};
use crate::support::generate::Dice;
use crate::support::*;

const FILES: usize = 150;
const STRICT: &str = "--select xml-prolog,xml-layout,element-order --style strict --write";

fn path(number: usize) -> String {
    format!("app-misc/p{number}/metadata.xml")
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
