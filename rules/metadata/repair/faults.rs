//! The message and the edits for each fault.

use super::nesting::Open;
use super::reading::{Action, Correction};
use super::syntax_fault::{SyntaxFault, escape_opening};
use super::tokens::{BareBracket, Scan, Token, TokenKind};
use crate::fix::Edit;
use crate::fix::xml::cut_span;
use crate::messages::Message;
use crate::rules::metadata::shared::words::CLOSING_PUNCTUATION;
use crate::syntax::position::line_of;
use crate::syntax::xml::text::{has_line_break, indentation_at, is_space};
use crate::syntax::xml::{CATEGORY_ROOT, PACKAGE_ROOT, bare_ampersand_error};
use crate::syntax::{Span, newline_of};

/// Each bare `&` or `<` is a separate fault, up to this many of each. Nobody would read more, so more are grouped.
const MOST_FAULTS_OF_A_KIND: usize = 1000;

fn escape_closing(offset: usize) -> Edit {
    Edit::replace(Span::new(offset, offset + 1), "&gt;")
}

fn groups<T>(items: &[T]) -> impl Iterator<Item = &[T]> {
    items.chunks(items.len().div_ceil(MOST_FAULTS_OF_A_KIND).max(1))
}

/// The faults that are the same in every reading.
pub(crate) fn of_characters(source: &str, scan: &Scan) -> Vec<SyntaxFault> {
    let mut faults = Vec::new();
    for group in groups(&scan.bare_ampersands) {
        faults.push(SyntaxFault {
            offset: group[0],
            message: bare_ampersand_error(group[0]).message,
            effect: "escape a bare &".into(),
            edits: group
                .iter()
                .map(|offset| Edit::insert(offset + 1, "amp;"))
                .collect(),
        });
    }
    for group in groups(&scan.bare_brackets) {
        let mut edits = Vec::new();
        for &BareBracket { offset, partner } in group {
            edits.push(escape_opening(offset));
            edits.extend(partner.map(escape_closing));
        }
        faults.push(SyntaxFault {
            offset: group[0].offset,
            message: Message::new("this `<` does not start a tag")
                .help("write `&lt;` for a `<` in text"),
            effect: "escape a bare <".into(),
            edits,
        });
    }
    let comments = scan
        .tokens
        .iter()
        .filter(|token| matches!(token.kind, TokenKind::Comment));
    faults.extend(comments.filter_map(|comment| double_hyphens(source, comment.span)));
    faults
}

fn double_hyphens(source: &str, comment: Span) -> Option<SyntaxFault> {
    // The last hyphen of the text must not touch the first of `-->` either.
    let text = comment.start + "<!--".len()..comment.end - "-->".len();
    let pairs: Vec<usize> = text
        .filter(|&at| source.as_bytes()[at..].starts_with(b"--"))
        .collect();
    Some(SyntaxFault {
        offset: *pairs.first()?,
        message: Message::new("`--` is not allowed inside a comment").help("write `- -`"),
        effect: "put a space between the hyphens in a comment".into(),
        edits: pairs.iter().map(|at| Edit::insert(at + 1, " ")).collect(),
    })
}

/// The faults in the nesting, and the faults inside each start tag that the reading keeps as a start tag.
pub(crate) fn of_reading(
    source: &str,
    tokens: &[Token],
    corrections: &[Correction],
) -> Vec<SyntaxFault> {
    let text = FaultyText {
        source,
        tokens,
        newline: newline_of(source).unwrap_or("\n"),
    };
    let mut faults = Vec::new();
    let mut corrections = corrections.iter().peekable();
    for index in 0..=tokens.len() {
        let mut is_reread = false;
        while let Some(correction) = corrections.next_if(|correction| correction.token == index) {
            is_reread |= matches!(
                correction.action,
                Action::MendEndTag(_) | Action::Escape | Action::EscapeElement
            );
            faults.push(text.fault(correction));
        }
        if let Some(Token {
            kind: TokenKind::Start(tag),
            ..
        }) = tokens.get(index)
            && !is_reread
        {
            faults.extend(tag.faults.iter().cloned());
        }
    }
    faults
}

struct FaultyText<'a> {
    source: &'a str,
    tokens: &'a [Token<'a>],
    newline: &'static str,
}

