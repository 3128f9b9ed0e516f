//! Commit messages.

use crate::support::*;

fn misindented() -> String {
    package(&ANN.replace("\t<email>", "<email>"))
}

fn message(sandbox: &Sandbox, arguments: &[&str]) -> String {
    Ran::of(
        sandbox.put_into_git().glepfix("--commit").args(arguments),
        b"",
    )
    .exits(0);
    sandbox.git("log -1 --format=%B")
}

#[test]
fn a_summary_names_the_file_and_is_not_repeated() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, misindented());
    assert_eq!(
        message(&sandbox, &[]),
        "app-misc/demo: fix indentation in metadata.xml"
    );
}

#[test]
fn a_summary_without_room_for_the_file_leaves_the_fix_to_the_body() {
    let sandbox = Sandbox::new();
    let name = format!("a/{}", "b".repeat(45));
    sandbox.write(format!("{name}/metadata.xml"), misindented());
    assert_eq!(
        message(&sandbox, &[]),
        format!("{name}: tidy metadata.xml\n\n- fix indentation")
    );
}

#[test]
fn a_commit_is_named_after_what_happened_to_most_files() {
    for (herds, summary) in [
        (1, "a/*: fix indentation in metadata.xml, among other fixes"),
        (4, "a/*: convert herds to maintainers, among other fixes"),
    ] {
        let sandbox = Sandbox::new();
        for number in 0..3 {
            sandbox.write(format!("a/untidy{number}/metadata.xml"), misindented());
        }
        for number in 0..herds {
            sandbox.write(format!("a/herd{number}/metadata.xml"), package(HERD));
        }
        let message = message(&sandbox, &["--commit-by", "run"]);
        assert_eq!(message.lines().next(), Some(summary));
        assert!(
            message.ends_with("\n- fix indentation in metadata.xml (3 files)"),
            "{message}"
        );
    }
}

#[test]
fn given_trailers_stay_trailers_and_tabs_stay_tabs() {
    let closes = "Closes: https://bugs.example.org/1";
    let signoff = "Signed-off-by: Ada Quill <ada@example.org>";
    for (text, middle) in [
        (
            format!("tidy\n\nWhy:\n\tbecause  \n\n\n{closes}\n"),
            "Why:\n\tbecause\n\n",
        ),
        (format!("tidy\n{closes}"), ""),
        (format!("tidy\n\n{closes}\n{signoff}"), ""),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(DEMO, misindented());
        assert_eq!(
            message(&sandbox, &["--signoff", "-m", &text]),
            format!("app-misc/demo: tidy\n\n{middle}- fix indentation\n\n{closes}\n{signoff}")
        );
        assert_eq!(
            sandbox.git("log -1 --format='%(trailers)'"),
            format!("{closes}\n{signoff}")
        );
    }
}

#[test]
fn a_printed_command_names_its_package_and_works_where_glepfix_was_run() {
    for directory in [".", "app-misc", "app-misc/demo", ".."] {
        let sandbox = Sandbox::new();
        sandbox
            .write("app-misc/demo/demo-1.0.ebuild", "IUSE=gui\n")
            .write(MASK, "a/gone\n");
        let check = format!(
            "cd {directory} && glepfix --check --select ebuild,profile --output-format concise ~/overlay"
        );
        let found = sandbox
            .shell(&check)
            .exits(0)
            .prints("app-misc/demo --write")
            .prints("(--unsafe-fixes would remove a/gone)")
            .out;
        for command in found.split('`').filter(|text| text.starts_with("glepfix ")) {
            sandbox
                .shell(&format!("cd {directory} && {command}"))
                .exits(0);
        }
        assert_eq!(sandbox.shell(&check).exits(0).out, "", "in {directory}");
    }
}

#[test]
fn commits_name_the_person_the_flag_and_the_bugs() {
    let sandbox = Sandbox::with_flags("gui");
    sandbox.write(USE_MASK, "app-misc/demo qt\n").put_into_git();
    for command in [
        "maintainer add bo@example.org",
        "maintainer drop bo@example.org --maintainer ann@example.org",
        "flag add qt Windows app-misc/demo",
        "flag rename qt gui",
        "flag drop gui app-misc/demo",
        "mask add app-misc/demo --reason Dead. --removal 30 --bug 1,2",
    ] {
        sandbox.run(&format!("{command} --commit")).exits(0);
    }
    assert_eq!(sandbox.read(USE_MASK), "app-misc/demo gui\n");
    assert_eq!(
        sandbox.summaries(),
        [
            "app-misc/demo: add maintainer bo@example.org",
            "app-misc/demo: drop maintainer bo@example.org",
            "app-misc/demo: describe USE=qt",
            "app-misc/demo: rename USE=qt to gui",
            "app-misc/demo: drop USE=gui",
            "profiles: last rite app-misc/demo",
        ]
    );
    let trailers = sandbox.git("log -1 '--format=%(trailers)'");
    assert_eq!(
        trailers.trim(),
        "Bug: https://bugs.gentoo.org/1\nBug: https://bugs.gentoo.org/2"
    );
}

#[test]
fn a_category_s_own_file_is_committed_under_its_name() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app-misc/metadata.xml", "<catmetadata/>")
        .put_into_git()
        .run("--commit")
        .exits(0);
    assert!(sandbox.summaries()[0].starts_with("app-misc: "));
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
