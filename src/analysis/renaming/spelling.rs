//! Replaces each expansion of the package's name with the literal old name, in a way that is right for any version.

use foldhash::HashMap;

use super::ebuild::{Kept, NameDoubt, RenamedEbuild, ScriptLine};
use super::expansions::{self, Expansion};
use super::rewriting::KEEP_MEANING;
use crate::fix::{Edit, Fix};
use crate::messages::Message;
use crate::syntax::ebuild::GlobalScope;
use crate::syntax::position::Locator;
use crate::syntax::references;
use crate::syntax::shell::leading_name;
use crate::syntax::version::Version;

/// Together, these versions cover every part that a version can have.
const SAMPLE_VERSIONS: [&str; 4] = [
    "1",
    "1.22.333",
    "4.5b_alpha6_beta7_pre8-r1",
    "9.0_rc1_p20240309",
];

/// The `causes` of the result are the lines that expand the name.
pub(super) fn spell_out(ebuild: &RenamedEbuild) -> Kept {
    let rewriting = ebuild.with_own_category();
    let source = &rewriting.text;
    // An atom with which the package names itself should get the new name.
    let followed = expansions::own_specifications(source, ebuild.new);
    let has_eval = ebuild.find_line_with("eval").is_some();
    let asks_for_version = ebuild.find_line_with("best_version").is_some() && !followed.is_empty();
    let mut locator = Locator::new(source);
    let mut spellings = HashMap::default();
    let mut causes = Vec::new();
    let mut doubts = Vec::new();
    let mut fixes = Vec::new();
    for expansion in expansions::that_change(source, ebuild.old, ebuild.new) {
        if expansions::is_in_any(&followed, expansion.span.start)
            || tells_user_of_package(source, &expansion)
            || !(expansion.state.expands || has_eval)
        {
            continue;
        }
        let written = expansion.span.of(source);
        let line = ScriptLine::of_ebuild(locator.locate(expansion.span.start).line);
        causes.push(line.clone());
        if asks_for_version && references::is_version_prefix(source, expansion.span) {
            let message = Message::new(format!(
                "a bash pattern seems to remove `{written}-` from the output of `best_version`; after the move, it would not match"
            ))
            .help("change the pattern first, so that it does not depend on the name");
            doubts.push(NameDoubt {
                line: line.clone(),
                message,
            });
        }
        let spelling = spellings
            .entry(written)
            .or_insert_with(|| spelling(ebuild, &expansion, written));
        if let Some(spelling) = spelling
            .as_ref()
            .filter(|_| can_be_replaced(source, &expansion))
        {
            if may_name_documentation(source, &expansion) {
                let message = Message::new(format!(
                    "cannot tell whether `{written}` means the documentation directory here, which the move renames"
                ))
                .help(
                    "if you mean the documentation directory, write `doc/${PF}`; otherwise \
                     write the old name",
                );
                doubts.push(NameDoubt { line, message });
            }
            fixes.push(
                Fix::safe_edits(
                    &KEEP_MEANING,
                    [Edit::replace(expansion.span, spelling.as_str())],
                )
                .renaming(written, spelling),
            );
        } else {
            let message = Message::new(format!(
                "glepfix cannot replace `{written}` with the old name"
            ))
            .help("write the old name there by hand first");
            doubts.push(NameDoubt { line, message });
        }
    }
    Kept {
        rewriting: rewriting.then(fixes),
        causes,
        doubts,
    }
}

/// `word`, with each expansion of the package's name replaced by the old name.
pub(super) fn spell_word(ebuild: &RenamedEbuild, word: &str) -> String {
    let word_as_ebuild = RenamedEbuild {
        text: word,
        ..*ebuild
    };
    spell_out(&word_as_ebuild).rewriting.text
}

