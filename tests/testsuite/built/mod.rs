//! Links and bodies from the built site: `--built`, and `find` under `[built]`.

mod bodies;
mod choosing;
mod explaining;
mod finding;
mod for_readers;
mod hidden;
mod init;
mod learning;
mod lock;
mod own_parts;

use crate::harness::{Blog, URL, prose};

const BASICS: &str = "title = 'Notes'\nauthor = 'Site Author'\n";
const FIND: &str = "[built]\nfolder = 'public'\nfind = true";

/// A site that is built into `public`, with no rule for its links. `more` goes under `[built]`.
fn site(more: &str) -> Blog {
    let blog = Blog::empty();
    blog.put(
        "atomgen.toml",
        format!("url = '{URL}'\n{BASICS}{FIND}\n{more}"),
    );
    blog
}

/// A page whose theme puts its own lines into the same element as the post.
fn page(title: &str, body: &str) -> String {
    format!(
        "<!doctype html><html lang=en><title>{title} | Notes</title><body>\
         <nav><a href=/>Start</a></nav><div class=k><h1>{title}</h1>\
         <div class=m>Written in spring, 4 minutes</div>{body}\
         <div class=n>Tell your friends about it</div></div><footer>All rights kept</footer>"
    )
}

/// The words of [`page`] that are no post's.
const THEME: &[&str] = &["Start", "<h1", "spring", "friends", "rights"];

/// `page` with more in its head.
fn with_head(page: &str, head: &str) -> String {
    page.replacen("<body>", &format!("{head}<body>"), 1)
}

/// Posts `p1` to `p{count}`, and their pages at addresses that no rule gives.
fn publish(blog: &Blog, count: u64) {
    for number in 1..=count {
        let (name, text) = (format!("p{number}"), prose(number));
        blog.post(&name, "", &text).put(
            &format!("public/x/{}/index.html", number * 7),
            page(&name, &format!("<p>{text}</p>")),
        );
    }
}

/// The content of a post that has `markdown` amid its text, where its page has `html`.
#[track_caller]
fn amid_text(markdown: &str, html: &str) -> String {
    let (blog, before, after) = (site(""), prose(1), prose(2));
    blog.post("a", "", &format!("{before}\n\n{markdown}\n\n{after}"));
    let (before, after) = (format!("<p>{before}</p>"), format!("<p>{after}</p>"));
    blog.put(
        "public/a.html",
        page("a", &format!("{before}{html}{after}")),
    );
    blog.build().lacks(&["warning"]);
    let content = blog.content("a");
    let inner = content.strip_prefix(&before);
    let inner = inner.and_then(|rest| rest.strip_suffix(&after));
    inner.unwrap_or_else(|| panic!("{content}")).to_owned()
}
