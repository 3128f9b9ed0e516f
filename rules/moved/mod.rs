//! The rules that follow package moves through ebuilds, eclasses and sets.

pub(crate) mod script;

registry! {
    moved_reference,
    moved_package,
}
