//! Markdown and raw HTML, as readers get them.

use crate::harness::{Blog, has, lacks, rendered};

#[test]
fn the_extensions_of_markdown_are_rendered() {
    for (markdown, html) in [
        (
            "| a |\n|--:|\n| b |",
            "<table>\n<thead>\n<tr><th align=\"right\">a</th></tr>\n</thead>\n<tbody>\n<tr><td align=\"right\">b</td></tr>\n</tbody>\n</table>",
        ),
        (
            "- [x] ~~a~~\n- [ ] b",
            "<ul>\n<li>☑ <del>a</del></li>\n<li>☐ b</li>\n</ul>",
        ),
        (
            "Term\n: Meaning",
            "<dl>\n<dt>Term</dt>\n<dd>Meaning</dd>\n</dl>",
        ),
        (
            "> [!TIP]\n> a",
            "<blockquote class=\"markdown-alert-tip\">\n<p><strong>Tip</strong></p>\n<p>a</p>\n</blockquote>",
        ),
        (
            "## Größe `x`!\n## Größe x",
            "<h2 id=\"größe-x\">Größe <code>x</code>!</h2>\n<h2 id=\"größe-x-1\">Größe x</h2>",
        ),
        (
            "## B {#own .wide}\n## Sets {a, b}",
            "<h2 id=\"own\">B</h2>\n<h2 id=\"sets-a-b\">Sets {a, b}</h2>",
        ),
        (
            "(https://x.example/a_b_c).",
            "<p>(<a href=\"https://x.example/a_b_c\">https://x.example/a_b_c</a>).</p>",
        ),
        (
            "www.x.example, not x.example",
            "<p><a href=\"http://www.x.example\">www.x.example</a>, not x.example</p>",
        ),
        (
            "`https://x.example` <a href=\"/\">https://x.example</a>",
            "<p><code>https://x.example</code> <a href=\"https://blog.example/\">https://x.example</a></p>",
        ),
        (
            "![a *b*](c.png \"t\")",
            "<p><img src=\"https://blog.example/a/c.png\" title=\"t\" alt=\"a b\"/></p>",
        ),
    ] {
        assert_eq!(rendered("", markdown), html);
    }
}

#[test]
fn every_address_is_absolute_but_one_to_a_target_inside_the_entry() {
    let body = "## Top\n\n[a](#top) [b](#comments) [c](#raw) [d](../x?q=1&r=2) [e](//cdn.example/é) [f]()\n\n\
                <p id=raw><img srcset='a,b.png 1x,/c.png 2x'><video poster=p.jpg><source src=v.mp4><track src=t.vtt></video><q cite=q></q></p>";
    has(
        &rendered("", body),
        &[
            "\"#top\"",
            "\"https://blog.example/a/#comments\"",
            "\"#raw\"",
            "\"https://blog.example/x?q=1&amp;r=2\"",
            "\"https://cdn.example/%C3%A9\"",
            "\"https://blog.example/a/\">f",
            "srcset=\"https://blog.example/a/a,b.png 1x, https://blog.example/c.png 2x\"",
            "/a/p.jpg",
            "/a/v.mp4",
            "/a/t.vtt",
            "/a/q\"",
        ],
    );
}

#[test]
fn no_spelling_of_active_content_gets_through() {
    for hazard in [
        "<a href=' jAva\tscript:evil()'>kept</a>",
        "<a href='&#106;avascript&colon;evil()'>kept</a>",
        "[kept](data:text/html,evil)",
        "<img src=x onerror=evil()>kept",
        "kept <script>evil()</script>",
        "<div>\n<style>\na { evil: 1 }\n\nb { evil: 2 }\n</style>\nkept</div>",
        "<p style='evil'>kept</p>",
        "<form action=evil><label>kept</label><input value=evil></form>",
        "<svg><script>evil()</script><a xlink:href='javascript:evil()'><text>kept</text></a><set attributeName=href to=evil /></svg>",
        "<math href='javascript:evil()'><mi>kept</mi></math>",
        "<iframe srcdoc='evil' src='javascript:evil()'></iframe>kept",
        "<base href=//evil/><meta http-equiv=refresh content=evil><link href=evil>kept",
        "<img srcset='javascript:evil() 1x'>kept",
    ] {
        let html = rendered("", hazard);
        has(&html, &["kept"]);
        lacks(&html, &["evil"]);
    }
}

