//! `cargo bench -- TREE [--master DIR] [--peer COMMAND]`: glepfix beside its peers, in one run and with warm caches.
//! It works on copies. docs/performance.md has the method and the figures.

mod baselines;
mod measure;
#[path = "../support/shapes.rs"]
mod shapes;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{Parser, ValueEnum};
use measure::{Task, compare, peak_megabytes, shell};

const GLEPFIX: &str = env!("CARGO_BIN_EXE_glepfix");

#[derive(Parser)]
struct Arguments {
    /// An ebuild repository
    tree: Option<PathBuf>,
    /// Its master
    #[arg(long)]
    master: Option<PathBuf>,
    /// One more checker to compare with; it gets the path of a formatted copy
    #[arg(long)]
    peer: Option<String>,
    /// Only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    #[arg(long, hide = true)]
    bench: bool,
    #[arg(long, hide = true)]
    read_floor: bool,
}

#[derive(Clone, ValueEnum)]
enum Part {
    Check,
    Diff,
    File,
    Write,
    Commit,
    Scaling,
    Shapes,
}

struct Bench {
    scratch: PathBuf,
    given: PathBuf,
    formatted: PathBuf,
    master: Option<PathBuf>,
}

fn main() {
    let arguments = Arguments::parse();
    if arguments.read_floor {
        return baselines::read_every_file();
    }
    let Some(tree) = &arguments.tree else {
        return println!("give a tree: cargo bench -- /var/db/repos/gentoo");
    };
    let scratch = tempfile::tempdir().unwrap();
    let master = arguments.master.map(|path| path.canonicalize().unwrap());
    let bench = Bench {
        given: scratch.path().join("given"),
        formatted: scratch.path().join("formatted"),
        scratch: scratch.path().into(),
        master,
    };
    shell(
        tree,
        &format!(
            "mkdir '{0}' && tar -c --exclude=.git . | tar -xC '{0}'",
            bench.given.display()
        ),
    );
    shell(&bench.scratch, "cp -a given formatted");
    bench.glepfix(&bench.formatted, "--write").run();

    for part in if arguments.only.is_empty() {
        Part::value_variants()
    } else {
        &arguments.only
    } {
        shell(&bench.scratch, "sync");
        match part {
            Part::Check => bench.check(arguments.peer.as_deref()),
            Part::Diff => bench.diff(),
            Part::File => bench.file(),
            Part::Write => bench.write(),
            Part::Commit => bench.commit(),
            Part::Scaling => bench.scaling(),
            Part::Shapes => bench.shapes(),
        }
    }
}

impl Bench {
    fn glepfix(&self, directory: &Path, arguments: &str) -> Task {
        let master = self
            .master
            .iter()
            .flat_map(|path| ["--master", path.to_str().unwrap()]);
        Task::new(
            "glepfix",
            directory,
            [GLEPFIX]
                .into_iter()
                .chain(arguments.split_whitespace())
                .chain(master),
        )
    }

    fn xmllint(directory: &Path, option: &str) -> Task {
        Task::new(
            &format!("find with xmllint {option}"),
            directory,
            [
                "find",
                ".",
                "-name",
                "metadata.xml",
                "-exec",
                "xmllint",
                option,
                "{}",
                "+",
            ],
        )
    }

    fn fresh_copy(&self) -> PathBuf {
        shell(&self.scratch, "rm -rf copy && cp -a given copy && sync");
        self.scratch.join("copy")
    }

    fn check(&self, peer: Option<&str>) {
        let (ours, this) = (
            self.glepfix(&self.formatted, "--check"),
            std::env::current_exe().unwrap(),
        );
        let floor = Task::new(
            "the read floor",
            &self.formatted,
            [this.to_str().unwrap(), "--read-floor"],
        );
        compare(
            "--check, already formatted",
            15,
            &ours,
            &[floor, Self::xmllint(&self.formatted, "--noout")],
        );
        println!(
            "  peak memory {:.0} MB, or {:.0} MB on the tree as given",
            peak_megabytes(&ours),
            peak_megabytes(&self.glepfix(&self.given, "--check"))
        );
        if let Some(command) = peer {
            shell(&self.scratch, "cp -a formatted peer");
            compare(
                "--check, already formatted",
                3,
                &ours,
                &[Task::new(
                    command,
                    &self.scratch,
                    ["sh", "-c", &format!("{command} peer")],
                )],
            );
        }
    }

    fn diff(&self) {
        compare(
            "the full diff",
            7,
            &self.glepfix(&self.given, ""),
            &[Self::xmllint(&self.given, "--format")],
        );
    }

    fn file(&self) {
        let all = baselines::package_files(&self.given);
        let file = all[all.len() / 2].to_str().unwrap();
        compare(
            &format!("one file, {file}"),
            301,
            &self.glepfix(&self.given, &format!("--check {file}")),
            &[Task::new(
                "xmllint --noout",
                &self.given,
                ["xmllint", "--noout", file],
            )],
        );
    }

