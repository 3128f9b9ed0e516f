//! The author, committer, time and encoding of the commits. All are read from the `git` program.

use anyhow::{Result, bail};
use encoding_rs::Encoding;
use git2::Oid;

use crate::git::{Git, identity_settings};

pub(crate) struct Authoring {
    /// `Name <mail> SECONDS ZONE`, as in a commit's header.
    author: Vec<u8>,
    committer: Vec<u8>,
    /// `None` for UTF-8.
    encoding: Option<CommitEncoding>,
}

/// `i18n.commitEncoding`.
struct CommitEncoding {
    label: String,
    /// `None` if the label is unknown. The message is then stored as it is, as with git.
    codec: Option<&'static Encoding>,
}

impl Authoring {
    pub(crate) fn of(git: &Git) -> Result<Self> {
        let mut encoding = None;
        if let Some(label) = git.text_setting("i18n.commitEncoding")?
            && !["utf-8", "utf8"].contains(&label.to_ascii_lowercase().as_str())
        {
            // Git accepts `latin-1`, which `encoding_rs` knows only as `latin1`.
            let known_label = if label.eq_ignore_ascii_case("latin-1") {
                "latin1"
            } else {
                &label
            };
            encoding = Some(CommitEncoding {
                codec: Encoding::for_label(known_label.as_bytes()),
                label,
            });
        }
        Ok(Self {
            author: identity(git, "author")?,
            committer: identity(git, "committer")?,
            encoding,
        })
    }

    /// The committer's `Name <mail>`, as git has it.
    pub(crate) fn committer_contact_bytes(&self) -> &[u8] {
        let end = self.committer.iter().rposition(|&byte| byte == b'>');
        &self.committer[..end.map_or(0, |bracket| bracket + 1)]
    }

    /// The committer's `Name <mail>` as text, for a commit message.
    pub(crate) fn committer_contact(&self) -> String {
        let bytes = self.committer_contact_bytes();
        match self.codec() {
            Some(codec) => codec.decode_without_bom_handling(bytes).0.into(),
            None => with_stray_bytes_as_latin1(bytes),
        }
    }

    fn codec(&self) -> Option<&'static Encoding> {
        self.encoding.as_ref()?.codec
    }

    /// The content of an unsigned commit.
    pub(crate) fn commit(&self, tree: Oid, parent: Oid, message: &str) -> Vec<u8> {
        let mut commit = format!("tree {tree}\nparent {parent}\n").into_bytes();
        commit.extend(
            [
                b"author ",
                &self.author[..],
                b"\ncommitter ",
                &self.committer[..],
                b"\n",
            ]
            .concat(),
        );
        match &self.encoding {
            Some(encoding) => commit.extend(format!("encoding {}\n", encoding.label).bytes()),
            None => commit = with_stray_bytes_as_latin1(&commit).into(),
        }
        commit.push(b'\n');
        match self.codec() {
            Some(codec) => commit.extend_from_slice(&codec.encode(message).0),
            None => commit.extend(message.bytes()),
        }
        commit
    }
}

fn identity(git: &Git, role: &str) -> Result<Vec<u8>> {
    let variable = format!("GIT_{}_IDENT", role.to_ascii_uppercase());
    match git
        .command_with(identity_settings(), "var")
        .arg(variable)
        .line()
    {
        Ok(identity) => Ok(identity),
        Err(error) if error.says("identity unknown") || error.says("empty ident") => {
            bail!(
                "git does not know the name and e-mail address of the {role}; set `user.name` and \
                 `user.email` with `git config`"
            )
        }
        Err(error) => Err(error.into()),
    }
}

/// Reads each byte that is not valid UTF-8 as Latin-1, as git does in a commit that should be UTF-8.
fn with_stray_bytes_as_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}
