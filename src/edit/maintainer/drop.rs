//! `glepfix maintainer drop`.

use crate::fix::maintainers::{add_needed_comment, may_name_others, needed_comments};
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::plan::PackageFile;
use crate::syntax::maintainer::{Maintainer, PROXY_PROJECT};

static DROP: FixKind = FixKind::new("drop a maintainer", Rank::Maintainers).without_file_name();
static ORPHAN: FixKind = FixKind::new("drop to maintainer-needed", Rank::Maintainers)
    .short("maintainer-needed")
    .without_file_name();

pub(super) fn drop(file: &PackageFile, all: &[Maintainer], email: &str, findings: &mut Findings) {
    let (leaving, staying): (Vec<&Maintainer>, Vec<&Maintainer>) = all
        .iter()
        .partition(|maintainer| maintainer.has_address(email));
    let Some(first) = leaving.first() else { return };
    let leaves_proxy_idle = leaving.iter().any(|gone| gone.is_proxied())
        && !staying.iter().any(|kept| kept.is_proxied());
    let mut dropped = Vec::new();
    for maintainer in all {
        if maintainer.has_address(email)
            || (leaves_proxy_idle && maintainer.has_address(PROXY_PROJECT))
        {
            dropped.push(maintainer.node);
        }
    }
    let mut edits = file.style.remove(&dropped);
    let is_dropped = |maintainer: &Maintainer| {
        maintainer.has_address(email)
            || (leaves_proxy_idle && maintainer.has_address(PROXY_PROJECT))
    };
    let (gone_proxies, kept_proxies): (Vec<&Maintainer>, Vec<&Maintainer>) = all
        .iter()
        .filter(|maintainer| maintainer.is_proxy())
        .partition(|proxy| is_dropped(proxy));
    if !gone_proxies.is_empty() && kept_proxies.is_empty() {
        for kept in staying
            .iter()
            .filter(|kept| kept.is_marked_proxied() && !is_dropped(kept))
        {
            edits.extend(
                kept.node
                    .attribute("proxied")
                    .map(|mark| xml::remove_attribute(kept.node, mark)),
            );
        }
    }
    let is_orphaned = dropped.len() == all.len() && !may_name_others(file.root);
    if is_orphaned && needed_comments(file.root).is_empty() {
        edits.extend(add_needed_comment(file.root, file.style));
    }
    let detail = if dropped.len() > leaving.len() {
        format!("drop {email}, and with them {PROXY_PROJECT}")
    } else {
        format!("drop {email}")
    };
    let kind = if is_orphaned { &ORPHAN } else { &DROP };
    findings
        .warning(first.node.start_tag(), format!("{email} is to be dropped"))
        .fix(Fix::safe_edits(kind, edits).detail(detail));
}
