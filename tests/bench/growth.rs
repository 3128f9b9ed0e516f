//! How the time and the memory grow with ten times the input.

use std::fs;

use crate::Bench;
use crate::measure::{Task, compare, peak_megabytes, shell};
use crate::shapes::{SHAPES, Shape, packages_that_are_due};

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
            let small = self.lay_out(shape, shape.size / 10, "small");
            let large = self.lay_out(shape, shape.size, "large");
            compare_sizes(shape.name, small, &large);
        }
    }

    /// Each commit has its own version of the mask, and of the category's tree.
    pub fn removals(&self) {
        let shape = Shape {
            name: "",
            arguments: "remove --due --commit --no-gpg-sign",
            size: 3000,
            files: packages_that_are_due,
        };
        let task = self.lay_out(&shape, shape.size, "large");
        let identity = "git config user.name 'Ada Quill' && git config user.email ada@example.org";
        shell(
            &task.directory,
            &format!("git init -q && {identity} && git add -A && git commit -qm import"),
        );
        println!(
            "the commits that remove {} packages\n  {:.0} MB",
            shape.size,
            peak_megabytes(&task)
        );
    }

    fn lay_out(&self, shape: &Shape, size: usize, name: &str) -> Task {
        let root = self.scratch.join(name);
        let _ = fs::remove_dir_all(&root);
        let mut files = vec![
            ("profiles/repo_name".into(), "gentoo\n".into()),
            ("app-misc/demo/demo-1.ebuild".into(), String::new()),
        ];
        files.extend((shape.files)(size));
        for (path, content) in files {
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        shell(&root, "sync");
        self.glepfix(&root, shape.arguments)
    }
}

fn compare_sizes(what: &str, mut small: Task, large: &Task) {
    let memory = peak_megabytes(large) / peak_megabytes(&small);
    small.name = "a tenth of them".into();
    compare(
        &format!("the diff of ten times the {what}"),
        7,
        large,
        &[small],
    );
    println!("  {memory:.1}x the memory");
}
