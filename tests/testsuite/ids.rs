//! The lock, and ids that survive.

use crate::harness::{Blog, has, lacks, prose};

/// `prose(seed)` with about a sixth of it replaced.
fn edited(seed: u64) -> String {
    format!("{} {}", &prose(seed)[200..], &prose(seed + 1000)[..200])
}

#[test]
fn an_id_survives_every_change_at_once_and_the_move_is_said() {
    let blog = Blog::new("");
    blog.post("a", "", &prose(1))
        .post("b", "", &prose(2))
        .build();
    let (before, feed) = (blog.ids(), blog.feed_at("feed.atom").id);
    blog.remove("posts/a.md").post(
        "2025/z/index",
        "title: Z\ndate: 2025-01-01\nslug: other",
        &edited(1),
    );
    blog.move_to(
        "https://new.example/x/",
        "[ids]\nscheme = 'uuid'\n[feed]\npath = 'feed.atom'",
    )
    .build()
    .has(&[
        "was renamed from posts/a.md",
        "published-changed",
        "index.md:3",
    ]);
    assert_eq!(
        (
            &blog.ids()["Z"],
            &blog.ids()["b"],
            blog.feed_at("feed.atom").id
        ),
        (&before["a"], &before["b"], feed)
    );
    assert!(blog.root.join("public/entries/2024/a.atom").exists());
}

#[test]
fn text_without_spaces_is_followed_too() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..400).map(|_| random.char('一'..='龥')).collect();
    let blog = Blog::new("");
    blog.post("a", "", &text).build();
    let id = blog.entry("a").id;
    blog.remove("posts/a.md")
        .post("b", "date: 2023-01-01", &format!("新{}", &text[90..]))
        .build();
    assert_eq!(blog.entry("b").id, id);
}

#[test]
fn ids_follow_the_text_when_files_swap_names_or_a_name_is_reused() {
    let blog = Blog::new("");
    blog.post("a", "title: One", &prose(1))
        .post("b", "title: Two", &prose(2))
        .build();
    let before = blog.ids();
    blog.post("b", "title: One", &edited(1))
        .post("a", "title: Two", &edited(2))
        .build();
    assert_eq!(blog.ids(), before);
    blog.post("c", "title: Renamed", &edited(1))
        .post("b", "title: Fresh", &prose(3))
        .build();
    assert_eq!(blog.ids()["Renamed"], before["One"]);
    assert!(!before.values().any(|id| *id == blog.ids()["Fresh"]));
}

#[test]
fn a_file_rewritten_in_place_keeps_its_id_by_its_date_or_its_title() {
    let blog = Blog::new("");
    blog.post("a", "", &prose(1)).build();
    let id = blog.entry("a").id;
    blog.post("a", "title: New", &prose(2))
        .run(0, &["build", "--strict"]);
    assert_eq!(blog.entry("New").id, id);
    blog.post("a", "title: New\ndate: 2020-01-01", &prose(3))
        .build()
        .lacks(&["unclear-move"]);
    assert_eq!(blog.entry("New").id, id);
}

#[test]
fn unpublishing_keeps_the_id_even_from_a_copy() {
    let blog = Blog::new("");
    blog.post("a", "", &prose(1)).build();
    let id = blog.entry("a").id;
    blog.post("a", "draft: true", &prose(1))
        .post("copy", "", &prose(1))
        .build();
    blog.post("a", "title: Back\ndate: 2024-09-09", &edited(1))
        .build();
    assert!(blog.entry("Back").id == id && blog.entry("copy").id != id);
}

#[test]
fn a_new_post_never_takes_a_deleted_ones_id_or_document() {
    let blog = Blog::new("");
    blog.post("a", "", &prose(1)).build();
    let id = blog.entry("a").id;
    blog.remove("posts/a.md").build();
    blog.post("a", "title: Unrelated", &prose(2)).build();
    assert_eq!(blog.entry("Unrelated").id, format!("{id};2"));
    blog.post("restored", "title: a", &edited(1)).build();
    assert_eq!((blog.entry("a").id, blog.output().len()), (id, 4));
}

#[test]
fn a_post_made_from_the_same_template_is_not_a_move() {
    let release = |number: u64| format!("{}\n\n{}", &prose(0)[..900], &prose(number)[..300]);
    let blog = Blog::new("");
    for number in 1..=4 {
        blog.post(
            &format!("v{number}"),
            &format!("date: 2024-01-0{number}"),
            &release(number),
        );
    }
    blog.build();
    blog.remove("posts/v1.md")
        .post("v5", "date: 2024-01-05", &release(5))
        .build();
    assert_eq!(blog.entry("v5").id, "tag:blog.example,2024-01-05:posts/v5");
}

