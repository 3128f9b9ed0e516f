use foldhash::HashSet;

use crate::facts::Fact;
use crate::fix::{Edit, Findings, Fix, FixKind, Rank, Severity, discard, xml};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::atom::Atom;
use crate::syntax::references;
use crate::syntax::version::{self, Version};
use crate::syntax::xml::{Attribute, Node};
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "restrict",
    subject: "`restrict=`, which selects package versions",
    is_default: true,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::OwnVersions, Fact::Moves],
    explanation: "\
Deletes a `restrict=` that is empty or `*`. Writes the package's new name, if `profiles/updates`
says that the package has moved.

The value must be one EAPI 5 atom for this package, have no USE flags, and match an ebuild. Any other
value is an error. An unsafe fix deletes a `<flag>` whose `restrict=` matches no ebuild. An atom with
a slot or without a version gets a warning: GLEP 68 allows both, but pkgcheck does not.",
    why: "\
If `restrict=` matches no version of the package, the element silently has no
effect.",
    reference: r#"GLEP 68, "Common attributes""#,
    example: Example::Fixed {
        before: r#"
<stabilize-allarches restrict="*"/>
"#,
        after: r"
<stabilize-allarches/>
",
    },
};

static REMOVE: FixKind = FixKind::new("remove needless restrictions", Rank::Content);
static FOLLOW_MOVE: FixKind = FixKind::new("follow a package move in restrict", Rank::Content);

static REMOVE_FLAG: FixKind = FixKind::new(
    "remove descriptions of flags that no ebuild has",
    Rank::Content,
)
.short("remove stale flags");

/// What the repository knows of the file's package.
struct Package<'a> {
    /// Sorted from the lowest version to the highest.
    versions: Vec<Version<'a>>,
    /// Computed when a `restrict=` first names another package.
    former_names: Option<HashSet<&'a str>>,
}

struct Restriction<'a> {
    element: Node<'a>,
    attribute: &'a Attribute<'a>,
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let mut restrictions = Vec::new();
    for known in &metadata.known {
        if let Some(attribute) = known.node.attribute("restrict")
            && known.definition.attribute("restrict").is_some()
        {
            restrictions.push(Restriction {
                element: known.node,
                attribute,
            });
        }
    }
    if restrictions.is_empty() {
        return Ok(());
    }
    let versions = metadata.ebuild_versions()?;
    let mut package = Package {
        versions: version::sorted(&versions),
        former_names: None,
    };
    for restriction in restrictions {
        check_one(metadata, &restriction, &mut package, findings)?;
    }
    Ok(())
}

fn check_one<'a>(
    metadata: &Metadata<'a>,
    restriction: &Restriction,
    package: &mut Package<'a>,
    findings: &mut Findings,
) -> Checked {
    let Restriction { element, attribute } = *restriction;
    let value = attribute.value();
    let span = attribute.span;
    if value.is_empty() || value == "*" {
        let severity = if value.is_empty() {
            Severity::Warning
        } else {
            Severity::Error
        };
        let fix = Fix::safe_edits(&REMOVE, [xml::remove_attribute(element, attribute)]);
        findings
            .add(
                severity,
                span,
                format!("`restrict=\"{value}\"` restricts nothing"),
            )
            .fix(fix);
        return Ok(());
    }
    let atom = match Atom::parse_strictly(&value) {
        Ok(atom) => atom,
        Err(error) => {
            findings.error(span, error.message(&value));
            return Ok(());
        }
    };
    let Some(own) = metadata.package_name().filter(|&own| own != atom.name) else {
        check_versions(metadata, restriction, &atom, &package.versions, findings);
        return Ok(());
    };
    let moves = metadata.context.facts.moves()?;
    if package
        .former_names
        .get_or_insert_with(|| moves.former_names(own))
        .contains(atom.name)
    {
        findings
            .error(span, format!("`{}` was moved to `{own}`", atom.name))
            .subject(atom.name)
            .fix(Fix::safe_edits(
                &FOLLOW_MOVE,
                [rename(element, attribute, &atom, own)],
            ));
    } else {
        findings
            .error(span, format!("`{value}` refers to another package"))
            .subject(atom.name)
            .help(format!(
                "write an atom for this package, such as `>={own}-1`, or remove `restrict=`"
            ));
    }
    Ok(())
}

fn check_versions(
    metadata: &Metadata,
    restriction: &Restriction,
    atom: &Atom,
    versions: &[Version],
    findings: &mut Findings,
) {
    let Restriction { element, attribute } = *restriction;
    let value = attribute.value();
    let span = attribute.span;
    if atom.flags.is_some() {
        findings
            .error(
                span,
                format!("`{value}` contains USE flags, but `restrict=` can only select versions"),
            )
            .help(if atom.version.is_some() && atom.slot.is_none() {
                "delete the flags, and mention them in the text instead"
            } else {
                "remove `restrict=`, and mention the flags in the text, for example in a maintainer's \
                 `<description>`"
            });
    } else if !versions.is_empty() && atom.admitted(versions).is_empty() {
        let finding = findings
            .error(span, format!("`{value}` matches no ebuild"))
            .subject(atom.name)
            .help(format!(
                "correct the atom, or remove the `<{}>`",
                element.name()
            ));
        if element.name() == "flag" && discard::foreign_part(element).is_none() {
            let detail = format!(
                "remove the description of {} for {value}",
                element.attribute_value("name")
            );
            finding.fix(
                Fix::unsafe_edits(&REMOVE_FLAG, metadata.style.remove(&[element])).detail(detail),
            );
        }
    } else if atom.slot.is_some() {
        findings
            .warning(
                span,
                format!("`{value}` has a slot, which Gentoo's schema and pkgcheck reject"),
            )
            .help("select the slot's versions with an operator such as `>=` instead");
    } else if atom.version.is_none() {
        findings
            .warning(
                span,
                format!("`{value}` has no version, so Gentoo's schema and pkgcheck reject it"),
            )
            .help(
                "add an operator and a version, or remove `restrict=`, which now restricts nothing",
            );
    }
}

/// Replaces only the package name, or the whole value if the name is written with character references.
fn rename(element: Node, attribute: &Attribute, atom: &Atom, new_name: &str) -> Edit {
    if let Some(reference) = references::in_restriction(element, attribute) {
        return Edit::overwrite(reference.span, new_name);
    }
    let mut value = attribute.value().into_owned();
    value.replace_range(atom.name_span.start..atom.name_span.end, new_name);
    xml::set_value(attribute, &value)
}
