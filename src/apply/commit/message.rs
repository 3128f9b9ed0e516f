//! Commit messages as GLEP 66 wants them, made from what the fixes say of themselves.

use std::collections::HashSet;

use super::batches::{Part, Scope};
use crate::printable;
use crate::rules::Rule;

const SUMMARY_WIDTH: usize = 69;
const BODY_WIDTH: usize = 72;
const MOST_LINES: usize = 40;

/// Who maintains a package matters most to a reader of the log.
const FOREMOST: [&str; 4] = ["maintainer", "herd", "maintainer-needed", "maintainer-type"];
/// Rules that change no meaning, and a summary for several of their fixes.
const COSMETIC: [(&str, &str); 3] = [
    ("xml-prolog", "update the XML prolog"),
    ("xml-layout", "reformat metadata.xml"),
    ("mask-layout", "reformat package.mask"),
];

/// For packages whose names leave little room.
const TERSE: [(&str, &str); 4] = [
    ("convert herds to maintainers", "convert herds"),
    ("add maintainer types", "add types"),
    ("mark as maintainer-needed", "maintainer-needed"),
    ("drop to maintainer-needed", "maintainer-needed"),
];

/// One kind of fix in a commit.
struct Topic {
    rule: &'static Rule,
    summary: &'static str,
    files: usize,
}

impl Topic {
    fn cosmetic_summary(&self) -> Option<&'static str> {
        COSMETIC
            .iter()
            .find(|(name, _)| *name == self.rule.name)
            .map(|&(_, summary)| summary)
    }
}

pub fn compose(batch: &[Part], given: Option<&str>, signoff: Option<&str>) -> String {
    let (topics, scope) = (
        topics(batch),
        batch
            .iter()
            .map(Part::scope)
            .reduce(Scope::with)
            .unwrap_or(Scope::Everything),
    );
    let prefix = prefix(scope);
    let room = SUMMARY_WIDTH - prefix.chars().count();
    let mut paragraphs = Vec::new();
    match given.map(str::trim) {
        Some(given) => {
            let lines: Vec<String> = given
                .lines()
                .map(|line| printable::text(line.trim_end()).into())
                .collect();
            let first = lines.first().map(String::as_str).unwrap_or_default();
            let summary = cut(first, room);
            // A summary that had to be cut stands whole in the body.
            let rest = lines[usize::from(summary == first).min(lines.len())..].join("\n");
            paragraphs.extend([prefix + &summary, rest.trim_matches('\n').into()]);
        }
        None => paragraphs.push(prefix + &summary(&topics, batch.len(), scope, room)),
    }
    paragraphs.push(body(batch, &topics));
    paragraphs.extend(signoff.map(|contact| format!("Signed-off-by: {contact}")));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n") + "\n"
}

fn prefix(scope: Scope) -> String {
    let name = |name: &std::ffi::OsStr| printable::path(name.as_ref());
    let (prefix, wider) = match scope {
        Scope::Package(category, package) => (
            format!("{}/{}: ", name(category), name(package)),
            Scope::Category(category),
        ),
        Scope::Category(category) => (format!("{}/*: ", name(category)), Scope::Everything),
        Scope::Profiles => return "profiles: ".into(),
        Scope::Everything => return "*/*: ".into(),
    };
    if prefix.chars().count() + "fix".len() > SUMMARY_WIDTH {
        self::prefix(wider)
    } else {
        prefix
    }
}

/// The most telling first.
fn topics(batch: &[Part]) -> Vec<Topic> {
    let mut topics: Vec<Topic> = Vec::new();
    for part in batch {
        let mut seen = HashSet::new();
        let fixes = part
            .steps
            .iter()
            .flat_map(|step| step.fixes.iter().map(|(summary, _)| (step.rule, *summary)));
        for (rule, summary) in fixes.filter(|&(_, summary)| seen.insert(summary)) {
            match topics.iter_mut().find(|topic| topic.summary == summary) {
                Some(topic) => topic.files += 1,
                None => topics.push(Topic {
                    rule,
                    summary,
                    files: 1,
                }),
            }
        }
    }
    // Removing a placeholder herd is a side show, unless nothing else happens.
    let rank = |topic: &Topic| {
        FOREMOST
            .iter()
            .position(|name| *name == topic.rule.name)
            .filter(|_| !topic.summary.starts_with("remove"))
            .unwrap_or(FOREMOST.len())
    };
    topics.sort_by_key(|topic| {
        (
            topic.cosmetic_summary().is_some(),
            rank(topic),
            std::cmp::Reverse(topic.files),
        )
    });
    topics
}

fn summary(topics: &[Topic], files: usize, scope: Scope, room: usize) -> String {
    let general = if scope == Scope::Profiles {
        "update package.mask"
    } else {
        "update metadata.xml"
    };
    let best = match topics {
        [] => general.into(),
        [only] => only.summary.into(),
        [first, ..] => match first.cosmetic_summary() {
            Some(summary) if topics.iter().all(|topic| topic.rule == first.rule) => summary.into(),
            Some(_) => "tidy metadata".into(),
            None if first.files < files => format!("{}, among other fixes", first.summary),
            None => first.summary.into(),
        },
    };
    let shorter = topics
        .first()
        .filter(|first| first.files == files)
        .map_or(general, |first| first.summary);
    let terse = TERSE
        .iter()
        .find(|(long, _)| *long == shorter)
        .map_or(general, |&(_, terse)| terse);
    [&best, shorter, terse, general, "fix metadata"]
        .into_iter()
        .find(|text| text.chars().count() <= room)
        .unwrap_or("fix")
        .into()
}

/// For one file, each fix with its particulars; for several, how many files each kind of fix touched.
fn body(batch: &[Part], topics: &[Topic]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for topic in topics {
        match batch {
            [only] => {
                let fixes = only
                    .steps
                    .iter()
                    .flat_map(|step| &step.fixes)
                    .filter(|(summary, _)| *summary == topic.summary);
                lines.extend(fixes.map(|(summary, detail)| {
                    printable::shorten(detail.as_deref().unwrap_or(summary).to_owned().into())
                        .into_owned()
                }));
            }
            _ => lines.push(format!(
                "{} ({})",
                topic.summary,
                printable::count(topic.files, "file")
            )),
        }
    }
    let mut seen = HashSet::new();
    lines.retain(|line| seen.insert(line.clone()));
    if lines.len() > MOST_LINES {
        let rest = lines.split_off(MOST_LINES);
        lines.push(format!("and {} more", rest.len()));
    }
    if batch.iter().any(|part| part.file.manifest.is_some()) {
        lines.push(
            if batch.len() == 1 {
                "update the Manifest"
            } else {
                "update the Manifests"
            }
            .into(),
        );
    }
    lines
        .iter()
        .map(|line| bullet(&printable::text(line)))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Further lines are indented, so that no user's text can pass for a trailer.
fn bullet(text: &str) -> String {
    let (mut result, mut column) = (String::from("-"), 1);
    for word in text.split_whitespace() {
        let width = word.chars().count() + 1;
        if column > 1 && column + width > BODY_WIDTH {
            result.push_str("\n ");
            column = 1;
        }
        result.extend([" ", word]);
        column += width;
    }
    result
}

fn cut(text: &str, room: usize) -> String {
    if text.chars().count() <= room {
        return text.into();
    }
    let start: String = text.chars().take(room - "...".len()).collect();
    format!(
        "{}...",
        start
            .rsplit_once(' ')
            .map_or(start.as_str(), |(words, _)| words)
    )
}
