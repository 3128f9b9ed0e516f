//! Parses words: quotes and expansions.

use super::builtin_effects::arithmetic_targets;
use super::cursor::{Parser, is_delimiter};
use super::leading_name;
use super::tree::{
    Fallback, Index, Occurrence, Operation, Parameter, Part, ShellCommand, ShellWord, Side,
};

fn unknown() -> Part {
    Part::Unknown(Vec::new())
}

fn starts_part(byte: u8) -> bool {
    matches!(byte, b'\\' | b'\'' | b'"' | b'$' | b'`')
}

impl Parser<'_> {
    pub(super) fn word(&mut self) -> Option<ShellWord> {
        self.word_or_nothing().filter(|word| !word.is_empty())
    }

    pub(super) fn word_or_nothing(&mut self) -> Option<ShellWord> {
        let mut word = Vec::new();
        loop {
            self.add_parts(&mut word, is_delimiter)?;
            let follows_wildcard = matches!(word.last(), Some(Part::Bare(text)) if text.ends_with(['?', '*', '+', '@', '!']));
            if follows_wildcard && self.eat("(") {
                // An extended pattern, such as `@(a|b)`.
                self.take_balanced(b'(', b')')?;
            } else if matches!(self.peek(), Some(b'<' | b'>')) && (self.eat("<(") || self.eat(">("))
            {
                self.substitution()?;
            } else {
                return Some(word);
            }
            word.push(unknown());
        }
    }

    /// Reads up to an unquoted byte that `ends` the word.
    fn add_parts(&mut self, word: &mut ShellWord, ends: fn(u8) -> bool) -> Option<()> {
        while let Some(byte) = self.peek()
            && !ends(byte)
        {
            if !starts_part(byte) {
                word.push(Part::Bare(
                    self.take_until(|next| ends(next) || starts_part(next))
                        .into(),
                ));
                continue;
            }
            self.take(1);
            let part = match byte {
                b'\\' if self.eat("\n") => continue,
                b'\\' => Part::Quoted(self.take_character()?.into()),
                b'\'' => {
                    let text = self.take_until(|next| next == b'\'');
                    self.expect("'")?;
                    Part::Quoted(text.into())
                }
                b'"' => self.double_quoted()?,
                b'`' => self.skip_quoted("`")?,
                _ if self.eat("'") => self.c_string()?,
                _ if self.eat("\"") => self.double_quoted()?,
                _ => self.dollar()?,
            };
            word.push(part);
        }
        Some(())
    }

    fn double_quoted(&mut self) -> Option<Part> {
        let mut parts = Vec::new();
        loop {
            let text = self.take_until(|byte| byte != b'\'' && starts_part(byte));
            if !text.is_empty() {
                parts.push(Part::Quoted(text.into()));
            }
            let part = match self.take_character()? {
                "\"" => return Some(Part::DoubleQuoted(parts)),
                "\\" if self.eat("\n") => continue,
                "\\" if matches!(self.peek()?, b'$' | b'`' | b'"' | b'\\') => {
                    Part::Quoted(self.take(1).into())
                }
                "\\" => Part::Quoted("\\".into()),
                "`" => self.skip_quoted("`")?,
                _ => self.dollar()?,
            };
            parts.push(part);
        }
    }

    /// Skips past the next `quote` that is not escaped with a backslash.
    fn skip_quoted(&mut self, quote: &str) -> Option<Part> {
        while !self.eat(quote) {
            self.eat("\\");
            self.take_character()?;
        }
        Some(unknown())
    }

    /// Parses `$'…'`. Of its escapes, only `\n` and `\t` are understood.
    fn c_string(&mut self) -> Option<Part> {
        let start = self.rest();
        self.skip_quoted("'")?;
        let written = &start[..start.len() - self.rest().len() - 1];
        let text = written.replace("\\n", "\n").replace("\\t", "\t");
        Some(if text.contains('\\') {
            unknown()
        } else {
            Part::Quoted(text)
        })
    }

    /// Parses what follows a `$`.
    fn dollar(&mut self) -> Option<Part> {
        self.enter()?;
        let name = leading_name(self.rest());
        let part = if !name.is_empty() {
            Part::variable(self.take(name.len()))
        } else if self.eat("{") {
            self.parameter()?
        } else if self.rest().starts_with("((") {
            self.take(1);
            Part::Unknown(arithmetic_targets(self.take_balanced(b'(', b')')?))
        } else if self.eat("[") {
            Part::Unknown(arithmetic_targets(self.take_balanced(b'[', b']')?))
        } else if self.eat("(") {
            self.substitution()?
        } else if self
            .peek()
            .is_some_and(|byte| byte.is_ascii_digit() || b"@*#?-$!".contains(&byte))
        {
            self.take(1);
            unknown()
        } else {
            Part::Quoted("$".into())
        };
        self.leave();
        Some(part)
    }

    fn substitution(&mut self) -> Option<Part> {
        let mut commands = self.list()?;
        self.expect(")")?;
        Some(match commands.pop() {
            Some(ShellCommand::Simple(only))
                if commands.is_empty() && only.assignments.is_empty() =>
            {
                Part::Substitution(only.words)
            }
            _ => unknown(),
        })
    }

    /// Parses what follows `${`.
    fn parameter(&mut self) -> Option<Part> {
        let inner_start = self.offset();
        // Since bash 5.3, `${ command; }` runs in the shell itself.
        let is_command = matches!(self.peek(), Some(b' ' | b'\t' | b'\n' | b'|'));
        let is_indirect = self.peek() == Some(b'!');
        let is_length = self.eat("#");
        let name = self.take(leading_name(self.rest()).len()).to_owned();
        let mut index = Some(Index::At(0));
        let mut assigned = Vec::new();
        if !name.is_empty() && self.eat("[") {
            index = match self.take_balanced(b'[', b']')? {
                "@" => Some(Index::Each),
                "*" => Some(Index::Joined),
                expression => {
                    assigned = arithmetic_targets(expression);
                    // A leading zero makes a number octal.
                    expression
                        .parse()
                        .ok()
                        .filter(|number: &usize| number.to_string() == expression)
                        .map(Index::At)
                }
            };
        }
        let start = self.rest();
        let mut operation = None;
        if !name.is_empty() {
            operation = if is_length {
                Some(Operation::Length)
            } else {
                self.operation()
            };
        }
        // In a fallback, the meaning of `'` and `\` depends on whether the whole `${…}` is in double quotes.
        let written = &start[..start.len() - self.rest().len()];
        let is_unclear =
            matches!(operation, Some(Operation::Fallback { .. })) && written.contains(['\'', '\\']);
        if let Some(index) = index
            && let Some(operation) = operation
            && !is_unclear
            && self.eat("}")
        {
            if !matches!(operation, Operation::Fallback { .. }) {
                self.skip_effects_since(inner_start);
            }
            return Some(Part::Parameter(Box::new(Parameter {
                name,
                index,
                operation,
            })));
        }
        self.operand(|byte| byte == b'}')?;
        self.expect("}")?;
        self.skip_effects_since(inner_start);
        let written = &start[..start.len() - self.rest().len()];
        if is_command || (is_indirect && written.contains('=')) {
            return Some(Part::AnyCode);
        }
        if written.starts_with('=') || written.starts_with(":=") {
            assigned.push(name);
        }
        Some(Part::Unknown(assigned))
    }

    fn operand(&mut self, ends: fn(u8) -> bool) -> Option<ShellWord> {
        let mut word = Vec::new();
        self.add_parts(&mut word, ends)?;
        Some(word)
    }

    /// Parses the operation, up to the closing brace. `None` if the operation is not understood.
    fn operation(&mut self) -> Option<Operation> {
        let is_end = |byte| byte == b'}';
        if self.peek() == Some(b'}') {
            return Some(Operation::None);
        }
        for (sign, side) in [("#", Side::Start), ("%", Side::End)] {
            if self.eat(sign) {
                return Some(Operation::Trim {
                    side,
                    is_greedy: self.eat(sign),
                    pattern: self.operand(is_end)?,
                });
            }
        }
        for (sign, to_upper) in [("^", true), (",", false)] {
            if self.eat(sign) {
                return Some(Operation::ChangeCase {
                    to_upper,
                    is_for_all: self.eat(sign),
                });
            }
        }
        if self.eat("/") {
            return self.replacement();
        }
        let has_colon = self.eat(":");
        for (sign, kind) in [
            ("-", Fallback::Default),
            ("=", Fallback::Assign),
            ("+", Fallback::Alternative),
        ] {
            if self.eat(sign) {
                return Some(Operation::Fallback {
                    kind,
                    empty_counts_as_unset: has_colon,
                    word: self.operand(is_end)?,
                });
            }
        }
        if !has_colon || self.peek() == Some(b'?') {
            return None;
        }
        let offset = self.operand(|byte| matches!(byte, b':' | b'}'))?;
        let length = if self.eat(":") {
            Some(self.operand(is_end)?)
        } else {
            None
        };
        Some(Operation::Slice { offset, length })
    }

    fn replacement(&mut self) -> Option<Operation> {
        let places = [
            ("/", Occurrence::Each),
            ("#", Occurrence::At(Side::Start)),
            ("%", Occurrence::At(Side::End)),
        ];
        let place = places
            .into_iter()
            .find(|(sign, _)| self.eat(sign))
            .map_or(Occurrence::First, |(_, place)| place);
        let mut pattern = Vec::new();
        // In `${x///}`, the third slash is the pattern.
        if place == Occurrence::Each && self.eat("/") {
            pattern.push(Part::Bare("/".into()));
        }
        self.add_parts(&mut pattern, |byte| matches!(byte, b'/' | b'}'))?;
        self.eat("/");
        Some(Operation::Replace {
            place,
            pattern,
            replacement: self.operand(|byte| byte == b'}')?,
        })
    }
}
