//! Tests that each guard catches a faulty rule.

use std::path::Path;
use std::sync::Arc;

use super::test_rules::*;
use super::{Job, OldFindings, Origin, Outcome};
use crate::facts::{Facts, Sources};
use crate::files::kind::{FileKind, Place};
use crate::files::target::Selected;
use crate::files::tree::Tree;
use crate::rules::mask::{mask_header, mask_layout};
use crate::rules::metadata::xml_layout;
use crate::rules::{Check, Rule};
use crate::settings::{Choices, Config, Settings};
use crate::store::{Disk, Store};

fn run<'a>(text: &'a str, rules: [&'static Rule; 2]) -> Outcome<'a> {
    let store: Arc<dyn Store> = Arc::new(Disk);
    let settings = Settings::new(Config::default(), &Choices::default());
    let is_mask = matches!(rules[0].check, Check::Mask(_) | Check::Profile(_));
    let job = Job {
        path: Path::new("file"),
        kind: if is_mask {
            FileKind::Mask
        } else {
            FileKind::Metadata(Place::Lone)
        },
        facts: &Facts::load(&store, &Tree::default(), Sources::default()).unwrap(),
        settings: &settings,
        strictness: settings.strictness(),
        is_new: false,
        has_all_updates: true,
        selected: Selected::Named,
        old_findings: OldFindings::None,
        edit: None,
        rules: Some(&rules),
        keeps_step_contents: false,
    };
    super::run(text.as_bytes(), job).unwrap()
}

/// A correct rule runs before `faulty` and makes a fix. That fix must be dropped too.
#[track_caller]
fn assert_caught(faulty: &'static Rule, what: &str) {
    let outcome = match faulty.check {
        Check::Mask(_) | Check::Profile(_) => run("a/b\n\n\n", [&mask_layout::RULE, faulty]),
        _ => run(
            "<pkgmetadata ><!--boom--></pkgmetadata>",
            [&xml_layout::RULE, faulty],
        ),
    };
    assert!(outcome.rewritten.is_none());
    let [error] = &outcome.diagnostics[..] else {
        panic!("{:?}", outcome.diagnostics)
    };
    assert_eq!(error.origin, Origin::Internal);
    let message = error.message.to_string();
    assert!(
        message.starts_with("`faulty` ") && message.contains(what),
        "{message}"
    );
}

#[test]
fn malformed_xml_is_caught() {
    assert_caught(&BREAKS_XML, "would make the file malformed");
}

#[test]
fn fixes_that_never_settle_are_caught() {
    assert_caught(&NEVER_SETTLES, "never stops");
}

#[test]
fn edits_that_overlap_or_miss_the_text_are_caught() {
    assert_caught(&OVERLAPS, "overlap or are outside");
    assert_caught(&EDITS_OUTSIDE, "overlap or are outside");
}

#[test]
fn a_finding_outside_the_text_is_caught() {
    assert_caught(&REPORTS_OUTSIDE, "not in the file");
}

#[test]
fn a_panic_is_caught_with_its_message() {
    assert_caught(&PANICS, "it went boom");
}

#[test]
fn a_change_to_what_is_masked_is_caught() {
    assert_caught(&UNMASKS, "which packages are masked");
    assert_caught(&UNMASKS_SAFELY, "which packages are masked");
}

#[test]
fn an_unreadable_mask_is_caught() {
    assert_caught(&BREAKS_MASK, "would make the file unreadable");
}

#[test]
fn the_header_waits_for_no_rule_outside_glep_84() {
    let entry = "# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\na/b\n";
    let outcome = run(entry, [&COMPLAINS, &mask_header::RULE]);
    assert_eq!(
        outcome.rewritten.unwrap().text,
        format!("# Uses GLEP 84 format\n\n{entry}")
    );
    assert_eq!(
        outcome
            .diagnostics
            .iter()
            .filter(|found| !found.is_planned())
            .count(),
        1
    );
}

#[test]
fn reading_an_undeclared_fact_is_caught() {
    assert_caught(
        &READS_UNDECLARED,
        "reads the data `Moves` without declaring it",
    );
}

#[test]
fn a_word_that_is_lost_is_caught() {
    let outcome = run(
        "<pkgmetadata><!--boom--></pkgmetadata>",
        [&xml_layout::RULE, &LOSES_WORD],
    );
    assert!(outcome.rewritten.is_none());
    assert!(
        outcome.diagnostics[0]
            .message
            .problem
            .contains("would lose the word `boom`")
    );
}
