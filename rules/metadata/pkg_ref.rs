use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::shared::words::{CLOSING_PUNCTUATION, touches_word_after, touches_word_before};
use crate::data::structure::Parent;
use crate::facts::{DeclaredFacts, Fact, FactsError};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, Severity, xml};
use crate::messages::{Message, suggest};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::syntax::atom::{Atom, is_account, is_category_name, is_package_name, is_qualified_name};
use crate::syntax::references::{self, Purpose};
use crate::syntax::xml::Node;
use crate::syntax::xml::text::{is_space, token};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "pkg-ref",
    subject: "`<pkg>` and `<cat>` references",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::Packages, Fact::Moves, Fact::EbuildHints],
    explanation: "\
`<pkg>` must contain only a `category/package` name, and `<cat>` only a category. Safe fixes:

- Move operators, versions, slots, USE flags and closing punctuation out of the tag.
- Update an old name from `profiles/updates`.
- Add a missing category, if only one package has the name.
- Change `<pkg>` to `<cat>` or the reverse, if the tag is wrong.

Any other invalid name is an error. A name that does not exist gets a warning. If the package's
ebuilds mention exactly one similar name, an unsafe fix uses that name. A similar name has another
category, starts with an extra `lib`, or differs by one or two letters. If the ebuilds mention no
similar name, or several, the unsafe fix removes the tag and keeps the text. A tag with an attribute
is not removed.

If a master is missing, glepfix does not check that names exist, and adds no category.",
    why: "\
Package browsers turn these tags into links. A link works only if the name is
exact.",
    reference: r#"GLEP 68, "Text data""#,
    example: Example::Fixed {
        before: r"
<longdescription>Needs <pkg>&gt;=dev-libs/openssl-3:0</pkg></longdescription>
",
        after: r"
<longdescription>Needs &gt;=<pkg>dev-libs/openssl</pkg>-3:0</longdescription>
",
    },
};

static CORRECT: FixKind = FixKind::new("fix package references", Rank::Content);
static UNTAG: FixKind = FixKind::new("remove dead package references", Rank::Content);
const MAX_SUGGESTIONS: usize = 4;

/// A `<pkg>` or a `<cat>`.
struct ReferenceTag<'a> {
    element: Node<'a>,
    text: &'a str,
    facts: DeclaredFacts<'a>,
    /// The package whose file this is.
    package: Option<&'a str>,
    /// The packages that the ebuilds of `package` name. Read only for a wrong reference, at most once per file.
    named_in_ebuilds: &'a OnceCell<Result<BTreeSet<String>, FactsError>>,
}

/// One step towards a correct reference. The next pass takes the next step.
struct Repair {
    message: Message,
    edits: Vec<Edit>,
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let named_in_ebuilds = OnceCell::new();
    for known in &metadata.known {
        if known.definition.parent != Parent::TextWithReferences {
            continue;
        }
        let element = known.node;
        // `empty-element` handles empty references, and `schema` reports child elements.
        if !element.is_empty() && !element.has_elements() && !element.uses_entity() {
            let reference = ReferenceTag {
                element,
                text: &element.value(),
                facts: metadata.context.facts,
                package: metadata.package_name(),
                named_in_ebuilds: &named_in_ebuilds,
            };
            reference.check(findings)?;
        }
    }
    Ok(())
}

fn packages_in_ebuilds(
    facts: DeclaredFacts,
    package: Option<&str>,
) -> Result<BTreeSet<String>, FactsError> {
    let mut names = BTreeSet::new();
    if let Some(package) = package {
        for ebuild in facts.ebuilds_as_hints(package)? {
            let found =
                references::in_script(&ebuild.source, &|name| !is_account(name)).into_iter();
            names.extend(
                found
                    .filter(|reference| reference.purpose != Purpose::Blocker)
                    .map(|reference| reference.name.to_owned()),
            );
        }
    }
    Ok(names)
}

/// Whether `wrong`, which may lack its category, is likely to mean `package`.
fn is_like(wrong: &str, package: &str) -> bool {
    let (wrong_category, wrong_name) = wrong.split_once('/').unwrap_or(("", wrong));
    let (category, name) = package.split_once('/').unwrap_or_default();
    name == wrong_name
        || name.strip_prefix("lib") == Some(wrong_name)
        || (category == wrong_category && suggest::is_slip(wrong_name, name))
}

