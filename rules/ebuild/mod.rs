//! The rules that compare `metadata.xml` with the package's ebuilds. None of them reports anything
//! on the strength of a value that is unsure.

mod projects;
pub(crate) mod usage;

registry! {
    ebuild_remote_id,
    ebuild_unused_flag,
    ebuild_repeated_text,
    ebuild_undescribed_flag,
}
