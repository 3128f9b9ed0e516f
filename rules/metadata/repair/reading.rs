//! A reading: one interpretation of the tokens so far, with its open elements and the corrections that it needs.

use std::rc::Rc;

use super::nesting::{Child, Open, penalty};

/// The correction that a reading makes at a token.
#[derive(Clone, Copy)]
pub(crate) enum Action<'a> {
    /// This element's end tag is missing before the token.
    AddEndTag(Open<'a>),
    AddStartTag(&'a str),
    /// The token is meant as the end tag of this element.
    MendEndTag(Open<'a>),
    /// The token is right, and this element's start tag is misspelt.
    MendStartTag(Open<'a>),
    DropEndTag {
        is_early: bool,
    },
    /// Drops an end tag that follows text which may be the remains of the matching start tag.
    DropOrphanedEndTag,
    /// Drops the first of two end tags. The text after that tag may be a sibling that has lost its start tag.
    DropEndTagBeforeText,
    /// The token closes itself, but has content and an end tag.
    DropSlash,
    DropBracket,
    Escape,
    /// The token is text, although it has the name of an element of the format.
    EscapeElement,
}

#[derive(Clone, Copy)]
pub(crate) struct Correction<'a> {
    /// The token's index. `tokens.len()` means the end of the file.
    pub(crate) token: usize,
    pub(crate) action: Action<'a>,
}

/// `faults` is compared before `penalty`, so well-formed markup stays unchanged, however odd.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub(crate) faults: usize,
    pub(crate) penalty: usize,
}

/// The corrections of a reading, newest first. Readings share the corrections made before they branched.
struct CorrectionChain<'a> {
    correction: Correction<'a>,
    earlier: Option<Rc<CorrectionChain<'a>>>,
}

#[derive(Clone)]
pub(super) struct Reading<'a> {
    /// The open elements, outermost first. Never empty: the first entry is the document.
    pub(crate) open: Vec<Open<'a>>,
    pub(crate) cost: Cost,
    history: Option<Rc<CorrectionChain<'a>>>,
    pub(crate) corrections: usize,
    pub(crate) is_certain: bool,
}

impl<'a> Reading<'a> {
    pub(super) fn at_start() -> Self {
        Self {
            open: vec![Open::document()],
            cost: Cost::default(),
            history: None,
            corrections: 0,
            is_certain: true,
        }
    }

    /// The corrections in the order of their tokens.
    pub(super) fn corrections(&self) -> Vec<Correction<'a>> {
        let history = std::iter::successors(self.history.as_ref(), |link| link.earlier.as_ref());
        let mut corrections: Vec<Correction> = history.map(|link| link.correction).collect();
        corrections.reverse();
        corrections
    }

    pub(super) fn innermost(&self) -> Open<'a> {
        self.open[self.open.len() - 1]
    }

    pub(super) fn with_penalty(mut self, penalty: usize) -> Self {
        self.cost.penalty += penalty;
        self
    }

    pub(super) fn with_correction(mut self, token: usize, action: Action<'a>) -> Self {
        // A stray `>` is well-formed, and so must not count against a reading.
        self.cost.faults += usize::from(!matches!(action, Action::DropBracket));
        self.is_certain &= !matches!(
            action,
            Action::EscapeElement | Action::DropOrphanedEndTag | Action::DropEndTagBeforeText
        );
        self.corrections += 1;
        let earlier = self.history.take();
        self.history = Some(Rc::new(CorrectionChain {
            correction: Correction { token, action },
            earlier,
        }));
        self
    }

    pub(super) fn with_text(mut self) -> Self {
        let innermost = self.open.len() - 1;
        self.open[innermost].has_text = true;
        self
    }

    pub(super) fn opened(mut self, child: &Child<'a, '_>) -> Self {
        let innermost = self.open.len() - 1;
        let (mut open, penalty) = self.open[innermost].adopt(child);
        open.needs_end_tag |= child.tag.is_none();
        self.open.push(open);
        let reading = self.with_penalty(penalty);
        if child.tag.is_some_and(|tag| tag.is_empty_element) {
            reading.closed()
        } else {
            reading
        }
    }

    /// Reads a tag such as `<use/>` as a start tag, so that its attributes still apply to the content after the tag.
    pub(super) fn opened_despite_slash(self, child: &Child<'a, '_>) -> Self {
        let mut reading = self.with_correction(child.token, Action::DropSlash);
        let innermost = reading.open.len() - 1;
        let (mut open, penalty) = reading.open[innermost].adopt(child);
        open.needs_end_tag = true;
        reading.open.push(open);
        reading.with_penalty(penalty + penalty::RARE_FAULT)
    }

    /// Call this after opening an element whose start tag may be a word of the text around it.
    /// `depth` is the number of elements that were open before.
    pub(super) fn doubt_placeholder(&mut self, depth: usize) {
        if self.open.len() > depth {
            self.open[depth].needs_end_tag = true;
        } else {
            self.is_certain = false;
        }
    }

    pub(super) fn with_start_tag_added(self, token: usize, name: &'a str) -> Self {
        let child = Child {
            name,
            token,
            tag: None,
            indentation: None,
        };
        self.with_correction(token, Action::AddStartTag(name))
            .opened(&child)
    }

    pub(super) fn closed(mut self) -> Self {
        let penalty = self.innermost().penalty_at_end();
        self.open.pop();
        self.with_penalty(penalty)
    }

    pub(super) fn with_end_tag_added(self, token: usize) -> Option<Self> {
        let innermost = self.innermost();
        if !innermost.may_be_closed() {
            return None;
        }
        Some(
            self.with_correction(token, Action::AddEndTag(innermost))
                .closed(),
        )
    }

    /// The faults so far, plus one per open element, since a reading that only postpones faults has more open elements.
    pub(super) fn expected_faults(&self) -> usize {
        self.cost.faults + self.open.len()
    }
}
