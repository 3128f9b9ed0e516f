//! Faults that only an injected rule or store can cause.

use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use super::{Plan, Request, Workspace};
use crate::engine::test_rules::PANICS;
use crate::engine::{Origin, View};
use crate::files::walk::{Depth, Walk};
use crate::git::blob::FileMode;
use crate::parallel::Progress;
use crate::rules::metadata::xml_layout;
use crate::settings::{Choices, UnsafeFixes};
use crate::store::{DirectoryEntry, Disk, FileContent, Links, Store};

const REQUEST: Request = Request {
    view: View::Result,
    keeps_steps: false,
    keeps_manifests: true,
    with_excerpts: false,
    progress: Progress::Hidden,
};

/// A repository with two unformatted `metadata.xml` files, in `a/bad` and `a/good`. The first contains `bad_text`.
fn open(directory: &Path, bad_text: &str, store: &Arc<dyn Store>) -> Workspace {
    let package =
        |text| format!("<pkgmetadata ><longdescription>{text}</longdescription></pkgmetadata>");
    for (path, content) in [
        ("profiles/repo_name", "gentoo".into()),
        ("a/bad/metadata.xml", package(bad_text)),
        ("a/good/metadata.xml", package("Fine")),
        ("b/broken/broken-1.ebuild", String::new()),
    ] {
        let path = directory.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let choices = Choices {
        unsafe_fixes: Some(UnsafeFixes::All),
        ..Choices::default()
    };
    Workspace::open(Walk::of(&[directory.into()], Depth::Files), &choices, store).unwrap()
}

#[track_caller]
fn assert_only_the_bad_file_fails(workspace: &Workspace, origin: Origin, cause: &str) {
    let plan = Plan::new(workspace, None, REQUEST).unwrap();
    let changed: Vec<&Path> = plan.series.iter().map(super::Series::path).collect();
    assert_eq!(changed, [Path::new("a/good/metadata.xml")]);
    let [error] = &plan.report.diagnostics[..] else {
        panic!("{:?}", plan.report.diagnostics)
    };
    assert_eq!(&*error.at.path, Path::new("a/bad/metadata.xml"));
    assert_eq!(error.origin, origin);
    assert!(error.message.problem.contains(cause), "{}", error.message);
}

#[test]
fn a_panic_stops_no_other_file() {
    let directory = tempfile::tempdir().unwrap();
    let store: Arc<dyn Store> = Arc::new(Disk);
    let mut workspace = open(directory.path(), "boom", &store);
    workspace.repos[0].settings.rules = [&PANICS, &xml_layout::RULE].into_iter().collect();
    assert_only_the_bad_file_fails(&workspace, Origin::Internal, "it went boom");
}

/// A disk on which `b/broken` cannot be listed.
struct FailingDisk;

impl Store for FailingDisk {
    fn read(&self, path: &Path, limit: usize, links: Links) -> io::Result<FileContent> {
        Disk.read(path, limit, links)
    }

    fn mode(&self, path: &Path) -> io::Result<Option<FileMode>> {
        Disk.mode(path)
    }

    fn read_link(&self, path: &Path) -> io::Result<Vec<u8>> {
        Disk.read_link(path)
    }

    fn list(&self, directory: &Path) -> io::Result<Vec<DirectoryEntry>> {
        if directory.ends_with("b/broken") {
            return Err(io::Error::other("bad sector"));
        }
        Disk.list(directory)
    }

    fn existing(&self, directory: &Path, paths: Vec<String>) -> io::Result<Vec<String>> {
        Disk.existing(directory, paths)
    }

    fn is_complete(&self, _: &Path) -> bool {
        true
    }
}

#[test]
fn a_failed_read_is_never_taken_for_a_missing_package() {
    for reference in ["<pkg>b/broken</pkg>", "<pkg>broken</pkg>", "<cat>b</cat>"] {
        let directory = tempfile::tempdir().unwrap();
        let store: Arc<dyn Store> = Arc::new(FailingDisk);
        let workspace = open(directory.path(), reference, &store);
        assert_only_the_bad_file_fails(&workspace, Origin::Io, "b/broken: bad sector");
    }
}
