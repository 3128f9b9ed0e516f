//! Files as people really save and type them give the same result as a clean one, or a message that
//! names the cause.

use crate::support::*;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// `None` expects the clean result.
fn check(path: &str, clean: &str, variants: Vec<(Vec<u8>, Option<&str>)>) {
    let sandbox = Sandbox::new();
    sandbox
        .write(path, clean)
        .run("--write --fail-on warning")
        .exits(0);
    let expected = sandbox.read(path);
    for (variant, cause) in variants {
        let ran = sandbox
            .write(path, &variant)
            .run("--write --fail-on warning");
        let result = std::fs::read(sandbox.root.join(path)).unwrap();
        match cause {
            Some(cause) => {
                ran.exits(1).prints(cause);
                assert!(result == variant, "{}", variant.escape_ascii());
            }
            None => assert_eq!(
                (
                    String::from_utf8_lossy(&result).as_ref(),
                    ran.exits(0).status
                ),
                (expected.as_str(), Some(0)),
                "{}",
                variant.escape_ascii()
            ),
        }
    }
}

#[test]
fn xml_as_people_save_it() {
    let clean = package(&format!(
        "{HERD}\n<longdescription>\n\tCafé “au lait”\n</longdescription>"
    ));
    let marked = format!("\u{feff}{clean}");
    let declared = |label| clean.replace("UTF-8", label);
    let same = |from: &str, to: &str| (clean.replace(from, to).into(), None);
    let refused = |from: &str, to: &str, cause| (clean.replace(from, to).into(), Some(cause));
    let variants = vec![
        same("\n", "\r\n"),
        same("\n", "\r"),
        same("\n", " \t\n"),
        same("python", " PYTHON\n"),
        same("python", "python\u{a0}"),
        same("<?xml", "\u{feff}\r\n <?xml"),
        same("\"UTF-8\"", "'utf8' standalone='no' "),
        same("SYSTEM", "PUBLIC '-//Example//DTD//EN'\n"),
        (utf16(&marked, u16::to_le_bytes), None),
        (
            utf16(&marked.replace("UTF-8", "UTF-16"), u16::to_be_bytes),
            None,
        ),
        (
            encoding_rs::WINDOWS_1252
                .encode(&declared("Windows-1252"))
                .0
                .into(),
            None,
        ),
        (
            encoding_rs::WINDOWS_1252.encode(&clean).0.into(),
            Some("is not valid UTF-8"),
        ),
        (
            utf16(&clean, u16::to_le_bytes),
            Some("UTF-16 without a byte order mark"),
        ),
        (
            marked
                .chars()
                .flat_map(|character| u32::from(character).to_le_bytes())
                .collect(),
            Some("UTF-32"),
        ),
        refused("UTF-8", "ISO-8859-1", "but is in UTF-8"),
        refused("UTF-8", "Shift_JIS", "Shift_JIS"),
        refused("<?xml", "<?XML", "lower case"),
        refused("<!DOCTYPE", "<!doctype", "`<!DOCTYPE`"),
        refused("pkgmetadata>", "PkgMetadata>", "must be `<pkgmetadata>`"),
        refused(
            "<longdescription>",
            "<longdescription lang=“en”>",
            "straight quotes",
        ),
        refused("é", "&eacute;", "`&eacute;` is not declared"),
        refused("\t<herd>", "<<<<<<< HEAD\n\t<herd>", "merge conflict"),
    ];
    check(DEMO, &clean, variants);
}

#[test]
fn masks_as_people_save_them() {
    let clean = "# Zoë Ångvik <zoe@example.org> (2024-03-25)\n# Broken.\n# Removal on 2024-04-24.  Bug #900100.\n>=dev-libs/libfoo-2\n";
    let same = |from: &str, to: &str| (clean.replace(from, to).into(), None);
    let refused = |from: &str, to: &str, cause| (clean.replace(from, to).into(), Some(cause));
    let variants = vec![
        same("\n", "\r\n"),
        same("\n", "\r\r\n"),
        same("\n", "\t \n "),
        same("# ", "#\t"),
        same("# ", "#\u{a0}"),
        refused(
            "Removal on",
            "Removal\u{a0}on",
            "cannot read a removal notice",
        ),
        refused("Broken.", "See bug\u{a0}900101.", "cannot read a bug"),
        same("# Zoë", "\u{feff}#Zoë"),
        same("2024-03-25", "25th MARCH, 2024"),
        same("2024-03-25", "3/25/2024"),
        same(" <zoe", "\u{a0}<zoe"),
        same(
            "Removal on 2024-04-24.  Bug #",
            "MASKED FOR REMOVAL IN 30 DAYS, bug ",
        ),
        refused("\n", "\r", "without an LF"),
        refused("2024-03-25", "03/04/2024", "date is ambiguous"),
        refused("2024-03-25", "25 Mar 24", "not in a known format"),
        refused("-2\n", "-2\u{a0}\n", "white space"),
        (
            encoding_rs::WINDOWS_1252.encode(clean).0.into(),
            Some("not valid UTF-8"),
        ),
        (
            utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
            Some("not valid UTF-8"),
        ),
        (utf16("a/b\n", u16::to_le_bytes), Some("UTF-16")),
    ];
    check(MASK, clean, variants);
}

