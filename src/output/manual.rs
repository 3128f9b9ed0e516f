//! `glepfix rules`. The text is Markdown, and `docs/rules.md` is made of it.

use crate::rules::{Check, Example, REGISTRY, Rule};

pub fn list() -> String {
    REGISTRY
        .iter()
        .map(|rule| format!("{:18} {}\n", rule.name, one_line(rule)))
        .collect()
}

/// A rule's subject as plain text.
pub fn one_line(rule: &Rule) -> String {
    rule.subject.replace('`', "")
        + if rule.is_default {
            ""
        } else {
            " (off by default)"
        }
}

pub fn explain(rule: &Rule) -> String {
    let block = |text: &str| {
        format!(
            "```{}\n{text}\n```",
            if matches!(rule.check, Check::Mask(_)) {
                "sh"
            } else {
                "xml"
            }
        )
    };
    let example = match rule.example {
        Example::Fixed { before, after } => {
            format!("Before:\n\n{}\n\nAfter:\n\n{}", block(before), block(after))
        }
        Example::Reported { given, message } => {
            format!(
                "Given:\n\n{}\n\nThe finding says:\n\n```text\n{message}\n```",
                block(given)
            )
        }
    };
    let off = if rule.is_default {
        String::new()
    } else {
        format!(
            " Off by default; `--extend-select {}` switches it on.",
            rule.name
        )
    };
    format!(
        "## {}\n\nAbout {}.{off}\n\n{}\n\n{example}\n",
        rule.name, rule.subject, rule.explanation
    )
}
