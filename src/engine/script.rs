//! The engine's loop for ebuilds, eclasses and sets, and its guard: the text differs only by the
//! names that the fixes declare.

use super::session::{self, Failure};
use super::{Job, Origin, Outcome, UserEdit};
use crate::facts::{Fact, FactsError};
use crate::files::target::ScriptKind;
use crate::fix::Renaming;
use crate::rules::Check;
use crate::syntax::SyntaxError;
use crate::view::script::Script;

pub(crate) fn run<'a>(
    bytes: &'a [u8],
    kind: ScriptKind,
    job: Job,
) -> Result<Outcome<'a>, FactsError> {
    let rules = job.rules();
    session::run_on_any_bytes(job, bytes, |session, working| {
        if kind != ScriptKind::Set {
            require_line_feeds(working.text()).map_err(Failure::Unreadable)?;
        }
        loop {
            let script = |reads| Script {
                text: working.text(),
                path: job.path,
                kind,
                context: job.context(reads),
            };
            let pass = if let Some(UserEdit::Script(edit)) = job.edit {
                session.run_alone(working, Origin::Edit(edit.name()), |findings| {
                    edit.propose(&script(&[Fact::OwnEbuilds]), findings)
                })?
            } else {
                session.run_rules(working, &rules, &mut |rule, findings| match rule.check {
                    Check::Script(check) => check(&script(rule.reads), findings),
                    _ => Ok(()),
                })?
            };
            let Some(mut pass) = pass else { return Ok(()) };
            let before = working.text().to_owned();
            let declared = std::mem::take(&mut pass.renamings);
            session.apply(working, pass)?;
            if !differs_only_by(&before, working.text(), &declared) {
                return Err(Failure::Bug(
                    "would change more than the names of packages".into(),
                ));
            }
        }
    })
}

/// To bash, such a file is one line, and all after its first `#` is a comment.
fn require_line_feeds(text: &str) -> Result<(), SyntaxError> {
    match text.trim_end().find('\r') {
        Some(offset) if !text.contains('\n') => Err(SyntaxError::new(
            offset,
            "the lines end in a carriage return alone, which bash does not read as a line end",
        )
        .help("save the file with Unix line ends")),
        _ => Ok(()),
    }
}

/// On purpose, this shares no code with the search for references.
fn differs_only_by(before: &str, after: &str, declared: &[Renaming]) -> bool {
    let old_lines: Vec<&str> = before.split('\n').collect();
    let new_lines: Vec<&str> = after.split('\n').collect();
    old_lines.len() == new_lines.len()
        && std::iter::zip(old_lines, new_lines)
            .all(|(old, new)| old == new || line_differs_only_by(old, new, declared))
}

fn line_differs_only_by(before: &str, after: &str, declared: &[Renaming]) -> bool {
    let ends_word =
        |character: char| !character.is_ascii_alphanumeric() && !"+_./-".contains(character);
    let is_declared = |old_word: &str, new_word: &str| {
        declared
            .iter()
            .any(|Renaming { old, new }| old_word.replacen(old, new, 1) == new_word)
    };
    let mut new_words = after.split_inclusive(ends_word);
    let are_equal = before.split_inclusive(ends_word).all(|old_word| {
        new_words
            .next()
            .is_some_and(|new_word| old_word == new_word || is_declared(old_word, new_word))
    });
    are_equal && new_words.next().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_declared_name_may_change() {
        let declared = [Renaming {
            old: "a/b".into(),
            new: "c/d".into(),
        }];
        assert!(differs_only_by(">=a/b-1 a/b\n", ">=c/d-1 a/b\n", &declared));
        for after in [
            ">=c/d-2 a/b\n",
            ">=c/e-1 a/b\n",
            ">c/d-1 a/b\n",
            ">=c/d-1 a/b",
            ">=c/d-1 a/b\n\n",
        ] {
            assert!(
                !differs_only_by(">=a/b-1 a/b\n", after, &declared),
                "{after}"
            );
        }
    }
}
