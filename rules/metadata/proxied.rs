use crate::facts::Fact;
use crate::fix::{Findings, Fix, FixKind, Rank, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::maintainer::{Maintainer, PROXY_PROJECT};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "proxied",
    subject: "`proxied=`, for maintainers who cannot push",
    is_default: false,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::Projects],
    explanation: "\
If `proxy-maint@gentoo.org` is a maintainer, it gets `proxied=\"proxy\"`, and people outside
gentoo.org get `proxied=\"yes\"`. An existing value is never changed.

Also reports a proxy without a proxied maintainer, and a proxied maintainer without a proxy. In
::gentoo itself, every person outside gentoo.org must be proxied.",
    why: "\
The attribute shows who can push a fix. pkgcheck expects it in ::gentoo.",
    reference: r#"GLEP 67, "Proxied maintainers""#,
    example: Example::Fixed {
        before: r#"
<maintainer type="person">
	<email>ann@example.org</email>
</maintainer>
<maintainer type="project">
	<email>proxy-maint@gentoo.org</email>
</maintainer>
"#,
        after: r#"
<maintainer type="person" proxied="yes">
	<email>ann@example.org</email>
</maintainer>
<maintainer type="project" proxied="proxy">
	<email>proxy-maint@gentoo.org</email>
</maintainer>
"#,
    },
};

static MARK: FixKind = FixKind::new("mark proxied maintainers", Rank::Content).without_file_name();

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    check_marks(metadata, findings)?;
    check_pairing(metadata, findings);
    Ok(())
}

fn check_marks(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let maintainers = &metadata.maintainers;
    let facts = metadata.context.facts;
    let projects = facts.projects()?;
    let has_proxy_project = maintainers
        .iter()
        .any(|maintainer| maintainer.has_address(PROXY_PROJECT));
    let has_proxy = maintainers.iter().any(Maintainer::is_proxy);
    for maintainer in maintainers {
        let is_outsider = maintainer.is_outside_gentoo() && !projects.is_project(maintainer);
        let expected = if maintainer.has_address(PROXY_PROJECT) {
            "proxy"
        } else if is_outsider && (has_proxy_project || facts.is_gentoo()) {
            "yes"
        } else {
            continue;
        };
        let node = maintainer.node;
        let email = maintainer.email.as_deref().unwrap_or_default();
        if let Some(mark) = node.attribute("proxied") {
            if mark.value() != expected {
                let problem = format!("{email} is expected to have `proxied=\"{expected}\"`");
                findings
                    .warning(mark.span, problem)
                    .subject(email)
                    .help("check whether the current value is correct");
            }
        } else if has_proxy_project {
            let fix = Fix::safe_edits(&MARK, [xml::append_attribute(node, "proxied", expected)]);
            findings
                .warning(
                    node.start_tag(),
                    format!("{email} is missing `proxied=\"{expected}\"`"),
                )
                .subject(email)
                .fix(fix);
        } else {
            let and_proxy = if has_proxy {
                ""
            } else {
                ", and add a proxy maintainer"
            };
            findings
                .warning(
                    node.start_tag(),
                    format!("{email} is outside gentoo.org, but is not marked as proxied"),
                )
                .subject(email)
                .help(format!("add `proxied=\"yes\"`{and_proxy}"));
        }
    }
    Ok(())
}

fn check_pairing(metadata: &Metadata, findings: &mut Findings) {
    let maintainers = &metadata.maintainers;
    if let Some(proxy) = maintainers.iter().find(|maintainer| maintainer.is_proxy()) {
        if !maintainers.iter().any(Maintainer::is_proxied) {
            findings
                .warning(proxy.node.start_tag(), "this proxy has nobody to proxy")
                .subject(proxy.email.as_deref().unwrap_or_default())
                .help_to_run(
                    "add the proxied maintainer, or run",
                    metadata.command(&[
                        "maintainer",
                        "drop",
                        proxy.email.as_deref().unwrap_or("ADDRESS"),
                    ]),
                );
        }
    } else if let Some(proxied) = maintainers
        .iter()
        .find(|maintainer| maintainer.is_marked_proxied())
    {
        findings
            .warning(
                proxied.node.start_tag(),
                "this proxied maintainer has no proxy",
            )
            .subject(proxied.email.as_deref().unwrap_or_default())
            .help_to_run(
                "add a developer with `proxied=\"proxy\"`, or run",
                metadata.command(&["maintainer", "add", PROXY_PROJECT]),
            );
    }
}
