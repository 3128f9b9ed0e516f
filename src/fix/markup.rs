//! New markup, escaped, and laid out for the place where it goes.

use super::Edit;
use super::style::Style;
use crate::syntax::Span;
use crate::syntax::xml::text::escape;

#[derive(Debug, Clone)]
pub enum Markup {
    /// Finished markup on one line.
    Text(String),
    /// A piece of the source, as written.
    Copy(Span),
    /// An element with one child a line. The attributes are as written, each after a space.
    Container {
        name: &'static str,
        attributes: String,
        children: Vec<Markup>,
    },
    /// Several things on one line, a space apart.
    Row(Vec<Markup>),
}

impl Markup {
    pub fn value(name: &str, text: &str) -> Self {
        Self::Text(format!("<{name}>{}</{name}>", escape(text)))
    }

    /// A comment cannot hold `--`, so hyphens are kept a space apart.
    pub fn comment(text: &str) -> Self {
        Self::Text(format!(
            "<!-- {} -->",
            text.replace("--", "- -").replace("--", "- -")
        ))
    }
}

pub fn attribute(name: &str, value: &str) -> String {
    format!(" {name}=\"{}\"", escape_value(value))
}

pub fn escape_value(value: &str) -> String {
    escape(value).replace('"', "&quot;").replace('\'', "&apos;")
}

/// Writes markup at one offset. Where the indentation is `None`, the neighbours share a line, and so does the markup.
pub struct Writer {
    style: Style,
    at: usize,
    pending: String,
    edits: Vec<Edit>,
}

impl Writer {
    pub fn new(style: Style, at: usize) -> Self {
        Self {
            style,
            at,
            pending: String::new(),
            edits: Vec::new(),
        }
    }

    pub fn text(&mut self, text: &str) {
        self.pending.push_str(text);
    }

    pub fn new_line(&mut self, indentation: Option<&str>) {
        if let Some(indentation) = indentation {
            self.pending.extend([self.style.newline, indentation]);
        }
    }

    pub fn markup(&mut self, markup: &Markup, indentation: Option<&str>) {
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
                self.lines(
                    children,
                    indentation.map(|outer| self.style.deeper(outer)).as_deref(),
                );
                self.new_line(indentation);
                self.pending.extend(["</", name, ">"]);
            }
            Markup::Row(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.text(if index == 0 { "" } else { " " });
                    self.markup(item, indentation);
                }
            }
        }
    }

    /// Each item on a new line.
    pub fn lines(&mut self, items: &[Markup], indentation: Option<&str>) {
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

    pub fn finish(mut self) -> Vec<Edit> {
        self.flush();
        self.edits
    }
}
