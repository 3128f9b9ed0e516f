//! What worked with the last release still works.

use std::collections::BTreeSet;

use crate::project::documentation::{blocks, options, overlay_of_the_manual};
use crate::support::generate::Dice;
use crate::support::*;

#[test]
#[ignore = "needs the binary of the last release"]
fn what_the_baseline_left_clean_is_still_clean() {
    const FILES: usize = 1000;
    let dice = &mut Dice::new(800);
    let sandbox = dice.overlay();
    for number in 0..FILES {
        sandbox
            .write(format!("a/p{number}/metadata.xml"), dice.metadata())
            .write(format!("profiles/p{number}/package.mask"), dice.mask());
    }
    let unclean = baseline::assert_what_was_clean_stays_clean(&sandbox);
    assert!(
        2 * FILES - unclean > 300,
        "{unclean} files were left with a finding"
    );
}

#[test]
#[ignore = "needs the binary of the last release"]
fn with_the_baseline_s_init_what_was_clean_is_still_clean() {
    for seed in 810..820 {
        let sandbox = Dice::new(seed).overlay();
        baseline::run(&sandbox, "init");
        assert!(sandbox.read("metadata/glepfix.toml").contains("ebuild"));
        baseline::assert_what_was_clean_stays_clean(&sandbox);
    }
}

#[test]
#[ignore = "needs the binary of the last release"]
fn each_exception_is_a_fault_that_the_baseline_overlooks() {
    for fault in baseline::OVERLOOKED {
        let sandbox = Sandbox::new();
        for (path, content) in fault.example {
            sandbox.write(path, content);
        }
        baseline::run(&sandbox, "--write --extend-select ebuild,profile");
        let check = "--check --extend-select ebuild,profile --output-format concise";
        assert_eq!(
            baseline::run(&sandbox, check).out,
            "",
            "{:?}",
            fault.example
        );
        let now = sandbox.run(check).does_its_job();
        assert!(
            now.out.lines().any(|line| fault.is_reported_by(line)),
            "{:?} gives {}",
            fault.example,
            now.out
        );
    }
}

#[test]
#[ignore = "needs the binary of the last release"]
fn each_command_in_the_baseline_s_manual_gives_the_same_status_and_files() {
    let mut count = 0;
    for page in baseline::manual() {
        let [then, now] = [(); 2].map(|()| {
            let sandbox = overlay_of_the_manual();
            sandbox
                .add_untidy("app-misc/oldtool")
                .write("app-misc/oldtool/oldtool-1.ebuild", "")
                .write(
                    MASK,
                    "#Ada Quill <ada@example.org> (9 Mar 2024)\n# Broken.\napp-misc/oldtool\n",
                );
            sandbox.git(
                "add -A && git commit -qm more && git update-ref refs/remotes/origin/main HEAD~",
            );
            sandbox
        });
        let scripts = blocks(&page)
            .into_iter()
            .filter(|(language, _)| *language == "sh");
        for line in scripts.flat_map(|(_, script)| script.lines()) {
            if !line.starts_with("glepfix")
                && !line.starts_with("git add")
                && !line.starts_with("git rev-parse")
            {
                continue;
            }
            // A commit's id depends on the second in which it was made, so the commit's author stands in for it.
            let command = line
                .replace("| less", "")
                .replace("git rev-parse HEAD", "git log -1 --format=%an");
            let with_release = format!(
                "PATH='{}':$PATH; {command}",
                baseline::directory().display()
            );
            let status = then
                .shell(&with_release)
                .exits_with_one_of(&[0, 1, 2])
                .status;
            // The changelog says that `review` now passes a Manifest that was updated correctly.
            let is_proof_of_formatting =
                command.starts_with("glepfix review") && command.contains("--fail-on change");
            let allowed = if is_proof_of_formatting {
                vec![0, status.unwrap()]
            } else {
                vec![status.unwrap()]
            };
            now.shell(&command).exits_with_one_of(&allowed);

            assert_same_files(&comparable_files(&now), &comparable_files(&then), &command);
            count += usize::from(status != Some(2));
        }
    }
    assert!(count > 45, "only {count} commands ran");
}

/// The files, without the comments of the config file, whose wording may change.
fn comparable_files(sandbox: &Sandbox) -> Files {
    let mut files = sandbox.files();
    if let Some(config) = files.get_mut(std::path::Path::new(CONFIG)) {
        let lines = config.split_inclusive(|&byte| byte == b'\n');
        let settings: Vec<&[u8]> = lines.filter(|line| !line.starts_with(b"#")).collect();
        *config = settings.concat();
    }
    files
}

#[test]
#[ignore = "needs the binary of the last release"]
fn each_option_of_the_baseline_is_still_there() {
    let sandbox = Sandbox::empty();
    for command in crate::project::documentation::COMMANDS {
        let help = format!("{command} --help");
        let then = baseline::run(&sandbox, help.trim()).out;
        let now = sandbox.run(&help).exits(0).out;
        let mut lost: BTreeSet<_> = &options(&then) - &options(&now);
        // That help also listed options that the command rejected or ignored.
        if ["mask", "move", "remove"]
            .iter()
            .any(|name| command.starts_with(name))
        {
            lost.remove("--since");
        } else if command == "maintainer set" {
            lost.remove("--first");
        }
        assert_eq!(lost, BTreeSet::new(), "glepfix {command}");
    }
}
