//! The manual's recipes, in the real editors.

use crate::support::*;

struct Editor {
    program: &'static str,
    /// Of the recipe's block in the manual.
    language: &'static str,
    /// They load `~/recipe`, run its command on `$file`, and save that.
    arguments: &'static str,
}

const EDITORS: [Editor; 2] = [
    Editor {
        program: "vim",
        language: "vim",
        arguments: "-es -N --cmd 'set encoding=utf-8 shell=/bin/sh' -u ~/recipe -c Glepfix -c wq \"$file\"",
    },
    Editor {
        program: "emacs",
        language: "elisp",
        arguments: "-Q --batch -l ~/recipe \"$file\" -f glepfix -f save-buffer",
    },
];

fn installed_editors() -> impl Iterator<Item = &'static Editor> {
    EDITORS.iter().filter(|editor| has_program(editor.program))
}

impl Editor {
    /// The file afterwards. `stand_in` is a script in the place of glepfix; an empty one means that
    /// there is none.
    fn fix(&self, text: &str, stand_in: Option<&str>) -> String {
        let Self {
            program,
            language,
            arguments,
        } = self;
        let sandbox = Sandbox::new();
        let path = "app-misc/it's 100%!/metadata.xml";
        sandbox
            .write(
                "../recipe",
                recipe_in("editors", &format!("```{language}\n")),
            )
            .write(path, text)
            .write("../tools/.keep", "");
        let search_path = match stand_in {
            None => "$PATH",
            Some("") => "$HOME/tools",
            Some(script) => {
                sandbox.script("tools/glepfix", script);
                "$HOME/tools"
            }
        };
        // In batch mode, Emacs exits with 255 when the recipe reports that glepfix has failed.
        let statuses: &[i32] = if stand_in.is_some() { &[0, 255] } else { &[0] };
        sandbox
            .shell(&format!(
                "editor=$(command -v {program}); file=$(echo app-misc/it*/metadata.xml)
            PATH={search_path} $editor {arguments}"
            ))
            .exits_with_one_of(statuses);
        sandbox.read(path)
    }
}

#[test]
fn an_editor_takes_the_fixed_text_even_if_findings_remain() {
    for editor in installed_editors() {
        for (text, expected) in [
            (package(HERD), package(PYTHON)),
            (package(ANN) + "\n\n\n", package(ANN)),
            (
                package(&format!("{HERD}\n<über/>")),
                package(&format!("{PYTHON}\n<über/>")),
            ),
        ] {
            assert_eq!(editor.fix(&text, None), expected, "{}", editor.program);
        }
    }
}

#[test]
fn an_editor_keeps_the_buffer_if_glepfix_is_missing_fails_or_prints_nothing() {
    let stand_ins = [
        "",
        "echo half; exit 1",
        "echo half; exit 2",
        "echo half; kill -9 $$",
        "exit 0",
        "echo noise >&2",
    ];
    for editor in installed_editors() {
        for stand_in in stand_ins {
            let text = editor.fix(&package(HERD), Some(stand_in));
            assert_eq!(text, package(HERD), "{}: {stand_in}", editor.program);
        }
    }
}

#[test]
fn an_editor_lists_the_findings_of_text_that_is_not_saved() {
    let vim = "vim -es -N --cmd 'set shell=/bin/sh' -u ~/recipe -c \"call append(3, '<herd>python</herd>')\" -c 'doautocmd TextChanged' \\
        -c \"call writefile(map(getloclist(0), {_, found -> found.lnum . ' ' . found.text}), \\$HOME . '/found')\" -c 'q!' \"$file\"; cat ~/found";
    let emacs = "emacs -Q --batch -l ~/recipe \"$file\" --eval '(let (done) (forward-line 3) (insert \"<herd>python</herd>\\n\")
        (glepfix-flymake (lambda (all) (setq done t) (dolist (found all) (princ (format \"%d %s\\n\"
          (line-number-at-pos (flymake-diagnostic-beg found)) (flymake-diagnostic-text found))))))
        (with-timeout (60) (while (not done) (accept-process-output nil 0.1))))'";
    for (program, opening, script) in [
        ("vim", "```vim\n\" Findings as you type.\n", vim),
        ("emacs", "```elisp\n;;; -*- lexical-binding: t -*-\n", emacs),
    ] {
        if !has_program(program) {
            continue;
        }
        let sandbox = Sandbox::new();
        let first_line = opening.lines().nth(1).unwrap();
        sandbox.write(
            "../recipe",
            format!("{first_line}\n{}", recipe_in("editors", opening)),
        );
        let ran = sandbox.shell(&format!("file={DEMO}; {script}")).exits(0);
        assert!(
            ran.out
                .lines()
                .any(|line| line.starts_with("4 ") && line.contains("`<herd>` is obsolete")),
            "{program}: {}{}",
            ran.out,
            ran.err
        );
    }
}
