use std::fs;

use super::site::Site;
use crate::diagnostic::Diagnostic;

const FILES: [&str; 5] = [
    "entries/2024/a.atom",
    "entries/2024/b.atom",
    "entries/2025/c.atom",
    "feed.atom",
    "notes/old/index.xml",
];

fn holding(text: &str) -> Vec<String> {
    FILES.iter().map(|path| format!("{path}={text}")).collect()
}

fn refusal() -> Result<(), Diagnostic> {
    Err(Diagnostic::error("io", "the lock cannot be written"))
}

#[test]
fn files_arrive_in_new_folders_and_in_those_that_are_there() {
    for present in [&[][..], &FILES[..1], &FILES] {
        let site = Site::with(present);
        site.build(&FILES, "new");
        assert_eq!(site.listing(), holding("new"));
    }
}

#[test]
fn a_build_without_changes_makes_no_folder_and_still_writes_the_lock() {
    let site = Site::with(&[]);
    assert!(site.build_with(&[], "", refusal).is_err());
    assert!(!site.folder.location.exists());
}

#[test]
fn removing_files_takes_the_folders_that_they_leave_empty() {
    let site = Site::with(&["entries/2024/x/a.atom", "entries/2025/b.atom"]);
    site.put("entries/2025/mine.txt", "mine");
    site.put("feeds/tag/a.atom", "old");
    site.build(&[], "");
    assert_eq!(site.listing(), ["entries/2025/mine.txt=mine"]);
}

#[test]
fn nothing_changes_if_the_lock_cannot_be_written() {
    let site = Site::with(&FILES);
    assert!(site.build_with(&FILES[1..], "new", refusal).is_err());
    assert_eq!(site.listing(), holding("old"));
}

#[test]
fn a_file_in_the_place_of_a_folder_is_found_before_the_lock_is_written() {
    let site = Site::with(&["entries"]);
    let outcome = site.build_with(&FILES, "new", || panic!("the lock was written"));
    assert_eq!(outcome.unwrap_err().file(), Some("public/entries"));
    assert_eq!(site.listing(), ["entries=old"]);
}

#[test]
fn documents_arrive_before_the_feed_and_leave_after_it() {
    let after_blocking = |blocked: &str| {
        let site = Site::with(&["a.xml", "entries/dropped.atom", "entries/kept.atom"]);
        let block = || {
            fs::remove_file(site.at(blocked)).unwrap();
            site.put(&format!("{blocked}/x"), "");
            Ok(())
        };
        let outcome = site.build_with(&["a.xml", "entries/kept.atom"], "new", block);
        assert_eq!(
            outcome.unwrap_err().file(),
            Some(&*format!("public/{blocked}"))
        );
        site.listing().join(" ")
    };
    assert_eq!(
        after_blocking("entries/kept.atom"),
        "a.xml=old entries/dropped.atom=old entries/kept.atom/x="
    );
    assert_eq!(
        after_blocking("a.xml"),
        "a.xml/x= entries/dropped.atom=old entries/kept.atom=new"
    );
    assert_eq!(
        after_blocking("entries/dropped.atom"),
        "a.xml=new entries/dropped.atom/x= entries/kept.atom=new"
    );
}

#[test]
fn only_the_temporary_files_of_a_killed_build_are_swept() {
    let strays = ["", "feeds/", "notes/", "entries/2024/"].map(|at| format!("{at}atomgen-7.tmp"));
    let others = [
        "7.tmp",
        "atomgen-7",
        "atomgen-x.tmp",
        "notes/a.xml",
        "other/atomgen-7.tmp",
    ];
    let site = Site::with(&others);
    for stray in &strays {
        site.put(stray, "half");
    }
    site.build(&["notes/a.xml"], "old");
    let mut expected = others.map(|path| format!("{path}=old")).to_vec();
    expected.extend(["entries/2024/".into(), "feeds/".into()]);
    expected.sort();
    assert_eq!(site.listing(), expected);
}

/// Shared memory is a disk of its own.
#[cfg(target_os = "linux")]
#[test]
fn files_reach_another_disk_by_copies_which_a_failure_takes_back() {
    let other = tempfile::tempdir_in("/dev/shm").unwrap();
    let mut site = Site::with(&[]);
    site.folder.location = other.path().into();
    site.put("feed.atom", "old");
    assert!(
        site.build_with(&["feed.atom", "notes/a.xml"], "new", refusal)
            .is_err()
    );
    assert_eq!(site.listing(), ["feed.atom=old"]);
    site.build(&FILES, "new");
    assert_eq!(site.listing(), holding("new"));
}

#[cfg(unix)]
#[test]
fn a_failure_on_the_disk_keeps_its_own_cause() {
    use std::io::ErrorKind;

    use crate::publish::output::disk::{create, is_on_other_disk, temporary};

    let site = Site::with(&["file"]);
    let failure = |path| create(&site.at(path), b"new").unwrap_err().kind();
    assert_eq!(failure("file"), ErrorKind::AlreadyExists);
    assert_eq!(failure("file/below"), ErrorKind::NotADirectory);

    let (stage, folder) = (site.at("scratch/stage"), &site.folder.location);
    assert!(!is_on_other_disk(&stage, folder).unwrap());
    fs::create_dir(temporary(folder, usize::MAX)).unwrap();
    let failure = is_on_other_disk(&stage, folder).unwrap_err();
    assert_eq!(failure.kind(), ErrorKind::IsADirectory);
}
