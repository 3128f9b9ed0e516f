//! An edit changes no mask, flag or last rites but those that its command names. The oracle is a
//! small model of how Portage stacks profiles, which shares no code with glepfix.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::support::generate::Dice;
use crate::support::*;

const PACKAGES: &str = "app-misc/one|app-misc/two|app-misc/three";
const FLAGS: &str = "gui|ssl|qt6";
/// Each profile inherits those before it.
const PROFILES: [&str; 3] = ["profiles", "profiles/base", "profiles/desktop"];
const NEW_NAME: &str = "app-misc/fresh";

/// One thing that holds for one ebuild.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    package: String,
    version: u32,
    profile: &'static str,
    state: State,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Masked,
    Flag { file: &'static str, flag: String },
    LastRites(String),
}

fn atom(dice: &mut Dice, package: &str) -> String {
    dice.pick("P|P|=P-1|>=P-2|<P-3").replace('P', package)
}

fn admits(atom: &str, package: &str, version: u32) -> bool {
    let Some((start, bound)) = atom.split_once(&format!("{package}-")) else {
        return atom == package;
    };
    let bound: u32 = bound.parse().unwrap();
    match start {
        "=" => version == bound,
        ">=" => version >= bound,
        _ => version < bound,
    }
}

fn entries(dice: &mut Dice, ending: &str, line: fn(&mut Dice, String) -> String) -> String {
    let mut text = String::new();
    for number in 0..dice.below(4) {
        let ending = dice.pick(ending).replace('N', &(number + 1).to_string());
        write!(
            text,
            "# Bo Reed <bo@example.org> (2024-03-09)\n# Reason {number}.\n{ending}"
        )
        .unwrap();
        for _ in 0..=dice.below(2) {
            // The new name stands for a package that is long gone.
            let package = if dice.below(30) == 0 {
                NEW_NAME
            } else {
                dice.pick(PACKAGES)
            };
            let atom = atom(dice, package);
            writeln!(text, "{}", line(dice, atom)).unwrap();
        }
        text.push('\n');
    }
    text
}

fn overlay(dice: &mut Dice) -> Sandbox {
    let sandbox = Sandbox::new();
    for package in PACKAGES.split('|') {
        for version in 1..=3 {
            let flags = dice.pick("gui ssl|gui|ssl|qt6 ssl|qt6|");
            let name = &package["app-misc/".len()..];
            sandbox.write(
                format!("{package}/{name}-{version}.ebuild"),
                format!("EAPI=8\nIUSE=\"{flags}\"\n"),
            );
        }
        sandbox.write(
            format!("{package}/metadata.xml"),
            crate::support::package("<use><flag name='gui'>Window</flag></use>"),
        );
    }
    sandbox.write(
        MASK,
        entries(
            dice,
            "|# Removal on 2024-05-0N.  Bug #900100.\n",
            |_, atom| atom,
        ),
    );
    for profile in &PROFILES[1..] {
        sandbox.write(format!("{profile}/eapi"), "5\n");
        let mask = entries(dice, "", |dice, atom| format!("{}{atom}", dice.pick("|-")));
        sandbox.write(format!("{profile}/package.mask"), mask);
        for file in ["package.use.mask", "package.use.force"] {
            let lines = entries(dice, "", |dice, atom| {
                format!("{atom} {}", dice.pick("gui|-gui|ssl|gui ssl|-ssl qt6"))
            });
            sandbox.write(format!("{profile}/{file}"), lines);
        }
    }
    sandbox.put_into_git();
    sandbox
}

fn text_of(sandbox: &Sandbox, path: &str) -> String {
    std::fs::read_to_string(sandbox.root.join(path)).unwrap_or_default()
}

/// The lines of a file in each of the profiles, those of the parents first.
fn stacked_lines(sandbox: &Sandbox, profiles: &[&str], file: &str) -> Vec<String> {
    let text: String = profiles
        .iter()
        .map(|profile| text_of(sandbox, &format!("{profile}/{file}")))
        .collect();
    let lines = text
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(String::from).collect()
}

fn states(
    sandbox: &Sandbox,
    profiles: &[&str],
    package: &str,
    version: u32,
    ebuild: &str,
) -> Vec<State> {
    let mut states = Vec::new();
    let mut masks = BTreeSet::new();
    for line in stacked_lines(sandbox, profiles, "package.mask") {
        match line.strip_prefix('-') {
            Some(undone) => masks.remove(undone),
            None => masks.insert(line),
        };
    }
    if masks.iter().any(|atom| admits(atom, package, version)) {
        states.push(State::Masked);
    }
    for file in ["package.use.mask", "package.use.force"] {
        let mut flags = BTreeSet::new();
        for line in stacked_lines(sandbox, profiles, file) {
            let (atom, words) = line.split_once(' ').unwrap();
            for word in words.split(' ').filter(|_| admits(atom, package, version)) {
                match word.strip_prefix('-') {
                    Some(undone) => flags.remove(undone),
                    None => flags.insert(word.to_owned()),
                };
            }
        }
        flags.retain(|flag| ebuild.contains(flag));
        states.extend(flags.into_iter().map(|flag| State::Flag { file, flag }));
    }
    for entry in text_of(sandbox, MASK).split("\n\n") {
        if let Some(rites) = entry.lines().find(|line| line.starts_with("# Removal on"))
            && entry
                .lines()
                .any(|line| !line.starts_with('#') && admits(line, package, version))
        {
            states.push(State::LastRites(rites.into()));
        }
    }
    states
}

