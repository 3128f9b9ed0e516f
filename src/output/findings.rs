//! Findings, in each output format.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use rayon::prelude::*;
use serde::Serialize;

use super::console::{BOLD, ERROR, Palette, WARNING};
use super::{gitlab, json, sarif};
use crate::engine::{Diagnostic, FixStatus, Location};
use crate::fix::{Safety, Severity};
use crate::messages::printable;
use crate::plan::Workspace;
use crate::settings::OutputFormat;

/// Findings are rendered in parallel, this many at a time.
const BATCH_SIZE: usize = 4096;

pub(crate) fn write(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    format: OutputFormat,
    palette: Palette,
    workspace: &Workspace,
) -> io::Result<()> {
    match format {
        OutputFormat::Full | OutputFormat::Markdown => {
            write_each(out, diagnostics, &|diagnostic| full(diagnostic, palette))
        }
        OutputFormat::Concise => {
            write_each(out, diagnostics, &|diagnostic| concise(diagnostic, palette))
        }
        OutputFormat::Github => {
            let directory = workspace
                .base_in_work_tree()
                .or_else(|| below_github_workspace(&workspace.base))
                .unwrap_or_default();
            write_each(out, diagnostics, &|diagnostic| {
                github(diagnostic, &directory)
            })
        }
        OutputFormat::Gitlab => gitlab::write(
            out,
            diagnostics,
            &workspace.base_in_work_tree().unwrap_or_default(),
        ),
        OutputFormat::Json => json::write_array(out, diagnostics.iter().map(record)),
        OutputFormat::Sarif => sarif::write(
            out,
            diagnostics,
            &workspace.base_in_work_tree().unwrap_or_default(),
        ),
    }
}

fn write_each(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    render: &(dyn Fn(&Diagnostic) -> String + Sync),
) -> io::Result<()> {
    for batch in diagnostics.chunks(BATCH_SIZE) {
        let text: String = batch.par_iter().map(render).collect();
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}

/// One finding in the JSON output.
#[derive(Serialize)]
struct FindingRecord<'a> {
    path: Cow<'a, str>,
    line: usize,
    column: usize,
    rule: &'a str,
    severity: &'a str,
    message: Cow<'a, str>,
    fix: Option<&'a str>,
    end_line: usize,
    end_column: usize,
    subject: Option<&'a str>,
    help: Option<&'a str>,
    command: Option<&'a [String]>,
}

fn record(diagnostic: &Diagnostic) -> FindingRecord<'_> {
    FindingRecord {
        path: printable::lossless(diagnostic.at.path.as_os_str().as_encoded_bytes()),
        line: diagnostic.at.line,
        column: diagnostic.at.column,
        rule: diagnostic.origin.name(),
        severity: diagnostic.severity.as_str(),
        message: diagnostic.one_line(),
        fix: diagnostic.fix.safety().map(Safety::as_str),
        end_line: diagnostic.at.end_line,
        end_column: diagnostic.at.end_column,
        subject: diagnostic.subject.as_deref(),
        help: diagnostic.message.help.as_deref(),
        command: diagnostic.command.as_ref().map(|command| &command.0[..]),
    }
}

fn concise(diagnostic: &Diagnostic, palette: Palette) -> String {
    let Diagnostic {
        origin, severity, ..
    } = diagnostic;
    let Location {
        path, line, column, ..
    } = &diagnostic.at;
    let style = if *severity == Severity::Error {
        ERROR
    } else {
        WARNING
    };
    let label = palette.paint(style, &format!("{}[{}]", severity.as_str(), origin.name()));
    let path = palette.paint(BOLD, &printable::path(path));
    format!(
        "{path}:{line}:{column}: {label} {}\n",
        printable::text(&diagnostic.one_line())
    )
}

pub(super) fn full(diagnostic: &Diagnostic, palette: Palette) -> String {
    let level = if diagnostic.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let title = level
        .primary_title(printable::text(&diagnostic.message.problem))
        .id(diagnostic.origin.name());
    let path = printable::path(&diagnostic.at.path);
    let mut group = Group::with_title(title);
    if let Some(excerpt) = &diagnostic.at.excerpt {
        let snippet = Snippet::source(format!("{}\n", excerpt.line))
            .line_start(diagnostic.at.line)
            .path(path)
            .annotation(AnnotationKind::Primary.span(excerpt.marked.clone()));
        group = group.element(snippet);
    } else {
        group = group.element(
            Origin::path(path)
                .line(diagnostic.at.line)
                .char_column(diagnostic.at.column),
        );
    }
    if let Some(help) = &diagnostic.message.help {
        group = group.element(Level::HELP.message(printable::text(help)));
    }
    if let Some(how) = how_to_fix(diagnostic) {
        group = group.element(Level::HELP.message(how));
    }
    let renderer = match palette {
        Palette::Coloured => Renderer::styled(),
        Palette::Plain => Renderer::plain(),
    };
    renderer.render(&[group]) + "\n\n"
}

fn how_to_fix(diagnostic: &Diagnostic) -> Option<String> {
    match &diagnostic.fix {
        FixStatus::Planned(_) => Some("--write fixes this".into()),
        FixStatus::NeedsUnsafeFixes { .. } if diagnostic.command.is_some() => Some(format!(
            "or pass --unsafe-fixes={}",
            diagnostic.origin.name()
        )),
        FixStatus::NeedsUnsafeFixes {
            effect: Some(effect),
        } => {
            let rule = diagnostic.origin.name();
            Some(format!(
                "--unsafe-fixes={rule} would {}",
                printable::text(effect)
            ))
        }
        _ => None,
    }
}

/// GitHub wants paths relative to its checkout. Without git, `GITHUB_WORKSPACE` is assumed to be the checkout.
fn below_github_workspace(base: &Path) -> Option<PathBuf> {
    let workspace = PathBuf::from(std::env::var_os("GITHUB_WORKSPACE")?);
    Some(
        base.strip_prefix(workspace.canonicalize().ok()?)
            .ok()?
            .into(),
    )
}

fn github(diagnostic: &Diagnostic, directory: &Path) -> String {
    let Diagnostic {
        origin, severity, ..
    } = diagnostic;
    let Location {
        path, line, column, ..
    } = &diagnostic.at;
    let path = path_clean::clean(directory.join(path));
    // GitHub's log shows only the message after `::`, so the message repeats the file name.
    let shown = escape_for_github(&printable::lossless(path.as_os_str().as_encoded_bytes()));
    let file = shown.replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{} file={file},line={line},col={column},title=glepfix ({})::{shown}:{line}: {}\n",
        severity.as_str(),
        origin.name(),
        escape_for_github(&diagnostic.one_line())
    )
}

fn escape_for_github(text: &str) -> String {
    let escaped = text
        .replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A");
    printable::text(&escaped).into_owned()
}
