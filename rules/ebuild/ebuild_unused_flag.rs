use std::cell::OnceCell;

use foldhash::HashSet;

use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::repo::Fact;
use crate::repo::ebuilds::Ebuild;
use crate::repo::flags::GlobalFlags;
use crate::rules::data::structure::Parent;
use crate::rules::metadata::shared::file::Metadata;
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::is_flag_name;
use crate::syntax::ebuild::{Eclass, code_words};
use crate::syntax::xml::Node;

pub(crate) static RULE: Rule = Rule {
    name: "ebuild-unused-flag",
    subject: "descriptions of flags that no ebuild has",
    is_default: false,
    check: Check::Metadata(check),
    reads: &[Fact::OwnEbuilds, Fact::GlobalFlags],
    explanation: "\
Reports a `<flag>` that no ebuild has in `IUSE`. An unsafe fix removes it, and a `<use>` that this
empties.

Without a current cache, every ebuild's own `IUSE` must be known, and no inherited eclass may be able
to add the flag. An eclass may, if the flag's name stands anywhere in its code or in the ebuild's, or
starts with a `USE_EXPAND` prefix or with a stem that the eclass has, such as `python_targets_`.",
    why: "\
The description outlives its flag, and misleads whoever searches for it.",
    reference: r#"GLEP 68, "USE flag descriptions""#,
    example: Example::WithEbuild {
        ebuild: r#"
IUSE="+gui"
"#,
        example: &Example::Fixed {
            before: r#"
<use>
	<flag name="gui">Build the GUI</flag>
	<flag name="qt4">Build the old GUI</flag>
</use>
"#,
            after: r#"
<use>
	<flag name="gui">Build the GUI</flag>
</use>
"#,
        },
    },
};

static REMOVE: FixKind = FixKind::new("remove unused flags", Rank::Content);

/// With more eclasses than this, merging their words once costs less than asking each eclass about
/// every flag.
const MAX_ECLASSES_ASKED_IN_TURN: usize = 50;

/// What the package's ebuilds, all together, may have in `IUSE`.
struct Usage<'a> {
    ebuilds: &'a [Ebuild],
    known: HashSet<&'a str>,
    eclasses: Vec<&'a Eclass>,
    /// The words of the ebuilds that inherit something.
    words: OnceCell<HashSet<&'a str>>,
    eclass_words: OnceCell<HashSet<&'a str>>,
}

impl<'a> Usage<'a> {
    /// `None` if any flag may be there.
    fn of(ebuilds: &'a [Ebuild]) -> Option<Self> {
        let mut usage = Self {
            ebuilds,
            known: HashSet::default(),
            eclasses: Vec::new(),
            words: OnceCell::new(),
            eclass_words: OnceCell::new(),
        };
        let mut seen = HashSet::default();
        for Ebuild { values, .. } in ebuilds {
            if values.own_flags.known().is_none() || values.has_unread_eclass {
                return None;
            }
            usage.known.extend(values.known_flags());
            usage.eclasses.extend(
                values
                    .eclasses
                    .iter()
                    .map(AsRef::as_ref)
                    .filter(|eclass| seen.insert(&eclass.name)),
            );
        }
        (!ebuilds.is_empty()).then_some(usage)
    }

    fn may_have(&self, flag: &str, global_flags: &GlobalFlags) -> bool {
        if self.known.contains(flag) {
            return true;
        }
        if self.eclasses.is_empty() {
            return false;
        }
        let in_eclass = |word: &str| self.is_in_eclass(word);
        let in_ebuild = |word: &str| self.words().contains(word);
        // An eclass joins a word of its own to one that the ebuild has given it.
        let is_built = flag.match_indices(['_', '-']).any(|(at, _)| {
            in_eclass(&flag[..=at]) || (in_eclass(&flag[at..]) && in_ebuild(&flag[..at]))
        });
        is_built || in_eclass(flag) || in_ebuild(flag) || global_flags.is_expanded(flag)
    }

    fn is_in_eclass(&self, word: &str) -> bool {
        let mut sets = self.eclasses.iter().map(|eclass| eclass.words());
        if self.eclasses.len() <= MAX_ECLASSES_ASKED_IN_TURN {
            return sets.any(|words| words.contains(word));
        }
        self.eclass_words
            .get_or_init(|| sets.flatten().map(String::as_str).collect())
            .contains(word)
    }

    fn words(&self) -> &HashSet<&'a str> {
        self.words.get_or_init(|| {
            let mut words = HashSet::default();
            for ebuild in self
                .ebuilds
                .iter()
                .filter(|ebuild| !ebuild.values.eclasses.is_empty())
            {
                words.extend(code_words(&ebuild.source));
                words.extend(
                    ebuild
                        .values
                        .array_elements
                        .iter()
                        .flat_map(|element| code_words(element)),
                );
            }
            words
        })
    }
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if metadata.all(Parent::Use, "flag").next().is_none() {
        return Ok(());
    }
    let Some(usage) = Usage::of(metadata.ebuilds()?) else {
        return Ok(());
    };
    let global_flags = metadata.context.facts.global_flags()?;
    for container in metadata.all(Parent::Package, "use") {
        let is_unused = |flag: &Node| {
            let name = flag.attribute_value("name");
            is_flag_name(&name) && !usage.may_have(&name, global_flags)
        };
        let unused: Vec<Node> = container.named("flag").filter(is_unused).collect();
        let names: Vec<_> = unused
            .iter()
            .map(|flag| flag.attribute_value("name"))
            .collect();
        if unused.is_empty() {
            continue;
        }
        let fix = Fix::unsafe_edits(&REMOVE, metadata.style.remove_from(container, &unused));
        let fix = findings.share(fix.detail(format!(
            "remove the description of {:.200}",
            names.join(", ")
        )));
        for (flag, name) in unused.iter().zip(&names) {
            findings
                .warning(flag.start_tag(), format!("no ebuild has the flag `{name}`"))
                .help(format!(
                    "correct its name, or run {}",
                    metadata.command(&["flag", "drop", name])
                ))
                .shared_fix(fix);
        }
    }
    Ok(())
}
