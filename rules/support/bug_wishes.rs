//! What a maintainer's description says about who should get the bugs.

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct Wishes {
    /// "Assign bugs to the herd."
    pub hands_over: bool,
    /// "Assign bugs to him."
    pub wants_bugs: bool,
    /// "Please CC on bugs", "do not assign".
    pub stands_back: bool,
}

const TEAM_WORDS: [&str; 5] = ["herd", "herds", "team", "project", "alias"];
const NEGATIONS: [&str; 5] = ["not", "don't", "dont", "never", "no"];
const PRONOUNS: [&str; 7] = ["me", "him", "her", "them", "us", "myself", "this"];
const LEADING: [&str; 4] = ["primary", "primarily", "main", "mainly"];

/// `is_herd` tells whether a word, in lower case, is the name of a herd.
pub fn read(description: &str, is_herd: impl Fn(&str) -> bool) -> Wishes {
    let text = description
        .to_lowercase()
        .replace('’', "'")
        .replace(". ", ";")
        .replace(" and ", ";")
        .replace(" but ", ";")
        .replace(" - ", ";");
    let is_team = |word: &&str| {
        TEAM_WORDS.contains(word) || is_herd(word.strip_suffix("@gentoo.org").unwrap_or(word))
    };
    let mut wishes = Wishes::default();
    for clause in text.split([';', ',', '(', ')', '!']) {
        let words: Vec<&str> = clause
            .split([' ', '/', ':'])
            .map(|word| word.trim_matches(|mark: char| !mark.is_alphanumeric()))
            .filter(|word| !word.is_empty())
            .collect();
        let has = |list: &[&str]| words.iter().any(|word| list.contains(word));
        let is_negated = has(&NEGATIONS);
        // A team is named right after the word that points to it: "to the x11 herd", "is the herd", "by dotnet".
        let team_follows = |pointers: &[&str]| {
            let named = |at: usize| {
                words[at + 1..]
                    .iter()
                    .take(3)
                    .take_while(|word| !PRONOUNS.contains(word))
                    .any(is_team)
            };
            words
                .iter()
                .enumerate()
                .any(|(at, word)| pointers.contains(word) && named(at))
        };
        let is_about_cc = has(&["cc", "cced", "cc'ed", "cc'd", "cc-ed", "notified"]);
        let assigns = words
            .iter()
            .any(|word| word.trim_start_matches("re").starts_with("assign"));
        let sends = !is_about_cc && has(&["bugs"]) && has(&["go", "send", "report", "file"]);
        if (assigns || sends) && team_follows(&["to"]) {
            wishes.hands_over |= !is_negated;
            wishes.wants_bugs |= is_negated;
        } else if assigns {
            wishes.stands_back |= is_negated;
            wishes.wants_bugs |= !is_negated && !has(&["only", "if"]);
        } else if !is_negated
            && words
                .iter()
                .any(|word| LEADING.contains(&word.trim_end_matches("-maintainer")))
        {
            let is_team_leading = team_follows(&["is", "by"])
                || words
                    .windows(2)
                    .any(|pair| is_team(&pair[0]) && matches!(pair[1], "is" | "are"));
            wishes.hands_over |= is_team_leading;
            wishes.wants_bugs |= !is_team_leading && !has(&["author", "developer", "upstream"]);
        }
        wishes.stands_back |= is_about_cc && !is_negated;
    }
    wishes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn descriptions_are_read_as_their_writers_meant_them() {
        let nothing = Wishes::default();
        let (hands_over, wants_bugs, stands_back) = (
            Wishes {
                hands_over: true,
                ..nothing
            },
            Wishes {
                wants_bugs: true,
                ..nothing
            },
            Wishes {
                stands_back: true,
                ..nothing
            },
        );
        for (description, expected) in [
            ("Assign bugs to the herd", hands_over),
            (
                "Bugs should be assigned to base-system@gentoo.org.",
                hands_over,
            ),
            (
                "Works on this for base-system. Assign to base-system.",
                hands_over,
            ),
            ("Second in line (the x11 team is primary)", hands_over),
            ("The main maintainer here is the herd", hands_over),
            ("Assign bugs to him", wants_bugs),
            ("Assign bugs to me, not to the herd", wants_bugs),
            ("Do not assign to the herd", wants_bugs),
            ("Primary maintainer for the x11 team", wants_bugs),
            ("Upstream; please CC on bugs", stands_back),
            (
                "Only assign if it is about my patch. Don't assign anything else.",
                stands_back,
            ),
            ("Do not CC me", nothing),
            ("Also in the upstream team; ccache expert", nothing),
        ] {
            assert_eq!(
                read(description, |word| ["base-system", "x11"].contains(&word)),
                expected,
                "{description}"
            );
        }
    }
}
