//! Marks variables as unsure when code that is not evaluated may have changed them.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashSet;

use super::eclass::Eclass;
use super::reader::{Abandoned, CodeOwner, Flow, Followed, ReachedAssignment, Reader, STEP};
use super::text::GAP;
use crate::syntax::shell::{Assigned, Effects, Reach, ShellWord, literal};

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
    assignments: Vec<ReachedAssignment>,
    /// How many functions and scripts were looked at.
    frames: usize,
    reach: Reach,
}

impl Reader<'_> {
    /// Makes unsure whatever these effects may have changed.
    pub(crate) fn forget(&mut self, effects: &Effects) -> Followed<Flow> {
        let owner = if self.open_eclasses.is_empty() {
            CodeOwner::Ebuild
        } else {
            CodeOwner::Eclass
        };
        let mut reached = Reached::default();
        self.gather(effects, owner, Scope::Global, &mut reached)?;
        match reached.reach {
            Reach::NamedVariables => {}
            Reach::AnyCode => self.forget_everything()?,
            Reach::TheShell => return Err(Abandoned),
        }
        if reached
            .assignments
            .iter()
            .any(ReachedAssignment::adds_eclass_flags)
        {
            self.note_possible_flags("IUSE", &reached.assignments)?;
        }
        let assignments: Rc<[ReachedAssignment]> = reached.assignments.into();
        let lasting = || {
            assignments
                .iter()
                .filter(|assignment| !assignment.ends_with_function)
        };
        for name in lasting().map(|assignment| &assignment.inner.name) {
            if self.variables.get(name).is_empty() {
                self.set_by_function
                    .insert(name.clone(), Rc::clone(&assignments));
            } else {
                self.set_by_function.remove(name);
            }
        }
        for assignment in lasting() {
            if assignment.adds_eclass_flags() && self.open_eclasses.is_empty() {
                self.eclass_flags.extend([' ', GAP]);
            } else {
                self.variables
                    .forget(&assignment.inner.name, assignment.inner.how);
            }
        }
        Ok(effects.jump.map_or(Flow::Next(None), Flow::MayJump))
    }

    /// Call this for code that may do anything.
    pub(crate) fn forget_everything(&mut self) -> Followed<()> {
        self.spend(self.variables.count() * 8)?;
        self.variables.forget_all();
        self.set_by_function.clear();
        self.has_unread_code = true;
        self.possible_flags.push(GAP.into());
        Ok(())
    }

    /// The assignments that decide what a command prints, if it is a function that prints only with `echo`.
    pub(super) fn output_of(
        &mut self,
        command: &[ShellWord],
    ) -> Followed<Option<Vec<ReachedAssignment>>> {
        let Some(name) = command.first().and_then(|word| literal(word)) else {
            return Ok(None);
        };
        let mut reached = Reached::default();
        self.gather_function(name, &mut reached)?;
        let is_understood = |name: &String| {
            matches!(name.as_str(), "echo" | "die") || name.starts_with("debug-print")
        };
        let is_plain = self.is_function(name)
            && reached.reach == Reach::NamedVariables
            && reached.functions.iter().all(is_understood);
        Ok(is_plain.then_some(reached.assignments))
    }

    fn gather(
        &mut self,
        effects: &Effects,
        owner: CodeOwner,
        scope: Scope,
        reached: &mut Reached,
    ) -> Followed<()> {
        self.enter()?;
        self.spend(effects.size * STEP / 4 + effects.assignments.len() * STEP)?;
        reached.reach = reached.reach.max(effects.reach);
        reached.frames += 1;
        for assignment in &effects.assignments {
            reached.assignments.push(ReachedAssignment {
                owner,
                frame: reached.frames,
                ends_with_function: assignment.is_local && scope == Scope::Function,
                inner: assignment.clone(),
            });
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
        self.eclass_dependencies.extend([' ', GAP]);
        let eclass = self.load(name)?;
        let Some(script) = eclass.as_deref().and_then(Eclass::script) else {
            self.forget_what_eclasses_set();
            return Ok(());
        };
        self.stop_tracking(script);
        self.gather(
            &Effects::of(&script.commands),
            CodeOwner::Eclass,
            Scope::Global,
            reached,
        )
    }

    fn gather_function(&mut self, name: &str, reached: &mut Reached) -> Followed<()> {
        let mut is_defined = false;
        if let Some(effects) = self.ebuild.functions.get(name) {
            is_defined = true;
            self.gather(effects, CodeOwner::Ebuild, Scope::Function, reached)?;
        }
        let defines = |eclass: &&Arc<Eclass>| eclass.function(name).is_some();
        let eclasses: Vec<Arc<Eclass>> = self.eclasses.iter().filter(defines).cloned().collect();
        for effects in eclasses.iter().filter_map(|eclass| eclass.function(name)) {
            is_defined = true;
            self.gather(effects, CodeOwner::Eclass, Scope::Function, reached)?;
        }
        if !is_defined && self.has_unread_code {
            // Unread code may have defined a function of this name.
            reached.reach = reached.reach.max(Reach::AnyCode);
        } else if !is_defined && self.has_unread_eclass {
            // Functions that ebuilds call for their metadata add to it.
            self.variables.forget("SRC_URI", Assigned::MoreWords);
        }
        Ok(())
    }
}
