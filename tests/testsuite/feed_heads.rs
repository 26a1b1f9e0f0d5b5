//! What each feed says of itself: its address, its pictures, and a podcast's elements.

use crate::harness::{Blog, URL, has, lacks};

#[test]
fn a_configured_self_link_is_the_main_feeds_only_one() {
    let service = "https://feeds.example/writer";
    let blog = Blog::new(&format!(
        "links = [{{rel = 'self', href = '{service}'}}]\n[feed]\nby = ['tag']\nlimit = 1\narchives = true"
    ));
    blog.post("a", "tags: [tea]", "").post("b", "", "").build();
    let selves = |path: &str| {
        let links = blog.feed_at(path).links.into_iter();
        links
            .filter(|link| link.rel == "self")
            .map(|link| link.href)
            .collect::<Vec<_>>()
    };
    assert_eq!(selves("feed.atom"), [service]);
    for path in ["feeds/tag/tea.atom", "feeds/archive/1.atom"] {
        assert_eq!(selves(path), [format!("{URL}{path}")]);
    }
    has(&blog.read("public/entries/2024/a.atom"), &[service]);
}

#[test]
fn a_named_feed_has_its_own_description_and_otherwise_the_sites() {
    let blog = Blog::new(
        "subtitle = 'Of the site'\nicon = 'small.png'\nlogo = 'large.png'\n\
         namespaces = {x = 'urn:x'}\nextensions = {'x:whose' = 'site'}\n\
         [feed]\njson = 'feed.json'\nlimit = 0\ncomplete = true\n\
         [[feeds]]\npath = 'own.atom'\nsubtitle = 'Its own'\nicon = 'own.png'\n\
         extensions = {'x:whose' = 'own'}\n[[feeds]]\npath = 'plain.atom'",
    );
    blog.post("a", "", "").build();
    let of_the_site = ["Of the site", "small.png", "large.png", ">site<"];
    has(&blog.read("public/plain.atom"), &of_the_site);
    lacks(&blog.read("public/own.atom"), &of_the_site);
    has(
        &blog.read("public/own.atom"),
        &["Its own", "own.png", ">own<", "fh:complete"],
    );
    has(&blog.read("public/feeds.opml"), &["title=\"Notes\""]);
    let json: serde_json::Value = serde_json::from_str(&blog.read("public/feed.json")).unwrap();
    assert_eq!(json["icon"], format!("{URL}large.png"));
    assert_eq!(json["favicon"], format!("{URL}small.png"));
}

#[test]
fn the_manuals_podcast_has_all_that_apple_requires_and_every_episode() {
    const ITUNES: &str = "http://www.itunes.com/dtds/podcast-1.0.dtd";
    let manual = include_str!("../../docs/feeds.md");
    let (_, manual) = manual.split_once("## A podcast").unwrap();
    let block = |language: &str| {
        let (_, rest) = manual.split_once(&format!("```{language}\n")).unwrap();
        rest.split_once("```").unwrap().0
    };
    let blog = Blog::new(&format!(
        "language = 'en'\n[feed]\nlimit = 1\n{}",
        block("toml")
    ));
    for name in ["one", "two"] {
        blog.put(
            &format!("posts/episodes/{name}/index.md"),
            block("markdown"),
        );
        blog.put(&format!("posts/episodes/{name}/beats.mp3"), "sound");
    }
    blog.post("no-episode", "", "")
        .run(0, &["build", "--strict"]);

    let text = blog.read("public/podcast.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    let root = document.root_element();
    assert_eq!(root.lookup_namespace_uri(Some("itunes")), Some(ITUNES));
    let channel = root.first_element_child().unwrap();
    for name in ["title", "description", "language"] {
        assert!(
            channel
                .children()
                .any(|tag| tag.has_tag_name(name) && tag.text().is_some())
        );
    }
    for name in ["image", "category", "explicit"] {
        assert!(
            channel
                .children()
                .any(|tag| tag.has_tag_name((ITUNES, name)))
        );
    }
    let enclosures: Vec<_> = root
        .descendants()
        .filter(|tag| tag.has_tag_name("enclosure"))
        .collect();
    assert_eq!(enclosures.len(), 2);
    for enclosure in enclosures {
        assert!(enclosure.attribute("url").unwrap().starts_with(URL));
        assert_eq!(enclosure.attribute("length"), Some("5"));
        assert_eq!(enclosure.attribute("type"), Some("audio/mpeg"));
    }
    lacks(&blog.read("public/feed.atom"), &["itunes:category"]);
}
