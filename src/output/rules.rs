//! `glepfix rules` as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::json;
use crate::rules::Rule;

#[derive(Serialize)]
struct RuleRecord {
    name: &'static str,
    subject: &'static str,
    default: bool,
    explanation: &'static str,
    why: &'static str,
    reference: &'static str,
}

pub(crate) fn write_json(out: &mut dyn Write, rules: &[&Rule]) -> io::Result<()> {
    let records = rules.iter().map(|rule| RuleRecord {
        name: rule.name,
        subject: rule.subject,
        default: rule.is_default,
        explanation: rule.explanation,
        why: rule.why,
        reference: rule.reference,
    });
    json::write_array(out, records)
}
