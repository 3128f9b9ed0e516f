//! The target for what `glepfix move` does to the text of an ebuild.

use super::whole_files::FACTS;
use crate::edit::package::naming::ebuild::RenamedEbuild;
use crate::edit::package::naming::keeping_old;
use crate::syntax::ebuild::Identity;
use crate::syntax::version::Version;

/// The input is an ebuild of `app-misc/hello`, which gets a new name, a new category, or both.
pub(super) fn renaming(bytes: &[u8]) {
    let old = Identity {
        category: "app-misc",
        package: "hello",
        version: Version::parse("1.2_rc3-r1").unwrap(),
    };
    let names = [
        ("app-misc", "greeter"),
        ("app-text", "hello"),
        ("app-text", "greeter"),
    ];
    let (category, package) = names[bytes.len() % names.len()];
    let new = Identity {
        category,
        package,
        ..old
    };
    let ebuild = RenamedEbuild::new(&FACTS, bytes, old, new, String::new());

    // Without `--pn`, only the category changes, where the package names itself.
    let followed = ebuild.with_own_category().text;
    assert_eq!(
        followed.replace(new.category, old.category),
        ebuild.text.replace(new.category, old.category)
    );

    // Where no choice is needed, `--pn old` changes no more than that.
    let needs_choice = !ebuild.places_that_change().is_empty();
    if let Ok(kept) = keeping_old::keep(&ebuild)
        && !needs_choice
    {
        assert_eq!(kept.rewriting.text, followed);
    }
}
