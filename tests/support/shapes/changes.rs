//! The shapes for the commands that compare with git's HEAD.

use super::{MASK, Shape, demo, maintainer, old_mask_entry, repeat};

pub struct ChangeShape {
    pub staged: Shape,
    /// What HEAD has.
    pub committed: fn(usize) -> Vec<(String, String)>,
}

fn packages_with(count: usize, children: fn(usize) -> String) -> Vec<(String, String)> {
    let file = |number| {
        let text = format!("<pkgmetadata>{}</pkgmetadata>\n", children(number));
        (format!("a{}/p{number}/metadata.xml", number % 100), text)
    };
    (0..count).map(file).collect()
}

/// Every maintainer, flag and reference depends on the `word`.
fn one_full_file(count: usize, word: &str) -> Vec<(String, String)> {
    let people = repeat(count, |number| {
        maintainer(&format!("{word}{number}@example.org"), "")
    });
    let flags = repeat(count, |number| {
        format!("<flag name='f{number}'>{word} <pkg>a/{word}{number}</pkg></flag>\n")
    });
    let text = repeat(count, |number| {
        format!("<pkg>a/{word}{number}</pkg> <!-- {word} -->\n")
    });
    vec![demo(&format!(
        "{people}<use>{flags}</use><longdescription>{text}</longdescription>"
    ))]
}

fn old_mask(count: usize) -> Vec<(String, String)> {
    vec![(MASK.into(), repeat(count, old_mask_entry))]
}

/// Half of its entries are those of `old_mask`.
fn changed_mask(count: usize) -> Vec<(String, String)> {
    vec![(
        MASK.into(),
        repeat(count, |number| old_mask_entry(2 * number)),
    )]
}

/// One long comment above each of `parts` lists, which take the lines in turn.
fn split_entry(count: usize, parts: usize) -> Vec<(String, String)> {
    let comment = "# some more words\n".repeat(count / 2);
    let entry = |part| {
        let lines = repeat(count / parts, |number| {
            format!("app-misc/p{}\n", number * parts + part)
        });
        format!("{comment}{lines}\n")
    };
    vec![(MASK.into(), repeat(parts, entry))]
}

fn flags_in_long_container(count: usize) -> Vec<(String, String)> {
    let flags = repeat(count, |number| format!("<flag name='f{number}'>a</flag>"));
    vec![demo(&format!(
        "<use lang='{}'>{flags}</use>",
        "x".repeat(5 * count)
    ))]
}

pub const CHANGE_SHAPES: &[ChangeShape] = &[
    ChangeShape {
        staged: Shape {
            name: "lines of an entry that is split",
            arguments: "review",
            size: 20_000,
            files: |count| split_entry(count, 2),
        },
        committed: |count| split_entry(count, 1),
    },
    ChangeShape {
        staged: Shape {
            name: "flags under a long attribute",
            arguments: "review",
            size: 20_000,
            files: flags_in_long_container,
        },
        committed: |_| vec![demo("")],
    },
    ChangeShape {
        staged: Shape {
            name: "packages that are reviewed",
            arguments: "review -v",
            size: 5000,
            files: |count| {
                packages_with(count, |number| {
                    maintainer(&format!("p{number}@example.org"), "")
                })
            },
        },
        committed: |count| packages_with(count, |number| format!("<herd>h{number}</herd>")),
    },
    ChangeShape {
        staged: Shape {
            name: "maintainers, flags and references of a file that is reviewed",
            arguments: "review -v",
            size: 10_000,
            files: |count| one_full_file(count, "new"),
        },
        committed: |count| one_full_file(count, "old"),
    },
    ChangeShape {
        staged: Shape {
            name: "entries of a mask that is reviewed",
            arguments: "review -v",
            size: 20_000,
            files: changed_mask,
        },
        committed: old_mask,
    },
    ChangeShape {
        staged: Shape {
            name: "old and new findings in a mask that is staged",
            arguments: "--check --staged",
            size: 20_000,
            files: changed_mask,
        },
        committed: old_mask,
    },
];
