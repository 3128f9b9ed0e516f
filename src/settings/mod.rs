//! One repository's settings: its config file, overridden by the options.

mod choices;
mod config;
mod selection;
mod toml_values;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub(crate) use choices::GivenConfig;
pub(crate) use choices::{
    Choices, CommitBy, FailOn, HerdSetting, Indent, Keyword, OutputFormat, UnsafeFix, UnsafeFixes,
};
pub(crate) use config::{CONFIG_FILE, Config};
use config::{PathGlob, PathIgnore, SeverityOverride};
use foldhash::HashMap;
pub(crate) use selection::Selector;

use crate::facts::Sources;
use crate::files::kind::FileKind;
use crate::fix::Severity;
use crate::fix::style::Unit;
use crate::rules::metadata::element_order;
use crate::rules::{self, Check, Rule};
use crate::syntax::address::normalize_name;
use crate::view::options::{RuleOptions, Strictness};

/// The rules that are selected, by the kind of file that they run on.
#[derive(Debug, Clone, Default)]
pub(crate) struct SelectedRules {
    metadata: Vec<&'static Rule>,
    mask: Vec<&'static Rule>,
    sister: Vec<&'static Rule>,
    projects: Vec<&'static Rule>,
    script: Vec<&'static Rule>,
    updates: Vec<&'static Rule>,
}

impl SelectedRules {
    pub(crate) fn all(&self) -> impl Iterator<Item = &'static Rule> {
        [
            &self.metadata,
            &self.mask,
            &self.sister,
            &self.projects,
            &self.script,
            &self.updates,
        ]
        .into_iter()
        .flatten()
        .copied()
    }

    pub(crate) fn has_any_for_scripts(&self) -> bool {
        !self.script.is_empty()
    }

    /// Whether files of this kind are read. Sister files, scripts and updates files need a selected rule.
    pub(crate) fn read(&self, kind: FileKind) -> bool {
        matches!(
            kind,
            FileKind::Metadata(_) | FileKind::Mask | FileKind::Projects
        ) || !self.of_kind(kind).is_empty()
    }

    fn of_kind(&self, kind: FileKind) -> &[&'static Rule] {
        match kind {
            FileKind::Metadata(_) => &self.metadata,
            FileKind::Mask => &self.mask,
            FileKind::Sister(_) => &self.sister,
            FileKind::Projects => &self.projects,
            FileKind::Script(_) => &self.script,
            FileKind::Updates => &self.updates,
        }
    }
}

impl FromIterator<&'static Rule> for SelectedRules {
    fn from_iter<Rules: IntoIterator<Item = &'static Rule>>(rules: Rules) -> Self {
        let mut selected = Self::default();
        for rule in rules {
            match rule.check {
                Check::Metadata(_) => selected.metadata.push(rule),
                Check::Mask(_) => selected.mask.push(rule),
                Check::Sister(_) => selected.sister.push(rule),
                Check::Profile(_) => {
                    selected.mask.push(rule);
                    selected.sister.push(rule);
                }
                Check::Projects(_) => selected.projects.push(rule),
                Check::Script(_) => selected.script.push(rule),
                Check::Updates(_) => selected.updates.push(rule),
            }
        }
        selected
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) rules: SelectedRules,
    unsafe_fixes: Option<UnsafeFixes>,
    severity: Vec<SeverityOverride>,
    exclude: Vec<PathGlob>,
    per_path_ignore: Vec<PathIgnore>,
    pub(crate) config_file: Option<PathBuf>,
    /// `None` if the user has not chosen.
    pub(crate) style: Option<Strictness>,
    pub(crate) options: RuleOptions,
    pub(crate) sources: Sources,
    pub(crate) fail_on: Option<FailOn>,
    pub(crate) requires_masters: bool,
    pub(crate) updates_manifests: bool,
    pub(crate) output_format: OutputFormat,
    pub(crate) commit_by: CommitBy,
    pub(crate) signoff: bool,
    pub(crate) gpg_sign: Option<bool>,
}

