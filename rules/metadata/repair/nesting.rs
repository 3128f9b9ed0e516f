//! An open element, and how well a child fits into that element.

use super::tags::StartTag;
use crate::data::structure::{self, ContentModel, Definition, Key, Parent, Presence};
use crate::syntax::xml::{CATEGORY_ROOT, PACKAGE_ROOT};

/// The penalty that each oddity adds to a reading. Breaking the format costs more than breaking the layout.
pub(crate) mod penalty {
    /// An element or text in the wrong place, or a child that is missing or repeated.
    pub(crate) const STRUCTURE: usize = 8;
    /// Something that looks like a tag, and is read as text.
    pub(crate) const TAG_AS_TEXT: usize = 4;
    /// An attribute that is missing or out of place, or an element that is obsolete there.
    pub(crate) const ATTRIBUTE: usize = 3;
    pub(crate) const INDENTATION: usize = 2;
    pub(crate) const EMPTY: usize = 2;
    /// Breaks the tie between two faults that give the same result. Added for the less likely fault.
    pub(crate) const RARE_FAULT: usize = 1;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    /// The document itself, which contains the root element.
    Root,
    Model(ContentModel),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Open<'a> {
    /// The index of the element's first token.
    pub token: usize,
    pub name: &'a str,
    pub holds: Holds,
    /// Whether the element's end tag must be in the source, so that a repair may not add it.
    pub needs_end_tag: bool,
    pub has_text: bool,
    /// A bit for each kind of child that the element has had.
    children_seen: u32,
    /// The width of the first child's indentation.
    child_indentation: Option<usize>,
}

/// The bit in `children_seen` for any child that the format does not allow in the element.
const OTHER_CHILD: u32 = 1 << 31;

impl<'a> Open<'a> {
    pub(crate) fn document() -> Self {
        Self::new("#document", 0, Holds::Root)
    }

    fn new(name: &'a str, token: usize, holds: Holds) -> Self {
        Self {
            name,
            token,
            holds,
            needs_end_tag: false,
            has_text: false,
            children_seen: 0,
            child_indentation: None,
        }
    }

    pub(crate) fn has_children(&self) -> bool {
        self.children_seen != 0
    }

    pub(crate) fn is_container(&self) -> bool {
        matches!(
            self.holds,
            Holds::Root | Holds::Model(ContentModel::Container(_))
        )
    }

    pub(crate) fn holds_text(&self) -> bool {
        matches!(
            self.holds,
            Holds::Model(ContentModel::Prose(_) | ContentModel::Value(_))
        )
    }

    fn inside(&self) -> Option<Parent> {
        match self.holds {
            Holds::Root => None,
            Holds::Model(model) => model.inside(),
        }
    }

    pub(crate) fn definition_of(&self, child: &str) -> Option<&'static Definition> {
        structure::definition(self.inside()?, child)
    }

    /// The content model of an element named `child`, if the format allows that element here.
    pub(crate) fn model_of(&self, child: &str) -> Option<ContentModel> {
        match (self.holds, child) {
            (Holds::Root, _) if self.has_children() => None,
            (Holds::Root, PACKAGE_ROOT) => Some(ContentModel::Container(Parent::Package)),
            (Holds::Root, CATEGORY_ROOT) => Some(ContentModel::Container(Parent::Category)),
            _ => Some(self.definition_of(child)?.content),
        }
    }

    /// The containers that are allowed in this element, and that allow an element named `child`.
    pub(crate) fn containers_for(&self, child: &str) -> Vec<&'static str> {
        let mut names = match self.inside() {
            Some(parent) => structure::children_of(parent)
                .map(|found| found.name)
                .collect(),
            None => vec![PACKAGE_ROOT, CATEGORY_ROOT],
        };
        names.retain(|name| match self.model_of(name) {
            Some(ContentModel::Container(parent)) => structure::definition(parent, child).is_some(),
            _ => false,
        });
        names
    }

    /// Records `child` in this element. Returns the child as an open element, and the penalty for placing it here.
    pub(crate) fn adopt(&mut self, child: &Child<'a, '_>) -> (Self, usize) {
        let mut penalty = 0;
        let model = self.model_of(child.name);
        let mut open = Self::new(
            child.name,
            child.token,
            Holds::Model(model.unwrap_or_else(|| structure::content_of(child.name))),
        );
        if model.is_none() {
            penalty += penalty::STRUCTURE;
            // In text, nothing shows where a misplaced or unknown element would end.
            open.needs_end_tag = !self.is_container();
        }
        let bit = self.bit_of(child.name);
        if let Some(definition) = self.definition_of(child.name) {
            let attributes = child.tag.map_or(&[][..], |tag| &tag.attributes);
            if self.children_seen & bit != 0 && stands_once(definition, attributes) {
                penalty += penalty::STRUCTURE;
            }
            if !fits_definition(definition, attributes) {
                penalty += penalty::ATTRIBUTE;
            }
        }
        self.children_seen |= bit;
        if self.is_container()
            && let Some(width) = child.indentation
            && *self.child_indentation.get_or_insert(width) != width
        {
            penalty += penalty::INDENTATION;
        }
        (open, penalty)
    }

    fn bit_of(&self, child: &str) -> u32 {
        let position = self.inside().and_then(|parent| {
            structure::children_of(parent).position(|found| found.name == child)
        });
        position.map_or(OTHER_CHILD, |position| 1 << position)
    }

    /// The penalty for ending the element now.
    pub(crate) fn penalty_at_end(&self) -> usize {
        let children = self.inside().into_iter().flat_map(structure::children_of);
        let mut required = children.filter(|child| child.presence == Presence::Required);
        if required.any(|child| self.children_seen & self.bit_of(child.name) == 0) {
            penalty::STRUCTURE
        } else if !self.has_text
            && !self.has_children()
            && self.holds != Holds::Model(ContentModel::Marker)
        {
            penalty::EMPTY
        } else {
            0
        }
    }

    /// Whether a repair may add the end tag. Not for an unknown element with children: its content model is unknown.
    pub(crate) fn may_be_closed(&self) -> bool {
        let is_unknown = self.holds == Holds::Model(ContentModel::Opaque);
        self.holds != Holds::Root && !self.needs_end_tag && !(is_unknown && self.has_children())
    }
}

/// An element that is being opened.
pub(crate) struct Child<'a, 't> {
    pub name: &'a str,
    pub token: usize,
    /// `None` if its start tag is missing.
    pub tag: Option<&'t StartTag<'a>>,
    pub indentation: Option<usize>,
}

/// Whether a second element with these attributes would have no key to distinguish it from the first.
fn stands_once(definition: &Definition, attributes: &[&str]) -> bool {
    let is_optional_key = |key: &Key| matches!(key, Key::Language | Key::Versions);
    attributes.is_empty()
        && definition
            .keys
            .is_some_and(|keys| keys.iter().all(is_optional_key))
}

fn fits_definition(definition: &Definition, attributes: &[&str]) -> bool {
    let is_current = |name: &&str| {
        definition
            .attribute(name)
            .is_some_and(|found| found.presence != Presence::Legacy)
    };
    let mut required = definition
        .attributes
        .iter()
        .filter(|found| found.presence == Presence::Required);
    definition.presence != Presence::Legacy
        && attributes.iter().all(is_current)
        && required.all(|found| attributes.contains(&found.name))
}
