//! `--pn old`: spells the old name out, so that the ebuild goes on doing what it did.

use anyhow::{Result, bail};

use super::ebuild::{Behaviour, RenamedEbuild};
use super::expansions::{self, Expansion};
use super::rewriting::{KEEP_MEANING, Rewriting};
use crate::fix::{Edit, Fix};
use crate::syntax::ebuild::{self, Text, WORK_DIRECTORY};
use crate::syntax::position::line_of;
use crate::syntax::shell::leading_name;
use crate::syntax::shell::lexer::{Lexed, LogicalLine};
use crate::text::Message;

/// An eclass's variable for upstream's name, which it takes from `PN` unless it is set before `inherit`.
struct NameVariable {
    eclass: &'static str,
    name: &'static str,
    /// The default, as the eclass has it.
    default: &'static str,
}

#[rustfmt::skip]
const NAME_VARIABLES: [NameVariable; 10] = [
    NameVariable { eclass: "ant-tasks", name: "ANT_TASK_NAME", default: "${PN#ant-}" },
    NameVariable { eclass: "gnome.org", name: "GNOME_ORG_MODULE", default: "${PN}" },
    NameVariable { eclass: "haskell-cabal", name: "CABAL_PN", default: "${PN}" },
    NameVariable { eclass: "kde.org", name: "KDE_ORG_NAME", default: "${PN}" },
    NameVariable { eclass: "perl-module", name: "DIST_NAME", default: "${PN}" },
    NameVariable { eclass: "php-ext-pecl-r3", name: "PHP_EXT_PECL_PKG", default: "${PN#pecl-}" },
    NameVariable { eclass: "php-pear-r2", name: "PHP_PEAR_PKG_NAME", default: "${PN/PEAR-/}" },
    NameVariable { eclass: "pypi", name: "PYPI_PN", default: "${PN}" },
    NameVariable { eclass: "qt5-build", name: "QT5_MODULE", default: "${PN}" },
    NameVariable { eclass: "ruby-fakegem", name: "RUBY_FAKEGEM_NAME", default: "${PN}" },
];

pub(crate) struct Kept {
    pub(crate) rewriting: Rewriting,
    pub(crate) warnings: Vec<Message>,
}

/// Fails if a value that is known would change all the same.
pub(crate) fn keep(ebuild: &RenamedEbuild) -> Result<Kept> {
    let before = ebuild.behaviour(&ebuild.text, ebuild.old);
    let mut rewriting = spelt_out(ebuild)?;
    let variables = name_variables(ebuild);
    for variable in &variables {
        if !is_assigned(&rewriting.text, variable.name)
            && let Some(value) = value_of(ebuild, variable.default)
        {
            rewriting = with_line_before_inherit(rewriting, &format!("{}={value}", variable.name));
        }
    }
    if before.has_sources() {
        rewriting = with_directory(ebuild, rewriting, "S", &before, |behaviour| {
            &behaviour.source_directory
        });
    }
    if before.is_live() {
        rewriting = with_directory(
            ebuild,
            rewriting,
            "EGIT_CHECKOUT_DIR",
            &before,
            |behaviour| &behaviour.checkout,
        );
    }

    let differences = before.differences(&ebuild.behaviour(&rewriting.text, ebuild.new));
    if !differences.is_empty() {
        bail!(
            "{}: {} would change even with the old name spelt out, most likely through an eclass; set it in the ebuild first, or pass --pn new",
            ebuild.shown,
            differences.join(" and ")
        );
    }
    Ok(Kept {
        rewriting,
        warnings: warnings(ebuild, &before, &variables),
    })
}

fn name_variables(ebuild: &RenamedEbuild) -> Vec<&'static NameVariable> {
    if ebuild.old.package == ebuild.new.package {
        return Vec::new();
    }
    let (eclasses, _) = ebuild.eclasses();
    let lexed = Lexed::of(&ebuild.text);
    let mut named = Vec::new();
    for line in lexed.lines() {
        if first_word(&line, &ebuild.text) == "inherit" {
            named.extend(line.words[1..].iter().map(|word| word.of(&ebuild.text)));
        }
    }
    let is_inherited =
        |name: &str| named.contains(&name) || eclasses.iter().any(|eclass| eclass.name == name);
    NAME_VARIABLES
        .iter()
        .filter(|variable| is_inherited(variable.eclass))
        .collect()
}

fn warnings(
    ebuild: &RenamedEbuild,
    before: &Behaviour,
    variables: &[&NameVariable],
) -> Vec<Message> {
    let mut warnings = Vec::new();
    let values = [
        ("SRC_URI", &before.src_uri),
        ("S", &before.source_directory),
        ("HOMEPAGE", &before.homepage),
        ("EGIT_REPO_URI", &before.git_uri),
    ];
    let unsure: Vec<&str> = values
        .iter()
        .filter(|(_, value)| value.known().is_none())
        .map(|(name, _)| *name)
        .collect();
    if !unsure.is_empty() {
        warnings.push(
            Message::new(format!(
                "only running the ebuild would show whether {} stayed the same",
                unsure.join(" and ")
            ))
            .help("fetch and build it once"),
        );
    }
    let mut eclasses = ebuild.eclasses_using_name();
    eclasses.retain(|name| variables.iter().all(|variable| variable.eclass != name));
    if !eclasses.is_empty() {
        warnings.push(
            Message::new(format!(
                "these eclasses use the package's name, and now get the new one: {}",
                eclasses.join(", ")
            ))
            .help("check what it installs"),
        );
    }
    warnings
}

