//! Finds how the tags were meant to nest. At each token, every reading branches once for each possible meaning
//! of the token. Of the readings that have the same elements open, only the best is kept, so the time is linear.

use super::branches::Branches;
use super::reading::{Correction, Reading};
use super::tokens::{Token, TokenKind};

pub(crate) struct Best<'a> {
    pub(crate) corrections: Vec<Correction<'a>>,
    pub(crate) is_certain: bool,
}

/// `None` if no reading of the tokens is a complete document.
pub(crate) fn best<'a>(source: &'a str, tokens: &[Token<'a>]) -> Option<Best<'a>> {
    let mut readings = vec![Reading::at_start()];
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
    let corrections = best.corrections();
    Some(Best {
        corrections,
        is_certain: best.is_certain,
    })
}
