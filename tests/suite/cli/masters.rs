//! Trees that are not quite repositories, and the places where Portage finds a master.

use crate::support::*;

#[test]
fn a_master_is_found_wherever_portage_finds_it() {
    for (variables, file, location) in [
        (
            "PORTAGE_REPOSITORIES=\"[gentoo]\nlocation = $HOME/upstream\"",
            "unused",
            "",
        ),
        (
            "EPREFIX=$HOME/prefix",
            "prefix/etc/portage/repos.conf",
            "%(EPREFIX)s/../upstream",
        ),
        (
            "PORTAGE_CONFIGROOT= EPREFIX=$HOME/prefix",
            "prefix/etc/portage/repos.conf/a",
            "%(EROOT)s../upstream",
        ),
        (
            "",
            "etc/portage/repos.conf",
            "%(PORTAGE_CONFIGROOT)s/upstream",
        ),
        ("ROOT=$HOME", "etc/portage/repos.conf", "${ROOT}upstream"),
    ] {
        let sandbox = Sandbox::without_master();
        sandbox.run("--check --require-masters").exits(2);
        sandbox.write(
            format!("../{file}"),
            format!("[gentoo]\nlocation = {location}\n"),
        );
        sandbox
            .shell(&format!("{variables} glepfix --check --require-masters"))
            .exits(0);
    }
}

#[test]
fn a_fork_is_not_its_own_master_even_in_its_place() {
    let sandbox = Sandbox::empty();
    sandbox
        .write("../gentoo/profiles/repo_name", "gentoo\n")
        .write(
            "../gentoo/metadata/layout.conf",
            "repo-name = mine\nmasters = gentoo\n",
        )
        .write(
            format!("../gentoo/{DEMO}"),
            package(&format!(
                "{ANN}\n<longdescription><pkg>a/b</pkg></longdescription>"
            )),
        );
    sandbox
        .run("--check ../gentoo")
        .exits(0)
        .says("cannot find the master `gentoo`")
        .omits("does not exist");
}

#[test]
fn a_tree_without_a_name_is_handled_and_other_directories_are_not() {
    let sandbox = Sandbox::empty();
    let foreign = "<metadata><a/></metadata>";
    sandbox
        .write("maven/cache/metadata.xml", foreign)
        .run("--write")
        .exits(2)
        .says("found no Gentoo repository");
    sandbox.shell("rm -r maven").exits(0);
    sandbox.write(DEMO, package(HERD)).write(MASK, "a/b:1 \n");
    sandbox
        .run("app-misc")
        .exits(0)
        .prints(&format!("+++ b/{DEMO}"));
    sandbox
        .run("--write")
        .exits(0)
        .says("has no profiles/repo_name")
        .omits("EAPI");
    assert_eq!(sandbox.read(DEMO), package(PYTHON));
    assert_eq!(sandbox.read(MASK), "a/b:1\n");
}

#[test]
fn an_empty_repository_passes_and_nothing_is_called_in_order() {
    let sandbox = Sandbox::empty();
    sandbox.write("profiles/repo_name", "new\n");
    sandbox
        .run("--check")
        .exits(0)
        .says("Checked no file")
        .omits("found no problems");
    sandbox.write(MASK, "not a package\n");
    sandbox
        .run("--check --select herd profiles")
        .exits(0)
        .omits("found no problems");
    sandbox
        .write(DEMO, package(ANN))
        .shell("mkdir app-misc/link && ln -s ../demo/metadata.xml app-misc/link/")
        .exits(0);
    sandbox
        .run("--check app-misc")
        .exits(0)
        .says("but skipped 1")
        .omits("found no problems");
}

#[test]
fn version_control_in_a_mask_directory_is_passed_over() {
    let sandbox = Sandbox::new();
    sandbox.write("profiles/package.mask/CVS/Entries", "/main/1.1/ \nD\n");
    sandbox
        .run("--check --fail-on warning")
        .exits(0)
        .says("Checked 1 file and");
}

#[test]
fn an_empty_list_of_projects_is_asked_for_its_own_root() {
    Sandbox::new()
        .write("metadata/projects.xml", "")
        .run("--check")
        .exits(2)
        .says("add the root element `<projects>`");
}

#[test]
fn a_package_is_called_nonexistent_only_with_the_master_s_path() {
    let sandbox = Sandbox::new();
    let master = format!("{}/gentoo", sandbox.top.display());
    sandbox.write(
        DEMO,
        package(&format!(
            "{ANN}\n<longdescription><pkg>dev-libs/openssl</pkg></longdescription>"
        )),
    );
    sandbox.run("--check").exits(0).omits(&master);
    sandbox
        .shell("rm -r ../gentoo/dev-libs && glepfix --check")
        .exits(0)
        .prints("does not exist")
        .says(&master);
}
