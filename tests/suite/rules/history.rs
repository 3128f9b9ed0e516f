//! `--from-history`.

use crate::support::*;

fn commit(sandbox: &Sandbox, mask: &str, author: &str, date: &str) {
    sandbox.write(MASK, mask).git(&format!(
        "add -A && git commit -qm mask --author '{author}' --date '{date}'"
    ));
}

#[test]
fn git_supplies_only_what_it_can_prove() {
    let sandbox = Sandbox::new();
    let imported = "# Imported.\na/root\n";
    sandbox
        .write(MASK, imported)
        .write(
            ".mailmap",
            "Bram Oakes <bram@example.org> <bo@example.org>\n",
        )
        .put_into_git();
    let undated = "# Bram Oakes <oakes@example.org>\n# Why.\na/undated\n\n";
    let others =
        "# Dov Penn <dov@example.org>\n# Why.\na/others\n\n# Since 2014-01-02.\na/dated\n\n";
    commit(
        &sandbox,
        &format!("#Why.\na/first\n\n{undated}{others}{imported}"),
        "bo <bo@example.org>",
        "2020-01-01T23:30:00-0200",
    );
    let second = format!("# Why.\n  a/first\na/second\n\n{undated}{others}{imported}a/late\n");
    commit(
        &sandbox,
        &second,
        "Cleo Marsh <cleo@example.org>",
        "2021-05-05T12:00:00Z",
    );
    sandbox.write(
        MASK,
        format!("\n# Uncommitted.\na/new\n\n\n{second}").replace('\n', "\r\n"),
    );

    let ran = sandbox
        .run("--write --from-history --output-format concise")
        .exits(0);
    let signed = "# Bram Oakes <bram@example.org> (2020-01-02)\n# Why.\na/first\na/second\n\n# Bram Oakes <oakes@example.org> (2020-01-02)\n# Why.\na/undated\n\n";
    assert_eq!(
        sandbox.read(MASK),
        format!("# Uncommitted.\na/new\n\n{signed}{others}{imported}a/late\n")
    );
    assert_eq!(ran.out.matches("[mask-author]").count(), 4);
    assert_eq!(sandbox.run("--from-history").exits(0).out, "");
}

#[test]
fn a_history_that_is_not_all_there_is_refused() {
    for (arrange, cause) in [
        ("git clone -q --depth 1 file://$PWD ../clone", "shallow"),
        (
            "git config uploadpack.allowFilter true && git clone -q --filter=blob:none file://$PWD ../clone",
            "blobless",
        ),
        (
            "cp -r . ../clone && rm -rf ../clone/.git",
            "not in a git work tree",
        ),
    ] {
        let sandbox = Sandbox::new();
        commit(
            sandbox.put_into_git(),
            "#Why.\na/b\n",
            "Cleo Marsh <cleo@example.org>",
            "2021-05-05T12:00:00Z",
        );
        sandbox.shell(arrange).exits(0);
        sandbox
            .run("--write --from-history ../clone")
            .exits(2)
            .says(cause);
        assert_eq!(
            sandbox.read("../clone/profiles/package.mask"),
            "#Why.\na/b\n"
        );
    }
}

#[test]
fn a_made_up_address_and_a_second_date_are_never_written() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git();
    let converted = "# Broken.\na/svn\n";
    commit(
        &sandbox,
        converted,
        "bo <bo@9f1c2d3e-0a1b-4c5d-8e9f-0123456789ab>",
        "2009-05-05T12:00:00Z",
    );
    let mask = format!(
        "# 9 Mar 24; Bram Oakes <bram@example.org>\n# Why.\na/dated\n\n# Quote from <bram@example.org>\n# Why.\na/quoted\n\n{converted}"
    );
    commit(
        &sandbox,
        &mask,
        "Bram Oakes <bram@example.org>",
        "2024-05-05T12:00:00Z",
    );
    let ran = sandbox
        .run("--write --from-history --output-format concise")
        .exits(0);
    assert_eq!(sandbox.read(MASK), mask);
    assert_eq!(ran.out.matches("the entry has no author line").count(), 2);
}

