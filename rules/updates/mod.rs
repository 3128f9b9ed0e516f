//! The rules for the files of `profiles/updates`.

pub(crate) mod file;

registry! {
    updates_syntax,
    updates_chain,
    updates_stale,
}
