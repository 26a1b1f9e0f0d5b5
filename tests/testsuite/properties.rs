//! Seeded properties: whatever a post holds, the feed is valid and its text reads back.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::harness::Blog;

fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(4287),
        failure_persistence: None,
        ..Config::default()
    }
}

fn xml_allows(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Any characters, and often the pieces that trouble XML, HTML, Markdown and template tags.
fn troublesome() -> impl Strategy<Value = String> {
    #[rustfmt::skip]
    let pieces = vec![
        "<", ">", "&", "]]>", "&amp;", "&#0;", "&#x1b;", "&nbsp;", "\"", "'", "\r", "\n", "\n\n", " \n", "\t", "\u{b}", "\u{ffff}", "<!--", "-->", "<p>", "</p>",
        "<b x=", "<svg>", "<script>", "</script>", "<td>", "<o:p>", "`", "```", "*", "[", "](", ")", "[^1]", ": ", "# ", "{#", "}", "|", "$", "{{", "}}", "{%", "%}", "http://", "\\",
    ];
    let piece = prop_oneof![
        any::<char>().prop_map(String::from),
        proptest::sample::select(pieces).prop_map(String::from)
    ];
    proptest::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_title_and_text_read_back_the_same(title in troublesome(), text in troublesome()) {
        let (title, text) = (format!("a{title}z"), format!("a{text}z"));
        let fence = "~".repeat(50);
        let blog = Blog::new("");
        blog.put("posts/a.md", format!("{}\n\n{fence}\n{text}\n{fence}\n", serde_json::json!({ "date": "2024-01-01", "title": title }))).build();
        let entry = blog.entries().remove(0);
        prop_assert_eq!(entry.title.value, title.replace(|c| !xml_allows(c), ""));

        let html = entry.content.unwrap().value.unwrap();
        let read: String = roxmltree::Document::parse(&html).unwrap().descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
        let lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        prop_assert_eq!(read, lines.replace(|c| !xml_allows(c), "") + "\n");
    }

    #[test]
    fn any_body_gives_a_valid_feed(body in troublesome(), is_xhtml: bool, sanitize: bool, generator in proptest::sample::select(vec!["none", "jekyll", "hugo", "docusaurus"])) {
        let content = if is_xhtml { "xhtml" } else { "html" };
        let blog = Blog::new(&format!("generator = '{generator}'\nposts = 'posts'\nmath = true\n[feed]\ncontent = '{content}'\nsanitize = {sanitize}"));
        blog.post("a", "", &body).build();
        prop_assert_eq!(blog.titles(), ["a"]);
        let found = atomgen::atom::validate("feed", blog.read("public/feed.atom").as_bytes());
        prop_assert!(!sanitize || found.is_empty(), "{found:?}");
    }
}