impl ReferenceTag<'_> {
    /// The existing packages that this package's ebuilds name, and whose names are similar to `self.text`.
    fn like_names_in_ebuilds(&self) -> Result<Vec<String>, FactsError> {
        let mut names = Vec::new();
        if self.is_pkg() && self.facts.sees_all_packages() {
            let all = self
                .named_in_ebuilds
                .get_or_init(|| packages_in_ebuilds(self.facts, self.package));
            for name in all
                .as_ref()
                .map_err(Clone::clone)?
                .iter()
                .filter(|name| is_like(self.text, name))
            {
                if self.facts.packages()?.exists(name)? {
                    names.push(name.clone());
                }
            }
        }
        Ok(names)
    }

    fn is_pkg(&self) -> bool {
        self.element.name() == "pkg"
    }

    fn is_valid(&self) -> bool {
        if self.is_pkg() {
            is_qualified_name(self.text)
        } else {
            is_category_name(self.text)
        }
    }

    /// Whether a valid name is known not to exist.
    fn is_dead(&self) -> Result<bool, FactsError> {
        if !self.facts.sees_all_packages() {
            return Ok(false);
        }
        let packages = self.facts.packages()?;
        let exists = if self.is_pkg() {
            packages.exists(self.text)?
        } else {
            packages.category_exists(self.text)?
        };
        Ok(!exists)
    }

    fn check(&self, findings: &mut Findings) -> Checked {
        let is_valid = self.is_valid();
        if is_valid && !self.is_dead()? {
            return Ok(());
        }
        let severity = if is_valid {
            Severity::Warning
        } else {
            Severity::Error
        };
        let span = self.element.span();
        let written = format!("<{0}>{1}</{0}>", self.element.name(), self.text);
        if let Some(repair) = self.repair()? {
            let fix = Fix::safe_edits(&CORRECT, repair.edits).detail(format!("correct {written}"));
            findings
                .add(severity, span, repair.message)
                .subject(self.text)
                .fix(fix);
        } else {
            let mut in_ebuilds = Vec::new();
            let mut like_names = Vec::new();
            if findings.list.len() < suggest::MAX_SEARCHES_IN_FILE {
                in_ebuilds = self.like_names_in_ebuilds()?;
                like_names = self.like_names(&in_ebuilds)?;
            }
            let finding = findings
                .add(
                    severity,
                    span,
                    self.explain_dead_end(&like_names, &in_ebuilds),
                )
                .subject(self.text);
            if let [meant] = &in_ebuilds[..] {
                let fix = Fix::unsafe_edits(&CORRECT, xml::set_text(self.element, meant));
                finding.fix(fix.detail(format!(
                    "change {written} to {meant}, which the ebuilds mention"
                )));
            } else if self.element.attributes().is_empty() {
                // Taking the tag off would delete an attribute, which the rule `schema` reports.
                let fix = Fix::unsafe_edits(&UNTAG, xml::untag(self.element));
                finding.fix(fix.detail(format!("remove the tag from {written}")));
            }
        }
        Ok(())
    }

    fn repair(&self) -> Result<Option<Repair>, FactsError> {
        let unpunctuated = self
            .text
            .trim_end_matches(CLOSING_PUNCTUATION)
            .trim_end_matches('/');
        let name = Atom::parse_loosely(unpunctuated).map_or(unpunctuated, |atom| atom.name);
        if name != self.text {
            return self.keep_only(name);
        }
        if let Some(qualified) = self.only_package_named(name)? {
            return Ok(Some(Repair {
                message: Message::new(format!("`{name}` has no category"))
                    .help(format!("write `{qualified}`")),
                edits: xml::set_text(self.element, &qualified),
            }));
        }
        if self.is_pkg() && self.is_category(name)? {
            return Ok(Some(Repair {
                message: format!("`{name}` is a category, and belongs in `<cat>`").into(),
                edits: xml::rename(self.element, "cat").into(),
            }));
        }
        if self.facts.sees_all_packages() && is_qualified_name(name) {
            return self.find_package(name);
        }
        Ok(None)
    }

    fn only_package_named(&self, name: &str) -> Result<Option<String>, FactsError> {
        if !self.facts.sees_all_packages() || !self.is_pkg() || !is_package_name(name) {
            return Ok(None);
        }
        let mut found = self.facts.packages()?.named(name)?;
        if found.len() != 1 {
            return Ok(None);
        }
        Ok(found.pop().filter(|only| !is_account(only)))
    }

    fn is_category(&self, name: &str) -> Result<bool, FactsError> {
        Ok(self.facts.sees_all_packages()
            && is_category_name(name)
            && self.facts.packages()?.category_exists(name)?)
    }

    fn keep_only(&self, name: &str) -> Result<Option<Repair>, FactsError> {
        let is_known = is_qualified_name(name)
            || self.only_package_named(name)?.is_some()
            || self.is_category(name)?;
        if !is_known {
            return Ok(None);
        }
        let tag = self.element.name();
        let message = Message::new(format!("`<{tag}>` may contain only the name `{name}`"))
            .help(format!("move the rest of `{}` out of the tag", self.text));
        Ok(move_out(self.element, name).map(|edits| Repair { message, edits }))
    }

    /// Repairs a reference to a package that was moved, or a package name written in `<cat>`.
    fn find_package(&self, name: &str) -> Result<Option<Repair>, FactsError> {
        let packages = self.facts.packages()?;
        let mut new_name = None;
        if !packages.exists(name)? {
            new_name = self.facts.moves()?.last_name(name, packages)?;
        }
        if self.is_pkg() {
            return Ok(new_name.map(|new| Repair {
                message: format!("`{name}` was moved to `{new}`").into(),
                edits: xml::set_text(self.element, &new),
            }));
        }
        if !packages.exists(new_name.as_deref().unwrap_or(name))? {
            return Ok(None);
        }
        Ok(Some(Repair {
            message: format!("`{name}` is a package, and belongs in `<pkg>`").into(),
            edits: xml::rename(self.element, "pkg").into(),
        }))
    }

    /// The packages that `self.text` may mean, with `in_ebuilds` first.
    fn like_names(&self, in_ebuilds: &[String]) -> Result<Vec<String>, FactsError> {
        let text = self.text;
        let bare_name = text.rsplit('/').next().unwrap_or_default();
        let mut names = in_ebuilds.to_vec();
        if is_package_name(bare_name) {
            let mut others = self.facts.packages()?.named(bare_name)?;
            if others.is_empty() && is_qualified_name(text) {
                others.extend(self.facts.packages()?.similar(text)?);
            }
            others.retain(|other| {
                !in_ebuilds.contains(other) && (!is_account(other) || is_account(text))
            });
            names.append(&mut others);
        }
        names.truncate(MAX_SUGGESTIONS);
        Ok(names)
    }

    /// Why the unsafe fix removes the tag and uses no suggestion. `None` if the fix does not remove the tag.
    fn reason_to_untag(&self, in_ebuilds: &[String]) -> Option<&'static str> {
        if in_ebuilds.len() == 1 || !self.element.attributes().is_empty() {
            return None;
        }
        Some(if !self.is_pkg() {
            "glepfix does not guess names in `<cat>`"
        } else if !self.facts.sees_all_packages() {
            "glepfix does not have the complete package list"
        } else if self.package.is_none() {
            "there are no ebuilds here to confirm the name"
        } else if in_ebuilds.is_empty() {
            "this package's ebuilds mention none of these names"
        } else {
            "the ebuilds next to this file mention several similar names"
        })
    }

    fn explain_dead_end(&self, like_names: &[String], in_ebuilds: &[String]) -> Message {
        let text = self.text;
        let what = if self.is_pkg() { "package" } else { "category" };
        let problem = if self.is_valid() {
            self.facts.note_masters();
            format!("the {what} `{text}` does not exist")
        } else if self.is_pkg() {
            format!("`{text}` is not a valid `category/package` name")
        } else {
            format!("`{text}` is not a valid category name")
        };
        let mut help = if like_names.is_empty() {
            format!("write the name of an existing {what}, or remove the tag")
        } else if !self.is_pkg() {
            format!("did you mean `<pkg>{}</pkg>`?", like_names[0])
        } else {
            format!("did you mean `{}`?", like_names.join("` or `"))
        };
        if !like_names.is_empty()
            && let Some(reason) = self.reason_to_untag(in_ebuilds)
        {
            help.extend([
                " Correct the name by hand. --unsafe-fixes cannot choose a name, because ",
                reason,
            ]);
        }
        Message::new(problem).help(help)
    }
}

