//! Seeded generators of untidy files, for the property tests.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::PROLOG;

pub struct Dice(TestRng);

impl Dice {
    /// `GLEPFIX_SEED` gives other files than the usual ones.
    pub fn new(seed: u64) -> Self {
        let shift: u64 = std::env::var("GLEPFIX_SEED").map_or(0, |text| text.parse().unwrap());
        Self(TestRng::from_seed(
            RngAlgorithm::ChaCha,
            &[seed, shift, 0, 0].map(u64::to_le_bytes).concat(),
        ))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    /// One of the choices, which are parted by `|`.
    pub fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        let choices: Vec<&str> = choices.split('|').collect();
        choices[self.below(choices.len())]
    }

    pub fn some(&mut self, most: usize, mut one: impl FnMut(&mut Self) -> String) -> String {
        (0..self.below(most + 1)).map(|_| one(self)).collect()
    }

    fn gap(&mut self) -> String {
        let space = "\n\t|\n\t|\n\t\t|\n  |\n|| | \n\n\n \t";
        let comment = if self.below(9) == 0 {
            format!(
                "<!--{}c{}-->{}",
                self.pick(" |\n  |\n\t"),
                self.below(1000),
                self.pick(space)
            )
        } else {
            String::new()
        };
        self.pick(space).to_owned() + &comment
    }

    fn element(&mut self, name: &str, attributes: &str, content: &str) -> String {
        let attributes = self.pick(attributes).replace('"', self.pick("\"|\"|'"));
        format!(
            "{}<{name}{attributes}{}>{content}</{name}>",
            self.gap(),
            self.pick("|||| ")
        )
    }

    fn value(&mut self, name: &str, attributes: &str, texts: &str) -> String {
        let content = [
            self.pick("|||| |\n\t"),
            self.pick(texts),
            self.pick("|||||| |\n|<!-- inner -->"),
        ]
        .concat();
        self.element(name, attributes, &content)
    }

    fn prose(&mut self, name: &str, attributes: &str) -> String {
        let words = "word|Wört|&amp;|&#228;|<![CDATA[ a <\n b ]]>|dev-libs/openssl|<pkg>dev-libs/openssl</pkg>|<pkg> dev-lang/python:3 </pkg>|<pkg>&gt;=dev-libs/libfoo-2,</pkg>|<cat>dev-libs/libbar</cat>|<pkg>a/gone</pkg>|<b> x </b>|<!-- aside -->";
        let text = self.some(5, |dice| {
            [
                dice.pick("| | |  |\n|\n\t\t|\n   | \n\n\t "),
                dice.pick(words),
            ]
            .concat()
        }) + self.pick("||\n\t| ");
        self.element(name, attributes, &text)
    }

    fn container(
        &mut self,
        name: &str,
        attributes: &str,
        first: String,
        child: impl FnMut(&mut Self) -> String,
    ) -> String {
        let content = first + &self.some(2, child) + &self.gap();
        self.element(name, attributes, &content)
    }

    fn flag(&mut self) -> String {
        self.prose(
            "flag",
            " name=\"a\"| name=\"b\"| name = \"c\"| name=\"d\" future=\"1\"",
        )
    }

    fn upstream_item(&mut self) -> String {
        match self.below(3) {
            0 => self.value(
                "remote-id",
                " type=\"github\"| type=\"GitHub\"| type=\"foohub\"",
                "example/demo|example/other|demo",
            ),
            1 => self.value("doc", "| lang=\"de\"", "https://example.org/|"),
            _ => self.value("bugs-to", "", "https://example.org/bugs|nonsense"),
        }
    }

