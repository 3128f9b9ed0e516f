//! The packages that the lines of a profile file name.

use crate::facts::FactsError;
use crate::syntax::atom::Atom;
use crate::syntax::mask::{Line, LineForm};
use crate::view::mask::Mask;

/// The line's atom. `None` if the line cannot be parsed, or does not name a single package of this repository or
/// its masters, as with a wildcard or `::other`.
pub(crate) fn atom_of<'a>(mask: &Mask, line: &Line<'a>) -> Option<Atom<'a>> {
    if mask.kind.line_form()? == LineForm::Flag {
        return None;
    }
    Atom::parse(line.subject()).ok()
}

pub(crate) enum PackageStatus {
    Exists,
    MovedTo(String),
    Gone,
}

/// The result is reliable only if `sees_all_packages` is true.
pub(crate) fn status_of(mask: &Mask, atom: &Atom) -> Result<PackageStatus, FactsError> {
    let facts = mask.context.facts;
    if facts.packages()?.exists(atom.name)? {
        return Ok(PackageStatus::Exists);
    }
    let last_name = facts.moves()?.last_name(atom.name, facts.packages()?)?;
    Ok(last_name.map_or(PackageStatus::Gone, PackageStatus::MovedTo))
}
