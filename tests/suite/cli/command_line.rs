//! Modes, selection, exit statuses and usage.

use crate::support::*;

#[test]
fn fail_on_sets_the_least_that_fails() {
    let sandbox = Sandbox::new();
    let untidy = package(&ANN.replace('"', "'"));
    let doubtful = package(&format!(
        "{ANN}\n<longdescription><pkg>dev-libs/gone</pkg></longdescription>"
    ));
    for (content, statuses) in [
        (package(ANN), [0, 0, 0]),
        (doubtful, [0, 0, 1]),
        (untidy, [0, 1, 1]),
        (package("<herd>relics</herd>"), [1, 1, 1]),
    ] {
        sandbox.write(DEMO, content);
        for (level, status) in ["error", "change", "warning"].into_iter().zip(statuses) {
            sandbox
                .run(&format!("--check --fail-on {level}"))
                .exits(status);
            sandbox.run(&format!("--fail-on {level}")).exits(status);
        }
    }
    sandbox
        .write(DEMO, package(HERD))
        .run("--write --fail-on warning")
        .exits(0);
}

#[test]
fn mistakes_get_status_2_and_a_way_out() {
    let sandbox = Sandbox::new();
    let before = sandbox.write(DEMO, package(HERD)).files();
    for (arguments, advice) in [
        ("--wirte", "--write"),
        ("--write --select herds", "did you mean `herd`?"),
        ("--write --ignore layout", "did you mean `xml-layout`?"),
        ("--write --unsafe-fixes=pkg-rfe", "did you mean `pkg-ref`?"),
        ("--write --check", "cannot be used with"),
        ("--write --indent wide", "`keep`, `tab`"),
        ("--write --herd python", "python=drop"),
        ("--write --herd python=nobody", "use an e-mail address"),
        ("--write --master nowhere", "root of a repository"),
        ("--write --projects-xml nowhere.xml", "no such file"),
        ("--write --signoff", "needs --commit"),
        (
            "--write maintainer drop ann@example.org --check",
            "only one of",
        ),
        ("--select herd maintainer show", "does not take"),
        (
            "--stdin-filename metadata.xml --write",
            "cannot be used with",
        ),
        ("--write app-misc/dmeo", "does not exist"),
        ("rules hred", "did you mean `herd`?"),
    ] {
        sandbox.run(arguments).exits(2).says(advice);
    }
    assert_same_files(&sandbox.files(), &before, "after usage errors");
}

#[test]
fn a_name_outranks_a_prefix() {
    let sandbox = Sandbox::new();
    sandbox.write(
        DEMO,
        package("<herd>python</herd>  ").replace("https", "http"),
    );
    sandbox
        .run("--check --select xml --ignore xml-layout")
        .does_its_job()
        .prints("[xml-prolog]")
        .omits("[xml-layout]")
        .omits("[herd]");
    sandbox
        .run("--check --ignore xml --extend-select xml-layout")
        .does_its_job()
        .prints("[xml-layout]")
        .omits("[xml-prolog]")
        .prints("[herd]");
    sandbox
        .write(DEMO, "<broken")
        .run("--check --ignore xml")
        .exits(1)
        .prints("[xml-syntax]");
}

#[test]
fn unsafe_fixes_can_be_limited_to_rules() {
    let sandbox = Sandbox::new();
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n<changelog>Old</changelog>\n<longdescription><pkg>dev-libs/gone</pkg></longdescription>"
        )),
    );
    sandbox
        .run("--write --unsafe-fixes=pkg-ref app-misc")
        .exits(1)
        .says("--unsafe-fixes would fix 1");
    assert_eq!(
        sandbox.read(DEMO),
        package(&format!(
            "{ANN}\n<changelog>Old</changelog>\n<longdescription>dev-libs/gone</longdescription>"
        ))
    );
}

#[test]
fn herds_come_out_in_one_order_in_one_run_or_two() {
    let person = |description: &str| {
        format!(
            "<maintainer>\n\t<email>ann@example.org</email>\n\t<description>{description}</description>\n</maintainer>"
        )
    };
    for maintainer in [
        String::new(),
        person("Here"),
        person("Please CC on bugs"),
        person("Assign bugs to python"),
    ] {
        for first in ["", "--herd python=dov@example.org"] {
            let once = Sandbox::new();
            let twice = Sandbox::new();
            for sandbox in [&once, &twice] {
                sandbox.write(
                    DEMO,
                    package(&format!(
                        "{HERD}\n<herd>relics</herd>\n<herd>x11</herd>\n{maintainer}"
                    )),
                );
            }
            twice
                .run(&format!("--write {first}"))
                .exits(1)
                .says("--herd relics=EMAIL|address|members|drop");
            for sandbox in [&once, &twice] {
                sandbox
                    .run(&format!("--write --unmapped-herds members {first}"))
                    .exits(0);
            }
            assert_eq!(twice.read(DEMO), once.read(DEMO));
        }
    }
}

