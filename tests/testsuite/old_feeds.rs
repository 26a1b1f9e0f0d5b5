//! A site whose generator writes feeds, and that does not set `replace`.

use serde_json::Value;

use crate::harness::{Blog, URL, prose};

const FIND: &str = "[built]\nfolder = 'public'\nfind = true\n";

/// A post of that day in March 2024, and its page. Returns its item for a feed.
fn publish(blog: &Blog, name: &str, day: u8, front: &str) -> String {
    let (text, date) = (
        prose(name.bytes().map(u64::from).sum()),
        format!("2024-03-{day:02}"),
    );
    let (title, link) = (name.replace('/', " "), format!("{URL}{name}/"));
    let slug = name.replace('/', "-");
    let front = format!("title: {title}\ndate: {date}\nslug: {slug}\n{front}");
    let page = format!("<title>{title}</title><main><p>{text}</p></main>");
    blog.post(name, &front, &text);
    blog.put(&format!("public/{name}/index.html"), page);
    format!(
        "<item><title>{title}</title><link>{link}</link><guid>{link}</guid><pubDate>{date}</pubDate></item>"
    )
}

fn publish_all(blog: &Blog, folder: &str, days: &[u8], front: &str) -> String {
    let item = |day: &u8| publish(blog, &format!("{folder}/p{day}"), *day, front);
    days.iter().map(item).collect()
}

fn rss(path: &str, items: &str) -> String {
    format!("<rss><channel><atom:link rel='self' href='{URL}{path}'/>{items}</channel></rss>")
}

/// Saves each feed, given by its path and its items, and adopts them.
fn adopt(blog: &Blog, feeds: &[(&str, &str)]) -> Value {
    let names: Vec<String> = (0..feeds.len()).map(|n| format!("saved-{n}")).collect();
    for (name, (path, items)) in names.iter().zip(feeds) {
        blog.put(name, rss(path, items));
    }
    let mut arguments = vec!["adopt", "--format", "json"];
    arguments.extend(names.iter().map(String::as_str));
    blog.run(0, &arguments).json()
}

fn titles(blog: &Blog, path: &str) -> Vec<String> {
    let entries = blog.feed_at(path).entries.into_iter();
    entries.map(|entry| entry.title.value).collect()
}

#[test]
fn a_sections_address_gets_only_that_section() {
    let blog = Blog::new(FIND);
    let (notes, recipes) = (
        publish_all(&blog, "notes", &[2, 1], ""),
        publish_all(&blog, "recipes", &[4, 3], ""),
    );
    let all = format!("{recipes}{notes}");
    let report = adopt(
        &blog,
        &[("index.xml", &all), ("recipes/index.xml", &recipes)],
    );
    let settings = report["settings"].as_str().unwrap();
    let tables = &settings[settings.find("[feed]").unwrap()..];
    blog.configure(&format!("{tables}{FIND}")).build();
    assert_eq!(titles(&blog, "index.xml").len(), 4);
    assert_eq!(
        titles(&blog, "recipes/index.xml"),
        ["recipes p4", "recipes p3"]
    );
}

#[test]
fn the_main_feed_keeps_to_the_language_or_the_folders_that_it_had() {
    for (front, key) in [
        ("lang: de", "languages = [\"en\"]"),
        ("", "folders = [\"posts/a\"]"),
    ] {
        let blog = Blog::new("language = 'en'");
        let items = publish_all(&blog, "a", &[5, 3, 1], "");
        publish_all(&blog, "b", &[4, 2], front);
        let report = adopt(&blog, &[("feed.atom", &items)]);
        assert_eq!(
            report["settings"]
                .as_str()
                .unwrap()
                .split_once("[feed]")
                .unwrap()
                .1,
            format!("\n{key}\n")
        );
        assert!(report["diagnostics"].to_string().contains("other-posts"));
        blog.configure(&format!("language = 'en'\n[feed]\n{key}"))
            .build();
        assert_eq!(blog.titles(), ["a p5", "a p3", "a p1"]);
        let again = adopt(&blog, &[("feed.atom", &items)]);
        assert!(!again["diagnostics"].to_string().contains("other-posts"));
    }
}

#[test]
fn a_tags_address_gets_that_tag_and_an_unexplained_choice_gets_no_address() {
    let blog = Blog::new("");
    let items = publish_all(&blog, "a", &[5, 1], "tags: [Green tea]");
    publish_all(&blog, "a", &[4, 3, 2], "");
    let of_tag = adopt(&blog, &[("tags/green-tea/index.xml", &items)]);
    let table = "[[feeds]]\npath = \"tags/green-tea/index.xml\"\ntags = [\"Green tea\"]\n";
    assert!(of_tag["settings"].as_str().unwrap().ends_with(table));
    let unexplained = adopt(&blog, &[("best.xml", &items)]);
    assert!(!unexplained["settings"].to_string().contains("best.xml"));
    assert!(
        unexplained["diagnostics"]
            .to_string()
            .contains("feed-not-replaced")
    );
}

