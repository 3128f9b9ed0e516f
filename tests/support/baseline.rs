//! The binary of the last release, which `.ci/run` builds from git's history.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{Ran, Sandbox};

/// A fault that the release passed over. Reporting it corrects a wrong result.
pub struct Overlooked {
    rule: &'static str,
    message: &'static str,
    /// Paths and contents that show the fault.
    pub example: &'static [(&'static str, &'static str)],
}

impl Overlooked {
    /// The line is one of `--output-format concise`.
    pub fn is_reported_by(&self, line: &str) -> bool {
        line.contains(&format!("[{}]", self.rule)) && line.contains(self.message)
    }
}

const DEMO: &str = "app-misc/demo/metadata.xml";

pub const OVERLOOKED: &[Overlooked] = &[
    Overlooked {
        rule: "schema",
        message: "is not a single plain e-mail address",
        example: &[(
            DEMO,
            "<pkgmetadata><maintainer><email>mailto:ann@example.org</email></maintainer></pkgmetadata>",
        )],
    },
    Overlooked {
        rule: "duplicate-element",
        message: "applies to all versions",
        example: &[(
            DEMO,
            "<pkgmetadata><longdescription>A</longdescription><longdescription restrict=\"=app-misc/demo-1.0\">B</longdescription></pkgmetadata>",
        )],
    },
    Overlooked {
        rule: "mask-atom",
        message: "USE dependency",
        example: &[(
            "profiles/package.mask",
            "# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\napp-misc/demo[gui]\n",
        )],
    },
    Overlooked {
        rule: "maintainer-type",
        message: "is a herd's address",
        example: &[
            ("metadata/layout.conf", "masters = gentoo absent\n"),
            (
                DEMO,
                "<pkgmetadata><maintainer><email>relics@gentoo.org</email></maintainer></pkgmetadata>",
            ),
        ],
    },
    Overlooked {
        rule: "xml-syntax",
        message: "merge conflict",
        example: &[(
            DEMO,
            "<pkgmetadata><!-- maintainer-needed --></pkgmetadata>\n<!--\n<<<<<<< HEAD\n-->\n",
        )],
    },
    Overlooked {
        rule: "mask-removal",
        message: "`Removal on 2024-04-08.",
        example: &[(
            "profiles/package.mask",
            "# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\n# Removal 8-Apr-2024.\napp-misc/demo\n",
        )],
    },
];

fn path_of(line: &str) -> &str {
    line.split(':').next().unwrap()
}

/// The directory of the binary.
pub fn directory() -> PathBuf {
    let binary = std::env::var_os("GLEPFIX_BASELINE").expect("GLEPFIX_BASELINE names the binary");
    std::fs::canonicalize(binary)
        .unwrap()
        .parent()
        .unwrap()
        .into()
}

/// The text of each page, which `.ci/run` has put beside the directory of the binary.
pub fn manual() -> Vec<String> {
    let pages = std::fs::read_dir(directory().with_file_name("manual")).unwrap();
    pages
        .map(|page| std::fs::read_to_string(page.unwrap().path()).unwrap())
        .collect()
}

pub fn run(sandbox: &Sandbox, arguments: &str) -> Ran {
    let mut command = sandbox.command(directory().join("glepfix"));
    Ran::of(command.args(arguments.split(' ')), b"").does_its_job()
}

/// Lets the release fix the tree. The files in which it then finds nothing must be clean for this
/// version too. Gives the number of the others.
#[track_caller]
pub fn assert_what_was_clean_stays_clean(sandbox: &Sandbox) -> usize {
    run(sandbox, "--write --unsafe-fixes --unmapped-herds drop");
    let check = "--check --output-format concise";
    let then = run(sandbox, check);
    let unclean: BTreeSet<&str> = then.out.lines().map(path_of).collect();
    let now = sandbox.run(check).does_its_job();
    for line in now.out.lines() {
        let was_wrong = OVERLOOKED.iter().any(|fault| fault.is_reported_by(line));
        assert!(
            was_wrong || unclean.contains(path_of(line)),
            "this is new: {line}"
        );
    }
    unclean.len()
}
