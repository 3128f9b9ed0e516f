//! Reads the values of the config file. Each error has the offset of its value.

use std::str::FromStr;

use toml::Spanned;
use toml::de::{DeString, DeValue};

use super::choices::Keyword;
use crate::syntax::SyntaxError;

pub(crate) type TomlKey<'a> = Spanned<DeString<'a>>;
pub(crate) type Value<'a> = Spanned<DeValue<'a>>;
pub(crate) type Parsed<T> = Result<T, SyntaxError>;

pub(crate) fn parse_at<T: FromStr<Err: ToString>>(offset: usize, text: &str) -> Parsed<T> {
    text.parse()
        .map_err(|error: T::Err| SyntaxError::new(offset, error.to_string()))
}

fn wrong_type(value: &Value, expected: &str) -> SyntaxError {
    let found = value.get_ref().type_str();
    SyntaxError::new(
        value.span().start,
        format!("expected {expected}, but the value is of type {found}"),
    )
}

fn string<'a>(value: &'a Value) -> Parsed<&'a str> {
    value
        .get_ref()
        .as_str()
        .ok_or_else(|| wrong_type(value, "a string"))
}

pub(crate) fn boolean(value: &Value) -> Parsed<bool> {
    value
        .get_ref()
        .as_bool()
        .ok_or_else(|| wrong_type(value, "`true` or `false`"))
}

pub(crate) fn keyword<T: Keyword>(value: &Value) -> Parsed<T> {
    T::from_word(string(value)?).map_err(|problem| SyntaxError::new(value.span().start, problem))
}

/// A string or a number, read as the option of the same name would read it.
pub(crate) fn scalar<T: FromStr<Err: ToString>>(value: &Value) -> Parsed<T> {
    let offset = value.span().start;
    let Some(integer) = value.get_ref().as_integer() else {
        return parse_at(offset, string(value)?);
    };
    let number = i64::from_str_radix(integer.as_str(), integer.radix())
        .map_err(|error| SyntaxError::new(offset, error.to_string()))?;
    parse_at(offset, &number.to_string())
}

fn items<'a>(value: &'a Value<'a>) -> &'a [Value<'a>] {
    match value.get_ref().as_array() {
        Some(array) => array,
        None => std::slice::from_ref(value),
    }
}

/// An array of strings, or a single string.
pub(crate) fn list<T: FromStr<Err: ToString>>(value: &Value) -> Parsed<Vec<T>> {
    let mut list = Vec::new();
    for item in items(value) {
        list.push(parse_at(item.span().start, string(item)?)?);
    }
    Ok(list)
}

/// Like [`list`], but a string may hold several comma-separated words, as an option may.
pub(crate) fn words<T: FromStr<Err: ToString>>(value: &Value) -> Parsed<Vec<T>> {
    let mut words = Vec::new();
    for item in items(value) {
        for word in string(item)?.split(',') {
            words.push(parse_at(item.span().start, word.trim())?);
        }
    }
    Ok(words)
}

pub(crate) fn table<T>(
    value: &Value,
    read_entry: fn(&TomlKey, &Value) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let Some(table) = value.get_ref().as_table() else {
        let problem = "the value must be a table; write the name in square brackets, with the entries below it";
        return Err(SyntaxError::new(value.span().start, problem));
    };
    let mut entries = Vec::new();
    for (key, value) in table {
        entries.push(read_entry(key, value)?);
    }
    Ok(entries)
}
