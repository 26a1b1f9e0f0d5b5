//! `atomgen adopt` and `atomgen diff`.

use crate::harness::Blog;

/// Each item is a title, an id, a link and a day in January 2024.
fn atom(items: &[(&str, &str, &str, u8)]) -> String {
    let entry = |(title, id, link, day): &(&str, &str, &str, u8)| {
        format!(
            "<a:entry><a:title>{title}</a:title><a:id>{id}</a:id><a:link href='{link}'/><a:updated>2024-01-0{day}T00:00:00Z</a:updated></a:entry>"
        )
    };
    let entries: String = items.iter().map(entry).collect();
    format!(
        "<a:feed xmlns:a='http://www.w3.org/2005/Atom' xml:base='http://www.old.example/'><a:id>urn:x:old</a:id><a:link rel='self' href='/feeds/all.xml'/>{entries}</a:feed>"
    )
}

fn rss(items: &str) -> String {
    format!("<rss version='2.0'><channel><title>T</title>{items}</channel></rss>")
}

fn four_posts() -> Blog {
    let blog = Blog::new("");
    for day in 1..=4 {
        blog.post(&format!("p{day}"), &format!("date: 2024-01-0{day}"), "");
    }
    blog
}

#[test]
fn a_link_to_another_site_does_not_take_the_post_of_the_same_path() {
    let blog = four_posts();
    let items = [
        ("Theirs", "urn:x:0", "https://other.example/p1/", 9),
        ("a", "urn:x:1", "/p1/", 1),
        ("b", "urn:x:2", "https://other.example/x/", 2),
    ];
    blog.put("old.xml", atom(&items))
        .run(0, &["adopt", "old.xml"])
        .has(&["no post matches `Theirs`", "path = \"feeds/all.xml\""]);
    blog.build();
    assert_eq!(blog.ids()["p1"], "urn:x:1");
}

#[test]
fn no_path_is_advised_for_a_feed_that_a_proxy_serves() {
    let proxied = atom(&[("a", "urn:x:1", "/p1/", 1)])
        .replace("/feeds/all.xml", "https://proxy.example/Name");
    let said = four_posts()
        .put("old.xml", proxied)
        .run(0, &["adopt", "old.xml"]);
    said.has(&[
        "https://proxy.example/Name",
        "https://blog.example/feed.atom",
    ])
    .lacks(&["path ="]);
}

#[test]
fn items_match_by_link_and_then_by_title_and_date() {
    let blog = four_posts();
    blog.build();
    blog.put(
        "old.xml",
        atom(&[
            ("Other", "HTTP://Old.example/%7e1", "p1.html", 9),
            ("“P2”", "urn:x:2", "/elsewhere", 2),
            ("p3", "urn:x:3", "/elsewhere/3", 9),
        ]),
    );
    blog.run(0, &["adopt", "old.xml"])
        .has(&[
            "2 of 3 items",
            "no post matches `p3`",
            "path = \"feeds/all.xml\"",
        ])
        .lacks(&["limit ="]);
    let lock = blog.read("atomgen.lock");
    blog.run(0, &["adopt", "old.xml"]).has(&["unchanged"]);
    blog.build();
    assert_eq!(
        blog.ids().into_values().take(3).collect::<Vec<_>>(),
        [
            "HTTP://Old.example/%7e1",
            "urn:x:2",
            "tag:blog.example,2024-01-03:posts/p3"
        ]
    );
    assert_eq!(
        (
            blog.feed_at("feed.atom").id.as_str(),
            blog.read("atomgen.lock")
        ),
        ("urn:x:old", lock)
    );
}

#[test]
fn the_rule_behind_the_ids_reaches_older_posts_but_not_newer() {
    for rule in [
        "http://old.example/pN/",
        "http://old.example/pN",
        "http://old.example/pN.html",
        "tag:old.example,2024-01-0N:/pN/",
    ] {
        let (blog, id) = (four_posts(), |day: &str| rule.replace('N', day));
        blog.put(
            "old.xml",
            atom(&[("p3", &id("3"), "/p3/", 3), ("p2", &id("2"), "/p2/", 2)]),
        )
        .run(0, &["adopt", "old.xml"])
        .has(&["1 older post"]);
        blog.build();
        assert_eq!(
            (blog.entry("p1").id, blog.entry("p4").id.as_str()),
            (id("1"), "tag:blog.example,2024-01-04:posts/p4")
        );
    }
}

