//! RSS and JSON Feed beside Atom. `.ci/checks/test_formats.py` reads them with real readers.

use std::fs;

use serde_json::{Value, json};

use crate::harness::{Blog, has, lacks};

const BOTH: &str = "[feed]\nrss = 'rss.xml'\njson = 'feed.json'\n";

fn json_feed(blog: &Blog) -> Value {
    serde_json::from_str(&blog.read("public/feed.json")).unwrap()
}

/// The text of each element of the RSS that has this local `name`, and is a child of a `parent`.
fn in_rss(blog: &Blog, parent: &str, name: &str) -> Vec<String> {
    let text = blog.read("public/rss.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    let parents = document.descendants().filter(|it| it.has_tag_name(parent));
    let children = parents.flat_map(|parent| parent.children());
    let named = children.filter(|child| child.tag_name().name() == name);
    named.map(|it| it.text().unwrap_or("").into()).collect()
}

#[test]
fn a_post_has_the_same_parts_in_each_format() {
    let blog = Blog::new(&format!(
        "language = 'en'\n{BOTH}hub = 'https://hub.example/'"
    ));
    let front = "date: 2024-03-01T10:00:00+02:00\nupdated: 2024-04-01\nauthors: [Ann, Bo]\n\
        tags: [tea]\nsummary: 1 < 2\nimage: /c.png\nexternal_url: https://other.example/x\n\
        atom: {enclosures: [/talk.mp3]}";
    blog.put("static/c.png", "").put("static/talk.mp3", "123");
    blog.post("a", front, "*Words*").build().lacks(&["warning"]);
    let entry = blog.entry("a");

    let feed = json_feed(&blog);
    let expected = json!([{
        "id": entry.id,
        "url": "https://blog.example/a/",
        "external_url": "https://other.example/x",
        "title": "a",
        "summary": "1 < 2",
        "image": "https://blog.example/c.png",
        "date_published": "2024-03-01T10:00:00+02:00",
        "date_modified": "2024-04-01T00:00:00Z",
        "authors": [{"name": "Ann"}, {"name": "Bo"}],
        "tags": ["tea"],
        "attachments": [
            {"url": "https://blog.example/talk.mp3", "mime_type": "audio/mpeg", "size_in_bytes": 3}
        ],
        "content_html": blog.content("a"),
        "language": "en",
    }]);
    assert_eq!(feed["items"], expected);
    assert_eq!(feed["feed_url"], "https://blog.example/feed.json");
    assert_eq!(
        feed["hubs"],
        json!([{"type": "WebSub", "url": "https://hub.example/"}])
    );

    let item = |name| in_rss(&blog, "item", name);
    assert_eq!(item("guid"), [entry.id]);
    assert_eq!(item("pubDate"), ["Fri, 01 Mar 2024 10:00:00 +0200"]);
    assert_eq!(item("creator"), ["Ann", "Bo"]);
    assert_eq!(item("category"), ["tea"]);
    assert_eq!(item("description"), ["1 &lt; 2"]);
    assert_eq!(item("encoded"), [blog.content("a")]);
    let cover = r#"url="https://blog.example/c.png" medium="image" type="image/png""#;
    has(
        &blog.read("public/rss.xml"),
        &[
            r#"rel="self" type="application/rss+xml" href="https://blog.example/rss.xml""#,
            r#"rel="hub" href="https://hub.example/""#,
            r#"rel="related" href="https://other.example/x""#,
            r#"<enclosure url="https://blog.example/talk.mp3" length="3" type="audio/mpeg"/>"#,
            cover,
        ],
    );
    has(
        &blog.read("public/feed.atom"),
        &["<media:content ", cover, "rel=\"related\""],
    );
}

#[test]
fn any_text_stays_text_in_each_format() {
    let mut random = fastrand::Rng::with_seed(17);
    let pieces = [
        "]]>", "<b>", "&amp;", "&", "\"", "\\", "é", "\u{1}", "\u{ffff}", "\u{2028}", "-->",
    ];
    let mut text = || {
        let middle: String = (0..6)
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        format!("a{middle}z")
    };
    let blog = Blog::new(&format!("{BOTH}limit = 0"));
    for number in 0..30 {
        let front = json!({"title": text(), "tags": [text()], "date": "2024-03-01"});
        blog.put(
            &format!("posts/{number}.md"),
            format!("{front}\n\n{}", text()),
        );
    }
    blog.build();
    let (entries, feed) = (blog.entries(), json_feed(&blog));
    assert_eq!(entries.len(), 30);
    let [titles, tags, bodies] =
        ["title", "category", "description"].map(|name| in_rss(&blog, "item", name));
    for (at, entry) in entries.into_iter().enumerate() {
        let content = entry.content.unwrap().value.unwrap();
        let expected = [&entry.title.value, &entry.categories[0].term, &content];
        assert_eq!([&titles[at], &tags[at], &bodies[at]], expected);
        let item = &feed["items"][at];
        let found = [&item["title"], &item["tags"][0], &item["content_html"]];
        assert_eq!(found.map(|value| value.as_str().unwrap()), expected);
    }
}

#[test]
fn a_feed_without_posts_is_whole_in_each_format() {
    let blog = Blog::new(BOTH);
    blog.build();
    assert_eq!(json_feed(&blog)["items"], json!([]));
    assert_eq!(in_rss(&blog, "channel", "description"), ["Notes"]);
}

#[test]
fn rss_has_uris_and_one_enclosure() {
    let blog = Blog::new(BOTH);
    blog.put("static/a.mp3", "1").put("static/b.mp3", "2");
    let front = "permalink: 'https://bücher.example/é/'\natom: {enclosures: [/a.mp3, /b.mp3]}";
    let said = blog.post("a", front, "").build();
    said.has(&["several-enclosures", "posts/a.md"]);
    assert_eq!(
        in_rss(&blog, "item", "link")[0],
        "https://xn--bcher-kva.example/%C3%A9/"
    );
    assert_eq!(in_rss(&blog, "item", "enclosure").len(), 1);
    assert_eq!(
        json_feed(&blog)["items"][0]["attachments"][1]["size_in_bytes"],
        1
    );
    blog.configure("").build().lacks(&["several-enclosures"]);
}

#[test]
fn an_adopted_guid_comes_out_as_it_went_in() {
    let guid = "HTTP://Old.example/?p=1&x=%c3%a9";
    let old = format!(
        "<rss version='2.0'><channel><item><link>https://blog.example/a/</link>\
         <guid>{}</guid></item></channel></rss>",
        guid.replace('&', "&amp;")
    );
    let blog = Blog::new(&format!("{BOTH}link_query = 'from=feed'"));
    blog.post("a", "", "")
        .put("old.xml", old)
        .run(0, &["adopt", "old.xml"]);
    blog.build();
    assert_eq!(in_rss(&blog, "item", "guid"), [guid]);
    assert_eq!(json_feed(&blog)["items"][0]["id"], guid);
}

#[test]
fn a_tracking_query_joins_the_links_own_and_no_other_address() {
    let blog = Blog::new(&format!("{BOTH}link_query = '?from=feed'"));
    blog.post(
        "a",
        "permalink: 'https://blog.example/read?p=1#top'",
        "[b](/b/)",
    );
    blog.post("b", "", "").build();
    let links =
        ["read?p=1&from=feed#top", "b/?from=feed"].map(|end| format!("https://blog.example/{end}"));
    assert_eq!(in_rss(&blog, "item", "link"), links);
    assert_eq!(json_feed(&blog)["items"][1]["url"], links[1]);
    assert_eq!(
        blog.read("public/feed.atom").matches("from=feed").count(),
        2
    );
    lacks(&blog.read("atomgen.lock"), &["from=feed"]);
    blog.configure("[feed]\nlink_query = 'a b'");
    blog.refuse().has(&["atomgen.toml:7", "not the query"]);
}

#[test]
fn no_key_may_publish_what_encryption_hides() {
    for settings in [
        "[feed]\nrss = 'rss.xml'",
        "[feed]\njson = 'feed.json'",
        "[feed]\nby = ['tag']\npaths.tag = '{slug}/atom.xml'",
        "[[feeds]]\npath = 'a.xml'\nrss = 'b.xml'",
    ] {
        let blog = Blog::new(&format!("{settings}\n[encrypt]\nrecipients = ['r.crt']"));
        blog.put("r.crt", "").refuse().has(&["leaks-encrypted"]);
    }
}

#[test]
fn a_format_that_is_turned_off_is_removed_unless_someone_replaced_it() {
    let blog = Blog::new(BOTH);
    blog.post("a", "", "").build();
    blog.configure("").run(1, &["build", "--check"]);
    blog.build();
    assert_eq!(blog.output().len(), 3);
    blog.configure(BOTH).build();
    blog.put("public/rss.xml", "<rss/>").configure("").build();
    assert_eq!(blog.read("public/rss.xml"), "<rss/>");
    assert!(!fs::exists(blog.root.join("public/feed.json")).unwrap());
}

/// Settings that turn on each place where the text of a post could appear.
fn everywhere(content: &str) -> String {
    format!(
        "{BOTH}content = '{content}'\npage = true\nby = ['author']\narchives = true\n\
         [[feeds]]\npath = 'all.xml'\nrss = 'all.rss'\njson = 'all.json'\ncontent = 'html'\n\
         [templates]\nentry = 'entry.html'"
    )
}

#[test]
fn no_format_page_or_template_shows_more_than_the_site_does() {
    for content in ["html", "xhtml", "summary"] {
        let blog = Blog::new(&everywhere(content));
        blog.put("_config.yml", "")
            .put("entry.html", "{{ content }}<p>{{ content | length }}</p>")
            .put("talk.mp3", "");
        let locked = "password: swordfish\nsummary: Teaser\natom: {enclosures: [/talk.mp3]}";
        for (name, front, body) in [
            ("a", locked, "Inner words\n\n<!-- more -->\n\nInner words"),
            ("b", "feed: {excerpt_only: true}", "Opening\n\nInner words"),
        ] {
            let text = format!("---\ntitle: {name}\n{front}\n---\n{body}");
            blog.put(&format!("_posts/2024-03-01-{name}.md"), text);
        }
        blog.build();
        blog.run(0, &["preview", "--no-open"]);
        let mut files = blog.output();
        files.insert("preview".into(), blog.read(".atomgen/preview.html"));
        for text in files.values() {
            lacks(text, &["Inner words", "swordfish", "talk.mp3"]);
        }
        for name in [
            "feed.atom",
            "rss.xml",
            "feed.json",
            "all.rss",
            "feed.html",
            "preview",
        ] {
            has(&files[name], &["Teaser", "Opening"]);
        }
    }
}

#[test]
fn the_cache_keeps_no_text_that_the_site_has_since_hidden() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.put("_config.yml", "")
        .put(
            "_posts/2024-03-01-old.md",
            "---\n---\nOpening\n\nInner words",
        )
        .put("_posts/2024-03-02-new.md", "---\n---\nNew")
        .build();
    has(&blog.read("public/entries/2024/old.atom"), &["Inner words"]);
    blog.put("_config.yml", "feed: {excerpt_only: true}")
        .build();
    lacks(&blog.read("public/entries/2024/old.atom"), &["Inner words"]);
}

