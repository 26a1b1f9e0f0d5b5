//! Which page is a post's, which files are posts, and what is said where pages are missing.

use super::{BASICS, FIND, page, publish, site, with_head};
use crate::harness::{Blog, URL, has, lacks, prose};

fn paragraph(seed: u64) -> String {
    format!("<p>{}</p>", prose(seed))
}

#[test]
fn no_page_that_only_repeats_a_post_is_taken_for_it() {
    let blog = site("");
    publish(&blog, 2);
    let own = page("p1", &paragraph(1));
    let teaser = format!("<h2><a href=/x/7/>p1</a></h2>{}", paragraph(1));
    let redirect = "<meta http-equiv=refresh content='0; url=/x/7/'>";
    blog.put("public/index.html", page("Notes", &teaser))
        .put("public/t.html", page("Tea", &teaser))
        .put("public/tags/p1/index.html", page("p1", &teaser))
        .put(
            "public/all.html",
            page("All", &(paragraph(1) + &paragraph(2))),
        )
        .put("public/print/p1.html", &own)
        .put("public/p1.html", with_head(&own, redirect))
        .put(
            "public/c.html",
            with_head(&own, "<link rel=canonical href=/x/7/>"),
        )
        .put("public/de/p1.html", own.replace("lang=en", "lang=de"));
    blog.post("p1", "lang: en", &prose(1));
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.pages(), ["/x/14/", "/x/7/"]);
}

#[test]
fn a_post_that_only_a_list_shows_has_no_page() {
    let blog = site("");
    publish(&blog, 2);
    let teaser = format!("<h2><a href=/x/7/>p3</a></h2>{}", paragraph(3));
    blog.post("p3", "", &prose(3))
        .put("public/index.html", page("Notes", &teaser))
        .put("public/page/2/index.html", page("Notes", &teaser));
    blog.build().has(&["no-page", "posts/p3.md"]);
    assert_eq!(blog.titles(), ["p1", "p2"]);
}

#[test]
fn an_empty_page_at_a_posts_address_is_no_page() {
    let blog = site("");
    publish(&blog, 2);
    blog.post("a", "", "Soon").put(
        "public/2024/03/01/a/index.html",
        "<!doctype html><html></html>",
    );
    blog.build().has(&["no-page", "posts/a.md"]);
}

#[test]
fn a_second_build_finds_no_page_among_the_files_of_the_first() {
    let blog = site("[feed]\npage = true");
    publish(&blog, 3);
    blog.build();
    let first = blog.output();
    has(&first["feed.html"], &["p1"]);
    blog.run(0, &["build", "--check", "--strict"]);
    blog.remove("public/x/7/index.html").build();
    assert_eq!(blog.titles(), ["p2", "p3"]);
}

#[test]
fn a_link_takes_the_form_of_the_canonical_one_that_names_its_page() {
    for (canonical, link) in [
        ("https://blog.example/x/7", "/x/7"),
        ("http://localhost:4000/x/7/index.html", "/x/7/index.html"),
        ("https://blog.example/", "/x/7/"),
        ("https://elsewhere.example/first-printed-here", "/x/7/"),
    ] {
        let blog = site("");
        publish(&blog, 1);
        let head = format!("<link rel=canonical href={canonical}>");
        let text = with_head(&blog.read("public/x/7/index.html"), &head);
        blog.put("public/x/7/index.html", text).build();
        assert_eq!(blog.pages(), [link], "{canonical}");
    }
}

#[test]
fn a_post_without_text_is_found_by_its_title() {
    let blog = site("");
    publish(&blog, 3);
    blog.post("g", "title: Winter pictures", "{{< gallery >}}");
    let pictures = "<div class=g><img src=a.jpg><img src=b.jpg></div>";
    blog.put("public/w/index.html", page("Winter pictures", pictures));
    blog.build().lacks(&["warning"]);
    let content = blog.content("Winter pictures");
    has(&content, &["blog.example/w/a.jpg", "blog.example/w/b.jpg"]);
    lacks(&content, super::THEME);
}

