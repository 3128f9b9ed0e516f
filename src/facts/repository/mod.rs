//! What a repository says about itself, and where its masters are.

pub(super) mod layout;
pub(super) mod masters;
pub(super) mod portage;
pub(super) mod profiles;
