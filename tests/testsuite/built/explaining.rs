//! `atomgen explain` lists what an entry leaves out of its page.

use super::{page, publish, site};
use crate::harness::{has, prose};

#[test]
fn each_removal_has_its_reason_and_its_keep_line_brings_it_back() {
    let blog = site("");
    publish(&blog, 3);
    let body = format!("<p>{}</p><p class=s hidden>Not yet</p>", prose(1));
    blog.put("public/x/7/index.html", page("p1", &body));
    let said = blog.run(0, &["explain", "./posts/p1.md", "--format", "json"]);
    said.lacks(&["Not yet"]);
    let json = said.json();
    let removal = |selector: &str| {
        let mut all = json["removals"].as_array().unwrap().iter();
        all.find(|one| one["selector"] == selector).unwrap()
    };
    assert_eq!(removal("p.s")["reason"], "hidden");
    assert!(removal("p.s")["setting"].is_null());
    assert_eq!(removal("div.n")["text"], "Tell your friends about it");
    assert!(!blog.root.join("atomgen.lock").exists());

    let keep = removal("div.n")["setting"].as_str().unwrap();
    blog.run(0, &["explain", "posts/p1.md"]).has(&[keep]);
    blog.put("atomgen.toml", blog.read("atomgen.toml") + keep)
        .build();
    has(&blog.content("p1"), &["Tell your friends"]);
}

#[test]
fn a_file_without_an_entry_is_an_error_that_says_why() {
    let blog = site("");
    publish(&blog, 3);
    blog.post("later", "date: 2999-01-01", "Soon.");
    let said = blog.run(2, &["explain", "posts/later.md"]);
    said.has(&["has no entry", "until its date has come"]);
    blog.run(2, &["explain", "posts/none.md"])
        .has(&["has no entry"])
        .lacks(&["later.md"]);
}
