//! Parsers for the argument values of the edit commands. Each error says what is expected.

use std::path::{Path, PathBuf};

use crate::edit::mask::RemovalDate;
use crate::files::kind::package_name;
use crate::files::locate::RepositoryPath;
use crate::messages::printable;
use crate::syntax::address::is_address;
use crate::syntax::atom::{Atom, is_flag_name, is_qualified_name};
use crate::syntax::ebuild::Identity;
use crate::syntax::maintainer::{Contact, MAINTAINER_NEEDED};
use crate::syntax::mask::bugs::linked_bugs;
use crate::syntax::mask::date::{DateReading, leading_date};
use crate::syntax::version::{Version, is_digits};
use crate::syntax::xml::text::{collapse, is_allowed};

type ValueResult<T> = Result<T, &'static str>;

fn address(text: &str) -> ValueResult<String> {
    let text = text.trim();
    if text.eq_ignore_ascii_case(MAINTAINER_NEEDED) {
        return Err(
            "maintainer-needed is not a maintainer; to orphan a package, drop its last \
             maintainer with `glepfix maintainer drop`",
        );
    }
    if text.contains(printable::is_invisible) {
        return Err("the address contains an invisible character; type the address again");
    }
    if !is_address(text) {
        return Err("this is not a valid e-mail address; write it like name@example.org");
    }
    Ok(text.into())
}

/// An address, or `Name <address>`.
pub(crate) fn contact(text: &str) -> ValueResult<Contact> {
    let Some((before, email)) = text
        .trim()
        .strip_suffix('>')
        .and_then(|rest| rest.rsplit_once('<'))
    else {
        return Ok(Contact {
            email: address(text)?,
            name: None,
        });
    };
    if before.trim().is_empty() {
        return Err(
            "this is not a valid e-mail address; write it like name@example.org, \
             or 'Ada Quill <ada@example.org>'",
        );
    }
    if before.replace(email, "").contains('@') {
        return Err("this is more than one person; run the command once for each person");
    }
    Ok(Contact {
        email: address(email)?,
        name: Some(name(before)?),
    })
}

pub(crate) fn author(text: &str) -> ValueResult<String> {
    match contact(text)? {
        Contact {
            email,
            name: Some(name),
        } if !name.contains(['<', '>']) && !name.starts_with('#') => {
            Ok(format!("{name} <{email}>"))
        }
        _ => Err("give a name and an address, like 'Ada Quill <ada@example.org>'"),
    }
}

/// Laxer than [`address`], so that a malformed address in a file can be dropped or corrected.
pub(crate) fn listed_address(text: &str) -> ValueResult<String> {
    if text.contains('@') {
        Ok(text.trim().into())
    } else {
        address(text)
    }
}

fn is_control(character: char) -> bool {
    character.is_control() || !is_allowed(character)
}

pub(crate) fn name(text: &str) -> ValueResult<String> {
    description(text).map_err(|_| "a name must not be empty or contain control characters")
}

/// Line breaks become spaces.
pub(crate) fn description(text: &str) -> ValueResult<String> {
    let text = collapse(text);
    if text.trim().is_empty() || text.contains(is_control) {
        return Err("a description must not be empty or contain control characters");
    }
    Ok(text.into())
}

/// Line breaks are kept.
pub(crate) fn reason(text: &str) -> ValueResult<String> {
    let text = text.replace("\r\n", "\n").replace('\t', " ");
    if text.trim().is_empty()
        || text.contains(|character| {
            character != '\n' && (is_control(character) || printable::is_unprintable(character))
        })
    {
        return Err("a reason must not be empty or contain control characters");
    }
    Ok(text)
}

pub(crate) fn flag(text: &str) -> ValueResult<String> {
    if is_flag_name(text) {
        Ok(text.into())
    } else {
        Err(
            "a USE flag must start with a letter or digit, and may contain only letters, digits and `+_@-`",
        )
    }
}

