//! Where a post's pictures and its cover are published, and what is said when that is not known.

use crate::harness::{Blog, Said, has, lacks};

/// A site of `generator` with one post at `file`, and these pictures.
fn site(generator: &str, file: &str, front: &str, body: &str, pictures: &[&str]) -> Blog {
    let blog = Blog::new(&format!("generator = '{generator}'\ntimezone = 'UTC'"));
    let settings = blog.read("atomgen.toml");
    blog.put("atomgen.toml", settings.replace("/{slug}/", "/p/{slug}/"));
    let post = format!("---\ntitle: a\ndate: 2024-03-01\n{front}\n---\n{body}\n");
    blog.put(file, post);
    for picture in pictures {
        blog.put(picture, "");
    }
    blog
}

/// The address that follows `attribute` in the feed, without the site's, and what the build said.
fn address(blog: &Blog, attribute: &str) -> (String, Said) {
    let said = blog.build();
    let text = blog.read("public/feed.atom").replace("&quot;", "\"");
    let (_, rest) = text.split_once(attribute).unwrap_or_default();
    let address = rest.split('"').nth(1).unwrap_or("");
    (address.replace("https://blog.example", ""), said)
}

const JEKYLL_POST: &str = "_posts/2024-03-01-a.md";

#[test]
fn a_picture_has_the_address_at_which_its_file_is_published() {
    #[rustfmt::skip]
    let cases = [
        ("docusaurus", "blog/a.md", "../static/i/x.png", "static/i/x.png", "/i/x.png"),
        ("docusaurus", "blog/a.md", "@site/static/x.png", "static/x.png", "/x.png"),
        ("astro", "src/content/blog/a.md", "/public/x.png", "public/x.png", "/x.png"),
        ("jekyll", JEKYLL_POST, "../assets/x%20y.png", "assets/x y.png", "/assets/x%20y.png"),
        ("hugo", "content/a/index.md", "i/x.png", "content/a/i/x.png", "/p/a/i/x.png"),
        ("hugo", "content/s/a.md", "x.png", "content/s/x.png", "/s/x.png"),
        ("hugo", "content/a.md", "/x.png?v=2", "themes/t/static/x.png", "/x.png?v=2"),
        ("zola", "content/b/index.md", "x.png", "content/b/x.png", "/p/b/x.png"),
        ("zola", "content/a.md", "/other/x.png", "content/1-other/x.png", "/other/x.png"),
        ("zola", "content/a/index.md", "./x.png", "content/a/x.png", "/p/a/x.png"),
        ("hexo", "source/_posts/a.md", "a/x.png", "source/_posts/a/x.png", "/p/a/x.png"),
        ("hexo", "source/_posts/a.md", "x.png", "source/_posts/a/x.png", "/p/a/x.png"),
        ("hexo", "source/_posts/a.md", "i/x.png", "source/i/x.png", "/i/x.png"),
        ("pelican", "content/a.md", "{static}/i/x.png", "content/i/x.png", "/i/x.png"),
        ("pelican", "content/a.md", "{attach}i/x.png", "content/i/x.png", "/p/a/i/x.png"),
        ("pelican", "content/s/a.md", "{attach}../i/x.png", "content/i/x.png", "/p/a/x.png"),
        ("none", "posts/a.md", "/i/x.png", "public/i/x.png", "/i/x.png"),
        ("eleventy", "posts/a.md", "/i/x.png", "src/pictures/x.png", "/i/x.png"),
    ];
    for (generator, post, written, file, expected) in cases {
        for body in [
            format!("![]({written}) <b>cleaned</b>"),
            format!("<img src=\"{written}\"/>"),
        ] {
            let (found, said) = address(&site(generator, post, "", &body, &[file]), " src=");
            assert_eq!(found, expected, "{generator}: {body}");
            said.lacks(&["picture"]);
        }
    }
}

#[test]
fn a_theme_can_put_a_folder_and_a_host_before_pictures() {
    let front = "media_subpath: /i/tea\nimage: {path: c.png}";
    let blog = site("jekyll", JEKYLL_POST, front, "![](x.png)", &[]);
    assert_eq!(address(&blog, " src=").0, "/i/tea/x.png");
    assert_eq!(address(&blog, " url=").0, "/i/tea/c.png");
    let config = "theme: jekyll-theme-chirpy\ncdn: https://cdn.example/";
    blog.put("_config.yml", config);
    assert_eq!(address(&blog, " src=").0, "https://cdn.example/i/tea/x.png");
}

#[test]
fn a_picture_that_the_build_renames_becomes_a_link_to_the_page() {
    #[rustfmt::skip]
    let cases = [
        ("docusaurus", "blog/a.md", "x.png", "blog/x.png"),
        ("astro", "src/content/blog/a.md", "../../assets/x.png", "src/assets/x.png"),
        ("astro", "src/content/blog/a.md", "@images/x.png", "src/assets/images/x.png"),
        ("hugo", "content/a.md", "i/x.png", "assets/i/x.png"),
    ];
    for (generator, post, written, file) in cases {
        let body = format!("![A *cup*]({written}) [![]({written})](https://o.example/)");
        let blog = site(generator, post, "", &body, &[file]);
        blog.build()
            .has(&["warning", "renames", written, "--built"]);
        assert_eq!(
            blog.content("a"),
            "<p><a href=\"https://blog.example/p/a/\">[Picture: A cup]</a> \
             <a href=\"https://o.example/\">[Picture]</a></p>"
        );
    }
}

