//! `glepfix review` accounts for each path that git lists, on any branch and in any format.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::generate::Dice;
use crate::support::*;

/// Commands that change a file, a directory or a kind of path. `$file` is a tracked file.
const CHANGES: [&str; 16] = [
    r#"rm -f "$file""#,
    r#"echo >> "$file""#,
    r#"echo words >> "$file""#,
    r#"chmod +x "$file""#,
    r#"rm -f "$file" && ln -s elsewhere "$file""#,
    r#"rm -f "$file" && mkdir "$file" && echo new > "$file/inside""#,
    r#"sed -i 's/example/examp1e/' "$file""#,
    r#"sed -i 's/e/\xe2\x80\x8be/2' "$file""#,
    r#"cp "$file" "$file copy""#,
    r#"rm -r "$(dirname "$file")""#,
    r#"cp -r "$(dirname "$file")" "$(dirname "$file")-new""#,
    "echo true > ../ci.sh",
    "rm -rf ../second",
    "git init -q module && git -C module commit -q --allow-empty -m $RANDOM",
    "glepfix --write --unsafe-fixes",
    "glepfix move app-misc/p1 dev-libs/moved --write --force",
];

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|text| text.as_str().unwrap())
}

#[test]
fn the_four_groups_are_git_s_list_with_or_without_a_checkout() {
    let mut row_count = 0;
    for seed in rounds(45) {
        let dice = &mut Dice::new(4000 + seed);
        let sandbox = dice.overlay();
        sandbox.write(
            "../.gitconfig",
            "[user]\nname = Ada Quill\nemail = ada@example.org\n",
        );
        let at_top = |script: &str| sandbox.shell(&format!("cd .. && {script}")).exits(0).out;
        at_top(
            "rm -rf overlay/.git && cp -r overlay second && git init -q -b main && git add -A && git commit -qm old && git switch -qc topic",
        );
        let files = at_top("git ls-tree -r --name-only HEAD:overlay");
        let files: Vec<&str> = files.lines().filter(|file| file.contains('/')).collect();
        let mut script = String::new();
        for _ in 0..8 {
            let (file, change) = (
                files[dice.below(files.len())],
                CHANGES[dice.below(CHANGES.len())],
            );
            script += &format!("file='{file}'; {change}\n");
        }
        sandbox.shell(&format!("{script}true")).exits(0);

        let uncommitted = at_top("glepfix review --output-format json");
        at_top("git add -A && git commit -q --allow-empty -m new");
        let listed = at_top("git diff --name-only --no-renames -z main");
        let listed: BTreeSet<&str> = listed.split_terminator('\0').collect();
        let page = at_top("glepfix review --since main --output-format json");
        assert_eq!(page, uncommitted, "{script}");
        let text = at_top("glepfix review --since main -v");
        at_top("git switch -q --force main && echo stray > overlay/profiles/package.mask~");
        assert_eq!(
            at_top("glepfix review --until topic --output-format json"),
            page,
            "{script}"
        );
        assert_eq!(
            at_top("glepfix review --since main --until topic -v"),
            text,
            "{script}"
        );

        let review: Value = serde_json::from_str(&page).unwrap();
        let mut named: BTreeSet<&str> = BTreeSet::new();
        for row in review["changes"].as_array().unwrap() {
            assert!(
                row["before"].is_null() || row["before"] != row["after"],
                "{row}"
            );
            named.extend(texts(&row["paths"]));
            row_count += 1;
        }
        for path in texts(&review["not_compared_paths"]) {
            assert!(named.insert(path), "{path} is in two groups after {script}");
        }
        assert!(named.is_subset(&listed), "{script}");
        let unnamed: Vec<&&str> = listed.difference(&named).collect();
        let manifests = unnamed
            .iter()
            .filter(|path| path.ends_with("/Manifest"))
            .count();
        assert_eq!(review["renewed_manifests"], manifests, "{script}");
        assert_eq!(review["layout_only"], unnamed.len() - manifests, "{script}");
        assert_eq!(review["files"], listed.len(), "{script}");
        assert!(!text.contains('\u{200b}'), "{text}");
    }
    assert!(row_count > 50, "only {row_count} rows");
}

