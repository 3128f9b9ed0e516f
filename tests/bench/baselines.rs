//! The least that any tool must do.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;

fn entries(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(directory)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}

/// Lists the categories of the current directory, and reads each `metadata.xml` with one call, on every core.
pub fn read_every_file() {
    let read_category = |buffer: &mut Vec<u8>, category: &PathBuf| -> usize {
        entries(category)
            .filter_map(|package| {
                File::open(package.join("metadata.xml"))
                    .ok()?
                    .read(buffer)
                    .ok()
            })
            .sum()
    };
    let categories: Vec<PathBuf> = entries(Path::new(".")).collect();
    println!(
        "{}",
        categories
            .par_iter()
            .with_max_len(1)
            .map_init(|| vec![0; 1 << 16], read_category)
            .sum::<usize>()
    );
}

/// From the root, sorted.
pub fn package_files(root: &Path) -> Vec<PathBuf> {
    let all = entries(root)
        .flat_map(|category| entries(&category))
        .map(|package| package.join("metadata.xml"));
    let mut files: Vec<PathBuf> = all
        .filter(|file| file.is_file())
        .map(|file| file.strip_prefix(root).unwrap().into())
        .collect();
    files.sort();
    files
}

/// The seconds that it takes to replace these files with contents that are at hand.
pub fn write_and_rename(root: &Path, files: &[(Vec<u8>, PathBuf)]) -> f64 {
    let start = Instant::now();
    for (content, file) in files {
        let (target, temporary) = (root.join(file), root.join(file).with_extension("tmp"));
        fs::write(&temporary, content)
            .and_then(|()| fs::rename(temporary, target))
            .unwrap();
    }
    start.elapsed().as_secs_f64()
}
