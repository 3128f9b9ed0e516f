use foldhash::HashSet;

use super::shared::bug_wishes::{self, Wishes};
use super::shared::herd_successors::Successors;
use crate::data::structure::Parent;
use crate::facts::Fact;
use crate::fix::comments::WithComments;
use crate::fix::discard::own_parts;
use crate::fix::maintainers::maintainer_markup;
use crate::fix::markup::Markup;
use crate::fix::xml::{self};
use crate::fix::{Edit, Findings, Fix, FixKind, FixNote, Rank, Safety};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::normalize_name;
use crate::syntax::maintainer::{
    MAINTAINER_NEEDED, MaintainerType, NewMaintainer, is_placeholder_herd, restriction,
};
use crate::syntax::xml::Node;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "herd",
    subject: "`<herd>`, which GLEP 67 replaced with projects",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::Projects, Fact::Herds],
    explanation: "\
Converts each `<herd>` to a `<maintainer>`, and keeps its `restrict=` and the comments on its line.
The first step that applies chooses the maintainer:

1. `--herd NAME=...`, or `[herds]` in the config file.
2. If the herd is empty, `no-herd`, `maintainer-needed` or `maintainer-wanted`, no maintainer is added.
3. glepfix looks up the herd's address in `herds.xml`, or in its built-in list of Gentoo's herds. It
   uses the address if that is a known project.
4. If `<herd>` contains an e-mail address, that address. Otherwise `NAME@gentoo.org`, if it is a
   known project.
5. Your choice in `--unmapped-herds`. If you give several choices, glepfix tries them in order. This
   step is skipped if the herd's name looks misspelt.

If no step applies, the herd stays, with an error. The herds below it in the file also stay, to keep
the maintainers in order. A herd that needs no replacement, such as `no-herd`, is still deleted.

New maintainers go after the existing maintainers, who had priority over herds. Nobody is listed
twice. In two cases, new maintainers go before a person:

- The person's description assigns bugs to the herd.
- The person is listed first but only wants a CC on bugs, and no other maintainer wants to be the
  assignee. glepfix reads this from each `<description>`.",
    why: "\
Bug wranglers and their tools no longer read herds, so a package that has only
herds has nobody to receive its bugs.",
    reference: r#"GLEP 67, "Conversion from current system""#,
    example: Example::Fixed {
        before: r"
<herd>python</herd>
",
        after: r#"
<maintainer type="project">
	<email>python@gentoo.org</email>
	<name>Python</name>
</maintainer>
"#,
    },
};

static CONVERT: FixKind = FixKind::new("convert herds to maintainers", Rank::Maintainers)
    .short("convert herds")
    .without_file_name();
static REMOVE: FixKind = FixKind::new("remove obsolete herds", Rank::Content).without_file_name();

static DROP: FixKind = FixKind::new("drop a herd", Rank::DroppedHerd).without_file_name();
static ORPHAN: FixKind = FixKind::new(
    "drop the last herd, leaving no maintainer",
    Rank::LastMaintainer,
)
.short("drop the last herd")
.without_file_name();

