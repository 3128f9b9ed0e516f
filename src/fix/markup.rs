//! New markup, escaped, and laid out for the place where it goes.

use super::Edit;
use super::style::Style;
use crate::syntax::Span;
use crate::syntax::xml::text::escape;

const TYPICAL_MARKUP_SIZE: usize = 128;

#[derive(Debug, Clone)]
pub(crate) enum Markup {
    /// Finished markup on one line.
    Text(String),
    /// A piece of the source, as written.
    Copy(Span),
    /// An element with one child per line. The attributes are as written, each after a space.
    Container {
        name: &'static str,
        attributes: String,
        children: Vec<Markup>,
    },
    /// Several things on one line, a space apart.
    Row(Vec<Markup>),
}

impl Markup {
    pub(crate) fn value(name: &str, text: &str) -> Self {
        Self::Text(["<", name, ">", &escape(text), "</", name, ">"].concat())
    }

    pub(crate) fn remote_id(tracker: &str, identifier: &str) -> Self {
        Self::Text(format!(
            "<remote-id{}>{}</remote-id>",
            attribute("type", tracker),
            escape(identifier)
        ))
    }

    pub(crate) fn container(name: &'static str, children: Vec<Self>) -> Self {
        Self::Container {
            name,
            attributes: String::new(),
            children,
        }
    }

    /// An XML comment cannot contain `--`, so a space is put between adjacent hyphens.
    pub(crate) fn comment(text: &str) -> Self {
        Self::Text(format!(
            "<!-- {} -->",
            text.replace("--", "- -").replace("--", "- -")
        ))
    }
}

pub(crate) fn attribute(name: &str, value: &str) -> String {
    [" ", name, "=\"", &escape_value(value), "\""].concat()
}

pub(crate) fn escape_value(value: &str) -> String {
    escape(value).replace('"', "&quot;").replace('\'', "&apos;")
}

/// Writes markup at one offset. An `indentation` of `None` means that the siblings share one line, so
/// the markup is written without line breaks.
pub(crate) struct Writer {
    style: Style,
    at: usize,
    pending: String,
    edits: Vec<Edit>,
}

impl Writer {
    pub(crate) fn new(style: Style, at: usize) -> Self {
        Self {
            style,
            at,
            pending: String::with_capacity(TYPICAL_MARKUP_SIZE),
            edits: Vec::new(),
        }
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.pending.push_str(text);
    }

    pub(crate) fn new_line(&mut self, indentation: Option<&str>) {
        if let Some(indentation) = indentation {
            self.pending.extend([self.style.newline, indentation]);
        }
    }

    pub(crate) fn markup(&mut self, markup: &Markup, indentation: Option<&str>) {
        match markup {
            Markup::Text(text) => self.text(text),
            Markup::Copy(span) => {
                self.flush();
                self.edits.push(Edit::copy(*span, Span::at(self.at)));
            }
            Markup::Container {
                name,
                attributes,
                children,
            } => {
                self.pending.extend(["<", name, attributes, ">"]);
                let inner = indentation.map(|outer| self.style.deeper(outer));
                self.lines(children, inner.as_deref());
                self.new_line(indentation);
                self.pending.extend(["</", name, ">"]);
            }
            Markup::Row(items) => {
                for (index, item) in items.iter().enumerate() {
                    if index > 0 {
                        self.text(" ");
                    }
                    self.markup(item, indentation);
                }
            }
        }
    }

    /// Each item on a new line.
    pub(crate) fn lines(&mut self, items: &[Markup], indentation: Option<&str>) {
        for item in items {
            self.new_line(indentation);
            self.markup(item, indentation);
        }
    }

    fn flush(&mut self) {
        if !self.pending.is_empty() {
            self.edits
                .push(Edit::insert(self.at, std::mem::take(&mut self.pending)));
        }
    }

    pub(crate) fn finish(mut self) -> Vec<Edit> {
        self.flush();
        self.edits
    }
}
