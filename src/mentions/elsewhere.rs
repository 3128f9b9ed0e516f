//! Finds a package or an e-mail address in files other than those that a command has looked at.

use std::io;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use bstr::ByteSlice;
use foldhash::HashSet;
use regex::bytes::Regex;

use super::reading;
use crate::files::search;
use crate::files::target::Target;
use crate::files::tree::TreeKind;
use crate::messages::{listed, printable};
use crate::plan::{RepoContext, Workspace};
use crate::store::FileContent;
use crate::store::walk::files_below;
use crate::syntax::mask::{Line, LineKind};

/// The masks and sister files of a repository, sorted by path.
pub(crate) fn profile_files(repo: &RepoContext) -> io::Result<Vec<Target>> {
    if repo.tree.kind == TreeKind::LoneFiles {
        return Ok(Vec::new());
    }
    let paths = files_below(
        &*repo.store,
        &repo.tree.root,
        Path::new("profiles"),
        &|_| false,
    )?;
    let mut targets: Vec<Target> = paths.into_iter().filter_map(Target::if_ours).collect();
    targets.retain(|target| {
        target.kind.line_form().is_some() && !repo.settings.excludes(&target.path)
    });
    Ok(targets)
}

/// Calls `visit` with each package line of a profile file and its number. Skips a file that does not contain `word`.
pub(crate) fn for_each_line(
    repo: &RepoContext,
    target: &Target,
    word: &str,
    visit: &mut dyn FnMut(usize, &Line),
) -> Result<()> {
    let content = reading::read(repo, target).map_err(|error| anyhow!(error.as_refusal()))?;
    let FileContent::Bytes(bytes) = content else {
        return Ok(());
    };
    let text = bytes.to_str_lossy();
    // In UTF-16, every other byte of the word is a NUL.
    if !text.replace('\0', "").contains(word) {
        return Ok(());
    }
    match target.kind.parse_profile_file(&text) {
        Ok(file) => {
            for (number, line) in (1..).zip(&file.lines) {
                if line.kind == LineKind::Package {
                    visit(number, line);
                }
            }
        }
        Err(error) => bail!(
            "{} contains `{word}`, but cannot be parsed: {}",
            printable::path(&repo.shown(&target.path)),
            error.message
        ),
    }
    Ok(())
}

/// A note on the other masks and sister files that list one of `names`, which are packages or atoms.
pub(crate) fn other_files(workspace: &Workspace, names: &[String]) -> Option<String> {
    let repo = workspace.repos.first().filter(|_| !names.is_empty())?;
    let wanted: HashSet<&str> = names.iter().map(String::as_str).collect();
    let names_one = |line: &Line| {
        wanted.contains(line.subject()) || line.package().is_some_and(|name| wanted.contains(name))
    };
    let mut options = Vec::new();
    // The result is only advice, so read errors are ignored.
    for target in profile_files(repo).unwrap_or_default() {
        let mut has_one = false;
        let _ = for_each_line(repo, &target, "", &mut |_, line| has_one |= names_one(line));
        if has_one && repo.tree.targets.iter().all(|own| own.path != target.path) {
            let operand = repo.facts.operand(&target.path);
            options.push(format!(
                "--file {}",
                printable::shell_word(operand.as_ref())
            ));
        }
    }
    (!options.is_empty()).then(|| {
        format!(
            "{} is listed in another profile file; to choose the file, pass {}",
            names.join(" or "),
            listed(&options)
        )
    })
}

/// A note on the files outside the packages that contain `email`. News items and advisories are historical records,
/// and do not count.
pub(crate) fn other_places_of(repo: &RepoContext, email: &str) -> Result<Option<String>> {
    let address = Regex::new(&format!(
        r"(?i-u)(?:^|[^\w.+-]){}(?:$|[^\w.-]|\.\W)",
        regex::escape(email)
    ))?;
    let is_record =
        |path: &Path| path.starts_with("metadata/news") || path.starts_with("metadata/glsa");
    let is_searched = |top: &Path| {
        ["metadata", "eclass", "profiles"]
            .map(Path::new)
            .contains(&top)
    };
    let has_address = |path: &Path, content: &[u8]| !is_record(path) && address.is_match(content);
    let files =
        search::files_with(&*repo.store, &repo.tree.root, &is_searched, &has_address)?.files;
    let shown: Vec<String> = files
        .iter()
        .map(|path| printable::path(&repo.shown(path)))
        .collect();
    Ok((!shown.is_empty()).then(|| format!("{email} still appears in {}", listed(&shown))))
}
