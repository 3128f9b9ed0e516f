//! The GitHub action's steps, against a server of releases on the loopback address.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use crate::support::*;

/// Serves the files below a directory for as long as the tests run, and gives its URL.
fn serve(directory: std::path::PathBuf) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().map(Result::unwrap) {
            let request: Vec<String> = BufReader::new(&stream)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect();
            let path = request[0]
                .split(' ')
                .nth(1)
                .unwrap()
                .trim_start_matches('/');
            let (status, body) = match std::fs::read(directory.join(path)) {
                Ok(body) => ("200 OK", body),
                Err(_) => ("404 Not Found", Vec::new()),
            };
            write!(
                stream,
                "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
                body.len()
            )
            .unwrap();
            stream.write_all(&body).unwrap();
        }
    });
    url
}

/// A job on a machine without glepfix, whose `cargo` only pretends to build.
struct Job {
    sandbox: Sandbox,
    server: String,
}

impl Job {
    fn new() -> Self {
        let sandbox = Sandbox::without_master();
        sandbox
            .write(DEMO, package("<herd>snd</herd>"))
            .put_into_git();
        sandbox.write("../tools/.keep", "").write("../output", "");
        let program = |origin: &str| {
            format!(
                "echo {origin} >> ~/origin; exec '{}' \"$@\"",
                sandbox::binary().display()
            )
        };
        sandbox.script("released", &program("released"));
        sandbox.script("built", &program("built"));
        sandbox.script(
            "tools/cargo",
            "for root; do :; done; mkdir -p \"$root/bin\" && cp ~/built \"$root/bin/glepfix\"",
        );
        let server = serve(sandbox.top.join("server"));
        Self { sandbox, server }
    }

    /// `then` runs among the release's files.
    fn release(&self, then: &str) {
        let script = format!(
            "mkdir -p ~/server/owner/glepfix/releases/download/v1 && cd $_ && name=glepfix-$(uname -m)-linux \
             && cp ~/released $name && sha256sum $name > $name.sha256 && {then}"
        );
        self.sandbox.shell(&script).exits(0);
    }

    fn run(&self, args: &str, since: &str) -> Unchecked {
        self.run_with(&[
            ("path", "overlay"),
            ("args", args),
            ("master", "upstream\n"),
            ("since", since),
        ])
    }

    fn run_with(&self, inputs: &[(&str, &str)]) -> Unchecked {
        let definition = project_file("action.yml");
        let steps: Vec<&str> = definition
            .lines()
            .filter_map(|line| line.trim().strip_prefix("run: "))
            .collect();
        let mut variables = vec![
            ("ACTION_REPOSITORY".to_owned(), "owner/glepfix"),
            ("ACTION_REF".to_owned(), "v1"),
        ];
        for (name, value) in inputs {
            variables.push((format!("INPUT_{}", name.to_uppercase()), value));
        }
        assert!(variables.iter().all(|(name, _)| definition.contains(name)));
        let top = &self.sandbox.top;
        let usual_path = std::env::var_os("PATH").unwrap();
        let others = std::env::split_paths(&usual_path)
            .filter(|directory| !directory.join("glepfix").exists());
        let mut command = self.sandbox.command("bash");
        command
            .args(["-c", &steps.join(" && ")])
            .current_dir(top)
            .envs(variables)
            .env(
                "PATH",
                std::env::join_paths([top.join("tools")].into_iter().chain(others)).unwrap(),
            )
            .env("GITHUB_ACTION_PATH", PROJECT)
            .env("GITHUB_SERVER_URL", &self.server)
            .env("GITHUB_OUTPUT", top.join("output"))
            .env("GITHUB_STEP_SUMMARY", top.join("summary"))
            .envs([("GITHUB_WORKSPACE", top), ("RUNNER_TEMP", top)]);
        Ran::of(&mut command, b"")
    }
}

#[test]
fn the_released_binary_annotates_files_from_the_top_of_the_checkout() {
    if !has_program("curl") {
        return;
    }
    let job = Job::new();
    job.release("true");
    job.run("--check\n--require-masters", "")
        .exits(1)
        .prints(&format!(
            "::error file={DEMO},line=4,col=2,title=glepfix (herd)::"
        ))
        .prints("audio@gentoo.org");
    assert_eq!(job.sandbox.read("../origin"), "released\n");
    assert_eq!(job.sandbox.read("../output"), "", "no cache is needed");
    job.run("--check", "HEAD").exits(0);
    job.run("--check", "$(touch pwned)")
        .exits(2)
        .says("cannot find the commit `$(touch pwned)`");
}

