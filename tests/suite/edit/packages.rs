//! `glepfix move` and `glepfix remove`: what a snapshot cannot show.

use crate::apply::commits::assert_clean;
use crate::rules::moved::ebuild_line;
use crate::support::generate::Dice;
use crate::support::*;

const MOVE: &str = "move app-misc/demo dev-libs/shiny --pn old";
const REMOVE: &str = "remove app-misc/demo app-misc/user";
const EBUILD: &str = "EAPI=8\nSRC_URI=\"https://example.org/${P}.tar.xz\"\n";
const USER: &str = "app-misc/user/user-1.ebuild";
const NEEDS_DEMO: &str = "RDEPEND=\">=app-misc/demo-1\"\n";

/// A package with a thick Manifest, a script, a link and odd files, and one that depends on it.
fn checkout(dice: &mut Dice) -> Sandbox {
    let sandbox = Sandbox::new();
    let manifest = ebuild_line("demo-1.0.ebuild", EBUILD)
        + &ebuild_line("demo-2.0.ebuild", "")
        + &manifest_line(sandbox.read(DEMO).as_bytes());
    sandbox
        .write("app-misc/demo/demo-1.0.ebuild", EBUILD)
        .write("app-misc/demo/Manifest", manifest)
        .write(USER, NEEDS_DEMO)
        .write("app-misc/user/Manifest", ebuild_line("user-1.ebuild", NEEDS_DEMO))
        .write("profiles/base/package.use", "app-misc/demo gui\ndev-libs/libbar gui\n")
        .write(MASK, "# Ada Quill <ada@example.org> (2024-03-09)\n# Dead.\n# Removal on 2024-04-08.  Bugs #900100, #900101.\napp-misc/demo\napp-misc/user\n");
    for name in [
        "blob",
        "with space",
        "deep/\"quoted\"",
        "caf\u{e9}",
        &"long".repeat(63),
    ] {
        let content: Vec<u8> = (0..dice.below(40)).map(|_| dice.below(256) as u8).collect();
        sandbox.write(format!("app-misc/demo/files/{name}"), content);
    }
    sandbox
        .shell("cd app-misc/demo/files && echo true > run && chmod +x run && ln -s ../../../../gentoo out")
        .exits(0);
    sandbox.put_into_git().git("tag start");
    sandbox
}

fn reset(sandbox: &Sandbox) {
    sandbox.git("reset -q --hard start && git clean -qfdx");
}

/// The work tree as git sees it, with modes and links.
fn tree(sandbox: &Sandbox) -> String {
    sandbox.git("add -A && git write-tree")
}

/// Checks each line of each Manifest, and that it lists every ebuild.
fn assert_manifests_verify(sandbox: &Sandbox) {
    let files = sandbox.files();
    for (path, manifest) in files.iter().filter(|(path, _)| path.ends_with("Manifest")) {
        let mut expected = String::new();
        for (other, content) in files
            .iter()
            .filter(|(other, _)| other.parent() == path.parent())
        {
            let name = other.file_name().unwrap().to_str().unwrap();
            if name.ends_with(".ebuild") {
                expected.insert_str(
                    expected.find("MISC").unwrap_or(expected.len()),
                    &ebuild_line(name, std::str::from_utf8(content).unwrap()),
                );
            } else if name == "metadata.xml" {
                expected += &manifest_line(content);
            }
        }
        assert_eq!(String::from_utf8_lossy(manifest), expected);
    }
}

#[test]
fn the_diff_the_write_and_the_commit_give_one_tree() {
    for seed in 0..3 {
        let sandbox = checkout(&mut Dice::new(seed));
        let master = read_tree(&sandbox.top.join("gentoo"));
        for command in [
            MOVE,
            REMOVE,
            "remove --due",
            "move app-misc/demo dev-libs/shiny --pn new --force",
        ] {
            reset(&sandbox);
            sandbox.apply(&sandbox.run(command).exits(0).bytes);
            let patched = tree(&sandbox);
            for mode in ["--write", "--commit"] {
                reset(&sandbox);
                sandbox.run(&format!("{command} {mode}")).exits(0);
                if mode == "--commit" {
                    assert_clean(&sandbox);
                }
                assert_eq!(tree(&sandbox), patched, "{command} {mode}, seed {seed}");
                assert!(!sandbox.root.join("app-misc/demo").exists());
                assert_manifests_verify(&sandbox);
            }
        }
        assert_same_files(
            &read_tree(&sandbox.top.join("gentoo")),
            &master,
            "behind the link",
        );
    }
}

