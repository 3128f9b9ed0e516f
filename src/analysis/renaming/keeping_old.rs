//! `--pn old`: makes a renamed ebuild behave as it did under its old name.
//!
//! Every use of the name is checked: it must be replaced by the literal old name, overridden by a variable, or known to
//! be harmless. Comparing the variables afterwards is only a guard, since their unknown parts cannot be compared.

use std::collections::BTreeSet;

use super::ebuild::{Kept, NameDoubt, OldScope, RenamedEbuild, ScriptLine};
use super::{defaults, eclass_uses, spelling};
use crate::data::name_uses::{NAME_VARIABLES, REPLACING_SOURCE_DIRECTORY};
use crate::messages::Message;
use crate::syntax::ebuild::{Identity, Text, WORK_DIRECTORY};
use crate::syntax::references;

pub(crate) fn keep(ebuild: &RenamedEbuild) -> Kept {
    let Kept {
        mut rewriting,
        mut causes,
        mut doubts,
    } = spelling::spell_out(ebuild);
    let scopes = ebuild.old_scopes(&mut doubts);
    for needed in eclass_uses::judge(ebuild, &scopes, &mut doubts) {
        let passes = rewriting.passes.len();
        rewriting = defaults::with_variable(ebuild, &scopes, rewriting, needed.variable);
        causes.extend((rewriting.passes.len() > passes).then_some(needed.line));
    }

    if ebuild.old.package != ebuild.new.package {
        let is_right = |text: &str| {
            scopes.iter().all(|old| {
                old.scope.get("S").known().is_some() && differences(ebuild, old, text).is_empty()
            })
        };
        if scopes
            .iter()
            .any(|old| may_use_default_directory(ebuild, old, &rewriting.text))
        {
            rewriting = defaults::with_source_directory(ebuild, rewriting, &is_right);
            causes.push(ebuild.line_with(&["SRC_URI", "EGIT_REPO_URI", "inherit"]));
        }
        if let Some(number) = ebuild.find_line_with("domo") {
            let message = Message::new("the ebuild calls `domo`, which names the installed files after `${PN}`, so the move would rename them")
                .help("install the files with `newins` instead");
            doubts.push(NameDoubt {
                line: ScriptLine::of_ebuild(number),
                message,
            });
        }
    }
    doubts.extend(sourced_files(ebuild));

    // Any other doubt is most likely the cause of a difference.
    if doubts.is_empty() {
        let names: BTreeSet<String> = scopes
            .iter()
            .flat_map(|old| differences(ebuild, old, &rewriting.text))
            .collect();
        for name in names {
            let message = Message::new(format!("even with `--pn old`, {name} would have a different value after the move")).help(
                "first replace `${PN}` with the old package name in that assignment, or pass --pn new",
            );
            doubts.push(NameDoubt {
                line: ebuild.line_with(&[&name]),
                message,
            });
        }
    }
    Kept {
        rewriting,
        causes,
        doubts,
    }
}

/// A doubt for each line that sources a file from `FILESDIR`, because that file's code is not checked.
fn sourced_files(ebuild: &RenamedEbuild) -> Vec<NameDoubt> {
    let is_sourcing = |line: &str| {
        line.contains("FILESDIR") && matches!(line.split_whitespace().next(), Some("source" | "."))
    };
    let lines = (1..)
        .zip(ebuild.text.lines())
        .filter(|(_, line)| is_sourcing(line));
    let message = Message::new("the sourced file may use the package name")
        .help("check how that file uses the name");
    lines
        .map(|(number, _)| NameDoubt {
            line: ScriptLine::of_ebuild(number),
            message: message.clone(),
        })
        .collect()
}

fn has_use_for_directory(ebuild: &RenamedEbuild, old: &OldScope) -> bool {
    old.has_sources() || ebuild.text.contains("WORKDIR") || ebuild.text.contains("src_unpack")
}

/// Whether the default of `S`, which contains the package's name, may affect anything that matters.
fn may_use_default_directory(ebuild: &RenamedEbuild, old: &OldScope, text: &str) -> bool {
    let default = format!("{WORK_DIRECTORY}/{}-", ebuild.new.package);
    if let Some(new) = ebuild.new_scope(text, old.version)
        && differences(ebuild, old, text)
            .iter()
            .any(|name| name == "S" || new.get(name).with_gaps().contains(&default))
    {
        return true;
    }
    // If `S` has a gap, only its known start can show that the default was replaced.
    let directory = old.scope.get("S");
    let is_made_from_itself = text.lines().any(|line| {
        line.trim_start().starts_with("S=") && (line.contains("${S") || line.contains("$S"))
    });
    let is_unsure = directory.known().is_none()
        && (is_made_from_itself || !directory.with_gaps().starts_with(WORK_DIRECTORY));
    let is_replaced = |name: &&str| {
        old.eclasses.get(*name).is_some_and(|eclass| {
            eclass
                .as_ref()
                .is_none_or(|eclass| eclass.source().contains("S="))
        })
    };
    is_unsure
        && has_use_for_directory(ebuild, old)
        && !REPLACING_SOURCE_DIRECTORY.iter().any(is_replaced)
}

/// The variables whose value in `text`, under the new name, differs from their value in `old`.
fn differences(ebuild: &RenamedEbuild, old: &OldScope, text: &str) -> Vec<String> {
    let Some(new) = ebuild.new_scope(text, old.version) else {
        return vec!["the ebuild's variables".into()];
    };
    let may_differ = |name: &str| {
        name.ends_with("BUILD_DIR")
            || name == "DOC_CONTENTS"
            || (name == "S" && !has_use_for_directory(ebuild, old))
            || (old.scope.get(name).with_gaps().is_empty()
                && NAME_VARIABLES.iter().any(|variable| variable.name == name))
    };
    let old_identity = ebuild.old.with_version(old.version);
    let followed = |value: &Text| with_new_own_name(value.with_gaps(), old_identity, ebuild.new);
    let names: BTreeSet<&String> = old
        .scope
        .variables
        .keys()
        .chain(new.variables.keys())
        .collect();
    let differs = |name: &&String| {
        let (before, after) = (old.scope.get(name), new.get(name));
        before != after && !may_differ(name) && followed(before) != followed(after)
    };
    names.into_iter().filter(differs).cloned().collect()
}

/// `value`, with the new name in each atom of the package and in its documentation directory.
fn with_new_own_name(value: &str, old: Identity, new: Identity) -> String {
    let old_name = old.qualified_name();
    let own_atoms = references::in_script(value, &|name| name == old_name);
    let result = references::replace_names(value, &own_atoms, &new.qualified_name());
    let documentation = |package| format!("doc/{package}-{}", old.version.as_str());
    result.replace(&documentation(old.package), &documentation(new.package))
}
