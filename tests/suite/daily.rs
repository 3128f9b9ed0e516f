//! First guesses, silenced findings, GitLab's report, and the messages of commits.

use crate::support::*;

#[test]
fn a_first_guess_writes_nothing_and_gets_the_right_command() {
    let sandbox = Sandbox::new();
    let before = sandbox.write(DEMO, package(HERD)).files();
    for (guess, advice) in [
        (
            "treeclean app-misc/demo --write",
            "`glepfix remove PACKAGE`",
        ),
        ("check", "`glepfix --check`"),
        ("unmask app-misc/demo -w", "`glepfix mask drop"),
        ("lastrite app-misc/demo --reason Dead.", "`glepfix mask add"),
        ("remvoe app-misc/demo -w", "`glepfix remove`"),
        ("--fix", "use --write"),
        ("--dry-run", "only prints a diff"),
        (
            "app-misc/demo app-misc/gone -w",
            "app-misc/gone does not exist",
        ),
    ] {
        sandbox.run(guess).exits(2).says(advice);
    }
    assert_same_files(&sandbox.files(), &before, "after the guesses");
    sandbox.run("--check profiles").exits(0);
    sandbox
        .shell("cd profiles && glepfix --check app-misc/demo")
        .exits(1)
        .prints("[herd]");
}

#[test]
fn another_config_can_silence_one_subject() {
    let sandbox = Sandbox::new();
    let text = "<longdescription><pkg>a/gone</pkg> and <pkg>a/lost</pkg></longdescription>";
    sandbox
        .write(DEMO, package(text))
        .write("metadata/glepfix.toml", "ignore = ['pkg-ref']")
        .write(
            "../other.toml",
            "[per-path-ignore]\n'app-misc:a/gone' = ['pkg-ref']",
        );
    let check = "--check --output-format concise --config";
    sandbox
        .run(&format!("{check} ../other.toml"))
        .does_its_job()
        .prints("a/lost")
        .omits("a/gone");
    sandbox
        .run(&format!("{check} ../none.toml"))
        .exits(2)
        .says("no such file");
}

#[test]
fn gitlab_s_fingerprints_are_unique_and_survive_a_change_of_line() {
    let sandbox = Sandbox::new();
    let report = |above: &str| {
        sandbox.write(
            "profiles/package.mask",
            format!("# Uses GLEP 84 format\n\n{above}# One.\na/b\n\n# Two.\na/c\n"),
        );
        let findings = sandbox
            .run("--check --select mask-author --output-format gitlab")
            .exits(1)
            .findings();
        assert_eq!(findings[0]["location"]["path"], "profiles/package.mask");
        let values = |pointer| {
            Vec::from_iter(
                findings
                    .iter()
                    .map(|found| found.pointer(pointer).unwrap().to_string()),
            )
        };
        (values("/fingerprint"), values("/location/lines/begin"))
    };
    let (prints, lines) = report("");
    let (later_prints, later_lines) =
        report("# Ada Quill <ada@example.org> (2024-03-09)\n# Why.\na/a\n\n");
    assert_ne!(prints[0], prints[1]);
    assert_ne!(lines, later_lines);
    assert_eq!(prints, later_prints);
}

#[test]
fn a_sister_file_past_a_limit_never_passes() {
    let sandbox = Sandbox::new();
    sandbox.write("profiles/package.use.mask", "a/b c\n".repeat(250_001));
    sandbox
        .run("--check --select use --output-format concise")
        .exits(1)
        .prints("error[");
}

#[test]
fn a_commit_s_message_has_the_form_that_pkgcheck_wants() {
    let sandbox = Sandbox::new();
    let long = "app-misc/examplecontrib_a_rather_long_name";
    for name in ["app-misc/one", "app-misc/two", long] {
        sandbox.write(
            format!("{name}/{}-1.ebuild", &name["app-misc/".len()..]),
            "EAPI=8\nSLOT=0\n",
        );
    }
    sandbox.put_into_git();
    let text = "words ".repeat(20);
    sandbox
        .shell(&format!(
            "glepfix remove app-misc/one app-misc/two --commit --commit-by run -m '{text}'"
        ))
        .exits(0);
    let message = sandbox.git("log -1 --format=%B");
    assert!(
        message.starts_with("app-misc: words") && message.lines().all(|line| line.len() <= 72),
        "{message}"
    );
    sandbox
        .run(&format!("move {long} {long}2 --commit"))
        .exits(0);
    assert!(sandbox.git("log -1 --format=%s").trim().ends_with(long));
}

#[test]
fn the_commands_that_init_advises_commit_its_config_with_a_sign_off() {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package(HERD))
        .put_into_git()
        .git("commit -q --amend --no-edit --signoff");
    let printed = sandbox.run("init").exits(0).out;
    let commands = &printed[printed.find("git add").unwrap()..printed.find("As a hook").unwrap()];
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
