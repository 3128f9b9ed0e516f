//! Splits a `metadata.xml` into single statements, and finds which were added, removed or changed.

use std::collections::BTreeSet;

use super::document::PlainElement;
use super::references;
use super::rows::{Effect, RowKind, take_pairs};

/// The maintainer's address and the `lang` value are repeated in many statements, so both are cut to this length.
const MAX_OWNER_LENGTH: usize = 200;

pub(super) struct Statement<'a> {
    kind: RowKind,
    form: StatementForm,
    /// What the statement is about: the name of a flag, an element or an attribute.
    subject: String,
    /// Such as ` lang="de"`. Includes the `lang` inherited from the parent element.
    attributes: String,
    value: String,
    element: &'a PlainElement,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum StatementForm {
    /// The subject is an attribute of the element.
    Attribute,
    Content,
}

/// Collects statements. Comments are compared separately, since they may appear anywhere.
#[derive(Default)]
pub(super) struct Statements<'a> {
    list: Vec<Statement<'a>>,
    /// The address, if all statements are about one maintainer.
    owner: Option<String>,
}

fn attributes_of(element: &PlainElement, except: &[&str]) -> String {
    let shown = element
        .attributes
        .iter()
        .filter(|(name, _)| !except.contains(&name.as_str()));
    shown
        .flat_map(|(name, value)| [" ", name, "=\"", value, "\""])
        .collect()
}

impl<'a> Statements<'a> {
    pub(super) fn of_maintainer(address: &str) -> Self {
        Self {
            list: Vec::new(),
            owner: Some(format!("{address:.MAX_OWNER_LENGTH$}")),
        }
    }

    fn add(
        &mut self,
        kind: RowKind,
        subject: impl Into<String>,
        attributes: String,
        element: &'a PlainElement,
    ) {
        self.list.push(Statement {
            kind,
            form: StatementForm::Content,
            subject: subject.into(),
            attributes,
            value: element.words.clone(),
            element,
        });
    }

    /// Adds the container's stray text and its attributes, other than those in `except`. Children are not added.
    pub(super) fn add_own_parts(&mut self, container: &'a PlainElement, except: &[&str]) {
        for (name, value) in &container.attributes {
            if !except.contains(&name.as_str()) {
                self.list.push(Statement {
                    kind: RowKind::Other,
                    form: StatementForm::Attribute,
                    subject: name.clone(),
                    attributes: String::new(),
                    value: value.clone(),
                    element: container,
                });
            }
        }
        if !container.words.is_empty() {
            self.add(
                RowKind::Other,
                format!("text in <{}>", container.name),
                String::new(),
                container,
            );
        }
    }

    /// Adds `element`, a child of `parent`, and all its descendants.
    pub(super) fn add_element(&mut self, parent: &PlainElement, element: &'a PlainElement) {
        let name = element.name.as_str();
        let tag = || format!("<{name}>");
        let attributes = || attributes_of(element, &[]);
        let with_language = |except: &[&str]| {
            let language = parent
                .attribute("lang")
                .map(|language| format!(" lang=\"{language:.MAX_OWNER_LENGTH$}\""));
            language.unwrap_or_default() + &attributes_of(element, except)
        };
        let is_empty = element.words.is_empty()
            && element.children.is_empty()
            && !matches!(name, "flag" | "stabilize-allarches" | "straight-to-stable");
        match (parent.name.as_str(), name) {
            _ if !element.is_known => self.add(RowKind::Other, tag(), attributes(), element),
            _ if is_empty => self.add(
                RowKind::Other,
                format!("an empty <{name}>"),
                attributes(),
                element,
            ),
            (_, "use" | "slots" | "upstream") => {
                // Each child's statement already includes `lang`.
                let except: &[&str] = if element.children.is_empty() {
                    &[]
                } else {
                    &["lang"]
                };
                self.add_own_parts(element, except);
            }
            ("upstream", "maintainer") => return self.add_upstream_maintainer(element),
            ("upstream", _) => self.add(RowKind::Upstream, name, attributes(), element),
            (_, "flag") => {
                let flag = element.attribute("name").unwrap_or_default();
                self.add(RowKind::Flag, flag, with_language(&["name"]), element);
            }
            (_, "longdescription" | "description" | "slot" | "subslots") => {
                self.add(RowKind::Text, tag(), with_language(&[]), element);
            }
            _ => self.add(RowKind::Other, tag(), attributes(), element),
        }
        for child in &element.children {
            self.add_element(element, child);
        }
    }

