//! `cargo bench -- TREE [--master DIR]`: glepfix beside its peers, in one run and with warm caches.
//! It works on copies. docs/performance.md has the method and the figures.

mod baselines;
mod building;
mod checking;
mod growth;
mod hook;
mod measure;
mod migrating;
mod moving;
mod regressions;
#[path = "../support/shapes/mod.rs"]
mod shapes;

use std::path::{Path, PathBuf};

use clap::{Parser, ValueEnum};
use measure::{Task, shell};

#[derive(Parser)]
struct Arguments {
    /// An ebuild repository
    tree: Option<PathBuf>,
    /// Its master
    #[arg(long)]
    master: Option<PathBuf>,
    /// The glepfix to measure, such as the one that `cargo install` gave
    #[arg(long, default_value = env!("CARGO_BIN_EXE_glepfix"))]
    binary: PathBuf,
    /// One more checker to compare with; it gets the path of a formatted copy
    #[arg(long)]
    peer: Option<String>,
    /// A package on which many depend, for the parts that move, remove or change one
    #[arg(long, default_value = "sys-libs/zlib")]
    package: String,
    /// The binary of an earlier release, for the parts that compare with one
    #[arg(long)]
    release: Option<PathBuf>,
    /// Only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// The revision that `build` compares with
    #[arg(long, default_value = "1f82e9b")]
    baseline: String,
    #[arg(long, hide = true)]
    bench: bool,
    #[arg(long, hide = true)]
    floor: Option<baselines::Floor>,
}

#[derive(Clone, ValueEnum)]
enum Part {
    Check,
    Strict,
    All,
    Ebuilds,
    File,
    Package,
    Diff,
    Write,
    Commit,
    Review,
    Staged,
    Move,
    ReleaseCheck,
    ReleaseMigrate,
    ReleaseMove,
    Scaling,
    Shapes,
    Removals,
    Build,
}

struct Bench {
    binary: PathBuf,
    scratch: PathBuf,
    /// A copy of the tree.
    given: PathBuf,
    master: Option<PathBuf>,
}

fn main() {
    let arguments = Arguments::parse();
    if let Some(floor) = arguments.floor {
        return baselines::read_every_package(floor);
    }
    let Some(tree) = &arguments.tree else {
        return println!("give a tree: cargo bench -- /var/db/repos/gentoo");
    };
    let scratch = tempfile::tempdir().unwrap();
    let bench = Bench {
        binary: arguments.binary.canonicalize().unwrap(),
        given: scratch.path().join("given"),
        scratch: scratch.path().into(),
        master: arguments.master.map(|path| path.canonicalize().unwrap()),
    };
    let given = bench.given.display();
    shell(
        tree,
        &format!("mkdir '{given}' && tar -c --exclude=.git . | tar -xC '{given}'"),
    );

    let parts = if arguments.only.is_empty() {
        Part::value_variants()
    } else {
        &arguments.only
    };
    let release = arguments.release.map(|path| path.canonicalize().unwrap());
    for part in parts {
        shell(&bench.scratch, "sync");
        match part {
            Part::Check => bench.check(arguments.peer.as_deref()),
            Part::Strict => bench.strict(),
            Part::All => bench.all_rules(),
            Part::Ebuilds => bench.ebuild_rules(),
            Part::File => bench.file(),
            Part::Package => bench.package(),
            Part::Diff => bench.diff(),
            Part::Write => bench.write(),
            Part::Commit => bench.commit(),
            Part::Review => bench.review(),
            Part::Staged => bench.staged(&arguments.package),
            Part::Move => bench.moving(&arguments.package),
            Part::ReleaseCheck => release.iter().for_each(|binary| bench.check_beside(binary)),
            Part::ReleaseMigrate => release
                .iter()
                .for_each(|binary| bench.migrate_beside(binary)),
            Part::ReleaseMove => release
                .iter()
                .for_each(|binary| bench.move_beside(binary, &arguments.package)),
            Part::Scaling => bench.scaling(),
            Part::Shapes => bench.shapes(),
            Part::Removals => bench.removals(),
            Part::Build => building::compare_with(&arguments.baseline, &bench.scratch),
        }
    }
}

impl Bench {
    fn glepfix(&self, directory: &Path, arguments: &str) -> Task {
        self.task("glepfix", &self.binary, directory, arguments)
    }

    fn task(&self, name: &str, binary: &Path, directory: &Path, arguments: &str) -> Task {
        let mut words = vec![binary.to_str().unwrap()];
        words.extend(arguments.split_whitespace());
        if let Some(master) = &self.master {
            words.extend(["--master", master.to_str().unwrap()]);
        }
        Task::new(name, directory, words)
    }

    /// A new copy of the tree as it was given.
    fn copy(&self, name: &str) -> PathBuf {
        shell(
            &self.scratch,
            &format!("rm -rf {name} && cp -a given {name} && sync"),
        );
        self.scratch.join(name)
    }

    /// A copy after `--write`, made on first use.
    fn formatted(&self) -> PathBuf {
        let formatted = self.scratch.join("formatted");
        if !formatted.exists() {
            self.glepfix(&self.copy("formatted"), "--write").run();
            shell(&self.scratch, "sync");
        }
        formatted
    }
}
