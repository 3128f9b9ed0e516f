//! `glepfix maintainer`. Its edits also have snapshots.

use serde_json::json;

use crate::support::*;

#[test]
fn show_follows_glep_67() {
    let sandbox = Sandbox::new();
    let member = |name: &str, attributes: &str| {
        format!("<member{attributes}><email>{name}@example.org</email></member>")
    };
    let cy = member("cy", " is-lead='0'");
    let dov = member("dov", " is-lead='1'");
    let eve = member("eve", "");
    let fay = member("fay", "");
    let subprojects = "<subproject ref='aside@example.org'/><subproject ref='sub@example.org' inherit-members='1'/>";
    let back = "<subproject ref='team@example.org' inherit-members='1'/>";
    let project = |name: &str, rest: &str| {
        format!("<project><email>{name}@example.org</email>{rest}</project>")
    };
    let projects = [
        project("team", &format!("{subprojects}{cy}{dov}")),
        project("sub", &format!("{eve}{cy}{back}")),
        project("aside", &fay),
    ];
    sandbox.write(
        "metadata/projects.xml",
        format!("<projects>{}</projects>", projects.concat()),
    );
    let restricted = ANN.replace("\">", "\" restrict=\"&lt;app-misc/demo-2\">");
    sandbox.write(
        DEMO,
        package(&format!(
            "{restricted}\n{}\n{PYTHON}",
            ANN.replace("person", "project").replace("ann", "team")
        )),
    );
    let show = |options: &str| {
        let found = &sandbox
            .run(&format!("maintainer show --output-format json {options}"))
            .exits(0)
            .json()[0];
        json!([found["assignee"], found["cc"]])
            .to_string()
            .replace("@example.org", "")
            .replace('"', "")
    };
    assert_eq!(show(""), "[ann,[team,python@gentoo.org]]");
    assert_eq!(show("--for-version 2.0"), "[team,[python@gentoo.org]]");
    assert_eq!(
        show("--for-version 2_rc1 --expand"),
        "[ann,[dov,cy,eve,python@gentoo.org]]"
    );
    let text = "app-misc/demo\n  assignee: ann@example.org, for <app-misc/demo-2\n  cc:       team@example.org\n  cc:       python@gentoo.org (Python)\n";
    assert_eq!(sandbox.run("maintainer show").exits(0).out, text);
}

#[test]
fn show_knows_where_gentoo_s_orphans_go_and_reports_bad_files() {
    let sandbox = Sandbox::new();
    sandbox
        .write("../gentoo/a/b/metadata.xml", package(""))
        .run("maintainer show ../gentoo")
        .exits(0)
        .prints("assignee: maintainer-needed@gentoo.org");
    sandbox
        .write("a/b/metadata.xml", package(""))
        .write("a/c/metadata.xml", "<a")
        .run("maintainer show")
        .exits(1)
        .prints("assignee: nobody")
        .says("a/c/metadata.xml:1:3: error");
}

#[test]
fn a_bad_or_unlisted_address_is_refused() {
    let sandbox = Sandbox::new();
    for (arguments, advice) in [
        ("add bob", "not a valid e-mail address"),
        ("add <bob@example.org>", "not a valid e-mail address"),
        ("add maintainer-needed@gentoo.org", "is not a maintainer"),
        ("drop anne@example.org", "did you mean `ann@example.org`?"),
        (
            "rename nobody@example.org bob@example.org",
            "no package here lists nobody@example.org",
        ),
        ("show --for-version latest", "not a valid version"),
    ] {
        sandbox
            .run(&format!("maintainer {arguments}"))
            .exits(2)
            .says(advice);
    }
    assert_eq!(
        sandbox
            .run("maintainer add Ann@example.org")
            .exits(0)
            .says("already listed")
            .out,
        ""
    );
}

#[test]
fn a_proxied_maintainer_without_a_proxy_is_warned_of() {
    Sandbox::new()
        .run("maintainer add bob@example.org --proxied --write")
        .exits(0)
        .prints("no proxy is listed");
}

