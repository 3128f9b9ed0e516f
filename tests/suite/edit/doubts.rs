//! `glepfix move` and `glepfix remove` are sure, or they refuse.

use crate::support::*;

const EBUILD: &str = "app-misc/demo/demo-1.0.ebuild";
const USER: &str = "app-misc/user/user-1.ebuild";
const RITES: &str =
    "# Ada Quill <ada@example.org> (2024-03-09)\n# Dead.\n# Removal on 2024-04-08.  Bug #900100.\n";

type Files<'a> = &'a [(&'a str, &'a str)];

pub fn overlay_with(files: Files) -> Sandbox {
    let sandbox = Sandbox::new();
    for (path, text) in files {
        sandbox.write(path, text);
    }
    sandbox
}

/// The command changes nothing and names the place. With `--force`, it warns there.
#[track_caller]
pub fn assert_doubted(sandbox: &Sandbox, command: &str, place: &str) {
    let before = sandbox.files();
    let refusal = sandbox
        .run(&format!("{command} --write"))
        .exits(2)
        .says("help: ")
        .says("--force");
    // The line of an eclass is shown after its place.
    let endings = [format!("{place}\n"), format!("{place}: ")];
    assert!(
        endings.iter().any(|ending| refusal.err.contains(ending)),
        "no {place} in {}",
        refusal.err
    );
    assert_same_files(&sandbox.files(), &before, command);
    sandbox
        .run(&format!("{command} --write --force"))
        .exits(0)
        .prints(place);
}

#[test]
fn a_dependent_that_cannot_be_rewritten_stops_both_commands() {
    let cases: [(Files, &str); 8] = [
        (
            &[(USER, "CAT=app-misc\nRDEPEND=${CAT}/demo\n")],
            "user-1.ebuild:2",
        ),
        (
            &[(
                USER,
                "RDEPEND=app-misc/demo\nfor x in demo; do\nDEPEND=app-misc/$x\ndone\n",
            )],
            "user-1.ebuild:3",
        ),
        (
            &[(
                USER,
                "\nRDEPEND=$(needs demo)\nneeds() { echo app-misc/$1; }\n",
            )],
            "user-1.ebuild:3",
        ),
        (&[(USER, "inherit absent\nneeds demo\n")], "user-1.ebuild:2"),
        (
            &[
                (USER, "X=demo\ninherit e\nRDEPEND=\n"),
                ("eclass/e.eclass", "RDEPEND=app-misc/$X\n"),
            ],
            "user-1.ebuild:1",
        ),
        (
            &[
                (USER, "inherit e\n"),
                ("../gentoo/eclass/e.eclass", "RDEPEND=app-misc/demo\n"),
            ],
            "user-1.ebuild:1",
        ),
        (
            &[(USER, "f() { emake -C app-misc/demo; }\n")],
            "user-1.ebuild:1",
        ),
        (
            &[
                (USER, "RDEPEND=app-misc/demo\n"),
                ("metadata/glepfix.toml", "exclude = [\"app-misc/user\"]\n"),
            ],
            "user-1.ebuild:1",
        ),
    ];
    for (files, place) in cases {
        for command in ["remove app-misc/demo", "move app-misc/demo dev-libs/demo"] {
            assert_doubted(&overlay_with(files), command, place);
        }
    }
}

#[test]
fn what_is_no_dependent_stops_nothing() {
    for text in [
        "RDEPEND=!app-misc/demo\n",
        "f() { has_version app-misc/demo && elog app-misc/demo; }\n",
        "IUSE=demo\nX=other\nRDEPEND=app-misc/$X\n",
        "IUSE=demo\nRDEPEND=$(f dev-libs/$X)\n",
    ] {
        let ran = overlay_with(&[(USER, text)])
            .run("remove app-misc/demo --write")
            .exits(0);
        assert_eq!(ran.out, "", "{text}");
    }
}

#[test]
fn a_master_must_have_a_version_that_will_do() {
    for (needed, status) in [
        (">=dev-libs/libbar-2", 2),
        ("dev-libs/libbar", 0),
        (">=dev-libs/libbar-3", 0),
        ("~dev-libs/libbar-$(f)", 2),
    ] {
        let sandbox = overlay_with(&[
            ("dev-libs/libbar/libbar-2.ebuild", "SLOT=0\n"),
            (USER, &format!("RDEPEND=\"{needed}\"\n")),
        ]);
        sandbox
            .put_into_git()
            .run("remove dev-libs/libbar --commit")
            .exits(status);
        if status == 0 {
            assert_eq!(
                sandbox.summaries(),
                ["dev-libs/libbar: treeclean, moved to ::gentoo"]
            );
        }
    }
}

