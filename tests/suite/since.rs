//! `--since`, which takes its files from git and does not walk the tree.

use crate::support::*;

fn paths(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let findings = sandbox
        .run(&format!(
            "--check --since HEAD --output-format json {arguments}"
        ))
        .does_its_job()
        .findings();
    let mut found: Vec<String> = findings
        .iter()
        .map(|finding| format!("{} {}", finding["path"], finding["rule"]).replace('"', ""))
        .collect();
    found.dedup();
    found
}

#[test]
fn a_changed_ebuild_wakes_only_the_rules_that_read_ebuilds() {
    let sandbox = Sandbox::new();
    let flag = "<use>\n\t<flag name=\"a\" restrict=\"=app-misc/demo-1.0\">A</flag>\n</use>";
    sandbox
        .write(DEMO, package(&format!("{HERD}\n{flag}")))
        .write("a/broken/metadata.xml", "<pkgmetadata>")
        .put_into_git();
    assert_eq!(paths(&sandbox, ""), [""; 0]);
    sandbox
        .write("a/broken/files/x.patch", "")
        .git("rm -q app-misc/demo/demo-1.0.ebuild");
    for part in ["", "app-misc", "app-misc/demo", DEMO] {
        assert_eq!(
            paths(&sandbox, part),
            [format!("{DEMO} restrict")],
            "{part}"
        );
    }
    assert_eq!(paths(&sandbox, "a"), [""; 0]);
    assert_eq!(
        sandbox
            .run("maintainer add bo@example.org --since HEAD")
            .exits(0)
            .out,
        ""
    );
}

#[test]
fn it_takes_nothing_that_a_walk_would_leave() {
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("a/linked")
        .write("metadata/glepfix.toml", "exclude = ['a/excluded']")
        .put_into_git();
    sandbox
        .shell("mv a/linked ../elsewhere && ln -s ../../elsewhere a/linked")
        .exits(0);
    for path in ["a/new", "a/excluded", "a/new/files", "nested/a", "eclass/a"] {
        sandbox.write(format!("{path}/metadata.xml"), package(HERD));
    }
    sandbox
        .write("nested/profiles/repo_name", "nested\n")
        .write("profiles/base/package.mask", "a/b\n");
    assert_eq!(
        paths(&sandbox, ""),
        [
            "a/new/metadata.xml herd",
            "profiles/base/package.mask mask-author"
        ]
    );
    assert_eq!(
        paths(&sandbox, "profiles app-misc"),
        ["profiles/base/package.mask mask-author"]
    );
}

#[test]
fn it_lists_no_directory_of_the_tree() {
    if !has_program("strace") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox
        .add_untidy("a/b")
        .put_into_git()
        .write(DEMO, package(HERD));
    let trace = |options: &str| {
        sandbox
            .shell(&format!(
                "strace -y -e getdents64 glepfix -j 1 --check {options}"
            ))
            .exits(1)
    };
    trace("").says("overlay/a>");
    trace("--since HEAD").omits("getdents64(");
}
