//! What a maintainer's description says about who should get the bugs.

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wishes {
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

const CC_WORDS: [&str; 6] = ["cc", "cced", "cc'ed", "cc'd", "cc-ed", "notified"];

/// Tells whether a word, in lower case, is the name of a herd.
type IsHerd<'a> = &'a dyn Fn(&str) -> bool;

pub(crate) fn read(description: &str, is_herd: IsHerd) -> Wishes {
    let mut text = description.to_lowercase().replace('’', "'");
    for separator in [". ", " and ", " but ", " - "] {
        text = text.replace(separator, ";");
    }
    let mut wishes = Wishes::default();
    for clause in text.split([';', ',', '(', ')', '!']) {
        Clause::new(clause, is_herd).add_to(&mut wishes);
    }
    wishes
}

struct Clause<'a> {
    words: Vec<&'a str>,
    is_herd: IsHerd<'a>,
}

impl<'a> Clause<'a> {
    fn new(text: &'a str, is_herd: IsHerd<'a>) -> Self {
        let words = text
            .split([' ', '/', ':'])
            .map(|word| word.trim_matches(|mark: char| !mark.is_alphanumeric()))
            .filter(|word| !word.is_empty())
            .collect();
        Self { words, is_herd }
    }

    fn add_to(&self, wishes: &mut Wishes) {
        let is_negated = self.has(&NEGATIONS);
        let is_about_cc = self.has(&CC_WORDS);
        let assigns = self
            .words
            .iter()
            .any(|word| word.trim_start_matches("re").starts_with("assign"));
        let sends =
            !is_about_cc && self.has(&["bugs"]) && self.has(&["go", "send", "report", "file"]);
        let names_leader = self
            .words
            .iter()
            .any(|word| LEADING.contains(&word.trim_end_matches("-maintainer")));
        if (assigns || sends) && self.has_team_after(&["to"]) {
            wishes.hands_over |= !is_negated;
            wishes.wants_bugs |= is_negated;
        } else if assigns {
            wishes.stands_back |= is_negated;
            wishes.wants_bugs |= !is_negated && !self.has(&["only", "if"]);
        } else if names_leader && !is_negated {
            let is_team_leading = self.has_team_after(&["is", "by"]) || self.has_team_as_subject();
            wishes.hands_over |= is_team_leading;
            wishes.wants_bugs |=
                !is_team_leading && !self.has(&["author", "developer", "upstream"]);
        }
        wishes.stands_back |= is_about_cc && !is_negated;
    }

    fn has(&self, any_of: &[&str]) -> bool {
        self.words.iter().any(|word| any_of.contains(word))
    }

    fn is_team(&self, word: &str) -> bool {
        TEAM_WORDS.contains(&word)
            || (self.is_herd)(word.strip_suffix("@gentoo.org").unwrap_or(word))
    }

    /// Whether a team is named right after a word in `pointers`: "to the x11 herd", "by dotnet".
    fn has_team_after(&self, pointers: &[&str]) -> bool {
        for (index, word) in self.words.iter().enumerate() {
            let mut following = self.words[index + 1..]
                .iter()
                .take(3)
                .take_while(|next| !PRONOUNS.contains(next));
            if pointers.contains(word) && following.any(|next| self.is_team(next)) {
                return true;
            }
        }
        false
    }

    /// "The x11 team is primary."
    fn has_team_as_subject(&self) -> bool {
        self.words
            .windows(2)
            .any(|pair| self.is_team(pair[0]) && matches!(pair[1], "is" | "are"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn descriptions_are_read_as_their_writers_meant_them() {
        let nothing = Wishes::default();
        let hands_over = Wishes {
            hands_over: true,
            ..nothing
        };
        let wants_bugs = Wishes {
            wants_bugs: true,
            ..nothing
        };
        let stands_back = Wishes {
            stands_back: true,
            ..nothing
        };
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
                read(description, &|word| ["base-system", "x11"].contains(&word)),
                expected,
                "{description}"
            );
        }
    }
}