#[test]
fn jekyll_feeds_rule_uses_the_file_name_and_not_the_address() {
    let blog = Blog::with(&[
        ("_config.yml", "permalink: /:year/:title.html"),
        ("_posts/2024-01-02-new.md", "# new"),
        (
            "_posts/2024-01-01-old.md",
            "---\ntitle: old\npermalink: /special/page/\n---\n",
        ),
        (
            "old.xml",
            &atom(&[("new", "https://blog.example/2024/new", "/2024/new.html", 2)]),
        ),
    ]);
    blog.run(0, &["adopt", "old.xml"]).has(&["jekyll-feed"]);
    blog.build();
    assert_eq!(blog.entry("old").id, "https://blog.example/special/old");
}

#[test]
fn a_guid_that_is_no_iri_is_taken_only_under_a_flag() {
    let blog = four_posts();
    let feed = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>{}",
        rss("<item><link>http://x/p1</link><guid isPermaLink='false'>n° 1</guid></item>")
    );
    blog.put("old.xml", encoding_rs::WINDOWS_1252.encode(&feed).0)
        .run(0, &["adopt", "old.xml"])
        .has(&["`n° 1`", "--allow-invalid-ids", "0 of 1"]);
    blog.run(0, &["adopt", "old.xml", "--allow-invalid-ids"]);
    blog.run(0, &["build"]);
    assert_eq!(blog.entry("p1").id, "n° 1");
}

#[test]
fn adopting_never_gives_two_posts_one_id() {
    let blog = four_posts();
    let taken = "tag:blog.example,2024-01-04:posts/p4";
    blog.put(
        "old.xml",
        atom(&[
            ("", "urn:x:1", "/p1", 1),
            ("", "urn:x:1", "/p2", 2),
            ("", taken, "/p3", 3),
        ]),
    )
    .run(0, &["adopt", "old.xml"])
    .has(&["posts/p4.md has it"]);
    blog.build();
    assert_eq!(
        blog.ids()
            .into_values()
            .collect::<std::collections::HashSet<_>>()
            .len(),
        4
    );
    blog.put("old.xml", "<html/>")
        .run(1, &["adopt", "old.xml"])
        .has(&["old.xml:1", "not a feed"]);
}

#[test]
fn diff_names_each_kind_of_change() {
    let blog = Blog::empty();
    blog.put(
        "old.xml",
        atom(&[
            ("same", "x:1", "/1", 1),
            ("upd", "x:2", "/2", 2),
            ("typo", "x:3", "/3", 3),
            ("gone", "x:4", "/4", 4),
            ("again", "x:5", "/5", 5),
        ]),
    );
    let mut items = vec![
        ("same", "x:1", "/1", 1),
        ("upd", "x:2", "/2", 8),
        ("mended", "x:3", "/3", 3),
        ("new", "x:6", "/6", 6),
    ];
    blog.put("new.xml", atom(&items))
        .run(0, &["diff", "old.xml", "new.xml"])
        .has(&["1 new, 1 updated, 1 silently edited, 2 gone, 0 repeated, 1 unchanged"]);
    for again in [
        ("retitled", "y:5", "https://new.example/5.html", 9),
        ("again", "y:5", "/moved", 5),
    ] {
        items.push(again);
        let found = blog
            .put("new.xml", atom(&items))
            .run(1, &["diff", "old.xml", "new.xml", "--format", "json"])
            .json();
        assert_eq!(
            [
                &found["repeated"][0]["old_id"],
                &found["gone"][0]["id"],
                &found["edited"][0]["title"]
            ],
            ["x:5", "x:4", "mended"]
        );
        items.pop();
    }
    blog.put(
        "new.xml",
        blog.read("old.xml").replace("urn:x:old", "urn:x:new"),
    )
    .run(1, &["diff", "old.xml", "new.xml"])
    .has(&["the feed's id was urn:x:old"]);
}