#[test]
fn the_manual_s_example_uses_its_master() {
    if !has_program("curl") {
        return;
    }
    let example = recipe_in("ci", "```yaml\n");
    let (checkouts, last_step) = example.rsplit_once("with:\n").unwrap();
    assert!(checkouts.contains("path: overlay\n") && checkouts.contains("path: gentoo\n"));
    let mut inputs: Vec<(&str, &str)> = last_step
        .lines()
        .map(|line| line.trim().split_once(": ").unwrap())
        .collect();
    inputs.push(("since", ""));

    let job = Job::new();
    job.release("true");
    job.run_with(&inputs).exits(2).says("gentoo");
    job.sandbox.shell("mv ../upstream ../gentoo").exits(0);
    job.run_with(&inputs)
        .exits(1)
        .prints(&format!("::error file={DEMO},"))
        .prints("audio@gentoo.org");
}

#[test]
fn a_binary_with_a_wrong_or_no_checksum_is_never_run() {
    if !has_program("curl") {
        return;
    }
    for harm in ["echo >> $name", "rm $name.sha256", ": > $name.sha256"] {
        let job = Job::new();
        job.release(harm);
        job.run("--check", "")
            .exits(2)
            .says("is missing or does not match");
        assert!(!job.sandbox.top.join("origin").exists(), "{harm}");
    }
}

#[test]
fn without_a_release_it_is_built_into_the_directory_that_is_cached() {
    if !has_program("curl") {
        return;
    }
    let job = Job::new();
    job.run("--check", "").exits(1).prints("status 404");
    assert_eq!(job.sandbox.read("../origin"), "built\n");
    let outputs = job.sandbox.read("../output");
    let cached = outputs
        .lines()
        .find_map(|line| line.strip_prefix("cache-path="))
        .unwrap();
    assert!(
        outputs.contains("cache-key=glepfix-")
            && std::path::Path::new(cached).join("glepfix").exists()
    );
}

#[test]
fn actionlint_accepts_the_workflows_and_the_action() {
    if !has_program("actionlint") {
        return;
    }
    let sandbox = Sandbox::empty();
    let example = &recipe_in("ci", "```yaml\n");
    // actionlint reads an action only where a workflow uses it locally.
    sandbox
        .write(
            ".github/workflows/release.yml",
            project_file(".github/workflows/release.yml"),
        )
        .write(".github/workflows/manual.yml", example)
        .write(
            ".github/workflows/review.yml",
            recipe_in("review", "```yaml\n").replace("OWNER/glepfix@TAG", "./"),
        )
        .write(
            ".github/workflows/local.yml",
            example.replace("OWNER/glepfix@TAG", "./"),
        )
        .write("action.yml", project_file("action.yml"));
    sandbox.put_into_git().shell("actionlint").exits(0);
}

#[test]
fn the_review_reaches_the_summary_even_if_the_check_fails() {
    if !has_program("curl") {
        return;
    }
    let job = Job::new();
    job.release("true");
    job.sandbox.write(DEMO, package("<herd>relics</herd>"));
    let inputs = [
        ("path", "overlay"),
        ("args", "--check"),
        ("master", "upstream"),
        ("since", ""),
        ("review", "HEAD"),
    ];
    job.run_with(&inputs).exits(1);
    let summary = job.sandbox.read("../summary");
    assert!(
        summary.contains("- `snd -> relics` in `app-misc/demo`"),
        "{summary}"
    );
}

#[test]
fn the_manual_s_gitlab_job_writes_the_page() {
    let job = recipe_in("review", "```yaml\nreview:\n");
    let script = job.lines().filter_map(|line| line.strip_prefix("    - "));
    let review = script
        .filter(|line| line.starts_with("./glepfix"))
        .collect::<Vec<_>>()
        .join("\n");
    let sandbox = Sandbox::new();
    sandbox
        .put_into_git()
        .run("maintainer set bo@example.org --commit")
        .exits(0);
    let variables = "CI_MERGE_REQUEST_DIFF_BASE_SHA=HEAD~ CI_COMMIT_SHA=HEAD";
    sandbox
        .shell(&format!(
            "set -e; {variables}\n{}",
            review.replace("./glepfix", "glepfix")
        ))
        .exits(0)
        .prints("bo@example.org");
    assert!(
        sandbox
            .read("review.md")
            .contains("### Bug assignee changed")
    );
}
