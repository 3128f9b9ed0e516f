//! `glepfix upstream add`, `drop` and `set`.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use anyhow::{Result, bail};

use super::refusal::report_foreign_part;
use super::{advice, containers, each};
use crate::data::structure::Format;
use crate::data::tracker_urls::{self, UrlReading};
use crate::data::trackers::{TRACKERS, Tracker, current_name};
use crate::fix::markup::Markup;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, xml};
use crate::messages::{printable, suggest};
use crate::plan::{EditCommand, MissingFiles, Proposal, Request, Workspace};
use crate::syntax::address::{is_address, normalize_name};
use crate::syntax::xml::Node;
use crate::syntax::xml::text::{escape, is_allowed};
use crate::view::package_file::PackageFile;

static ADD: FixKind = FixKind::new("add a remote-id", Rank::Content)
    .without_file_name()
    .named_by_detail();
static DROP: FixKind = FixKind::new("drop a remote-id", Rank::Content)
    .without_file_name()
    .named_by_detail();
static SET: FixKind = FixKind::new("update an upstream URL", Rank::Content)
    .without_file_name()
    .named_by_detail();

/// A valid remote-id, from a URL or from `TYPE:ID`.
#[derive(Debug, Clone)]
pub(crate) struct RemoteId {
    tracker: &'static str,
    identifier: String,
}

/// A URL that the schema accepts. An e-mail address is stored with `mailto:` in front.
#[derive(Debug, Clone)]
pub(crate) struct Url(String);

pub(crate) enum UpstreamEdit {
    Add(RemoteId),
    /// `pattern` is `TYPE` or `TYPE:ID`, and need not be valid.
    Drop {
        pattern: String,
    },
    Set {
        element: &'static str,
        url: Url,
    },
}

fn is_one_word(text: &str) -> bool {
    !text.contains(|character: char| {
        character.is_whitespace()
            || printable::is_invisible(character)
            || !is_allowed(character)
            || "<>\"".contains(character)
    })
}

impl FromStr for RemoteId {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const EXPECTED: &str = "give the URL of the project, or TYPE:ID such as github:owner/name";
        let text = text.trim();
        if !is_one_word(text) {
            return Err(EXPECTED.into());
        }
        let (name, written) = text.split_once(':').unwrap_or((text, ""));
        let name = normalize_name(name);
        if let Some(tracker) = Tracker::named(current_name(&name)) {
            let identifier = tracker_urls::identifier(written, tracker).or_else(|| {
                tracker_urls::identifier(text, tracker).filter(|_| tracker.name == "cpe")
            });
            return match identifier.filter(|_| !written.is_empty()) {
                Some(identifier) => Ok(Self {
                    tracker: tracker.name,
                    identifier,
                }),
                None => Err(format!(
                    "write the remote-id as {}:{}",
                    tracker.name,
                    tracker.shape.pattern()
                )),
            };
        }
        if let Some((tracker, UrlReading::Identifier(found))) = tracker_urls::find(text)
            && let Some(identifier) = tracker.tidy(found)
        {
            return Ok(Self {
                tracker: tracker.name,
                identifier,
            });
        }
        let advice = suggest::advice(&name, TRACKERS.iter().map(|tracker| tracker.name), EXPECTED);
        Err(format!("this is not a project on a known site; {advice}"))
    }
}

impl fmt::Display for RemoteId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.tracker, self.identifier)
    }
}

impl FromStr for Url {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let url = if is_address(text) {
            format!("mailto:{text}")
        } else {
            text.into()
        };
        if is_one_word(&url) && Format::Url.accepts(&url) {
            return Ok(Self(url));
        }
        Err(format!("{}, or an e-mail address", Format::Url.help()))
    }
}

