//! What a rule reports.

use std::borrow::Cow;

use super::Edit;
use crate::syntax::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Style, or something doubtful.
    Warning,
    /// It breaks a GLEP.
    Error,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Safety {
    Safe,
    /// It guesses, or discards information.
    Unsafe,
}

impl Safety {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Unsafe => "unsafe",
        }
    }
}

/// Edits that are taken whole or not at all.
#[derive(Debug, Clone)]
pub struct Fix {
    pub safety: Safety,
    /// What it does, in the imperative, for commit messages: "convert herds to maintainers".
    pub summary: &'static str,
    /// The same with the file's particulars, for the body of a commit message.
    pub detail: Option<String>,
    pub edits: Vec<Edit>,
    /// Whether the file is saved as UTF-8 from here on.
    pub transcodes: bool,
}

impl Fix {
    pub fn new(
        safety: Safety,
        summary: &'static str,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Self {
        Self {
            safety,
            summary,
            detail: None,
            edits: edits.into_iter().collect(),
            transcodes: false,
        }
    }

    pub fn safe(summary: &'static str, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self::new(Safety::Safe, summary, edits)
    }

    pub fn risky(summary: &'static str, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self::new(Safety::Unsafe, summary, edits)
    }

    pub fn with_detail(self, detail: String) -> Self {
        Self {
            detail: Some(detail),
            ..self
        }
    }
}

/// A herd that only an option can settle.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct OpenHerd {
    pub name: String,
    pub old_address: Option<String>,
    pub has_members: bool,
}

impl OpenHerd {
    /// The values of `--herd NAME=` that can be followed.
    pub fn choices(&self) -> String {
        let possible = [
            Some("EMAIL"),
            self.old_address.as_ref().map(|_| "address"),
            self.has_members.then_some("members"),
            Some("drop"),
        ];
        possible.into_iter().flatten().collect::<Vec<_>>().join("|")
    }
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub span: Span,
    pub severity: Severity,
    pub message: Cow<'static, str>,
    pub fix: Option<Fix>,
    pub open_herd: Option<Box<OpenHerd>>,
}

impl Finding {
    pub fn fix(&mut self, fix: impl Into<Option<Fix>>) -> &mut Self {
        self.fix = fix.into();
        self
    }
}

/// The findings of one run of one rule.
#[derive(Debug, Default)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    pub fn add(
        &mut self,
        severity: Severity,
        span: Span,
        message: impl Into<Cow<'static, str>>,
    ) -> &mut Finding {
        let index = self.0.len();
        self.0.push(Finding {
            span,
            severity,
            message: message.into(),
            fix: None,
            open_herd: None,
        });
        &mut self.0[index]
    }

    pub fn error(&mut self, span: Span, message: impl Into<Cow<'static, str>>) -> &mut Finding {
        self.add(Severity::Error, span, message)
    }

    pub fn warning(&mut self, span: Span, message: impl Into<Cow<'static, str>>) -> &mut Finding {
        self.add(Severity::Warning, span, message)
    }

    /// One warning for all edits of a kind, at the first of them: a file's layout is one problem, not one a line.
    pub fn warn_once(&mut self, message: &'static str, summary: &'static str, edits: Vec<Edit>) {
        let Some(first) = edits.iter().map(|edit| edit.span).min() else {
            return;
        };
        let message: Cow<str> = match edits.len() {
            1 => message.into(),
            count => format!("{message} ({count} places)").into(),
        };
        self.warning(first, message).fix(Fix::safe(summary, edits));
    }
}
