use foldhash::HashSet;

use crate::data::structure::Parent;
use crate::facts::Fact;
use crate::fix::{Findings, Fix, FixKind, Rank, discard};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::xml::Node;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "ebuild-repeated-text",
    subject: "text that repeats `DESCRIPTION` or `use.desc`",
    is_default: false,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::OwnEbuilds, Fact::GlobalFlags],
    explanation: "\
Reports an English `<longdescription>` that only repeats the `DESCRIPTION` of every ebuild, and a
`<flag>` that only repeats `use.desc`. The comparison ignores case, spacing and a final full stop. An
unsafe fix removes the element.",
    why: "\
The copy says nothing new, and is not updated when the original changes.",
    reference: r#"GLEP 68, "Package metadata""#,
    example: Example::WithEbuild {
        ebuild: r#"
DESCRIPTION="A small demo"
"#,
        example: &Example::Fixed {
            before: r"
<!-- maintainer-needed -->
<longdescription>A small demo.</longdescription>
",
            after: r"
<!-- maintainer-needed -->
",
        },
    },
};

static REMOVE: FixKind = FixKind::new("remove repeated descriptions", Rank::Content);

/// The text in lower case, without white space or a final full stop.
fn plain(text: &str) -> impl Iterator<Item = char> {
    let characters = text.trim_end().trim_end_matches('.').chars();
    characters
        .filter(|character| !character.is_whitespace())
        .flat_map(char::to_lowercase)
}

fn says_only(element: Node, text: &str) -> bool {
    !element.is_empty()
        && !element.uses_entity()
        && discard::foreign_part(element).is_none()
        && plain(&element.value()).eq(plain(text))
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    // GLEP 68 allows a translation only beside the English text.
    let descriptions = metadata.all(Parent::Package, "longdescription");
    let is_translated = descriptions.clone().any(|element| !element.is_english());
    for element in descriptions.filter(|_| !is_translated) {
        let ebuilds = metadata.ebuilds()?;
        let mut descriptions = ebuilds
            .iter()
            .map(|ebuild| ebuild.values.description.known());
        if !ebuilds.is_empty()
            && descriptions.all(|text| text.is_some_and(|text| says_only(element, text)))
        {
            let fix = Fix::unsafe_edits(&REMOVE, metadata.style.remove(&[element]))
                .detail("remove the <longdescription>");
            findings
                .warning(
                    element.start_tag(),
                    "the `<longdescription>` only repeats `DESCRIPTION`",
                )
                .help("add more detail, or remove the element")
                .fix(fix);
        }
    }
    for container in metadata
        .all(Parent::Package, "use")
        .filter(|container| container.is_english())
    {
        check_flags(metadata, container, findings)?;
    }
    Ok(())
}

fn check_flags(metadata: &Metadata, container: Node, findings: &mut Findings) -> Checked {
    let global_flags = metadata.context.facts.global_flags()?;
    let translations = metadata
        .all(Parent::Use, "flag")
        .filter(|flag| !flag.parent().is_english());
    let translated: HashSet<_> = translations
        .map(|flag| flag.attribute_value("name"))
        .collect();
    let is_repeat = |&flag: &Node| {
        let name = flag.attribute_value("name");
        !translated.contains(&name)
            && global_flags
                .description(&name)
                .is_some_and(|text| says_only(flag, text))
    };
    let repeats: Vec<Node> = container.named("flag").filter(is_repeat).collect();
    if repeats.is_empty() {
        return Ok(());
    }
    let fix = Fix::unsafe_edits(&REMOVE, metadata.style.remove_from(container, &repeats));
    let fix = findings.share(fix.detail("remove flags that only repeat use.desc"));
    for flag in repeats {
        let problem = format!(
            "the description of `{}` only repeats use.desc",
            flag.attribute_value("name")
        );
        findings
            .warning(flag.start_tag(), problem)
            .subject(flag.attribute_value("name"))
            .help("describe what the flag does in this package, or remove the `<flag>`")
            .shared_fix(fix);
    }
    Ok(())
}