#[test]
fn moved_to_needs_the_master_that_could_confirm_the_new_name() {
    let sandbox = Sandbox::without_master();
    let command = "remove dev-libs/bar --moved-to dev-libs/libbra --write";
    sandbox
        .write("dev-libs/bar/bar-1.ebuild", "EAPI=8\n")
        .run(command)
        .exits(2)
        .says("cannot check that dev-libs/libbra exists");
    assert!(sandbox.root.join("dev-libs/bar").exists());
    sandbox.run(&format!("{command} --force")).exits(0);
}

#[test]
fn a_use_of_the_name_that_is_not_held_stops_a_move() {
    let cmake = ("eclass/cmake.eclass", "BUILD_DIR=${WORKDIR}/${P}_build\n");
    let cases: [(Files, &str); 8] = [
        (&[(EBUILD, "\ninherit absent\n")], "demo-1.0.ebuild:2"),
        (
            &[
                (EBUILD, "inherit cmake\n"),
                (
                    cmake.0,
                    "BUILD_DIR=${WORKDIR}/${P}_build\nf() { doins $PN; }\n",
                ),
            ],
            "cmake.eclass:2",
        ),
        (
            &[
                (EBUILD, "inherit cmake\nf() { cd ${WORKDIR}/${P}_build; }\n"),
                cmake,
            ],
            "cmake.eclass:1",
        ),
        (
            &[
                (EBUILD, "inherit e\n"),
                ("eclass/e.eclass", "f() { cat <<EOF\n${PN}\nEOF\n}\n"),
            ],
            "e.eclass:2",
        ),
        (
            &[
                (EBUILD, "inherit cargo\nCRATES=${P}\n"),
                ("eclass/cargo.eclass", "f() { [[ ${P} == ${pkg}* ]]; }\n"),
            ],
            "cargo.eclass:1",
        ),
        (
            &[(EBUILD, "f() { rm ${ED}/usr/share/doc/${P}/x; }\n")],
            "demo-1.0.ebuild:1",
        ),
        (&[(EBUILD, "f() { domo de.mo; }\n")], "demo-1.0.ebuild:1"),
        (
            &[(
                EBUILD,
                "A=${CATEGORY}/${PN}\nSRC_URI=https://example.org/$A\n",
            )],
            "demo-1.0.ebuild:2",
        ),
    ];
    for (files, place) in cases {
        assert_doubted(
            &overlay_with(files),
            "move app-misc/demo app-misc/shiny --pn old",
            place,
        );
    }
}

#[test]
fn the_old_name_is_kept_in_a_way_that_is_right_for_any_version() {
    let template = "if [[ ${PV} == 9999 ]]; then\n\tinherit git-r3\n\tEGIT_REPO_URI=u\n";
    for (given, expected) in [
        (
            "A=${P/_/-} B=${P^} C=${P%-*}\n",
            "A=demo-${PV/_/-} B=Demo-${PV} C=demo\n",
        ),
        (
            "EAPI=8\n\n# Why.\ninherit pypi\n",
            "EAPI=8\n\nPYPI_PN=demo\n# Why.\ninherit pypi\n",
        ),
        (
            "EAPI=8\nSRC_URI=u\nS=${S}/src\n",
            "EAPI=8\nSRC_URI=u\nS=\"${WORKDIR}/demo-${PV}\"\nS=${S}/src\n",
        ),
        (
            &format!("{template}else\n\tSRC_URI=u\nfi\n"),
            &format!(
                "{template}\tEGIT_CHECKOUT_DIR=\"${{WORKDIR}}/demo-${{PV}}\"\nelse\n\tSRC_URI=u\nfi\nS=\"${{WORKDIR}}/demo-${{PV}}\"\n"
            ),
        ),
    ] {
        let sandbox = overlay_with(&[
            (EBUILD, given),
            (
                "eclass/pypi.eclass",
                ": \"${PYPI_PN:=${PN}}\"\nS=${WORKDIR}/$(f ${PYPI_PN})\n",
            ),
            (
                "eclass/git-r3.eclass",
                "f() { cd ${EGIT_CHECKOUT_DIR:-${WORKDIR}/${P}}; }\n",
            ),
        ]);
        let command = "move app-misc/demo app-misc/shiny --pn old --write";
        assert_eq!(sandbox.run(command).exits(0).out, "");
        assert_eq!(sandbox.read("app-misc/shiny/shiny-1.0.ebuild"), expected);
        sandbox.run(command).exits(0).says("has already been moved");
    }
}

