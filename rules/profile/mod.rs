//! The rules that keep `package.mask` and its sister files true to the tree.

mod shared;

registry! {
    profile_moved,
    profile_stale,
    profile_due,
        use_stale,
    profile_comments,

}