#[test]
fn an_unclear_move_warns_with_what_settles_it_either_way() {
    let blog = Blog::new("");
    blog.post("a", "title: Same", &prose(1)).build();
    let (old, new) = (blog.entry("Same").id, "tag:blog.example,2025-01-01:posts/b");
    blog.remove("posts/a.md")
        .post("b", "title: Same\ndate: 2025-01-01", &prose(2));
    blog.run(1, &["build", "--strict"]).has(&[
        "unclear-move",
        "posts/a.md",
        "`atom.id`",
        &old,
        new,
    ]);
    blog.post(
        "b",
        &format!("title: Same\ndate: 2025-01-01\natom: {{id: '{new}'}}"),
        &prose(2),
    )
    .run(1, &["build", "--check", "--strict"])
    .lacks(&["error"]);
    blog.post(
        "b",
        &format!("title: Same\ndate: 2025-01-01\natom: {{id: '{old}'}}"),
        &prose(2),
    )
    .build()
    .lacks(&["unclear"]);
    blog.post("b", "title: Same\ndate: 2025-01-01", &prose(2))
        .build();
    assert_eq!(blog.entry("Same").id, old);
}

#[test]
fn twins_of_a_vanished_post_are_in_doubt_and_only_one_gets_its_id() {
    let blog = Blog::new("");
    blog.post("a", "", &prose(1)).build();
    let id = blog.entry("a").id;
    blog.remove("posts/a.md")
        .post("b", "", &prose(1))
        .post("c", "", &prose(1))
        .build()
        .has(&["unclear-move"]);
    assert_eq!(blog.ids().values().filter(|found| **found == id).count(), 1);
}

#[test]
fn given_ids_are_compared_character_by_character() {
    let blog = Blog::new("");
    blog.post("a", "id: http://x.example/a", "")
        .post("b", "id: HTTP://x.example/a", "")
        .post("c", "", "")
        .build();
    blog.post(
        "d",
        &format!("atom: {{id: '{}'}}", blog.entry("c").id),
        "Other",
    )
    .refuse()
    .has(&["posts/d.md:2", "posts/c.md"]);
    blog.remove("posts/d.md")
        .post("c", "id: urn:x:new", "")
        .build()
        .has(&["id-changed"]);
}

#[test]
fn without_a_lock_a_post_gets_its_id_again_whatever_came_since() {
    let blog = Blog::new("");
    blog.post("z/x", "", "One").build();
    let (id, feed) = (blog.entry("z/x").id, blog.feed_at("feed.atom").id);
    blog.post("a/x", "", "Two")
        .post("older", "date: 2001-01-01", "")
        .remove("atomgen.lock")
        .build();
    assert_eq!(
        (blog.entry("z/x").id, blog.feed_at("feed.atom").id),
        (id, feed)
    );
}

#[test]
fn the_lock_has_one_sorted_line_a_post_and_none_of_their_text() {
    let blog = Blog::new("[feed]\nby = ['tag']");
    // Windows allows no quote in a file's name.
    let odd_name = if cfg!(windows) { "a b" } else { "a \"b\"" };
    blog.post("b", "title: Heading\ntags: [topic]", "Wording")
        .post(odd_name, "date: 2020-01-01", "")
        .build();
    let lock = blog.read("atomgen.lock");
    let posts: Vec<&str> = lock
        .lines()
        .filter(|line| line.starts_with("post "))
        .collect();
    assert!(posts.len() == 2 && posts.is_sorted());
    lacks(&lock, &["Heading", "topic", "Wording"]);
    blog.build().has(&["0 files written"]);
}

#[test]
fn a_damaged_or_newer_lock_is_refused() {
    let blog = Blog::new("");
    blog.post("a", "", "").build();
    let lock = blog.read("atomgen.lock");
    for (text, said) in [
        (String::new(), "damaged"),
        (lock.replace("end\n", ""), "cut off"),
        (
            lock.replace("2024/a.atom", "../../a.atom"),
            "atomgen.lock:4",
        ),
        (
            lock.replace("\nend", " archive=4000000000\nend"),
            "atomgen.lock:4",
        ),
        (
            lock.replace("version 1", "version 4")
                .replace("post ", "novel "),
            "newer atomgen",
        ),
    ] {
        blog.put("atomgen.lock", text).refuse().has(&[said]);
    }
}