    fn add_upstream_maintainer(&mut self, element: &'a PlainElement) {
        let part = |child: &PlainElement| {
            format!(
                "{}{} {}",
                child.name,
                attributes_of(child, &[]),
                child.words
            )
        };
        let parts: Vec<String> = element.children.iter().map(part).collect();
        self.list.push(Statement {
            kind: RowKind::Upstream,
            form: StatementForm::Content,
            subject: element.name.clone(),
            attributes: attributes_of(element, &[]),
            value: [element.words.clone(), parts.join(", ")].concat(),
            element,
        });
    }

    pub(super) fn compare(self, after: Self, effects: &mut Vec<Effect>) {
        let owner = self.owner.or(after.owner);
        let first_effect = effects.len();
        let shown = |statement: &Statement| statement.shown(owner.as_deref());
        let (mut gone, mut come) = (self.list, after.list);
        let about = |one: &Statement| {
            (
                one.kind,
                one.form,
                one.subject.clone(),
                one.element.name.clone(),
            )
        };
        // The most similar statements are paired first.
        let whole = |one: &Statement| (about(one), one.attributes.clone(), one.value.clone());
        let mut pairs = take_pairs(&mut gone, &mut come, whole);
        // If a copy of a statement remains, report only that a duplicate was removed.
        let mut said: BTreeSet<_> = pairs.iter().map(|(old, _)| whole(old)).collect();
        for repeat in gone.extract_if(.., |old| !said.insert(whole(old))) {
            effects.push(RowKind::Other.went(format!("a second copy of {}", shown(&repeat))));
        }
        pairs.extend(take_pairs(&mut gone, &mut come, |one| {
            (about(one), one.value.clone())
        }));
        pairs.extend(take_pairs(&mut gone, &mut come, |one| {
            (about(one), one.attributes.clone())
        }));
        for (old, new) in pairs {
            let has_references =
                !old.element.references.is_empty() || !new.element.references.is_empty();
            let value_differs = if has_references {
                references::compare(old.element, new.element, effects)
            } else {
                old.value != new.value
            };
            if old.attributes != new.attributes
                && !matches!(old.kind, RowKind::Flag | RowKind::Upstream)
            {
                effects.push(RowKind::Other.changed(shown(&old), shown(&new)));
            } else if value_differs || old.attributes != new.attributes {
                effects.push(old.kind.changed(shown(&old), shown(&new)));
            }
        }
        effects.extend(gone.iter().map(|old| old.kind.went(shown(old))));
        effects.extend(come.iter().map(|new| new.kind.came(shown(new))));
        for effect in &mut effects[first_effect..] {
            effect.subject.clone_from(&owner);
        }
    }
}

impl Statement<'_> {
    /// Such as `type="unknown" on bo@example.org`, or `gui: Build the window`.
    fn shown(&self, owner: Option<&str>) -> String {
        let Self {
            subject,
            attributes,
            value,
            ..
        } = self;
        if self.form == StatementForm::Attribute {
            return match owner {
                Some(owner) => format!("{subject}=\"{value}\" on {owner}"),
                None => format!("{subject}=\"{value}\" on <{}>", self.element.name),
            };
        }
        let mut text = format!("{subject}{attributes}");
        if let Some(owner) = owner {
            text.extend([" of ", owner]);
        }
        if !value.is_empty() || self.kind == RowKind::Flag {
            text.extend([": ", value]);
        }
        text
    }
}
