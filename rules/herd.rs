use std::collections::HashSet;

use super::data::structure::Parent;
use super::support::bug_wishes::{self, Wishes};
use super::support::herd_successors::Successors;
use super::support::maintainers::{Maintainer, NEEDED, NewMaintainer, restriction};
use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::markup::Markup;
use crate::fix::xml::{self, Luggage};
use crate::fix::{Edit, Findings, Fix};
use crate::repo::fold;
use crate::repo::projects::MaintainerType;
use crate::syntax::xml::Node;

pub static RULE: Rule = Rule {
    name: "herd",
    subject: "`<herd>`, which GLEP 67 replaced with project maintainers",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
Turns each `<herd>` into a `<maintainer>`, which keeps its `restrict=` and the
comments on its line. The first of these that applies says who that is:

1. `--herd NAME=...`, or `[herds]` in the config file.
2. Nobody, for an empty herd, `no-herd`, `maintainer-needed` and `maintainer-wanted`.
3. The herd's address in `herds.xml`, if that is a known project.
4. The project that the built-in table names, if that is a known project.
5. The herd's own text if it is an address, or `NAME@gentoo.org` if that is a known project.
6. The first choice of `--unmapped-herds` that can be followed: `address` (the
   closed project, or the address in `herds.xml`), `members` (the people in
   `herds.xml`) or `drop`.

Otherwise the herd stays, with an error, and the herds after it wait for it.

The first maintainer gets the bugs, and maintainers outranked herds, so the new
ones go after the last maintainer. They go before a person whose description
hands bugs to the herd, or before the first person if that one only asks for a
CC and nobody asks for the bugs. Nobody is listed twice.",
    example: Example::Fixed {
        before: "<herd>python</herd>",
        after: "<maintainer type=\"project\">\n\t<email>python@gentoo.org</email>\n\t<name>Python</name>\n</maintainer>",
    },
};

/// Where the new maintainers go.
#[derive(Clone, Copy)]
enum Placement<'a> {
    InPlace,
    After(Node<'a>),
    /// Before somebody who hands the bugs over.
    Before(Node<'a>),
    /// Before somebody who gives way only as long as they are the first person.
    BeforeFirst(Node<'a>),
}

struct Conversion<'a> {
    herd: Node<'a>,
    /// Those who are not listed yet.
    successors: Vec<NewMaintainer>,
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let herds: Vec<Node> = metadata.all(Parent::Package, "herd").collect();
    if herds.is_empty() {
        return Ok(());
    }
    let successors = Successors {
        projects: metadata.facts.projects()?,
        herds: metadata.facts.herds()?,
        options: metadata.options,
    };
    let placement = placement(metadata, &herds, &successors);
    let is_plain = |herd: Node| herd.elements().next().is_none() && !herd.uses_entity();
    let resolved: Vec<_> = herds
        .iter()
        .map(|&herd| successors.of(&herd.value()).filter(|_| is_plain(herd)))
        .collect();
    let blocker = resolved.iter().position(Option::is_none);
    let blocker_name = blocker
        .map(|index| herds[index].value())
        .unwrap_or_default();
    // A person put first now would make the next run place the remaining herds elsewhere.
    let adds_person = resolved
        .iter()
        .map_while(Option::as_ref)
        .flatten()
        .any(|new| new.kind == MaintainerType::Person);
    let all_wait = matches!(placement, Placement::BeforeFirst(_)) && adds_person;

    let key = |email: &str, element| (fold(email).into_owned(), restriction(element));
    let mut listed: HashSet<_> = metadata
        .maintainers
        .iter()
        .filter_map(|listed| Some(key(listed.email.as_deref()?, listed.node)))
        .collect();
    let mut conversions = Vec::new();
    for (index, (&herd, resolution)) in herds.iter().zip(resolved).enumerate() {
        match (resolution, blocker) {
            (None, _) if !is_plain(herd) => {
                findings.error(
                    herd.span(),
                    "this herd holds more than a name; write just its name, and run again",
                );
            }
            (None, _) => {
                let (message, open) = successors.explain(&herd.value());
                findings.error(herd.span(), message).open_herd = Some(Box::new(open));
            }
            (Some(all), Some(blocker))
                if (index > blocker || all_wait)
                    && all
                        .iter()
                        .any(|new| !listed.contains(&key(&new.contact.email, herd))) =>
            {
                let name = herd.value();
                findings.error(herd.span(), format!("herd `{name}` waits for herd `{blocker_name:.80}`, so that the maintainers keep their order; settle that one"));
            }
            (Some(mut all), _) => {
                all.retain(|new| listed.insert(key(&new.contact.email, herd)));
                conversions.push(Conversion {
                    herd,
                    successors: all,
                });
            }
        }
    }
    // The herds share an anchor, so they are one fix, which the first finding carries.
    let mut edits = edits(metadata, &conversions, placement);
    for conversion in &conversions {
        conversion.report(std::mem::take(&mut edits), findings);
    }
    Ok(())
}

fn placement<'a>(
    metadata: &Metadata<'a>,
    herds: &[Node],
    successors: &Successors,
) -> Placement<'a> {
    let maintainers: Vec<&Maintainer> = metadata
        .maintainers
        .iter()
        .filter(|maintainer| !maintainer.is(NEEDED))
        .collect();
    let Some(last) = maintainers.last() else {
        return Placement::InPlace;
    };
    let own_herds: HashSet<String> = herds
        .iter()
        .map(|herd| fold(&herd.value()).into())
        .collect();
    let is_herd = |word: &str| {
        own_herds.contains(word)
            || successors.is_herd(word)
            || successors.projects.is_known(&format!("{word}@gentoo.org"))
    };
    let wishes = |maintainer: &Maintainer| {
        bug_wishes::read(
            &maintainer
                .node
                .named("description")
                .map(Node::value)
                .collect::<Vec<_>>()
                .join("; "),
            is_herd,
        )
    };
    // Projects are passed over: one may be a herd that an earlier run has put first.
    let people: Vec<(Node, Wishes)> = maintainers
        .iter()
        .filter(|found| !found.is_project(successors.projects))
        .map(|person| (person.node, wishes(person)))
        .collect();
    let is_claimed = maintainers
        .iter()
        .any(|maintainer| wishes(maintainer).wants_bugs);
    match (
        people.first(),
        people.iter().find(|(_, wishes)| wishes.hands_over),
    ) {
        (Some(&(first, wishes)), _) if wishes.stands_back && !wishes.hands_over && !is_claimed => {
            Placement::BeforeFirst(first)
        }
        (_, Some(&(yielding, _))) => Placement::Before(yielding),
        _ => Placement::After(last.node),
    }
}