#[test]
fn a_post_without_a_page_is_named_and_none_of_it_is_published() {
    let blog = site("");
    publish(&blog, 2);
    blog.post("unready", "stage: early", &prose(9));
    let report = blog.run(0, &["build", "--format", "json"]).json();
    assert_eq!(report["left_out"][0]["file"], "posts/unready.md");
    assert_eq!(report["left_out"][0]["reason"], "no-page");
    let mut files = blog.output();
    files.remove("atomgen.lock");
    for (name, text) in files {
        lacks(&(name + &text), &["unready", &prose(9)[..30]]);
    }
}

#[test]
fn a_page_does_not_publish_a_hidden_post_or_unlock_a_locked_one() {
    let blog = site("");
    publish(&blog, 4);
    blog.post("p1", "hidden: true", &prose(1))
        .post("p2", "password: sesame", &prose(2))
        .post("p3", "draft: true", &prose(3))
        .build();
    assert_eq!(blog.pages(), ["/x/14/", "/x/28/"]);
    lacks(&blog.read("public/feed.atom"), &[&prose(2)[..30], "sesame"]);
}

#[test]
fn where_few_posts_have_a_page_the_error_says_why() {
    let script = "<title>Notes</title><div id=app></div><script src=app.js></script>";
    let (stale, other) = (page("p1", &paragraph(1)), page("Manual", &paragraph(9)));
    for (file, text, cause) in [
        ("elsewhere/a.html", "", "run the site's generator first"),
        ("public/a.css", "", "holds no HTML"),
        ("public/index.html", script, "drawn by scripts"),
        ("public/a.html", &stale, "stale build"),
        ("public/a.html", &other, "wrong folder"),
    ] {
        let blog = site("");
        for number in 1..=5 {
            blog.post(&format!("p{number}"), "", &prose(number));
        }
        blog.put(file, text).refuse().has(&[cause]);
    }
}

#[test]
fn a_doubtful_match_is_a_warning() {
    let blog = site("");
    publish(&blog, 3);
    blog.put("public/x/7/index.html", page("Renamed", &paragraph(1)))
        .put("public/y/14/index.html", page("p2", &paragraph(2)));
    blog.build().has(&[
        "does not have the post's title",
        "public/y/14/index.html fits as well",
    ]);
}

#[test]
fn a_page_past_a_limit_is_refused_by_name() {
    for (more, cause) in [
        ("<div>".repeat(600), "512"),
        (format!("<!--{}-->", "x".repeat(16 << 20)), "16 MiB"),
    ] {
        let blog = site("");
        publish(&blog, 2);
        blog.put("public/x/7/index.html", page("p1", &(paragraph(1) + &more)));
        blog.refuse().has(&["public/x/7/index.html", cause]);
    }
}

#[test]
fn posts_are_found_in_any_folder_and_pages_are_not_among_them() {
    let blog = site("");
    for (number, file) in (1..).zip([
        "src/essays/one.qmd",
        "src/essays/two.Rmd",
        "src/essays/three/README.md",
        "src/docs/setup.md",
        "src/about.md",
    ]) {
        let text = prose(number);
        let title = format!("t{number}");
        blog.put(
            file,
            format!("---\ntitle: {title}\ndate: 2024-01-01\n---\n{text}"),
        )
        .put(
            &format!("public/{number}.html"),
            page(&title, &paragraph(number)),
        );
    }
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.pages(), ["/1.html", "/2.html", "/3.html"]);
}

#[test]
fn a_page_gives_the_title_and_the_date_that_its_post_lacks() {
    let meta = "<meta property=article:published_time content=2021-02-03T04:05:06Z>";
    let json = r#"<script type=application/ld+json>{"datePublished":"2021-02-04"}</script>"#;
    for (path, head, date) in [
        ("a.html", meta, "2021-02-03T04:05:06"),
        ("a.html", json, "2021-02-04T00"),
        ("a.html", "<time datetime=2021-02-05></time>", "2021-02-05"),
        ("2021/02/06/a.html", "", "2021-02-06"),
    ] {
        let blog = site("");
        let text = with_head(&page("Own title", &paragraph(1)), head);
        blog.put("posts/a.md", prose(1))
            .put(&format!("public/{path}"), text);
        blog.build().lacks(&["warning"]);
        let published = blog.entry("Own title").published.unwrap();
        has(&published.to_rfc3339(), &[date]);
    }
}

