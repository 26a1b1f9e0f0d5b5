//! What a lock may hold, and what a merge leaves in it.

use crate::harness::{Blog, has, lacks};

/// A blog of one post, and the text of its lock.
fn built() -> (Blog, String) {
    let blog = Blog::new("");
    blog.post("a", "", "Text.").build();
    let lock = blog.read("atomgen.lock");
    (blog, lock)
}

fn line_of<'a>(lock: &'a str, start: &str) -> &'a str {
    lock.lines().find(|line| line.starts_with(start)).unwrap()
}

#[test]
fn a_newer_lock_asks_for_an_upgrade_whatever_its_lines_are() {
    let (blog, _) = built();
    blog.put("atomgen.lock", "anything\natomgen lock version 4\n")
        .refuse()
        .has(&["newer-lock", "version 4", "upgrade atomgen"]);
}

#[test]
fn no_line_can_name_a_file_outside_the_output_or_a_hidden_one() {
    let (blog, lock) = built();
    let paths = [
        "../a",
        "/a",
        "a//b",
        ".git/config",
        "a\\b",
        "C:a",
        "\"a\\tb\"",
    ];
    for path in paths {
        let with_file = lock.replace("\nend\n", &format!("\nfile {path}\nend\n"));
        blog.put("atomgen.lock", with_file)
            .refuse()
            .has(&["damaged-lock"]);
    }
    let documents = [
        "../a.atom",
        "abcd/a.atom",
        "20245/a.atom",
        "2024/.atom",
        "2024/_a.atom",
        "2024/../a.atom",
        "2024/a\u{2003}b.atom",
        "2024/a\u{9f}b.atom",
        "2024/a.html",
    ];
    for document in documents {
        blog.put("atomgen.lock", lock.replace("2024/a.atom", document))
            .refuse()
            .has(&["damaged-lock"]);
    }
}

#[test]
fn a_document_keeps_a_name_with_letters_of_a_later_unicode() {
    let (blog, lock) = built();
    let document = "2024/a_b-\u{378}.atom";
    blog.put("atomgen.lock", lock.replace("2024/a.atom", document))
        .build();
    has(&blog.read("atomgen.lock"), &[document]);
}

#[test]
fn a_line_with_a_word_that_no_build_writes_is_damage() {
    let (blog, lock) = built();
    let (sound, short, wrong) = ("a".repeat(64), "a".repeat(63), "g".repeat(64));
    let lines = [
        "feed tag:1 urn:x:1 borrowed".to_owned(),
        "feed tag:1 \"\" adopted".to_owned(),
        "feed tag:1 \"\\u0001\" adopted".to_owned(),
        format!("sealed a.atom {sound} {short}"),
        format!("sealed a.atom {wrong} {sound}"),
    ];
    for line in lines {
        blog.put(
            "atomgen.lock",
            lock.replace("\nend\n", &format!("\n{line}\nend\n")),
        )
        .refuse()
        .has(&["damaged-lock"]);
    }
}

#[test]
fn of_two_ids_for_the_feed_an_adopted_one_wins_and_otherwise_the_first_with_a_warning() {
    let sides = [
        ("urn:x:1", "urn:x:2", "urn:x:1", true),
        ("urn:x:1", "urn:x:1", "urn:x:1", false),
        ("urn:x:1", "urn:x:2 adopted", "urn:x:2", false),
        ("urn:x:1 adopted", "urn:x:2", "urn:x:1", false),
        ("urn:x:1 adopted", "urn:x:2 adopted", "urn:x:1", true),
    ];
    for (ours, theirs, kept, warns) in sides {
        let (blog, lock) = built();
        let both = format!("<<<<<<< a\nfeed main {ours}\n=======\nfeed main {theirs}\n>>>>>>> b");
        let merged = lock.replace(line_of(&lock, "feed main"), &both);
        let said = blog.put("atomgen.lock", merged).build();
        assert_eq!(blog.feed_at("feed.atom").id, kept);
        assert_eq!(said.text.contains("two ids for one feed"), warns);
    }
}

#[test]
fn the_base_of_a_conflict_is_no_side() {
    let (blog, lock) = built();
    let three = "<<<<<<< a\nfeed main urn:x:1\n||||||| base\nfeed main urn:x:0 adopted\n\
                 =======\nfeed main urn:x:1\n>>>>>>> b";
    let merged = lock.replace(line_of(&lock, "feed main"), three);
    blog.put("atomgen.lock", merged).build();
    lacks(&blog.read("atomgen.lock"), &["urn:x:0"]);
}

#[test]
fn of_two_ids_for_a_post_an_adopted_one_wins() {
    let (blog, lock) = built();
    let (ours, id) = (line_of(&lock, "post "), blog.entry("a").id);
    let theirs = ours.replace(&id, "urn:x:old") + " adopted";
    let both = format!("<<<<<<< a\n{ours}\n=======\n{theirs}\n>>>>>>> b");
    for text in ["Text.", "Edited."] {
        blog.put("atomgen.lock", lock.replace(ours, &both))
            .post("a", "", text)
            .build();
        assert_eq!(blog.entry("a").id, "urn:x:old");
    }
}

#[test]
fn a_feed_id_that_is_configured_later_is_warned_of_once() {
    let (blog, _) = built();
    blog.configure("[feed]\nid = 'urn:x:mine'");
    blog.build().has(&["id-changed"]);
    blog.build().lacks(&["id-changed"]);
    assert_eq!(blog.feed_at("feed.atom").id, "urn:x:mine");
}

#[test]
fn the_adopted_mark_and_odd_names_survive_the_lock() {
    let blog = Blog::new("");
    blog.post("wide\u{3000}space", "", "One.")
        .post("a b", "", "Two.")
        .build();
    let lock = blog.read("atomgen.lock");
    has(
        &lock,
        &["\"posts/wide\u{3000}space.md\"", "\"posts/a b.md\""],
    );
    let line = line_of(&lock, "post ");
    let adopted = lock.replace(line, &format!("{line} adopted"));
    blog.put("atomgen.lock", &adopted).build();
    assert_eq!(blog.read("atomgen.lock"), adopted);
}
