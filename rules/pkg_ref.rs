use super::data::structure::Parent;
use super::support::metadata::Metadata;
use super::support::spacing::{CLOSING_PUNCTUATION, touches_word_after, touches_word_before};
use super::{Check, Checked, Example, Rule};
use crate::fix::{Edit, Findings, Fix, Severity, xml};
use crate::repo::{Facts, FactsError};
use crate::syntax::Span;
use crate::syntax::atom::{Atom, is_category_name, is_package_name, is_qualified_name};
use crate::syntax::xml::Node;
use crate::syntax::xml::text::{is_space, token};

pub static RULE: Rule = Rule {
    name: "pkg-ref",
    subject: "`<pkg>` and `<cat>` references",
    is_default: true,
    check: Check::Metadata(check),
    explanation: "\
`<pkg>` holds a qualified package name and nothing else, and `<cat>` a category.
Operators, versions, slots, USE flags and closing punctuation move out of the
tag. A name that no longer exists follows `profiles/updates`, a bare name that
exactly one package has is qualified, and the wrong one of the two tags becomes
the right one.

Anything else that is invalid (an error) or does not exist (a warning) has an
unsafe fix, which takes the tag off and keeps the text. While a master is
missing, nothing is called nonexistent or unique.",
    example: Example::Fixed {
        before: "<longdescription>Needs <pkg>&gt;=dev-libs/openssl-3:0</pkg></longdescription>",
        after: "<longdescription>Needs &gt;=<pkg>dev-libs/openssl</pkg>-3:0</longdescription>",
    },
};

const SUMMARY: &str = "fix package references";
const MAX_SUGGESTIONS: usize = 4;

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let references = metadata
        .known
        .iter()
        .filter(|known| known.definition.parent == Parent::TextWithReferences)
        .map(|known| known.node);
    // Empty ones are empty-element's, and child elements are schema's.
    for element in references.filter(|element| {
        !element.is_empty() && element.elements().next().is_none() && !element.uses_entity()
    }) {
        let (text, facts) = (element.value(), metadata.facts);
        let is_valid = if element.name() == "pkg" {
            is_qualified_name(&text)
        } else {
            is_category_name(&text)
        };
        if is_valid && (!facts.sees_all_packages() || exists(facts, &text)?) {
            continue;
        }
        let severity = if is_valid {
            Severity::Warning
        } else {
            Severity::Error
        };
        let (message, fix) = match repair(element, &text, facts)? {
            Some((message, edits)) => (message, Fix::safe(SUMMARY, edits)),
            None => (
                dead_end(element, &text, is_valid, facts),
                Fix::risky("remove dead package references", xml::unwrap(element)),
            ),
        };
        let detail = format!(
            "{} <{}>{text}</{1}>",
            if fix.summary == SUMMARY {
                "correct"
            } else {
                "untag"
            },
            element.name()
        );
        findings
            .add(severity, element.span(), message)
            .fix(fix.with_detail(detail));
    }
    Ok(())
}

/// Whether a valid package or category name exists.
fn exists(facts: &Facts, name: &str) -> Result<bool, FactsError> {
    if name.contains('/') {
        Ok(facts.packages().exists(name))
    } else {
        facts.packages().category_exists(name)
    }
}

/// One step towards a right reference, and what is wrong. The next pass takes the next step.
fn repair(
    element: Node,
    text: &str,
    facts: &Facts,
) -> Result<Option<(String, Vec<Edit>)>, FactsError> {
    let (is_pkg, packages) = (element.name() == "pkg", facts.packages());
    let unpunctuated = text.trim_end_matches(CLOSING_PUNCTUATION);
    let name = Atom::parse_loosely(unpunctuated).map_or(unpunctuated, |atom| atom.name);
    let is_certain = facts.sees_all_packages();
    let only_package = Some(name)
        .filter(|name| is_certain && is_pkg && is_package_name(name))
        .map(|name| packages.named(name))
        .filter(|found| found.len() == 1);
    let is_category = is_certain && is_category_name(name) && packages.category_exists(name)?;
    if name != text {
        let edits = (is_qualified_name(name) || only_package.is_some() || is_category)
            .then(|| move_out(element, name))
            .flatten();
        return Ok(edits.map(|edits| {
            (
                format!(
                    "`<{}>` may hold only the name `{name}`; the rest of `{text}` belongs outside",
                    element.name()
                ),
                edits,
            )
        }));
    }
    if let Some([qualified]) = only_package.as_deref() {
        return Ok(Some((
            format!("`{name}` has no category; it is `{qualified}`"),
            xml::set_text(element, qualified),
        )));
    }
    if is_pkg && is_category {
        return Ok(Some((
            format!("`{name}` is a category, and belongs in `<cat>`"),
            xml::rename(element, "cat").into(),
        )));
    }
    if !is_certain || !is_qualified_name(name) {
        return Ok(None);
    }
    let moved = if packages.exists(name) {
        None
    } else {
        facts
            .moves()?
            .last_name(name, |candidate| packages.exists(candidate))
    };
    Ok(match moved {
        Some(new) if is_pkg => Some((
            format!("`{name}` was moved to `{new}`"),
            xml::set_text(element, new),
        )),
        _ if !is_pkg && packages.exists(moved.unwrap_or(name)) => Some((
            format!("`{name}` is a package, and belongs in `<pkg>`"),
            xml::rename(element, "pkg").into(),
        )),
        _ => None,
    })
}

/// Moves all but the name out of the tag, as it is written.
fn move_out(element: Node, name: &str) -> Option<Vec<Edit>> {
    let (source, inner) = (element.source(), element.plain_text()?.span());
    let text = inner.trim(source, is_space);
    let is_operator = |raw| token(raw).bytes().all(|byte| b"<>=~".contains(&byte));
    let (at, _) = text
        .of(source)
        .match_indices(name)
        .take(3)
        .find(|&(at, _)| is_operator(&source[text.start..text.start + at]))?;
    let (before, after) = (
        Span::new(text.start, text.start + at),
        Span::new(text.start + at + name.len(), text.end),
    );
    let (start, end) = (element.span().start, element.span().end);
    let space = |at, is_needed: bool| Edit::insert(at, if is_needed { " " } else { "" });
    Some(vec![
        space(
            start,
            inner.start < text.start && touches_word_before(element),
        ),
        Edit::copy(before, Span::at(start)),
        Edit::delete(Span::new(inner.start, before.end)),
        Edit::delete(Span::new(after.start, inner.end)),
        Edit::copy(after, Span::at(end)),
        space(end, text.end < inner.end && touches_word_after(element)),
    ])
}

fn dead_end(element: Node, text: &str, is_valid: bool, facts: &Facts) -> String {
    let what = if element.name() == "pkg" {
        "package"
    } else {
        "category"
    };
    let fault = match (is_valid, element.name()) {
        (true, _) => format!("the {what} `{text}` does not exist"),
        (false, "pkg") => format!("`{text}` is no `category/package` name"),
        (false, _) => format!("`{text}` is no category name"),
    };
    let bare_name = text.rsplit('/').next().filter(|name| is_package_name(name));
    let mut namesakes = bare_name
        .map(|name| facts.packages().named(name))
        .unwrap_or_default();
    namesakes.truncate(MAX_SUGGESTIONS);
    if namesakes.is_empty() {
        format!("{fault}; name a {what} that exists, or take the tag off")
    } else {
        format!("{fault}; did you mean `{}`?", namesakes.join("` or `"))
    }
}
