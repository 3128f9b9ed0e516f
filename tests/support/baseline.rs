//! The binary of the last release, which `.ci/run` builds from git's history.

use std::collections::BTreeSet;

use super::{Ran, Sandbox};

/// A fault that the release passed over. Reporting it corrects a wrong result.
pub struct Overlooked {
    rule: &'static str,
    message: &'static str,
    /// What the file must hold, for a message that the release gave in other cases.
    sign: Option<&'static str>,
    /// Paths and contents that show the fault.
    pub example: &'static [(&'static str, &'static str)],
}

impl Overlooked {
    /// The line is one of `--output-format concise`.
    pub fn is_reported_by(&self, line: &str, sandbox: &Sandbox) -> bool {
        line.contains(&format!("[{}]", self.rule))
            && line.contains(self.message)
            && self
                .sign
                .is_none_or(|sign| sandbox.read(path_of(line)).contains(sign))
    }
}

const METADATA: &str = "app-misc/demo/metadata.xml";
const USE_MASK: &str = "profiles/base/package.use.mask";
const NO_DIRECTORIES: (&str, &str) = (
    "metadata/layout.conf",
    "masters = gentoo\nprofile-formats = profile-set\n",
);

pub const OVERLOOKED: &[Overlooked] = &[
    Overlooked {
        rule: "remote-id",
        message: "is no vim identifier",
        sign: None,
        example: &[(
            METADATA,
            r#"<pkgmetadata><!-- maintainer-needed --><upstream><remote-id type="vim">0</remote-id></upstream></pkgmetadata>"#,
        )],
    },
    Overlooked {
        rule: "remote-id",
        message: "is no sourcehut identifier",
        sign: None,
        example: &[(
            METADATA,
            r#"<pkgmetadata><!-- maintainer-needed --><upstream><remote-id type="sourcehut">~/demo</remote-id></upstream></pkgmetadata>"#,
        )],
    },
    Overlooked {
        rule: "ebuild-undescribed-flag",
        message: "nothing describes it",
        sign: Some("<use lang="),
        example: &[
            ("app-misc/demo/demo-1.0.ebuild", "IUSE=turbo\n"),
            (
                METADATA,
                r#"<pkgmetadata><!-- maintainer-needed --><use lang="de"><flag name="turbo">Schnell</flag></use></pkgmetadata>"#,
            ),
        ],
    },
    Overlooked {
        rule: "mask-atom",
        message: "as a directory in this profile",
        sign: None,
        example: &[
            NO_DIRECTORIES,
            (
                "profiles/package.mask/main",
                "# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\napp-misc/demo\n",
            ),
        ],
    },
    Overlooked {
        rule: "profile-comments",
        message: "as a directory in this profile",
        sign: None,
        example: &[
            NO_DIRECTORIES,
            ("profiles/base/package.use.mask/main", "app-misc/demo gui\n"),
        ],
    },
    Overlooked {
        rule: "profile-comments",
        message: "a `-` cannot stand before the package",
        sign: None,
        example: &[(USE_MASK, "-app-misc/demo gui\n")],
    },
    Overlooked {
        rule: "profile-comments",
        message: "cannot depend on USE flags",
        sign: None,
        example: &[(USE_MASK, "app-misc/demo[gui] gui\n")],
    },
    Overlooked {
        rule: "profile-comments",
        message: "a name cannot hold a wildcard",
        sign: None,
        example: &[(USE_MASK, "*/* gui\n")],
    },
    Overlooked {
        rule: "profile-comments",
        message: "PMS has no `::repository`",
        sign: None,
        example: &[(USE_MASK, "app-misc/demo::gentoo gui\n")],
    },
    Overlooked {
        rule: "profile-comments",
        message: "is no USE flag",
        sign: None,
        example: &[(USE_MASK, "app-misc/demo g!ui\n")],
    },
    Overlooked {
        rule: "profile-comments",
        message: "is not one package",
        sign: None,
        example: &[("profiles/base/packages", "*app-misc/demo gui\n")],
    },
    Overlooked {
        rule: "profile-comments",
        message: "so Portage skips `",
        sign: None,
        example: &[(USE_MASK, "app-misc/demo:0 gui\n")],
    },
    Overlooked {
        rule: "profile-comments",
        message: "so Portage skips this file",
        sign: None,
        example: &[("profiles/base/use.stable.mask", "gui\n")],
    },
];

fn path_of(line: &str) -> &str {
    line.split(':').next().unwrap()
}

pub fn run(sandbox: &Sandbox, arguments: &str) -> Ran {
    let binary = std::env::var_os("GLEPFIX_BASELINE").expect("GLEPFIX_BASELINE names the binary");
    let mut command = sandbox.command(std::fs::canonicalize(binary).unwrap());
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
        let was_wrong = OVERLOOKED
            .iter()
            .any(|fault| fault.is_reported_by(line, sandbox));
        assert!(
            was_wrong || unclean.contains(path_of(line)),
            "this is new: {line}"
        );
    }
    unclean.len()
}
