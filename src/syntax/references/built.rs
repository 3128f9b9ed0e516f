//! Names that a script builds, such as `sys-devel/${PN}` or `dev-python/{a,b}`.

use super::shell::{category_start, name_ending, package_length, prefix_before, split_after_name};
use crate::syntax::Span;
use crate::syntax::shell::lexer::{Lexed, Role};

enum BuiltCategory {
    Written(String),
    /// `${CATEGORY}`.
    Own,
    /// Another variable that is named like a category, such as `${MY_CAT}`.
    Any,
}

pub(crate) struct BuiltName {
    pub(crate) span: Span,
    category: BuiltCategory,
    /// What is written between the `/` and the first variable.
    start: String,
    /// If the first variable is the package's own name, such as `${PN}`, the rest of the name that is written after it.
    after_own_name: Option<String>,
    /// Whether `start` and `after_own_name` describe the whole name.
    is_whole: bool,
}

/// What is known of a built name in the ebuilds of one package.
pub(crate) struct NamePattern<'a> {
    /// `None` if any category is possible.
    pub(crate) category: Option<&'a str>,
    /// What the name after the `/` starts with.
    pub(crate) start: String,
    is_whole: bool,
}

impl BuiltName {
    /// `own` is the `category/package` of the ebuild, or `None` for an eclass on its own.
    pub(crate) fn in_package<'a>(&'a self, own: Option<&'a str>) -> NamePattern<'a> {
        let own = own.and_then(|name| name.split_once('/'));
        let mut pattern = NamePattern {
            category: self.category(own.map(|(category, _)| category)),
            start: self.start.clone(),
            is_whole: self.is_whole,
        };
        match (&self.after_own_name, own) {
            (Some(ending), Some((_, package))) => pattern.start.extend([package, ending]),
            (Some(_), None) => pattern.is_whole = false,
            (None, _) => {}
        }
        pattern
    }

    /// `None` if any category is possible. `own` is the category of the ebuild.
    pub(crate) fn category<'a>(&'a self, own: Option<&'a str>) -> Option<&'a str> {
        match &self.category {
            BuiltCategory::Written(category) => Some(category),
            BuiltCategory::Own => own,
            BuiltCategory::Any => None,
        }
    }

    pub(crate) fn is_whole_with_own_part(&self) -> bool {
        self.is_whole && self.has_own_part()
    }

    /// Whether the name differs from one package to another.
    pub(crate) fn has_own_part(&self) -> bool {
        self.after_own_name.is_some() || matches!(self.category, BuiltCategory::Own)
    }
}

impl NamePattern<'_> {
    /// `category/package`, if all of it is known.
    pub(crate) fn name(&self) -> Option<String> {
        let category = self.category.filter(|_| self.is_whole)?;
        Some([category, &self.start].join("/"))
    }

    pub(crate) fn could_be(&self, name: &str) -> bool {
        let (category, package) = name.split_once('/').unwrap_or_default();
        if self.category.is_some_and(|known| known != category) {
            return false;
        }
        if self.is_whole {
            return package == self.start;
        }
        // `self.start` may include the beginning of the version.
        package.starts_with(&self.start)
            || self
                .start
                .strip_prefix(package)
                .is_some_and(|rest| rest.starts_with('-'))
    }
}

/// The names that are built from variables or braces, and are `wanted`.
pub(crate) fn built_names(text: &str, wanted: &dyn Fn(&BuiltName) -> bool) -> Vec<BuiltName> {
    let slashes = memchr::memchr_iter(b'/', text.as_bytes());
    let mut names: Vec<BuiltName> = slashes
        .filter_map(|slash| around(text, slash))
        .filter(wanted)
        .collect();
    if !names.is_empty() {
        let lexed = Lexed::of(text);
        names.retain(|name| matches!(lexed.at(name.span.start).role, Role::Code | Role::Operand));
    }
    names
}

