//! Brace expansion: `a{b,c}` and `{1..3}`.

use super::numbers::number;
use super::reader::Followed;
use super::text::GAP;
use crate::syntax::shell::Part;

/// Only unquoted characters can be braces and commas.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Character(char),
    Part(&'a Part),
}

type Spend<'a> = &'a mut dyn FnMut(usize) -> Followed<()>;

/// A pair of braces that expands, by the indexes of its pieces.
struct BracePair<'a> {
    start: usize,
    end: usize,
    alternatives: Vec<Vec<Piece<'a>>>,
}

pub(crate) fn expand<'a>(word: &'a [Part], spend: Spend) -> Followed<Vec<Vec<Piece<'a>>>> {
    let mut pieces = Vec::new();
    for part in word {
        match part {
            Part::Bare(text) => pieces.extend(text.chars().map(Piece::Character)),
            _ => pieces.push(Piece::Part(part)),
        }
    }
    let mut words = Vec::new();
    let mut pending = vec![pieces];
    while let Some(pieces) = pending.pop() {
        let Some(group) = first_group(&pieces, spend)? else {
            words.push(pieces);
            continue;
        };
        for alternative in group.alternatives.iter().rev() {
            spend(size_of_val(&pieces[..]))?;
            pending.push(
                [
                    &pieces[..group.start],
                    alternative,
                    &pieces[group.end + 1..],
                ]
                .concat(),
            );
        }
    }
    Ok(words)
}

fn first_group<'a>(pieces: &[Piece<'a>], spend: Spend) -> Followed<Option<BracePair<'a>>> {
    for (start, piece) in pieces.iter().enumerate() {
        if matches!(piece, Piece::Character('{')) {
            spend(size_of_val(pieces))?;
            if let Some(group) = group_at(pieces, start) {
                return Ok(Some(group));
            }
        }
    }
    Ok(None)
}

fn group_at<'a>(pieces: &[Piece<'a>], start: usize) -> Option<BracePair<'a>> {
    let mut alternatives = Vec::new();
    let mut item_start = start + 1;
    let mut depth = 0;
    for (index, piece) in pieces.iter().enumerate().skip(start + 1) {
        match piece {
            Piece::Character('{') => depth += 1,
            Piece::Character('}') if depth > 0 => depth -= 1,
            Piece::Character(',') if depth == 0 => {
                alternatives.push(pieces[item_start..index].into());
                item_start = index + 1;
            }
            Piece::Character('}') => {
                let last = &pieces[item_start..index];
                if alternatives.is_empty() {
                    alternatives = sequence(last)?;
                } else {
                    alternatives.push(last.into());
                }
                return Some(BracePair {
                    start,
                    end: index,
                    alternatives,
                });
            }
            _ => {}
        }
    }
    None
}

/// Expands a sequence such as `1..3`, or gives `None` if `pieces` is not one. A sequence that is too long, or whose
/// ends are not plain numbers, expands to a gap.
fn sequence<'a>(pieces: &[Piece]) -> Option<Vec<Vec<Piece<'a>>>> {
    const MAX_LENGTH: u64 = 1000;
    let mut text = String::new();
    for piece in pieces {
        let Piece::Character(character) = piece else {
            return None;
        };
        text.push(*character);
    }
    let (first, last) = text.split_once("..")?;
    let Some((first, last)) = number(first)
        .zip(number(last))
        .filter(|(first, last)| first.abs_diff(*last) < MAX_LENGTH)
    else {
        return Some(vec![vec![Piece::Character(GAP)]]);
    };
    let mut items: Vec<Vec<Piece>> = (first.min(last)..=first.max(last))
        .map(|item| item.to_string().chars().map(Piece::Character).collect())
        .collect();
    if first > last {
        items.reverse();
    }
    Some(items)
}
