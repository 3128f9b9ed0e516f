//! Reads `metadata/glepfix.toml`. A file that one release accepts must be accepted by every later release.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use globset::{GlobBuilder, GlobMatcher};
use toml::de::DeTable;

use super::choices::{Choices, GivenConfig, HerdSetting, OutputFormat, UnsafeFixes};
use super::selection::Selector;
use super::toml_values::{
    Parsed, TomlKey, Value, boolean, keyword, list, parse_at, scalar, table, words,
};
use crate::facts::{FactsError, reading};
use crate::files::tree::Tree;
use crate::fix::Severity;
use crate::messages::suggest;
use crate::store::{MIB, Store};
use crate::syntax::SyntaxError;
use crate::syntax::position::Locator;

pub(crate) const CONFIG_FILE: &str = "metadata/glepfix.toml";

/// The TOML parser needs many times as much memory as the size of its input.
const MAX_CONFIG_SIZE: usize = 4 * MIB;

impl GivenConfig {
    pub(crate) fn read(path: &Path) -> Result<Self, FactsError> {
        let mut bytes = Vec::new();
        let result = File::open(path).and_then(|file| {
            file.take(MAX_CONFIG_SIZE as u64 + 1)
                .read_to_end(&mut bytes)
        });
        match result {
            Ok(_) => Ok(Self {
                path: path.into(),
                bytes,
            }),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Err(FactsError::unusable(path, "there is no such file"))
            }
            Err(error) => Err(FactsError::unusable(path, error)),
        }
    }
}

/// A glob that matches a path, or any directory above it.
#[derive(Debug, Clone)]
pub(crate) struct PathGlob(GlobMatcher);

impl PathGlob {
    pub(crate) fn matches(&self, path: &Path) -> bool {
        path.ancestors()
            .any(|part| !part.as_os_str().is_empty() && self.0.is_match(part))
    }
}

impl FromStr for PathGlob {
    type Err = globset::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim_start_matches("./").trim_matches('/');
        let glob = GlobBuilder::new(text).literal_separator(true).build()?;
        Ok(Self(glob.compile_matcher()))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct PathIgnore {
    pub(crate) pattern: PathGlob,
    /// The part of the key after the colon. If it is set, only the findings about this subject are ignored.
    pub(crate) subject: Option<String>,
    pub(crate) rules: Vec<Selector>,
}

#[derive(Debug, Clone)]
pub(crate) struct SeverityOverride {
    pub(crate) rules: Selector,
    pub(crate) severity: Severity,
}

#[derive(Debug, Default)]
pub(crate) struct Config {
    /// `None` if there is no config file.
    pub(crate) path: Option<PathBuf>,
    pub(crate) choices: Choices,
    pub(crate) exclude: Vec<PathGlob>,
    pub(crate) severity: Vec<SeverityOverride>,
    pub(crate) per_path_ignore: Vec<PathIgnore>,
}

/// Reads the value of one key into the config.
type Setter = fn(&mut Config, &Value) -> Parsed<()>;

#[rustfmt::skip]
const KEYS: &[(&str, Setter)] = &[
    ("select", |config, value| store(&mut config.choices.select, Some(words(value)?))),
    ("extend-select", |config, value| store(&mut config.choices.extend_select, words(value)?)),
    ("ignore", |config, value| store(&mut config.choices.ignore, words(value)?)),
    ("unsafe-fixes", |config, value| store(&mut config.choices.unsafe_fixes, Some(unsafe_fixes(value)?))),
    ("fail-on", |config, value| store(&mut config.choices.fail_on, Some(keyword(value)?))),
    ("style", |config, value| store(&mut config.choices.style, Some(keyword(value)?))),
    ("indent", |config, value| store(&mut config.choices.indent, Some(scalar(value)?))),
    ("masters", |config, value| store(&mut config.choices.masters, list(value)?)),
    ("require-masters", |config, value| store(&mut config.choices.require_masters, boolean(value)?)),
    ("projects-xml", |config, value| store(&mut config.choices.projects_xml, list(value)?)),
    ("herds-xml", |config, value| store(&mut config.choices.herds_xml, list(value)?)),
    ("unmapped-herds", |config, value| store(&mut config.choices.unmapped_herds, Some(words(value)?))),
    ("from-history", |config, value| store(&mut config.choices.from_history, boolean(value)?)),
    ("allow-removal-without-bug", |config, value| store(&mut config.choices.allow_removal_without_bug, boolean(value)?)),
    ("no-manifest", |config, value| store(&mut config.choices.no_manifest, boolean(value)?)),
    ("output-format", |config, value| store(&mut config.choices.output_format, Some(output_format(value)?))),
    ("commit-by", |config, value| store(&mut config.choices.commit_by, Some(keyword(value)?))),
    ("signoff", |config, value| store(&mut config.choices.signoff, boolean(value)?)),
    ("gpg-sign", |config, value| store(&mut config.choices.gpg_sign, Some(boolean(value)?))),
    ("exclude", |config, value| store(&mut config.exclude, list(value)?)),
    ("herds", |config, value| store(&mut config.choices.herds, table(value, herd)?)),
    ("severity", |config, value| store(&mut config.severity, table(value, severity)?)),
    ("per-path-ignore", |config, value| store(&mut config.per_path_ignore, table(value, path_ignore)?)),
];

fn store<T>(field: &mut T, value: T) -> Parsed<()> {
    *field = value;
    Ok(())
}

impl Config {
    /// Loads the file of `--config`, or else the repository's config file. Without either, returns the defaults.
    pub(crate) fn load(
        store: &dyn Store,
        tree: &Tree,
        given: &Choices,
    ) -> Result<Self, FactsError> {
        let root = &tree.root;
        let (path, text) = match &given.config {
            Some(GivenConfig { path, bytes }) => {
                (path.clone(), reading::text_of(path, bytes.clone())?)
            }
            None if tree.is_whole_tree() => {
                let path = root.join(CONFIG_FILE);
                match reading::read_text(store, &path)? {
                    Some(text) => (path, text),
                    None => return Ok(Self::default()),
                }
            }
            None => return Ok(Self::default()),
        };
        if text.len() > MAX_CONFIG_SIZE {
            let cause = format!(
                "the file is larger than the limit of {} MiB",
                MAX_CONFIG_SIZE / MIB
            );
            return Err(FactsError::unusable(&path, cause));
        }
        let mut config = Self::parse(&text).map_err(|error| {
            let position = Locator::new(&text).locate(error.offset);
            FactsError::unusable_at(&path, position, &error.message)
        })?;
        let Choices {
            masters,
            projects_xml,
            herds_xml,
            ..
        } = &mut config.choices;
        for path in masters.iter_mut().chain(projects_xml).chain(herds_xml) {
            *path = root.join(&path);
        }
        config.path = Some(path);
        Ok(config)
    }

