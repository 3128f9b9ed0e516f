//! Collects `xml-layout`'s changes to white space by the kind of fault. A tidy file allocates
//! nothing here.

use crate::fix::style::Style;
use crate::fix::{Edit, Findings, FixKind, Rank};
use crate::syntax::Span;
use crate::syntax::xml::text::{is_blank, lines};
use crate::view::options::Strictness;

const TAB_WIDTH: usize = 8;

pub(crate) static REFORMAT: FixKind =
    FixKind::new("reformat metadata.xml", Rank::Cosmetic).without_file_name();
static INDENT: FixKind = layout_fix("fix indentation");
static BREAK_LINES: FixKind = layout_fix("put each element on its own line");
static REMOVE_BLANK_LINES: FixKind = layout_fix("remove surplus blank lines");
static TRIM_LINES: FixKind = layout_fix("remove trailing white space");
static TIDY_SPACE: FixKind = layout_fix("tidy white space");
static DOUBLE_QUOTES: FixKind = layout_fix("use double quotes");

const fn layout_fix(summary: &'static str) -> FixKind {
    FixKind::new(summary, Rank::Cosmetic).part_of(&REFORMAT)
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Fault {
    Indentation,
    LineBreak,
    BlankLine,
    TrailingSpace,
    SurplusSpace,
    Quotes,
    NoBreakSpace,
}

impl Fault {
    /// The order must be that of the enum, because a fault is an index into `edits`.
    const ALL: [Self; 7] = [
        Self::Indentation,
        Self::LineBreak,
        Self::BlankLine,
        Self::TrailingSpace,
        Self::SurplusSpace,
        Self::Quotes,
        Self::NoBreakSpace,
    ];

    fn problem(self) -> &'static str {
        match self {
            Self::Indentation => "the indentation does not match the nesting",
            Self::LineBreak => "this should start on a new line",
            Self::BlankLine => "there is an extra blank line",
            Self::TrailingSpace => "a line ends in white space",
            Self::SurplusSpace => "there is extra or missing white space in or around a tag",
            Self::Quotes => "an attribute value is in single quotes",
            Self::NoBreakSpace => {
                "the indentation contains a no-break space, which XML reads as text"
            }
        }
    }

    fn fix_kind(self) -> &'static FixKind {
        match self {
            Self::Indentation | Self::NoBreakSpace => &INDENT,
            Self::LineBreak => &BREAK_LINES,
            Self::BlankLine => &REMOVE_BLANK_LINES,
            Self::TrailingSpace => &TRIM_LINES,
            Self::SurplusSpace => &TIDY_SPACE,
            Self::Quotes => &DOUBLE_QUOTES,
        }
    }
}

/// The indentation that a line should have.
#[derive(Debug, Clone, Copy)]
pub(crate) enum WantedIndent {
    /// A count of tabs or spaces, whichever the indentation unit uses.
    Width(usize),
    Unchanged,
}

pub(crate) struct Spacing<'a> {
    pub(crate) source: &'a str,
    style: Style,
    strictness: Strictness,
    /// One list of edits for each kind of fault.
    edits: [Vec<Edit>; Fault::ALL.len()],
}

impl<'a> Spacing<'a> {
    pub(crate) fn new(source: &'a str, style: Style, strictness: Strictness) -> Self {
        Self {
            source,
            style,
            strictness,
            edits: Default::default(),
        }
    }

    pub(crate) fn at_depth(&self, depth: usize) -> WantedIndent {
        WantedIndent::Width(depth * self.style.unit.width())
    }

    pub(crate) fn set(&mut self, span: Span, text: &str, fault: Fault) {
        if span.of(self.source) != text {
            self.edits[fault as usize].push(Edit::replace(span, text));
        }
    }

    /// Whether `gap` is one LF followed by the indentation for `depth`, as nearly all gaps are.
    pub(crate) fn is_one_break(&self, gap: Span, depth: usize) -> bool {
        let [b'\n', indentation @ ..] = &self.source.as_bytes()[gap.start..gap.end] else {
            return false;
        };
        indentation.len() == depth * self.style.unit.width() && self.is_of_unit(indentation)
    }

