//! The maintainers and herds that one side of a file lists.

use super::document::PlainElement;
use crate::facts::teams::herds::Herds;
use crate::facts::teams::tables::{self, HerdOutcome};
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::{MAINTAINER_NEEDED, is_placeholder_herd};

/// A maintainer or a herd.
#[derive(Clone)]
pub(super) struct Listed<'a> {
    /// The address, or the herd's name, in lower case. For a placeholder, the text that its row shows.
    pub(super) key: String,
    pub(super) element: &'a PlainElement,
}

/// The maintainers and herds of one file, in the file's order.
#[derive(Default)]
pub(super) struct Responsibles<'a> {
    pub(super) maintainers: Vec<Listed<'a>>,
    pub(super) herds: Vec<Listed<'a>>,
    /// Entries that name nobody: placeholder herds, `MAINTAINER_NEEDED`, and maintainers without an address.
    pub(super) placeholders: Vec<Listed<'a>>,
}

pub(super) fn is_maintainer_or_herd(element: &PlainElement) -> bool {
    element.is_known && matches!(element.name.as_str(), "maintainer" | "herd")
}

impl<'a> Responsibles<'a> {
    pub(super) fn of(root: &'a PlainElement) -> Self {
        let mut all = Self::default();
        for element in root.named("maintainer") {
            let addresses: Vec<String> = element
                .named("email")
                .map(|email| normalize_name(&email.words).into())
                .collect();
            if addresses.is_empty() {
                all.placeholders.push(Listed {
                    key: "a maintainer without an address".into(),
                    element,
                });
            }
            for key in addresses {
                if key == MAINTAINER_NEEDED {
                    all.placeholders.push(Listed { key, element });
                } else {
                    all.maintainers.push(Listed { key, element });
                }
            }
        }
        for element in root.named("herd") {
            let key = normalize_name(&element.words).into_owned();
            if is_placeholder_herd(&key) {
                all.placeholders.push(Listed {
                    key: format!("<herd>{key}</herd>"),
                    element,
                });
            } else {
                all.herds.push(Listed { key, element });
            }
        }
        all
    }

    pub(super) fn addresses(&self) -> Vec<String> {
        self.maintainers
            .iter()
            .map(|listed| listed.key.clone())
            .collect()
    }

    /// Maintainers outrank herds.
    pub(super) fn in_order(&self) -> impl Iterator<Item = &Listed<'a>> {
        self.maintainers.iter().chain(&self.herds)
    }
}

/// The addresses that may represent `herd`, the likeliest first.
pub(super) fn addresses_of(herd: &str, list: Option<&Herds>) -> Vec<String> {
    let mut addresses: Vec<String> = list
        .iter()
        .filter_map(|list| list.get(herd)?.email.as_deref())
        .map(|email| normalize_name(email).into())
        .collect();
    if let Some(HerdOutcome::Project(email)) = tables::herd(herd) {
        addresses.push(email.into());
    }
    addresses.extend([herd.into(), format!("{herd}@gentoo.org")]);
    addresses
}
