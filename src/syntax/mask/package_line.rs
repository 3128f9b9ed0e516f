//! Checks a package line against the atom syntax that the profile's EAPI and `profile-formats` allow.

use super::Line;
use crate::messages::Message;
use crate::syntax::atom::{Atom, AtomError, Operator, is_category_name, is_flag_name};
use crate::syntax::version::is_digits;

/// What each line of a file under `profiles/` is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineForm {
    Specification,
    /// An atom, optionally after a `*`.
    SystemSet,
    SpecificationAndFlags,
    SpecificationAndKeywords,
    Flag,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct ProfileSyntax {
    /// `None` if the EAPI is not known, or is no number.
    pub eapi: Option<u32>,
    pub allows_repository: bool,
    pub allows_build_id: bool,
    /// Whether `package.mask` and its sister files may be directories.
    pub allows_directories: bool,
}

impl ProfileSyntax {
    /// The syntax of a file outside any repository.
    pub(crate) const UNKNOWN: Self = Self {
        eapi: None,
        allows_repository: false,
        allows_build_id: false,
        allows_directories: true,
    };

    /// Says why a package manager would skip the line.
    pub(crate) fn check(self, line: &str) -> Result<(), Message> {
        let mut text = line.strip_prefix('-').unwrap_or(line).to_owned();
        if self.allows_repository {
            remove_repository(&mut text);
        }
        if self.allows_build_id {
            remove_build_id(&mut text);
        }
        let atom = match Atom::parse_strictly(&text) {
            Ok(atom) => atom,
            Err(error @ AtomError::Repository) => {
                let help = "add `profile-repo-deps` to `profile-formats` in layout.conf, or drop the \
                    `::repository` part to match the package in every repository";
                return Err(error.message(line).help(help));
            }
            Err(error) => return Err(error.message(line)),
        };
        if let Some(eapi) = self.eapi
            && let Some(Feature { name, eapi: needed }) = newest_feature(&atom)
            && eapi < needed
        {
            let problem = format!("EAPI {eapi} does not support {name}, so Portage skips `{line}`");
            return Err(Message::new(problem).help("write `5` in the `eapi` file of this profile"));
        }
        Ok(())
    }

    /// Says why Portage would skip a line of this form, or a word of it.
    pub(crate) fn check_line(self, line: &Line, form: LineForm) -> Result<(), Message> {
        let content = line.content;
        let has_more_words = line.words().next().is_some();
        match form {
            LineForm::Flag if has_more_words => Err(Message::new(format!(
                "`{content}` is not a single USE flag"
            ))
            .help("put each flag on its own line, and start comments with `#`")),
            LineForm::Flag => check_flag(content.split_whitespace().next().unwrap_or_default()),
            LineForm::Specification | LineForm::SystemSet if has_more_words => {
                Err(Message::new(format!("`{content}` is not a single atom"))
                    .help("put each atom on its own line, and start comments with `#`"))
            }
            // `-*` drops all lines of the parent profiles.
            LineForm::SystemSet if content == "-*" => Ok(()),
            LineForm::Specification | LineForm::SystemSet => self.check(line.subject()),
            _ if line.is_negated() => Err(Message::new(format!(
                "Portage skips `{content}`, because this file does not allow a `-` before the atom"
            ))
            .help("put the `-` before each flag or keyword that you want to undo")),
            _ if line.subject().contains('[') => Err(Message::new(format!(
                "Portage skips `{content}`, because this file does not allow USE dependencies"
            ))
            .help("drop the `[...]` part")),
            LineForm::SpecificationAndKeywords => self.check(line.subject()),
            LineForm::SpecificationAndFlags => {
                self.check(line.subject())?;
                line.words().try_for_each(|word| check_flag(word.text))
            }
        }
    }
}

fn check_flag(word: &str) -> Result<(), Message> {
    if is_flag_name(word.strip_prefix('-').unwrap_or(word)) {
        return Ok(());
    }
    Err(Message::new(format!(
        "`{word}` is not a valid USE flag, so Portage skips it"
    ))
    .help("use only letters, digits and `+_@-`, with an optional `-` in front"))
}

struct Feature {
    name: &'static str,
    /// The first EAPI that has the feature.
    eapi: u32,
}

fn newest_feature(atom: &Atom) -> Option<Feature> {
    let slot = atom.slot.unwrap_or_default();
    let flags = atom.flags.unwrap_or_default();
    let (name, eapi) = if slot.contains(['/', '=', '*']) {
        ("subslots or slot operators", 5)
    } else if flags.contains('(') {
        ("defaults for USE flags", 4)
    } else if !flags.is_empty() {
        ("USE dependencies", 2)
    } else if !slot.is_empty() {
        ("slots", 1)
    } else {
        return None;
    };
    Some(Feature { name, eapi })
}

/// Takes `::name` out, if it is well-formed.
fn remove_repository(text: &mut String) {
    let end = text.find('[').unwrap_or(text.len());
    if let Some((before, name)) = text[..end].split_once("::")
        && is_category_name(name)
    {
        text.replace_range(before.len()..end, "");
    }
}

/// Takes the `-3` out of `=a/b-1.2-3`.
fn remove_build_id(text: &mut String) {
    let end = text.find([':', '[']).unwrap_or(text.len());
    if let Some((before, id)) = text[..end].rsplit_once('-')
        && is_digits(id)
        && Atom::parse(before).is_ok_and(|atom| atom.operator == Some(Operator::Equal))
    {
        text.replace_range(before.len()..end, "");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_feature_needs_its_eapi_or_format() {
        let of_eapi = |eapi| ProfileSyntax {
            eapi: Some(eapi),
            ..ProfileSyntax::UNKNOWN
        };
        for (line, first) in [
            ("-a/b:2", 1),
            ("a/b[x]", 2),
            ("a/b[x(+)]", 4),
            ("a/b:2/3", 5),
        ] {
            assert!(of_eapi(first - 1).check(line).is_err(), "{line}");
            assert_eq!(of_eapi(first).check(line), Ok(()));
        }
        let lax = ProfileSyntax {
            allows_repository: true,
            allows_build_id: true,
            ..of_eapi(5)
        };
        for line in ["a/b::gentoo", "=a/b-1-r1-3:2::gentoo[x]", "=a/b-1.2-3"] {
            assert!(of_eapi(5).check(line).is_err(), "{line}");
            assert_eq!(lax.check(line), Ok(()));
        }
        assert!(lax.check("a/b::").is_err() && lax.check(">=a/b-1.2-3").is_err());
    }
}
