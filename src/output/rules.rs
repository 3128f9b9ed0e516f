//! `glepfix rules`: the list, the pages, and both as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::{json, rule_page};
use crate::rules::Rule;

#[derive(Serialize)]
struct RuleRecord {
    name: &'static str,
    subject: &'static str,
    default: bool,
    explanation: &'static str,
    why: &'static str,
    reference: &'static str,
    fixes: bool,
    markdown: String,
}

pub(crate) fn write_json(out: &mut dyn Write, rules: &[&Rule]) -> io::Result<()> {
    let records = rules.iter().map(|rule| RuleRecord {
        name: rule.name,
        subject: rule.subject,
        default: rule.is_default,
        explanation: rule.explanation,
        why: rule.why,
        reference: rule.reference,
        fixes: rule.has_fixes,
        markdown: rule_page::markdown(rule),
    });
    json::write_array(out, records)
}

/// One line for each rule.
pub(crate) fn list(rules: &[&Rule]) -> String {
    let name_width = rules.iter().map(|rule| rule.name.len()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for rule in rules {
        let default = if rule.is_default { "on" } else { "off" };
        let fixes = if rule.has_fixes { "fixes" } else { "-" };
        let about = rule.subject.replace('`', "");
        lines.push(format!(
            "{:name_width$} {default:3} {fixes:5} {about}\n",
            rule.name
        ));
    }
    lines.concat()
}

pub(crate) fn pages(rules: &[&Rule]) -> String {
    let pages: Vec<String> = rules.iter().map(|rule| rule_page::plain(rule)).collect();
    pages.join("\n")
}
