//! A wrong first guess gets the right command.

use crate::support::*;

#[test]
fn each_guess_is_refused_with_the_right_command() {
    let sandbox = Sandbox::new();
    sandbox.put_into_git();
    for (guess, advice) in [
        (
            "maintainer remove ada@example.org",
            "`glepfix maintainer drop`",
        ),
        ("flag rm gui", "`glepfix flag drop`"),
        (
            "mask =app-misc/demo-1.0",
            "`glepfix mask add '=app-misc/demo-1.0' --reason TEXT`",
        ),
        ("mask -r 30 app-misc/demo", "--removal DAYS"),
        ("--unsafe-fixes pkg-ref,herd", "--unsafe-fixes=pkg-ref,herd"),
        ("--check herd", "--select herd"),
        ("--commits", "--since REV"),
        ("use add gui Text", "`glepfix flag`"),
        (
            "maintainer add app-misc/demo bo@example.org",
            "the address first",
        ),
        ("review HEAD", "--since HEAD"),
        ("review HEAD..main", "--since HEAD --until main"),
        ("review app-misc/dmeo", "did you mean app-misc/demo?"),
        ("--check app-misc/dmeo", "did you mean app-misc/demo?"),
        (
            "flag add gui Text dev-libs/demo",
            "did you mean app-misc/demo?",
        ),
    ] {
        sandbox.run(guess).exits(2).says(advice);
    }
}

#[test]
fn the_file_that_mask_drop_advises_can_be_pasted() {
    let sandbox = Sandbox::new();
    sandbox.write("profiles/my laptop/package.mask", "app-misc/demo\n");
    sandbox
        .shell("cd app-misc/demo && glepfix mask drop app-misc/demo")
        .exits(2)
        .says("--file '../../profiles/my laptop/package.mask'");
}
