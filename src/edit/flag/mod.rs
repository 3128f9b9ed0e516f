//! `glepfix flag add`, `drop` and `rename`.

mod add;
mod drop;
mod rename;

pub(crate) use add::AddFlag;
pub(crate) use drop::DropFlag;
pub(crate) use rename::RenameFlag;

use crate::facts::ebuilds::Ebuild;
use crate::syntax::ebuild::code_words;
use crate::syntax::xml::Node;

/// A package's `<flag>` elements, in every language.
fn descriptions(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    root.named("use")
        .flat_map(|container| container.named("flag"))
}

/// Whether an ebuild has the flag, or names it and may have it.
fn may_have(Ebuild { source, values, .. }: &Ebuild, name: &str) -> bool {
    let is_unsure = values.own_flags.known().is_none();
    values
        .known_flags()
        .chain(values.possible_flags.known_words())
        .any(|flag| flag == name)
        || (is_unsure && code_words(source).any(|word| word == name))
}