/// Where the new maintainers are inserted.
#[derive(Clone, Copy)]
enum Placement<'a> {
    InPlace,
    After(Node<'a>),
    /// Before this maintainer, whose description asks that the herd gets the bugs.
    Before(Node<'a>),
    /// Before a person who declines the bugs. This applies only while that person is the first person listed.
    BeforeFirst(Node<'a>),
}

struct Conversion<'a> {
    herd: Node<'a>,
    /// The herd's successors that the file does not list yet.
    successors: Vec<NewMaintainer>,
    /// Whether the herd stops getting the bugs: it has no successor, and no maintainer has its address.
    is_dropped: bool,
    /// Whether a missing master may list a successor as a project. A person's type is then left to `maintainer-type`.
    may_lack_projects: bool,
}

/// Equal for two entries with the same address and the same `restrict=`.
#[derive(PartialEq, Eq, Hash)]
struct MaintainerKey {
    email: String,
    restriction: String,
}

impl MaintainerKey {
    fn new(email: &str, element: Node) -> Self {
        Self {
            email: normalize_name(email).into(),
            restriction: restriction(element).into(),
        }
    }
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let herds: Vec<Node> = metadata.all(Parent::Package, "herd").collect();
    if herds.is_empty() {
        return Ok(());
    }
    let facts = metadata.context.facts;
    let successors = Successors {
        projects: facts.projects()?,
        herds: facts.herds()?,
        options: metadata.context.options,
    };
    let placement = placement(metadata, &herds, &successors);
    let conversions = convertible(metadata, &herds, &successors, placement, findings);

    // The new maintainers are inserted at one place, so all herds share one fix.
    let mut notes: Vec<FixNote> = conversions.iter().map(Conversion::note).collect();
    if conversions.len() == herds.len() && leaves_nobody(metadata, &conversions) {
        notes.push(FixNote::new(
            &ORPHAN,
            "leave the package without a maintainer",
        ));
    }
    let fix = findings.share(Fix::with_notes(
        Safety::Safe,
        notes,
        edits(metadata, &conversions, placement),
    ));
    for conversion in &conversions {
        let outcome = if conversion.successors.is_empty() {
            "delete it, because it adds no maintainer".into()
        } else {
            format!("replace it with {}", conversion.addresses())
        };
        findings
            .error(conversion.herd.span(), "`<herd>` is obsolete (GLEP 67)")
            .subject(conversion.herd.value())
            .help(outcome)
            .shared_fix(fix);
    }
    Ok(())
}

fn leaves_nobody(metadata: &Metadata, conversions: &[Conversion]) -> bool {
    conversions.iter().any(|conversion| conversion.is_dropped)
        && conversions
            .iter()
            .all(|conversion| conversion.successors.is_empty())
        && metadata
            .maintainers
            .iter()
            .all(|maintainer| maintainer.has_address(MAINTAINER_NEEDED))
}

/// The herds that can be converted now. The others are reported.
fn convertible<'a>(
    metadata: &Metadata,
    herds: &[Node<'a>],
    successors: &Successors,
    placement: Placement,
    findings: &mut Findings,
) -> Vec<Conversion<'a>> {
    let mut resolved = Vec::new();
    for &herd in herds {
        resolved.push(if holds_only_name(herd) {
            successors.of(&herd.value())
        } else {
            None
        });
    }
    let first_unresolved = resolved.iter().position(Option::is_none);
    let unresolved_name = first_unresolved
        .map(|index| herds[index].value())
        .unwrap_or_default();
    // A person put first now would make the next run place the remaining herds elsewhere.
    let adds_person = resolved
        .iter()
        .map_while(Option::as_ref)
        .flatten()
        .any(|new| new.kind == MaintainerType::Person);
    let all_wait = matches!(placement, Placement::BeforeFirst(_)) && adds_person;

    let mut listed = HashSet::default();
    for maintainer in &metadata.maintainers {
        if let Some(email) = &maintainer.email {
            listed.insert(MaintainerKey::new(email, maintainer.node));
        }
    }
    let mut conversions = Vec::new();
    for (index, (&herd, resolution)) in herds.iter().zip(resolved).enumerate() {
        let name = herd.value();
        let Some(mut new_maintainers) = resolution else {
            if holds_only_name(herd) {
                findings
                    .error(herd.span(), successors.explain(&name))
                    .subject(&name)
                    .hint(successors.hint(&name));
            } else {
                findings
                    .error(
                        herd.span(),
                        "this `<herd>` contains an element or an entity",
                    )
                    .help("write only the herd's name, and run glepfix again");
            }
            continue;
        };
        let must_wait = first_unresolved.is_some_and(|first| index > first || all_wait);
        let adds_somebody = new_maintainers
            .iter()
            .any(|new| !listed.contains(&MaintainerKey::new(&new.contact.email, herd)));
        if must_wait && adds_somebody {
            let problem =
                format!("herd `{name}` is not converted yet, to keep the maintainers in order");
            findings
                .error(herd.span(), problem)
                .subject(&name)
                .help(format!("convert herd `{unresolved_name:.80}` first"));
            continue;
        }
        let is_listed = |email: &str| listed.contains(&MaintainerKey::new(email, herd));
        let is_dropped = new_maintainers.is_empty()
            && !is_placeholder_herd(&name)
            && !successors
                .addresses(&name)
                .iter()
                .any(|email| is_listed(email));
        new_maintainers.retain(|new| listed.insert(MaintainerKey::new(&new.contact.email, herd)));
        conversions.push(Conversion {
            herd,
            successors: new_maintainers,
            is_dropped,
            may_lack_projects: successors.projects.unread_master.is_some(),
        });
    }
    conversions
}

fn holds_only_name(herd: Node) -> bool {
    !herd.has_elements() && !herd.uses_entity()
}

struct ListedPerson<'a> {
    node: Node<'a>,
    wishes: Wishes,
}