    /// Whether `indentation` consists only of the indentation unit's character (tab or space).
    fn is_of_unit(&self, indentation: &[u8]) -> bool {
        let character = self.style.unit.character();
        indentation
            .iter()
            .all(|&byte| char::from(byte) == character)
    }

    /// Replaces the white space in `gap` with `count` line ends and then `indent`. The gap's existing line ends
    /// are reused before new line ends are added.
    pub(crate) fn break_lines(&mut self, gap: Span, count: usize, indent: WantedIndent) {
        let old = gap.of(self.source);
        let old_indentation = indentation_in(old);
        let old_breaks = &old[..old.len() - old_indentation.len()];
        let is_indented = match indent {
            WantedIndent::Width(width) => {
                old_indentation.len() == width && self.is_of_unit(old_indentation.as_bytes())
            }
            WantedIndent::Unchanged => true,
        };
        if is_indented && old_breaks.len() == count && old_breaks.bytes().all(|byte| byte == b'\n')
        {
            return;
        }
        let own_ends = lines(old_breaks)
            .map(|line| line.ending)
            .filter(|ending| !ending.is_empty());
        let breaks: String = own_ends
            .chain(std::iter::repeat(self.style.newline))
            .take(count)
            .collect();
        let indentation: String = match indent {
            WantedIndent::Width(width) => {
                std::iter::repeat_n(self.style.unit.character(), width).collect()
            }
            WantedIndent::Unchanged => old_indentation.into(),
        };
        if old_breaks.is_empty() {
            self.set(gap, &(breaks + &indentation), Fault::LineBreak);
            return;
        }
        let line_start = gap.start + old_breaks.len();
        let kept = if old_breaks.starts_with(&breaks) {
            breaks.len()
        } else {
            0
        };
        let fault = if count_breaks(old_breaks) > count {
            Fault::BlankLine
        } else {
            Fault::TrailingSpace
        };
        self.set(
            Span::new(gap.start + kept, line_start),
            &breaks[kept..],
            fault,
        );
        self.set(
            Span::new(line_start, gap.end),
            &indentation,
            Fault::Indentation,
        );
    }

    /// The indentation for the prose line after each of `gaps`. The least indented line goes at `depth`.
    pub(crate) fn prose_indents(&self, gaps: &[Span], depth: usize) -> Vec<WantedIndent> {
        let indentations = gaps.iter().map(|gap| indentation_in(gap.of(self.source)));
        if self.may_keep_indentation(gaps) {
            let base = depth * self.style.unit.width();
            let least = indentations.clone().map(str::len).min().unwrap_or(0);
            return indentations
                .map(|found| WantedIndent::Width(base + found.len() - least))
                .collect();
        }
        let widths = indentations.map(display_width);
        let mut levels: Vec<usize> = widths.clone().collect();
        levels.sort_unstable();
        levels.dedup();
        widths
            .map(|width| self.at_depth(depth + levels.partition_point(|&level| level < width)))
            .collect()
    }

    /// Whether the lines after `gaps` may keep their exact relative indentation. The strict style forbids that,
    /// because the widths depend on the indentation unit.
    pub(crate) fn may_keep_indentation(&self, gaps: &[Span]) -> bool {
        !self.is_strict()
            && gaps
                .iter()
                .all(|gap| self.is_of_unit(indentation_in(gap.of(self.source)).as_bytes()))
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.strictness == Strictness::Strict
    }

    pub(crate) fn report(self, findings: &mut Findings) {
        for (fault, edits) in Fault::ALL.into_iter().zip(self.edits) {
            if !edits.is_empty() {
                findings.warn_once(fault.problem(), fault.fix_kind(), edits);
            }
        }
    }
}

fn indentation_in(gap: &str) -> &str {
    &gap[gap.trim_end_matches(is_blank).len()..]
}

fn display_width(indentation: &str) -> usize {
    let mut column = 0;
    for character in indentation.chars() {
        column += if character == '\t' {
            TAB_WIDTH - column % TAB_WIDTH
        } else {
            1
        };
    }
    column
}

pub(crate) fn count_breaks(gap: &str) -> usize {
    let mut count = 0;
    let mut previous = 0;
    for byte in gap.bytes() {
        if byte == b'\r' || (byte == b'\n' && previous != b'\r') {
            count += 1;
        }
        previous = byte;
    }
    count
}
