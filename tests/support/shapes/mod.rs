//! Inputs of any size, in the shapes that could make the time or the memory grow too fast.

mod changes;

pub use changes::{CHANGE_SHAPES, ChangeShape};

pub struct Shape {
    pub name: &'static str,
    /// `PACKAGES` stands for as many packages as the size says.
    pub arguments: &'static str,
    /// A large size. The benchmark compares it with a tenth of it.
    pub size: usize,
    /// The paths and contents, for an overlay with `app-misc/demo`.
    pub files: fn(usize) -> Vec<(String, String)>,
}

impl Shape {
    pub fn arguments_for(&self, size: usize) -> String {
        let packages = repeat(size, |number| format!("app-misc/p{number} "));
        self.arguments.replace("PACKAGES", &packages)
    }
}

const DEMO: &str = "app-misc/demo/metadata.xml";
const MASK: &str = "profiles/package.mask";

fn repeat(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn demo(children: &str) -> (String, String) {
    (
        DEMO.into(),
        format!("<pkgmetadata>\n{children}</pkgmetadata>\n"),
    )
}

fn maintainer(email: &str, children: &str) -> String {
    format!(
        "\t<maintainer type=\"person\">\n\t\t<email>{email}</email>\n{children}\t</maintainer>\n"
    )
}

fn restrictions(count: usize) -> Vec<(String, String)> {
    let flag = |number| {
        let restrict = match number % 3 {
            0 => format!("=app-misc/demo-{number}*"),
            1 => format!(">=app-misc/demo-{number}"),
            _ => format!("~app-misc/demo-{number}.5"),
        };
        format!(
            "\t\t<flag name=\"f{}\" restrict=\"{restrict}\">F</flag>\n",
            number / 2
        )
    };
    let mut files = vec![demo(&format!("\t<use>\n{}\t</use>\n", repeat(count, flag)))];
    files.extend(
        (0..count).map(|number| (format!("app-misc/demo/demo-{number}.ebuild"), String::new())),
    );
    files
}

/// The first half of the chain is written in order, and the second half backwards.
fn chained_moves(count: usize) -> Vec<(String, String)> {
    let step = |number: usize| format!("move a/p{number} a/p{}\n", number + 1);
    let moves = repeat(count / 2, step) + &repeat(count / 2, |number| step(count - 1 - number));
    let flag = |number| {
        format!(
            "\t\t<flag name=\"f{number}\" restrict=\"&gt;=a/p{number}-0\"><pkg>a/p{number}</pkg></flag>\n"
        )
    };
    vec![
        (
            "profiles/updates/1Q-2020".into(),
            format!("{moves}move a/p{count} app-misc/demo\n"),
        ),
        demo(&format!("\t<use>\n{}\t</use>\n", repeat(count, flag))),
    ]
}

fn repeated_maintainers(count: usize, new_stands_first: bool) -> Vec<(String, String)> {
    let old = repeat(count, |number| {
        maintainer(
            "old@example.org",
            &format!("\t\t<description>D{number}</description>\n"),
        )
    });
    let new = maintainer(
        "new@example.org",
        &repeat(count, |number| format!("\t\t<!-- {number} -->\n")),
    );
    vec![demo(&if new_stands_first {
        new + &old
    } else {
        old + &new
    })]
}

/// Within the limit on the lines of a mask, since a refusal shows no growth.
const LONG_MASK: usize = 240_000;

fn mask_of(line: &str, count: usize) -> Vec<(String, String)> {
    vec![(MASK.into(), format!("# Why.\n{}a/b\n", line.repeat(count)))]
}

const EBUILD_RULES: &str = "--extend-select ebuild,missing --unsafe-fixes";

fn ebuild(inherited: &str, number: usize) -> String {
    format!(
        "inherit {inherited}\nHOMEPAGE=https://github.com/example/demo{number}\nIUSE=f{number}\n"
    )
}

/// Each has a flag of its own, and the file describes twice as many.
fn many_ebuilds(count: usize) -> Vec<(String, String)> {
    let flags = repeat(2 * count, |number| {
        format!("\t\t<flag name=\"f{number}\">F</flag>\n")
    });
    let mut files = vec![
        demo(&format!("\t<use>\n{flags}\t</use>\n")),
        ("eclass/base.eclass".into(), "IUSE=test\n".into()),
    ];
    for number in 0..count {
        files.push((
            format!("app-misc/demo/demo-{number}.ebuild"),
            ebuild("base", number),
        ));
    }
    files
}

/// Each is inherited by one ebuild of the same package.
fn many_eclasses(count: usize) -> Vec<(String, String)> {
    let mut files = many_ebuilds(count);
    for number in 0..count {
        files.push((
            format!("eclass/e{number}.eclass"),
            format!("IUSE=e{number}\n"),
        ));
        files.push((
            format!("app-misc/demo/demo-{number}.ebuild"),
            ebuild(&format!("e{number}"), number),
        ));
    }
    files
}

/// A third of the packages are there, a third were moved, and a third are gone.
fn profile_lines(count: usize) -> Vec<(String, String)> {
    let line = |number| match number % 3 {
        0 => format!(">=app-misc/demo-0.{number} f{number}\n"),
        _ => format!("# Ada Quill <ada@example.org> (9 Mar 2024)\na/p{number} f\n\n"),
    };
    let moves = repeat(count / 3, |number| {
        format!("move a/p{} app-misc/demo\n", 3 * number + 1)
    });
    vec![
        ("profiles/base/package.use.mask".into(), repeat(count, line)),
        ("profiles/updates/1Q-2020".into(), moves),
    ]
}

fn dependents(count: usize) -> Vec<(String, String)> {
    let dependent = |number| {
        (
            format!("app-misc/p{number}/p{number}-1.ebuild"),
            "RDEPEND=app-misc/demo\n".into(),
        )
    };
    let categories = ("profiles/categories".into(), "app-misc\n".into());
    (0..count).map(dependent).chain([categories]).collect()
}

/// Each has last rites of its own, and a line in a sister file.
pub fn packages_that_are_due(count: usize) -> Vec<(String, String)> {
    let rites = "# Ada Quill <ada@example.org> (2024-03-09)\n# Dead.\n# Removal on 2024-04-08.\n";
    let mut files = dependents(count);
    files.push((
        MASK.into(),
        repeat(count, |number| format!("{rites}app-misc/p{number}\n\n")),
    ));
    files.push((
        "profiles/base/package.use".into(),
        repeat(count, |number| format!("app-misc/p{number} f\n")),
    ));
    files
}

fn chain_that_is_due(count: usize) -> Vec<(String, String)> {
    let mut files = packages_that_are_due(count);
    for number in 0..count {
        files.push((
            format!("app-misc/p{number}/p{number}-1.ebuild"),
            format!("RDEPEND=app-misc/p{}\n", number + 1),
        ));
    }
    files
}

/// Each package was moved twice, and the next one still depends on its first name.
fn moves_and_dependents(count: usize) -> Vec<(String, String)> {
    let moves =
        |number| format!("move a/p{number} b/p{number}\nmove b/p{number} app-misc/p{number}\n");
    let mut files = vec![("profiles/updates/1Q-2020".into(), repeat(count, moves))];
    for number in 0..count {
        files.push((
            format!("app-misc/p{}/p{0}-1.ebuild", (number + 1) % count),
            format!("RDEPEND=a/p{number}\n"),
        ));
    }
    files
}

/// Each describes the flag, and has it in two lines of one profile file.
fn packages_with_a_flag(count: usize) -> Vec<(String, String)> {
    let metadata = "<pkgmetadata><use><flag name=\"gui\">Window</flag></use></pkgmetadata>\n";
    let lines = repeat(count, |number| format!("app-misc/p{number} gui\n"));
    let mut files = vec![("profiles/base/package.use.mask".into(), lines.repeat(2))];
    files.extend(
        (0..count).map(|number| (format!("app-misc/p{number}/metadata.xml"), metadata.into())),
    );
    files
}

/// Each version has a patch that is named after it, and the Manifest lists both.
fn versions_in_a_thick_manifest(count: usize) -> Vec<(String, String)> {
    let ebuild = "SRC_URI=https://example.org/${P}.tar\nPATCHES=( \"${FILESDIR}/${P}.patch\" )\n";
    let mut manifest = String::new();
    for (tag, ending) in [("AUX", "patch"), ("DIST", "tar"), ("EBUILD", "ebuild")] {
        manifest += &repeat(count, |number| {
            format!("{tag} demo-{number}.{ending} 1 SHA512 00\n")
        });
    }
    let mut files = vec![("app-misc/demo/Manifest".into(), manifest)];
    for number in 0..count {
        files.push((format!("app-misc/demo/demo-{number}.ebuild"), ebuild.into()));
        files.push((
            format!("app-misc/demo/files/demo-{number}.patch"),
            format!("{number}\n"),
        ));
    }
    files
}

fn one_ebuild(path: &str, count: usize, line: fn(usize) -> String) -> Vec<(String, String)> {
    vec![(
        path.into(),
        format!("EAPI=8\nsrc_install() {{\n{}}}\n", repeat(count, line)),
    )]
}

fn old_mask_entry(number: usize) -> String {
    let author = "#Ada Quill <ada@example.org> (9 Mar 2024)";
    let bug = 100_000 + number;
    format!("{author}\n# Broken. Removal in 30 days, bug {bug}\na/p{number}\n\n")
}

/// Each has a comment, a translation and character references, and they stand backwards.
fn flags_in_no_strict_form(count: usize) -> Vec<(String, String)> {
    let flags = repeat(count, |number| {
        format!(
            "<!-- {number} -->\n<flag restrict='&#62;app-misc/demo-0' name='f{}'>F&#235;</flag>\n",
            count - number
        )
    });
    let ids = repeat(count / 4, |number| {
        format!("<remote-id type='pypi'>p{}</remote-id>\n", count - number)
    });
    let texts = repeat(count / 4, |number| {
        format!("<longdescription lang='de-x-a{number}'>\nText\n</longdescription>\n")
    });
    vec![demo(&format!(
        "<upstream>\n{ids}</upstream>\n<use>\n{flags}</use>\n{texts}<longdescription>Text</longdescription>\n"
    ))]
}

/// The ebuild has the right name for each.
fn misspelt_references(count: usize) -> Vec<(String, String)> {
    let text = repeat(count, |number| format!("<pkg>right/nmae{number}</pkg>\n"));
    let dependencies = repeat(count, |number| format!("right/name{number}\n"));
    let mut files = vec![
        demo(&format!("<longdescription>\n{text}</longdescription>\n")),
        (
            "app-misc/demo/demo-1.ebuild".into(),
            format!("RDEPEND='{dependencies}'\n"),
        ),
    ];
    files.extend((0..count).map(|number| {
        (
            format!("right/name{number}/name{number}-1.ebuild"),
            String::new(),
        )
    }));
    files
}

/// Each builds a name in the category of the package that is removed.
fn ebuilds_that_build_names(count: usize) -> Vec<(String, String)> {
    let ebuild = |number| {
        let text = "inherit names\nRDEPEND=\"app-misc/$(which demo)\"\n";
        (format!("a/p{number}/p{number}-1.ebuild"), text.into())
    };
    let eclass = (
        "eclass/names.eclass".into(),
        "DEPEND=app-misc/${PN}-data\n".into(),
    );
    (0..count).map(ebuild).chain([eclass]).collect()
}

fn lists_and_news(count: usize) -> Vec<(String, String)> {
    let lines = repeat(count, |number| format!("=app-misc/demo-{number}\n"));
    let news = repeat(count, |number| {
        format!("Display-If-Installed: =app-misc/demo-{number}\n")
    });
    vec![
        (
            "metadata/stabilization-groups/demo.group".into(),
            lines.clone(),
        ),
        ("profiles/package.provided".into(), lines),
        (
            "metadata/news/2025-01-01-demo/2025-01-01-demo.en.txt".into(),
            news,
        ),
    ]
}

fn one_long_entry(count: usize) -> Vec<(String, String)> {
    let lines = repeat(count, |number| format!("=app-misc/demo-{number}\n"));
    vec![(
        MASK.into(),
        format!("# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\n{lines}a/b\n"),
    )]
}

const RENAME: &str = "maintainer rename old@example.org new@example.org";

fn packages_with_dead_names(count: usize) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for number in 0..count {
        let text = format!(
            "<pkgmetadata><longdescription><pkg>app-misc/bramble{number}</pkg></longdescription></pkgmetadata>\n"
        );
        files.push((format!("app-misc/package{number}/metadata.xml"), text));
        files.push((
            format!("app-misc/package{number}/package{number}-1.ebuild"),
            String::new(),
        ));
    }
    files
}

