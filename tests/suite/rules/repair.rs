//! Faults are planted in valid files, and `--unsafe-fixes` must find the way back or leave the file.

use regex::Regex;
use xml::reader::{ParserConfig, XmlEvent};

use crate::support::generate::Dice;
use crate::support::*;

const FILES_FOR_EACH_FAULT: usize = 60;

/// A name, the places where it can happen, and what becomes of such a place.
const FAULTS: &[(&str, &str, &str)] = &[
    ("a bare &", "&amp;", "&"),
    ("a bare <", "&lt;([ =a])", "<$1"),
    ("a word in brackets", "&lt;([a-z:/.]+)&gt;", "<$1>"),
    ("-- in a comment", "- -", "--"),
    ("a stray end tag", "(</[a-z-]+>)\n", "$1</slots>\n"),
    ("a stray end tag in text", " (word) ", " $1</pkg> "),
    ("an end tag typed twice", "(</[a-z-]+>)", "$1$1"),
    (
        "an early end tag",
        r#"(<flag name="\w+">\s*Use) "#,
        "$1</flag> ",
    ),
    (
        "no start tag",
        r#"<(use|upstream|slots|pkgmetadata|maintainer)>"#,
        "",
    ),
    (
        "no end tag of a container",
        "</(use|upstream|slots|maintainer)>",
        "",
    ),
    (
        "no end tag of a text",
        "</(email|name|flag|remote-id|longdescription|description|bugs-to|slot)>",
        "",
    ),
    ("no end tag of a reference", "</pkg>", ""),
    ("no end tag of the root", "</pkgmetadata>", ""),
    ("an end tag without <", "</([a-z-]+)>", "/$1>"),
    ("an end tag without /", "</([a-z-]+)>", "<$1>"),
    ("an end tag without >", "</([a-z-]+)>", "</$1"),
    (
        "an end tag with a letter lost",
        "</([a-z])[a-z]([a-z-]+)>",
        "</$1$2>",
    ),
    (
        "an end tag with two letters swapped",
        "</([a-z])([a-z])([a-z-]+)>",
        "</$2$1$3>",
    ),
    (
        "an end tag in the wrong case",
        "</(?:m(aintainer))>",
        "</M$1>",
    ),
    ("a misspelt start tag", "<(maint)a(iner|longdesc)", "<$1$2"),
    (
        "a value without quotes",
        r#"(type|name|status|lang)="([a-z0-9]+)""#,
        "$1=$2",
    ),
    (
        "a value with one quote",
        r#"(type|name|status|lang)="([a-z0-9]+)""#,
        "$1=\"$2",
    ),
    ("a stray >", "(</(email|flag|maintainer|use)>|<use>)", "$1>"),
];

fn prose(dice: &mut Dice, has_references: bool) -> String {
    let mut words = "word|word|Wört|R&amp;D|a &lt; b|&lt;=2|&lt;count&gt;|&lt;https://example.org/&gt;|and/or|so.".to_owned();
    if has_references {
        words += "|<pkg>dev-libs/openssl</pkg>|<pkg>dev-libs/libbar</pkg>,";
    }
    let mut text = String::from("Use");
    for _ in 0..=dice.below(6) {
        text.extend([" ", dice.pick(&words)]);
    }
    text
}

