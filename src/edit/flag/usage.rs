//! Where a package describes and uses its flags.

use crate::facts::ebuilds::Ebuild;
use crate::syntax::ebuild::code_words;
use crate::syntax::xml::Node;

/// A package's `<flag>` elements, in every language.
pub(super) fn descriptions(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    root.named("use")
        .flat_map(|container| container.named("flag"))
}

/// Whether an ebuild has the flag, or names it and may have it.
pub(super) fn may_have(Ebuild { source, values, .. }: &Ebuild, name: &str) -> bool {
    let is_unsure = values.own_flags.known().is_none();
    values
        .known_flags()
        .chain(values.possible_flags.known_words())
        .any(|flag| flag == name)
        || (is_unsure && code_words(source).any(|word| word == name))
}
