//! PATHs, roots, masters and facts.

use std::os::unix::fs::symlink;

use crate::support::*;

fn changed(ran: &Ran) -> Vec<&str> {
    ran.out
        .lines()
        .filter_map(|line| line.strip_prefix("+++ b/"))
        .filter(|path| !path.ends_with("Manifest"))
        .collect()
}

#[test]
fn a_path_takes_just_what_is_below_it() {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("app-misc/demo")
        .add_untidy("app-misc/other")
        .add_untidy("dev-libs/lib")
        .write("profiles/base/package.mask", "a/b ");
    for not_ours in [
        "eclass/x",
        "metadata/x",
        "licenses",
        ".git/x",
        "app-misc/.hidden",
        "app-misc/demo/files",
        "profiles/x",
    ] {
        sandbox.add_untidy(not_ours);
    }
    let other = "app-misc/other/metadata.xml";
    let lib = "dev-libs/lib/metadata.xml";
    let mask = "profiles/base/package.mask";
    for (paths, expected) in [
        ("", vec![DEMO, other, lib, mask]),
        ("app-misc/", vec![DEMO, other]),
        (
            "app-misc/demo dev-libs/../app-misc/demo/metadata.xml",
            vec![DEMO],
        ),
        ("profiles", vec![mask]),
        (
            "app-misc/demo/demo-1.0.ebuild app-misc/demo/files/metadata.xml",
            vec![],
        ),
    ] {
        assert_eq!(changed(&sandbox.run(paths).exits(0)), expected, "{paths}");
    }
    assert_eq!(
        changed(&sandbox.shell("cd app-misc/demo && glepfix").exits(0)),
        [DEMO]
    );
    sandbox.run("eclass").exits(2).says("found no file");
    Sandbox::empty()
        .run("")
        .exits(2)
        .says("found no Gentoo repository");
}

#[test]
fn nothing_behind_a_symbolic_link_is_touched() {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("../outside/pkg")
        .write("app-misc/file/file-1.ebuild", "");
    for (target, link) in [
        ("outside", "linked"),
        ("outside/pkg", "app-misc/linked"),
        ("outside/pkg/metadata.xml", "app-misc/file/metadata.xml"),
        ("overlay", "../alias"),
    ] {
        symlink(sandbox.top.join(target), sandbox.root.join(link)).unwrap();
    }
    let before = read_tree(&sandbox.top);
    sandbox
        .run("--write")
        .exits(0)
        .says("skipped app-misc/file/metadata.xml");
    sandbox
        .run("--write linked/pkg/metadata.xml app-misc/file/metadata.xml")
        .exits(0)
        .says("symbolic link");
    sandbox
        .run("--write app-misc/linked")
        .exits(2)
        .says("symbolic link");
    assert_same_files(&read_tree(&sandbox.top), &before, "behind links");
    assert_eq!(
        changed(&sandbox.add_untidy("app-misc/demo").run("../alias").exits(0)),
        [DEMO]
    );
}

#[test]
fn a_directory_of_repositories_is_searched() {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("app-misc/demo")
        .write("../deep/second/profiles/repo_name", "second")
        .add_untidy("../deep/second/a/b");
    assert_eq!(
        changed(&sandbox.shell("cd .. && glepfix").exits(0)),
        [
            "deep/second/a/b/metadata.xml",
            "overlay/app-misc/demo/metadata.xml"
        ]
    );
}

#[test]
fn a_lone_file_gets_the_rules_that_need_no_repository() {
    let sandbox = Sandbox::empty();
    let reference = "<longdescription><pkg>dev-libs/unheard-of</pkg></longdescription>";
    sandbox
        .write("metadata.xml", package(&format!("{HERD}\n{reference}")))
        .write("package.mask", "#why\na/b\n");
    sandbox
        .run("--write metadata.xml")
        .exits(0)
        .says("not in a Gentoo repository")
        .omits("pkg-ref");
    assert_eq!(
        sandbox.read("metadata.xml"),
        package(&format!("{PYTHON}\n{reference}"))
    );
    assert_eq!(changed(&sandbox.run("").exits(0)), ["package.mask"]);
}

