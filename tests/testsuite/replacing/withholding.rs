//! Locked and hidden posts lose their text, and a faulty one stops nothing.

use super::*;
use crate::harness::{has, lacks};

fn with_whole_texts() -> Site {
    Site::with(|item| {
        let (text, teaser) = (description(&body(item.number)), teaser(item.number));
        let copies = ["itunes:summary", "content", "full-text"];
        let copies = copies.map(|name| format!("<{name}>{teaser}</{name}>"));
        item.with(&(text + &copies.concat()))
    })
}

#[test]
fn a_post_that_is_locked_or_hidden_keeps_its_id_and_loses_its_text() {
    for front in [
        "password: sesame",
        "hidden: true",
        "draft: true",
        "atom: {skip: true}",
    ] {
        let mut site = with_whole_texts();
        site.adopt();
        site.publish();
        let before = site.all_ids();
        site.post(3).name = "elsewhere".into();
        site.post(3).front = front.into();
        site.publish();
        assert_eq!(site.all_ids(), before, "{front}");
        for path in [MAIN, TAG] {
            lacks(&site.feed(path), &[&teaser(3), &ending(3), "sesame"]);
            has(&site.feed(path), &[&ending(1)]);
        }
    }
}

#[test]
fn a_locked_post_without_a_guid_loses_its_text_too() {
    let mut site = Site::with(|item| item.rss("", &description(&body(item.number))));
    site.post(3).front = "password: sesame\ndescription: For friends".into();
    site.adopt();
    site.publish();
    assert_eq!(site.text(3), "For friends");
}

#[test]
fn a_locked_part_leaves_the_generators_text() {
    let secret = "the key lies under the third flowerpot from the left";
    let site = Site::with(move |item| {
        item.with(&description(&format!(
            "{}<p>{secret}</p>",
            body(item.number)
        )))
    });
    site.adopt();
    let part = format!("\n\n{{{{% encrypt \"sesame\" %}}}}{secret}{{{{% /encrypt %}}}}\n\n");
    site.edit(
        "content/posts/p2.md",
        &format!("\n\n{}", ending(2)),
        &(part + &ending(2)),
    )
    .build();
    has(&site.text(2), &[&ending(2)]);
    lacks(&site.values(MAIN, "description")["Post 2"], &[secret]);
    lacks(&site.text(2), &[secret]);
}

#[test]
fn a_page_with_a_drafts_name_keeps_its_text() {
    let mut site = Site::new();
    site.more = Box::new(|url, _| {
        let page = Item {
            title: "Tea".into(),
            link: format!("{url}tea/"),
            number: 20,
        };
        vec![("pages.xml".into(), rss(url, [page.usual()]))]
    });
    site.adopt();
    site.blog.put(
        "content/posts/tea.md",
        "---\ntitle: Tea\ndraft: true\n---\nOther words than the page has.",
    );
    site.build();
    has(&site.feed("pages.xml"), &[&teaser(20)]);
}

#[test]
fn a_faulty_post_keeps_its_id_its_text_and_its_record() {
    let mut site = Site::new();
    site.blog.put("atomgen.toml", "feed.tombstones = true\n");
    site.post(1).front = "atom: {id: 'urn:post:1'}".into();
    site.adopt();
    site.post(3).name = "elsewhere".into();
    site.publish();
    let (before, lock) = (site.all_ids(), site.blog.read("atomgen.lock"));
    // They show in reading, in giving ids and in rendering.
    for front in [
        "atom: {id: 'not an id'}",
        "atom: {id: 'urn:post:1'}",
        "atom: {content: {file: gone.txt}}",
    ] {
        site.post(3).front = front.into();
        site.generate().blog.run(1, &["build", "--strict"]);
        site.build()
            .has(&["warning", "content/posts/elsewhere.md"])
            .lacks(&["error"]);
        assert_eq!((site.all_ids(), site.text(3)), (before.clone(), teaser(3)));
        has(&site.text(2), &[&ending(2)]);
        lacks(&site.feed("feed.atom"), &["deleted-entry", "Post 3"]);
        assert_eq!(site.blog.read("atomgen.lock"), lock);
    }
}

#[test]
fn a_faulty_post_that_may_be_locked_loses_its_text() {
    for front in [
        "password: sesame\natom: {id: 'not an id'}",
        "tags: [open\npassword: sesame",
    ] {
        let mut site = with_whole_texts();
        site.adopt();
        site.post(3).front = front.into();
        site.publish();
        lacks(&site.feed(MAIN), &[&teaser(3), &ending(3)]);
    }
}

#[test]
fn a_fault_in_most_posts_is_an_error() {
    let mut site = Site::new();
    site.adopt();
    for number in 1..=4 {
        site.post(number).front = "atom: {id: 'not an id'}".into();
    }
    site.generate().blog.refuse();
}

#[test]
fn a_password_in_the_text_of_a_post_in_other_markup_locks_nothing() {
    let mut site = Site::new();
    site.more = Box::new(|url, _| {
        let page = Item {
            title: "Wifi".into(),
            link: format!("{url}wifi/"),
            number: 20,
        };
        vec![("pages.xml".into(), rss(url, [page.usual()]))]
    });
    site.adopt();
    let text = format!(
        "Wifi\n####\n\n:date: 2020-03-20\n\n{}\n\n  password = 'a'\n",
        teaser(20)
    );
    site.blog.put("content/posts/wifi.rst", &text);
    site.build();
    has(&site.feed("pages.xml"), &[&teaser(20)]);
    site.blog.put(
        "content/posts/wifi.rst",
        text.replace(":date:", ":status: hidden\n:date:"),
    );
    site.build();
    lacks(&site.feed("pages.xml"), &[&teaser(20)]);
}

#[test]
fn a_post_or_a_page_past_a_limit_stops_nothing() {
    let site = Site::new();
    site.adopt();
    let before = site.all_ids();
    for (path, more) in [
        ("content/posts/p3.md", "word ".repeat(1 << 20)),
        ("public/posts/p3/index.html", "<div>".repeat(2000)),
        ("public/posts/p3/index.html", " ".repeat(17 << 20)),
    ] {
        site.generate().blog.put(path, site.blog.read(path) + &more);
        site.blog.run(0, &["build"]).has(&["warning", "p3"]);
        assert_eq!(site.all_ids(), before);
        has(&site.text(2), &[&ending(2)]);
        has(&site.text(3), &[&teaser(3)]);
    }
}
