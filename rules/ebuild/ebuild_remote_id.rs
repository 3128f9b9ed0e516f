use super::projects::TrackerUrls;
use crate::data::tracker_urls;
use crate::data::trackers::{Tracker, current_name};
use crate::facts::Fact;
use crate::facts::ebuilds::Ebuild;
use crate::fix::markup::Markup;
use crate::fix::{Findings, Fix, FixKind, Rank};
use crate::rules::{Check, Checked, Example, Rule};
use crate::syntax::address::normalize_name;
use crate::syntax::ebuild::Text;
use crate::syntax::xml::Node;
use crate::view::metadata::Metadata;

pub(crate) static RULE: Rule = Rule {
    name: "ebuild-remote-id",
    subject: "remote-ids against the URLs in the ebuilds",
    is_default: false,
    has_fixes: true,
    check: Check::Metadata(check),
    reads: &[Fact::OwnEbuilds],
    explanation: "\
Looks for upstream projects in `HOMEPAGE`, `SRC_URI` and `EGIT_REPO_URI`. If the file has no
`<remote-id>` for a site, and the ebuilds refer to exactly one project on that site, an unsafe fix
adds the remote-id. A remote-id that contradicts the ebuilds is reported.

The project must appear in `HOMEPAGE`, or have a name similar to the package's. The rule skips URLs
that are not a project, such as a site's help pages or a GitLab group. It also skips USE-conditional
downloads, patches, additional files and bundled dependencies. It never adds Google Code or OSDN,
which have closed. The rule warns if a live ebuild uses the same `owner/project` as the other
ebuilds, but on another site. There is no fix for this.",
    why: "\
Tools use remote-ids to find a package's new releases and security reports.",
    reference: r#"GLEP 68, "Upstream descriptions""#,
    example: Example::WithEbuild {
        ebuild: r#"
SRC_URI="https://github.com/example/${PN}/archive/v${PV}.tar.gz -> ${P}.tar.gz"
"#,
        example: &Example::Fixed {
            before: r"
<!-- maintainer-needed -->
",
            after: r#"
<!-- maintainer-needed -->
<upstream>
	<remote-id type="github">example/demo</remote-id>
</upstream>
"#,
        },
    },
};

static ADD: FixKind = FixKind::new("add remote-ids", Rank::Content).without_file_name();

struct Project<'a> {
    tracker: &'static Tracker,
    identifier: &'a str,
}

impl Project<'_> {
    /// `TYPE:ID`, as `glepfix upstream add` takes it.
    fn remote_id(&self) -> String {
        format!("{}:{}", self.tracker.name, self.identifier)
    }
}

fn check(metadata: &Metadata, findings: &mut Findings) -> Checked {
    let ebuilds = metadata.ebuilds()?;

    let package = metadata
        .package_name()
        .and_then(|name| name.rsplit('/').next())
        .unwrap_or_default();
    let urls = TrackerUrls::of(package, ebuilds);
    let mut missing = Vec::new();
    for tracker in urls.trackers() {
        let Some(identifier) = urls.one_project(tracker) else {
            continue;
        };
        let project = Project {
            tracker,
            identifier,
        };
        // A misplaced `<remote-id>` counts too, since another rule may move it into `<upstream>`.
        let is_of_tracker = |node: &Node| {
            node.name() == "remote-id"
                && !node.is_empty()
                && current_name(&normalize_name(&node.attribute_value("type"))) == tracker.name
        };
        let listed: Vec<Node> = metadata.root.descendants().filter(is_of_tracker).collect();
        if !listed.is_empty() {
            compare(metadata, &listed, &project, &urls, ebuilds, findings);
        } else if let Some(other) = urls.host_of_releases(tracker, identifier) {
            let problem = format!(
                "a live ebuild uses `{identifier}` on {}, but the release ebuilds use it on {}",
                tracker.name, other.name
            );
            let command = metadata.command(&["upstream", "add", &project.remote_id()]);
            let place = metadata.root.child("upstream").unwrap_or(metadata.root);
            findings
                .warning(place.start_tag(), problem)
                .subject(project.remote_id())
                .help_to_run(
                    "correct the live ebuild; if the project really is on both sites, run",
                    command,
                );
        } else if !tracker.has_closed() && !package.starts_with("openpgp-keys-") {
            // An OpenPGP key package has the signing project's home page, but none of that project's releases.
            missing.push(project);
        }
    }
    add(metadata, &missing, findings);
    Ok(())
}

fn compare(
    metadata: &Metadata,
    listed: &[Node],
    project: &Project,
    urls: &TrackerUrls,
    ebuilds: &[Ebuild],
    findings: &mut Findings,
) {
    let tracker = project.tracker;
    for node in listed {
        // The rule `remote-id` reports a value that is no identifier.
        let Some(identifier) = tracker_urls::identifier(&node.value(), tracker) else {
            return;
        };
        if urls.has(tracker, &identifier)
            || node.uses_entity()
            || ebuilds.iter().any(|ebuild| may_name(ebuild, &identifier))
        {
            return;
        }
    }
    let problem = format!(
        "the {} remote-id is `{}`, but the ebuilds refer to `{}`",
        tracker.name,
        listed[0].value(),
        project.identifier
    );
    let drop = metadata.command(&["upstream", "drop", tracker.name]);
    let add = metadata.command(&["upstream", "add", &project.remote_id()]);
    findings
        .warning(listed[0].span(), problem)
        .subject(format_args!("{}:{}", tracker.name, listed[0].value()))
        .help(format!("correct the ebuilds, or run {drop} and {add}"));
}

/// Whether `identifier` may be in an unsure part of a URL, or appears anywhere in the ebuild's text.
fn may_name(ebuild: &Ebuild, identifier: &str) -> bool {
    let values = &ebuild.values;
    let mut words = [&values.homepage, &values.src_uri, &values.git_uri]
        .into_iter()
        .flat_map(Text::words);
    // Four slashes mean that the host and one directory are known, which is taken to identify the owner.
    words.any(|word| word.known().is_none() && word.known_start().matches('/').count() < 4)
        || (identifier.contains('/')
            && has_word(&ebuild.source.to_lowercase(), &identifier.to_lowercase()))
}

fn has_word(text: &str, word: &str) -> bool {
    let is_name_character =
        |character: char| character.is_alphanumeric() || "-_".contains(character);
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(is_name_character)
            && !text[at + word.len()..].starts_with(is_name_character)
    })
}

fn add(metadata: &Metadata, missing: &[Project], findings: &mut Findings) {
    if missing.is_empty() {
        return;
    }
    let root = metadata.root;
    let markup: Vec<Markup> = missing
        .iter()
        .map(|project| Markup::remote_id(project.tracker.name, project.identifier))
        .collect();
    let upstream = root.child("upstream");
    let edits = match upstream {
        Some(upstream) => metadata.style.append(upstream, &markup),
        None => metadata
            .style
            .append(root, &[Markup::container("upstream", markup)]),
    };
    let names: Vec<String> = missing.iter().map(Project::remote_id).collect();
    let fix = findings.share(
        Fix::unsafe_edits(&ADD, edits).detail(format!("add the remote-id {}", names.join(" and "))),
    );
    for project in missing {
        let problem = format!(
            "the ebuilds refer to the {} project `{}`, which has no `<remote-id>`",
            project.tracker.name, project.identifier
        );
        let command = metadata.command(&["upstream", "add", &project.remote_id()]);
        findings
            .warning(upstream.unwrap_or(root).start_tag(), problem)
            .subject(project.remote_id())
            .help_to_run("to add the remote-id, run", command)
            .shared_fix(fix);
    }
}