/// This text must open whole in every later release. Add to it, and never change it.
#[test]
fn a_lock_of_version_1_keeps_its_ids() {
    let blog = Blog::new("[feed]\ntombstones = true\ntombstone_days = 100000\narchives = true");
    blog.put("atomgen.lock", include_str!("version-1.lock"));
    // The lock has the fingerprint of the numbers from 0 to 199, so this also holds its hashing still.
    let text: Vec<String> = (20..220)
        .map(|number| format!("w{}", number * number))
        .collect();
    blog.post("moved", "title: Edited\ndate: 2021-01-01", &text.join(" "))
        .post("with space", "", "")
        .post("back", "", "")
        .build();
    assert_eq!(
        blog.ids().into_values().collect::<Vec<_>>(),
        ["urn:old:edited", "urn:old:back", "http://old.example/?p=7"]
    );
    has(
        &blog.read("public/feed.atom"),
        &[
            "<id>http://old.example/feed</id>",
            "ref=\"urn:old:gone\" when=\"2024-06-01T00:00:00Z\"",
        ],
    );
    has(
        &blog.read("public/feeds/archive/1.atom"),
        &["urn:old:edited", "entries/2020/first.atom"],
    );
}

#[test]
fn a_tombstone_keeps_its_time_and_goes_after_a_while() {
    let blog = Blog::new("[feed]\ntombstones = true");
    blog.post("a", "", "").build();
    blog.remove("posts/a.md")
        .run(0, &["build", "--now", "2024-06-01"]);
    blog.run(0, &["build", "--check", "--now", "2024-08-29"]);
    has(
        &blog.read("public/feed.atom"),
        &[
            "ref=\"tag:blog.example,2024-03-01:posts/a\" when=\"2024-06-01T00:00:00Z\"",
            "<updated>2024-06-01",
        ],
    );
    blog.run(0, &["build", "--now", "2024-08-30"]);
    lacks(&blog.read("public/feed.atom"), &["deleted-entry"]);
}

#[test]
fn in_ci_a_lock_that_git_does_not_track_is_a_warning() {
    let mut blog = Blog::new("");
    blog.env.push(("CI", "true".into()));
    blog.git(&["init"]);
    blog.build().has(&["lock-not-committed"]);
    blog.build().has(&["lock-not-committed"]);
    blog.commit_all();
    blog.build().lacks(&["lock-not-committed"]);
}

#[test]
fn many_posts_can_move_and_change_at_once() {
    let blog = Blog::new("[feed]\nlimit = 0");
    for number in 0..300 {
        blog.post(
            &format!("old/{number}"),
            &format!("title: T{number}"),
            &prose(number),
        );
    }
    blog.build();
    let before = blog.ids();
    std::fs::remove_dir_all(blog.root.join("posts/old")).unwrap();
    for number in 0..300 {
        blog.post(
            &format!("n{number}"),
            &format!("title: U{number}\ndate: 2023-01-01"),
            &edited(number),
        );
    }
    blog.build();
    assert!(blog.ids().into_values().eq(before.into_values()));
}

#[test]
fn a_move_whose_second_half_comes_a_build_late_keeps_its_id() {
    let blog = Blog::new("");
    blog.post("a", "", &prose(1)).build();
    let id = blog.entry("a").id;
    blog.remove("posts/a.md").build();
    blog.post("unrelated", "", &prose(2))
        .post("z", "", &edited(1))
        .build();
    assert_eq!(blog.entry("z").id, id);
}

#[test]
fn an_id_under_a_dotted_yaml_key_is_refused_and_not_ignored() {
    Blog::new("")
        .post("a", "atom.id: urn:x:y", "")
        .refuse()
        .has(&["a.md:2", "atom: {id: …}"]);
}

#[test]
fn a_post_put_away_keeps_its_id_when_a_sequel_takes_its_file() {
    let blog = Blog::new("");
    blog.post("now", "title: Now", &prose(1)).build();
    let id = blog.entry("Now").id;
    blog.post("march", "title: Now", &prose(1))
        .post("now", "title: Now\ndate: 2024-06-01", &prose(2))
        .build();
    assert_eq!(
        blog.entries()
            .iter()
            .map(|entry| entry.id == id)
            .collect::<Vec<_>>(),
        [false, true]
    );
}

#[test]
fn the_next_of_a_series_does_not_take_the_id_of_one_that_was_deleted() {
    let blog = Blog::new("");
    blog.post("2023/links", "title: Links\ndate: 2023-01-01", &prose(1))
        .build();
    let id = blog.entry("Links").id;
    blog.remove("posts/2023/links.md")
        .post("2024/links", "title: Links", &prose(2))
        .build()
        .has(&["unclear-move"]);
    assert_ne!(blog.entry("Links").id, id);
}

#[test]
fn a_lock_with_an_id_that_no_build_wrote_or_without_the_feeds_is_damaged() {
    let blog = Blog::new("");
    blog.post("a", "", "").build();
    let lock = blog.read("atomgen.lock");
    for (sound, damaged) in [(" tag:", " "), (" urn:uuid:", " <"), ("\nfeed ", "\n# ")] {
        blog.put("atomgen.lock", lock.replace(sound, damaged))
            .refuse()
            .has(&["damaged-lock"]);
    }
}
