//! "Did you mean" for names that people mistype.

/// A search for a similar name is slow, so only this many findings per file get a suggestion.
pub(crate) const MAX_SEARCHES_IN_FILE: usize = 200;

const MAX_DISTANCE: usize = 3;

/// A long list of names that is searched many times.
#[derive(Default)]
pub(crate) struct NameList(Vec<(u128, String)>);

impl NameList {
    pub(crate) fn of(names: impl Iterator<Item = String>) -> Self {
        Self(names.map(|name| (letters_of(&name), name)).collect())
    }

    /// Like [`closest`], but never `word` itself.
    pub(crate) fn closest_other(&self, word: &str) -> Option<&str> {
        // Each typo adds at most one letter and drops at most one, which rules most names out at once.
        let own = letters_of(&word.to_lowercase());
        let is_few = |letters: u128| letters.count_ones() as usize <= MAX_DISTANCE;
        let near = self
            .0
            .iter()
            .filter(|(other, _)| is_few(own & !other) && is_few(other & !own));
        closest(
            word,
            near.map(|(_, name)| name.as_str())
                .filter(|&name| name != word),
        )
    }
}

/// One bit for each ASCII character that `name` has.
fn letters_of(name: &str) -> u128 {
    name.bytes()
        .filter(u8::is_ascii)
        .fold(0, |letters, byte| letters | 1 << byte)
}

/// The candidate that is only a typo or two away from `word`, if there is one.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    let max_distance = (word.len() / 3).clamp(1, MAX_DISTANCE);
    let (distance, nearest) = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= max_distance)
        .map(|candidate| (strsim::osa_distance(&word, candidate), candidate))
        .min()?;
    (distance <= max_distance).then_some(nearest)
}

/// The help of a message: the closest candidate, or else `otherwise`.
pub(crate) fn advice<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    match closest(word, candidates) {
        Some(found) => format!("did you mean `{found}`?"),
        None => otherwise.into(),
    }
}

/// Whether two names are at most two typos apart, or one typo if `name` is short.
pub(crate) fn is_slip(name: &str, other: &str) -> bool {
    const LONGEST_SHORT_NAME: usize = 5;
    let max_distance = if name.len() <= LONGEST_SHORT_NAME {
        1
    } else {
        2
    };
    name.len().abs_diff(other.len()) <= max_distance
        && strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()) <= max_distance
}
