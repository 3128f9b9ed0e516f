//! The manual's recipe, in real Vim.

use crate::support::*;

/// The file after `:Glepfix` and `:wq`. `stand_in` is a script in the place of glepfix; an empty
/// one means that there is none.
fn after_vim(text: &str, stand_in: Option<&str>) -> String {
    let sandbox = Sandbox::new();
    let recipe = ci_recipe("```vim\n");
    let path = "app-misc/it's 100%!/metadata.xml";
    sandbox
        .write(
            "../vimrc",
            format!("set nocompatible encoding=utf-8 shell=/bin/sh\n{recipe}"),
        )
        .write(path, text)
        .write("../tools/.keep", "");
    let search_path = match stand_in {
        None => "$PATH",
        Some("") => "$HOME/tools",
        Some(script) => {
            sandbox.script("tools/glepfix", script);
            "$HOME/tools"
        }
    };
    sandbox.shell(&format!("vim=$(command -v vim); PATH={search_path} $vim -es -u ~/vimrc -c Glepfix -c wq app-misc/it*/metadata.xml"));
    sandbox.read(path)
}

#[test]
fn vim_takes_the_fixed_text_even_if_findings_remain() {
    if !has_program("vim") {
        return;
    }
    assert_eq!(after_vim(&package(HERD), None), package(PYTHON));
    assert_eq!(after_vim(&(package(ANN) + "\n\n\n"), None), package(ANN));
    assert_eq!(
        after_vim(&package(&format!("{HERD}\n<über/>")), None),
        package(&format!("{PYTHON}\n<über/>"))
    );
}

#[test]
fn vim_keeps_the_buffer_if_glepfix_is_missing_fails_or_prints_nothing() {
    if !has_program("vim") {
        return;
    }
    for stand_in in [
        "",
        "echo half; exit 1",
        "echo half; exit 2",
        "echo half; kill -9 $$",
        "exit 0",
        "echo noise >&2",
    ] {
        assert_eq!(
            after_vim(&package(HERD), Some(stand_in)),
            package(HERD),
            "{stand_in}"
        );
    }
}
