//! The `key = value` files: `layout.conf`, `repo.conf` and Portage's `repos.conf`.

use foldhash::HashMap;

use super::after_bom;

#[derive(Debug, Default)]
pub(crate) struct KeyValues {
    pub(crate) values: HashMap<String, String>,
    /// The numbers of the lines that are neither a comment nor a setting.
    pub(crate) bad_lines: Vec<usize>,
}

/// The lines of a text with any line ends, numbered from 1.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(super::xml::text::lines(&text[after_bom(text)..]).map(|line| line.content))
}

/// Reads `layout.conf` or `repo.conf`: `#` starts a comment, a value may be quoted, and the last
/// value of a key counts.
pub(crate) fn parse_key_values(text: &str) -> KeyValues {
    let mut parsed = KeyValues::default();
    for (number, line) in numbered_lines(text) {
        let line = line.split('#').next().unwrap_or_default().trim();
        match line.split_once('=') {
            Some((key, value)) => {
                parsed.values.insert(
                    key.trim().to_ascii_lowercase(),
                    value.trim().trim_matches(['"', '\'']).into(),
                );
            }
            None if line.is_empty() => {}
            None => parsed.bad_lines.push(number),
        }
    }
    parsed
}

/// Portage's `repos.conf`: INI as Python's `configparser` reads it. The last file wins.
#[derive(Debug, Default)]
pub(crate) struct ReposConf {
    sections: HashMap<String, HashMap<String, String>>,
}

const MAX_VALUE_LENGTH: usize = 4096;
/// The limit of `configparser` on nested `%(key)s`.
const MAX_INTERPOLATIONS: usize = 10;

/// The last key that was read. A line with deeper indentation continues the key's value.
struct OpenKey {
    name: String,
    indentation: usize,
}

struct Variable<'a> {
    before: &'a str,
    key: &'a str,
    after: &'a str,
}

/// `%(key)s`, or `${key}` as in Portage's other files.
fn first_variable(value: &str) -> Option<Variable<'_>> {
    [("%(", ")s"), ("${", "}")]
        .into_iter()
        .find_map(|(opening, closing)| {
            let (before, rest) = value.split_once(opening)?;
            let (key, after) = rest.split_once(closing)?;
            Some(Variable { before, key, after })
        })
}

impl ReposConf {
    pub(crate) fn add(&mut self, text: &str) {
        let mut section: Option<&str> = None;
        let mut open_key: Option<OpenKey> = None;
        for (_, line) in numbered_lines(text) {
            let content = line.trim();
            let indentation = line.len() - line.trim_start().len();
            if content.is_empty() || content.starts_with(['#', ';']) {
                continue;
            }
            if let Some(section) = section
                && let Some(key) = &open_key
                && indentation > key.indentation
            {
                let value = self.section(section).entry(key.name.clone()).or_default();
                if !value.is_empty() {
                    value.push(' ');
                }
                value.push_str(content);
            } else if let Some(rest) = content.strip_prefix('[')
                && let Some((name, _)) = rest.rsplit_once(']')
            {
                section = Some(name);
                open_key = None;
            } else if let Some(section) = section
                && let Some((key, value)) = content.split_once(['=', ':'])
            {
                let name = key.trim().to_ascii_lowercase();
                self.section(section)
                    .insert(name.clone(), value.trim().into());
                open_key = Some(OpenKey { name, indentation });
            }
        }
    }

    /// Gives `%(name)s` a value, which a file may override.
    pub(crate) fn set_default(&mut self, name: &str, value: &str) {
        self.section("DEFAULT")
            .insert(name.to_ascii_lowercase(), value.replace('%', "%%"));
    }

    fn section(&mut self, name: &str) -> &mut HashMap<String, String> {
        self.sections.entry(name.into()).or_default()
    }

    /// The `location` of the repository with this name or alias.
    pub(crate) fn location(&self, name: &str) -> Option<String> {
        let section = self.section_for(name)?;
        let mut value = self.get(section, "location")?.to_owned();
        for _ in 0..MAX_INTERPOLATIONS {
            if let Some(Variable { before, key, after }) = first_variable(&value) {
                let inner = self.get(section, &key.to_ascii_lowercase())?;
                if inner.len() >= MAX_VALUE_LENGTH {
                    return None;
                }
                value = [before, inner, after].concat();
            } else {
                return Some(value.replace("%%", "%"));
            }
        }
        None
    }

    fn section_for<'a>(&'a self, name: &'a str) -> Option<&'a str> {
        if self.sections.contains_key(name) {
            return Some(name);
        }
        let has_alias = |section: &&str| {
            let aliases = self.get(section, "aliases").unwrap_or_default();
            aliases.split_whitespace().any(|alias| alias == name)
        };
        self.sections
            .keys()
            .map(String::as_str)
            .filter(has_alias)
            .min()
    }

    fn get(&self, section: &str, key: &str) -> Option<&str> {
        [section, "DEFAULT"]
            .iter()
            .find_map(|name| self.sections.get(*name)?.get(key))
            .map(String::as_str)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_conf_as_people_save_it() {
        let parsed =
            parse_key_values("\u{feff}# c\r\nmasters = a\r\nMasters=\"b c\" # why\rjunk\n");
        assert_eq!(
            (parsed.values["masters"].as_str(), parsed.bad_lines),
            ("b c", vec![4])
        );
    }

    #[test]
    fn repos_conf_as_portage_reads_it() {
        let mut conf = ReposConf::default();
        conf.add(
            "[DEFAULT]\nbase = /srv\n[gentoo]\nlocation = /old\n\
             [kit]\nLocation: %(base)s/kit\naliases = one\n  two\n\
             [loop]\nlocation = %(location)s",
        );
        conf.add("; later\n[gentoo]\n  location = /new\n  sync-type = git\n");
        assert_eq!(
            ["gentoo", "two", "loop", "none"].map(|name| conf.location(name)),
            [Some("/new".into()), Some("/srv/kit".into()), None, None]
        );
    }
}