#[test]
fn without_a_self_link_the_address_is_never_a_name_that_the_user_made_up() {
    let blog = four_posts();
    blog.put("old-feed.xml", rss("")).put("rss.xml", rss(""));
    for name in ["old-feed.xml", "rss.xml"] {
        blog.run(0, &["adopt", name])
            .has(&["set `feed.path`"])
            .lacks(&["path =", "limit ="]);
    }
    blog.put("hugo.toml", "").configure("posts = 'posts'");
    blog.run(0, &["adopt", "old-feed.xml"])
        .has(&["path = \"index.xml\""]);
}

#[test]
fn what_is_no_feed_is_named_for_what_it_is() {
    let blog = four_posts();
    for (text, said) in [
        ("", "empty"),
        ("<!DOCTYPE html><p>404", "a web page"),
        ("<rss>\n<<<<<<< HEAD", "conflict"),
    ] {
        blog.put("old.xml", text)
            .run(1, &["adopt", "old.xml"])
            .has(&[said]);
    }
    blog.run(2, &["adopt", "https://blog.example/feed.xml"])
        .has(&["download it first"]);
}

#[test]
fn of_posts_with_one_title_that_of_the_same_day_matches() {
    let blog = Blog::new("");
    let item = |day| {
        blog.post(
            &format!("d{day}"),
            &format!("title: Daily\ndate: 2024-01-0{day}"),
            "",
        );
        format!(
            "<item><title>Daily</title><guid>urn:x:{day}</guid><pubDate>{day} Jan 2024 20:00:00 GMT</pubDate></item>"
        )
    };
    blog.put("old.xml", rss(&[3, 2, 1].map(item).concat()))
        .run(0, &["adopt", "old.xml"])
        .has(&["3 of 3"]);
    blog.build();
    assert_eq!(
        blog.entries()
            .iter()
            .map(|entry| entry.id.as_str())
            .collect::<Vec<_>>(),
        ["urn:x:3", "urn:x:2", "urn:x:1"]
    );
}

#[test]
fn a_shared_page_is_no_repeat_but_a_second_id_for_one_entry_is() {
    let blog = Blog::empty();
    for (old, new) in [("/", "/"), ("/log#1", "/log#2")] {
        blog.put("old.xml", atom(&[("One", "urn:x:1", old, 1)]))
            .put("new.xml", atom(&[("Two", "urn:x:2", new, 2)]));
        blog.run(0, &["diff", "old.xml", "new.xml"]);
    }
    blog.put(
        "new.xml",
        atom(&[
            ("One", "urn:x:1", "/log#1", 1),
            ("One", "urn:x:2", "/log#1", 1),
        ]),
    );
    blog.run(1, &["diff", "old.xml", "new.xml"])
        .has(&["1 repeated"]);
}

#[test]
fn the_rule_gives_no_older_post_an_id_that_an_item_has() {
    let blog = four_posts();
    blog.post("p0", "date: 2023-12-31", "")
        .post("p5", "date: 2024-01-05", "")
        .post("p6", "date: 2024-01-06", "");
    let names = ["p2", "p3", "p4", "p5", "p6"].map(|name| (name, format!("/{name}/")));
    // The last item once stood at the address that p1 has now.
    let ids = ["p2", "p3", "p4", "p5", "p1"].map(|name| format!("http://old.example/{name}/"));
    let items = names.iter().zip(&ids);
    let items = items.map(|((name, link), id)| (*name, id.as_str(), link.as_str(), 1));
    blog.put("old.xml", atom(&items.collect::<Vec<_>>()))
        .run(0, &["adopt", "old.xml"])
        .lacks(&["id-conflict"]);
    blog.build();
    assert_eq!(blog.entry("p6").id, "http://old.example/p1/");
    assert_eq!(blog.entry("p0").id, "http://old.example/p0/");
    assert_eq!(blog.entry("p1").id, "tag:blog.example,2024-01-01:posts/p1");
}

