//! The target for what `glepfix move` does to the text of an ebuild.

use super::whole_files::FACTS;
use crate::analysis::renaming::{RenamedEbuild, keep};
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
    let (text, _) = crate::syntax::encoding::decode_any(bytes);
    let ebuild = RenamedEbuild {
        text: &text,
        old,
        new,
        versions: &[old.version],
        find_eclass: &|name| FACTS.eclass(name),
    };

    // Without `--pn`, only the category changes, in the places where the ebuild names its own package.
    let followed = ebuild.with_own_category().text;
    assert_eq!(
        followed.replace(new.category, old.category),
        ebuild.text.replace(new.category, old.category)
    );

    // If the ebuild needs no choice of `--pn`, `--pn old` gives the same text as no `--pn`.
    let kept = keep(&ebuild);
    if kept.causes.is_empty() {
        assert_eq!(kept.rewriting.text, followed);
    }
}
