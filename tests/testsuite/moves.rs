//! Changes that have two readings, and ids after a restoration or a revert.

use std::collections::BTreeMap;

use crate::harness::{Blog, has, lacks, prose};

/// This many percent of the text of `seed`, and then of the text of `other`.
fn blend(seed: u64, percent: usize, other: u64) -> String {
    format!(
        "{} {}",
        &prose(seed)[..percent * 12],
        &prose(other)[percent * 12..1200]
    )
}

/// The id on each line of the lock that is neither deleted nor withdrawn, by the post's name.
fn ids(blog: &Blog) -> BTreeMap<String, String> {
    let lock = blog.read("atomgen.lock");
    let is_current = |line: &&str| !line.contains(" deleted=") && !line.contains(" withdrawn=");
    let name_and_id = |line: &str| {
        let (name, rest) = line.strip_prefix("post posts/")?.split_once(".md ")?;
        Some((name.to_owned(), rest.split(' ').next()?.to_owned()))
    };
    lock.lines()
        .filter(is_current)
        .filter_map(name_and_id)
        .collect()
}

/// Builds, which must raise no doubt.
#[track_caller]
fn sure_ids(blog: &Blog) -> BTreeMap<String, String> {
    blog.build().lacks(&["unclear-move", "copied-post"]);
    ids(blog)
}

#[test]
fn a_stranger_with_the_same_bundle_file_takes_no_id() {
    let blog = Blog::new("");
    let before = sure_ids(blog.post("a/index.de", "title: Old", &prose(1)));
    blog.post("a/index.de", "title: Neu", &prose(2))
        .post("b/index.de", "title: Other", &prose(3));
    assert_eq!(sure_ids(&blog)["a/index.de"], before["a/index.de"]);
}

#[test]
fn a_renumbered_series_keeps_its_ids_even_if_its_parts_share_a_template() {
    for (shared, days) in [(0, 9), (50, 9), (98, 9), (0, 1), (50, 1), (98, 1)] {
        let blog = Blog::new("");
        let write = |parts: &[u64]| {
            for (number, part) in (1..).zip(parts) {
                let front = format!("title: Part {number}\ndate: 2024-01-0{}", part % days + 1);
                blog.post(&number.to_string(), &front, &blend(0, shared, *part));
            }
            sure_ids(&blog)
        };
        let (before, after) = (write(&[1, 2, 3, 4]), write(&[1, 9, 2, 3, 4]));
        for (old, new) in [("1", "1"), ("2", "3"), ("3", "4"), ("4", "5")] {
            assert_eq!(before[old], after[new]);
        }
    }
}

#[test]
fn a_post_that_takes_text_back_from_a_deleted_draft_stays_itself() {
    let blog = Blog::new("");
    blog.post("week-1", "date: 2024-01-01", &blend(1, 75, 2))
        .post("week-2", "date: 2024-01-08", &blend(1, 100, 1));
    let before = sure_ids(&blog);
    blog.remove("posts/week-2.md")
        .post("week-1", "date: 2024-01-01", &blend(1, 100, 1))
        .build();
    assert_eq!(ids(&blog)["week-1"], before["week-1"]);
}

#[test]
fn text_that_is_moved_over_a_post_whose_date_stays_is_asked_about() {
    for (day, asks) in [("01", true), ("08", false)] {
        let blog = Blog::new("");
        blog.post("a", "date: 2024-01-01", &prose(1))
            .post("b", "date: 2024-01-08", &prose(2));
        let before = sure_ids(&blog);
        let said = blog
            .remove("posts/b.md")
            .post("a", &format!("date: 2024-01-{day}"), &prose(2))
            .build();
        assert_eq!(ids(&blog)["a"], before["b"]);
        assert_eq!(said.text.contains(&before["a"]), asks);
    }
}

#[test]
fn another_post_at_an_old_path_is_new_and_asked_about_and_either_answer_settles_it() {
    let blog = Blog::new("");
    let old = &sure_ids(blog.post("news", "title: Out\ndate: 2023-01-01", &prose(1)))["news"];
    let (new, lock) = (
        "tag:blog.example,2024-03-01:posts/news",
        blog.read("atomgen.lock"),
    );
    blog.post("news", "title: Hiring", &prose(2)).build().has(&[
        "unclear-move",
        "post of 2023-01-01 in this file",
        old,
        new,
    ]);
    assert_eq!(ids(&blog)["news"], new);
    for answer in [old, new] {
        blog.put("atomgen.lock", &lock)
            .post(
                "news",
                &format!("title: Hiring\natom: {{id: '{answer}'}}"),
                &prose(2),
            )
            .build()
            .lacks(&["unclear-move", "id-changed"]);
        assert_eq!(ids(&blog)["news"], answer);
    }
}