pub(crate) fn version(text: &str) -> ValueResult<String> {
    Version::parse(text).ok_or("this is not a valid version; write it like 1.2_rc1-r3")?;
    Ok(text.into())
}

/// The atom for a path: `cat/pkg` for a package directory, or `=cat/pkg-1.0` for an ebuild.
fn specification_at(path: &Path) -> Option<String> {
    if !path.exists() {
        return None;
    }
    let inside = RepositoryPath::of(path).ok()??.inside;
    let directory: PathBuf = inside.iter().take(2).collect();
    let package = package_name(&directory)?;
    match inside.iter().count() {
        2 if path.is_dir() => Some(package.into()),
        3 => Some(format!(
            "={package}-{}",
            Identity::of_path(&inside)?.version.as_str()
        )),
        _ => None,
    }
}

/// Laxer than [`atom`], so that a malformed line can be dropped.
#[expect(clippy::unnecessary_wraps, reason = "clap needs a Result")]
pub(crate) fn listed_atom(text: &str) -> ValueResult<String> {
    Ok(specification_at(text.as_ref()).unwrap_or_else(|| text.into()))
}

/// A USE flag or keyword. The full check comes later, when the profile file is known.
pub(crate) fn profile_word(text: &str) -> ValueResult<String> {
    if text.is_empty()
        || text.contains(|character: char| !character.is_ascii_graphic() || character == '#')
    {
        return Err("give one flag, such as `gui`; to cancel a line that sets `gui`, give `-gui`");
    }
    Ok(text.into())
}

pub(crate) fn restriction(text: &str) -> ValueResult<String> {
    match Atom::parse_strictly(text) {
        Ok(atom) if atom.version.is_some() && atom.slot.is_none() && atom.flags.is_none() => {
            Ok(text.into())
        }
        _ => Err("give the package with a version and no slot, like '>=app-misc/demo-2'"),
    }
}

/// The first operand of `maintainer add` and `set`.
#[derive(Debug, Clone)]
pub(crate) enum ContactOrPath {
    Contact(Contact),
    Path(PathBuf),
}

pub(crate) fn contact_or_path(text: &str) -> ValueResult<ContactOrPath> {
    match contact(text) {
        Err(_) if super::paths::find(Path::new(text)).is_some() => {
            Ok(ContactOrPath::Path(text.into()))
        }
        result => result.map(ContactOrPath::Contact),
    }
}

/// Checks only the rough form. The full check comes later, when the profile file's EAPI is known.
pub(crate) fn atom(text: &str) -> ValueResult<String> {
    if let Some(specification) = specification_at(text.as_ref()) {
        return Ok(specification);
    }
    let is_foreign = |character: char| !character.is_ascii_graphic() || character == '#';
    if !text.contains('/') || text.starts_with('-') || text.contains(is_foreign) {
        return Err("give one atom, such as app-misc/demo or '<app-misc/demo-1.2'");
    }
    Ok(text.into())
}

pub(crate) fn package(text: &str) -> ValueResult<String> {
    if is_qualified_name(text) {
        Ok(text.into())
    } else {
        Err("give a package name without a version, such as app-misc/demo")
    }
}

pub(crate) fn bug(text: &str) -> ValueResult<u32> {
    let digits = match linked_bugs(text)[..] {
        [number] => number.of(text),
        _ => text.strip_prefix('#').unwrap_or(text),
    };
    digits
        .parse()
        .ok()
        .filter(|&number| number > 0 && is_digits(digits))
        .ok_or("give one bug number, such as 900100, or the URL of a bug at bugs.gentoo.org")
}

pub(crate) fn removal(text: &str) -> ValueResult<RemovalDate> {
    // Eight digits are more likely a date than a number of days.
    if is_digits(text)
        && text.len() < 5
        && let Ok(count) = text.parse()
    {
        return Ok(RemovalDate::InDays(count));
    }
    match leading_date(text) {
        Some((DateReading::Day(day), _)) if day.to_string() == text => Ok(RemovalDate::On(day)),
        _ => Err("give a number of days, or a date as YYYY-MM-DD"),
    }
}