const BO: &str = "Bo Reed <bo@example.org>";
const CY: &str = "Cy Marsh <cy@example.org>";
const BO_S_LINE: &str = "# Bo Reed <bo@example.org> (2015-03-01)\n";
const COLLIDES: &str = "# Collides with the shell, bug 900100.\n=app-misc/a-1\n";

/// Bo masks a package, and then Cy commits each of `changes`. Gives the diff of `--from-history`.
fn after_cy_s(changes: &[&str]) -> String {
    let sandbox = Sandbox::new();
    commit(sandbox.put_into_git(), COLLIDES, BO, "2015-03-01T12:00:00Z");
    for change in changes {
        sandbox.shell(&format!("cd profiles && {change}")).exits(0);
        sandbox.git(&format!(
            "add -A && git commit -qm change --author '{CY}' --date 2018-06-01T12:00:00Z"
        ));
    }
    sandbox
        .run("--from-history --select mask-author")
        .exits(0)
        .out
}

#[test]
fn whoever_copies_moves_restores_or_rewords_an_entry_is_not_its_author() {
    for changes in [
        &["mkdir arm && cp package.mask arm"][..],
        &["mkdir arm && sed s/a-1/b-2/ package.mask > arm/package.mask"],
        &["mv package.mask old.mask", "cp old.mask package.mask"],
        &[
            "cp package.mask ../../saved && : > package.mask",
            "cp ../../saved package.mask",
        ],
        &["sed -i s/a-1/a-2/ package.mask", "glepfix --write ."],
        &["printf '# Other words.\\n=app-misc/a-1\\n' > package.mask"],
        &["printf '# Other words.\\n=app-misc/a-2\\n' > package.mask"],
        &["printf '# It collides with a shell.\\n=app-misc/renamed-2\\n' > package.mask"],
        &["printf '=app-misc/renamed-1\\n' > package.mask"],
        &["printf '\\n# Dov Penn: Crashes.\\nc/d\\n' >> package.mask"],
        &["printf '\\n# Dov Penn <dov at example dot org>\\n# Crashes.\\nc/d\\n' >> package.mask"],
        &["printf '\\n# Crashes. -- Dov Penn\\nc/d\\n' >> package.mask"],
        &["printf '\\n# dov: Crashes.\\nc/d\\n' >> package.mask"],
        &["printf '\\n# Crashes, says bo reed.\\nc/d\\n' >> package.mask"],
        &["printf '\\n# A stray explanation.\\n\\nc/d\\n' >> package.mask"],
        &["printf '\\n# Imported.\\nc/d\\n\\n# 2010-03-26 dov\\n# Too.\\ne/f\\n' >> package.mask"],
    ] {
        let diff = after_cy_s(changes);
        assert!(
            !diff.contains("Cy Marsh") && !diff.contains("2018"),
            "{changes:?} gives {diff}"
        );
    }
}

#[test]
fn each_entry_gets_the_person_who_wrote_it() {
    let diff = after_cy_s(&[
        "sed -i s/a-1/a-2/ package.mask",
        "printf '\\n# Cy Marsh: Crashes.\\n=app-misc/a-3\\n' >> package.mask",
    ]);
    assert!(diff.contains(&format!("+{BO_S_LINE} # Collides")), "{diff}");
    assert!(
        diff.contains(&format!("+# {CY} (2018-06-01)\n # Cy Marsh: Crashes.")),
        "{diff}"
    );
}

#[test]
fn a_name_and_a_date_get_the_address_only_from_that_person_s_commit() {
    for comment in [
        "# Bo Reed (1 Mar 2015)\n# Broken.\n",
        "# 2015-03-01 Bo Reed: Broken.\n",
    ] {
        for (author, expected) in [
            (BO, format!("{BO_S_LINE}# Broken.\n")),
            (CY, comment.into()),
        ] {
            let sandbox = Sandbox::new();
            commit(
                sandbox.put_into_git(),
                &format!("{comment}a/b\n"),
                author,
                "2016-01-01T12:00:00Z",
            );
            sandbox
                .run("--write --from-history --select mask-author")
                .exits(0);
            assert_eq!(sandbox.read(MASK), format!("{expected}a/b\n"));
        }
    }
}
