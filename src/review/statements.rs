//! The things that a `metadata.xml` says, one by one, and which of them came, went or changed.

use std::collections::BTreeSet;

use super::document::PlainElement;
use super::references;
use super::rows::{Effect, RowKind, take_pairs};

pub(super) struct Statement<'a> {
    kind: RowKind,
    /// What it is about: the name of a flag, or that of an element.
    subject: String,
    /// Such as ` lang="de"`, from the element and those around it.
    attributes: String,
    value: String,
    element: &'a PlainElement,
}

/// Collects statements. Comments are apart, since they may stand anywhere.
#[derive(Default)]
pub(super) struct Statements<'a>(Vec<Statement<'a>>);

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
    fn add(
        &mut self,
        kind: RowKind,
        subject: impl Into<String>,
        attributes: String,
        element: &'a PlainElement,
    ) {
        self.0.push(Statement {
            kind,
            subject: subject.into(),
            attributes,
            value: element.words.clone(),
            element,
        });
    }

    /// Adds what a container says by itself: its attributes but for some, and its stray text.
    pub(super) fn add_own_parts(&mut self, container: &'a PlainElement, except: &[&str]) {
        for (name, value) in container
            .attributes
            .iter()
            .filter(|(name, _)| !except.contains(&name.as_str()))
        {
            let subject = format!("{name}= of <{}>", container.name);
            self.0.push(Statement {
                kind: RowKind::Other,
                subject,
                attributes: String::new(),
                value: value.clone(),
                element: container,
            });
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

    /// Adds a child of `parent`, with all that is in it.
    pub(super) fn add_element(&mut self, parent: &PlainElement, element: &'a PlainElement) {
        let name = element.name.as_str();
        let with_language = |except: &[&str]| {
            let language = parent
                .attribute("lang")
                .map(|language| format!(" lang=\"{language}\""));
            language.unwrap_or_default() + &attributes_of(element, except)
        };
        match (parent.name.as_str(), name) {
            _ if !element.is_known => self.add(
                RowKind::Other,
                format!("<{name}>"),
                attributes_of(element, &[]),
                element,
            ),

            _ if element.words.is_empty()
                && element.children.is_empty()
                && !matches!(name, "flag" | "stabilize-allarches" | "straight-to-stable") =>
            {
                self.add(
                    RowKind::Other,
                    format!("an empty <{name}>"),
                    attributes_of(element, &[]),
                    element,
                );
            }
            (_, "use" | "slots" | "upstream") => self.add_own_parts(
                element,
                if element.children.is_empty() {
                    &[]
                } else {
                    &["lang"]
                },
            ),
            ("upstream", "maintainer") => {
                let parts: Vec<String> = element
                    .children
                    .iter()
                    .map(|child| {
                        format!(
                            "{}{} {}",
                            child.name,
                            attributes_of(child, &[]),
                            child.words
                        )
                    })
                    .collect();
                let value = [element.words.clone(), parts.join(", ")].concat();
                self.0.push(Statement {
                    kind: RowKind::Upstream,
                    subject: name.into(),
                    attributes: attributes_of(element, &[]),
                    value,
                    element,
                });
                return;
            }
            ("upstream", _) => self.add(
                RowKind::Upstream,
                name,
                attributes_of(element, &[]),
                element,
            ),
            (_, "flag") => self.add(
                RowKind::Flag,
                element.attribute("name").unwrap_or_default(),
                with_language(&["name"]),
                element,
            ),
            (_, "longdescription" | "description" | "slot" | "subslots") => self.add(
                RowKind::Text,
                format!("<{name}>"),
                with_language(&[]),
                element,
            ),
            ("maintainer", _) => self.add(
                RowKind::Other,
                format!("<{name}> of a maintainer"),
                attributes_of(element, &[]),
                element,
            ),
            _ => self.add(
                RowKind::Other,
                format!("<{name}>"),
                attributes_of(element, &[]),
                element,
            ),
        }
        for child in &element.children {
            self.add_element(element, child);
        }
    }

    pub(super) fn compare(self, after: Self, effects: &mut Vec<Effect>) {
        let (mut gone, mut come) = (self.0, after.0);
        let about = |statement: &Statement| (statement.kind, statement.subject.clone());
        // The likest are paired first.
        let whole = |one: &Statement| (about(one), one.attributes.clone(), one.value.clone());
        let mut pairs = take_pairs(&mut gone, &mut come, whole);
        // What is still said once has not gone.
        let mut said: BTreeSet<_> = pairs.iter().map(|(old, _)| whole(old)).collect();
        for repeat in gone.extract_if(.., |old| !said.insert(whole(old))) {
            effects.push(RowKind::Other.went(format!("a repeat of <{}>", repeat.element.name)));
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
                effects.push(
                    RowKind::Other
                        .changed(old.subject + &old.attributes, new.subject + &new.attributes),
                );
            } else if value_differs || old.attributes != new.attributes {
                effects.push(old.kind.changed(old.shown(), new.shown()));
            }
        }
        effects.extend(gone.iter().map(|old| old.kind.went(old.shown())));
        effects.extend(come.iter().map(|new| new.kind.came(new.shown())));
    }
}

impl Statement<'_> {
    fn shown(&self) -> String {
        match self.kind {
            RowKind::Flag | RowKind::Upstream => {
                format!("{}{}: {}", self.subject, self.attributes, self.value)
            }
            _ => self.subject.clone(),
        }
    }
}