/// Whether a message names the package to install, or its documentation. Both get the new name.
fn tells_user_of_package(source: &str, expansion: &Expansion) -> bool {
    if !expansion.state.role.is_prose() || !expansion.operation.is_empty() {
        return false;
    }
    let start = expansion.span.start;
    let word = expansions::word_before(source, start);
    let operator = word.trim_matches(['"', '\'', '\\', '`']);
    let is_atom = matches!(operator, "=" | "~" | ">=" | "<=");
    let is_documentation = expansion.variable == "P"
        && word.ends_with("doc/")
        && !expansions::is_outside_documentation(word);
    let mut earlier_words = source[..start - word.len()].split_whitespace().rev();
    let command = earlier_words.find(|word| !word.starts_with('-'));
    let is_emerged = operator.is_empty()
        && command.is_some_and(|command| command.ends_with("emerge"))
        && !source[expansion.span.end..].starts_with(['-', '_']);
    is_atom || is_documentation || is_emerged
}

fn can_be_replaced(source: &str, expansion: &Expansion) -> bool {
    // Directly after `$NAME`, the literal text would become part of the variable's name.
    let before = expansions::word_before(source, expansion.span.start);
    let is_after_bare_variable = before
        .trim_end_matches(|character: char| character.is_ascii_alphanumeric() || character == '_')
        .ends_with('$');
    expansion.state.expands && !is_after_bare_variable
}

/// Whether the expansion may name the documentation directory. That directory is `${PF}`, which is seldom used for
/// anything else, and which equals `${P}` if there is no revision.
fn may_name_documentation(source: &str, expansion: &Expansion) -> bool {
    let before = expansions::word_before(source, expansion.span.start).trim_end_matches('"');
    let after = source[expansion.span.end..].trim_start_matches('"');
    let names_file =
        after.starts_with(['.', '-', '_']) || expansions::is_outside_documentation(before);
    !expansion.state.role.is_prose()
        && match expansion.variable {
            "P" => before.ends_with("share/doc/"),
            "PF" => !names_file,
            _ => false,
        }
}

fn spelling(ebuild: &RenamedEbuild, expansion: &Expansion, written: &str) -> Option<String> {
    let operation = expansion.operation;
    let mut inner_variables = operation
        .split('$')
        .skip(1)
        .map(|rest| leading_name(rest.trim_start_matches('{')));
    if !inner_variables.all(|name| matches!(name, "P" | "PN" | "PV" | "PF" | "PVR" | "CATEGORY")) {
        return None;
    }
    let value_of = |word: &str, version: Version| {
        let scope = GlobalScope::of("", ebuild.old.with_version(version), &|_| None, &[word])?;
        scope.words.first()?.known().map(String::from)
    };
    let value = value_of(written, ebuild.old.version)?;

    let version = if expansion.variable == "PF" {
        "PVR"
    } else {
        "PV"
    };
    let mut endings = vec![format!("${{{version}}}"), String::new()];
    if !operation.is_empty() && !operation.contains('$') {
        // An operation that leaves the name as it is must be meant for the version.
        let is_for_version = value.starts_with(&format!("{}-", ebuild.old.package));
        endings.insert(
            usize::from(!is_for_version),
            format!("${{{version}{operation}}}"),
        );
    }
    let mut versions: Vec<Version> = SAMPLE_VERSIONS
        .into_iter()
        .filter_map(Version::parse)
        .collect();
    if !operation.is_empty() {
        versions.extend(ebuild.versions);
    }
    endings.into_iter().find_map(|ending| {
        let name = value.strip_suffix(&value_of(&ending, ebuild.old.version)?)?;
        let spelling = format!("{name}{ending}");
        let agrees = |&version: &Version| {
            value_of(written, version)
                .is_some_and(|value| Some(value) == value_of(&spelling, version))
        };
        // Other characters might need quotes, and an empty replacement might remove a whole word.
        let is_plain = !spelling.is_empty()
            && name
                .chars()
                .all(|character| character.is_ascii_alphanumeric() || "+_-./".contains(character));
        (is_plain && versions.iter().all(agrees)).then_some(spelling)
    })
}
