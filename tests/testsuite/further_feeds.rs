//! Archives, feeds by tag, author and language, and the pages for people.

use std::collections::HashSet;

use crate::harness::{Blog, URL, has, lacks};

/// The titles in the subscription feed and in each archive page behind it.
fn chain(blog: &Blog) -> Vec<String> {
    let previous = |feed: &atom_syndication::Feed| {
        Some(
            blog.feed_at(
                feed.links
                    .iter()
                    .find(|link| link.rel == "prev-archive")?
                    .href
                    .strip_prefix(URL)?,
            ),
        )
    };
    let feeds = std::iter::successors(Some(blog.feed_at("feed.atom")), previous);
    feeds
        .map(|feed| {
            feed.entries
                .iter()
                .map(|entry| entry.title.as_str())
                .collect()
        })
        .collect()
}

#[test]
fn an_archive_page_never_changes_but_to_lose_a_deleted_post() {
    let blog = Blog::new("[feed]\nlimit = 2\narchives = true");
    for day in '1'..='5' {
        blog.post(&day.to_string(), &format!("date: 2024-01-0{day}"), "");
    }
    blog.build();
    assert_eq!(chain(&blog), ["54", "43", "21"]);
    blog.post("0", "date: 2020-01-01", "").build();
    assert_eq!(chain(&blog), ["54", "50", "43", "21"]);
    blog.post("1", "date: 2024-02-01", "")
        .remove("posts/3.md")
        .remove("posts/4.md")
        .configure("[feed]\nlimit = 1\narchives = true")
        .build();
    assert_eq!(chain(&blog), ["1", "50", "", "12"]);
    has(
        &blog.read("public/feeds/archive/2.atom"),
        &["<fh:archive ", "rel=\"current\"", "rel=\"next-archive\""],
    );
}

#[test]
fn only_a_feed_that_holds_everything_can_be_complete() {
    let blog = Blog::new("[feed]\ncomplete = true");
    blog.refuse().has(&["atomgen.toml:7", "limit = 0"]);
    blog.configure("[feed]\ncomplete = true\nlimit = 0").build();
    has(&blog.read("public/feed.atom"), &["<fh:complete "]);
}

#[test]
fn further_feeds_have_safe_distinct_and_lasting_names() {
    let tags = [
        "c",
        "C",
        "C++",
        "C#",
        "日本",
        "..",
        "_x",
        "con",
        "σ",
        "ς",
        &"long".repeat(99),
    ];
    let blog = Blog::new("language = 'pt-BR'\n[feed]\nby = ['tag', 'author', 'language']");
    blog.post("a", &format!("tags: {}", serde_json::json!(tags)), "")
        .build();
    let names = |blog: &Blog| {
        blog.output()
            .into_keys()
            .filter(|name| name.starts_with("feeds/"))
            .collect::<Vec<_>>()
    };
    let all = names(&blog);
    assert_eq!(
        all.iter()
            .map(|name| name.to_uppercase())
            .collect::<HashSet<_>>()
            .len(),
        tags.len() + 2
    );
    assert_eq!(
        all.iter()
            .map(|name| blog.feed_at(name).id)
            .collect::<HashSet<_>>()
            .len(),
        all.len()
    );
    assert!(all.iter().all(|name| name.len() < 130
        && !name.contains("/_")
        && !name.contains("/.")
        && blog.feed_at(name).entries[0].id == blog.entry("a").id));
    has(
        &all.join(" "),
        &[
            "feeds/tag/c.atom",
            "feeds/tag/日本.atom",
            "feeds/language/pt-br.atom",
        ],
    );
    assert_eq!(
        blog.read("public/feeds.opml").matches("xmlUrl=").count(),
        all.len() + 1
    );

    let id = blog.feed_at("feeds/tag/c.atom").id;
    blog.move_to("https://new.example/", "[feed]\nby = ['tag']")
        .post("a", "tags: [C++, c]", "")
        .build();
    assert!(
        names(&blog).len() == 2
            && names(&blog).iter().all(|name| all.contains(name))
            && blog.feed_at("feeds/tag/c.atom").id == id
    );
}

#[test]
fn the_feed_page_escapes_text_and_can_be_replaced() {
    let blog = Blog::new("[feed]\npage = true");
    blog.post("a", "title: <script>", "Some *words* &lt;b&gt;")
        .build();
    has(
        &blog.read("public/feed.html"),
        &[
            "&lt;script&gt;",
            "Some words &lt;b&gt;",
            ">https://blog.example/feed.atom<",
        ],
    );
    blog.configure("[feed]\npage = true\n[templates]\npage = 'own.html'")
        .put("own.html", "{{ site.title }}: {{ entries[0].title }}")
        .build();
    assert_eq!(
        blog.read("public/feed.html"),
        "Notes: &lt;script&gt;\n<!-- Written by atomgen -->\n"
    );
}

#[test]
fn the_preview_shows_drafts_and_warnings_and_publishes_nothing() {
    let blog = Blog::new("[feed]\nsanitize = false\nlimit = 1");
    blog.post("a", "", "<script>evil()</script>")
        .post("d", "draft: true\ndate: 2020-01-01", "{% mystery %}")
        .post("old", "date: 2021-01-01", "Beyond");
    blog.run(0, &["preview", "--no-open"])
        .has(&["preview.html with 2 entries"]);
    let page = blog.read(".atomgen/preview.html");
    has(
        page.split_once("class=\"badge\">Draft").unwrap().1,
        &["Warning, line 6", "posts/d.md", "mystery"],
    );
    lacks(&page, &["evil"]);
    let (in_feed, past_limit) = page.split_once("Past the feed's limit").unwrap();
    lacks(in_feed, &["Beyond"]);
    has(past_limit, &["Beyond"]);
    assert!(blog.output().is_empty() && blog.read(".atomgen/.gitignore") == "*\n");
}