#[test]
fn next_years_call_for_papers_is_new_whenever_last_years_went() {
    for (shared, title, went_earlier) in [
        (70, "Call 2024", true),
        (99, "Call 2023", true),
        (90, "Call 2024", false),
        (60, "Call 2023", false),
    ] {
        let blog = Blog::new("");
        blog.post(
            "cfp-2023",
            "title: Call 2023\ndate: 2023-03-01",
            &blend(1, 100, 1),
        );
        let before = sure_ids(&blog);
        blog.remove("posts/cfp-2023.md");
        if went_earlier {
            blog.build();
        }
        let said = blog
            .post("cfp-2024", &format!("title: {title}"), &blend(1, shared, 2))
            .build();
        assert_ne!(ids(&blog)["cfp-2024"], before["cfp-2023"], "{shared}");
        assert_eq!(said.text.contains("unclear-move"), shared != 70, "{shared}");
    }
}

#[test]
fn a_corrected_year_is_no_sequel() {
    let blog = Blog::new("");
    let before = sure_ids(blog.post("2023-a", "title: A\ndate: 2023-01-02", &prose(1)));
    blog.remove("posts/2023-a.md").post(
        "2024-a",
        "title: A\ndate: 2024-01-02",
        &(prose(1) + " More."),
    );
    assert_eq!(sure_ids(&blog)["2024-a"], before["2023-a"]);
}

#[test]
fn a_yearly_revision_in_the_same_file_keeps_its_id_and_is_asked_about() {
    let blog = Blog::new("");
    let before = sure_ids(blog.post("best", "title: Of 2023\ndate: 2023-01-01", &prose(1)));
    blog.post("best", "title: Of 2024", &blend(1, 90, 2))
        .build()
        .has(&["unclear-move"]);
    assert_eq!(ids(&blog), before);
}

#[test]
fn the_newest_of_a_weekly_series_does_not_take_the_id_of_the_oldest() {
    let blog = Blog::new("");
    let write = |day: u64| {
        let front = format!("title: Links\ndate: 2024-01-0{day}\nslug: s{day}");
        blog.post(&format!("2024-01-0{day}-links"), &front, &blend(0, 30, day))
    };
    (1..=4).for_each(|day| _ = write(day));
    let before = sure_ids(&blog);
    let after = sure_ids(write(5).remove("posts/2024-01-01-links.md"));
    assert_ne!(after["2024-01-05-links"], before["2024-01-01-links"]);
}

#[test]
fn equal_translations_keep_their_own_ids_when_they_move_together() {
    let languages: Vec<String> = ('a'..='z').map(|letter| format!("x{letter}")).collect();
    for (from, to) in [
        ("L/old", "L/new"),
        ("old.L", "new/index.L"),
        ("old/index.L", "L/posts/new"),
        ("edition-L/old", "edition-L/new"),
    ] {
        let blog = Blog::new("");
        let write = |pattern: &str| {
            for language in &languages {
                blog.post(&pattern.replace('L', language), "title: A", &prose(1));
            }
            sure_ids(&blog)
        };
        let before = write(from);
        std::fs::remove_dir_all(blog.root.join("posts")).unwrap();
        let after = write(to);
        assert!(before.values().eq(after.values()), "{from}");
    }
}

#[test]
fn a_translation_takes_no_id_from_its_original_or_from_another_translation() {
    let blog = Blog::new("");
    blog.post("a.en", "title: A", &blend(1, 100, 1))
        .post("a.de", "title: A", &prose(2));
    let before = sure_ids(&blog);
    // The original is edited just as its old text is copied to be translated.
    blog.post("a.en", "title: A", &blend(1, 80, 3))
        .post("a", "title: A", &blend(1, 100, 1));
    assert_eq!(sure_ids(&blog)["a.en"], before["a.en"]);
    blog.remove("posts/a.de.md")
        .post("a.fr", "title: A", &prose(4))
        .build();
    assert_ne!(ids(&blog)["a.fr"], before["a.de"]);
}

