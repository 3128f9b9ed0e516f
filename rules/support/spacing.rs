//! Collects `xml-layout`'s changes to white space, sorted by the kind of fault. A tidy file allocates nothing here.

use crate::fix::style::Style;
use crate::fix::{Edit, Findings};
use crate::syntax::Span;
use crate::syntax::xml::text::{is_blank, is_space, lines};
use crate::syntax::xml::{Kind, Node};

#[derive(Debug, Clone, Copy)]
pub enum Fault {
    Indentation,
    LineBreak,
    BlankLine,
    TrailingSpace,
    SurplusSpace,
    Quotes,
}

/// In the order of [`Fault`]: the message, and what the fix does.
const WORDING: [(&str, &str); 6] = [
    (
        "the indentation does not follow the nesting",
        "fix indentation",
    ),
    (
        "this should start a line of its own",
        "put each element on its own line",
    ),
    (
        "there is a surplus blank line",
        "remove surplus blank lines",
    ),
    ("a line ends in white space", "remove trailing white space"),
    (
        "the white space in or around a tag is untidy",
        "tidy white space",
    ),
    ("an attribute is in single quotes", "use double quotes"),
];

/// The indentation that a line should have.
#[derive(Debug, Clone, Copy)]
pub enum Indent {
    /// A number of the unit's characters.
    Width(usize),
    AsItIs,
}

pub struct Spacing<'a> {
    pub source: &'a str,
    pub style: Style,
    edits: [Vec<Edit>; WORDING.len()],
}

impl<'a> Spacing<'a> {
    pub fn new(source: &'a str, style: Style) -> Self {
        Self {
            source,
            style,
            edits: Default::default(),
        }
    }

    pub fn at_depth(&self, depth: usize) -> Indent {
        Indent::Width(depth * self.style.unit.width())
    }

    pub fn set(&mut self, span: Span, text: &str, fault: Fault) {
        self.edits[fault as usize].extend(Edit::unless_equal(self.source, span, text));
    }

    /// Whether a gap is LF and the indentation of this depth, as nearly all are.
    pub fn is_one_break(&self, gap: Span, depth: usize) -> bool {
        let unit = self.style.unit;
        gap.len() == 1 + depth * unit.width()
            && matches!(&self.source.as_bytes()[gap.start..gap.end], [b'\n', rest @ ..] if rest.iter().all(|&byte| char::from(byte) == unit.character()))
    }

    /// Makes a run of white space `count` line ends, its own as far as it has them, and then the indentation.
    pub fn break_lines(&mut self, gap: Span, count: usize, indent: Indent) {
        let (old, character) = (gap.of(self.source), self.style.unit.character());
        let indentation = indentation_in(old);
        let is_indented = match indent {
            Indent::Width(width) => {
                indentation.len() == width
                    && indentation
                        .bytes()
                        .all(|byte| char::from(byte) == character)
            }
            Indent::AsItIs => true,
        };
        let breaks = &old[..old.len() - indentation.len()];
        if is_indented && breaks.len() == count && breaks.bytes().all(|byte| byte == b'\n') {
            return;
        }
        let line_start = gap.start + breaks.len();
        let own_ends = lines(breaks)
            .map(|(_, end)| end)
            .filter(|end| !end.is_empty());
        let ends: String = own_ends
            .chain(std::iter::repeat(self.style.newline))
            .take(count)
            .collect();
        let new_indentation: String = match indent {
            Indent::Width(width) => std::iter::repeat_n(character, width).collect(),
            Indent::AsItIs => indentation.into(),
        };
        if breaks.is_empty() {
            return self.set(gap, &(ends + &new_indentation), Fault::LineBreak);
        }
        let unchanged = if breaks.starts_with(&ends) {
            ends.len()
        } else {
            0
        };
        let fault = if count_breaks(breaks) > count {
            Fault::BlankLine
        } else {
            Fault::TrailingSpace
        };
        self.set(
            Span::new(gap.start + unchanged, line_start),
            &ends[unchanged..],
            fault,
        );
        self.set(
            Span::new(line_start, gap.end),
            &new_indentation,
            Fault::Indentation,
        );
    }

