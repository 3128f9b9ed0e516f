//! Makes unsure whatever code that is not followed may have changed.

use std::sync::Arc;

use foldhash::HashSet;

use super::eclasses::Eclass;
use super::reader::{Abandoned, Flow, Followed, Reader, STEP};
use super::text::GAP;
use crate::syntax::shell::{Assigned, Effects, PossibleAssignment, Reach};

/// Whose code some effects are of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Author {
    Ebuild,
    Eclass,
}

/// In a function, `local` hides a variable. In the global scope it is an ordinary assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Global,
    Function,
}

/// All that one command may have reached, through functions and eclasses.
#[derive(Default)]
struct Reached {
    eclasses: HashSet<String>,
    functions: HashSet<String>,
    /// `is_local` is true only for those that end with their function.
    assignments: Vec<(Author, PossibleAssignment)>,
    reach: Reach,
}

impl Reader<'_> {
    /// Makes unsure whatever these effects may have changed.
    pub(crate) fn forget(&mut self, effects: &Effects) -> Followed<Flow> {
        let author = if self.open_eclasses.is_empty() {
            Author::Ebuild
        } else {
            Author::Eclass
        };
        let mut reached = Reached::default();
        self.gather(effects, author, Scope::Global, &mut reached)?;
        match reached.reach {
            Reach::NamedVariables => {}
            Reach::AnyCode => self.forget_everything()?,
            Reach::TheShell => return Err(Abandoned),
        }
        let adds_eclass_flags = |(author, assignment): &(Author, PossibleAssignment)| {
            *author == Author::Eclass && assignment.name == "IUSE" && !assignment.is_local
        };
        if reached.assignments.iter().any(adds_eclass_flags) {
            self.note_possible_flags(reached.assignments.iter().map(|(_, assignment)| assignment))?;
        }
        for change in &reached.assignments {
            let (_, assignment) = change;
            if adds_eclass_flags(change) && self.open_eclasses.is_empty() {
                self.eclass_flags.extend([' ', GAP]);
            } else if !assignment.is_local {
                self.variables.forget(&assignment.name, assignment.how);
            }
        }
        Ok(effects.jump.map_or(Flow::Next(None), Flow::MayJump))
    }

    /// Call this for code that may do anything.
    pub(crate) fn forget_everything(&mut self) -> Followed<()> {
        self.spend(self.variables.count() * 8)?;
        self.variables.forget_all();
        self.has_unread_code = true;
        self.possible_flags.push(GAP.into());
        Ok(())
    }

    fn gather(
        &mut self,
        effects: &Effects,
        author: Author,
        scope: Scope,
        reached: &mut Reached,
    ) -> Followed<()> {
        self.enter()?;
        self.spend(effects.size * STEP / 4 + effects.assignments.len() * STEP)?;
        reached.reach = reached.reach.max(effects.reach);
        for assignment in &effects.assignments {
            let is_local = assignment.is_local && scope == Scope::Function;
            reached.assignments.push((
                author,
                PossibleAssignment {
                    is_local,
                    ..assignment.clone()
                },
            ));
        }
        for name in &effects.eclasses {
            if reached.eclasses.insert(name.clone()) {
                self.gather_eclass(name, reached)?;
            }
        }
        for name in &effects.calls {
            self.spend(STEP + self.eclasses.len() * 8)?;
            if reached.functions.insert(name.clone()) {
                self.gather_function(name, reached)?;
            }
        }
        self.leave();
        Ok(())
    }

    fn gather_eclass(&mut self, name: &str, reached: &mut Reached) -> Followed<()> {
        let eclass = self.load(name)?;
        let Some(script) = eclass.as_deref().and_then(Eclass::script) else {
            self.forget_what_eclasses_set();
            return Ok(());
        };
        self.stop_tracking(script);
        self.gather(
            &Effects::of(&script.commands),
            Author::Eclass,
            Scope::Global,
            reached,
        )
    }

    fn gather_function(&mut self, name: &str, reached: &mut Reached) -> Followed<()> {
        let mut is_defined = false;
        if let Some(effects) = self.ebuild.functions.get(name) {
            is_defined = true;
            self.gather(effects, Author::Ebuild, Scope::Function, reached)?;
        }
        let defines = |eclass: &&Arc<Eclass>| {
            eclass
                .script()
                .is_some_and(|script| script.functions.contains_key(name))
        };
        let eclasses: Vec<Arc<Eclass>> = self.eclasses.iter().filter(defines).cloned().collect();
        for eclass in &eclasses {
            if let Some(effects) = eclass
                .script()
                .and_then(|script| script.functions.get(name))
            {
                is_defined = true;
                self.gather(effects, Author::Eclass, Scope::Function, reached)?;
            }
        }
        if !is_defined && self.has_unread_code {
            // That code may have defined a function of this name.
            reached.reach = reached.reach.max(Reach::AnyCode);
        } else if !is_defined && self.has_unread_eclass {
            // Functions that ebuilds call for their metadata add to it.
            self.variables.forget("SRC_URI", Assigned::MoreWords);
        }
        Ok(())
    }
}