fn one_entry_for_each_package(count: usize) -> Vec<(String, String)> {
    let entry = |number| {
        format!("# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\napp-misc/p{number}\n\n")
    };
    vec![(MASK.into(), repeat(count, entry))]
}

pub const SHAPES: &[Shape] = &[
    Shape {
        name: "packages with a dead name",
        arguments: "--select pkg-ref",
        size: 2_000,
        files: packages_with_dead_names,
    },
    Shape {
        name: "operands of mask drop",
        arguments: "mask drop PACKAGES",
        size: 3_000,
        files: one_entry_for_each_package,
    },
    Shape {
        name: "operands of mask add with a reason",
        arguments: "mask add PACKAGES --reason Slow. --author=Bo<bo@example.org>",
        size: 3_000,
        files: one_entry_for_each_package,
    },
    Shape {
        name: "operands of mask add with a date",
        arguments: "mask add PACKAGES --removal 30 --bug 900100",
        size: 3_000,
        files: one_entry_for_each_package,
    },
    Shape {
        name: "ebuilds of a package",
        arguments: EBUILD_RULES,
        size: 5_000,
        files: many_ebuilds,
    },
    Shape {
        name: "eclasses",
        arguments: EBUILD_RULES,
        size: 5_000,
        files: many_eclasses,
    },
    Shape {
        name: "profile lines",
        arguments: "--select profile --unsafe-fixes",
        size: 30_000,
        files: profile_lines,
    },
    Shape {
        name: "entries of a mask",
        arguments: "",
        size: 20_000,
        files: |count| vec![(MASK.into(), repeat(count, old_mask_entry))],
    },
    Shape {
        name: "herds of a file",
        arguments: "",
        size: 30_000,
        files: |count| {
            vec![demo(&repeat(count, |number| {
                format!("<herd>team{number}@example.org</herd>\n")
            }))]
        },
    },
    Shape {
        name: "restrictions, and as many ebuilds",
        arguments: "",
        size: 30_000,
        files: restrictions,
    },
    Shape {
        name: "references, and as many chained moves",
        arguments: "",
        size: 30_000,
        files: chained_moves,
    },
    Shape {
        name: "dependents of a package that moves",
        arguments: "move app-misc/demo app-misc/shiny",
        size: 2000,
        files: dependents,
    },
    Shape {
        name: "packages whose flag is renamed in one profile file",
        arguments: "flag rename gui qt6",
        size: 10_000,
        files: packages_with_a_flag,
    },
    Shape {
        name: "versions in a thick Manifest that move with --pn old",
        arguments: "move app-misc/demo app-misc/shiny --pn old",
        size: 5000,
        files: versions_in_a_thick_manifest,
    },
    Shape {
        name: "versions in a thick Manifest that move with --pn new",
        arguments: "move app-misc/demo app-misc/shiny --pn new",
        size: 5000,
        files: versions_in_a_thick_manifest,
    },
    Shape {
        name: "expansions of the name in an ebuild that moves",
        arguments: "move app-misc/demo app-misc/shiny --pn old",
        size: 20_000,
        files: |count| {
            one_ebuild("app-misc/demo/demo-1.ebuild", count, |number| {
                format!("\tdodoc ${{PN}} ${{PN/x{number}/y}} ${{CATEGORY}}/${{PN}}\n")
            })
        },
    },
    Shape {
        name: "substitutions in a dependent of a package that moves",
        arguments: "move app-misc/demo app-misc/shiny",
        size: 20_000,
        files: |count| {
            one_ebuild("app-misc/user/user-1.ebuild", count, |number| {
                format!("\thas_version app-misc/demo ${{DEPEND//demo/p{number}}}\n")
            })
        },
    },
    Shape {
        name: "packages that are removed",
        arguments: "remove --due",
        size: 5000,
        files: packages_that_are_due,
    },
    Shape {
        name: "packages that are removed, of which each needs the next",
        arguments: "remove --due",
        size: 5000,
        files: chain_that_is_due,
    },
    Shape {
        name: "moves, and as many ebuilds that have an old name",
        arguments: "--select moved,updates --unsafe-fixes",
        size: 10_000,
        files: moves_and_dependents,
    },
    Shape {
        name: "repeats that are renamed to an earlier maintainer",
        arguments: RENAME,
        size: 20_000,
        files: |count| repeated_maintainers(count, true),
    },
    Shape {
        name: "repeats that are renamed to a later maintainer",
        arguments: RENAME,
        size: 20_000,
        files: |count| repeated_maintainers(count, false),
    },
    Shape {
        name: "flags around one that needs a repair",
        arguments: "--unsafe-fixes",
        size: 40_000,
        files: |count| {
            let flags = repeat(count, |number| format!("<flag name='f{number}'>F</flag>\n"));
            vec![demo(&format!("<use><flag name='a'>A\n{flags}</use>"))]
        },
    },
    Shape {
        name: "lines of one space in a mask",
        arguments: "",
        size: LONG_MASK,
        files: |count| mask_of(" \n", count),
    },
    Shape {
        name: "comment lines that end in a space",
        arguments: "",
        size: LONG_MASK,
        files: |count| mask_of("#x \n", count),
    },
    Shape {
        name: "invalid package lines",
        arguments: "",
        size: LONG_MASK,
        files: |count| mask_of("a\n", count),
    },
    Shape {
        name: "flags in a file that lacks an end tag",
        arguments: "--unsafe-fixes",
        size: 50_000,
        files: |count| {
            vec![demo(&format!(
                "\t<use>\n{}",
                repeat(count, |number| format!(
                    "\t\t<flag name=\"f{number}\">F</flag>\n"
                ))
            ))]
        },
    },
    Shape {
        name: "flags, remote-ids and translations that get the strict style",
        arguments: "--style strict",
        size: 20_000,
        files: flags_in_no_strict_form,
    },
    Shape {
        name: "wrong references, and as many packages in the ebuild",
        arguments: "--select pkg-ref --unsafe-fixes",
        size: 5000,
        files: misspelt_references,
    },
    Shape {
        name: "ebuilds that may build the name of a package that is removed",
        arguments: "remove app-misc/demo --force",
        size: 5000,
        files: ebuilds_that_build_names,
    },
    Shape {
        name: "lines of lists and news that follow a move",
        arguments: "move app-misc/demo app-misc/shiny",
        size: 30_000,
        files: lists_and_news,
    },
    Shape {
        name: "lines of lists from which a package is removed",
        arguments: "remove app-misc/demo",
        size: 30_000,
        files: lists_and_news,
    },
    Shape {
        name: "lines of an entry that a new one joins",
        arguments: "mask add dev-libs/new --with a/b",
        size: 100_000,
        files: one_long_entry,
    },
    Shape {
        name: "lines of an entry that are dropped",
        arguments: "mask drop app-misc/demo",
        size: 100_000,
        files: one_long_entry,
    },
];