#[test]
fn what_is_removed_is_named_with_its_line() {
    Blog::new("")
        .post("a", "", "Text\n\n<script>x()</script>")
        .build()
        .has(&["note: posts/a.md:8: a script was left out"]);
}

#[test]
fn media_stays_and_an_iframe_becomes_a_link() {
    let body = "<svg viewBox='0 0 1 1'><linearGradient id=g /><use href=#g /></svg> <math><mi>x</mi></math> ![i](data:image/png;base64,AA==)\n\n<iframe src=/v title='A talk'></iframe>";
    has(
        &rendered("", body),
        &[
            "<svg viewBox=\"0 0 1 1\"><linearGradient id=\"g\"></linearGradient><use href=\"#g\">",
            "<mi>x</mi>",
            "data:image/png",
            "<a href=\"https://blog.example/v\">A talk</a>",
        ],
    );
}

#[test]
fn a_tag_that_prose_only_mentions_swallows_nothing() {
    has(
        &rendered(
            "",
            "Use a <script> or a <textarea> or a <title> here.\n\nNext <custom-tag>words</custom-tag>.",
        ),
        &["here.", "<p>Next words.</p>"],
    );
}

#[test]
fn a_setting_keeps_the_html_as_written() {
    let html = rendered(
        "[feed]\nsanitize = false",
        "<script>a < b && c</script>\n\n<p style='x' onclick='y'><!-- c --><iframe src=v></iframe></p>",
    );
    assert_eq!(
        html,
        "<script>a < b && c</script>\n<p style=\"x\" onclick=\"y\"><!-- c --><iframe src=\"https://blog.example/a/v\"></iframe></p>"
    );
}

#[test]
fn tag_soup_ends_where_a_browser_ends_it() {
    for (soup, html) in [
        (
            "<ul><li>a<li>b<ul><li>c</ul></ul>",
            "<ul><li>a</li><li>b<ul><li>c</li></ul></li></ul>",
        ),
        (
            "<table><tr><td>a<td>b</div><tr><td>c</table>",
            "<table><tbody><tr><td>a</td><td>b</td></tr><tr><td>c</td></tr></tbody></table>",
        ),
        (
            "<p>a<p>b<div>c</div></p></span>",
            "<p>a</p><p>b</p><div>c</div>",
        ),
        (
            "<div><b><i>a</b>b</i> &eacute &amp;c</div>",
            "<div><b><i>a</i></b><i>b</i> é &amp;c</div>",
        ),
        (
            "<div>\n\n*a*\n\n</div>\n\nb",
            "<div>\n<p><em>a</em></p>\n</div>\n<p>b</p>",
        ),
    ] {
        assert_eq!(rendered("", soup), html);
    }
}

#[test]
fn an_xhtml_feed_falls_back_to_html_for_svg_and_mathml() {
    let blog = Blog::new("[feed]\ncontent = 'xhtml'");
    blog.post("a", "", "a<br>&hellip;")
        .post("b", "math: true", "$x$")
        .build();
    has(
        &blog.read("public/feed.atom"),
        &["<div xmlns=\"http://www.w3.org/1999/xhtml\"><p>a<br/>…</p></div>"],
    );
    assert_eq!(
        blog.entry("b").content.unwrap().content_type.unwrap(),
        "html"
    );
}

#[test]
fn footnotes_are_numbered_by_use_and_none_is_lost() {
    let html = rendered(
        "",
        "[^b]: Second\n\nOne[^A] two[^b] again[^a]\n\n[^a]: First\n[^unused]: Third",
    );
    let at = |word| html.find(word).unwrap();
    assert!(
        at("again") < at("First") && at("First") < at("Second") && at("Second") < at("Third"),
        "{html}"
    );
    assert_eq!(
        (
            html.matches(">1</a></sup>").count(),
            html.matches("-1-2\"").count()
        ),
        (2, 1)
    );
}