#[test]
fn a_manifest_passes_only_if_each_changed_line_is_right() {
    let manifest = "app-misc/thick/Manifest";
    for (tampering, named) in [
        ("true", None),
        (
            "sed -i 's/SHA256 ./SHA256 x/' app-misc/thick/Manifest",
            Some("Not compared: 1 file"),
        ),
        (
            "echo 'DIST a 1 SHA256 0' >> app-misc/thick/Manifest",
            Some("Not compared: 1 file"),
        ),
        (": > app-misc/thick/Manifest", Some("Not compared: 1 file")),
        (
            "git checkout app-misc/thick/Manifest",
            Some("a wrong line for metadata.xml"),
        ),
    ] {
        let sandbox = Sandbox::new();
        sandbox.add_untidy("app-misc/thick").put_into_git();
        let before = sandbox.read(manifest);
        sandbox.run("--write --select xml-layout").exits(0);
        assert_ne!(sandbox.read(manifest), before);
        sandbox.shell(tampering).exits(0);
        let ran = sandbox.run("review --fail-on change");
        match named {
            None => ran
                .exits(0)
                .prints("1 file is a correctly updated Manifest"),
            Some(text) => ran.exits(1).prints(text),
        };
    }
}

#[test]
fn the_first_line_says_if_the_work_tree_hides_a_committed_change() {
    let sandbox = Sandbox::new();
    sandbox
        .put_into_git()
        .run("maintainer set bo@example.org --commit")
        .exits(0);
    sandbox
        .run("review --since HEAD~")
        .exits(0)
        .omits("uncommitted");
    sandbox.git("restore --source HEAD~ .");
    sandbox
        .run("review --since HEAD~")
        .exits(0)
        .prints("No file has changed since");
}

#[test]
fn a_path_may_be_deleted_but_not_mistyped() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git().git("rm -rq app-misc");
    sandbox
        .run("review app-misc/demo")
        .exits(0)
        .prints("Removed: 1 package");
    sandbox
        .run("review app-misc/dmeo")
        .exits(2)
        .says("does not exist in either");
}

#[test]
fn a_review_needs_neither_sha_1_nor_the_git_program() {
    for (format, path) in [("sha256", None), ("sha1", Some("/nowhere"))] {
        let sandbox = Sandbox::new();
        sandbox.git(&format!("init -q -b main --object-format {format}"));
        sandbox
            .put_into_git()
            .run("maintainer set bo@example.org --write")
            .exits(0);
        sandbox.git("switch -qc topic && git commit -qam new && git switch -q main");
        let mut command = sandbox.glepfix("review --until topic");
        command.envs(path.map(|path| ("PATH", path)));
        Ran::of(&mut command, b"")
            .exits(0)
            .prints("ann@example.org -> bo@example.org");
    }
}

#[test]
fn markdown_keeps_text_in_code_spans_and_fits_into_a_comment() {
    let sandbox = Sandbox::new();
    let flags: String = (0..3000)
        .map(|number| format!("<flag name='f{number}'>@bo ``#1` [a](b) &lt;img&gt;</flag>"))
        .collect();
    sandbox
        .put_into_git()
        .write(DEMO, package(&format!("{ANN}<use>{flags}</use>")));
    let page = sandbox
        .run("review --kind flag --output-format markdown")
        .exits(0)
        .prints("\n- ``` added: f0: @bo ``#1` [a](b) <img> ``` in `app-misc/demo`\n")
        .prints(" more; add `-v --kind flag` to the command to list them");
    assert!(page.out.len() < 60_000);
    sandbox
        .run("--output-format markdown")
        .exits(2)
        .says("only with `glepfix review`");
}

#[test]
fn no_line_is_a_command_for_github_s_runner() {
    let sandbox = Sandbox::new();
    sandbox
        .put_into_git()
        .write(MASK, "::error::forged\na/b ##[error]forged\n");
    let page = sandbox
        .run("review")
        .exits(0)
        .prints("forged")
        .omits("##[")
        .out;
    assert!(
        page.lines()
            .all(|line| !line.trim_start().starts_with("::")),
        "{page}"
    );
}

#[test]
fn a_restriction_that_hands_some_versions_over_names_them() {
    let sandbox = Sandbox::new();
    let both = format!("{ANN}\n{PYTHON}");
    let restricted = both.replacen(
        "<maintainer",
        "<maintainer restrict='=app-misc/demo-1.0'",
        1,
    );
    sandbox
        .write(DEMO, package(&both))
        .put_into_git()
        .write(DEMO, package(&restricted));
    sandbox
        .run("review")
        .exits(0)
        .prints("version 2.0: ann@example.org -> python@gentoo.org")
        .prints("added: restrict=\"=app-misc/demo-1.0\" on ann@example.org");
}