    fn root_child(&mut self) -> String {
        match self.below(11) {
            0 | 1 => self.value("herd", "||| restrict=\"=app-misc/demo-1.0\"", "python|X11|snd|relics|no-herd|"),
            2..=4 => {
                let email = self.value("email", "", "ann@example.org|bob@example.org|cy@example.org|python@gentoo.org|proxy-maint@gentoo.org");
                self.container("maintainer", "| type=\"person\"| type=\"project\"| type=\"odd\"", email, |dice| match dice.below(2) {
                    0 => dice.value("name", "", "Ann  Example|Änn|"),
                    _ => dice.value("description", "", "Please CC on bugs|Assign bugs to the herd|Here"),
                })
            }
            5 => self.prose("longdescription", "| lang=\"de\""),
            6 => self.container("use", "|| lang=\"de\"", String::new(), Self::flag),
            7 => self.container("upstream", "", String::new(), Self::upstream_item),
            8 => self.flag(),
            9 => self.upstream_item(),
            _ => self.gap() + self.pick("<stabilize-allarches />|<use/>|<future a='1'> <b/>\n x</future>|<?note x?>|<!-- maintainer-needed -->|<use>stray <flag name='z'>Z</flag></use>"),
        }
    }

    pub fn metadata(&mut self) -> String {
        let prologs = format!(
            "{PROLOG}|{PROLOG}||<?xml version='1.0'?><!-- top -->\n\n<!DOCTYPE pkgmetadata>|\u{feff}<!-- top -->"
        );
        let text = format!(
            "{}<pkgmetadata>{}{}</pkgmetadata>{}",
            self.pick(&prologs),
            self.some(6, Self::root_child),
            self.gap(),
            self.pick("\n|\n||\n\n| <!-- end -->")
        );
        text.replace('\n', self.pick("\n|\n|\n|\r\n"))
    }

    fn mask_entry(&mut self) -> String {
        let authors = "# Ada Quill <ada@example.org> (2024-03-09)\n|# Ada Quill <ada@example.org> (2024-03-09)\n|#Bram Oakes<bram@example.org> 2 Oct 2014\n|# Cleo Marsh <cleo@example.org> (25/03/2014) \n|";
        let sentences = "Broken.|Dead upstream|it fails in so many different ways that nobody has counted them|Removal in 30 days.|Masked for removal on 2024-04-08,|Removal on 2024-04-08.|removal after 1 May 2024|bug 900100|(Bugs #900101 #900102)|Bug #900103.|upstream bug 45678|https://bugs.gentoo.org/900104|- item|Use this:";
        let lines = self.some(4, |dice| {
            format!(
                "{}{} {}\n",
                dice.pick("# |# |# |# |#|#   |#\n# "),
                dice.pick(sentences),
                dice.pick(&format!("{sentences}|||||||||"))
            )
        });
        let list = self.some(2, |dice| {
            dice.pick("a/b\n|a/b\n| >=c/d-2:0\n|-e/f\n|\ng/h\n|a/b\n|a/b\n|#i/j\n|k/l-1\n")
                .into()
        });
        [
            self.pick(authors),
            &lines,
            self.pick("||||||\n"),
            "m/n\n",
            &list,
            self.pick("\n|\n|\n|\n\n|"),
        ]
        .concat()
    }

    pub fn mask(&mut self) -> String {
        let tops = "||# Copyright 2024 Example Authors\n|# Copyright 2024 Example Authors\n\n# Uses GLEP 84 format\n\n|# Notes.\n#--- END OF EXAMPLES ---\n|# Notes.\n\n#uses glep84 format\n|# ----- masks -----\n";
        let text = [
            self.pick(tops),
            &self.mask_entry(),
            &self.some(1, Self::mask_entry),
            self.pick("||||# ----- end -----\n#Notes, bug 900100.\n"),
        ]
        .concat();
        text.replace('\n', self.pick("\n|\n|\n|\r\n"))
    }

    /// One small accident in a text.
    pub fn mutate(&mut self, text: &str) -> String {
        let mut characters: Vec<char> = text.chars().collect();
        let start = self.below(characters.len());
        let end = characters.len().min(start + self.below(3));
        characters.splice(start..end, self.pick("||<|>|&|;|\"|'|=|/|-|--|!|?| |]]>|&#0;|&#x41;|&x;|\u{1}|\u{fffe}|ä|<a>|</a>|<a/>|<!--|-->|<?p?>| a='1'").chars());
        characters.into_iter().collect()
    }
}
