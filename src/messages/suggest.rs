//! "Did you mean" for names that people mistype.

/// A search for a like name goes through many names, so only this many findings of a file get one.
pub(crate) const MAX_SEARCHES_IN_FILE: usize = 200;

/// The candidate that is only a typo or two away from `word`, if there is one.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    let max_distance = (word.len() / 3).clamp(1, 3);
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

/// Whether two names are a letter or two apart, or one letter if the first is short.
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
