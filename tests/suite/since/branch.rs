//! `--since`, which takes its files from git and does not walk the tree.

use crate::support::generate::Dice;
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

#[test]
fn only_what_the_branch_broke_is_reported_and_fixed() {
    let sandbox = Sandbox::new();
    let text = |name: &str| {
        package(&format!(
            "{HERD}\n<longdescription><pkg>{name}</pkg> <pkg>a/gone</pkg></longdescription>"
        ))
    };
    sandbox
        .write(DEMO, text("a/old"))
        .write("a/old/old-1.ebuild", "")
        .write(MASK, "a/old\na/gone\n")
        .put_into_git();
    sandbox
        .write("profiles/updates/1Q-2025", "move a/old b/old\n")
        .git("mv a b");
    assert_eq!(
        paths(&sandbox, "--extend-select profile"),
        [format!("{DEMO} pkg-ref"), format!("{MASK} profile-moved")]
    );
    sandbox
        .run("--since HEAD --write --unsafe-fixes --extend-select profile")
        .exits(0);
    assert_eq!(
        [sandbox.read(DEMO), sandbox.read(MASK)],
        [text("b/old"), "b/old\na/gone\n".into()]
    );
}

/// Shell commands, in which `$p` is a package's name without its category.
const CHANGES: [&str; 14] = [
    "rm -rf a/$p",
    "[ ! -d a/$p ] || { mkdir -p b && mv a/$p b/ && echo move a/$p b/$p >>profiles/updates/1Q-2025; }",
    "[ ! -d a/$p ] || { mkdir -p c && mv a/$p c/; }",
    "mkdir -p a/new$p && echo IUSE=x >a/new$p/new$p-1.ebuild",
    "mkdir -p a/$p && echo IUSE=gui >a/$p/$p-2.ebuild",
    "rm -f a/$p/$p-1.ebuild",
    "rm -f a/$p/metadata.xml",
    "[ ! -d a/$p ] || find a/$p -name '*.ebuild' -exec sed -i s/gui/cli/ {} +",
    "[ ! -f a/$p/metadata.xml ] || sed -i s/gui/cli/ a/$p/metadata.xml",
    "echo IUSE=other >eclass/e.eclass",
    "echo >profiles/use.desc",
    "echo 0 >profiles/eapi",
    "echo 'masters = gentoo absent' >metadata/layout.conf",
    "echo 'indent = 2' >metadata/glepfix.toml",
];

fn clean_overlay() -> Sandbox {
    let sandbox = Sandbox::new();
    let mut mask = String::from(
        "# Uses GLEP 84 format\n\n# Ada Quill <ada@example.org> (2024-03-09)\n# Broken.\n",
    );
    for number in 0..6 {
        let flags = format!(
            "<flag name='gui' restrict='&lt;a/p{number}-3'>Old</flag><flag name='gui' restrict='&gt;a/p{number}-1'>New</flag>"
        );
        let children = format!(
            "{ANN}<longdescription><pkg>a/p{}</pkg></longdescription><use>{flags}<flag name='extra'>More</flag></use>",
            (number + 1) % 6
        );
        sandbox.write(format!("a/p{number}/metadata.xml"), package(&children));
        for version in [1, 3] {
            sandbox.write(
                format!("a/p{number}/p{number}-{version}.ebuild"),
                "inherit e\nIUSE='gui doc'\n",
            );
        }
        mask.extend(["=a/p", &number.to_string(), "-1:0\n"]);
    }
    sandbox
        .write(MASK, mask)
        .write("profiles/base/package.use", "a/p0 gui\n~a/p1-1 gui\n");
    sandbox
        .write("profiles/categories", "a\nb\n")
        .write("eclass/e.eclass", "IUSE=extra\n")
        .write("profiles/use.desc", "doc - Manuals\n")
        .write("profiles/updates/1Q-2025", "");
    sandbox.run("--write --select all").exits(0);
    sandbox
        .run("--check --select all --fail-on warning")
        .exits(0);
    sandbox.put_into_git();
    sandbox
}