#[test]
fn a_configured_feed_id_conflicts_only_with_another() {
    for (id, conflicts) in [("urn:x:old", false), ("urn:x:mine", true)] {
        let blog = four_posts();
        let said = blog
            .configure(&format!("[feed]\nid = '{id}'"))
            .put("old.xml", atom(&[("p1", "urn:x:1", "/p1/", 1)]))
            .run(0, &["adopt", "old.xml"]);
        assert_eq!(said.text.contains("id-conflict"), conflicts);
    }
}

#[test]
fn a_second_feed_conflicts_only_where_it_gives_a_post_another_id() {
    for (id, conflicts) in [("urn:x:1", false), ("urn:x:2", true)] {
        let blog = four_posts();
        let said = blog
            .put("first.xml", atom(&[("p1", "urn:x:1", "/p1/", 1)]))
            .put("second.xml", atom(&[("p1", id, "/p1/", 1)]))
            .run(0, &["adopt", "first.xml", "second.xml"]);
        assert_eq!(said.text.contains("id-conflict"), conflicts);
        blog.build();
        assert_eq!(blog.entry("p1").id, "urn:x:1");
    }
}

#[test]
fn an_unmatched_item_is_offered_as_atom_id_only_if_that_would_be_valid() {
    for (id, is_offered) in [("urn:x:9", true), ("9", false)] {
        let items = [("p1", "urn:x:1", "/p1/", 1), ("gone", id, "/gone/", 9)];
        let said = four_posts()
            .put("old.xml", atom(&items))
            .run(0, &["adopt", "old.xml"]);
        assert_eq!(said.text.contains("set `atom.id`"), is_offered);
    }
}

#[test]
fn a_rule_must_explain_four_ids_in_five() {
    for (odd, has_rule) in [(1, true), (2, false)] {
        let blog = four_posts();
        blog.post("p5", "date: 2024-01-05", "")
            .post("p0", "date: 2023-12-31", "");
        let item = |number| {
            let host = if number <= odd { number } else { 0 };
            let guid = format!("http://host{host}.example/p{number}/");
            format!("<item><link>https://blog.example/p{number}/</link><guid>{guid}</guid></item>")
        };
        let items: String = (1..=5).map(item).collect();
        blog.put("old.xml", rss(&items))
            .run(0, &["adopt", "old.xml"]);
        blog.build();
        assert_eq!(blog.entry("p0").id == "http://host0.example/p0/", has_rule);
    }
}

#[test]
fn an_item_without_a_date_matches_by_a_title_that_only_one_post_has() {
    let blog = four_posts();
    blog.post("twin", "title: p2", "Other.");
    let item = |title| format!("<item><title>{title}</title><guid>urn:x:{title}</guid></item>");
    blog.put("old.xml", rss(&(item("p1") + &item("p2"))))
        .run(0, &["adopt", "old.xml"])
        .has(&["1 of 2"]);
    blog.build();
    assert_eq!(blog.entry("p1").id, "urn:x:p1");
}

#[test]
fn an_id_in_front_matter_conflicts_only_with_another() {
    for (id, conflicts) in [("urn:x:1", false), ("urn:x:mine", true)] {
        let blog = Blog::new("");
        let said = blog
            .post("p1", &format!("id: {id}"), "")
            .put("old.xml", atom(&[("p1", "urn:x:1", "/p1/", 1)]))
            .run(0, &["adopt", "old.xml"]);
        assert_eq!(said.text.contains("id-conflict"), conflicts);
    }
}

#[test]
fn adopting_keeps_the_lines_of_deleted_posts() {
    let blog = four_posts();
    blog.build();
    let id = blog.entry("p4").id;
    blog.remove("posts/p4.md").build();
    blog.put("old.xml", atom(&[("p1", "urn:x:1", "/p1/", 1)]))
        .run(0, &["adopt", "old.xml"]);
    assert!(blog.read("atomgen.lock").contains(&id));
}

#[test]
fn the_configured_link_query_is_no_part_of_the_old_rule() {
    let blog = four_posts();
    blog.configure("[feed]\nlink_query = 'ref=feed'").build();
    blog.run(0, &["adopt", "public/feed.atom"])
        .has(&["4 of 4"])
        .lacks(&["link-changed", "permalink"]);
}
