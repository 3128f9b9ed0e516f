//! Where a new `<use>` or `<upstream>` is inserted.

use crate::fix::Edit;
use crate::fix::markup::Markup;
use crate::view::package_file::PackageFile;

const ORDER: [&str; 7] = [
    "herd",
    "maintainer",
    "longdescription",
    "slots",
    "stabilize-allarches",
    "use",
    "upstream",
];

/// Inserts a new `<name>` with `child` after the last element that precedes `name` in `ORDER`.
pub(crate) fn insert(file: &PackageFile, name: &'static str, child: Markup) -> Vec<Edit> {
    let container = [Markup::container(name, vec![child])];
    // Portage shows the first description that it finds, so English is put before the translations.
    if let Some(translation) = file.root.child(name) {
        return file.style.insert_before(translation, &container);
    }
    let is_earlier = |other: &str| {
        ORDER
            .iter()
            .take_while(|&&known| known != name)
            .any(|&known| known == other)
    };
    let last_earlier = file
        .root
        .elements()
        .filter(|element| is_earlier(element.name()))
        .last();
    match (last_earlier, file.root.elements().next()) {
        (Some(earlier), _) => file.style.insert_after(earlier, &container),
        (None, Some(first)) => file.style.insert_before(first, &container),
        (None, None) => file.style.append(file.root, &container),
    }
}
