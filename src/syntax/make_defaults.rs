//! The variables of a profile's `make.defaults`.

use super::after_bom;
use super::shell::leading_name;
use super::shell::lexer::Lexed;

/// One word that the file assigns to a variable.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct AssignedWord {
    pub(crate) variable: String,
    pub(crate) word: String,
}

/// The words of all assignments, in order. A reference to a variable is skipped, since that variable's
/// words are assigned elsewhere.
pub(crate) fn assigned_words(text: &str) -> Vec<AssignedWord> {
    // Portage accepts any line end here.
    let text = text[after_bom(text)..]
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let mut assigned = Vec::new();
    for span in Lexed::of(&text).words {
        let assignment = span.of(&text);
        let variable = leading_name(assignment);
        let Some(value) = assignment[variable.len()..]
            .trim_start_matches('+')
            .strip_prefix('=')
        else {
            continue;
        };
        let value = value.replace("\\\n", "").replace(['"', '\''], "");
        for word in value.split_whitespace().filter(|word| !word.contains('$')) {
            assigned.push(AssignedWord {
                variable: variable.into(),
                word: word.into(),
            });
        }
    }
    assigned
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_assignment_is_read_however_it_is_written() {
        for text in [
            "A=\"x y\"\n",
            "A=\"x\n\ty\"",
            "A='x \\\n y' # A=z\n",
            "\u{feff}A=x\r\n# A=\"z\r\n  export A=\"${A} y\"\r\n",
            "# it's\rA=x\rA+=\" y\"\r",
            "NOT_A=\"A=z\" A=x; A=y",
        ] {
            let mut assigned = assigned_words(text);
            assigned.retain(|found| found.variable == "A");
            let words: Vec<&str> = assigned.iter().map(|found| found.word.as_str()).collect();
            assert_eq!(words, ["x", "y"], "{text:?}");
        }
    }
}
