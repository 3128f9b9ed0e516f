//! Timing commands side by side.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Task {
    pub name: String,
    pub directory: PathBuf,
    words: Vec<String>,
}

impl Task {
    pub fn new<'a>(name: &str, directory: &Path, words: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            name: name.into(),
            directory: directory.into(),
            words: words.into_iter().map(Into::into).collect(),
        }
    }

    /// The seconds that it takes. Status 1 only means findings.
    pub fn run(&self) -> f64 {
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .current_dir(&self.directory)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let start = Instant::now();
        let status = command
            .status()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", self.words[0]));
        assert!(
            matches!(status.code(), Some(0 | 1)),
            "{:?} ends with {status}",
            self.words
        );
        start.elapsed().as_secs_f64()
    }
}

pub fn shell(directory: &Path, script: &str) -> String {
    let output = Command::new("sh")
        .args(["-c", script])
        .current_dir(directory)
        .stderr(Stdio::inherit())
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}");
    String::from_utf8_lossy(&output.stdout).into()
}

/// The sum of the numbers that GNU time prints for a format.
fn resource_use(task: &Task, format: &str) -> f64 {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut words = vec![
        "time",
        "-q",
        "-f",
        format,
        "-o",
        file.path().to_str().unwrap(),
    ];
    words.extend(task.words.iter().map(String::as_str));
    Task::new("time", &task.directory, words).run();
    let numbers = std::fs::read_to_string(&file).unwrap();
    numbers
        .split_whitespace()
        .map(|number| number.parse::<f64>().unwrap())
        .sum()
}

pub fn peak_megabytes(task: &Task) -> f64 {
    resource_use(task, "%M") * 1024.0 / 1e6
}

pub fn processor_seconds(task: &Task) -> f64 {
    resource_use(task, "%U %S")
}

/// The tasks take turns, after one round to warm the caches, so that a busy moment hits all of
/// them.
pub fn compare(title: &str, rounds: usize, ours: &Task, peers: &[Task]) {
    let round = |_| [ours].into_iter().chain(peers).map(Task::run).collect();
    let mut times: Vec<Vec<f64>> = (0..=rounds).map(round).collect();
    times.remove(0);
    report(
        title,
        &peers
            .iter()
            .map(|peer| peer.name.as_str())
            .collect::<Vec<_>>(),
        times,
    );
}

/// Each round has our time first, then the peers'.
pub fn report(title: &str, peers: &[&str], rounds: Vec<Vec<f64>>) {
    let median = |column: usize| {
        let mut times: Vec<f64> = rounds.iter().map(|round| round[column]).collect();
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    let ours = median(0);
    println!("{title}: {:.1} ms", ours * 1e3);
    for (name, theirs) in peers.iter().zip((1..).map(median)) {
        let ratio = if ours > theirs {
            format!("{:.2}x its time", ours / theirs)
        } else {
            format!("{:.2}x as fast", theirs / ours)
        };
        println!("  {name}: {:.1} ms; glepfix: {ratio}", theirs * 1e3);
    }
}
