//! An edit breaks nothing that it was not asked to change.

use crate::edit::doubts::{assert_doubted, overlay_with};
use crate::support::*;

const EBUILD: &str = "app-misc/demo/demo-1.0.ebuild";
const USER: &str = "app-misc/user/user-1.ebuild";
const MOVE: &str = "move app-misc/demo app-misc/shiny";
const AUTHOR: &str = "# Ada Quill <ada@example.org> (2024-03-09)\n";

#[test]
fn a_name_in_an_unknown_form_stops_both_commands() {
    for code in [
        "CHOICES=( small:app-misc/demo )",
        "f() { has_version \\>=app-misc/demo-1; }",
        "f() { echo ${v#app-misc/demo-}; }",
        "f() { sed 's/app-misc\\/demo-//'; }",
    ] {
        for command in ["remove app-misc/demo", "move app-misc/demo dev-libs/demo"] {
            assert_doubted(&overlay_with(&[(USER, code)]), command, "user-1.ebuild:1");
        }
    }
}

#[test]
fn a_pattern_for_the_answer_of_best_version_stops_a_new_name() {
    let command = format!("{MOVE} --pn old");
    let written = "f() {\nv=$(best_version app-misc/demo)\necho ${v#*/demo-}\n}\n";
    assert_doubted(
        &overlay_with(&[(USER, written)]),
        &command,
        "user-1.ebuild:3",
    );
    let own = "f() {\nv=$(best_version ${CATEGORY}/${PN})\necho ${v#*/${PN}-}\n}\n";
    assert_doubted(
        &overlay_with(&[(EBUILD, own)]),
        &command,
        "demo-1.0.ebuild:3",
    );
    overlay_with(&[(USER, written)])
        .run("move app-misc/demo dev-libs/demo")
        .exits(0);
}

#[test]
fn a_master_must_satisfy_each_dependent() {
    // The dependency, our ebuild, the master's ebuild, and whether that will do.
    for (suffix, own, of_master, is_enough) in [
        ("[gui]", "IUSE=gui", "IUSE=+gui", true),
        ("[gui]", "IUSE=gui", "IUSE=", false),
        ("[gui(-)?]", "IUSE=gui", "IUSE=", false),
        ("[gui(+)]", "IUSE=gui", "IUSE=", true),
        ("[-gui(-)]", "IUSE=gui", "IUSE=", true),
        ("[gui(-)?]", "IUSE=", "IUSE=", true),
        ("[${USEDEP}]", "IUSE=gui", "IUSE='gui ssl'", true),
        ("[${USEDEP}]", "IUSE='gui ssl'", "IUSE=gui", false),
        (":2", "SLOT=2", "SLOT=1", false),
        ("", "KEYWORDS=~amd64", "KEYWORDS=", false),
        ("", "KEYWORDS=~amd64", "KEYWORDS=amd64", true),
        ("", "KEYWORDS=~amd64", "KEYWORDS=~arm64", false),
        ("", "KEYWORDS=", "KEYWORDS=", true),
    ] {
        for (name, option) in [("own", ""), ("other", "--moved-to app-misc/other")] {
            let sandbox = overlay_with(&[
                ("app-misc/own/own-1.ebuild", own),
                (
                    &format!("../gentoo/app-misc/{name}/{name}-1.ebuild"),
                    of_master,
                ),
                (USER, &format!("RDEPEND=\"app-misc/own{suffix}\"")),
            ]);
            let command = format!("remove app-misc/own {option}");
            if is_enough {
                sandbox.run(&command).exits(0);
            } else {
                assert_doubted(&sandbox, &command, "user-1.ebuild:1");
            }
        }
    }
}

#[test]
fn a_move_is_doubted_where_a_master_or_an_old_line_has_one_of_the_names() {
    let command = format!("{MOVE} --pn old");
    let copy = overlay_with(&[("../gentoo/app-misc/demo/demo-3.ebuild", "")]);
    assert_doubted(&copy, &command, "app-misc/demo");
    assert_doubted(&Sandbox::without_master(), &command, "metadata/layout.conf");
    let blocker = overlay_with(&[(EBUILD, "RDEPEND=!app-misc/shiny")]);
    assert_doubted(&blocker, &command, "demo-1.0.ebuild:1");
    assert_doubted(
        &overlay_with(&[(MASK, "app-misc/shiny\n")]),
        &command,
        "package.mask:1",
    );
}