/// Lines that start with a tab for each level.
fn valid_lines(dice: &mut Dice) -> Vec<String> {
    let mut lines = Vec::new();
    for number in 0..=dice.below(2) {
        lines.push("\t<maintainer type=\"person\">".into());
        lines.push(format!("\t\t<email>dev{number}@example.org</email>"));
        if dice.below(3) > 0 {
            lines.push("\t\t<name>Ann Vale</name>".into());
        }
        if dice.below(3) == 0 {
            lines.push(format!(
                "\t\t<description>{}</description>",
                prose(dice, false)
            ));
        }
        lines.push("\t</maintainer>".into());
    }
    let mut sections: Vec<Vec<String>> = vec![
        vec!["\t<!-- Bumps are easy - - just ask. -->".into()],
        vec![
            "\t<longdescription lang=\"en\">".into(),
            format!("\t\t{}", prose(dice, true)),
            "\t</longdescription>".into(),
        ],
        vec!["\t<stabilize-allarches/>".into()],
        vec![
            "\t<slots>".into(),
            "\t\t<slot name=\"1\">The old library</slot>".into(),
            "\t</slots>".into(),
        ],
    ];
    let mut flags = vec!["\t<use>".to_owned()];
    for number in 0..=dice.below(3) {
        let restrict = dice.pick("||| restrict=\"&lt;app-misc/demo-3\"");
        flags.push(format!(
            "\t\t<flag name=\"f{number}\"{restrict}>{}</flag>",
            prose(dice, true)
        ));
    }
    flags.push("\t</use>".into());
    let mut upstream = vec!["\t<upstream>".to_owned()];
    if dice.below(3) == 0 {
        upstream.push(format!(
            "\t\t<maintainer{}>",
            dice.pick("| status=\"active\"")
        ));
        upstream.extend(
            [
                "\t\t\t<name>Bo Reed</name>",
                "\t\t\t<email>bo@example.org</email>",
                "\t\t</maintainer>",
            ]
            .map(String::from),
        );
    }
    if dice.below(2) == 0 {
        upstream.push("\t\t<bugs-to>https://example.org/bugs?a=1&amp;b=2</bugs-to>".into());
    }
    upstream.extend(
        [
            "\t\t<remote-id type=\"github\">example/demo</remote-id>",
            "\t</upstream>",
        ]
        .map(String::from),
    );
    sections.extend([flags, upstream]);
    while !sections.is_empty() {
        let section = sections.swap_remove(dice.below(sections.len()));
        if dice.below(3) > 0 {
            lines.extend(section);
        }
    }
    lines
}

fn valid_file(dice: &mut Dice) -> String {
    let unit = dice.pick("\t|\t|  |    |");
    let body = valid_lines(dice).join("\n").replace('\t', unit);
    format!("{PROLOG}<pkgmetadata>\n{body}\n</pkgmetadata>\n")
}

/// The elements, attributes and words, and apart from them the comments. `None` if malformed.
fn meaning(bytes: &[u8]) -> Option<[String; 2]> {
    let mut outline = String::new();
    let mut comments = String::new();
    for event in ParserConfig::new()
        .ignore_comments(false)
        .create_reader(bytes)
    {
        match event.ok()? {
            XmlEvent::StartElement {
                name, attributes, ..
            } => outline += &format!("\n<{name} {attributes:?}>"),
            XmlEvent::EndElement { .. } => outline += "</>",
            XmlEvent::Characters(text) => {
                outline += &text.split_whitespace().collect::<Vec<_>>().join(" ")
            }
            XmlEvent::Comment(text) => comments += &text,
            _ => {}
        }
    }
    Some([outline, comments])
}

struct Planted {
    fault: &'static str,
    original: String,
    broken: Vec<u8>,
}

fn plant(dice: &mut Dice, fault: &'static str, pattern: &Regex, replacement: &str) -> Planted {
    loop {
        let original = valid_file(dice);
        let places: Vec<_> = pattern
            .captures_iter(&original)
            .filter(|place| place.get_match().start() >= PROLOG.len())
            .collect();
        if places.is_empty() {
            continue;
        }
        let place = &places[dice.below(places.len())];
        let mut broken = original[..place.get_match().start()].to_owned();
        place.expand(replacement, &mut broken);
        broken += &original[place.get_match().end()..];
        return Planted {
            fault,
            original,
            broken: broken.into(),
        };
    }
}

fn plant_latin1(dice: &mut Dice) -> Planted {
    let original = valid_file(dice)
        .replace("Use", "Üse")
        .replace("dev0@", "dév0@");
    let broken = original
        .chars()
        .map(|character| u8::try_from(character).unwrap())
        .collect();
    Planted {
        fault: "Latin-1",
        original,
        broken,
    }
}

