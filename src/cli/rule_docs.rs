//! `glepfix rules`. The text is Markdown, and `docs/rules.md` is made of it.

use super::invocation::Invocation;
use crate::output::console::Stream;
use crate::output::rules::write_json;
use crate::rules::{self, Check, Example, Rule};
use crate::settings::{OutputFormat, Selector};

/// Explains the rules that a selector names. Without one, it lists them all.
pub(super) fn print(invocation: &Invocation, selector: Option<&Selector>) {
    let console = invocation.console;
    let chosen: Vec<_> = match selector {
        Some(selector) => selector.rules().collect(),
        None => rules::all().collect(),
    };
    if invocation.arguments.output.output_format == Some(OutputFormat::Json) {
        console.write(Stream::Out, |out| write_json(out, &chosen));
    } else if selector.is_some() {
        let pages: Vec<String> = chosen.into_iter().map(explain).collect();
        console.print(&pages.join("\n"));
    } else {
        console.print(&list());
    }
}

fn list() -> String {
    let lines: Vec<String> = rules::all()
        .map(|rule| format!("{:18} {}\n", rule.name, one_line(rule)))
        .collect();
    lines.concat()
}

/// A rule's subject as plain text.
pub(crate) fn one_line(rule: &Rule) -> String {
    let remark = if rule.is_default {
        ""
    } else {
        " (off by default)"
    };
    rule.subject.replace('`', "") + remark
}

fn explain(rule: &Rule) -> String {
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
        format!(" Off by default; `--extend-select {name}` switches it on.")
    };
    let paragraphs = [
        format!("## {name}"),
        format!("About {subject}.{remark}"),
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
        } => format!(
            "In `{path}`, with any unsafe fixes.\n\n{}",
            example(rule, inner)
        ),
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
