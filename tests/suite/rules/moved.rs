//! Following package moves through ebuilds: Manifests, commits, standard input and `--since`.

use crate::support::generate::Dice;
use crate::support::*;

const OLD: &str = "RDEPEND=net-libs/oldname\n";
const NEW: &str = "RDEPEND=net-libs/newname\n";

/// A thick Manifest's line for an ebuild.
pub fn ebuild_line(name: &str, content: &str) -> String {
    manifest_line(content.as_bytes()).replace("MISC metadata.xml", &format!("EBUILD {name}"))
}

#[test]
fn the_files_of_a_package_share_its_manifest_and_its_commit() {
    let manifest = |ebuild: &str, metadata: &str| {
        ebuild_line("demo-1.0.ebuild", ebuild)
            + &ebuild_line("demo-2.0.ebuild", ebuild)
            + &manifest_line(metadata.as_bytes())
    };
    for mode in [
        "--write",
        "--commit",
        "--commit --commit-by rule",
        "--write && glepfix --extend-select moved --commit",
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .write("app-misc/demo/demo-1.0.ebuild", OLD)
            .write("app-misc/demo/demo-2.0.ebuild", OLD)
            .write(DEMO, package(HERD));
        sandbox
            .write("app-misc/demo/Manifest", manifest(OLD, &package(HERD)))
            .put_into_git();
        sandbox
            .shell(&format!("glepfix --extend-select moved {mode}"))
            .exits(0);
        assert_eq!(
            sandbox.read("app-misc/demo/Manifest"),
            manifest(NEW, &package(PYTHON)),
            "{mode}"
        );
        assert_eq!(
            sandbox.git("status --porcelain").is_empty(),
            mode != "--write",
            "{mode}"
        );
    }
}

#[test]
fn a_commit_says_what_moved() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app-misc/demo/demo-1.0.ebuild", OLD)
        .write("eclass/demo.eclass", OLD)
        .write("metadata/md5-cache/a/b-1", "");
    sandbox
        .write("profiles/updates/1Q-2025", "\n")
        .put_into_git();
    sandbox
        .run("--commit --select moved,updates")
        .exits(0)
        .says("pmaint regen");
    assert_eq!(
        sandbox.summaries(),
        [
            "app-misc/demo: follow the move of net-libs/oldname",
            "profiles/updates: tidy the layout",
            "demo.eclass: follow the move of net-libs/oldname",
        ]
    );
    assert!(!sandbox.root.join("profiles/updates").exists());
}

#[test]
fn standard_input_is_fixed_only_with_the_rule() {
    let sandbox = Sandbox::new();
    for (options, expected) in [("", OLD), ("--select moved", NEW)] {
        let mut command = sandbox.glepfix(&format!(
            "{options} --stdin-filename app-misc/demo/demo-3.ebuild"
        ));
        assert_eq!(Ran::of(&mut command, OLD.as_bytes()).exits(0).out, expected);
    }
}

#[test]
fn since_finds_the_dependents_of_a_package_that_the_branch_has_moved() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "app-misc/demo/demo-1.0.ebuild",
            "RDEPEND='a/lib net-libs/oldname'\n",
        )
        .write("a/lib/lib-1.ebuild", "")
        .put_into_git();
    sandbox
        .write("profiles/updates/1Q-2025", "move a/lib b/lib\n")
        .git("mv a b");
    sandbox
        .run("--check --select moved --since HEAD")
        .exits(1)
        .prints("`a/lib` has moved")
        .omits("`net-libs/oldname` has");
}

#[test]
fn on_any_bytes_only_whole_names_change_and_a_second_run_changes_nothing() {
    const PIECES: &str = "net-libs/oldname|net-libs/oldname|net-libs/oldname| | |\n|\"|'|`|$(|(|)|${|}|#|\\|/|-1|-x|-${PV}|>=|!|:0|[a]|A=|elog |<<E|\nE\n|é|\n\r|;|.|x";
    let sandbox = Sandbox::new();
    let dice = &mut Dice::new(23);
    for number in 0..2000 {
        let mut bytes = dice.some(24, |dice| dice.pick(PIECES).into()).into_bytes();
        bytes.extend((number % 5 == 0).then_some(0xe9));
        sandbox.write(format!("app-misc/demo/demo-{number}.ebuild"), bytes);
    }
    let before = sandbox.files();
    let command = "--select moved --unsafe-fixes";
    sandbox.run(&format!("{command} --write")).exits(0);
    let longer_name = regex::bytes::Regex::new(r"[x/]net-libs/newname|newname(x|-x|/)").unwrap();
    let new_name = regex::bytes::Regex::new("newname").unwrap();
    let mut changed = 0;
    for (path, after) in sandbox.files() {
        assert_eq!(
            new_name.replace_all(&after, b"oldname"),
            before[&path],
            "{path:?}"
        );
        assert!(!longer_name.is_match(&after), "{}", after.escape_ascii());
        changed += usize::from(after != before[&path]);
    }
    assert!(changed > 200, "only {changed} files changed");
    assert_eq!(sandbox.run(command).exits(0).out, "");
}
