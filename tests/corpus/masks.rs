//! The masks of the real trees.

use std::collections::BTreeSet;

use crate::support::*;
use crate::{TREES, pristine};

#[test]
#[ignore = "needs ../shared"]
fn the_figures_for_masks_in_the_manual_are_true() {
    let mut missing = Vec::new();
    let manual = project_file("docs/package-mask.md");
    for (name, label) in [
        ("gentoo-2014", "::gentoo, 2014"),
        ("gentoo-2021", "::gentoo, 2021"),
        ("guru", "::guru"),
        ("flatcar", "Flatcar's copy of ::gentoo, 2026"),
    ] {
        let sandbox = Sandbox::new();
        let original = std::fs::read(format!("{}/{MASK}", pristine(name))).unwrap();
        let [(_, before), (all, safe), (_, utmost)] = [
            "--check",
            "--write",
            "--write --unsafe-fixes --allow-removal-without-bug",
        ]
        .map(|options| {
            let findings = sandbox
                .write(MASK, &original)
                .run(&format!(
                    "{options} --ignore mask-header --output-format json {MASK}"
                ))
                .does_its_job()
                .findings();
            conforming_entries(
                &sandbox.read(MASK),
                &findings
                    .iter()
                    .map(|finding| finding["line"].as_u64().unwrap())
                    .collect(),
            )
        });
        let row = format!("| {label} | {all} | {before} | {safe} | {utmost} |");
        if !manual.contains(&row) {
            missing.push(row);
        }
    }
    assert_eq!(missing, [""; 0]);
}

/// The blocks that hold a comment and packages, and how many of them have no finding.
fn conforming_entries(mask: &str, faulty_lines: &BTreeSet<u64>) -> (usize, usize) {
    let lines: Vec<(u64, &str)> = (1..).zip(mask.lines().map(str::trim)).collect();
    let blocks = lines.split(|(_, line)| line.is_empty());
    let entries: Vec<_> = blocks
        .filter(|block| {
            block.first().is_some_and(|(_, line)| line.starts_with('#'))
                && block.iter().any(|(_, line)| !line.starts_with('#'))
        })
        .collect();
    (
        entries.len(),
        entries
            .iter()
            .filter(|block| {
                block
                    .iter()
                    .all(|(number, _)| !faulty_lines.contains(number))
            })
            .count(),
    )
}

#[test]
#[ignore = "needs ../shared"]
fn every_mask_that_gets_the_header_conforms() {
    let mut count = 0;
    for name in TREES {
        let sandbox = Sandbox::empty();
        sandbox
            .shell(&format!("cp -a '{}/profiles' .", pristine(name)))
            .exits(0);
        let before = sandbox.files();
        let has_header =
            |bytes: &[u8]| String::from_utf8_lossy(bytes).contains("# Uses GLEP 84 format");
        sandbox.run("--write").does_its_job();
        for (path, content) in sandbox
            .files()
            .iter()
            .filter(|(path, content)| has_header(content) && !has_header(&before[*path]))
        {
            assert_eq!(
                glep84::check(std::str::from_utf8(content).unwrap()),
                Ok(()),
                "{name}: {}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count > 100, "only {count} masks got the header");
}
