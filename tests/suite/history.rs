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
