use std::fs;
use std::os::unix::fs::symlink;

use super::site::Site;

/// `link` leads to the folder `elsewhere`, which holds files that look like atomgen's.
fn linked(link: &str) -> Site {
    let site = Site::with(&[
        "elsewhere/a.atom",
        "elsewhere/atomgen-1.tmp",
        "elsewhere/tag/a.atom",
    ]);
    fs::create_dir_all(site.at(link).parent().unwrap()).unwrap();
    symlink(site.at("elsewhere"), site.at(link)).unwrap();
    site
}

#[test]
fn no_owned_file_is_written_swept_or_removed_through_a_link() {
    for (link, path) in [
        ("entries", "entries/b.atom"),
        ("entries/2024", "entries/2024/b.atom"),
        ("feeds", "feeds/tag/b.atom"),
        ("feeds/tag", "feeds/tag/b.atom"),
    ] {
        let site = linked(link);
        let before = site.listing();
        let fault = site.build_with(&[path], "new", || Ok(())).unwrap_err();
        assert_eq!(fault.code(), "linked-output");
        assert_eq!(fault.file(), Some(&*format!("public/{link}")));
        site.build(&[], "");
        assert_eq!(site.listing(), before);
    }
}

#[test]
fn a_link_within_the_output_stops_neither_other_folders_nor_a_feed_at_a_chosen_path() {
    let site = linked("feeds");
    site.build(&["entries/b.atom", "feeds/all.xml"], "new");
    let listing = site.listing();
    assert!(listing.contains(&"entries/b.atom=new".into()));
    assert!(listing.contains(&"elsewhere/all.xml=new".into()));
}

#[test]
fn a_link_in_the_place_of_a_former_feed_stays() {
    let site = Site::with(&["feed.atom"]);
    symlink("feed.atom", site.at("rss.xml")).unwrap();
    let output = site.check();
    output.remove_if("rss.xml", |_| true).unwrap();
    assert!(!output.removes("rss.xml"));
}

#[test]
fn a_link_in_the_place_of_the_locked_file_is_not_followed() {
    let site = Site::with(&["feed.atom"]);
    let locked = site.files.scratch().unwrap().join("turn");
    symlink(site.at("planted"), &locked).unwrap();
    let _lock = site.lock();
    assert!(!locked.is_symlink() && !site.at("planted").exists());
}