impl FaultyText<'_> {
    fn fault(&self, correction: &Correction) -> SyntaxFault {
        let index = correction.token;
        match correction.action {
            Action::AddEndTag(open) => self.add_end_tag(index, &open),
            Action::AddStartTag(name) => self.add_start_tag(index, name),
            Action::MendEndTag(open) => self.mend_end_tag(index, &open),
            Action::MendStartTag(open) => self.mend_start_tag(index, &open),
            Action::DropEndTag { is_early: true } => self.drop(
                index,
                "is the first of two end tags for its element",
                "delete it",
            ),
            Action::DropEndTag { is_early: false } => {
                self.drop(index, "has no matching start tag", "delete it")
            }
            Action::DropOrphanedEndTag => self.drop(
                index,
                "has no matching start tag",
                "add or correct the start tag",
            ),
            Action::DropEndTagBeforeText => self.drop(
                index,
                "is followed by text that is outside any element",
"if the text belongs inside the element, delete this end tag; otherwise add a start tag before the text",
            ),
            Action::DropSlash => self.drop_slash(index),
            Action::DropBracket => self.drop(
                index,
                "appears after a tag that is already complete",
                "delete it",
            ),
            Action::Escape | Action::EscapeElement => self.escape(index),
        }
    }

    fn written(&self, index: usize) -> &str {
        self.tokens[index].span.of(self.source)
    }

    fn indentation(&self, index: usize) -> Option<&str> {
        indentation_at(self.source, self.tokens[index].span.start)
    }

    fn line(&self, index: usize) -> usize {
        line_of(self.source, self.tokens[index].span.start)
    }

    fn add_end_tag(&self, index: usize, open: &Open) -> SyntaxFault {
        let name = open.name;
        let unclosed = format!("`<{name}>` on line {} is not closed", self.line(open.token));
        let (offset, problem) = match self.tokens.get(index) {
            Some(Token {
                kind: TokenKind::Start(tag),
                span,
            }) => (
                span.start,
                format!("{unclosed} before `<{}>` starts", tag.name),
            ),
            Some(token) => (
                token.span.start,
                format!("{unclosed} before `{}`", self.written(index)),
            ),
            None => (
                self.source.trim_end_matches(is_space).len(),
                format!("{unclosed} before the end of the file"),
            ),
        };
        let after_start_tag = self
            .tokens
            .get(open.token + 1)
            .filter(|_| open.token + 1 < index);
        let starts_below = after_start_tag.is_some_and(|token| {
            matches!(token.kind, TokenKind::Space) && has_line_break(token.span.of(self.source))
        });
        let end = self.end_of_content(index, open);
        let mut new = String::new();
        if starts_below && end > self.tokens[open.token].span.end {
            new.extend([
                self.newline,
                self.indentation(open.token).unwrap_or_default(),
            ]);
        }
        new.extend(["</", name, ">"]);
        SyntaxFault {
            offset,
            message: Message::new(problem).help(format!("add `</{name}>`")),
            effect: format!("add </{name}>"),
            edits: vec![Edit::insert(end, new)],
        }
    }

    /// The offset at which the content of `open` ends. `open` is still unclosed at the token `next`.
    fn end_of_content(&self, next: usize, open: &Open) -> usize {
        let content = &self.tokens[open.token + 1..next];
        // `<pkg>` and `<cat>` contain one name. Further words belong to the text around the element.
        if matches!(open.name, "pkg" | "cat")
            && let Some(text) = content
                .iter()
                .find(|token| !matches!(token.kind, TokenKind::Space))
            && matches!(text.kind, TokenKind::Text)
            && !text.span.of(self.source).starts_with('<')
        {
            let word = text
                .span
                .of(self.source)
                .split(is_space)
                .next()
                .unwrap_or_default();
            let name =
                word.trim_end_matches(|mark| mark != ';' && CLOSING_PUNCTUATION.contains(&mark));
            return text.span.start + name.len();
        }
        let last = (open.token..next).rfind(|&index| self.is_content(index, open));
        self.tokens[last.unwrap_or(open.token)].span.end
    }

    /// Whether the token belongs in `open`. A final comment may be about the next element; its indentation decides.
    fn is_content(&self, index: usize, open: &Open) -> bool {
        match self.tokens[index].kind {
            TokenKind::Space => false,
            TokenKind::Comment if matches!(open.name, PACKAGE_ROOT | CATEGORY_ROOT) => true,
            TokenKind::Comment => match self.indentation(index) {
                Some(own) => own.len() > self.indentation(open.token).unwrap_or_default().len(),
                None => open.is_container(),
            },
            _ => true,
        }
    }

    fn add_start_tag(&self, index: usize, name: &str) -> SyntaxFault {
        let start = self.tokens[index].span.start;
        let is_end_tag =
            |token: &Token| matches!(&token.kind, TokenKind::End(tag) if tag.name == name);
        let end_tag = self.tokens[index..]
            .iter()
            .position(is_end_tag)
            .map_or(index, |distance| index + distance);
        // A container's start tag gets a line of its own, in line with its end tag.
        let edit = match (&self.tokens[index].kind, self.indentation(index)) {
            (TokenKind::Start(_), Some(inner)) => {
                let outer = self.indentation(end_tag).unwrap_or(inner);
                Edit::insert(
                    start - inner.len(),
                    format!("{outer}<{name}>{}", self.newline),
                )
            }
            _ => Edit::insert(start, format!("<{name}>")),
        };
        let problem = format!(
            "the `</{name}>` on line {} has no start tag",
            self.line(end_tag)
        );
        SyntaxFault {
            offset: start,
            message: Message::new(problem).help(format!("add `<{name}>` here")),
            effect: format!("add <{name}>"),
            edits: vec![edit],
        }
    }

    fn mend_end_tag(&self, index: usize, open: &Open) -> SyntaxFault {
        let name = open.name;
        let written = self.written(index);
        let span = self.tokens[index].span;
        let problem = format!(
            "`{written}` is not the correct end tag for `<{name}>` on line {}",
            self.line(open.token)
        );
        SyntaxFault {
            offset: span.start,
            message: Message::new(problem).help(format!("write `</{name}>`")),
            effect: format!("correct {written} to </{name}>"),
            // `overwrite`: the name in a broken tag may count as a word of text, and a later fix may remove the tag.
            edits: vec![Edit::overwrite(span, format!("</{name}>"))],
        }
    }

    fn mend_start_tag(&self, index: usize, open: &Open) -> SyntaxFault {
        let wrong = open.name;
        let right = self.written(index).trim_matches(['<', '/', '>']).trim();
        let start = self.tokens[open.token].span.start;
        let problem = format!(
            "`<{wrong}>` does not match its end tag `</{right}>` on line {}",
            self.line(index)
        );
        SyntaxFault {
            offset: start,
            message: Message::new(problem).help(format!("write `<{right}>`")),
            effect: format!("correct <{wrong}> to <{right}>"),
            edits: vec![Edit::replace(
                Span::new(start + 1, start + 1 + wrong.len()),
                right,
            )],
        }
    }

    fn drop(&self, index: usize, fault: &str, help: &'static str) -> SyntaxFault {
        let span = self.tokens[index].span;
        let written = self.written(index);
        SyntaxFault {
            offset: span.start,
            message: Message::new(format!("`{written}` {fault}")).help(help),
            effect: format!("remove a stray {written}"),
            edits: vec![Edit::delete(cut_span(self.source, span))],
        }
    }

    fn drop_slash(&self, index: usize) -> SyntaxFault {
        let span = self.tokens[index].span;
        let slash = span.end - "/>".len();
        SyntaxFault {
            offset: span.start,
            message: Message::new(
                "this tag ends in `/>`, but the element has content and an end tag",
            )
            .help("delete the `/`"),
            effect: format!("remove the / of {}", self.written(index)),
            edits: vec![Edit::delete(Span::new(slash, slash + 1))],
        }
    }

    fn escape(&self, index: usize) -> SyntaxFault {
        let span = self.tokens[index].span;
        let written = self.written(index);
        let mut edits = Vec::new();
        for (at, bracket) in written.match_indices(['<', '>']) {
            let escape = if bracket == "<" {
                escape_opening
            } else {
                escape_closing
            };
            edits.push(escape(span.start + at));
        }
        let escaped = written.replace('<', "&lt;").replace('>', "&gt;");
        SyntaxFault {
            offset: span.start,
            message: Message::new(format!("`{written}` is never closed"))
                .help(format!("if it is text, write `{escaped}`")),
            effect: format!("escape {written}"),
            edits,
        }
    }
}
