//! Commit messages as GLEP 66 wants them, made from what the fixes say about themselves.

mod body;
mod given;
mod summary;
mod topics;

use given::GivenMessage;

use super::batches::Part;
use crate::plan::Scope;
use crate::text::printable;

const SUMMARY_WIDTH: usize = 69;

/// `text` is that of `-m`, and `signoff` the `Name <mail>` to sign off with.
pub(crate) fn compose(batch: &[Part], text: Option<&str>, signoff: Option<&str>) -> String {
    let topics = topics::of(batch);
    let prefix = prefix(&common_scope(batch));
    let room = SUMMARY_WIDTH - prefix.chars().count();
    let mut message = match text {
        Some(text) => GivenMessage::parse(text, room),
        None => GivenMessage {
            summary: summary::of_detail(batch, room)
                .unwrap_or_else(|| summary::of(&topics, batch.len(), room)),
            ..GivenMessage::default()
        },
    };
    message
        .paragraphs
        .extend(body::of(batch, &topics, &message.summary));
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

fn common_scope(batch: &[Part]) -> Scope {
    let Some((first, others)) = batch.split_first() else {
        return Scope::Everything;
    };
    let mut scope = first.set.scope.clone();
    for part in others {
        scope = scope.with(&part.set.scope);
    }
    scope
}

/// The prefix of the narrowest scope that leaves room for a word.
fn prefix(scope: &Scope) -> String {
    let name = |name: &std::ffi::OsStr| printable::path(name.as_ref());
    let (own, wider) = match scope {
        Scope::Package { category, package } => (
            format!("{}/{}: ", name(category), name(package)),
            scope.widened(),
        ),
        Scope::Category(category) => (format!("{}/*: ", name(category)), Scope::Everything),
        Scope::Profile(directory) => (format!("{}: ", printable::path(directory)), Scope::Profiles),
        Scope::Profiles => return "profiles: ".into(),
        Scope::Everything => return "*/*: ".into(),
    };
    if own.chars().count() + summary::SHORTEST.len() <= SUMMARY_WIDTH {
        own
    } else {
        prefix(&wider)
    }
}