fn placement<'a>(
    metadata: &Metadata<'a>,
    herds: &[Node],
    successors: &Successors,
) -> Placement<'a> {
    let own_herds: HashSet<String> = herds
        .iter()
        .map(|herd| normalize_name(&herd.value()).into())
        .collect();
    let is_herd = |word: &str| {
        own_herds.contains(word)
            || successors.is_herd(word)
            || successors.projects.is_known(&format!("{word}@gentoo.org"))
    };
    let mut last = None;
    let mut people = Vec::new();
    let mut somebody_wants_bugs = false;
    for maintainer in &metadata.maintainers {
        if maintainer.has_address(MAINTAINER_NEEDED) {
            continue;
        }
        let node = maintainer.node;
        let descriptions: Vec<_> = node.named("description").map(Node::value).collect();
        let wishes = bug_wishes::read(&descriptions.join("; "), &is_herd);
        somebody_wants_bugs |= wishes.wants_bugs;
        last = Some(node);
        // Nothing is inserted before a project: the project may be a converted herd that an earlier run put first.
        if !successors.is_project(maintainer) {
            people.push(ListedPerson { node, wishes });
        }
    }
    if let Some(first) = people.first()
        && first.wishes.stands_back
        && !first.wishes.hands_over
        && !somebody_wants_bugs
    {
        return Placement::BeforeFirst(first.node);
    }
    if let Some(person) = people.iter().find(|person| person.wishes.hands_over) {
        return Placement::Before(person.node);
    }
    last.map_or(Placement::InPlace, Placement::After)
}

fn edits(metadata: &Metadata, conversions: &[Conversion], placement: Placement) -> Vec<Edit> {
    let style = metadata.style;
    let mut edits = Vec::new();
    let mut removed = Vec::new();
    let mut moved = Vec::new();
    for conversion in conversions {
        let herd = conversion.herd;
        if conversion.successors.is_empty() {
            match xml::inner_comments(herd).next() {
                Some(_) => edits.extend(style.remove(&[herd])),
                None => removed.push(herd),
            }
        } else if matches!(placement, Placement::InPlace) {
            edits.extend(style.replace(herd, &conversion.markup(&[herd])));
        } else {
            let line = WithComments::of(herd).nodes;
            moved.extend(conversion.markup(&line));
            removed.extend(line);
        }
    }
    edits.extend(xml::cut(&removed));
    edits.extend(match placement {
        Placement::InPlace => Vec::new(),
        Placement::After(last) => style.insert_after(last, &moved),
        Placement::Before(person) | Placement::BeforeFirst(person) => {
            style.insert_before(person, &moved)
        }
    });
    Edit::discarding(
        edits,
        conversions
            .iter()
            .flat_map(|conversion| own_parts(conversion.herd)),
    )
}

impl Conversion<'_> {
    /// The new maintainers, between the comments of `line`. `line` is the herd and the comments on its line.
    fn markup(&self, line: &[Node]) -> Vec<Markup> {
        let source = self.herd.source();
        let kept = self
            .herd
            .attributes()
            .iter()
            .filter(|attribute| attribute.name != "type");
        let attributes: String = kept
            .flat_map(|attribute| [" ", attribute.span.of(source)])
            .collect();
        let mut rows: Vec<Vec<Markup>> = self
            .successors
            .iter()
            .map(|new| {
                vec![maintainer_markup(
                    &new.contact,
                    self.type_to_write(new),
                    &attributes,
                )]
            })
            .collect();
        let position = line.iter().position(|&node| node == self.herd).unwrap_or(0);
        if let Some(first) = rows.first_mut() {
            first.splice(..0, line[..position].iter().copied().map(xml::copy));
        }
        if let Some(last) = rows.last_mut() {
            last.extend(xml::copy_inner_comments(self.herd));
            last.extend(line[position + 1..].iter().copied().map(xml::copy));
        }
        rows.into_iter().map(Markup::Row).collect()
    }

    fn type_to_write(&self, new: &NewMaintainer) -> Option<MaintainerType> {
        let is_guess = new.kind == MaintainerType::Person && self.may_lack_projects;
        (!is_guess).then_some(new.kind)
    }

    fn addresses(&self) -> String {
        let addresses: Vec<&str> = self
            .successors
            .iter()
            .map(|new| new.contact.email.as_str())
            .collect();
        addresses.join(", ")
    }

    fn note(&self) -> FixNote {
        let name = self.herd.value();
        if !self.successors.is_empty() {
            FixNote::new(
                &CONVERT,
                format!("replace herd {name} with {}", self.addresses()),
            )
        } else if self.is_dropped {
            FixNote::new(&DROP, format!("drop herd {name}"))
        } else if name.is_empty() {
            FixNote::new(&REMOVE, "remove an empty herd")
        } else {
            FixNote::new(&REMOVE, format!("remove herd {name}"))
        }
    }
}
