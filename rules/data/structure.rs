//! The structure of `metadata.xml`: GLEP 68, with what Gentoo's `metadata.xsd` adds.

use ContentModel::{Container, Marker, Opaque, Prose, Value};
use Key::{Attribute, Child, Language, Text, Versions};
use Presence::{Legacy, Optional, Required};

use crate::syntax::xml::{CATEGORY_ROOT, PACKAGE_ROOT};

/// The element, or kind of text, that contains an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parent {
    Package,
    Category,
    Maintainer,
    Slots,
    Use,
    Upstream,
    UpstreamMaintainer,
    TextWithReferences,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ContentModel {
    Container(Parent),
    Value(Format),
    /// Multi-line text. The `Parent`, if any, selects the elements that are allowed in the text.
    Prose(Option<Parent>),
    /// An empty element whose presence alone has a meaning.
    Marker,
    Opaque,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// Any value is accepted here, though a rule of its own may check it.
    Any,
    Email,
    Url,
    Language,
    FlagName,
    SlotName,
    OneOf(&'static [&'static str]),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Optional,
    Required,
    /// No longer allowed by the format. The rule `herd` or `obsolete` handles such an element or attribute.
    Legacy,
}

/// Two siblings with the same name are duplicates if all their keys are equal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    Language,
    Versions,
    Attribute(&'static str),
    Child(&'static str),
    Text,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct AttributeDefinition {
    pub name: &'static str,
    pub format: Format,
    pub presence: Presence,
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub parent: Parent,
    pub name: &'static str,
    pub content: ContentModel,
    pub presence: Presence,
    pub attributes: &'static [AttributeDefinition],
    /// `None` if the element may repeat freely.
    pub keys: Option<&'static [Key]>,
}

const fn attribute(name: &'static str, format: Format, presence: Presence) -> AttributeDefinition {
    AttributeDefinition {
        name,
        format,
        presence,
    }
}

const LANG: AttributeDefinition = attribute("lang", Format::Language, Optional);
const RESTRICT: AttributeDefinition = attribute("restrict", Format::Any, Optional);
/// `maintainer-type` and `remote-id` check that the attribute is there.
const TYPE: AttributeDefinition = attribute("type", Format::Any, Optional);
const OLD_TYPE: AttributeDefinition = attribute("type", Format::Any, Legacy);
const PROXIED: AttributeDefinition = attribute(
    "proxied",
    Format::OneOf(&["yes", "no", "proxy", "maintainer-and-proxy"]),
    Optional,
);
const STATUS: AttributeDefinition = attribute(
    "status",
    Format::OneOf(&["active", "inactive", "unknown"]),
    Optional,
);
const CC_ON_BUGS: AttributeDefinition =
    attribute("cc-on-bugs", Format::OneOf(&["yes", "no"]), Optional);
const FLAG_NAME: AttributeDefinition = attribute("name", Format::FlagName, Required);
const SLOT_NAME: AttributeDefinition = attribute("name", Format::SlotName, Required);

const ONCE: Option<&[Key]> = Some(&[]);
const TEXT: ContentModel = Value(Format::Any);
const RICH_PROSE: ContentModel = Prose(Some(Parent::TextWithReferences));

const fn element(
    parent: Parent,
    name: &'static str,
    content: ContentModel,
    presence: Presence,
    attributes: &'static [AttributeDefinition],
    keys: Option<&'static [Key]>,
) -> Definition {
    Definition {
        parent,
        name,
        content,
        presence,
        attributes,
        keys,
    }
}

/// One line for each element. A package's children are in the order of `element-order`.
#[rustfmt::skip]
pub(crate) static ELEMENTS: &[Definition] = &[
    element(Parent::Package, "maintainer", Container(Parent::Maintainer), Optional, &[TYPE, PROXIED, RESTRICT], Some(&[Child("email"), Versions])),
    element(Parent::Package, "longdescription", RICH_PROSE, Optional, &[LANG, RESTRICT], Some(&[Language, Versions])),
    element(Parent::Package, "slots", Container(Parent::Slots), Optional, &[LANG], Some(&[Language])),
    element(Parent::Package, "stabilize-allarches", Marker, Optional, &[RESTRICT], Some(&[Versions])),
    element(Parent::Package, "straight-to-stable", Marker, Optional, &[RESTRICT], Some(&[Versions])),
    element(Parent::Package, "use", Container(Parent::Use), Optional, &[LANG], Some(&[Language])),
    element(Parent::Package, "upstream", Container(Parent::Upstream), Optional, &[], ONCE),
    element(Parent::Maintainer, "email", Value(Format::Email), Required, &[], ONCE),
    element(Parent::Maintainer, "name", TEXT, Optional, &[], ONCE),
    element(Parent::Maintainer, "description", Prose(None), Optional, &[LANG], Some(&[Language])),
    element(Parent::Upstream, "remote-id", TEXT, Optional, &[TYPE], Some(&[Attribute("type"), Text])),
    element(Parent::Upstream, "maintainer", Container(Parent::UpstreamMaintainer), Optional, &[STATUS, CC_ON_BUGS, OLD_TYPE], Some(&[Child("name")])),
    element(Parent::Upstream, "changelog", Value(Format::Url), Optional, &[], ONCE),
    element(Parent::Upstream, "doc", Value(Format::Url), Optional, &[LANG], Some(&[Language])),
    element(Parent::Upstream, "bugs-to", Value(Format::Url), Optional, &[], ONCE),
    element(Parent::Use, "flag", RICH_PROSE, Optional, &[FLAG_NAME, RESTRICT], Some(&[Attribute("name"), Versions])),
    element(Parent::TextWithReferences, "pkg", TEXT, Optional, &[], None),
    element(Parent::TextWithReferences, "cat", TEXT, Optional, &[], None),
    element(Parent::UpstreamMaintainer, "email", Value(Format::Email), Optional, &[], ONCE),
    element(Parent::UpstreamMaintainer, "name", TEXT, Required, &[], ONCE),
    element(Parent::Slots, "slot", Prose(None), Optional, &[SLOT_NAME], Some(&[Attribute("name")])),
    element(Parent::Slots, "subslots", Prose(None), Optional, &[], ONCE),
    element(Parent::Category, "longdescription", RICH_PROSE, Optional, &[LANG], Some(&[Language])),
    element(Parent::Package, "herd", TEXT, Legacy, &[RESTRICT], None),
    element(Parent::Package, "natural-name", Opaque, Legacy, &[], None),
    element(Parent::Package, "changelog", TEXT, Legacy, &[], None),
    element(Parent::UpstreamMaintainer, "description", Prose(None), Legacy, &[], None),
];

pub(crate) fn definition(parent: Parent, name: &str) -> Option<&'static Definition> {
    ELEMENTS
        .iter()
        .find(|found| found.parent == parent && found.name == name)
}

pub(crate) fn children_of(parent: Parent) -> impl Iterator<Item = &'static Definition> {
    ELEMENTS
        .iter()
        .filter(move |found| found.parent == parent && found.presence != Legacy)
}