#[test]
fn a_master_is_looked_for_in_each_place() {
    let find = |arrange: &str| {
        let sandbox = Sandbox::without_master();
        sandbox
            .shell(&format!(
                "cd .. && mkdir -p etc/portage var/db/repos && {arrange}"
            ))
            .exits(0);
        sandbox
            .write(DEMO, package("<herd>snd</herd>"))
            .run("--require-masters")
    };
    for arrange in [
        "mv upstream gentoo",
        "mv upstream var/db/repos/gentoo",
        r#"printf '[gentoo]\nlocation = %s/upstream\n' "$PWD" > etc/portage/repos.conf"#,
        r#"mkdir etc/portage/repos.conf && cd $_ && printf '[gentoo]\nlocation=/none\n' | tee a.conf z.conf~ .z.conf && printf '[gentoo]\r\nlocation: %s\r\n' ~/upstream > b.conf"#,
    ] {
        find(arrange)
            .exits(0)
            .prints("+\t\t<email>audio@gentoo.org</email>");
    }
    find("true")
        .exits(2)
        .says("cannot find the master `gentoo`");
    find("mv upstream gentoo && echo other > gentoo/profiles/repo_name").exits(2);
}

#[test]
fn a_missing_master_gets_one_note() {
    let sandbox = Sandbox::without_master();
    let ran = sandbox.add_untidy("a/b").add_untidy("a/c").run("").exits(0);
    assert_eq!(ran.err.matches("cannot find the master").count(), 1);
}

#[test]
fn masters_in_a_circle_and_unnamed_ones_serve() {
    let sandbox = Sandbox::new();
    sandbox
        .write("../gentoo/metadata/layout.conf", "masters = demo gentoo")
        .write("../extra/profiles/repo_name", "extra")
        .write("../extra/a/b/b-1.ebuild", "");
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n<longdescription><pkg>a/b</pkg></longdescription>"
        )),
    );
    sandbox
        .run("--check --require-masters")
        .exits(0)
        .prints("`a/b` does not exist");
    sandbox
        .run("--check --master ../extra --fail-on warning")
        .exits(0);
}

#[test]
fn broken_facts_end_the_run_before_anything_is_written() {
    for (path, content, cause) in [
        (
            "../gentoo/metadata/projects.xml",
            "<projects>\n<project>",
            "projects.xml:2:10: `<project>` on line 2 is not closed",
        ),
        ("metadata/projects.xml", "<herds/>", "must be `<projects>`"),
        (
            "../gentoo/metadata/herds.xml",
            "",
            "herds.xml:1:1: the file is empty",
        ),
        (
            "../gentoo/profiles/updates/1Q-2016",
            "\0\0",
            "1Q-2016: the file is binary",
        ),
        (
            "metadata/layout.conf",
            "m\0a\0",
            "layout.conf: the file is binary",
        ),
        ("metadata/layout.conf", "layout = exheres", "exheres"),
        ("metadata/repo.conf", "type = funky-1", "`funky-1`"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(
            DEMO,
            package(&format!(
                "{HERD}\n<longdescription><pkg>net-libs/oldname</pkg></longdescription>"
            )),
        );
        let before = sandbox.write(MASK, "a/b ").write(path, content).files();
        sandbox.run("--write").exits(2).says(cause);
        assert_same_files(&sandbox.files(), &before, path);
    }
}

#[test]
fn a_line_that_cannot_be_understood_gets_a_note() {
    let sandbox = Sandbox::new();
    sandbox
        .write("metadata/layout.conf", "masters gentoo\n")
        .write(
            "profiles/updates/1Q-2016",
            "move a/b\r\nmove a/b ../../c\r\nmove a/b net-libs/oldname\r\n",
        );
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n<longdescription><pkg>a/b</pkg></longdescription>"
        )),
    );
    sandbox
        .run("")
        .exits(0)
        .says("layout.conf:1: skipped 1 line")
        .says("1Q-2016:1: skipped 2 line")
        .prints("<pkg>net-libs/newname</pkg>");
}
