//! What the cleaner does in place of the site's styles and scripts.

use crate::harness::{Blog, has, lacks, rendered};

/// One build, with a post for each of `bodies`. Returns their contents, and all that was said.
fn contents(settings: &str, bodies: &[&str]) -> (Vec<String>, String) {
    let blog = Blog::new(&format!("[feed]\nlimit = 0\n{settings}"));
    for (number, body) in bodies.iter().enumerate() {
        blog.post(&format!("p{number}"), "", body);
    }
    let said = blog.build();
    let content = |number| blog.content(&format!("p{number}"));
    ((0..bodies.len()).map(content).collect(), said.text)
}

const HIDDEN: [&str; 19] = [
    "shown <span hidden>secret</span>",
    "<div hidden=false>\n\nsecret\n\n</div>\n\nshown",
    "shown <b style='color:red; DISPLAY : None /* x */ !important; display: block'>secret</b>",
    "shown <b style='visibility:hidden'><img src=/secret.png></b>",
    "shown <b style='content-visibility:hidden'>secret</b>",
    "shown <b style='opacity:0'>secret</b>",
    "shown <b style='font-size:0px'>secret</b>",
    "shown <b style='position:absolute;left:-9999px'>secret</b>",
    "<template><p>secret</p></template>\n\nshown",
    "<dialog>secret</dialog>\n\nshown",
    "<p class='x d-none'>secret</p>\n\nshown",
    "<p class='hidden dark:block'>secret</p>\n\nshown",
    "<p class=a>secret</p>\n\nshown\n\n<style>i, .a { display: none }</style>",
    "<style>.a { display: flex } div > .a.b { display: none }</style>\n\n\
     <div><p class='a b'>secret<p class=a>shown</div>",
    "<svg><text display=none>secret</text><text>shown</text></svg>",
    "<details><summary>shown</summary><p hidden>secret</details>",
    "<div role=tabpanel class=tab hidden>shown <i hidden>secret</i></div>",
    "<table><tr style='display:none'><td>secret<tr><td>shown</table>",
    "shown <iframe src=/secret hidden></iframe>",
];

#[test]
fn what_a_page_does_not_display_stays_out_whatever_the_settings() {
    for settings in ["", "sanitize = false", "content = 'xhtml'"] {
        for content in contents(settings, &HIDDEN).0 {
            has(&content, &["shown"]);
            lacks(&content, &["secret"]);
        }
    }
}

#[test]
fn no_summary_is_drawn_from_a_hidden_part() {
    let blog = Blog::new("[feed]\nlimit = 0\ncontent = 'summary'");
    for (number, body) in HIDDEN.iter().enumerate() {
        blog.post(&format!("first{number}"), "", &format!("{body}\n\nMore."));
        blog.post(
            &format!("cut{number}"),
            "",
            &format!("{body}\n\n<!--more-->"),
        );
    }
    blog.post("a", "", "<div hidden>\n\nsecret\n\n</div>\n\nshown");
    blog.build().has(&["posts/a.md:6"]);
    assert_eq!(blog.entry("a").summary.unwrap().value, "<p>shown</p>");
    for text in blog.output().values() {
        lacks(text, &["secret"]);
    }
}

#[test]
fn jekylls_excerpt_obeys_a_style_sheet_below_it() {
    let post = "---\ntitle: a\n---\nshown <b class=a>secret</b>\n\nLater.\n\n\
                <style>.a { display: none }</style>";
    let blog = Blog::with(&[
        ("_config.yml", "feed: {excerpt_only: true}"),
        ("_posts/2024-03-01-a.md", post),
    ]);
    blog.build();
    assert_eq!(blog.entry("a").summary.unwrap().value, "<p>shown </p>");
}

#[test]
fn a_hidden_part_of_a_summary_in_the_front_matter_stays_out() {
    let post = "---\ntitle: a\ndate: 2024-03-01\n\
                summary: The <template> tag <span hidden>secret</span>\n---\nText.";
    let blog = Blog::with(&[("hugo.toml", ""), ("content/posts/a.md", post)]);
    blog.build();
    assert_eq!(blog.entry("a").summary.unwrap().value, "The <template> tag");
}

