//! The format of `snapshots/*.txt`, which docs/adding-a-rule.md describes.

use std::path::{Path, PathBuf};

use super::Files;

#[derive(Default)]
pub struct Case {
    /// The description and the options, less the `finding:` lines.
    head: String,
    /// The `in` sections as they are written.
    input: String,
    pub findings: Vec<String>,
    pub given: Files,
    pub expected: Files,
    /// The files and directories that the run deletes.
    pub gone: Vec<PathBuf>,
}

impl Case {
    pub fn read(path: &Path) -> Self {
        let text = std::fs::read_to_string(path).unwrap();
        let mut case = Self::default();
        let is_header = |line: &&str| {
            ["-- in ", "-- out ", "-- gone "]
                .iter()
                .any(|start| line.starts_with(start))
                && line.ends_with(" --\n")
        };
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        for section in lines.chunk_by(|_, next| !is_header(next)) {
            let words: Vec<&str> = section[0].split_whitespace().collect();
            if !is_header(&section[0]) {
                case.findings = section
                    .iter()
                    .filter_map(|line| Some(line.strip_prefix("finding: ")?.trim_end().into()))
                    .collect();
                case.head = section
                    .iter()
                    .filter(|line| !line.starts_with("finding: "))
                    .copied()
                    .collect();
            } else if words[1] == "gone" {
                case.gone.push(words[2].into());
            } else if words[1] == "in" {
                case.input += &section.concat();
                case.given
                    .insert(words[2].into(), encode(&section[1..].concat(), &words[3..]));
            } else {
                case.expected
                    .insert(words[2].into(), encode(&section[1..].concat(), &words[3..]));
            }
        }
        case
    }

    pub fn values(&self, key: &str) -> impl Iterator<Item = &str> {
        self.head
            .lines()
            .filter_map(move |line| line.strip_prefix(key)?.strip_prefix(": "))
    }

    /// Split at spaces outside double quotes.
    pub fn arguments(&self) -> Vec<String> {
        let pieces = self
            .values("args")
            .flat_map(|line| line.split('"').enumerate());
        pieces
            .flat_map(|(index, piece)| {
                if index % 2 == 0 {
                    piece.split_whitespace().collect()
                } else {
                    vec![piece]
                }
            })
            .map(Into::into)
            .collect()
    }

    pub fn write(&self, path: &Path) {
        let findings: String = self
            .findings
            .iter()
            .map(|finding| format!("finding: {finding}\n"))
            .collect();
        let output: String = self
            .expected
            .iter()
            .map(|(name, bytes)| section(name, bytes))
            .collect();
        let gone: String = self
            .gone
            .iter()
            .map(|name| format!("-- gone {} --\n", name.display()))
            .collect();
        std::fs::write(
            path,
            [&self.head, &findings, &self.input, &output, &gone]
                .map(String::as_str)
                .concat(),
        )
        .unwrap();
    }
}

fn encode(text: &str, flags: &[&str]) -> Vec<u8> {
    let has = |flag| flags.contains(&flag);
    let text = if has("noeol") {
        text.strip_suffix('\n').unwrap()
    } else {
        text
    };
    let text = if has("bom") || has("utf16") {
        "\u{feff}"
    } else {
        ""
    }
    .to_owned()
        + &text.replace('\n', if has("crlf") { "\r\n" } else { "\n" });
    if has("utf16") {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if has("latin1") {
        text.chars()
            .map(|character| u8::try_from(character).unwrap())
            .collect()
    } else {
        text.into()
    }
}

fn section(name: &Path, bytes: &[u8]) -> String {
    let (text, encoding) = match (bytes.strip_prefix(b"\xff\xfe"), std::str::from_utf8(bytes)) {
        (Some(units), _) => (
            encoding_rs::UTF_16LE.decode_without_bom_handling(units).0,
            " utf16",
        ),
        (None, Ok(text)) => text
            .strip_prefix('\u{feff}')
            .map_or((text.into(), ""), |rest| (rest.into(), " bom")),
        (None, Err(_)) => (encoding_rs::mem::decode_latin1(bytes), " latin1"),
    };
    let crlf = if text.contains("\r\n") { " crlf" } else { "" };
    let (noeol, end) = if text.is_empty() || text.ends_with('\n') {
        ("", "")
    } else {
        (" noeol", "\n")
    };
    format!(
        "-- out {}{encoding}{crlf}{noeol} --\n{}{end}",
        name.display(),
        text.replace("\r\n", "\n")
    )
}
