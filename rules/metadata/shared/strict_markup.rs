//! The canonical form of attributes, empty elements and characters, for the strict style of `xml-layout`.

use std::borrow::Cow;

use foldhash::HashSet;

use super::spacing::REFORMAT;
use crate::data::structure::ContentModel;
use crate::fix::{Edit, Findings, FixKind, Rank};
use crate::messages::printable::is_invisible;
use crate::syntax::Span;
use crate::syntax::encoding::Encoding;
use crate::syntax::xml::text::{Escape, is_all_space, reference};
use crate::syntax::xml::{Kind, Node};
use crate::view::metadata::{Known, Metadata};

static ATTRIBUTES: FixKind =
    FixKind::new("give attributes their one form", Rank::Cosmetic).part_of(&REFORMAT);
static EMPTY: FixKind = FixKind::new("shorten empty elements", Rank::Cosmetic).part_of(&REFORMAT);
static CHARACTERS: FixKind =
    FixKind::new("give characters their one form", Rank::Cosmetic).part_of(&REFORMAT);

#[derive(Clone, Copy, PartialEq, Eq)]
enum TextPlace {
    Content,
    Attribute,
}

pub(crate) fn check(metadata: &Metadata, findings: &mut Findings) {
    let translated: HashSet<(usize, &str)> = metadata
        .known
        .iter()
        .filter(|known| is_translation(known.node))
        .map(|known| siblings_key(known.node))
        .collect();
    let mut attributes = Vec::new();
    let mut empty = Vec::new();
    let mut characters = Vec::new();
    for &known in &metadata.known {
        let element = known.node;
        attributes.extend(attributes_of(
            metadata,
            known,
            translated.contains(&siblings_key(element)),
        ));
        if known.definition.content == ContentModel::Opaque {
            continue;
        }
        empty.extend(shortened(element));
        if !matches!(known.definition.content, ContentModel::Container(_)) {
            for text in element
                .children()
                .filter(|child| child.kind() == Kind::Text)
            {
                characters.extend(characters_of(text, metadata.encoding));
            }
        }
    }
    findings.warn_once(
        "the attributes are not written as the strict style requires",
        &ATTRIBUTES,
        attributes,
    );
    findings.warn_once(
        "an empty element should be written as a single tag that ends in `/>`",
        &EMPTY,
        empty,
    );
    findings.warn_once(
        "a character is not written as the strict style requires",
        &CHARACTERS,
        characters,
    );
}

/// A key that is equal for siblings with the same name.
fn siblings_key(element: Node<'_>) -> (usize, &str) {
    (element.parent().span().start, element.name())
}

fn is_translation(element: Node) -> bool {
    !element.is_english() && !element.attribute_value("lang").eq_ignore_ascii_case("en")
}

fn attributes_of(
    metadata: &Metadata,
    Known { node, definition }: Known,
    has_translation: bool,
) -> Vec<Edit> {
    // An internal subset may give an attribute another default.
    let knows_defaults = metadata
        .document
        .doctype
        .as_ref()
        .is_none_or(|doctype| !doctype.has_subset);
    let says_default = |name: &str, value: &str| {
        let is_english = name == "lang" && value.eq_ignore_ascii_case("en");
        knows_defaults
            && definition.attribute(name).is_some()
            && (is_english || matches!((name, value), ("proxied", "no") | ("status", "unknown")))
    };
    let mut wanted = Vec::new();
    let mut discarded = Vec::new();
    for attribute in node.attributes() {
        let value = spelt(attribute.raw, TextPlace::Attribute, metadata.encoding);
        let is_kept = !says_default(attribute.name, &attribute.value());
        if !is_kept || value != attribute.raw {
            discarded.push(attribute.span);
        }
        if is_kept {
            wanted.push((attribute.name, value));
        }
    }
    if has_translation
        && knows_defaults
        && definition.attribute("lang").is_some()
        && wanted.iter().all(|(name, _)| *name != "lang")
    {
        wanted.push(("lang", "en".into()));
    }
    wanted.sort_by_key(|&(name, _)| (!matches!(name, "type" | "name"), name == "restrict", name));

    let present = node
        .attributes()
        .iter()
        .map(|attribute| (attribute.name, attribute.raw));
    if present.eq(wanted.iter().map(|(name, value)| (*name, &**value))) {
        return Vec::new();
    }
    let end = node
        .attributes()
        .last()
        .map_or(node.name_end(), |last| last.span.end);
    let text: String = wanted
        .iter()
        .flat_map(|(name, value)| [" ", name, "=\"", value, "\""])
        .collect();
    Edit::discarding(
        vec![Edit::replace(Span::new(node.name_end(), end), text)],
        discarded,
    )
}

fn shortened(element: Node) -> Option<Edit> {
    // White space in `<pkg>` or `<cat>` may be all that separates two words.
    let is_empty = is_all_space(element.inner_raw())
        && (element.inner_raw().is_empty() || !matches!(element.name(), "pkg" | "cat"));
    (is_empty && !element.end_tag().is_empty()).then(|| {
        Edit::replace(
            Span::new(element.start_tag().end - ">".len(), element.span().end),
            "/>",
        )
    })
}

/// One edit for each word that changes.
fn characters_of(text: Node, encoding: Encoding) -> Vec<Edit> {
    let mut edits = Vec::new();
    if is_plain(text.raw()) {
        return edits;
    }
    let mut start = text.span().start;
    for word in text.raw().split_inclusive([' ', '\t', '\n']) {
        let new = spelt(word, TextPlace::Content, encoding);
        if new != word {
            edits.push(Edit::overwrite(
                Span::new(start, start + word.len()),
                new.into_owned(),
            ));
        }
        start += word.len();
    }
    edits
}

/// A fast test: `true` if `raw` is certainly in canonical form already, as nearly all text is.
fn is_plain(raw: &str) -> bool {
    raw.bytes().all(|byte| match byte {
        b'&' | b'<' | b'>' | b'"' => false,
        _ => byte.is_ascii_graphic() || matches!(byte, b' ' | b'\t' | b'\n'),
    })
}

fn spelt(raw: &str, place: TextPlace, encoding: Encoding) -> Cow<'_, str> {
    if is_plain(raw) {
        return raw.into();
    }
    let mut text = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(first) = rest.chars().next() {
        let (found, length) = if first == '&' {
            reference(rest)
        } else {
            (Escape::Character(first), first.len_utf8())
        };
        let (written, after) = rest.split_at(length);
        rest = after;
        let Escape::Character(character) = found else {
            text.push_str(written);
            continue;
        };
        let is_reference = first == '&';
        match character {
            '&' => text.push_str("&amp;"),
            '<' => text.push_str("&lt;"),
            '>' => text.push_str("&gt;"),
            '"' if place == TextPlace::Attribute => text.push_str("&quot;"),
            // XML treats these characters as white space, which the layout pass handles.
            '\t' | '\n' | '\r' if !is_reference => text.push(character),
            '\t' | '\n' if place == TextPlace::Content => text.push(character),
            _ if is_invisible(character) || (character.is_whitespace() && character != ' ') => {
                text.extend(["&#", &u32::from(character).to_string(), ";"]);
            }
            // An encoding other than UTF-8 may be unable to represent the character.
            _ if encoding != Encoding::Utf8 && !character.is_ascii() => text.push_str(written),
            _ => text.push(character),
        }
    }
    text.into()
}