#[test]
fn a_hidden_part_is_named_in_a_note_but_not_quoted() {
    let bodies = [
        "A display.\n\n<p style='display:none'>secret</p>",
        "<p hidden></p>a",
    ];
    let (_, said) = contents("", &bodies);
    has(
        &said,
        &["note: posts/p0.md:8: a part that is hidden by `display: none`"],
    );
    lacks(&said, &["secret", "p1.md", "warning"]);
}

#[test]
fn a_closed_tab_or_fold_is_not_hidden() {
    let bodies = [
        "<details><summary>a</summary>kept</details>",
        "<details><div style='display:none;height:0px'>kept</div></details>",
        "<div role=tabpanel hidden>kept</div>",
        "<div hidden=until-found>kept</div>",
        "<div class='tab-pane fade' style='display:none'>kept</div>",
        "<x-tabs>\n<section hidden>kept</section></x-tabs>",
        "<div><button aria-controls=a>Show</button></div>\n\n<div id=a hidden>kept</div>",
        "<a onclick=\"toggle('a')\">Show</a>\n\n<div id=a style='display:none'>kept</div>",
        "<div><button aria-expanded=false>Show</button><p hidden>kept</p></div>",
        "<style>.a { display: none } :checked ~ .a { display: block }</style>\n\n<p class=a>kept",
        "<style>@media print { p { display: none } }</style>\n\nkept",
        "<pre class=mermaid style='visibility:hidden'>kept</pre>",
        "<p class='d-none d-md-block'>kept</p>",
        "<p style='opacity:0;transform:scale(2)'>kept</p>",
        "<div style='font-size:0'><b style='font-size:1rem'>kept</b></div>",
        "<p style='background:url(display:none)'>kept</p>",
    ];
    let (contents, said) = contents("", &bodies);
    for content in contents {
        has(&content, &["kept"]);
        lacks(&content, &["hidden"]);
    }
    lacks(&said, &["hidden"]);
}

#[test]
fn words_for_screen_readers_stay_only_where_a_link_has_no_others() {
    let body =
        "<a href=/>a<i class=sr-only>new tab</i></a> <a href=/><i class=sr-only>Home</i></a>";
    let html = rendered("", body);
    has(&html, &["Home"]);
    lacks(&html, &["new tab"]);
}

#[test]
fn a_lazy_picture_is_loaded_and_shown_once() {
    let bodies = [
        "<img src=/wait.gif srcset=/wait.gif data-lazy-src=/a.png>",
        "<img src='data:image/gif;base64,AA==' data-srcset='/a.png 1x, /b.png 2x'>",
        "<img data-original=/a.png><noscript><img src=/a.png></noscript>",
        "<img src=/a.png data-lazy=true>",
        "<video data-poster=/b.png><source data-src=/a.png></video>",
    ];
    for content in contents("", &bodies).0 {
        let source = " src=\"https://blog.example/a.png\"";
        assert_eq!(content.matches(source).count(), 1, "{content}");
        lacks(&content, &["wait", "data"]);
    }
    lacks(
        &rendered("", "<img data-src='javascript:evil()'>"),
        &["evil"],
    );
}

#[test]
fn a_custom_element_that_leaves_nothing_is_warned_of() {
    let (_, said) = contents("", &["a\n\n<star-map zoom=2><div></div></star-map>"]);
    has(&said, &["custom-element", "p0.md:8", "`<star-map>`"]);
    has(&contents("", &["<Chart of=tea />"]).1, &["`<chart>`"]);
    let harmless = [
        "<star-map><a href=/map>The map</a></star-map>",
        "<zoom-in><img src=https://o.example/a.png></zoom-in>",
        "<ion-icon name=tea></ion-icon> a Vec<T>",
    ];
    lacks(&contents("", &harmless).1, &["warning"]);
}

#[test]
fn a_gist_becomes_a_link() {
    let body = "<script src='//gist.github.com/w/12.js?file=Tea%20pot.rs'></script>";
    let (contents, said) = contents("", &[body]);
    let page = "https://gist.github.com/w/12#file-tea-pot-rs";
    assert_eq!(contents, [format!("<a href=\"{page}\">{page}</a>")]);
    lacks(&said, &["script"]);
}

