//! Hostile sizes and shapes, under a cap on memory and on processor time. The cap only tells a hang
//! from an answer.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::*;

fn capped(sandbox: &Sandbox, arguments: &str) -> Unchecked {
    sandbox.shell(&format!(
        "ulimit -v 1000000 -t 180; glepfix -j 2 --output-format concise {arguments}"
    ))
}

#[test]
fn a_huge_file_is_refused_by_name_of_the_limit() {
    let sandbox = Sandbox::new();
    for path in [DEMO, MASK, "app-misc/Manifest"] {
        std::fs::File::create(sandbox.root.join(path))
            .unwrap()
            .set_len(8 << 30)
            .unwrap();
    }
    sandbox.write("app-misc/metadata.xml", "<catmetadata/>");
    let ran = capped(&sandbox, "--write")
        .exits(1)
        .prints("metadata.xml:1:1: error[xml-syntax] the file is larger than the limit of 4 MiB");
    ran.prints("package.mask:1:1: error[mask-layout] the file is larger than the limit of 64 MiB")
        .prints("Manifest is larger than the limit");
}

#[test]
fn nesting_stops_at_64() {
    let sandbox = Sandbox::new();
    let nested = |depth: usize| {
        package(&format!(
            "{ANN}\n{}{}",
            "<use>".repeat(depth - 1),
            "</use>".repeat(depth - 1)
        ))
    };
    capped(sandbox.write(DEMO, nested(64)), "--write")
        .exits(1)
        .omits("limit");
    capped(sandbox.write(DEMO, nested(200_000)), "--write")
        .exits(1)
        .prints("limit of 64");
}

#[test]
fn entities_are_never_expanded_or_loaded() {
    let sandbox = Sandbox::new();
    let entities: String = (1..40)
        .map(|level| {
            format!(
                "<!ENTITY e{level} '{}'>",
                format!("&e{};", level - 1).repeat(10)
            )
        })
        .collect();
    let doctype =
        format!("<!DOCTYPE pkgmetadata [<!ENTITY e0 'ha'>{entities}<!ENTITY pipe SYSTEM 'pipe'>]>");
    let bomb = format!(
        "{}\n{doctype}\n<pkgmetadata>\n\t<herd>&e39;</herd>\n\t<longdescription>&pipe;</longdescription>\n</pkgmetadata>\n",
        PROLOG.lines().next().unwrap()
    );
    sandbox
        .write(DEMO, &bomb)
        .shell("mkfifo pipe app-misc/demo/pipe")
        .exits(0);
    capped(&sandbox, "--write --unmapped-herds drop --unsafe-fixes")
        .exits(1)
        .prints("forbids external entities");
    assert_eq!(sandbox.read(DEMO), bomb);
}

#[test]
fn one_line_of_megabytes_is_handled() {
    let sandbox = Sandbox::new();
    let many = |count: usize, item: &dyn Fn(usize) -> String| {
        sample(0..count).map(item).collect::<String>()
    };
    sandbox.write(
        "a/flags/metadata.xml",
        package(&many(40_000, &|number| {
            format!("<flag name='f{number}'>F</flag> <!-- c -->")
        })),
    );
    sandbox.write(
        "a/herds/metadata.xml",
        package(&many(40_000, &|_| "<herd>x11</herd> ".into())),
    );
    sandbox.write(
        "a/attributes/metadata.xml",
        package(&format!(
            "<use {}/>",
            many(40_000, &|number| format!("a{number}='' "))
        )),
    );
    sandbox.write(
        "a/text/metadata.xml",
        package(&format!(
            "<longdescription>{}</longdescription>",
            many(300_000, &|_| "word &amp; ".into())
        )),
    );
    sandbox.write(
        MASK,
        format!(
            "# Ada Quill <ada@example.org> (2024-03-09)\n# {}\na/b\n",
            many(70_000, &|_| "see bug 123456, ".into())
        ),
    );
    for mode in ["--check --diff", "--write"] {
        capped(&sandbox, mode).exits(1);
    }
    assert_eq!(capped(&sandbox, "").exits(1).out, "");
}

