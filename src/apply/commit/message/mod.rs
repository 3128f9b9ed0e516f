//! Commit messages that follow GLEP 66, built from the descriptions of the fixes.

mod body;
mod given;
mod summary;
mod topics;

use given::GivenMessage;
use summary::{SUMMARY_WIDTH, room_for};

use crate::files::kind::has_ebuild_ending;
use crate::messages::printable;
use crate::plan::{Change, ChangeSet, Description, SetPart, Subject, TrailerKind};

/// How many Manifests a commit changes.
#[derive(Clone, Copy, Default)]
pub(crate) struct ManifestCounts {
    pub(crate) updated: usize,
    /// The Manifests that lose their signature.
    pub(crate) unsigned: usize,
}

/// `text` is the value of `-m`, and `signoff` the `Name <mail>` to sign off with.
pub(crate) fn compose(
    parts: &[SetPart],
    manifests: ManifestCounts,
    text: Option<&str>,
    signoff: Option<&str>,
) -> String {
    let sets: &[&ChangeSet] = &parts.iter().map(|part| part.set).collect::<Vec<_>>();
    let prefix = prefix(&common_subject(sets));
    let room = SUMMARY_WIDTH - prefix.chars().count();
    let given = text.map(|text| GivenMessage::parse(text, room));
    let mut message = if sets.iter().any(|set| own_summary(set).is_some()) {
        from_own_messages(sets, given, room)
    } else {
        from_fixes(parts, manifests.updated, given, room)
    };
    match manifests.unsigned {
        0 => {}
        1 => message
            .paragraphs
            .push("Remove the signature of the Manifest, which would no longer be valid.".into()),
        count => message.paragraphs.push(format!(
            "Remove the signatures of {count} Manifests, which would no longer be valid."
        )),
    }
    for bug in sets.iter().flat_map(|set| &set.bugs) {
        let url = format!("https://bugs.gentoo.org/{}", bug.number);
        let trailer = match bug.kind {
            TrailerKind::Bug => format!("Bug: {url}"),
            TrailerKind::Closes => format!("Closes: {url} (pkgremoved)"),
        };
        if !message.trailers.contains(&trailer) {
            message.trailers.push(trailer);
        }
    }
    if let Some(contact) = signoff {
        let line = format!("Signed-off-by: {contact}");
        if message.trailers.last() != Some(&line) {
            message.trailers.push(line);
        }
    }
    let mut paragraphs = vec![prefix + &message.summary];
    paragraphs.extend(message.paragraphs);
    if !message.trailers.is_empty() {
        paragraphs.push(message.trailers.join("\n"));
    }
    paragraphs.join("\n\n") + "\n"
}

fn from_fixes(
    parts: &[SetPart],
    manifests: usize,
    given: Option<GivenMessage>,
    room: usize,
) -> GivenMessage {
    let files = topics::fixed_files(parts);
    let topics = topics::of(&files);
    let mut message = given.unwrap_or_else(|| GivenMessage {
        summary: summary::of_detail(&files, room)
            .unwrap_or_else(|| summary::of(&topics, files.len(), room)),
        ..GivenMessage::default()
    });
    message
        .paragraphs
        .extend(body::of(&files, manifests, &topics, &message.summary));
    message
}

/// A commit of several change sets gets the summary of the first set, and its body lists the summary of each set.
fn from_own_messages(
    sets: &[&ChangeSet],
    given: Option<GivenMessage>,
    room: usize,
) -> GivenMessage {
    let own = || {
        sets.iter()
            .filter_map(|set| Some((&set.subject, own_summary(set)?)))
    };
    let first = own().next().map_or("", |(_, summary)| summary);
    let mut message = given.unwrap_or_else(|| GivenMessage::parse(first, room_for(first, room)));
    if sets.len() > 1 {
        let bullets: Vec<String> = own()
            .map(|(subject, own)| body::bullet(&(prefix(subject) + &printable::text(own))))
            .collect();
        message.paragraphs.push(bullets.join("\n"));
    }
    message
}

fn own_summary<'a>(set: &'a ChangeSet) -> Option<&'a str> {
    match &set.description {
        Description::Summary(summary) => Some(summary),
        Description::Fixes { .. } => None,
    }
}

/// pkgcheck derives the expected prefix from the changed ebuilds: their package, or else their category without `/*`.
fn common_subject(sets: &[&ChangeSet]) -> Subject {
    let subjects = sets.iter().map(|set| set.subject.clone());
    let of_sets = narrowest(subjects);
    if !matches!(of_sets, Subject::Category(_) | Subject::Everything) {
        return of_sets;
    }
    let with_ebuilds = sets.iter().filter(|set| changes_ebuild(set));
    match narrowest(with_ebuilds.map(|set| set.subject.clone())) {
        Subject::Category(category) => Subject::CategoryFile(category),
        package @ Subject::Package { .. } => package,
        _ => of_sets,
    }
}

fn narrowest(subjects: impl Iterator<Item = Subject>) -> Subject {
    subjects
        .reduce(|common, next| common.with(&next))
        .unwrap_or(Subject::Everything)
}

fn changes_ebuild(set: &ChangeSet) -> bool {
    let mut paths = set.changes.iter().map(Change::path);
    paths.any(has_ebuild_ending)
}

/// The prefix for `subject`, or for a wider subject if not even `summary::SHORTEST` would fit after the prefix.
fn prefix(subject: &Subject) -> String {
    let name = |name: &std::ffi::OsStr| printable::path(name.as_ref());
    let (own, wider) = match subject {
        Subject::Package { category, package } => (
            format!("{}/{}: ", name(category), name(package)),
            subject.widened(),
        ),
        Subject::Category(category) => (format!("{}/*: ", name(category)), Subject::Everything),
        Subject::CategoryFile(subject) | Subject::Other(subject) => {
            (format!("{}: ", name(subject)), Subject::Everything)
        }
        Subject::Profile(directory) => (
            format!("{}: ", printable::path(directory)),
            Subject::Profiles,
        ),
        Subject::Profiles => return "profiles: ".into(),
        Subject::Everything => return "*/*: ".into(),
    };
    if own.chars().count() + summary::SHORTEST.len() <= SUMMARY_WIDTH {
        own
    } else {
        prefix(&wider)
    }
}
