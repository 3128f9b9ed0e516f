//! The target for the parsers with which `move` and `remove` find references to a package.

use crate::analysis::renaming::files_directory_words;
use crate::files::kind::ScriptKind;
use crate::syntax::make_defaults;
use crate::syntax::references;
use crate::syntax::xml;
use crate::view::script::references_in;

/// The input is parsed as each kind of file that is searched for package names.
pub(super) fn names(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for kind in [
        ScriptKind::Ebuild,
        ScriptKind::Set,
        ScriptKind::List,
        ScriptKind::NewsItem,
    ] {
        let mut done = 0;
        for reference in references_in(kind, &text, &|_| true) {
            assert_eq!(reference.span.of(&text), reference.name);
            assert!(reference.specification.contains(reference.name));
            assert!(done <= reference.span.start, "two references overlap");
            done = reference.span.end;
        }
    }
    for built in references::built_names(&text, &|_| true) {
        assert!(built.span.of(&text).contains('/'));
        let pattern = built.in_package(Some("app-misc/hello"));
        assert!(pattern.name().is_none_or(|name| pattern.could_be(&name)));
    }
    for name in references::qualified_names(&text) {
        assert_eq!(name.matches('/').count(), 1);
    }
    if let Ok(document) = xml::parse(&text) {
        for (_, reference) in references::in_metadata(document.root()) {
            assert_eq!(reference.span.of(&text), reference.name);
        }
        for (_, name) in references::hidden_in_metadata(document.root()) {
            assert!(!name.is_empty() && !name.contains(' '));
        }
    }
    for word in files_directory_words(&text) {
        assert!(word.contains("FILESDIR"));
    }
    for assigned in make_defaults::assigned_words(&text) {
        assert!(!assigned.word.contains(['$', '"', ' ', '\n']));
    }
}
