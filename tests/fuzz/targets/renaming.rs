#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| glepfix::fuzzing::renaming(bytes));
