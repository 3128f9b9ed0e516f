//! Author and committer, from where git takes them. Unlike git, we never make one up from the host name.

use std::fmt;

use anyhow::{Result, anyhow, bail};
use git2::{Repository, Signature, Time};

use crate::repo::git::Git;

pub struct Identity {
    name: String,
    email: String,
    when: Time,
}

impl Identity {
    pub fn author(git: &Git) -> Result<Self> {
        Self::find(git, "author", Repository::author_from_env)
    }

    pub fn committer(git: &Git) -> Result<Self> {
        Self::find(git, "committer", Repository::committer_from_env)
    }

    /// libgit2 does not read `author.name` and its like, so only the date is taken from it.
    fn find(
        git: &Git,
        role: &str,
        from_libgit2: fn(&Repository) -> Result<Signature<'static>, git2::Error>,
    ) -> Result<Self> {
        let variable = |part: &str| format!("GIT_{role}_{part}").to_uppercase();
        let lookup = |part: &str| {
            std::env::var(variable(part))
                .ok()
                .or_else(|| git.setting(&format!("{role}.{part}")))
                .or_else(|| git.setting(&format!("user.{part}")))
        };
        let tidy = |text: String| {
            Some(text.replace(['<', '>', '\n'], "").trim().to_owned())
                .filter(|text| !text.is_empty())
        };
        let (Some(name), Some(email)) = (
            lookup("name").and_then(tidy),
            lookup("email")
                .or_else(|| std::env::var("EMAIL").ok())
                .and_then(tidy),
        ) else {
            bail!(
                "git has no identity for the {role}; set `user.name` and `user.email` with `git config`"
            );
        };
        let when = match std::env::var(variable("date"))
            .ok()
            .filter(|date| !date.is_empty())
        {
            Some(date) => match raw_time(&date) {
                Some(time) => time,
                None => from_libgit2(&git.repository)
                    .map_err(|error| {
                        anyhow!("cannot use {}: {}", variable("date"), error.message())
                    })?
                    .when(),
            },
            None => Signature::now(&name, &email)?.when(),
        };
        Ok(Self { name, email, when })
    }

    /// `Name <mail>`.
    pub fn contact(&self) -> String {
        format!("{} <{}>", self.name, self.email)
    }

    pub fn signature(&self) -> Result<Signature<'static>> {
        Ok(Signature::new(&self.name, &self.email, &self.when)?)
    }
}

/// Git's own form, `1700000000 +0100`, with or without a leading `@`.
fn raw_time(text: &str) -> Option<Time> {
    let (seconds, zone) = text
        .trim_start_matches('@')
        .split_once(' ')
        .or(text.strip_prefix('@').map(|seconds| (seconds, "+0000")))?;
    let offset: i32 = zone.parse().ok().filter(|_| zone.len() == 5)?;
    Some(Time::new(
        seconds.parse().ok()?,
        offset / 100 * 60 + offset % 100,
    ))
}

/// As in a commit's header.
impl fmt::Display for Identity {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let offset = self.when.offset_minutes();
        write!(
            out,
            "{} {} {}{:02}{:02}",
            self.contact(),
            self.when.seconds(),
            if offset < 0 { '-' } else { '+' },
            offset.abs() / 60,
            offset.abs() % 60
        )
    }
}
