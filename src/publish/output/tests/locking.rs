use std::fs::{self, File, TryLockError};

use super::site::Site;
use crate::publish::output::WriteLock;

#[test]
fn the_file_that_every_version_locks_is_held_until_the_build_ends() {
    let site = Site::with(&[]);
    let lock = site.lock();
    let other = File::open(site.files.on_disk(".atomgen/turn")).unwrap();
    assert!(matches!(other.try_lock(), Err(TryLockError::WouldBlock)));
    drop(lock);
    other.lock().unwrap();
}

#[test]
fn the_temporary_folder_is_emptied_before_and_after() {
    let site = Site::with(&[]);
    let temporary = site.files.on_disk(".atomgen/tmp");
    fs::create_dir_all(temporary.join("left")).unwrap();
    let lock = site.lock();
    assert_eq!(lock.temporary(), temporary);
    assert!(!temporary.exists());
    fs::create_dir_all(temporary.join("own")).unwrap();
    drop(lock);
    assert!(!temporary.exists());
}

#[test]
fn a_scratch_folder_that_cannot_be_locked_or_cleared_is_an_error() {
    let failure = |site: &Site| WriteLock::acquire(&site.files).err().unwrap();
    let site = Site::with(&[]);
    fs::write(site.files.scratch().unwrap().join("tmp"), "").unwrap();
    assert!(failure(&site).message().starts_with("cannot clear"));
    let site = Site::with(&[]);
    fs::create_dir(site.files.scratch().unwrap().join("turn")).unwrap();
    assert!(failure(&site).message().starts_with("cannot lock"));
}

#[test]
fn a_file_is_replaced_durably_or_named_in_the_error() {
    let site = Site::with(&["a"]);
    let lock = site.lock();
    lock.replace_durably(&site.at("a"), "a", b"new").unwrap();
    assert_eq!(site.listing(), ["a=new"]);
    let outcome = lock.replace_durably(&site.at("missing/b"), "b", b"new");
    assert_eq!(outcome.unwrap_err().file(), Some("b"));
}
