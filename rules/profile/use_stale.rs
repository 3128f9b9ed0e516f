use foldhash::HashMap;

use super::shared::atom_of;
use crate::analysis::usage::Usage;
use crate::facts::ebuilds::Ebuild;
use crate::facts::{Fact, FactsError};
use crate::fix::mask::remove_words;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::is_flag_name;
use crate::syntax::mask::{Entry, Line, LineForm, Word};
use crate::view::mask::Mask;

pub(crate) static RULE: Rule = Rule {
    name: "use-stale",
    subject: "profile lines with outdated USE flags",
    is_default: false,
    has_fixes: true,
    check: Check::Profile(check),
    reads: &[
        Fact::Packages,
        Fact::Ebuilds,
        Fact::GlobalFlags,
        Fact::Profiles,
    ],
    explanation: "\
Reports a USE flag in `package.use`, `package.use.mask` or a similar file if no ebuild of the package
has the flag. Like `ebuild-unused-flag`, the rule reports a flag only if glepfix is sure that no
ebuild or eclass adds the flag. The unsafe fix deletes the flag, and any line or entry that becomes
empty. The rule reports nothing if a master is missing.

Architecture flags, `IUSE_IMPLICIT` and the values of `USE_EXPAND_IMPLICIT` count as flags of every
package. The rule skips profiles with a parent in another repository.",
    why: "\
The setting has no effect. If the flag was renamed, the new flag is not masked or forced.",
    reference: r#"PMS, "Profiles""#,
    example: Example::WithEbuild {
        ebuild: r#"
IUSE="+gui"
"#,
        example: &Example::InFile {
            path: "profiles/base/package.use.mask",
            example: &Example::Fixed {
                before: "app-misc/demo gui qt4",
                after: "app-misc/demo gui",
            },
        },
    },
};

static REMOVE: FixKind = FixKind::new("remove stale flags", Rank::Content);

fn check(mask: &Mask, findings: &mut Findings) -> Checked {
    let facts = mask.context.facts;
    let form = LineForm::SpecificationAndFlags;
    if mask.kind.line_form() != Some(form)
        || !facts.sees_all_packages()
        || facts.has_foreign_parent(mask.profile())?
    {
        return Ok(());
    }
    let syntax = facts.profile_syntax(mask.profile())?;
    let mut lines_by_package = HashMap::<&str, Vec<&Line>>::default();
    for line in mask.file.package_lines() {
        if let Some(atom) = atom_of(mask, line)
            && syntax.check_line(line, form).is_ok()
        {
            lines_by_package.entry(atom.name).or_default().push(line);
        }
    }
    // The stale flags of each line, keyed by the line's start offset.
    let mut stale = HashMap::default();
    for (package, lines) in lines_by_package {
        let known = facts.known_flags(package)?;
        let mut words = lines.iter().flat_map(|line| line.words());
        if words.all(|word| known.contains(word.name())) {
            continue;
        }

        let ebuilds = facts.all_ebuilds(package)?;
        // An empty ebuild is only a placeholder, and says nothing about the package's flags.
        let is_stand_in = |ebuild: &Ebuild| ebuild.source.trim().is_empty();
        if let Some(usage) = Usage::of(&ebuilds)
            && !ebuilds.iter().any(is_stand_in)
        {
            for line in lines {
                stale.insert(line.whole.start, stale_words(mask, line, &usage)?);
            }
        }
    }
    stale.retain(|_, words| !words.is_empty());
    for entry in &mask.file.entries {
        report(mask, entry, &stale, findings);
    }
    Ok(())
}

fn stale_words<'a>(
    mask: &Mask,
    line: &Line<'a>,
    usage: &Usage,
) -> Result<Vec<Word<'a>>, FactsError> {
    let facts = mask.context.facts;
    let mut words = Vec::new();
    for word in line.words() {
        let flag = word.name();
        if is_flag_name(flag) && usage.surely_lacks(flag, facts)? {
            words.push(word);
        }
    }
    if let Some(atom) = atom_of(mask, line)
        && !words.is_empty()
        && facts.holder_of(&atom)?.is_none()
    {
        words.clear();
    }
    Ok(words)
}

fn report(mask: &Mask, entry: &Entry, stale: &HashMap<usize, Vec<Word>>, findings: &mut Findings) {
    let words_of = |line: &Line| stale.get(&line.whole.start).map_or(&[][..], Vec::as_slice);
    let mut lines = mask
        .file
        .packages(entry)
        .map(|(_, line)| line)
        .filter(|line| !words_of(line).is_empty())
        .peekable();
    let Some(first) = lines.peek() else {
        return;
    };
    mask.context.facts.note_masters();
    let removal = remove_words(mask.file, entry, &|line, word| {
        words_of(line)
            .binary_search_by_key(&word.span, |stale| stale.span)
            .is_ok()
    });
    let fix = Fix::unsafe_edits(&REMOVE, removal.edits).declaring(removal.changes);
    let fix = findings.share(fix.detail(format!(
        "remove the flags that {} does not have",
        first.subject()
    )));
    for line in lines {
        let package = line.package().unwrap_or_default();
        for word in words_of(line) {
            findings
                .warning(
                    word.span,
                    format!("no ebuild of {package} has the flag `{}`", word.name()),
                )
                .subject(word.name())
                .help_to_run(
                    "correct the flag's name, or run",
                    mask.drop_with(&[line.subject(), "--flag", word.text]),
                )
                .shared_fix(fix);
        }
    }
}
