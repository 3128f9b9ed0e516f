use crate::facts::Fact;
use crate::fix::maintainers::{add_needed_comment, needed_comments};
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::Span;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "missing-file",
    subject: "packages that have no `metadata.xml`",
    is_default: false,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::OwnVersions],
    explanation: "\
Creates a `metadata.xml` for a package that has an ebuild but no `metadata.xml`. The new file lists
no maintainer. It is indented with a tab, unless you pass `--indent`. The file is also added to a
thick Manifest. There is no fix if the package has a file that looks like a misnamed `metadata.xml`.",
    why: "\
Without the file, nobody can tell whether the package is unmaintained or the file was forgotten.",
    reference: r#"GLEP 68, "Metadata files""#,
    example: Example::Created {
        after: r"
<!-- maintainer-needed -->
",
    },
};

static CREATE: FixKind = FixKind::new("add metadata.xml", Rank::Maintainers).without_file_name();

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    if !metadata.context.is_new || !needed_comments(metadata.root).is_empty() {
        return Ok(());
    }
    let package = metadata.package_name().unwrap_or_default();
    if let Some(name) = metadata.context.facts.own_misnamed_file(package)? {
        findings
            .warning(
                Span::at(0),
                format!("the package has no metadata.xml, but `{name}` may be that file with the wrong name"),
            )
            .help("rename it to metadata.xml");
        return Ok(());
    }
    let edits = add_needed_comment(metadata.root, metadata.style);
    findings
        .warning(Span::at(0), "the package has no metadata.xml")
        .fix(Fix::safe_edits(&CREATE, edits));
    Ok(())
}