#[test]
fn no_fix_makes_a_file_of_mixed_encodings_look_like_utf8() {
    let sandbox = Sandbox::new();
    let text = package(&format!("{ANN}\n<!-- Änn -->\n<herd>~</herd>"));
    let mut bytes = text.replace("UTF-8", "ISO-8859-1").into_bytes();
    let tilde = bytes.iter().position(|&byte| byte == b'~').unwrap();
    bytes[tilde] = 0xe4;
    let before = sandbox.write(DEMO, bytes).files();
    sandbox
        .run("--write --select herd --unmapped-herds drop")
        .exits(1)
        .prints("the file mixes UTF-8 with its declared encoding, ISO-8859-1");
    assert_same_files(&sandbox.files(), &before, "after the write");
}

/// As in two files that were joined.
#[test]
fn no_removal_brings_a_stray_byte_order_mark_to_the_top() {
    for start in ["", "\u{feff}", "\n"] {
        for arguments in [
            "--select profile-stale --unsafe-fixes",
            "mask drop app-misc/gone",
        ] {
            let sandbox = Sandbox::new();
            let text = format!("{start}app-misc/gone\n\n\u{feff}# Broken.\napp-misc/demo\n");
            let ran = sandbox
                .write(MASK, &text)
                .run(&format!("{arguments} --write --output-format concise"));
            let line = 3 + start.matches('\n').count();
            ran.exits(1).prints(&format!(
                "{MASK}:{line}:1: error[mask-layout] there is a byte order mark here"
            ));
            assert_eq!(sandbox.read(MASK), text);
        }
    }
}

#[test]
fn an_ebuild_whose_lines_end_in_carriage_returns_is_not_passed_over() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app-misc/demo/demo-1.0.ebuild",
        "# Why.\rRDEPEND=net-libs/oldname\r",
    );
    sandbox
        .run("--check --select moved")
        .exits(1)
        .prints("LF line ends");
}

#[test]
fn a_move_or_a_removal_is_refused_with_the_cause_if_a_dependent_cannot_be_read() {
    let with_returns = |text: &str| (text.replace('\n', "\r").into_bytes(), "carriage return");
    let wide = |text: &str| {
        (
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            "UTF-16",
        )
    };
    let unmarked = |text: &str| (utf16(text, u16::to_be_bytes), "UTF-16");
    let written = "# Why.\nRDEPEND=app-misc/demo\n";
    let built = "# Why.\nNAME=demo\nRDEPEND=app-misc/${NAME}\n";
    for (path, text) in [
        ("a/user/user-1.ebuild", written),
        ("a/user/user-1.ebuild", built),
        ("eclass/user.eclass", written),
        ("eclass/user.eclass", built),
        ("profiles/base/packages", "# Why.\n*app-misc/demo\n"),
    ] {
        for (content, cause) in [with_returns(text), wide(text), unmarked(text)] {
            let sandbox = Sandbox::new();
            sandbox.write(path, content);
            for command in ["move app-misc/demo app-misc/shiny", "remove app-misc/demo"] {
                sandbox.run(command).exits(2).says(path).says(cause);
            }
        }
    }
}

#[test]
fn a_move_or_a_removal_is_refused_if_a_metadata_file_hides_the_name() {
    let text = |name: &str| {
        package(&format!(
            "<longdescription><pkg>{name}</pkg></longdescription>"
        ))
    };
    let restricted = package("<stabilize-allarches restrict='=app-misc/d&#101;mo-1'/>");
    for (content, cause) in [
        (
            text("app-misc/d&#101;mo").into_bytes(),
            "character reference",
        ),
        (restricted.into_bytes(), "character reference"),
        (utf16(&text("app-misc/demo"), u16::to_le_bytes), "UTF-16"),
    ] {
        let path = "a/user/metadata.xml";
        let sandbox = Sandbox::new();
        sandbox.write(path, content);
        for command in ["move app-misc/demo app-misc/shiny", "remove app-misc/demo"] {
            sandbox.run(command).exits(2).says(path).says(cause);
        }
        sandbox.write(path, text("app-misc/&#111;ther"));
        sandbox.run("remove app-misc/demo").exits(0);
    }
}

#[test]
fn a_removal_that_is_due_names_the_entries_that_it_cannot_take_for_last_rites() {
    for (notice, is_named) in [
        ("Removal\u{a0}on 2024-04-08.", true),
        ("Removal on 2024-04-08 unless it is fixed.", true),
        ("Removal on 2999-04-08 unless it is fixed.", false),
        ("Removed on 2024-04-08.", false),
    ] {
        let sandbox = Sandbox::new();
        let mask =
            format!("# Ada Quill <ada@example.org> (2024-03-09)\n# {notice}\napp-misc/demo\n");
        let ran = sandbox.write(MASK, mask).run("remove --due").exits(0);
        assert_eq!(ran.out, "");
        assert_eq!(
            ran.err.contains("profiles/package.mask:1"),
            is_named,
            "{notice}"
        );
    }
}

#[test]
fn a_flag_is_not_renamed_if_a_profile_file_that_has_it_cannot_be_read() {
    let lines = "# Why.\napp-misc/demo gui\n";
    for (content, cause) in [
        (lines.replace('\n', "\r").into_bytes(), "carriage return"),
        (utf16(lines, u16::to_le_bytes), "UTF-16"),
    ] {
        let sandbox = Sandbox::new();
        let flags = "<use><flag name='gui'>A</flag><flag name='doc'>B</flag></use>";
        sandbox.write(DEMO, package(flags)).write(USE_MASK, content);
        sandbox
            .run("flag rename gui qt6")
            .exits(2)
            .says(USE_MASK)
            .says(cause);
        sandbox.run("flag rename doc manual").exits(0);
    }
}