#[test]
fn edits_are_committed_in_gentoo_s_words() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "app-misc/demo/Manifest",
            manifest_line(package(ANN).as_bytes()),
        )
        .put_into_git();
    for edit in [
        "add bob@example.org",
        "rename bob@example.org cy@example.org",
        "drop ann@example.org",
        "drop cy@example.org",
    ] {
        sandbox.run(&format!("maintainer {edit} --commit")).exits(0);
        sandbox.assert_manifests_hold();
    }
    let expected = [
        "add maintainer bob@example.org",
        "change maintainer bob@example.org to cy@example.org",
        "drop maintainer ann@example.org",
        "drop to maintainer-needed (cy@example.org)",
    ];
    assert_eq!(
        sandbox.summaries(),
        expected.map(|summary| format!("app-misc/demo: {summary}"))
    );
}

#[test]
fn the_new_maintainer_is_by_default_git_s_author() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git();
    let author = "GIT_AUTHOR_NAME='Cy Vale' GIT_AUTHOR_EMAIL=cy@example.org";
    sandbox
        .shell(&format!(
            "{author} glepfix maintainer add app-misc/demo --write"
        ))
        .exits(0);
    assert!(sandbox.read(DEMO).contains("<name>Cy Vale</name>"));
    sandbox
        .shell(&format!(
            "{author} glepfix maintainer set --maintainer ann@example.org --write"
        ))
        .exits(0);
    assert!(!sandbox.read(DEMO).contains("ann@"));
}

#[test]
fn retiring_from_a_repository_says_where_else_the_address_stands() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "eclass/demo.eclass",
            "# @MAINTAINER:\n# Ann <Ann@example.org>\n",
        )
        .write("eclass/other.eclass", "# joann@example.org\n");
    for edit in [
        "drop ann@example.org",
        "rename ann@example.org bo@example.org",
    ] {
        sandbox
            .run(&format!("maintainer {edit}"))
            .exits(0)
            .says("still appears in eclass/demo.eclass\n");
        sandbox
            .run(&format!("maintainer {edit} app-misc"))
            .exits(0)
            .omits("still stands");
    }
}

#[test]
fn show_picks_a_maintainer_s_packages_or_the_orphans() {
    let sandbox = Sandbox::new();
    sandbox.write("app-misc/fresh/fresh-1.ebuild", "");
    sandbox
        .run("maintainer show --orphans")
        .exits(0)
        .prints("app-misc/fresh")
        .omits("demo");
    sandbox
        .run("maintainer show --maintainer ANN@example.org")
        .exits(0)
        .prints("demo")
        .omits("fresh");
}

#[test]
fn add_with_orphans_adopts_only_the_packages_that_certainly_have_nobody() {
    let sandbox = Sandbox::new();
    let needed = "<maintainer>\n\t<email>maintainer-needed@gentoo.org</email>\n</maintainer>";
    let packages = [
        ("marked", "<!-- maintainer-needed -->", true),
        ("no-herd", "<herd>no-herd</herd>", true),
        ("placeholder", needed, true),
        ("herd", HERD, false),
        ("bare", "<maintainer>ann@example.org</maintainer>", false),
        (
            "misspelt",
            "<mantainer><email>ann@example.org</email></mantainer>",
            false,
        ),
    ];
    for (name, children, _) in packages {
        sandbox.write(format!("app-misc/{name}/metadata.xml"), package(children));
    }
    sandbox.write("app-misc/fresh/fresh-1.ebuild", "");
    let command = "maintainer add bo@example.org --orphans --write";
    sandbox.run(command).exits(0).says("Changed 4 of");
    for (name, _, is_orphan) in packages
        .into_iter()
        .chain([("fresh", "", true), ("demo", "", false)])
    {
        let text = sandbox.read(&format!("app-misc/{name}/metadata.xml"));
        let first_address = text.split("<email>").nth(1).unwrap_or_default();
        assert_eq!(first_address.starts_with("bo@"), is_orphan, "{text}");
        assert!(!text.contains("<!-- maintainer-needed"), "{text}");
    }
    sandbox
        .run(command)
        .exits(0)
        .says("every package here has a maintainer");
}