#[test]
fn half_a_move_is_warned_of_and_the_first_id_is_offered_when_it_is_whole() {
    let blog = Blog::new("");
    let first = &sure_ids(blog.post("a", "title: One", &prose(1)))["a"];
    blog.post("b", "title: One", &(prose(1) + " More."))
        .build()
        .has(&["copied-post", "posts/b.md", "delete posts/a.md"]);
    assert_ne!(&sure_ids(&blog)["b"], first);
    blog.remove("posts/a.md").build().has(&[
        "posts/b.md",
        "posts/a.md has left",
        "`atom.id`",
        first,
    ]);
    blog.post(
        "b",
        &format!("title: One\natom: {{id: '{first}'}}"),
        &prose(1),
    )
    .run(0, &["build", "--strict"]);
    assert_eq!(&ids(&blog)["b"], first);
}

#[test]
fn a_copy_is_named_only_if_it_is_the_same_post() {
    let (long, other_day) = (prose(1), "title: One\ndate: 2024-04-01");
    for (name, front, bodies, is_copy) in [
        ("b", "title: Two", [&*long, &long], true),
        ("b", other_day, [&long, &long], true),
        ("b", "title: One", ["Short.", "Short."], true),
        ("b", "title: Two", ["Short.", "Short."], false),
        ("b", "title: Two\ndate: 2024-04-01", [&long, &long], false),
        ("b", "title: One", [&long, &prose(2)], false),
        ("b", other_day, [&long, &format!("{long} More.")], false),
        ("a.de", "title: One", [&long, &long], false),
    ] {
        let blog = Blog::new("");
        blog.post("a", "title: One", bodies[0]).build();
        let said = blog.post(name, front, bodies[1]).build();
        assert_eq!(said.text.contains("copied-post"), is_copy, "{name} {front}");
    }
}

#[test]
fn a_build_that_drops_most_posts_warns_once() {
    for (all, dropped, warns) in [(1, 1, true), (3, 2, true), (4, 2, false), (2, 1, false)] {
        let blog = Blog::new("");
        (0..all).for_each(|number| _ = blog.post(&format!("p{number}"), "", ""));
        blog.build();
        (0..dropped).for_each(|number| _ = blog.post(&format!("p{number}"), "draft: true", ""));
        let said = format!("takes {dropped} of the {all} published posts");
        assert_eq!(blog.build().text.contains(&said), warns, "{said}");
        blog.run(0, &["build", "--strict"]);
    }
    let blog = Blog::new("");
    blog.post("sample", "", &prose(1)).build();
    blog.remove("posts/sample.md")
        .post("first", "date: 2024-04-01", &prose(2))
        .run(0, &["build", "--strict"]);
}

#[test]
fn posts_that_are_not_staged_yet_are_not_dropped() {
    let blog = Blog::new("");
    blog.git(&["init"]);
    blog.post("a", "", "")
        .post("b", "", "")
        .post("c", "", "")
        .build();
    blog.git(&["add", "atomgen.toml", "posts/a.md"]);
    blog.run(0, &["hook", "run"]).lacks(&["posts-dropped"]);
}

fn build_on(blog: &Blog, day: &str) -> String {
    blog.run(0, &["build", "--now", day]);
    blog.read("atomgen.lock")
}

#[test]
fn a_restored_post_is_newer_than_its_tombstone_from_then_on() {
    for (day, time) in [
        ("2024-06-05", "2024-06-05T00:00:00Z"),
        ("2024-06-01", "2024-06-01T00:00:01Z"),
    ] {
        let blog = Blog::new("[feed]\ntombstones = true");
        blog.post("a", "", &prose(1)).build();
        has(
            &build_on(blog.remove("posts/a.md"), "2024-06-01"),
            &["version 1"],
        );
        has(
            &build_on(blog.post("a", "", &prose(1)), day),
            &["version 2"],
        );
        blog.run(0, &["build", "--check"]);
        for document in ["public/feed.atom", "public/entries/2024/a.atom"] {
            has(&blog.read(document), &[&format!("<updated>{time}")]);
        }
        build_on(blog.remove("posts/a.md"), "2024-06-01");
        has(
            &blog.read("public/feed.atom"),
            &[&format!("when=\"{time}\"")],
        );
    }
}

