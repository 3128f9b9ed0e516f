//! Judges each use of the package's name in an ebuild's eclasses, by the tables in `rules/data/name_uses.rs`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::ebuild::{NameDoubt, OldScope, RenamedEbuild, ScriptLine};
use super::expansions::{self, Expansion};
use crate::data::name_uses::{KNOWN_USES, NAME_VARIABLES, NameVariable, Verdict};
use crate::messages::Message;
use crate::syntax::Span;
use crate::syntax::ebuild::{Eclass, Identity, TextWord};
use crate::syntax::position::Locator;
use crate::syntax::shell::lexer::{Lexed, Role};

/// A variable that must be set, and the first line that reads it.
pub(super) struct NeededVariable {
    pub(super) variable: &'static NameVariable,
    pub(super) line: ScriptLine,
}

struct UseJudge<'a> {
    ebuild: &'a RenamedEbuild<'a>,
    scopes: &'a [OldScope<'a>],
    eclasses: BTreeMap<&'a str, Option<&'a Arc<Eclass>>>,
}

/// The eclass variables whose defaults use the name. Any other use that is not harmless is added to `doubts`.
pub(super) fn judge(
    ebuild: &RenamedEbuild,
    scopes: &[OldScope],
    doubts: &mut Vec<NameDoubt>,
) -> Vec<NeededVariable> {
    let eclasses = scopes
        .iter()
        .flat_map(|scope| &scope.eclasses)
        .map(|(name, eclass)| (name.as_str(), eclass.as_ref()))
        .collect();
    let judge = UseJudge {
        ebuild,
        scopes,
        eclasses,
    };
    let mut needed = Vec::new();
    for (&name, eclass) in &judge.eclasses {
        if let Some(eclass) = eclass {
            judge.add_uses(eclass, &mut needed, doubts);
        } else if ebuild.old.package != ebuild.new.package {
            // For `--force`, `NAME_VARIABLES` tells which variables a missing eclass would read.
            for variable in NAME_VARIABLES
                .iter()
                .filter(|variable| variable.eclass == name)
            {
                needed.push(NeededVariable {
                    variable,
                    line: ebuild.line_with(&["inherit"]),
                });
            }
        }
    }
    needed
}

impl UseJudge<'_> {
    fn add_uses(
        &self,
        eclass: &Arc<Eclass>,
        needed: &mut Vec<NeededVariable>,
        doubts: &mut Vec<NameDoubt>,
    ) {
        let source = eclass.source();
        let own_names = expansions::own_specifications(&source, self.ebuild.old);
        let mut locator = Locator::new(&source);
        for expansion in expansions::that_change(&source, self.ebuild.old, self.ebuild.new) {
            if expansion.state.role == Role::Message
                || names_itself(&source, &own_names, &expansion, self.ebuild)
            {
                continue;
            }
            let line = ScriptLine {
                eclass: Some(Arc::clone(eclass)),
                number: locator.locate(expansion.span.start).line,
            };
            match verdict_on(&eclass.name, &source, expansion.span) {
                Some(Verdict::DefaultOf(name)) => {
                    if needed.iter().all(|known| known.variable.name != name)
                        && let Some(variable) =
                            NAME_VARIABLES.iter().find(|variable| variable.name == name)
                    {
                        needed.push(NeededVariable { variable, line });
                    }
                }
                Some(verdict) if self.is_harmless(eclass, verdict) => {}
                _ => {
                    let problem = format!(
                        "{}.eclass uses `${{{}}}`, which changes with the move",
                        eclass.name, expansion.variable
                    );
                    let help = "if upstream also uses the new name, pass --pn new; otherwise check how \
                         these lines use the name, then pass --pn old --force";
                    let message = Message::new(problem).help(help);
                    doubts.push(NameDoubt { line, message });
                }
            }
        }
    }

    fn is_harmless(&self, eclass: &Eclass, verdict: Verdict) -> bool {
        let RenamedEbuild { text, old, new, .. } = *self.ebuild;
        match verdict {
            Verdict::Harmless | Verdict::DefaultOf(_) => true,
            Verdict::BuildDirectory(ending) => {
                let code = Lexed::of(text)
                    .without_comments(text)
                    .concat()
                    .replace('"', "");
                !["}", "$P", "$S"]
                    .iter()
                    .any(|before| code.contains(&format!("{before}{ending}")))
            }
            Verdict::OnlyFor(name) => [old, new]
                .iter()
                .all(|own| ![own.category, own.package, &own.qualified_name()].contains(&name)),
            Verdict::OnlyIn(function) => {
                let mut others = self
                    .eclasses
                    .values()
                    .flatten()
                    .filter(|other| other.name != eclass.name);
                self.ebuild.find_line_with(function).is_none()
                    && !others.any(|other| other.words().contains(function))
            }
            Verdict::OnlyForOwnCrate => !self
                .scopes
                .iter()
                .any(|scope| may_be_own_crate(scope, old) || may_be_own_crate(scope, new)),
        }
    }
}

/// Whether the expansion is part of a dependency on the package itself, or of a query such as `has_version` about it.
fn names_itself(
    source: &str,
    own_names: &[Span],
    expansion: &Expansion,
    ebuild: &RenamedEbuild,
) -> bool {
    let start = expansion.span.start;
    let word = expansions::word_before(source, start);
    // The category in `app-misc/${PN}` stays as it is.
    let can_follow = ebuild.old.category == ebuild.new.category
        || expansion.variable == "CATEGORY"
        || word.contains("CATEGORY");
    let has_sign = word
        .rsplit(['"', '\''])
        .next()
        .is_some_and(|start| start.starts_with(['!', '<', '>', '=', '~']));
    expansions::is_in_any(own_names, start)
        && can_follow
        && (has_sign || expansion.state.role == Role::Query)
}

fn verdict_on(eclass: &str, source: &str, expansion: Span) -> Option<Verdict> {
    let covers = |code: &str| {
        let mut offsets = code.match_indices(expansion.of(source));
        offsets.any(|(offset, _)| {
            expansion
                .start
                .checked_sub(offset)
                .and_then(|start| source.get(start..))
                .is_some_and(|rest| rest.starts_with(code))
        })
    };
    for NameVariable { name, default, .. } in NAME_VARIABLES
        .iter()
        .filter(|variable| variable.eclass == eclass)
    {
        if [":=", ":-"]
            .iter()
            .any(|operator| covers(&format!("${{{name}{operator}{default}}}")))
        {
            return Some(Verdict::DefaultOf(name));
        }
    }
    let known = KNOWN_USES
        .iter()
        .find(|known| known.eclass == eclass && covers(known.code))?;
    Some(known.verdict)
}

/// `cargo.eclass` unpacks a crate as the package's source if `${P}` starts with the crate's name and version.
fn may_be_own_crate(old: &OldScope, own: Identity) -> bool {
    let package = format!("{}-{}", own.package, old.version.without_revision());
    let is_own = |word: TextWord| {
        word.known()
            .is_none_or(|name| package.starts_with(&name.replace('@', "-")))
    };
    let is_crate = |word: TextWord| word.known_parts().any(|part| part.contains(".crate"));
    old.scope.get("CRATES").words().any(is_own) || old.scope.get("SRC_URI").words().any(is_crate)
}
