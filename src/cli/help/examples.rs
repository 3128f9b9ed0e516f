//! The examples in the help pages and in the manual page.

pub(super) struct HelpExample {
    /// The command whose help shows the example. Empty for `glepfix` itself.
    command: &'static str,
    pub(super) purpose: &'static str,
    arguments: &'static str,
}

impl HelpExample {
    pub(super) fn command_line(&self) -> String {
        let words = ["glepfix", self.command, self.arguments];
        let given: Vec<&str> = words.into_iter().filter(|word| !word.is_empty()).collect();
        given.join(" ")
    }
}

const fn example(
    command: &'static str,
    purpose: &'static str,
    arguments: &'static str,
) -> HelpExample {
    HelpExample {
        command,
        purpose,
        arguments,
    }
}

#[rustfmt::skip]
pub(super) const ALL: &[HelpExample] = &[
    example("", "Show what would change, as a diff", ""),
    example("", "Fix one package", "--write app-misc/hello"),
    example("", "Check the changes of a branch, as in CI", "--check --since origin/master"),
    example("", "Fix the whole repository, with one commit per package", "--commit"),
    example("init", "Set up the repository in the current directory", ""),
    example("rules", "List all rules", ""),
    example("rules", "Explain one rule", "herd"),
    example("review", "Review the uncommitted changes", ""),
    example("review", "Review the current branch", "--since origin/master"),
    example("maintainer show", "List the packages that have no maintainer", "--orphans"),
    example("maintainer add", "Add a maintainer to one package", "bo@example.org app-misc/hello --write"),
    example("maintainer set", "Hand one package over to Bo", "bo@example.org app-misc/hello --write"),
    example("maintainer drop", "Remove a maintainer from every package", "ada@example.org --write"),
    example("maintainer rename", "Change an address in every package", "ada@example.org quill@example.org --write"),
    example("flag add", "Describe the flag gui", "gui 'Build the window' app-misc/hello --write"),
    example("flag rename", "Rename the flag qt5 in one package", "qt5 qt6 app-misc/hello --write"),
    example("flag drop", "Remove the description of the flag qt5", "qt5 app-misc/hello --write"),
    example("upstream add", "Add a remote-id from a URL", "https://github.com/example/hello app-misc/hello --write"),
    example("upstream drop", "Remove the remote-ids of the type github", "github app-misc/hello --write"),
    example("upstream set", "Say where upstream takes bug reports", "bugs-to bugs@example.org app-misc/hello --write"),
    example("mask add", "Mask a package", "app-misc/hello --reason 'Fails to build.' --write"),
    example("mask add", "Give last rites, with removal in 30 days", "app-misc/hello --reason 'Dead.' --bug 900100 --removal 30"),
    example("mask drop", "Unmask a package", "app-misc/oldtool --write"),
    example("mask show", "List the entries whose removal date has passed", "--due"),
    example("move", "Move a package to another category", "app-misc/viewer media-video/viewer --commit"),
    example("remove", "Show what removing a package would change", "app-misc/oldtool"),
    example("remove", "Remove the packages whose removal date has passed", "--due --commit"),
    example("completions", "Print the completions for bash", "bash"),
    example("man", "Read the manual page", "| man -l -"),
];

/// The "Examples" section of a command's help. A group such as `mask` shows the examples of its commands.
pub(super) fn section(command: &str) -> String {
    let mut text = String::from("Examples:\n");
    for example in ALL {
        let group = example.command.split(' ').next();
        if example.command == command || group == Some(command) {
            text.extend([
                "  # ",
                example.purpose,
                "\n  ",
                &example.command_line(),
                "\n",
            ]);
        }
    }
    text
}
