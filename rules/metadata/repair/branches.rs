//! Branches a reading into one new reading for each possible meaning of a token.

use super::nesting::{Child, Holds, Open, penalty};
use super::reading::{Action, Reading};
use super::tags::{EndTag, Flaw, StartTag};
use super::tokens::{Token, TokenKind};
use crate::data::structure::{ContentModel, Key, is_element_name};
use crate::syntax::atom::is_qualified_name;
use crate::syntax::xml::MAX_DEPTH;
use crate::syntax::xml::text::indentation_at;

/// Above this many faults the file is probably not XML, so no repair is tried.
const MAX_FAULTS: usize = 200;

/// How many readings are followed at once. `MAX_FAULTS_BEHIND` limits how far a reading may trail the best reading.
const MAX_READINGS: usize = 24;

const MAX_FAULTS_BEHIND: usize = 3;

const MAX_MISSPELT_LETTERS: usize = 2;

/// The readings that one token leads to.
pub(super) struct Branches<'a, 't> {
    pub(crate) source: &'a str,
    pub(crate) tokens: &'t [Token<'a>],
    pub(crate) index: usize,
    pub(crate) found: Vec<Reading<'a>>,
}

impl<'a> Branches<'a, '_> {
    pub(super) fn add(&mut self, reading: Reading<'a>) {
        if reading.corrections > MAX_FAULTS || reading.open.len() > MAX_DEPTH + 1 {
            return;
        }
        // Readings usually differ in their innermost elements, so the comparison starts there.
        let is_rival = |other: &&mut Reading| {
            other.open.len() == reading.open.len()
                && other.open.iter().rev().eq(reading.open.iter().rev())
        };
        match self.found.iter_mut().find(is_rival) {
            None => self.found.push(reading),
            Some(rival) if reading.cost < rival.cost => *rival = reading,
            Some(rival) if reading.cost == rival.cost => rival.is_certain = false,
            Some(_) => {}
        }
    }

    pub(super) fn most_promising(mut self) -> Vec<Reading<'a>> {
        self.found
            .sort_by_key(|reading| (reading.expected_faults(), reading.cost));
        self.found.truncate(MAX_READINGS);
        let limit = self.found.first().map_or(0, Reading::expected_faults) + MAX_FAULTS_BEHIND;
        self.found
            .retain(|reading| reading.expected_faults() <= limit);
        self.found
    }

    fn text(&self) -> &'a str {
        self.tokens[self.index].span.of(self.source)
    }

    fn previous(&self) -> Option<&Token<'a>> {
        self.tokens[..self.index]
            .iter()
            .rfind(|token| !matches!(token.kind, TokenKind::Space))
    }

    fn previous_text(&self) -> Option<&'a str> {
        let text = self
            .previous()
            .filter(|token| matches!(token.kind, TokenKind::Text))?;
        Some(text.span.of(self.source))
    }

    fn next_kind(&self) -> Option<&TokenKind<'a>> {
        let mut kinds = self.tokens[self.index + 1..]
            .iter()
            .map(|token| &token.kind);
        kinds.find(|kind| !matches!(kind, TokenKind::Space))
    }

    pub(super) fn at_text(&mut self, reading: &Reading<'a>) {
        let innermost = reading.innermost();
        if innermost.holds_text() || innermost.holds == Holds::Model(ContentModel::Opaque) {
            let mut branch = reading.clone().with_text();
            // After a dropped end tag, text with `<` or `>` may be the garbled start tag of the next element.
            branch.is_certain &= !(innermost.needs_end_tag && self.text().contains(['<', '>']));
            return self.add(branch);
        }
        let follows_tag = self
            .previous()
            .is_some_and(|token| matches!(token.kind, TokenKind::Start(_) | TokenKind::End(_)));
        if follows_tag && self.text().bytes().all(|byte| byte == b'>') {
            return self.add(
                reading
                    .clone()
                    .with_correction(self.index, Action::DropBracket),
            );
        }
        // Where no text is allowed, a `<` is more likely a garbled tag than text, unless it opens an e-mail address.
        let may_be_tag = self.text().contains('<')
            && !self.text().contains('@')
            && !self.text().starts_with("<![CDATA[");
        if innermost.holds != Holds::Root && !may_be_tag {
            self.add(reading.clone().with_penalty(penalty::STRUCTURE));
        }
        if let Some(name) = self.element_that_lacks_start_tag(&innermost) {
            let branch = reading
                .clone()
                .with_start_tag_added(self.index, name)
                .with_text();
            self.add(branch.with_penalty(2 * penalty::RARE_FAULT));
        }
    }

    /// The element that the current text belongs in, if an end tag follows the text, as in `Ann</name>`. An
    /// element that needs an attribute is never chosen.
    fn element_that_lacks_start_tag(&self, parent: &Open) -> Option<&'a str> {
        let TokenKind::End(EndTag { name, flaw: None }) = self.next_kind()? else {
            return None;
        };
        let definition = parent.definition_of(name)?;
        let keys = definition.keys.unwrap_or_default();
        let needs_attribute = keys.iter().any(|key| matches!(key, Key::Attribute(_)));
        let holds_text = matches!(
            definition.content,
            ContentModel::Value(_) | ContentModel::Prose(_)
        );
        (holds_text && !needs_attribute && !self.text().contains(['<', '>'])).then_some(*name)
    }

    pub(super) fn at_start_tag(&mut self, reading: &Reading<'a>, tag: &StartTag<'a>) {
        let index = self.index;
        let innermost = reading.innermost();
        let indentation = indentation_at(self.source, self.tokens[index].span.start);
        let child = Child {
            name: tag.name,
            token: index,
            tag: Some(tag),
            indentation: indentation.map(str::len),
        };

        // Either the start tag is in the right place, or some end tags are missing before it.
        let mut outer = Some(reading.clone());
        let mut may_be_misplaced = true;
        while let Some(branch) = outer {
            let parent = branch.innermost();
            let is_after_root = parent.holds == Holds::Root && parent.has_children();
            if (may_be_misplaced && !is_after_root) || parent.model_of(tag.name).is_some() {
                let mut opened = branch.clone().opened(&child);
                if self.may_be_placeholder(tag) && innermost.holds_text() {
                    opened.doubt_placeholder(reading.open.len());
                }
                self.add(opened);
                if tag.is_empty_element && parent.model_of(tag.name).is_some() {
                    self.add(branch.clone().opened_despite_slash(&child));
                }
            }
            for container in parent.containers_for(tag.name) {
                let mut added = branch.clone().with_start_tag_added(index, container);
                // Text before this tag may be the remains of the container's start tag.
                added.is_certain &= !(innermost.is_container() && self.previous_text().is_some());
                self.add(added.opened(&child));
            }
            // The tag may follow an element of the same name that is also misplaced.
            may_be_misplaced = parent.name == tag.name;
            outer = branch.with_end_tag_added(index);
        }

        if tag.name == innermost.name && tag.attributes.is_empty() {
            self.add(
                reading
                    .clone()
                    .with_correction(index, Action::MendEndTag(innermost))
                    .closed(),
            );
        }
        if innermost.holds_text() && !tag.is_empty_element {
            let action = if is_element_name(tag.name) {
                Action::EscapeElement
            } else {
                Action::Escape
            };
            self.add(
                reading
                    .clone()
                    .with_correction(index, action)
                    .with_penalty(penalty::TAG_AS_TEXT),
            );
        }
    }

    /// Whether a start tag in text may be a word, as in `emerge <pkg> first`.
    fn may_be_placeholder(&self, tag: &StartTag) -> bool {
        let span = self.tokens[self.index].span;
        if tag.is_empty_element || !tag.attributes.is_empty() {
            return false;
        }
        if !matches!(tag.name, "pkg" | "cat") {
            return indentation_at(self.source, span.start).is_none()
                && matches!(self.next_kind(), Some(TokenKind::Text))
                && self.is_followed_by_space();
        }
        let after = &self.source[span.end..];
        let first_word = after
            .trim_start()
            .split([' ', '\t', '\n', '\r', '<'])
            .next()
            .unwrap_or_default();
        let starts_name =
            after.starts_with(|first: char| first.is_alphanumeric() || "&=~>".contains(first));
        !starts_name && !is_qualified_name(first_word)
    }

    fn is_followed_by_space(&self) -> bool {
        self.tokens
            .get(self.index + 1)
            .is_some_and(|next| matches!(next.kind, TokenKind::Space))
    }

    pub(super) fn at_end_tag(&mut self, reading: &Reading<'a>, tag: &EndTag<'a>) {
        let depth = reading.open.iter().rposition(|open| open.name == tag.name);
        if let Some(depth) = depth {
            self.close_down_to(reading, depth, tag);
        }
        match tag.flaw {
            None => {
                self.mend_spelling(reading, tag.name);
                self.drop_end_tag(reading, tag.name, depth);
            }
            Some(Flaw::NoOpeningBracket) => {
                self.at_text(&reading.clone().with_penalty(penalty::TAG_AS_TEXT));
            }
            // The `</` may be text, as in `cat </dev/null`.
            Some(Flaw::NoClosingBracket)
                if !is_element_name(tag.name) && reading.innermost().holds_text() =>
            {
                let branch = reading.clone().with_correction(self.index, Action::Escape);
                self.add(branch.with_penalty(penalty::TAG_AS_TEXT));
            }
            Some(_) => {}
        }
    }

    fn close_down_to(&mut self, reading: &Reading<'a>, depth: usize, tag: &EndTag) {
        let mut branch = reading.clone();
        while branch.open.len() > depth + 1 {
            let Some(closed) = branch.with_end_tag_added(self.index) else {
                return;
            };
            branch = closed;
        }
        if tag.flaw.is_some() {
            branch = branch.with_correction(self.index, Action::MendEndTag(reading.open[depth]));
        }
        self.add(branch.closed());
    }

    fn mend_spelling(&mut self, reading: &Reading<'a>, name: &str) {
        let [.., parent, innermost] = reading.open[..] else {
            return;
        };
        // The end tag may name another element by mistake, as in `<name>Ann</email>`.
        let is_wrong_name = innermost.holds_text()
            && !innermost.needs_end_tag
            && reading.open.iter().all(|open| open.name != name)
            && is_element_name(name);
        if !is_misspelling(innermost.name, name) && !is_wrong_name {
            return;
        }
        // The document already has a root, so `model_of` would reject any name. Use an empty document instead.
        let parent = if parent.holds == Holds::Root {
            Open::document()
        } else {
            parent
        };
        let is_start_wrong = !is_element_name(innermost.name) && parent.model_of(name).is_some();
        let action = if is_start_wrong {
            Action::MendStartTag(innermost)
        } else {
            Action::MendEndTag(innermost)
        };
        self.add(reading.clone().with_correction(self.index, action).closed());
    }

    /// `depth` is the index in `reading.open` of the element that the tag would close.
    fn drop_end_tag(&mut self, reading: &Reading<'a>, name: &str, depth: Option<usize>) {
        let mut branch = reading.clone();
        let mut action = Action::DropEndTag {
            is_early: depth.is_some(),
        };
        if let Some(depth) = depth {
            // If an element has two end tags, only one of them may be dropped.
            branch.open[depth].needs_end_tag = true;
            branch.cost.penalty += penalty::RARE_FAULT;
            if self.is_before_sibling_text(&reading.open[depth]) {
                action = Action::DropEndTagBeforeText;
            }
        } else if let Some(text) = self.previous_text()
            && (reading.innermost().is_container() || text.contains(&format!("<{name}")))
        {
            action = Action::DropOrphanedEndTag;
        }
        self.add(branch.with_correction(self.index, action));
    }

    /// Whether text starts the next line, indented like the element that this end tag would close.
    fn is_before_sibling_text(&self, open: &Open) -> bool {
        let indentation = |token: &Token| indentation_at(self.source, token.span.start);
        let next = self.tokens[self.index + 1..]
            .iter()
            .find(|token| !matches!(token.kind, TokenKind::Space));
        let text_indentation = next
            .filter(|token| matches!(token.kind, TokenKind::Text))
            .and_then(indentation);
        text_indentation.is_some() && text_indentation == indentation(&self.tokens[open.token])
    }

    /// Only the root may be open. Any other element shows that the file was cut off.
    pub(super) fn at_end_of_file(&mut self, reading: Reading<'a>) {
        let finished = match reading.open[..] {
            [document] if document.has_children() => Some(reading),
            [_, root] if root.is_container() => reading.with_end_tag_added(self.index),
            _ => None,
        };
        if let Some(mut finished) = finished {
            // `add` compares only readings with the same open elements. Clear the list, so that all are compared.
            finished.open.clear();
            self.add(finished);
        }
    }
}

/// Whether two names differ by case, or by a letter or two.
fn is_misspelling(one: &str, other: &str) -> bool {
    const LONGEST_NAME: usize = 40;
    if one == other || one.len().max(other.len()) > LONGEST_NAME {
        return false;
    }
    let distance = strsim::osa_distance(&one.to_lowercase(), &other.to_lowercase());
    distance <= MAX_MISSPELT_LETTERS && distance < one.len().max(other.len())
}
