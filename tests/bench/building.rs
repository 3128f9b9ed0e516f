//! The processor time of a build from a clean clone, beside that of an earlier revision.

use std::path::Path;

use crate::measure::{Task, processor_seconds, report, shell};

const COMMANDS: [&str; 2] = [
    "cargo install --locked --path . --root installed",
    "cargo run -- docs/example",
];

/// The two builds take turns, and neither fetches anything.
pub fn compare_with(baseline: &str, scratch: &Path) {
    for command in COMMANDS {
        let mut seconds = Vec::new();
        for revision in ["HEAD", baseline] {
            let clone = scratch.join("clone");
            let script = format!(
                "rm -rf '{0}' && mkdir '{0}' && git archive '{revision}' | tar -xC '{0}'",
                clone.display()
            );
            shell(Path::new(env!("CARGO_MANIFEST_DIR")), &script);
            shell(&clone, "cargo fetch -q --locked");
            let words = ["env", "CARGO_TARGET_DIR=target"]
                .into_iter()
                .chain(command.split(' '));
            seconds.push(processor_seconds(&Task::new("cargo", &clone, words)));
        }
        report(
            &format!("{command}, in processor time"),
            &[baseline],
            vec![seconds],
        );
    }
}