/// All current and legacy element names, including the roots. Some names occur more than once.
pub(crate) fn element_names() -> impl Iterator<Item = &'static str> {
    ELEMENTS
        .iter()
        .map(|found| found.name)
        .chain([PACKAGE_ROOT, CATEGORY_ROOT])
}

pub(crate) fn is_element_name(name: &str) -> bool {
    element_names().any(|known| known == name)
}

/// The content model of an element of this name, whatever its parent.
pub(crate) fn content_of(name: &str) -> ContentModel {
    ELEMENTS
        .iter()
        .find(|found| found.name == name)
        .map_or(Opaque, |found| found.content)
}

impl ContentModel {
    /// The `Parent` under which the child elements are defined.
    pub(crate) fn inside(self) -> Option<Parent> {
        match self {
            Container(parent) => Some(parent),
            Prose(parent) => parent,
            _ => None,
        }
    }
}

impl Definition {
    pub(crate) fn attribute(&self, name: &str) -> Option<&'static AttributeDefinition> {
        self.attributes.iter().find(|found| found.name == name)
    }
}

impl Parent {
    /// The name of this parent, for messages.
    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Package => "`<pkgmetadata>`",
            Self::Category => "`<catmetadata>`",
            Self::Maintainer => "`<maintainer>`",
            Self::Slots => "`<slots>`",
            Self::Use => "`<use>`",
            Self::Upstream => "`<upstream>`",
            Self::UpstreamMaintainer => "an upstream `<maintainer>`",
            Self::TextWithReferences => "`<flag>` or `<longdescription>`",
        }
    }
}
