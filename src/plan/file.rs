//! One file's part of the plan, with its package's Manifest.

use std::path::PathBuf;

use super::diagnostic::{self, Diagnostic, IO, MANIFEST, Placed};
use super::{Keep, Plan, Request, Site, View};
use crate::engine::{self, Job, Outcome, Step};
use crate::repo::FactsError;
use crate::repo::files::{self, Content, LARGEST_FILE, Links};
use crate::repo::target::{FileKind, Target};
use crate::syntax::manifest;

#[derive(Debug)]
pub struct Change {
    /// The real path.
    pub path: PathBuf,
    pub shown: PathBuf,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
    /// What the write replaces, if that is not `before`: a commit plans from HEAD.
    pub on_disk: Option<Vec<u8>>,
}

impl Change {
    pub fn replaced(&self) -> &[u8] {
        self.on_disk.as_deref().unwrap_or(&self.before)
    }
}

pub struct FilePlan<'a> {
    pub site: &'a Site,
    pub target: &'a Target,
    pub change: Change,
    /// If it lists the file. A run that was killed may have made it right already.
    pub manifest: Option<Change>,
    pub steps: Vec<Step>,
}

impl FilePlan<'_> {
    /// In the order of writing: a new Manifest beside an old file is mended by the next run, but not the reverse.
    pub fn changes(&self) -> impl Iterator<Item = &Change> {
        self.manifest.iter().chain([&self.change])
    }
}

impl<'a> Plan<'a> {
    pub fn add(
        &mut self,
        site: &'a Site,
        target: &'a Target,
        bytes: &[u8],
        request: Request,
    ) -> Result<(), FactsError> {
        let outcome = examine(site, target, bytes, request)?;
        self.record(site, target, bytes, outcome, request);
        Ok(())
    }

    /// Plans from `base`. If that needs no change, the file stays as it is on disk, and that is what is reported on.
    pub(super) fn add_edited(
        &mut self,
        site: &'a Site,
        target: &'a Target,
        base: &[u8],
        on_disk: &[u8],
        request: Request,
    ) -> Result<(), FactsError> {
        let outcome = examine(site, target, base, request)?;
        if outcome.rewritten.is_some() {
            self.record(site, target, base, outcome, request);
        } else {
            self.checked += 1;
            self.report_unfixed(
                site,
                target,
                examine(site, target, on_disk, request)?,
                request,
            );
        }
        Ok(())
    }

    fn record(
        &mut self,
        site: &'a Site,
        target: &'a Target,
        before: &[u8],
        mut outcome: Outcome,
        request: Request,
    ) {
        self.checked += usize::from(target.kind != FileKind::Projects);
        let Some(rewritten) = outcome.rewritten.take() else {
            return self.report_unfixed(site, target, outcome, request);
        };
        let manifest = match manifest_change(site, target, &rewritten.bytes, request) {
            Ok(manifest) => manifest,
            Err(obstacle) => {
                self.diagnostics.push(*obstacle);
                return self.report_unfixed(site, target, outcome, request);
            }
        };
        let (shown, is_result) = (
            site.shown_root.join(&target.path),
            request.view == View::Result,
        );
        let fixed = outcome
            .fixed
            .into_iter()
            .filter(|_| request.view == View::Everything)
            .map(|finding| (finding, true));
        let place = |(finding, is_planned): (engine::Reported, bool)| -> Placed {
            let span = if is_result {
                finding.current
            } else {
                finding.original
            };
            (finding, span, is_planned)
        };
        let findings: Vec<_> = fixed
            .chain(
                outcome
                    .remaining
                    .into_iter()
                    .map(|finding| (finding, false)),
            )
            .map(place)
            .collect();
        if !findings.is_empty() {
            self.diagnostics.extend(diagnostic::locate(
                &shown,
                if is_result {
                    &rewritten.text
                } else {
                    &outcome.original
                },
                findings,
                request.with_excerpts,
            ));
        }
        self.changed += 1;
        if request.keep > Keep::Nothing {
            let change = Change {
                path: site.tree.path_of(target),
                shown,
                before: before.into(),
                after: rewritten.bytes,
                on_disk: None,
            };
            let steps = if request.keep >= Keep::Steps {
                rewritten.steps
            } else {
                Vec::new()
            };
            self.files.push(FilePlan {
                site,
                target,
                change,
                manifest,
                steps,
            });
        }
    }

    /// For a file that stays as it is, so that even what has a fix remains.
    fn report_unfixed(&mut self, site: &Site, target: &Target, outcome: Outcome, request: Request) {
        let place = |finding: engine::Reported| (finding.clone(), finding.original, false);
        let findings: Vec<_> = outcome
            .fixed
            .into_iter()
            .chain(outcome.remaining)
            .map(place)
            .collect();
        if !findings.is_empty() {
            self.diagnostics.extend(diagnostic::locate(
                &site.shown_root.join(&target.path),
                &outcome.original,
                findings,
                request.with_excerpts,
            ));
        }
    }
}

fn examine<'b>(
    site: &Site,
    target: &Target,
    bytes: &'b [u8],
    request: Request,
) -> Result<Outcome<'b>, FactsError> {
    let keeps_steps = request.keep == Keep::StepContents;
    engine::run(
        bytes,
        Job {
            root: &site.tree.root,
            path: &target.path,
            kind: target.kind,
            facts: &site.facts,
            settings: &site.settings,
            keeps_steps,
        },
    )
}

fn manifest_change(
    site: &Site,
    target: &Target,
    metadata: &[u8],
    request: Request,
) -> Result<Option<Change>, Box<Diagnostic>> {
    let Some(inside) = target
        .manifest()
        .filter(|_| site.settings.updates_manifests)
    else {
        return Ok(None);
    };
    let (path, shown) = (site.tree.root.join(&inside), site.shown_root.join(&inside));
    let unreadable = |error| {
        Box::new(Diagnostic::error(
            &shown,
            1,
            IO,
            format!("cannot read the Manifest, so metadata.xml stays as it is: {error}"),
        ))
    };
    let obstacle = |line, cause: &dyn std::fmt::Display| {
        let message = format!(
            "{cause}, so metadata.xml stays as it is; pass --no-manifest, and make the Manifest anew afterwards"
        );
        Box::new(Diagnostic::error(&shown, line, MANIFEST, message))
    };
    let on_disk = match files::read(&path, LARGEST_FILE, Links::Refuse).map_err(unreadable)? {
        Content::Missing => None,
        Content::Bytes(bytes) if bytes.len() <= LARGEST_FILE => Some(bytes),
        Content::Bytes(_) => {
            return Err(obstacle(
                1,
                &format!(
                    "the Manifest is larger than the limit of {} MiB",
                    LARGEST_FILE / files::MIB
                ),
            ));
        }
        Content::NotRegular => {
            return match files::read(&path, LARGEST_FILE, Links::Follow).map_err(unreadable)? {
                Content::Bytes(bytes) if manifest::updated(&bytes, metadata) != Ok(None) => {
                    Err(obstacle(1, &"the Manifest is a symbolic link"))
                }
                _ => Ok(None),
            };
        }
    };
    let Some(before) = request
        .source
        .base(&path, on_disk.as_deref())
        .map_err(unreadable)?
        .or(on_disk)
    else {
        return Ok(None);
    };
    match manifest::updated(&before, metadata) {
        Ok(after) => Ok(after.map(|after| Change {
            path,
            shown,
            before,
            after,
            on_disk: None,
        })),
        Err((offset, cause)) => Err(obstacle(
            1 + memchr::memchr_iter(b'\n', &before[..offset]).count(),
            &cause,
        )),
    }
}
