//! Signs commits with the user's own program and key, as git would. A failure never falls back to
//! an unsigned commit.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{fs, io};

use anyhow::{Context, Result, bail};

use super::identity::Authoring;
use super::staging::TempDir;
use crate::git::Git;
use crate::git::program::feed_and_wait;
use crate::plan::RepoContext;

const WAY_OUT: &str = "nothing was written; check `user.signingkey`, or pass --no-gpg-sign";

/// A value of `gpg.format`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SignatureFormat {
    OpenPgp,
    X509,
    Ssh,
}

impl SignatureFormat {
    fn of(git: &Git) -> Result<Self> {
        match git.text_setting("gpg.format")?.as_deref() {
            None | Some("openpgp") => Ok(Self::OpenPgp),
            Some("x509") => Ok(Self::X509),
            Some("ssh") => Ok(Self::Ssh),
            Some(other) => {
                bail!("git's `gpg.format` is `{other}`, but must be `openpgp`, `ssh` or `x509`")
            }
        }
    }

    fn program(self, git: &Git) -> Result<OsString> {
        let (keys, default) = match self {
            // These two keys are one setting, so the one that git reads last counts.
            Self::OpenPgp => (r"^gpg\.(openpgp\.)?program$", "gpg"),
            Self::X509 => (r"^gpg\.x509\.program$", "gpgsm"),
            Self::Ssh => (r"^gpg\.ssh\.program$", "ssh-keygen"),
        };
        let Some(key) = git.keys_matching(keys)?.pop() else {
            return Ok(default.into());
        };
        Ok(git.path_setting(&key)?.unwrap_or_else(|| default.into()))
    }
}

pub(crate) struct Signer {
    program: OsString,
    arguments: Vec<OsString>,
    directory: PathBuf,
    /// ssh-keygen reads the commit from this file, which leaves standard input free to ask for a passphrase.
    input_file: Option<PathBuf>,
}

impl Signer {
    /// `None` if neither the options, git's configuration nor `layout.conf` ask for signatures.
    pub(crate) fn configured(
        git: &Git,
        repo: &RepoContext,
        authoring: &Authoring,
        temp_dir: &TempDir,
    ) -> Result<Option<Self>> {
        let is_configured =
            git.bool_setting("commit.gpgsign")? == Some(true) || repo.facts.signs_commits();
        if !repo.settings.gpg_sign.unwrap_or(is_configured) {
            return Ok(None);
        }
        let format = SignatureFormat::of(git)?;
        let mut signer = Self {
            program: format.program(git)?,
            arguments: Vec::new(),
            directory: git.top.clone(),
            input_file: None,
        };
        if format == SignatureFormat::Ssh {
            signer.arguments = ssh_arguments(git, temp_dir)?;
            signer.input_file = Some(temp_dir.path.join("commit"));
        } else {
            let key = match git.setting("user.signingkey")? {
                Some(key) if !key.is_empty() => key,
                _ => OsStr::from_bytes(authoring.committer_contact_bytes()).into(),
            };
            signer.arguments = vec!["--status-fd=2".into(), "-bsau".into(), key];
        }
        Ok(Some(signer))
    }

    /// Adds the `gpgsig` header to a commit.
    pub(crate) fn sign(&self, commit: &mut Vec<u8>) -> Result<()> {
        let name = self.program.display();
        let output = self
            .run(commit)
            .with_context(|| format!("cannot run `{name}` to sign the commit; {WAY_OUT}"))?;
        let signature = String::from_utf8_lossy(&output.stdout);
        let is_signature =
            signature.starts_with("-----BEGIN ") && signature.contains("\n-----END ");
        if !output.status.success() || !is_signature {
            let stderr = String::from_utf8_lossy(&output.stderr);
            let said = stderr.lines().rfind(|line| !line.starts_with("[GNUPG:]"));
            bail!(
                "`{name}` failed to sign the commit ({}); {WAY_OUT}",
                said.unwrap_or("it returned no signature")
            );
        }
        let lines: Vec<&str> = signature.lines().collect();
        let header = format!("gpgsig {}\n", lines.join("\n "));
        let headers_end =
            memchr::memmem::find(commit, b"\n\n").context("a commit has no message")? + 1;
        commit.splice(headers_end..headers_end, header.into_bytes());
        Ok(())
    }

    /// The signature is the output's `stdout`.
    fn run(&self, commit: &[u8]) -> io::Result<Output> {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .current_dir(&self.directory)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let Some(input) = &self.input_file else {
            return feed_and_wait(command.stdin(Stdio::piped()).spawn()?, commit);
        };
        fs::write(input, commit)?;
        let mut output = command.arg(input).stdin(Stdio::inherit()).output()?;
        let signature_file = input.with_extension("sig");
        output.stdout.clear();
        if signature_file.exists() {
            output.stdout = fs::read(&signature_file)?;
            fs::remove_file(signature_file)?;
        }
        Ok(output)
    }
}

fn ssh_arguments(git: &Git, temp_dir: &TempDir) -> Result<Vec<OsString>> {
    let key = match git.path_setting("user.signingkey")? {
        Some(key) if !key.is_empty() => key,
        _ => default_ssh_key(git)?,
    };
    let mut arguments: Vec<OsString> = ["-Y", "sign", "-n", "git", "-f"].map(Into::into).into();
    match literal_ssh_key(key.as_bytes()) {
        Some(public_key) => {
            let file = temp_dir.path.join("key.pub");
            fs::write(&file, public_key)?;
            arguments.extend([file.into(), "-U".into()]);
        }
        None => arguments.push(key),
    }
    Ok(arguments)
}

/// The public key, if `setting` is a literal key and not a path.
fn literal_ssh_key(setting: &[u8]) -> Option<&[u8]> {
    if setting.starts_with(b"ssh-") {
        Some(setting)
    } else {
        setting.strip_prefix(b"key::")
    }
}

fn default_ssh_key(git: &Git) -> Result<OsString> {
    let Some(command) = git.setting("gpg.ssh.defaultKeyCommand")? else {
        bail!("no SSH key is set for signing commits; {WAY_OUT}");
    };
    let output = Command::new("sh")
        .arg("-c")
        .arg(command)
        .current_dir(&git.top)
        .output()?;
    let first_line = output
        .stdout
        .split(|&byte| byte == b'\n')
        .next()
        .unwrap_or_default();
    if !output.status.success() || literal_ssh_key(first_line).is_none() {
        bail!("git's `gpg.ssh.defaultKeyCommand` did not return a key; {WAY_OUT}");
    }
    Ok(OsStr::from_bytes(first_line).into())
}