#[test]
fn a_planted_fault_is_repaired_to_the_original_or_left_alone() {
    let dice = &mut Dice::new(12);
    let mut files = Vec::new();
    for &(fault, pattern, replacement) in FAULTS {
        let pattern = Regex::new(pattern).unwrap();
        files.extend((0..FILES_FOR_EACH_FAULT).map(|_| plant(dice, fault, &pattern, replacement)));
    }
    files.extend((0..FILES_FOR_EACH_FAULT).map(|_| plant_latin1(dice)));
    let sandbox = Sandbox::new();
    let path = |number: usize| std::path::PathBuf::from(format!("app-misc/p{number}/metadata.xml"));
    for (number, file) in files.iter().enumerate() {
        sandbox.write(path(number), &file.broken);
    }
    assert_eq!(
        sandbox.run("--select xml-syntax").exits(1).out,
        "",
        "a repair is never a safe fix"
    );
    sandbox
        .run("--write --select xml-syntax --unsafe-fixes")
        .does_its_job();

    let results = sandbox.files();
    let mut untouched = Vec::new();
    for (number, file) in files.iter().enumerate() {
        let result = &results[&path(number)];
        if *result == file.broken {
            untouched.push(file.fault);
            continue;
        }
        let shown = [&file.broken, result].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(
            meaning(result) == meaning(file.original.as_bytes()),
            "{}:\n{}\nbecomes\n{}",
            file.fault,
            shown[0],
            shown[1]
        );
    }
    println!(
        "{} of {} repaired; left: {untouched:?}",
        files.len() - untouched.len(),
        files.len()
    );
    assert!(
        untouched.len() * 20 <= files.len(),
        "too many are left: {untouched:?}"
    );
}

#[test]
fn whatever_is_repaired_keeps_its_words() {
    let markup = Regex::new(r"&(amp|lt|gt);|</?[\w-]*").unwrap();
    let words = |text: &str| -> String {
        markup
            .replace_all(text, "")
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .collect()
    };
    let sandbox = Sandbox::new();
    let dice = &mut Dice::new(13);
    let path = |number: usize| format!("app-misc/p{number}/metadata.xml");
    let mut texts = Vec::new();
    for number in 0..2000 {
        let valid = valid_file(dice).replace(PROLOG, "");
        let once = dice.mutate(&valid);
        texts.push(dice.mutate(&once));
        sandbox.write(path(number), &texts[number]);
    }
    sandbox
        .run("--write --select xml-syntax --unsafe-fixes")
        .exits(1);
    let mut repaired = 0;
    for (number, text) in texts.iter().enumerate() {
        let result = sandbox.read(&path(number));
        if result != *text {
            // A name may have been part of a tag before, and be text now, or the reverse.
            let mut kept = result.chars();
            let is_kept = words(&without_names(text))
                .chars()
                .all(|letter| kept.any(|found| found == letter));
            assert!(
                is_kept && meaning(result.as_bytes()).is_some(),
                "{text}\nbecomes\n{result}"
            );
            repaired += 1;
        }
    }
    assert!(repaired > 200, "only {repaired} were repaired");
}

/// Takes out the end tags that have lost their `<`.
fn without_names(text: &str) -> String {
    static LOOSE_END_TAG: std::sync::LazyLock<Regex> =
        std::sync::LazyLock::new(|| Regex::new("<?/[a-z-]+>").unwrap());
    LOOSE_END_TAG.replace_all(text, " ").into()
}

#[test]
fn what_has_no_single_reading_is_left_with_the_right_advice() {
    let sandbox = Sandbox::new();
    let flag = |text: &str| {
        package(&format!(
            "{ANN}\n<use>\n\t<flag name=\"a\">{text}</flag>\n</use>"
        ))
    };
    let whole = flag("Text");
    let flush_left = "<maintainer>\n<email>bo@example.org</email>\n<name>Bo</name>\n</maintainer>";
    for (text, advice) in [
        (
            flag("Type <name> here"),
            "`<name>` is never closed; if it is text, write `&lt;name&gt;`",
        ),
        (flag("&nbsp;</pkg>"), "`</pkg>` has no matching start tag"),
        (
            flag("\n<<<<<<< ours\nA\n=======\nB\n>>>>>>> theirs\n").replace('\t', ""),
            "merge conflict",
        ),
        (
            whole[..whole.find("xt</flag>").unwrap()].into(),
            "`<flag>` on line 8 is not closed",
        ),
        (
            whole.replace("<flag name", "flag name"),
            "`</flag>` has no matching start tag; add or correct the start tag",
        ),
        (
            whole.replace("<use>", "<!-- open\n<use><!-- closed -->"),
            "`--`",
        ),
        (whole.clone() + "<use/>", "after the root"),
        (
            package(&format!(
                "{flush_left}\n<doc>https://example.org/</doc>\n</upstream>"
            ))
            .replace('\t', ""),
            "`</upstream>` on line 9 has no start tag",
        ),
    ] {
        sandbox
            .write(DEMO, &text)
            .run("--write --unsafe-fixes --output-format concise")
            .exits(1)
            .prints(advice)
            .omits("add `</pkgmetadata>`");
        assert_eq!(sandbox.read(DEMO), text);
    }
}
