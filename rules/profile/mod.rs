//! The rules that keep `package.mask` and its sister files true to the tree.

mod shared;

registry! {
    profile_moved,
    profile_stale,
    profile_due,
    profile_comments,
}