    fn write(&self) {
        let read = |root: &Path, file: &Path| fs::read(root.join(file)).unwrap();
        let files = baselines::package_files(&self.given)
            .into_iter()
            .map(|file| (read(&self.formatted, &file), file));
        let changed: Vec<_> = files
            .filter(|(content, file)| *content != read(&self.given, file))
            .collect();
        let rounds = (0..3).map(|_| {
            [
                self.glepfix(&self.fresh_copy(), "--write").run(),
                baselines::write_and_rename(&self.fresh_copy(), &changed),
            ]
        });
        measure::report(
            "--write",
            &["a bare loop that writes and renames"],
            rounds.map(Vec::from).collect(),
        );
    }

    fn commit(&self) {
        const SAMPLE: usize = 50;
        let (copy, files) = (self.fresh_copy(), baselines::package_files(&self.given));
        shell(
            &copy,
            "git init -q && git config user.name Example && git config user.email bench@example.org && git config gc.auto 0 && git config commit.gpgsign false",
        );
        shell(
            &copy,
            "git add -A && git commit -qm import && git tag start && git gc -q && sync",
        );
        let ours = self.glepfix(&copy, "--commit --no-gpg-sign");
        let seconds = ours.run();
        let commits: f64 = shell(&copy, "git rev-list --count start..")
            .trim()
            .parse()
            .unwrap();
        shell(&copy, "git reset -q --hard start");
        let megabytes = peak_megabytes(&ours);
        shell(
            &copy,
            "git reset -q --hard start && sleep 1 && git status -s && sync",
        );
        let (start, sample) = (
            Instant::now(),
            files.iter().step_by(files.len().div_ceil(SAMPLE)),
        );
        let count = sample
            .map(|file| {
                shell(
                    &copy,
                    &format!(
                        "echo >> '{0}' && git add '{0}' && git commit -qm sample",
                        file.display()
                    ),
                )
            })
            .count();
        let extrapolated = start.elapsed().as_secs_f64() / count as f64 * commits;
        measure::report(
            &format!("--commit, {commits} commits"),
            &["a git commit loop, from a sample"],
            vec![vec![seconds, extrapolated]],
        );
        println!("  peak memory {megabytes:.0} MB");
    }

    fn shapes(&self) {
        for shape in shapes::SHAPES {
            let [small, large] = [shape.size / 10, shape.size].map(|size| {
                let root = self.scratch.join(format!("shape-{size}"));
                let _ = fs::remove_dir_all(&root);
                let repository = [
                    ("profiles/repo_name".into(), "gentoo\n".into()),
                    ("app-misc/demo/demo-1.ebuild".into(), String::new()),
                ];
                for (path, content) in (shape.files)(size).into_iter().chain(repository) {
                    fs::create_dir_all(root.join(&path).parent().unwrap()).unwrap();
                    fs::write(root.join(path), content).unwrap();
                }
                self.glepfix(&root, shape.arguments)
            });
            growth(&format!("the {}", shape.name), small, large);
        }
    }

    fn scaling(&self) {
        shell(
            &self.scratch,
            "cp -al given tenfold && cd given && for category in *-*/; do for n in 2 3 4 5 6 7 8 9 10; do cp -al $category ../tenfold/${category%/}$n; done; done",
        );
        growth(
            "the tree",
            self.glepfix(&self.given, ""),
            self.glepfix(&self.scratch.join("tenfold"), ""),
        );
        let xml = |body: String| format!("<pkgmetadata>\n{body}</pkgmetadata>\n");
        let flags = |count| {
            xml(format!(
                "<use>\n{}</use>\n",
                repeat(count, |n| format!(
                    "  <flag name='f{n}'>Use <pkg>a/b:{n}</pkg></flag>\n"
                ))
            ))
        };
        let herds = |count| {
            xml(repeat(count, |n| {
                format!("<herd>team{n}@example.org</herd>\n")
            }))
        };
        let entries = |count| {
            repeat(count, |n| {
                format!(
                    "#Ada Quill <ada@example.org> (9 Mar 2024)\n# Broken. Removal in 30 days, bug {}\na/p{n}\n\n",
                    100_000 + n
                )
            })
        };
        let kinds = [
            ("flags", "metadata.xml", &flags as &dyn Fn(usize) -> String),
            ("herds", "metadata.xml", &herds),
            ("mask entries", "package.mask", &entries),
        ];
        for (what, name, content) in kinds {
            let [small, large] = [3_000, 30_000].map(|count| {
                let directory = self.scratch.join(format!("{what}-{count}"));
                fs::create_dir(&directory)
                    .and_then(|()| fs::write(directory.join(name), content(count)))
                    .unwrap();
                Task::new("glepfix", &directory, [GLEPFIX, name])
            });
            growth(&format!("the {what} of one file"), small, large);
        }
    }
}

fn repeat(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn growth(what: &str, mut small: Task, large: Task) {
    let memory = peak_megabytes(&large) / peak_megabytes(&small);
    small.name = "a tenth of it".into();
    compare(
        &format!("the diff of ten times {what}"),
        7,
        &large,
        &[small],
    );
    println!("  {memory:.1}x the memory");
}