#[test]
fn moving_there_and_back_gives_the_same_bytes() {
    let sandbox = checkout(&mut Dice::new(1));
    sandbox
        .run("move app-misc/demo dev-libs/demo --commit")
        .exits(0);
    assert!(sandbox.read(USER).contains(">=dev-libs/demo-1"));
    sandbox
        .run("move dev-libs/demo app-misc/demo --commit")
        .exits(0);
    assert_eq!(
        sandbox.git("diff --stat start -- . ':!profiles/updates'"),
        ""
    );
    assert_eq!(
        sandbox.summaries(),
        [
            "dev-libs/demo: rename app-misc/demo",
            "app-misc/demo: rename dev-libs/demo"
        ]
    );
}

#[test]
fn dependents_go_first_with_the_bugs_of_their_last_rites() {
    let sandbox = checkout(&mut Dice::new(1));
    sandbox.run("remove --due --commit").exits(0);
    assert_eq!(
        sandbox.summaries(),
        ["app-misc/user: treeclean", "app-misc/demo: treeclean"]
    );
    assert_eq!(
        sandbox.git("log -1 --format=%b").trim(),
        "Bug: https://bugs.gentoo.org/900100\nBug: https://bugs.gentoo.org/900101"
    );
}

#[test]
fn a_dependency_that_is_made_by_substitution_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        USER,
        "DEMO_DEPEND=app-misc/demo\nDEPEND=${DEMO_DEPEND//demo/tool}\n",
    );
    sandbox
        .run("move app-misc/demo dev-libs/demo --write")
        .exits(2)
        .says("user-1.ebuild:2")
        .says("into another package name");
}

#[test]
fn a_refusal_writes_nothing() {
    for (preparation, command, cause) in [
        (
            "true",
            "move app-misc/demo app-misc/shiny",
            "demo-1.0.ebuild:2\nhelp: pass --pn old",
        ),
        (
            "true",
            "move app-misc/demo app-misc/user --pn old",
            "cannot merge",
        ),
        (
            "true",
            "move app-misc/demo dev-libs/libbar --pn old",
            "--force",
        ),
        (
            "true",
            "move app-misc/demo net-libs/oldname --pn old",
            "reserved",
        ),
        (
            "true",
            "move app-misc/demo dev-lib/demo",
            "did you mean `dev-libs`",
        ),
        (
            "true",
            "move app-misc/demo ../gentoo/dev-libs/demo",
            "another repository",
        ),
        (
            "true",
            "move app-misc/demo app-misc/../../demo",
            "not a valid package",
        ),
        (
            "true",
            "move app-misc/demo \"$(printf 'app-misc/\\377')\"",
            "not a valid package",
        ),
        (
            "true",
            "move dev-libs/libbar app-misc/libbar",
            "only in a master",
        ),
        ("true", "remove app-misc/demo", "user-1.ebuild:1"),
        (
            "true",
            "remove app-misc/dmeo",
            "did you mean `app-misc/demo`",
        ),
        ("touch app-misc/demo/notes", REMOVE, "app-misc/demo/notes"),
        (
            "echo notes > .git/info/exclude; touch app-misc/demo/notes",
            REMOVE,
            "app-misc/demo/notes",
        ),
        ("echo >> app-misc/demo/files/run", REMOVE, "files/run"),
        ("ln -s ../gentoo/dev-libs dev-libs", MOVE, "link"),
        (
            "ln -s ../../gentoo/profiles/updates profiles/updates",
            MOVE,
            "link",
        ),
        (
            "ln -s ../../gentoo/dev-libs/libbar app-misc/linked",
            "remove app-misc/linked",
            "link",
        ),
        (
            "sed -i '1i -----BEGIN PGP SIGNED MESSAGE-----' app-misc/demo/Manifest",
            MOVE,
            "signed",
        ),
        (
            "sed -i '1i -----BEGIN PGP SIGNED MESSAGE-----' app-misc/user/Manifest",
            MOVE,
            "signed",
        ),
    ] {
        let sandbox = checkout(&mut Dice::new(1));
        sandbox.shell(preparation).exits(0);
        let before = read_tree(&sandbox.top);
        sandbox
            .shell(&format!("glepfix {command} --write"))
            .exits(2)
            .says(cause);
        assert_same_files(&read_tree(&sandbox.top), &before, command);
    }
}

