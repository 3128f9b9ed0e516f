//! Expands `${…}`.

use super::expansion::{ExpansionMode, Output, Quoting};
use super::numbers::number;
use super::pattern::Pattern;
use super::reader::{Followed, Reader};
use super::text::{self, GAP};
use crate::syntax::shell::{Effects, Fallback, Index, Operation, Parameter, Part, ShellWord};

impl Reader<'_> {
    pub(crate) fn expand_parameter(
        &mut self,
        parameter: &Parameter,
        quoting: Quoting,
        output: &mut Output,
    ) -> Followed<()> {
        let selected = self.select(parameter);
        self.spend(selected.iter().map(|element| element.len() + 32).sum())?;
        let elements = match &parameter.operation {
            Operation::None => Some(selected),
            Operation::Fallback {
                kind,
                empty_counts_as_unset,
                word,
            } => {
                let is_unset = match text::is_empty(&selected.join(" ")) {
                    Some(true) => Some(*empty_counts_as_unset || selected.is_empty()),
                    other => other,
                };
                match (is_unset, kind) {
                    (Some(true), Fallback::Default) | (Some(false), Fallback::Alternative) => {
                        output.push("", quoting);
                        return self.expand_into(word, quoting, output);
                    }
                    (Some(false), _) => Some(selected),
                    (Some(true), Fallback::Alternative) if parameter.index != Index::Each => {
                        Some(Vec::new())
                    }
                    (Some(true), Fallback::Assign) if parameter.index == Index::At(0) => {
                        let text = self.expand(word, ExpansionMode::Text)?;
                        self.note_assignment(&parameter.name, std::slice::from_ref(word))?;
                        self.variables.set_first(&parameter.name, text.clone());
                        Some(vec![text])
                    }
                    _ => {
                        let mut effects = Effects::default();
                        effects.add_word(&[Part::Parameter(Box::new(parameter.clone()))]);
                        self.forget(&effects)?;
                        None
                    }
                }
            }
            // Beyond ASCII, the result depends on the locale.
            _ if selected
                .iter()
                .any(|element| element.contains(GAP) || !element.is_ascii()) =>
            {
                None
            }
            _ => self.operate(parameter, selected)?,
        };
        let Some(elements) = elements else {
            output.push_gap();
            return Ok(());
        };
        if parameter.index != Index::Each {
            return self.push(&elements.join(" "), quoting, output);
        }
        for (index, element) in elements.iter().enumerate() {
            if index > 0 {
                output.separate();
            }
            self.push(element, quoting, output)?;
        }
        Ok(())
    }

    /// The elements that the parameter's index selects. Empty if they are unset.
    fn select(&self, parameter: &Parameter) -> Vec<String> {
        let elements = self.variables.get(&parameter.name);
        match parameter.index {
            Index::Joined if !self.variables.has_usual_separators() => vec![GAP.into()],
            Index::Each | Index::Joined => elements.into(),
            // A gap may represent any number of elements, so the later indexes are not known.
            Index::At(index)
                if index > 0
                    && elements
                        .iter()
                        .take(index + 1)
                        .any(|element| element.contains(GAP)) =>
            {
                vec![GAP.into()]
            }
            Index::At(index) => Vec::from_iter(elements.get(index).cloned()),
        }
    }

    /// Applies the parameter's operation to `elements`, which must be ASCII and have no gaps. `None` if the result is
    /// not known.
    fn operate(
        &mut self,
        parameter: &Parameter,
        mut elements: Vec<String>,
    ) -> Followed<Option<Vec<String>>> {
        let is_whole_array = !matches!(parameter.index, Index::At(_));
        let squared_size = elements
            .iter()
            .map(|element| (element.len() + 1).pow(2))
            .sum::<usize>();
        let size = elements
            .iter()
            .map(|element| element.len() + 1)
            .sum::<usize>();
        match &parameter.operation {
            Operation::Length => {
                let length = if is_whole_array {
                    elements.len()
                } else {
                    elements.concat().len()
                };
                elements = vec![length.to_string()];
            }
            Operation::ChangeCase {
                to_upper,
                is_for_all,
            } => {
                for element in &mut elements {
                    let end = if *is_for_all {
                        element.len()
                    } else {
                        element.len().min(1)
                    };
                    if *to_upper {
                        element[..end].make_ascii_uppercase();
                    } else {
                        element[..end].make_ascii_lowercase();
                    }
                }
            }
            Operation::Trim {
                side,
                is_greedy,
                pattern,
            } => {
                let Some(pattern) = self.pattern(pattern)? else {
                    return Ok(None);
                };
                self.spend(pattern.len().saturating_mul(if pattern.has_star() {
                    squared_size
                } else {
                    size
                }))?;
                for element in &mut elements {
                    *element = pattern.trim(element, *side, *is_greedy).into();
                }
            }
            Operation::Replace {
                place,
                pattern,
                replacement,
            } => {
                let pattern = self.pattern(pattern)?;
                let replacement = self.expand(replacement, ExpansionMode::Text)?;
                // The result depends on the version of bash if the replacement has `&` or `\`, or if the variable is
                // unset and the pattern matches an empty text.
                let Some(pattern) = pattern else {
                    return Ok(None);
                };
                if replacement.contains(['&', '\\', GAP])
                    || (elements.is_empty() && !is_whole_array && pattern.matches(""))
                {
                    return Ok(None);
                }
                let comparisons = if pattern.has_star() {
                    size.saturating_mul(squared_size) / 4
                } else {
                    size
                };
                self.spend(
                    pattern
                        .len()
                        .saturating_mul(comparisons)
                        .saturating_add(size * replacement.len()),
                )?;
                for element in &mut elements {
                    *element = pattern.replace(element, *place, &replacement);
                }
            }
            Operation::Slice { offset, length } if !is_whole_array => {
                let text = elements.concat();
                let offset = self.expand(offset, ExpansionMode::Text)?;
                let length = length
                    .as_ref()
                    .map(|length| self.expand(length, ExpansionMode::Text))
                    .transpose()?;
                return Ok(slice(&text, &offset, length.as_deref()).map(|part| vec![part.into()]));
            }
            Operation::Slice { .. } | Operation::None | Operation::Fallback { .. } => {
                return Ok(None);
            }
        }
        Ok(Some(elements))
    }

    fn pattern(&mut self, word: &ShellWord) -> Followed<Option<Pattern>> {
        Ok(Pattern::parse(&self.expand(word, ExpansionMode::Pattern)?))
    }
}

/// A negative number counts from the end.
fn slice<'a>(text: &'a str, offset: &str, length: Option<&str>) -> Option<&'a str> {
    let size = i64::try_from(text.len()).ok()?;
    let offset = if offset.is_empty() {
        0
    } else {
        number(offset)?
    };
    let start = if offset < 0 {
        size + offset
    } else {
        offset.min(size)
    };
    let end = match length.map(number) {
        None => size,
        Some(Some(length)) if length < 0 => size + length,
        Some(length) => start.saturating_add(length?).min(size),
    };
    text.get(usize::try_from(start).ok()?..usize::try_from(end).ok()?)
}
