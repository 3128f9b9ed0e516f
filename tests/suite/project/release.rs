//! The files that `packaging/build-release.sh` makes. `GLEPFIX_RELEASE` names their directory.

use crate::support::*;

#[test]
#[ignore = "needs the files of a release"]
fn the_static_binary_does_the_main_job_in_an_empty_root() {
    let release = std::fs::canonicalize(std::env::var_os("GLEPFIX_RELEASE").unwrap()).unwrap();
    let sandbox = Sandbox::empty();
    let copy = format!(
        "cp '{}'/* .. && cp -r '{PROJECT}/docs/example' . && cp ../glepfix-*-linux glepfix",
        release.display()
    );
    sandbox.shell(&copy).exits(0);
    sandbox.shell("cd .. && sha256sum -c *.sha256 && grep -l lenient glepfix.1 glepfix.bash glepfix.zsh glepfix.fish | wc -l").exits(0).prints("4\n");
    let symbol_table = sandbox
        .shell("! grep -c --text '[.]symtab' glepfix")
        .exits(0);
    assert_eq!(symbol_table.out, "0\n", "the binary is not stripped");

    let chroot = if rustix::process::getuid().is_root() {
        "chroot"
    } else {
        "sudo -n chroot"
    };
    let run = |options: &str| {
        sandbox.shell(&format!(
            "PATH=$PATH:/usr/sbin {chroot} . /glepfix {options} /example"
        ))
    };
    assert_eq!(
        run("").exits(0).prints("+++ b/").out,
        sandbox.run("example").exits(0).out
    );
    run("--write").exits(0).says("Changed 3 of 3");
    run("--check").exits(0);
}