#[test]
fn a_distfile_that_keeps_its_url_is_renamed_in_a_thick_manifest() {
    let ebuild = "SRC_URI=\"https://example.org/v1 -> ${P}.tar\"\nS=${WORKDIR}\n";
    let manifest = |name: &str, distfiles: &str| {
        distfiles.to_owned()
            + &crate::rules::moved::ebuild_line(&format!("{name}-1.0.ebuild"), ebuild)
    };
    let old = manifest(
        "demo",
        "DIST demo-1.0.tar 1 MD5 0\nDIST other.tar 2 MD5 1\n",
    );
    let sandbox = overlay_with(&[(EBUILD, ebuild), ("app-misc/demo/Manifest", &old)]);
    sandbox
        .shell("rm app-misc/demo/{demo-2.0.ebuild,metadata.xml}")
        .exits(0);
    sandbox.put_into_git();
    assert_eq!(
        sandbox
            .run(&format!("{MOVE} --pn new --commit"))
            .exits(0)
            .out,
        ""
    );
    assert_eq!(
        sandbox.read("app-misc/shiny/Manifest"),
        manifest(
            "shiny",
            "DIST other.tar 2 MD5 1\nDIST shiny-1.0.tar 1 MD5 0\n"
        )
    );
    assert_eq!(sandbox.git("status --porcelain"), "");
}

#[test]
fn a_package_that_cannot_be_fetched_or_unpacked_is_not_committed() {
    let command = format!("{MOVE} --pn new");
    let same_archive = overlay_with(&[(EBUILD, "SRC_URI=https://example.org/v1.tar\n")]);
    assert_doubted(&same_archive, &command, "demo-1.0.ebuild:1");

    let sandbox = overlay_with(&[(EBUILD, "SRC_URI=https://example.org/${P}.tar\n")]);
    sandbox.put_into_git();
    sandbox
        .run(&format!("{command} --commit"))
        .exits(2)
        .says("no entry for shiny-1.0.tar");
    sandbox
        .run(&format!("{command} --write"))
        .exits(0)
        .prints("`pkgdev manifest app-misc/shiny`");
}

#[test]
fn advice_to_users_gets_the_new_name() {
    let advice =
        "f() {\nelog \"emerge --config ${PN} or =${PF}; see /usr/share/doc/${P}/x\"\nelog \"Run ";
    let sandbox = overlay_with(&[(EBUILD, &format!("{advice}${{PN}}\"\n}}\n"))]);
    sandbox.run(&format!("{MOVE} --pn old --write")).exits(0);
    assert_eq!(
        sandbox.read("app-misc/shiny/shiny-1.0.ebuild"),
        format!("{advice}demo\"\n}}\n")
    );
}

#[test]
fn the_refusal_shows_the_line_and_the_variable_of_an_eclass() {
    overlay_with(&[
        (EBUILD, "inherit e\n"),
        ("eclass/e.eclass", "f() {\n\tdoins $PN\n}\n"),
    ])
    .run(&format!("{MOVE} --pn old"))
    .exits(2)
    .says("e.eclass uses `${PN}`")
    .says("eclass/e.eclass:2: doins $PN\n");
}

#[test]
fn renaming_a_flag_names_its_dependents() {
    let sandbox = overlay_with(&[(USER, "\nRDEPEND=\"app-misc/demo[ssl,gui(-)?]\"\n")]);
    sandbox.write(DEMO, package("<use><flag name='gui'>Window</flag></use>"));
    sandbox
        .run("flag rename gui qt6 app-misc/demo --write")
        .exits(0)
        .prints("user-1.ebuild:2")
        .prints("`app-misc/demo[gui]`");
}

#[test]
fn a_mistyped_profile_is_not_created() {
    let sandbox = Sandbox::new();
    let command = "mask add app-misc/demo --flag gui --file profiles/bsae/package.use --write";
    sandbox
        .run(command)
        .exits(2)
        .says("there is no profile profiles/bsae");
    sandbox
        .run(&command.replace("bsae", "base"))
        .exits(0)
        .says("profiles/base is a new directory");
}