#[test]
fn a_summary_ends_at_the_break_with_its_tags_closed() {
    let blog = Blog::new("");
    blog.post(
        "a",
        "",
        "> *One[^1] [two](#end) <!--more--> three*\n\n## End\n\n[^1]: Note",
    )
    .post("code", "", "`<!-- more -->`")
    .post("own", "summary: A <b> & c", "x\n\n<!-- more -->")
    .build();
    assert_eq!(
        blog.entry("a").summary.unwrap().value,
        "<blockquote>\n<p><em>One <a href=\"https://blog.example/a/#end\">two</a> </em></p></blockquote>"
    );
    assert_eq!(
        (
            blog.entry("code").summary,
            blog.entry("own").summary.unwrap().value
        ),
        (None, "A <b> & c".to_owned())
    );
}

#[test]
fn a_feed_of_summaries_keeps_content_only_where_there_is_no_page() {
    let blog = Blog::new("[feed]\ncontent = 'summary'");
    blog.post(
        "a",
        "",
        "![only a picture](p.png)\n\nFirst words.\n\nSecond.",
    )
    .post("b", "permalink: false", "All of it.")
    .build();
    assert_eq!(
        (
            blog.entry("a").summary.unwrap().value.as_str(),
            blog.entry("a").content
        ),
        ("<p>First words.</p>", None)
    );
    assert_eq!(blog.content("b"), "<p>All of it.</p>");
}

#[test]
fn math_is_mathml_only_when_asked_for_and_prices_never_are() {
    lacks(&rendered("", "$x^2$"), &["<math"]);
    let html = rendered(
        "math = true",
        "$x^2$ and \\(y_1\\) but `$z$`\n\n\\[\na < b\n\\]",
    );
    has(
        &html,
        &[
            "<msup>",
            "<msub>",
            "<code>$z$</code>",
            "display=\"block\"",
            "&lt;",
        ],
    );
    for prices in ["$5 and $6", "$5-$6 or $7/$8", "US$ 5 and US$ 6"] {
        assert_eq!(rendered("math = true", prices), format!("<p>{prices}</p>"));
    }
    let blog = Blog::new("math = true");
    blog.post("a", "", "\n$\\nonsense x$")
        .build()
        .has(&["bad-math", "a.md:7"]);
    has(&blog.content("a"), &["<code>$\\nonsense x$</code>"]);
}

#[test]
fn bodies_can_come_from_the_built_site_which_also_shows_dead_links() {
    let blog = Blog::new("[built]\nfolder = 'site'\nselector = 'main > .post[data-x], #none'");
    blog.post("a", "", "Markdown")
        .post("b", "", "Fallback")
        .refuse()
        .has(&["not-built"]);
    blog.put("site/a/index.html", "<!DOCTYPE html><title>a < b</title><div class=post data-x>No</div><main><div class='big post' data-x><p>Built <img src=i.png><script>x</script></div><footer>No</footer></main>");
    blog.build().has(&["no page for https://blog.example/b/"]);
    assert_eq!(
        (blog.content("a").as_str(), blog.content("b").as_str()),
        (
            "<p>Built <img src=\"https://blog.example/a/i.png\"/></p>",
            "<p>Fallback</p>"
        )
    );
}

#[test]
fn a_template_wraps_each_body_and_keeps_text_as_text() {
    let blog = Blog::new("[templates]\nentry = 'entry.html'");
    blog.put("entry.html", "{{ content }}<p><a href=\"mailto:me@blog.example?subject={{ title | urlencode }}\">Reply to {{ title }}</a></p>");
    blog.post("a", "title: <b> & c", "<div>Open").build();
    assert_eq!(
        blog.content("<b> & c"),
        "<div>Open\n</div><p><a href=\"mailto:me@blog.example?subject=%3Cb%3E%20%26%20c\">Reply to &lt;b&gt; &amp; c</a></p>"
    );
    blog.put("entry.html", "\n{% if %}")
        .refuse()
        .has(&["entry.html:2"]);
}
