//! Fuzzes the target that `GLEPFIX_FUZZ` names. `tests/fuzz/run` builds and starts this.

#![no_main]

use std::sync::LazyLock;

use glepfix::fuzzing::{FuzzTarget, TARGETS};

static TARGET: LazyLock<FuzzTarget> = LazyLock::new(|| {
    let wanted = std::env::var("GLEPFIX_FUZZ").unwrap_or_default();
    let named = TARGETS.iter().find(|(name, _)| *name == wanted);
    named.expect("GLEPFIX_FUZZ names a target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
