//! The variables of a script. As in bash, a plain value is element 0 of an array.

use foldhash::{HashMap, HashSet};

use super::Identity;
use super::text::GAP;
use crate::syntax::shell::Assigned;

/// What the package manager, the profile or bash sets.
const FROM_OUTSIDE: [&str; 36] = [
    "A",
    "ABI",
    "ARCH",
    "BASHPID",
    "BROOT",
    "CBUILD",
    "CHOST",
    "CTARGET",
    "D",
    "DISTDIR",
    "EBUILD",
    "EBUILD_PHASE",
    "ECLASS",
    "ED",
    "EPREFIX",
    "EROOT",
    "ESYSROOT",
    "EUID",
    "FILESDIR",
    "FUNCNAME",
    "HOME",
    "HOSTNAME",
    "INHERITED",
    "LINENO",
    "PATH",
    "PWD",
    "RANDOM",
    "REPLY",
    "ROOT",
    "S",
    "SECONDS",
    "SYSROOT",
    "T",
    "UID",
    "USE",
    "WORKDIR",
];
/// The variables that come from the ebuild's path, and cannot be changed.
const FIXED: [&str; 7] = ["CATEGORY", "P", "PF", "PN", "PR", "PV", "PVR"];

#[derive(Clone)]
pub(crate) struct Variables {
    /// An element with a gap may represent any number of elements. An empty list means that the variable is unset.
    values: HashMap<String, Vec<String>>,
    /// The variables with an attribute that changes the assigned value, or that prevents assignment.
    untracked: HashSet<String>,
    read_only: HashSet<String>,
    /// Whether a variable that we have not seen set is unset.
    pub(crate) has_seen_all: bool,
    gap: Vec<String>,
}

/// The state of a variable before a local variable of the same name hid it.
pub(crate) struct Shadowed {
    elements: Vec<String>,
    is_read_only: bool,
}

impl Variables {
    pub(crate) fn new(identity: Identity) -> Self {
        let Identity {
            category,
            package,
            version,
        } = identity;
        let full = version.as_str();
        let (plain, revision) = full.split_once('-').unwrap_or((full, "r0"));
        let values = [
            category.into(),
            format!("{package}-{plain}"),
            format!("{package}-{full}"),
            package.into(),
            revision.into(),
            plain.into(),
            full.into(),
        ];
        Self {
            values: FIXED
                .into_iter()
                .zip(values)
                .map(|(name, value)| (name.into(), vec![value]))
                .collect(),
            untracked: HashSet::default(),
            read_only: HashSet::default(),
            has_seen_all: true,
            gap: vec![GAP.into()],
        }
    }

    pub(crate) fn get(&self, name: &str) -> &[String] {
        match self.values.get(name) {
            Some(elements) => elements,
            None if !self.has_seen_all
                || name == "_"
                || name.starts_with("BASH")
                || FROM_OUTSIDE.contains(&name) =>
            {
                &self.gap
            }
            None => &[],
        }
    }

    /// What `$NAME` gives.
    pub(crate) fn first(&self, name: &str) -> &str {
        self.get(name).first().map_or("", String::as_str)
    }

    pub(crate) fn has_usual_separators(&self) -> bool {
        !self.values.contains_key("IFS")
    }

    pub(crate) fn set(&mut self, name: &str, elements: Vec<String>) {
        if self.read_only.contains(name) {
            self.values.insert(name.into(), self.gap.clone());
        } else if !self.untracked.contains(name) {
            self.values.insert(name.into(), elements);
        }
    }

    /// Gives the elements, and leaves the variable unset.
    pub(crate) fn take(&mut self, name: &str) -> Vec<String> {
        match self.values.get_mut(name) {
            Some(elements) if !self.untracked.contains(name) && !self.read_only.contains(name) => {
                std::mem::take(elements)
            }
            _ => {
                let elements = self.get(name).to_vec();
                self.set(name, Vec::new());
                elements
            }
        }
    }

    /// Call this when a variable becomes local, and [`Self::restore`] when its function returns.
    pub(crate) fn shadow(&self, name: &str) -> Shadowed {
        Shadowed {
            elements: self.get(name).to_vec(),
            is_read_only: self.read_only.contains(name),
        }
    }

    pub(crate) fn restore(&mut self, name: &str, outer: Shadowed) {
        if !outer.is_read_only {
            self.read_only.remove(name);
        }
        self.set(name, outer.elements);
    }

    pub(crate) fn set_first(&mut self, name: &str, text: String) {
        let mut elements = self.take(name);
        match elements.first_mut() {
            // The old first element has a gap, so it may have been any number of elements.
            Some(first) if first.contains(GAP) => elements = vec![text, GAP.into()],
            Some(first) => *first = text,
            None => elements.push(text),
        }
        self.set(name, elements);
    }

    /// Makes a variable unsure, because it may have been assigned.
    pub(crate) fn forget(&mut self, name: &str, how: Assigned) {
        if FIXED.contains(&name) {
            return;
        }
        let mut elements = self.take(name);
        match (how, elements.first_mut()) {
            (Assigned::MoreWords, Some(first)) if !first.is_empty() => {
                if !first.ends_with(GAP) {
                    first.extend([' ', GAP]);
                }
            }
            (Assigned::MoreElements, Some(_)) => elements.push(GAP.into()),
            _ => elements.clone_from(&self.gap),
        }
        self.set(name, elements);
        if how == Assigned::WithAttribute {
            self.untracked.insert(name.into());
        }
    }

    pub(crate) fn forget_all(&mut self) {
        self.values.retain(|name, _| FIXED.contains(&name.as_str()));
        self.has_seen_all = false;
    }

    /// The variables that a script has set, with their elements.
    pub(crate) fn assigned(&self) -> impl Iterator<Item = (&str, &[String])> {
        let all = self
            .values
            .iter()
            .map(|(name, elements)| (name.as_str(), &elements[..]));
        all.filter(|(name, elements)| !FIXED.contains(name) && !elements.is_empty())
    }

    pub(crate) fn count(&self) -> usize {
        self.values.len()
    }

    /// About how many bytes a copy takes.
    pub(crate) fn size(&self) -> usize {
        let elements = self.values.values().flatten();
        elements
            .map(|element| size_of::<String>() + element.len())
            .sum()
    }

    /// The value stays known until an assignment to the variable, which may end the script or a part of it.
    pub(crate) fn make_read_only(&mut self, name: &str) {
        self.read_only.insert(name.into());
    }
}
