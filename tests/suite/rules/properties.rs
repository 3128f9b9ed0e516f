//! What holds for any file and any subset of the rules. Meaning is read by xml-rs, a parser that we
//! did not write.

use std::collections::{BTreeMap, BTreeSet};

use xml::reader::{ParserConfig, XmlEvent};

use crate::support::generate::Dice;
use crate::support::*;

const FILES: usize = 150;
const ROUNDS: u64 = 12;

#[derive(Debug, Default, PartialEq)]
struct Meaning {
    comments: Vec<String>,
    /// The package's maintainers, in order, each once.
    maintainers: Vec<String>,
    herds: BTreeSet<String>,
    /// Each text with its element and attributes, less white space and what rules may add or
    /// respell.
    statements: BTreeSet<String>,
    /// The whole document less white space, for rules that change no meaning at all.
    outline: String,
}

fn read(bytes: &[u8]) -> Result<Meaning, xml::reader::Error> {
    let parser = ParserConfig::new()
        .ignore_comments(false)
        .cdata_to_characters(true)
        .allow_multiple_root_elements(false)
        .create_reader(bytes);
    let mut meaning = Meaning::default();
    let mut open = Vec::<(String, String, String)>::new();
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    for event in parser {
        match event? {
            XmlEvent::StartElement {
                name, attributes, ..
            } => {
                meaning.outline += &format!("<{name} {attributes:?}>");
                let kept = attributes
                    .iter()
                    .filter(|found| !["type", "proxied"].contains(&found.name.local_name.as_str()));
                open.push((
                    name.local_name,
                    kept.map(ToString::to_string).collect(),
                    String::new(),
                ));
            }
            XmlEvent::Characters(text) => {
                meaning.outline += &squeeze(&text);
                open.last_mut().unwrap().2 += &squeeze(&text);
            }
            XmlEvent::Comment(text) => meaning
                .comments
                .extend(Some(squeeze(&text)).filter(|text| text != "maintainer-needed")),
            XmlEvent::EndElement { .. } => {
                meaning.outline += "</>";
                let (name, attributes, text) = open.pop().unwrap();
                match name.as_str() {
                    "pkg" | "cat" => open
                        .last_mut()
                        .into_iter()
                        .for_each(|parent| parent.2 += &text),
                    "herd" => _ = meaning.herds.insert(text),
                    "email" if !meaning.maintainers.contains(&text) => {
                        meaning.maintainers.push(text)
                    }
                    "email" => {}
                    _ if !text.is_empty()
                        || ["flag", "future", "stabilize-allarches"].contains(&name.as_str()) =>
                    {
                        _ = meaning
                            .statements
                            .insert(format!("{name} {attributes} {text}"))
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
    meaning.comments.sort();
    Ok(meaning)
}

/// Runs a subset of the rules on generated files, checks what holds for every kind of file, and
/// gives each before and after.
fn rewrite(
    dice: &mut Dice,
    path: fn(usize) -> String,
    generate: fn(&mut Dice) -> String,
    options: &str,
) -> Vec<(String, String)> {
    let sandbox = Sandbox::new();
    (0..FILES).for_each(|number| _ = sandbox.write(path(number), generate(dice)));
    let before = sandbox.files();
    let patch = sandbox.run(options).does_its_job().bytes;
    sandbox.apply(&patch);
    let patched = sandbox.files();
    sandbox.lay_out(&before);
    sandbox.run(&format!("--write {options}")).does_its_job();
    assert_same_files(
        &patched,
        &sandbox.files(),
        &format!("with {options}, after applying the diff"),
    );
    assert_eq!(
        sandbox.run(options).does_its_job().out,
        "",
        "a second run with {options}"
    );
    (0..FILES)
        .map(|number| {
            (
                String::from_utf8(before[std::path::Path::new(&path(number))].clone()).unwrap(),
                sandbox.read(&path(number)),
            )
        })
        .collect()
}

fn package_path(number: usize) -> String {
    format!("app-misc/p{number}/metadata.xml")
}

fn mask_path(number: usize) -> String {
    format!("profiles/package.mask/{number}")
}

/// Every rule in the first round, and about two thirds of them in the others.
fn some_rules(dice: &mut Dice, round: u64) -> String {
    let list = Sandbox::empty().run("rules").exits(0).out;
    let names = list
        .lines()
        .filter_map(|line| line.split(' ').next())
        .filter(|_| round == 0 || dice.below(3) > 0);
    format!(
        "--select xml-syntax,{}",
        names.collect::<Vec<_>>().join(",")
    )
}

#[test]
fn no_rule_means_no_change() {
    let dice = &mut Dice::new(1);
    let files = [
        rewrite(dice, package_path, Dice::metadata, "--select xml-syntax"),
        rewrite(dice, mask_path, Dice::mask, "--select xml-syntax"),
    ];
    assert!(
        files
            .iter()
            .flatten()
            .all(|(before, after)| before == after)
    );
}

#[test]
fn layout_and_prolog_change_no_meaning() {
    for options in [
        "--select xml",
        "--select xml-layout --indent 2",
        "--select xml-prolog",
    ] {
        for (before, after) in rewrite(&mut Dice::new(2), package_path, Dice::metadata, options) {
            assert_eq!(
                read(after.as_bytes()).unwrap(),
                read(before.as_bytes()).unwrap(),
                "{options}:\n{before}"
            );
            assert_eq!(
                after
                    .replace('\r', "")
                    .matches("<![CDATA[ a <\n b ]]>")
                    .count(),
                before.matches("<![CDATA[").count()
            );
        }
    }
}

#[test]
fn what_is_clean_in_the_canonical_style_is_clean_in_the_lenient_one() {
    for round in rounds(ROUNDS / 2) {
        let sandbox = Sandbox::new();
        let dice = &mut Dice::new(400 + round);
        let options =
            some_rules(dice, round) + ["", " --indent 2", " --unsafe-fixes"][round as usize % 3];
        for number in 0..FILES {
            sandbox
                .write(package_path(number), dice.metadata())
                .write(mask_path(number), dice.mask());
        }
        sandbox.run(&format!("--write {options}")).does_its_job();
        let canonical = kinds_of_finding(&sandbox, &format!("--check {options}"));
        let lenient = kinds_of_finding(&sandbox, &format!("--check --style lenient {options}"));
        assert_eq!(lenient.difference(&canonical).next(), None, "{options}");
        assert_eq!(
            sandbox
                .run(&format!("--style lenient {options}"))
                .does_its_job()
                .out,
            "",
            "{options}"
        );
    }
}

#[test]
fn any_rules_lose_nothing_and_invent_nothing() {
    for round in rounds(ROUNDS) {
        let dice = &mut Dice::new(100 + round);
        let options = some_rules(dice, round) + ["", "", " --style lenient"][round as usize % 3];
        for (before, after) in rewrite(dice, package_path, Dice::metadata, &options) {
            let context = format!("with {options},\n{before}\nbecomes\n{after}");
            let old = read(before.as_bytes()).unwrap();
            let mut new = read(after.as_bytes()).expect(&context);
            let projects = [
                ("python", "python@gentoo.org", "Python"),
                ("X11", "x11@gentoo.org", "X11"),
                ("snd", "audio@gentoo.org", "Audio"),
            ];
            let converted = projects
                .iter()
                .filter(|(herd, ..)| old.herds.contains(*herd));
            let mut kept = old.maintainers.clone();
            for &(herd, email, name) in converted {
                assert!(
                    new.herds.contains(herd)
                        || new.maintainers.iter().any(|listed| listed == email),
                    "{context}"
                );
                [&mut kept, &mut new.maintainers]
                    .into_iter()
                    .for_each(|list| list.retain(|listed| listed != email));
                new.statements.remove(&format!("name  {name}"));
            }
            assert_eq!(
                new.herds.contains("relics"),
                old.herds.contains("relics"),
                "{context}"
            );
            assert_eq!(
                (new.maintainers, new.comments, new.statements),
                (kept, old.comments, old.statements),
                "{context}"
            );
        }
    }
}

#[test]
fn any_mask_rules_keep_the_package_lines_and_every_word() {
    let reworded = [
        "masked",
        "for",
        "removal",
        "in",
        "on",
        "after",
        "days",
        "bug",
        "bugs",
        "oct",
        "may",
        "uses",
        "glep",
        "format",
        "end",
        "of",
        "documentation",
    ];
    let words = |text: &str| {
        let words = text
            .split(|character: char| !character.is_alphabetic())
            .map(str::to_lowercase);
        words
            .filter(|word| !word.is_empty() && !reworded.contains(&word.as_str()))
            .collect::<Vec<_>>()
    };
    let bugs = |text: &str| {
        text.split(|character: char| !character.is_ascii_digit())
            .filter(|digits| digits.len() > 4)
            .map(str::to_owned)
            .collect::<BTreeSet<_>>()
    };
    let packages = |text: &str| {
        text.lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let mut headers = 0;
    for round in rounds(ROUNDS) {
        let dice = &mut Dice::new(200 + round);
        // The unsafe fixes of these two are for changing package lines.
        let options = some_rules(dice, round / 4)
            + [
                "",
                " --unsafe-fixes --ignore profile-stale,profile-moved",
                "",
                " --allow-removal-without-bug",
                " --style lenient",
            ][round as usize % 5];
        for (before, after) in rewrite(dice, mask_path, Dice::mask, &options) {
            let context = format!("with {options},\n{before}\nbecomes\n{after}");
            assert_eq!(
                (packages(&after), words(&after), bugs(&after)),
                (packages(&before), words(&before), bugs(&before)),
                "{context}"
            );
            if after.contains("Uses GLEP")
                && !before.to_lowercase().contains("uses glep")
                && !options.contains("--allow")
            {
                assert_eq!(glep84::check(&after), Ok(()), "{context}");
                headers += 1;
            }
        }
    }
    let least = if is_thorough() { 20 } else { 5 };
    assert!(headers > least, "only {headers} masks got the header");
}

/// The path, the rule and the severity of each finding.
fn kinds_of_finding(sandbox: &Sandbox, options: &str) -> BTreeSet<[String; 3]> {
    let ran = sandbox
        .run(&format!("{options} --output-format json"))
        .does_its_job();
    let kind = |finding: &serde_json::Value| {
        ["path", "rule", "severity"].map(|key| finding[key].as_str().unwrap().to_owned())
    };
    ran.findings().iter().map(kind).collect()
}

/// Each rule looks at the original alone, so that none of them sees what another has made of it.
#[test]
fn no_safe_fix_leaves_a_finding_that_the_file_did_not_have() {
    let comment_above_gap = regex::Regex::new(r"(?m)^#.*\n\s*\n[^#\s]").unwrap();
    let mut left = 0;
    for round in rounds(ROUNDS / 3) {
        let sandbox = Sandbox::new();
        let dice = &mut Dice::new(300 + round);
        for number in 0..FILES {
            sandbox
                .write(package_path(number), dice.metadata())
                .write(mask_path(number), dice.mask());
        }
        let originals = sandbox.files();
        let mut before = BTreeSet::new();
        for line in sandbox.run("rules").exits(0).out.lines() {
            let rule = line.split(' ').next().unwrap();
            before.extend(kinds_of_finding(
                &sandbox,
                &format!("--check --select {rule}"),
            ));
        }
        let has =
            |path: &str, rule: &str| before.iter().any(|kind| kind[0] == path && kind[1] == rule);
        for kind in kinds_of_finding(&sandbox, "--write") {
            let [path, rule, _] = &kind;
            // No other rule looks into a misplaced element, so its own faults show once it is
            // moved.
            let was_hidden = has(path, "schema")
                && ["duplicate-element", "empty-element", "pkg-ref", "remote-id"]
                    .contains(&rule.as_str());
            let original = String::from_utf8_lossy(&originals[std::path::Path::new(path)]);
            // The same holds for a comment that is joined to its packages.
            let was_joined = has(path, "mask-layout") && comment_above_gap.is_match(&original);
            assert!(
                before.contains(&kind) || was_hidden || was_joined,
                "{kind:?}:\n{original}\nbecomes\n{}",
                sandbox.read(path)
            );
            left += 1;
        }
    }
    let least = if is_thorough() { 100 } else { 30 };
    assert!(left > least, "only {left} findings were left");
}

fn first_line_by_path<'a>(lines: impl Iterator<Item = &'a str>) -> BTreeMap<&'a str, &'a str> {
    let mut first = BTreeMap::new();
    for line in lines {
        first.entry(line.split(':').next().unwrap()).or_insert(line);
    }
    first
}

#[test]
fn another_parser_agrees_on_what_is_well_formed() {
    if !has_program("xmllint") {
        return;
    }
    let sandbox = Sandbox::new();
    let dice = &mut Dice::new(3);
    let texts: Vec<String> = (0..3000)
        .map(|_| {
            Some(dice.metadata())
                .map(|text| dice.mutate(&text))
                .unwrap()
        })
        .collect();
    texts
        .iter()
        .enumerate()
        .for_each(|(number, text)| _ = sandbox.write(package_path(number), text));
    let ours = sandbox
        .run("--check --select xml-syntax --output-format concise")
        .does_its_job()
        .out;
    let theirs = sandbox
        .shell("xmllint --nonet --noout app-misc/*/metadata.xml")
        .does_its_job()
        .err;
    // A stray `>` is a fault, but is well-formed.
    let ours = first_line_by_path(
        ours.lines()
            .filter(|line| !line.contains("remove a stray >")),
    );
    let theirs = first_line_by_path(theirs.lines().filter(|line| line.contains("parser error")));
    let mut malformed = 0;
    for (number, text) in texts.iter().enumerate() {
        let path = package_path(number);
        let (our_fault, their_fault) = (ours.get(&*path), theirs.get(&*path));
        // The contract tolerates space before the declaration. libxml2 only warns of a version that
        // XML 1.0 forbids, lets the space after `<!DOCTYPE` be missing, and knows more spellings of
        // an encoding's name.
        let may_differ =
            (text.contains("<!DOCTYPE") && !text.contains("<!DOCTYPE ") && our_fault.is_some())
                || (text.starts_with(' ') && our_fault.is_none())
                || our_fault.is_some_and(|fault| {
                    fault.contains("declaration is malformed")
                        || fault.contains("read the file in its declared")
                });
        assert!(
            our_fault.is_some() == their_fault.is_some() || may_differ,
            "{our_fault:?} against {their_fault:?}:\n{text}"
        );
        malformed += usize::from(our_fault.is_some());
    }
    assert!(
        (500..2500).contains(&malformed),
        "{malformed} files are malformed"
    );
}

#[test]
fn the_independent_checker_refuses_what_glep_84_forbids() {
    let good = "# Uses GLEP 84 format\n\n# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\n\
                # Removal on 2024-04-08.  Bug #1.\na/b\n";
    assert_eq!(glep84::check(good), Ok(()));
    let long = "word ".repeat(20) + "end.";
    for (from, to) in [
        ("Uses", "uses"),
        ("2024-03-09", "9 Mar 2024"),
        ("# Broken.\n", ""),
        ("# Broken", "#Broken"),
        ("Broken.", &long),
        ("  Bug #1.", ""),
        ("a/b", "a/b\n# note"),
        ("a/b", "b"),
    ] {
        assert!(glep84::check(&good.replace(from, to)).is_err(), "{to}");
    }
}