    pub(crate) fn keys() -> Vec<&'static str> {
        KEYS.iter().map(|(name, _)| *name).collect()
    }

    pub(crate) fn parse(text: &str) -> Parsed<Self> {
        let document = DeTable::parse(text).map_err(|error| {
            let offset = error.span().unwrap_or_default().start;
            SyntaxError::new(offset, error.message().to_owned())
        })?;
        let mut config = Self::default();
        for (key, value) in document.get_ref() {
            let name = key.get_ref().as_ref();
            let Some((_, set)) = KEYS.iter().find(|(known, _)| *known == name) else {
                let names = Self::keys();
                let all = format!("the valid keys are {}", names.join(", "));
                let help = suggest::advice(name, names, &all);
                return Err(SyntaxError::new(
                    key.span().start,
                    format!("there is no key `{name}`"),
                )
                .help(help));
            };
            set(&mut config, value).map_err(|error| {
                SyntaxError::new(error.offset, format!("in `{name}`: {}", error.message))
            })?;
        }
        Ok(config)
    }
}

fn output_format(value: &Value) -> Parsed<OutputFormat> {
    match keyword(value)? {
        OutputFormat::Markdown => Err(SyntaxError::new(
            value.span().start,
            "the output format `markdown` is only for `glepfix review`",
        )
        .help("pass --output-format markdown on the command line")),
        format => Ok(format),
    }
}

fn unsafe_fixes(value: &Value) -> Parsed<UnsafeFixes> {
    match value.get_ref().as_bool() {
        Some(true) => Ok(UnsafeFixes::All),
        Some(false) => Ok(UnsafeFixes::Of(Vec::new())),
        None => words(value).map(UnsafeFixes::Of),
    }
}

fn herd(name: &TomlKey, target: &Value) -> Parsed<HerdSetting> {
    let words: Vec<String> = list(target)?;
    Ok(HerdSetting {
        name: name.get_ref().to_string(),
        target: parse_at(target.span().start, &words.join(","))?,
    })
}

fn severity(rules: &TomlKey, severity: &Value) -> Parsed<SeverityOverride> {
    Ok(SeverityOverride {
        rules: parse_at(rules.span().start, rules.get_ref())?,
        severity: keyword(severity)?,
    })
}

fn path_ignore(key: &TomlKey, rules: &Value) -> Parsed<PathIgnore> {
    let (glob, subject) = match key.get_ref().split_once(':') {
        Some((glob, subject)) => (glob, Some(subject.to_owned())),
        None => (key.get_ref().as_ref(), None),
    };
    Ok(PathIgnore {
        pattern: parse_at(key.span().start, glob)?,
        subject,
        rules: words(rules)?,
    })
}
