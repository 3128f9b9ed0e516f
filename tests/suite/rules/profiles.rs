//! The sister files of `package.mask`: when they are read, and how they are committed.

use crate::support::*;

const UNTIDY: &str = "# Ada Quill <ada@example.org> (9 Mar 2024)\napp-misc/demo gui\n";

#[test]
fn each_profile_gets_a_commit_that_names_it() {
    let sandbox = Sandbox::new();
    for path in [
        "base/package.use.mask",
        "arch/x86/package.use/one",
        "arch/x86/package.use.force",
    ] {
        sandbox.write(format!("profiles/{path}"), UNTIDY);
    }
    sandbox
        .put_into_git()
        .run("--commit --select profile")
        .exits(0);
    let summaries = sandbox.summaries();
    for expected in [
        "profiles/base: normalise author lines in package.use.mask",
        "profiles/arch/x86: normalise author lines in profile files",
    ] {
        assert!(summaries.contains(&expected.into()), "{summaries:?}");
    }
}

#[test]
fn a_sister_is_read_only_for_its_rules() {
    let sandbox = Sandbox::new();
    sandbox.write("profiles/use.mask", b"\xff\n");
    sandbox
        .run("--check --fail-on warning . profiles/use.mask")
        .exits(0)
        .omits("use.mask");
    sandbox
        .run("--check --select profile-stale")
        .exits(0)
        .prints("0xFF is not valid UTF-8");
}

#[test]
fn a_removal_is_due_from_the_day_after() {
    let sandbox = Sandbox::new();
    sandbox.write(
        MASK,
        "# Ada Quill <ada@example.org> (1970-01-01)\n# Dead. Removal in 2 days.\napp-misc/demo\n",
    );
    let check = |seconds: &str| {
        sandbox.shell(&format!(
            "SOURCE_DATE_EPOCH={seconds} glepfix --check --select profile"
        ))
    };
    check("259199").exits(0).omits("profile-due");
    check("259200")
        .exits(0)
        .prints("on 1970-01-03")
        .prints("glepfix remove app-misc/demo --write");
    check("soon").exits(2).says("SOURCE_DATE_EPOCH");
}

#[test]
fn a_flag_that_any_profile_makes_implicit_is_not_stale() {
    let sandbox = Sandbox::with_flags("gui");
    sandbox
        .write("../gentoo/profiles/arch.list", "amd64\n")
        .write(
            "../gentoo/profiles/arch/x86/make.defaults",
            "IUSE_IMPLICIT=\"prefix\n\tabi_x86_32\"\nUSE_EXPAND_IMPLICIT='ELIBC BOARD'\n\
             USE_EXPAND_UNPREFIXED=BOARD\nUSE_EXPAND_VALUES_BOARD=pine\n# IUSE_IMPLICIT=gone\n",
        )
        .write(
            USE_MASK,
            "app-misc/demo amd64 prefix abi_x86_32 elibc_musl pine gone\n=app-misc/demo-9 other\n",
        );
    let findings = sandbox
        .run("--check --select use --output-format json")
        .exits(0)
        .findings();
    assert_eq!(
        Vec::from_iter(findings.iter().map(|finding| &finding["subject"])),
        ["gone"]
    );
}
