//! Signs commits with the user's own program and key, as git would. A failure is never an unsigned commit.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};

use super::identity::Identity;
use super::locks::Workshop;
use crate::plan::Site;
use crate::repo::git::Git;

const WAY_OUT: &str = "nothing was written; check `user.signingkey`, or pass --no-gpg-sign";

pub struct Signer {
    program: OsString,
    arguments: Vec<OsString>,
    directory: PathBuf,
    /// For ssh-keygen, which takes its input from this file so that it can ask for a passphrase on the terminal.
    input_file: Option<PathBuf>,
}

impl Signer {
    /// Nothing if neither the options, git's configuration nor `layout.conf` ask for signatures.
    pub fn configured(
        git: &Git,
        site: &Site,
        committer: &Identity,
        workshop: &Workshop,
    ) -> Result<Option<Self>> {
        let by_git = git
            .setting("commit.gpgsign")
            .map(git2::Config::parse_bool)
            .transpose()
            .context("git's `commit.gpgsign` is neither true nor false")?;

        if !site
            .settings
            .gpg_sign
            .unwrap_or(by_git.unwrap_or(false) || site.facts.signs_commits())
        {
            return Ok(None);
        }
        let (format, key) = (
            git.setting("gpg.format")
                .unwrap_or_else(|| "openpgp".into()),
            git.setting("user.signingkey").filter(|key| !key.is_empty()),
        );
        let gpg_arguments = || {
            [
                "--status-fd=2".into(),
                "-bsau".into(),
                key.clone().unwrap_or_else(|| committer.contact()).into(),
            ]
            .into()
        };
        let input_file = (format == "ssh").then(|| workshop.0.join("commit"));
        let (usual, arguments) = match format.as_str() {
            "openpgp" => (
                git.setting("gpg.program").unwrap_or_else(|| "gpg".into()),
                gpg_arguments(),
            ),
            "x509" => ("gpgsm".into(), gpg_arguments()),
            "ssh" => (
                "ssh-keygen".into(),
                ssh_arguments(git, key.clone(), workshop)?,
            ),
            other => {
                bail!("git's `gpg.format` is `{other}`, but must be `openpgp`, `ssh` or `x509`")
            }
        };
        let program = expand_home(
            &git.setting(&format!("gpg.{format}.program"))
                .unwrap_or(usual),
        );
        Ok(Some(Self {
            program,
            arguments,
            directory: git.top.clone(),
            input_file,
        }))
    }

    /// The `gpgsig` header for a commit.
    pub fn header(&self, commit: &str) -> Result<String> {
        let name = self.program.display();
        let (signature, said) = self
            .run(commit)
            .with_context(|| format!("cannot run `{name}` to sign; {WAY_OUT}"))?;
        match signature
            .filter(|text| text.starts_with("-----BEGIN ") && text.contains("\n-----END "))
        {
            Some(signature) => Ok(format!(
                "gpgsig {}\n",
                signature.lines().collect::<Vec<_>>().join("\n ")
            )),
            None => bail!(
                "`{name}` failed to sign ({}); {WAY_OUT}",
                said.lines()
                    .rfind(|line| !line.starts_with("[GNUPG:]"))
                    .unwrap_or("it gave no signature")
            ),
        }
    }

    /// The signature, if the program succeeded, and its standard error.
    fn run(&self, commit: &str) -> std::io::Result<(Option<String>, String)> {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .current_dir(&self.directory)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let (output, signature) = if let Some(input) = &self.input_file {
            let result = input.with_extension("sig");
            std::fs::write(input, commit)?;
            let output = command.arg(input).stdin(Stdio::inherit()).output()?;
            let signature = std::fs::read(&result)
                .and_then(|signature| std::fs::remove_file(&result).map(|()| signature));
            (output, signature.unwrap_or_default())
        } else {
            let mut child = command.stdin(Stdio::piped()).spawn()?;
            let input = child.stdin.take();
            let mut output = std::thread::scope(|scope| {
                // A program that reads nothing has failed, which its status tells better than a broken pipe.
                scope.spawn(|| input.map(|mut input| input.write_all(commit.as_bytes())));
                child.wait_with_output()
            })?;
            let signature = std::mem::take(&mut output.stdout);
            (output, signature)
        };
        Ok((
            String::from_utf8(signature)
                .ok()
                .filter(|_| output.status.success()),
            String::from_utf8_lossy(&output.stderr).into(),
        ))
    }
}

fn ssh_arguments(git: &Git, key: Option<String>, workshop: &Workshop) -> Result<Vec<OsString>> {
    let from_command = || {
        let output = Command::new("sh")
            .arg("-c")
            .arg(git.setting("gpg.ssh.defaultKeyCommand")?)
            .output()
            .ok()?;
        Some(
            String::from_utf8(output.stdout)
                .ok()?
                .lines()
                .next()?
                .to_owned(),
        )
    };
    let key = key
        .or_else(from_command)
        .with_context(|| format!("signing with SSH needs a key; {WAY_OUT}"))?;
    let mut arguments: Vec<OsString> = ["-Y", "sign", "-n", "git", "-f"].map(Into::into).into();
    match key
        .strip_prefix("key::")
        .or(key.starts_with("ssh-").then_some(&key))
    {
        Some(public_key) => {
            let file = workshop.0.join("key.pub");
            std::fs::write(&file, public_key)?;
            arguments.extend([file.into(), "-U".into()]);
        }
        None => arguments.push(expand_home(&key)),
    }
    Ok(arguments)
}

fn expand_home(path: &str) -> OsString {
    match (path.strip_prefix("~/"), std::env::var_os("HOME")) {
        (Some(rest), Some(home)) => PathBuf::from(home).join(rest).into(),
        _ => path.into(),
    }
}