/// Moves everything except `name` out of the element, and keeps the spelling of the moved text.
fn move_out(element: Node, name: &str) -> Option<Vec<Edit>> {
    let source = element.source();
    let inner = element.plain_text()?.span();
    let text = inner.trim(source, is_space);
    let written = text.of(source);
    // A short name may also match inside the `&gt;` of an operator.
    let (at, _) = written
        .match_indices(name)
        .take(3)
        .find(|&(at, _)| is_operator(&written[..at]))?;
    let before = Span::new(text.start, text.start + at);
    let after = Span::new(before.end + name.len(), text.end);
    let Span { start, end } = element.span();

    let mut edits = Vec::new();
    if inner.start < text.start && touches_word_before(element) {
        edits.push(Edit::insert(start, " "));
    }
    edits.push(Edit::copy(before, Span::at(start)));
    edits.push(Edit::delete(Span::new(inner.start, before.end)));
    edits.push(Edit::delete(Span::new(after.start, inner.end)));
    edits.push(Edit::copy(after, Span::at(end)));
    if text.end < inner.end && touches_word_after(element) {
        edits.push(Edit::insert(end, " "));
    }
    Some(edits)
}

fn is_operator(raw: &str) -> bool {
    token(raw).bytes().all(|byte| b"<>=~".contains(&byte))
}
