//! What the built site says of itself, and where it disagrees with the settings.

use super::{page, publish, site, with_head};
use crate::harness::{Blog, Said, URL, has, lacks, prose};

/// Three posts and no settings. `head` gives what each page has in its head, by the page's path.
fn bare(head: impl Fn(&str) -> String) -> Blog {
    let blog = Blog::empty();
    for number in 1..=3 {
        let (name, text) = (format!("p{number}"), prose(number));
        let html = page(&name, &format!("<p>{text}</p>"));
        blog.post(&name, "", &text).put(
            &format!("public/{name}/index.html"),
            with_head(&html, &head(&format!("{name}/"))),
        );
    }
    blog
}

fn canonical(site: &str) -> impl Fn(&str) -> String {
    move |path| format!("<link rel=canonical href='{site}{path}'>")
}

#[track_caller]
fn build(blog: &Blog, code: i32) -> Said {
    blog.run(code, &["build", "--built", "public"])
}

fn first_link(blog: &Blog) -> String {
    blog.entry("p1").links[0].href.clone()
}

#[test]
fn each_kind_of_evidence_gives_the_address() {
    const SITE: &str = "https://harbour.example/log/";
    let shared = |path: &str| format!("<meta property=og:url content='{SITE}{path}'>");
    let data = |path: &str| {
        let json = format!(r#"{{"@graph":[{{"mainEntityOfPage":{{"@id":"{SITE}{path}"}}}}]}}"#);
        format!("<script type=application/ld+json>{json}</script>")
    };
    let with_file = |name: &str, text: &str| {
        let blog = bare(|_| String::new());
        blog.put(&format!("public/{name}"), text);
        blog
    };
    let sitemap = format!("<urlset><url><loc>{SITE}p2/</loc></url></urlset>");
    let feed = format!("<rss><channel><item><link>{SITE}p2/</link></item></channel></rss>");
    for (blog, source) in [
        (bare(canonical(SITE)), "canonical links"),
        (bare(shared), "`og:url`"),
        (bare(data), "JSON-LD"),
        (with_file("sitemap-0.xml", &sitemap), "the sitemap"),
        (with_file("rss", &feed), "the site's feed"),
    ] {
        let said = build(&blog, 0);
        said.has(&[&format!("url `{SITE}` from {source}")])
            .lacks(&["warning"]);
        assert_eq!(first_link(&blog), format!("{SITE}p1/"));
        has(&blog.ids()["p1"], &["tag:harbour.example,"]);
        blog.run(0, &["build", "--built", "public", "--check"]);
    }
    let blog = with_file("CNAME", "harbour.example\r\n");
    build(&blog, 0);
    assert_eq!(first_link(&blog), "https://harbour.example/p1/");
}

#[test]
fn the_home_page_gives_the_rest_and_a_setting_wins_over_it() {
    let blog = bare(canonical(URL));
    let home = "<html lang=de-AT><title>Start</title><meta property=og:site_name content='A & B'>\
                <meta name=description content='Vom Meer'><meta name=author content='Ida Ek'>";
    blog.put("public/index.html", home);
    let said = build(&blog, 0);
    assert_eq!(said.text.matches("the built site gave").count(), 1);
    let feed = blog.feed_at("feed.atom");
    assert_eq!(feed.title.value, "A & B");
    assert_eq!(feed.subtitle.unwrap().value, "Vom Meer");
    assert_eq!(
        (feed.lang.as_deref(), &*feed.authors[0].name),
        (Some("de-AT"), "Ida Ek")
    );
    has(&blog.read("public/feed.atom"), &["<entry xml:lang=\"en\">"]);

    blog.put("atomgen.toml", "title = 'Own'\nauthor = 'Bo'");
    build(&blog, 0).lacks(&["A & B", "Ida Ek"]);
    lacks(&blog.read("public/feed.atom"), &["A &amp; B", "Ida Ek"]);
}

#[test]
fn the_title_stands_in_for_an_author_that_nothing_names() {
    let blog = bare(canonical(URL));
    blog.post("p2", "author: Bo Lind", &prose(2));
    build(&blog, 0)
        .has(&["its title `Notes` stands in"])
        .lacks(&["warning"]);
    let authors = ["p1", "p2"].map(|title| blog.entry(title).authors[0].name.clone());
    assert_eq!(authors, ["Notes", "Bo Lind"]);
}

#[test]
fn a_starters_host_is_warned_of_where_anything_contradicts_it() {
    let blog = bare(canonical("https://starter.example/"));
    blog.git(&["init"]);
    blog.git(&[
        "remote",
        "add",
        "origin",
        "git@github.com:ida/ida.github.io.git",
    ]);
    build(&blog, 0).has(&["unclear-url", "https://ida.github.io/"]);

    blog.put("public/CNAME", "own.example");
    build(&blog, 0).has(&["unclear-url", "https://starter.example/"]);
    assert_eq!(first_link(&blog), "https://own.example/p1/");
}

#[test]
fn a_placeholder_in_the_configuration_yields_to_the_real_domain() {
    let blog = bare(canonical("http://example.com/"));
    blog.put(
        "hugo.toml",
        "baseURL = 'http://example.com/'\ncontentDir = 'posts'",
    );
    build(&blog, 0).has(&["placeholder-url"]);
    blog.put("public/CNAME", "own.example");
    build(&blog, 0).lacks(&["placeholder-url"]);
    assert_eq!(first_link(&blog), "https://own.example/p1/");
}

#[test]
fn an_address_that_will_not_last_is_not_learned() {
    for origin in [
        "http://localhost:1313/",
        "https://deploy-preview-7--log.netlify.app/",
    ] {
        let blog = bare(canonical(origin));
        build(&blog, 1).has(&["`url` is not set", origin.trim_end_matches('/')]);
        blog.put("atomgen.toml", format!("url = '{URL}'"));
        build(&blog, 0).has(&["local-build"]).lacks(&["other-url"]);
        let arguments = ["build", "--built", "public", "--strict", "--url", origin];
        blog.run(0, &arguments);
    }
    build(&bare(|_| String::new()), 1).has(&["states no address"]);

    let blog = bare(|_| "<link rel=stylesheet href=http://127.0.0.1:4000/a.css>".into());
    blog.put("atomgen.toml", format!("url = '{URL}'"));
    build(&blog, 0).has(&["local-build", "127.0.0.1:4000"]);
}

#[test]
fn canonical_links_that_all_differ_from_the_setting_are_warned_of() {
    for (stated, code) in [
        ("https://new.example/", "other-url"),
        ("https://blog.example/log/", "wrong-folder"),
    ] {
        let blog = bare(canonical(stated));
        blog.put("atomgen.toml", format!("url = '{URL}'"));
        build(&blog, 0).has(&[code, "`url`"]);
    }
    let first_printed = |path: &str| {
        let site = if path == "p1/" {
            "https://paper.example/"
        } else {
            "https://www.blog.example/"
        };
        canonical(site)(path)
    };
    let blog = bare(first_printed);
    blog.put("atomgen.toml", format!("url = '{URL}'"));
    build(&blog, 0).lacks(&["warning"]);
}

#[test]
fn times_that_are_hours_from_those_of_the_pages_name_the_zone() {
    let time = "<meta property=article:published_time content=2024-03-01T02:00:00.000Z>";
    let blog = bare(|_| time.into());
    for number in 1..=3 {
        blog.post(
            &format!("p{number}"),
            "date: 2024-03-01 10:00",
            &prose(number),
        );
    }
    blog.put("atomgen.toml", format!("url = '{URL}'"));
    build(&blog, 0).has(&["other-zone", "`timezone`", "\"+08:00\""]);
    blog.put(
        "atomgen.toml",
        format!("url = '{URL}'\ntimezone = 'Asia/Shanghai'"),
    );
    build(&blog, 0).lacks(&["other-zone"]);
}

#[test]
fn pages_that_were_skipped_for_their_names_are_named() {
    for name in ["p1", "p1.php", "p1/index.xhtml"] {
        let blog = site("");
        blog.post("p1", "", &prose(1))
            .put(&format!("public/{name}"), page("p1", &prose(1)));
        blog.refuse()
            .has(&[name, ".html"])
            .lacks(&["wrong folder", "stale"]);
    }
    let blog = site("");
    publish(&blog, 3);
    blog.post("form", "", &prose(9))
        .put("public/form.php", page("form", &prose(9)));
    blog.build().has(&["no-page", "public/form.php"]);
}

#[cfg(unix)]
#[test]
fn pages_that_were_skipped_for_being_links_are_named() {
    let blog = site("");
    blog.post("p1", "", &prose(1))
        .put("store/7.html", page("p1", &prose(1)))
        .put("public/a.css", "");
    std::os::unix::fs::symlink("../store", blog.root.join("public/x")).unwrap();
    blog.refuse().has(&["public/x", "symbolic link"]);
}

#[test]
fn an_authors_key_becomes_the_name_that_the_data_or_the_pages_give() {
    let author = |blog: &Blog, title: &str| blog.entry(title).authors[0].name.clone();
    let with_keys = |head: fn(&str) -> String| {
        let blog = bare(head);
        blog.put("atomgen.toml", format!("url = '{URL}'"));
        for (number, key) in [(1, "iek"), (2, "bo"), (3, "bo")] {
            blog.post(
                &format!("p{number}"),
                &format!("author: {key}"),
                &prose(number),
            );
        }
        blog
    };
    let blog = with_keys(|path| {
        let name = if path == "p1/" { "Ida Ek" } else { "Bo Lind" };
        format!("<meta name=author content='{name}'>")
    });
    build(&blog, 0);
    assert_eq!(
        [author(&blog, "p1"), author(&blog, "p2")],
        ["Ida Ek", "Bo Lind"]
    );

    let blog = with_keys(|_| "<meta name=author content='The Owners'>".into());
    build(&blog, 0);
    assert_eq!(author(&blog, "p1"), "iek");
    blog.put("posts/.authors.yml", "authors:\n  iek:\n    name: Ida Ek")
        .put("data/authors/bo.mdx", "---\nname: Bo Lind\n---");
    build(&blog, 0);
    assert_eq!(
        [author(&blog, "p1"), author(&blog, "p2")],
        ["Ida Ek", "Bo Lind"]
    );
}

#[test]
fn init_writes_down_what_the_hook_will_need() {
    let blog = bare(|path| canonical(URL)(path) + "<meta name=author content='Ida Ek'>");
    blog.run(0, &["init", "--built", "public"]);
    let url = format!("\nurl = \"{URL}\"");
    has(
        &blog.read("atomgen.toml"),
        &[&url, "\ntitle = \"Notes\"", "\nauthor = \"Ida Ek\""],
    );
    std::fs::remove_dir_all(blog.root.join("public")).unwrap();
    blog.build().lacks(&["warning"]);
    assert_eq!(first_link(&blog), format!("{URL}p1/"));
}

#[test]
fn a_hook_that_knows_no_address_follows_renames_and_mints_nothing() {
    let blog = bare(canonical(URL));
    blog.put("atomgen.toml", super::FIND)
        .put(".gitignore", "public\n")
        .git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.commit_all();
    assert!(!blog.root.join("atomgen.lock").exists());

    blog.build();
    blog.git(&["mv", "posts/p1.md", "posts/first.md"]);
    blog.post("new", "", &prose(9)).commit_all();
    let lock = blog.git(&["show", "HEAD:atomgen.lock"]);
    has(
        &lock,
        &["post posts/first.md tag:blog.example,2024-03-01:posts/p1 "],
    );
    lacks(&lock, &["new.md", "invalid", "deleted"]);
}
