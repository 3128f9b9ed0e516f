//! The peers, and the least that any tool must do.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ValueEnum;
use md5::{Digest, Md5};
use rayon::prelude::*;

use crate::measure::Task;

/// What is read of each package.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Floor {
    Metadata,
    /// Also each ebuild, with its checksum and its entry in the cache.
    Ebuilds,
}

impl Floor {
    /// This program, run again for nothing but the reading.
    pub fn task(self, name: &str, directory: &Path) -> Task {
        let program = std::env::current_exe().unwrap();
        let value = self.to_possible_value().unwrap();
        Task::new(
            name,
            directory,
            [program.to_str().unwrap(), "--floor", value.get_name()],
        )
    }
}

pub fn xmllint_on_tree(directory: &Path, option: &str) -> Task {
    let command = format!("find . -name metadata.xml -exec xmllint {option} {{}} +");
    Task::new(
        &format!("find with xmllint {option}"),
        directory,
        command.split(' '),
    )
}

pub fn cat_on_tree(directory: &Path) -> Task {
    let command = "find . ( -name *.ebuild -o -name metadata.xml ) -exec cat {} +";
    Task::new("find with cat", directory, command.split(' '))
}

pub fn entries(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let listing = fs::read_dir(directory).into_iter().flatten();
    listing.flatten().map(|entry| entry.path())
}

/// With one call. A file that is not there has no bytes.
fn read<'a>(path: &Path, buffer: &'a mut [u8]) -> &'a [u8] {
    let count = File::open(path).and_then(|mut file| file.read(buffer));
    &buffer[..count.unwrap_or(0)]
}

pub fn ebuilds_in(package: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(package).filter(|file| file.extension().is_some_and(|ending| ending == "ebuild"))
}

fn read_category(category: &Path, floor: Floor, buffer: &mut [u8]) -> usize {
    let mut total = 0;
    let cache = Path::new("metadata/md5-cache").join(category);
    for package in entries(category) {
        total += read(&package.join("metadata.xml"), buffer).len();
        if floor == Floor::Metadata {
            continue;
        }
        for ebuild in ebuilds_in(&package) {
            std::hint::black_box(Md5::digest(read(&ebuild, buffer)));
            total += read(&cache.join(ebuild.file_stem().unwrap()), buffer).len();
        }
    }
    total
}

/// Lists the categories of the current directory, and reads their packages on every core.
pub fn read_every_package(floor: Floor) {
    let categories: Vec<PathBuf> = entries(Path::new(".")).collect();
    let total: usize = categories
        .par_iter()
        .with_max_len(1)
        .map_init(
            || vec![0; 1 << 16],
            |buffer, category| read_category(category, floor, buffer),
        )
        .sum();
    println!("{total}");
}

/// From the root, sorted.
pub fn package_files(root: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for package in entries(root).flat_map(|category| entries(&category)) {
        let file = package.join("metadata.xml");
        if file.is_file() {
            files.push(file.strip_prefix(root).unwrap().into());
        }
    }
    files.sort();
    files
}

pub struct Replacement {
    /// From the root.
    pub file: PathBuf,
    pub content: Vec<u8>,
}

/// The seconds that it takes to replace files with contents that are at hand.
pub fn write_and_rename(root: &Path, replacements: &[Replacement]) -> f64 {
    let start = Instant::now();
    for Replacement { file, content } in replacements {
        let target = root.join(file);
        let temporary = target.with_extension("tmp");
        fs::write(&temporary, content).unwrap();
        fs::rename(temporary, target).unwrap();
    }
    start.elapsed().as_secs_f64()
}
