//! "Did you mean" for names that people mistype.

/// The candidate that is a slip or two away from `word`, if there is one.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let allowed = (word.len() / 3).clamp(1, 3);
    let near = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed);
    near.map(|candidate| (strsim::osa_distance(&word, candidate), candidate))
        .min()
        .filter(|&(distance, _)| distance <= allowed)
        .map(|(_, found)| found)
}

/// The end of a message: the closest candidate, or else `otherwise`.
pub fn advice<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    closest(word, candidates).map_or_else(
        || otherwise.into(),
        |found| format!("did you mean `{found}`?"),
    )
}