fn outcomes(sandbox: &Sandbox) -> BTreeSet<Outcome> {
    let mut all = BTreeSet::new();
    for package in PACKAGES.split('|').chain([NEW_NAME]) {
        for version in 1..=3 {
            let name = &package["app-misc/".len()..];
            let ebuild = text_of(sandbox, &format!("{package}/{name}-{version}.ebuild"));
            for (index, profile) in PROFILES
                .into_iter()
                .enumerate()
                .filter(|_| !ebuild.is_empty())
            {
                for state in states(sandbox, &PROFILES[..=index], package, version, &ebuild) {
                    all.insert(Outcome {
                        package: package.into(),
                        version,
                        profile,
                        state,
                    });
                }
            }
        }
    }
    all
}

/// A command, and which states of the named versions it may change.
struct RandomEdit {
    command: String,
    /// The versions that it names.
    atom: String,
    may_change: Box<dyn Fn(&State) -> bool>,
}

fn random_edit(dice: &mut Dice, package: &str) -> RandomEdit {
    let atom = atom(dice, package);
    let flag = dice.pick(FLAGS);
    let flag_file = format!(
        "--flag {flag} --file {}/package.use.{}",
        PROFILES[1 + dice.below(2)],
        dice.pick("mask|force")
    );
    let is_mask = |state: &State| *state == State::Masked;
    let is_no_flag = |state: &State| !matches!(state, State::Flag { .. });
    let is_flag = |wanted: &'static str| move |state: &State| matches!(state, State::Flag { flag, .. } if flag == wanted);
    let of_atom = |command: String, may_change| RandomEdit {
        command,
        atom: atom.clone(),
        may_change,
    };
    let of_package = |command: String, may_change| RandomEdit {
        command,
        atom: package.into(),
        may_change,
    };
    // A later removal date is left out, since it is meant for the whole entry.
    match dice.below(10) {
        0 => of_atom(
            format!("mask add {atom} --reason Broken."),
            Box::new(is_mask) as Box<dyn Fn(&State) -> bool>,
        ),
        1 => of_atom(
            format!("mask add {atom} --reason Dead. --removal 30 --bug 900200"),
            Box::new(is_no_flag),
        ),
        2 => of_atom(
            format!("mask add {atom} --removal 2024-04-01 --bug 900200"),
            Box::new(is_no_flag),
        ),
        3 => of_atom(format!("mask drop {atom}"), Box::new(is_no_flag)),
        4 => of_atom(
            format!("mask add {atom} {flag_file} --reason Broken."),
            Box::new(is_flag(flag)),
        ),
        5 => of_atom(
            format!("mask drop {atom} {flag_file}"),
            Box::new(is_flag(flag)),
        ),
        6 => of_package(
            format!("flag rename gui qt6 {package}"),
            Box::new(is_flag("qt6")) as Box<dyn Fn(&State) -> bool>,
        ),
        7 => of_package(format!("flag drop gui {package}"), Box::new(|_| false)),
        8 => of_package(format!("move {package} {NEW_NAME}"), Box::new(|_| false)),
        _ => of_package(format!("remove {package}"), Box::new(|_| true)),
    }
}

#[test]
fn an_edit_changes_only_what_its_command_names() {
    let mut successes = 0;
    for seed in rounds(60) {
        let mut dice = Dice::new(seed);
        let sandbox = overlay(&mut dice);
        let before = outcomes(&sandbox);
        for _ in 0..12 {
            let package = dice.pick(PACKAGES);
            let edit = random_edit(&mut dice, package);
            let ran = sandbox
                .run(&format!("{} --write", edit.command))
                .exits_with_one_of(&[0, 1, 2]);
            let is_done = ran.status == Some(0);
            successes += u64::from(is_done);
            let mut after = BTreeSet::new();
            for mut outcome in outcomes(&sandbox) {
                if outcome.package == NEW_NAME {
                    outcome.package = package.into();
                }
                after.insert(outcome);
            }
            for changed in before.symmetric_difference(&after) {
                let is_named = admits(&edit.atom, &changed.package, changed.version);
                assert!(
                    is_done && is_named && (edit.may_change)(&changed.state),
                    "seed {seed}: `{}` changes {changed:?}\n{}",
                    edit.command,
                    sandbox.git("diff")
                );
            }
            sandbox.git("reset -q --hard && git clean -qfd");
        }
    }
    assert!(
        successes > 5 * rounds(60).end,
        "only {successes} edits succeed"
    );
}