#[test]
fn no_edit_puts_a_package_line_behind_a_byte_order_mark() {
    let sandbox = overlay_with(&[
        (MASK, "\u{feff}a/b\napp-misc/demo\n"),
        ("profiles/package.use", "\u{feff}"),
    ]);
    sandbox.run("mask drop a/b --write").exits(0);
    assert_eq!(sandbox.read(MASK), "app-misc/demo\n");
    sandbox
        .run("mask add app-misc/demo --flag gui --file profiles/package.use --write")
        .exits(0);
    assert_eq!(sandbox.read("profiles/package.use"), "app-misc/demo gui\n");
}

#[test]
fn a_commit_finishes_a_write_that_deleted_a_file() {
    for (file, text, command) in [
        (
            "profiles/package.mask/x",
            format!("{AUTHOR}# Broken.\na/b\n"),
            "mask drop a/b",
        ),
        (
            "profiles/updates/1Q-2020",
            "move a/b a/c\n".into(),
            "--select updates --unsafe-fixes",
        ),
    ] {
        let sandbox = overlay_with(&[(file, &text), ("profiles/eapi", "7\n")]);
        sandbox.put_into_git();
        sandbox.run(&format!("{command} --write")).exits(0);
        assert!(!sandbox.root.join(file).exists());
        sandbox.run(&format!("{command} --commit")).exits(0);
        assert_eq!(sandbox.git("status --porcelain"), "", "{command}");
    }
}

#[test]
fn a_commit_is_refused_in_a_hook_of_git_commit() {
    for options in ["-a", "--allow-empty", EBUILD] {
        let sandbox = Sandbox::new();
        sandbox
            .add_untidy("a/b")
            .put_into_git()
            .write(EBUILD, "EAPI=8\n");
        sandbox.script("overlay/.git/hooks/pre-commit", "glepfix --commit");
        sandbox
            .shell(&format!("git commit -m mine {options}"))
            .exits(1)
            .says("while git is making a commit");
        assert_eq!(sandbox.summaries(), [""; 0]);
    }
}

#[test]
fn the_show_commands_give_upstream_s_cc_and_bare_atoms() {
    let upstream = "<upstream><maintainer cc-on-bugs='yes'><email>bo@example.org</email></maintainer></upstream>";
    let sandbox = overlay_with(&[
        (DEMO, &package(&format!("{ANN}{upstream}"))),
        (MASK, "a/b # old\n"),
    ]);
    let shown = |command: &str| {
        sandbox
            .run(&format!("{command} show --output-format json"))
            .exits(0)
            .json()
    };
    assert_eq!(shown("maintainer")[0]["cc"][0], "bo@example.org");
    assert_eq!(shown("mask")[0]["atoms"][0], "a/b");
}

#[test]
fn a_master_must_satisfy_both_ends_of_a_range_with_one_ebuild() {
    let sandbox = overlay_with(&[
        ("../gentoo/app-misc/demo/demo-0.5.ebuild", ""),
        ("../gentoo/app-misc/demo/demo-3.ebuild", ""),
        (USER, "RDEPEND=\">=app-misc/demo-1 <app-misc/demo-3\""),
    ]);
    assert_doubted(&sandbox, "remove app-misc/demo", "user-1.ebuild:1");
}

#[test]
fn a_dependent_that_blocks_the_new_name_stops_a_move() {
    let sandbox = overlay_with(&[(USER, "RDEPEND=\"app-misc/demo\n!dev-libs/demo\"")]);
    assert_doubted(
        &sandbox,
        "move app-misc/demo dev-libs/demo",
        "user-1.ebuild:2",
    );
}

#[test]
fn a_flag_is_not_renamed_where_its_profile_line_may_stop_applying() {
    for (ebuild, line, cause) in [
        ("IUSE=gui", "gui", "still has the flag"),
        ("inherit absent", "gui", "a missing eclass"),
        ("IUSE=qt6", "gui -qt6", "has both"),
    ] {
        let sandbox = overlay_with(&[
            (EBUILD, ebuild),
            (USE_MASK, &format!("app-misc/demo {line}\n")),
        ]);
        let before = sandbox.files();
        sandbox
            .run("flag rename gui qt6 app-misc/demo --write")
            .exits(1)
            .prints(cause)
            .prints("package.use.mask:1");
        assert_same_files(&sandbox.files(), &before, ebuild);
    }
}
