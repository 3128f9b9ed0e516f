//! The effects of one simple command. A program cannot change the shell that starts it, but a
//! builtin can. So a builtin that is not understood here may do anything.

use super::tree::{
    Assigned, Effects, Jump, Part, Reach, ShellWord, Simple, is_declaration, leading_text, literal,
};
use super::{is_name, leading_name};

/// What commands print is recorded as if it were assigned to this variable, which no script can name.
pub(crate) const OUTPUT: &str = "(output)";

/// These options change how wildcards match files and how pipes fail. The ebuild parser relies on neither.
const HARMLESS_OPTIONS: [&str; 13] = [
    "-s", "-u", "-o", "+o", "-f", "+f", "dotglob", "extglob", "failglob", "globstar", "noglob",
    "nullglob", "pipefail",
];

/// The variables that an arithmetic expression may set.
pub(super) fn arithmetic_targets(expression: &str) -> Vec<String> {
    let without_comparisons = expression.replace("==", "").replace("!=", "");
    if !without_comparisons.contains('=')
        && !expression.contains("++")
        && !expression.contains("--")
    {
        return Vec::new();
    }
    names_in(expression).map(Into::into).collect()
}

fn names_in(text: &str) -> impl Iterator<Item = &str> {
    let words =
        text.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    words.filter(|word| is_name(word))
}

/// The name of a command, unless an expansion, a brace or a wildcard decides it.
fn command_name(word: &[Part]) -> Option<&str> {
    match word {
        [Part::Bare(text)] if text.len() > 1 && text.contains(['{', '*', '?', '[']) => None,
        _ => literal(word),
    }
}

fn has_option(operands: &[ShellWord], letters: &[char]) -> bool {
    operands
        .iter()
        .map(|word| leading_text(word))
        .any(|text| text.starts_with('-') && text.contains(letters))
}

impl Simple {
    /// The variables that this command makes local to the enclosing function.
    pub(super) fn local_names(&self) -> Vec<&str> {
        let Some((first, operands)) = self.words.split_first() else {
            return Vec::new();
        };
        if !matches!(literal(first), Some("local" | "declare" | "typeset"))
            || has_option(operands, &['g', 'p', 'f', 'F'])
        {
            return Vec::new();
        }
        self.declared_names().collect()
    }

    /// For `declare` or a similar builtin: the variables that it assigns, and its other operands that have no expansion.
    pub(crate) fn declared_names(&self) -> impl Iterator<Item = &str> {
        let assigned = self
            .assignments
            .iter()
            .map(|assignment| assignment.name.as_str());
        assigned.chain(self.words[1..].iter().filter_map(|word| literal(word)))
    }
}

impl Effects {
    pub(crate) fn of_simple(simple: &Simple) -> Self {
        let mut effects = Self::default();
        effects.add_simple(simple);
        effects
    }

    pub(super) fn add_simple(&mut self, simple: &Simple) {
        self.add_words(&simple.words);
        // An assignment before a command does not last, but a function or an eclass sees it.
        for assignment in &simple.assignments {
            self.add_assignment(assignment);
        }
        let Some((first, operands)) = simple.words.split_first() else {
            return;
        };
        if self.restores_options(first) {
            return;
        }
        let Some(name) = command_name(first) else {
            return self.extend_reach(Reach::AnyCode);
        };
        match name {
            _ if is_declaration(name) => self.add_declaration(name, simple),
            "unset" if has_option(operands, &['f']) => {}
            "unset" => self.assign_operands(operands, Some(&Vec::new())),
            "read" | "mapfile" | "readarray" | "getopts" | "let" | "wait" => {
                self.add_reading(operands);
            }
            "printf" => {
                self.add_printf(operands);
                self.assign_anything(OUTPUT);
            }
            "echo" => {
                self.assign(OUTPUT, Assigned::Anew, Some(operands.into()));
                self.calls.push(name.into());
            }
            "eval" | "source" | "." | "builtin" | "compgen" | "coproc" | "exec" | "fc" => {
                self.extend_reach(Reach::AnyCode);
            }
            "command" if has_option(operands.get(..1).unwrap_or_default(), &['v', 'V']) => {}
            "command" => self.extend_reach(Reach::AnyCode),
            "set" | "shopt" if changes_no_meaning(operands) => {}
            "set" | "shopt" | "alias" | "enable" | "trap" => self.extend_reach(Reach::TheShell),
            "inherit" => {
                for operand in operands {
                    // An unknown name becomes the empty name, which no eclass has, so the eclass counts as missing.
                    self.eclasses
                        .push(command_name(operand).unwrap_or_default().into());
                }
            }
            "break" | "continue" if operands.is_empty() => {
                self.jump = self.jump.max(Some(Jump::OutOfLoop));
            }
            "break" | "continue" | "return" | "exit" => self.jump = Some(Jump::OutOfScript),
            _ => self.calls.push(name.into()),
        }
    }

