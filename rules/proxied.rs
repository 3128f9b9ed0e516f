use super::support::maintainers::{Maintainer, PROXY_PROJECT};
use super::support::metadata::Metadata;
use super::{Check, Checked, Example, Rule};
use crate::fix::{Findings, Fix, xml};

pub static RULE: Rule = Rule {
    name: "proxied",
    subject: "`proxied=`, for maintainers who cannot push",
    is_default: false,
    check: Check::Metadata(check),
    explanation: "\
Where `proxy-maint@gentoo.org` is listed, it gets `proxied=\"proxy\"`, and people
outside gentoo.org get `proxied=\"yes\"`. A value that somebody has set is never
overwritten.

A proxy with nobody to proxy is reported, and so is a proxied maintainer without
a proxy. In ::gentoo itself, everybody outside gentoo.org must be proxied.",
    example: Example::Fixed {
        before: "<maintainer type=\"person\">\n\t<email>ann@example.org</email>\n</maintainer>\n<maintainer type=\"project\">\n\t<email>proxy-maint@gentoo.org</email>\n</maintainer>",
        after: "<maintainer type=\"person\" proxied=\"yes\">\n\t<email>ann@example.org</email>\n</maintainer>\n<maintainer type=\"project\" proxied=\"proxy\">\n\t<email>proxy-maint@gentoo.org</email>\n</maintainer>",
    },
};

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let (maintainers, projects) = (&metadata.maintainers, metadata.facts.projects()?);
    let has_project = maintainers
        .iter()
        .any(|maintainer| maintainer.is(PROXY_PROJECT));
    let proxy = maintainers.iter().find(|maintainer| maintainer.is_proxy());
    let is_outsider = |maintainer: &Maintainer| {
        maintainer.is_outside_gentoo() && !maintainer.is_project(projects)
    };
    for maintainer in maintainers {
        let (node, email) = (
            maintainer.node,
            maintainer.email.as_deref().unwrap_or_default(),
        );
        let expected = if maintainer.is(PROXY_PROJECT) {
            "proxy"
        } else if is_outsider(maintainer) && (has_project || metadata.facts.is_gentoo()) {
            "yes"
        } else {
            continue;
        };
        match node.attribute("proxied") {
            Some(marked) if marked.value() == expected => {}
            Some(marked) => {
                findings.warning(
                    marked.span,
                    format!("{email} is expected to be `proxied=\"{expected}\"`; check this value"),
                );
            }
            None if has_project => {
                let fix = Fix::safe(
                    "mark proxied maintainers",
                    [xml::append_attribute(node, "proxied", expected)],
                );
                findings
                    .warning(
                        node.start_tag(),
                        format!("{email} lacks `proxied=\"{expected}\"`"),
                    )
                    .fix(fix);
            }
            None => {
                let proxy_advice = if proxy.is_some() {
                    ""
                } else {
                    ", and list a proxy"
                };
                findings.warning(
                    node.start_tag(),
                    format!(
                        "{email} is outside gentoo.org; mark it `proxied=\"yes\"`{proxy_advice}"
                    ),
                );
            }
        }
    }
    let marked = maintainers
        .iter()
        .find(|maintainer| maintainer.node.attribute_value("proxied") == "yes");
    match (proxy, marked) {
        (Some(proxy), _) if !maintainers.iter().any(Maintainer::is_proxied) => {
            findings.warning(
                proxy.node.start_tag(),
                "this proxy has nobody to proxy; drop it, or add the proxied maintainer",
            );
        }
        (None, Some(marked)) => {
            findings.warning(
                marked.node.start_tag(),
                format!(
                    "this proxied maintainer has no proxy; add {PROXY_PROJECT}, or a developer with `proxied=\"proxy\"`"
                ),
            );
        }
        _ => {}
    }
    Ok(())
}
