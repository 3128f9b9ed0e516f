//! Files that are equal byte for byte, of which only one is right where it stands.

use crate::support::*;

const TWIN: &str = "app-misc/twin/metadata.xml";

fn with_twins(children: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write(DEMO, package(children))
        .write(TWIN, package(children))
        .write("app-misc/twin/twin-1.ebuild", "EAPI=8\n");
    sandbox
}

/// The clean file is named first, so that it is known when the other has its turn.
fn assert_only_the_second_has(sandbox: &Sandbox, second: &str, rule: &str, options: &str) {
    let arguments = format!("--check --output-format json {options} {DEMO} {second}");
    let findings = sandbox.run(&arguments).findings();
    assert!(!findings.is_empty(), "{second} has no finding");
    for finding in findings {
        assert_eq!(finding["path"], second);
        assert_eq!(finding["rule"], rule);
    }
}

#[test]
fn a_restriction_is_right_only_in_its_own_package() {
    let sandbox = with_twins(&ANN.replace("\">", "\" restrict=\"&gt;=app-misc/demo-2\">"));
    assert_only_the_second_has(&sandbox, TWIN, "restrict", "");
}

#[test]
fn a_flag_is_used_only_where_an_ebuild_has_it() {
    let sandbox = with_twins(&format!(
        "{ANN}\n<use>\n\t<flag name=\"gui\">Build the GUI</flag>\n</use>"
    ));
    sandbox.write("app-misc/demo/demo-2.0.ebuild", "EAPI=8\nIUSE=gui\n");
    let rule = "ebuild-unused-flag";
    assert_only_the_second_has(&sandbox, TWIN, rule, &format!("--select {rule}"));
}

#[test]
fn a_rule_that_is_ignored_in_one_package_runs_in_the_other() {
    let sandbox = with_twins(HERD);
    sandbox.write(
        "metadata/glepfix.toml",
        "[per-path-ignore]\n'app-misc/demo' = ['herd']",
    );
    assert_only_the_second_has(&sandbox, TWIN, "herd", "--select herd");
}

#[test]
fn a_package_s_file_is_wrong_in_a_category() {
    let sandbox = with_twins(ANN);
    let category = "app-misc/metadata.xml";
    sandbox.write(category, package(ANN));
    assert_only_the_second_has(&sandbox, category, "schema", "");
}

#[test]
fn each_clean_twin_is_counted() {
    with_twins(ANN)
        .run(&format!("--check {DEMO} {TWIN}"))
        .exits(0)
        .says("2 files");
}
