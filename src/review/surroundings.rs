//! What a comparison needs to know beside the two sides of a file.

use crate::facts::teams::herds::Herds;

/// What the meaning of a file depends on, beside its content.
#[derive(Default)]
pub(crate) struct Surroundings<'a> {
    /// The `herds.xml` of the old side.
    pub(crate) herds: Option<&'a Herds>,
    /// The versions of the package on the new side. They are listed only if the file has a `restrict=`.
    pub(crate) versions: Vec<String>,
}
