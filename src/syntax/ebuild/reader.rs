//! The state and the work budget of `Reader`. The other files of this folder add the bash that it can evaluate.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::eclass::{Eclass, FindEclass};
use super::values::DEPENDENCY_VARIABLES;
use super::variables::{Shadowed, Variables};
use super::{Identity, Text, Values};
use crate::syntax::shell::{Jump, PossibleAssignment, Program};

/// The work that one ebuild may take with its eclasses, in bytes that are copied or compared.
const BUDGET: usize = 40 << 20;
/// Each command or word takes this much of the budget.
pub(crate) const STEP: usize = 128;
/// Commands may be nested this deep, counted through all eclasses.
const MAX_DEPTH: usize = 100;

/// The script dies or exceeds a limit, so none of its values are known.
pub(crate) struct Abandoned;
pub(crate) type Followed<T> = Result<T, Abandoned>;

/// How a command ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    /// Go on to the next command. The value is whether this command succeeded, if that is known.
    Next(Option<bool>),
    Break,
    Continue,
    Return,
    MayJump(Jump),
}

pub(crate) const SUCCESS: Flow = Flow::Next(Some(true));

/// Whose code an assignment is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CodeOwner {
    Ebuild,
    Eclass,
}

/// An assignment that one command may reach, through functions and eclasses.
pub(super) struct ReachedAssignment {
    pub(crate) owner: CodeOwner,
    /// The number of the function or script that contains the assignment.
    pub(crate) frame: usize,
    pub(crate) ends_with_function: bool,
    pub(crate) inner: PossibleAssignment,
}

impl ReachedAssignment {
    pub(crate) fn adds_eclass_flags(&self) -> bool {
        self.owner == CodeOwner::Eclass && self.inner.name == "IUSE" && !self.ends_with_function
    }
}

pub(crate) struct Reader<'a> {
    pub(crate) ebuild: &'a Program,
    pub(crate) find_eclass: FindEclass<'a>,
    pub(crate) variables: Variables,
    pub(crate) eclasses: Vec<Arc<Eclass>>,
    /// The eclasses that are being read now.
    pub(crate) open_eclasses: Vec<String>,
    /// For each running `inherit`, its local variables and the outer values that they hide.
    pub(super) shadowed: Vec<HashMap<String, Shadowed>>,
    pub(crate) eclass_flags: String,
    pub(crate) eclass_dependencies: String,
    pub(crate) has_unread_eclass: bool,
    /// Whether code has run that is not in any script, as with `eval`.
    pub(crate) has_unread_code: bool,
    pub(crate) possible_flags: Vec<String>,
    /// For each variable that was unset until unevaluated code may have set it: all the assignments of that code.
    pub(super) set_by_function: HashMap<String, Rc<[ReachedAssignment]>>,
    budget: usize,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        ebuild: &'a Program,
        identity: Identity,
        find_eclass: FindEclass<'a>,
    ) -> Self {
        Self {
            ebuild,
            find_eclass,
            variables: Variables::new(identity),
            eclasses: Vec::new(),
            open_eclasses: Vec::new(),
            shadowed: Vec::new(),
            eclass_flags: String::new(),
            eclass_dependencies: String::new(),
            has_unread_eclass: false,
            has_unread_code: false,
            possible_flags: Vec::new(),
            set_by_function: HashMap::default(),
            budget: BUDGET,
            depth: 0,
        }
    }

    pub(crate) fn into_values(mut self) -> Values {
        self.possible_flags.sort();
        self.possible_flags.dedup();
        let value = |name| Text(self.variables.first(name).into());
        Values {
            description: value("DESCRIPTION"),
            homepage: value("HOMEPAGE"),
            src_uri: value("SRC_URI"),
            git_uri: Text(self.variables.get("EGIT_REPO_URI").join(" ")),
            slot: value("SLOT"),
            keywords: value("KEYWORDS"),
            dependencies: Text(
                DEPENDENCY_VARIABLES
                    .map(|name| self.variables.first(name))
                    .join(" "),
            ),
            eclass_dependencies: Text(self.eclass_dependencies),
            own_flags: value("IUSE"),
            eclass_flags: Text(self.eclass_flags),
            eclasses: self.eclasses,
            has_unread_eclass: self.has_unread_eclass,
            possible_flags: Text(self.possible_flags.join(" ")),
        }
    }

    pub(crate) fn spend(&mut self, amount: usize) -> Followed<()> {
        self.budget = self.budget.checked_sub(amount).ok_or(Abandoned)?;
        Ok(())
    }

    /// Call this before evaluating anything that can nest, and [`Self::leave`] afterwards.
    pub(crate) fn enter(&mut self) -> Followed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Abandoned);
        }
        self.spend(STEP)
    }

    pub(crate) fn leave(&mut self) {
        self.depth -= 1;
    }
}