fn around(text: &str, slash: usize) -> Option<BuiltName> {
    let rest = &text[slash + 1..];
    let (written, after) = split_after_name(rest);
    let variable = variable_category(&text[..slash]);
    let start = variable
        .as_ref()
        .map_or_else(|| category_start(text, slash), |(start, _)| *start);
    // `${NAMES[@]/#/dev-python/}` puts the category before each element.
    let is_put_before = written.is_empty() && after.starts_with(['}', '"', '\'', ' ', '\n']);
    if start == slash || !(variable.is_some() || goes_on(after) || is_put_before) {
        return None;
    }
    let has_operator = match prefix_before(text, start) {
        Some(prefix) => prefix.has_operator,
        None if text[..start].ends_with("/#/") => false,
        None => return None,
    };

    let mut name = BuiltName {
        span: Span::new(start, slash + 1 + written.len()),
        category: variable.map_or_else(
            || BuiltCategory::Written(text[start..slash].into()),
            |(_, category)| category,
        ),
        start: written.into(),
        after_own_name: None,
        is_whole: false,
    };
    let length = package_length(rest, has_operator)
        .filter(|&length| length < written.len() || !goes_on(after));
    let unquoted = after.trim_start_matches('"');
    if let Some(length) = length.filter(|_| !is_put_before) {
        if matches!(name.category, BuiltCategory::Written(_)) {
            return None;
        }
        name.start.truncate(length);
        name.is_whole = true;
    } else if ["${P}", "${PF}"]
        .iter()
        .any(|own| unquoted.starts_with(own))
    {
        name.after_own_name = Some(String::new());
        name.is_whole = true;
    } else if let Some(tail) = unquoted.strip_prefix("${PN}") {
        let (run, after_run) = split_after_name(tail);
        let ending = name_ending(tail, has_operator)
            .filter(|ending| ending.len() < run.len() || !goes_on(after_run));
        name.after_own_name = Some(ending.unwrap_or(run).into());
        name.is_whole = ending.is_some();
    }
    Some(name)
}

/// Whether `after` continues a word with a variable, braces, or a `%s` of `printf`.
fn goes_on(after: &str) -> bool {
    after
        .trim_start_matches(['"', '\''])
        .starts_with(['$', '{', '%'])
}

/// The offset and the kind of the variable at the end of `before`, if that variable is named like a category.
fn variable_category(before: &str) -> Option<(usize, BuiltCategory)> {
    let inner = before.strip_suffix('}').unwrap_or(before);
    let outside = inner
        .trim_end_matches(|character: char| character.is_ascii_alphanumeric() || character == '_');
    let start = outside
        .strip_suffix(if inner.len() < before.len() {
            "${"
        } else {
            "$"
        })?
        .len();
    let variable = &inner[outside.len()..];
    if variable == "CATEGORY" {
        return Some((start, BuiltCategory::Own));
    }
    let is_category =
        |part: &str| part.eq_ignore_ascii_case("cat") || part.eq_ignore_ascii_case("category");
    variable
        .split('_')
        .any(is_category)
        .then_some((start, BuiltCategory::Any))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_built_name_could_be_only_what_fits_its_written_parts() {
        for (word, could_be) in [
            ("a/${x}", true),
            ("a/\"${x}\"", true),
            ("a/{own-data,c}", true),
            ("a/own-%s", true),
            ("${x[@]/#/a/}", true),
            ("\"${x[*]/#/ a/}\"", true),
            ("${MY_CAT}/own-data", true),
            ("${CATEGORY}/${PN}-data", true),
            ("~a/${PN}-data-${PV}", true),
            ("a/${PN}-${x}", true),
            ("~a/${PN}-${PV}", false),
            ("${CATEGORY}/${P}", false),
            ("a/lib${x}", false),
            ("b/${x}", false),
            ("/a/${x}", false),
            ("${S}/own-data", false),
            ("a/own-data", false),
        ] {
            let fits = |name: &BuiltName| name.in_package(Some("a/own")).could_be("a/own-data");
            assert_eq!(
                !built_names(&format!("A=( {word} )"), &fits).is_empty(),
                could_be,
                "{word}"
            );
        }
    }
}
