//! Parses commands.

use super::builtin_effects::arithmetic_targets;
use super::cursor::{HereDocument, Parser, is_delimiter};
use super::tree::{
    Arm, AssignedValue, Assignment, Branch, Link, Part, ShellCommand, Simple, is_declaration,
    literal,
};
use super::{Effects, OUTPUT, leading_name};

fn opaque(effects: Effects) -> ShellCommand {
    ShellCommand::Opaque(Box::new(effects))
}

/// A subshell changes no variable, but may print anything.
fn subshell() -> ShellCommand {
    opaque(Effects::assigning(&[OUTPUT.into()]))
}

impl Parser<'_> {
    /// Reads commands up to a keyword or a bracket that closes them.
    pub(super) fn list(&mut self) -> Option<Vec<ShellCommand>> {
        let mut commands = Vec::new();
        loop {
            self.skip_lines();
            let is_closed = matches!(
                self.peek_keyword(),
                "then" | "elif" | "else" | "fi" | "do" | "done" | "esac" | "}"
            );
            if is_closed || matches!(self.peek(), None | Some(b')' | b';')) {
                return Some(commands);
            }
            let command = self.chain()?;
            if self.eat("&") {
                commands.push(opaque(Effects::default()));
                continue;
            }
            commands.push(command);
            if !self.rest().starts_with(";;") && !self.rest().starts_with(";&") {
                self.eat(";");
            }
        }
    }

    fn list_until(&mut self, keyword: &str) -> Option<Vec<ShellCommand>> {
        let commands = self.list()?;
        self.expect_keyword(keyword)?;
        Some(commands)
    }

    fn chain(&mut self) -> Option<ShellCommand> {
        let first = self.pipeline()?;
        let mut rest = Vec::new();
        loop {
            let runs_on_success = self.eat("&&");
            if !runs_on_success && !self.eat("||") {
                break;
            }
            self.skip_lines();
            rest.push(Link {
                runs_on_success,
                command: self.pipeline()?,
            });
        }
        Some(if rest.is_empty() {
            first
        } else {
            ShellCommand::Chain {
                first: Box::new(first),
                rest,
            }
        })
    }

    fn pipeline(&mut self) -> Option<ShellCommand> {
        let is_negated = self.eat_keyword("!");
        self.skip_blanks();
        if self.eat_keyword("time") {
            self.skip_blanks();
        }
        let mut command = self.command()?;
        while !self.rest().starts_with("||") && (self.eat("|&") || self.eat("|")) {
            self.skip_lines();
            self.command()?;
            // Each part of a pipe is a subshell.
            command = subshell();
        }
        Some(if is_negated {
            ShellCommand::Not(Box::new(command))
        } else {
            command
        })
    }

    fn command(&mut self) -> Option<ShellCommand> {
        self.enter()?;
        let keyword = self.peek_keyword();
        let is_compound = matches!(
            keyword,
            "if" | "case" | "for" | "select" | "while" | "until" | "{" | "[[" | "function"
        );
        if is_compound {
            self.take(keyword.len());
            self.skip_blanks();
        }
        let command = match keyword {
            "if" => self.branches()?,
            "case" => self.case()?,
            "for" => self.for_loop()?,
            "select" => opaque(Effects::of_command(&self.for_loop()?)),
            "while" | "until" => {
                let mut commands = self.list_until("do")?;
                commands.extend(self.list_until("done")?);
                opaque(Effects::of_loop(&commands))
            }
            "{" => ShellCommand::Group(self.list_until("}")?),
            "[[" => ShellCommand::Test(self.whole_condition()?),
            "function" => {
                let name = self.take_until(is_delimiter);
                self.function(name)?
            }
            _ if self.eat("((") => opaque(self.arithmetic_command()?),
            _ if self.eat("(") => {
                self.list()?;
                self.expect(")")?;
                subshell()
            }
            _ => self.simple()?,
        };
        self.skip_blanks();
        while self.redirection()? {
            self.skip_blanks();
        }
        self.leave();
        Some(command)
    }

    fn arithmetic_command(&mut self) -> Option<Effects> {
        let expression = self.take_balanced(b'(', b')')?;
        self.expect(")")?;
        Some(Effects::assigning(&arithmetic_targets(expression)))
    }

    fn branches(&mut self) -> Option<ShellCommand> {
        let mut branches = Vec::new();
        loop {
            let condition = self.list_until("then")?;
            branches.push(Branch {
                condition,
                body: self.list()?,
            });
            if !self.eat_keyword("elif") {
                break;
            }
        }
        if self.eat_keyword("else") {
            branches.push(Branch {
                condition: Vec::new(),
                body: self.list()?,
            });
        }
        self.expect_keyword("fi")?;
        Some(ShellCommand::If(branches))
    }

    fn case(&mut self) -> Option<ShellCommand> {
        let subject = self.word()?;
        self.skip_lines();
        self.expect_keyword("in")?;
        let mut arms = Vec::new();
        let mut falls_through = false;
        self.skip_lines();
        while !self.eat_keyword("esac") {
            self.eat("(");
            let mut patterns = Vec::new();
            while patterns.is_empty() || self.eat("|") {
                self.skip_blanks();
                let start = self.offset();
                patterns.push(self.word()?);
                self.skip_effects_since(start);
                self.skip_blanks();
            }
            self.expect(")")?;
            arms.push(Arm {
                patterns,
                body: self.list()?,
            });
            falls_through |= self.eat(";;&") || self.eat(";&");
            self.eat(";;");
            self.skip_lines();
        }
        let command = ShellCommand::Case { subject, arms };
        Some(if falls_through {
            opaque(Effects::of_command(&command))
        } else {
            command
        })
    }

    fn for_loop(&mut self) -> Option<ShellCommand> {
        if self.eat("((") {
            let head = opaque(self.arithmetic_command()?);
            let body = ShellCommand::Group(self.loop_body()?);
            return Some(opaque(Effects::of_loop(&[head, body])));
        }
        let variable = self.take(leading_name(self.rest()).len()).to_owned();
        self.skip_lines();
        let mut words = Vec::new();
        if self.eat_keyword("in") {
            self.skip_blanks();
            while !matches!(self.peek()?, b';' | b'\n') {
                words.push(self.word()?);
                self.skip_blanks();
            }
        } else {
            // The loop is over the arguments.
            words.push(vec![Part::Unknown(Vec::new())]);
        }
        Some(ShellCommand::For {
            variable,
            words,
            body: self.loop_body()?,
        })
    }

    fn loop_body(&mut self) -> Option<Vec<ShellCommand>> {
        self.skip_blanks();
        self.eat(";");
        self.skip_lines();
        if self.eat_keyword("{") {
            return self.list_until("}");
        }
        self.expect_keyword("do")?;
        self.list_until("done")
    }

    /// Parses a function definition, starting after its name. Only the function's `Effects` are kept.
    fn function(&mut self, name: &str) -> Option<ShellCommand> {
        self.skip_blanks();
        if self.eat("(") {
            self.skip_blanks();
            self.expect(")")?;
        }
        self.skip_lines();
        let effects = Effects::of_function(&self.command()?);
        if let Some(earlier) = self.functions.get_mut(name) {
            // Either definition may be the one in effect.
            earlier.add(effects);
        } else {
            self.functions.insert(name.into(), effects);
        }
        Some(ShellCommand::Group(Vec::new()))
    }

    fn simple(&mut self) -> Option<ShellCommand> {
        let start = self.rest().len();
        let mut simple = Simple::default();
        let mut takes_assignments = true;
        loop {
            self.skip_blanks();
            if self.redirection()? {
                continue;
            }
            match self.peek() {
                None | Some(b'\n' | b';' | b'&' | b'|' | b')') => break,
                Some(b'(') => {
                    let [name] = &simple.words[..] else {
                        return None;
                    };
                    return self.function(literal(name)?);
                }
                Some(_) => {}
            }
            if takes_assignments && let Some(length) = self.assignment_start() {
                simple.assignments.push(self.assignment(length)?);
                continue;
            }
            let word = self.word()?;
            if simple.words.is_empty() {
                takes_assignments =
                    literal(&word).is_some_and(|name| is_declaration(name) || name == "eval");
            }
            simple.words.push(word);
        }
        (self.rest().len() < start).then_some(ShellCommand::Simple(simple))
    }

    /// The length of the variable's name, if an assignment starts here.
    fn assignment_start(&self) -> Option<usize> {
        const LONGEST_INDEX: usize = 200;
        let name = leading_name(self.rest());
        let mut rest = &self.rest()[name.len()..];
        if rest.starts_with('[') {
            let end = rest
                .as_bytes()
                .windows(2)
                .take(LONGEST_INDEX)
                .take_while(|pair| pair[0] != b'\n')
                .position(|pair| matches!(pair, b"]=" | b"]+"))?;
            rest = &rest[end + 1..];
        }
        (!name.is_empty() && (rest.starts_with('=') || rest.starts_with("+=")))
            .then_some(name.len())
    }

    fn assignment(&mut self, name_length: usize) -> Option<Assignment> {
        let name = self.take(name_length).to_owned();
        let start = self.offset();
        let mut is_indexed = self.eat("[");
        if is_indexed {
            self.take_balanced(b'[', b']')?;
        }
        let appends = self.eat("+");
        self.expect("=")?;
        let value = if self.eat("(") {
            let mut words = Vec::new();
            self.skip_lines();
            while !self.eat(")") {
                is_indexed |= self.peek() == Some(b'[');
                words.push(self.word()?);
                self.skip_lines();
            }
            AssignedValue::Array(words)
        } else {
            AssignedValue::Text(self.word_or_nothing()?)
        };
        if is_indexed {
            self.skip_effects_since(start);
        }
        Some(Assignment {
            name,
            appends,
            value: if is_indexed {
                AssignedValue::Indexed
            } else {
                value
            },
        })
    }

    /// Skips a redirection, and tells whether there was one.
    fn redirection(&mut self) -> Option<bool> {
        let rest = self.rest();
        let after_number = rest.trim_start_matches(|digit: char| digit.is_ascii_digit());
        if !after_number.starts_with(['<', '>', '&']) || after_number[1..].starts_with('(') {
            return Some(false);
        }
        let operators = [
            "<<<", "<<-", "<<", "<&", "<>", "<", ">>", ">&", ">|", ">", "&>>", "&>",
        ];
        let Some(operator) = operators
            .into_iter()
            .find(|operator| after_number.starts_with(operator))
        else {
            return Some(false);
        };
        self.take(rest.len() - after_number.len() + operator.len());
        self.skip_blanks();
        let target = self.rest();
        let start = self.offset();
        self.word()?;
        self.skip_effects_since(start);
        if matches!(operator, "<<" | "<<-") {
            let written = &target[..target.len() - self.rest().len()];
            self.here_documents.push(HereDocument {
                delimiter: written.replace(['"', '\'', '\\'], ""),
                strips_tabs: operator == "<<-",
            });
        }
        Some(true)
    }
}