impl EditCommand for UpstreamEdit {
    fn propose<'a>(&self, workspace: &'a Workspace, request: Request) -> Result<Proposal<'a>> {
        let files = each::packages_of(workspace)?;
        let missing = if matches!(self, Self::Drop { .. }) {
            MissingFiles::Skip
        } else {
            MissingFiles::Create
        };
        let (mut proposal, seen) = each::package(
            &files,
            request,
            "upstream",
            missing,
            |file, seen, findings| {
                Ok(match self {
                    Self::Add(id) => Vec::from_iter(add(file, id)),
                    Self::Drop { pattern } => drop(file, pattern, seen, findings),
                    Self::Set { element, url } => {
                        Vec::from_iter(set(file, element, &url.0, findings))
                    }
                })
            },
        )?;
        match self {
            Self::Add(id) => proposal.note_if_done_already(format!("{id} is already listed")),
            Self::Set { element, .. } => {
                proposal.note_if_done_already(format!("`<{element}>` already has this URL"));
            }
            Self::Drop { pattern } => {
                let ids: BTreeSet<String> = seen.into_iter().flatten().collect();
                if proposal.sets.is_empty()
                    && !ids.contains(pattern)
                    && workspace.failures.is_empty()
                {
                    bail!(
                        "no package here has the remote-id `{pattern}`; {}",
                        advice::other_names("remote-id", pattern, &ids)
                    );
                }
            }
        }
        Ok(proposal)
    }
}

/// If `identifier` is `None`, any remote-id of type `tracker` matches. Otherwise `Tracker::is_same` compares the
/// identifiers, if the type is known.
fn is_remote_id(element: Node, tracker: &str, identifier: Option<&str>) -> bool {
    let own = element.attribute_value("type");
    if current_name(&normalize_name(&own)) != tracker {
        return false;
    }
    match (identifier, Tracker::named(tracker)) {
        (None, _) => true,
        (Some(identifier), Some(tracker)) => tracker.is_same(identifier, &element.value()),
        (Some(identifier), None) => element.value() == identifier,
    }
}

fn children<'a>(file: &PackageFile<'a>, name: &'a str) -> impl Iterator<Item = Node<'a>> {
    file.root
        .named("upstream")
        .flat_map(move |container| container.named(name))
}

fn append(file: &PackageFile, markup: Markup) -> Vec<Edit> {
    match file.root.child("upstream") {
        Some(container) => file.style.append(container, &[markup]),
        None => containers::insert(file, "upstream", markup),
    }
}

fn add(file: &PackageFile, id: &RemoteId) -> Option<Fix> {
    if children(file, "remote-id")
        .any(|element| is_remote_id(element, id.tracker, Some(&id.identifier)))
    {
        return None;
    }
    let edits = append(file, Markup::remote_id(id.tracker, &id.identifier));
    Some(Fix::safe_edits(&ADD, edits).detail(format!("add the remote-id {id}")))
}

/// Also adds the file's remote-ids to `seen`, as `TYPE` or `TYPE:ID`, whichever form `pattern` has.
fn drop(
    file: &PackageFile,
    pattern: &str,
    seen: &mut BTreeSet<String>,
    findings: &mut Findings,
) -> Vec<Fix> {
    let (tracker, identifier) = match pattern.split_once(':') {
        Some((tracker, identifier)) => (tracker, Some(identifier)),
        None => (pattern, None),
    };
    let tracker = normalize_name(tracker);
    let mut fixes = Vec::new();
    for container in file.root.named("upstream") {
        let mut dropped = Vec::new();
        for element in container.named("remote-id") {
            let own = element.attribute_value("type");
            seen.insert(match identifier {
                Some(_) => format!("{own}:{}", element.value()),
                None => own.into(),
            });
            if is_remote_id(element, current_name(&tracker), identifier) {
                dropped.push(element);
            }
        }
        if !dropped.is_empty() && !report_foreign_part(dropped.iter().copied(), findings) {
            let edits = file.style.remove_from(container, &dropped);
            fixes.push(
                Fix::safe_edits(&DROP, edits).detail(format!("drop the remote-id {pattern}")),
            );
        }
    }
    fixes
}

fn set(file: &PackageFile, name: &'static str, url: &str, findings: &mut Findings) -> Option<Fix> {
    let edits = match children(file, name).find(|element| element.is_english()) {
        Some(element) if element.value() == url || report_foreign_part([element], findings) => {
            return None;
        }
        Some(element) => xml::set_content(element, &escape(url)),
        None => append(file, Markup::value(name, url)),
    };
    Some(Fix::safe_edits(&SET, edits).detail(format!("set upstream's {name} URL")))
}