#[test]
fn overwriting_a_feed_is_a_warning_until_its_ids_are_adopted() {
    let blog = Blog::new(&format!("[feed]\npath = 'rss.xml'\n{FIND}"));
    let items = publish_all(&blog, "a", &[2, 1], "");
    let generate = || blog.put("public/rss.xml", rss("rss.xml", &items));
    generate()
        .build()
        .has(&["ids-not-adopted", "public/rss.xml"]);
    generate().run(0, &["adopt", "public/rss.xml"]);
    blog.run(0, &["build", "--strict"]);
    publish(&blog, "a/p3", 3, "");
    blog.put("public/rss.xml.br", "")
        .build()
        .has(&["stale-copy", "public/rss.xml.br"]);
}

#[test]
fn a_build_says_where_the_pages_send_subscribers() {
    let blog = Blog::new(FIND);
    let items = publish_all(&blog, "a", &[2, 1], "");
    let naming = |path: &str| {
        let link = format!("<link rel=alternate type=application/rss+xml href=/{path}>");
        blog.put("public/index.html", link).build()
    };
    blog.build().has(&[
        "feed-not-linked",
        "href=\"https://blog.example/feed.atom\">",
    ]);
    naming("feed.atom").lacks(&["feed-not-linked", "other-feed"]);
    blog.put("public/news/rss", rss("news/rss", &items));
    naming("news/rss").has(&["other-feed", "/news/rss", "`atomgen adopt --built public`"]);
    assert_eq!(blog.read("public/news/rss"), rss("news/rss", &items));
}

#[test]
fn the_built_site_gives_a_saved_feed_its_address_and_a_post_its_date() {
    let blog = Blog::new(&format!("posts = 'posts'\n{FIND}"));
    let (newer, older) = (publish(&blog, "p2", 2, ""), publish(&blog, "p1", 1, ""));
    let dated = "<meta property=article:published_time content=2024-03-01T00:00:00Z>";
    blog.put(
        "posts/p1.md",
        blog.read("posts/p1.md").replace("date: 2024-03-01", ""),
    )
    .put(
        "public/p1/index.html",
        dated.to_owned() + &blog.read("public/p1/index.html"),
    );
    let feed = |items: &str| format!("<rss><channel>{items}</channel></rss>");
    blog.put("public/a.xml", feed(&newer))
        .put("public/log/all.xml", feed(&(newer + &older)));
    blog.put("saved", blog.read("public/log/all.xml"));
    blog.run(0, &["adopt", "saved"])
        .has(&["2 of 2", "path = \"log/all.xml\""]);
}

#[test]
fn a_link_posts_id_does_not_go_to_the_post_whose_path_its_link_has() {
    let blog = Blog::new("");
    blog.post("tea", "date: 2020-01-01", "")
        .post("Worth reading", "", "")
        .post("mine", "", "");
    let item = |title: &str, link: &str, id: u8| {
        format!("<item><title>{title}</title><link>{link}</link><guid>urn:x:{id}</guid></item>")
    };
    let items = item("Worth reading", "https://other.example/tea/", 1)
        + &item("mine", &format!("{URL}mine/"), 2);
    adopt(&blog, &[("feed.atom", &items)]);
    blog.build();
    assert_eq!(blog.ids()["Worth reading"], "urn:x:1");
    assert_ne!(blog.ids()["tea"], "urn:x:1");
}

#[test]
fn of_an_entrys_links_to_translations_the_title_picks_its_own() {
    let blog = Blog::new("");
    blog.post("tea", "", "").post("tee", "", "");
    let links = "<link hreflang='de' href='/tee/'/><link hreflang='en' href='/tea/'/>";
    let feed = format!("<feed><entry><id>urn:x:tea</id><title>tea</title>{links}</entry></feed>");
    blog.put("old", feed).run(0, &["adopt", "old"]);
    blog.build();
    assert_eq!(blog.ids()["tea"], "urn:x:tea");
}

#[test]
fn a_tag_uri_that_validate_would_reject_is_named_and_not_taken() {
    let blog = Blog::new("");
    let item = "<item><title>a</title><guid>tag:,2024:a</guid></item>";
    blog.post("a", "", "").put("old", rss("feed.atom", item));
    blog.run(0, &["adopt", "old"])
        .has(&["`tag:,2024:a` is not a valid `tag:` URI", "0 of 1"]);
    blog.build();
    blog.run(0, &["adopt", "old", "--allow-invalid-ids"])
        .has(&["1 of 1"]);
}

#[test]
fn diff_counts_an_item_that_gains_a_guid_as_repeated() {
    let feed = |guid: &str| {
        rss(
            "a",
            &format!("<item><title>Q&A</title><link>{URL}a/</link>{guid}</item>"),
        )
    };
    let blog = Blog::empty();
    blog.put("old", feed(""))
        .put("new", feed(&format!("<guid>{URL}a/</guid>")));
    blog.run(1, &["diff", "old", "new"])
        .has(&["repeated: Q&A", "1 repeated"]);
    blog.run(0, &["diff", "old", "old"]);
}
