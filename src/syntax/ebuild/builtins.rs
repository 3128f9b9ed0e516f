//! Simple commands: assignments, and the few commands whose outcome is understood.

use foldhash::HashMap;

use super::expansion::ExpansionMode;
use super::numbers::{compare_numbers, compare_versions};
use super::reader::{Abandoned, Flow, Followed, Reader, SUCCESS};
use super::text::GAP;
use crate::syntax::shell::{
    Assigned, AssignedValue, Assignment, Effects, Simple, has_brace, is_declaration, is_name,
    literal,
};

impl Reader<'_> {
    pub(crate) fn run_simple(&mut self, simple: &Simple) -> Followed<Flow> {
        let Some(first) = simple.words.first() else {
            let mut has_gap = false;
            for assignment in &simple.assignments {
                self.assign(assignment)?;
                has_gap |= self
                    .variables
                    .get(&assignment.name)
                    .last()
                    .is_some_and(|last| last.contains(GAP));
            }
            // A command substitution gives the assignment its status.
            return Ok(if has_gap { Flow::Next(None) } else { SUCCESS });
        };
        if literal(first).is_some_and(is_declaration) {
            return self.declare(simple);
        }
        let fields = self.expand_to_fields(&simple.words)?;
        // An assignment before a command lasts only while the command runs, unless the command expands to nothing.
        let mut temporary = Effects::default();
        for assignment in &simple.assignments {
            temporary.add_assignment(assignment);
        }
        if !simple.assignments.is_empty() {
            self.forget(&temporary)?;
        }
        let words: Vec<&str> = fields.iter().map(String::as_str).collect();
        let are_known = words.iter().all(|word| !word.contains(GAP));
        let status = match words[..] {
            [name, ..] if self.is_function(name) => {
                return self.forget(&Effects {
                    calls: vec![name.into()],
                    ..Effects::default()
                });
            }
            [] | [":" | "true", ..] => Some(true),
            ["false", ..] => Some(false),
            // An old copy of an eclass dies on a new EAPI. Read on, since the rest still shows what the eclass sets.
            ["die", ..] if !self.open_eclasses.is_empty() => Some(true),
            ["die" | "exit", ..] => return Err(Abandoned),
            ["break"] => return Ok(Flow::Break),
            ["continue"] => return Ok(Flow::Continue),
            ["return", ..] => return Ok(Flow::Return),
            ["inherit", ref names @ ..] => {
                self.shadowed.push(HashMap::default());
                for name in names {
                    self.inherit(name)?;
                }
                for (name, outer) in self.shadowed.pop().unwrap_or_default() {
                    self.variables.restore(&name, outer);
                }
                Some(true)
            }
            ["unset", ref names @ ..] if names.iter().all(|name| is_name(name)) => {
                for name in names {
                    self.variables.take(name);
                }
                Some(true)
            }
            ["has", needle, ref list @ ..] if are_known => Some(list.contains(&needle)),
            ["ver_test", operator, right] if are_known => {
                compare_versions(self.variables.first("PVR"), operator, right)
            }
            ["ver_test", left, operator, right] if are_known => {
                compare_versions(left, operator, right)
            }
            ["test", ref operands @ ..] | ["[", ref operands @ .., "]"] if are_known => {
                test(operands)
            }
            _ => return self.forget(&Effects::of_simple(simple)),
        };
        Ok(Flow::Next(status))
    }

    fn assign(&mut self, assignment: &Assignment) -> Followed<()> {
        let Assignment {
            name,
            appends,
            value,
        } = assignment;
        match value {
            AssignedValue::Text(word) => {
                self.note_assignment(name, std::slice::from_ref(word))?;
                let mut text = self.expand(word, ExpansionMode::Text)?;
                if *appends {
                    text.insert_str(0, self.variables.first(name));
                    self.spend(text.len())?;
                }
                self.variables.set_first(name, text);
            }
            AssignedValue::Array(words) => {
                self.note_assignment(name, words)?;
                let new = self.expand_to_fields(words)?;
                let mut elements = if *appends {
                    self.variables.take(name)
                } else {
                    Vec::new()
                };
                for field in new {
                    // What follows a gap may be in a later element than what precedes it.
                    match field.split_once(GAP) {
                        Some((start, end)) if !end.is_empty() => {
                            elements.extend([format!("{start}{GAP}"), format!("{GAP}{end}")]);
                        }
                        _ => elements.push(field),
                    }
                }
                self.variables.set(name, elements);
            }
            AssignedValue::Indexed => {
                self.forget(&Effects::assigning(std::slice::from_ref(name)))?;
            }
        }
        Ok(())
    }

    /// An eclass is sourced inside the function `inherit`, so the variables that it declares are local to `inherit`.
    fn make_local(&mut self, simple: &Simple, operands: &[Option<&str>]) -> Followed<()> {
        let is_option = |text: &&str| text.starts_with('-');
        let mut options = operands.iter().flatten().copied().filter(is_option);
        if self.shadowed.is_empty()
            || matches!(literal(&simple.words[0]), Some("export" | "readonly"))
            || options.any(|option| option.contains(['g', 'p', 'f', 'F']))
        {
            return Ok(());
        }
        for name in operands.iter().flatten().filter(|text| is_name(text)) {
            if self.shadow(name)? {
                self.variables.take(name);
            }
        }
        for assignment in &simple.assignments {
            // `declare x=$x` reads the outer variable, but `declare x+=…` starts from an empty value.
            if self.shadow(&assignment.name)? && assignment.appends {
                self.variables.take(&assignment.name);
            }
        }
        Ok(())
    }

    /// Saves a variable's value, to restore it when the running `inherit` ends. Returns whether this call saved it.
    fn shadow(&mut self, name: &str) -> Followed<bool> {
        self.spend(self.variables.get(name).iter().map(String::len).sum())?;
        // `inherit` itself keeps each eclass's `IUSE` apart.
        match self.shadowed.last_mut() {
            Some(locals) if name != "IUSE" && !locals.contains_key(name) => {
                locals.insert(name.into(), self.variables.shadow(name));
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// Runs `declare` or a similar builtin. Ebuilds are sourced in a function, where `local` is valid too.
    fn declare(&mut self, simple: &Simple) -> Followed<Flow> {
        let operands: Vec<Option<&str>> =
            simple.words[1..].iter().map(|word| literal(word)).collect();
        let is_harmless_option = |text: &str| {
            text.strip_prefix('-')
                .is_some_and(|letters| letters.chars().all(|letter| "agrx".contains(letter)))
        };
        let is_plain = operands
            .iter()
            .all(|operand| operand.is_some_and(|text| is_name(text) || is_harmless_option(text)));
        // Bash expands all operands, including their braces, before it assigns the first.
        let has_braces = simple.assignments.iter().any(
            |assignment| matches!(&assignment.value, AssignedValue::Text(word) if has_brace(word)),
        );
        self.make_local(simple, &operands)?;
        if is_plain && !has_braces && simple.assignments.len() <= 1 {
            for assignment in &simple.assignments {
                self.assign(assignment)?;
            }
            let is_read_only = literal(&simple.words[0]) == Some("readonly")
                || operands
                    .iter()
                    .flatten()
                    .any(|text| text.starts_with('-') && text.contains('r'));
            if is_read_only {
                for name in simple.declared_names() {
                    self.variables.make_read_only(name);
                }
            }
            return Ok(SUCCESS);
        }
        let is_query = operands
            .iter()
            .flatten()
            .any(|text| matches!(*text, "-p" | "-f" | "-F"));
        if !is_plain && !is_query {
            for name in simple.declared_names() {
                self.variables.forget(name, Assigned::WithAttribute);
            }
        }
        self.forget(&Effects::of_simple(simple))
    }
}

/// `[ … ]`, in its short forms.
fn test(operands: &[&str]) -> Option<bool> {
    match *operands {
        [] => Some(false),
        [text] | ["-n", text] => Some(!text.is_empty()),
        ["-z" | "!", text] => Some(text.is_empty()),
        [left, "=" | "==", right] => Some(left == right),
        [left, "!=", right] => Some(left != right),
        [left, operator, right] => compare_numbers(left, operator, right),
        _ => None,
    }
}