#[test]
fn fifos_and_link_loops_do_not_hang_it() {
    let sandbox = Sandbox::new();
    sandbox.add_untidy("a/b").add_untidy("a/manifest");
    sandbox.shell("mkdir a/fifo a/loop a/dir a/dir/metadata.xml && rm a/manifest/Manifest && mkfifo a/fifo/metadata.xml a/manifest/Manifest profiles/package.mask").exits(0);
    sandbox.shell("ln -s metadata.xml a/loop/ && ln -s . a/self && ln -s .. profiles/up && ln -s loop loop").exits(0);
    capped(&sandbox, "--write")
        .exits(0)
        .says("Changed 2 of 3 files")
        .says("not a regular file");
    for facts in ["metadata/projects.xml", "metadata/glepfix.toml"] {
        sandbox.shell(&format!("mkfifo {facts}")).exits(0);
        capped(&sandbox, "--check")
            .exits(2)
            .says(&format!("{facts}: this is not a regular file"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf8_is_fixed_and_shown() {
    let sandbox = Sandbox::new();
    let path = OsStr::from_bytes(b"a/caf\xe9/metadata.xml");
    sandbox.write(path, package(HERD)).put_into_git();
    capped(&sandbox, "--check")
        .exits(1)
        .prints(r"a/caf\xe9/metadata.xml:4:2");
    sandbox.apply(&sandbox.run("").exits(0).bytes);
    assert_eq!(
        std::fs::read_to_string(sandbox.root.join(path)).unwrap(),
        package(PYTHON)
    );
    sandbox.run("--commit").exits(0);
    assert_eq!(
        sandbox.summaries(),
        [r"a/caf\xe9: convert herds to maintainers"]
    );
}

#[test]
fn a_flood_of_ampersands_is_summed_up_and_still_fixed() {
    let sandbox = Sandbox::new();
    let file = |text: &str| {
        package(&format!(
            "{ANN}\n<longdescription>{}</longdescription>",
            text.repeat(200_000)
        ))
    };
    assert_eq!(
        capped(sandbox.write(DEMO, file("&")), "--check")
            .exits(1)
            .out
            .lines()
            .count(),
        1000
    );
    capped(&sandbox, "--write --unsafe-fixes").exits(0);
    assert!(sandbox.read(DEMO) == file("&amp;"));
}

#[test]
fn bare_names_are_found_however_many_are_asked_for() {
    let sandbox = Sandbox::new();
    let file = |last: &str| {
        package(&format!(
            "{ANN}\n<longdescription>{}<pkg>{last}</pkg></longdescription>",
            (0..100)
                .map(|number| format!("<pkg>a/gone{number}</pkg> "))
                .collect::<String>()
        ))
    };
    capped(sandbox.write(DEMO, file("ffmpeg")), "--write").exits(0);
    assert_eq!(sandbox.read(DEMO), file("media-video/ffmpeg"));
}

/// The tests run an unoptimised program, for which half the size is as hard.
fn tested_size(shape: &shapes::Shape) -> usize {
    shape.size / if is_thorough() { 2 } else { 30 }
}

#[test]
fn no_shape_hangs_or_runs_out_of_memory() {
    for shape in shapes::SHAPES {
        let sandbox = Sandbox::new();
        for (path, content) in (shape.files)(tested_size(shape)) {
            sandbox.write(path, content);
        }
        println!("{}", shape.name);
        let arguments = shape
            .arguments_for(tested_size(shape))
            .replace('<', "\\<")
            .replace('>', "\\>");
        capped(&sandbox, &format!("{arguments} --write"))
            .does_its_job()
            .omits("[internal]");
    }
}

#[test]
fn no_shape_of_a_change_hangs_or_runs_out_of_memory() {
    for shapes::ChangeShape { staged, committed } in shapes::CHANGE_SHAPES {
        let sandbox = Sandbox::new();
        let write = |files: Vec<(String, String)>| {
            for (path, content) in files {
                sandbox.write(path, content);
            }
        };
        write(committed(tested_size(staged)));
        sandbox.put_into_git();
        write((staged.files)(tested_size(staged)));
        sandbox.git("add -A");
        println!("{}", staged.name);
        let ran = capped(&sandbox, staged.arguments)
            .does_its_job()
            .omits("[internal]");
        // Without `-v`, a review shows only its first rows.
        let least = if staged.arguments == "review" {
            0
        } else {
            tested_size(staged) / 2
        };
        assert!(ran.out.lines().count() > least);
    }
}

#[test]
fn a_flood_of_findings_in_a_mask_is_listed_and_fixed() {
    let sandbox = Sandbox::new();
    let mask = |line: &str| format!("# Why.\n{}a/b\n", line.repeat(12_000));
    sandbox.write(MASK, mask("#x \n"));
    let ran = capped(&sandbox, "--check --select mask-layout").exits(1);
    assert_eq!(ran.out.lines().count(), 2 * 12_000);
    capped(&sandbox, "--write").exits(0);
    assert!(sandbox.read(MASK) == mask("# x\n"));
}

#[test]
fn a_line_beyond_the_limit_on_findings_is_refused_and_kept() {
    let sandbox = Sandbox::new();
    let mask = format!("# {}\na/b\n", "bug 123456 x ".repeat(500_001));
    sandbox.write(MASK, mask.as_str());
    capped(&sandbox, "--write --select mask-bugs")
        .exits(1)
        .prints("limit of 500000 findings");
    assert!(sandbox.read(MASK) == mask);
}

#[test]
fn a_mask_beyond_the_limit_on_lines_is_refused_and_kept() {
    let sandbox = Sandbox::new();
    let mask = format!("# Why.\n{}a/b\n", "#x \n".repeat(250_000));
    sandbox.write(MASK, mask.as_str());
    capped(&sandbox, "--check")
        .exits(1)
        .prints("limit of 250000 lines");
    capped(&sandbox, "--write").exits(1);
    assert!(sandbox.read(MASK) == mask);
}

#[test]
fn many_lines_and_many_large_values_fit_into_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("profiles/use.mask", "a\n".repeat(3_000_000));
    capped(&sandbox, "--check --select profile")
        .exits(1)
        .prints("limit of 250000 lines");
    for version in 0..40 {
        let code = format!(
            "SRC_URI={}\n{}",
            "a".repeat(1000),
            "SRC_URI+=$SRC_URI\n".repeat(11)
        );
        sandbox.write(format!("app-misc/demo/demo-{version}.ebuild"), code);
    }
    capped(&sandbox, "--check --select ebuild").exits(0);
}

#[test]
fn a_sister_file_past_a_limit_never_passes() {
    let sandbox = Sandbox::new();
    sandbox.write("profiles/package.use.mask", "a/b c\n".repeat(250_001));
    sandbox
        .run("--check --select use --output-format concise")
        .exits(1)
        .prints("error[");
}

#[test]
fn a_huge_binary_file_of_another_package_stops_no_move() {
    let sandbox = Sandbox::new();
    let path = "a/other/files/firmware.bin";
    sandbox.write(path, "");
    sandbox.shell(&format!("truncate -s 70M {path}")).exits(0);
    for command in ["move app-misc/demo app-misc/shiny", "remove app-misc/demo"] {
        sandbox.run(command).exits(0).omits(path);
    }
}
