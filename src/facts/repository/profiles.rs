//! What a profile's `eapi` and `parent` files say.

use std::path::Path;

use foldhash::HashSet;

use super::layout::first_line;
use crate::facts::{FactsError, Repository};
use crate::syntax::conf::numbered_lines;
use crate::syntax::mask::package_line::ProfileSyntax;

impl Repository {
    /// The syntax that package lines may use in the files of a directory below `profiles`.
    pub(crate) fn profile_syntax(&self, directory: &Path) -> Result<ProfileSyntax, FactsError> {
        let formats = self.profile_formats.as_deref();
        let has_format = |name: &str| {
            formats
                .unwrap_or_default()
                .iter()
                .any(|format| format == name)
        };
        let own = self.read_text(directory.join("eapi"))?;
        let top = self.read_text("profiles/eapi")?;
        let by_layout = self
            .default_profile_eapi
            .as_deref()
            .filter(|_| has_format("profile-default-eapi"));
        let by_top =
            first_line(&top).filter(|eapi| eapi.parse().is_ok_and(|number: u32| number >= 9));
        let eapi = first_line(&own)
            .or(by_layout)
            .or(by_top)
            .unwrap_or("0")
            .parse()
            .ok();
        let has_portage_format = ["portage-1", "portage-1-compat", "portage-2"]
            .into_iter()
            .any(has_format);
        Ok(ProfileSyntax {
            eapi,
            allows_repository: has_format("profile-repo-deps"),
            allows_build_id: has_format("build-id"),
            allows_directories: eapi.is_none_or(|number| number >= 7)
                || formats.is_none()
                || has_portage_format,
        })
    }

    /// Whether a profile inherits, directly or not, from one in another repository.
    pub(crate) fn has_foreign_parent(&self, directory: &Path) -> Result<bool, FactsError> {
        let mut pending = vec![directory.to_owned()];
        let mut seen = HashSet::default();
        while let Some(profile) = pending.pop() {
            if !profile.starts_with("profiles") {
                return Ok(true);
            }
            if !seen.insert(profile.clone()) {
                continue;
            }
            for (_, line) in numbered_lines(&self.read_text(profile.join("parent"))?) {
                let parent = line.split('#').next().unwrap_or_default().trim();
                match parent.split_once(':') {
                    Some((name, _)) if !name.is_empty() && !self.answers_to(name) => {
                        return Ok(true);
                    }
                    Some((_, path)) => {
                        pending.push(path_clean::clean(Path::new("profiles").join(path)));
                    }
                    None => pending.push(path_clean::clean(profile.join(parent))),
                }
            }
        }
        Ok(false)
    }
}
