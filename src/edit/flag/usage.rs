//! Where a package describes and uses its flags.

use crate::facts::ebuilds::Ebuild;
use crate::syntax::ebuild::code_words;
use crate::syntax::xml::Node;

/// A package's `<flag>` elements, in every language.
pub(super) fn descriptions(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    root.named("use")
        .flat_map(|container| container.named("flag"))
}

/// Whether the ebuild has the flag `name`, or may have it through a variable or through code that mentions it.
pub(super) fn may_have(Ebuild { source, values, .. }: &Ebuild, name: &str) -> bool {
    let is_unsure = values.own_flags.known().is_none();
    // Skip words with no known part, since they would match every name.
    let mut built = values
        .possible_flags
        .words()
        .filter(|word| word.known_parts().any(|part| !part.is_empty()));
    values.known_flags().any(|flag| flag == name)
        || built.any(|word| word.could_be(name))
        || (is_unsure && code_words(source).any(|word| word == name))
}
