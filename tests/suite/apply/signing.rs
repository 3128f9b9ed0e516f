//! Signed commits, with the real programs and throw-away keys.

use crate::apply::commits::assert_clean;
use crate::support::*;

fn checkout() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.add_untidy("a/b").add_untidy("a/c").put_into_git();
    sandbox
}

#[test]
fn openpgp_signatures_verify() {
    if !has_program("gpg") {
        return;
    }
    let sandbox = checkout();
    sandbox.shell("gpg -q --batch --passphrase '' --quick-gen-key 'Ada Quill <ada@example.org>' ed25519 && git config commit.gpgsign yes").exits(0);
    let ran =
        sandbox.shell("glepfix --commit && git verify-commit HEAD HEAD~; status=$?; gpgconf --kill all; exit $status");
    ran.exits(0).says("Good signature");
    assert_clean(&sandbox);
}

#[test]
fn ssh_signatures_verify() {
    if !has_program("ssh-keygen") {
        return;
    }
    for (key, command) in [
        ("'~/key'", "glepfix --commit --gpg-sign"),
        (
            "\"key::$(cat ~/key.pub)\"",
            "ssh-agent sh -c 'ssh-add ~/key && glepfix --commit --gpg-sign'",
        ),
    ] {
        let sandbox = checkout();
        sandbox
            .shell("ssh-keygen -q -t ed25519 -N '' -f ~/key && echo \"ada@example.org $(cat ~/key.pub)\" > ~/signers")
            .exits(0);
        sandbox.git(&format!("config gpg.format ssh && git config user.signingkey {key} && git config gpg.ssh.allowedSignersFile ~/signers"));
        sandbox
            .shell(&format!("{command} && git verify-commit HEAD HEAD~"))
            .exits(0)
            .says("Good \"git\" signature");
        assert_clean(&sandbox);
    }
}

pub const SIGNS: &str =
    r"printf -- '-----BEGIN PGP SIGNATURE-----\n\nAAAA\n-----END PGP SIGNATURE-----\n'";

#[test]
fn a_signer_that_fails_leaves_everything_as_it_was() {
    let second_fails =
        format!("[ -e ~/used ] && echo 'the card is gone' >&2 && exit 2; touch ~/used; {SIGNS}");
    for (body, cause) in [
        (second_fails.as_str(), "the card is gone"),
        ("exit 0", "it returned no signature"),
    ] {
        let sandbox = checkout();
        sandbox.git(&format!(
            "config gpg.program {}",
            sandbox.script("signer", body)
        ));
        sandbox
            .write(
                "metadata/layout.conf",
                "masters = gentoo\nsign-commits = true\n",
            )
            .git("commit -qam sign");
        sandbox
            .run("--commit")
            .exits(2)
            .says(cause)
            .says("--no-gpg-sign");
        assert_eq!(sandbox.summaries(), ["sign"]);
        assert_clean(&sandbox);
        sandbox.run("--commit --no-gpg-sign").exits(0);
    }
}

/// The signer runs between the plan and the write, so it can stand in for anybody who edits just
/// then.
#[test]
fn what_happens_meanwhile_is_not_lost() {
    for (meanwhile, cause, kept) in [
        (
            "echo '<!-- mine -->' >> a/c/metadata.xml",
            "changed on disk while glepfix was running",
            "grep mine a/c/metadata.xml",
        ),
        (
            "git commit -q --no-gpg-sign --allow-empty -m mine",
            "HEAD changed",
            "git log -1 --format=%s | grep mine",
        ),
    ] {
        let sandbox = checkout();
        sandbox.git(&format!(
            "config gpg.program {}",
            sandbox.script("signer", &format!("{meanwhile}; {SIGNS}"))
        ));
        // With a diff, the findings go to standard error too.
        sandbox
            .run("--commit --gpg-sign --diff")
            .exits(2)
            .says(cause);
        sandbox.shell(kept).exits(0);
        assert!(sandbox.summaries().iter().all(|summary| summary == "mine"));
    }
}
