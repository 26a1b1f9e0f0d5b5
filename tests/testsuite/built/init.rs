//! `init --built`, and what plain `init` says of a built site.

use super::page;
use crate::harness::{Blog, URL, has, lacks, prose};

const INIT: [&str; 7] = ["init", "--url", URL, "--title", "T", "--author", "A"];

/// Three posts in `folder`, with their pages at `address` in `dist`.
fn built(folder: &str, address: fn(u64) -> String) -> Blog {
    let blog = Blog::empty();
    blog.put("dist/index.html", "<title>Notes</title>");
    for number in 1..=3 {
        let (title, text) = (format!("Title {number}"), prose(number));
        blog.put(
            &format!("{folder}/n{number}.md"),
            format!("---\ntitle: {title}\ndate: 202{number}-03-01\n---\n{text}"),
        );
        let html = page(&title, &format!("<p>{text}</p>"));
        blog.put(&format!("dist/{}", address(number)), html);
    }
    blog
}

fn learn(blog: &Blog, code: i32) -> crate::harness::Said {
    blog.run(code, &[&INIT[..], &["--built", "dist"]].concat())
}

#[test]
fn later_builds_get_their_links_right_without_the_site() {
    let blog = built("src/writing", |n| format!("w/202{n}/title-{n}.html"));
    learn(&blog, 0).lacks(&["warning"]);
    let rule = "\npermalink = \"/w/{year}/{title}.html\"";
    has(
        &blog.read("atomgen.toml"),
        &["\nposts = \"src/writing\"", rule],
    );
    assert!(!blog.root.join("posts").exists());
    std::fs::remove_dir_all(blog.root.join("dist")).unwrap();
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.pages()[0], "/w/2021/title-1.html");
}

#[test]
fn a_generators_rule_that_is_right_is_not_repeated() {
    let blog = built("content/posts", |n| format!("posts/n{n}/index.html"));
    blog.put("hugo.toml", "title = 'T'");
    learn(&blog, 0).lacks(&["warning"]);
    lacks(&blog.read("atomgen.toml"), &["\npermalink"]);
    blog.run(0, &["build", "--strict", "--output", "public"]);
    assert_eq!(blog.pages()[0], "/posts/n1/");
}

#[test]
fn addresses_that_follow_no_rule_are_warned_of() {
    let blog = built("posts", |n| format!("{}.html", n * 7919));
    learn(&blog, 0).has(&["no-rule", "find = true"]);
}

#[test]
fn a_wrong_folder_leaves_no_file() {
    let blog = built("posts", |n| format!("../elsewhere/{n}.html"));
    learn(&blog, 1).has(&["wrong folder"]);
    assert!(!blog.root.join("atomgen.toml").exists());
}

#[test]
fn plain_init_offers_to_learn_from_a_built_site_that_it_sees() {
    let address = |n| format!("w/n{n}.html");
    let said = built("posts", address).run(0, &INIT);
    said.has(&["atomgen init --built dist"]);
    Blog::empty().run(0, &INIT).lacks(&["--built"]);

    let blog = built("posts", address);
    let mut options = atomgen::InitOptions::default();
    (options.url, options.title) = (Some(URL.into()), Some("T".into()));
    options.on_question(|question| question.contains("dist").then(|| "y".to_owned()));
    atomgen::init(&blog.root, &options).unwrap();
    has(&blog.read("atomgen.toml"), &["\"/w/{slug}.html\""]);
}

#[test]
fn the_next_step_uses_the_built_site_and_adopts_no_feed_of_atomgens_own() {
    let blog = built("posts", |n| format!("w/n{n}.html"));
    learn(&blog, 0).has(&["atomgen build --built dist\n"]);
    blog.run(0, &["build", "--built", "dist"]);
    learn(blog.remove("atomgen.toml"), 0).lacks(&["adopt"]);
    blog.remove("atomgen.toml").put("dist/rss.xml", "<rss/>");
    learn(&blog, 0).has(&["adopt", "/rss.xml"]);
}

#[test]
fn a_missing_or_empty_folder_is_answered_with_the_generators_own() {
    let blog = super::site("");
    blog.post("a", "", &prose(1)).put("empty/a.txt", "");
    blog.run(1, &["build", "--built", "dist"])
        .lacks(&["did you mean"]);
    super::publish(&blog, 1);
    for folder in ["dist", "empty"] {
        blog.run(1, &["build", "--built", folder])
            .has(&["not-built", "did you mean `public`"]);
    }
}