#[test]
fn a_full_disk_loses_no_file() {
    for mode in ["--write", "--commit"] {
        let sandbox = checkout(&mut Dice::new(1));
        sandbox.write("app-misc/demo/files/large", "long".repeat(50_000));
        sandbox.git("add -A && git commit -qm large");
        let before = sandbox.files();
        sandbox
            .shell(&format!(
                "trap '' XFSZ; ulimit -f 100; glepfix {MOVE} {mode}"
            ))
            .exits(2);
        let now = sandbox.files();
        assert!(before.keys().all(|path| now.contains_key(path)));
        sandbox.run(&format!("{MOVE} {mode}")).exits(0);
        assert_eq!(sandbox.read("dev-libs/shiny/files/large").len(), 200_000);
        assert_manifests_verify(&sandbox);
    }
}

#[test]
fn one_commit_for_each_package_ends_with_the_mask_that_the_write_gives() {
    let sandbox = checkout(&mut Dice::new(1));
    sandbox.write(
        MASK,
        "# Dead.\napp-misc/demo\n# And its user.\napp-misc/user\n\n# Broken.\na/b\n",
    );
    sandbox.git("commit -qam mask && git tag -f start");
    for mode in ["--write", "--commit"] {
        reset(&sandbox);
        sandbox.run(&format!("{REMOVE} {mode}")).exits(0);
        assert_eq!(sandbox.read(MASK), "# Broken.\na/b\n", "{mode}");
    }
}

#[test]
fn a_chain_goes_in_order_and_stays_whole_if_its_start_is_needed() {
    let sandbox = Sandbox::new();
    let needs = [("a", "x"), ("b", "c"), ("c", "a"), ("x", "y"), ("y", "x")];
    let mut mask =
        "# Ada Quill <ada@example.org> (2024-03-09)\n# Dead.\n# Removal on 2024-04-08.\n"
            .to_owned();
    for (name, needed) in needs {
        sandbox.write(
            format!("app-misc/{name}/{name}-1.ebuild"),
            format!("RDEPEND=app-misc/{needed}\n"),
        );
        mask.extend(["app-misc/", name, "\n"]);
    }
    sandbox.write(MASK, mask).put_into_git().git("tag start");
    sandbox.run("remove --due --commit").exits(0);
    assert_eq!(
        sandbox.summaries(),
        ["b", "c", "a", "x", "y"].map(|name| format!("app-misc/{name}: treeclean"))
    );

    reset(&sandbox);
    sandbox.write(USER, "RDEPEND=app-misc/c\n");
    sandbox
        .run("remove --due --write")
        .exits(0)
        .says("app-misc/y is still needed");
    assert_eq!(
        sandbox.git("diff --name-only --diff-filter=D"),
        "app-misc/b/b-1.ebuild"
    );
}

#[test]
fn the_diff_applies_in_a_repository_below_the_top_of_the_work_tree() {
    let sandbox = Sandbox::new();
    sandbox.write(USER, NEEDS_DEMO).git("init -q ..");
    sandbox
        .shell(
            "unset GIT_CEILING_DIRECTORIES; glepfix move app-misc/demo dev-libs/demo | git apply",
        )
        .exits(0);
    assert!(sandbox.root.join("dev-libs/demo/metadata.xml").exists());
    assert!(sandbox.read(USER).contains("dev-libs/demo"));
}
