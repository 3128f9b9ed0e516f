//! `--staged`, and the files under `profiles/` that many people share.

use crate::support::*;

const MASK: &str = "profiles/package.mask";
const HEADER: &str = "# Uses GLEP 84 format\n\n";
const CHECK: &str = "--check --staged --fail-on warning --output-format concise";

fn entry_without_author(package: &str) -> String {
    format!("# Broken.\n{package}\n\n")
}

#[test]
fn a_shared_file_gets_only_the_findings_that_the_commit_brings() {
    let sandbox = Sandbox::new();
    let old = entry_without_author("app-misc/old")
        + "# Bo Reed <bo@example.org> (2024-02-04)\n# Trailing. \na/b\n";
    sandbox.write(MASK, [HEADER, &old].concat()).put_into_git();
    let good = "# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\napp-misc/demo\n\n";
    sandbox
        .write(MASK, [HEADER, good, &old].concat())
        .git("add -A");
    for options in [
        CHECK,
        &format!("{CHECK} {MASK}"),
        "--check --since HEAD",
        "--staged --write",
    ] {
        assert_eq!(sandbox.run(options).exits(0).out, "", "{options}");
    }
    assert_eq!(sandbox.read(MASK), [HEADER, good, &old].concat());

    sandbox
        .write(
            MASK,
            [HEADER, &entry_without_author("app-misc/new"), &old].concat(),
        )
        .git("add -A");
    let found = sandbox.run(CHECK).exits(1).out;
    assert!(
        found.starts_with("profiles/package.mask:3:") && found.lines().count() == 1,
        "{found}"
    );
}

#[test]
fn a_named_file_that_is_not_staged_gets_every_finding() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package(HERD))
        .write("a/bare/bare-1.ebuild", "EAPI=8\n")
        .put_into_git();
    let check = format!("{CHECK} --extend-select missing");
    sandbox.run(&check).exits(0);
    sandbox
        .run(&format!("{check} {DEMO}"))
        .exits(1)
        .prints("[herd]");
    sandbox
        .run(&format!("{check} a/bare/bare-1.ebuild"))
        .exits(1)
        .prints("a/bare/metadata.xml");
}

#[test]
fn the_whole_commit_is_checked_from_any_directory_and_before_the_first_commit() {
    let sandbox = Sandbox::new();
    sandbox.write("a/other/metadata.xml", package(HERD));
    sandbox
        .shell(&format!(
            "git init -q && git add -A && cd app-misc/demo && glepfix {CHECK}"
        ))
        .exits(1)
        .prints("a/other/metadata.xml");
}

#[test]
fn a_file_with_unstaged_work_is_not_fixed_and_nothing_is_staged() {
    let sandbox = Sandbox::new();
    sandbox
        .put_into_git()
        .write(DEMO, package(HERD))
        .write("a/other/metadata.xml", package(HERD))
        .git("add -A");
    let (index, edited) = (sandbox.git("write-tree"), package(HERD) + "<!-- more -->\n");
    sandbox.write(DEMO, &edited);
    sandbox
        .run("--staged --write")
        .exits(1)
        .says("not fixed")
        .prints("[herd]");
    assert_eq!(sandbox.read(DEMO), edited);
    assert!(!sandbox.read("a/other/metadata.xml").contains("<herd>"));
    assert_eq!(sandbox.git("write-tree"), index);
}

#[test]
fn a_conflict_and_a_commit_are_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("README", "a\n")
        .put_into_git()
        .run("--staged --commit")
        .exits(2);
    sandbox
        .shell("git checkout -qb other && echo b >README && git commit -qam b && git checkout -q - && echo c >README && git commit -qam c && git merge other")
        .exits(1);
    sandbox
        .run(CHECK)
        .exits(2)
        .says("README has a merge conflict");
}

#[test]
fn dropping_a_version_or_a_package_is_checked() {
    let sandbox = Sandbox::new();
    let entry = "# Bo Reed <bo@example.org> (2024-02-04)\n# Broken.\n=a/lib-1\n";
    sandbox
        .write(MASK, [HEADER, entry].concat())
        .write(
            DEMO,
            package("<longdescription><pkg>a/lib</pkg></longdescription>"),
        )
        .write("a/lib/lib-1.ebuild", "")
        .put_into_git();
    let check = format!("{CHECK} --select profile-stale,pkg-ref");
    sandbox.git("mv a/lib/lib-1.ebuild a/lib/lib-2.ebuild");
    sandbox
        .run(&check)
        .exits(1)
        .prints("[profile-stale]")
        .omits("[pkg-ref]");
    sandbox.git("rm -qf a/lib/lib-2.ebuild");
    sandbox.run(&check).exits(1).prints("[pkg-ref]");
}