fn edits(metadata: &Metadata, conversions: &[Conversion], placement: Placement) -> Vec<Edit> {
    let style = metadata.style;
    let (mut edits, mut removed, mut moved) = (Vec::new(), Vec::new(), Vec::new());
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
            let Luggage(line) = Luggage::of(herd);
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
    edits
}

impl Conversion<'_> {
    /// The new maintainers, between the comments of `line`, which holds the herd.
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
            .map(|new| vec![new.markup(&attributes)])
            .collect();
        let mut sides = line
            .split(|&node| node == self.herd)
            .map(|side| side.iter().copied().map(xml::copy));
        if let (Some(first), Some(before)) = (rows.first_mut(), sides.next()) {
            first.splice(..0, before);
        }
        if let Some(last) = rows.last_mut() {
            last.extend(
                xml::inner_comments(self.herd)
                    .map(xml::copy)
                    .chain(sides.flatten()),
            );
        }
        rows.into_iter().map(Markup::Row).collect()
    }

    fn report(&self, edits: Vec<Edit>, findings: &mut Findings) {
        let name = self.herd.value();
        let addresses = self
            .successors
            .iter()
            .map(|new| new.contact.email.as_str())
            .collect::<Vec<_>>()
            .join(", ");
        let (outcome, fix) = if addresses.is_empty() {
            let detail = if name.is_empty() {
                "remove an empty herd".into()
            } else {
                format!("remove herd {name}")
            };
            (
                "it adds no maintainer, and goes".into(),
                Fix::safe("remove obsolete herds", edits).with_detail(detail),
            )
        } else {
            (
                format!("it becomes {addresses}"),
                Fix::safe("convert herds to maintainers", edits)
                    .with_detail(format!("replace herd {name} with {addresses}")),
            )
        };
        findings
            .error(
                self.herd.span(),
                format!("GLEP 67 has no `<herd>`; {outcome}"),
            )
            .fix(fix);
    }
}