#[test]
fn after_any_change_to_a_clean_tree_it_finds_what_a_full_check_finds() {
    let sandbox = clean_overlay();
    let mut findings = 0;
    for round in 0..60 {
        let dice = &mut Dice::new(900 + round);
        let mut script = String::from("git reset -q --hard && git clean -qfd");
        for _ in 0..=dice.below(3) {
            script.extend([
                "\np=p",
                &dice.below(6).to_string(),
                "; ",
                CHANGES[dice.below(CHANGES.len())],
            ]);
        }
        sandbox
            .shell(&(script.clone() + dice.pick("|\ngit add -A")))
            .exits(0);
        let check = |options: &str| {
            sandbox
                .run(&format!(
                    "--check --select all --output-format concise {options}"
                ))
                .does_its_job()
        };
        let [full, since] = ["", "--since HEAD"].map(check);
        assert_eq!(
            (&since.out, since.status),
            (&full.out, full.status),
            "{script}"
        );
        findings += full.out.lines().count();
    }
    assert!(
        findings > 100,
        "the changes caused only {findings} findings"
    );
}

#[test]
fn staged_finds_what_since_head_finds_in_a_checkout_of_the_index() {
    let sandbox = clean_overlay();
    let mut findings = 0;
    for round in 0..40 {
        let dice = &mut Dice::new(1900 + round);
        let mut script = String::from("git reset -q --hard && git clean -qfd");
        // The first changes are old faults, the next are staged, and the last are not.
        for step in [
            "git add -A; git commit -qm old --allow-empty",
            "git add -A",
            "true",
        ] {
            for _ in 0..=dice.below(2) {
                let change = CHANGES[dice.below(CHANGES.len())];
                script.extend(["\np=p", &dice.below(6).to_string(), "; ", change]);
            }
            script.extend(["\n", step]);
        }
        sandbox.shell(&script).exits(0);
        let check = |options: &str| {
            let command = format!("--check --select all --output-format concise {options}");
            sandbox.run(&command).does_its_job()
        };
        let staged = check("--staged");
        sandbox
            .shell("git clean -qfd && git checkout-index -af")
            .exits(0);
        let since = check("--since HEAD");
        assert_eq!(
            (&staged.out, staged.status),
            (&since.out, since.status),
            "{script}"
        );
        findings += since.out.lines().count();
        sandbox.git("reset -q --hard HEAD~");
    }
    assert!(findings > 40, "the changes caused only {findings} findings");
}

#[test]
fn a_package_that_is_removed_is_missed_however_a_file_names_it() {
    let reference =
        |text: &str| package(&format!("{ANN}\n<longdescription>{text}</longdescription>"));
    for (path, content) in [
        (DEMO, reference("<pkg>a/lib</pkg>")),
        (DEMO, reference("<pkg>a/l&#105;b</pkg>")),
        (
            MASK,
            "# Ada Quill <ada@example.org> (2024-03-09)\n# Why.\n>=a/lib-1\n".into(),
        ),
        ("profiles/updates/1Q-2025", "slotmove a/lib 0 1\n".into()),
        ("profiles/updates/1Q-2025", "move a/older a/lib\n".into()),
    ] {
        for categories in ["a\n", ""] {
            let sandbox = Sandbox::new();
            sandbox
                .write("profiles/categories", categories)
                .write("a/lib/lib-1.ebuild", "")
                .write(path, &content)
                .put_into_git();
            sandbox.git("rm -qr a/lib");
            let found = paths(&sandbox, "--select pkg-ref,profile,updates");
            assert!(
                found.len() == 1 && found[0].starts_with(path),
                "{content}: {found:?}"
            );
        }
    }
}

#[test]
fn a_category_that_loses_its_last_package_is_missed() {
    let sandbox = Sandbox::new();
    let text = format!("{ANN}\n<longdescription><cat>a</cat></longdescription>");
    sandbox
        .write(DEMO, package(&text))
        .write("a/lib/lib-1.ebuild", "")
        .put_into_git();
    sandbox.git("rm -qr a/lib");
    assert_eq!(paths(&sandbox, ""), [format!("{DEMO} pkg-ref")]);
}
