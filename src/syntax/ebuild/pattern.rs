//! Bash's wildcard patterns, on ASCII text.

use std::ops::RangeInclusive;

use super::text::GAP;
use crate::syntax::shell::{Occurrence, Side};

enum Item {
    Byte(u8),
    AnyByte,
    Set {
        ranges: Vec<RangeInclusive<u8>>,
        is_negated: bool,
    },
    Star,
}

impl Item {
    fn takes(&self, byte: u8) -> bool {
        match self {
            Self::Byte(own) => *own == byte,
            Self::AnyByte | Self::Star => true,
            Self::Set { ranges, is_negated } => {
                ranges.iter().any(|range| range.contains(&byte)) != *is_negated
            }
        }
    }
}

pub(crate) struct Pattern {
    items: Vec<Item>,
    written_length: usize,
}

impl Pattern {
    /// `None` if `text` has a gap, is not ASCII, or has special syntax other than `*`, `?` and plain sets.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if text.contains(GAP) || !text.is_ascii() {
            return None;
        }
        let mut items = Vec::new();
        let mut rest = text.as_bytes();
        while let Some((&byte, after)) = rest.split_first() {
            rest = after;
            items.push(match byte {
                b'\\' => Item::Byte(*rest.split_off_first()?),
                b'*' => Item::Star,
                b'?' => Item::AnyByte,
                b'[' => set(&mut rest)?,
                b'(' => return None,
                _ => Item::Byte(byte),
            });
        }
        Some(Self {
            items,
            written_length: text.len(),
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.written_length
    }

    pub(crate) fn has_star(&self) -> bool {
        self.items.iter().any(|item| matches!(item, Item::Star))
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        let text = text.as_bytes();
        let mut item = 0;
        let mut at = 0;
        // For backtracking: the item after the last `*`, and the offset at which that `*` currently ends.
        let mut retry = None;
        while at < text.len() {
            match self.items.get(item) {
                Some(Item::Star) => {
                    item += 1;
                    retry = Some((item, at));
                }
                Some(next) if next.takes(text[at]) => {
                    item += 1;
                    at += 1;
                }
                _ => {
                    let Some((after_star, end)) = &mut retry else {
                        return false;
                    };
                    *end += 1;
                    item = *after_star;
                    at = *end;
                }
            }
        }
        self.items[item..]
            .iter()
            .all(|rest| matches!(rest, Item::Star))
    }

    /// The length of the longest or the shortest match at one side of the text.
    fn match_at(&self, text: &str, side: Side, is_greedy: bool) -> Option<usize> {
        let is_match = |&length: &usize| match side {
            Side::Start => self.matches(&text[..length]),
            Side::End => self.matches(&text[text.len() - length..]),
        };
        let mut lengths = if self.has_star() {
            0..=text.len()
        } else {
            self.items.len()..=self.items.len().min(text.len())
        };
        if is_greedy {
            lengths.rfind(is_match)
        } else {
            lengths.find(is_match)
        }
    }

    pub(crate) fn trim<'a>(&self, text: &'a str, side: Side, is_greedy: bool) -> &'a str {
        let length = self.match_at(text, side, is_greedy).unwrap_or(0);
        match side {
            Side::Start => &text[length..],
            Side::End => &text[..text.len() - length],
        }
    }

    pub(crate) fn replace(&self, text: &str, place: Occurrence, replacement: &str) -> String {
        if let Occurrence::At(side) = place {
            return match (self.match_at(text, side, true), side) {
                (None, _) => text.into(),
                (Some(length), Side::Start) => [replacement, &text[length..]].concat(),
                (Some(length), Side::End) => [&text[..text.len() - length], replacement].concat(),
            };
        }
        if text.is_empty() && self.has_star() && self.matches("") {
            return replacement.into();
        }
        let mut result = String::new();
        let mut rest = text;
        while !rest.is_empty() {
            let Some(length @ 1..) = self.match_at(rest, Side::Start, true) else {
                result.push_str(&rest[..1]);
                rest = &rest[1..];
                continue;
            };
            result.push_str(replacement);
            rest = &rest[length..];
            if place == Occurrence::First {
                break;
            }
        }
        result + rest
    }
}

/// Parses a set. `rest` starts after its `[`.
fn set(rest: &mut &[u8]) -> Option<Item> {
    let end = rest.iter().position(|&byte| byte == b']')?;
    let is_negated = matches!(rest.first(), Some(b'!' | b'^'));
    let mut members = &rest[usize::from(is_negated)..end];
    *rest = &rest[end + 1..];
    if members.is_empty() || members.contains(&b'[') || members.contains(&b'\\') {
        return None;
    }
    let mut ranges = Vec::new();
    loop {
        match *members {
            [first, b'-', last, ref after @ ..] => {
                ranges.push(first..=last);
                members = after;
            }
            [only, ref after @ ..] => {
                ranges.push(only..=only);
                members = after;
            }
            [] => return Some(Item::Set { ranges, is_negated }),
        }
    }
}