/// What an expansion of the package's own variables gave under the old name.
fn value_of(ebuild: &RenamedEbuild, word: &str) -> Option<String> {
    let values = ebuild::expand_after("", ebuild.old, &|_| None, &[word]);
    values.first()?.known().map(String::from)
}

fn spelt_out(ebuild: &RenamedEbuild) -> Result<Rewriting> {
    let rewriting = ebuild.with_own_category();
    let source = &rewriting.text;
    let own = ebuild::Identity {
        category: ebuild.new.category,
        ..ebuild.old
    };
    let mut expansions = expansions::that_change(source, ebuild.old, ebuild.new);
    let followed = expansions::own_specifications(source, own);
    expansions.retain(|expansion| !expansions::is_in_any(&followed, expansion.span.start));
    let mut fixes = Vec::new();
    for expansion in &expansions {
        let start = expansion.span.start;
        // After `$NAME`, the letters would become a part of that name.
        let after_bare_variable = source[..start]
            .trim_end_matches(|character: char| {
                character.is_ascii_alphanumeric() || character == '_'
            })
            .ends_with('$');
        let Some(spelling) =
            spelling(ebuild, expansion, expansion.span.of(source)).filter(|_| !after_bare_variable)
        else {
            bail!(
                "{}:{}: cannot spell `{}` out; write it with the old name first",
                ebuild.shown,
                line_of(source, start),
                expansion.span.of(source)
            );
        };
        let fix = Fix::safe_edits(&KEEP_MEANING, [Edit::replace(expansion.span, &spelling)]);
        fixes.push(fix.renaming(expansion.span.of(source), &spelling));
    }
    Ok(rewriting.then(fixes))
}

/// The version stays a variable where that gives the same text.
fn spelling(ebuild: &RenamedEbuild, expansion: &Expansion, written: &str) -> Option<String> {
    let operation = expansion.operation;
    let mut inner_variables = operation
        .split('$')
        .skip(1)
        .map(|rest| leading_name(rest.trim_start_matches('{')));
    if !inner_variables.all(|name| matches!(name, "P" | "PN" | "PV" | "PF" | "PVR" | "CATEGORY")) {
        return None;
    }
    let value = value_of(ebuild, written)?;
    let version = match expansion.variable {
        "P" => "PV",
        "PF" => "PVR",
        _ => return Some(value),
    };
    for version_word in [
        format!("${{{version}}}"),
        format!("${{{version}{operation}}}"),
    ] {
        if let Some(version) = value_of(ebuild, &version_word)
            .filter(|text| !text.is_empty() && !operation.contains('$'))
            && let Some(name) = value.strip_suffix(&version)
        {
            return Some(format!("{name}{version_word}"));
        }
    }
    Some(value)
}

fn first_word<'a>(line: &LogicalLine, text: &'a str) -> &'a str {
    line.words.first().map_or("", |word| word.of(text))
}

/// Whether the code has `NAME=`, or `${NAME:=`.
fn is_assigned(text: &str, name: &str) -> bool {
    let code = Lexed::of(text).without_comments(text);
    code.iter()
        .any(|part| part.contains(&format!("{name}=")) || part.contains(&format!("{name}:=")))
}

fn with_line_before_inherit(rewriting: Rewriting, new_line: &str) -> Rewriting {
    let text = &rewriting.text;
    let lexed = Lexed::of(text);
    let lines = lexed.lines();
    let Some(first) = lines
        .iter()
        .position(|line| first_word(line, text) == "inherit")
    else {
        return rewriting;
    };
    // An indented `inherit` depends on a condition, and the variable must be set before that.
    let starts_block = |line: &&LogicalLine| {
        !line.span.of(text).starts_with([' ', '\t'])
            && matches!(
                first_word(line, text),
                "inherit" | "if" | "case" | "[[" | "["
            )
    };
    let line = lines[..=first]
        .iter()
        .rfind(starts_block)
        .unwrap_or(&lines[first]);
    let at = line.span.start;
    rewriting.with_line(at, new_line)
}

/// Sets a directory to what it was, if it has changed. The new line follows the one with the sources.
fn with_directory(
    ebuild: &RenamedEbuild,
    rewriting: Rewriting,
    variable: &str,
    before: &Behaviour,
    of: fn(&Behaviour) -> &Text,
) -> Rewriting {
    let text = &rewriting.text;
    let is_right = |text: &str| of(&ebuild.behaviour(text, ebuild.new)) == of(before);
    let Some(path) = of(before)
        .known()
        .and_then(|path| path.strip_prefix(WORK_DIRECTORY))
        .filter(|_| !is_right(text))
    else {
        return rewriting;
    };
    let version = ebuild.old.version.without_revision();
    let line = format!(
        "{variable}=\"${{WORKDIR}}{}\"",
        path.replacen(&format!("-{version}"), "-${PV}", 1)
    );

    let lexed = Lexed::of(text);
    let lines = lexed.lines();
    for opening in [
        "SRC_URI",
        "EGIT_REPO_URI",
        "HOMEPAGE",
        "DESCRIPTION",
        "inherit",
    ] {
        for earlier in lines
            .iter()
            .rev()
            .filter(|earlier| first_word(earlier, text).starts_with(opening))
        {
            let command = earlier.span.of(text);
            let indentation = &command[..command.len() - command.trim_start().len()];
            let candidate = rewriting
                .clone()
                .with_line(earlier.span.end, &[indentation, &line].concat());
            // The line may have landed in a branch that this version does not take.
            if is_right(&candidate.text) {
                return candidate;
            }
        }
    }
    rewriting
}
