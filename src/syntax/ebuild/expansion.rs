//! Expands words to text, to a pattern or to fields.

use super::reader::{Abandoned, Followed, Reader, STEP};
use super::text::GAP;
use super::{braces, versions};
use crate::syntax::shell::{Effects, Part, ShellWord, has_brace, literal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ExpansionMode {
    /// The word gives one text, as in an assignment.
    Text,
    /// The word gives one text, with a backslash before each quoted character.
    Pattern,
    /// What is not quoted is split at white space, as in a command's operands.
    Fields,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quoting {
    Quoted,
    Unquoted,
}

pub(crate) struct Output {
    mode: ExpansionMode,
    fields: Vec<String>,
    /// The field being built, or `None` if none has started. An unquoted empty text does not start a field.
    current: Option<String>,
}

impl Output {
    fn new(mode: ExpansionMode) -> Self {
        Self {
            mode,
            fields: Vec::new(),
            current: None,
        }
    }

    pub(crate) fn push(&mut self, text: &str, quoting: Quoting) {
        match (self.mode, quoting) {
            (ExpansionMode::Pattern, Quoting::Quoted) => {
                self.current
                    .get_or_insert_default()
                    .extend(text.chars().flat_map(|character| ['\\', character]));
            }
            (ExpansionMode::Fields, Quoting::Unquoted) => {
                for (index, field) in text.split([' ', '\t', '\n']).enumerate() {
                    if index > 0 {
                        self.end_field();
                    }
                    // A wildcard would match the files of some directory.
                    if field.contains(['*', '?', '[']) {
                        self.current = Some(GAP.into());
                    } else if !field.is_empty() {
                        self.current.get_or_insert_default().push_str(field);
                    }
                }
            }
            _ => self.current.get_or_insert_default().push_str(text),
        }
    }

    pub(crate) fn push_gap(&mut self) {
        self.current.get_or_insert_default().push(GAP);
    }

    /// Call this between the elements of `${array[@]}`.
    pub(crate) fn separate(&mut self) {
        if self.mode == ExpansionMode::Fields {
            self.end_field();
        } else {
            self.push(" ", Quoting::Unquoted);
        }
    }

    fn end_field(&mut self) {
        self.fields.extend(self.current.take());
    }
}

impl Reader<'_> {
    pub(crate) fn expand(&mut self, word: &[Part], mode: ExpansionMode) -> Followed<String> {
        let mut output = Output::new(mode);
        self.expand_into(word, Quoting::Unquoted, &mut output)?;
        Ok(output.current.unwrap_or_default())
    }

    pub(crate) fn expand_to_fields(&mut self, words: &[ShellWord]) -> Followed<Vec<String>> {
        let mut output = Output::new(ExpansionMode::Fields);
        for word in words {
            if !has_brace(word) {
                self.expand_into(word, Quoting::Unquoted, &mut output)?;
                output.end_field();
                continue;
            }
            for pieces in braces::expand(word, &mut |amount| self.spend(amount))? {
                for piece in pieces {
                    match piece {
                        braces::Piece::Character(character) => {
                            output.push(character.encode_utf8(&mut [0; 4]), Quoting::Unquoted);
                        }
                        braces::Piece::Part(part) => self.expand_into(
                            std::slice::from_ref(part),
                            Quoting::Unquoted,
                            &mut output,
                        )?,
                    }
                }
                output.end_field();
            }
        }
        self.spend(output.fields.len() * STEP)?;
        if !self.variables.has_usual_separators()
            && !words.iter().all(|word| literal(word).is_some())
        {
            return Ok(vec![GAP.into()]);
        }
        Ok(output.fields)
    }

    pub(crate) fn expand_into(
        &mut self,
        word: &[Part],
        quoting: Quoting,
        output: &mut Output,
    ) -> Followed<()> {
        self.enter()?;
        for (index, part) in word.iter().enumerate() {
            match part {
                // A home directory.
                Part::Bare(text)
                    if index == 0
                        && quoting == Quoting::Unquoted
                        && (text == "~" || text.starts_with("~/")) =>
                {
                    output.push_gap();
                }
                Part::Bare(text) => self.push(text, quoting, output)?,
                Part::Quoted(text) => self.push(text, Quoting::Quoted, output)?,
                Part::DoubleQuoted(inner) if inner.is_empty() => output.push("", Quoting::Quoted),
                Part::DoubleQuoted(inner) => self.expand_into(inner, Quoting::Quoted, output)?,
                Part::Parameter(parameter) => self.expand_parameter(parameter, quoting, output)?,
                Part::Substitution(words) => match self.substitute(words)? {
                    Some(text) => self.push(&text, quoting, output)?,
                    None => output.push_gap(),
                },
                Part::AnyCode => {
                    self.forget_everything()?;
                    output.push_gap();
                }
                Part::Unknown(names) => {
                    self.spend(STEP)?;
                    self.forget(&Effects::assigning(names))?;
                    output.push_gap();
                }
            }
        }
        self.leave();
        Ok(())
    }

    pub(crate) fn push(
        &mut self,
        text: &str,
        quoting: Quoting,
        output: &mut Output,
    ) -> Followed<()> {
        const MAX_LENGTH: usize = 2 << 20;
        // A field takes far more memory than its text.
        let is_split = output.mode == ExpansionMode::Fields && quoting == Quoting::Unquoted;
        self.spend(STEP / 4 + text.len() * if is_split { 16 } else { 1 })?;
        output.push(text, quoting);
        if output
            .current
            .as_ref()
            .is_some_and(|current| current.len() > MAX_LENGTH)
        {
            return Err(Abandoned);
        }
        Ok(())
    }

    /// What a command would print. Only `ver_cut`, `ver_rs` and `pypi_sdist_url` are understood.
    fn substitute(&mut self, words: &[ShellWord]) -> Followed<Option<String>> {
        let name = words.first().and_then(|word| literal(word));
        let Some(name @ ("ver_cut" | "ver_rs" | "pypi_sdist_url")) = name else {
            return Ok(None);
        };
        let mut effects = Effects::default();
        effects.add_words(words);
        // An assignment in a subshell must not change the variables outside it.
        if !effects.assignments.is_empty() || self.ebuild.functions.contains_key(name) {
            return Ok(None);
        }
        let operands = self.expand_to_fields(&words[1..])?;
        if operands.iter().any(|operand| operand.contains(GAP)) {
            return Ok(None);
        }
        if name == "pypi_sdist_url" {
            return Ok(Some(self.pypi_sdist_url(&operands)));
        }
        let size: usize = operands.iter().map(String::len).sum();
        self.spend(size.saturating_mul(size))?;
        let own_version = self.variables.first("PV");
        Ok(if name == "ver_cut" {
            versions::cut(&operands, own_version)
        } else {
            versions::replace_separators(&operands, own_version)
        })
    }
}