#[test]
fn a_picture_that_is_nowhere_is_warned_of_once() {
    let body = "![](/i/x.png) <img src='/i/x.png'> ![](https://o.example/y.png) ![](/avatar)";
    let blog = site("hugo", "content/a.md", "", body, &["static/other/x.png"]);
    let report = blog.run(0, &["build", "--format", "json"]).json();
    let findings = report["diagnostics"].as_array().unwrap().iter();
    let missing: Vec<_> = findings
        .filter(|found| found["code"] == "missing-picture")
        .collect();
    assert_eq!(missing.len(), 1);
    has(&missing[0].to_string(), &["/i/x.png", "content/a.md"]);

    let unpublished = site("jekyll", JEKYLL_POST, "", "![](x.png)", &["_posts/x.png"]);
    unpublished.build().has(&["publishes no file", "x.png"]);
}

#[test]
fn a_cover_is_looked_for_where_the_generator_looks() {
    #[rustfmt::skip]
    let cases = [
        ("hugo", "content/a/index.md", "c.png", "content/a/c.png", "/p/a/c.png"),
        ("hugo", "content/a/index.md", "i/c.png", "static/i/c.png", "/i/c.png"),
        ("hexo", "source/_posts/a.md", "c.png", "source/_posts/a/c.png", "/p/a/c.png"),
        ("jekyll", JEKYLL_POST, "c.png", "assets/covers/c.png", "/assets/covers/c.png"),
        ("docusaurus", "blog/a.md", "i/c.png", "static/i/c.png", "/i/c.png"),
    ];
    for (generator, post, written, file, expected) in cases {
        let blog = site(generator, post, &format!("image: {written}"), "", &[file]);
        let (found, said) = address(&blog, " url=");
        assert_eq!(found, expected, "{generator}");
        said.lacks(&["cover"]);
    }
}

#[test]
fn a_cover_that_is_renamed_or_nowhere_is_named() {
    let post = "src/content/blog/a.md";
    let blog = site(
        "astro",
        post,
        "heroImage: ./c.png",
        "",
        &["src/content/blog/c.png"],
    );
    blog.build().has(&["the cover was left out"]);
    lacks(&blog.read("public/feed.atom"), &["c.png"]);

    let blog = site("hugo", "content/a.md", "image: /c.png", "", &[]);
    blog.build()
        .has(&["warning", "the cover `/c.png`", "a.md:4"]);
}

#[test]
fn a_file_of_the_covers_name_elsewhere_does_not_end_the_warning() {
    for (generator, post, file, is_there) in [
        ("hugo", "content/a.md", "content/other/c.png", false),
        ("hugo", "content/a.md", "old/i/c.png", false),
        ("hugo", "content/a.md", "themes/t/static/i/c.png", true),
        ("eleventy", "posts/a.md", "drawings/c.png", false),
        ("eleventy", "posts/a.md", "i/c.png", true),
    ] {
        let said = site(generator, post, "image: /i/c.png", "", &[file]).build();
        let is_warned_of = said.text.contains("the cover `/i/c.png`");
        assert_eq!(is_warned_of, !is_there, "{file}: {}", said.text);
    }
}

#[test]
fn a_deleted_picture_is_noticed_in_a_post_that_has_not_changed() {
    let blog = Blog::new("[feed]\nlimit = 1");
    blog.post("new", "date: 2024-12-01", "");
    blog.post("old", "", "![](/x.png)").put("static/x.png", "");
    for _ in 0..3 {
        blog.build().lacks(&["warning"]);
    }
    blog.remove("static/x.png")
        .build()
        .has(&["warning", "/x.png"]);
}

#[test]
fn translations_share_the_pictures_of_their_bundle() {
    let post = |title| {
        format!(
            "---\ntitle: {title}\ndate: 2024-03-01\nimage: x.png\n---\n![](x.png)<img src=x.png>"
        )
    };
    let config = "defaultContentLanguage = 'ko'\n[languages.ko]\n[languages.en]";
    let blog = Blog::with(&[
        ("hugo.toml", config),
        ("content/a/index.ko.md", &post("ko")),
        ("content/a/index.en.md", &post("en")),
        ("content/a/x.png", ""),
    ]);
    blog.build().lacks(&["warning"]);
    let feed = blog.read("public/feed.atom");
    has(&feed, &["example/en/a/", "example/a/x.png"]);
    lacks(&feed, &["/en/a/x.png"]);
}

#[test]
fn a_picture_without_a_known_address_gets_a_stand_in_in_html_too() {
    let stand_in = "<a href=\"https://blog.example/p/a/\">[Picture: A &amp; B]</a>";
    for (body, said) in [
        (
            "<figure><img src='x.png' alt='A &amp; B'></figure>",
            "renames",
        ),
        ("a <img alt='A &amp; B' src=''>", "has no address"),
        ("a <img alt='A &amp; B' :src=\"picture\">", "has no address"),
        ("![A & B]()", "has no address"),
    ] {
        let post = "src/content/blog/a.md";
        let blog = site("astro", post, "", body, &["src/content/blog/x.png"]);
        blog.build().has(&["warning", said]);
        has(&blog.content("a"), &[stand_in]);
        lacks(&blog.content("a"), &["<img"]);
    }
    let unseen = "<!-- <img> --><script>'<img>'</script><img hidden alt=secret>";
    let blog = site("zola", "content/a.md", "", unseen, &[]);
    blog.build().lacks(&["warning"]);
    lacks(&blog.content("a"), &["Picture"]);
}
