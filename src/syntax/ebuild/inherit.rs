//! `inherit`.

use std::sync::{Arc, LazyLock};

use super::eclass::Eclass;
use super::reader::{Followed, Reader, STEP};
use super::text::GAP;
use super::values::DEPENDENCY_VARIABLES;
use crate::syntax::shell::{self, Assigned, Program};

/// Bash code that sets the project's URL as each of these eclasses does. It also applies when the eclass computes the
/// URL in a function, or is not available. `$(file)` makes a gap for the unknown rest of the URL.
const DOWNLOADS: [(&str, &str); 4] = [
    (
        "haskell-cabal",
        r#"[[ ${PV} == *9999* || ${CABAL_LIVE_VERSION} || ${SRC_URI} ]] || SRC_URI="https://hackage.haskell.org/package/${CABAL_PN:-${PN}}/$(file)""#,
    ),
    (
        "perl-module",
        r#"[[ ${HOMEPAGE} ]] || HOMEPAGE="https://metacpan.org/release/${DIST_NAME:-${PN}}""#,
    ),
    (
        "pypi",
        r#": "${PYPI_PN:=${PN}}"; SRC_URI="https://files.pythonhosted.org/packages/source/${PYPI_PN::1}/${PYPI_PN}/$(file)""#,
    ),
    (
        "ruby-fakegem",
        r#"SRC_URI="https://rubygems.org/gems/${RUBY_FAKEGEM_NAME:-${PN}}/$(file)""#,
    ),
];

static DOWNLOAD_SCRIPTS: LazyLock<[Program; 4]> =
    LazyLock::new(|| DOWNLOADS.map(|(_, code)| shell::parse(code).expect("the code is valid")));

impl Reader<'_> {
    pub(crate) fn inherit(&mut self, name: &str) -> Followed<()> {
        // The eclass is being read already. Its include guard would stop it here, or else bash
        // would never end.
        if self.open_eclasses.iter().any(|open| open == name) {
            return Ok(());
        }
        // A package manager keeps each eclass's IUSE and dependencies apart, and adds them up in the end.
        let outer_dependencies = DEPENDENCY_VARIABLES.map(|name| self.variables.take(name));
        let outer_flags = self.variables.take("IUSE");
        let download = DOWNLOADS
            .iter()
            .position(|(known, _)| *known == name)
            .map(|index| &DOWNLOAD_SCRIPTS[index]);
        let eclass = self.load(name)?;
        if let Some(script) = eclass.as_deref().and_then(Eclass::script) {
            self.open_eclasses.push(name.into());
            self.run_script(script)?;
            self.open_eclasses.pop();
        } else if download.is_none() {
            self.forget_what_eclasses_set();
        }
        if let Some(script) = download {
            let has_seen_all = std::mem::replace(&mut self.variables.has_seen_all, true);
            self.run(&script.commands)?;
            self.variables.has_seen_all = has_seen_all;
        }
        self.variables.has_seen_all &= !self.has_unread_eclass;
        let own_flags = self.variables.take("IUSE").concat();
        self.spend(own_flags.len())?;
        self.eclass_flags.extend([" ", &own_flags]);
        self.variables.set("IUSE", outer_flags);
        for (name, outer) in std::iter::zip(DEPENDENCY_VARIABLES, outer_dependencies) {
            let own = self.variables.take(name).concat();
            self.spend(own.len())?;
            self.eclass_dependencies.extend([" ", &own]);
            self.variables.set(name, outer);
        }
        Ok(())
    }

    /// Finds an eclass and records it as inherited. `None` if it cannot be found or read.
    pub(super) fn load(&mut self, name: &str) -> Followed<Option<Arc<Eclass>>> {
        self.spend(STEP * 8 + self.eclasses.len() * 8)?;
        if let Some(known) = self.eclasses.iter().find(|known| known.name == name) {
            return Ok(Some(Arc::clone(known)));
        }
        let eclass = (self.find_eclass)(name).filter(|eclass| eclass.is_readable());
        self.has_unread_eclass |= eclass.is_none();
        self.eclasses.extend(eclass.clone());
        Ok(eclass)
    }

    /// Makes unsure everything that an unreadable eclass may have set.
    pub(super) fn forget_what_eclasses_set(&mut self) {
        for name in [
            "DESCRIPTION",
            "HOMEPAGE",
            "SRC_URI",
            "EGIT_REPO_URI",
            "SLOT",
        ] {
            // An unset variable becomes unsure anyway, when `has_seen_all` is cleared below.
            if !self.variables.get(name).is_empty() && self.variables.first(name) != GAP.to_string()
            {
                self.variables.forget(name, Assigned::Anew);
            }
        }
        self.variables.has_seen_all = false;
        self.eclass_flags.extend([' ', GAP]);
        self.eclass_dependencies.extend([' ', GAP]);
    }

    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.ebuild.functions.contains_key(name)
            || self
                .eclasses
                .iter()
                .any(|eclass| eclass.function(name).is_some())
    }

    /// The URL up to the project's name, followed by a gap. The project is the first operand that is not an option.
    pub(crate) fn pypi_sdist_url(&self, operands: &[String]) -> String {
        let given = operands
            .iter()
            .map(String::as_str)
            .find(|operand| !operand.starts_with("--"));
        let project = given.unwrap_or(match self.variables.first("PYPI_PN") {
            "" => self.variables.first("PN"),
            name => name,
        });
        format!("https://files.pythonhosted.org/packages/source/{project:.1}/{project}/{GAP}")
    }
}
