//! The rules for `package.mask`: GLEP 84.

pub(crate) mod shared;

// The header comes last, because it waits for the others.
registry! {
    mask_layout,
    mask_author,
    mask_bugs,
    mask_removal,
    mask_wrap,
    mask_atom,
    mask_header,
}
