//! The rules that read ebuilds: the cache, hostile ebuilds, and what is opened at all.

use crate::support::*;

const EBUILD: &str = "app-misc/demo/demo-1.0.ebuild";
const WITH_FLAG: &str =
    "<!-- maintainer-needed -->\n<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n</use>";

#[test]
fn the_cache_serves_while_its_checksums_hold() {
    let sandbox = with_one_ebuild();
    sandbox
        .write(DEMO, package(WITH_FLAG))
        .write(EBUILD, "inherit flags\nIUSE=$(list_flags)\n");
    let write_cache = r#"mkdir -p metadata/md5-cache/app-misc
        sum() { md5sum <"$1" | cut -c1-32; }
        printf 'IUSE=doc\n_eclasses_=flags\t%s\n_md5_=%s\n' $(sum eclass/flags.eclass) \
            $(sum app-misc/demo/demo-1.0.ebuild) >metadata/md5-cache/app-misc/demo-1.0"#;
    sandbox.write("eclass/flags.eclass", "");
    let check = || sandbox.run("--check --select ebuild-unused-flag");
    check().exits(0).omits("gui");
    for changed in [EBUILD, "eclass/flags.eclass"] {
        sandbox.shell(write_cache).exits(0);
        check().exits(0).prints("no ebuild has the flag `gui`");
        sandbox.write(changed, sandbox.read(changed) + "# A change.\n");
        check().exits(0).omits("gui");
    }
}

#[test]
fn a_hostile_ebuild_runs_nothing_and_gets_an_answer() {
    let sandbox = with_one_ebuild();
    sandbox
        .write("eclass/a.eclass", "inherit b\n")
        .write("eclass/b.eclass", "inherit a\n");
    sandbox.write(DEMO, package(WITH_FLAG));
    for code in [
        "IUSE=$(touch ran)`touch ran`; touch ran; . <(echo touch ran)".to_owned(),
        format!("IUSE=gui\n{}", "IUSE=\"$IUSE $IUSE\"\n".repeat(99)),
        format!("A=({}); IUSE=${{A[*]}}", "{gui,b}".repeat(99)),
        "while :; do IUSE+=gui; done".to_owned(),
        "inherit a; IUSE=gui".to_owned(),
        format!("IUSE='{}'; SRC_URI=$IUSE", "gui ".repeat(700_000)),
        format!("inherit a; IUSE='gui {}'", "a_".repeat(1_000_000)),
    ] {
        sandbox.write(EBUILD, code);
        let command =
            "ulimit -v 1000000 -t 60; glepfix -j 2 --write --unsafe-fixes --select ebuild";
        sandbox.shell(command).exits(0);
        assert_eq!(sandbox.read(DEMO), package(WITH_FLAG));
        assert!(sandbox.files().keys().all(|path| !path.ends_with("ran")));
    }
}

#[test]
fn only_these_rules_open_ebuilds_and_each_eclass_once() {
    if !has_program("strace") {
        return;
    }
    let sandbox = with_one_ebuild();
    sandbox.write("eclass/flags.eclass", "IUSE=gui\n");
    for name in ["demo", "other"] {
        sandbox.write(format!("app-misc/{name}/metadata.xml"), package(WITH_FLAG));
        sandbox.write(
            format!("app-misc/{name}/{name}-1.0.ebuild"),
            "inherit flags\n",
        );
    }
    let opened = |options: &str| {
        let command = format!("strace -f -o ../trace -e trace=/open glepfix --check {options}");
        sandbox.shell(&command).exits(0);
        sandbox.read("../trace")
    };
    assert!(!opened("").contains(".ebuild"));
    let trace = opened("--extend-select ebuild");
    assert!(trace.contains("other-1.0.ebuild"));
    assert_eq!(trace.matches("flags.eclass").count(), 1);
}

#[test]
fn a_changed_ebuild_gets_its_package_checked() {
    let sandbox = with_one_ebuild();
    sandbox
        .write(DEMO, package(WITH_FLAG))
        .write(EBUILD, "IUSE=gui\n")
        .put_into_git();
    sandbox.write(EBUILD, "IUSE=\n");
    for scope in ["--since HEAD", EBUILD] {
        sandbox
            .run(&format!("--check --select ebuild {scope}"))
            .exits(0)
            .prints("no ebuild has the flag `gui`");
    }
}

#[test]
fn a_missing_file_is_committed_with_its_manifest_line() {
    let sandbox = with_one_ebuild();
    std::fs::remove_file(sandbox.root.join(DEMO)).unwrap();
    sandbox.write(
        "metadata/layout.conf",
        "masters = gentoo\nthin-manifests = false\n",
    );
    sandbox
        .write(
            "app-misc/demo/Manifest",
            "EBUILD demo-1.0.ebuild 0 SHA512 0\n",
        )
        .put_into_git();
    sandbox
        .run("--commit --select missing app-misc/demo")
        .exits(0);
    assert_eq!(sandbox.git("status --porcelain"), "");
    assert!(
        sandbox
            .read("app-misc/demo/Manifest")
            .contains("MISC metadata.xml ")
    );
    assert_eq!(sandbox.read(DEMO), package("<!-- maintainer-needed -->"));
}

#[test]
fn a_flag_that_any_eclass_names_stays_however_many_there_are() {
    for count in [3, 80] {
        let sandbox = with_one_ebuild();
        sandbox.write(DEMO, package(WITH_FLAG));
        for number in 0..count {
            let ebuild = format!("app-misc/demo/demo-{number}.ebuild");
            sandbox
                .write(ebuild, format!("inherit e{number}\n"))
                .write(format!("eclass/e{number}.eclass"), "IUSE=doc\n");
        }
        let check = || sandbox.run("--check --select ebuild-unused-flag");
        check().exits(0).prints("no ebuild has the flag `gui`");
        sandbox.write("eclass/e1.eclass", "src_compile() { use gui; }\n");
        check().exits(0).omits("gui");
    }
}

/// An empty ebuild is unsure, and would keep the rules from saying anything.
fn with_one_ebuild() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::remove_file(sandbox.root.join("app-misc/demo/demo-2.0.ebuild")).unwrap();
    sandbox.write(EBUILD, "EAPI=8\n");
    sandbox
}
