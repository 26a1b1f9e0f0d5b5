//! A body is compared with its Markdown: the post's own parts stay, and what it lacks is named.

use super::{THEME, page, publish, site};
use crate::harness::{Blog, Said, has, lacks, prose};

/// Builds `count` posts, of which `p1` has `markdown` and its page `html`, with `@` for its text.
fn build(count: u64, settings: &str, markdown: &str, html: &str) -> (Blog, Said) {
    let (blog, text) = (site(settings), prose(1));
    publish(&blog, count);
    let html = html.replacen('@', &format!("<p>{text}</p>"), 1);
    blog.post("p1", "", &markdown.replacen('@', &text, 1))
        .put("public/x/7/index.html", page("p1", &html));
    let said = blog.build();
    (blog, said)
}

#[test]
fn a_block_with_the_posts_words_links_or_pictures_is_never_the_themes() {
    let embed =
        "<div><a href=//o.example/show>Listen</a></div><script src=//o.example/e.js></script>";
    let contents = "<ul><li><a href=#k>Knots</a></ul>";
    for (markdown, html, kept) in [
        (
            "@\n\n- [Demo](//o.example/d)",
            "@<ul class=l><li><a href=//o.example/d>Demo<i class=sr-only>new tab</i></a></ul>",
            "o.example/d",
        ),
        (
            "@\n\n<https://o.example/d>",
            "@<nav><a href=//o.example/d>⇒</a></nav>",
            "o.example/d",
        ),
        (&format!("@\n\n{embed}"), &format!("@{embed}"), "Listen"),
        ("# Why p1\n\n@", "<h1>Why p1</h1>@", "Why p1"),
        (
            "@\n\n## [Next](//o.example/)",
            "@<h2><a href=//o.example/>Next</a></h2>",
            "Next",
        ),
        (
            &format!("{contents}\n\n## Knots\n\n@"),
            &format!("{contents}<h2 id=k>Knots</h2>@"),
            "<li>",
        ),
        (
            "{{< fix \"Do not follow these steps\" >}}\n\n@",
            "<div><time>May</time> Do not follow these steps</div>@",
            "Do not follow",
        ),
    ] {
        for count in [1, 5] {
            let (blog, said) = build(count, "", markdown, html);
            said.lacks(&["warning"]);
            has(&blog.content("p1"), &[kept]);
            lacks(&blog.content("p1"), &["<h1>p1"]);
            assert!(count == 1 || !blog.content("p1").contains("spring"));
        }
    }
}

#[test]
fn a_picture_that_every_post_ends_with_stays_and_the_themes_goes() {
    for picture in ["![](/sign.png)", "{{< figure src=\"sign.png\" >}}"] {
        let blog = site("");
        for number in 1..=5 {
            let (name, text) = (format!("p{number}"), prose(number));
            let html =
                format!("<p>{text}</p><p><img src=/sign.a1.png></p><p><img src=/ad.png></p>");
            blog.post(&name, "", &format!("{text}\n\n{picture}"))
                .put(&format!("public/{name}.html"), page(&name, &html));
        }
        blog.build();
        has(&blog.content("p1"), &["sign.a1.png"]);
        lacks(&blog.content("p1"), &["ad.png", "friends"]);
    }
}

#[test]
fn a_phrase_in_common_brings_in_nothing_of_the_theme() {
    for (own, theme) in [
        (
            "You may also sow.",
            "<div><a href=/t>Tagged</a></div><h4>You may also like</h4>",
        ),
        (
            "本文介绍机器学习的方法。",
            "<div>Tagged</div><ul><li><a href=/t>机器学习</a></ul>",
        ),
        (
            "你可能也喜欢这本书。",
            "<div>Tagged</div><h3>你可能也喜欢</h3>",
        ),
        ("Rust", "<div>Tagged</div><ul><li><a href=/t>Rust</a></ul>"),
    ] {
        let (markdown, html) = (format!("{own}\n\n@"), format!("<p>{own}</p>@{theme}"));
        let (blog, _) = build(5, "", &markdown, &html);
        assert_eq!(
            blog.content("p1"),
            format!("<p>{own}</p><p>{}</p>", prose(1))
        );
    }
}

#[test]
fn breaks_within_words_and_their_decomposed_forms_do_not_defeat_the_match() {
    let markdown = "Donaudampfschiff fährt\n\n@\n\nDonau&shy;dampfschiff über";
    for shown in ["Donau<wbr>dampf<wbr>schiff", "Donau\u{ad}dampf&shy;schiff"] {
        let html =
            format!("<p class=a>{shown} fa\u{308}hrt</p>@<p class=a>{shown} u\u{308}ber</p>");
        let (blog, _) = build(5, "", markdown, &html);
        assert_eq!(blog.content("p1").matches("Donau").count(), 2);
        lacks(&blog.content("p1"), THEME);
    }
}

#[test]
fn a_paragraph_that_the_page_lacks_is_warned_of_with_its_line() {
    let added = "This paragraph was added after the site was last built by its generator.";
    let (_, said) = build(3, "", &format!("@\n\n{added}"), "@");
    said.has(&["warning", "lacks this paragraph", "p1.md:8"]);
    for meant in [
        format!("{{% comment %}}\n\n{added}\n\n{{% endcomment %}}"),
        format!("<!--\n\n{added}\n\n-->"),
        format!("<div>{added}</div>"),
        format!("[^unused]: {added}"),
        format!("<Photo alt='x\n\n{added}\n\n' />"),
    ] {
        let (_, said) = build(3, "", &format!("@\n\n{meant}"), "@");
        said.lacks(&["warning"]);
    }
    let html = format!("@<p class=d>{added}</p>");
    let (_, said) = build(3, "drop = '.d'", &format!("@\n\n{added}"), &html);
    said.lacks(&["warning"]);
}

#[test]
fn an_entry_without_any_text_is_warned_of() {
    build(3, "", "", "").1.has(&["warning", "p1.md", "no text"]);
    let (_, said) = build(3, "", "![](a.png)", "<p><img src=a.png></p>");
    said.lacks(&["warning"]);
}

#[test]
fn keep_overrules_a_guess_and_shows_nothing_hidden() {
    let html = "@<div>Tagged <b class=y>By me</b></div><p class=y hidden>Unseen</p>\
                <button class=y>Press</button>";
    let (blog, _) = build(5, "keep = '.y, body > footer'", "@", html);
    has(&blog.content("p1"), &["By me", "Press", "rights"]);
    lacks(&blog.content("p1"), &["Tagged", "Unseen", "friends"]);
}

#[test]
fn drop_and_keep_are_not_ignored_in_silence() {
    for key in ["drop", "keep"] {
        let blog = Blog::new(&format!("[built]\nfolder = 'public'\n{key} = '.a'"));
        blog.post("a", "", "Text").put("public/a/index.html", "");
        blog.build().has(&["warning", key, "does nothing"]);
    }
}

#[test]
fn a_summary_is_the_first_paragraph_whatever_its_attributes() {
    let (first, second) = (prose(1), prose(2));
    let markdown = format!("<p dir=auto>{first}</p>\n\n{second}");
    let html = format!("<p dir=auto>{first}</p><p>{second}</p>");
    let (built, _) = build(3, "[feed]\ncontent = 'summary'", &markdown, &html);
    let plain = Blog::new("[feed]\ncontent = 'summary'");
    plain.post("p1", "", &markdown).build();
    for entry in [built.entry("p1"), plain.entry("p1")] {
        let summary = entry.summary.unwrap().value;
        assert_eq!(summary, format!("<p dir=\"auto\">{first}</p>"));
        assert!(entry.content.is_none());
    }
}
