//! A rule's page. It is written in Markdown, for `docs/rules.md`, and turned into plain text for a terminal.

use crate::messages::wrapped;
use crate::rules::{Check, Example, Rule};

const WIDTH: usize = 80;

pub(super) fn plain(rule: &Rule) -> String {
    let mut lines = Vec::new();
    // Every other piece is a block of code, whose first line names its language.
    for (index, piece) in markdown(rule).split("\n```").enumerate() {
        if index % 2 == 1 {
            lines.extend(
                piece
                    .lines()
                    .skip(1)
                    .map(|line| format!("    {line}").trim_end().to_owned()),
            );
            lines.push(String::new());
            continue;
        }
        for paragraph in piece.split("\n\n").filter(|text| !text.trim().is_empty()) {
            lines.extend(plain_paragraph(
                &paragraph.trim().replace('`', "").replace("**", ""),
            ));
            lines.push(String::new());
        }
    }
    lines.join("\n")
}

fn plain_paragraph(text: &str) -> Vec<String> {
    if let Some(heading) = text.strip_prefix("## ") {
        return vec![heading.into()];
    }
    let mut items: Vec<String> = Vec::new();
    if text.starts_with('|') {
        // The first two rows are the table's head.
        for row in text.lines().skip(2) {
            items.push(format!(
                "- {}",
                row.trim_matches(['|', ' ']).replace(" | ", ": ")
            ));
        }
    } else if starts_item(text) {
        for line in text.lines() {
            match items.last_mut() {
                Some(item) if !starts_item(line) => item.extend([" ", line]),
                _ => items.push(line.into()),
            }
        }
    } else {
        return wrapped(text, WIDTH);
    }
    let hanging = |item: &String| wrapped(item, WIDTH - 3).join("\n   ");
    items.iter().map(hanging).collect()
}

fn starts_item(line: &str) -> bool {
    let number = line.split_once(". ").map(|(number, _)| number);
    line.starts_with("- ") || number.is_some_and(|number| number.parse::<u8>().is_ok())
}

pub(super) fn markdown(rule: &Rule) -> String {
    let Rule {
        name,
        subject,
        explanation,
        why,
        reference,
        ..
    } = rule;
    let remark = if rule.is_default {
        String::new()
    } else {
        format!(" Off by default. To turn it on, pass `--extend-select {name}`.")
    };
    let paragraphs = [
        format!("## {name}"),
        format!("Checks {subject}.{remark}"),
        (*explanation).into(),
        format!("Why: {why}\nSee {reference}."),
        example(rule, &rule.example),
    ];
    paragraphs.join("\n\n") + "\n"
}

fn example(rule: &Rule, shown: &Example) -> String {
    let language = if matches!(
        rule.check,
        Check::Mask(_)
            | Check::Sister(_)
            | Check::Profile(_)
            | Check::Script(_)
            | Check::Updates(_)
    ) {
        "sh"
    } else {
        "xml"
    };
    let block =
        |language: &str, text: &str| format!("```{language}\n{}\n```", text.trim_matches('\n'));
    match *shown {
        Example::InFile {
            path,
            example: inner,
        } => format!("In `{path}`:\n\n{}", example(rule, inner)),
        Example::Created { after } => format!("The new file:\n\n{}", block(language, after)),
        Example::WithEbuild {
            ebuild,
            example: inner,
        } => format!(
            "With `demo-1.0.ebuild`:\n\n{}\n\n{}",
            block("bash", ebuild),
            example(rule, inner)
        ),
        Example::Fixed { before, after } => format!(
            "Before:\n\n{}\n\nAfter:\n\n{}",
            block(language, before),
            block(language, after)
        ),
        Example::Reported { given, message } => {
            format!(
                "Given:\n\n{}\n\nThe finding says:\n\n{}",
                block(language, given),
                block("text", message)
            )
        }
    }
}
