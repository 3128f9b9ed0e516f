//! The engine's loop for masks, and the guard that no rule changes what is masked.

use std::cell::OnceCell;

use super::session::{Draft, Session};
use super::{Job, Outcome};
use crate::fix::Findings;
use crate::repo::FactsError;
use crate::repo::history::Blame;
use crate::rules::support::mask::{History, Mask};
use crate::rules::{Check, mask_layout};
use crate::syntax::atom::Atom;
use crate::syntax::encoding::Encoding;
use crate::syntax::mask::{self, MaskFile};

pub fn run<'a>(bytes: &'a [u8], job: Job) -> Result<Outcome<'a>, FactsError> {
    let mut session = Session::new(job);
    let unreadable = mask_layout::RULE.name;
    let text = match std::str::from_utf8(bytes) {
        _ if !session.has_rules() => "",
        Ok(text) => text,
        Err(error) => {
            let (offset, text) = (error.valid_up_to(), String::from_utf8_lossy(bytes));
            return Ok(Outcome::untouched(
                text,
                unreadable,
                offset,
                format!(
                    "byte 0x{:02X} is not UTF-8; save the file as UTF-8",
                    bytes[offset]
                ),
            ));
        }
    };
    let (mut draft, blame) = (Draft::new(text.into(), Encoding::Utf8), OnceCell::new());
    loop {
        let file = match mask::parse(draft.text()) {
            Ok(file) => file,
            Err(fault) if draft.is_edited() => {
                return Ok(Outcome::internal_error(text.into(), &fault.message));
            }
            Err(fault) => {
                return Ok(Outcome::untouched(
                    text.into(),
                    unreadable,
                    fault.offset,
                    fault.message,
                ));
            }
        };
        let ask_git = |offset| match blame.get_or_init(|| Blame::of(job.root, job.path, text)) {
            Ok(blame) => Ok(blame.at(draft.origin(offset))),
            Err(error) => Err(error.clone()),
        };
        let options = &job.settings.options;
        let mask = Mask {
            file: &file,
            options,
            history: options.uses_history.then_some(&ask_git as History),
        };
        let pass = session.next_pass(&draft, |rule, findings| {
            if let Check::Mask(check) = rule.check {
                check(&mask, findings)?;
                drop_ignored(
                    &file,
                    &job.settings.ignored_entries(job.path, rule),
                    findings,
                );
            }
            Ok(())
        })?;
        let Some(pass) = pass else {
            return Ok(session.finish(draft, bytes));
        };
        if let Err(cause) = session
            .apply(&mut draft, pass)
            .and_then(|()| guard(text, draft.text(), draft.culprit()))
        {
            return Ok(Outcome::internal_error(text.into(), &cause));
        }
    }
}

/// Reads both texts as a package manager does. On purpose, this shares no code with the parser or the rules.
fn guard(before: &str, after: &str, culprit: &str) -> Result<(), String> {
    let effective = |text| {
        str::trim_start_matches(text, '\u{feff}')
            .split(['\n', '\r'])
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
    };
    effective(before)
        .eq(effective(after))
        .then_some(())
        .ok_or_else(|| format!("`{culprit}` would change which packages are masked"))
}

/// Drops the findings, and so the fixes, in the entries that `[per-path-ignore]` names.
fn drop_ignored(file: &MaskFile, packages: &[&str], findings: &mut Findings) {
    if packages.is_empty() {
        return;
    }
    let is_named = |line: &mask::Line| {
        let written = line
            .content
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .trim_start_matches('-');
        packages.contains(&written)
            || Atom::parse_loosely(written.split("::").next().unwrap_or_default())
                .is_ok_and(|atom| packages.contains(&atom.name))
    };
    let spans: Vec<_> = file
        .entries
        .iter()
        .filter(|entry| file.list(entry).iter().any(is_named))
        .map(|entry| file.span(entry.comment.start..entry.list.end))
        .collect();
    findings.0.retain(|finding| {
        !spans
            .iter()
            .any(|span| (span.start..span.end).contains(&finding.span.start))
    });
}

#[cfg(test)]
mod tests {
    use super::guard;

    #[test]
    fn the_guard_lets_only_comments_and_white_space_change() {
        let before = "\u{feff}# why\r\n a/b \r\n-c/d\r\n";
        assert_eq!(guard(before, "# other\n\na/b\n-c/d\n", "rule"), Ok(()));
        for after in [
            "a/b\n",
            "-c/d\na/b\n",
            "a/b\nc/d\n",
            "a/b\n# -c/d\n",
            "why\na/b\n-c/d\n",
            "a/b\n-c/d\n# x\re/f\n",
        ] {
            assert_eq!(
                guard(before, after, "rule"),
                Err("`rule` would change which packages are masked".into()),
                "{after}"
            );
        }
    }
}
