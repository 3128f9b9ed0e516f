//! Reads `metadata/glepfix.toml`. What a release has accepted here, every later one must accept.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use globset::{GlobBuilder, GlobMatcher};
use serde::de::{DeserializeOwned, IntoDeserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::choices::{Choices, UnsafeFixes};
use super::selection::Selector;
use crate::fix::Severity;
use crate::repo::files;
use crate::suggest;
use crate::syntax::SyntaxError;
use crate::syntax::position::Locator;

const CONFIG_FILE: &str = "metadata/glepfix.toml";

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ConfigError(String);

/// A glob that matches a path, or any directory above it.
#[derive(Debug, Clone)]
pub struct Pattern(GlobMatcher);

impl Pattern {
    pub fn matches(&self, path: &Path) -> bool {
        path.ancestors()
            .any(|part| !part.as_os_str().is_empty() && self.0.is_match(part))
    }
}

impl FromStr for Pattern {
    type Err = globset::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(
            GlobBuilder::new(text.trim_start_matches("./").trim_matches('/'))
                .literal_separator(true)
                .build()?
                .compile_matcher(),
        ))
    }
}

#[derive(Debug)]
pub struct PathIgnore {
    pub pattern: Pattern,
    /// The package that names one entry of a mask.
    pub entry: Option<String>,
    pub rules: Vec<Selector>,
}

#[derive(Debug, Default)]
pub struct Config {
    pub choices: Choices,
    pub exclude: Vec<Pattern>,
    pub severity: Vec<(Selector, Severity)>,
    pub per_path_ignore: Vec<PathIgnore>,
}

type Value<'a> = Spanned<DeValue<'a>>;
type Parsed<T> = Result<T, SyntaxError>;
type Setter = fn(&mut Config, &Value) -> Parsed<()>;

macro_rules! key {
    ($name:literal, $($field:ident).+, $read:expr) => {
        ($name, |config, value| $read(value).map(|read| config.$($field).+ = read.into()))
    };
}

const KEYS: &[(&str, Setter)] = &[
    key!("select", choices.select, words::<Selector>),
    key!("extend-select", choices.extend_select, words::<Selector>),
    key!("ignore", choices.ignore, words::<Selector>),
    key!("unsafe-fixes", choices.unsafe_fixes, unsafe_fixes),
    key!("fail-on", choices.fail_on, typed::<super::FailOn>),
    key!("indent", choices.indent, scalar::<super::Indent>),
    key!("masters", choices.masters, list::<PathBuf>),
    key!("require-masters", choices.require_masters, typed::<bool>),
    key!("projects-xml", choices.projects_xml, list::<PathBuf>),
    key!("herds-xml", choices.herds_xml, list::<PathBuf>),
    key!(
        "unmapped-herds",
        choices.unmapped_herds,
        words::<crate::rules::support::options::HerdChoice>
    ),
    key!("from-history", choices.from_history, typed::<bool>),
    key!(
        "allow-removal-without-bug",
        choices.allow_removal_without_bug,
        typed::<bool>
    ),
    key!("no-manifest", choices.no_manifest, typed::<bool>),
    key!(
        "output-format",
        choices.output_format,
        typed::<super::OutputFormat>
    ),
    key!("commit-by", choices.commit_by, typed::<super::CommitBy>),
    key!("signoff", choices.signoff, typed::<bool>),
    key!("gpg-sign", choices.gpg_sign, typed::<bool>),
    key!("exclude", exclude, list::<Pattern>),
    key!("herds", choices.herds, |value| table(
        value,
        |name, target| Ok((
            name.get_ref().to_string(),
            parse(target.span().start, &list::<String>(target)?.join(","))?
        ))
    )),
    key!("severity", severity, |value| table(
        value,
        |rule, severity| Ok((parse(rule.span().start, rule.get_ref())?, typed(severity)?))
    )),
    key!("per-path-ignore", per_path_ignore, |value| table(
        value,
        path_ignore
    )),
];

