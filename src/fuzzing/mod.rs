//! The fuzz targets, which `tests/fuzz/run` starts. A target panics if its input breaks an invariant.

mod names;
mod parsers;
mod renaming;
mod review;
mod whole_files;

pub type FuzzTarget = fn(&[u8]);

/// The inputs of each target are in `tests/fuzz/inputs/NAME`.
pub const TARGETS: &[(&str, FuzzTarget)] = &[
    ("atom", parsers::atom),
    ("cache_entry", parsers::cache_entry),
    ("config", parsers::config),
    ("ebuild", parsers::ebuild),
    ("git_tree", parsers::git_tree),
    ("layout_conf", parsers::layout_conf),
    ("manifest", parsers::manifest),
    ("mask", whole_files::mask),
    ("names", names::names),
    ("references", whole_files::references),
    ("renaming", renaming::renaming),
    ("repair", whole_files::repair),
    ("repos_conf", parsers::repos_conf),
    ("review", review::review),
    ("sister", whole_files::sister),
    ("updates", parsers::updates),
    ("url", parsers::url),
    ("use_desc", parsers::use_desc),
    ("xml", whole_files::xml),
];

#[cfg(test)]
mod tests {
    use std::fs;

    /// The seeds, and every input with which the fuzzer has found a fault.
    #[test]
    fn the_kept_inputs_pass() {
        for (name, target) in super::TARGETS {
            let directory = format!("{}/tests/fuzz/inputs/{name}", env!("CARGO_MANIFEST_DIR"));
            let mut count = 0;
            for input in fs::read_dir(directory).unwrap() {
                target(&fs::read(input.unwrap().path()).unwrap());
                count += 1;
            }
            assert_ne!(count, 0, "{name} has no input");
        }
    }
}