#[test]
fn links_news_and_lists_follow_a_move() {
    let news = "Display-If-Installed: <app-misc/demo-2\n\nDisplay-If-Installed: app-misc/demo\n";
    let sandbox = overlay_with(&[
        ("app-misc/demo/files/demo.patch", "fix\n"),
        (EBUILD, "PATCHES=( ${FILESDIR}/${PN}.patch )\n"),
        ("metadata/news/a/a.en.txt", news),
        ("metadata/news/b/b.en.txt", news),
        ("metadata/news/b/b.en.txt.asc", ""),
        (
            "profiles/base/package.bashrc",
            "app-misc/demo app-misc/demo\n",
        ),
        ("profiles/base/package.provided", "-app-misc/demo-1.0\n"),
    ]);
    sandbox.shell("mkdir -p app-misc/user/files && ln -s ../../demo/files/demo.patch app-misc/user/files/p && ln -s demo-1.0.ebuild app-misc/demo/demo-3.ebuild").exits(0);
    sandbox
        .run("remove app-misc/demo")
        .exits(2)
        .says("user/files/p");
    sandbox
        .run("move app-misc/demo dev-libs/shiny --pn new --write")
        .exits(0)
        .says("b.en.txt:1");

    assert_eq!(sandbox.read("app-misc/user/files/p"), "fix\n");
    assert!(
        sandbox
            .read("dev-libs/shiny/shiny-3.ebuild")
            .starts_with("PATCHES")
    );
    assert_eq!(
        sandbox.read("metadata/news/a/a.en.txt"),
        news.replacen("app-misc/demo", "dev-libs/shiny", 1)
    );
    assert_eq!(sandbox.read("metadata/news/b/b.en.txt"), news);
    assert_eq!(
        sandbox.read("profiles/base/package.bashrc"),
        "dev-libs/shiny app-misc/demo\n"
    );
    assert_eq!(
        sandbox.read("profiles/base/package.provided"),
        "-dev-libs/shiny-1.0\n"
    );
}

#[test]
fn a_git_mv_is_finished_and_swapped_operands_are_refused() {
    let sandbox = overlay_with(&[(EBUILD, "A=${PN}\n")]);
    sandbox.put_into_git();
    sandbox
        .run("move app-misc/shiny app-misc/demo")
        .exits(2)
        .says("does not appear in the git history");
    sandbox.git("mv app-misc/demo app-misc/shiny");
    sandbox
        .run("move app-misc/shiny app-misc/demo --pn new")
        .exits(2)
        .says("in the wrong order");
    sandbox
        .run("move app-misc/demo app-misc/shiny")
        .exits(2)
        .says("shiny/demo-1.0.ebuild:1");
    sandbox
        .run("move app-misc/demo app-misc/shiny --pn old --write")
        .exits(0);
    assert_eq!(sandbox.read("app-misc/shiny/shiny-1.0.ebuild"), "A=demo\n");
}

#[test]
fn only_plain_last_rites_that_mask_everything_are_due() {
    for mask in [
        format!("{RITES}app-misc/one:0/1\n"),
        format!("{RITES}app-misc/one\n-app-misc/one\n"),
        format!("{RITES}app-misc/one app-misc/demo\n"),
        format!("{RITES}app-misc/gone\n"),
        "# Removal on 2024-04-08 unless upstream fixes it.\napp-misc/one\n".into(),
    ] {
        let sandbox = overlay_with(&[("app-misc/one/one-1.ebuild", "SLOT=0/2\n"), (MASK, &mask)]);
        assert_eq!(sandbox.run("remove --due").exits(0).out, "", "{mask}");
    }
}

#[test]
fn a_kept_line_outlasts_the_next_removal() {
    let sandbox = overlay_with(&[
        (USER, "SLOT=0\n"),
        (MASK, &format!("{RITES}app-misc/demo\napp-misc/user\n")),
    ]);
    sandbox
        .put_into_git()
        .run("remove app-misc/demo --keep-mask --commit")
        .exits(0);
    sandbox.run("remove --due --closes --commit").exits(0);
    assert_eq!(sandbox.read(MASK), format!("{RITES}app-misc/demo\n"));
    assert_eq!(
        sandbox.git("log -1 --format=%b").trim(),
        "Closes: https://bugs.gentoo.org/900100 (pkgremoved)"
    );
}

#[test]
fn a_removal_names_what_it_leaves() {
    let sandbox = overlay_with(&[
        (EBUILD, "LICENSE=\"Own Shared\"\n"),
        (USER, "LICENSE=Shared\n"),
        ("licenses/Own", ""),
        ("licenses/Shared", ""),
        ("sets/two", "app-misc/demo app-misc/user\n"),
        (
            "metadata/stabilization-groups/a.group",
            "app-misc/demo\napp-misc/user\n",
        ),
    ]);
    sandbox
        .run("remove app-misc/demo --write")
        .exits(0)
        .says("no longer uses licenses/Own")
        .says("still appears at sets/two:1\n");
    assert_eq!(
        sandbox.read("metadata/stabilization-groups/a.group"),
        "app-misc/user\n"
    );
}