impl Settings {
    pub(crate) fn new(config: Config, given: &Choices) -> Self {
        let stored = config.choices;
        let style = given.style.or(stored.style);
        let is_selected = |rule: &&Rule| {
            let is_default = rule.is_default
                || (style == Some(Strictness::Strict) && **rule == element_order::RULE);
            given
                .selects(rule)
                .or(stored.selects(rule))
                .unwrap_or(is_default)
        };
        Self {
            rules: rules::all().filter(is_selected).collect(),
            options: rule_options(&stored, given),
            unsafe_fixes: given.unsafe_fixes.clone().or(stored.unsafe_fixes),
            config_file: config.path,
            style,
            severity: config.severity,
            exclude: config.exclude,
            per_path_ignore: config.per_path_ignore,
            sources: Sources {
                masters: given.masters.clone(),
                possible_masters: stored.masters,
                projects_xml: [given.projects_xml.clone(), stored.projects_xml].concat(),
                herds_xml: [given.herds_xml.clone(), stored.herds_xml].concat(),
            },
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
        }
    }

    pub(crate) fn strictness(&self) -> Strictness {
        self.style.unwrap_or_default()
    }

    pub(crate) fn excludes(&self, path: &Path) -> bool {
        self.exclude.iter().any(|pattern| pattern.matches(path))
    }

    /// The rules that run on a file, in order. The engine itself checks that a file is
    /// well-formed.
    pub(crate) fn rules_for(&self, path: &Path, kind: FileKind) -> Cow<'_, [&'static Rule]> {
        let mut rules = Cow::from(self.rules.of_kind(kind));
        for ignore in &self.per_path_ignore {
            if ignore.subject.is_none() && ignore.pattern.matches(path) {
                rules
                    .to_mut()
                    .retain(|rule| !any_matches(&ignore.rules, rule));
            }
        }
        rules
    }

    /// The packages, flags, ids and addresses in this file that a rule must leave alone.
    pub(crate) fn ignored_subjects(&self, path: &Path, rule: &Rule) -> Vec<&str> {
        let mut subjects = Vec::new();
        for ignore in &self.per_path_ignore {
            if ignore.pattern.matches(path) && any_matches(&ignore.rules, rule) {
                subjects.extend(ignore.subject.as_deref());
            }
        }
        subjects
    }

    pub(crate) fn allows_unsafe(&self, rule: &Rule) -> bool {
        self.allows_any_unsafe(
            |fix| matches!(fix, UnsafeFix::Rules(selector) if selector.matches(rule)),
        )
    }

    /// Whether a Manifest that must change may lose its signature.
    pub(crate) fn allows_unsigning(&self) -> bool {
        self.allows_any_unsafe(|fix| match fix {
            UnsafeFix::Rules(selector) => selector.is_all(),
            UnsafeFix::Manifest => true,
        })
    }

    fn allows_any_unsafe(&self, is_wanted: impl Fn(&UnsafeFix) -> bool) -> bool {
        match &self.unsafe_fixes {
            Some(UnsafeFixes::All) => true,
            Some(UnsafeFixes::Of(fixes)) => fixes.iter().any(is_wanted),
            None => false,
        }
    }

    pub(crate) fn severity_of(&self, rule: &Rule) -> Option<Severity> {
        let matching = self
            .severity
            .iter()
            .filter(|entry| entry.rules.matches(rule));
        let most_precise = matching.max_by_key(|entry| entry.rules.precision())?;
        Some(most_precise.severity)
    }
}

fn any_matches(selectors: &[Selector], rule: &Rule) -> bool {
    selectors.iter().any(|selector| selector.matches(rule))
}

fn rule_options(stored: &Choices, given: &Choices) -> RuleOptions {
    let mut herds = HashMap::default();
    for herd in stored.herds.iter().chain(&given.herds) {
        herds.insert(normalize_name(herd.name.trim()).into(), herd.target.clone());
    }
    let indent = match given.indent.or(stored.indent) {
        Some(Indent::Use(unit)) => Some(unit),
        None if given.style.or(stored.style) == Some(Strictness::Strict) => Some(Unit::Tab),
        Some(Indent::Keep) | None => None,
    };
    let unmapped_herds = given
        .unmapped_herds
        .as_ref()
        .or(stored.unmapped_herds.as_ref());
    RuleOptions {
        indent,
        herds,
        unmapped_herds: unmapped_herds.cloned().unwrap_or_default(),
        allows_removal_without_bug: given.allow_removal_without_bug
            || stored.allow_removal_without_bug,
        uses_history: given.from_history || stored.from_history,
    }
}
