//! How the time and the memory grow with ten times the input.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Bench;
use crate::measure::{Task, compare, peak_megabytes, shell};
use crate::migrating::put_into_git;
use crate::shapes::{CHANGE_SHAPES, ChangeShape, SHAPES, Shape, packages_that_are_due};

impl Bench {
    /// Each category of the tree stands ten times, with its part of the cache.
    pub fn scaling(&self) {
        let copies = "for category in *-*/ metadata/md5-cache/*/; do
            [ -d $category ] || continue
            for n in 2 3 4 5 6 7 8 9 10; do cp -al $category ../tenfold/${category%/}$n; done
        done";
        shell(&self.scratch, "cp -al given tenfold");
        shell(&self.given, copies);
        shell(&self.scratch, "sync");
        let small = self.glepfix(&self.given, "--select all");
        let large = self.glepfix(&self.scratch.join("tenfold"), "--select all");
        compare_sizes("packages", small, &large);
    }

    pub fn shapes(&self) {
        for shape in SHAPES {
            let small = self.task_for(shape, shape.size / 10, "small");
            let large = self.task_for(shape, shape.size, "large");
            compare_sizes(shape.name, small, &large);
        }
        for shape in CHANGE_SHAPES {
            let small = self.task_for_change(shape, shape.staged.size / 10, "small");
            let large = self.task_for_change(shape, shape.staged.size, "large");
            compare_sizes(shape.staged.name, small, &large);
        }
    }

    /// Each commit has its own version of the mask, and of the category's tree.
    pub fn removals(&self) {
        const COUNT: usize = 3000;
        let root = self.overlay_with(packages_that_are_due(COUNT), "large");
        put_into_git(&root);
        let task = self.glepfix(&root, "remove --due --commit --no-gpg-sign");
        println!(
            "the commits that remove {COUNT} packages\n  {:.0} MB",
            peak_megabytes(&task)
        );
    }

    fn task_for(&self, shape: &Shape, size: usize, name: &str) -> Task {
        let root = self.overlay_with((shape.files)(size), name);
        self.glepfix(&root, &shape.arguments_for(size))
    }

    fn task_for_change(&self, shape: &ChangeShape, size: usize, name: &str) -> Task {
        let root = self.overlay_with((shape.committed)(size), name);
        put_into_git(&root);
        write_files(&root, (shape.staged.files)(size));
        // Git reads a file again if it is no older than the index.
        shell(&root, "sleep 1 && git add -A && sync");
        self.glepfix(&root, shape.staged.arguments)
    }

    fn overlay_with(&self, files: Vec<(String, String)>, name: &str) -> PathBuf {
        let root = self.scratch.join(name);
        let _ = fs::remove_dir_all(&root);
        let base = vec![
            ("profiles/repo_name".into(), "gentoo\n".into()),
            ("app-misc/demo/demo-1.ebuild".into(), String::new()),
        ];
        write_files(&root, base);
        write_files(&root, files);
        shell(&root, "sync");
        root
    }
}

fn write_files(root: &Path, files: Vec<(String, String)>) {
    for (path, content) in files {
        let path = root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
}

fn compare_sizes(what: &str, mut small: Task, large: &Task) {
    let memory = peak_megabytes(large) / peak_megabytes(&small);
    small.name = "a tenth of them".into();
    compare(&format!("ten times the {what}"), 7, large, &[small]);
    println!("  {memory:.1}x the memory");
}
