//! The names that are written out in one file.

use std::collections::BTreeSet;
use std::path::Path;

use super::mention::{Mention, MentionForm, Need};
use super::wanted::WantedNames;
use crate::files::kind::FileKind;
use crate::syntax::SyntaxError;
use crate::syntax::ebuild::Identity;
use crate::syntax::mask::LineForm;
use crate::syntax::position::Locator;
use crate::syntax::references::{self, Purpose, Reference};
use crate::syntax::shell::require_line_feeds;
use crate::syntax::xml::{self, Node};

/// Each mention is `Written`, `UnknownForm` or `Unreadable`. If the file is a script, `in_script` has its references.
pub(super) fn mentions(
    path: &Path,
    kind: FileKind,
    text: &str,
    in_script: &[Reference],
    wanted: &WantedNames,
) -> Vec<Mention> {
    // In UTF-16, every other byte of a name is a NUL.
    if text.contains('\0') {
        let cause = "the file is in UTF-16 or contains NUL bytes";
        return unreadable(path, kind, &text.replace('\0', ""), cause, wanted);
    }
    let unparsed =
        |error: &SyntaxError| unreadable(path, kind, text, &error.message.problem, wanted);
    if is_code(kind)
        && let Err(error) = require_line_feeds(text)
    {
        return unparsed(&error);
    }
    let mut locator = Locator::new(text);
    let mut mentions = Vec::new();
    let mut add = |reference: &Reference| {
        if wanted.has(reference.name) {
            mentions.push(Mention {
                path: path.into(),
                line: locator.locate(reference.span.start).line,
                name: reference.name.into(),
                specification: Some(with_own_version(reference.specification, path)),
                form: MentionForm::Written(kind, reference.purpose),
                need: need_of(path, kind, text, reference),
            });
        }
    };
    match kind {
        FileKind::Metadata(_) => match xml::parse(text) {
            Ok(document) => {
                for (_, reference) in references::in_metadata(document.root()) {
                    add(&reference);
                }
                mentions.extend(hidden_in_markup(path, document.root(), wanted));
            }
            Err(error) => return unparsed(&error),
        },
        FileKind::Mask | FileKind::Sister(_) => match kind.parse_profile_file(text) {
            Ok(file) => references::in_profile_file(&file).iter().for_each(add),
            Err(error) => return unparsed(&error),
        },
        FileKind::Script(script) => {
            in_script.iter().for_each(add);
            if script.is_code() {
                mentions.extend(in_unknown_forms(path, text, in_script, wanted));
            }
        }
        FileKind::Projects | FileKind::Updates => {}
    }
    mentions
}

fn in_unknown_forms(
    path: &Path,
    text: &str,
    known: &[Reference],
    wanted: &WantedNames,
) -> Vec<Mention> {
    let mut locator = Locator::new(text);
    let mut mentions = Vec::new();
    for form in references::unknown_forms(text, known, &|name| wanted.has(name)) {
        let line = locator.locate(form.offset).line;
        mentions.push(Mention::possible(
            path,
            line,
            &form.name,
            MentionForm::UnknownForm,
        ));
    }
    mentions
}

/// Finds names with a character reference or other markup inside. No edit can replace such a name in place.
fn hidden_in_markup(path: &Path, root: Node, wanted: &WantedNames) -> Vec<Mention> {
    let mut locator = Locator::new(root.source());
    let mut mentions = Vec::new();
    for (element, name) in references::hidden_in_metadata(root) {
        if wanted.has(&name) {
            let line = locator.locate(element.span().start).line;
            let cause = "the name contains a character reference or other markup";
            mentions.push(unreadable_mention(path, line, &name, cause));
        }
    }
    mentions
}

fn is_code(kind: FileKind) -> bool {
    matches!(kind, FileKind::Script(script) if script.is_code())
}

fn unreadable(
    path: &Path,
    kind: FileKind,
    text: &str,
    cause: &str,
    wanted: &WantedNames,
) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        let mut names: BTreeSet<&str> = references::qualified_names(content)
            .filter(|name| wanted.has(name))
            .collect();
        if is_code(kind) {
            // Code may build a name from any of its words.
            for word in references::bare_names(content) {
                names.extend(wanted.named(word.of(content)));
            }
        }
        for name in names {
            mentions.push(unreadable_mention(path, line, name, cause));
        }
    }
    mentions
}

fn unreadable_mention(path: &Path, line: usize, name: &str, cause: &str) -> Mention {
    Mention::possible(path, line, name, MentionForm::Unreadable(cause.into()))
}

fn need_of(path: &Path, kind: FileKind, text: &str, reference: &Reference) -> Need {
    if is_code(kind) {
        return match reference.purpose {
            Purpose::Dependency => Need::Certain,
            Purpose::PathOrPackage => Need::Possible,
            Purpose::Blocker | Purpose::Query | Purpose::Message => Need::None,
        };
    }
    let is_system_set = kind.line_form() == Some(LineForm::SystemSet)
        || path.iter().any(|part| part == "packages.build");
    let is_undone = text[..reference.span.start]
        .trim_end_matches(['<', '>', '=', '~', '*'])
        .ends_with('-');
    if is_system_set && !is_undone {
        Need::Certain
    } else {
        Need::None
    }
}

fn with_own_version(specification: &str, path: &Path) -> String {
    let specification = specification.trim_end_matches(')');
    match Identity::of_path(path) {
        Some(own) => own.expand_version(specification),
        None => specification.into(),
    }
}