#[test]
fn a_side_note_is_put_in_brackets_once() {
    let body = "<p>Rain<label class=margin-toggle>⊕</label><input type=checkbox>\
                <span class=marginnote>At night.</span>fell.</p>\n\nAnd <b>more</b>.";
    let expected = "<p>Rain<span class=\"marginnote\"> (At night.)</span> fell.</p>";
    has(&rendered("", body), &[expected]);
}

#[test]
fn an_svg_keeps_its_colours_and_loads_nothing() {
    let body = "<svg id=s><style>#s .a { fill: red } .a { fill: blue; stroke: url(#g) }</style>\
                <rect class=a fill=green /><path style='stroke:var(--x, #123);\
                fill:url(https://o.example/a#g);position:fixed'/></svg>";
    let expected =
        "<rect class=\"a\" fill=\"red\" stroke=\"url(#g)\"></rect><path stroke=\"#123\">";
    has(&rendered("", body), &[expected]);
}

#[test]
fn style_sheets_are_followed_only_so_far() {
    let sheet = format!("<style>b{{{}}}</style>", "a:b;".repeat(10_000));
    let body = format!(
        "{sheet}\n\n<p>{}<i hidden>secret</i>",
        "<b>a</b>".repeat(100)
    );
    let (contents, said) = contents("", &[&body]);
    has(&said, &["style sheets are too large"]);
    lacks(&contents[0], &["secret"]);
}

#[test]
fn a_right_to_left_post_says_so_except_of_its_code() {
    for kind in ["html", "xhtml"] {
        let blog = Blog::new(&format!("language = 'he'\n[feed]\ncontent = '{kind}'"));
        blog.post("a", "", "One\n\n<!--more-->\n\n    code");
        for language in ["en", "ks-Deva", "az-Arab"] {
            blog.post(language, &format!("lang: {language}"), "Text");
        }
        blog.build();
        let summary = blog.entry("a").summary.unwrap().value;
        has(&summary, &["<div dir=\"rtl\"><p>One</p></div>"]);
        has(
            &blog.content("a"),
            &["<div dir=\"rtl\"><p>One", "<pre dir=\"ltr\">"],
        );
        has(&blog.content("az-Arab"), &["dir=\"rtl\""]);
        lacks(&(blog.content("en") + &blog.content("ks-Deva")), &["dir="]);
    }
}

#[test]
fn only_an_opening_heading_that_says_no_more_than_the_title_goes() {
    for (body, stays) in [
        ("# It’s  *C* time", false),
        (
            "<!-- c -->\n<header><h2>IT'S C TIME <a href=#t>¶</a></h2></header>",
            false,
        ),
        ("# It's C++ time", true),
        ("# [It's C time](https://o.example/)", true),
        ("Words.\n\n# It's C time", true),
    ] {
        let blog = Blog::new("");
        blog.post("a", "title: It's C time", &format!("{body}\n\nText."))
            .build();
        let content = blog.content("It's C time");
        assert_eq!(content.to_lowercase().contains("time"), stays, "{content}");
        has(&content, &["<p>Text.</p>"]);
    }
}

#[test]
fn a_new_title_or_language_renews_a_body_that_did_not_change() {
    // Only a body that no feed holds is reused.
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("newer", "date: 2024-04-01", "Text.");
    blog.post("a", "title: Old", "# New\n\nText.").build();
    blog.post("a", "title: New", "# New\n\nText.").build();
    lacks(&blog.read("public/entries/2024/a.atom"), &["h1"]);
    blog.configure("language = 'ar'\n[feed]\nlimit = 1").build();
    has(&blog.read("public/entries/2024/a.atom"), &["dir=\"rtl\""]);
}

#[test]
fn a_body_from_the_built_site_is_adapted_too() {
    let blog = Blog::new("language = 'fa'\n[built]\nfolder = 'site'\nselector = 'main'");
    let page = "<main><h1>a</h1><p>b<span class=sidenote>c</span><i hidden>secret</i></p>\
                <script src=https://gist.github.com/w/1.js></script></main>";
    blog.post("a", "", "b")
        .put("site/a/index.html", page)
        .build();
    let gist = "https://gist.github.com/w/1";
    let text = "<p>b<span class=\"sidenote\"> (c)</span></p>";
    let expected = format!("<div dir=\"rtl\">{text}<a href=\"{gist}\">{gist}</a></div>");
    assert_eq!(blog.content("a"), expected);
}