#[test]
fn a_hidden_post_without_a_page_is_still_a_valid_entry() {
    let blog = Blog::new(BOTH);
    blog.post("a", "password: x\npermalink: false", "Inner words")
        .build();
    assert_eq!(blog.content("a"), "…");
    assert_eq!(json_feed(&blog)["items"][0]["content_text"], "…");
}

#[test]
fn an_entry_template_goes_around_a_summary_only_where_that_is_the_body() {
    let blog =
        Blog::new("[[feeds]]\npath = 's.xml'\ncontent = 'summary'\n[templates]\nentry = 'e'");
    let template = "<img src='{{ image }}'>{{ content }}{% if is_summary %}Read on{% endif %}";
    blog.put("e", template).put("static/c.png", "");
    blog.post("a", "summary: 1 < 2\nimage: /c.png", "Words")
        .build()
        .lacks(&["warning"]);
    assert_eq!(blog.entry("a").summary.unwrap().value, "1 < 2");
    lacks(&blog.content("a"), &["Read on"]);
    let summary = blog.feed_at("s.xml").entries.remove(0).summary.unwrap();
    has(
        &summary.value,
        &["https://blog.example/c.png", "<p>1 &lt; 2</p>Read on"],
    );
}

#[test]
fn a_feed_can_show_formulas_as_tex() {
    let blog = Blog::new("math = true\n[[feeds]]\npath = 'mail.xml'\nformulas = 'tex'");
    blog.post(
        "a",
        "",
        "So $a<b$ and\n\n$$\\frac{1}{2}$$\n\n`<math alttext=\"x\"></math>`",
    )
    .build();
    has(&blog.content("a"), &["<mfrac>"]);
    let content = blog.feed_at("mail.xml").entries.remove(0).content;
    let content = content.unwrap().value.unwrap();
    has(
        &content,
        &[
            "<code>$a&lt;b$</code>",
            "<code>$$\\frac{1}{2}$$</code>",
            "&lt;math alt",
        ],
    );
    lacks(&content, &["<math"]);
}

#[test]
fn a_feed_that_is_too_large_for_readers_is_named_with_its_size() {
    let blog = Blog::new("[[feeds]]\npath = 'short.xml'\nlimit = 1");
    let body = format!("```\n{}```", "0123456789abcde\n".repeat(1 << 16));
    for name in ["a", "b", "c", "d", "e"] {
        blog.post(name, "", &body);
    }
    let said = blog.run(0, &["build"]);
    said.has(&["large-feed", "public/feed.atom", "5.1 MiB", "`limit`"])
        .lacks(&["short.xml"]);
}

#[test]
fn the_preview_embeds_a_picture_and_leaves_a_code_sample_of_it_alone() {
    let blog = Blog::new("");
    let tag = "<img src=\"https://blog.example/c.png\">";
    blog.put("static/c.png", "x")
        .post("a", "", &format!("{tag}\n\n```\n{tag}\n```"));
    blog.run(0, &["preview", "--no-open"]);
    let page = blog.read(".atomgen/preview.html");
    assert_eq!(page.matches("data:image/png").count(), 1);
    has(&page, &["&lt;img src=\"https://blog.example/c.png\""]);
}
