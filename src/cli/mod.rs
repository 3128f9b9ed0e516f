//! From the arguments to an exit status.

mod args;
mod fix;
mod maintainer;
mod report;
mod show;
mod sites;
mod stdin;

use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use args::{Arguments, Command};
use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::output::console::{Console, Stream};
use crate::output::manual;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    FindingsRemain = 1,
    CouldNot = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        (status as u8).into()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mode {
    Diff,
    Check,
    Write,
    Commit,
}

/// What every command gets.
pub struct Invocation<'a> {
    arguments: &'a Arguments,
    mode: Mode,
    console: &'a Console,
}

const FEW_FILES: usize = 32;
const MOST_THREADS: usize = 256;

pub fn run() -> Status {
    let parsed = Arguments::command()
        .try_get_matches()
        .and_then(|matches| Ok((Arguments::from_arg_matches(&matches)?, matches)));
    let (arguments, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() {
                Status::CouldNot
            } else {
                Status::Done
            };
        }
    };
    let console = Console::new(arguments.output.color, arguments.output.quiet);
    let result = mode(&arguments, &matches).and_then(|mode| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads(&arguments))
            .use_current_thread()
            .build();
        let invocation = Invocation {
            arguments: &arguments,
            mode,
            console: &console,
        };
        pool.context("cannot start the threads; try -j 1")?
            .install(|| dispatch(&invocation))
    });
    match result {
        Ok(_) if console.has_failed() => Status::CouldNot,
        Ok(status) => status,
        Err(error) => {
            console.error(&format!("{error:#}"));
            Status::CouldNot
        }
    }
}

/// 0 is one a core. For a few files, as from an editor or a hook, starting threads would cost more than the work.
fn threads(arguments: &Arguments) -> usize {
    let is_small = arguments.mode.stdin_filename.is_some()
        || ((1..=FEW_FILES).contains(&arguments.paths.len())
            && arguments.paths.iter().all(|path| path.is_file()));
    arguments
        .output
        .jobs
        .map_or(usize::from(is_small), |jobs| MOST_THREADS.min(jobs.into()))
}

/// Also refuses what clap cannot see across a subcommand.
fn mode(arguments: &Arguments, matches: &ArgMatches) -> Result<Mode> {
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let mode = match (
        arguments.mode.check,
        arguments.mode.write,
        arguments.mode.commit,
    ) {
        (false, false, false) => Mode::Diff,
        (true, false, false) => Mode::Check,
        (false, true, false) => Mode::Write,
        (false, false, true) => Mode::Commit,
        _ => bail!("give only one of --check, --write and --commit"),
    };
    if let Some(id) = ["commit_by", "message", "signoff", "gpg_sign"]
        .into_iter()
        .find(|id| is_given(id) && mode != Mode::Commit)
    {
        bail!("--{} needs --commit", id.replace('_', "-"));
    }
    if let Some(name) = matches.subcommand_name()
        && let Some(unused) = Arguments::command()
            .get_arguments()
            .find(|argument| !argument.is_global_set() && is_given(argument.get_id().as_str()))
    {
        match unused.get_long() {
            Some(long) => bail!("--{long} does not go with `glepfix {name}`"),
            None => bail!(
                "`{name}` is a command and must come first; write ./{name} for a directory of that name"
            ),
        }
    }
    Ok(mode)
}

fn dispatch(invocation: &Invocation) -> Result<Status> {
    let Invocation {
        arguments, console, ..
    } = invocation;
    match &arguments.command {
        None => {
            return match &arguments.mode.stdin_filename {
                Some(path) => stdin::run(invocation, path),
                None => fix::run(invocation, &arguments.paths, None),
            };
        }
        Some(Command::Maintainer(command)) => return maintainer::run(invocation, command),
        Some(Command::Rules { name: None }) => console.print(&manual::list()),
        Some(Command::Rules {
            name: Some(selector),
        }) => console.print(
            &selector
                .rules()
                .map(manual::explain)
                .collect::<Vec<_>>()
                .join("\n"),
        ),
        Some(Command::Completions { shell }) => {
            // clap_complete panics on a closed pipe, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "glepfix", &mut script);
            console.write(Stream::Out, |out| out.write_all(&script));
        }
        Some(Command::Man) => console.write(Stream::Out, |out| {
            crate::output::man::write(out, Arguments::command())
        }),
    }
    Ok(Status::Done)
}