#[test]
fn standard_input_is_fixed_as_if_it_were_the_file() {
    let sandbox = Sandbox::new();
    let run = |arguments: &str, input: &[u8]| {
        Ran::of(
            &mut sandbox.glepfix(&format!("--stdin-filename {arguments}")),
            input,
        )
    };
    sandbox.add_untidy("app-misc/demo");
    let before = sandbox.files();
    let untidy = package(HERD);
    let fixed = run(DEMO, untidy.as_bytes()).exits(0);
    assert_eq!((fixed.out, fixed.err), (package(PYTHON), String::new()));
    assert_eq!(
        run("app-misc/new/metadata.xml", untidy.as_bytes())
            .exits(0)
            .out,
        package(PYTHON)
    );
    run(&format!("{DEMO} --diff"), untidy.as_bytes())
        .exits(0)
        .prints("+++ b/app-misc/demo/metadata.xml")
        .omits("Manifest");
    assert!(
        run(&format!("{DEMO} --check"), untidy.as_bytes())
            .exits(1)
            .out
            .starts_with("error[herd]")
    );
    assert_eq!(
        run(MASK, b"#why\na/b").exits(0).says("[mask-author]").out,
        "# why\na/b\n"
    );
    assert_same_files(&sandbox.files(), &before, "after reading standard input");
}

#[test]
fn an_editor_gets_its_text_back_whatever_goes_wrong() {
    let sandbox = Sandbox::new();
    let untidy = package(HERD);
    let huge = vec![b' '; 5 << 20];
    let comes_back = |path: &str, input: &[u8], status| {
        assert!(
            Ran::of(
                &mut sandbox.glepfix(&format!("--stdin-filename {path}")),
                input
            )
            .exits(status)
            .bytes
                == input,
            "{path}"
        );
    };
    comes_back(DEMO, b"<pkgmetadata>\xff", 1);
    comes_back(DEMO, &huge, 1);
    comes_back("app-misc/demo/files/metadata.xml", untidy.as_bytes(), 0);
    sandbox.write("metadata/glepfix.toml", "exclude = ['app-misc']");
    comes_back(DEMO, untidy.as_bytes(), 0);
    sandbox.write("metadata/glepfix.toml", "not toml");
    comes_back(DEMO, untidy.as_bytes(), 2);
}

#[test]
fn since_takes_what_differs_from_the_merge_base() {
    let sandbox = Sandbox::new();
    for name in ["old", "theirs", "committed", "staged", "edited"] {
        sandbox.add_untidy(&format!("app-misc/{name}"));
    }
    sandbox.put_into_git().run("--check --since HEAD").exits(0);
    let touch = |name: &str, then: &str| {
        sandbox
            .shell(&format!(
                "echo >> app-misc/{name}/metadata.xml && git {then}"
            ))
            .exits(0)
    };
    touch("theirs", "commit -qam theirs && git switch -qc topic HEAD~");
    touch("committed", "commit -qam ours");
    touch("staged", "add -A");
    touch("edited", "status");
    let found = sandbox
        .add_untidy("app-misc/untracked")
        .run("--check --since main --select herd --output-format json")
        .does_its_job()
        .findings();
    let packages: Vec<_> = found
        .iter()
        .map(|finding| finding["path"].as_str().unwrap().split('/').nth(1).unwrap())
        .collect();
    assert_eq!(packages, ["committed", "edited", "staged", "untracked"]);
    sandbox
        .run("--check --since nowhere")
        .exits(2)
        .says("cannot find the commit `nowhere`");
    Sandbox::new()
        .run("--check --since main")
        .exits(2)
        .says("not in a git work tree");
}

#[test]
fn help_completions_and_the_manual_come_from_one_definition() {
    let sandbox = Sandbox::empty();
    assert!(
        sandbox
            .run("--help")
            .exits(0)
            .prints("Examples:")
            .out
            .lines()
            .count()
            <= 170
    );
    for shell in ["bash", "zsh", "fish"] {
        sandbox
            .run(&format!("completions {shell}"))
            .exits(0)
            .prints("unmapped-herds");
    }
    sandbox.shell("glepfix completions bash | bash -n").exits(0);
    sandbox
        .run("man")
        .exits(0)
        .prints(".TH glepfix 1")
        .prints("unmapped\\-herds")
        .prints("glepfix maintainer rename OLD NEW")
        .prints("mask\\-wrap");
}

#[test]
fn all_selects_every_rule_and_yields_to_any_other_selector() {
    let sandbox = Sandbox::new();
    sandbox.write(DEMO, package(&format!("<stabilize-allarches/>\n{ANN}")));
    sandbox.run("--check").exits(0);
    sandbox
        .run("--check --select all")
        .exits(1)
        .prints("element-order");
    sandbox
        .run("--check --select all --ignore element")
        .exits(0);
    sandbox
        .run("--check --ignore all --extend-select element")
        .exits(1);
}

#[test]
fn a_subcommand_s_help_lists_only_what_it_takes() {
    let sandbox = Sandbox::new();
    for command in ["maintainer show", "init"] {
        let help = sandbox
            .run(&format!("{command} --help"))
            .exits(0)
            .prints("--master");
        help.omits("--write")
            .omits("--commit")
            .omits("--no-manifest")
            .omits("--fail-on")
            .omits("sarif");
    }
    sandbox
        .run("maintainer add --help")
        .exits(0)
        .prints("--commit");
    sandbox.run("maintainer show --no-manifest").exits(0);
    sandbox
        .run("maintainer show --write")
        .exits(2)
        .says("does not accept --check");
}

#[test]
fn a_command_s_name_is_the_command_even_beside_a_directory_of_that_name() {
    let sandbox = Sandbox::new();
    sandbox.write("init/demo/metadata.xml", package(HERD));
    sandbox
        .run("./init")
        .exits(0)
        .prints("+++ b/init/demo/metadata.xml");
    assert!(!sandbox.root.join(CONFIG).exists());
    sandbox.run("init").exits(0).prints("Wrote");
}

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
            "`app-misc/gone` does not exist",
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