#[test]
fn a_restoration_leaves_no_mark_where_no_reader_needs_one() {
    for (settings, front) in [
        ("", ""),
        ("[feed]\ntombstones = true", "updated: 2024-06-02"),
    ] {
        let blog = Blog::new(settings);
        let lock = build_on(blog.post("a", front, &prose(1)), "2024-06-03");
        build_on(blog.remove("posts/a.md"), "2024-06-01");
        assert_eq!(
            build_on(blog.post("a", front, &prose(1)), "2024-06-05"),
            lock
        );
    }
}

/// A repository with the post `first`, in which `change` was built, committed and reverted.
fn after_a_revert(settings: &str, change: impl Fn(&Blog) -> &Blog) -> Blog {
    let blog = Blog::new(settings);
    blog.git(&["init"]);
    blog.post("first", "date: 2024-01-01", &prose(9)).build();
    blog.commit_all();
    change(&blog).build();
    blog.commit_all();
    blog.git(&["revert", "--no-edit", "HEAD"]);
    blog
}

#[test]
fn an_id_that_a_reverted_commit_published_goes_to_that_post_and_to_no_other() {
    let blog = after_a_revert("", |blog| blog.post("a", "title: Early", &prose(1)));
    let published = "tag:blog.example,2024-03-01:posts/a";
    lacks(&blog.read("atomgen.lock"), &[published]);
    blog.post("a", "title: Unrelated", &prose(2))
        .post("again", "title: Early\ndate: 2024-05-01", &prose(1))
        .build()
        .has(&["posts/a.md again, which a reverted commit had published"]);
    assert_eq!(ids(&blog)["again"], published);
    assert_eq!(ids(&blog)["a"], format!("{published};2"));
    blog.post("later", "", "").build().lacks(&["reverted"]);
}

#[test]
fn with_tombstones_a_revert_deletes_and_restores_for_readers_too() {
    let settings = "[feed]\ntombstones = true";
    let blog = after_a_revert(settings, |blog| blog.post("a", "", &prose(1)));
    blog.build();
    has(
        &blog.read("public/feed.atom"),
        &["ref=\"tag:blog.example,2024-03-01:posts/a\""],
    );
    blog.run(0, &["build", "--check"]);

    let blog = after_a_revert(settings, |blog| blog.remove("posts/first.md"));
    let buried = blog.git(&["show", "HEAD~:public/feed.atom"]);
    let buried: atom_syndication::Feed = buried.parse().unwrap();
    blog.build();
    assert!(blog.entry("first").updated > buried.updated);
    blog.run(0, &["build", "--check"]);
}

#[test]
fn an_id_that_was_reverted_on_purpose_stays_away() {
    let given = "date: 2024-01-01\natom: {id: 'urn:x:wrong'}";
    let blog = after_a_revert("", |blog| blog.post("first", given, &prose(9)));
    blog.post("later", "", "").build();
    lacks(&blog.read("atomgen.lock"), &["urn:x:wrong"]);
}

#[test]
fn an_authority_and_a_date_shape_new_ids_only() {
    let blog = Blog::new("");
    let before = sure_ids(blog.post("old", "", "One"));
    for (name, settings, id) in [
        (
            "a",
            "authority = 'Me@Example.org'\ndate = 2020",
            "tag:me@example.org,2020:posts/a",
        ),
        (
            "b",
            "date = 2020-02-03",
            "tag:blog.example,2020-02-03:posts/b",
        ),
        (
            "c",
            "authority = 'example.org'",
            "tag:example.org,2024-03-01:posts/c",
        ),
        ("d", "date = '2020-02'", "tag:blog.example,2020-02:posts/d"),
    ] {
        let after = sure_ids(
            blog.configure(&format!("[ids]\n{settings}"))
                .post(name, "", ""),
        );
        assert_eq!((&after["old"], after[name].as_str()), (&before["old"], id));
    }
    for (settings, said) in [
        ("date = '2999'", "future"),
        ("date = '2024-13'", "no year, month or day"),
        ("date = '24'", "no year, month or day"),
        ("authority = 'https://example.org'", "no domain"),
        ("authority = 'example.org,2020:x'", "no domain"),
    ] {
        blog.configure(&format!("[ids]\n{settings}"))
            .refuse()
            .has(&["atomgen.toml:7", said]);
    }
}

#[test]
fn a_draft_holds_its_id_only_while_it_is_the_same_post() {
    for (text, holds) in [(blend(1, 80, 2), true), (prose(2), false)] {
        let blog = Blog::new("");
        let before = sure_ids(blog.post("a", "", &prose(1)));
        blog.post("a", "title: Other\ndraft: true", &text)
            .post("b", "title: a", &prose(1))
            .build();
        assert_eq!(ids(&blog)["b"] != before["a"], holds);
    }
}

