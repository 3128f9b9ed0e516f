//! Draws terminal output as SVG, for the README.

use anstyle::{AnsiColor, Color, Effects, Style};

const COLUMNS: usize = 100;
const TAB: usize = 4;
const CELL: (usize, usize) = (9, 19);
const BACKGROUND: &str = "#1d1f21";

fn colour(style: Style) -> &'static str {
    match style.get_fg_color() {
        Some(Color::Ansi(AnsiColor::Red)) => "#f47067",
        Some(Color::Ansi(AnsiColor::Green)) => "#6bc46d",
        Some(_) => "#56d4dd",
        None => "#d1d7e0",
    }
}

/// Each run of one style on one row: its row, its column, its style and its text.
fn runs(output: &str) -> Vec<(usize, usize, Style, String)> {
    let mut runs = Vec::new();
    let mut row = 0;
    let mut column = 0;
    for (style, text) in anstream::adapter::WinconBytes::new().extract_next(output.as_bytes()) {
        runs.push((row, column, style, String::new()));
        for character in text.chars() {
            if character == '\n' || column >= COLUMNS {
                (row, column) = (row + 1, 0);
                runs.push((row, column, style, String::new()));
            }
            let cells = match character {
                '\n' => String::new(),
                '\t' => " ".repeat(TAB - column % TAB),
                other => other.into(),
            };
            column += cells.chars().count();
            runs.last_mut().unwrap().3 += &cells;
        }
    }
    runs
}

pub fn of_terminal(output: &str) -> String {
    let runs = runs(output);
    let width = (COLUMNS + 2) * CELL.0;
    let height = (runs.last().unwrap().0 + 1) * CELL.1;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='monospace' font-size='15' xml:space='preserve'>\n"
    );
    svg += &format!("<rect width='100%' height='100%' rx='6' fill='{BACKGROUND}'/>\n");
    for (row, column, style, text) in runs.iter().filter(|run| !run.3.is_empty()) {
        let x = (column + 1) * CELL.0;
        let y = row * CELL.1 + CELL.1 / 2;
        let length = text.chars().count() * CELL.0;
        let mut fill = colour(*style);
        if style.get_effects().contains(Effects::INVERT) {
            svg += &format!(
                "<rect x='{x}' y='{y}' width='{length}' height='{}' fill='{fill}'/>\n",
                CELL.1
            );
            fill = BACKGROUND;
        }
        let weight = if style.get_effects().contains(Effects::BOLD) {
            "bold"
        } else {
            "normal"
        };
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace(' ', "\u{a0}");
        svg += &format!(
            "<text x='{x}' y='{}' textLength='{length}' fill='{fill}' font-weight='{weight}'>{text}</text>\n",
            y + 14
        );
    }
    svg + "</svg>\n"
}
