//! The one test for whether an entry has last rites.

use jiff::civil::Date;

use super::Line;
use super::notice::Notice;
use super::prose::Prose;
use super::removal::{EPILOGUE_OPENING, Epilogue, day_spoken_of, false_removal_line, phrases};
use crate::syntax::Span;

/// Replaces `Removal on` in an entry that is kept after its packages are removed.
pub(crate) const REMOVED_OPENING: &str = "Removed on";

pub(crate) struct LastRites {
    pub(crate) day: Date,
    /// The epilogue in the file, or the words of the notice that give the day.
    pub(crate) place: Span,
    /// The words in the file that give the day, without any bugs.
    pub(crate) phrase: Span,
    /// The earliest date of an author line in the entry.
    pub(crate) written_on: Option<Date>,
}

impl LastRites {
    /// `None` unless the comment has an epilogue, or exactly one notice that is certainly a whole sentence.
    pub(crate) fn of(comment: &[Line]) -> Option<Self> {
        let prose = Prose::of(comment);
        let found = |day, place, phrase| Self {
            day,
            place: prose.in_file(place, comment),
            phrase: prose.in_file(phrase, comment),
            written_on: comment
                .iter()
                .filter_map(|line| line.author()?.date.day())
                .min(),
        };
        if tells_of_past_removal(comment) {
            return None;
        }
        if let Some(Epilogue { span, day, .. }) = Epilogue::find(&prose) {
            let length = format!("{EPILOGUE_OPENING} {day}").len();
            return Some(found(day, span, Span::new(span.start, span.start + length)));
        }

        let phrases = phrases(&prose.text);
        let mut notices = phrases.iter().filter_map(|phrase| {
            let notice = Notice::around(&prose, phrase).filter(Notice::is_whole_sentence)?;
            Some((phrase, notice))
        });
        let (phrase, notice) = notices.next()?;
        if notices.next().is_some() || false_removal_line(&prose, &phrases).is_some() {
            return None;
        }
        Some(found(
            notice.day(phrase, comment, &prose)?,
            phrase.span,
            notice.wording,
        ))
    }

    /// Whether the removal date is on or before the entry's own date, and so is most likely mistyped.
    pub(crate) fn is_mistyped(&self) -> bool {
        self.written_on
            .is_some_and(|written_on| self.day <= written_on)
    }
}

/// Whether an entry without last rites still mentions a removal that may be overdue.
pub(crate) fn may_be_overdue(comment: &[Line], today: Date) -> bool {
    let speaks_of_it = match day_spoken_of(comment) {
        Some(day) => day < today,
        None => comment
            .iter()
            .any(|line| line.text().starts_with("Removal")),
    };
    speaks_of_it && LastRites::of(comment).is_none() && !tells_of_past_removal(comment)
}

/// Whether the entry is a notice to users that its packages have been removed.
pub(crate) fn tells_of_past_removal(comment: &[Line]) -> bool {
    comment
        .iter()
        .any(|line| line.text().starts_with(REMOVED_OPENING))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_epilogue_or_a_whole_sentence_is_last_rites() {
        for (text, is_last_rites) in [
            ("Dead.\n# Removal on 2024-04-08.", true),
            ("Removal on 2024-04-08.\n# Dead.", true),
            ("Dead. Masked for removal in 30 days.", true),
            ("Dead. Removal on 2024-04-08. Bug #900100.", true),
            ("Dead. Removal on 2024-04-08.", true),
            ("Removal on 2024-04-08. bug #900100 and friends.", true),
            ("Dead.\n# Removal in 30 days; bug #900100", true),
            (
                "Broken by the API removal on 2024-01-01. Removal in 30 days.",
                true,
            ),
            ("Removal in 30 days (2024-04-09). Bug #900100.", false),
            (
                "Removal in 30 days; bug #900100\n# unless somebody adopts it.",
                false,
            ),
            (
                "This version is not\n# Masked for removal in 30 days.",
                false,
            ),
            ("Removal in 30 days. Removal on 2024-05-01.", false),
            ("Removal on 2024-04-08 unless upstream fixes it.", false),
            ("There will be no removal on 2024-04-08.", false),
            ("Dead, removal on 2024-04-08.", false),
            ("Removal after 2024-04-08.", true),
            ("Removal not before 2024-04-08", true),
            ("Removed on 2024-04-08.\n# Removal on 2024-04-08.", false),
        ] {
            let source = format!("# Ada Quill <ada@example.org> (2024-03-09)\n# {text}\na/b\n");
            let file = crate::syntax::mask::parse(&source).unwrap();
            let day =
                LastRites::of(file.comment(&file.entries[0])).map(|rites| rites.day.to_string());
            assert_eq!(
                day.as_deref(),
                is_last_rites.then_some("2024-04-08"),
                "{text}"
            );
        }
    }
}