#[test]
fn a_page_gives_the_date_that_only_its_generator_could_read() {
    let blog = site("");
    let text = with_head(
        &page("a", &paragraph(1)),
        "<time datetime=2024-07-12></time>",
    );
    blog.post("a", "date: 07 12 2024", &prose(1))
        .put("public/a.html", text);
    blog.build().lacks(&["warning"]);
    has(&blog.entry("a").updated.to_rfc3339(), &["2024-07-12"]);
}

#[test]
fn the_pages_picture_is_the_cover_that_only_a_bundler_can_place() {
    let blog = site("");
    let head = "<meta property=og:image content=/_a/sea.1f.webp>";
    blog.put("astro.config.mjs", "export default {}");
    for (number, cover) in [(1, "image: ./sea.png"), (2, "")] {
        let front = format!("title: t{number}\ndate: 2024-01-01\n{cover}");
        blog.put(
            &format!("src/content/blog/{number}.md"),
            format!("---\n{front}\n---\n{}", prose(number)),
        );
        let text = page(&format!("t{number}"), &paragraph(number));
        blog.put(&format!("public/{number}.html"), with_head(&text, head));
    }
    blog.put("src/content/blog/sea.png", "");
    blog.build().lacks(&["warning"]);
    let [with, without] = ["t1", "t2"].map(|title| format!("{:?}", blog.entry(title)));
    has(&with, &["https://blog.example/_a/sea.1f.webp"]);
    lacks(&without, &["sea.1f.webp"]);
}

#[test]
fn files_beside_a_post_go_with_its_real_page() {
    let blog = site("");
    let front = "title: a\ndate: 2024-01-01\nimage: sea.png\natom: {enclosures: [talk.mp3]}";
    blog.put(
        "posts/a/index.md",
        format!("---\n{front}\n---\n{}", prose(1)),
    )
    .put("public/x/index.html", page("a", &paragraph(1)));
    for name in ["sea.png", "talk.mp3"] {
        blog.put(&format!("posts/a/{name}"), "x")
            .put(&format!("public/x/{name}"), "x");
    }
    blog.build().lacks(&["warning"]);
    let feed = blog.read("public/feed.atom");
    has(&feed, &["example/x/sea.png", "example/x/talk.mp3"]);

    blog.remove("public/x/sea.png").build().has(&["cover"]);
    lacks(&blog.read("public/feed.atom"), &["sea.png"]);
}

#[test]
fn the_feed_goes_into_the_built_folder_and_a_copied_folder_is_warned_of() {
    let blog = Blog::empty();
    let basics = format!("url = '{URL}'\n{BASICS}");
    blog.put("atomgen.toml", &basics)
        .put("hugo.toml", "title = 'Notes'")
        .put(
            "content/posts/a.md",
            format!("---\ntitle: a\ndate: 2024-01-01\n---\n{}", prose(1)),
        )
        .put("public/a.html", page("a", &paragraph(1)));
    blog.run(0, &["build", "--built", "public", "--strict"]);
    assert_eq!(blog.pages(), ["/a.html"]);
    assert!(!blog.root.join("static").exists());

    blog.put("atomgen.toml", format!("{basics}output = 'static'\n{FIND}"));
    blog.run(0, &["build"]).has(&["already copied"]);
}

#[test]
fn the_preview_shows_the_bodies_of_the_built_site() {
    let blog = Blog::new("");
    let body = paragraph(1) + "<p>Made by a component</p>";
    blog.post("a", "", &(prose(1) + "\n\n{{< thing >}}"))
        .put("dist/b.html", page("a", &body));
    let arguments = [
        "preview",
        "--built",
        "dist",
        "--no-open",
        "--format",
        "json",
    ];
    let report = blog.run(0, &arguments).json();
    let preview = blog.read(report["page"].as_str().unwrap());
    has(&preview, &["Made by a component", "blog.example/b.html"]);
}
