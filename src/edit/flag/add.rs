//! `glepfix flag add` and `drop`.

use anyhow::{Result, bail};

use super::refusal::report_foreign_part;
use super::seen::Seen;
use super::{PackageEdit, containers};
use crate::fix::markup::{Markup, attribute};
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, xml};
use crate::plan::{PackageFile, Workspace, XmlEdit};
use crate::repo::ebuilds::Ebuild;
use crate::repo::{Facts, FactsError};
use crate::syntax::atom::is_qualified_name;
use crate::syntax::ebuild::code_words;
use crate::syntax::xml::Node;
use crate::syntax::xml::text::escape;

static DESCRIBE: FixKind = FixKind::new("describe a USE flag", Rank::Content)
    .without_file_name()
    .named_by_detail();
static DROP: FixKind = FixKind::new("drop a USE flag", Rank::Content);

pub(crate) struct AddFlag {
    pub(crate) name: String,
    /// The description has no line breaks.
    pub(crate) text: String,
}

pub(crate) struct DropFlag {
    name: String,
    seen: Seen,
    /// The packages that lose the only description of a flag which they have.
    undescribed: Seen,
}

impl PackageEdit for AddFlag {
    fn is_about_one_package(&self) -> bool {
        true
    }

    fn explain_no_change(&self, _: &Workspace) -> Result<Option<String>> {
        Ok(Some(format!(
            "`{}` has this description already",
            self.name
        )))
    }
}

impl XmlEdit for AddFlag {
    fn name(&self) -> &'static str {
        "flag"
    }

    fn creates_file(&self) -> bool {
        true
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Result<(), FactsError> {
        let english = || {
            file.root
                .named("use")
                .filter(|container| container.is_english())
        };
        let described = english()
            .flat_map(|container| container.named("flag"))
            .find(|flag| {
                flag.attribute_value("name") == self.name
                    && flag.attribute_value("restrict").is_empty()
            });
        if described.is_some_and(|flag| flag.value() == self.text) {
            return Ok(());
        }
        if report_foreign_part(described, findings) {
            return Ok(());
        }
        let content = with_packages_marked(&self.text, file.facts)?;
        let markup = Markup::Text(format!(
            "<flag{}>{content}</flag>",
            attribute("name", &self.name)
        ));
        let edits = match (described, english().next()) {
            (Some(flag), _) => xml::set_content(flag, &content),
            (None, Some(container)) => insert(file, container, &self.name, markup),
            (None, None) => containers::insert(file, "use", markup),
        };
        let fix = Fix::safe_edits(&DESCRIBE, edits).detail(format!("describe USE={}", self.name));
        findings
            .warning(
                file.root.start_tag(),
                format!("`{}` is to be described", self.name),
            )
            .fix(fix);
        Ok(())
    }
}

/// In order of name if the flags are sorted, else last.
fn insert(file: &PackageFile, container: Node, name: &str, markup: Markup) -> Vec<Edit> {
    let flags: Vec<Node> = container.named("flag").collect();
    let keys: [fn(&str) -> String; 2] = [str::to_ascii_lowercase, str::to_owned];
    for key in keys {
        let names: Vec<String> = flags
            .iter()
            .map(|flag| key(&flag.attribute_value("name")))
            .collect();
        if names.is_sorted() {
            let earlier = &flags[..names.partition_point(|other| *other <= key(name))];
            return match (earlier.last(), container.items().next()) {
                (Some(&flag), _) => file.style.insert_after(flag, &[markup]),
                (None, Some(first)) if first.is_element() => {
                    file.style.insert_before(first, &[markup])
                }
                (None, _) => file.style.prepend(container, &[markup]),
            };
        }
    }
    file.style.append(container, &[markup])
}

/// Escapes the text, and puts `<pkg>` around each word that is a package.
fn with_packages_marked(text: &str, facts: &Facts) -> Result<String, FactsError> {
    let mut words = Vec::new();
    for word in text.split(' ') {
        let rest = word.trim_start_matches(['(', '"', '\'', '`']);
        let name = rest.trim_end_matches(['.', ',', ';', ':', '!', '?', ')', '"', '\'', '`']);
        if is_qualified_name(name) && facts.packages().exists(name)? {
            let opening = &word[..word.len() - rest.len()];
            words.push(format!("{opening}<pkg>{name}</pkg>{}", &rest[name.len()..]));
        } else {
            words.push(escape(word).into());
        }
    }
    Ok(words.join(" "))
}

impl DropFlag {
    pub(crate) fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            seen: Seen::default(),
            undescribed: Seen::default(),
        }
    }

    /// Whether an ebuild has the flag, or names it and may have it, and no profile describes it.
    fn needs_description(&self, file: &PackageFile) -> Result<bool, FactsError> {
        let name = self.name.as_str();
        if file.facts.global_flags()?.describes(name) {
            return Ok(false);
        }
        Ok(file.ebuilds()?.iter().any(|Ebuild { source, values, .. }| {
            let is_unsure = values.own_flags.known().is_none();
            values
                .known_flags()
                .chain(values.possible_flags.known_words())
                .any(|flag| flag == name)
                || (is_unsure && code_words(source).any(|word| word == name))
        }))
    }
}

impl PackageEdit for DropFlag {
    fn is_about_one_package(&self) -> bool {
        false
    }

    fn explain_no_change(&self, _: &Workspace) -> Result<Option<String>> {
        if self.seen.has(&self.name) {
            return Ok(None);
        }
        bail!(
            "no package here describes the flag `{}`; {}",
            self.name,
            self.seen.advice(&self.name)
        )
    }
}

impl XmlEdit for DropFlag {
    fn name(&self) -> &'static str {
        "flag"
    }

    fn creates_file(&self) -> bool {
        false
    }

    fn propose(&self, file: &PackageFile, findings: &mut Findings) -> Result<(), FactsError> {
        let name = &self.name;
        let package = file.package.to_string_lossy();
        let flags = || {
            file.root
                .named("use")
                .flat_map(|container| container.named("flag"))
        };
        flags().for_each(|flag| self.seen.add(&flag.attribute_value("name")));
        let is_dropped = |flag: &Node| flag.attribute_value("name") == *name;
        let Some(first) = flags().find(is_dropped) else {
            if self.undescribed.has(&package) {
                findings
                    .warning(
                        file.root.start_tag(),
                        format!(
                            "an ebuild still has the flag `{name}`, and now nothing describes it"
                        ),
                    )
                    .help("take it out of `IUSE`");
            }
            return Ok(());
        };
        if report_foreign_part(flags().filter(is_dropped), findings) {
            return Ok(());
        }
        if self.needs_description(file)? {
            if !file.is_named {
                findings.warning(first.start_tag(), format!("{package} keeps `{name}`, since an ebuild has the flag and nothing else describes it"))
                    .help_to_run("to drop it all the same, run", file.command(&["flag", "drop", name]));
                return Ok(());
            }
            self.undescribed.add(&package);
        }
        for container in file.root.named("use") {
            let dropped: Vec<Node> = container.named("flag").filter(is_dropped).collect();
            if let Some(first) = dropped.first() {
                let fix = Fix::safe_edits(&DROP, file.style.remove_from(container, &dropped))
                    .detail(format!("drop USE={name}"));
                findings
                    .warning(first.start_tag(), format!("`{name}` is to be dropped"))
                    .fix(fix);
            }
        }
        Ok(())
    }
}
