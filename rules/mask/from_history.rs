//! What `mask-author` takes from git's history. History is used only where it leaves no doubt.

use std::rc::Rc;

use jiff::civil::Date;

use crate::facts::FactsError;
use crate::facts::history::Authorship;
use crate::fix::Edit;
use crate::syntax::Span;
use crate::syntax::mask::author::{
    AuthorLine, NameAndDate, Person, leading_name, resembles_author_line, trailing_name,
};
use crate::syntax::mask::date::contains_date;
use crate::syntax::mask::prose::Prose;
use crate::syntax::mask::{Entry, Line, LineKind};
use crate::view::mask::Mask;

/// The edit that completes or adds the entry's author line. `first` is the comment's first line of text.
pub(super) fn author_line_edit(
    mask: &Mask,
    entry: &Entry,
    first: Option<&Line>,
) -> Result<Option<Edit>, FactsError> {
    // The author line may be above the header.
    if mask
        .file
        .comment_around_header()
        .is_some_and(|comment| comment.end == entry.comment.end)
    {
        return Ok(None);
    }
    if let Some(line) = first {
        if let Some((person, "")) = Person::parse(line.text())
            && !person.has_number()
            && !person.is_in_sentence()
            && !contains_date(person.name)
        {
            return add_date(mask, entry, line, person);
        }
        if let Some(signed) = NameAndDate::parse(line.text()) {
            return add_address(mask, line, signed);
        }
        let has_author_line = mask
            .file
            .comment(entry)
            .iter()
            .any(|line| line.author().is_some());
        if resembles_author_line(line.text()) || has_author_line {
            return Ok(None);
        }
    }
    add_whole_line(mask, entry, first)
}

fn add_date(
    mask: &Mask,
    entry: &Entry,
    line: &Line,
    person: Person,
) -> Result<Option<Edit>, FactsError> {
    let Some(commit) = writer_of(mask, entry)?.filter(|commit| commit.is_by(person)) else {
        return Ok(None);
    };
    Ok(
        author_line(person, commit.day(), &commit)
            .map(|text| Edit::replace(line.text_span(), text)),
    )
}

/// Takes only the address from the commit. The names match, so the address is right even if the line was copied.
fn add_address(mask: &Mask, line: &Line, signed: NameAndDate) -> Result<Option<Edit>, FactsError> {
    let Some(commit) = mask
        .commit_at(line.span().start)?
        .filter(|commit| commit.has_name(signed.name))
    else {
        return Ok(None);
    };
    let person = Person {
        name: signed.name,
        email: &commit.author.email,
    };
    let Some(mut text) = author_line(person, signed.date.day(), &commit) else {
        return Ok(None);
    };
    if !signed.rest.is_empty() {
        text.extend([mask.file.newline(), "# "]);
    }
    let old = line.text_span();
    Ok(Some(Edit::replace(
        Span::new(old.start, old.end - signed.rest.len()),
        text,
    )))
}

fn add_whole_line(
    mask: &Mask,
    entry: &Entry,
    first: Option<&Line>,
) -> Result<Option<Edit>, FactsError> {
    if may_continue_comment_above(mask, entry, first) {
        return Ok(None);
    }
    let Some(commit) = writer_of(mask, entry)? else {
        return Ok(None);
    };
    let comment = Prose::of(mask.file.comment(entry)).text;
    let mut names = comment
        .lines()
        .filter_map(trailing_name)
        .chain(first.and_then(|line| leading_name(line.text())));
    if names.any(|name| !commit.has_name(name))
        || mask
            .context
            .facts
            .entry_origins()?
            .names_other_author(&comment, &commit)
    {
        return Ok(None);
    }
    let person = Person {
        name: &commit.author.name,
        email: &commit.author.email,
    };
    let top = &mask.file.lines[entry.comment.start];
    Ok(author_line(person, commit.day(), &commit).map(|text| mask.insert_above(top, &text)))
}

/// Whether the comment block above the entry may contain the entry's explanation or author line.
fn may_continue_comment_above(mask: &Mask, entry: &Entry, first: Option<&Line>) -> bool {
    let above = mask
        .file
        .lines
        .get(mask.file.copyright.end..entry.comment.start)
        .unwrap_or_default();
    let mut block = above
        .iter()
        .rev()
        .skip_while(|line| line.is_gap())
        .take_while(|line| {
            line.kind == LineKind::Comment && !line.is_separation() && !line.ends_examples()
        });
    match first {
        None => block.next().is_some(),
        Some(_) => {
            block.any(|line| line.author().is_some() || NameAndDate::parse(line.text()).is_some())
        }
    }
}

/// The commit that wrote the entry, if some of its lines are still from that commit.
fn writer_of(mask: &Mask, entry: &Entry) -> Result<Option<Rc<Authorship>>, FactsError> {
    let mut blamed = Vec::new();
    for line in &mask.file.lines[entry.comment.start..entry.list.end] {
        // Blame may credit a bare `#` to any entry that has one.
        if line.kind != LineKind::Blank && !line.is_bare() {
            blamed.extend(mask.commit_at(line.span().start)?);
        }
    }
    mask.context
        .facts
        .entry_origins()?
        .writer_of(mask.file, entry, blamed)
}

/// `None` for a root commit, a made-up address, or data that would not give a valid author line.
fn author_line(person: Person, day: Option<Date>, commit: &Authorship) -> Option<String> {
    if commit.is_root || commit.author.has_made_up_address() {
        return None;
    }
    let text = person.author_line(day?);
    let is_valid = AuthorLine::parse(&text).is_some() && !text.contains(char::is_control);
    is_valid.then_some(text)
}
