use super::site::Site;
use crate::publish::output::{folders_above, is_owned};

#[test]
fn atomgen_owns_only_the_atom_files_of_its_folders() {
    assert!(is_owned("entries/2024/a.atom") && is_owned("feeds/tag/a.atom"));
    for path in [
        "entries/a.html",
        "feed.atom",
        "feeds/a.atom",
        "entries.atom",
    ] {
        assert!(!is_owned(path), "{path}");
    }
}

#[test]
fn the_folders_above_a_path_go_outwards() {
    assert_eq!(Vec::from_iter(folders_above("a/b/c")), ["a/b", "a"]);
    assert_eq!(folders_above("a").count(), 0);
}

#[test]
fn each_file_is_written_kept_or_removed() {
    let site = Site::with(&[
        "entries/b.atom",
        "entries/z.atom",
        "entries/y.atom",
        "b.xml",
    ]);
    site.put("entries/same.atom", "new");
    site.put("entries/a.atom", "newer");
    let wanted = [
        "entries/same.atom",
        "entries/b.atom",
        "entries/a.atom",
        "a.xml",
    ];
    let changes = site.build(&wanted, "new");
    assert_eq!(
        changes.written,
        ["a.xml", "entries/a.atom", "entries/b.atom"]
    );
    assert_eq!(changes.unchanged, ["entries/same.atom"]);
    assert_eq!(changes.removed, ["entries/y.atom", "entries/z.atom"]);
}

#[test]
fn a_check_forgives_crlf_throughout_and_a_build_does_not() {
    let site = Site::with(&[]);
    for (on_disk, wanted, is_current) in [
        ("a\nb\n", "a\nb\n", true),
        ("abc", "abc", true),
        ("a\r\nb\r\n", "a\nb\n", true),
        ("a\r\nb\n", "a\nb\n", false),
        ("a\r\nc\r\n", "a\nb\n", false),
        ("a\r\nb\r\n\r", "a\nb\n", false),
    ] {
        site.put("feed.atom", on_disk);
        let mut output = site.check();
        output
            .put_feed("feed.atom".into(), wanted.as_bytes())
            .unwrap();
        assert_eq!(
            output.changes().written.is_empty(),
            is_current,
            "{on_disk:?}"
        );
    }
    site.put("feed.atom", "a\r\n");
    assert_eq!(site.build(&["feed.atom"], "a\n").written, ["feed.atom"]);
}

#[test]
fn a_check_changes_nothing() {
    let site = Site::with(&["entries/a.atom", "atomgen-1.tmp"]);
    let mut output = site.check();
    output.put("feed.atom".into(), b"new").unwrap();
    let changes = output.changes();
    output
        .commit(&changes, || panic!("the lock was written"))
        .unwrap();
    assert_eq!((changes.written.len(), changes.removed.len()), (1, 1));
    assert_eq!(site.listing(), ["atomgen-1.tmp=old", "entries/a.atom=old"]);
}

#[test]
fn the_current_file_is_read_up_to_a_length() {
    let site = Site::with(&["folder/file"]);
    site.put("feed.atom", "old");
    site.put("entries/a.atom", "old");
    let output = site.check();
    for path in ["feed.atom", "entries/a.atom"] {
        assert_eq!(output.current(path, 3).unwrap().unwrap(), b"old");
        assert_eq!(output.current(path, 2).unwrap(), None);
    }
    assert_eq!(output.current("missing.xml", 3).unwrap(), None);
    // The survey answers for owned files, which spares a first build a call for each post.
    site.put("entries/late.atom", "old");
    assert_eq!(output.current("entries/late.atom", 3).unwrap(), None);
    let fault = output.current("folder", 3).unwrap_err();
    assert_eq!(fault.file(), Some("public/folder"));
    assert_eq!(output.display("a/b"), "public/a/b");
}

#[test]
fn loose_files_are_those_outside_the_owned_folders() {
    let site = Site::with(&[]);
    let output = site.check();
    output.put("a.xml".into(), b"new").unwrap();
    output.put("entries/a.atom".into(), b"new").unwrap();
    output.keep("b.xml".into());
    assert_eq!(output.loose_files(), ["a.xml", "b.xml"]);
}

#[test]
fn a_loose_file_is_removed_only_if_its_start_shows_it_to_be_ours() {
    let site = Site::with(&["theirs.xml", "folder/file"]);
    site.put("ours.xml", "mark");
    site.put("late.xml", &format!("{}mark", " ".repeat(5000)));
    let mut output = site.check();
    for path in ["ours.xml", "theirs.xml", "late.xml", "folder", "gone.xml"] {
        output
            .remove_if(path, |start| start.contains("mark"))
            .unwrap();
    }
    assert!(output.removes("ours.xml") && !output.removes("theirs.xml"));
    let changes = output.changes();
    assert_eq!(changes.removed, ["ours.xml"]);
    assert_eq!(changes.already_gone, ["gone.xml"]);
}

#[test]
fn a_name_that_the_disk_decomposed_is_the_same_file() {
    let (composed, decomposed) = ("entries/\u{e9}.atom", "entries/e\u{301}.atom");
    let site = Site::with(&[decomposed]);
    let mut output = site.check();
    output.keep(composed.into());
    assert!(output.changes().removed.is_empty());
    assert_eq!(site.build(&[], "").removed, [decomposed]);
    assert!(site.listing().is_empty());
}
