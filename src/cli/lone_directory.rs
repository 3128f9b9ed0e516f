//! The name of a newer subcommand was a PATH in the first release. If it is the only operand, and
//! a directory has that name, it still means the directory.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Command};

const COMMANDS_OF_FIRST_RELEASE: [&str; 4] = ["rules", "maintainer", "completions", "man"];

/// Turns `mask` into `./mask` where it means a directory.
pub(super) fn spell_as_path(definition: &Command, words: &mut [OsString]) {
    let [index] = operands(definition, words)[..] else {
        return;
    };
    let word = &words[index];
    let is_newer_command = definition.find_subcommand(word).is_some()
        && !COMMANDS_OF_FIRST_RELEASE.iter().any(|name| word == name);
    let asks_for_help = words.iter().any(|word| word == "-h" || word == "--help");
    if is_newer_command && !asks_for_help && Path::new(word).is_dir() {
        words[index] = Path::new(".").join(word).into();
    }
}

/// The indexes of the words that are neither options nor their values.
fn operands(definition: &Command, words: &[OsString]) -> Vec<usize> {
    let mut indexes = Vec::new();
    let mut is_value = false;
    for (index, word) in words.iter().enumerate().skip(1) {
        let word = word.to_string_lossy();
        if !is_value && !word.starts_with('-') {
            indexes.push(index);
        }
        is_value = !is_value && expects_value(definition, &word);
    }
    indexes
}

/// Whether the next word is the value of this option.
fn expects_value(definition: &Command, word: &str) -> bool {
    let has_value =
        |option: &&Arg| option.get_action().takes_values() && !option.is_require_equals_set();
    let options = || definition.get_arguments().filter(has_value);
    if let Some(name) = word.strip_prefix("--") {
        return options().any(|option| option.get_long() == Some(name));
    }
    // In `-qj2`, all that follows the first option with a value is that value.
    let letters = word.strip_prefix('-').unwrap_or_default();
    let first = letters.find(|letter| options().any(|option| option.get_short() == Some(letter)));
    first.is_some_and(|at| at + 1 == letters.len())
}
