//! Parses the condition inside `[[ ]]`.

use super::cursor::Parser;
use super::tree::{Condition, Part};

impl Parser<'_> {
    /// Parses what follows `[[`, including the `]]`.
    pub(super) fn whole_condition(&mut self) -> Option<Condition> {
        let condition = self.alternatives()?;
        self.expect_keyword("]]")?;
        Some(condition)
    }

    fn alternatives(&mut self) -> Option<Condition> {
        let mut any = Vec::new();
        while any.is_empty() || self.eat("||") {
            let mut all = Vec::new();
            while all.is_empty() || self.eat("&&") {
                all.push(self.single_condition()?);
                self.skip_lines();
            }
            any.push(Condition::All(all));
        }
        Some(Condition::Any(any))
    }

    fn single_condition(&mut self) -> Option<Condition> {
        self.enter()?;
        self.skip_lines();
        let condition = if self.eat_keyword("!") {
            Condition::Not(Box::new(self.single_condition()?))
        } else if self.eat("(") {
            let inner = self.alternatives()?;
            self.expect(")")?;
            inner
        } else {
            self.comparison()?
        };
        self.leave();
        Some(condition)
    }

    fn is_at_condition_end(&self) -> bool {
        matches!(self.peek(), Some(b'&' | b'|' | b')' | b'\n')) || self.peek_keyword() == "]]"
    }

    fn comparison(&mut self) -> Option<Condition> {
        let left = self.word()?;
        self.skip_blanks();
        if self.is_at_condition_end() {
            return Some(Condition::NotEmpty(left));
        }
        if let [Part::Bare(option)] = &left[..]
            && let [b'-', letter] = option.as_bytes()
            && letter.is_ascii_alphabetic()
        {
            let start = self.offset();
            let operand = Condition::NotEmpty(self.word()?);
            if !matches!(letter, b'n' | b'z') {
                self.skip_effects_since(start);
            }
            return Some(match letter {
                b'n' => operand,
                b'z' => Condition::Not(Box::new(operand)),
                _ => Condition::Unknown,
            });
        }
        let operator = self
            .take_until(|byte| matches!(byte, b' ' | b'\t' | b'\n'))
            .to_owned();
        self.skip_blanks();
        if operator == "=~" {
            let start = self.offset();
            self.skip_regular_expression()?;
            self.skip_effects_since(start);
            // The match is not evaluated, but the left side is kept, because expanding it may assign a variable.
            return Some(Condition::Binary {
                left,
                operator,
                right: Vec::new(),
            });
        }
        Some(Condition::Binary {
            left,
            operator,
            right: self.word()?,
        })
    }

    /// In a regular expression, parentheses and `|` are part of the word.
    fn skip_regular_expression(&mut self) -> Option<()> {
        let mut depth = 0;
        loop {
            self.word_or_nothing()?;
            match self.peek()? {
                b'(' => depth += 1,
                b')' if depth > 0 => depth -= 1,
                b'|' => {}
                _ if depth > 0 => {}
                _ => return Some(()),
            }
            self.take(1);
        }
    }
}
