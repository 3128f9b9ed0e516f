//! The `key = value` files: `layout.conf`, `repo.conf` and Portage's `repos.conf`.

use std::collections::BTreeMap;

use super::after_bom;

#[derive(Debug, Default)]
pub struct KeyValues {
    pub values: BTreeMap<String, String>,
    /// The numbers of the lines that are neither a comment nor a setting.
    pub bad_lines: Vec<usize>,
}

/// The lines of a text with any line ends, numbered from 1.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(super::xml::text::lines(&text[after_bom(text)..]).map(|(line, _)| line))
}

/// Reads `layout.conf` or `repo.conf`: `#` starts a comment, a value may be quoted, and the last of a key counts.
pub fn parse_key_values(text: &str) -> KeyValues {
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

/// Portage's `repos.conf`: INI as Python's `configparser` reads it. Later files override earlier ones.
#[derive(Debug, Default)]
pub struct ReposConf {
    sections: BTreeMap<String, BTreeMap<String, String>>,
}

const MAX_VALUE: usize = 4096;

impl ReposConf {
    pub fn add(&mut self, text: &str) {
        let mut section: Option<&str> = None;
        // The indentation of the last key: deeper lines continue its value.
        let mut last_key: Option<(usize, String)> = None;
        for (_, line) in numbered_lines(text) {
            let (content, depth) = (line.trim(), line.len() - line.trim_start().len());
            if content.is_empty() || content.starts_with(['#', ';']) {
                continue;
            }
            let continued = last_key
                .as_ref()
                .filter(|(key_depth, _)| depth > *key_depth);
            if let (Some((_, key)), Some(name)) = (continued, section) {
                let value = self.section(name).entry(key.clone()).or_default();
                value.extend([if value.is_empty() { "" } else { " " }, content]);
            } else if let Some((name, _)) = content
                .strip_prefix('[')
                .and_then(|rest| rest.rsplit_once(']'))
            {
                (section, last_key) = (Some(name), None);
            } else if let (Some((key, value)), Some(name)) =
                (content.split_once(['=', ':']), section)
            {
                let key = key.trim().to_ascii_lowercase();
                self.section(name).insert(key.clone(), value.trim().into());
                last_key = Some((depth, key));
            }
        }
    }

    fn section(&mut self, name: &str) -> &mut BTreeMap<String, String> {
        self.sections.entry(name.into()).or_default()
    }

    /// Where the repository of this name or alias is.
    pub fn location(&self, name: &str) -> Option<String> {
        let has_alias = |section: &&String| {
            self.get(section, "aliases")
                .is_some_and(|aliases| aliases.split_whitespace().any(|alias| alias == name))
        };
        let section = self
            .sections
            .keys()
            .find(|section| *section == name)
            .or_else(|| self.sections.keys().find(has_alias))?;
        let mut value = self.get(section, "location")?.to_owned();
        // configparser allows ten levels of `%(key)s`.
        for _ in 0..10 {
            let Some((before, (key, after))) = value
                .split_once("%(")
                .and_then(|(before, rest)| Some((before, rest.split_once(")s")?)))
            else {
                return Some(value.replace("%%", "%"));
            };
            value = [
                before,
                self.get(section, &key.to_ascii_lowercase())
                    .filter(|inner| inner.len() < MAX_VALUE)?,
                after,
            ]
            .concat();
        }
        None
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
        conf.add("[DEFAULT]\nbase = /srv\n[gentoo]\nlocation = /old\n[kit]\nLocation: %(base)s/kit\naliases = one\n  two\n[loop]\nlocation = %(location)s");
        conf.add("; later\n[gentoo]\n  location = /new\n  sync-type = git\n");
        assert_eq!(
            ["gentoo", "two", "loop", "none"].map(|name| conf.location(name)),
            [Some("/new".into()), Some("/srv/kit".into()), None, None]
        );
    }
}
