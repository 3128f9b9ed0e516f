//! The engine's loop for masks, and the guard that no rule changes what is masked.

use std::cell::OnceCell;

use super::draft::Draft;
use super::session::{self, Failure, Session};
use super::{Job, Outcome};
use crate::fix::Findings;
use crate::repo::FactsError;
use crate::repo::history::Blame;
use crate::rules::mask::shared::{History, Mask};
use crate::rules::{Check, Rule};
use crate::syntax::SyntaxError;
use crate::syntax::atom::Atom;
use crate::syntax::encoding::Encoding;
use crate::syntax::mask::{self, Line, MaskFile};

pub(crate) fn run<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let rules = job.rules();
    let draft = Draft::new(String::from_utf8_lossy(bytes), Encoding::Utf8);
    session::run(job, bytes, draft, |session, draft| {
        if rules.is_empty() {
            return Ok(());
        }
        require_utf8(bytes).map_err(Failure::Unreadable)?;
        settle(session, draft, &rules, job)
    })
}

fn require_utf8(bytes: &[u8]) -> Result<(), SyntaxError> {
    let Err(error) = std::str::from_utf8(bytes) else {
        return Ok(());
    };
    let offset = error.valid_up_to();
    let problem = format!("byte 0x{:02X} is not UTF-8", bytes[offset]);
    Err(SyntaxError::new(offset, problem).help("save the file as UTF-8"))
}

fn settle(
    session: &mut Session,
    draft: &mut Draft,
    rules: &[&'static Rule],
    job: Job,
) -> Result<(), Failure> {
    let blame = OnceCell::new();
    loop {
        let file = match mask::parse(draft.text()) {
            Ok(file) => file,
            Err(error) if draft.passes() == 0 => return Err(Failure::Unreadable(error)),
            Err(error) => {
                let problem = error.message.problem;
                return Err(Failure::Bug(format!(
                    "would make the file unreadable ({problem})"
                )));
            }
        };
        let history: History =
            &|offset| match blame.get_or_init(|| Blame::of(job.root, job.path, &draft.original)) {
                Ok(blame) => Ok(blame.at(draft.original_offset(offset))),
                Err(error) => Err(error.clone()),
            };
        let mask = Mask {
            file: &file,
            context: job.context(),
            history: job.settings.options.uses_history.then_some(history),
        };
        let pass = session.run_rules(draft, rules, &|rule, findings| {
            if let Check::Mask(check) = rule.check {
                let ignored = job.settings.ignored_entries(job.path, rule);
                // A merged finding could not be told apart by its entry.
                if ignored.is_empty() {
                    *findings = Findings::with_flood_limit();
                }
                check(&mask, findings)?;
                findings.list_floods();
                drop_ignored(&file, &ignored, findings);
            }
            Ok(())
        })?;
        let Some(pass) = pass else { return Ok(()) };
        session.apply(draft, pass)?;
        if !effective_lines(&draft.original).eq(effective_lines(draft.text())) {
            return Err(Failure::Bug(
                "would change which packages are masked".into(),
            ));
        }
    }
}

/// The lines that a package manager acts on. On purpose, this shares no code with the parser.
fn effective_lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim_start_matches('\u{feff}')
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// Drops the findings, and so the fixes, in the entries that `[per-path-ignore]` names.
fn drop_ignored(file: &MaskFile, packages: &[&str], findings: &mut Findings) {
    if packages.is_empty() {
        return;
    }
    let mut ignored = Vec::new();
    for entry in &file.entries {
        if file
            .list(entry)
            .iter()
            .any(|line| names_any(line, packages))
        {
            ignored.push(file.span(entry.comment.start..entry.list.end));
        }
    }
    findings
        .list
        .retain(|finding| !ignored.iter().any(|span| span.contains(finding.span.start)));
}

fn names_any(line: &Line, packages: &[&str]) -> bool {
    let first_word = line.content.split_whitespace().next().unwrap_or_default();
    let written = first_word.trim_start_matches('-');
    let without_repository = written.split("::").next().unwrap_or_default();
    packages.contains(&written)
        || Atom::parse_loosely(without_repository).is_ok_and(|atom| packages.contains(&atom.name))
}

#[cfg(test)]
mod tests {
    use super::effective_lines;

    #[test]
    fn the_guard_lets_only_comments_and_white_space_change() {
        let before = effective_lines("\u{feff}# why\r\n a/b \r\n-c/d\r\n").collect::<Vec<_>>();
        assert_eq!(before, ["a/b", "-c/d"]);
        for after in [
            "a/b\n",
            "-c/d\na/b\n",
            "a/b\nc/d\n",
            "a/b\n# -c/d\n",
            "why\na/b\n-c/d\n",
            "a/b\n-c/d\n# x\re/f\n",
        ] {
            assert_ne!(
                effective_lines(after).collect::<Vec<_>>(),
                before,
                "{after}"
            );
        }
    }
}
