//! `glepfix init`.

use crate::support::*;

#[test]
fn init_writes_a_lenient_config_and_says_what_is_found() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package(&ANN.replace('"', "'")))
        .write("a/b/metadata.xml", package(HERD));
    sandbox
        .shell("cd app-misc/demo && glepfix init")
        .exits(0)
        .prints("       1       1           1             0  herd")
        .prints("1 of 4 files would change")
        .prints("glepfix --check --require-masters");
    assert!(sandbox.read(CONFIG).contains("\nstyle = \"lenient\"\n"));
    assert!(!sandbox.read(CONFIG).contains("allow-removal"));
    sandbox.run("--check app-misc").exits(0);
    sandbox.run("--check --style canonical app-misc").exits(1);
}

#[test]
fn init_suits_gentoo_and_an_overlay_without_a_tracker() {
    let sandbox = Sandbox::new();
    sandbox.write(
        MASK,
        "# Ada Quill <ada@example.org> (2024-03-09)\n# Dead.\n# Removal on 9999-04-08.\napp-misc/demo\n",
    );
    sandbox.run("init").exits(0).prints("found no problems");
    assert!(
        sandbox
            .read(CONFIG)
            .contains("\nallow-removal-without-bug = true\n")
    );
    sandbox.run("init ../gentoo").exits(0).omits("git clone");
    assert!(
        sandbox
            .read(&format!("../gentoo/{CONFIG}"))
            .contains("\"use\",\n    \"proxied\",\n]")
    );
}

#[test]
fn init_writes_nothing_where_it_should_not() {
    let sandbox = Sandbox::new();
    for arguments in [
        "init --check",
        "--write init",
        "init --since HEAD",
        "init nowhere",
        "init ..",
    ] {
        sandbox.run(arguments).exits(2);
    }
    sandbox
        .shell(&format!("ln -s ../target {CONFIG} && glepfix init"))
        .exits(2)
        .says("exists");
    assert!(!sandbox.root.join("target").exists());
    sandbox.shell(&format!("rm {CONFIG}")).exits(0);
    sandbox
        .write(CONFIG, "# mine")
        .run("init")
        .exits(2)
        .says("already exists");
    assert_eq!(sandbox.read(CONFIG), "# mine");
}

#[test]
fn a_killed_init_leaves_no_config() {
    const SIGXFSZ: i32 = 25;
    let sandbox = Sandbox::new();
    sandbox
        .shell("ulimit -f 0; glepfix init .; exit $?")
        .exits(128 + SIGXFSZ);
    assert!(!sandbox.root.join(CONFIG).exists());
    sandbox.run("init .").exits(0).prints("--commit-by run");
    assert!(sandbox.read("metadata/glepfix.toml").contains("lenient"));
}

#[test]
fn the_commands_that_init_advises_commit_its_config_with_a_sign_off() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package(HERD))
        .put_into_git()
        .git("commit -q --amend --no-edit --signoff");
    let printed = sandbox.run("init").exits(0).out;
    let commands =
        &printed[printed.find("git add").unwrap()..printed.find("To check each commit").unwrap()];
    sandbox.shell(commands).exits(0);
    assert_eq!(sandbox.git("status --porcelain"), "");
    assert_eq!(
        sandbox
            .git("log --format=%B")
            .matches("Signed-off-by")
            .count(),
        3
    );
    let config = sandbox.read("metadata/glepfix.toml");
    assert!(
        config
            .lines()
            .any(|line| line.starts_with('#') && line.contains("ebuild-remote-id"))
    );
    assert!(!config.contains("\"ebuild-remote-id") && !config.contains("\"ebuild\""));
}