impl Config {
    /// The repository's file, or the defaults if it has none.
    pub fn load(root: &Path) -> Result<Self, ConfigError> {
        let path = root.join(CONFIG_FILE);
        let Some(text) = files::read_text(&path).map_err(|error| ConfigError(error.to_string()))?
        else {
            return Ok(Self::default());
        };
        let mut config = Self::parse(&text).map_err(|error| {
            let position = Locator::new(&text).locate(error.offset);
            ConfigError(format!(
                "{}:{}:{}: {}",
                path.display(),
                position.line,
                position.column,
                error.message
            ))
        })?;
        let Choices {
            masters,
            projects_xml,
            herds_xml,
            ..
        } = &mut config.choices;
        masters
            .iter_mut()
            .chain(projects_xml)
            .chain(herds_xml)
            .for_each(|path| *path = root.join(&path));
        Ok(config)
    }

    fn parse(text: &str) -> Parsed<Self> {
        let document = DeTable::parse(text).map_err(|error| {
            SyntaxError::new(error.span().unwrap_or_default().start, error.message())
        })?;
        let mut config = Self::default();
        for (key, value) in document.get_ref() {
            let name = key.get_ref().as_ref();
            let Some((_, set)) = KEYS.iter().find(|(known, _)| *known == name) else {
                let names = KEYS.iter().map(|(known, _)| *known);
                let all = format!(
                    "the keys are {}",
                    names.clone().collect::<Vec<_>>().join(", ")
                );
                return Err(SyntaxError::new(
                    key.span().start,
                    format!(
                        "there is no key `{name}`; {}",
                        suggest::advice(name, names, &all)
                    ),
                ));
            };
            set(&mut config, value).map_err(|error| SyntaxError {
                message: format!("in `{name}`: {}", error.message),
                ..error
            })?;
        }
        Ok(config)
    }
}

fn parse<T: FromStr<Err: ToString>>(offset: usize, text: &str) -> Parsed<T> {
    text.parse()
        .map_err(|error: T::Err| SyntaxError::new(offset, error.to_string()))
}

fn typed<T: DeserializeOwned>(value: &Value) -> Parsed<T> {
    T::deserialize(value.clone().into_deserializer())
        .map_err(|error| SyntaxError::new(value.span().start, error.message()))
}

/// A string or a number, read as the option of the same name would read it.
fn scalar<T: FromStr<Err: ToString>>(value: &Value) -> Parsed<T> {
    let text = if value.get_ref().is_integer() {
        typed::<i64>(value)?.to_string()
    } else {
        typed::<String>(value)?
    };
    parse(value.span().start, &text)
}

fn items<'a>(value: &'a Value<'a>) -> &'a [Value<'a>] {
    value
        .get_ref()
        .as_array()
        .map_or(std::slice::from_ref(value), |array| array)
}

/// An array of strings, or a single one.
fn list<T: FromStr<Err: ToString>>(value: &Value) -> Parsed<Vec<T>> {
    items(value)
        .iter()
        .map(|item| parse(item.span().start, &typed::<String>(item)?))
        .collect()
}

/// Like [`list`], and a string may hold several, parted by commas as in an option.
fn words<T: FromStr<Err: ToString>>(value: &Value) -> Parsed<Vec<T>> {
    let mut words = Vec::new();
    for item in items(value) {
        for word in typed::<String>(item)?.split(',') {
            words.push(parse(item.span().start, word.trim())?);
        }
    }
    Ok(words)
}

fn table<T>(
    value: &Value,
    entry: fn(&Spanned<toml::de::DeString>, &Value) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let table = value.get_ref().as_table().ok_or_else(|| {
        SyntaxError::new(
            value.span().start,
            "this must be a table, with its name in brackets",
        )
    })?;
    table.iter().map(|(key, value)| entry(key, value)).collect()
}

fn unsafe_fixes(value: &Value) -> Parsed<UnsafeFixes> {
    match value.get_ref().as_bool() {
        Some(true) => Ok(UnsafeFixes::All),
        Some(false) => Ok(UnsafeFixes::Of(Vec::new())),
        None => words(value).map(UnsafeFixes::Of),
    }
}

fn path_ignore(key: &Spanned<toml::de::DeString>, rules: &Value) -> Parsed<PathIgnore> {
    let (path, entry) = key
        .get_ref()
        .split_once(':')
        .map_or((key.get_ref().as_ref(), None), |(path, entry)| {
            (path, Some(entry.to_owned()))
        });
    Ok(PathIgnore {
        pattern: parse(key.span().start, path)?,
        entry,
        rules: words(rules)?,
    })
}