    /// Whether a command is `${saved}`, after `saved=$(shopt -p …)`.
    fn restores_options(&self, command: &[Part]) -> bool {
        let [Part::Parameter(variable)] = command else {
            return false;
        };
        let last = self
            .assignments
            .iter()
            .rev()
            .take(100)
            .find(|assignment| assignment.name == variable.name);
        let value = last.and_then(|assignment| assignment.words.as_ref()?.first());
        matches!(value.map(Vec::as_slice), Some([Part::Substitution(words)]) if words.first().and_then(|word| literal(word)) == Some("shopt"))
    }

    fn add_declaration(&mut self, name: &str, simple: &Simple) {
        let operands = &simple.words[1..];
        if has_option(operands, &['p', 'f', 'F']) {
            return;
        }
        for word in operands {
            // The operand may be a quoted assignment, as in `export "NAME=$value"`.
            if literal(word).is_none_or(|text| text.contains(['=', '{'])) {
                self.assign_operands(std::slice::from_ref(word), None);
            }
        }
        for variable in simple.declared_names() {
            if has_option(operands, &['A', 'i', 'l', 'u', 'c']) {
                self.assign(variable, Assigned::WithAttribute, None);
            } else if name == "readonly" || has_option(operands, &['r']) {
                self.assign(variable, Assigned::WithAttribute, Some(Vec::new()));
            }
        }
        // An assignment to a name reference changes another variable.
        if name != "export" && has_option(operands, &['n']) {
            self.extend_reach(Reach::AnyCode);
        }
    }

    /// `read` and similar builtins may set each variable in their operands, and fixed variables such as `REPLY`.
    fn add_reading(&mut self, operands: &[ShellWord]) {
        for name in ["MAPFILE", "OPTARG", "OPTIND", "REPLY"] {
            self.assign_anything(name);
        }
        for word in operands {
            let Some(text) = literal(word) else {
                return self.extend_reach(Reach::AnyCode);
            };
            if let Some(letters) = text.strip_prefix('-') {
                // The name may follow its option directly, as in `-raNAME`.
                for (at, _) in letters.match_indices(['a', 'p']) {
                    self.assign_anything(&letters[at + 1..]);
                }
            }
            for name in names_in(text) {
                self.assign_anything(name);
            }
        }
        if has_option(operands, &['C']) {
            self.extend_reach(Reach::AnyCode);
        }
    }

    fn add_printf(&mut self, operands: &[ShellWord]) {
        let Some(first) = operands.first() else {
            return;
        };
        match literal(first) {
            Some("-v") => self.assign_operands(operands.get(1..2).unwrap_or_default(), None),
            Some(text) => {
                if let Some(name) = text.strip_prefix("-v") {
                    self.assign_anything(leading_name(name));
                }
            }
            None if matches!(leading_text(first).as_bytes(), [] | [b'-', ..]) => {
                self.extend_reach(Reach::AnyCode);
            }
            None => {}
        }
    }

    /// Records an assignment to the variable whose name starts each operand. Options are skipped.
    fn assign_operands(&mut self, operands: &[ShellWord], words: Option<&Vec<ShellWord>>) {
        for word in operands {
            let text = leading_text(word);
            let name = leading_name(text);
            let is_name_whole =
                command_name(word).is_some() || text[name.len()..].starts_with(['=', '+', '[']);
            if !is_name_whole {
                self.extend_reach(Reach::AnyCode);
            } else if !name.is_empty() {
                self.assign(name, Assigned::Anew, words.cloned());
            }
        }
    }
}

/// Whether `set` or `shopt` only queries options, sets the positional parameters, or sets `HARMLESS_OPTIONS`.
fn changes_no_meaning(operands: &[ShellWord]) -> bool {
    for word in operands {
        match literal(word) {
            Some("--" | "-p" | "-q") => {
                return !has_option(operands, &['s', 'u']) || literal(word) == Some("--");
            }
            Some(option) if HARMLESS_OPTIONS.contains(&option) => {}
            _ => return false,
        }
    }
    true
}
