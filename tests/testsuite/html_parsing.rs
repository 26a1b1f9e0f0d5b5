//! Raw HTML is read as a browser reads it, and within limits.

use crate::harness::{Blog, has, lacks, rendered};

#[test]
fn what_a_browser_moves_or_skips_is_moved_or_skipped() {
    for (soup, html) in [
        (
            "<table>a<tr><td>b</table>",
            "a<table><tbody><tr><td>b</td></tr></tbody></table>",
        ),
        (
            "<div><p><b>a<p>b</b></div>",
            "<div><p><b>a</b></p><p><b>b</b></p></div>",
        ),
        ("<pre>\na</pre>", "<pre>a</pre>"),
        ("<pre>\n\na</pre>", "<pre>\n\na</pre>"),
        (
            "<div><iframe src=/v>No <b>frames</b></iframe></div>",
            "<div><a href=\"https://blog.example/v\">https://blog.example/v</a> </div>",
        ),
        (
            "<div><svg><clippath/><text><![CDATA[a<b]]></text></svg></div>",
            "<div><svg><clipPath></clipPath><text>a&lt;b</text></svg></div>",
        ),
    ] {
        assert_eq!(rendered("", soup), html);
    }
}

#[test]
fn attributes_keep_their_order_and_a_slash_closes_any_tag() {
    assert_eq!(
        rendered(
            "",
            "<div title=t class=c title=u /><iframe src=/v title=V />a"
        ),
        "<div title=\"t\" class=\"c\"></div><a href=\"https://blog.example/v\">V</a> a"
    );
}

#[test]
fn an_element_may_span_several_blocks_of_html() {
    let html = rendered("", "<table><tr>\n\n<td>a</td>\n\n</tr></table>");
    has(&html, &["<tr>\n<td>a</td>\n</tr>"]);
}

#[test]
fn a_link_left_open_is_not_copied_without_bound() {
    let link = format!("<p><a data-x='{}'>", "x".repeat(1 << 20));
    let body = format!("{link}{}<script>evil()</script>end", "<p>a".repeat(200));
    let blog = Blog::new("");
    let said = blog.post("a", "", &body).build();
    said.has(&["more HTML elements than fit in 128 MiB"]);
    has(&blog.content("a"), &["aaaend"]);
    lacks(&blog.content("a"), &["evil"]);
}

#[test]
fn misnested_forms_make_no_deeper_xhtml() {
    let blog = Blog::new("[feed]\ncontent = 'xhtml'\nsanitize = false");
    let body = "<form><div></form>".repeat(190) + "deep";
    let said = blog.post("a", "", &body).build();
    said.has(&["nested more than 200 deep"]);
    let feed = blog.read("public/feed.atom");
    let feed = roxmltree::Document::parse(&feed).unwrap();
    let text = feed
        .descendants()
        .rfind(|node| node.is_text() && node.text().unwrap().contains("deep"));
    assert!(text.unwrap().ancestors().count() < 256);
}
