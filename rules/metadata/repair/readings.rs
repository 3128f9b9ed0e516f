//! Finds how the tags were meant to nest. At each token, every reading so far branches into what
//! the token could be. Of the readings that have the same elements open, only the best goes on, so
//! the time is linear.

use std::rc::Rc;

use super::branches::Branches;
use super::nesting::{Child, Open};
use super::tokens::{Token, TokenKind};

/// What a reading takes to be wrong at a token.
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
    /// An end tag after text that may be what is left of its start tag.
    DropOrphanedEndTag,
    DropBracket,
    Escape,
    /// The token is text, although it has the name of an element of the format.
    EscapeElement,
}

#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    /// The number of tokens stands for the end of the file.
    pub(crate) token: usize,
    pub(crate) action: Action<'a>,
}

pub(crate) struct Best<'a> {
    pub(crate) steps: Vec<Step<'a>>,
    pub(crate) is_certain: bool,
}

/// Fewer slips always win, so what is well-formed stays as it is, however odd.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub(crate) slips: usize,
    pub(crate) oddness: usize,
}

/// The steps of a reading, the last first. Readings share the steps before they branched.
struct History<'a> {
    step: Step<'a>,
    earlier: Option<Rc<History<'a>>>,
}

#[derive(Clone)]
pub(super) struct Reading<'a> {
    /// The document first; never empty.
    pub(crate) open: Vec<Open<'a>>,
    pub(crate) cost: Cost,
    history: Option<Rc<History<'a>>>,
    pub(crate) steps: usize,
    pub(crate) is_certain: bool,
}

/// `None` if the tokens make no document.
pub(crate) fn best<'a>(source: &'a str, tokens: &[Token<'a>]) -> Option<Best<'a>> {
    let mut readings = vec![Reading {
        open: vec![Open::document()],
        cost: Cost::default(),
        history: None,
        steps: 0,
        is_certain: true,
    }];
    for (index, token) in tokens.iter().enumerate() {
        if matches!(
            token.kind,
            TokenKind::Space | TokenKind::Comment | TokenKind::Prolog
        ) {
            continue;
        }
        let mut branches = Branches {
            source,
            tokens,
            index,
            found: Vec::new(),
        };
        for reading in &readings {
            match &token.kind {
                TokenKind::Start(tag) => branches.at_start_tag(reading, tag),
                TokenKind::End(tag) => branches.at_end_tag(reading, tag),
                _ => branches.at_text(reading),
            }
        }
        readings = branches.most_promising();
    }

    let mut ends = Branches {
        source,
        tokens,
        index: tokens.len(),
        found: Vec::new(),
    };
    for reading in readings {
        ends.at_end_of_file(reading);
    }
    let best = ends.found.pop()?;
    let history = std::iter::successors(best.history.as_ref(), |link| link.earlier.as_ref());
    let mut steps: Vec<Step> = history.map(|link| link.step).collect();
    steps.reverse();
    Some(Best {
        steps,
        is_certain: best.is_certain,
    })
}

impl<'a> Reading<'a> {
    pub(super) fn innermost(&self) -> Open<'a> {
        self.open[self.open.len() - 1]
    }

    pub(super) fn with_oddness(mut self, oddness: usize) -> Self {
        self.cost.oddness += oddness;
        self
    }

    pub(super) fn with_step(mut self, token: usize, action: Action<'a>) -> Self {
        // A stray `>` is well-formed, and so must not count against a reading.
        self.cost.slips += usize::from(!matches!(action, Action::DropBracket));
        self.is_certain &= !matches!(action, Action::EscapeElement | Action::DropOrphanedEndTag);
        self.steps += 1;
        let earlier = self.history.take();
        self.history = Some(Rc::new(History {
            step: Step { token, action },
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
        let (mut open, oddness) = self.open[innermost].adopt(child);
        open.needs_end_tag |= child.tag.is_none();
        self.open.push(open);
        let reading = self.with_oddness(oddness);
        if child.tag.is_some_and(|tag| tag.is_empty_element) {
            reading.closed()
        } else {
            reading
        }
    }

    pub(super) fn with_start_tag_added(self, token: usize, name: &'a str) -> Self {
        let child = Child {
            name,
            token,
            tag: None,
            indentation: None,
        };
        self.with_step(token, Action::AddStartTag(name))
            .opened(&child)
    }

    pub(super) fn closed(mut self) -> Self {
        let oddness = self.innermost().oddness_at_end();
        self.open.pop();
        self.with_oddness(oddness)
    }

    pub(super) fn with_end_tag_added(self, token: usize) -> Option<Self> {
        let innermost = self.innermost();
        if !innermost.may_be_closed() {
            return None;
        }
        Some(self.with_step(token, Action::AddEndTag(innermost)).closed())
    }

    /// A reading that puts off its slips has more elements open, so those count too.
    pub(super) fn outlook(&self) -> usize {
        self.cost.slips + self.open.len()
    }
}