    /// Indents the lines that these gaps lead to as prose: the least indented at `depth`.
    pub fn prose_indents(&self, gaps: &[Span], depth: usize) -> Vec<Indent> {
        let (step, indentations) = (
            self.style.unit.width(),
            gaps.iter().map(|gap| indentation_in(gap.of(self.source))),
        );
        if !self.has_foreign_indentation(gaps) {
            let least = indentations.clone().map(str::len).min().unwrap_or(0);
            return indentations
                .map(|found| Indent::Width(depth * step + found.len() - least))
                .collect();
        }
        let widths = indentations.map(|found| {
            found.bytes().fold(0, |column, byte| {
                if byte == b'\t' {
                    column / 8 * 8 + 8
                } else {
                    column + 1
                }
            })
        });
        let mut levels: Vec<usize> = widths.clone().collect();
        levels.sort_unstable();
        levels.dedup();
        widths
            .map(|width| self.at_depth(depth + levels.partition_point(|&level| level < width)))
            .collect()
    }

    pub fn has_foreign_indentation(&self, gaps: &[Span]) -> bool {
        gaps.iter().any(|gap| {
            indentation_in(gap.of(self.source))
                .contains(|found| found != self.style.unit.character())
        })
    }

    pub fn report(self, findings: &mut Findings) {
        for (edits, (message, summary)) in self.edits.into_iter().zip(WORDING) {
            findings.warn_once(message, summary, edits);
        }
    }
}

fn indentation_in(gap: &str) -> &str {
    &gap[gap.trim_end_matches(is_blank).len()..]
}

pub fn count_breaks(gap: &str) -> usize {
    let bytes = gap.as_bytes();
    (0..bytes.len())
        .filter(|&at| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        })
        .count()
}

/// The runs of white space in a span that hold a byte that `next` finds.
fn runs(source: &str, span: Span, next: fn(&[u8]) -> Option<usize>) -> impl Iterator<Item = Span> {
    let mut done = span.start;
    std::iter::from_fn(move || {
        let found = done + next(&source.as_bytes()[done..span.end])?;
        let start = done + source[done..found].trim_end_matches(is_space).len();
        done = span.end - source[found..span.end].trim_start_matches(is_space).len();
        Some(Span::new(start, done))
    })
}

pub fn space_runs(source: &str, span: Span) -> impl Iterator<Item = Span> {
    runs(source, span, |bytes| {
        bytes.iter().position(|&byte| byte <= b' ')
    })
}

pub fn line_gaps(source: &str, span: Span) -> impl Iterator<Item = Span> {
    runs(source, span, |bytes| memchr::memchr2(b'\n', b'\r', bytes))
}

/// The spans of the text directly in an element, CDATA excepted.
pub fn text_spans(element: Node<'_>) -> impl Iterator<Item = Span> {
    element
        .children()
        .filter(|child| matches!(child.kind(), Kind::Text | Kind::Space))
        .map(Node::span)
}

/// Whether a word runs up to an element's start tag, so that space trimmed from inside must move out.
pub fn touches_word_before(element: Node) -> bool {
    element.previous().is_some_and(|previous| {
        let gives_space = previous.is_element()
            && previous.inner_raw().ends_with(is_space)
            && matches!(previous.name(), "pkg" | "cat");
        !gives_space
            && !previous
                .raw()
                .ends_with(|last| is_space(last) || "([".contains(last))
    })
}

pub fn touches_word_after(element: Node) -> bool {
    element.next().is_some_and(|next| {
        !next
            .raw()
            .starts_with(|first| is_space(first) || CLOSING_PUNCTUATION.contains(&first))
    })
}

pub const CLOSING_PUNCTUATION: [char; 7] = ['.', ',', ';', ':', '!', '?', ')'];