#[test]
fn posts_of_one_title_and_time_that_swap_files_keep_their_ids() {
    let blog = Blog::new("");
    let write = |first, second| {
        blog.post("a", "title: Links", &prose(first))
            .post("b", "title: Links", &prose(second))
            .build();
        ids(&blog)
    };
    let (before, after) = (write(1, 2), write(2, 1));
    assert_eq!((&after["a"], &after["b"]), (&before["b"], &before["a"]));
}

#[test]
fn posts_of_one_text_that_swap_files_go_by_their_titles_and_dates() {
    let blog = Blog::new("");
    let write = |first, second| {
        let front = |day| format!("title: Day {day}\ndate: 2024-01-0{day}");
        blog.post("a", &front(first), "A photograph.")
            .post("b", &front(second), "A photograph.")
            .build();
        ids(&blog)
    };
    let (before, after) = (write(1, 2), write(2, 1));
    assert_eq!((&after["a"], &after["b"]), (&before["b"], &before["a"]));
}

#[test]
fn a_given_id_is_warned_of_if_the_title_or_the_date_says_that_the_post_is_old() {
    let posts = [
        ("title: New", true),
        ("date: 2024-05-05", true),
        ("title: New\ndate: 2024-05-05", false),
    ];
    for (front, warns) in posts {
        let blog = Blog::new("");
        blog.post("a", "", &prose(1)).build();
        let front = format!("{front}\nid: urn:x:new");
        let said = blog.post("a", &front, &prose(2)).build();
        assert_eq!(said.text.contains("id-changed"), warns, "{front}");
    }
}

#[test]
fn a_post_like_one_deleted_earlier_is_asked_about_if_two_clues_agree_or_nearly_all_text() {
    let posts = [
        ("b", "title: Other", blend(1, 98, 2), true),
        ("b", "title: Other", blend(1, 60, 2), false),
        ("b", "title: Old", blend(1, 80, 2), true),
        ("a", "title: Old", prose(2), true),
        ("b", "title: Old", prose(2), false),
    ];
    for (name, title, text, asks) in posts {
        let blog = Blog::new("");
        let before = sure_ids(blog.post("a", "title: Old", &blend(1, 100, 1)));
        blog.remove("posts/a.md").build();
        let front = format!("{title}\ndate: 2024-04-04");
        let said = blog.post(name, &front, &text).build();
        assert_ne!(ids(&blog)[name], before["a"]);
        assert_eq!(said.text.contains("unclear-move"), asks, "{name} {title}");
    }
}

#[test]
fn a_stranger_at_a_vanished_posts_time_is_asked_about_unless_others_have_that_time() {
    for (time_of_other, asks) in [("2024-01-01", true), ("2024-03-01T10:00:00Z", false)] {
        let blog = Blog::new("");
        blog.post("a", "", &prose(1))
            .post("other", &format!("date: {time_of_other}"), &prose(2))
            .build();
        let said = blog.remove("posts/a.md").post("b", "", &prose(3)).build();
        assert_eq!(said.text.contains("unclear-move"), asks);
    }
}

#[test]
fn equal_posts_that_move_together_go_by_the_likeness_of_their_paths() {
    let blog = Blog::new("");
    let write = |names: [&str; 2]| {
        for name in names {
            blog.post(&format!("{name}/news/a"), "title: Same", &prose(1));
        }
        blog.build();
        let ids = ids(&blog);
        for name in names {
            blog.remove(&format!("posts/{name}/news/a.md"));
        }
        names.map(|name| ids[&format!("{name}/news/a")].clone())
    };
    // The new names sort the other way round.
    assert_eq!(
        write(["forest", "mountain"]),
        write(["the-forest", "a-mountain"])
    );
}

#[test]
fn the_text_that_a_post_shares_with_its_own_translation_is_no_template() {
    let blog = Blog::new("");
    blog.post("a", "title: English", &prose(1))
        .post("a.de", "title: Deutsch", &prose(1))
        .build();
    let before = ids(&blog);
    blog.remove("posts/a.md")
        .post("b", "title: New\ndate: 2024-03-09", &blend(1, 80, 2))
        .build();
    assert_eq!(ids(&blog)["b"], before["a"]);
}
