//! Reads a file that will not be written.

use crate::engine::{self, Diagnostic, Origin};
use crate::files::target::Target;
use crate::plan::RepoContext;
use crate::store::{FileContent, Links};

/// Nothing is written, so a symbolic link may be followed.
pub(crate) fn read(repo: &RepoContext, target: &Target) -> Result<FileContent, Box<Diagnostic>> {
    let limit = target.kind.size_limit();
    let path = repo.tree.path_of(target);
    let error =
        |origin, problem| Diagnostic::error(&repo.shown(&target.path), origin, problem).into();
    match repo.store.read(&path, limit, Links::Follow) {
        Ok(FileContent::Bytes(bytes)) if bytes.len() > limit => Err(error(
            engine::syntax_origin(target.kind),
            engine::too_large(limit),
        )),
        Ok(content) => Ok(content),
        Err(cause) => Err(error(Origin::Io, format!("cannot read the file: {cause}"))),
    }
}
