//! Findings and their counts, in each output format.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use rayon::prelude::*;

use super::console::{BOLD, ERROR, Palette, WARNING};
use super::structured;
use crate::fix::{Safety, Severity};
use crate::plan::Diagnostic;
use crate::printable;
use crate::settings::OutputFormat;

/// `base` is the directory that the paths start from.
pub fn write(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    format: OutputFormat,
    palette: Palette,
    base: &Path,
) -> io::Result<()> {
    // GitHub wants paths from the top of the checkout, which may be above the repository's root.
    let workspace = std::env::var_os("GITHUB_WORKSPACE")
        .and_then(|workspace| Path::new(&workspace).canonicalize().ok());
    let below_workspace = workspace
        .and_then(|workspace| base.strip_prefix(workspace).ok())
        .unwrap_or(Path::new(""));
    let render = |diagnostic: &Diagnostic| match format {
        OutputFormat::Full => full(diagnostic, palette),
        OutputFormat::Github => github(diagnostic, below_workspace),
        _ => concise(diagnostic, palette),
    };
    match format {
        OutputFormat::Json => structured::json(out, diagnostics),
        OutputFormat::Sarif => structured::sarif(out, diagnostics),
        _ => diagnostics.chunks(4096).try_for_each(|batch| {
            out.write_all(batch.par_iter().map(render).collect::<String>().as_bytes())
        }),
    }
}

fn concise(diagnostic: &Diagnostic, palette: Palette) -> String {
    let Diagnostic {
        path,
        line,
        column,
        rule,
        severity,
        message,
        ..
    } = diagnostic;
    let label = palette.paint(
        if *severity == Severity::Error {
            ERROR
        } else {
            WARNING
        },
        format_args!("{}[{rule}]", severity.as_str()),
    );
    format!(
        "{}:{line}:{column}: {label} {}\n",
        palette.paint(BOLD, printable::path(path)),
        printable::text(message)
    )
}

fn full(diagnostic: &Diagnostic, palette: Palette) -> String {
    let level = if diagnostic.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let (path, title) = (
        printable::path(&diagnostic.path),
        level
            .primary_title(printable::text(&diagnostic.message))
            .id(diagnostic.rule),
    );
    let place = match &diagnostic.excerpt {
        Some(excerpt) => {
            let marked = AnnotationKind::Primary.span(excerpt.marked.clone());
            Group::with_title(title).element(
                Snippet::source(format!("{}\n", excerpt.line))
                    .line_start(diagnostic.line)
                    .path(path)
                    .annotation(marked),
            )
        }
        None => Group::with_title(title).element(
            Origin::path(path)
                .line(diagnostic.line)
                .char_column(diagnostic.column),
        ),
    };
    let help = match (diagnostic.is_planned, diagnostic.fix) {
        (true, _) => Some("--write fixes this".into()),
        (false, Some(Safety::Unsafe)) => Some(format!(
            "--unsafe-fixes={} fixes this, but guesses or discards something",
            diagnostic.rule
        )),
        (false, _) => None,
    };
    let renderer = if palette.has_colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    renderer.render(&[place.elements(help.map(|text: String| Level::HELP.message(text)))]) + "\n\n"
}

fn github(diagnostic: &Diagnostic, directory: &Path) -> String {
    let data = |text: &str| {
        printable::text(
            &text
                .replace('%', "%25")
                .replace('\r', "%0D")
                .replace('\n', "%0A"),
        )
        .into_owned()
    };
    let path = directory.join(&diagnostic.path);
    let file = data(&printable::lossless(path.as_os_str().as_encoded_bytes()))
        .replace(':', "%3A")
        .replace(',', "%2C");
    let Diagnostic {
        line,
        column,
        rule,
        severity,
        message,
        ..
    } = diagnostic;
    format!(
        "::{} file={file},line={line},col={column},title=glepfix ({rule})::{}\n",
        severity.as_str(),
        data(message)
    )
}

#[derive(Default, serde::Serialize)]
struct Tally {
    rule: &'static str,
    count: usize,
    errors: usize,
    safe: usize,
    #[serde(rename = "unsafe")]
    risky: usize,
}

pub fn write_statistics(
    out: &mut dyn Write,
    diagnostics: &[Diagnostic],
    format: OutputFormat,
) -> io::Result<()> {
    let mut by_rule = BTreeMap::<&str, Tally>::new();
    for diagnostic in diagnostics {
        let tally = by_rule.entry(diagnostic.rule).or_insert_with(|| Tally {
            rule: diagnostic.rule,
            ..Tally::default()
        });
        tally.count += 1;
        tally.errors += usize::from(diagnostic.severity == Severity::Error);
        tally.safe += usize::from(diagnostic.fix == Some(Safety::Safe));
        tally.risky += usize::from(diagnostic.fix == Some(Safety::Unsafe));
    }
    let mut tallies: Vec<Tally> = by_rule.into_values().collect();
    tallies.sort_by_key(|tally| std::cmp::Reverse(tally.count));
    if format == OutputFormat::Json {
        return writeln!(out, "{}", structured::to_json(&tallies)?);
    }
    tallies.iter().try_for_each(
        |Tally {
             rule,
             count,
             errors,
             safe,
             risky,
         }| {
            let notes = [
                (errors, "errors"),
                (safe, "with a safe fix"),
                (risky, "with an unsafe fix"),
            ];
            let notes: Vec<_> = notes
                .iter()
                .filter(|(number, _)| **number > 0)
                .map(|(number, what)| format!("{what}: {number}"))
                .collect();
            writeln!(
                out,
                "{}",
                format!("{count:7}  {rule:18} {}", notes.join(", ")).trim_end()
            )
        },
    )
}
