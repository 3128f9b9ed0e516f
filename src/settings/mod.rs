//! One repository's settings: its config file, overridden by the options.

mod choices;
mod config;
mod selection;

use std::borrow::Cow;
use std::path::Path;

pub use choices::{Choices, CommitBy, FailOn, Indent, OutputFormat, UnsafeFixes};
pub use config::Config;
use config::{PathIgnore, Pattern};
pub use selection::Selector;

use crate::fix::Severity;
use crate::repo::target::FileKind;
use crate::repo::{Sources, fold};
use crate::rules::maintainer_edit::{self, MaintainerEdit};
use crate::rules::support::options::RuleOptions;
use crate::rules::{Check, REGISTRY, Rule};

#[derive(Debug)]
pub struct Settings {
    metadata_rules: Vec<&'static Rule>,
    mask_rules: Vec<&'static Rule>,
    projects_rules: Vec<&'static Rule>,
    unsafe_fixes: Option<UnsafeFixes>,
    severity: Vec<(Selector, Severity)>,
    exclude: Vec<Pattern>,
    per_path_ignore: Vec<PathIgnore>,
    pub options: RuleOptions,
    pub fail_on: Option<FailOn>,
    pub requires_masters: bool,
    pub updates_manifests: bool,
    pub output_format: OutputFormat,
    pub commit_by: CommitBy,
    pub signoff: bool,
    pub gpg_sign: Option<bool>,
}

impl Settings {
    pub fn new(config: Config, given: &Choices) -> (Self, Sources) {
        let Config {
            choices: stored,
            exclude,
            severity,
            per_path_ignore,
        } = config;
        let selected = |is_for: fn(Check) -> bool| {
            REGISTRY
                .iter()
                .copied()
                .filter(|rule| {
                    is_for(rule.check)
                        && selection::is_selected(rule, &[stored.layer(), given.layer()])
                })
                .collect()
        };
        let options = RuleOptions {
            indent: given.indent.or(stored.indent).and_then(|indent| indent.0),
            herds: stored
                .herds
                .iter()
                .chain(&given.herds)
                .map(|(name, target)| (fold(name.trim()).into(), target.clone()))
                .collect(),
            unmapped_herds: given
                .unmapped_herds
                .clone()
                .or(stored.unmapped_herds.clone())
                .unwrap_or_default(),
            allows_removal_without_bug: given.allow_removal_without_bug
                || stored.allow_removal_without_bug,
            uses_history: given.from_history || stored.from_history,
            maintainer_edit: None,
        };
        let settings = Self {
            metadata_rules: selected(|check| matches!(check, Check::Metadata(_))),
            mask_rules: selected(|check| matches!(check, Check::Mask(_))),
            projects_rules: selected(|check| matches!(check, Check::Projects(_))),
            unsafe_fixes: given.unsafe_fixes.clone().or(stored.unsafe_fixes),
            severity,
            exclude,
            per_path_ignore,
            options,
            fail_on: given.fail_on.or(stored.fail_on),
            requires_masters: given.require_masters || stored.require_masters,
            updates_manifests: !(given.no_manifest || stored.no_manifest),
            output_format: given
                .output_format
                .or(stored.output_format)
                .unwrap_or_default(),
            commit_by: given.commit_by.or(stored.commit_by).unwrap_or_default(),
            signoff: given.signoff || stored.signoff,
            gpg_sign: given.gpg_sign.or(stored.gpg_sign),
        };
        let sources = Sources {
            masters: given.masters.clone(),
            possible_masters: stored.masters,
            projects_xml: [given.projects_xml.clone(), stored.projects_xml].concat(),
            herds_xml: [given.herds_xml.clone(), stored.herds_xml].concat(),
        };
        (settings, sources)
    }

    /// Switches off everything but the edit of a `glepfix maintainer` command.
    pub fn only_edit(&mut self, edit: MaintainerEdit) {
        self.metadata_rules = vec![&maintainer_edit::RULE];
        self.options = RuleOptions {
            maintainer_edit: Some(edit),
            ..RuleOptions::default()
        };
        self.unsafe_fixes = None;
        self.severity.clear();
        self.per_path_ignore.clear();
    }

    pub fn excludes(&self, path: &Path) -> bool {
        self.exclude.iter().any(|pattern| pattern.matches(path))
    }

    fn ignores_for(&self, path: &Path) -> impl Iterator<Item = &PathIgnore> {
        self.per_path_ignore
            .iter()
            .filter(move |ignore| ignore.pattern.matches(path))
    }

    /// The rules that run on a file, in order. `xml-syntax` is no choice, and is not among them.
    pub fn rules_for(&self, path: &Path, kind: FileKind) -> Cow<'_, [&'static Rule]> {
        let mut rules = Cow::from(match kind {
            FileKind::Metadata(_) => &self.metadata_rules,
            FileKind::Mask => &self.mask_rules,
            FileKind::Projects => &self.projects_rules,
        });
        for selector in self
            .ignores_for(path)
            .filter(|ignore| ignore.entry.is_none())
            .flat_map(|ignore| &ignore.rules)
        {
            rules.to_mut().retain(|rule| !selector.matches(rule));
        }
        rules
    }

    /// The packages whose entries in this mask a rule must leave alone.
    pub fn ignored_entries(&self, path: &Path, rule: &Rule) -> Vec<&str> {
        self.ignores_for(path)
            .filter(|ignore| ignore.rules.iter().any(|selector| selector.matches(rule)))
            .filter_map(|ignore| ignore.entry.as_deref())
            .collect()
    }

    pub fn allows_unsafe(&self, rule: &Rule) -> bool {
        match &self.unsafe_fixes {
            Some(UnsafeFixes::All) => true,
            Some(UnsafeFixes::Of(selectors)) => {
                selectors.iter().any(|selector| selector.matches(rule))
            }
            None => false,
        }
    }

    pub fn severity_of(&self, rule: &Rule) -> Option<Severity> {
        self.severity
            .iter()
            .filter(|(selector, _)| selector.matches(rule))
            .max_by_key(|(selector, _)| selector.precision())
            .map(|&(_, severity)| severity)
    }
}
