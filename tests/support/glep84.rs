//! A checker for masks, written from the text and grammar of GLEP 84. It shares no code with the
//! rules.

use std::sync::LazyLock;

use regex::Regex;

const DATE: &str = r"\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])";
static SEPARATION: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"^# -{5,}.*-{5,}$").unwrap());
static AUTHOR: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(&format!(r"^# [^<>]+ <[^<>@ ]+@[^<> ]+> \({DATE}\)$")).unwrap());
static LAST_RITE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(&format!(
        r"^Removal on {DATE}[.,]? +[Bb]ugs? +#\d+(,? +#\d+)*\.?$"
    ))
    .unwrap()
});
static COPYRIGHT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^# (Copyright|Distributed under|SPDX-|\$Header|\$Id)").unwrap());

pub fn check(text: &str) -> Result<(), String> {
    let require = |holds: bool, fault: &str| holds.then_some(()).ok_or(fault.to_owned());
    require(text.ends_with('\n') && !text.contains('\r'), "line ends")?;
    let has_notice = COPYRIGHT.is_match(text);
    let mut lines = text
        .lines()
        .skip_while(|line| has_notice && line.starts_with('#') && !line.contains("GLEP 84"))
        .skip_while(|line| line.is_empty());
    require(
        lines.next() == Some("# Uses GLEP 84 format"),
        "the header is not the first line after the copyright notice",
    )?;
    let lines: Vec<&str> = lines.collect();
    let parts: Vec<&[&str]> = lines.splitn(3, |line| SEPARATION.is_match(line)).collect();
    let entries = parts[usize::from(parts.len() > 1)];
    let is_package = |line: &&&str| !line.is_empty() && !line.starts_with('#');
    require(
        lines.iter().filter(is_package).count() == entries.iter().filter(is_package).count(),
        "a package line in the documentation",
    )?;
    for (index, block) in entries
        .split(|line| line.is_empty())
        .filter(|block| !block.is_empty())
        .enumerate()
    {
        let (comment, packages) = block.split_at(
            block
                .iter()
                .take_while(|line| line.starts_with('#'))
                .count(),
        );
        require(
            !packages.is_empty(),
            &format!("no package list below {:?}", block[0]),
        )?;
        for line in packages {
            require(
                portage_atom::Dep::parse(line.strip_prefix('-').unwrap_or(line)).is_ok()
                    && line.trim() == *line,
                &format!("no atom: {line:?}"),
            )?;
        }
        if !comment.is_empty() || index == 0 {
            check_comment(comment)
                .map_err(|fault| format!("{fault}, in the entry of {}", packages[0]))?;
        }
    }
    Ok(())
}

fn check_comment(comment: &[&str]) -> Result<(), &'static str> {
    let (_, body) = comment
        .split_first()
        .filter(|(first, _)| AUTHOR.is_match(first))
        .ok_or("no author line")?;
    let texts: Vec<&str> = body
        .iter()
        .map(|line| {
            if *line == "#" {
                Some("")
            } else {
                line.strip_prefix("# ")
            }
        })
        .collect::<Option<_>>()
        .ok_or("no space after #")?;
    // The GLEP asks for wrapping, which cannot shorten a single word, with or without a footnote's
    // mark.
    let can_wrap = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().skip(1).collect();
        words.len() > 2 || (words.len() == 2 && words[0].len() > 4)
    };
    let explanation = texts
        .iter()
        .rposition(|text| text.starts_with("Removal on"))
        .unwrap_or(texts.len());
    let faults = [
        (
            body.iter().any(|line| line.trim_end() != *line),
            "trailing white space",
        ),
        (
            body.iter()
                .any(|line| line.chars().count() > 80 && can_wrap(line) && !AUTHOR.is_match(line)),
            "a long line",
        ),
        (
            texts.windows(2).any(|pair| pair == ["", ""]) || texts.last() == Some(&""),
            "a surplus blank line",
        ),
        (
            texts[..explanation].iter().all(|text| text.is_empty()),
            "no explanation",
        ),
        (
            explanation < texts.len() && !LAST_RITE.is_match(&texts[explanation..].join(" ")),
            "a malformed epilogue",
        ),
    ];
    faults
        .into_iter()
        .find(|(is_at_fault, _)| *is_at_fault)
        .map_or(Ok(()), |(_, fault)| Err(fault))
}
