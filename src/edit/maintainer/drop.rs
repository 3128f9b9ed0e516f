//! `glepfix maintainer drop`.

use crate::edit::refusal::report_foreign_part;
use crate::fix::maintainers::{add_needed_comment, needed_comments};
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::syntax::maintainer::{Maintainer, PROXY_PROJECT};
use crate::syntax::orphan::may_name_others;
use crate::syntax::xml::Node;
use crate::view::package_file::PackageFile;

static DROP: FixKind = FixKind::new("drop a maintainer", Rank::Maintainers)
    .without_file_name()
    .named_by_detail();
static ORPHAN: FixKind = FixKind::new("drop to maintainer-needed", Rank::LastMaintainer)
    .short("maintainer-needed")
    .without_file_name()
    .named_by_detail();

/// `is_proxy_idle` tells a later pass that this edit has dropped the last proxied maintainer.
pub(super) fn drop(
    file: &PackageFile,
    all: &[Maintainer],
    email: &str,
    is_proxy_idle: &mut bool,
    findings: &mut Findings,
) -> Vec<Fix> {
    let is_leaving = |maintainer: &&Maintainer| maintainer.has_address(email);
    let (leaving, staying): (Vec<&Maintainer>, Vec<&Maintainer>) = all.iter().partition(is_leaving);
    if leaving.is_empty() {
        if *is_proxy_idle {
            report_idle_proxy(file, all, findings);
        }
        return Vec::new();
    }

    let leaves_proxy_idle = leaving.iter().any(|gone| gone.is_proxied())
        && !staying.iter().any(|kept| kept.is_proxied());
    let (dropped, kept): (Vec<&Maintainer>, Vec<&Maintainer>) =
        all.iter().partition(|maintainer| {
            is_leaving(maintainer) || (leaves_proxy_idle && maintainer.has_address(PROXY_PROJECT))
        });
    let nodes: Vec<Node> = dropped.iter().map(|maintainer| maintainer.node).collect();
    if report_foreign_part(nodes.iter().copied(), findings) {
        return Vec::new();
    }
    *is_proxy_idle |= leaves_proxy_idle;
    let mut edits = file.style.remove(&nodes);
    let has_proxy = |group: &[&Maintainer]| group.iter().any(|maintainer| maintainer.is_proxy());
    if has_proxy(&dropped) && !has_proxy(&kept) {
        for proxied in kept.iter().filter(|kept| kept.is_marked_proxied()) {
            let mark = proxied.node.attribute("proxied");
            edits.extend(mark.map(|mark| xml::remove_attribute(proxied.node, mark)));
        }
    }
    let is_orphaned = kept.is_empty() && !may_name_others(file.root);
    if is_orphaned && needed_comments(file.root).is_empty() {
        edits.extend(add_needed_comment(file.root, file.style));
    }
    let detail = if dropped.len() > leaving.len() {
        format!("drop maintainer {email}, and with them {PROXY_PROJECT}")
    } else if is_orphaned {
        format!("drop to maintainer-needed ({email})")
    } else {
        format!("drop maintainer {email}")
    };
    let kind = if is_orphaned { &ORPHAN } else { &DROP };
    vec![Fix::safe_edits(kind, edits).detail(detail)]
}

/// Warns of each proxy who has nobody left to proxy. The proxy stays listed, since they may want to keep the package.
fn report_idle_proxy(file: &PackageFile, all: &[Maintainer], findings: &mut Findings) {
    for proxy in all.iter().filter(|maintainer| maintainer.is_proxy()) {
        let Some(email) = proxy.email.as_deref() else {
            continue;
        };
        findings
            .warning(
                proxy.node.start_tag(),
                format!("no proxied maintainer is left, so {email} has nobody to proxy"),
            )
            .help_to_run(
                "if the proxy now maintains the package, remove `proxied=`; otherwise run",
                file.command(&["maintainer", "drop", email]),
            );
    }
}
